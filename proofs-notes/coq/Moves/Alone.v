(** The steps of one run: [C_L] and [C_R] of Figure 5, and Figure 9 on terms. *)
From Whr Require Export Moves.Turns.

Section alone.
  Context `{Signature} {R : Reading} {sound : Sound R} {D : Declared}.
  Implicit Types (A : attackers) (Φ : list claim) (P : position) (τ : type).

  Definition step_alone A s P : option position :=
    match reduce (active_at s P) (redex (focus_at s P)) with
    | Some (ω, r) => if is_quiet A s P (default ⊤ (observation_policy ω)) then Some (after s r P) else None
    | None => None
    end.

  (** At most [count] steps that need no thought. *)
  Fixpoint steps_alone A s (count : nat) P : position :=
    match count with
    | 0 => P
    | S count => match step_alone A s P with Some P' => steps_alone A s count P' | None => P end
    end.

  Definition can_step A s P : bool := if step_alone A s P then true else false.

  Lemma alone_step s A Φ P P' n : step_alone A s P = Some P' → goal A Φ (At P') (pred n) → goal A Φ (At P) n.
  Proof using sound.
    unfold step_alone. destruct (reduce _ _) as [[ω r]|] eqn:reduced; [|done].
    destruct (is_quiet _ _ _ _) eqn:?; [|done]. intros [= <-] next. apply reduce_spec in reduced as [? steps].
    eapply (goal_turn s);
      [done|by eapply quiet_plays|destruct (steps _ ∅ (fits_least _)); by eapply step_not_value|].
    intros 𝒜 Σ S W m ? ? fitting ?. destruct (steps Σ S fitting). use next W m. rewrite At_after in next.
    eapply answers_step; [done|done|by eapply quiet_observation|done..].
  Qed.

  Theorem alone_steps s count A Φ P n :
    can_step A s P = true →
    goal A Φ (At (steps_alone A s (S count) P)) (pred n) → goal A Φ (At P) n.
  Proof using sound.
    unfold can_step. cbn [steps_alone]. destruct (step_alone A s P) as [P'|] eqn:first; [intros _ last|done].
    eapply alone_step; [done|]. clear first. revert P' last. induction count as [|count IH]; intros P'; [done|].
    cbn [steps_alone]. destruct (step_alone A s P') eqn:?; eauto using alone_step, goal_fewer_rounds.
  Qed.

  (** [⟦op⟧(x, y) = r], as [lia] can read it. *)
  Definition yields (op : operator) (x y : Z) (r : term) : Prop :=
    (0 <= x ∧ 0 <= y ∧
     match op, r with
     | Spec.Arithmetic.Add, (SNumber z | SNat z) => z = x + y
     | Multiply, (SNumber z | SNat z) => z = x * y
     | Subtract, (SNumber z | SNat z) => z = Z.max 0 (x - y)
     | Equal, SInl SUnit => x = y
     | Equal, SInr SUnit => x ≠ y
     | Less, SInl SUnit => x < y
     | Less, SInr SUnit => y <= x
     | Greater, SInl SUnit => y < x
     | Greater, SInr SUnit => x <= y
     | _, _ => False
     end)%Z.

  Lemma yields_calculate op x y r : yields op x y r → calculate op (Z.to_N x) (Z.to_N y) = denote r.
  Proof.
    intros (? & ? & result). destruct op; repeat case_match; try done; simpl; unfold number, boolean; subst;
      try (f_equal; lia); case_match eqn:test; try done;
        rewrite ?N.eqb_eq, ?N.eqb_neq, ?N.ltb_lt, ?N.ltb_ge in test; lia.
  Qed.

  Theorem alone_arithmetic s op x y r A Φ P n :
    (redex_at s P, plays s P) = (Arithmetic op (number x) (number y), true) → yields op x y r →
    goal A Φ (At (after s r P)) (pred n) → goal A Φ (At P) n.
  Proof using sound.
    intros [? ?]%pair_equal_spec result%yields_calculate next. eapply (goal_turn s); [done..|inversion 1|].
    intros 𝒜 Σ S W m **. use next W m. rewrite At_after, <-result in next.
    eapply answers_step; [apply EArithmeticBeta|done|apply quiet_silent|done..].
  Qed.

  Theorem alone_read s l τ A Φ P n :
    (redex_at s P, plays s P) = (Deref (Loc l), true) →
    goal A Φ (Value s (TRef τ) (Loc l)) n →
    any_value s (shape_of τ) Φ (λ v Φ, goal A Φ (At (after s v P)) (pred n)) →
    goal A Φ (At P) n.
  Proof using sound.
    intros [? ?]%pair_equal_spec typed each. eapply (goal_turn s); [done..|inversion 1|].
    intros 𝒜 Σ S W m ? ? _ formed. use typed W m. apply reference_typed, formed in typed as (v & ? & content).
    eapply (any_value_elim _ _ _ _ _ (pred n)) in content as (t & Φ' & -> & ? & next); [|exact each|stands].
    use next W m. rewrite At_after in next.
    eapply answers_step; [by eapply EDerefBeta|done|apply quiet_silent|done..].
  Qed.

  Theorem alone_write s l τ v A Φ P n :
    (redex_at s P, is_quiet A s P τ) = (Assign (Loc l) (denote v), true) →
    goal A Φ (Value s (TRef τ) (Loc l)) n → goal A Φ (Value s (shape_of τ) (denote v)) n →
    goal A Φ (At (after s SUnit P)) (pred n) →
    goal A Φ (At P) n.
  Proof using sound.
    intros [? quietly]%pair_equal_spec typed content next.
    eapply (goal_turn s); [done|by eapply quiet_plays|inversion 1|].
    intros 𝒜 Σ S W m ? ? _ ?. use typed W m. use content W m.
    destruct (writing_steps s (Some l) τ (denote v) Σ S W m) as [? steps]; [done..|by eapply unary_is_value|].
    split; [done|]. intros * (k & -> & -> & -> & _ & target)%steps. simpl in target. subst k.
    split; [eapply quiet_confined; [done..|by intros ? [= <-]]|].
    exists (store s W).
    split_and!; [done|apply well_formed_assign; [done|by apply reference_typed in typed|done]|].
    pose proof (with_store_future s (store s W) W ltac:(done)). use next (with_store s (store s W) W) m.
    by rewrite At_after in next.
  Qed.

  Theorem alone_allocate older s τ v A Φ P n :
    (redex_at s P, is_quiet A s P τ) = (New (denote v) τ, true) →
    goal A Φ (Value s (shape_of τ) (denote v)) n →
    (∀ l, goal A (Value s (TRef τ) (Loc l) :: with_new (pick s (Some l) None) (pick s None (Some l)) older Φ)
            (At (after s (SLoc l) P)) (pred n)) →
    goal A Φ (At P) n.
  Proof using sound.
    intros [? quietly]%pair_equal_spec content next.
    eapply (goal_turn s); [done|by eapply quiet_plays|inversion 1|].
    intros 𝒜 Σ S W m ? ? _ ?. use content W m.
    destruct (writing_steps s None τ (denote v) Σ S W m) as [? steps]; [done..|by eapply unary_is_value|].
    split; [done|]. intros * (l & -> & -> & -> & _ & ?)%steps.
    split; [eapply quiet_confined; [done..|by intros ? [= <-]]|].
    set (θ := <[l := τ]> (store s W)).
    assert (store s W ⊆ θ) as grown by (eapply has_cells_fresh; [by eapply well_formed_has_cells|done]).
    exists θ. split_and!; [done|by apply well_formed_write|]. apply with_store_future in grown.
    assert (true_in (with_store s θ W) m (Value s (TRef τ) (Loc l)))
      by (apply reference_typed; rewrite store_with_store; apply lookup_insert).
    assert (standing (pred n) (with_new (pick s (Some l) None) (pick s None (Some l)) older Φ) W m).
    { apply standing_new; [stands|]. intros s' k own.
      destruct s, s'; simplify_eq/=; (eapply is_new; [by eapply well_formed_has_cells|done]). }
    specialize (next l). use next (with_store s θ W) m. by rewrite At_after in next.
  Qed.

  (** The next world need not take in the new cell, and then it may hold anything. *)
  Theorem alone_allocate_outside s τ v A Φ P n :
    (redex_at s P, is_quiet A s P τ && is_evaluated v) = (New (denote v) τ, true) →
    (∀ l, goal A Φ (At (after s (SLoc l) P)) (pred n)) →
    goal A Φ (At P) n.
  Proof using sound.
    intros [? [quietly ?%evaluated_value]%andb_prop]%pair_equal_spec next.
    eapply (goal_turn s); [done|by eapply quiet_plays|inversion 1|]. intros 𝒜 Σ S W m ? ? _ formed.
    destruct (writing_steps s None τ (denote v) Σ S W m) as [? steps]; [done..|].
    split; [done|]. intros * (l & -> & -> & -> & _ & fresh)%steps.
    split; [eapply quiet_confined; [done..|by intros ? [= <-]]|].
    exists (store s W). split_and!; [done| |].
    - intros k τ' (w & ? & ?)%formed. exists w. simpl in fresh. by rewrite lookup_insert_ne by congruence.
    - pose proof (with_store_future s (store s W) W ltac:(done)). specialize (next l).
      use next (with_store s (store s W) W) m. by rewrite At_after in next.
  Qed.
End alone.
