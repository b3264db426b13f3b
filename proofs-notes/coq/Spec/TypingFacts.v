(** Structural facts of Figure 4: weakening, and substitution of a typed value. *)
From Whr Require Export Spec.Typing Spec.SubtypingFacts Spec.SubstitutionFacts.

Section facts.
  Context `{Signature}.
  Implicit Types (Γ : context) (Σ : lockset) (θ : store_typing) (p pc : policy) (τ : type).

  Lemma derivable_mentions (granted : judgment) Γ Σ θ pc e τ x :
    (∀ Γ Σ θ pc e τ, granted Γ Σ θ pc e τ → mentions x e = true → is_Some (Γ !! x)) →
    derivable granted Γ Σ θ pc e τ → mentions x e = true → is_Some (Γ !! x).
  Proof.
    intros granted_mentions. induction 1; simpl; rewrite ?orb_true_iff; intros; destruct_or?;
      compare_names; rewrite ?lookup_insert_ne in * by done; eauto; try done.
    all: match goal with IH : _ → is_Some (<[?y := _]> _ !! _) |- _ =>
      rewrite lookup_insert_ne in IH by done; by auto end.
  Qed.

  Lemma typed_mentions Γ Σ θ pc e τ x :
    ⟨Γ; Σ; θ⟩ ⊢[pc] e : τ → mentions x e = true → is_Some (Γ !! x).
  Proof. by apply derivable_mentions. Qed.

  Lemma typed_closed Σ θ pc e τ : ⟨∅; Σ; θ⟩ ⊢[pc] e : τ → closed e.
  Proof.
    intros typing x. apply not_true_iff_false.
    by intros [? ?%lookup_empty_Some]%(typed_mentions _ _ _ _ _ _ _ typing).
  Qed.

  (** Typing is monotone in the variables, the locks and the locations. *)
  Lemma typed_weaken Γ Γ' Σ Σ' θ θ' pc e τ :
    ⟨Γ; Σ; θ⟩ ⊢[pc] e : τ → Γ ⊆ Γ' → Σ ⊆ Σ' → θ ⊆ θ' → ⟨Γ'; Σ'; θ'⟩ ⊢[pc] e : τ.
  Proof.
    assert (∀ τ τ' (Σ Σ' : lockset),
      specialise_type τ Σ <: τ' → Σ ⊆ Σ' → specialise_type τ Σ' <: τ') as lower.
    { intros. etrans; [by apply specialise_type_mono|done]. }
    intros typing. revert Γ' Σ'. induction typing; intros Γ2 Σ2 ? ? ?.
    - eapply T_var, lookup_weaken; eauto.
    - apply T_unit.
    - apply T_nat.
    - apply T_lambda, IHtyping; [by apply insert_mono|done..].
    - apply T_open; [|done]. apply IHtyping; [done|by apply union_mono_r|done].
    - apply T_opened; [|done]. apply IHtyping; [done|by apply union_mono_r|done].
    - apply T_close; [|done]. apply IHtyping; [done|by apply difference_mono_r|done].
    - apply T_closed; [|done]. apply IHtyping; [done|by apply difference_mono_r|done].
    - apply T_prod; auto.
    - eapply T_fst; eauto.
    - eapply T_snd; eauto.
    - apply T_inl; auto.
    - apply T_inr; auto.
    - eapply T_case; [by eauto|done|apply IHtyping2|apply IHtyping3]; try done; by apply insert_mono.
    - eapply T_sub; eauto.
    - eapply T_app; eauto. by etrans.
    - eapply T_deref; eauto.
    - eapply T_new; eauto.
    - eapply T_loc, lookup_weaken; eauto.
    - eapply T_assign; eauto.
    - apply T_when; auto. apply IHtyping1; [done|by apply union_mono_r|done].
    - eapply T_arithmetic; eauto.
    - done.
  Qed.

  (** The types of a closed value, read off its form. The outer policy is free. *)
  Definition value_has_shape θ (v : expr) (A : shape) : Prop :=
    match A, v with
    | TUnit, Unit | TNat, Nat _ => True
    | TRef τ, Loc l => θ !! l = Some τ
    | TProduct τ1 τ2, Pair v1 v2 => ⟨∅; ∅; θ⟩ ⊢[⊤] v1 : τ1 ∧ ⟨∅; ∅; θ⟩ ⊢[⊤] v2 : τ2
    | TSum τ _, Inl v | TSum _ τ, Inr v => ⟨∅; ∅; θ⟩ ⊢[⊤] v : τ
    | TArrow τ1 Σ pc τ2, Lambda x e =>
        ∃ τ0, τ1 <: τ0 ∧ ⟨{[x := τ0]}; Σ; θ⟩ ⊢[pc] e : τ2
    | _, _ => False
    end.

  Lemma typed_subtype Γ Σ θ pc e τ τ' : ⟨Γ; Σ; θ⟩ ⊢[pc] e : τ → τ <: τ' → ⟨Γ; Σ; θ⟩ ⊢[pc] e : τ'.
  Proof. intros. by eapply T_sub. Qed.

  Lemma typed_lower_pc Γ Σ θ pc pc' e τ :
    ⟨Γ; Σ; θ⟩ ⊢[pc'] e : τ → pc ⊑ pc' → ⟨Γ; Σ; θ⟩ ⊢[pc] e : τ.
  Proof. intros. by eapply T_sub. Qed.

  Lemma value_has_shape_sub θ v A B : value_has_shape θ v A → A <:: B → value_has_shape θ v B.
  Proof.
    intros shaped sub. destruct sub, v; simpl in *; destruct_and?; eauto using typed_subtype.
    destruct shaped as (τ & ? & body). exists τ. split; [by etrans|].
    eapply T_sub; [by eapply typed_weaken|done..].
  Qed.

  Lemma shaped_value_typed θ v A Σ pc p : value_has_shape θ v A → ⟨∅; Σ; θ⟩ ⊢[pc] v : A ^ p.
  Proof.
    assert (∀ w τ, ⟨∅; ∅; θ⟩ ⊢[⊤] w : τ → ⟨∅; Σ; θ⟩ ⊢[pc] w : τ) as anywhere.
    { intros. eapply typed_lower_pc, flows_top. eapply typed_weaken; [done|done|apply empty_subseteq|done]. }
    intros shaped. apply (typed_subtype _ _ _ _ _ (A ^ ⊥)); [|by constructor].
    destruct A, v; simpl in shaped; try done; destruct_and?;
      auto using T_unit, T_nat, T_loc, T_prod, T_inl, T_inr.
    destruct shaped as (τ0 & ? & body).
    eapply typed_subtype; [apply T_lambda, body|]. by repeat constructor.
  Qed.

  Lemma canonical_forms Σ θ pc v τ :
    ⟨∅; Σ; θ⟩ ⊢[pc] v : τ → value v → value_has_shape θ v (shape_of τ).
  Proof.
    assert (∀ θ w τ, value_has_shape θ w (shape_of τ) → ⟨∅; ∅; θ⟩ ⊢[⊤] w : τ) as retype.
    { intros ? w []. apply shaped_value_typed. }
    intros typing. remember (∅ : context) as Γ eqn:empty in typing. revert empty.
    induction typing; intros -> is_value; try done;
      try (inversion is_value; subst; simpl; by eauto 6).
    eapply value_has_shape_sub; eauto using subtype_shape.
  Qed.

  (** A value keeps its type under all locks, at every pc, and at every outer policy. *)
  Lemma typed_value Σ Σ' θ pc pc' v τ τ' :
    ⟨∅; Σ; θ⟩ ⊢[pc] v : τ → value v → shape_of τ <:: shape_of τ' → ⟨∅; Σ'; θ⟩ ⊢[pc'] v : τ'.
  Proof. destruct τ'. eauto using shaped_value_typed, value_has_shape_sub, canonical_forms. Qed.

  Lemma typed_substitute Γ Σ Σv θ pc pcv x v e τv τ :
    ⟨<[x := τv]> Γ; Σ; θ⟩ ⊢[pc] e : τ → ⟨∅; Σv; θ⟩ ⊢[pcv] v : τv → value v →
    ⟨Γ; Σ; θ⟩ ⊢[pc] substitute x v e : τ.
  Proof.
    intros typing v_typed v_value. remember (<[x := τv]> Γ) as Γx eqn:extended.
    assert (∀ Γ Σ pc y e τy τ,
      ⟨<[y := τy]> (<[x := τv]> Γ); Σ; θ⟩ ⊢[pc] e : τ →
      (∀ Γ', <[y := τy]> (<[x := τv]> Γ) = <[x := τv]> Γ' → ⟨Γ'; Σ; θ⟩ ⊢[pc] substitute x v e : τ) →
      ⟨<[y := τy]> Γ; Σ; θ⟩ ⊢[pc] (if String.eqb x y then e else substitute x v e) : τ) as under.
    { intros * inner IH. compare_names; [by rewrite insert_insert in inner|].
      by apply IH, insert_commute. }
    revert Γ extended. induction typing; intros Γ0 ->; simpl;
      try contradiction; try (econstructor; by eauto).
    compare_names; simplify_map_eq; [|by apply T_var].
    apply (typed_weaken ∅ _ Σ _ θ); [by eapply typed_value|apply map_empty_subseteq|done..].
  Qed.
End facts.
