(** The clauses of Figures 8 and 9 for a function of an argument without arrows, over some calls.
    The relations on terms are parameters. *)
From Whr Require Export Extraction.Rounds.

(** What Figure 8 chooses for a call. Figure 9 takes the left half. *)
Record call := { call_world : finite_world; argument1 : expr; argument2 : expr; call_locks1 : lockset; call_locks2 : lockset }.

Lemma scoped_complete bound e : (∀ x, mentions x e = true → x ∈ bound) → scoped bound e = true.
Proof.
  revert bound. induction e as [y| | | | | | | | | | | | | | | | | | | |]; intros bound free; simpl in *.
  { apply existsb_exists. exists y. rewrite <-elem_of_list_In. auto using String.eqb_refl. }
  all: rewrite ?andb_true_iff; split_and?; try done;
    match goal with IH : ∀ _, _ → scoped _ ?e = true |- scoped _ ?e = true => apply IH end;
    intros z found; specialize (free z); rewrite found, ?orb_true_iff in free; rewrite ?elem_of_cons;
    repeat match type of free with context [String.eqb z ?y] => destruct (String.eqb_spec z y) end; auto.
Qed.

Theorem closed_test_spec e : scoped [] e ↔ closed e.
Proof.
  rewrite Is_true_true. split; [apply scoped_closed|]. intros none. apply scoped_complete. intros x. by rewrite none.
Qed.

Section functions.
  Context `{Signature} {R : Variation} {𝒜 : Attacker}.
  Variables (next : binary_terms_test) (unary_next : unary_terms_test) (calls : list call).
  Variables (τ1 : type) (Σ : lockset) (pc : policy) (τ2 : type).

  Definition call_test x1 e1 x2 e2 w m' (c : call) : bool :=
    negb (future_test w (call_world c) && binary_test τ1 (argument1 c) (argument2 c) (call_world c) &&
          bool_decide (Σ ⊆ call_locks1 c ∧ Σ ⊆ call_locks2 c) &&
          (is_printed FunctionLocks || bool_decide (call_locks1 c ≈ call_locks2 c))) ||
    next τ2 (substitute x1 (argument1 c) e1) (substitute x2 (argument2 c) e2) (call_world c) (call_locks1 c) (call_locks2 c) m'.

  Definition unary_call_test x e θ m' (c : call) : bool :=
    let θ' := store1 (call_world c) in
    negb (bool_decide (θ ⊆ θ') && unary_test τ1 (argument1 c) θ') || unary_next τ2 pc (substitute x (argument1 c) e) θ' m'.

  Definition each_call m (test : nat → call → bool) : bool :=
    match m with 0 => true | Datatypes.S m' => forallb (test m') calls end.

  (** [⌈τ1 →[Σ, pc] τ2⌉S] *)
  Definition function_test v θ m : bool :=
    match v with
    | Lambda x e =>
        scoped [] v && each_call m (unary_call_test x e θ) &&
        (negb also_of_functions || each_call m (call_test x e x e (finite_identity θ)))
    | _ => false
    end.

  (** [⟦(τ1 →[Σ, pc] τ2)^p⟧V] *)
  Definition functions_test p v v' w m : bool :=
    function_test v (store1 w) m && function_test v' (store2 w) m &&
    (negb (bool_decide (visible p)) ||
     match v, v' with Lambda x1 e1, Lambda x2 e2 => each_call m (call_test x1 e1 x2 e2 w) | _, _ => false end).

  Hypothesis plain : arrowless τ1.

  (** One instance of [related_calls]. *)
  Theorem call_test_spec x1 e1 x2 e2 w W W' m' c :
    decides_binary next m' → represents w W → represents (call_world c) W' →
    call_test x1 e1 x2 e2 w m' c ↔
      (W ⊑ W' → ⟦τ1⟧V (argument1 c) (argument2 c) W' m' → Σ ⊆ call_locks1 c → Σ ⊆ call_locks2 c →
       repair FunctionLocks (call_locks1 c ≈ call_locks2 c) →
       ⟦τ2⟧E (substitute x1 (argument1 c) e1) (substitute x2 (argument2 c) e2) W' (call_locks1 c) (call_locks2 c) m').
  Proof using plain.
    intros decides ? is_W'. unfold call_test. rewrite implication_test, !andb_True, repair_spec. unfold repair.
    rewrite !bool_decide_spec, (future_test_spec _ _ W W'), (binary_test_spec _ _ is_W' _ _ _ m'), (decides _ _ _ _ W') by done.
    tauto.
  Qed.

  (** One instance of the [∀] in [figure_9_arrow]. *)
  Theorem unary_call_test_spec x e θ m' c :
    decides_unary unary_next m' →
    let θ' := store1 (call_world c) in
    unary_call_test x e θ m' c ↔ (θ ⊆ θ' → ⌈τ1⌉V (argument1 c) θ' m' → ⌈τ2⌉E pc (substitute x (argument1 c) e) θ' m').
  Proof using plain.
    intros decides. unfold unary_call_test. cbv zeta.
    rewrite implication_test, andb_True, bool_decide_spec, (unary_test_spec _ _ _ m'), (decides τ2) by done. tauto.
  Qed.

  Context (m : nat) (decides : decides_binary next (pred m)).
  Hypothesis worlds : ∀ c, c ∈ calls → is_world (call_world c).

  Lemma calls_complete x1 e1 x2 e2 w W :
    represents w W → related_calls τ1 Σ τ2 x1 e1 x2 e2 W m → each_call m (call_test x1 e1 x2 e2 w).
  Proof using plain decides worlds.
    intros ? related. destruct m as [|m']; [done|]. apply forallb_spec. intros c [W' ?]%worlds%is_world_spec.
    apply (call_test_spec _ _ _ _ _ W W'); [done..|]. intros. apply related; auto.
  Qed.

  Hypothesis unary_decides : decides_unary unary_next (pred m).

  Theorem function_test_complete v θ : ⌈TArrow τ1 Σ pc τ2⌉S v θ m → function_test v θ m.
  Proof using All.
    intros (x & e & -> & ? & body & itself)%figure_9_arrow. unfold function_test.
    rewrite !andb_True, closed_test_spec, implication_test, (Is_true_true also_of_functions).
    split_and!; [done| |eauto using calls_complete, finite_identity_represents].
    destruct m as [|m']; [done|]. apply forallb_spec. intros c _. apply unary_call_test_spec; auto.
  Qed.

  Theorem functions_test_complete p v v' w W :
    represents w W → ⟦TArrow τ1 Σ pc τ2 ^ p⟧V v v' W m → functions_test p v v' w m.
  Proof using All.
    intros is_W related. pose proof is_W as (is1 & is2 & _). destruct (binary_implies_unary _ _ _ _ _ related).
    unfold functions_test. rewrite !andb_True, implication_test, bool_decide_spec, <-is1, <-is2.
    split_and!; [by apply function_test_complete..|]. intros ?.
    apply visible_values, figure_8_arrow in related as (? & ? & ? & ? & -> & -> & ? & _); [|done].
    by eapply calls_complete.
  Qed.
End functions.
