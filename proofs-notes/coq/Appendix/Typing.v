(** The appendix's Section 5, and Section 6 up to Corollary 6.16: weakening, inversion and substitution.
    A context is a map, so [Γ, x : τ, Γ'] is written [<[x := τ]> Γ]. *)
From Whr Require Export Spec.TypingFacts Appendix.Substitution.

Section typing.
  Context `{Signature}.
  Implicit Types (Γ : context) (Σ : lockset) (θ : store_typing) (p q pc : policy) (τ : type).

  Lemma lemma_5_1 : (∀ A, A <:: A) ∧ (∀ τ, τ <: τ).
  Proof. apply subtyping_refl. Qed.

  Lemma lemma_5_2 Γ Γ' Σ Σ' θ θ' pc e τ :
    ⟨Γ; Σ; θ⟩ ⊢[pc] e : τ → Γ ⊆ Γ' → Σ ⊆ Σ' → θ ⊆ θ' → ⟨Γ'; Σ'; θ'⟩ ⊢[pc] e : τ.
  Proof. apply typed_weaken. Qed.

  Lemma lemma_6_1 :
    (∀ τ0 τ1 τ2, τ0 <: τ1 → τ1 <: τ2 → τ0 <: τ2) ∧ (∀ A0 A1 A2, A0 <:: A1 → A1 <:: A2 → A0 <:: A2).
  Proof. split; [apply subtype_trans|apply subshape_trans]. Qed.

  Lemma lemma_6_2 : PartialOrder (⊆@{store_typing}).
  Proof. apply _. Qed.

  (** A derivation needs of its context only the free variables, each at some subtype. *)
  Lemma typed_in_context Γ Γ' Σ θ pc e τ :
    ⟨Γ; Σ; θ⟩ ⊢[pc] e : τ →
    (∀ x τx, mentions x e = true → Γ !! x = Some τx → ∃ τx', Γ' !! x = Some τx' ∧ τx' <: τx) →
    ⟨Γ'; Σ; θ⟩ ⊢[pc] e : τ.
  Proof.
    set (serves (used : var → bool) Γ Γ' :=
      ∀ x τx, used x = true → Γ !! x = Some τx → ∃ τx', Γ' !! x = Some τx' ∧ τx' <: τx).
    assert (∀ f g Γ Γ', serves (λ x, f x || g x) Γ Γ' → serves f Γ Γ' ∧ serves g Γ Γ') as both.
    { intros * each. split; intros x τx used; apply each; by rewrite used, ?orb_true_r. }
    assert (∀ f y τ Γ Γ', serves (λ x, if String.eqb x y then false else f x) Γ Γ' →
      serves f (<[y := τ]> Γ) (<[y := τ]> Γ')) as under.
    { intros * each x τx ? [[<- <-]|[? ?]]%lookup_insert_Some; [rewrite lookup_insert; by eauto|].
      rewrite lookup_insert_ne by done. apply each; by compare_names. }
    intros typing. revert Γ'. change (∀ Γ', serves (λ x, mentions x e) Γ Γ' → ⟨Γ'; Σ; θ⟩ ⊢[pc] e : τ).
    induction typing; intros Γ' each; simpl in each; try done.
    { destruct (each x τ) as (? & ? & ?); [apply String.eqb_refl|done|]. eauto using typed_subtype, T_var. }
    all: clearbody serves; repeat (apply both in each as [each ?]); clear both; solve [econstructor; eauto 3].
  Qed.

  Lemma lemma_6_4 Γ Σ θ pc x e τ1 τ1' τ2 :
    ⟨<[x := τ1]> Γ; Σ; θ⟩ ⊢[pc] e : τ2 → τ1' <: τ1 → ⟨<[x := τ1']> Γ; Σ; θ⟩ ⊢[pc] e : τ2.
  Proof.
    intros. eapply typed_in_context; [done|].
    intros y τ _ [[<- <-]|[? ?]]%lookup_insert_Some; [rewrite lookup_insert|rewrite lookup_insert_ne]; eauto.
  Qed.

  (** The appendix's rule [case] has two more premises (p. 9). As it says, the paper's rule gives it. *)
  Lemma case_with_subtyping Γ Σ θ pc e x e1 y e2 τ1 τ2 τ1' τ2' p τ :
    ⟨Γ; Σ; θ⟩ ⊢[pc] e : TSum τ1 τ2 ^ p → p ⊑ τ →
    ⟨<[x := τ1']> Γ; Σ; θ⟩ ⊢[pc ⊔ p] e1 : τ → ⟨<[y := τ2']> Γ; Σ; θ⟩ ⊢[pc ⊔ p] e2 : τ → τ1 <: τ1' → τ2 <: τ2' →
    ⟨Γ; Σ; θ⟩ ⊢[pc] Case e x e1 y e2 : τ.
  Proof. intros. eapply T_case; eauto using lemma_6_4. Qed.

  (** What the typing of an introduction form says of its parts. Of other terms it says nothing. *)
  Definition introduces Γ Σ θ pc (e : expr) (A : shape) : Prop :=
    match e, A with
    | Unit, TUnit | Nat _, TNat => True
    | Loc l, TRef τ => θ !! l = Some τ
    | Pair e1 e2, TProduct τ1 τ2 => ⟨Γ; Σ; θ⟩ ⊢[pc] e1 : τ1 ∧ ⟨Γ; Σ; θ⟩ ⊢[pc] e2 : τ2
    | Inl e, TSum τ _ | Inr e, TSum _ τ => ⟨Γ; Σ; θ⟩ ⊢[pc] e : τ
    | Lambda x e, TArrow τ1 Σ' pc' τ2 => ⟨<[x := τ1]> Γ; Σ'; θ⟩ ⊢[pc'] e : τ2
    | (Unit | Nat _ | Loc _ | Pair _ _ | Inl _ | Inr _ | Lambda _ _), _ => False
    | _, _ => True
    end.

  Lemma typed_introduces Γ Σ θ pc e τ : ⟨Γ; Σ; θ⟩ ⊢[pc] e : τ → introduces Γ Σ θ pc e (shape_of τ).
  Proof.
    induction 1 as [| | | | | | | | | | | | | |Γ Σ θ pc pc' e τ τ' _ IH ? sub| | | | | | | |]; try done.
    destruct sub as [A B p p' _ sub]. simpl in *.
    destruct e; try exact I; destruct sub; simpl in *; destruct_and?; eauto using T_sub.
    eapply T_sub; [eapply lemma_6_4; [by eapply typed_weaken|done]|done..].
  Qed.

  Lemma lemma_6_5 Γ Σ Σ' θ pc pe v τ1 τ2 p :
    value v → ⟨Γ; Σ; θ⟩ ⊢[pc] v : TArrow τ1 Σ' pe τ2 ^ p → ∃ x e, v = Lambda x e ∧ ⟨<[x := τ1]> Γ; Σ'; θ⟩ ⊢[pe] e : τ2.
  Proof. intros [] ?%typed_introduces; by eauto. Qed.

  Lemma lemma_6_6 Γ Σ θ pc e e' τ1 τ2 p :
    ⟨Γ; Σ; θ⟩ ⊢[pc] Pair e e' : TProduct τ1 τ2 ^ p → ⟨Γ; Σ; θ⟩ ⊢[pc] e : τ1 ∧ ⟨Γ; Σ; θ⟩ ⊢[pc] e' : τ2.
  Proof. apply typed_introduces. Qed.

  (** The second part is printed with [τ₁]. Its proof has [τ₂]. *)
  Lemma lemma_6_7 Γ Σ θ pc e τ1 τ2 p :
    (⟨Γ; Σ; θ⟩ ⊢[pc] Inl e : TSum τ1 τ2 ^ p → ⟨Γ; Σ; θ⟩ ⊢[pc] e : τ1) ∧
    (⟨Γ; Σ; θ⟩ ⊢[pc] Inr e : TSum τ1 τ2 ^ p → ⟨Γ; Σ; θ⟩ ⊢[pc] e : τ2).
  Proof. split; apply typed_introduces. Qed.

  Lemma lemma_6_9 Γ Σ θ pc l τ p : ⟨Γ; Σ; θ⟩ ⊢[pc] Loc l : TRef τ ^ p → θ !! l = Some τ.
  Proof. apply typed_introduces. Qed.

  Lemma lemma_6_10 Γ Σ θ pc v τ1 τ2 p : value v → ⟨Γ; Σ; θ⟩ ⊢[pc] v : TProduct τ1 τ2 ^ p → ∃ v1 v2, v = Pair v1 v2.
  Proof. intros [] ?%typed_introduces; by eauto. Qed.

  Lemma lemma_6_11 Γ Σ θ pc v τ1 τ2 p : value v → ⟨Γ; Σ; θ⟩ ⊢[pc] v : TSum τ1 τ2 ^ p → ∃ v', v = Inl v' ∨ v = Inr v'.
  Proof. intros [] ?%typed_introduces; by eauto. Qed.

  Lemma lemma_6_12 Γ Σ θ pc v τ p : value v → ⟨Γ; Σ; θ⟩ ⊢[pc] v : TRef τ ^ p → ∃ l, v = Loc l.
  Proof. intros [] ?%typed_introduces; by eauto. Qed.

  Lemma lemma_6_13 Γ Σ θ pc v p : value v → ⟨Γ; Σ; θ⟩ ⊢[pc] v : TUnit ^ p → v = Unit.
  Proof. by intros [] ?%typed_introduces. Qed.

  Lemma lemma_6_14 Γ Σ θ pc v p : value v → ⟨Γ; Σ; θ⟩ ⊢[pc] v : TNat ^ p → ∃ n, v = Nat n.
  Proof. intros [] ?%typed_introduces; by eauto. Qed.

  (** [typed_value], for a value that may have free variables. *)
  Lemma typed_open_value Γ Σ Σ' θ pc pc' v τ τ' :
    ⟨Γ; Σ; θ⟩ ⊢[pc] v : τ → value v → shape_of τ <:: shape_of τ' → ⟨Γ; Σ'; θ⟩ ⊢[pc'] v : τ'.
  Proof.
    intros typing is_value. revert τ τ' typing.
    induction is_value; intros [A p] [B q] parts%typed_introduces sub;
      (apply (typed_subtype _ _ _ _ _ (A ^ ⊥)); [|by constructor]); clear sub; destruct A; try done;
      simpl in parts; destruct_and?; eauto using T_lambda, T_prod, T_inl, T_inr, T_unit, T_loc, T_nat.
  Qed.

  Lemma lemma_6_3 Γ Σ Σ' θ pc v τ : value v → ⟨Γ; Σ; θ⟩ ⊢[pc] v : τ → ⟨Γ; Σ'; θ⟩ ⊢[pc] v : τ.
  Proof. intros. by eapply typed_open_value. Qed.

  Corollary corollary_6_16 Γ Σ θ pc pc' v A p q : value v → ⟨Γ; Σ; θ⟩ ⊢[pc] v : A ^ p → ⟨Γ; Σ; θ⟩ ⊢[pc'] v : A ^ q.
  Proof. intros. by eapply typed_open_value. Qed.

  Lemma lemma_6_15 Γ Σ θ pc pc' v A p : value v → ⟨Γ; Σ; θ⟩ ⊢[pc] v : A ^ p → ⟨Γ; Σ; θ⟩ ⊢[pc'] v : A ^ ⊥.
  Proof. apply corollary_6_16. Qed.

  (** Lemma 6.8, of the terms [e'] that are [admitted]. It is printed for all. *)
  Definition lemma_6_8_of (admitted : expr → Prop) : Prop := ∀ Γ Σ θ pc x e e' τ τ',
    admitted e' → Forall (λ y, mentions y e' = false) (binders e) →
    ⟨<[x := τ]> Γ; Σ; θ⟩ ⊢[pc] e : τ' → ⟨Γ; Σ; θ⟩ ⊢[pc] e' : τ → ⟨Γ; Σ; θ⟩ ⊢[pc] substitute x e' e : τ'.

  Lemma lemma_6_8_repaired : lemma_6_8_of value.
  Proof.
    intros Γ Σ θ pc x e v τv τ is_value apart typing v_typed.
    apply (typed_open_value _ _ ∅ _ _ ⊤ _ _ τv) in v_typed; [|done..].
    assert (∀ Γ Σ pc y e τy τ,
      ⟨<[y := τy]> (<[x := τv]> Γ); Σ; θ⟩ ⊢[pc] e : τ →
      (∀ Γ', <[y := τy]> (<[x := τv]> Γ) = <[x := τv]> Γ' → ⟨Γ'; ∅; θ⟩ ⊢[⊤] v : τv →
        ⟨Γ'; Σ; θ⟩ ⊢[pc] substitute x v e : τ) →
      mentions y v = false → ⟨Γ; ∅; θ⟩ ⊢[⊤] v : τv →
      ⟨<[y := τy]> Γ; Σ; θ⟩ ⊢[pc] (if String.eqb x y then e else substitute x v e) : τ) as under.
    { clear. intros * inner IH ? ?. compare_names; [by rewrite insert_insert in inner|].
      apply IH; [by apply insert_commute|]. eapply typed_in_context; [done|].
      intros z ? ? ?. rewrite lookup_insert_ne by congruence. eauto. }
    remember (<[x := τv]> Γ) as Γx eqn:extended in typing. revert Γ extended v_typed.
    induction typing; intros Γ0 -> v_typed; simpl in *;
      rewrite ?Forall_app, ?Forall_cons, ?Forall_app, ?Forall_cons in apart;
      destruct_and?; try contradiction; try (econstructor; solve [eassumption|eauto 4]).
    compare_names; simplify_map_eq; [by eapply typed_open_value|by apply T_var].
  Qed.
End typing.
