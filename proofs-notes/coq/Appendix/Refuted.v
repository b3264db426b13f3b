(** The appendix's statements that are false as printed. Each is proved, once repaired, in the file of its
    section. The counterexamples have one actor, first-order state, and no arithmetic. *)
From Whr Require Export Appendix.Knowledge Findings.LateReference.

Local Existing Instances one_actor outsider appendix.

(** * Lemma 6.8: an effect is substituted into a function whose latent pc forbids it *)

(** [open s in ()] for [x] in [fun y -> x] *)
Theorem lemma_6_8_false : ¬ lemma_6_8_of (λ _, True).
Proof.
  intros lemma. set (pure := public (TArrow (public TUnit) ∅ ⊤ (public TUnit))).
  assert (⟨∅; ∅; ∅⟩ ⊢[⊥] Lambda "y" (Open s Unit) : pure) as body%typed_introduces.
  { apply (lemma _ _ _ _ "x" (Lambda "y" (Var "x")) (Open s Unit) (public TUnit));
      [done|by repeat constructor|by apply T_lambda, T_var|by apply T_open; [apply T_unit|]]. }
  assert (¬ ⊤ ⊑ lock_policy s) as [] by by_computation.
  by eapply (lemma_6_19 _ _ _ _ _ _ ∅ ∅); [exact body|split; intros * ?%lookup_empty_Some|apply Eopen|].
Qed.

(** * Lemmas 8.52 and 8.53: [new(0, nat^top)] steps to a location that the old environment lacks *)

Lemma allocation_unary m : ⌈handle⌉E ⊤ allocation ∅ m.
Proof.
  apply (unary_new _ top_nat ∅); [apply unary_of_value, figure_9_nat; eauto|done|apply specialise_type_subtype].
Qed.

Lemma unknown_location l m : ¬ ⌈handle⌉E ⊤ (Loc l) ∅ m.
Proof. intros [[running _]|(? & _ & ?%lookup_empty_Some)%figure_9_ref]%figure_9_expression; auto. Qed.

Lemma no_cells_related m : related_states ∅ ∅ m (identity_world ∅).
Proof. apply identity_states. by intros ? ? ?%lookup_empty_Some. Qed.

Theorem lemma_8_52_false :
  ¬ ∀ τ pc e θ m S m' θ' Σ e' S' ω Σ',
    ⌈τ⌉E pc e θ m → well_formed S m' θ' → θ ⊆ θ' → m' < m → ⟨e, Σ, S⟩ ⟶ ⟨e', S', ω, Σ'⟩ → ⌈τ⌉E pc e' θ' m'.
Proof.
  intros lemma. apply (unknown_location 0 0).
  eapply (lemma _ _ _ _ _ ∅ _ _ ∅);
    [apply (allocation_unary 1)|by intros ? ? ?%lookup_empty_Some|done|lia|by apply ENewBeta].
Qed.

(** It is enough to refute the case [i = 1]. *)
Theorem lemma_8_53_false :
  ¬ ∀ τ pc e W m S1 S2 m' W' Σ e' S' ω Σ',
    ⌈τ⌉E pc e (θ1 W) m → related_states S1 S2 m' W' → W ⊑ W' → m' < m → ⟨e, Σ, S1⟩ ⟶ ⟨e', S', ω, Σ'⟩ →
    ∀ W'', W' ⊑ W'' → ⌈τ⌉E pc e' (θ1 W'') m'.
Proof.
  intros lemma. apply (unknown_location 0 0).
  eapply (lemma _ _ _ (identity_world ∅) _ _ _ _ _ ∅) with (W'' := identity_world ∅);
    [apply (allocation_unary 1)|apply no_cells_related|done|lia|by apply ENewBeta|done].
Qed.

(** * Lemma 10.30, Theorem 10.1 and Corollary 10.38

    The program is [new(new(0, nat^top), ref nat^top)]. From the empty state, its hidden cell may be 0 or 1.
    Take a state whose only cell is 0, hidden and of another type. With [θ_S] on the left of the world,
    it explains the trace that shows 1, and not the trace that shows 0. *)

Definition show_handle : expr := New allocation handle.
Definition shown (l : location) : observation := Write 5 handle (Loc l).

Lemma show_handle_typed : ⟨∅; ∅; ∅⟩ ⊢[⊥] show_handle : TRef handle ^ ⊥.
Proof. eapply T_new; [apply allocation_derivable|done|apply specialise_type_subtype]. Qed.

Lemma show_handle_trace (S : state) l :
  S !! l = None → <[l := (Nat 0, top_nat)]> S !! 5%N = None → ∃ e' S', visible_trace show_handle S ∅ [shown l] e' S' ∅.
Proof.
  intros. do 2 eexists. eapply (Vis_red _ _ _ []);
    [eapply Inv_red; [apply No_red|by apply ENew, (ENewBeta l)|]|by apply ENewBeta|apply visible_bottom].
  change (¬ visible ⊤). by_computation.
Qed.

Lemma low_empty : low ∅ = ∅.
Proof. apply map_filter_empty. Qed.

Lemma show_handle_run l : l ≠ 5%N → observable_run show_handle ∅ ∅ ∅ [shown l] ∅.
Proof.
  intros. destruct (show_handle_trace ∅ l) as (e' & S' & ?); [done|by rewrite lookup_insert_ne|].
  exists ∅, S', e'. split_and!; [| |done].
  - replace (extended ∅ ∅) with (∅ : store_typing) by by_computation. by split; intros * ?%lookup_empty_Some.
  - apply low_equivalent_cells. rewrite low_empty. by split; [|intros * ?%lookup_empty_Some].
Qed.

Lemma shown_alike l l' W m :
  θ1 W !! l = Some top_nat → θ2 W !! l' = Some top_nat → β W l l' → β W 5%N 5%N →
  Forall2 (indistinguishable W m) [shown l] [shown l'].
Proof.
  intros. apply List.Forall2_cons; [|constructor]. apply Indistinguishable_extend; [|done].
  apply public_values, figure_8_ref. by exists l, l'.
Qed.

(** The state is first-order too, so no restriction of Definition 10.13 to such states would help. *)
Lemma knowledge_differs :
  firstorder_state (with_bit true) ∧
  knows θ_S show_handle [shown 1] ∅ ∅ (with_bit true) ∧ ¬ knows θ_S show_handle [shown 0] ∅ ∅ (with_bit true).
Proof.
  split; [unfold with_bit; by intros ? ? ? [_ [= _ <-]]%lookup_singleton_Some|]. split.
  - split; [apply with_bit_low|]. destruct (show_handle_trace (with_bit true) 1) as (? & ? & ?); [done..|].
    do 4 eexists. split; [done|]. set (θ := <[5%N := handle]> (<[1%N := top_nat]> (state_typing (with_bit true)))).
    assert (state_typing (with_bit true) ⊆ θ) by (etrans; by apply insert_subseteq). exists (identity_world θ). split.
    + do 2 (split; [done|]). by intros ? ? [_ [? [? ?%lookup_empty_Some]%state_typing_lookup]].
    + intros m. by apply shown_alike.
  - intros (_ & Ω & ? & ? & ? & _ & W & [grows _] & same). specialize (same 0).
    inversion same as [|? ? ? ? alike]; subst.
    inversion alike as [? ? hidden|? other|? ? ? ? ? related]; subst;
      [apply hidden, visible_bottom|by edestruct other|].
    apply public_values, figure_8_ref in related as (? & ? & [= <-] & _ & found & _).
    by rewrite (lookup_weaken _ _ 0%N secret_bit eq_refl grows) in found.
Qed.

Theorem lemma_10_30_false : ¬ lemma_10_30_with θ_S.
Proof.
  intros lemma. destruct knowledge_differs as (_ & known & []).
  destruct (matches_unmatched (identity_world {[5%N := handle]}) 1%N 0%N top_nat) as [W [future is1 is2 ? _]];
    [by apply insert_subseteq..|by intros ? [_ [? ?]]|by intros ? [-> [? ?]]|].
  apply (lemma _ [shown 1] [shown 0] _ _ W), known; [apply low_empty|by repeat constructor..| |].
  - intros m. apply shown_alike; [by rewrite is1|by rewrite is2|done|by apply future].
  - etrans; [|exact future]. apply identity_world_mono. unfold state_typing. rewrite fmap_empty.
    apply map_empty_subseteq.
Qed.

Theorem corollary_10_38_false : ¬ corollary_10_38_with θ_S.
Proof.
  intros corollary. destruct knowledge_differs as (_ & known & []).
  apply (corollary _ ∅ _ _ _ _ show_handle_typed [] (shown 1) ∅ [] (shown 0) ∅), known;
    [apply low_empty|by intros ? ? ? ?%lookup_empty_Some|by repeat constructor..|
     by apply show_handle_run|by apply show_handle_run|constructor|by left].
Qed.

Theorem theorem_10_1_false : ¬ theorem_10_1_with θ_S.
Proof. by intros ?%corollary_from_theorem%corollary_10_38_false. Qed.

(** * Two misprints, taken at their word *)

Theorem lemma_6_7_misprint : ¬ ∀ Γ Σ θ pc e τ1 τ2 p, ⟨Γ; Σ; θ⟩ ⊢[pc] Inr e : TSum τ1 τ2 ^ p → ⟨Γ; Σ; θ⟩ ⊢[pc] e : τ1.
Proof.
  intros lemma. apply (typed_introduces ∅ ∅ ∅ ⊥ Unit (public TNat)). eapply lemma, T_inr, T_unit.
Qed.

(** The outsider's secrets are 0 and 1, and the conclusion is claimed for one who holds [s]. *)
Theorem theorem_8_2_misprint :
  ¬ ∀ (𝒜 : Attacker) Γ Σ θ pc e τ γ1 γ2 W m,
    ⟨Γ; Σ; θ⟩ ⊢[pc] e : τ → related_substitutions Γ γ1 γ2 W m → θ ⊆ θ1 W → θ ⊆ θ2 W →
    (∀ l, is_Some (θ !! l) → β W l l) →
    ∀ (𝒜 : Attacker) m, ⟦τ⟧E (close γ1 e) (close γ2 e) W Σ Σ m.
Proof.
  intros theorem. pose (insider := {| attacker_actor := a; capability := {[s]} |}).
  assert (⟦secret_nat⟧E (Nat 0) (Nat 1) (identity_world ∅) ∅ ∅ 1) as related.
  { refine (theorem outsider {["x" := secret_nat]} ∅ ∅ ⊥ (Var "x") _ {["x" := Nat 0]} {["x" := Nat 1]}
              (identity_world ∅) 0 _ _ _ _ _ insider 1); [by apply T_var| |done..].
    apply (lemma_8_2 (𝒜 := outsider)); [apply related_substitutions_empty|].
    apply hidden_values; [by_computation|apply figure_9_nat; eauto..]. }
  apply (related_as_values _ _ _ _ _ _ _ 0), visible_values, figure_8_nat in related as (? & ? & ?);
    [congruence|by_computation|done|done| |lia].
  exists ∅, ∅. apply identity_states. by intros ? ? ?%lookup_empty_Some.
Qed.
