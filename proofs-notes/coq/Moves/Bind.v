(** Proving a subterm by itself, so that a recursion whose context grows comes back to one goal. *)
From Whr Require Export Moves.Calls Moves.Purity.

Section bind.
  Context `{Signature} {R : Reading} {sound : Sound R} {D : Declared}.
  Implicit Types (A : attackers) (Φ : list claim) (P : position) (τ : type).

  Definition cut_at s depth P : focused := focus_to depth (known_at s P) (term_at s P).
  Definition known_at_cut s depth P : known := foldl known_in (known_at s P) (frames (cut_at s depth P)).
  Definition after_cut s depth (r : term) P : position := with_term s (put_back (cut_at s depth P) r) P.

  (** The two contexts open and close the same locks, and leave [Σ] open. *)
  Definition cut_alike d1 d2 (Σ : lockset) P : bool :=
    let scoped s d : lockset := list_to_set (scoped_locks (frames (cut_at s d P))) in
    is_binary P && is_unchosen P &&
    bool_decide (scoped OnLeft d1 = scoped OnRight d2 ∧
                 known_open (known_at_cut OnLeft d1 P) = Σ ∧ known_open (known_at_cut OnRight d2 P) = Σ).

  Definition after_cuts d1 d2 r1 r2 P : position :=
    with_term OnRight (put_back (cut_at OnRight d2 P) r2) (after_cut OnLeft d1 r1 P).

  Lemma known_open_within K κ : known_open (foldl known_in κ K) = locks_within K (known_open κ).
  Proof. revert κ. induction K as [|F K IH]; intros κ; [done|]. simpl. rewrite IH. by destruct F. Qed.

  Lemma At_after_cut s depth r P :
    At (after_cut s depth r P) = whole s (fill (frames (cut_at s depth P)) (denote r)) P.
  Proof. unfold after_cut. rewrite At_with_term. f_equal. apply put_back_fill. Qed.

  Theorem bind_both d1 d2 τ Σ A Φ P n :
    cut_alike d1 d2 Σ P = true →
    goal A Φ (At (Both τ Σ None (redex (cut_at OnLeft d1 P)) (redex (cut_at OnRight d2 P)))) n →
    any_related τ Φ (λ r1 r2 Φ, goal A Φ (At (after_cuts d1 d2 r1 r2 P)) n) →
    goal A Φ (At P) n.
  Proof using sound.
    intros [[? ?]%andb_prop (scopes & open1 & open2)%bool_decide_eq_true]%andb_prop parts each.
    apply goal_intro. intros 𝒜 W m ? ?. use parts W m.
    eapply (related_turns _ _ _ _ τ Σ);
      [done|done|apply (located_cut _ _ d1)|apply (located_cut _ _ d2)| |exact parts|].
    - fold (cut_at OnLeft d1 P) (cut_at OnRight d2 P). unfold known_at_cut in *.
      rewrite known_open_within in open1, open2.
      intros Σ1 Σ2 ([? _] & [? _] & alike).
      split_and!; [rewrite <-open1; by apply locks_within_mono|rewrite <-open2; by apply locks_within_mono|].
      intros σ ?.
      apply (f_equal (σ ∈.)) in scopes.
      assert (σ ∈ scoped_locks (frames (cut_at OnLeft d1 P)) ↔ σ ∈ scoped_locks (frames (cut_at OnRight d2 P))) as same
        by by rewrite <-!(elem_of_list_to_set (C := lockset)), scopes.
      destruct (decide (σ ∈ scoped_locks (frames (cut_at OnLeft d1 P)))).
      + rewrite (scoped_within _ σ Σ1 (known_open (known_at OnLeft P))), open1 by done.
        by rewrite (scoped_within _ σ Σ2 (known_open (known_at OnRight P))), open2 by tauto.
      + rewrite !unscoped_within by tauto. auto.
    - intros W' m' r1 r2 ? ? results.
      eapply (any_related_elim _ _ _ _ _ n) in results as (t1 & t2 & Φ' & -> & -> & ? & next);
        [|exact each|stands].
      use next W' m'. unfold after_cuts, after_cut, cut_at in next.
      by rewrite At_with_terms, !put_back_fill in next.
  Qed.

  Lemma data_inhabited {𝒜 : Attacker} (B : shape) θ m : is_data B = true → ∃ v, ⌈B⌉S v θ m.
  Proof.
    induction B using shape_induction with (P0 := λ τ, is_data (shape_of τ) = true → ∃ v, ⌈τ⌉V v θ m); try done.
    - exists Unit. by apply figure_9_unit.
    - exists (Nat 0). apply figure_9_nat. eauto.
    - destruct τ1, τ2. intros [[v ?]%IHB _]%andb_prop. exists (Inl v). apply figure_9_sum. eauto.
    - destruct τ1, τ2. intros [[v1 ?]%IHB [v2 ?]%IHB0]%andb_prop. exists (Pair v1 v2).
      apply figure_9_product. eauto.
  Qed.

  Lemma unseen_turns {𝒜 : Attacker} (keeps : expr → Prop) s K τ τ' e v other Σ Σ' W m :
    ⟦τ⟧E (pick s e v) (pick s v e) W Σ Σ m → value v →
    keeps e → (∀ e Σ S e' S' ω Σ', keeps e → ⟨e, Σ, S⟩ ⟶ ⟨e', S', ω, Σ'⟩ → keeps e') →
    (∀ Σ0, Σ' ⊆ Σ0 → evaluates K Σ0 ∧ Σ ⊆ locks_within K Σ0) →
    (∀ W' m' r, W ⊑ W' → m' ≤ m → keeps r → ⌈τ⌉V r (store s W') m' →
       ⟦τ'⟧E (pick s (fill K r) other) (pick s other (fill K r)) W' Σ' Σ' m') →
    ⟦τ'⟧E (pick s (fill K e) other) (pick s other (fill K e)) W Σ' Σ' m.
  Proof.
    intros related ? kept step_keeps within. revert e W related kept. induction (lt_wf m) as [m _ IH].
    intros e W [[_ steps]|[? ?]%binary_implies_unary]%figure_5 kept finish; [|apply finish; by destruct s].
    apply binary_intro; [done|]. intros Σ1 Σ2 W' m' S1 S2 ? ? _ ? ? ?. set (Σ0 := pick s Σ1 Σ2).
    destruct (within Σ0); [by destruct s|]. right.
    destruct (steps (locks_within K Σ0) (locks_within K Σ0) W' m' S1 S2)
      as [(? & ? & _)|[(? & progress & each)|(? & progress & each)]];
      try done; destruct s; try done; cbn [pick] in IH, finish |- *; [left|right];
      (split_and!; [by apply fill_not_value|intros ?%progress; by apply reducible_fill|]);
      (intros ? ? ? ? (e' & -> & step)%step_fill_inv; [|done..]);
      destruct (each _ _ _ _ step) as (? & W'' & ? & ? & ?);
      (split; [done|]); exists W''; (split_and!; [done..|]); (apply IH; [done|done|by eauto|]); intros; apply finish; later.
  Qed.

  Definition remembering (e r : expr) Φ : list claim := if is_pure e then Yields e r :: Φ else Φ.

  (** A term that is related to a value runs unseen, whatever the other run does. *)
  Theorem bind_alone s depth (B : shape) Σ A Φ P n :
    is_binary P && is_unchosen P && is_data B && bool_decide (known_open (known_at_cut s depth P) = Σ) = true →
    any_value (pick s OnRight OnLeft) B Φ (λ v Φ,
      let t := redex (cut_at s depth P) in goal A Φ (At (Both (B ^ ⊤) Σ None (pick s t v) (pick s v t))) n) →
    any_value s B Φ (λ r Φ,
      goal A (remembering (denote (redex (cut_at s depth P))) (denote r) Φ) (At (after_cut s depth r P)) n) →
    goal A Φ (At P) n.
  Proof using sound.
    intros [[[? ?]%andb_prop data]%andb_prop opened%bool_decide_eq_true]%andb_prop beside each.
    apply goal_intro. intros 𝒜 W m ? ?.
    destruct (data_inhabited B (store (pick s OnRight OnLeft) W) m data) as [v formed].
    pose proof (unary_is_value _ _ _ _ formed).
    eapply (any_value_elim _ _ _ _ _ n) in formed as (t & Φ' & -> & ? & part); [|exact beside|stands].
    use part W m.
    destruct (located_cut s P depth) as [term evaluated]. fold (cut_at s depth P) in term, evaluated.
    set (keeps := reached_if_pure (denote (redex (cut_at s depth P)))).
    assert (∀ W' m' r, W ⊑ W' → m' ≤ m → keeps r → ⌈B⌉S r (store s W') m' →
      true_in W' m' (whole s (fill (frames (cut_at s depth P)) r) P)) as finish.
    { intros W' m' r ? ? reached result.
      eapply (any_value_elim _ _ _ _ _ n) in result as (u & Φ'' & -> & ? & next); [|exact each|stands].
      rewrite <-At_after_cut. eapply goal_elim; [exact next|done|]. unfold remembering.
      destruct (is_pure _) eqn:pure; [|done]. apply standing_cons; [by apply reached|done]. }
    rewrite (unchosen_whole s), term by done. unfold known_at_cut in opened.
    rewrite known_open_within in opened.
    subst keeps. revert part finish evaluated opened. generalize (cut_at s depth P). intros f part finish evaluated <-.
    destruct P as [τ' Σ' [] t1 t2|]; try done.
    set (keeps := reached_if_pure (denote (redex f))).
    destruct s; [eapply (unseen_turns keeps OnLeft _ (B ^ ⊤))|eapply (unseen_turns keeps OnRight _ (B ^ ⊤))];
      first [exact part|exact finish|apply reached_at_once|apply reached_by_a_step|done|
       intros; split; [by apply evaluated, fits_any|by apply locks_within_mono]].
  Qed.

  Theorem bind_unary depth τ pc A Φ P n :
    match P with One _ own None _ => bool_decide (own = pc) | _ => false end = true →
    goal A Φ (At (One τ pc None (redex (cut_at OnLeft depth P)))) n →
    any_value OnLeft (shape_of τ) Φ (λ r Φ, goal A Φ (At (after_cut OnLeft depth r P)) n) →
    goal A Φ (At P) n.
  Proof using sound.
    intros own part each. apply goal_intro. intros 𝒜 W m ? ?. use part W m.
    destruct P as [|τ' pc' [] t]; try done. apply bool_decide_eq_true in own as ->.
    eapply (confined_turns A OnLeft _ _ _ τ pc);
      [done|by apply bool_decide_eq_true|done|apply (located_cut _ _ depth)|exact part|].
    intros W' m' r ? ? result.
    eapply (any_value_elim _ _ _ _ _ n) in result as (u & Φ' & -> & ? & next); [|exact each|stands].
    use next W' m'. by rewrite At_after_cut in next.
  Qed.
End bind.
