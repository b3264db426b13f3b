(** The appendix's lemmas on states and their low parts, in Section 10.
    Its Definition 10.3 is [low] and [low_equivalent_states], and its Definition 10.12 is [extended]. *)
From Whr Require Export Lemmas.FlowLocks Appendix.FirstOrder Appendix.TypeSafety.

Local Existing Instance appendix.

Section states.
  Context `{Signature} {𝒜 : Attacker}.
  Implicit Types (S L : state) (Σ : lockset) (θ : store_typing) (W : world).

  Lemma lemma_10_1 S : low (low S) = low S.
  Proof. apply map_eq. intros l. apply option_eq. intros []. rewrite !low_lookup. tauto. Qed.

  Lemma lemma_10_2 S S' : (S' ⊆ S → low S' ⊆ low S) ∧ (low S' ⊆ S → low S' ⊆ low S).
  Proof.
    rewrite !map_subseteq_spec. split; intros within l [v τ]; specialize (within l (v, τ)); rewrite ?low_lookup in *;
      tauto.
  Qed.

  (** The union of two states is a state only if they agree where both are defined. *)
  Lemma lemma_10_3 S1 S2 :
    (∀ l cell1 cell2, S1 !! l = Some cell1 → S2 !! l = Some cell2 → cell1 = cell2) → low (S1 ∪ S2) = low S1 ∪ low S2.
  Proof.
    intros agree. apply map_eq. intros l. specialize (agree l). unfold low.
    rewrite lookup_union, !map_filter_lookup, lookup_union.
    destruct (S1 !! l) as [cell|], (S2 !! l) as [other|]; [rewrite (agree cell other) by done|..]; simpl;
      by repeat case_option_guard.
  Qed.

  Lemma lemma_10_4 e Σ S e' S' ω Σ' : ⟨e, Σ, S⟩ ⟶ ⟨e', S', ω, Σ'⟩ → ¬ observed ω → low S = low S'.
  Proof.
    intros change%step_state hidden. destruct ω; try (by subst). destruct change as (-> & _ & before).
    symmetry. apply map_filter_insert_not'; [done|]. intros cell ?. destruct before as [|[]]; by simplify_eq.
  Qed.

  Lemma lemma_10_6 S θ m m' : well_formed S m θ → m' < m → well_formed S m' θ.
  Proof. intros. mono. Qed.

  Lemma lemma_10_7 S1 S2 W m m' : related_states S1 S2 m W → m' < m → related_states S1 S2 m' W.
  Proof. intros. mono. Qed.

  (** Low-equivalent states have one low state environment, as the appendix remarks (p. 160). *)
  Lemma low_equivalent_cells S S' :
    low_equivalent_states S S' ↔
    state_typing (low S) = state_typing (low S') ∧
    ∀ m l v v' τ, low S !! l = Some (v, τ) → low S' !! l = Some (v', τ) →
    ⟦τ⟧V v v' (identity_world (state_typing (low S))) m.
  Proof.
    unfold low_equivalent_states. generalize (low S) (low S'). clear S S'. intros L L'. split.
    - intros [same states].
      assert (∀ m l v τ, L !! l = Some (v, τ) → ∃ v', L' !! l = Some (v', τ) ∧ ⟦τ⟧V v v' (low_world L L') m) as cells.
      { intros m l v τ ?. destruct (related_states_cells _ _ _ _ l l (states m)) as (? & ? & ? & _ & _ & ? & ? & ?).
        - split; [done|]. exists τ. apply state_typing_lookup. eauto.
        - simplify_eq. eauto. }
      assert (state_typing L = state_typing L') as typing.
      { apply map_eq. intros l. unfold state_typing. rewrite !lookup_fmap. destruct (L !! l) as [[v τ]|] eqn:found.
        - by destruct (cells 0 _ _ _ found) as (? & -> & _).
        - destruct (L' !! l) eqn:other; [|done]. destruct (proj2 (same l)); [done|congruence]. }
      split; [done|]. intros m l v v' τ (? & ? & ?)%(cells m) ?. simplify_eq.
      eapply binary_value_mono; [done| |done]. split_and!; simpl; by rewrite ?typing.
    - intros [typing cells]. unfold low_world. split.
      + intros l. rewrite <-!(fmap_is_Some snd), <-!lookup_fmap. fold (state_typing L) (state_typing L').
        by rewrite typing.
      + intros m. rewrite <-typing. apply (identity_states L L' (state_typing L)). intros l τ found.
        pose proof found as [v ?]%state_typing_lookup. rewrite typing in found.
        apply state_typing_lookup in found as [v' ?]. eauto 6.
  Qed.

  (** It is enough that the first state is first-order, here and in Lemma 10.32. *)
  Lemma lemma_10_31 S S' : firstorder_state S → low_equivalent_states S S' → low_equivalent_states S' S.
  Proof.
    rewrite !low_equivalent_cells. intros plain [<- cells]. split; [done|]. intros m l v' v τ ? found.
    eapply binary_value_mono; [apply lemma_10_25; [by eapply cells|by eapply plain, low_lookup]| |done].
    do 2 (split; [done|]). by intros ? ? [<- ?].
  Qed.

  Lemma lemma_10_32 :
    (∀ S S' S'', firstorder_state S → low_equivalent_states S S' → low_equivalent_states S' S'' →
      low_equivalent_states S S'') ∧
    (∀ Σ Σ' Σ'', Σ ≈ Σ' → Σ' ≈ Σ'' → Σ ≈ Σ'').
  Proof.
    split; [|by etrans]. intros S S' S''. rewrite !low_equivalent_cells. intros plain [typing first] [<- second].
    split; [done|]. intros m l v v'' τ found ?.
    assert (∃ v', low S' !! l = Some (v', τ)) as [v' ?]
      by (rewrite <-state_typing_lookup, <-typing, state_typing_lookup; eauto).
    eapply binary_value_mono; [eapply lemma_10_27; [by eapply plain, low_lookup|by eapply first|by eapply second]| |done].
    rewrite <-typing. do 2 (split; [done|]). by intros ? ? (? & [<- ?] & [<- _]).
  Qed.

  Lemma state_typed_well_formed S θ : state_typed ∅ S θ → syntactically_well_formed S θ.
  Proof. intros [cells ?] l τ (v & ? & ?)%cells. eauto 7 using typed_open_value. Qed.

  Lemma lemma_10_34 S L θ :
    state_typed ∅ S (extended θ L) → low L = L → low_equivalent_states S L → state_typing L ⊆ extended θ L.
  Proof. intros ?%state_typed_well_formed ? ?. by apply (start_L_typing L θ) with S. Qed.
End states.
