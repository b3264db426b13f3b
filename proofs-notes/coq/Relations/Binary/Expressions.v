(** Figure 5: the binary expression relation. *)
From Whr Require Export Relations.Binary.States Relations.Binary.Observations.

Section figure_5.
  Context `{Signature} {R : Reading} {𝒜 : Attacker}.
  Implicit Types (W : world) (S : state) (Σ : lockset).

  Section clauses.
    (** What the figure has bound by the time it comes to its three clauses. *)
    Variables (τ : type) (Σ Σ' Σ1 Σ2 : lockset) (W' : world) (m' : nat) (S1 S2 : state).

    (** The last three lines of [C_Par]. *)
    Definition in_step e1' S1' ω e2' S2' ω' : Prop :=
      ∃ W'', W' ⊑ W'' ∧ related_states S1' S2' m' W'' ∧ indistinguishable W'' m' ω ω' ∧
             ⟦τ⟧E e1' e2' W'' Σ Σ' m'.

    (** What the paper's [C_Par] asks of two steps. *)
    Definition paper_demand e1' S1' ω Σ1' e2' S2' ω' Σ2' : Prop :=
      irrelevant W' m' ω ω' ∨ held Σ1' ∨ held Σ2' → in_step e1' S1' ω e2' S2' ω'.

    (** What the strict reading asks instead. The runs part only if their observations are apart.
        After any other release they go on, though the two values written need not be related. *)
    Definition strict_demand e1' S1' ω Σ1' e2' S2' ω' Σ2' : Prop :=
      let no_release := held Σ1' ∨ held Σ2' ∨ ¬ observed ω ∨ ¬ observed ω' in
      (no_release → in_step e1' S1' ω e2' S2' ω') ∧
      (¬ no_release → ¬ observations_apart ω ω' →
       match ω, ω' with
       | Write l1 τ' _, Write l2 _ _ =>
           ∃ W'', W' ⊑ W'' ∧ related_states_but l1 l2 τ' S1' S2' m' W'' ∧ ⟦τ⟧E e1' e2' W'' Σ Σ' m'
       | _, _ => in_step e1' S1' ω e2' S2' ω'
       end).

    Definition demand := if is_strict then strict_demand else paper_demand.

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

    Definition some_clause e1 e2 : Prop := C_Par e1 e2 ∨ C_L e1 e2 ∨ C_R e1 e2.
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
    unfold demand, strict_demand, paper_demand, in_step. cbv zeta.
    destruct is_strict; [apply knot.and_proper; [|do 2 (apply forall_proper; intro); repeat case_match]|];
      rewrite ?knot_irrelevant; try setoid_rewrite knot_indistinguishable; reflexivity.
  Qed.
End figure_5.

(** From here on the figures are the only way in. *)
Global Opaque unary_shape unary_expression binary_shape binary_value binary_expression.
