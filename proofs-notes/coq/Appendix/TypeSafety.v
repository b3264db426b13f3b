(** The appendix's Lemmas 6.17 to 6.19 and Theorem 6.1. They say more than [Semantics/TypeSafety.v]:
    the term may be open, and the state may have cells that [θ] lacks. *)
From Whr Require Export Semantics.TypeSafety Appendix.Typing.

Lemma reducible_with_more_cells e Σ (S S' : state) : reducible e Σ S → S ⊆ S' → reducible e Σ S'.
Proof.
  intros (e' & next & ω & Σ' & steps) more.
  induction steps; try (by apply new_reducible); try destruct (IHsteps more) as (? & ? & ? & ? & ?);
    solve [do 4 eexists; econstructor; eauto using lookup_weaken].
Qed.

Section safety.
  Context `{Signature}.
  Implicit Types (Γ : context) (Σ : lockset) (θ : store_typing) (S : state) (p pc : policy) (τ : type).

  (** Definition 6.1: [S ▷Γ θ] *)
  Definition state_typed Γ S θ : Prop :=
    (∀ l τ, θ !! l = Some τ → ∃ v, S !! l = Some (v, τ) ∧ ⟨Γ; ∅; θ⟩ ⊢[⊥] v : τ) ∧
    (∀ l v τ, S !! l = Some (v, τ) → value v).

  Lemma state_typed_cell Γ S θ Σ pc l v τ τ' p :
    state_typed Γ S θ → ⟨Γ; Σ; θ⟩ ⊢[pc] Loc l : TRef τ ^ p → S !! l = Some (v, τ') →
    τ' = τ ∧ value v ∧ ⟨Γ; ∅; θ⟩ ⊢[⊥] v : τ.
  Proof. intros [cells ?] (? & ? & ?)%lemma_6_9%cells ?. simplify_eq. eauto. Qed.

  Lemma state_typed_write Γ S θ Σ pc l v τ τ' :
    state_typed Γ S θ → θ ⊆ <[l := τ]> θ → value v → ⟨Γ; Σ; θ⟩ ⊢[pc] v : τ' → specialise_type τ' Σ <: τ →
    state_typed Γ (<[l := (v, τ)]> S) (<[l := τ]> θ).
  Proof.
    intros [cells ?] ? ? ? ?%specialised_shape. split.
    - intros k τk [[<- <-]|[? (w & ? & ?)%cells]]%lookup_insert_Some;
        [rewrite lookup_insert|rewrite lookup_insert_ne by done];
        eauto using typed_more_locations, typed_open_value.
    - intros k w τk [[_ [= <- _]]|[_ ?]]%lookup_insert_Some; eauto.
  Qed.

  Lemma lemma_6_17 Σ θ pc e τ : ⟨∅; Σ; θ⟩ ⊢[pc] e : τ → value e ∨ ∀ S Σ', state_typed ∅ S θ → reducible e Σ' S.
  Proof.
    intros typing. destruct (decide (value e)); [by left|right]. intros S Σ' [cells values].
    set (part := filter (λ cell : location * (expr * type), is_Some (θ !! cell.1)) S : state).
    assert (∀ l cell, part !! l = Some cell ↔ S !! l = Some cell ∧ is_Some (θ !! l)) as kept
      by (intros; apply map_filter_lookup_Some).
    destruct (progress _ _ _ _ _ typing Σ' part); [|done|by eapply reducible_with_more_cells, map_filter_subseteq].
    split.
    - apply map_eq. intros l. apply option_eq. intros τl. unfold state_typing. rewrite lookup_fmap_Some. split.
      + intros ([] & <- & [? [? found]]%kept). destruct (cells _ _ found) as (? & ? & _). by simplify_eq.
      + intros found. destruct (cells _ _ found) as (v & ? & _). exists (v, τl). by rewrite kept.
    - intros l v τl [? [? (? & ? & ?)%cells]]%kept. simplify_eq. eauto using typed_open_value.
  Qed.

  Lemma lemma_6_19 Γ Σ θ pc e τ Σ' S e' S' ω Σ'' p :
    ⟨Γ; Σ; θ⟩ ⊢[pc] e : τ → state_typed Γ S θ → ⟨e, Σ', S⟩ ⟶ ⟨e', S', ω, Σ''⟩ → observation_policy ω = Some p → pc ⊑ p.
  Proof.
    intros typing stored steps seen. revert Σ' e' steps.
    induction typing; intros Σ0 result steps; try done;
      try solve [etrans; [eassumption|exact (IHtyping stored _ _ steps)]];
      invert_step steps; simpl in seen; simplify_eq; try done;
      try match goal with
      | IH : _ → ∀ _ _, step ?e _ _ _ _ _ _ → _, inner : step ?e _ _ _ _ _ _ |- _ => by etrans;
        [|exact (IH stored _ _ inner)]
      end.
    edestruct state_typed_cell as [same _]; [exact stored|exact typing1|eassumption|]. subst.
    by etrans; [apply flows_join_l|].
  Qed.

  (** The appendix's convention: no variable of [Γ] is bound again in [e]. *)
  Definition rebinds_nothing Γ e : Prop := Forall (λ x, Γ !! x = None) (binders e).

  Lemma typed_reduct Γ Σ Σv θ pc pcv x e v τv τ :
    ⟨<[x := τv]> Γ; Σ; θ⟩ ⊢[pc] e : τ → ⟨Γ; Σv; θ⟩ ⊢[pcv] v : τv → value v → rebinds_nothing Γ e →
    ⟨Γ; Σ; θ⟩ ⊢[pc] substitute x v e : τ.
  Proof.
    intros body argument ? ?. eapply lemma_6_8_repaired; [done| |done|by eapply typed_open_value].
    eapply Forall_impl; [done|]. intros y absent. apply not_true_iff_false.
    intros [? ?]%(typed_mentions _ _ _ _ _ _ _ argument). congruence.
  Qed.

  (** The step was taken in a part: [rule] types the whole again. *)
  Ltac in_part rule :=
    match goal with
    | IH : _ → _ → ∀ _ _, step ?e _ _ _ _ _ _ → _, inner : step ?e _ _ _ _ _ _ |- _ =>
        let θ' := fresh "θ" in
        edestruct IH as (θ' & ? & ? & ?); [by rewrite ?Forall_cons|done|exact inner|];
        exists θ'; split_and!; [done|eapply rule; by eauto using typed_more_locations|done]
    end.

  Ltac in_place θ := exists θ; split_and!; [done| |done].

  Lemma lemma_6_18 Γ Σ θ pc e τ Σ' S e' S' ω Σ'' :
    ⟨Γ; Σ; θ⟩ ⊢[pc] e : τ → rebinds_nothing Γ e → state_typed Γ S θ → ⟨e, Σ', S⟩ ⟶ ⟨e', S', ω, Σ''⟩ →
    ∃ θ', θ ⊆ θ' ∧ ⟨Γ; Σ; θ'⟩ ⊢[pc] e' : τ ∧ state_typed Γ S' θ'.
  Proof.
    unfold rebinds_nothing. intros typing apart stored. revert Σ' e'.
    induction typing; intros Σ0 result steps; try done; try (by inversion steps);
      simpl in apart; rewrite ?Forall_app, ?Forall_cons, ?Forall_app, ?Forall_cons in apart; destruct_and?;
      [invert_step steps..|in_part T_sub| | | | | |]; try invert_step steps.
    all: try first
      [ in_part T_opened | in_part T_closed | in_part T_prod | in_part T_fst | in_part T_snd | in_part T_inl
      | in_part T_inr | in_part T_case | in_part T_app | in_part T_deref | in_part T_new | in_part T_assign
      | in_part T_when | in_part T_arithmetic | in_place θ; by eapply typed_open_value ].
    - in_place θ. by apply T_opened.
    - in_place θ. by apply T_closed.
    - in_place θ. by eapply lemma_6_6 in typing as [? _].
    - in_place θ. by eapply lemma_6_6 in typing as [_ ?].
    - in_place θ. apply typed_introduces in typing1. simpl in typing1.
      eapply typed_lower_pc; [eapply typed_reduct; eassumption|done].
    - in_place θ. apply typed_introduces in typing1. simpl in typing1.
      eapply typed_lower_pc; [eapply typed_reduct; eassumption|done].
    - in_place θ. apply typed_introduces in typing1. simpl in *. decompose_Forall.
      apply (typed_lower_pc _ _ _ _ pc'); [|etrans; [apply (flows_join_l pc p)|assumption]].
      eapply (typed_reduct _ _ _ _ _ _ _ _ _ τ1);
        [eapply typed_weaken; [exact typing1|done..]|by eapply typed_subtype|done..].
    - in_place θ. edestruct state_typed_cell as (_ & ? & cell); [exact stored|exact typing|eassumption|].
      eapply typed_open_value; [exact cell|done|by apply subtype_shape].
    - assert (θ ⊆ <[l := τ]> θ).
      { apply insert_subseteq, eq_None_not_Some. intros [? (? & ? & _)%(proj1 stored)]. congruence. }
      exists (<[l := τ]> θ). split_and!; [done|apply T_loc, lookup_insert|by eapply state_typed_write].
    - edestruct state_typed_cell as [same _]; [exact stored|exact typing1|eassumption|]. subst.
      apply lemma_6_9 in typing1.
      exists θ. split_and!; [done|apply T_unit|]. rewrite <-(insert_id _ _ _ typing1).
      eapply state_typed_write; by rewrite ?insert_id.
    - in_place θ. eapply typed_weaken; [apply (typed_calculate Σ θ)|apply map_empty_subseteq|done..].
  Qed.

  Theorem theorem_6_1 Σ θ pc e τ :
    ⟨∅; Σ; θ⟩ ⊢[pc] e : τ →
    value e ∨ ∀ S Σ', state_typed ∅ S θ →
      ∃ e' S' ω Σ'' θ', ⟨e, Σ', S⟩ ⟶ ⟨e', S', ω, Σ''⟩ ∧ θ ⊆ θ' ∧ state_typed ∅ S' θ' ∧ ⟨∅; Σ; θ'⟩ ⊢[pc] e' : τ ∧
        ∀ p, observation_policy ω = Some p → pc ⊑ p.
  Proof.
    intros typing. destruct (lemma_6_17 _ _ _ _ _ typing) as [|goes]; [by left|right]. intros S Σ' stored.
    destruct (goes S Σ' stored) as (e' & S' & ω & Σ'' & steps).
    edestruct lemma_6_18 as (θ' & ? & ? & ?); [done|apply Forall_true; intros; apply lookup_empty|done..|].
    exists e', S', ω, Σ'', θ'. split_and!; [done..|]. intros p. by eapply (lemma_6_19 _ _ θ _ e).
  Qed.
End safety.
