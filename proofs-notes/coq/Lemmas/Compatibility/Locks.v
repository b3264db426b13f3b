(** The rules for locks, for two terms at a time. *)
From Whr Require Export Lemmas.HighExpressions.

Section locks.
  Context `{Signature} {R : Variation} {sound : Adequate R} {𝒜 : Attacker}.
  Implicit Types (W : world) (θ : store_typing) (S : state) (Σ : lockset) (pc : policy) (τ : type).

  Lemma unary_opened τ pc σ e θ m : ⌈τ⌉E pc e θ m → pc ⊑ lock_policy σ → ⌈τ⌉E pc (Opened σ e) θ m.
  Proof.
    intros. eapply (unary_bind_frame (FOpened σ)); [done..|]. intros θ' m' v _ _ result.
    pose proof (unary_is_value _ _ _ _ result).
    eapply unary_pure_step; [pure_step|by intros ? [= <-]|]. intros. apply unary_of_value. mono.
  Qed.

  Lemma binary_opened τ σ e e' W Σ Σ' m :
    ⟦τ⟧E e e' W (Σ ∪ {[σ]}) (Σ' ∪ {[σ]}) m → Σ ≈ Σ' → ⟦τ⟧E (Opened σ e) (Opened σ e') W Σ Σ' m.
  Proof.
    intros. eapply (binary_bind [FOpened σ] [FOpened σ]); [done|done|intros ? ? _ _; simpl; auto|].
    intros W' m' v v' _ _ results. destruct (binary_are_values _ _ _ _ _ results).
    eapply binary_pure_step; [pure_step..|done|]. intros. apply binary_of_values. mono.
  Qed.

  Lemma unary_open τ pc σ e θ m : ⌈τ⌉E pc e θ m → pc ⊑ lock_policy σ → ⌈τ⌉E pc (Open σ e) θ m.
  Proof.
    intros. eapply unary_pure_step; [pure_step|by intros ? [= <-]|]. intros. apply unary_opened; [mono|done].
  Qed.

  Lemma binary_open τ σ e e' W Σ Σ' m :
    ⟦τ⟧E e e' W (Σ ∪ {[σ]}) (Σ' ∪ {[σ]}) m → Σ ≈ Σ' → ⟦τ⟧E (Open σ e) (Open σ e') W Σ Σ' m.
  Proof. intros. eapply binary_pure_step; [pure_step..|done|]. intros. apply binary_opened; [mono|done]. Qed.

  Lemma unary_closed τ pc σ e θ m : ⌈τ⌉E pc e θ m → pc ⊑ lock_policy σ → ⌈τ⌉E pc (Closed σ e) θ m.
  Proof.
    intros. eapply (unary_bind_frame (FClosed σ)); [done..|]. intros θ' m' v _ _ result.
    pose proof (unary_is_value _ _ _ _ result).
    eapply unary_pure_step; [pure_step|by intros ? [= <-]|]. intros. apply unary_of_value. mono.
  Qed.

  Lemma binary_closed τ σ e e' W Σ Σ' m :
    ⟦τ⟧E e e' W (Σ ∖ {[σ]}) (Σ' ∖ {[σ]}) m → Σ ≈ Σ' → ⟦τ⟧E (Closed σ e) (Closed σ e') W Σ Σ' m.
  Proof.
    intros. eapply (binary_bind [FClosed σ] [FClosed σ]); [done|done|intros ? ? _ _; simpl; auto|].
    intros W' m' v v' _ _ results. destruct (binary_are_values _ _ _ _ _ results).
    eapply binary_pure_step; [pure_step..|done|]. intros. apply binary_of_values. mono.
  Qed.

  Lemma unary_close τ pc σ e θ m : ⌈τ⌉E pc e θ m → pc ⊑ lock_policy σ → ⌈τ⌉E pc (Close σ e) θ m.
  Proof.
    intros. eapply unary_pure_step; [pure_step|by intros ? [= <-]|]. intros. apply unary_closed; [mono|done].
  Qed.

  Lemma binary_close τ σ e e' W Σ Σ' m :
    ⟦τ⟧E e e' W (Σ ∖ {[σ]}) (Σ' ∖ {[σ]}) m → Σ ≈ Σ' → ⟦τ⟧E (Close σ e) (Close σ e') W Σ Σ' m.
  Proof. intros. eapply binary_pure_step; [pure_step..|done|]. intros. apply binary_closed; [mono|done]. Qed.

  (** Each challenge may choose the other branch, so no one frame serves, and the induction is here. *)
  Lemma unary_when τ pc σ e1 e2 θ m : ⌈τ⌉E pc e1 θ m → ⌈τ⌉E pc e2 θ m → ⌈τ⌉E pc (When σ e1 e2) θ m.
  Proof.
    revert e1 e2 θ. induction (lt_wf m) as [m _ IH]. intros e1 e2 θ first second.
    apply unary_intro; [inversion 1|]. intros S θ' m' Σ ? ? ?. destruct (decide (σ ∈ Σ)).
    - apply figure_9_expression in first as [[? steps]|result].
      + eapply (unary_answer_fill [FWhenOpen σ e2]); [by apply steps|done..|]. intros. apply IH; [done..|mono].
      + eapply unary_answer_step; [apply EWhenOpenBeta; by eauto using unary_is_value|done..|].
        apply unary_of_value. mono.
    - apply figure_9_expression in second as [[? steps]|result].
      + eapply (unary_answer_fill [FWhenClosed σ e1]); [by apply steps|done..|]. intros.
        apply IH; [done|mono|done].
      + eapply unary_answer_step; [apply EWhenClosedBeta; by eauto using unary_is_value|done..|].
        apply unary_of_value. mono.
  Qed.

  Lemma binary_when_visible τ σ e1 e1' e2 e2' W Σ Σ' m :
    ⟦τ⟧E e1 e1' W (Σ ∪ {[σ]}) (Σ' ∪ {[σ]}) m → ⟦τ⟧E e2 e2' W Σ Σ' m → visible (lock_policy σ) → Σ ≈ Σ' →
    ⟦τ⟧E (When σ e1 e2) (When σ e1' e2') W Σ Σ' m.
  Proof.
    intros first second sees ?. revert e1 e1' e2 e2' W first second. induction (lt_wf m) as [m _ IH].
    intros e1 e1' e2 e2' W first second. apply binary_intro; [done|]. intros Σ1 Σ2 W' m' S1 S2 ? ? alike ? ? ?.
    destruct (decide (σ ∈ Σ1)) as [is_open|is_shut].
    - assert (σ ∈ Σ2) by by apply alike. apply figure_5 in first as [[_ steps]|results].
      + eapply (some_clause_fill [FWhenOpen σ e2] [FWhenOpen σ e2']); [|done..|].
        * apply steps; [by apply union_least, singleton_subseteq_l..|done|done|done|done].
        * intros. apply IH; [done..|mono].
      + destruct (binary_are_values _ _ _ _ _ results).
        eapply C_Par_step; [by apply EWhenOpenBeta..|done|done|]. apply binary_of_values. mono.
    - assert (σ ∉ Σ2) by by rewrite <-(alike σ). apply figure_5 in second as [[_ steps]|results].
      + eapply (some_clause_fill [FWhenClosed σ e1] [FWhenClosed σ e1']); [by apply steps|done..|].
        intros. apply IH; [done|mono|done].
      + destruct (binary_are_values _ _ _ _ _ results).
        eapply C_Par_step; [by apply EWhenClosedBeta..|done|done|]. apply binary_of_values. mono.
  Qed.

  (** [pc] is the branches', which the rule makes at least [pol(σ)]. *)
  Lemma binary_when τ pc σ e1 e1' e2 e2' W Σ Σ' m :
    ⟦τ⟧E e1 e1' W (Σ ∪ {[σ]}) (Σ' ∪ {[σ]}) m → ⟦τ⟧E e2 e2' W Σ Σ' m →
    ⌈τ⌉E pc e1 (θ1 W) m → ⌈τ⌉E pc e2 (θ1 W) m → ⌈τ⌉E pc e1' (θ2 W) m → ⌈τ⌉E pc e2' (θ2 W) m →
    lock_policy σ ⊑ τ → lock_policy σ ⊑ pc → Σ ≈ Σ' →
    ⟦τ⟧E (When σ e1 e2) (When σ e1' e2') W Σ Σ' m.
  Proof.
    intros. destruct (decide (visible (lock_policy σ))); [by apply binary_when_visible|].
    apply (high_expressions _ pc); eauto using unary_when, hidden_flows.
  Qed.
End locks.
