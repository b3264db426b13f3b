(** Outside the strict reading, Figure 9 does not depend on the attacker, as in the paper. *)
From Whr Require Export Lemmas.Monotonicity.

Section any_attacker.
  Context `{Signature} {R : Variation}.
  Hypothesis lenient : also_of_functions = false.

  Lemma unary_any_attacker m : ∀ 𝒜 ℬ : Attacker,
    (∀ A v θ, unary_shape (𝒜 := 𝒜) A v θ m → unary_shape (𝒜 := ℬ) A v θ m) ∧
    (∀ τ pc e θ, unary_expression (𝒜 := 𝒜) τ pc e θ m → unary_expression (𝒜 := ℬ) τ pc e θ m).
  Proof using lenient.
    induction (lt_wf m) as [m _ IH]. intros 𝒜 ℬ.
    assert (∀ A v θ, unary_shape (𝒜 := 𝒜) A v θ m → unary_shape (𝒜 := ℬ) A v θ m) as values.
    { intros A v θ. revert v. induction A using shape_induction
        with (P0 := λ τ, ∀ v, unary_shape (𝒜 := 𝒜) (shape_of τ) v θ m → unary_shape (𝒜 := ℬ) (shape_of τ) v θ m); intros v.
      - by rewrite !figure_9_unit.
      - by rewrite !figure_9_nat.
      - rewrite !figure_9_sum. intros [(? & ? & ?)|(? & ? & ?)]; eauto.
      - rewrite !figure_9_product. intros (? & ? & ? & ? & ?). eauto 8.
      - by rewrite !figure_9_ref.
      - rewrite !figure_9_arrow, lenient. intros (x & e & -> & ? & body & _). exists x, e.
        split_and!; [done..| |done].
        intros θ' w k ? smaller ?. by apply (IH k smaller 𝒜), body, (IH k smaller ℬ).
      - apply IHA. }
    assert (∀ (𝒜 ℬ : Attacker) S k θ, k < m → well_formed (𝒜 := 𝒜) S k θ → well_formed (𝒜 := ℬ) S k θ)
      as states.
    { intros 𝒜' ℬ' S k θ smaller each l τ (v & ? & ?)%each. exists v.
      split; [done|by apply (IH k smaller 𝒜')]. }
    split; [done|]. intros τ pc e θ. rewrite !figure_9_expression. intros [[? steps]|]; [left|auto].
    split; [done|]. intros S θ' k Σ ? smaller ?.
    destruct (steps S θ' k Σ) as [? each]; [done|done|by apply (states ℬ)|].
    split; [done|]. intros ? ? ? ? (? & θ'' & ? & ? & ?)%each. split; [done|].
    exists θ''. split_and!; [done|by apply (states 𝒜)|by apply (IH k smaller 𝒜)].
  Qed.
End any_attacker.
