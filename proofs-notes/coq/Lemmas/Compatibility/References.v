(** Rules [deref], [new] and [assign], for two terms at a time. Writes are where data is released. *)
From Whr Require Export Lemmas.Compatibility.Subtyping.

Section references.
  Context `{Signature} {R : Variation} {sound : Adequate R} {𝒜 : Attacker}.
  Implicit Types (W : world) (θ : store_typing) (S : state) (Σ : lockset) (p pc : policy) (τ : type).

  Lemma related_references τ p v v' W m :
    ⟦TRef τ ^ p⟧V v v' W m →
    ∃ l l', v = Loc l ∧ v' = Loc l' ∧ θ1 W !! l = Some τ ∧ θ2 W !! l' = Some τ ∧ (visible p → β W l l').
  Proof. rewrite figure_8_annotated, figure_8_ref, !figure_9_ref. naive_solver. Qed.

  Lemma unary_deref τ τ' p pc e θ m : ⌈TRef τ ^ p⌉E pc e θ m → τ <: τ' → ⌈τ'⌉E pc (Deref e) θ m.
  Proof.
    intros. eapply (unary_bind_frame FDeref); [done..|]. intros θ' m' v _ _ (l & -> & ?)%figure_9_ref.
    apply unary_intro; [inversion 1|]. intros S θ'' m'' Σ ? ? formed.
    destruct (formed l τ) as (v & ? & ?); [by eapply lookup_weaken|].
    eapply unary_answer_step; [by econstructor|done..|]. by eapply unary_of_value, unary_subtype.
  Qed.

  Lemma binary_deref τ τ' p e e' W Σ Σ' m :
    ⟦TRef τ ^ p⟧E e e' W Σ Σ' m → p ⊑ τ' → τ <: τ' → Σ ≈ Σ' → ⟦τ'⟧E (Deref e) (Deref e') W Σ Σ' m.
  Proof.
    intros. eapply (binary_bind_frame FDeref FDeref); [done..|]. intros W' m' v v' _ _ references.
    apply binary_intro; [done|]. intros Σ1 Σ2 W'' m'' S1 S2 _ _ _ ? ? states.
    assert (⟦TRef τ ^ p⟧V v v' W'' m'')
      as (l & l' & -> & -> & typed1 & typed2 & matched)%related_references by mono.
    destruct (related_states_well_formed _ _ _ _ states) as [formed1 formed2].
    destruct (formed1 _ _ typed1) as (w & ? & ?), (formed2 _ _ typed2) as (w' & ? & ?).
    eapply C_Par_step; [by econstructor|by econstructor|done..|]. apply binary_of_values.
    destruct (decide (visible p)) as [?%matched|].
    - destruct (related_states_cells _ _ _ _ l l' states) as (? & ? & ? & ? & ? & ? & ? & ?); [done|].
      simplify_eq. by eapply binary_subtype.
    - apply hidden_values; eauto using hidden_flows, unary_subtype.
  Qed.

  Lemma unary_released τ τ' Σ v θ m : ⌈τ'⌉V v θ m → specialise_type τ' Σ <: τ → ⌈τ⌉V v θ m.
  Proof. intros ? sub. eapply unary_subtype, sub. by destruct τ'. Qed.

  (** Specialising by locks that the attacker holds releases nothing to it. *)
  Lemma binary_released τ τ' Σ Σ1 v v' W m :
    ⟦τ'⟧V v v' W m → specialise_type τ' Σ <: τ → visible τ → Σ ⊆ Σ1 → held Σ1 → ⟦τ⟧V v v' W m.
  Proof.
    intros related sub ? ? ?. eapply binary_subtype, sub. destruct τ' as [A p].
    apply annotated_values, (visible_values _ p), related.
    apply (visible_specialise p Σ Σ1); [done..|]. by apply (visible_flows _ _ (subtype_policy _ _ sub)).
  Qed.

  Lemma unary_new τ τ' Σ pc e θ m :
    ⌈τ'⌉E pc e θ m → pc ⊑ τ → specialise_type τ' Σ <: τ → ⌈TRef τ ^ ⊥⌉E pc (New e τ) θ m.
  Proof.
    intros. eapply (unary_bind_frame (FNew τ)); [done..|]. intros θ' m' v _ _ content.
    pose proof (unary_is_value _ _ _ _ content). eapply unary_released in content; [|done].
    apply unary_intro; [inversion 1|]. intros S θ'' m'' Σ1 ? ? ?. split; [intros _; by apply new_reducible|].
    intros e' S' ω Σ' steps. simpl in steps. invert_step steps. split; [by intros ? [= <-]|].
    assert (θ'' ⊆ <[l := τ]> θ'') by eauto using has_cells_fresh, well_formed_has_cells.
    exists (<[l := τ]> θ''). split_and!; [done|apply well_formed_write; [done..|mono]|].
    apply unary_of_value, figure_9_ref. exists l. by rewrite lookup_insert.
  Qed.

  (** Lemma 4.1. *)
  Theorem binary_new τ τ' e e' W Σ Σ' m :
    ⟦τ'⟧E e e' W Σ Σ' m → Σ ≈ Σ' → specialise_type τ' Σ <: τ → specialise_type τ' Σ' <: τ →
    ⟦TRef τ ^ ⊥⟧E (New e τ) (New e' τ) W Σ Σ' m.
  Proof.
    intros ? ? sub1 sub2. eapply (binary_bind_frame (FNew τ) (FNew τ)); [done..|]. intros W' m' v v' _ _ ?.
    apply binary_intro; [done|]. intros Σ1 Σ2 W'' m'' S1 S2 ? ? _ ? ? states.
    assert (⟦τ'⟧V v v' W'' m'') as contents by mono. destruct (binary_are_values _ _ _ _ _ contents).
    apply C_Par_intro; [by apply new_reducible..|]. simpl. intros * step1 step2. invert_step step1.
    invert_step step2.
    edestruct (matches_fresh S1 S2) as [next matched]; [done..|].
    eapply write_demand; eauto using unary_released, binary_left, binary_right.
    - intros ? [|]; [eapply binary_released with (2 := sub1)|eapply binary_released with (2 := sub2)];
        eassumption.
    - apply binary_of_values, public_values, figure_8_ref. do 2 eexists.
      destruct matched as [_ -> -> ? _]. by rewrite !lookup_insert.
  Qed.

  Lemma unary_assign τ τ' p Σ pc e1 e2 θ m :
    ⌈TRef τ' ^ p⌉E pc e1 θ m → ⌈τ⌉E pc e2 θ m → specialise_type τ Σ <: τ' → pc ⊑ τ' →
    ⌈TUnit ^ ⊥⌉E pc (Assign e1 e2) θ m.
  Proof.
    intros first ? ? ?. eapply (unary_bind_frame (FAssignL _)); [exact first|done|].
    intros θ' m' v ? ? (l & -> & ?)%figure_9_ref.
    apply (unary_bind_frame (FAssignR l) τ); [mono|done|]. intros θ'' m'' v ? _ content.
    pose proof (unary_is_value _ _ _ _ content). eapply unary_released in content; [|done].
    apply unary_intro; [inversion 1|]. intros S last k Σ1 ? ? formed.
    assert (last !! l = Some τ') as typed by (eapply lookup_weaken; [done|later]).
    destruct (formed _ _ typed) as (old & ? & _). split; [intros _; eapply step_reducible; by eapply Eassign|].
    intros e' S' ω Σ' steps. simpl in steps. invert_step steps. simplify_eq. split; [by intros ? [= <-]|].
    exists last. split_and!;
      [done|apply well_formed_assign; [done..|mono]|by apply unary_of_value, figure_9_unit].
  Qed.

  Lemma binary_assign τ τ' p e1 e1' e2 e2' W Σ Σ' m :
    ⟦TRef τ' ^ p⟧E e1 e1' W Σ Σ' m → ⟦τ⟧E e2 e2' W Σ Σ' m →
    specialise_type τ Σ <: τ' → specialise_type τ Σ' <: τ' → p ⊑ τ' → Σ ≈ Σ' →
    ⟦TUnit ^ ⊥⟧E (Assign e1 e2) (Assign e1' e2') W Σ Σ' m.
  Proof.
    intros first ? sub1 sub2 ? ?. eapply (binary_bind_frame (FAssignL _) (FAssignL _)); [exact first|done..|].
    intros W' m' r r' ? ? references. pose proof references as (l & l' & -> & -> & _)%related_references.
    apply (binary_bind_frame (FAssignR l) (FAssignR l') τ); [mono|done..|]. intros W'' m'' v v' ? ? ?.
    apply binary_intro; [done|]. intros Σ1 Σ2 last k S1 S2 ? ? _ ? ? states.
    assert (⟦TRef τ' ^ p⟧V (Loc l) (Loc l') last k)
      as (? & ? & [= <-] & [= <-] & typed1 & typed2 & matched)%related_references by mono.
    assert (⟦τ⟧V v v' last k) as contents by mono. destruct (binary_are_values _ _ _ _ _ contents).
    assert (⌈τ'⌉V v (θ1 last) k ∧ ⌈τ'⌉V v' (θ2 last) k) as [? ?].
    { split; eauto using unary_released, binary_left, binary_right. }
    destruct (related_states_well_formed _ _ _ _ states) as [formed1 formed2].
    destruct (formed1 _ _ typed1) as (old & ? & _), (formed2 _ _ typed2) as (old' & ? & _).
    apply C_Par_intro; [eapply step_reducible; by eapply Eassign..|]. simpl. intros * step1 step2.
    pose proof step1 as write1. pose proof step2 as write2. invert_step step1. invert_step step2. simplify_eq.
    match goal with |- context [Write l ?τ' v] => destruct (decide (visible τ')) as [|hidden] end.
    - eapply (write_demand _ _ _ _ last last);
        eauto using matches_already, visible_flows, binary_of_values, related_units.
      intros ? [|]; [eapply binary_released with (2 := sub1)|eapply binary_released with (2 := sub2)];
        eassumption.
    - (* The two cells need not be matched, as neither write is seen. *)
      eapply in_step_demand; [done|]. exists (with_stores last (θ1 last) (θ2 last)).
      split_and!; [done| |by apply Indistinguishable_high|apply binary_of_values, related_units].
      eapply related_states_hidden; eauto using hidden_step_unchanged, well_formed_assign.
  Qed.
End references.
