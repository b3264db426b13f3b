(** The relations of the authors' technical appendix (1 March 2023), as a reading.
    Each theorem here gives one of its definitions in the form that it prints.
    [../../appendix.md] has a row for each of its results. *)
From Whr Require Export Lemmas.States Relations.Reading.

(** It has what the repairs state-typing and function-locks add. It does not ask that a step exists. *)
Definition appendix : Reading :=
  {| is_strict := false; left_as_printed place := match place with Progress => true | _ => false end |}.

Global Instance appendix_repaired : Repaired appendix.
Proof. done. Qed.

Local Existing Instance appendix.

Section definitions.
  Context `{Signature} {𝒜 : Attacker}.
  Implicit Types (W : world) (θ : store_typing) (S : state) (Σ : lockset) (pc : policy) (τ : type).

  (** Definition 7.4, of expressions (p. 40). Definition 7.3 is [well_formed]. *)
  Theorem definition_7_4_expression τ pc e θ m :
    ⌈τ⌉E pc e θ m ↔
      (¬ value e ∧ ∀ S θ' m' e' S' ω Σ Σ', θ ⊆ θ' → m' < m → well_formed S m' θ' → ⟨e, Σ, S⟩ ⟶ ⟨e', S', ω, Σ'⟩ →
         (∀ p, observation_policy ω = Some p → pc ⊑ p) ∧ ∃ θ'', θ' ⊆ θ'' ∧ well_formed S' m' θ'' ∧ ⌈τ⌉E pc e' θ'' m') ∨
      ⌈τ⌉V e θ m.
  Proof.
    rewrite figure_9_expression. apply knot.or_proper, reflexivity. apply knot.and_proper; [done|]. split.
    - intros steps S θ' m' **. by eapply (steps S θ' m').
    - intros steps **. split; [done|]. intros. by eapply steps.
  Qed.

  (** Definition 7.4, of functions (p. 39). Its other clauses are [figure_9_unit] and the like. *)
  Theorem definition_7_4_arrow τ1 Σ pc τ2 v θ m :
    ⌈TArrow τ1 Σ pc τ2⌉S v θ m ↔
      ∃ x e, v = Lambda x e ∧ closed v ∧
        ∀ θ' w m', θ ⊆ θ' → m' < m → ⌈τ1⌉V w θ' m' → ⌈τ2⌉E pc (substitute x w e) θ' m'.
  Proof. rewrite figure_9_arrow. do 2 (apply exist_proper; intro). split; [tauto|]. by intros (? & ? & ?). Qed.

  (** Definition 7.7 (p. 40) *)
  Theorem definition_7_7 S1 S2 m W :
    related_states S1 S2 m W ↔
      well_formed S1 m (θ1 W) ∧ well_formed S2 m (θ2 W) ∧
      ∀ l l', β W l l' → ∃ τ v v',
        θ1 W !! l = Some τ ∧ θ2 W !! l' = Some τ ∧ S1 !! l = Some (v, τ) ∧ S2 !! l' = Some (v', τ) ∧ ⟦τ⟧V v v' W m.
  Proof.
    split; [|intros (? & ? & ?); by apply related_states_intro].
    intros states. destruct (related_states_well_formed _ _ _ _ states). split_and!; [done..|apply states].
  Qed.

  (** The binary relation on functions (p. 41). Its other clauses are [figure_8_unit] and the like. *)
  Theorem section_7_arrow τ1 Σ pc τ2 v v' W m :
    ⟦TArrow τ1 Σ pc τ2⟧S v v' W m ↔
      ∃ x e x' e', v = Lambda x e ∧ v' = Lambda x' e' ∧
        (∀ W' m' w w' Σ1 Σ2, W ⊑ W' → m' < m → ⟦τ1⟧V w w' W' m' → Σ ⊆ Σ1 → Σ ⊆ Σ2 → Σ1 ≈ Σ2 →
           ⟦τ2⟧E (substitute x w e) (substitute x' w' e') W' Σ1 Σ2 m') ∧
        ⌈TArrow τ1 Σ pc τ2⌉S v (θ1 W) m ∧ ⌈TArrow τ1 Σ pc τ2⌉S v' (θ2 W) m.
  Proof.
    rewrite figure_8_arrow. do 4 (apply exist_proper; intro). do 2 (apply knot.and_proper; [done|]).
    apply knot.and_proper; [|done]. do 11 (apply forall_proper; intro). unfold repair. naive_solver.
  Qed.

  (** Section 9's relation on expressions (p. 145). Its [≈] is [irrelevant], and its [≊] is [indistinguishable]. *)
  Theorem section_9_expression τ e1 e2 W Σ Σ' m :
    ⟦τ⟧E e1 e2 W Σ Σ' m ↔
      (Σ ≈ Σ' ∧ ∀ Σ1 Σ2 W' m' S1 S2, Σ ⊆ Σ1 → Σ' ⊆ Σ2 → Σ1 ≈ Σ2 → m' < m → W ⊑ W' → related_states S1 S2 m' W' →
         (¬ value e1 ∧ ¬ value e2 ∧ ∀ e1' S1' ω Σ1' e2' S2' ω' Σ2',
            ⟨e1, Σ1, S1⟩ ⟶ ⟨e1', S1', ω, Σ1'⟩ → ⟨e2, Σ2, S2⟩ ⟶ ⟨e2', S2', ω', Σ2'⟩ →
            irrelevant W' m' ω ω' ∨ held Σ1' ∨ held Σ2' →
            ∃ W'', W' ⊑ W'' ∧ related_states S1' S2' m' W'' ∧ indistinguishable W'' m' ω ω' ∧ ⟦τ⟧E e1' e2' W'' Σ Σ' m') ∨
         (¬ value e1 ∧ ∀ e1' S1' ω Σ1', ⟨e1, Σ1, S1⟩ ⟶ ⟨e1', S1', ω, Σ1'⟩ →
            ¬ observed ω ∧ ∃ W'', W' ⊑ W'' ∧ related_states S1' S2 m' W'' ∧ ⟦τ⟧E e1' e2 W'' Σ Σ' m') ∨
         (¬ value e2 ∧ ∀ e2' S2' ω Σ2', ⟨e2, Σ2, S2⟩ ⟶ ⟨e2', S2', ω, Σ2'⟩ →
            ¬ observed ω ∧ ∃ W'', W' ⊑ W'' ∧ related_states S1 S2' m' W'' ∧ ⟦τ⟧E e1 e2' W'' Σ Σ' m')) ∨
      ⟦τ⟧V e1 e2 W m.
  Proof.
    assert (∀ P Q, repair Progress P ∧ Q ↔ Q) as unasked by (by split; [intros []|]).
    rewrite figure_5. apply knot.or_proper, reflexivity. apply knot.and_proper; [done|].
    do 12 (apply forall_proper; intro).
    apply knot.or_proper; [|apply knot.or_proper; (apply knot.and_proper; [done|apply unasked])].
    do 2 (apply knot.and_proper; [done|]). rewrite unasked. do 10 (apply forall_proper; intro).
    by rewrite demand_of_reading.
  Qed.
End definitions.
