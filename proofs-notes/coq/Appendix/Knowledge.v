(** The appendix's Lemma 10.30, Theorem 10.1 and Corollary 10.38.

    Its Definition 10.13 asks for a world that extends [(θ_S, θ_S, id)]. The proof of Lemma 10.30 establishes
    [(θ_L, θ_L, id)], which the OOPSLA version prints. Each result is stated here of either, and proved of
    the second. [Refuted.v] refutes it of the first. *)
From Whr Require Export Appendix.Binary Appendix.States Appendix.RelatedTraces.

Local Existing Instance appendix.

(** Which state gives Definition 10.13 its environment, of [L] and [S]. *)
Definition θ_S (L S : state) : store_typing := state_typing S.
Definition θ_L (L S : state) : store_typing := state_typing L.

Section knowledge.
  Context `{Signature} {𝒜 : Attacker}.
  Implicit Types (S L : state) (Σ : lockset) (θ : store_typing) (Ω : list observation) (W : world) (τ : type).

  (** Definition 10.14: [(Ω; Σ') ∈ Run𝒜(e, L, Σ, θ)] *)
  Definition observable_run e L Σ θ Ω Σ' : Prop :=
    ∃ S S' e', state_typed ∅ S (extended θ L) ∧ low_equivalent_states S L ∧ visible_trace e S Σ Ω e' S' Σ'.

  Section statements.
    Variable environment : state → state → store_typing.

    (** Definition 10.13: [S ∈ k𝒜(e; Ω; L; Σ)] *)
    Definition knows e Ω L Σ S : Prop :=
      low_equivalent_states S L ∧
      ∃ Ω' e' S' Σ', visible_trace e S Σ Ω' e' S' Σ' ∧
        ∃ W, with_stores (identity_world (state_typing L)) (environment L S) (environment L S) ⊑ W ∧
          ∀ m, Forall2 (indistinguishable W m) Ω Ω'.

    Definition lemma_10_30_with : Prop := ∀ e Ω Ω' L Σ W,
      low L = L → Forall firstorder_observation Ω → Forall firstorder_observation Ω' →
      (∀ m, Forall2 (indistinguishable W m) Ω Ω') → identity_world (state_typing L) ⊑ W →
      ∀ S, knows e Ω L Σ S ↔ knows e Ω' L Σ S.

    (** What Theorem 10.1 and its corollary conclude. Of "just first-order state" they need only that [L]
        and the two traces are first-order. *)
    Definition nothing_learnt e L Σ θ : Prop := ∀ Ω ω Σ' Ω' ω' Σ'',
      low L = L → firstorder_state L → Forall firstorder_observation (Ω ++ [ω]) →
      Forall firstorder_observation (Ω' ++ [ω']) →
      observable_run e L Σ θ (Ω ++ [ω]) Σ' → observable_run e L Σ θ (Ω' ++ [ω']) Σ'' →
      (∀ m, Forall2 (irrelevant (identity_world θ) m) Ω Ω') → held Σ' ∨ held Σ'' →
      ∀ S, knows e (Ω ++ [ω]) L Σ S ↔ knows e (Ω' ++ [ω']) L Σ S.

    Definition theorem_10_1_with : Prop := ∀ e L Σ θ τ,
      (∀ m, ⟦τ⟧E e e (identity_world (extended θ L)) Σ Σ m) → nothing_learnt e L Σ θ.

    Definition corollary_10_38_with : Prop := ∀ e L Σ θ pc τ, ⟨∅; Σ; θ⟩ ⊢[pc] e : τ → nothing_learnt e L Σ θ.

    Lemma corollary_from_theorem : theorem_10_1_with → corollary_10_38_with.
    Proof.
      intros theorem e L Σ θ pc τ typing. apply (theorem _ _ _ _ τ). intros m.
      eapply secure_closed_binary, typed_secure_against, typed_more_locations, map_union_subseteq_l. exact typing.
    Qed.
  End statements.

  Lemma knows_transfer e Ω Ω' L Σ S W :
    Forall firstorder_observation Ω → (∀ m, Forall2 (indistinguishable W m) Ω Ω') →
    identity_world (state_typing L) ⊑ W →
    knows θ_L e Ω' L Σ S → knows θ_L e Ω L Σ S.
  Proof.
    intros ? ? (? & _ & ?) (? & Ω'' & e' & S' & Σ' & ? & W' & (_ & ? & ?) & ?). split; [done|].
    exists Ω'', e', S', Σ'. split; [done|]. exists (composed W W'). split; [|intros; by eapply lemma_10_29].
    do 2 (split; [done|]). intros l ? same. pose proof same as [<- _]. exists l. auto.
  Qed.

  Lemma lemma_10_30_repaired : lemma_10_30_with θ_L.
  Proof.
    intros e Ω Ω' L Σ W _ ? ? ? future S. split; [|by eapply knows_transfer].
    apply (knows_transfer _ _ _ _ _ _ (mirrored W)); [done|intros; by apply lemma_10_28|].
    destruct future as (? & ? & matched). do 2 (split; [done|]). intros l ? same. pose proof same as [<- _].
    by apply matched.
  Qed.

  Theorem theorem_10_1_repaired : theorem_10_1_with θ_L.
  Proof.
    intros e L Σ θ τ related Ω ω Σ' Ω' ω' Σ'' L_low plain ? ?
      (S1 & ? & ? & typed1 & ? & (? & ? & Ω1 & run1 & low1)%lemma_10_33)
      (S2 & ? & ? & typed2 & ? & (? & ? & Ω2 & run2 & low2)%lemma_10_33) alike ?.
    destruct (lemma_10_23 _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _
                (related (length Ω1 + length Ω2 + 2)) run1 run2 (eq_sym low1) (eq_sym low2)) as (W & future & ?);
                  [| |done|done|].
    - eapply Forall2_impl; [apply alike|]. intros. eapply lemma_10_8;
        [done|apply identity_world_mono, map_union_subseteq_l|done].
    - apply starts_related; [done|eauto using firstorder_first_order|split; by auto using state_typed_well_formed..].
    - apply (lemma_10_30_repaired _ _ _ _ _ W); [done..|intros; by eapply lemma_10_37|].
      etrans; [|exact future]. by eapply identity_world_mono, lemma_10_34.
  Qed.

  Corollary corollary_10_38_repaired : corollary_10_38_with θ_L.
  Proof. apply corollary_from_theorem, theorem_10_1_repaired. Qed.
End knowledge.
