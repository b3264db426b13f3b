(** Figures 6 and 7: the two relations on observations. *)
From Whr Require Export Relations.Knot.

Section observations.
  Context `{Signature} {R : Variation} {𝒜 : Attacker}.

  (** Figure 6: [ω ≊(W, m) ω'] *)
  Inductive indistinguishable (W : world) (m : nat) : observation → observation → Prop :=
    | Indistinguishable_high ω ω' :
        ¬ observed ω → ¬ observed ω' →
        indistinguishable W m ω ω'
    | Indistinguishable_refl ω :
        (∀ l τ v, ω ≠ Write l τ v) →
        indistinguishable W m ω ω
    | Indistinguishable_extend l l' τ v v' :
        ⟦τ⟧V v v' W m → β W l l' →
        indistinguishable W m (Write l τ v) (Write l' τ v').

  (** Figure 7: [ω ≈(W, m) ω'] *)
  Inductive irrelevant (W : world) (m : nat) : observation → observation → Prop :=
    | Irrelevant_refl ω :
        (∀ l τ v, ω ≠ Write l τ v) →
        irrelevant W m ω ω
    | Irrelevant_high ω ω' :
        ¬ observed ω ∨ ¬ observed ω' →
        irrelevant W m ω ω'
    | Irrelevant_extend l l' τ v v' :
        ⟦τ⟧V v v' W m →
        irrelevant W m (Write l τ v) (Write l' τ v').

  (** The knot has its own copies of the two figures. *)
  Lemma knot_indistinguishable W m ω ω' :
    knot.indistinguishable (knot.layer_at m) W ω ω' ↔ indistinguishable W m ω ω'.
  Proof.
    unfold knot.indistinguishable, knot.same_non_write. split.
    - intros [[??]|[[? <-]|(?&?&?&?&?&->&->&?&?)]]; by constructor.
    - destruct 1; eauto 12.
  Qed.

  Lemma knot_irrelevant W m ω ω' : knot.irrelevant (knot.layer_at m) W ω ω' ↔ irrelevant W m ω ω'.
  Proof.
    unfold knot.irrelevant, knot.same_non_write. split.
    - intros [?|[[? <-]|(?&?&?&?&?&->&->&?)]]; by constructor.
    - destruct 1; eauto 12.
  Qed.
End observations.
