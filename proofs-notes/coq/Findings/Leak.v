(** Definition 4.3 can fail: [out := !h] is not secure, in either reading. *)
From Whr Require Export Findings.Setting.

Section leak.
  Local Existing Instances one_actor outsider.
  Context {R : Reading} {sound : Repaired R}.

  Lemma locks_as_they_are : (∅ : lockset) ⊆ ∅ ∧ (∅ : lockset) ⊆ ∅ ∧ (∅ : lockset) ≈ ∅.
  Proof. done. Qed.

  Lemma public_write_observed l A v : observed (Write l (public A) v).
  Proof. apply visible_bottom. Qed.

  Lemma lock_observed : visible (lock_policy s).
  Proof. by_computation. Qed.

  (** In any inhabited world [h] may be 0 in one run and 1 in the other. *)
  Lemma leak_unrelated n τ e W m :
    (∀ S, unseen ∅ (1 + n) e (<[h := (Nat 0, secret_nat)]> S) (Assign (Loc out) (Nat 0)) (<[h := (Nat 0, secret_nat)]> S)) →
    (∀ S, unseen ∅ (1 + n) e (<[h := (Nat 1, secret_nat)]> S) (Assign (Loc out) (Nat 1)) (<[h := (Nat 1, secret_nat)]> S)) →
    identity_world cells ⊑ W → inhabited W m → 2 * n + 2 < m → ¬ ⟦τ⟧E e e W ∅ ∅ m.
  Proof.
    intros run1 run2 (in1 & in2 & _) (S1 & S2 & states) ? related. simpl in in1, in2.
    destruct (related_states_well_formed _ _ _ _ states) as [formed1 formed2].
    assert (∀ S θ k, cells ⊆ θ → well_formed S m θ →
      unchanged S (<[h := (Nat k, secret_nat)]> S) ∧ well_formed (<[h := (Nat k, secret_nat)]> S) m θ ∧
      ∃ S', ⟨Assign (Loc out) (Nat k), ∅, <[h := (Nat k, secret_nat)]> S⟩ ⟶ ⟨Unit, S', Write out (public TNat) (Nat k), ∅⟩) as set_h.
    { intros S θ k ? formed.
      assert (θ !! h = Some secret_nat ∧ θ !! out = Some (public TNat)) as [has_h has_out]
        by (split; by eapply lookup_weaken; [|eassumption]).
      destruct (formed _ _ has_h) as (? & ? & _), (formed _ _ has_out) as (? & ? & _). split_and!.
      - apply (hidden_step_unchanged (Assign (Loc h) (Nat k)) ∅ _ Unit _ (Write h secret_nat (Nat k)) ∅);
          [by econstructor|].
        change (¬ visible secret_nat). by_computation.
      - apply well_formed_assign; [done..|apply figure_9_nat; eauto].
      - eexists. eapply Eassign; [done|by rewrite lookup_insert_ne]. }
    destruct (set_h S1 _ 0%N in1 formed1) as (same1 & new1 & ? & write1), (set_h S2 _ 1%N in2 formed2)
      as (same2 & new2 & ? & write2).
    pose proof (related_states_hidden _ _ _ _ _ _ _ _ states same1 same2 (reflexivity _) (reflexivity _) new1 new2) as differ.
    assert (⟦τ⟧E e e (with_stores W (θ1 W) (θ2 W)) ∅ ∅ m) as related' by by eapply binary_expression_mono.
    edestruct (visible_steps_meet τ ∅ ∅ ∅ ∅ locks_as_they_are) with (m := m - 1) (m' := 0) (3 := write1) (6 := write2) as (W' & _ & met);
      [eapply playing_intro; [exact related'|exact differ|lia]|apply run1|apply public_write_observed|
       apply run2|apply public_write_observed|lia|].
    eapply demand_in_step in met; [|done..]. destruct met as (W'' & _ & _ & alike & _); [by right; left|].
    inversion alike as [? ? unobserved| |? ? ? ? ? same]; subst; [apply unobserved, public_write_observed|].
    apply public_values, figure_8_nat in same as (? & ? & ?). congruence.
  Qed.

  Lemma leak_reads k S :
    unseen ∅ 1 leak (<[h := (Nat k, secret_nat)]> S) (Assign (Loc out) (Nat k)) (<[h := (Nat k, secret_nat)]> S).
  Proof. eapply Unseen_step; [apply Eassignr; eapply EDerefBeta, lookup_insert|auto|apply Unseen_none]. Qed.

  (** So a term that is related to itself at every index is not this one, wherever it starts. *)
  Lemma leak_not_secure θ pc τ : cells ⊆ θ → ¬ secure R ∅ ∅ θ pc leak τ.
  Proof.
    intros ? holds. destruct (identity_world_has_inhabited_future θ) as (θ' & S & ? & ?).
    apply (leak_unrelated 0 τ leak (identity_world θ') 3); [apply leak_reads..|later|by exists S, S|lia|].
    eapply binary_expression_mono; [eapply secure_closed_binary, holds; left|later|done].
  Qed.
End leak.
