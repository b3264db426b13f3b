(** This leaks, and is secure by Definition 4.3:
<<
    let decoy = new(0, nat^top) in
    let r = new(0, nat^top) in
    (open s in new(r, ref nat^top));
    out := !h
>>
    The prover matches the left run's [r] with the right run's [decoy]. Then no world matches the
    two [r]s, so their release is a relevant declassification in every pair of runs. *)
From Whr Require Export Findings.Masked.

Local Existing Instance one_actor.

Definition release_then_leak (r : expr) : expr := sequence (Open s (New r handle)) leak.

Definition masked_by_bijection : expr :=
  let_in "decoy" allocation (let_in "r" allocation (release_then_leak (Var "r"))).

Section lenient.
  Context {R : Reading} {sound : Repaired R} {𝒜 : Attacker}.
  Hypotheses (lenient : is_strict = false) (is_a : attacker_actor = a) (lacks : s ∉ capability).

  Lemma top_hidden : ¬ visible top_nat.
  Proof using is_a. intros sees.
  by destruct (sees capability a) as (? & ?%elem_of_nil & _); [left|rewrite is_a; left|]. Qed.

  Lemma unmatched_release l1 l2 decoy W m :
    β W l1 decoy → l2 ≠ decoy →
    ⟦public TUnit⟧E (release_then_leak (Loc l1)) (release_then_leak (Loc l2)) W ∅ ∅ m.
  Proof using sound lenient lacks.
    intros taken other.
    eapply binary_pure_step; [apply (pure_step_fill [FAppR _ _]); [done|pure_step]..|done|]. intros m' _.
    apply binary_intro; [done|]. intros Σ1 Σ2 W' k S1 S2 _ _ _ _ ? _.
    apply C_Par_intro; [apply (reducible_fill [FAppR _ _; FOpened s]); [done|by apply new_reducible]..|].
    intros * (? & -> & step1)%(step_fill_inv [FAppR _ _; FOpened s]); [|done|inversion 1].
    intros (? & -> & step2)%(step_fill_inv [FAppR _ _; FOpened s]); [|done|inversion 1].
    invert_step step1. invert_step step2. apply demand_of_reading. rewrite lenient.
    intros [alike|[|]]; [exfalso|by edestruct (s_not_held (𝒜 := 𝒜))..].
    inversion alike as [? no_write|? ? [hidden|hidden]|? ? ? ? ? related]; subst;
      [by edestruct no_write|by destruct hidden; apply visible_bottom..|].
    apply public_values, figure_8_ref in related as (? & ? & [= <-] & [= <-] & _ & _ & matched).
    by apply other, (β_bijective W' _ _ _ _ matched (future_β W W' _ _ ltac:(done) taken)).
  Qed.

  (** The right run allocates alone, and the cell is none that the world has. *)
  Lemma right_allocates τ x e1 e2 W m :
    (∀ W' k l, W ⊑ W' → θ2 W !! l = None → ⟦τ⟧E e1 (substitute x (Loc l) e2) W' ∅ ∅ k) →
    ⟦τ⟧E e1 (let_in x allocation e2) W ∅ ∅ m.
  Proof using sound is_a.
    intros next. apply binary_intro; [done|]. intros Σ1 Σ2 W' k S1 S2 _ _ _ _ ? states.
    destruct (related_states_well_formed _ _ _ _ states) as [? formed]. right; right.
    split_and!; [inversion 1|intros _; apply (reducible_fill [FAppR _ _]); [done|by apply new_reducible]|].
    intros * (? & -> & step)%(step_fill_inv [FAppR _ _]); [|done|inversion 1].
    pose proof (hidden_step_unchanged _ _ _ _ _ _ _ step) as same. invert_step step. split; [apply top_hidden|].
    assert (θ2 W' ⊆ <[l := top_nat]> (θ2 W')) by eauto using has_cells_fresh, well_formed_has_cells.
    exists (with_stores W' (θ1 W') (<[l := top_nat]> (θ2 W'))). split_and!; [done| |].
    - eapply related_states_hidden; [done|apply unchanged_refl|apply same, top_hidden|done..|].
      apply well_formed_write; [done..|apply figure_9_nat; eauto].
    - eapply binary_right_step; [pure_step|done|]. intros. apply next; [by etrans|].
      destruct (θ2 W !! l) eqn:found; [|done].
      eapply lookup_weaken, formed in found as (? & ? & _); [congruence|later].
  Qed.

  Lemma masked_by_bijection_related W m : ⟦public TUnit⟧E masked_by_bijection masked_by_bijection W ∅ ∅ m.
  Proof using sound lenient is_a lacks.
    (* The left run allocates its decoy alone. *)
    apply (confined_bind_left [FAppR _ _] (TRef top_nat ^ ⊥) _ ⊤); [|apply top_hidden|done..|].
    { apply (unary_new _ top_nat ∅);
        [apply unary_of_value, figure_9_nat; eauto|done|apply specialise_type_subtype]. }
    intros W1 m1 ? _ _ (? & -> & _)%figure_9_ref. eapply binary_left_step; [pure_step|done|]. intros m2 _.
    (* Its [r] goes with the right run's decoy. *)
    apply (binary_bind_frame (FAppR _ _) (FAppR _ _) (TRef top_nat ^ ⊥)); [|done..|].
    { apply (binary_new _ top_nat);
        [apply binary_of_values, related_numbers|done|apply specialise_type_subtype..]. }
    intros W2 m3 ? ? _ _ (l1 & decoy & -> & -> & _ & ? & ?)%public_values%figure_8_ref.
    eapply binary_pure_step; [pure_step..|done|]. intros m4 _.
    apply right_allocates. intros W3 m5 l2 ? ?.
    apply (unmatched_release _ _ decoy); [by eapply future_β|congruence].
  Qed.
End lenient.

Theorem masked_by_bijection_secure {R : Reading} {sound : Repaired R} :
  is_strict = false → secure R ∅ ∅ cells ⊥ masked_by_bijection (public TUnit).
Proof.
  intros lenient. apply masked_secure; [done|by apply scoped_closed| |intros; by apply masked_by_bijection_related].
  do 2 (eapply T_let; [apply allocation_derivable|]). eapply T_let; [|by apply leak_derivable].
  apply T_open; [|done].
  eapply (T_new _ _ _ _ _ _ handle handle); [by apply T_var|done|apply specialise_type_subtype].
Qed.

Theorem masked_by_bijection_not_strict : ¬ secure strict_reading ∅ ∅ cells ⊥ masked_by_bijection (public TUnit).
Proof.
  pose strict_reading. pose outsider. intros holds.
  (* The challenge has a spare pair of matched cells, to put in place of what is released. *)
  set (spare := 2%N). set (θ := <[spare := top_nat]> cells). assert (cells ⊆ θ) by by apply insert_subseteq.
  set (S := (λ τ, (Nat 0, τ)) <$> θ : state).
  set (S' := <[4%N := (Nat 0, top_nat)]> (<[3%N := (Nat 0, top_nat)]> S)).
  assert (¬ visible top_nat) by by_computation.
  destruct (opens_together 4 (public TUnit) masked_by_bijection S (New (Loc 4) handle) S' (identity_world θ) 9) as (W & ? & play).
  - split; [eapply binary_expression_mono; [eapply secure_closed_binary, holds; left|later|done]|].
    apply identity_states. intros l τ found. exists (Nat 0), (Nat 0). unfold S. rewrite lookup_fmap, found.
    split_and!; [done..|].
    unfold θ, cells in found. rewrite !lookup_insert_Some, lookup_singleton_Some in found.
    destruct found as [[_ <-]|[_ [[_ <-]|[_ [_ <-]]]]]; apply related_numbers.
  - eapply Unseen_step; [by apply EAppr, (ENewBeta 3)|done|]. eapply Unseen_step; [by apply EAppBeta|auto|].
    change (substitute _ _ _) with (let_in "r" allocation (release_then_leak (Var "r"))).
    eapply Unseen_step; [by apply EAppr, (ENewBeta 4)|done|]. eapply Unseen_step; [by apply EAppBeta|auto|].
    apply Unseen_none.
  - assert (identity_world cells ⊑ identity_world θ) by later.
    eapply (release_hides_nothing 0 0 _ handle) with (1 := play) (w := Loc spare);
      [later|done|apply Unseen_none|apply Unseen_none|by apply EAppr, Eopened, (ENewBeta 5)..|
       done|done|apply visible_bottom|inversion 1|].
    intros k. apply (binary_value_mono _ _ _ (identity_world θ) _ k); [|done..].
    apply public_values, figure_8_ref. exists spare, spare. by split_and!.
Qed.
