(** [(open s in f := fun x -> out := !h); out := !h] leaks, and is secure by Definition 4.3.

    Call the released function [g]. If [g] is not related to itself, the write is a relevant
    declassification and nothing more is asked. If it is, then so is its body, which is all that
    remains to be run. So there is no need to know at which indices it is. *)
From Whr Require Export Findings.Masked.

Local Existing Instance one_actor.

Definition f : location := 2%N.
Definition callback : type := public (TArrow (public TUnit) ∅ ⊥ (public TUnit)).
Definition cells_and_f : store_typing := <[f := callback]> cells.

Definition masked_by_function : expr := sequence (Open s (Assign (Loc f) (Lambda "x" leak))) leak.

Lemma cells_in_cells_and_f : cells ⊆ cells_and_f.
Proof. by apply insert_subseteq. Qed.

Theorem masked_by_function_secure {R : Reading} {sound : Repaired R} :
  is_strict = false → secure R ∅ ∅ cells_and_f ⊥ masked_by_function (public TUnit).
Proof.
  intros lenient. apply masked_secure; [done|by apply scoped_closed| |].
  { pose proof (λ Γ, leak_derivable Γ ∅ _ cells_in_cells_and_f).
    eapply (T_app _ _ _ ∅ _ _ ⊥ _ _ (public TUnit)); [by apply T_lambda| |done|by apply join_least|done..].
    apply T_open; [|done]. eapply (T_assign _ _ _ _ _ _ _ callback callback);
      [by apply T_loc|apply specialise_type_subtype|by apply T_lambda|by apply join_least]. }
  intros 𝒜 m _ lacks.
  eapply binary_pure_step; [apply (pure_step_fill [FAppR _ _]); [done|pure_step]..|done|]. intros m' _.
  apply binary_intro; [done|]. intros Σ1 Σ2 W k S1 S2 _ _ _ _ (in1 & in2 & matched) states. simpl in in1, in2.
  assert (θ1 W !! f = Some callback ∧ θ2 W !! f = Some callback)
    as [has1 has2] by (split; by eapply lookup_weaken; [|eassumption]).
  destruct (proj1 states _ _ has1) as [old1 ?], (proj1 (proj2 states) _ _ has2) as [old2 ?].
  assert (∀ Σ (S : state) old, S !! f = Some (old, callback) →
    ⟨sequence (Opened s (Assign (Loc f) (Lambda "x" leak))) leak, Σ, S⟩ ⟶
    ⟨sequence (Opened s Unit) leak, <[f := (Lambda "x" leak, callback)]> S, Write f callback (Lambda "x" leak), Σ ∪ {[s]}⟩) as writes.
  { intros. apply EAppr, Eopened. by eapply Eassign. }
  apply C_Par_intro; [by eapply step_reducible, writes..|]. intros * step1 step2.
  eapply step_unique in step1 as (-> & -> & -> & ->); [|by eapply writes|simpl; congruence].
  eapply step_unique in step2 as (-> & -> & -> & ->); [|by eapply writes|simpl; congruence].
  apply demand_of_reading. rewrite lenient. intros [alike|[|]]; [|by edestruct (s_not_held (𝒜 := 𝒜))..].
  assert (⟦callback⟧V (Lambda "x" leak) (Lambda "x" leak) W k) as g_related.
  { inversion alike as [? other|? ? [hidden|hidden]|];
      [by edestruct other|by destruct hidden; apply visible_bottom..|done]. }
  assert (β W f f) by (apply matched; split; [done|by eexists]).
  exists W. split_and!;
    [done|by eapply related_states_write; [|apply matches_already|]|by apply Indistinguishable_extend|].
  apply public_values, figure_8_arrow in g_related as (? & ? & ? & ? & [= <- <-] & [= <- <-] & calls & _).
  eapply binary_pure_step; [apply (pure_step_fill [FAppR _ _]); [done|pure_step]..|done|]. intros.
  eapply binary_pure_step; [pure_step..|done|]. intros.
  apply (calls W _ Unit Unit); [done|lia|apply related_units|done|done|by intros _].
Qed.

Theorem masked_by_function_not_strict :
  ¬ secure strict_reading ∅ ∅ cells_and_f ⊥ masked_by_function (public TUnit).
Proof.
  pose strict_reading. pose outsider. intros holds. pose proof cells_in_cells_and_f.
  destruct (identity_world_has_inhabited_future cells_and_f) as (θ & S & ? & states).
  destruct (proj1 (states 0) f callback) as [old ?]; [by eapply lookup_weaken; [|eassumption]|].
  edestruct (opens_together 0 (public TUnit) masked_by_function S) with (W := identity_world θ) (m := 9)
    as (W & ? & play);
    [|apply Unseen_none|].
  { split; [|done]. eapply binary_expression_mono; [eapply secure_closed_binary, holds; left|later|done]. }
  assert (identity_world cells ⊑ identity_world θ) by later.
  eapply (release_hides_nothing 0 0 _ callback) with (1 := play) (w := Lambda "y" diverge);
    [later|done|apply Unseen_none|apply Unseen_none|apply EAppr, Eopened; by eapply Eassign..|
     done|done|apply visible_bottom|inversion 1|intros; apply never_returns].
Qed.
