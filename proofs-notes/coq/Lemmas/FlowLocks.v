(** Theorem 5.1. The two runs agree by [runs_agree], so a state that explains one trace explains the
    other, by transitivity. That last step is what needs first-order state. *)
From Whr Require Export Lemmas.FirstOrder Lemmas.Inhabited Lemmas.WholeRuns.

Section theorem_5_1.
  Context `{Signature} {R : Reading} {sound : Repaired R} {𝒜 : Attacker}.
  Implicit Types (S L : state) (θ : store_typing) (Σ : lockset) (Ω : list observation) (W : world) (τ : type).

  (** Observations with their active lock sets, and then [rest]. *)
  Definition prefixed (seen : list (observation * lockset)) (rest : trace) : trace :=
    foldr (λ event, Saw event.1 event.2) rest seen.

  Lemma shows_hidden_step e Σ S e' S' ω Σ' t :
    ⟨e, Σ, S⟩ ⟶ ⟨e', S', ω, Σ'⟩ → ¬ observed ω → shows Σ e' S' t → shows Σ e S t.
  Proof. destruct 3; econstructor; by eauto using Unseen_step. Qed.

  Lemma visible_trace_shows e S Σ Ω e' S' Σ' :
    visible_trace e S Σ Ω e' S' Σ' →
    ∃ seen, Ω = seen.*1 ∧ (∀ earlier event, seen = earlier ++ [event] → event.2 = Σ') ∧
      ∀ rest, shows Σ e' S' rest → shows Σ e S (prefixed seen rest).
  Proof.
    induction 1 as [|? ? ? ? ? ? ? ? _ (seen & -> & ? & IH)|? ? ? ? ? ? ω Σ' _ (seen & -> & _ & IH)].
    - exists []. split_and!; [done|by intros [] ?|done].
    - exists seen. eauto 6 using shows_hidden_step.
    - exists (seen ++ [(ω, Σ')]). split_and!; [by rewrite fmap_app|by intros ? ? [_ <-]%app_inj_tail|].
      intros. unfold prefixed. rewrite foldr_app. apply IH. eapply Shows_saw; [apply Unseen_none|done..].
  Qed.

  (** Traces that agree, and have no relevant declassification, are indistinguishable throughout. *)
  Lemma agree_throughout τ W m seen1 seen2 rest1 rest2 :
    Forall2 (λ a b, (∀ k, irrelevant W k a.1 b.1) ∨ held a.2 ∨ held b.2) seen1 seen2 →
    agree τ W m (prefixed seen1 rest1) (prefixed seen2 rest2) →
    ∃ W', W ⊑ W' ∧ Forall2 (indistinguishable W' m) seen1.*1 seen2.*1.
  Proof.
    revert seen2 W.
    induction seen1 as [|a seen1 IH]; inversion 1 as [|? b ? seen2' first others]; subst;
      [intros _; exists W; by split; [|constructor]|].
    intros both. destruct (both first) as (W' & ? & _ & ? & (W'' & ? & ?)%IH).
    - exists W''. split; [later|]. constructor; [mono|done].
    - eapply Forall2_impl; [done|]. intros ? ? [|]; [left; intros; by eapply irrelevant_mono|auto].
  Qed.

  Lemma low_lookup S l v τ : low S !! l = Some (v, τ) ↔ S !! l = Some (v, τ) ∧ visible τ.
  Proof. apply map_filter_lookup_Some. Qed.

  Lemma state_typing_lookup S l τ : state_typing S !! l = Some τ ↔ ∃ v, S !! l = Some (v, τ).
  Proof.
    unfold state_typing. rewrite lookup_fmap_Some.
    split; [intros ([] & ? & ?)|intros [v ?]; exists (v, τ)]; naive_solver.
  Qed.

  Section starting_states.
    Variables (L : state) (θ : store_typing).
    Hypothesis L_low : low L = L.

    (** The states that [Run𝒜] starts from. *)
    Definition start S : Prop := syntactically_well_formed S (extended θ L) ∧ low_equivalent_states S L.

    Lemma start_cell S l v τ m :
      start S → low S !! l = Some (v, τ) →
      extended θ L !! l = Some τ ∧ ∃ w, L !! l = Some (w, τ) ∧ ⟦τ⟧V v w (low_world (low S) L) m.
    Proof using L_low.
      intros [typed [_ states]] found. rewrite L_low in states.
      destruct (related_states_cells _ _ _ _ l l (states m)) as (τ' & v' & w & _ & in_L & ? & ? & ?).
      { split; [done|]. exists τ. apply state_typing_lookup. eauto. }
      simplify_eq. split; [|eauto]. apply low_lookup in found as [? _].
      destruct (extended θ L !! l) eqn:declared; [apply typed in declared as (? & ? & _); congruence|].
      apply lookup_union_None in declared as [_ ?]. simpl in in_L. congruence.
    Qed.

    Lemma start_low_typing S : start S → state_typing (low S) ⊆ extended θ L.
    Proof using L_low. intros ?. apply map_subseteq_spec. intros l τ [v ?]%state_typing_lookup.
    by eapply (start_cell S l v τ 0). Qed.

    Lemma start_L_typing S : start S → state_typing L ⊆ extended θ L.
    Proof using L_low.
      intros begins. apply map_subseteq_spec. intros l τ [w ?]%state_typing_lookup.
      assert (is_Some (low S !! l)) as [[v τ'] found] by (apply begins; by rewrite L_low).
      destruct (start_cell S l v τ' 0 begins found) as (? & ? & ? & _). congruence.
    Qed.

    Lemma starts_related S1 S2 m :
      (∀ l v τ, L !! l = Some (v, τ) → first_order (shape_of τ)) → start S1 → start S2 →
      related_states S1 S2 m (identity_world (extended θ L)).
    Proof using L_low sound.
      intros plain start1 start2. apply identity_states. intros l τ found.
      destruct (proj1 start1 _ _ found) as (v1 & ? & ? & ?), (proj1 start2 _ _ found) as (v2 & ? & ? & ?).
      exists v1, v2. split_and!; [done..|]. destruct (decide (visible τ)).
      - destruct (start_cell S1 l v1 τ m) as (_ & w & ? & first); [done|by apply low_lookup|].
        destruct (start_cell S2 l v2 τ m) as (_ & ? & ? & second); [done|by apply low_lookup|]. simplify_eq.
        eapply binary_value_mono; [eapply first_order_transitive, first_order_symmetric; eauto| |done].
        pose proof (start_low_typing _ start1). split; [done|split; [by apply start_low_typing|]].
        intros ? ? (? & [<- ?] & [<- _]). split; eauto using lookup_weaken_is_Some.
      - apply hidden_values; [done|..]; (eapply secure_value_unary; [by apply typed_secure_against|done]).
    Qed.
  End starting_states.

  (** A state that explains the second trace explains the first. *)
  Lemma knowledge_transfer e Ω Ω' L Σ S W :
    Forall writes_no_function Ω → (∀ m, Forall2 (indistinguishable W m) Ω Ω') →
    identity_world (state_typing L) ⊑ W →
    knowledge e Ω' L Σ S → knowledge e Ω L Σ S.
  Proof.
    intros ? ? (? & _ & ?) (? & Ω'' & e' & S' & Σ' & ? & W' & (_ & ? & ?) & ?). split; [done|].
    exists Ω'', e', S', Σ'. split; [done|]. exists (composed W W'). split; [|eauto using traces_transitive].
    split; [done|split; [done|]]. intros l ? same. pose proof same as [<- _]. exists l. auto.
  Qed.

  Theorem related_flow_lock_secure e L Σ θ τ :
    low L = L → first_order_state e L Σ θ → (∀ m, ⟦τ⟧E e e (identity_world (extended θ L)) Σ Σ m) →
    flow_lock_secure alike_as_printed e L Σ θ.
  Proof.
    intros L_low [plain_L plain] related Ω ω Σ' Ω' ω' Σ'' run1 run2 alike%Forall2_forall unreleased S.
    pose proof (plain _ _ run1). pose proof (plain _ _ run2).
    destruct run1 as (S1 & ? & ? & ? & ? & (seen1 & is1 & last1 & shows1)%visible_trace_shows).
    destruct run2 as (S2 & ? & ? & ? & ? & (seen2 & is2 & last2 & shows2)%visible_trace_shows).
    destruct (agree_throughout τ (identity_world (extended θ L)) 0 seen1 seen2 Running Running)
      as (W & future & same).
    { symmetry in is1, is2.
      apply fmap_app_inv in is1 as (earlier1 & [|a []] & -> & [= ->] & ->), is2
        as (earlier2 & [|b []] & -> & [= ->] & ->).
      apply Forall2_app; [|constructor; [right; by rewrite (last1 _ _ eq_refl), (last2 _ _ eq_refl)|done]].
      eapply Forall2_impl; [by apply (Forall2_fmap fst fst) in alike|]. left. intros k.
      eapply irrelevant_mono; [done|apply identity_world_mono, map_union_subseteq_l|done]. }
    { eapply (runs_agree τ Σ Σ Σ Σ);
        [done|done|intros; by apply (starts_related L θ L_low S1 S2)|auto using Shows_running..]. }
    rewrite <-is1, <-is2 in same.
    assert (identity_world (state_typing L) ⊑ W)
      as from_L by (pose proof (start_L_typing L θ L_low S1 ltac:(done)); etrans; [|exact future]; later).
    destruct from_L as (? & ? & matched). split.
    - apply (knowledge_transfer _ _ _ _ _ _ (mirrored W)); [done|eauto using traces_symmetric|].
      split; [done|split; [done|]]. intros l ? pair. pose proof pair as [<- _]. by apply matched.
    - apply (knowledge_transfer _ _ _ _ _ _ (mirrored (mirrored W))); [done| |done].
      intros m. eapply (traces_symmetric _ _ _ 0), traces_symmetric; done.
  Qed.
End theorem_5_1.
