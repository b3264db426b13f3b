(** Allocation and assignment as one kind of step. *)
From Whr Require Export Moves.Positions.

(** A write: to this cell, or to a new one. *)
Definition writing (cell : option location) (τ : type) (v : expr) : expr :=
  match cell with Some l => Assign (Loc l) v | None => New v τ end.

Definition can_write (s : side) (cell : option location) (τ : type) : claim :=
  match cell with Some l => Value s (TRef τ) (Loc l) | None => Trivial end.

Definition write_result (cell : option location) (l : location) : term := if cell then SUnit else SLoc l.

Definition write_target (cell : option location) (S : state) (l : location) : Prop :=
  match cell with Some k => l = k | None => S !! l = None end.

Lemma writing_not_value cell τ v : ¬ value (writing cell τ v).
Proof. destruct cell; inversion 1. Qed.

Section writes.
  Context `{Signature} {R : Reading} {𝒜 : Attacker}.

  Lemma reference_typed τ l θ m : ⌈TRef τ⌉S (Loc l) θ m ↔ θ !! l = Some τ.
  Proof. rewrite figure_9_ref. naive_solver. Qed.

  Lemma references_matched τ l1 l2 W m :
    true_in W m (Link [] (TRef τ) (Loc l1) (Loc l2)) → θ1 W !! l1 = Some τ ∧ θ2 W !! l2 = Some τ ∧ β W l1 l2.
  Proof. intros link. specialize (link (List.Forall_nil _)). apply figure_8_ref in link. naive_solver. Qed.

  Lemma writing_steps s cell τ v Σ S W m :
    true_in W m (can_write s cell τ) → well_formed S m (store s W) → value v →
    reducible (writing cell τ v) Σ S ∧
    ∀ e' S' ω Σ', ⟨writing cell τ v, Σ, S⟩ ⟶ ⟨e', S', ω, Σ'⟩ →
      ∃ l, e' = denote (write_result cell l) ∧ S' = <[l := (v, τ)]> S ∧ ω = Write l τ v ∧ Σ' = Σ ∧
        write_target cell S l.
  Proof.
    destruct cell as [l|]; simpl; intros typed formed ?.
    - apply reference_typed, formed in typed as (old & ? & _).
      split; [eapply step_reducible; by eapply Eassign|].
      intros * step. invert_step step. simplify_eq. by exists l.
    - split; [by apply new_reducible|]. intros * step. invert_step step. by eexists.
  Qed.
End writes.
