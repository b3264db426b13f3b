(** The appendix's two lemmas on substitution, and its convention for bound variables. *)
From Whr Require Export Spec.SubstitutionFacts.

(** The variables that [e] binds somewhere. The appendix takes them to differ from all free ones (p. 4).
    [substitute] renames nothing, so where a statement relies on that, it is a premise. *)
Fixpoint binders (e : expr) : list var :=
  match e with
  | Var _ | Unit | Nat _ | Loc _ => []
  | Lambda x e => x :: binders e
  | Fst e | Snd e | Inl e | Inr e | New e _ | Deref e
  | Open _ e | Opened _ e | Close _ e | Closed _ e => binders e
  | Pair e e' | App e e' | Assign e e' | When _ e e' | Arithmetic _ e e' => binders e ++ binders e'
  | Case e x e' y e'' => binders e ++ (x :: binders e') ++ y :: binders e''
  end.

Lemma lemma_3_1 x e e' : mentions x e' = false → substitute x e e' = e'.
Proof. apply substitute_unmentioned. Qed.

Lemma lemma_7_1 (δ : substitution) x e e' :
  (∀ y v, δ !! y = Some v → mentions x v = false) → substitute x e (close δ e') = close (δ ∪ {[x := e]}) e'.
Proof.
  set (agrees body := ∀ δ : substitution, (∀ y v, δ !! y = Some v → mentions x v = false) →
    substitute x e (close δ body) = close (δ ∪ {[x := e]}) body).
  assert (∀ (δ : substitution) y body, agrees body → (∀ y v, δ !! y = Some v → mentions x v = false) →
    (if String.eqb x y then close (delete y δ) body else substitute x e (close (delete y δ) body)) =
    close (delete y (δ ∪ {[x := e]})) body) as under.
  { intros δ' y body IH ?. rewrite delete_union. compare_names.
    - by rewrite delete_singleton, (right_id ∅ (∪)).
    - rewrite delete_singleton_ne by done. apply IH. intros ? ? [_ ?]%lookup_delete_Some. eauto. }
  revert δ. change (agrees e'). induction e' as [y| | | | | | | | | | | | | | | | | | | |]; intros δ apart; simpl.
  2-21: f_equal; auto.
  destruct (δ !! y) eqn:found; simpl.
  - erewrite lookup_union_Some_l by done. eauto using substitute_unmentioned.
  - rewrite lookup_union_r by done. compare_names; by rewrite ?lookup_singleton, ?lookup_singleton_ne.
Qed.
