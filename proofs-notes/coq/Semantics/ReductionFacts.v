(** Inverting a step, and how far Figure 2 is deterministic. *)
From Whr Require Export Semantics.Reduction.

Lemma value_no_step v Σ S e' S' ω Σ' : value v → ¬ ⟨v, Σ, S⟩ ⟶ ⟨e', S', ω, Σ'⟩.
Proof. intros is_value steps. induction steps; inversion is_value; auto. Qed.

Lemma step_not_value e Σ S e' S' ω Σ' : ⟨e, Σ, S⟩ ⟶ ⟨e', S', ω, Σ'⟩ → ¬ value e.
Proof. intros ? ?. by eapply value_no_step. Qed.

Lemma calculate_value op n m : value (calculate op n m).
Proof. destruct op; simpl; unfold boolean; repeat case_match; auto. Qed.

(** Closes a goal whose hypotheses say that some value steps. *)
Ltac values_do_not_step :=
  match goal with
  | steps : step _ _ _ _ _ _ _ |- _ => exfalso; apply step_not_value in steps; solve [auto]
  end.

(** One goal for each rule that could conclude [steps], less those where a value would step. *)
Ltac invert_step steps :=
  inversion steps; subst; clear steps; try values_do_not_step; try contradiction.

(** Only a write changes the state, and only at its location. *)
Lemma step_state e Σ S e' S' ω Σ' :
  ⟨e, Σ, S⟩ ⟶ ⟨e', S', ω, Σ'⟩ →
  match ω with
  | Write l τ v => S' = <[l := (v, τ)]> S ∧ value v ∧ (S !! l = None ∨ ∃ old, S !! l = Some (old, τ))
  | _ => S' = S
  end.
Proof. induction 1; eauto 6. Qed.

Lemma step_silent_state e Σ S e' S' Σ' : ⟨e, Σ, S⟩ ⟶ ⟨e', S', Silent, Σ'⟩ → S' = S.
Proof. apply step_state. Qed.

Definition allocates (S : state) (ω : observation) : Prop :=
  match ω with Write l _ _ => S !! l = None | _ => False end.

(** Two steps differ at most in the location that ENewBeta picks. *)
Lemma step_deterministic e Σ S e1 S1 ω1 Σ1 e2 S2 ω2 Σ2 :
  ⟨e, Σ, S⟩ ⟶ ⟨e1, S1, ω1, Σ1⟩ → ⟨e, Σ, S⟩ ⟶ ⟨e2, S2, ω2, Σ2⟩ →
  Σ1 = Σ2 ∧
  (e1 = e2 ∧ S1 = S2 ∧ ω1 = ω2 ∨
   ∃ l1 l2 τ v, l1 ≠ l2 ∧ ω1 = Write l1 τ v ∧ ω2 = Write l2 τ v ∧ S !! l1 = None ∧ S !! l2 = None).
Proof.
  intros first. revert e2 S2 ω2 Σ2.
  induction first; intros e2 S2 ω2 Σ2 second; invert_step second; simplify_eq; auto;
    try match goal with
    | IH : ∀ _ _ _ _, step ?e _ _ _ _ _ _ → _, inner : step ?e _ _ _ _ _ _ |- _ =>
        destruct (IH _ _ _ _ inner) as [-> [(-> & -> & ->)|]]; by auto
    end.
  match goal with |- context [Loc ?l1 = Loc ?l2] => destruct (decide (l1 = l2)) as [->|] end;
    eauto 12.
Qed.

Lemma step_unique e Σ S e1 S1 ω1 Σ1 e2 S2 ω2 Σ2 :
  ⟨e, Σ, S⟩ ⟶ ⟨e1, S1, ω1, Σ1⟩ → ¬ allocates S ω1 → ⟨e, Σ, S⟩ ⟶ ⟨e2, S2, ω2, Σ2⟩ →
  e2 = e1 ∧ S2 = S1 ∧ ω2 = ω1 ∧ Σ2 = Σ1.
Proof.
  intros first ? second.
  destruct (step_deterministic _ _ _ _ _ _ _ _ _ _ _ first second); naive_solver.
Qed.

(** There is always a location left. *)
Lemma new_reducible v τ Σ S : value v → reducible (New v τ) Σ S.
Proof.
  intros ?. do 4 eexists. apply (ENewBeta (fresh (dom S))); [done|].
  apply (not_elem_of_dom (D := gset N)), is_fresh.
Qed.
