(** [C_Par]: steps that look alike. *)
From Whr Require Export Moves.Challenge Moves.Rounds Lemmas.Releases.

Section together.
  Context `{Signature} {R : Reading} {sound : Sound R} {D : Declared}.
  Implicit Types (A : attackers) (Φ : list claim) (P : position) (τ : type).

  Definition reduce_at s P := reduce (active_at s P) (redex (focus_at s P)).

  Definition step_together P : option position :=
    match reduce_at OnLeft P, reduce_at OnRight P with
    | Some (ω1, r1), Some (ω2, r2) =>
        if is_binary P && bool_decide (ω1 = ω2) then Some (after_both r1 r2 P) else None
    | _, _ => None
    end.

  Definition stepped_together P : position := default P (step_together P).

  Theorem together_step A Φ P n :
    (if step_together P then true else false) = true →
    goal A Φ (At (stepped_together P)) (pred n) → goal A Φ (At P) n.
  Proof using sound.
    unfold stepped_together, step_together.
    destruct (reduce_at OnLeft P) as [[ω r1]|] eqn:left, (reduce_at OnRight P) as [[ω' r2]|] eqn:right;
      try done.
    destruct (_ && _) eqn:alike; [intros _ next|done]. apply andb_prop in alike as [? <-%bool_decide_eq_true].
    apply reduce_spec in left as [? steps1], right as [_ steps2]. eapply goal_par_step; [done..|].
    intros 𝒜 Σ1 Σ2 S1 S2 W m ? ? fits1 fits2 _.
    destruct (steps1 _ S1 fits1) as [Σ1' ?], (steps2 _ S2 fits2) as [Σ2' ?].
    use next W m. by exists r1, r2, ω, Σ1', Σ2'.
  Qed.

  (** Matched cells hold related values. *)
  Theorem together_read l1 l2 τ A Φ P n :
    (redexes P, is_binary P) = (Deref (Loc l1), Deref (Loc l2), true) →
    goal A Φ (Link [] (TRef τ) (Loc l1) (Loc l2)) n →
    any_related τ Φ (λ v1 v2 Φ, goal A Φ (At (after_both v1 v2 P)) (pred n)) →
    goal A Φ (At P) n.
  Proof using sound.
    intros [? ?]%redexes_are link each. eapply goal_par_step; [done..|].
    intros 𝒜 Σ1 Σ2 S1 S2 W m ? ? _ _ states.
    use link W m. apply references_matched in link as (? & _ & link).
    destruct (related_states_cells _ _ _ _ _ _ states link) as (τ' & v1 & v2 & ? & _ & ? & ? & contents).
    assert (τ' = τ) as -> by congruence.
    eapply (any_related_elim _ _ _ _ _ (pred n)) in contents as (t1 & t2 & Φ' & -> & -> & ? & next);
      [|exact each|stands].
    use next W m. exists t1, t2, Silent, Σ1, Σ2. split_and!; [by eapply EDerefBeta..|done|done].
  Qed.

  Theorem together_read_unmatched l1 l2 τ1 τ2 A Φ P n :
    (redexes P, is_binary P) = (Deref (Loc l1), Deref (Loc l2), true) →
    goal A Φ (Value OnLeft (TRef τ1) (Loc l1)) n → goal A Φ (Value OnRight (TRef τ2) (Loc l2)) n →
    any_value OnLeft (shape_of τ1) Φ (λ v1 Φ, any_value OnRight (shape_of τ2) Φ (λ v2 Φ,
      goal A Φ (At (after_both v1 v2 P)) (pred n))) →
    goal A Φ (At P) n.
  Proof using sound.
    intros [? ?]%redexes_are typed1 typed2 each. eapply goal_par_step; [done..|].
    intros 𝒜 Σ1 Σ2 S1 S2 W m ? ? _ _ [formed1 formed2]%related_states_well_formed. use typed1 W m.
    use typed2 W m.
    apply reference_typed, formed1 in typed1 as (v1 & ? & content1).
    apply reference_typed, formed2 in typed2 as (v2 & ? & content2).
    eapply (any_value_elim OnLeft _ _ _ _ (pred n)) in content1 as (t1 & Φ1 & -> & ? & rest);
      [|exact each|stands].
    eapply (any_value_elim OnRight _ _ _ _ (pred n)) in content2 as (t2 & Φ2 & -> & ? & next);
      [|exact rest|stands].
    use next W m. exists t1, t2, Silent, Σ1, Σ2. split_and!; [by eapply EDerefBeta..|done|done].
  Qed.

  (** The cells are matched, or hidden. *)
  Theorem together_write l1 l2 τ v1 v2 A Φ P n :
    (redexes P, is_binary P && is_evaluated v1 && is_evaluated v2)
      = (Assign (Loc l1) (denote v1), Assign (Loc l2) (denote v2), true) →
    goal A Φ (Values (TRef τ ^ policy_of τ) (Loc l1) (Loc l2)) n →
    goal A Φ (Values τ (denote v1) (denote v2)) (pred n) →
    goal A Φ (At (after_both SUnit SUnit P)) (pred n) →
    goal A Φ (At P) n.
  Proof using sound.
    intros [? [[? ?%evaluated_value]%andb_prop ?%evaluated_value]%andb_prop]%redexes_are cells contents next.
    eapply (goal_par_write (Some l1) (Some l2) τ); [done..| |].
    { intros 𝒜 W m ? ?. use cells W m. apply (binary_implies_unary _ _ _ _ _ cells). }
    intros 𝒜 Σ1 Σ2 S1 S2 W m ? ? ? ? _ _ states -> ->. use cells W m. use contents W m. use next W m.
    rewrite At_after_both in next by done. destruct (binary_implies_unary _ _ _ _ _ contents).
    apply related_references in cells as (? & ? & [= <-] & [= <-] & typed1 & typed2 & ?).
    destruct (decide (visible τ)).
    - apply (write_demand _ _ _ _ W W); auto using matches_already.
    - by apply hidden_write_demand.
  Qed.

  Definition matched older τ l1 l2 Φ : list claim :=
    Link [] (TRef τ) (Loc l1) (Loc l2) :: Value OnRight (TRef τ) (Loc l2) :: Value OnLeft (TRef τ) (Loc l1) ::
    with_new (Some l1) (Some l2) older Φ.

  Lemma standing_matched {𝒜 : Attacker} older τ l1 l2 S1 S2 n Φ W W' m :
    matches W l1 l2 τ W' → related_states S1 S2 m W → S1 !! l1 = None → S2 !! l2 = None →
    standing n Φ W m → standing n (matched older τ l1 l2 Φ) W' m.
  Proof.
    intros [? is1 is2 ? _] (cells1 & cells2 & _) ? ? ?.
    assert (standing n (with_new (Some l1) (Some l2) older Φ) W m).
    { apply standing_new; [done|]. intros [] ? [= <-]; [by apply (is_new S1)|by apply (is_new S2)]. }
    assert (θ1 W' !! l1 = Some τ ∧ θ2 W' !! l2 = Some τ) as [? ?] by by rewrite is1, is2, !lookup_insert.
    repeat apply standing_cons; [|by apply reference_typed..|stands]. intros _. apply figure_8_ref.
    by exists l1, l2.
  Qed.

  Theorem together_allocate older τ v1 v2 A Φ P n :
    (redexes P, is_binary P && is_evaluated v1 && is_evaluated v2) = (New (denote v1) τ, New (denote v2) τ, true) →
    goal A Φ (Values τ (denote v1) (denote v2)) (pred n) →
    (∀ l1 l2, goal A (matched older τ l1 l2 Φ) (At (after_both (SLoc l1) (SLoc l2) P)) (pred n)) →
    goal A Φ (At P) n.
  Proof using sound.
    intros [? [[? ?%evaluated_value]%andb_prop ?%evaluated_value]%andb_prop]%redexes_are contents next.
    eapply (goal_par_write None None τ); [done..|]. intros 𝒜 Σ1 Σ2 S1 S2 W m l1 l2 ? ? _ _ states fresh1 fresh2.
    use contents W m.
    destruct (binary_implies_unary _ _ _ _ _ contents), (matches_fresh _ _ _ _ _ _ τ states fresh1 fresh2)
      as [W' ?].
    assert (standing (pred n) (matched older τ l1 l2 Φ) W' m) by (eapply standing_matched; [done..|stands]).
    specialize (next l1 l2). use next W' m. rewrite At_after_both in next by done.
    by apply (write_demand _ _ _ _ W W').
  Qed.
End together.
