(** What Section 4.1 proposes and does not pursue: two visible writes are also a relevant
    declassification if [β] matches either location, and they are not partners.

    Theorems 4.1 to 4.3 hold of it, and it accepts the program that the section gives up. *)
From Whr Require Export Findings.Setting.
From Whr Require Certificates.Insecure.

Definition mismatched `{Signature} {𝒜 : Attacker} (W : world) (ω ω' : observation) : Prop :=
  match ω, ω' with
  | Write l _ _, Write l' _ _ => observed ω ∧ observed ω' ∧ (∃ k, β W l k ∨ β W k l') ∧ ¬ β W l l'
  | _, _ => False
  end.

Definition matched_must_agree : point := λ _ _ _ W' _ ω Σ1' _ ω' Σ2',
  {| wherever := mismatched W' ω ω'; instead := held Σ1' ∨ held Σ2' |}.

Definition matched_locations : Variation := {|
  is_printed _ := false;
  at_must_agree := matched_must_agree;
  at_agree := as_in_the_paper;
  may_step_alone := true;
  also_of_functions := false;
|}.

(** The premise of [C_Par] holds less often than the paper's, so less is asked. *)
Global Instance matched_locations_adequate : Adequate matched_locations.
Proof.
  apply weaker_adequate; [done..|]. intros ? 𝒜 * met [there elsewhere]. simpl in there, elsewhere.
  destruct met as (W' & ? & ? & ? & ?); [destruct (decide (held Σ1' ∨ held Σ2')); auto|].
  exists W'. by rewrite unless_nowhere by auto.
Qed.

(** ** The example of Section 4.1 *)
Section two_places.
  Local Existing Instances one_actor matched_locations.

  Definition second_out : location := 2%N.
  Definition guarded_bit : type := TBool ^ [{[s]} ⇒ a].
  Definition two_cells : store_typing := {[h := guarded_bit; out := public TNat; second_out := public TNat]}.

  Definition five_to (l : location) : expr := Open s (Assign (Loc l) (Nat 5)).

  (** [if !h then (open s in out := 5) else (open s in second_out := 5)] *)
  Definition two_places : expr := Case (Deref (Loc h)) "_" (five_to out) "_" (five_to second_out).

  Lemma five_to_typed l : two_cells !! l = Some (public TNat) → ⟨∅; ∅; two_cells⟩ ⊢[⊥] five_to l : public TUnit.
  Proof.
    intros. apply T_open; [|done]. eapply (T_assign _ _ _ _ _ _ _ (public TNat) (public TNat));
      [by apply T_loc|apply specialise_type_subtype|apply T_nat|by apply join_least].
  Qed.

  Context {𝒜 : Attacker}.

  (** An attacker who lacks [s] sees the two writes as a release. *)
  Lemma five_to_either l l' W m :
    s ∉ capability → l ≠ l' → two_cells !! l = Some (public TNat) → two_cells !! l' = Some (public TNat) →
    identity_world two_cells ⊑ W → ⟦public TUnit⟧E (five_to l) (five_to l') W ∅ ∅ m.
  Proof.
    intros lacks differ has1 has2 ?. eapply binary_pure_step; [pure_step..|done|]. intros m' _.
    apply binary_intro; [done|]. intros Σ1 Σ2 W' k S1 S2 _ _ _ _ ? states.
    assert (identity_world two_cells ⊑ W') as (in1 & in2 & matched) by later.
    destruct (proj1 states l (public TNat)) as [old1 ?]; [by eapply lookup_weaken|].
    destruct (proj1 (proj2 states) l' (public TNat)) as [old2 ?]; [by eapply lookup_weaken|].
    apply C_Par_intro; [eapply step_reducible, Eopened; by eapply Eassign..|]. intros * step1 step2.
    eapply step_unique in step1 as (-> & -> & -> & ->); [|apply Eopened; by eapply Eassign|simpl; congruence].
    eapply step_unique in step2 as (-> & -> & -> & ->); [|apply Eopened; by eapply Eassign|simpl; congruence].
    assert (β W' l l) as itself by (apply matched; split; [done|by eexists]).
    intros [there _]. exfalso. destruct there as [holds|holds]; [|apply lacks, holds; set_solver..].
    split_and!; [apply visible_bottom..|eauto|]. intros pair. by apply differ, (β_bijective W' _ _ _ _ itself pair).
  Qed.

  Lemma two_places_secure_against :
    attacker_actor = a → secure_against matched_locations 𝒜 ∅ ∅ two_cells ⊥ two_places (public TUnit).
  Proof.
    intros is_a.
    assert (∀ e τ θ m, ⟨∅; ∅; two_cells⟩ ⊢[⊥] e : τ → two_cells ⊆ θ → ⌈τ⌉E ⊥ e θ m) as unary.
    { intros e * ?%(typed_secure_against 𝒜) ?. rewrite <-(close_empty e). eapply secure_unary; [done..|].
      split; [apply closed_substitution_empty|by intros ? ? ?%lookup_empty_Some]. }
    assert (∀ e τ W m, ⟨∅; ∅; two_cells⟩ ⊢[⊥] e : τ → identity_world two_cells ⊑ W → ⟦τ⟧E e e W ∅ ∅ m) as binary.
    { intros * ?%(typed_secure_against 𝒜) ?. by eapply binary_expression_mono; [eapply secure_closed_binary|..]. }
    assert (⟨∅; ∅; two_cells⟩ ⊢[⊥] Deref (Loc h) : guarded_bit) as read by by eapply T_deref; [by apply T_loc|..].
    apply secure_closed_intro; [by apply scoped_closed|..]; intros m.
    - eapply unary_case; [by apply (unary _ _ _ _ read)|intros ? **; by apply unary; [apply five_to_typed|]..].
    - eapply (binary_bind_frame (FCase _ _ _ _) (FCase _ _ _ _)); [by apply (binary _ _ _ _ read)|done..|].
      intros W m' v v' ? _ bits. destruct (binary_implies_unary _ _ _ _ _ bits) as [bit bit'].
      assert (s ∈ capability → ¬ apart guarded_bit v v' ∧ visible guarded_bit) as alike.
      { split; [by eapply related_not_apart|]. apply flows_to_clause; [by apply elem_of_list_singleton|].
        rewrite is_a. exists {[s]}. split; [left|by apply singleton_subseteq_l]. }
      apply figure_9_sum in bit as [(? & -> & ->%figure_9_unit)|(? & -> & ->%figure_9_unit)],
                            bit' as [(? & -> & ->%figure_9_unit)|(? & -> & ->%figure_9_unit)];
        (eapply binary_pure_step; [pure_step..|done|]); intros k _.
      1, 4: by apply binary; [apply five_to_typed|].
      all: apply five_to_either; [|done..]; intros [together ?]%alike; by apply together; constructor.
  Qed.
End two_places.

Local Existing Instance one_actor.

Theorem two_places_secure : secure matched_locations ∅ ∅ two_cells ⊥ two_places (public TUnit).
Proof. intros 𝒜 ?%elem_of_list_singleton. by apply two_places_secure_against. Qed.

(** The paper's definition rejects it, by the attack that [whr certify] finds. *)
Module rejected.
  Import Certificates.Insecure.

  Definition on_both_branches : attack := {|
    attacker := outsider;
    added_cells := [];
    inputs := [];
    contents := [(h, Secret (BothInl SameUnit) (BothInr SameUnit)); (out, SameNat 0); (second_out, SameNat 0)];
    moves := TwoRuns [Run (Stretch [Take 2 ∅ None] ∅ None) (Stretch [Take 2 ∅ None] ∅ None) None;
                      Run (Stretch [] ∅ None) (Stretch [] ∅ None) (Some (SameNat 5))];
  |}.

  Theorem two_places_insecure : ¬ secure corrected ∅ ∅ two_cells ⊥ two_places (public TUnit).
  Proof. apply (insecure_by_attack _ _ _ _ _ _ _ on_both_branches). by vm_compute. Qed.
End rejected.

(** ** It can still fail *)
Section plain_leak.
  Local Existing Instances outsider matched_locations.

  (** [x : nat^⊤ ⊢ out := x] *)
  Theorem plain_leak_insecure τ :
    ¬ secure matched_locations {["x" := top_nat]} ∅ {[out := public TNat]} ⊥ (Assign (Loc out) (Var "x")) τ.
  Proof.
    set (θ := {[out := public TNat]}). set (S := {[out := (Nat 0, public TNat)]} : state). intros holds.
    assert (related_states S S 0 (identity_world θ)) as states.
    { apply identity_states. intros ? ? [<- <-]%lookup_singleton_Some. exists (Nat 0), (Nat 0).
      split_and!; [done..|apply related_numbers]. }
    assert (⟦τ⟧E (Assign (Loc out) (Nat 0)) (Assign (Loc out) (Nat 1)) (identity_world θ) ∅ ∅ 1) as related.
    { destruct (holds outsider) as [_ each]; [left|].
      refine (proj1 (each 1 _ {["x" := Nat 0]} {["x" := Nat 1]} _ _)); [done|].
      split_and!; try (by intros ? ? [_ <-]%lookup_singleton_Some). intros ? ? [<- <-]%lookup_singleton_Some.
      exists (Nat 0), (Nat 1). split_and!; [done..|].
      apply hidden_values; [by_computation|apply figure_9_nat; eauto..]. }
    assert (∀ n, ⟨Assign (Loc out) (Nat n), ∅, S⟩ ⟶ ⟨Unit, <[out := (Nat n, public TNat)]> S, Write out (public TNat) (Nat n), ∅⟩)
      as writes by (intros; by eapply (Eassign _ _ (Nat 0))).
    eapply (binary_elim _ _ _ _ _ _ _ ∅ ∅) in related as [(_ & _ & _ & met)|[(_ & _ & met)|(_ & _ & met)]];
      [|by destruct (met _ _ _ _ (writes _)) as [[] _]; apply visible_bottom..
       |left; inversion 1|done|done|done|apply Nat.lt_0_1|reflexivity|exact states].
    destruct (met _ _ _ _ _ _ _ _ (writes _) (writes _)) as (W & _ & [_ [_ alike]] & _); [|auto|].
    { assert (held ∅) by done. split; simpl; auto. }
    inversion alike as [? ? unobserved| |? ? ? ? ? same]; subst; [apply unobserved, visible_bottom|].
    apply public_values, figure_8_nat in same as (? & ? & ?). congruence.
  Qed.
End plain_leak.
