(** A round in which both runs move: what every move of [Together.v] comes down to. *)
From Whr Require Export Moves.Turns.

Definition redexes (P : position) : expr * expr := (redex_at OnLeft P, redex_at OnRight P).

Definition type_at (P : position) : type := match P with Both τ _ _ _ _ | One τ _ _ _ => τ end.
Definition locks_at (P : position) : lockset := match P with Both _ Σ _ _ _ => Σ | One _ _ _ _ => ∅ end.

Lemma redexes_are P (b : bool) r1 r2 : (redexes P, b) = (r1, r2, true) → redexes P = (r1, r2) ∧ b = true.
Proof. apply pair_equal_spec. Qed.

Lemma At_with_terms t1 t2 P :
  is_binary P = true →
  At (with_term OnRight t2 (with_term OnLeft t1 P)) = Terms (type_at P) (locks_at P) (denote t1) (denote t2).
Proof. by destruct P. Qed.

Lemma At_after_both r1 r2 P :
  is_binary P = true →
  At (after_both r1 r2 P) =
  Terms (type_at P) (locks_at P) (fill (context_at OnLeft P) (denote r1)) (fill (context_at OnRight P) (denote r2)).
Proof. intros ?. unfold after_both, after. rewrite At_with_terms by done. f_equal; apply put_back_fill. Qed.

Section known_locks.
  Context `{Signature}.
  Implicit Types (A : attackers) (P : position).

  (** The locks that are open on one side for certain: those known there, and those known on the
      other side that the attacker sees. *)
  Definition shared A s P : known :=
    let (own, other) := (known_at s P, known_at (pick s OnRight OnLeft) P) in
    let seen Σ : lockset := list_to_set (filter (λ σ, all_see A (lock_policy σ) = true) (lock_list Σ)) in
    Known (known_open own ∪ seen (known_open other)) (known_shut own ∪ seen (known_shut other ∖ known_open other)).

  Definition surely_active A s P : known := foldl known_in (shared A s P) (frames (focus_at s P)).

  Context {𝒜 : Attacker}.

  (** The attacker may choose these two lock sets. *)
  Definition may_choose P (Σ1 Σ2 : lockset) : Prop :=
    fits (known_at OnLeft P) Σ1 ∧ fits (known_at OnRight P) Σ2 ∧ Σ1 ≈ Σ2.

  Lemma fits_surely A s P Σ1 Σ2 :
    among A → may_choose P Σ1 Σ2 → fits (surely_active A s P) (locks_within (context_at s P) (pick s Σ1 Σ2)).
  Proof.
    intros ? ([open1 shut1] & [open2 shut2] & alike). apply fits_within.
    assert (∀ σ, all_see A (lock_policy σ) = true → σ ∈ Σ1 ↔ σ ∈ Σ2)
      as same by (intros; by eapply alike, all_see_spec).
    unfold shared. destruct s; cbn [pick]; (split; cbn [known_open known_shut]; intros σ;
      rewrite !elem_of_union, !elem_of_list_to_set, !elem_of_list_filter, !elem_of_lock_list, ?elem_of_difference);
      specialize (same σ); specialize (open1 σ); specialize (open2 σ); specialize (shut1 σ);
        specialize (shut2 σ); tauto.
  Qed.
End known_locks.

Section rounds.
  Context `{Signature} {R : Reading} {sound : Sound R} {D : Declared}.
  Implicit Types (A : attackers) (Φ : list claim) (P : position) (τ : type) (S : state).

  Lemma round_intro {𝒜 : Attacker} P W m :
    is_binary P = true →
    (∀ Σ1 Σ2 S1 S2 W' m', W ⊑ W' → m' < m → may_choose P Σ1 Σ2 → related_states S1 S2 m' W' →
       some_clause (type_at P) (locks_at P) (locks_at P) Σ1 Σ2 W' m' S1 S2
         (fill (context_at OnLeft P) (redex_at OnLeft P)) (fill (context_at OnRight P) (redex_at OnRight P))) →
    true_in W m (At P).
  Proof.
    rewrite <-(proj1 (located_redex OnLeft P)), <-(proj1 (located_redex OnRight P)).
    destruct P; [|done]. intros _ answer. apply both_intro. intros Σ1 Σ2 **. by apply answer.
  Qed.

  Lemma goal_round A Φ P n :
    is_binary P = true →
    (∀ (𝒜 : Attacker) Σ1 Σ2 S1 S2 W m, among A → standing n Φ W (1 + m) → may_choose P Σ1 Σ2 → related_states S1 S2 m W →
       some_clause (type_at P) (locks_at P) (locks_at P) Σ1 Σ2 W m S1 S2
         (fill (context_at OnLeft P) (redex_at OnLeft P)) (fill (context_at OnRight P) (redex_at OnRight P))) →
    goal A Φ (At P) n.
  Proof.
    intros ? answer. apply goal_intro. intros. apply round_intro; [done|]. intros.
    apply answer; [done|stands|done..].
  Qed.

  Lemma chosen_evaluates {𝒜 : Attacker} P Σ1 Σ2 :
    may_choose P Σ1 Σ2 → evaluates (context_at OnLeft P) Σ1 ∧ evaluates (context_at OnRight P) Σ2.
  Proof. intros (? & ? & _). split; by apply located_redex. Qed.

  (** What [C_Par] asks once the two redexes have stepped. *)
  Definition demand_at {𝒜 : Attacker} P W m e1' S1' ω Σ1' e2' S2' ω' Σ2' : Prop :=
    demand (type_at P) (locks_at P) (locks_at P) W m
      (fill (context_at OnLeft P) e1') S1' ω Σ1' (fill (context_at OnRight P) e2') S2' ω' Σ2'.

  Lemma goal_par r1 r2 A Φ P n :
    redexes P = (r1, r2) → is_binary P = true →
    (∀ (𝒜 : Attacker) Σ1 Σ2 S1 S2 W m (L1 := locks_within (context_at OnLeft P) Σ1) (L2 := locks_within (context_at OnRight P) Σ2),
       among A → standing n Φ W (1 + m) → may_choose P Σ1 Σ2 → related_states S1 S2 m W →
       reducible r1 L1 S1 ∧ reducible r2 L2 S2 ∧
       ∀ e1' S1' ω Σ1' e2' S2' ω' Σ2', ⟨r1, L1, S1⟩ ⟶ ⟨e1', S1', ω, Σ1'⟩ → ⟨r2, L2, S2⟩ ⟶ ⟨e2', S2', ω', Σ2'⟩ →
         demand_at P W m e1' S1' ω Σ1' e2' S2' ω' Σ2') →
    goal A Φ (At P) n.
  Proof.
    intros [<- <-]%pair_equal_spec ? answer. apply goal_round; [done|]. intros 𝒜 Σ1 Σ2 S1 S2 W m ? ? chosen ?.
    destruct (answer 𝒜 Σ1 Σ2 S1 S2 W m) as (can1 & can2 & steps), (chosen_evaluates _ _ _ chosen); try done.
    apply C_Par_intro; [by apply reducible_fill..|].
    destruct can1 as (? & ? & ? & ? & ?%step_not_value), can2 as (? & ? & ? & ? & ?%step_not_value).
    intros * (? & -> & ?)%step_fill_inv (? & -> & ?)%step_fill_inv; [|done..]. by apply steps.
  Qed.

  (** Both make the same observation, and write nothing. *)
  Lemma goal_par_step r1 r2 A Φ P n :
    redexes P = (r1, r2) → is_binary P = true →
    (∀ (𝒜 : Attacker) Σ1 Σ2 S1 S2 W m,
       among A → standing n Φ W (1 + m) → fits (active_at OnLeft P) Σ1 → fits (active_at OnRight P) Σ2 →
       related_states S1 S2 m W →
       ∃ t1 t2 ω Σ1' Σ2', ⟨r1, Σ1, S1⟩ ⟶ ⟨denote t1, S1, ω, Σ1'⟩ ∧ ⟨r2, Σ2, S2⟩ ⟶ ⟨denote t2, S2, ω, Σ2'⟩ ∧
         no_write ω ∧ true_in W m (At (after_both t1 t2 P))) →
    goal A Φ (At P) n.
  Proof.
    intros [<- <-]%pair_equal_spec ? answer. apply goal_round; [done|].
    intros 𝒜 Σ1 Σ2 S1 S2 W m one stand chosen states.
    destruct (chosen_evaluates _ _ _ chosen), chosen as (fits1%fits_active & fits2%fits_active & _).
    destruct (answer 𝒜 _ _ _ _ _ _ one stand fits1 fits2 states) as (t1 & t2 & ω & ? & ? & ? & ? & ? & next).
    rewrite At_after_both in next by done. eapply C_Par_step; [by apply step_fill..|done|done|exact next].
  Qed.

  (** Both write a value of type [τ]. *)
  Lemma goal_par_write cell1 cell2 τ v1 v2 A Φ P n :
    redexes P = (writing cell1 τ v1, writing cell2 τ v2) → is_binary P = true → value v1 → value v2 →
    (∀ (𝒜 : Attacker) W m, among A → standing n Φ W m →
       true_in W m (can_write OnLeft cell1 τ) ∧ true_in W m (can_write OnRight cell2 τ)) →
    (∀ (𝒜 : Attacker) Σ1 Σ2 S1 S2 W m l1 l2,
       among A → standing n Φ W (1 + m) → fits (surely_active A OnLeft P) Σ1 →
       fits (surely_active A OnRight P) Σ2 →
       related_states S1 S2 m W → write_target cell1 S1 l1 → write_target cell2 S2 l2 →
       demand_at P W m (denote (write_result cell1 l1)) (<[l1 := (v1, τ)]> S1) (Write l1 τ v1) Σ1
                       (denote (write_result cell2 l2)) (<[l2 := (v2, τ)]> S2) (Write l2 τ v2) Σ2) →
    goal A Φ (At P) n.
  Proof.
    intros ? ? ? ? cells answer. eapply goal_par; [done..|]. intros 𝒜 Σ1 Σ2 S1 S2 W m L1 L2 ? ? ? states.
    destruct (cells 𝒜 W m), (related_states_well_formed _ _ _ _ states); try stands.
    destruct (writing_steps OnLeft cell1 τ v1 L1 S1 W m) as [? steps1]; [done..|].
    destruct (writing_steps OnRight cell2 τ v2 L2 S2 W m) as [? steps2]; [done..|]. split_and!; [done..|].
    intros * (l1 & -> & -> & -> & -> & ?)%steps1 (l2 & -> & -> & -> & -> & ?)%steps2.
    apply answer; [done|done|by apply (fits_surely A OnLeft P Σ1 Σ2)|by apply (fits_surely A OnRight P Σ1 Σ2)|
     done..].
  Qed.
End rounds.
