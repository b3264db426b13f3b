(** How substitution, closing substitutions and free variables interact. *)
From Whr Require Export Spec.Substitution.

(** Decides each comparison of two names in sight. *)
Ltac compare_names :=
  repeat match goal with
  | |- context [String.eqb ?x ?y] => destruct (String.eqb_spec x y); simplify_eq
  | _ : context [String.eqb ?x ?y] |- _ => destruct (String.eqb_spec x y); simplify_eq
  end.

Lemma substitute_unmentioned x v e : mentions x e = false → substitute x v e = e.
Proof.
  induction e; simpl; rewrite ?orb_false_iff; intros; destruct_and?; compare_names;
    f_equal; auto.
Qed.

Lemma substitute_closed x v e : closed e → substitute x v e = e.
Proof. auto using substitute_unmentioned. Qed.

Lemma mentions_substitute x y v e :
  closed v → mentions y (substitute x v e) = if String.eqb y x then false else mentions y e.
Proof.
  intros v_closed. destruct (String.eqb_spec y x) as [->|]; induction e; simpl;
    compare_names; simpl; compare_names; rewrite ?IHe, ?IHe1, ?IHe2, ?IHe3; auto.
Qed.

Lemma substitute_value x v w : value w → value (substitute x v w).
Proof. induction 1; simpl; auto. Qed.

(** ** Closed terms, construct by construct *)

Lemma closed_unit : closed Unit.
Proof. done. Qed.

Lemma closed_nat n : closed (Nat n).
Proof. done. Qed.

Lemma closed_loc l : closed (Loc l).
Proof. done. Qed.

Lemma closed_boolean b : closed (boolean b).
Proof. by destruct b. Qed.

Lemma closed_inl e : closed (Inl e) ↔ closed e.
Proof. done. Qed.

Lemma closed_inr e : closed (Inr e) ↔ closed e.
Proof. done. Qed.

Lemma closed_pair e e' : closed (Pair e e') ↔ closed e ∧ closed e'.
Proof. unfold closed; simpl. setoid_rewrite orb_false_iff. naive_solver. Qed.

Lemma closed_lambda x e : closed (Lambda x e) ↔ ∀ y, mentions y e = true → y = x.
Proof.
  unfold closed; simpl. split; intros only y; specialize (only y); compare_names; try done.
  - congruence.
  - destruct (mentions y e); naive_solver.
Qed.

Lemma closed_substitute x v e : closed (Lambda x e) → closed v → closed (substitute x v e).
Proof. intros function ? y. rewrite mentions_substitute by done. apply function. Qed.

Global Hint Resolve closed_unit closed_nat closed_loc closed_boolean : core.

(** ** Closing substitutions *)

Lemma closed_substitution_empty : closed_substitution ∅.
Proof. intros x v. by rewrite lookup_empty. Qed.

Lemma closed_substitution_insert γ x v :
  closed_substitution γ → closed v → closed_substitution (<[x := v]> γ).
Proof. intros ? ? y w [[_ <-]|[_ ?]]%lookup_insert_Some; eauto. Qed.

Lemma closed_substitution_delete γ x : closed_substitution γ → closed_substitution (delete x γ).
Proof. intros ? y w [_ ?]%lookup_delete_Some; eauto. Qed.

(** [γ(e)] depends only on what [γ] says of the free variables of [e]. *)
Lemma close_agree γ γ' e : (∀ x, mentions x e = true → γ !! x = γ' !! x) → close γ e = close γ' e.
Proof.
  assert (∀ (γ γ' : substitution) x y,
    (String.eqb x y = false → γ !! x = γ' !! x) → delete y γ !! x = delete y γ' !! x) as under.
  { intros ? ? x y ?. compare_names; [by rewrite !lookup_delete|rewrite !lookup_delete_ne; auto]. }
  revert γ γ'. induction e; intros γ γ' agree; simpl in *; f_equal;
    try (apply agree, String.eqb_refl);
    match goal with IH : ∀ _ _, _ → close _ ?e = _ |- close _ ?e = _ => apply IH end;
    intros z free; try (apply under; intros other); apply agree;
    by rewrite ?other, free, ?orb_true_r.
Qed.

Lemma close_empty e : close ∅ e = e.
Proof. induction e; simpl; rewrite ?delete_empty, ?lookup_empty; simpl; congruence. Qed.

Lemma close_closed γ e : closed e → close γ e = e.
Proof. intros none. rewrite <-(close_empty e) at 2. apply close_agree. intros x. by rewrite none. Qed.

Lemma close_value γ v : value v → value (close γ v).
Proof. induction 1; simpl; auto. Qed.

Lemma mentions_close γ x e :
  closed_substitution γ →
  mentions x (close γ e) = if γ !! x then false else mentions x e.
Proof.
  revert γ. induction e as [y| | | | | | | | | | | | | | | | | | | |]; intros γ γ_closed; simpl.
  { destruct (γ !! y) eqn:found; simpl; [rewrite (γ_closed _ _ found)|];
      compare_names; rewrite ?found; by try destruct (γ !! x). }
  all: rewrite ?IHe, ?IHe1, ?IHe2, ?IHe3 by auto using closed_substitution_delete;
    compare_names; rewrite ?lookup_delete_ne by done; by destruct (γ !! _).
Qed.

Lemma closed_close γ e :
  closed_substitution γ → (∀ x, mentions x e = true → is_Some (γ !! x)) → closed (close γ e).
Proof.
  intros ? covers x. rewrite mentions_close by done. specialize (covers x).
  destruct (γ !! x), (mentions x e); try done. by destruct covers.
Qed.

(** The step that the λ and case rules of a fundamental theorem take. *)
Lemma substitute_close γ x v e :
  closed_substitution γ → substitute x v (close (delete x γ) e) = close (<[x := v]> γ) e.
Proof.
  revert γ. induction e as [y| | | | | | | | | | | | | | | | | | | |]; intros γ γ_closed; simpl.
  { destruct (decide (x = y)) as [->|].
    - rewrite lookup_delete, lookup_insert. simpl. by rewrite String.eqb_refl.
    - rewrite lookup_delete_ne, lookup_insert_ne by done.
      destruct (γ !! y) eqn:?; simpl; [eauto using substitute_closed|by compare_names]. }
  all: f_equal; auto; compare_names;
    first [ by rewrite delete_idemp, delete_insert_delete
          | rewrite delete_commute, delete_insert_ne by done; auto using closed_substitution_delete ].
Qed.

Lemma close_singleton x v e : close {[x := v]} e = substitute x v e.
Proof.
  rewrite <-insert_empty, <-substitute_close by apply closed_substitution_empty.
  by rewrite delete_empty, close_empty.
Qed.

(** The same, with the new variable first. *)
Lemma close_substitute γ x v e : closed v → close γ (substitute x v e) = close (<[x := v]> γ) e.
Proof.
  intros v_closed. revert γ. induction e as [y| | | | | | | | | | | | | | | | | | | |]; intros γ; simpl.
  { compare_names; [by rewrite lookup_insert, close_closed|by rewrite lookup_insert_ne]. }
  all: f_equal; auto; compare_names;
    first [by rewrite delete_insert_delete|rewrite delete_insert_ne by done; auto].
Qed.

(** ** Deciding that the free variables are among some *)

Fixpoint scoped (bound : list var) (e : expr) : bool :=
  match e with
  | Var x => existsb (String.eqb x) bound
  | Unit | Nat _ | Loc _ => true
  | Lambda x e => scoped (x :: bound) e
  | Fst e | Snd e | Inl e | Inr e | New e _ | Deref e
  | Open _ e | Opened _ e | Close _ e | Closed _ e => scoped bound e
  | Pair e e' | App e e' | Assign e e' | When _ e e' | Arithmetic _ e e' =>
      scoped bound e && scoped bound e'
  | Case e x e' y e'' => scoped bound e && scoped (x :: bound) e' && scoped (y :: bound) e''
  end.

Lemma scoped_mentions bound e x : scoped bound e = true → mentions x e = true → x ∈ bound.
Proof.
  revert bound. induction e as [y| | | | | | | | | | | | | | | | | | | |]; intros bound; simpl.
  { intros (z & ?%elem_of_list_In & ?)%existsb_exists ?. by compare_names. }
  all: rewrite ?andb_true_iff, ?orb_true_iff; intros; destruct_and?; destruct_or?;
    compare_names; auto; try done;
    match goal with
    | IH : ∀ _, scoped _ ?e = true → _, inner : scoped (_ :: _) ?e = true, _ : mentions _ ?e = true |- _ =>
        by apply IH, elem_of_cons in inner as [|]
    end.
Qed.

Lemma scoped_closed e : scoped [] e = true → closed e.
Proof.
  intros ? x. apply not_true_iff_false. intros ?. by eapply not_elem_of_nil, scoped_mentions.
Qed.
