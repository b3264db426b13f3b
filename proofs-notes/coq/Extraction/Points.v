(** Tests for the points of each variation, and proofs that they decide them. *)
From Whr Require Export Extraction.Rounds.
From Whr Require Import Variations.MatchedLocations Variations.Lockstep.

Definition nowhere : point_test := λ _ _ _ _ _ _ _ _ _, None.
Definition paper_tests : PointTests := {| must_agree_test := nowhere; agree_test := nowhere |}.

Lemma nowhere_tests R : tests_point R nowhere as_in_the_paper.
Proof. intros ? **. exact id. Qed.

Theorem paper_tested R : at_must_agree = as_in_the_paper → at_agree = as_in_the_paper → Tested R paper_tests.
Proof. intros first second. split; rewrite ?first, ?second; [apply nowhere_tests..|]. intros * [_ ?]. auto. Qed.

Global Instance lockstep_tested : Tested lockstep paper_tests.
Proof. by apply paper_tested. Qed.

(** ** Readings *)

Global Instance no_release_dec `{Signature} {𝒜 : Attacker} ω Σ1 ω' Σ2 : Decision (no_release ω Σ1 ω' Σ2).
Proof. unfold no_release. apply _. Defined.

Definition strict_tests : PointTests := {|
  must_agree_test _ _ _ _ ω Σ1 _ ω' Σ2 :=
    Some (bool_decide (no_release ω Σ1 ω' Σ2) || negb (observations_apart_test ω ω'));
  agree_test _ _ w S1 ω Σ1 S2 ω' Σ2 :=
    match ω, ω' with
    | Write l1 τ _, Write l2 _ _ =>
        if decide (no_release ω Σ1 ω' Σ2) then None
        else Some (bool_decide ((l1, l2) ∈ pairs w ∧ store1 w !! l1 = Some τ ∧ store2 w !! l2 = Some τ) &&
                   forallb (λ '(k1, k2), negb (bool_decide (k1 ≠ l1)) || cells_test w S1 S2 k1 k2) (pairs w) &&
                   well_formed_test S1 (store1 w) && well_formed_test S2 (store2 w))
    | _, _ => None
    end;
|}.

Theorem strict_tested R : at_must_agree = strict_must_agree → at_agree = strict_agree → Tested R strict_tests.
Proof.
  intros first second. split; rewrite ?first, ?second.
  - intros ? **. split; [done|]. simpl. by rewrite orb_True, bool_decide_spec, negb_True, observations_apart_test_spec.
  - intros ? 𝒜 m w W * is_W ? ?. cbv zeta. destruct ω as [|l1 τ v1| | | |], ω' as [|l2 τ' v2| | | |]; try exact id.
    cbn [agree_test strict_tests]. case_decide; [by intros ?|split; [done|]].
    cbn [strict_agree instead]. unfold states_but. cbn [relations_at cells_in well_formed_in].
    rewrite !andb_True, bool_decide_spec, forallb_spec, !(well_formed_test_spec _ _ m) by done.
    pose proof is_W as (-> & -> & same). rewrite same.
    match goal with |- ((_ ∧ ?tested) ∧ _) ∧ _ ↔ _ ∧ _ ∧ _ ∧ ?asked ∧ _ => enough (tested ↔ asked) by tauto end.
    split; [intros each k1 k2 passes%same%each; revert passes|intros each [k1 k2] ?%same];
      rewrite implication_test, bool_decide_spec, (cells_test_spec _ _ is_W _ _ _ _ m) by done; auto.
  - intros ? 𝒜 m W * [there elsewhere]. destruct ω as [|l1 τ v1| | | |], ω' as [|l2 τ' v2| | | |]; try exact (elsewhere id).
    destruct (decide (no_release (Write l1 τ v1) Σ1 (Write l2 τ' v2) Σ2)) as [none|release]; [exact (elsewhere (λ release, release none))|].
    destruct (there release) as (matched & ? & ? & cells & ? & ?). simpl in *.
    split_and!; [by eapply (well_formed_has_cells _ m)..|].
    intros k1 k2 pair. destruct (decide (k1 = l1)) as [->|other].
    + assert (k2 = l2) as -> by by apply (β_bijective W _ _ _ _ pair matched). eauto.
    + destruct (cells _ _ pair other) as (? & ? & ? & ? & ? & _). eauto.
Qed.

Definition reading_tests (R : Reading) : PointTests := if is_strict then strict_tests else paper_tests.

Global Instance reading_tested (R : Reading) : Tested R (reading_tests R).
Proof. destruct R as [[] ?]; [by apply strict_tested|by apply paper_tested]. Qed.

(** ** Matched locations *)

Definition mismatched_test `{Signature} {𝒜 : Attacker} (w : finite_world) (ω ω' : observation) : bool :=
  match ω, ω' with
  | Write l _ _, Write l' _ _ =>
      bool_decide (observed ω ∧ observed ω' ∧ Exists (λ p, p.1 = l ∨ p.2 = l') (pairs w) ∧ (l, l') ∉ pairs w)
  | _, _ => false
  end.

Lemma mismatched_test_spec `{Signature} {𝒜 : Attacker} w W ω ω' :
  represents w W → mismatched_test w ω ω' ↔ mismatched W ω ω'.
Proof.
  intros (_ & _ & same). destruct ω, ω'; try done. unfold mismatched_test, mismatched.
  rewrite bool_decide_spec, Exists_exists. setoid_rewrite same. do 2 (apply knot.and_proper; [done|]).
  apply knot.and_proper; [|done]. split; [intros ([] & ? & [<-|<-])|intros (? & [|])]; eauto.
Qed.

Definition matched_tests : PointTests := {|
  must_agree_test _ _ w _ ω Σ1 _ ω' Σ2 := if mismatched_test w ω ω' then Some (bool_decide (held Σ1 ∨ held Σ2)) else None;
  agree_test := nowhere;
|}.

Global Instance matched_tested : Tested matched_locations matched_tests.
Proof.
  split; [|apply nowhere_tests|intros * [_ ?]; auto]. intros ? 𝒜 m w W * is_W _ _. simpl.
  pose proof (mismatched_test_spec w W ω ω' is_W). destruct (mismatched_test w ω ω'); rewrite ?bool_decide_spec; simpl in *; tauto.
Qed.
