(** Definition 4.1: states that the attacker cannot tell apart. *)
From Whr Require Export Relations.Unary.

Section definition_4_1.
  Context `{Signature} {R : Variation} {𝒜 : Attacker}.
  Implicit Types (W : world) (θ : store_typing) (S : state).

  (** The first two lines: [dom(θ) ⊆ dom(S) ∧ ∀l ∈ dom(θ). θ(l) = type(S, l)] *)
  Definition has_cells S θ : Prop := ∀ l τ, θ !! l = Some τ → ∃ v, S !! l = Some (v, τ).

  (** What the last two lines ask of a pair in [W.β]. *)
  Definition related_cells S1 S2 m W l1 l2 : Prop :=
    ∃ τ v1 v2,
      θ1 W !! l1 = Some τ ∧ θ2 W !! l2 = Some τ ∧
      S1 !! l1 = Some (v1, τ) ∧ S2 !! l2 = Some (v2, τ) ∧ ⟦τ⟧V v1 v2 W m.

  (** [(S₁, S₂, m) ▷𝒜 W] *)
  Definition related_states S1 S2 m W : Prop :=
    has_cells S1 (θ1 W) ∧ has_cells S2 (θ2 W) ∧
    (∀ l1 l2, β W l1 l2 → related_cells S1 S2 m W l1 l2) ∧
    repair StateTyping (well_formed S1 m (θ1 W) ∧ well_formed S2 m (θ2 W)).
End definition_4_1.
