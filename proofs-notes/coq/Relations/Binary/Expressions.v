(** Figure 5: the binary expression relation. It is the paper's once each [unless _ P] is read as [P],
    and [may_step_alone] as true. Those are the points of [Variation.v]. *)
From Whr Require Export Relations.Binary.States Relations.Binary.Observations.

Section figure_5.
  Context `{Signature} {R : Variation} {𝒜 : Attacker}.
  Implicit Types (W : world) (S : state) (Σ : lockset).

  Definition relations_at m : relations := {|
    values_in τ v v' W := ⟦τ⟧V v v' W m;
    cells_in S1 S2 W l1 l2 := related_cells S1 S2 m W l1 l2;
    well_formed_in S θ := well_formed S m θ;
  |}.

  Section clauses.
    (** What the figure has bound by the time it comes to its three clauses. *)
    Variables (τ : type) (Σ Σ' Σ1 Σ2 : lockset) (W' : world) (m' : nat) (S1 S2 : state).

    (** What [C_Par] asks of two steps. *)
    Definition demand e1' S1' ω Σ1' e2' S2' ω' Σ2' : Prop :=
      let varied (p : point) W := p _ _ (relations_at m') W S1' ω Σ1' S2' ω' Σ2' in
      unless (varied at_must_agree W') (irrelevant W' m' ω ω' ∨ held Σ1' ∨ held Σ2') →
      ∃ W'', W' ⊑ W'' ∧
        unless (varied at_agree W'') (related_states S1' S2' m' W'' ∧ indistinguishable W'' m' ω ω') ∧
        ⟦τ⟧E e1' e2' W'' Σ Σ' m'.

    Definition C_Par e1 e2 : Prop :=
      ¬ value e1 ∧ ¬ value e2 ∧ repair Progress (reducible e1 Σ1 S1 ∧ reducible e2 Σ2 S2) ∧
      ∀ e1' S1' ω Σ1' e2' S2' ω' Σ2',
        ⟨e1, Σ1, S1⟩ ⟶ ⟨e1', S1', ω, Σ1'⟩ → ⟨e2, Σ2, S2⟩ ⟶ ⟨e2', S2', ω', Σ2'⟩ →
        demand e1' S1' ω Σ1' e2' S2' ω' Σ2'.

    Definition C_L e1 e2 : Prop :=
      ¬ value e1 ∧ repair Progress (reducible e1 Σ1 S1) ∧
      ∀ e1' S1' ω Σ1', ⟨e1, Σ1, S1⟩ ⟶ ⟨e1', S1', ω, Σ1'⟩ →
        ¬ observed ω ∧ ∃ W'', W' ⊑ W'' ∧ related_states S1' S2 m' W'' ∧ ⟦τ⟧E e1' e2 W'' Σ Σ' m'.

    Definition C_R e1 e2 : Prop :=
      ¬ value e2 ∧ repair Progress (reducible e2 Σ2 S2) ∧
      ∀ e2' S2' ω Σ2', ⟨e2, Σ2, S2⟩ ⟶ ⟨e2', S2', ω, Σ2'⟩ →
        ¬ observed ω ∧ ∃ W'', W' ⊑ W'' ∧ related_states S1 S2' m' W'' ∧ ⟦τ⟧E e1 e2' W'' Σ Σ' m'.

    Definition some_clause e1 e2 : Prop := C_Par e1 e2 ∨ if may_step_alone then C_L e1 e2 ∨ C_R e1 e2 else False.

    (** [demand] without its points: the conclusion, and then the whole. *)
    Definition in_step e1' S1' ω e2' S2' ω' : Prop :=
      ∃ W'', W' ⊑ W'' ∧ related_states S1' S2' m' W'' ∧ indistinguishable W'' m' ω ω' ∧
             ⟦τ⟧E e1' e2' W'' Σ Σ' m'.

    Definition paper_demand e1' S1' ω Σ1' e2' S2' ω' Σ2' : Prop :=
      irrelevant W' m' ω ω' ∨ held Σ1' ∨ held Σ2' → in_step e1' S1' ω e2' S2' ω'.

    Lemma demand_as_in_the_paper e1' S1' ω Σ1' e2' S2' ω' Σ2' :
      at_must_agree = as_in_the_paper → at_agree = as_in_the_paper →
      demand e1' S1' ω Σ1' e2' S2' ω' Σ2' ↔ paper_demand e1' S1' ω Σ1' e2' S2' ω' Σ2'.
    Proof.
      unfold demand. intros -> ->. cbv zeta. rewrite unless_nowhere by auto. apply forall_proper. intros _.
      apply exist_proper. intros W''. rewrite unless_nowhere by auto. tauto.
    Qed.
  End clauses.

  (** [(e₁, e₂, W, Σ, Σ', m) ∈ ⟦τ⟧Er] *)
  Definition binary_reduction τ e1 e2 W Σ Σ' m : Prop :=
    Σ ≈ Σ' ∧
    ∀ Σ1 Σ2 W' m' S1 S2,
      Σ ⊆ Σ1 → Σ' ⊆ Σ2 → Σ1 ≈ Σ2 → m' < m → W ⊑ W' → related_states S1 S2 m' W' →
      some_clause τ Σ Σ' Σ1 Σ2 W' m' S1 S2 e1 e2.

  Theorem figure_5 τ e1 e2 W Σ Σ' m :
    ⟦τ⟧E e1 e2 W Σ Σ' m ↔ binary_reduction τ e1 e2 W Σ Σ' m ∨ ⟦τ⟧V e1 e2 W m.
  Proof.
    apply knot.or_proper, reflexivity. apply knot.and_proper; [reflexivity|].
    do 10 (apply forall_proper; intro). rewrite knot.below_layer_at by assumption.
    do 2 (apply forall_proper; intro). apply knot.or_proper, reflexivity.
    do 3 (apply knot.and_proper; [reflexivity|]). do 10 (apply forall_proper; intro).
    unfold demand. cbv zeta. rewrite knot_irrelevant. apply forall_proper. intros _.
    apply exist_proper. intros W''. rewrite knot_indistinguishable. reflexivity.
  Qed.
End figure_5.

(** From here on the figures are the only way in. *)
Global Opaque unary_shape unary_expression binary_shape binary_value binary_expression.
