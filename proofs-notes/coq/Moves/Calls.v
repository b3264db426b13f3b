(** Two related subterms, such as calls of unknown functions, in contexts that keep the lock sets alike. *)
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
End calls.
