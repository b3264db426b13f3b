(** What the two masked leaks share. Each releases something and then runs [out := !h]. *)
From Whr Require Export Findings.Leak Lemmas.AnyAttacker.

Local Existing Instance one_actor.

(** Typing, but for one untrue step: that [!h] is public. *)
Definition h_is_public : judgment :=
  λ _ _ θ _ e τ, θ !! h = Some secret_nat ∧ e = Deref (Loc h) ∧ τ = public TNat.

Lemma leak_derivable Γ Σ θ : cells ⊆ θ → derivable h_is_public Γ Σ θ ⊥ leak (public TUnit).
Proof.
  intros. eapply (T_assign _ _ _ _ _ _ _ (public TNat) (public TNat));
    [by eapply T_loc, lookup_weaken; [|eassumption]|apply specialise_type_subtype| |by apply join_least].
  apply T_granted. split; [by eapply lookup_weaken; [|eassumption]|done].
Qed.

Section lenient.
  Context {R : Reading} {sound : Repaired R}.

  (** For an attacker who sees [h], that step is true. *)
  Lemma secure_if_h_is_seen (𝒜 : Attacker) θ e τ :
    visible secret_nat → derivable h_is_public ∅ ∅ θ ⊥ e τ → secure_against R 𝒜 ∅ ∅ θ ⊥ e τ.
  Proof.
    intros sees. apply derivable_secure_against. intros Γ Σ θ' pc ? ? (? & -> & ->).
    assert (secure_against R 𝒜 Γ Σ θ' pc (Deref (Loc h)) secret_nat) as read
      by by eapply compatible_deref; [by apply compatible_loc|..].
    assert (included secret_nat (public TNat)).
    { split; [done|]. intros * ?%visible_values; [by apply public_values|done]. }
    apply secure_intro; [done|intros; eapply unary_sub|intros; eapply binary_sub];
      eauto using secure_unary, secure_binary.
  Qed.

  (** That leaves the binary relation, for attackers who lack [s]. *)
  Lemma masked_secure θ e τ :
    is_strict = false → closed e → derivable h_is_public ∅ ∅ θ ⊥ e τ →
    (∀ (𝒜 : Attacker) m, attacker_actor = a → s ∉ capability → ⟦τ⟧E e e (identity_world θ) ∅ ∅ m) →
    secure R ∅ ∅ θ ⊥ e τ.
  Proof.
    intros lenient ? typing lacking 𝒜 is_a%elem_of_list_singleton. destruct (decide (s ∈ capability)).
    - apply secure_if_h_is_seen, typing. apply flows_to_clause; [by apply elem_of_list_singleton|].
      rewrite is_a. exists {[s]}. split; [left|by apply singleton_subseteq_l].
    - apply secure_closed_intro; [done| |auto]. intros m.
      set (insider := {| attacker_actor := a; capability := {[s]} |}).
      apply (unary_any_attacker (R := R) lenient m insider). rewrite <-(close_empty e).
      eapply (secure_unary (𝒜 := insider)); [apply secure_if_h_is_seen, typing; by_computation|done|].
      split; [apply closed_substitution_empty|by intros ? ? ?%lookup_empty_Some].
  Qed.

  Lemma s_not_held {𝒜 : Attacker} (Σ : lockset) : s ∉ capability → ¬ held (Σ ∪ {[s]}).
  Proof. unfold held. set_solver. Qed.
End lenient.

Section strict.
  Local Existing Instances strict_reading outsider.

  (** The strict reading goes on past the release of [v], which is never apart from anything.
      The next challenge may put [w] in its place, and then the leak is found. *)
  Lemma release_hides_nothing n1 n2 τ τ' e1 S1 f1 T1 S1' e2 S2 f2 T2 S2' l1 l2 u1 u2 v1 v2 w W m :
    playing τ ∅ ∅ e1 S1 e2 S2 W m → identity_world cells ⊑ W → n1 + n2 + 9 ≤ m →
    unseen ∅ n1 e1 S1 f1 T1 → unseen ∅ n2 e2 S2 f2 T2 →
    ⟨f1, ∅, T1⟩ ⟶ ⟨sequence (Opened s u1) leak, S1', Write l1 τ' v1, ∅ ∪ {[s]}⟩ →
    ⟨f2, ∅, T2⟩ ⟶ ⟨sequence (Opened s u2) leak, S2', Write l2 τ' v2, ∅ ∪ {[s]}⟩ →
    value u1 → u2 = u1 → visible τ' → ¬ apart τ' v1 v2 → (∀ k, ⟦τ'⟧V w w W k) → False.
  Proof.
    intros play ? ? run1 run2 step1 step2 ? -> sees together spare.
    destruct (visible_steps_meet τ ∅ ∅ ∅ ∅ locks_as_they_are _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ 9
                play run1 step1 sees run2 step2 sees) as (W' & ? & [_ loosely]%demand_of_reading); [done|].
    destruct loosely as (W'' & ? & loose & related).
    { intros [|[|[|]]]; try done; by eapply (s_not_held ∅); [apply not_elem_of_empty|]. }
    { by intros (_ & _ & [|]). }
    specialize (spare 9). apply (related_states_but_overwrite _ _ _ w w) in loose; [|mono].
    assert (∀ S, ⟨sequence (Opened s u1) leak, ∅, S⟩ ⟶ ⟨sequence u1 leak, S, OUnopen s, ∅⟩) as unopen
      by (intros; by apply EAppr, EopenedBeta).
    edestruct (visible_steps_meet τ ∅ ∅ ∅ ∅ locks_as_they_are 0 0) with (m := 8) (m' := 8)
      as (next & ? & [fully _]%demand_of_reading);
      [by eapply playing_intro; [exact related|exact loose|lia]|apply Unseen_none|apply unopen|
       apply lock_observed|
       apply Unseen_none|apply unopen|apply lock_observed|done|].
    destruct fully as (last & ? & ? & _ & rest); [by left|].
    revert rest. apply (leak_unrelated 1); [| |later|by do 2 eexists|lia];
      intros S; (eapply Unseen_step; [by apply EAppBeta|auto|apply leak_reads]).
  Qed.

  (** Both programs come to [open s] by hidden steps, from any state. *)
  Lemma opens_together n τ e S e' S' W m :
    playing τ ∅ ∅ e S e S W (2 * n + 1 + m) → unseen ∅ n e S (sequence (Open s e') leak) S' →
    ∃ W', W ⊑ W' ∧ playing τ ∅ ∅ (sequence (Opened s e') leak) S' (sequence (Opened s e') leak) S' W' m.
  Proof.
    intros play run.
    assert (⟨sequence (Open s e') leak, ∅, S'⟩ ⟶ ⟨sequence (Opened s e') leak, S', OOpen s, ∅⟩)
      as opens by apply EAppr, Eopen.
    destruct (visible_steps_meet τ ∅ ∅ ∅ ∅ locks_as_they_are _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ (1 + m)
                play run opens lock_observed run opens lock_observed) as (W' & ? & [fully _]%demand_of_reading); [lia|].
    destruct fully as (W'' & ? & ? & _ & ?); [by left|]. exists W''.
    split; [later|eapply playing_intro; [done..|lia]].
  Qed.
End strict.
