(** Two runs of related terms agree closely, and that says more than [agree]. *)
From Whr Require Export Relations.Histories Lemmas.WholeRuns.

Section histories.
  Context `{Signature} {R : Reading} {𝒜 : Attacker}.
  Implicit Types (W : world) (S : state) (Σ : lockset).

  Lemma shows_history Σ e S t : shows Σ e S t ↔ ∃ h, has_history Σ e S h ∧ trace_of h = t.
  Proof.
    split.
    - induction 1 as [? ? ? ? ? ? ? ? ? ? ? ? ? _ (? & ? & <-)| | |]; eexists;
        (split; [|shelve]); [by eapply History_stepped|apply History_unfinished|by eapply History_finished|by eapply History_blocked].
      Unshelve. all: done.
    - intros (h & run & <-). induction run; simpl; by econstructor.
  Qed.

  Lemma agree_closely_agree τ W m h1 h2 : agree_closely τ W m h1 h2 → agree τ W m (trace_of h1) (trace_of h2).
  Proof.
    revert W h2. induction h1 as [S1 ω Σ1' S1' rest1 IH| |v1 S1|]; intros W [S2 ω' Σ2' S2' rest2| |v2 S2|]; try done.
    - intros (W0 & ? & _ & next) excuse. destruct (next W0) as (W' & ? & ? & ? & ?); [done| |].
      { destruct excuse; [left; intros; by eapply irrelevant_mono|auto]. }
      exists W'. split_and!; [later|by exists S1', S2'|done|by apply IH].
    - intros (W' & ? & ? & ?). exists W'. split_and!; [done|by exists S1, S2|done].
  Qed.

  Context {sound : Sound R}.
  Variables (τ : type) (Σ Σ' Σ1 Σ2 : lockset).
  Hypothesis locks : Σ ⊆ Σ1 ∧ Σ' ⊆ Σ2 ∧ Σ1 ≈ Σ2.

  (** As in [related_runs_agree], but the challenge at a visible step is made in the larger world. *)
  Lemma related_histories_agree e1 S1 h1 e2 S2 h2 :
    has_history Σ1 e1 S1 h1 → has_history Σ2 e2 S2 h2 →
    ∃ n, ∀ W m, playing τ Σ Σ' e1 S1 e2 S2 W (n + m) → agree_closely τ W m h1 h2.
  Proof using locks sound.
    revert e1 S1 e2 S2 h2. induction h1 as [T1 ω Σ1' T1' rest1 IH| |v1 T1|]; intros e1 S1 e2 S2 h2 run1 run2.
    all: edestruct (related_runs_agree τ _ _ _ _ locks) as [n traces];
      [apply shows_history; eexists; split; [exact run1|done]|apply shows_history; eexists; split; [exact run2|done]|].
    (* Histories that start in different ways have traces that do. *)
    all: destruct h2 as [T2 ω' Σ2' T2' rest2| |v2 T2|]; try (by exists n);
      try (exists n; intros W m ?%traces; by eapply (repair_made Progress False)).
    all: clear n traces.
    - inversion run1 as [n1 ? ? f1 ? e1' ? ? ? ? hidden1 step1 ? later1| | |];
        inversion run2 as [n2 ? ? f2 ? e2' ? ? ? ? hidden2 step2 ? later2| | |]; subst.
      destruct (IH _ _ _ _ _ later1 later2) as [n rest]. exists (n1 + n2 + 1 + n). intros W m play.
      destruct (catch_up τ _ _ _ _ locks _ _ _ _ _ _ _ _ _ _ _ _ (1 + n + m) play hidden1 hidden2) as (W0 & ? & terms & states);
        [by eapply waits_visible..|lia|].
      exists W0. split_and!; [done|mono|]. intros W' [? still] excuse.
      destruct (both_wait τ _ _ _ _ locks f1 T1 f2 T2 W' (1 + n + m)) as [(_ & _ & _ & steps)|[? ?]%binary_are_values];
        [split; [mono|auto]|by eapply waits_visible..| |values_do_not_step].
      destruct (demand_in_step _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ step1 step2 (steps _ _ _ _ _ _ _ _ step1 step2))
        as (W'' & ? & ? & ? & ?); [destruct excuse; auto|].
      exists W''. split_and!; [done|mono|mono|]. apply rest. eapply playing_intro; [done..|lia].
    - inversion run1 as [| |n1 ? ? ? ? hidden1|]; inversion run2 as [| |n2 ? ? ? ? hidden2|]; subst.
      exists (n1 + n2). intros W m play.
      destruct (catch_up τ _ _ _ _ locks _ _ _ _ _ _ _ _ _ _ _ _ m play hidden1 hidden2) as (W' & ? & met); [by left..|done|].
      exists W'. split_and!; [done|apply met|].
      apply (both_wait τ _ _ _ _ locks) in met as [[? _]|]; [done|done|by left..].
  Qed.

  Theorem histories_agree e1 S1 h1 e2 S2 h2 W m :
    (∀ k, ⟦τ⟧E e1 e2 W Σ Σ' k) → (∀ k, related_states S1 S2 k W) →
    has_history Σ1 e1 S1 h1 → has_history Σ2 e2 S2 h2 → agree_closely τ W m h1 h2.
  Proof using locks sound.
    intros ? ? run1 run2. destruct (related_histories_agree _ _ _ _ _ _ run1 run2) as [n rounds]. by apply rounds.
  Qed.
End histories.
