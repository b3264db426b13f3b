(** The appendix's first-order types, its syntactic equivalence of values (Section 7.2), and what
    follows from them: Lemmas 8.43 to 8.45, 10.24 to 10.29, and 10.35 to 10.37. *)
From Whr Require Export Appendix.Reading Lemmas.FirstOrder.

Local Existing Instance appendix.

(** Definition 7.5. Unlike [first_order], it also looks behind a reference. *)
Fixpoint firstorder_shape (A : shape) : Prop :=
  match A with
  | TUnit | TNat => True
  | TSum τ1 τ2 | TProduct τ1 τ2 => firstorder τ1 ∧ firstorder τ2
  | TRef τ => firstorder τ
  | TArrow _ _ _ _ => False
  end
with firstorder (τ : type) : Prop := let 'Annotated A _ := τ in firstorder_shape A.

(** Definition 10.1. It has no rule for [ε], which is admitted here. *)
Definition firstorder_observation (ω : observation) : Prop :=
  match ω with Write _ τ _ => firstorder τ | _ => True end.

Definition firstorder_state (S : state) : Prop := ∀ l v τ, S !! l = Some (v, τ) → firstorder τ.

Lemma firstorder_first_order τ : firstorder τ → first_order (shape_of τ).
Proof.
  induction τ using type_induction with (P := λ A, firstorder_shape A → first_order A); try done.
  all: destruct τ1, τ2; simpl in *; tauto.
Qed.

Lemma firstorder_writes_no_function Ω : Forall firstorder_observation Ω → Forall writes_no_function Ω.
Proof. intros. eapply Forall_impl; [done|]. intros []; simpl; auto using firstorder_first_order. Qed.

Section first_order.
  Context `{Signature} {𝒜 : Attacker}.
  Implicit Types (W : world) (θ : store_typing) (p : policy) (τ : type) (Ω : list observation).

  (** Definition 7.9: [v β≃A v'] and [v β≃τ v'] *)
  Inductive alike_at_shape (β : relation location) : shape → expr → expr → Prop :=
    | EqUnit : alike_at_shape β TUnit Unit Unit
    | EqNat n : alike_at_shape β TNat (Nat n) (Nat n)
    | EqInl τ1 τ2 v v' : alike_at β τ1 v v' → alike_at_shape β (TSum τ1 τ2) (Inl v) (Inl v')
    | EqInr τ1 τ2 v v' : alike_at β τ2 v v' → alike_at_shape β (TSum τ1 τ2) (Inr v) (Inr v')
    | EqPair τ1 τ2 v1 v1' v2 v2' :
        alike_at β τ1 v1 v1' → alike_at β τ2 v2 v2' → alike_at_shape β (TProduct τ1 τ2) (Pair v1 v2) (Pair v1' v2')
    | EqRef τ l l' : β l l' → alike_at_shape β (TRef τ) (Loc l) (Loc l')
  with alike_at (β : relation location) : type → expr → expr → Prop :=
    | EqHigh A p v v' : ¬ visible p → alike_at β (A ^ p) v v'
    | EqLow A p v v' : visible p → alike_at_shape β A v v' → alike_at β (A ^ p) v v'.

  Scheme alike_at_induction := Minimality for alike_at Sort Prop
    with alike_at_shape_induction := Minimality for alike_at_shape Sort Prop.
  Combined Scheme alike_induction from alike_at_induction, alike_at_shape_induction.

  (** [W] is [(θ₁, θ₂, β)]. The premise [firstorder] is not needed, as no rule compares two functions. *)
  Lemma lemma_8_43 W m :
    (∀ τ v v', alike_at (β W) τ v v' → ⌈τ⌉V v (θ1 W) m → ⌈τ⌉V v' (θ2 W) m → ⟦τ⟧V v v' W m) ∧
    (∀ A v v', alike_at_shape (β W) A v v' → ⌈A⌉S v (θ1 W) m → ⌈A⌉S v' (θ2 W) m → ⟦A⟧S v v' W m).
  Proof.
    apply alike_induction; intros *;
      rewrite ?figure_8_annotated, ?figure_8_unit, ?figure_8_nat, ?figure_8_sum, ?figure_8_product, ?figure_8_ref,
        ?figure_9_sum, ?figure_9_product, ?figure_9_ref; naive_solver.
  Qed.

  Lemma lemma_8_44 W m :
    (∀ A v v', firstorder_shape A → ⟦A⟧S v v' W m → alike_at_shape (β W) A v v') ∧
    (∀ τ v v', firstorder τ → ⟦τ⟧V v v' W m → alike_at (β W) τ v v').
  Proof.
    apply shape_type_induction; simpl; try done.
    - intros v v' _ [-> ->]%figure_8_unit. constructor.
    - intros v v' _ (n & -> & ->)%figure_8_nat. constructor.
    - intros τ1 ? τ2 ? v v' [? ?] [(? & ? & -> & -> & ?)|(? & ? & -> & -> & ?)]%figure_8_sum; constructor; auto.
    - intros τ1 ? τ2 ? v v' [? ?] (? & ? & ? & ? & -> & -> & ? & ?)%figure_8_product. constructor; auto.
    - intros τ _ v v' _ (? & ? & -> & -> & _ & _ & ?)%figure_8_ref. by constructor.
    - intros A ? p v v' ? [[? ?]|[? _]]%figure_8_annotated; auto using EqLow, EqHigh.
  Qed.

  Lemma lemma_8_45 (β β' : relation location) τ v v' : alike_at β τ v v' → subrelation β β' → alike_at β' τ v v'.
  Proof.
    intros alike more. revert τ v v' alike.
    apply (alike_induction β (alike_at β') (alike_at_shape β')); constructor; by auto.
  Qed.

  Lemma lemma_10_24 (β : relation location) :
    (∀ τ v v', alike_at β τ v v' → alike_at (flip β) τ v' v) ∧
    (∀ A v v', alike_at_shape β A v v' → alike_at_shape (flip β) A v' v).
  Proof. apply alike_induction; constructor; by auto. Qed.

  Lemma lemma_10_26 (β β' : relation location) :
    let both l l'' := ∃ l', β l l' ∧ β' l' l'' in
    (∀ τ v v', alike_at β τ v v' → ∀ v'', alike_at β' τ v' v'' → alike_at both τ v v'') ∧
    (∀ A v v', alike_at_shape β A v v' → ∀ v'', alike_at_shape β' A v' v'' → alike_at_shape both A v v'').
  Proof.
    apply alike_induction; intros until v''; inversion 1; subst; try contradiction; constructor; by eauto.
  Qed.

  (** [mirrored (θ, θ', β)] is [(θ', θ, β⁻¹)]. *)
  Lemma lemma_10_25 τ v v' W m : ⟦τ⟧V v v' W m → firstorder τ → ⟦τ⟧V v' v (mirrored W) m.
  Proof. eauto using first_order_symmetric, firstorder_first_order. Qed.

  (** [composed (θ, θ', β) (θ'', θ''', β')] is [(θ, θ''', β' ∘ β)]. *)
  Lemma lemma_10_27 τ v v' v'' W W' m :
    firstorder τ → ⟦τ⟧V v v' W m → ⟦τ⟧V v' v'' W' m → ⟦τ⟧V v v'' (composed W W') m.
  Proof. eauto using first_order_transitive, firstorder_first_order. Qed.

  (** In Lemmas 10.28, 10.29 and 10.37 it is enough that the first observation or trace is first-order. *)
  Lemma lemma_10_28 W m :
    (∀ ω ω', firstorder_observation ω → indistinguishable W m ω ω' → indistinguishable (mirrored W) m ω' ω) ∧
    (∀ Ω Ω', Forall firstorder_observation Ω → Forall2 (indistinguishable W m) Ω Ω' →
       Forall2 (indistinguishable (mirrored W) m) Ω' Ω).
  Proof.
    split; [intros; eapply proj1, (Forall2_cons_1 _ _ [] _ [])|];
      eauto 6 using traces_symmetric, firstorder_writes_no_function.
  Qed.

  Lemma lemma_10_29 W W' m :
    (∀ ω ω' ω'', firstorder_observation ω → indistinguishable W m ω ω' → indistinguishable W' m ω' ω'' →
       indistinguishable (composed W W') m ω ω'') ∧
    (∀ Ω Ω' Ω'', Forall firstorder_observation Ω → Forall2 (indistinguishable W m) Ω Ω' →
       Forall2 (indistinguishable W' m) Ω' Ω'' → Forall2 (indistinguishable (composed W W') m) Ω Ω'').
  Proof.
    split; [intros; eapply proj1, (Forall2_cons_1 _ _ [] _ []), (traces_transitive _ [_])|];
      eauto using traces_transitive, firstorder_writes_no_function.
  Qed.

  Lemma lemma_10_35 v θ m n :
    (∀ τ, firstorder τ → ⌈τ⌉V v θ m → ⌈τ⌉V v θ n) ∧ (∀ A, firstorder_shape A → ⌈A⌉S v θ m → ⌈A⌉S v θ n).
  Proof.
    split; [intros τ ?|intros A ?]; apply first_order_unary; [|apply (firstorder_first_order (A ^ ⊥))];
      auto using firstorder_first_order.
  Qed.

  Lemma lemma_10_36 v v' W m n :
    (∀ τ, firstorder τ → ⟦τ⟧V v v' W m → ⟦τ⟧V v v' W n) ∧ (∀ A, firstorder_shape A → ⟦A⟧S v v' W m → ⟦A⟧S v v' W n).
  Proof.
    assert (∀ τ, firstorder τ → ⟦τ⟧V v v' W m → ⟦τ⟧V v v' W n) as annotated.
    { intros τ ?%firstorder_first_order ?. apply (binary_value_mono _ _ _ (mirrored (mirrored W)) _ n); [|done..].
      eapply (first_order_symmetric _ _ _ _ m), first_order_symmetric; done. }
    split; [done|]. intros A. rewrite <-!public_values. apply (annotated (A ^ ⊥)%ty).
  Qed.

  Lemma lemma_10_37 W m n :
    (∀ ω ω', firstorder_observation ω → indistinguishable W m ω ω' → indistinguishable W n ω ω') ∧
    (∀ Ω Ω', Forall firstorder_observation Ω → Forall2 (indistinguishable W m) Ω Ω' →
      Forall2 (indistinguishable W n) Ω Ω').
  Proof.
    assert (∀ ω ω', firstorder_observation ω → indistinguishable W m ω ω' → indistinguishable W n ω ω').
    { destruct 2; [by constructor..|]. apply Indistinguishable_extend; [by apply (lemma_10_36 _ _ _ m)|done]. }
    split; [done|]. induction 2; decompose_Forall; auto.
  Qed.
End first_order.
