(** The names of locations do not matter: Figures 5, 8 and 9 are invariant under a permutation on the
    left and another on the right. This holds of every reading.

    By induction on the index. A challenge to the renamed terms is renamed back, and its answer forth. *)
From Whr Require Export Semantics.Renaming Lemmas.Monotonicity.

Program Definition permute_world (π1 π2 : permutation) (W : world) : world :=
  {| θ1 := permute_store π1 (θ1 W); θ2 := permute_store π2 (θ2 W);
     β l1 l2 := β W (backward π1 l1) (backward π2 l2) |}.
Next Obligation.
  intros π1 π2 W l1 l2 k1 k2 first second. rewrite <-(inj_iff (inverse π1) l1), <-(inj_iff (inverse π2) l2).
  by apply (β_bijective W).
Qed.

Lemma permute_world_β (π1 π2 : permutation) W l1 l2 : β (permute_world π1 π2 W) (π1 l1) (π2 l2) ↔ β W l1 l2.
Proof. simpl. by rewrite !backward_forward. Qed.

Lemma permute_store_below (π : permutation) (θ θ' : store_typing) :
  permute_store π θ ⊆ θ' ↔ ∀ l τ, θ !! l = Some τ → θ' !! π l = Some τ.
Proof.
  rewrite map_subseteq_spec. split; intros each l τ.
  - rewrite <-(lookup_permute_store π θ). apply each.
  - rewrite permute_store_backward. intros found%each. by rewrite forward_backward in found.
Qed.

Lemma permute_world_below (π1 π2 : permutation) W W' :
  (∀ l τ, θ1 W !! l = Some τ → θ1 W' !! π1 l = Some τ) → (∀ l τ, θ2 W !! l = Some τ → θ2 W' !! π2 l = Some τ) →
  (∀ l1 l2, β W l1 l2 → β W' (π1 l1) (π2 l2)) → permute_world π1 π2 W ⊑ W'.
Proof.
  intros ? ? pairs. split_and!; [by apply permute_store_below..|].
  intros l1 l2 matched%pairs. by rewrite !forward_backward in matched.
Qed.

Lemma store_back π (θ θ' : store_typing) : permute_store π θ ⊆ θ' → θ ⊆ permute_store (inverse π) θ'.
Proof. rewrite permute_store_below, map_subseteq_spec. intros each l τ. rewrite permute_store_backward. apply each. Qed.

Lemma store_forth π (θ θ' : store_typing) : permute_store (inverse π) θ ⊆ θ' → θ ⊆ permute_store π θ'.
Proof. apply (store_back (inverse π)). Qed.

Lemma world_back π1 π2 W W' : permute_world π1 π2 W ⊑ W' → W ⊑ permute_world (inverse π1) (inverse π2) W'.
Proof.
  intros (? & ? & pairs). split_and!; [by apply store_back..|]. intros l1 l2 ?. by apply pairs, permute_world_β.
Qed.

Lemma world_forth π1 π2 W W' : permute_world (inverse π1) (inverse π2) W ⊑ W' → W ⊑ permute_world π1 π2 W'.
Proof. apply (world_back (inverse π1) (inverse π2)). Qed.

Lemma store_back_and_there π θ : permute_store π (permute_store (inverse π) θ) = θ.
Proof. apply map_eq. intros l. rewrite !permute_store_backward. simpl. by rewrite forward_backward. Qed.

Lemma world_back_and_there π1 π2 W : permute_world π1 π2 (permute_world (inverse π1) (inverse π2) W) ⊑ W.
Proof. split_and!; simpl; rewrite ?store_back_and_there; [done..|]. intros ? ?. by rewrite !forward_backward. Qed.

Lemma permute_identity_world π θ : permute_world π π (identity_world θ) ⊑ identity_world (permute_store π θ).
Proof.
  split_and!; [done..|]. intros l1 l2 [->%(inj (inverse π)) ?]. simpl. by rewrite permute_store_backward.
Qed.

Lemma rename_observation_policy `{Signature} f ω : observation_policy (rename_observation f ω) = observation_policy ω.
Proof. by destruct ω. Qed.

Section permutations.
  Context `{Signature} {R : Reading} {𝒜 : Attacker}.
  Implicit Types (π : permutation) (W : world) (θ : store_typing) (S : state) (Σ : lockset) (τ : type).

  Lemma rename_observed f ω : observed (rename_observation f ω) ↔ observed ω.
  Proof. by destruct ω. Qed.

  Lemma rename_apart f g τ v v' : apart τ v v' → apart τ (rename f v) (rename g v').
  Proof. induction 1; simpl; by constructor. Qed.

  Lemma rename_observations_apart f g ω ω' :
    observations_apart ω ω' → observations_apart (rename_observation f ω) (rename_observation g ω').
  Proof.
    intros (? & ? & differ). split_and!; [by apply rename_observed..|].
    destruct ω, ω'; try done. destruct differ; simpl; auto using rename_apart.
  Qed.

  Record invariant_at (m : nat) : Prop := {
    unary_values_invariant π A v θ : ⌈A⌉S v θ m → ⌈A⌉S (rename π v) (permute_store π θ) m;
    unary_terms_invariant π τ pc e θ : ⌈τ⌉E pc e θ m → ⌈τ⌉E pc (rename π e) (permute_store π θ) m;
    values_invariant π1 π2 τ v1 v2 W :
      ⟦τ⟧V v1 v2 W m → ⟦τ⟧V (rename π1 v1) (rename π2 v2) (permute_world π1 π2 W) m;
    terms_invariant π1 π2 τ e1 e2 W Σ Σ' :
      ⟦τ⟧E e1 e2 W Σ Σ' m → ⟦τ⟧E (rename π1 e1) (rename π2 e2) (permute_world π1 π2 W) Σ Σ' m;
  }.

  (** ** States, observations and the three clauses, at an index where the relations are invariant *)
  Section one_index.
    Context {m : nat} (invariant : invariant_at m).

    Lemma has_cells_permute π S θ : has_cells S θ → has_cells (permute_state π S) (permute_store π θ).
    Proof.
      intros each l τ. rewrite permute_store_backward, permute_state_backward. intros [v ->]%each. by eexists.
    Qed.

    Lemma well_formed_invariant π S θ : well_formed S m θ → well_formed (permute_state π S) m (permute_store π θ).
    Proof using invariant.
      intros each l τ. rewrite permute_store_backward, permute_state_backward. intros (v & -> & ?)%each.
      eexists. split; [done|]. by apply invariant.
    Qed.

    Lemma cells_invariant π1 π2 S1 S2 W l1 l2 :
      related_cells S1 S2 m W (backward π1 l1) (backward π2 l2) →
      related_cells (permute_state π1 S1) (permute_state π2 S2) m (permute_world π1 π2 W) l1 l2.
    Proof using invariant.
      intros (τ & v1 & v2 & ? & ? & found1 & found2 & ?). exists τ, (rename π1 v1), (rename π2 v2). simpl.
      rewrite !permute_store_backward, !permute_state_backward, found1, found2. split_and!; [done..|by apply invariant].
    Qed.

    Lemma states_invariant π1 π2 S1 S2 W :
      related_states S1 S2 m W → related_states (permute_state π1 S1) (permute_state π2 S2) m (permute_world π1 π2 W).
    Proof using invariant.
      intros (? & ? & cells & formed). split_and!; [by apply has_cells_permute..| |].
      - intros l1 l2 ?. by apply cells_invariant, cells.
      - intros [? ?]%formed. split; by apply well_formed_invariant.
    Qed.

    Lemma states_but_invariant π1 π2 l1 l2 τ S1 S2 W :
      related_states_but l1 l2 τ S1 S2 m W →
      related_states_but (π1 l1) (π2 l2) τ (permute_state π1 S1) (permute_state π2 S2) m (permute_world π1 π2 W).
    Proof using invariant.
      intros (? & ? & ? & cells & ? & ?).
      split_and!; [by apply permute_world_β|simpl; by rewrite lookup_permute_store..| | |];
        [|by apply well_formed_invariant..].
      intros k1 k2 ? other. apply cells_invariant, cells; [done|]. intros <-. by rewrite forward_backward in other.
    Qed.

    Lemma indistinguishable_invariant π1 π2 W ω ω' :
      indistinguishable W m ω ω' →
      indistinguishable (permute_world π1 π2 W) m (rename_observation π1 ω) (rename_observation π2 ω').
    Proof using invariant.
      destruct 1 as [|ω other|].
      - apply Indistinguishable_high; by rewrite rename_observed.
      - destruct ω; [|by edestruct other|..]; by apply Indistinguishable_refl.
      - apply Indistinguishable_extend; [by apply invariant|by apply permute_world_β].
    Qed.

    Lemma irrelevant_invariant π1 π2 W ω ω' :
      irrelevant W m ω ω' → irrelevant (permute_world π1 π2 W) m (rename_observation π1 ω) (rename_observation π2 ω').
    Proof using invariant.
      destruct 1 as [ω other| |].
      - destruct ω; [|by edestruct other|..]; by apply Irrelevant_refl.
      - apply Irrelevant_high. by rewrite !rename_observed.
      - by apply Irrelevant_extend, invariant.
    Qed.

    Lemma in_step_invariant π1 π2 τ Σ Σ' W e1 S1 ω e2 S2 ω' :
      in_step τ Σ Σ' (permute_world (inverse π1) (inverse π2) W) m e1 S1 ω e2 S2 ω' →
      in_step τ Σ Σ' W m (rename π1 e1) (permute_state π1 S1) (rename_observation π1 ω)
                         (rename π2 e2) (permute_state π2 S2) (rename_observation π2 ω').
    Proof using invariant.
      intros (W' & ? & ? & ? & ?). exists (permute_world π1 π2 W').
      split_and!; [by apply world_forth|by apply states_invariant|by apply indistinguishable_invariant|by apply invariant].
    Qed.

    Lemma demand_invariant π1 π2 τ Σ Σ' W e1 S1 ω Σ1 e2 S2 ω' Σ2 :
      demand τ Σ Σ' (permute_world (inverse π1) (inverse π2) W) m e1 S1 ω Σ1 e2 S2 ω' Σ2 →
      demand τ Σ Σ' W m (rename π1 e1) (permute_state π1 S1) (rename_observation π1 ω) Σ1
                        (rename π2 e2) (permute_state π2 S2) (rename_observation π2 ω') Σ2.
    Proof using invariant.
      rewrite !demand_of_reading. destruct is_strict.
      - intros [fully loosely]. split; rewrite !rename_observed; [auto using in_step_invariant|].
        intros release close. specialize (loosely release (close ∘ rename_observations_apart _ _ _ _)).
        destruct ω, ω'; try exact (in_step_invariant _ _ _ _ _ _ _ _ _ _ _ _ loosely).
        destruct loosely as (W' & ? & ? & ?). exists (permute_world π1 π2 W').
        split_and!; [by apply world_forth|by apply states_but_invariant|by apply invariant].
      - intros demanded excuse. apply in_step_invariant, demanded.
        destruct excuse as [alike%(irrelevant_invariant (inverse π1) (inverse π2))|]; [left|auto].
        by rewrite (observation_back_and_there (inverse π1)), (observation_back_and_there (inverse π2)) in alike.
    Qed.

    Lemma some_clause_invariant π1 π2 τ Σ Σ' Σ1 Σ2 W S1 S2 e1 e2 :
      some_clause τ Σ Σ' Σ1 Σ2 (permute_world (inverse π1) (inverse π2) W) m
        (permute_state (inverse π1) S1) (permute_state (inverse π2) S2) e1 e2 →
      some_clause τ Σ Σ' Σ1 Σ2 W m S1 S2 (rename π1 e1) (rename π2 e2).
    Proof using invariant.
      intros [(? & ? & progress & steps)|[(? & progress & steps)|(? & progress & steps)]];
        [left|right; left|right; right]; split_and!; try by rewrite rename_value.
      - intros [? ?]%progress. split; by apply reducible_permute.
      - intros * (? & ? & ? & ? & -> & -> & ->)%step_unpermute (? & ? & ? & ? & -> & -> & ->)%step_unpermute.
        by apply demand_invariant, steps.
      - intros ?%progress. by apply reducible_permute.
      - intros * (? & ? & ? & (? & W' & ? & ? & ?)%steps & -> & -> & ->)%step_unpermute.
        split; [by rewrite rename_observed|]. exists (permute_world π1 π2 W'). rewrite <-(state_back_and_there π2 S2).
        split_and!; [by apply world_forth|by apply states_invariant|by apply invariant].
      - intros ?%progress. by apply reducible_permute.
      - intros * (? & ? & ? & (? & W' & ? & ? & ?)%steps & -> & -> & ->)%step_unpermute.
        split; [by rewrite rename_observed|]. exists (permute_world π1 π2 W'). rewrite <-(state_back_and_there π1 S1).
        split_and!; [by apply world_forth|by apply states_invariant|by apply invariant].
    Qed.
  End one_index.

  (** ** The relations, where they are invariant at every smaller index *)
  Section next_index.
    Context {m : nat} (earlier : ∀ k, k < m → invariant_at k).

    Lemma calls_next π1 π2 τ1 Σ τ2 x1 e1 x2 e2 W :
      related_calls τ1 Σ τ2 x1 e1 x2 e2 W m →
      related_calls τ1 Σ τ2 x1 (rename π1 e1) x2 (rename π2 e2) (permute_world π1 π2 W) m.
    Proof using earlier.
      intros calls W' k v1 v2 Σ1 Σ2 ? smaller **.
      rewrite <-(rename_back_and_there π1 v1), <-(rename_back_and_there π2 v2), <-!rename_substitute.
      eapply binary_expression_mono; [|apply (world_back_and_there π1 π2)|done].
      apply (earlier k smaller), calls; [by apply world_back|done|by apply (earlier k smaller)|done..].
    Qed.

    Lemma unary_values_next π A v θ : ⌈A⌉S v θ m → ⌈A⌉S (rename π v) (permute_store π θ) m.
    Proof using earlier.
      revert v. induction A using shape_induction
        with (P0 := λ τ, ∀ v, ⌈τ⌉V v θ m → ⌈τ⌉V (rename π v) (permute_store π θ) m); intros v.
      - rewrite !figure_9_unit. by intros ->.
      - rewrite !figure_9_nat. intros [n ->]. by exists n.
      - rewrite !figure_9_sum. intros [(w & -> & ?)|(w & -> & ?)]; simpl; eauto.
      - rewrite !figure_9_product. intros (v1 & v2 & -> & ? & ?). simpl. eauto 7.
      - rewrite !figure_9_ref. intros (l & -> & ?). exists (π l). by rewrite lookup_permute_store.
      - rewrite !figure_9_arrow. intros (x & e & -> & ? & body & calls). exists x, (rename π e).
        split_and!; [done|by apply rename_closed| |].
        + intros θ' w k ? smaller ?.
          rewrite <-(rename_back_and_there π w), <-rename_substitute, <-(store_back_and_there π θ').
          apply (earlier k smaller), body; [by apply store_back|done|by apply (earlier k smaller)].
        + intros ?. eapply related_calls_mono; [by apply calls_next, calls|apply permute_identity_world|done].
      - apply IHA.
    Qed.

    Lemma values_next π1 π2 τ v1 v2 W : ⟦τ⟧V v1 v2 W m → ⟦τ⟧V (rename π1 v1) (rename π2 v2) (permute_world π1 π2 W) m.
    Proof using earlier.
      revert v1 v2. induction τ using type_induction with
        (P := λ A, ∀ v1 v2, ⟦A⟧S v1 v2 W m → ⟦A⟧S (rename π1 v1) (rename π2 v2) (permute_world π1 π2 W) m); intros v1 v2.
      - rewrite !figure_8_unit. by intros [-> ->].
      - rewrite !figure_8_nat. intros (n & -> & ->). by exists n.
      - rewrite !figure_8_sum. intros [(? & ? & -> & -> & ?)|(? & ? & -> & -> & ?)]; simpl; eauto 7.
      - rewrite !figure_8_product. intros (? & ? & ? & ? & -> & -> & ? & ?). simpl. eauto 10.
      - rewrite !figure_8_ref. intros (l1 & l2 & -> & -> & ?). exists (π1 l1), (π2 l2).
        rewrite permute_world_β. simpl. by rewrite !lookup_permute_store.
      - rewrite !figure_8_arrow. intros (x1 & e1 & x2 & e2 & -> & -> & ? & ? & ?).
        exists x1, (rename π1 e1), x2, (rename π2 e2).
        split_and!; [done..|by apply calls_next|by apply unary_values_next|by apply unary_values_next].
      - rewrite !figure_8_annotated. intros [[? ?]|(? & ? & ?)]; simpl; auto 6 using unary_values_next.
    Qed.

    Lemma unary_terms_next π τ pc e θ : ⌈τ⌉E pc e θ m → ⌈τ⌉E pc (rename π e) (permute_store π θ) m.
    Proof using earlier.
      rewrite !figure_9_expression. intros [[? steps]|?]; [left|auto using unary_values_next].
      split; [by rewrite rename_value|]. intros S θ' k Σ ? smaller ?. pose proof (earlier k smaller) as invariant.
      destruct (steps (permute_state (inverse π) S) (permute_store (inverse π) θ') k Σ) as [progress each];
        [by apply store_back|done|by apply well_formed_invariant|].
      split; [intros ?%progress; by apply reducible_permute|].
      intros * (? & ? & ? & (? & θ'' & ? & ? & ?)%each & -> & -> & ->)%step_unpermute.
      split; [unfold confined; by rewrite rename_observation_policy|]. exists (permute_store π θ'').
      split_and!; [by apply store_forth|by apply well_formed_invariant|by apply invariant].
    Qed.

    Lemma terms_next π1 π2 τ e1 e2 W Σ Σ' :
      ⟦τ⟧E e1 e2 W Σ Σ' m → ⟦τ⟧E (rename π1 e1) (rename π2 e2) (permute_world π1 π2 W) Σ Σ' m.
    Proof using earlier.
      rewrite !figure_5. intros [[? steps]|?]; [left|auto using values_next].
      split; [done|]. intros Σ1 Σ2 W' k S1 S2 ? ? ? smaller ? ?. pose proof (earlier k smaller) as invariant.
      apply (some_clause_invariant invariant), steps; [done..|by apply world_back|by apply states_invariant].
    Qed.
  End next_index.

  Lemma invariant_everywhere m : invariant_at m.
  Proof.
    induction (lt_wf m) as [m _ IH].
    split; [apply (unary_values_next IH)|apply (unary_terms_next IH)|apply (values_next IH)|apply (terms_next IH)].
  Qed.

  Theorem unary_value_permute π A v θ m : ⌈A⌉S v θ m → ⌈A⌉S (rename π v) (permute_store π θ) m.
  Proof. apply invariant_everywhere. Qed.

  Theorem unary_expression_permute π τ pc e θ m : ⌈τ⌉E pc e θ m → ⌈τ⌉E pc (rename π e) (permute_store π θ) m.
  Proof. apply invariant_everywhere. Qed.

  Theorem binary_value_permute π1 π2 τ v1 v2 W m :
    ⟦τ⟧V v1 v2 W m → ⟦τ⟧V (rename π1 v1) (rename π2 v2) (permute_world π1 π2 W) m.
  Proof. apply invariant_everywhere. Qed.

  Theorem binary_expression_permute π1 π2 τ e1 e2 W Σ Σ' m :
    ⟦τ⟧E e1 e2 W Σ Σ' m → ⟦τ⟧E (rename π1 e1) (rename π2 e2) (permute_world π1 π2 W) Σ Σ' m.
  Proof. apply invariant_everywhere. Qed.

  Theorem well_formed_permute π S m θ : well_formed S m θ → well_formed (permute_state π S) m (permute_store π θ).
  Proof. apply well_formed_invariant, invariant_everywhere. Qed.

  Theorem related_states_permute π1 π2 S1 S2 m W :
    related_states S1 S2 m W → related_states (permute_state π1 S1) (permute_state π2 S2) m (permute_world π1 π2 W).
  Proof. apply states_invariant, invariant_everywhere. Qed.
End permutations.
