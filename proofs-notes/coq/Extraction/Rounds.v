(** One round of Figure 5, and one of Figure 9, with the next round as a parameter.

    If the parameter decides the next round, each test is its definition, for states without arrows. *)
From Whr Require Export Extraction.Data Lemmas.Bind Semantics.Step.
From Whr Require Certificates.Attack.Compare. (* It decides [Σ ≈ Σ']. *)

(** [None] where the point is the paper's. *)
Definition point_test : Type :=
  Signature → Attacker → finite_world → state → observation → lockset → state → observation → lockset → option bool.

Class PointTests := { must_agree_test : point_test; agree_test : point_test }.

Definition tests_point (R : Variation) (test : point_test) (p : point) : Prop :=
  ∀ signature 𝒜 m w W S1 ω Σ1 S2 ω' Σ2, represents w W → arrowless_state S1 → arrowless_state S2 →
    let d := p signature 𝒜 (relations_at m) W S1 ω Σ1 S2 ω' Σ2 in
    match test signature 𝒜 w S1 ω Σ1 S2 ω' Σ2 with
    | Some answer => wherever d ∧ (answer ↔ instead d)
    | None => ¬ wherever d
    end.

Class Tested (R : Variation) (T : PointTests) : Prop := {
  must_agree_tested : tests_point R must_agree_test at_must_agree;
  agree_tested : tests_point R agree_test at_agree;
  (** So the search for [W''] is finite. *)
  agree_fits signature 𝒜 m W S1 ω Σ1 S2 ω' Σ2 :
    unless (at_agree signature 𝒜 (relations_at m) W S1 ω Σ1 S2 ω' Σ2) (fits S1 S2 W) → fits S1 S2 W;
}.

(** [e] reaches no state with an arrow in one step. *)
Definition stays_arrowless (e : expr) (Σ : lockset) (S : state) : Prop :=
  arrowless_state S ∧ ∀ e' S' ω Σ', ⟨e, Σ, S⟩ ⟶ ⟨e', S', ω, Σ'⟩ → arrowless_state S'.

Definition binary_terms_test : Type := type → expr → expr → finite_world → lockset → lockset → nat → bool.
Definition unary_terms_test : Type := type → policy → expr → store_typing → nat → bool.

Section steps.
  Context {R : Variation}.
  Variables (e : expr) (Σ : lockset) (S : state).

  (** "[e] has a step, and each step passes", where an allocation takes the location [fresh]. *)
  Definition step_test (fresh : location) (test : expr → state → observation → lockset → bool) : bool :=
    match step_taking fresh e Σ S with Some (e', S', ω, Σ') => test e' S' ω Σ' | None => is_printed Progress end.

  Lemma step_test_spec test :
    (∀ fresh, S !! fresh = None → step_test fresh test) ↔
    repair Progress (reducible e Σ S) ∧ ∀ e' S' ω Σ', ⟨e, Σ, S⟩ ⟶ ⟨e', S', ω, Σ'⟩ → test e' S' ω Σ'.
  Proof.
    unfold step_test. split.
    - intros each. split.
      + intros made. apply step_function_total. specialize (each _ (next_location_fresh S)). unfold step_function.
        destruct (step_taking _ e Σ S); [done|by rewrite made in each].
      + intros * step.
        assert (∃ fresh, S !! fresh = None ∧ ∀ l τ v, ω = Write l τ v → S !! l = None → l = fresh) as (fresh & unused & taken).
        { pose proof (next_location_fresh S). destruct ω as [|l| | | |]; try by exists (next_location S).
          destruct (S !! l) eqn:?; [exists (next_location S)|exists l]; split; congruence. }
        specialize (each _ unused). by rewrite (step_taking_complete _ _ _ _ _ _ _ _ step taken) in each.
    - intros [progress each] fresh unused.
      destruct (step_taking fresh e Σ S) as [[[[e' S'] ω] Σ']|] eqn:taken; [by eapply each, step_taking_sound|].
      destruct (is_printed Progress) eqn:made; [done|].
      destruct (step_taking_total fresh e Σ S); [by apply progress|done|congruence].
  Qed.
End steps.

Lemma not_value_test e : negb (is_value e) ↔ ¬ value e.
Proof. rewrite <-is_value_false. by destruct (is_value e). Qed.

Lemma implication_test (premise conclusion : bool) : negb premise || conclusion ↔ (premise → conclusion).
Proof. destruct premise, conclusion; naive_solver. Qed.

(** ** Figure 5 *)

(** What Figure 5 chooses before a round, and the location that each run would allocate. *)
Record challenge := {
  locks1 : lockset; locks2 : lockset; chosen_world : finite_world; state1 : state; state2 : state;
  fresh1 : location; fresh2 : location;
}.

Section figure_5.
  Context `{Signature} {R : Variation} {T : PointTests} {𝒜 : Attacker}.
  Variable next : binary_terms_test.

  Definition decides_binary m : Prop :=
    ∀ τ e1 e2 w W Σ Σ', represents w W → next τ e1 e2 w Σ Σ' m ↔ ⟦τ⟧E e1 e2 W Σ Σ' m.

  Section clauses.
    Variables (τ : type) (Σ Σ' Σ1 Σ2 : lockset) (w : finite_world) (m : nat) (S1 S2 : state) (e1 e2 : expr).

    Definition demand_test e1' S1' ω Σ1' e2' S2' ω' Σ2' : bool :=
      let varied (test : point_test) w paper := default paper (test _ _ w S1' ω Σ1' S2' ω' Σ2') in
      negb (varied must_agree_test w (irrelevant_test w ω ω' || bool_decide (held Σ1' ∨ held Σ2'))) ||
      some_future w S1' S2' (λ w',
        varied agree_test w' (states_test w' S1' S2' && indistinguishable_test w' ω ω') && next τ e1' e2' w' Σ Σ' m).

    Definition alone_test ω e1' S1' e2' S2' : bool :=
      bool_decide (¬ observed ω) && some_future w S1' S2' (λ w', states_test w' S1' S2' && next τ e1' e2' w' Σ Σ' m).

    Definition par_test l1 l2 : bool :=
      negb (is_value e1) && negb (is_value e2) &&
      step_test e1 Σ1 S1 l1 (λ e1' S1' ω Σ1', step_test e2 Σ2 S2 l2 (demand_test e1' S1' ω Σ1')).

    Definition left_test l1 : bool :=
      negb (is_value e1) && step_test e1 Σ1 S1 l1 (λ e1' S1' ω _, alone_test ω e1' S1' e2 S2).

    Definition right_test l2 : bool :=
      negb (is_value e2) && step_test e2 Σ2 S2 l2 (λ e2' S2' ω _, alone_test ω e1 S1 e2' S2').

    Definition round_test l1 l2 : bool := par_test l1 l2 || may_step_alone && (left_test l1 || right_test l2).

    Context {tested : Tested R T} (decides : decides_binary m) (W : world) (is_W : represents w W).

    Lemma unless_test (answer : option bool) d (paper : bool) P :
      match answer with Some b => wherever d ∧ (b ↔ instead d) | None => ¬ wherever d end → (paper ↔ P) →
      default paper answer ↔ unless d P.
    Proof. unfold unless. destruct answer; simpl; tauto. Qed.

    Lemma some_future_spec S1' S2' e1' e2' (test : finite_world → bool) (P : world → Prop) :
      (∀ w' W', represents w' W' → test w' ↔ P W') → (∀ W', P W' → fits S1' S2' W') →
      some_future w S1' S2' (λ w', test w' && next τ e1' e2' w' Σ Σ' m) ↔ ∃ W', W ⊑ W' ∧ P W' ∧ ⟦τ⟧E e1' e2' W' Σ Σ' m.
    Proof using decides is_W.
      intros tests ?. split.
      - intros (w' & W' & is_W' & ? & [? ?]%andb_True)%(some_future_sound _ W); [|done]. exists W'.
        by rewrite <-(tests w'), <-(decides _ _ _ w').
      - intros (W' & ? & ? & ?). apply (some_future_complete _ W W'); auto. intros w' ?.
        by rewrite andb_True, (tests _ W'), (decides _ _ _ _ W').
    Qed.

    Lemma demand_test_spec e1' S1' ω Σ1' e2' S2' ω' Σ2' :
      arrowless_state S1' → arrowless_state S2' → writes_no_function ω →
      demand_test e1' S1' ω Σ1' e2' S2' ω' Σ2' ↔ demand τ Σ Σ' W m e1' S1' ω Σ1' e2' S2' ω' Σ2'.
    Proof using tested decides is_W.
      intros. unfold demand_test, demand. cbv zeta. rewrite implication_test.
      rewrite unless_test; [|by apply (must_agree_tested _ _ m w W)|
                             by rewrite orb_True, bool_decide_spec, (irrelevant_test_spec w W is_W _ _ m)].
      apply forall_proper. intros _. apply some_future_spec.
      - intros w' W' is_W'. apply unless_test; [by apply agree_tested|].
        by rewrite andb_True, (states_test_spec _ _ is_W' _ _ m), (indistinguishable_test_spec _ _ is_W' _ _ m).
      - intros W' [there elsewhere]. eapply agree_fits. split; [exact there|].
        intros [? _]%elsewhere. by eapply related_states_fits.
    Qed.

    Lemma alone_test_spec ω e1' S1' e2' S2' :
      arrowless_state S1' → arrowless_state S2' →
      alone_test ω e1' S1' e2' S2' ↔
        ¬ observed ω ∧ ∃ W', W ⊑ W' ∧ related_states S1' S2' m W' ∧ ⟦τ⟧E e1' e2' W' Σ Σ' m.
    Proof using decides is_W.
      intros. unfold alone_test. rewrite andb_True, bool_decide_spec. apply knot.and_proper; [done|].
      apply some_future_spec; [intros; by apply states_test_spec|apply related_states_fits].
    Qed.

    Context (plain1 : stays_arrowless e1 Σ1 S1) (plain2 : stays_arrowless e2 Σ2 S2).

    Lemma for_any_fresh (S : state) (first : bool) (rest : location → bool) :
      (∀ l, S !! l = None → first && rest l) ↔ first ∧ ∀ l, S !! l = None → rest l.
    Proof. setoid_rewrite andb_True. pose proof (next_location_fresh S). naive_solver. Qed.

    Theorem left_test_spec : (∀ l1, S1 !! l1 = None → left_test l1) ↔ C_L τ Σ Σ' Σ1 W m S1 S2 e1 e2.
    Proof using decides is_W plain1 plain2.
      unfold left_test, C_L. rewrite for_any_fresh, not_value_test, step_test_spec.
      do 2 (apply knot.and_proper; [done|]). do 5 (apply forall_proper; intro).
      apply alone_test_spec; [by eapply plain1|apply plain2].
    Qed.

    Theorem right_test_spec : (∀ l2, S2 !! l2 = None → right_test l2) ↔ C_R τ Σ Σ' Σ2 W m S1 S2 e1 e2.
    Proof using decides is_W plain1 plain2.
      unfold right_test, C_R. rewrite for_any_fresh, not_value_test, step_test_spec.
      do 2 (apply knot.and_proper; [done|]). do 5 (apply forall_proper; intro).
      apply alone_test_spec; [apply plain1|by eapply plain2].
    Qed.

    Theorem par_test_spec :
      (∀ l2, S2 !! l2 = None → ∀ l1, S1 !! l1 = None → par_test l1 l2) ↔ C_Par τ Σ Σ' Σ1 Σ2 W m S1 S2 e1 e2.
    Proof using All.
      assert (∀ e1' S1' ω Σ1' e2' S2' ω' Σ2', ⟨e1, Σ1, S1⟩ ⟶ ⟨e1', S1', ω, Σ1'⟩ → ⟨e2, Σ2, S2⟩ ⟶ ⟨e2', S2', ω', Σ2'⟩ →
        demand_test e1' S1' ω Σ1' e2' S2' ω' Σ2' ↔ demand τ Σ Σ' W m e1' S1' ω Σ1' e2' S2' ω' Σ2') as same.
      { intros * step1 ?. pose proof (proj2 plain1 _ _ _ _ step1) as plain.
        apply demand_test_spec; [done|by eapply plain2|]. apply step_state in step1. destruct ω; try done.
        destruct step1 as [-> _]. eapply plain, lookup_insert. }
      unfold par_test, C_Par. setoid_rewrite for_any_fresh. setoid_rewrite step_test_spec.
      setoid_rewrite andb_True. setoid_rewrite not_value_test. split.
      - intros each. destruct (each _ (next_location_fresh S2)) as ([? ?] & progress & _).
        pose proof (λ e1' S1' ω Σ1' step1,
          proj1 (step_test_spec _ _ _ _) (λ l unused, proj2 (proj2 (each l unused)) e1' S1' ω Σ1' step1)) as second.
        split_and!; [done..| |intros * step1 ?; by apply same, (second _ _ _ _ step1)].
        intros made. split; [by apply progress|]. destruct (progress made) as (? & ? & ? & ? & step1).
        by apply (second _ _ _ _ step1).
      - intros (? & ? & progress & each) l2 unused. split_and!; [done..|by intros [? _]%progress|].
        intros * step1. revert l2 unused. apply step_test_spec. split; [by intros [_ ?]%progress|].
        intros. by apply same, each.
    Qed.

    (** Figure 5 picks a clause and then meets every fresh location. [round_test] is told the locations first. *)
    Theorem round_test_spec :
      some_clause τ Σ Σ' Σ1 Σ2 W m S1 S2 e1 e2 ↔
        (∀ l2, S2 !! l2 = None → ∀ l1, S1 !! l1 = None → par_test l1 l2) ∨
        may_step_alone ∧ ((∀ l1, S1 !! l1 = None → left_test l1) ∨ (∀ l2, S2 !! l2 = None → right_test l2)).
    Proof using All.
      rewrite par_test_spec, left_test_spec, right_test_spec. unfold some_clause. destruct may_step_alone; simpl; tauto.
    Qed.

    Corollary round_test_complete l1 l2 :
      S1 !! l1 = None → S2 !! l2 = None → some_clause τ Σ Σ' Σ1 Σ2 W m S1 S2 e1 e2 → round_test l1 l2.
    Proof using All.
      unfold round_test. rewrite round_test_spec, orb_True, andb_True, orb_True. intros ? ? [|[? [|]]]; auto.
    Qed.
  End clauses.

  (** The premises under which Figure 5 asks for a clause. *)
  Definition fair_test w Σ Σ' (c : challenge) : bool :=
    bool_decide (Σ ⊆ locks1 c ∧ Σ' ⊆ locks2 c ∧ locks1 c ≈ locks2 c) && future_test w (chosen_world c) &&
    states_test (chosen_world c) (state1 c) (state2 c).

  Theorem fair_test_spec w W W' Σ Σ' c m :
    represents w W → represents (chosen_world c) W' → arrowless_state (state1 c) → arrowless_state (state2 c) →
    fair_test w Σ Σ' c ↔
      (Σ ⊆ locks1 c ∧ Σ' ⊆ locks2 c ∧ locks1 c ≈ locks2 c) ∧ W ⊑ W' ∧ related_states (state1 c) (state2 c) m W'.
  Proof.
    intros ? is_W' ? ?. unfold fair_test.
    rewrite !andb_True, bool_decide_spec, (future_test_spec _ _ W W'), (states_test_spec _ _ is_W' _ _ m) by done. tauto.
  Qed.

  (** Figure 5, with its [∀] over these challenges at the index [m - 1]. Two values meet no challenge,
      so none is tried: the test takes the world to be inhabited. *)
  Definition terms_test (challenges : list challenge) : binary_terms_test := λ τ e1 e2 w Σ Σ' m,
    binary_test τ e1 e2 w ||
    bool_decide (Σ ≈ Σ') &&
    match m with
    | 0 => true
    | Datatypes.S m' =>
        negb (is_value e1 && is_value e2) &&
        forallb (λ c, negb (fair_test w Σ Σ' c) ||
                      round_test τ Σ Σ' (locks1 c) (locks2 c) (chosen_world c) m' (state1 c) (state2 c) e1 e2 (fresh1 c) (fresh2 c))
                challenges
    end.

  Definition well_posed e1 e2 (c : challenge) : Prop :=
    is_world (chosen_world c) ∧ state1 c !! fresh1 c = None ∧ state2 c !! fresh2 c = None ∧
    stays_arrowless e1 (locks1 c) (state1 c) ∧ stays_arrowless e2 (locks2 c) (state2 c).

  (** Some challenges can only refute. *)
  Theorem terms_test_complete {tested : Tested R T} challenges τ e1 e2 w W Σ Σ' m :
    decides_binary (pred m) → represents w W → arrowless τ → Forall (well_posed e1 e2) challenges →
    (value e1 → value e2 → ∃ S1 S2, related_states S1 S2 (pred m) W) →
    ⟦τ⟧E e1 e2 W Σ Σ' m → terms_test challenges τ e1 e2 w Σ Σ' m.
  Proof.
    intros ? is_W ? posed inhabited. unfold terms_test.
    rewrite figure_5, orb_True, andb_True, bool_decide_spec, (binary_test_spec _ _ is_W _ _ _ m) by done.
    intros [[? rounds]|]; [right; split; [done|]|by left]. destruct m as [|m]; [done|]. apply andb_True. split.
    - destruct (is_value e1) eqn:value1, (is_value e2) eqn:value2; try done. apply is_value_true in value1, value2.
      destruct inhabited as (S1 & S2 & ?); [done..|]. destruct (rounds Σ Σ' W m S1 S2) as [[? _]|alone]; auto; [done|].
      destruct may_step_alone; [destruct alone as [[? _]|[? _]]|]; done.
    - apply forallb_spec. rewrite Forall_forall in posed. intros c ([W' ?]%is_world_spec & ? & ? & plain1 & plain2)%posed.
      rewrite implication_test, (fair_test_spec w W W' _ _ _ m); [|done..|apply plain1|apply plain2].
      intros ((? & ? & ?) & ? & ?). eapply round_test_complete; [done..|]. apply rounds; auto.
  Qed.
End figure_5.

(** ** Figure 9 *)

Record unary_challenge := { lone_locks : lockset; lone_store : store_typing; lone_state : state; lone_fresh : location }.

Section figure_9.
  Context `{Signature} {R : Variation} {𝒜 : Attacker}.
  Variable next : unary_terms_test.

  Definition decides_unary m : Prop := ∀ τ pc e θ, next τ pc e θ m ↔ ⌈τ⌉E pc e θ m.

  Definition confined_test (pc : policy) ω : bool := from_option (λ p, bool_decide (pc ⊑ p)) true (observation_policy ω).

  Lemma confined_test_spec pc ω : confined_test pc ω ↔ confined pc ω.
  Proof. unfold confined_test, confined. destruct (observation_policy ω); simpl; rewrite ?bool_decide_spec; naive_solver. Qed.

  Definition unary_round_test τ pc e Σ S θ m fresh : bool :=
    step_test e Σ S fresh (λ e' S' ω _,
      confined_test pc ω && some_store θ S' (λ θ', well_formed_test S' θ' && next τ pc e' θ' m)).

  Theorem unary_round_test_spec τ pc e Σ (S : state) θ m :
    decides_unary m → stays_arrowless e Σ S →
    (∀ fresh, S !! fresh = None → unary_round_test τ pc e Σ S θ m fresh) ↔ unary_answer τ pc e Σ S θ m.
  Proof.
    intros decides [_ plain]. unfold unary_round_test, unary_answer. rewrite step_test_spec.
    apply knot.and_proper; [done|]. do 4 (apply forall_proper; intro). apply forall_proper. intros ?%plain.
    rewrite andb_True, confined_test_spec. apply knot.and_proper; [done|]. split.
    - intros (θ' & ? & [?%(well_formed_test_spec _ _ m) ?%decides]%andb_True)%some_store_sound; eauto.
    - intros (θ' & ? & ? & ?%decides). apply (some_store_complete _ θ'); [done|by eapply well_formed_has_cells|].
      by rewrite andb_True, (well_formed_test_spec _ _ m).
  Qed.

  (** Figure 9 on terms, with its [∀] over these challenges at the index [m - 1]. *)
  Definition term_test (challenges : list unary_challenge) : unary_terms_test := λ τ pc e θ m,
    unary_test τ e θ ||
    negb (is_value e) &&
    match m with
    | 0 => true
    | Datatypes.S m' =>
        forallb (λ c, negb (bool_decide (θ ⊆ lone_store c) && well_formed_test (lone_state c) (lone_store c)) ||
                      unary_round_test τ pc e (lone_locks c) (lone_state c) (lone_store c) m' (lone_fresh c))
                challenges
    end.

  Theorem term_test_complete challenges τ pc e θ m :
    decides_unary (pred m) → arrowless τ →
    Forall (λ c, lone_state c !! lone_fresh c = None ∧ stays_arrowless e (lone_locks c) (lone_state c)) challenges →
    ⌈τ⌉E pc e θ m → term_test challenges τ pc e θ m.
  Proof.
    intros ? ? posed. unfold term_test.
    rewrite figure_9_expression, orb_True, andb_True, not_value_test, (unary_test_spec _ _ _ m) by done.
    intros [[? rounds]|]; [right; split; [done|]|by left]. destruct m as [|m]; [done|].
    apply forallb_spec. rewrite Forall_forall in posed. intros c [? plain]%posed.
    rewrite implication_test, andb_True, bool_decide_spec, (well_formed_test_spec _ _ m) by apply plain.
    intros [? ?]. eapply unary_round_test_spec; [done..| |done]. apply rounds; auto.
  Qed.
End figure_9.
