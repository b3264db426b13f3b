(** Figure 5, played on the shadows of two real runs, past every release of the same. *)
From Whr Require Export Lemmas.PlainRuns.Copies Lemmas.WholeRuns.

Section rounds.
  Context `{Signature} {R : Reading} {sound : Sound R} {𝒜 : Attacker}.
  Implicit Types (B : pairing) (W : world) (S T : state).
  Variables (K : N) (τ : type) (pc : policy) (Σ : lockset).
  Notation real := (real K).

  Lemma observed_rename f ω : observed (rename_observation f ω) ↔ observed ω.
  Proof. by destruct ω. Qed.

  (** What a step with the observation [ω] has left in the shadow [T'], and done to the real state. *)
  Record effect cells (ω : observation) T' S S' : Prop := {
    effect_shadow : shadow K cells T' S';
    effect_written : ∀ l τ' w, ω = Write l τ' w → T' !! l = Some (w, τ');
    effect_visible : ∀ k, visible_cell S' k ↔ visible_cell S k ∨ observed ω ∧ ∃ τ' w, ω = Write k τ' w;
  }.

  (** A run that is not cut short here takes a step, and so does its shadow. *)
  Lemma shadow_steps Σ0 x T S steps last L m :
    plain_run Σ0 (rename real x) S steps last L → ready K (state_typing L) τ pc Σ0 x T S m → reducible x Σ0 T →
    view steps last = Running ∨
    ∃ x' T' S' ω Σ' rest, steps = (rename_observation real ω, Σ') :: rest ∧ ⟨x, Σ0, T⟩ ⟶ ⟨x', T', ω, Σ'⟩ ∧
      effect (state_typing L) ω T' S S' ∧ safe τ pc (rename real x') S' m ∧
      plain_run Σ0 (rename real x') S' rest last L.
  Proof.
    intros whole prepared possible. inversion whole as [|? ? ? S' ? Σ' rest ? ? first others]; subst.
    { left. simpl. destruct (is_value _) eqn:returned; [|done]. apply is_value_true, rename_value in returned.
      destruct possible as (? & ? & ? & ? & ?). values_do_not_step. }
    destruct (prepared _ _ _ _ possible first) as (x' & T' & ω0 & taken & -> & -> & shadowed & ?);
      [by eapply run_keeps_cells|].
    right. exists x', T', S', ω0, Σ', rest. split_and!; [done|done| |done..].
    assert (∀ l τ' w, ω0 = Write l τ' w → T' !! l = Some (w, τ')) as written.
    { intros l τ' w ->. apply step_state in taken as [-> _]. apply lookup_insert. }
    split; [done..|]. intros k. rewrite (visible_cell_step _ _ _ _ _ _ _ k first), observed_rename.
    destruct ω0 as [|l τ' w| | | |]; try reflexivity.
    pose proof (proj2 (shadow_cell _ _ _ _ _ _ _ shadowed (written _ _ _ eq_refl))) as same.
    apply or_iff_compat_l. split; intros (sees & ? & ? & [= <- _ _]); destruct (same sees) as [is _]; simpl;
      rewrite is; eauto.
  Qed.

  Lemma effect_unseen cells ω T' S S' :
    effect cells ω T' S S' → ¬ observed ω ∨ (∀ l τ' w, ω ≠ Write l τ' w) → ∀ k, visible_cell S' k ↔ visible_cell S k.
  Proof. intros [_ _ changes] ? k. rewrite changes. naive_solver. Qed.

  Lemma effect_seen cells l τ' w T' S S' :
    effect cells (Write l τ' w) T' S S' → visible τ' →
    real l = l ∧ S' !! l = Some (rename real w, τ') ∧ ∀ k, visible_cell S' k ↔ visible_cell S k ∨ k = l.
  Proof.
    intros [shadowed written changes] sees.
    destruct (proj2 (shadow_cell _ _ _ _ _ _ _ shadowed (written _ _ _ eq_refl)) sees). split_and!; [done..|].
    intros k. rewrite changes. naive_solver.
  Qed.

  Section two_steps.
    Variables (cells1 cells2 : store_typing) (B : pairing) (W : world)
      (m : nat) (S1 S2 S1' S2' T1 T2 : state) (x1 x2 : expr).
    Hypothesis pairs : paired B W S1 S2.

    (** The game goes on, under the pairing [B']. *)
    Definition resumes B' : Prop :=
      ∃ W' T1' T2', shadows K cells1 cells2 B' W' T1' T2' S1' S2' ∧ related_states T1' T2' m W' ∧ ⟦τ⟧E x1 x2 W' Σ Σ m.

    Definition go_on ω1 ω2 : Prop :=
      ∃ B', steps_look_alike B (rename_observation real ω1) (rename_observation real ω2) B' ∧ resumes B'.

    Lemma in_step_goes_on ω1 ω2 :
      effect cells1 ω1 T1 S1 S1' → effect cells2 ω2 T2 S2 S2' → in_step τ Σ Σ W m x1 T1 ω1 x2 T2 ω2 →
      (observed ω1 ↔ observed ω2) ∧ (¬ observed ω1 → resumes B) ∧ (observed ω1 → go_on ω1 ω2).
    Proof using pairs.
      intros effect1 effect2 (W' & later & states & same & ?).
      pose proof (indistinguishable_observed _ _ _ _ same).
      pose proof (effect_shadow _ _ _ _ _ effect1). pose proof (effect_shadow _ _ _ _ _ effect2).
      assert (¬ observed ω1 ∨ (∀ l τ' w, ω1 ≠ Write l τ' w) → ¬ observed ω2 ∨ (∀ l τ' w, ω2 ≠ Write l τ' w) →
      resumes B) as quietly.
      { intros. exists W', T1, T2. split; [|done]. split; [done..|].
        eapply paired_later; [done|done|by eapply effect_unseen..]. }
      split_and!; [done|tauto|]. intros sees. destruct same as [|ω other|l1 l2 τ' w1 w2 related matched]; [done| |].
      - exists B. split; [|auto]. destruct ω; try done. by edestruct other.
      - apply effect_seen in effect1 as (is1 & _ & more1), effect2 as (is2 & _ & more2); [|done..].
        destruct (paired_write _ _ _ _ _ _ _ _ _ pairs later matched more1 more2) as (? & _ & ?).
        assert (shadows K cells1 cells2 (<[l1 := l2]> B) W' T1 T2 S1' S2') by done.
        exists (<[l1 := l2]> B). split; [|by exists W', T1, T2]. simpl. rewrite is1, is2. split_and!; [done..|].
        eapply related_look_alike; [done|apply states|done].
    Qed.

    (** The two values written give way to related ones, which stand for the same. *)
    Lemma release_goes_on l1 l2 τ' w1 w2 W' :
      is_strict = true → effect cells1 (Write l1 τ' w1) T1 S1 S1' → effect cells2 (Write l2 τ' w2) T2 S2 S2' →
      visible τ' →
      W ⊑ W' → related_states_but l1 l2 τ' T1 T2 m W' → ⟦τ⟧E x1 x2 W' Σ Σ m →
      alike (same_reference B) (same_text cells1 cells2 B) τ' (rename real w1) (rename real w2) →
      go_on (Write l1 τ' w1) (Write l2 τ' w2).
    Proof using pairs.
      intros strictly effect1 effect2 sees later states ? same.
      pose proof states as (matched & typed1 & typed2 & _ & formed1 & formed2).
      destruct (formed1 _ _ typed1) as (? & holds1 & ?), (formed2 _ _ typed2) as (? & holds2 & ?).
      erewrite effect_written in holds1, holds2 by done. simplify_eq.
      destruct (effect_seen _ _ _ _ _ _ _ effect1 sees) as (is1 & real1 & more1),
        (effect_seen _ _ _ _ _ _ _ effect2 sees) as (is2 & real2 & more2).
      destruct (paired_write _ _ _ _ _ _ _ _ _ pairs later matched more1 more2) as (? & grows & ?).
      eapply (replace_release strictly K _ _ _ S1' S2' m l1 l2 τ' _ grows _ W' T1 T2) in same
        as (W'' & T1' & T2' & u1 & u2 & ? & [[shadow1 shadow2 ?] states'] & related & same1 & same2);
        [|split; [split; [apply effect1|apply effect2|done]|done]|done..].
      apply (related_states_but_overwrite _ _ _ u1 u2) in states'; [|done].
      assert (∀ cells T S l u, shadow K cells T S → real l = l → S !! l = Some (rename real u, τ') →
        shadow K cells (<[l := (u, τ')]> T) S) as overwrite.
      { intros cells T S l u shadowed is own. rewrite <-(insert_id _ _ _ own). rewrite <-is at 2.
        apply shadow_write; [done| |by left]. rewrite is. by eapply shadow_real. }
      assert (shadows K cells1 cells2 (<[l1 := l2]> B) W'' (<[l1 := (u1, τ')]> T1') (<[l2 := (u2, τ')]> T2') S1' S2').
      { split; [apply overwrite; congruence..|done]. }
      exists (<[l1 := l2]> B). split; [|do 3 eexists; split_and!; [done|done|mono]].
      simpl. rewrite is1, is2, <-same1, <-same2. split_and!; [done..|].
      eapply related_look_alike; [done|apply states'|done].
    Qed.

    Lemma demand_goes_on ω1 Σ1' ω2 Σ2' :
      is_strict = true ∨ releases_data (rename_observation real ω1, Σ1') ∧
      releases_data (rename_observation real ω2, Σ2') →
      effect cells1 ω1 T1 S1 S1' → effect cells2 ω2 T2 S2 S2' → demand τ Σ Σ W m x1 T1 ω1 Σ1' x2 T2 ω2 Σ2' →
      (observed ω1 ↔ observed ω2) ∧ (¬ observed ω1 → resumes B) ∧
      (observed ω1 →
       held Σ1' ∨ held Σ2' ∨ same_release cells1 cells2 B (rename_observation real ω1) (rename_observation real ω2) →
       go_on ω1 ω2).
    Proof using pairs.
      intros covered effect1 effect2 asked. pose proof (in_step_goes_on _ _ effect1 effect2) as together.
      rewrite demand_of_reading in asked. destruct (decide (held Σ1' ∨ held Σ2' ∨ ¬ observed ω1 ∨ ¬ observed ω2))
        as [plain|release].
      { enough (in_step τ Σ Σ W m x1 T1 ω1 x2 T2 ω2) by tauto.
        destruct is_strict; apply asked; [done|]. destruct plain as [|[|]]; auto using Irrelevant_high. }
      assert (observed ω1 ∧ observed ω2) as [sees ?] by (split; apply dec_stable; tauto).
      split_and!; [done|done|]. intros _ [|[|same]]; [tauto..|]. destruct is_strict eqn:strictly.
      - pose proof (proj2 asked release) as loosely.
        destruct ω1, ω2; try done; try (apply together, sees; apply loosely; by intros (_ & _ & ?)).
        destruct same as [<- same], loosely as (W' & ? & ? & ?); [|by eapply release_goes_on].
        intros (_ & _ & [|]); [done|by eapply alike_not_apart].
      - destruct covered as [|[data1 data2]]; [done|]. apply together, sees. apply asked. left.
        destruct ω1, ω2; try done; try (injection same as <-; by apply Irrelevant_refl).
        destruct same as [<- same].
        eapply Irrelevant_extend, data_related, same; [eapply data1|eapply data2]; done || tauto.
    Qed.
  End two_steps.

  Variables (Σ1 Σ2 : lockset) (last1 last2 : expr) (L1 L2 : state).
  Hypothesis locks : Σ ⊆ Σ1 ∧ Σ ⊆ Σ2 ∧ Σ1 ≈ Σ2.
  Notation cells1 := (state_typing L1).
  Notation cells2 := (state_typing L2).

  Lemma both_get_ready B W T1 T2 S1 S2 x1 x2 m :
    shadows K cells1 cells2 B W T1 T2 S1 S2 → related_states T1 T2 (1 + m) W →
    safe τ pc (rename real x1) S1 (1 + m) → safe τ pc (rename real x2) S2 (1 + m) →
    ∃ W' T1' T2', W ⊑ W' ∧ shadows K cells1 cells2 B W' T1' T2' S1 S2 ∧ related_states T1' T2' (1 + m) W' ∧
      ready K cells1 τ pc Σ1 x1 T1' S1 m ∧ ready K cells2 τ pc Σ2 x2 T2' S2 m.
  Proof using sound.
    intros [shadow1 shadow2 pairs] states safe1 safe2.
    destruct (related_states_well_formed _ _ _ _ states) as [formed1 formed2].
    assert (∀ l1 l2, B !! l1 = Some l2 → is_Some (θ1 W !! l1) ∧ is_Some (θ2 W !! l2)) as known.
    { intros l1 l2 [(? & ? & ? & ? & ? & _)%(related_states_cells _ _ _ _ _ _ states) _]%(paired_β _ _ _ _ pairs).
      eauto. }
    destruct (get_ready _ _ _ _ Σ1 _ _ _ _ _ shadow1 safe1 formed1) as (T1' & θ1' & ? & ? & ? & ? & ?).
    { intros l [? ?]%(paired_left _ _ _ _ pairs). by eapply known. }
    destruct (get_ready _ _ _ _ Σ2 _ _ _ _ _ shadow2 safe2 formed2) as (T2' & θ2' & ? & ? & ? & ? & ?).
    { intros l [? ?]%(paired_right _ _ _ _ pairs). by eapply known. }
    exists (with_stores W θ1' θ2'), T1', T2'. split_and!; [done| |by eapply related_states_hidden|done..].
    split; [done..|by eapply paired_later].
  Qed.

  Lemma agree_with_running B t : views_agree cells1 cells2 τ B t Running.
  Proof. by destruct t. Qed.

  Theorem shadows_agree m B W T1 T2 S1 S2 x1 x2 steps1 steps2 :
    length steps1 + length steps2 + 1 < m →
    is_strict = true ∨ Forall releases_data steps1 ∧ Forall releases_data steps2 →
    shadows K cells1 cells2 B W T1 T2 S1 S2 → related_states T1 T2 m W → ⟦τ⟧E x1 x2 W Σ Σ m →
    safe τ pc (rename real x1) S1 (m - 1) → safe τ pc (rename real x2) S2 (m - 1) →
    plain_run Σ1 (rename real x1) S1 steps1 last1 L1 → plain_run Σ2 (rename real x2) S2 steps2 last2 L2 →
    views_agree cells1 cells2 τ B (view steps1 last1) (view steps2 last2).
  Proof using sound locks.
    revert B W T1 T2 S1 S2 x1 x2 steps1 steps2. induction m as [|[|m] IH]; [intros; lia..|].
    replace (S m - 1) with m in IH by lia.
    intros B W0 T10 T20 S1 S2 x1 x2 steps1 steps2 enough covered now states related safe1 safe2 run1 run2.
    destruct (both_get_ready B W0 T10 T20 S1 S2 x1 x2 m) as (W & T1 & T2 & ? & now' & states' & ready1 & ready2);
      [done|mono|done..|].
    pose proof now' as [shadow1 shadow2 pairs].
    destruct (playing_round τ Σ Σ Σ1 Σ2 locks x1 T1 x2 T2 W (1 + m))
      as [[(_ & _ & [can1 can2]%repair_made & answer)
         |[(_ & can%repair_made & answer)|(_ & can%repair_made & answer)]]|results].
    { split; [mono|done]. }
    - destruct (shadow_steps _ _ _ _ _ _ _ _ run1 ready1 can1)
        as [->|(x1' & T1' & S1' & ω1 & Σ1' & rest1 & -> & step1 & effect1 & ? & ?)]; [done|].
      destruct (shadow_steps _ _ _ _ _ _ _ _ run2 ready2 can2)
        as [->|(x2' & T2' & S2' & ω2 & Σ2' & rest2 & -> & step2 & effect2 & ? & ?)]; [apply agree_with_running|].
      rewrite !Forall_cons in covered. specialize (answer _ _ _ _ _ _ _ _ step1 step2).
      eapply demand_goes_on in answer as (both & unseen & seen); [|exact pairs|tauto|exact effect1|exact effect2].
      assert (∀ B', resumes cells1 cells2 (1 + m) S1' S2' x1' x2' B' →
        views_agree cells1 cells2 τ B' (view rest1 last1) (view rest2 last2)) as next.
      { intros B' (W' & U1 & U2 & ? & ? & ?).
        eapply (IH B' W' U1 U2 S1' S2' x1' x2'); [simpl in enough; lia|tauto|done..]. }
      simpl. do 2 case_decide; rewrite !observed_rename in *; [|tauto..|auto].
      intros (B' & ? & ?)%seen; eauto.
    - destruct (shadow_steps _ _ _ _ _ _ _ _ run1 ready1 can)
        as [->|(x1' & T1' & S1' & ω1 & ? & rest & -> & (? & W' & ? & ? & ?)%answer & effect1 & ? & ?)]; [done|].
      rewrite Forall_cons in covered. simpl. rewrite decide_False by by rewrite observed_rename.
      eapply (IH B W' T1' T2 S1' S2 x1' x2); [simpl in enough; lia|tauto| |done|done|done|eapply safe_mono;
        [done|lia]|done..].
      split; [apply effect1|done|]. eapply paired_later; [done|done| |done]. eauto using effect_unseen.
    - destruct (shadow_steps _ _ _ _ _ _ _ _ run2 ready2 can)
        as [->|(x2' & T2' & S2' & ω2 & ? & rest & -> & (? & W' & ? & ? & ?)%answer & effect2 & ? & ?)];
          [apply agree_with_running|].
      rewrite Forall_cons in covered. simpl. rewrite decide_False by by rewrite observed_rename.
      eapply (IH B W' T1 T2' S1 S2' x1 x2'); [simpl in enough; lia|tauto| |done|done|eapply safe_mono;
        [done|lia]|done..].
      split; [done|apply effect2|]. eapply paired_later; [done..|]. eauto using effect_unseen.
    - assert (∀ Σ0 x S steps last L, plain_run Σ0 (rename real x) S steps last L → value x →
      view steps last = Returned (rename real x)) as returned.
      { intros * whole is%(rename_value real). destruct whole; [|values_do_not_step]. simpl.
        by apply is_value_true in is as ->. }
      destruct (binary_are_values _ _ _ _ _ results).
      rewrite (returned _ _ _ _ _ _ run1), (returned _ _ _ _ _ _ run2) by done.
      eapply related_look_alike; [done|apply states'|done].
  Qed.
End rounds.
