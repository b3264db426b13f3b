(** Calls of two unknown functions. Their own relatedness plays the bodies for the defender. *)
From Whr Require Export Moves.Releases.

Definition scoped_locks (K : list frame) : list lock :=
  F ← K; match F with FOpened σ | FClosed σ => [σ] | _ => [] end.

Lemma unscoped_within K σ Σ : σ ∉ scoped_locks K → σ ∈ locks_within K Σ ↔ σ ∈ Σ.
Proof.
  revert Σ. induction K as [|F K IH]; intros Σ; [done|]. unfold scoped_locks.
  rewrite bind_cons, not_elem_of_app.
  intros [here ?]. simpl. rewrite IH by done. clear -here. destruct F; try done; simpl; set_solver.
Qed.

Lemma scoped_within K σ Σ Σ' : σ ∈ scoped_locks K → σ ∈ locks_within K Σ ↔ σ ∈ locks_within K Σ'.
Proof.
  revert Σ Σ'. induction K as [|F K IH]; intros Σ Σ'; [by intros ?%elem_of_nil|]. simpl.
  destruct (decide (σ ∈ scoped_locks K)); [auto|]. rewrite !(unscoped_within K) by done.
  intros [here|]%elem_of_app; [|done]. clear -here.
  destruct F; try (by apply elem_of_nil in here); simpl; set_solver.
Qed.

Section calls.
  Context `{Signature} {R : Reading} {sound : Sound R} {D : Declared}.
  Implicit Types (A : attackers) (Φ : list claim) (P : position) (τ : type).

  (** Both bodies have the locks [Σ] open, and run under low-equivalent lock sets. *)
  Definition run_alike A (Σ : lockset) P : bool :=
    let (κ1, κ2) := (surely_active A OnLeft P, surely_active A OnRight P) in
    let agrees σ :=
      none_sees A (lock_policy σ) ||
      match status κ1 σ, status κ2 σ with Some open1, Some open2 => eqb open1 open2 | _, _ => false end in
    is_binary P && bool_decide (Σ ⊆ known_open κ1) && bool_decide (Σ ⊆ known_open κ2) &&
    forallb agrees (scoped_locks (frames (focus_at OnLeft P) ++ frames (focus_at OnRight P))).

  Lemma run_alike_binary A Σ P : run_alike A Σ P = true → is_binary P = true.
  Proof. by intros [[[? _]%andb_prop _]%andb_prop _]%andb_prop. Qed.

  Lemma run_alike_spec {𝒜 : Attacker} A Σ P Σ1 Σ2
      (L1 := locks_within (context_at OnLeft P) Σ1) (L2 := locks_within (context_at OnRight P) Σ2) :
    among A → run_alike A Σ P = true → may_choose P Σ1 Σ2 → Σ ⊆ L1 ∧ Σ ⊆ L2 ∧ L1 ≈ L2.
  Proof.
    intros one [[[_ ?%bool_decide_eq_true]%andb_prop ?%bool_decide_eq_true]%andb_prop agree]%andb_prop chosen.
    pose proof (fits_surely A OnLeft _ _ _ one chosen) as fits1.
    pose proof (fits_surely A OnRight _ _ _ one chosen) as fits2.
    split_and!; [by etrans; [|apply fits1]|by etrans; [|apply fits2]|]. intros σ seen.
    destruct (decide (σ ∈ scoped_locks (context_at OnLeft P ++ context_at OnRight P)))
      as [scoped%elem_of_list_In|unscoped].
    - apply (proj1 (forallb_forall _ _) agree), orb_prop in scoped as [hidden|same];
        [by apply (none_sees_spec _ _ one) in hidden|].
      destruct (status (surely_active A OnLeft P) σ) as [left|] eqn:status1; [|done].
      destruct (status (surely_active A OnRight P) σ) as [right|] eqn:status2; [|done].
      apply (fits_status _ _ _ _ fits1) in status1. apply (fits_status _ _ _ _ fits2) in status2.
      by destruct left, right.
    - unfold scoped_locks in unscoped. rewrite bind_app, not_elem_of_app in unscoped.
      unfold L1, L2. rewrite !unscoped_within by apply unscoped. by apply chosen.
  Qed.

  (** Before the attacker moves, two related terms run to their end within contexts that are alike. *)
  Lemma related_turns {𝒜 : Attacker} K1 K2 r1 r2 τ Σ P W m :
    is_binary P = true → is_unchosen P = true → located OnLeft P K1 r1 → located OnRight P K2 r2 →
    (∀ Σ1 Σ2, may_choose P Σ1 Σ2 →
       Σ ⊆ locks_within K1 Σ1 ∧ Σ ⊆ locks_within K2 Σ2 ∧ locks_within K1 Σ1 ≈ locks_within K2 Σ2) →
    ⟦τ⟧E r1 r2 W Σ Σ m →
    (∀ W' m' v1 v2, W ⊑ W' → m' ≤ m → ⟦τ⟧V v1 v2 W' m' →
       true_in W' m' (Terms (type_at P) (locks_at P) (fill K1 v1) (fill K2 v2))) →
    true_in W m (At P).
  Proof.
    destruct P as [τ' Σ' [] t1 t2|]; try done. unfold located, may_choose, At. simpl.
    intros _ _ [-> evaluated1] [-> evaluated2] alike related finish. eapply binary_bind; [|done| |exact finish].
    - destruct (alike Σ' Σ') as (? & ? & ?); [auto using fits_any|]. by eapply binary_expression_locks.
    - intros Σ1 Σ2 **. split_and!; [| |apply alike]; auto using fits_any.
  Qed.

  Lemma together_call τ1 Σ pc τ2 f1 f2 v1 v2 A Φ P n :
    (redexes P, run_alike A Σ P && is_unchosen P) = (App (denote f1) (denote v1), App (denote f2) (denote v2), true) →
    goal A Φ (Link [] (TArrow τ1 Σ pc τ2) (denote f1) (denote f2)) n →
    goal A Φ (Values τ1 (denote v1) (denote v2)) n →
    any_related τ2 Φ (λ r1 r2 Φ, goal A Φ (At (after_both r1 r2 P)) n) →
    goal A Φ (At P) n.
  Proof using sound.
    intros [[is_call1 is_call2]%pair_equal_spec [alike ?]%andb_prop]%redexes_are functions arguments each.
    pose proof (run_alike_binary _ _ _ alike). apply goal_intro. intros 𝒜 W m ? ?. use functions W m.
    use arguments W m.
    eapply (related_turns _ _ _ _ τ2 Σ);
      [done|done|apply located_redex..|intros; by apply (run_alike_spec A)| |].
    - rewrite is_call1, is_call2. apply (binary_call τ1 Σ pc τ2 ⊥); [by apply public_values, functions|auto..].
    - intros W' m' r1 r2 ? ? results.
      eapply (any_related_elim _ _ _ _ _ n) in results as (t1 & t2 & Φ' & -> & -> & ? & next);
        [|exact each|stands].
      use next W' m'. by rewrite At_after_both in next.
  Qed.

  (** Inside a [when] they only start, as the attacker may interrupt them. *)
  Lemma together_enter τ1 Σ pc τ2 f1 f2 v1 v2 A Φ P n :
    (redexes P, is_binary P) = (App (denote f1) (denote v1), App (denote f2) (denote v2), true) →
    goal A Φ (Link [] (TArrow τ1 Σ pc τ2) (denote f1) (denote f2)) n →
    goal A Φ (Values τ1 (denote v1) (denote v2)) n →
    (∀ e1 e2, goal A (Terms τ2 Σ e1 e2 :: Φ) (At (after_both (SRunning e1) (SRunning e2) P)) (pred n)) →
    goal A Φ (At P) n.
  Proof using sound.
    intros [? ?]%redexes_are functions arguments next. eapply goal_par_step; [done..|].
    intros 𝒜 Σ1 Σ2 S1 S2 W m ? ? _ _ _. use functions W (1 + m). use arguments W m.
    specialize (functions (List.Forall_nil _)).
    apply figure_8_arrow in functions as (x1 & b1 & x2 & b2 & -> & -> & calls & _).
    destruct (binary_are_values _ _ _ _ _ arguments).
    set (e1 := substitute x1 (denote v1) b1). set (e2 := substitute x2 (denote v2) b2).
    assert (true_in W m (Terms τ2 Σ e1 e2)) by (apply calls; [done|lia|done..|by intros _]).
    specialize (next e1 e2). use next W m. exists (SRunning e1), (SRunning e2), Silent, Σ1, Σ2.
    split_and!; [by apply EAppBeta..|done|done].
  Qed.

  (** Two bodies under way go one round further, or have ended. *)
  Lemma together_resume τ Σ e1 e2 A Φ P n :
    (redexes P, run_alike A Σ P && (is_in_a_when OnLeft P || is_in_a_when OnRight P)) = (e1, e2, true) →
    goal A Φ (Terms τ Σ e1 e2) n →
    (∀ e1 e2, goal A (Terms τ Σ e1 e2 :: Φ) (At (after_both (SRunning e1) (SRunning e2) P)) (pred n)) →
    any_related τ Φ (λ r1 r2 Φ, goal A Φ (At (after_both r1 r2 P)) n) →
    goal A Φ (At P) n.
  Proof using sound.
    intros [[<- <-]%pair_equal_spec [alike in_a_when]%andb_prop]%redexes_are bodies next each.
    pose proof (run_alike_binary _ _ _ alike). apply goal_intro. intros 𝒜 W m ? ?. use bodies W m.
    pose proof (proj1 (located_redex OnLeft P)) as term1. pose proof (proj1 (located_redex OnRight P)) as term2.
    apply figure_5 in bodies as [[_ steps]|results].
    - apply round_intro; [done|]. intros Σ1 Σ2 S1 S2 W' m' ? ? chosen ?.
      destruct (run_alike_spec A Σ P Σ1 Σ2) as (? & ? & ?), (chosen_evaluates _ _ _ chosen); try done.
      eapply some_clause_fill; [by apply steps|done..|]. intros e1 e2 W'' ? ?.
      assert (true_in W'' m' (Terms τ Σ e1 e2)) by done.
      specialize (next e1 e2). use next W'' m'. by rewrite At_after_both in next.
    - eapply (any_related_elim _ _ _ _ _ n) in results as (t1 & t2 & Φ' & is1 & is2 & ? & last);
        [|exact each|stands].
      use last W m. rewrite At_after_both, <-is1, <-is2, <-term1, <-term2 in last by done.
      apply orb_prop in in_a_when as [?%in_a_when_not_value|?%in_a_when_not_value];
        (eapply (unchosen_suffices OnLeft); [by destruct P|done]).
  Qed.
End calls.
