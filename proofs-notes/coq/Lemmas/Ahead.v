(** A hidden pure step may be taken early, even in a branch of a [when] that is not running. *)
From Whr Require Export Lemmas.Steps.

(** Some lock set takes the next step in the hole. *)
Definition lawful (F : frame) : Prop := ∃ Σ, frame_applies F Σ.

Lemma lawful_applies F Σ :
  lawful F → frame_applies F Σ ∨ ∃ σ other, F = FWhenOpen σ other ∧ σ ∉ Σ ∨ F = FWhenClosed σ other ∧ σ ∈ Σ.
Proof. intros [? ?]. destruct F; auto; simpl; destruct (decide (σ ∈ Σ)); eauto 6. Qed.

Section ahead.
  Variable ω : observation.

  (** [e'] is [e] after one step with the observation [ω], within any frames. The step needs no state,
      and is the same under each lock set that those frames make of one in [L]. *)
  Inductive stepped_under : (lockset → Prop) → expr → expr → Prop :=
    | Stepped_here (L : lockset → Prop) e e' :
        no_write ω → ¬ value e → (∀ Σ S, L Σ → ∃ Σ', ⟨e, Σ, S⟩ ⟶ ⟨e', S, ω, Σ'⟩) → stepped_under L e e'
    | Stepped_within (L L' : lockset → Prop) F e e' :
        lawful F → (∀ Σ, L Σ → L' (frame_locks F Σ)) → stepped_under L' e e' → stepped_under L (plug F e) (plug F e').

  Definition behind_under L e e' : Prop := e = e' ∨ stepped_under L e e'.

  Definition stepped := stepped_under (λ _, True).
  Definition behind := behind_under (λ _, True).

  Lemma stepped_in_scope K Σ e e' :
    evaluates K Σ → no_write ω → ¬ value e → (∀ Σ S, ∃ Σ', ⟨e, locks_within K Σ, S⟩ ⟶ ⟨e', S, ω, Σ'⟩) →
    stepped (fill K e) (fill K e').
  Proof.
    intros evaluated ? ? steps.
    enough (∀ L : lockset → Prop, (∀ Σ S, L Σ → ∃ Σ', ⟨e, locks_within K Σ, S⟩ ⟶ ⟨e', S, ω, Σ'⟩) →
              stepped_under L (fill K e) (fill K e')) by (unfold stepped; auto).
    clear steps. revert Σ evaluated. induction K as [|F K IH]; intros Σ; [by constructor|]. intros [? ?] L steps.
    apply (Stepped_within _ (λ inner, ∃ Σ, L Σ ∧ inner = frame_locks F Σ)); [by exists Σ|eauto|].
    eapply IH; [done|]. intros ? S (? & ? & ->). by apply steps.
  Qed.

  Lemma stepped_fill K Σ e e' : evaluates K Σ → pure_step e ω e' → stepped (fill K e) (fill K e').
  Proof. intros ? pure. eapply stepped_in_scope; [done|apply pure|by eapply pure_step_not_value|intros; apply pure]. Qed.

  Lemma stepped_not_value L e e' : stepped_under L e e' → ¬ value e.
  Proof. induction 1; eauto using plug_not_value. Qed.

  (** Under these locks the step is elsewhere, and both take it. *)
  Definition follows L e e' Σ S : Prop :=
    (reducible e' Σ S → reducible e Σ S) ∧
    ∀ f S' ω' Σ', ⟨e, Σ, S⟩ ⟶ ⟨f, S', ω', Σ'⟩ → ∃ f', ⟨e', Σ, S⟩ ⟶ ⟨f', S', ω', Σ'⟩ ∧ behind_under L f f'.

  Definition catches_up e e' Σ S : Prop := no_write ω ∧ ∃ Σ', ⟨e, Σ, S⟩ ⟶ ⟨e', S, ω, Σ'⟩.

  Lemma stepped_step L e e' Σ S : stepped_under L e e' → L Σ → catches_up e e' Σ S ∨ ¬ value e' ∧ follows L e e' Σ S.
  Proof.
    intros early. revert Σ. induction early as [|L L' F e e' law inner early IH]; intros Σ ?; [left; split; auto|].
    destruct (lawful_applies F Σ law) as [?|(σ & other & [[-> ?]|[-> ?]])].
    - destruct (IH (frame_locks F Σ)) as [(? & Σ' & ?)|(? & can & steps)];
        [auto|left; split; eauto using step_plug|right].
      pose proof (stepped_not_value _ _ _ early). split; [by apply plug_not_value|split].
      + intros (? & ? & ? & ? & (? & _ & ?%step_reducible)%step_plug_inv); auto using reducible_plug.
      + intros * (f & -> & (f' & ? & next)%steps)%step_plug_inv; [|done..]. exists (plug F f').
        split; [by apply step_plug|]. destruct next as [->|]; [by left|right; by eapply Stepped_within].
    - right. split; [inversion 1|split]; simpl.
      + intros (? & ? & ? & ? & step).
        invert_step step; eapply step_reducible; [by apply EWhenClosed|by apply EWhenClosedBeta].
      + intros * step.
        invert_step step; eexists; split; [by apply EWhenClosed| |by apply EWhenClosedBeta|by left].
        right. by apply (Stepped_within L L' (FWhenOpen σ _)).
    - right. split; [inversion 1|split]; simpl.
      + intros (? & ? & ? & ? & step).
        invert_step step; eapply step_reducible; [by apply EWhenOpen|by apply EWhenOpenBeta].
      + intros * step. invert_step step; eexists; split; [by apply EWhenOpen| |by apply EWhenOpenBeta|by left].
        right. by apply (Stepped_within L L' (FWhenClosed σ _)).
  Qed.

  Lemma behind_step e e' Σ S :
    behind e e' → catches_up e e' Σ S ∨ (value e' → e = e') ∧ (¬ value e' → ¬ value e) ∧ follows (λ _, True) e e' Σ S.
  Proof.
    intros [<-|early].
    - right. split; [done|split; [done|split; [done|]]]. intros f **. exists f. split; [done|by left].
    - pose proof (stepped_not_value _ _ _ early). destruct (stepped_step _ _ _ Σ S early I); tauto.
  Qed.

  Context `{Signature} {R : Reading} {𝒜 : Attacker}.

  Lemma unary_behind τ pc e e' θ m : confined pc ω → behind e e' → ⌈τ⌉E pc e' θ m → ⌈τ⌉E pc e θ m.
  Proof.
    intros ?. revert e e' θ. induction (lt_wf m) as [m _ IH]. intros e e' θ [->|early] related; [done|].
    apply unary_intro; [by eapply stepped_not_value|]. intros S θ' m' Σ ? ? ?.
    destruct (stepped_step _ _ _ Σ S early I) as [(? & ? & ?)|(? & can & follow)];
      [eapply unary_answer_step; [done..|mono]|].
    apply figure_9_expression in related as [[_ steps]|?%unary_is_value]; [|done].
    destruct (steps S θ' m' Σ) as [progress each]; [done..|]. split; [intros ?%progress; auto|].
    intros * (f' & (? & θ'' & ? & ? & ?)%each & ?)%follow. split; [done|]. exists θ''. eauto.
  Qed.

  Lemma binary_behind τ e1 e1' e2 e2' W Σ Σ' m :
    ¬ observed ω → Σ ≈ Σ' → behind e1 e1' → behind e2 e2' → ⟦τ⟧E e1' e2' W Σ Σ' m → ⟦τ⟧E e1 e2 W Σ Σ' m.
  Proof.
    intros ? ?. revert e1 e1' e2 e2' W. induction (lt_wf m) as [m _ IH].
    intros e1 e1' e2 e2' W early1 early2 related.
    destruct (decide (e1 = e1' ∧ e2 = e2')) as [[-> ->]|differ]; [done|].
    apply binary_intro; [done|]. intros Σ1 Σ2 W' m' S1 S2 ? ? ? smaller ? ?. specialize (IH m' smaller).
    destruct (behind_step _ _ Σ1 S1 early1) as [(? & ? & ?)|(? & ? & can1 & follow1)].
    { eapply C_L_step; [done..|]. apply (IH _ e1' _ e2'); [by left|done|mono]. }
    destruct (behind_step _ _ Σ2 S2 early2) as [(? & ? & ?)|(? & ? & can2 & follow2)].
    { eapply C_R_step; [done..|]. apply (IH _ e1' _ e2'); [done|by left|mono]. }
    apply (binary_elim _ _ _ _ _ _ _ Σ1 Σ2 W' m' S1 S2) in related;
      [|destruct (decide (value e1')); tauto|done..].
    destruct related as [(? & ? & progress & steps)|[(? & progress & steps)|(? & progress & steps)]];
      [left|right; left|right; right]; split_and!; auto; try (intros ?%progress; tauto).
    - intros f1 S1' ω1 Σ1' f2 S2' ω2 Σ2' (f1' & step1 & ?)%follow1 (f2' & step2 & ?)%follow2.
      eapply demand_mono; [by apply steps|eauto].
    - intros * (f' & (? & W'' & ? & ? & ?)%steps & ?)%follow1. split; [done|]. exists W''. eauto.
    - intros * (f' & (? & W'' & ? & ? & ?)%steps & ?)%follow2. split; [done|]. exists W''. eauto.
  Qed.
End ahead.
