(** Theorem 5.1 fails once prefixes are compared in some future world, even for a typed program:
<<
    let one = new(0, nat^top) in
    let two = new(0, nat^top) in
    let shown = open s in new(if !bit then one else two, ref nat^top) in
    shown := one
>>
    The release shows a reference, which tells the attacker nothing yet. The last write, with no
    lock open, shows whether it was [one]. *)
From Whr Require Export Findings.Setting Lemmas.FlowLocks.

Local Existing Instances one_actor outsider.

Definition bit : location := 0%N.
Definition secret_bit : type := TBool ^ [{[s]} ⇒ a].
Definition only_bit : store_typing := {[bit := secret_bit]}.

Definition late_reference : expr :=
  let_in "one" allocation (
  let_in "two" allocation (
  let_in "shown" (Open s (New (Case (Deref (Loc bit)) "_" (Var "one") "_" (Var "two")) handle)) (
  Assign (Var "shown") (Var "one")))).

Theorem late_reference_typed : ⟨∅; ∅; only_bit⟩ ⊢[⊥] late_reference : public TUnit.
Proof.
  do 2 (eapply T_let; [apply allocation_derivable|]). apply (T_let _ _ _ _ _ _ (public (TRef handle))).
  - apply T_open; [|done].
    apply (T_new _ _ _ _ _ _ handle (TRef top_nat ^ secret_bit)); [|done|constructor; [by_computation|done]].
    apply (T_case _ _ _ _ _ _ _ _ _ _ (public TUnit) (public TUnit) secret_bit);
      [by eapply (T_deref _ _ _ _ _ _ secret_bit); [apply T_loc|..]|done|..];
      (apply (T_sub _ _ _ _ _ ⊤ _ _ handle); [by apply T_var|done|by constructor]).
  - eapply (T_assign _ _ _ _ _ _ _ handle handle);
      [by apply T_var|apply specialise_type_subtype|by apply T_var|by apply join_least].
Qed.

Section runs.
  Context {R : Reading}.

  Definition with_bit (b : bool) : state := {[bit := (boolean b, secret_bit)]}.

  (** What the attacker sees before the last write, and that write. *)
  Definition before (shown : location) : list observation := [OOpen s; Write 3 handle (Loc shown); OUnopen s].
  Definition finally : observation := Write 3 handle (Loc 1).

  Lemma with_bit_low b : low_equivalent_states (with_bit b) ∅.
  Proof.
    assert (low (with_bit b) = ∅ ∧ low ∅ = ∅) as [none none'] by (destruct b; split; by_computation).
    unfold low_equivalent_states. rewrite none, none'. split; [done|]. intros m.
    apply related_states_intro; [by intros ? ? [? ?%lookup_empty_Some]%state_typing_lookup..|].
    by intros ? ? [_ [? [? ?%lookup_empty_Some]%state_typing_lookup]].
  Qed.

  (** The next step, allocating the least free location. *)
  Ltac find_step :=
    first [ by apply (ENewBeta 1) | by apply (ENewBeta 2) | by apply (ENewBeta 3)
          | by apply EAppBeta | apply Eopen | by apply EopenedBeta | by apply ECasel | by apply ECaser
          | by apply (EDerefBeta bit (Inl Unit) secret_bit) | by apply (EDerefBeta bit (Inr Unit) secret_bit)
          | eapply Eassign; [done|apply lookup_insert]
          | first [apply EAppr|apply Eopened|apply ENew|apply ECase]; find_step ].

  Lemma late_reference_trace b : ∃ e' S',
    visible_trace late_reference (with_bit b) ∅ (before (if b then 1 else 2)%N ++ [finally]) e' S' ∅.
  Proof.
    pose proof (No_red late_reference (with_bit b) ∅) as run. unfold late_reference, let_in, allocation in run.
    destruct b; do 11 (
      match type of run with visible_trace _ _ _ _ ?e ?S _ => eassert (⟨e, ∅, S⟩ ⟶ ⟨_, _, _, _⟩)
        as next by find_step end;
      first [eapply Vis_red in run; [|exact next|by_computation]|
       eapply Inv_red in run; [|exact next|by_computation]];
      clear next; cbn [substitute String.eqb Ascii.eqb Bool.eqb] in run); do 2 eexists; exact run.
  Qed.

  Lemma with_bit_typed b : syntactically_well_formed (with_bit b) (extended only_bit ∅).
  Proof.
    replace (extended only_bit ∅) with only_bit by by_computation. unfold only_bit.
    intros l τ [<- <-]%lookup_singleton_Some.
    exists (boolean b). split_and!; [apply lookup_singleton|destruct b; by repeat constructor|].
    apply (T_sub _ _ _ _ _ ⊤ _ _ (TBool ^ ⊥));
      [destruct b; [apply T_inl|apply T_inr]; apply T_unit|done|by constructor].
  Qed.

  Lemma late_reference_run (b : bool) :
    is_run late_reference ∅ ∅ only_bit (before (if b then 1 else 2)%N ++ [finally]) ∅.
  Proof.
    destruct (late_reference_trace b) as (e' & S' & ?). exists (with_bit b), S', e'.
    split_and!; [apply with_bit_typed|apply with_bit_low|done].
  Qed.

  (** The first step of a run that shows something. *)
  Lemma shows_saw_inv Σ e S ω Σ' rest :
    shows Σ e S (Saw ω Σ' rest) → ∃ e1 S1 ω1 Σ1, ⟨e, Σ, S⟩ ⟶ ⟨e1, S1, ω1, Σ1⟩ ∧
      shows Σ e1 S1 (if decide (observed ω1) then rest else Saw ω Σ' rest) ∧ (observed ω1 → ω1 = ω).
  Proof.
    inversion 1 as [? ? ? ? ? ? ? ? ? ? hidden| | |]; subst. destruct hidden; do 4 eexists; (split; [done|]).
    - by rewrite decide_True.
    - rewrite decide_False by done. split; [by eapply Shows_saw|done].
  Qed.

  (** Whichever locations it allocates, a run in which [bit] is true writes one reference twice. *)
  Lemma true_repeats ω1 Σ1 ω2 Σ2 ω3 Σ3 ω4 Σ4 :
    shows ∅ late_reference (with_bit true) (Saw ω1 Σ1 (Saw ω2 Σ2 (Saw ω3 Σ3 (Saw ω4 Σ4 Running)))) →
    ∃ l l' τ v, ω2 = Write l handle v ∧ ω4 = Write l' τ v.
  Proof.
    assert (∀ l v, observed (Write l handle v)) by (intros; apply visible_bottom).
    assert (∀ l v, ¬ observed (Write l top_nat v)) by (intros; change (¬ visible ⊤); by_computation).
    assert (observed (OOpen s) ∧ observed (OUnopen s) ∧ ¬ observed Silent)
      as (? & ? & ?) by (split_and!; by_computation).
    assert (with_bit true !! bit = Some (Inl Unit, secret_bit)) as read by done. revert read.
    generalize (with_bit true). unfold late_reference, let_in, allocation. intros S read run.
    do 11 (
      apply shows_saw_inv in run as (? & ? & ? & ? & next & run & same);
      repeat match goal with step : step _ _ _ _ _ _ _ |- _ => invert_step step end;
      repeat match goal with
      | impossible : value _ |- _ => solve [inversion impossible]
      | free : ?S !! ?l = None, read : ?S !! bit = Some ?cell |- _ =>
          match type of run with context [<[l := ?new]> S] =>
            assert (<[l := new]> S !! bit = Some cell) by (rewrite lookup_insert_ne; congruence); clear read
          end
      | first : ?S !! bit = Some _, second : ?S !! bit = Some _ |- _ =>
          rewrite first in second; injection second as <- <-
      end;
      first [ rewrite decide_False in run by done; clear same
            | rewrite decide_True in run by done; specialize (same ltac:(done)); subst
            | idtac ];
      cbn [substitute String.eqb Ascii.eqb Bool.eqb] in run).
    match goal with found : <[?l := _]> _ !! ?l = Some _ |- _ => rewrite lookup_insert in found;
      injection found as _ <- end.
    rewrite <-same by done. by do 4 eexists.
  Qed.

  Theorem late_reference_not_flow_lock_secure :
    ¬ flow_lock_secure alike_in_some_future late_reference ∅ ∅ only_bit.
  Proof.
    assert (∀ l, (l = 1 ∨ l = 2)%N → ∃ W, identity_world only_bit ⊑ W ∧ β W 3 3 ∧ ∀ m, ⟦handle⟧V (Loc 1) (Loc l) W m) as worlds.
    { intros l fresh. set (θ := <[1%N := top_nat]> (<[2%N := top_nat]> only_bit)).
      unshelve eexists (World θ θ (λ l1 l2, l1 = 0 ∧ l2 = 0 ∨ l1 = 1 ∧ l2 = l ∨ l1 = 3 ∧ l2 = 3)%N _);
        [abstract (simpl; lia)|].
      assert (only_bit ⊆ θ) by (etrans; by apply insert_subseteq).
      split_and!; [split; [done|split; [done|]]|simpl; auto|].
      - intros ? ? [<- [? found]]. unfold only_bit in found. apply lookup_singleton_Some in found as [<- _].
        by left.
      - intros m. apply public_values, figure_8_ref. exists 1%N, l.
        split_and!; [done..|by destruct fresh as [-> | ->]|simpl; auto]. }
    intros flow_lock.
    assert (knowledge late_reference (before 2 ++ [finally]) ∅ ∅ (with_bit true))
      as (_ & Ω & ? & ? & ? & (seen & -> & _ & run)%visible_trace_shows & W & _ & same).
    { apply (flow_lock _ _ _ _ _ _ (late_reference_run true) (late_reference_run false)); [|by left|].
      - destruct (worlds 2%N) as (W & ? & ? & ?); [auto|]. exists W. split; [done|]. intros m.
        repeat (apply List.Forall2_cons; [by constructor|]). constructor.
      - split; [apply with_bit_low|]. destruct (late_reference_trace true) as (? & ? & ?). do 4 eexists.
        split; [done|].
        destruct (worlds 1%N) as (W & (_ & ? & _) & ? & ?); [auto|]. exists W. split.
        + split; [by apply map_subseteq_spec; intros ? ? [? ?%lookup_empty_Some]%state_typing_lookup|
         split; [by replace (θ2 (low_world ∅ (with_bit true))) with only_bit by by_computation|]].
          by intros ? ? [_ [? [? ?%lookup_empty_Some]%state_typing_lookup]].
        + intros m. repeat (apply List.Forall2_cons; [by constructor|]). constructor. }
    specialize (same 0). destruct seen as [|[] [|[] [|[] [|[] []]]]]; try by apply Forall2_length in same.
    destruct (true_repeats _ _ _ _ _ _ _ _ (run Running (Shows_running _ _ _)))
      as (? & ? & ? & v & second & fourth).
    simpl in second, fourth. subst.
    assert (∀ k l τ, indistinguishable W 0 (Write 3 handle (Loc k)) (Write l τ v) → ∃ k', v = Loc k' ∧ β W k k') as matched.
    { inversion 1 as [? ? hidden|? other|? ? ? ? ? related]; subst;
        [by destruct hidden; apply visible_bottom|by edestruct other|].
      apply public_values, figure_8_ref in related as (? & ? & [= <-] & -> & _ & _ & ?). eauto. }
    destruct (matched _ _ _ (Forall2_lookup_lr _ _ _ 1 _ _ same eq_refl eq_refl)) as (k & -> & two).
    destruct (matched _ _ _ (Forall2_lookup_lr _ _ _ 3 _ _ same eq_refl eq_refl)) as (? & [= <-] & one).
    by pose proof (proj2 (β_bijective W _ _ _ _ one two) eq_refl).
  Qed.
End runs.
