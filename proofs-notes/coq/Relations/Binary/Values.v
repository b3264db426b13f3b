(** Figure 8: the binary value relation. *)
From Whr Require Export Relations.Knot.

Section figure_8.
  Context `{Signature} {R : Variation} {𝒜 : Attacker}.
  Implicit Types (W : world) (Σ : lockset).

  Theorem figure_8_annotated A p v v' W m :
    ⟦A ^ p⟧V v v' W m ↔
      (visible p ∧ ⟦A⟧S v v' W m) ∨
      (¬ visible p ∧ ⌈A⌉S v (θ1 W) m ∧ ⌈A⌉S v' (θ2 W) m).
  Proof. reflexivity. Qed.

  Theorem figure_8_unit v v' W m :
    ⟦TUnit⟧S v v' W m ↔ v = Unit ∧ v' = Unit.
  Proof. reflexivity. Qed.

  Theorem figure_8_nat v v' W m :
    ⟦TNat⟧S v v' W m ↔ ∃ n, v = Nat n ∧ v' = Nat n.
  Proof. reflexivity. Qed.

  Theorem figure_8_product τ1 τ2 v v' W m :
    ⟦TProduct τ1 τ2⟧S v v' W m ↔
      ∃ v1 v2 v1' v2', v = Pair v1 v2 ∧ v' = Pair v1' v2' ∧ ⟦τ1⟧V v1 v1' W m ∧ ⟦τ2⟧V v2 v2' W m.
  Proof. reflexivity. Qed.

  Theorem figure_8_sum τ1 τ2 v v' W m :
    ⟦TSum τ1 τ2⟧S v v' W m ↔
      (∃ w w', v = Inl w ∧ v' = Inl w' ∧ ⟦τ1⟧V w w' W m) ∨
      (∃ w w', v = Inr w ∧ v' = Inr w' ∧ ⟦τ2⟧V w w' W m).
  Proof. reflexivity. Qed.

  Theorem figure_8_ref τ v v' W m :
    ⟦TRef τ⟧S v v' W m ↔
      ∃ l l', v = Loc l ∧ v' = Loc l' ∧ θ1 W !! l = Some τ ∧ θ2 W !! l' = Some τ ∧ β W l l'.
  Proof. reflexivity. Qed.

  (** The first three lines of the clause for arrows, about [λx1. e1] and [λx2. e2]. *)
  Definition related_calls τ1 Σ τ2 x1 e1 x2 e2 W m : Prop :=
    ∀ W' m' v1 v2 Σ1 Σ2,
      W ⊑ W' → m' < m → ⟦τ1⟧V v1 v2 W' m' → Σ ⊆ Σ1 → Σ ⊆ Σ2 → repair FunctionLocks (Σ1 ≈ Σ2) →
      ⟦τ2⟧E (substitute x1 v1 e1) (substitute x2 v2 e2) W' Σ1 Σ2 m'.

  (** The paper has one [x] for both functions, as it works up to renaming. *)
  Theorem figure_8_arrow τ1 Σ pc τ2 v v' W m :
    ⟦TArrow τ1 Σ pc τ2⟧S v v' W m ↔
      ∃ x1 e1 x2 e2, v = Lambda x1 e1 ∧ v' = Lambda x2 e2 ∧
        related_calls τ1 Σ τ2 x1 e1 x2 e2 W m ∧
        ⌈TArrow τ1 Σ pc τ2⌉S v (θ1 W) m ∧ ⌈TArrow τ1 Σ pc τ2⌉S v' (θ2 W) m.
  Proof.
    unfold binary_shape, related_calls. cbn [knot.binary_shape]. unfold knot.calls.
    repeat (apply exist_proper; intro). do 3 (apply knot.and_proper; [knot.unroll|]). reflexivity.
  Qed.

  (** [(γ, W, m) ∈ ⟦Γ⟧V] *)
  Definition related_substitutions (Γ : context) (γ1 γ2 : substitution) W m : Prop :=
    closed_substitution γ1 ∧ closed_substitution γ2 ∧
    ∀ x τ, Γ !! x = Some τ → ∃ v1 v2, γ1 !! x = Some v1 ∧ γ2 !! x = Some v2 ∧ ⟦τ⟧V v1 v2 W m.
End figure_8.
