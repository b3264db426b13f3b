(** What attackers see, against the order on policies. *)
From Whr Require Export Spec.PolicyFacts Relations.Attacker.

Section attackers.
  Context `{Signature} {𝒜 : Attacker}.
  Implicit Types (p q : policy) (Σ : lockset).

  Global Instance visible_dec p : Decision (visible p).
  Proof. unfold visible. apply _. Defined.

  Global Instance observed_dec ω : Decision (observed ω).
  Proof. unfold observed. destruct (observation_policy ω); apply _. Defined.

  Global Instance held_dec Σ : Decision (held Σ).
  Proof. unfold held. apply _. Defined.

  Lemma visible_bottom : visible ⊥.
  Proof. apply bottom_flows. Qed.

  Lemma visible_flows p q : p ⊑ q → visible q → visible p.
  Proof. apply flows_trans. Qed.

  Lemma hidden_flows p q : p ⊑ q → ¬ visible p → ¬ visible q.
  Proof. eauto using visible_flows. Qed.

  (** An attacker gains nothing from a release under locks that it holds. *)
  Lemma visible_specialise p Σ Σ1 : Σ ⊆ Σ1 → held Σ1 → visible (specialise p Σ) → visible p.
  Proof.
    intros ? ? sees Σ2 a ? member. apply elem_of_list_singleton in member as [= -> ->].
    apply (allows_specialise_held _ _ Σ); [by etrans|]. apply sees; [done|left].
  Qed.

  Global Instance low_equivalent_equivalence : Equivalence low_equivalent.
  Proof. split; red; unfold low_equivalent; naive_solver. Qed.

  Lemma low_equivalent_union Σ Σ' Σ0 : Σ ≈ Σ' → Σ ∪ Σ0 ≈ Σ' ∪ Σ0.
  Proof. intros same σ ?. by rewrite !elem_of_union, (same σ). Qed.

  Lemma low_equivalent_difference Σ Σ' Σ0 : Σ ≈ Σ' → Σ ∖ Σ0 ≈ Σ' ∖ Σ0.
  Proof. intros same σ ?. by rewrite !elem_of_difference, (same σ). Qed.
End attackers.

Global Hint Resolve visible_bottom low_equivalent_union low_equivalent_difference : core.
Global Hint Extern 0 (?Σ ≈ ?Σ) => reflexivity : core.
