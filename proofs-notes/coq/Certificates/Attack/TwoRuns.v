(** An attack on Figures 5 and 8 as a list of moves, and a function that plays it.
    If the moves end in a contradiction, no defence holds at every index. *)
From Whr Require Export Semantics.Step Certificates.Attack.Unseen Certificates.Attack.Compare.

(** What the attacker does to one run. *)
Inductive action :=
  (** This many steps under these locks. An allocation takes the location given, or else the next. *)
  | Take (steps : N) (Σ : lockset) (fresh : option location)
  | Change (l : location) (ev : evidence).

Definition take_step (Σ : lockset) (fresh : option location) (e : expr) (S : state) : option outcome :=
  step_taking (match fresh with Some l => l | None => next_location S end) e Σ S.

(** The unseen actions on one run, then the locks and the fresh location for its visible step. *)
Record stretch := Stretch { unseen : list action; last_locks : lockset; last_fresh : option location }.

Inductive move :=
  (** Both runs go on to their next visible step, or to their end. If both then write under a lock
      that the attacker lacks, [release] shows that the values are related, so that the play must go
      on. In the strict reading it may instead be what the attacker puts in their place. *)
  | Run (left right : stretch) (release : option evidence)
  (** The same, but the runs stop short of their visible steps. *)
  | Approach (left right : stretch)
  (** Matches two cells, and fills them. The defender cannot have matched either with another, if
      all the others of their type are known to be matched. *)
  | Match (l1 l2 : location) (τ : type) (ev : evidence)
  (** Changes the contents of two matched cells. *)
  | Store (l1 l2 : location) (τ : type) (ev : evidence)
  (** Turns from the runs to the contents of two matched cells. *)
  | Inspect (l1 l2 : location) (τ : type)
  (** Turns to what two values hold: the contents of a sum, or one half of a pair. *)
  | Enter (s : side)
  | Call (argument : evidence) (Σ1 Σ2 : lockset).

Inductive subject :=
  | Terms (τ : type) (Σ Σ' : lockset) (e1 e2 : expr)
  | Values (τ : type) (v1 v2 : expr).

Inductive position :=
  | At (known : matching) (S1 S2 : state) (about : subject)
  (** The defender has lost. *)
  | Refuted
  (** The attacker has broken the rules, and shown nothing. *)
  | Foul.

Notation "'insist' P ; next" := (if decide P then next else Foul)
  (at level 20, P at level 100, next at level 200, only parsing).

Section two_runs.
  Context `{Signature} {R : Reading} {sound : Sound R} {𝒜 : Attacker}.
  Variable θ : store_typing.
  Implicit Types (S : state) (W : world) (Σ : lockset) (τ : type) (known : matching).

  (** ** Playing *)

  Fixpoint unseen_steps (n : nat) Σ1 fresh e S : option (expr * state) :=
    match n with
    | 0 => Some (e, S)
    | Datatypes.S n =>
        '(e', S', ω, _) ← take_step Σ1 fresh e S;
        if decide (observed ω) then None else unseen_steps n Σ1 fresh e' S'
    end.

  Fixpoint unseen_actions known s Σ shown (actions : list action) e S : option (expr * state) :=
    match actions with
    | [] => Some (e, S)
    | Take n Σ1 fresh :: later =>
        guard (Σ ⊆ Σ1 ∧ Σ1 ≈ shown);
        '(e', S') ← unseen_steps (N.to_nat n) Σ1 fresh e S;
        unseen_actions known s Σ shown later e' S'
    | Change l ev :: later =>
        '(_, cell) ← S !! l;
        guard (¬ visible (policy_of cell) ∧ justifies θ known ev cell = true);
        unseen_actions known s Σ shown later e (<[l := (supplied s ev, cell)]> S)
    end.

  (** Where a run waits: at its end, or before a visible step. *)
  Record halt := Halt { halted : expr; halted_in : state; visible_step : option outcome }.

  Definition halt_of known s Σ shown (play : stretch) e S : option halt :=
    guard (Σ ⊆ last_locks play ∧ last_locks play ≈ shown);
    '(e', S') ← unseen_actions known s Σ shown (unseen play) e S;
    if decide (value e') then Some (Halt e' S' None)
    else step ← take_step (last_locks play) (last_fresh play) e' S';
         if decide (observed step.1.2) then Some (Halt e' S' (Some step)) else None.

  (** The position about [next], once these values are known to be related. *)
  Definition having_seen τ v1 v2 known S1 S2 (next : matching → position) : position :=
    match learn S1 S2 known τ v1 v2 with Some more => next more | None => Refuted end.

  Definition at_values τ v1 v2 known S1 S2 : position :=
    having_seen τ v1 v2 known S1 S2 (λ known, At known S1 S2 (Values τ v1 v2)).

  (** [C_Par] on two visible steps. *)
  Definition meet known τ Σ Σ' (release : option evidence) (step1 step2 : outcome) : position :=
    let '(e1, S1, ω, Σ1') := step1 in
    let '(e2, S2, ω', Σ2') := step2 in
    let going_on S1 S2 known := At known S1 S2 (Terms τ Σ Σ' e1 e2) in
    let unexcused := held Σ1' ∨ held Σ2' in
    match ω, ω' with
    | Write l1 cell v1, Write l2 cell' v2 =>
        let matching_cells S1 S2 known :=
          having_seen (TRef cell ^ ⊥) (Loc l1) (Loc l2) known S1 S2 (going_on S1 S2) in
        let together := having_seen cell v1 v2 known S1 S2 (matching_cells S1 S2) in
        if decide (cell ≠ cell') then insist unexcused; Refuted
        else if decide unexcused then together
        else match release with
        | None => Foul
        | Some ev =>
            insist justifies θ known ev cell = true;
            if decide (supplied Left ev = v1 ∧ supplied Right ev = v2) then together
            else insist is_strict = true ∧ is_Some (must_match cell v1 v2);
                 matching_cells (<[l1 := (supplied Left ev, cell)]> S1) (<[l2 := (supplied Right ev, cell)]> S2) known
        end
    | _, _ => if decide (ω = ω') then going_on S1 S2 known else insist unexcused; Refuted
    end.

  (** [l] is the one cell of type [τ] in this run that is not known to be matched. *)
  Definition only_one_left s known S (l : location) τ : Prop :=
    snd <$> S !! l = Some τ ∧
    map_Forall (λ k cell, cell.2 = τ → k = l ↔ k ∉ map (λ pair, on s pair.1.1 pair.1.2) known) S.

  Definition advance (next : move) known S1 S2 (about : subject) : position :=
    match next, about with
    | Run play1 play2 release, Terms τ Σ Σ' e1 e2 =>
        let shown := last_locks play1 in
        match halt_of known Left Σ shown play1 e1 S1, halt_of known Right Σ' shown play2 e2 S2 with
        | Some (Halt v1 S1 None), Some (Halt v2 S2 None) => at_values τ v1 v2 known S1 S2
        | Some (Halt _ _ (Some step1)), Some (Halt _ _ (Some step2)) =>
            meet known τ Σ Σ' release step1 step2
        | Some _, Some _ => Refuted
        | _, _ => Foul
        end
    | Approach play1 play2, Terms τ Σ Σ' e1 e2 =>
        let shown := last_locks play1 in
        match halt_of known Left Σ shown play1 e1 S1, halt_of known Right Σ' shown play2 e2 S2 with
        | Some (Halt e1 S1 _), Some (Halt e2 S2 _) => At known S1 S2 (Terms τ Σ Σ' e1 e2)
        | _, _ => Foul
        end
    | Match l1 l2 τ ev, _ =>
        insist only_one_left Left known S1 l1 τ ∧ only_one_left Right known S2 l2 τ ∧
               justifies θ known ev τ = true;
        At ((l1, l2, τ) :: known)
           (<[l1 := (supplied Left ev, τ)]> S1) (<[l2 := (supplied Right ev, τ)]> S2) about
    | Store l1 l2 τ ev, _ =>
        insist (l1, l2, τ) ∈ known ∧ justifies θ known ev τ = true;
        At known (<[l1 := (supplied Left ev, τ)]> S1) (<[l2 := (supplied Right ev, τ)]> S2) about
    | Inspect l1 l2 τ, _ =>
        insist (l1, l2, τ) ∈ known;
        match S1 !! l1, S2 !! l2 with
        | Some (v1, _), Some (v2, _) => at_values τ v1 v2 known S1 S2
        | _, _ => Foul
        end
    | Enter s, Values τ v1 v2 =>
        insist visible τ;
        match shape_of τ, v1, v2 with
        | TSum τ' _, Inl w1, Inl w2 | TSum _ τ', Inr w1, Inr w2 => At known S1 S2 (Values τ' w1 w2)
        | TProduct τ1 τ2, Pair a1 b1, Pair a2 b2 =>
            At known S1 S2 (on s (Values τ1 a1 a2) (Values τ2 b1 b2))
        | _, _, _ => Foul
        end
    | Call argument Σ1 Σ2, Values (Annotated (TArrow τ1 Σ _ τ2) p) (Lambda x1 e1) (Lambda x2 e2) =>
        insist visible p ∧ justifies θ known argument τ1 = true ∧ Σ ⊆ Σ1 ∧ Σ ⊆ Σ2 ∧ Σ1 ≈ Σ2;
        At known S1 S2 (Terms τ2 Σ1 Σ2 (substitute x1 (supplied Left argument) e1)
                                       (substitute x2 (supplied Right argument) e2))
    | _, _ => Foul
    end.

  Fixpoint refutes (moves : list move) (here : position) : bool :=
    match here, moves with
    | Refuted, _ => true
    | At known S1 S2 about, next :: later => refutes later (advance next known S1 S2 about)
    | _, _ => false
    end.

  (** ** Why that refutes *)

  Definition in_relation (about : subject) W m : Prop :=
    match about with
    | Terms τ Σ Σ' e1 e2 => ⟦τ⟧E e1 e2 W Σ Σ' m
    | Values τ v1 v2 => ⟦τ⟧V v1 v2 W m
    end.

  (** Some world lets the defender hold out at the index [m]. *)
  Definition defended (m : nat) (here : position) : Prop :=
    match here with
    | At known S1 S2 about => ∃ W, knows θ known W ∧ related_states S1 S2 m W ∧ in_relation about W m
    | Refuted => False
    | Foul => True
    end.

  Lemma unseen_steps_reach known Σ Σ' s shown Σ1 fresh e'' S'' e' S' n : ∀ e S,
    on s Σ Σ' ⊆ Σ1 → Σ1 ≈ shown → unseen_steps n Σ1 fresh e S = Some (e', S') →
    (∃ k, reaches θ known Σ Σ' s shown e'' S'' k e' S') → ∃ k, reaches θ known Σ Σ' s shown e'' S'' k e S.
  Proof.
    induction n as [|n IH]; intros e S ? ? played rest; simpl in played; [by simplify_eq|].
    apply bind_Some in played as ([[[] ω] ?] & ?%step_taking_sound & played).
    case_decide; [done|]. apply IH in played as [k ?]; [|done..]. exists (1 + k). by eapply Reaches_step.
  Qed.

  Lemma unseen_actions_reach known Σ Σ' s shown e' S' actions : ∀ e S,
    unseen_actions known s (on s Σ Σ') shown actions e S = Some (e', S') →
    reaches θ known Σ Σ' s shown e' S' 0 e' S' → ∃ k, reaches θ known Σ Σ' s shown e' S' k e S.
  Proof.
    induction actions as [|[n Σ1 fresh|l ev] later IH]; intros e S played last; simpl in played.
    - simplify_eq. eauto.
    - case_option_guard as fair; [destruct fair|done].
      apply bind_Some in played as ([] & ? & ?). eapply unseen_steps_reach; eauto.
    - apply bind_Some in played as ([old cell] & ? & played).
      case_option_guard as fair; [destruct fair|done].
      apply IH in played as [k ?]; [|done]. exists (1 + k). by eapply Reaches_change.
  Qed.

  Definition halts Σ1 (stop : halt) : Prop :=
    match visible_step stop with
    | None => value (halted stop)
    | Some (e', S', ω, Σ1') => ⟨halted stop, Σ1, halted_in stop⟩ ⟶ ⟨e', S', ω, Σ1'⟩ ∧ observed ω
    end.

  Lemma halts_waits Σ1 stop : halts Σ1 stop → waits (halted stop) Σ1 (halted_in stop).
  Proof. unfold halts, waits. destruct (visible_step stop) as [[[[]]]|]; eauto 6. Qed.

  Lemma halt_reached known Σ Σ' s shown play e S stop :
    halt_of known s (on s Σ Σ') shown play e S = Some stop →
    on s Σ Σ' ⊆ last_locks play ∧ last_locks play ≈ shown ∧ halts (last_locks play) stop ∧
    ∃ k, reaches θ known Σ Σ' s shown (halted stop) (halted_in stop) k e S.
  Proof.
    unfold halt_of. case_option_guard as fair; [destruct fair|done].
    intros ([e' S'] & played & stopped)%bind_Some.
    assert (e' = halted stop ∧ S' = halted_in stop ∧ halts (last_locks play) stop) as (-> & -> & ?).
    { case_decide; [by simplify_eq|].
      apply bind_Some in stopped as ([[[] ω] ?] & ?%step_taking_sound & stopped).
      case_decide; by simplify_eq. }
    split_and!; [done..|]. eapply unseen_actions_reach; [done|].
    eapply Reaches_now; [done|done|by apply halts_waits].
  Qed.

  Lemma both_halt known τ Σ Σ' e1 S1 e2 S2 shown play1 play2 stop1 stop2 m :
    halt_of known Left Σ shown play1 e1 S1 = Some stop1 →
    halt_of known Right Σ' shown play2 e2 S2 = Some stop2 →
    (∀ m, standing θ known τ Σ Σ' m e1 S1 e2 S2) →
    standing θ known τ Σ Σ' m (halted stop1) (halted_in stop1) (halted stop2) (halted_in stop2).
  Proof using sound.
    intros (_ & _ & _ & n1 & left)%(halt_reached _ Σ Σ' Left)
           (_ & _ & _ & n2 & right)%(halt_reached _ Σ Σ' Right) stands.
    eapply (standing_reaches _ _ _ _ _ _ _ _ _ _ _ (n1 + n2)); [|exact left|exact right|apply stands]. done.
  Qed.

  (** Whatever the defender has done with the two cells, a future world matches them. *)
  Lemma last_cells_match known S1 S2 m W l1 l2 τ :
    knows θ known W → related_states S1 S2 m W →
    only_one_left Left known S1 l1 τ → only_one_left Right known S2 l2 τ → ∃ W', matches W l1 l2 τ W'.
  Proof.
    intros [_ all] states [([v1 ?] & found1 & ->)%fmap_Some only1] [([v2 ?] & found2 & ?)%fmap_Some only2].
    simpl in *. subst. rewrite Forall_forall in all.
    assert (∀ k1 k2, β W k1 k2 → k1 = l1 ↔ k2 = l2) as exclusive.
    { intros k1 k2 pair. destruct (related_states_cells _ _ _ _ _ _ states pair) as (? & ? & ? & _ & _ & at1 & at2 & _).
      specialize (only1 _ _ at1). specialize (only2 _ _ at2). simpl in *.
      assert (k1 ∈ map (λ pair, pair.1.1) known ↔ k2 ∈ map (λ pair, pair.1.2) known) as together.
      { rewrite !elem_of_list_fmap. split; intros ([[j1 j2] τj] & -> & member); exists (j1, j2, τj);
          destruct (all _ member) as (_ & _ & other); (split; [|done]);
          by apply (β_bijective W _ _ _ _ pair other). }
      split; intros ->; simplify_eq; specialize (only1 eq_refl); specialize (only2 eq_refl); tauto. }
    assert (∀ S (θ' : store_typing) l v τ, has_cells S θ' → S !! l = Some (v, τ) → θ' ⊆ <[l := τ]> θ') as grows.
    { intros S θ' l v τ' cells ?. destruct (θ' !! l) eqn:typed; [|by apply insert_subseteq].
      destruct (cells _ _ typed). simplify_eq. by rewrite insert_id. }
    set (joined k1 k2 := β W k1 k2 ∨ k1 = l1 ∧ k2 = l2).
    assert (∀ j1 j2 k1 k2, joined j1 j2 → joined k1 k2 → j1 = k1 ↔ j2 = k2) as bijective.
    { intros j1 j2 k1 k2 [first|[-> ->]] [second|[-> ->]];
        [by apply (β_bijective W)|by apply exclusive|apply exclusive in second; naive_solver|done]. }
    eexists (World (<[l1 := _]> (θ1 W)) (<[l2 := _]> (θ2 W)) joined bijective). unfold joined.
    split; simpl; [|done|done|auto|naive_solver].
    split_and!; simpl; [eapply grows; [apply states|done]..|auto].
  Qed.


  Lemma having_seen_defended τ v1 v2 known S1 S2 next W m :
    knows θ known W → related_states S1 S2 m W → ⟦τ⟧V v1 v2 W m →
    (∀ more, knows θ more W → defended m (next more)) →
    defended m (having_seen τ v1 v2 known S1 S2 next).
  Proof. intros. unfold having_seen. edestruct learn_related as (? & -> & ?); eauto. Qed.

  Lemma at_values_defended τ v1 v2 known S1 S2 W m :
    knows θ known W → related_states S1 S2 m W → ⟦τ⟧V v1 v2 W m →
    defended m (at_values τ v1 v2 known S1 S2).
  Proof. intros. eapply having_seen_defended; [done..|]. intros. by exists W. Qed.

  Lemma matched_cells_related S1 S2 m W l1 l2 v1 τ :
    related_states S1 S2 m W → β W l1 l2 → S1 !! l1 = Some (v1, τ) → ⟦TRef τ ^ ⊥⟧V (Loc l1) (Loc l2) W m.
  Proof.
    intros states matching ?. destruct (related_states_cells _ _ _ _ _ _ states matching) as (? & ? & ? & ? & ? & ? & _).
    simplify_eq. apply annotated_values, figure_8_ref. eauto 8.
  Qed.

  Lemma meet_defended known τ Σ Σ' release Σ1 Σ2 W m e1 S1 e1' S1' ω Σ1' e2 S2 e2' S2' ω' Σ2' :
    knows θ known W → C_Par τ Σ Σ' Σ1 Σ2 W m S1 S2 e1 e2 →
    ⟨e1, Σ1, S1⟩ ⟶ ⟨e1', S1', ω, Σ1'⟩ → ⟨e2, Σ2, S2⟩ ⟶ ⟨e2', S2', ω', Σ2'⟩ → observed ω → observed ω' →
    defended m (meet known τ Σ Σ' release (e1', S1', ω, Σ1') (e2', S2', ω', Σ2')).
  Proof using sound.
    intros knowledge (_ & _ & _ & answer) step1 step2 seen seen'.
    specialize (answer _ _ _ _ _ _ _ _ step1 step2).
    pose proof (demand_in_step _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ step1 step2 answer) as together.
    assert (no_write ω ∨ no_write ω' → defended m
      (if decide (ω = ω') then At known S1' S2' (Terms τ Σ Σ' e1' e2')
       else insist held Σ1' ∨ held Σ2'; Refuted)) as no_writes.
    { intros neither. case_decide as same; [subst|case_decide; [|done]].
      - destruct together as (W' & ? & ? & _ & ?); [|exists W'; eauto using knows_future].
        left. apply Irrelevant_refl. intros ? ? ? ->. by destruct neither.
      - destruct together as (W' & _ & _ & alike & _); [by right|].
        inversion alike; subst; [done|done|by destruct neither]. }
    destruct ω as [|l1 cell v1| | | |]; try (apply no_writes; by left).
    destruct ω' as [|l2 cell' v2| | | |]; try (apply no_writes; by right). clear no_writes.
    cbv beta iota zeta delta [meet]. destruct (decide (cell ≠ cell')) as [|<-%dec_stable].
    { case_decide; [|done]. destruct together as (W' & _ & _ & alike & _); [by right|].
      inversion alike; by subst. }
    set (matching_cells S1 S2 known := having_seen (TRef cell ^ ⊥) (Loc l1) (Loc l2) known S1 S2
      (λ known, At known S1 S2 (Terms τ Σ Σ' e1' e2'))).
    assert (∀ W' S1 S2 known v, knows θ known W' → related_states S1 S2 m W' → β W' l1 l2 →
      S1 !! l1 = Some (v, cell) → ⟦τ⟧E e1' e2' W' Σ Σ' m → defended m (matching_cells S1 S2 known)) as matching.
    { intros W' * ? ? ? ? ?. eapply having_seen_defended; [done|done|by eapply matched_cells_related|].
      intros. by exists W'. }
    assert (in_step τ Σ Σ' W m e1' S1' (Write l1 cell v1) e2' S2' (Write l2 cell v2) →
      defended m (having_seen cell v1 v2 known S1' S2' (matching_cells S1' S2'))) as in_step_defended.
    { intros (W' & ? & ? & alike & ?). inversion alike as [|? not_write|]; subst; [done|by edestruct not_write|].
      eapply having_seen_defended; [by eapply knows_future|done..|]. intros.
      apply step_state in step1 as [written _]. eapply matching; [done..| |done].
      rewrite written. apply lookup_insert. }
    destruct (decide (held Σ1' ∨ held Σ2')); [apply in_step_defended, together; by right|].
    destruct release as [ev|]; [|done]. destruct (decide (justifies _ _ _ _ = true)) as [justified|]; [|done].
    apply (justifies_related _ _ _ _ _ m knowledge) in justified.
    destruct (decide (supplied Left ev = v1 ∧ _)) as [[<- <-]|_].
    { apply in_step_defended, together. left. by apply Irrelevant_extend. }
    destruct (decide (is_strict = true ∧ _)) as [[strictly [? not_apart]]|]; [|done].
    rewrite demand_of_reading, strictly in answer. destruct (proj2 answer) as (W' & ? & states & ?).
    - tauto.
    - intros (_ & _ & [|?%apart_must_match]); congruence.
    - eapply (matching W'); [by eapply knows_future| |apply states|apply lookup_insert|done].
      apply related_states_but_overwrite; [done|mono].
  Qed.

  Lemma run_defended known τ Σ Σ' e1 S1 e2 S2 play1 play2 release :
    (∀ m, standing θ known τ Σ Σ' m e1 S1 e2 S2) →
    ∀ m, defended m (advance (Run play1 play2 release) known S1 S2 (Terms τ Σ Σ' e1 e2)).
  Proof using sound.
    intros stands m. cbv beta iota zeta delta [advance].
    destruct (halt_of known Left _ _ _ _ _) as [stop1|] eqn:left; [|done].
    destruct (halt_of known Right _ _ _ _ _) as [stop2|] eqn:right; [|by destruct stop1 as [? ? []]].
    pose proof (both_halt _ _ _ _ _ _ _ _ _ _ _ _ _ (1 + m) left right stands) as met.
    apply (halt_reached _ Σ Σ' Left) in left as (? & _ & stopped1 & _).
    apply (halt_reached _ Σ Σ' Right) in right as (? & ? & stopped2 & _).
    pose proof (halts_waits _ _ stopped1). pose proof (halts_waits _ _ stopped2).
    destruct stop1 as [e1' S1' step1], stop2 as [e2' S2' step2].
    unfold halts in stopped1, stopped2. cbn [halted halted_in visible_step on] in *.
    assert (¬ value e1' ∨ ¬ value e2' → ∃ W, knows θ known W ∧
      C_Par τ Σ Σ' (last_locks play1) (last_locks play2) W m S1' S2' e1' e2') as paired.
    { intros ?. edestruct standing_round as (W & ? & _ & [|[alone|alone]]);
        [exact met|done|eassumption|eassumption|done|by eauto|..];
        [by apply waiting_not_left in alone|by apply waiting_not_right in alone]. }
    destruct step1 as [[[[]]]|], step2 as [[[[]]]|]; destruct_and?; revgoals.
    - destruct met as (W & ? & ? & [[_ rounds]|]%figure_5); [|apply (at_values_defended _ _ _ _ _ _ W); [done|mono..]].
      by destruct (rounds (last_locks play1) (last_locks play2) W m S1' S2') as [[? _]|[[? _]|[? _]]];
        try mono; try lia.
    - destruct paired as (W & _ & ? & _); by eauto using step_not_value.
    - destruct paired as (W & _ & _ & ? & _); by eauto using step_not_value.
    - destruct paired as (W & ? & ?); [eauto using step_not_value|by eapply meet_defended].
  Qed.

  Lemma advance_defended next known S1 S2 about :
    (∀ m, defended m (At known S1 S2 about)) → ∀ m, defended m (advance next known S1 S2 about).
  Proof using sound.
    intros stands m. destruct next as [play1 play2 release|play1 play2|l1 l2 τ ev|l1 l2 τ ev|l1 l2 τ|s|argument Σ1 Σ2].
    - destruct about; [by apply run_defended|done].
    - destruct about; [|done]. cbv beta iota zeta delta [advance].
      destruct (halt_of known Left _ _ _ _ _) as [[]|] eqn:left; [|done].
      destruct (halt_of known Right _ _ _ _ _) as [[]|] eqn:right; [|done].
      exact (both_halt _ _ _ _ _ _ _ _ _ _ _ _ _ m left right stands).
    - destruct (stands m) as (W & knowledge & states & related). cbn [advance].
      case_decide as fair; [destruct fair as (? & ? & ?)|done].
      destruct (last_cells_match known S1 S2 m W l1 l2 τ) as [W' matching]; [done..|].
      pose proof matching as [future stores1 stores2 ? _]. exists W'. split_and!.
      + destruct (knows_future _ _ _ _ knowledge future). split; [done|]. constructor; [|done].
        simpl. by rewrite stores1, stores2, !lookup_insert.
      + eapply related_states_write; [done..|by eapply justifies_related].
      + destruct about; simpl in *; mono.
    - destruct (stands m) as (W & knowledge & ? & ?). cbn [advance].
      case_decide as fair; [destruct fair as [member ?]|done]. exists W. split_and!; [done| |done].
      destruct (proj1 (Forall_forall _ _) (proj2 knowledge) _ member) as (? & ? & ?).
      eapply related_states_write; [done|by apply matches_already|by eapply justifies_related].
    - destruct (stands m) as (W & knowledge & states & _). cbn [advance]. case_decide as member; [|done].
      destruct (proj1 (Forall_forall _ _) (proj2 knowledge) _ member) as (? & ? & matching).
      destruct (related_states_cells _ _ _ _ _ _ states matching) as (? & ? & ? & ? & _ & -> & -> & ?).
      simplify_eq. by eapply at_values_defended.
    - destruct (stands m) as (W & ? & ? & related). destruct about as [|[A p] v1 v2]; [done|].
      cbn [advance shape_of]. case_decide as seen; [|done]. apply (visible_values _ _ _ _ _ _ seen) in related.
      destruct A; try done.
      + apply figure_8_sum in related as [(? & ? & -> & -> & ?)|(? & ? & -> & -> & ?)]; by exists W.
      + apply figure_8_product in related as (? & ? & ? & ? & -> & -> & ? & ?). exists W. by destruct s.
    - destruct (stands (1 + m)) as (W & ? & ? & related). destruct about as [|[[] p] v1 v2]; try done.
      destruct v1; try done. destruct v2; try done. cbn [advance].
      case_decide as fair; [destruct fair as (seen & ? & ? & ? & ?)|done].
      apply (visible_values _ _ _ _ _ _ seen), figure_8_arrow in related
        as (? & ? & ? & ? & [= <- <-] & [= <- <-] & calls & _).
      exists W. split_and!; [done|mono|].
      apply calls; [done|lia|by eapply justifies_related|done|done|by intros _].
  Qed.

  Theorem refutes_sound moves : ∀ here, refutes moves here = true → ¬ ∀ m, defended m here.
  Proof using sound.
    induction moves as [|next later IH]; intros [] refuted stands; try done; try exact (stands 0).
    apply (IH _ refuted), advance_defended, stands.
  Qed.
End two_runs.
