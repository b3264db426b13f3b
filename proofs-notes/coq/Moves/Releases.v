(** [C_Par] under locks that the attacker lacks, where the runs may part. *)
From Whr Require Export Moves.Together.

Section releases.
  Context `{Signature} {R : Reading} {sound : Sound R} {D : Declared}.
  Implicit Types (A : attackers) (Φ : list claim) (P : position) (τ : type).

  (** [Σ₁' ⋢ 𝒜 ∧ Σ₂' ⋢ 𝒜] *)
  Definition may_release A P : bool :=
    is_binary P && none_holds A (known_open (surely_active A OnLeft P))
                && none_holds A (known_open (surely_active A OnRight P)).

  (** What is known if the game goes on after a release. *)
  Definition released τ v1 v2 : claim :=
    let τ' := if is_strict then only_data τ else τ in Link [] (shape_of τ') v1 v2.
  Definition if_seen τ (c : claim) : claim :=
    match τ with Annotated (TRef _ | TArrow _ _ _ _) _ => if is_strict then Trivial else c | _ => c end.
  Definition learned τ v1 v2 : claim := if_seen τ (released τ (denote v1) (denote v2)).

  Definition if_strict (c : claim) : claim := if is_strict then c else Trivial.

  Definition is_release A P τ v1 v2 : bool :=
    may_release A P && all_see A τ && is_evaluated v1 && is_evaluated v2.

  Lemma may_release_spec {𝒜 : Attacker} A P Σ1 Σ2 :
    among A → may_release A P = true → fits (surely_active A OnLeft P) Σ1 →
    fits (surely_active A OnRight P) Σ2 →
    ¬ held Σ1 ∧ ¬ held Σ2.
  Proof.
    intros one [[_ left]%andb_prop right]%andb_prop [? _] [? _].
    split; [by apply (none_holds_spec _ _ _ one left)|by apply (none_holds_spec _ _ _ one right)].
  Qed.

  Lemma may_release_binary A P : may_release A P = true → is_binary P = true.
  Proof. by intros [[? _]%andb_prop _]%andb_prop. Qed.

  (** The game goes on only if [learned] is true, and then the two cells must be matched. *)
  Lemma goal_release cell1 cell2 τ v1 v2 A Φ P n :
    (redexes P, is_release A P τ v1 v2) = (writing cell1 τ (denote v1), writing cell2 τ (denote v2), true) →
    goal A Φ (can_write OnLeft cell1 τ) n → goal A Φ (can_write OnRight cell2 τ) n →
    goal A Φ (if_strict (Value OnLeft (shape_of τ) (denote v1))) (pred n) →
    goal A Φ (if_strict (Value OnRight (shape_of τ) (denote v2))) (pred n) →
    (∀ (𝒜 : Attacker) S1 S2 W m l1 l2,
       among A → standing n Φ W m → standing (pred n) (learned τ v1 v2 :: Φ) W m → related_states S1 S2 m W →
       write_target cell1 S1 l1 → write_target cell2 S2 l2 →
       ∃ W', matches W l1 l2 τ W' ∧
         true_in W' m (At (after_both (write_result cell1 l1) (write_result cell2 l2) P))) →
    goal A Φ (At P) n.
  Proof using sound.
    intros [? [[[releasing seen]%andb_prop ?%evaluated_value]%andb_prop ?%evaluated_value]%andb_prop]%redexes_are.
    intros can1 can2 formed1 formed2 next. pose proof (may_release_binary _ _ releasing).
    eapply (goal_par_write cell1 cell2 τ); [done..|intros 𝒜 W m ? ?; use can1 W m; by use can2 W m|].
    intros 𝒜 Σ1 Σ2 S1 S2 W m l1 l2 one ? fits1 fits2 **. use formed1 W m. use formed2 W m.
    destruct (may_release_spec A P _ _ one releasing fits1 fits2). apply (all_see_spec _ _ one) in seen.
    assert (is_strict = true → ⌈τ⌉V (denote v1) (θ1 W) m ∧ ⌈τ⌉V (denote v2) (θ2 W) m) as formed.
    { unfold if_strict in *. intros strictly. by rewrite strictly in formed1, formed2. }
    apply release_demand; [done..|]. intros together.
    assert (true_in W m (learned τ v1 v2)).
    { unfold learned, if_seen, released. destruct is_strict.
      - destruct formed; [done|]. apply (not_apart_related _ _ _ W m) in together; [|apply one|done..].
        destruct τ as [[] p]; try done; intros _; by apply visible_values in together.
      - destruct τ as [[] p]; intros _; by apply visible_values in together. }
    destruct (next 𝒜 S1 S2 W m l1 l2) as (W' & ? & last); [stands..|]. rewrite At_after_both in last by done.
    by exists W'.
  Qed.

  Theorem release_write l1 l2 τ v1 v2 A Φ P n :
    (redexes P, is_release A P τ v1 v2) = (Assign (Loc l1) (denote v1), Assign (Loc l2) (denote v2), true) →
    goal A Φ (Link [] (TRef τ) (Loc l1) (Loc l2)) n →
    goal A Φ (if_strict (Value OnLeft (shape_of τ) (denote v1))) (pred n) →
    goal A Φ (if_strict (Value OnRight (shape_of τ) (denote v2))) (pred n) →
    goal A (learned τ v1 v2 :: Φ) (At (after_both SUnit SUnit P)) (pred n) →
    goal A Φ (At P) n.
  Proof using sound.
    intros ? link ? ? next. eapply (goal_release (Some l1) (Some l2)); [done| | |done..|].
    1, 2: apply goal_intro; intros 𝒜 W m ? ?; use link W m; apply references_matched in link;
      apply reference_typed, link.
    intros 𝒜 S1 S2 W m ? ? ? ? ? _ -> ->. use link W m. use next W m.
    apply references_matched in link as (? & ? & ?).
    exists W. auto using matches_already.
  Qed.

  Theorem release_allocate older τ v1 v2 A Φ P n :
    (redexes P, is_release A P τ v1 v2) = (New (denote v1) τ, New (denote v2) τ, true) →
    goal A Φ (if_strict (Value OnLeft (shape_of τ) (denote v1))) (pred n) →
    goal A Φ (if_strict (Value OnRight (shape_of τ) (denote v2))) (pred n) →
    (∀ l1 l2, goal A (matched older τ l1 l2 (learned τ v1 v2 :: Φ)) (At (after_both (SLoc l1) (SLoc l2) P)) (pred n)) →
    goal A Φ (At P) n.
  Proof using sound.
    intros ? ? ? next. eapply (goal_release None None); [done..|].
    intros 𝒜 S1 S2 W m l1 l2 ? _ ? states fresh1 fresh2.
    destruct (matches_fresh _ _ _ _ _ _ τ states fresh1 fresh2) as [W' ?]. exists W'. split; [done|].
    eapply goal_elim; [apply next|done|by eapply standing_matched].
  Qed.

  (** The cells need not match if the values are sure to differ. *)
  Theorem release_differing cell1 cell2 τ v1 v2 A Φ P n :
    (redexes P, is_release A P τ v1 v2) = (writing cell1 τ (denote v1), writing cell2 τ (denote v2), true) →
    goal A Φ (can_write OnLeft cell1 τ) n → goal A Φ (can_write OnRight cell2 τ) n →
    goal A Φ (if_strict (Value OnLeft (shape_of τ) (denote v1))) (pred n) →
    goal A Φ (if_strict (Value OnRight (shape_of τ) (denote v2))) (pred n) →
    goal A (learned τ v1 v2 :: Φ) Absurd (pred n) →
    goal A Φ (At P) n.
  Proof using sound.
    intros ? ? ? ? ? absurd. eapply goal_release; [done..|]. intros 𝒜 S1 S2 W m l1 l2 ? _ ?. by use absurd W m.
  Qed.

  (** A run's next observation, less the cell and the value. [τ] is the type of an assigned cell. *)
  Definition signal s τ P : option (observation * claim) :=
    let write τ v c := if is_evaluated v then Some (Write 0%N τ Unit, c) else None in
    match redex (focus_at s P) with
    | SAssign (SLoc l) v => write τ v (Value s (TRef τ) (Loc l))
    | SNew v τ => write τ v Trivial
    | _ => match reduce_at s P with Some (ω, _) => Some (ω, Trivial) | None => None end
    end.

  Definition parting τ1 τ2 A P : option (claim * claim) :=
    let is_seen ω := match observation_policy ω with Some p => all_see A p | None => false end in
    match signal OnLeft τ1 P, signal OnRight τ2 P with
    | Some (ω1, c1), Some (ω2, c2) =>
        if may_release A P && is_seen ω1 && is_seen ω2 && bool_decide (ω1 ≠ ω2) then Some (c1, c2) else None
    | _, _ => None
    end.

  (** An axiom's active lock set is the one around it. *)
  Lemma reduce_active κ t ω t' Σ S :
    reduce κ t = Some (ω, t') → fits κ Σ → ⟨denote t, Σ, S⟩ ⟶ ⟨denote t', S, ω, Σ⟩.
  Proof.
    intros found fitting.
    destruct t; try discriminate; unfold reduce, contract in found; repeat case_match; simplify_eq;
      rewrite ?denote_replace, ?denote_embed;
      repeat match goal with
      | known : is_evaluated (SPair _ _) = true |- _ => simpl in known; apply andb_prop in known as [? ?]
      | known : is_evaluated _ = true |- _ => apply evaluated_value in known
      | known : status _ _ = _ |- _ => apply (fits_status _ _ _ _ fitting) in known
      end; by constructor.
  Qed.

  Lemma signal_spec {𝒜 : Attacker} s τ P ω c Σ S W m :
    signal s τ P = Some (ω, c) → true_in W m c → fits (active_at s P) Σ → well_formed S m (store s W) →
    reducible (redex_at s P) Σ S ∧
    ∀ e' S' ω' Σ', ⟨redex_at s P, Σ, S⟩ ⟶ ⟨e', S', ω', Σ'⟩ → kind ω' = ω ∧ Σ' = Σ.
  Proof.
    intros found can fitting formed.
    assert ((∃ cell τ' v, redex_at s P = writing cell τ' v ∧ value v ∧ ω = Write 0%N τ' Unit ∧ c = can_write s cell τ') ∨
            ∃ r, reduce_at s P = Some (ω, r)) as [(cell & τ' & v & -> & ? & -> & ->)|[r reduced]].
    { unfold signal, redex_at in *. destruct (reduce_at s P) as [[]|], (redex (focus_at s P)); try done;
        repeat case_match; simplify_eq; try (right; by eexists); left;
        first [eexists None, _, _; by split_and!; [|apply evaluated_value|..]|
         eexists (Some _), _, _; by split_and!; [|apply evaluated_value|..]]. }
    - destruct (writing_steps s cell τ' v Σ S W m) as [? steps]; [done..|]. split; [done|].
      by intros * (? & _ & _ & -> & -> & _)%steps.
    - pose proof (reduce_active _ _ _ _ Σ S reduced fitting) as first. apply reduce_spec in reduced as [? _].
      split; [by eapply step_reducible|].
      intros * (_ & _ & -> & ->)%(no_write_unique _ _ _ _ _ _ _ _ _ _ _ first); by destruct ω.
  Qed.

  (** Two visible steps of different kinds, under locks that the attacker lacks. *)
  Theorem release_parting τ1 τ2 c1 c2 A Φ P n :
    parting τ1 τ2 A P = Some (c1, c2) → goal A Φ c1 n → goal A Φ c2 n → goal A Φ (At P) n.
  Proof using sound.
    unfold parting.
    destruct (signal OnLeft τ1 P) as [[ω1 ?]|] eqn:left, (signal OnRight τ2 P) as [[ω2 ?]|] eqn:right; try done.
    destruct (_ && _) eqn:parts; [intros [= -> ->] can1 can2|done].
    apply andb_prop in parts as [[[releasing seen1]%andb_prop seen2]%andb_prop ?%bool_decide_eq_true].
    eapply goal_par; [done|by eapply may_release_binary|].
    intros 𝒜 Σ1 Σ2 S1 S2 W m L1 L2 one ? chosen [? ?]%related_states_well_formed. use can1 W m. use can2 W m.
    destruct (may_release_spec A P _ _ one releasing (fits_surely A OnLeft _ _ _ one chosen) (fits_surely A OnRight _ _ _ one chosen)).
    destruct chosen as (fits1%fits_active & fits2%fits_active & _).
    destruct (signal_spec _ _ _ _ _ _ S1 _ _ left can1 fits1) as [? steps1]; [done|].
    destruct (signal_spec _ _ _ _ _ _ S2 _ _ right can2 fits2) as [? steps2]; [done|]. split_and!; [done..|].
    intros ? ? ω ? ? ? ω' ? [<- ->]%steps1 [<- ->]%steps2.
    apply parting_demand; [done..|destruct ω|destruct ω']; try done; by eapply all_see_spec.
  Qed.
End releases.
