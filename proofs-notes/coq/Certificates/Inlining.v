(** A program that is secure with its [semantic] names as inputs is secure with their values in their place. *)
From Whr Require Export Certificates.Typed.

(** Whether no binder of [e] around a use of [x] would capture a variable of [v]. *)
Fixpoint is_free_for (x : var) (v e : expr) : bool :=
  let go := is_free_for x v in
  let under y e := if String.eqb x y then true else if mentions y v then negb (mentions x e) else go e in
  match e with
  | Var _ | Unit | Nat _ | Loc _ => true
  | Lambda y e => under y e
  | Fst e | Snd e | Inl e | Inr e | New e _ | Deref e | Open _ e | Opened _ e | Close _ e | Closed _ e => go e
  | Pair e e' | App e e' | Assign e e' | When _ e e' | Arithmetic _ e e' => go e && go e'
  | Case e y e' z e'' => go e && under y e' && under z e''
  end.

Lemma close_inlined x v e : ∀ γ, is_free_for x v e = true → close γ (substitute x v e) = close (<[x := close γ v]> γ) e.
Proof.
  assert (∀ y e (γ : substitution),
    (∀ γ, is_free_for x v e = true → close γ (substitute x v e) = close (<[x := close γ v]> γ) e) →
    (if String.eqb x y then true else if mentions y v then negb (mentions x e) else is_free_for x v e) = true →
    close (delete y γ) (if String.eqb x y then e else substitute x v e) = close (delete y (<[x := close γ v]> γ)) e)
    as under.
  { clear e. intros y e γ IH free. compare_names; [by rewrite delete_insert_delete|].
    rewrite delete_insert_ne by done. destruct (mentions y v) eqn:captured.
    - apply negb_true_iff in free. rewrite substitute_unmentioned by done.
      apply close_agree. intros z ?. by rewrite lookup_insert_ne by congruence.
    - rewrite IH by done. do 2 f_equal. apply close_agree. intros z ?. by rewrite lookup_delete_ne by congruence. }
  induction e; intros γ; simpl; rewrite ?andb_true_iff; intros; destruct_and?; try (f_equal; by auto).
  compare_names; [by rewrite lookup_insert|by rewrite lookup_insert_ne].
Qed.

Lemma mentions_inlined x v y e :
  mentions y (substitute x v e) = true → mentions y v = true ∨ y ≠ x ∧ mentions y e = true.
Proof.
  induction e; simpl; compare_names; simpl; compare_names; rewrite ?orb_true_iff; try tauto; try done.
  all: intuition congruence.
Qed.

Definition with_names (named : list (var * expr * type)) (Γ : context) : context :=
  foldr (λ '(x, _, τ), <[x := τ]>) Γ named.

Definition named_values (named : list (var * expr * type)) : list (expr * type) := map (λ '(_, v, τ), (v, τ)) named.

(** Whether [e] is [e'] with these values for their names, each of which is new. *)
Fixpoint is_inlined (named : list (var * expr * type)) (Γ : context) (e' e : expr) : bool :=
  match named with
  | [] => bool_decide (e' = e)
  | (x, v, _) :: rest =>
      is_open_value v && bool_decide (with_names rest Γ !! x = None) && is_free_for x v e' &&
      is_inlined rest Γ (substitute x v e') e
  end.

Lemma with_names_extends named Γ e : ∀ e', is_inlined named Γ e' e = true → Γ ⊆ with_names named Γ.
Proof.
  induction named as [|[[x v] τ] named IH]; [done|].
  intros e' [[[_ ?%bool_decide_eq_true]%andb_prop _]%andb_prop ?%IH]%andb_prop. etrans; [done|by apply insert_subseteq].
Qed.

Section inlining.
  Context `{Signature} (R : Reading) {sound : Sound R}.
  Implicit Types (Γ : context) (Σ : lockset) (θ : store_typing) (pc : policy) (τ : type).

  (** Two values can also be in Figure 5 because the attacker has no move. Then any two terms are. *)
  Lemma related_as_values {𝒜 : Attacker} τ τ' v1 v2 e1 e2 W Σ m :
    value v1 → value v2 → ⟦τ⟧E v1 v2 W Σ Σ m → (⟦τ⟧V v1 v2 W m → ⟦τ'⟧E e1 e2 W Σ Σ m) → ⟦τ'⟧E e1 e2 W Σ Σ m.
  Proof.
    intros ? ? [[? steps]|?]%figure_5 ?; [|by auto]. apply figure_5. left. split; [done|].
    intros Σ1 Σ2 W' m' S1 S2 **. by destruct (steps Σ1 Σ2 W' m' S1 S2) as [[? _]|[[? _]|[? _]]].
  Qed.

  Lemma secure_substitute x v τ' Γ Σ θ pc e τ :
    secure R Γ Σ θ pc v τ' → is_open_value v = true → is_free_for x v e = true →
    secure R (<[x := τ']> Γ) Σ θ pc e τ → secure R Γ Σ θ pc (substitute x v e) τ.
  Proof using sound.
    intros given form free body 𝒜 acts. specialize (given 𝒜 acts). specialize (body 𝒜 acts).
    assert (∀ δ θ' m, unary_substitution Γ δ θ' m → value (close δ v)) as evaluated.
    { intros. eapply (close_open_value R); [done|apply given|done]. }
    apply secure_intro.
    - intros y [?|[? typed%(proj1 body)]]%mentions_inlined; [by apply given|by rewrite lookup_insert_ne in typed].
    - intros δ θ' m future suitable. rewrite close_inlined by done. eapply secure_unary; [exact body|done|].
      destruct (proj1 (figure_9_expression _ _ _ _ _) (secure_unary _ _ _ _ _ _ _ _ _ given future suitable))
        as [[[] _]|]; [by eapply evaluated|]. destruct suitable as [? each].
      split; [eauto using closed_substitution_insert, unary_is_closed|].
      intros y ? [[<- <-]|[? ?]]%lookup_insert_Some; [rewrite lookup_insert|rewrite lookup_insert_ne]; eauto.
    - intros γ1 γ2 W m future suitable. rewrite !close_inlined by done. destruct (substitutions_unary _ _ _ _ _ suitable).
      apply (related_as_values τ' τ (close γ1 v) (close γ2 v)); [by eapply evaluated..|by eapply secure_binary|].
      intros values. eapply secure_binary; [exact body|done|].
      destruct suitable as (? & ? & each), (binary_implies_unary _ _ _ _ _ values).
      split_and!; [eauto using closed_substitution_insert, unary_is_closed..|].
      intros y ? [[<- <-]|[? ?]]%lookup_insert_Some; [rewrite !lookup_insert|rewrite !lookup_insert_ne]; eauto.
  Qed.

  Theorem secure_by_inlining (named : list (var * expr * type)) (e' : expr) Γ Σ θ pc e τ :
    all_secure R Γ θ (named_values named) → secure R (with_names named Γ) Σ θ pc e' τ →
    is_inlined named Γ e' e = true → secure R Γ Σ θ pc e τ.
  Proof using sound.
    revert e'. induction named as [|[[x v] τ'] named IH]; intros e'; [by intros _ ? <-%bool_decide_eq_true|].
    intros [first rest]%Forall_cons ? [[[? _]%andb_prop ?]%andb_prop inlined]%andb_prop.
    apply (IH (substitute x v e')); [done| |done]. apply (secure_substitute x v τ'); [|done..].
    eapply (secure_value_anywhere R); [exact first|done|by eapply with_names_extends].
  Qed.
End inlining.
