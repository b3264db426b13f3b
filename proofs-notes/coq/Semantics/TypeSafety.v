(** Progress and preservation. The paper states neither: they check Figures 2 to 4 against each
    other, without the logical relations. *)
From Whr Require Export Spec.TypingFacts Semantics.Frames.

Section safety.
  Context `{Signature}.
  Implicit Types (Σ : lockset) (θ : store_typing) (S : state) (p pc : policy) (τ : type).

  (** Each location of [θ] holds a value of its type, and [S] has no others. *)
  Definition typed_state θ S : Prop :=
    state_typing S = θ ∧ ∀ l v τ, S !! l = Some (v, τ) → value v ∧ ⟨∅; ∅; θ⟩ ⊢[⊤] v : τ.

  (** [ω = ε ∨ pc ⊑ pol(ω)] *)
  Definition at_or_above pc (ω : observation) : Prop :=
    ∀ p, observation_policy ω = Some p → pc ⊑ p.

  Lemma typed_state_lookup θ S l τ : typed_state θ S → θ !! l = Some τ → ∃ v, S !! l = Some (v, τ).
  Proof. intros [<- _] ([v ?] & <- & ?)%lookup_fmap_Some. eauto. Qed.

  Lemma typed_state_write θ S l v τ :
    typed_state θ S → θ ⊆ <[l := τ]> θ → value v → ⟨∅; ∅; θ⟩ ⊢[⊤] v : τ →
    typed_state (<[l := τ]> θ) (<[l := (v, τ)]> S).
  Proof.
    intros [<- cells] ? ? ?. split; [apply fmap_insert|].
    intros l' v' τ' [[_ [= <- <-]]|[_ [? ?]%cells]]%lookup_insert_Some;
      (split; [done|by eapply typed_weaken]).
  Qed.

  (** For a premise that types a value: replaces the value by its form. *)
  Ltac read_form typing is_value :=
    let shaped := fresh "shaped" in
    pose proof (canonical_forms _ _ _ _ _ typing is_value) as shaped;
    inversion is_value; subst; simpl in shaped; try contradiction.

  (** The term steps inside [F], unless what is in the hole is a value. *)
  Ltac step_in F IH Σ is_value :=
    destruct (IH eq_refl (frame_locks F Σ)) as [is_value|]; [done| |right; by apply (reducible_plug F)].

  Ltac axiom := right; do 4 eexists; econstructor; by eauto.

  (** A closed typed term is a value, or takes a step whichever locks are open. *)
  Theorem progress Σ θ pc e τ :
    ⟨∅; Σ; θ⟩ ⊢[pc] e : τ → ∀ Σ' S, typed_state θ S → value e ∨ reducible e Σ' S.
  Proof.
    intros typing Σ' S. revert Σ'. remember (∅ : context) as Γ eqn:empty. revert empty.
    induction typing; intros -> Σ0 stored; auto; try done.
    - axiom.
    - step_in (FOpened σ) IHtyping Σ0 v. axiom.
    - axiom.
    - step_in (FClosed σ) IHtyping Σ0 v. axiom.
    - step_in (FPairL e2) IHtyping1 Σ0 v1. step_in (FPairR e1) IHtyping2 Σ0 v2. auto.
    - step_in FFst IHtyping Σ0 v. read_form typing v. right. do 4 eexists. by apply EFstBeta.
    - step_in FSnd IHtyping Σ0 v. read_form typing v. right. do 4 eexists. by apply ESndBeta.
    - step_in FInl IHtyping Σ0 v. auto.
    - step_in FInr IHtyping Σ0 v. auto.
    - step_in (FCase x e1 y e2) IHtyping1 Σ0 v. read_form typing1 v; axiom.
    - step_in (FAppL e2) IHtyping1 Σ0 v1. read_form typing1 v1.
      step_in (FAppR x e) IHtyping2 Σ0 v2. axiom.
    - step_in FDeref IHtyping Σ0 v. read_form typing v.
      destruct (typed_state_lookup _ _ _ _ stored shaped). axiom.
    - step_in (FNew τ) IHtyping Σ0 v. auto using new_reducible.
    - step_in (FAssignL e') IHtyping1 Σ0 v1. read_form typing1 v1.
      step_in (FAssignR l) IHtyping2 Σ0 v2.
      destruct (typed_state_lookup _ _ _ _ stored shaped). axiom.
    - destruct (decide (σ ∈ Σ0)).
      + step_in (FWhenOpen σ e2) IHtyping1 Σ0 v. axiom.
      + step_in (FWhenClosed σ e1) IHtyping2 Σ0 v. axiom.
    - step_in (FArithmeticL op e2) IHtyping1 Σ0 v1. step_in (FArithmeticR op e1) IHtyping2 Σ0 v2.
      read_form typing1 v1. read_form typing2 v2. axiom.
  Qed.

  Lemma typed_calculate Σ θ pc op n m p : ⟨∅; Σ; θ⟩ ⊢[pc] calculate op n m : result_shape op ^ p.
  Proof.
    apply shaped_value_typed.
    destruct op; simpl; unfold boolean; try done; destruct (_ : bool); apply T_unit.
  Qed.

  Lemma typed_more_locations Γ Σ θ θ' pc e τ :
    ⟨Γ; Σ; θ⟩ ⊢[pc] e : τ → θ ⊆ θ' → ⟨Γ; Σ; θ'⟩ ⊢[pc] e : τ.
  Proof. intros. by eapply typed_weaken. Qed.

  Lemma specialised_shape τ τ' Σ : specialise_type τ Σ <: τ' → shape_of τ <:: shape_of τ'.
  Proof. destruct τ. by intros ?%subtype_shape. Qed.

  Lemma at_or_above_lower pc pc' ω : at_or_above pc' ω → pc ⊑ pc' → at_or_above pc ω.
  Proof. intros above ? p ?. eauto using flows_trans. Qed.

  (** The step was taken in a subterm: [rule] types the whole again. *)
  Ltac by_congruence rule :=
    match goal with
    | IH : _ = _ → ∀ _ _, _ → step ?e _ _ _ _ _ _ → _, inner : step ?e _ _ _ _ _ _,
      stored : typed_state _ _ |- _ =>
        let θ' := fresh "θ" in
        destruct (IH eq_refl _ _ stored inner) as (θ' & ? & ? & ? & ?); exists θ';
        split_and!; [done|done|eapply rule; by eauto using typed_more_locations
                    |by eauto using at_or_above_lower]
    end.

  (** The step leaves the state alone. What is left is to type its result. *)
  Ltac same_state θ := exists θ; split_and!; [done|done| |by intros ? [= <-]].

  (** A step keeps the type and the pc, whichever locks are open, and shows nothing below the pc. *)
  Theorem preservation Σ θ pc e τ Σ0 S e' S' ω Σ' :
    ⟨∅; Σ; θ⟩ ⊢[pc] e : τ → typed_state θ S → ⟨e, Σ0, S⟩ ⟶ ⟨e', S', ω, Σ'⟩ →
    ∃ θ', θ ⊆ θ' ∧ typed_state θ' S' ∧ ⟨∅; Σ; θ'⟩ ⊢[pc] e' : τ ∧ at_or_above pc ω.
  Proof.
    intros typing. revert Σ0 e'. remember (∅ : context) as Γ eqn:empty. revert empty.
    induction typing; intros -> Σ0 result stored steps; try done;
      try (by inversion steps).
    - invert_step steps. same_state θ. by apply T_opened.
    - invert_step steps; [by_congruence T_opened|]. same_state θ. by eapply typed_value.
    - invert_step steps. same_state θ. by apply T_closed.
    - invert_step steps; [by_congruence T_closed|]. same_state θ. by eapply typed_value.
    - invert_step steps; by_congruence T_prod.
    - invert_step steps; [by_congruence T_fst|]. same_state θ.
      apply canonical_forms in typing as [? ?]; [by eapply typed_value|auto].
    - invert_step steps; [by_congruence T_snd|]. same_state θ.
      apply canonical_forms in typing as [? ?]; [by eapply typed_value|auto].
    - invert_step steps. by_congruence T_inl.
    - invert_step steps. by_congruence T_inr.
    - invert_step steps; [by_congruence T_case|..]; same_state θ;
        (apply canonical_forms in typing1; [simpl in typing1|auto]);
        (eapply typed_lower_pc; [eapply typed_substitute; eassumption|done]).
    - by_congruence T_sub.
    - invert_step steps; [by_congruence T_app..|]. same_state θ.
      apply canonical_forms in typing1 as (τ0 & ? & body); [|auto].
      apply (typed_lower_pc _ _ _ _ pc'); [|by eauto using flows_trans].
      eapply (typed_substitute _ _ _ _ _ _ _ _ _ τ0); [by eapply typed_weaken| |done].
      eauto using typed_subtype.
    - invert_step steps; [|by_congruence T_deref]. same_state θ.
      apply canonical_forms in typing; [|auto].
      destruct (typed_state_lookup _ _ _ _ stored typing) as [? found]. simplify_eq.
      edestruct (proj2 stored) as [? ?]; [eassumption|]. eauto using typed_value, subtype_shape.
    - invert_step steps; [by_congruence T_new|].
      assert (θ ⊆ <[l := τ]> θ).
      { apply insert_subseteq. rewrite <-(proj1 stored). unfold state_typing.
        rewrite lookup_fmap. by apply fmap_None. }
      exists (<[l := τ]> θ). split_and!; [done| |apply T_loc, lookup_insert|by intros ? [= <-]].
      eauto using typed_state_write, typed_value, specialised_shape.
    - invert_step steps; [by_congruence T_assign..|].
      apply canonical_forms in typing1; [|auto]. simpl in typing1.
      destruct (typed_state_lookup _ _ _ _ stored typing1) as [? found]. simplify_eq.
      exists θ. split_and!; [done| |apply T_unit|intros ? [= <-]; by eauto using flows_trans].
      rewrite <-(insert_id _ _ _ typing1).
      apply typed_state_write; rewrite ?insert_id by done; eauto using typed_value, specialised_shape.
    - invert_step steps; [by_congruence T_when..| |]; same_state θ; by eapply typed_value.
    - invert_step steps; [by_congruence T_arithmetic..|]. same_state θ. apply typed_calculate.
  Qed.
End safety.
