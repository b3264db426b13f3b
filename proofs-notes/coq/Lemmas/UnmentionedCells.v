(** Cells that the terms do not mention may be renamed in the world alone. So a failure that the Rust
    has found in one world stands in another (relations/src/memo.rs). *)
From Whr Require Export Lemmas.Permutations.

(** [π] moves no location that [e] mentions. *)
Definition spares (π : permutation) (e : expr) : Prop := ∀ l, l ∈ locations e → π l = l.

Section unmentioned_cells.
  Context `{Signature} {R : Reading} {𝒜 : Attacker}.

  Lemma binary_unmentioned π1 π2 τ e1 e2 W W' Σ Σ' m m' :
    ⟦τ⟧E e1 e2 W Σ Σ' m → spares π1 e1 → spares π2 e2 → permute_world π1 π2 W ⊑ W' → m' ≤ m → ⟦τ⟧E e1 e2 W' Σ Σ' m'.
  Proof.
    intros related%(binary_expression_permute π1 π2) ? ? ? ?. rewrite !rename_unmoved in related by done. mono.
  Qed.

  Lemma unary_unmentioned π τ pc e θ θ' m m' :
    ⌈τ⌉E pc e θ m → spares π e → permute_store π θ ⊆ θ' → m' ≤ m → ⌈τ⌉E pc e θ' m'.
  Proof. intros related%(unary_expression_permute π) ? ? ?. rewrite rename_unmoved in related by done. mono. Qed.
End unmentioned_cells.
