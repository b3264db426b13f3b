(** Following two real runs through Figure 5, with the states that they reach as the challenges.
    This holds of every reading, and is also how a term is shown not to be related. *)
From Whr Require Export Relations.Runs Lemmas.Steps.

Fixpoint trace_length (t : trace) : nat := match t with Saw _ _ rest => 1 + trace_length rest | _ => 0 end.

Section whole_runs.
  Context `{Signature} {R : Reading} {𝒜 : Attacker}.
  Implicit Types (W : world) (S : state).
  Variables (τ : type) (Σ Σ' Σ1 Σ2 : lockset).
  Hypothesis locks : Σ ⊆ Σ1 ∧ Σ' ⊆ Σ2 ∧ Σ1 ≈ Σ2.

  (** The two configurations are related, with [m] rounds to come after this one. *)
  Definition playing e1 S1 e2 S2 W m : Prop := ⟦τ⟧E e1 e2 W Σ Σ' (1 + m) ∧ related_states S1 S2 m W.

  Lemma playing_intro e1 S1 e2 S2 W m m' :
    ⟦τ⟧E e1 e2 W Σ Σ' m → related_states S1 S2 m W → m' < m → playing e1 S1 e2 S2 W m'.
  Proof. split; mono. Qed.

  Lemma playing_round e1 S1 e2 S2 W m :
    playing e1 S1 e2 S2 W m → some_clause τ Σ Σ' Σ1 Σ2 W m S1 S2 e1 e2 ∨ ⟦τ⟧V e1 e2 W m.
  Proof using locks.
    destruct locks as (? & ? & ?). intros [[[_ steps]|?]%figure_5 ?]; [left; apply steps; later|right; mono].
  Qed.

  (** The run has no hidden step to take next. *)
  Definition waits e Σ0 S : Prop :=
    value e ∨ (∃ e' S' ω Σ0', ⟨e, Σ0, S⟩ ⟶ ⟨e', S', ω, Σ0'⟩ ∧ observed ω) ∨
    (is_printed Progress = false ∧ ¬ reducible e Σ0 S).

  (** A run that a clause moves either takes one of its hidden steps, or a visible one. *)
  Lemma next_step Σ0 n e S e' S' :
    unseen Σ0 n e S e' S' → waits e' Σ0 S' → ¬ value e → repair Progress (reducible e Σ0 S) →
    ∃ e1 S1 ω Σ0', ⟨e, Σ0, S⟩ ⟶ ⟨e1, S1, ω, Σ0'⟩ ∧
      (n = 0 ∧ observed ω ∨ ∃ k, n = 1 + k ∧ ¬ observed ω ∧ unseen Σ0 k e1 S1 e' S').
  Proof.
    unfold repair. destruct 1; [|by eauto 12].
    intros [|[(? & ? & ? & ? & ? & ?)|[? ?]]] ? ?; [done|eauto 8|tauto].
  Qed.

  (** Whichever clauses are chosen, both runs come to their next visible steps still related. *)
  Lemma catch_up n1 n2 e1 S1 e1' S1' e2 S2 e2' S2' W m m' :
    playing e1 S1 e2 S2 W m → unseen Σ1 n1 e1 S1 e1' S1' → unseen Σ2 n2 e2 S2 e2' S2' →
    waits e1' Σ1 S1' → waits e2' Σ2 S2' → n1 + n2 + m' ≤ m →
    ∃ W', W ⊑ W' ∧ playing e1' S1' e2' S2' W' m'.
  Proof using locks.
    intros play run1 run2 wait1 wait2. revert n1 n2 e1 S1 e2 S2 W play run1 run2.
    induction (lt_wf m) as [m _ IH]. intros n1 n2 e1 S1 e2 S2 W play run1 run2 enough.
    destruct (decide (n1 + n2 = 0)).
    { destruct run1, run2; [|lia..]. exists W. destruct play. split; [done|split; mono]. }
    assert (∀ k1 k2 f1 T1 f2 T2 W', W ⊑ W' → ⟦τ⟧E f1 f2 W' Σ Σ' m → related_states T1 T2 m W' →
      unseen Σ1 k1 f1 T1 e1' S1' → unseen Σ2 k2 f2 T2 e2' S2' → k1 + k2 < n1 + n2 →
      ∃ W'', W ⊑ W'' ∧ playing e1' S1' e2' S2' W'' m') as continue.
    { intros k1 k2 f1 T1 f2 T2 W' **. destruct (IH (m - 1) ltac:(lia) k1 k2 f1 T1 f2 T2 W') as (W'' & ? & ?);
        [eapply playing_intro; [done..|lia]|done|done|lia|]. exists W''. split; [later|done]. }
    apply playing_round in play
      as [[(? & ? & progress & steps)|[(? & ? & steps)|(? & ? & steps)]]|[? ?]%binary_are_values].
    - destruct (next_step _ _ _ _ _ _ run1) as (f1 & T1 & ω & ? & step1 & kind1);
        [done..|by intros []%progress|].
      destruct (next_step _ _ _ _ _ _ run2) as (f2 & T2 & ω' & ? & step2 & kind2);
        [done..|by intros []%progress|].
      destruct (demand_in_step _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ step1 step2 (steps _ _ _ _ _ _ _ _ step1 step2))
        as (W' & ? & ? & alike%indistinguishable_observed & ?).
      { left. apply Irrelevant_high.
        destruct kind1 as [[]|(? & ? & ? & ?)], kind2 as [[]|(? & ? & ? & ?)]; auto; lia. }
      destruct kind1 as [[]|(k1 & ? & ? & ?)], kind2 as [[]|(k2 & ? & ? & ?)]; [lia|tauto..|].
      eapply (continue k1 k2); [done..|lia].
    - destruct (next_step _ _ _ _ _ _ run1)
        as (f1 & T1 & ω & ? & (? & W' & ? & ? & ?)%steps & [[]|(k & ? & _ & ?)]); [done..|].
      eapply (continue k n2); [done..|lia].
    - destruct (next_step _ _ _ _ _ _ run2)
        as (f2 & T2 & ω & ? & (? & W' & ? & ? & ?)%steps & [[]|(k & ? & _ & ?)]); [done..|].
      eapply (continue n1 k); [done..|lia].
    - destruct run1, run2; [lia|values_do_not_step..].
  Qed.

  (** The left run takes its next hidden step at last, wherever the right one has got to by then. *)
  Lemma left_advances n e1 S1 e1' S1' ω Σ1' e2 S2 e2' S2' W m m' :
    playing e1 S1 e2 S2 W m → ⟨e1, Σ1, S1⟩ ⟶ ⟨e1', S1', ω, Σ1'⟩ → ¬ observed ω →
    unseen Σ2 n e2 S2 e2' S2' → waits e2' Σ2 S2' → n + m' < m →
    ∃ k f2 T2 W', k ≤ n ∧ unseen Σ2 k f2 T2 e2' S2' ∧ playing e1' S1' f2 T2 W' m'.
  Proof using locks.
    intros play step1 ? run wait. revert e2 S2 W m play run. induction (lt_wf n) as [n _ IH].
    intros e2 S2 W m play run ?.
    apply playing_round in play
      as [[(_ & ? & progress & steps)|[(_ & _ & steps)|(? & ? & steps)]]|[? _]%binary_are_values].
    - destruct (next_step _ _ _ _ _ _ run) as (f2 & T2 & ω' & ? & step2 & kind);
        [done..|by intros []%progress|].
      destruct (demand_in_step _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ step1 step2 (steps _ _ _ _ _ _ _ _ step1 step2))
        as (W' & _ & ? & alike%indistinguishable_observed & ?); [left; apply Irrelevant_high; by left|].
      destruct kind as [[]|(k & ? & _ & ?)]; [tauto|]. exists k, f2, T2, W'.
      split_and!; [lia|done|eapply playing_intro; [done..|lia]].
    - destruct (steps _ _ _ _ step1) as (_ & W' & _ & ? & ?).
      exists n, e2, S2, W'. split_and!; [done..|eapply playing_intro; [done..|lia]].
    - destruct (next_step _ _ _ _ _ _ run)
        as (f2 & T2 & ? & ? & (? & W' & _ & ? & ?)%steps & [[]|(k & ? & _ & ?)]); [done..|].
      destruct (IH k ltac:(lia) f2 T2 W' (m - 1)) as (j & g2 & U2 & W'' & ? & ? & ?);
        [eapply playing_intro; [done..|lia]|done|lia|].
      exists j, g2, U2, W''. split_and!; [lia|done..].
    - values_do_not_step.
  Qed.

  (** Then no run can move alone. *)
  Lemma both_wait e1 S1 e2 S2 W m :
    playing e1 S1 e2 S2 W m → waits e1 Σ1 S1 → waits e2 Σ2 S2 →
    C_Par τ Σ Σ' Σ1 Σ2 W m S1 S2 e1 e2 ∨ ⟦τ⟧V e1 e2 W m.
  Proof using locks.
    intros [[|[(? & ? & steps)|(? & ? & steps)]]|]%playing_round wait1 wait2; auto; exfalso.
    - by destruct (next_step _ _ _ _ _ _ (Unseen_none _ _ _) wait1)
        as (? & ? & ? & ? & []%steps & [[]|(? & ? & _)]).
    - by destruct (next_step _ _ _ _ _ _ (Unseen_none _ _ _) wait2)
        as (? & ? & ? & ? & []%steps & [[]|(? & ? & _)]).
  Qed.

  Lemma waits_visible e Σ0 S e' S' ω Σ0' : ⟨e, Σ0, S⟩ ⟶ ⟨e', S', ω, Σ0'⟩ → observed ω → waits e Σ0 S.
  Proof. unfold waits. eauto 9. Qed.

  (** The next visible steps of the two runs meet in [C_Par]. *)
  Lemma visible_steps_meet n1 n2 e1 S1 f1 T1 e1' S1' ω Σ1' e2 S2 f2 T2 e2' S2' ω' Σ2' W m m' :
    playing e1 S1 e2 S2 W m →
    unseen Σ1 n1 e1 S1 f1 T1 → ⟨f1, Σ1, T1⟩ ⟶ ⟨e1', S1', ω, Σ1'⟩ → observed ω →
    unseen Σ2 n2 e2 S2 f2 T2 → ⟨f2, Σ2, T2⟩ ⟶ ⟨e2', S2', ω', Σ2'⟩ → observed ω' → n1 + n2 + m' ≤ m →
    ∃ W', W ⊑ W' ∧ demand τ Σ Σ' W' m' e1' S1' ω Σ1' e2' S2' ω' Σ2'.
  Proof using locks.
    intros play run1 ? ? run2 ? ? ?.
    destruct (catch_up _ _ _ _ _ _ _ _ _ _ _ _ m' play run1 run2) as (W' & ? & met); eauto using waits_visible.
    apply both_wait in met as [(_ & _ & _ & steps)|[? ?]%binary_are_values]; eauto using waits_visible.
    values_do_not_step.
  Qed.

  Lemma agree_earlier W W' m t1 t2 : agree τ W' m t1 t2 → W ⊑ W' → agree τ W m t1 t2.
  Proof.
    intros later_on ?. destruct t1, t2; simpl in *; try done.
    - intros excuse. destruct later_on as (W'' & ? & ?); [|exists W''; split; [later|done]].
      destruct excuse; [left; intros; by eapply irrelevant_mono|auto].
    - destruct later_on as (W'' & ? & ?). exists W''. split; [later|done].
  Qed.

  (** How a trace starts, once the hidden steps are over. *)
  Definition starts e Σ0 S (t : trace) : Prop :=
    match t with
    | Saw ω Σ0' rest => ∃ e' S', ⟨e, Σ0, S⟩ ⟶ ⟨e', S', ω, Σ0'⟩ ∧ observed ω ∧ shows Σ0 e' S' rest
    | Running => False
    | Returned v => e = v ∧ value v
    | Stuck => is_printed Progress = false ∧ ¬ value e ∧ ¬ reducible e Σ0 S
    end.

  Lemma shows_starts Σ0 e S t :
    shows Σ0 e S t →
    t = Running ∨ t = Stuck ∧ is_printed Progress = true ∨
    ∃ n e' S', unseen Σ0 n e S e' S' ∧ waits e' Σ0 S' ∧ starts e' Σ0 S' t.
  Proof.
    destruct 1 as [n ? ? e' S'| |n ? ? e' S'|n ? ? e' S'];
      [|by left| |destruct (is_printed Progress) eqn:?; [by auto|]];
      right; right; exists n, e', S'; (split; [assumption|]); simpl.
    - split; [by eapply waits_visible|by do 2 eexists].
    - split; [by left|done].
    - split; [by right; right|done].
  Qed.

  (** Two finite runs use up some number [n] of rounds. *)
  Lemma related_runs_agree t1 t2 e1 S1 e2 S2 :
    shows Σ1 e1 S1 t1 → shows Σ2 e2 S2 t2 → ∃ n, ∀ W m, playing e1 S1 e2 S2 W (n + m) → agree τ W m t1 t2.
  Proof using locks.
    revert t2 e1 S1 e2 S2. induction t1 as [t1 IH] using (induction_ltof1 _ trace_length). unfold ltof in IH.
    intros t2 e1 S1 e2 S2 [->|[[-> ?]|(n1 & f1 & T1 & run1 & wait1 & start1)]]%shows_starts;
      [by exists 0|exists 0; destruct t2; simpl; unfold repair; congruence || done|].
    intros [->|[[-> ?]|(n2 & f2 & T2 & run2 & wait2 & start2)]]%shows_starts;
      [exists 0; by destruct t1|exists 0; destruct t1; simpl; unfold repair; congruence || done|].
    enough (∃ n, ∀ W m, playing f1 T1 f2 T2 W (n + m) → agree τ W m t1 t2) as [n rest].
    { exists (n1 + n2 + n). intros W m play.
      destruct (catch_up _ _ _ _ _ _ _ _ _ _ _ _ (n + m) play run1 run2) as (W' & ? & ?); [done|done|lia|].
      eauto using agree_earlier. }
    destruct t1 as [ω Σ1' rest1| |v1|], t2 as [ω' Σ2' rest2| |v2|]; try done; simpl in start1, start2.
    { destruct start1 as (e1' & S1' & step1 & ? & shows1), start2 as (e2' & S2' & step2 & ? & shows2).
      destruct (IH rest1 ltac:(simpl; lia) _ _ _ _ _ shows1 shows2) as [n rest]. exists (1 + n).
      intros W m [(_ & _ & _ & steps)|[? ?]%binary_are_values]%both_wait excuse; [|values_do_not_step|done..].
      destruct (demand_in_step _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ step1 step2 (steps _ _ _ _ _ _ _ _ step1 step2))
        as (W' & ? & ? & ? & ?); [destruct excuse; auto|].
      exists W'. split_and!; [done|exists S1', S2'; mono|mono|]. apply rest.
      eapply playing_intro; [done..|lia]. }
    all: exists 0; intros W m play; pose proof play as [_ ?];
      destruct (both_wait _ _ _ _ _ _ play wait1 wait2) as [(? & ? & progress & _)|results];
      [exfalso; unfold repair in progress; clear IH; intuition congruence|
       destruct (binary_are_values _ _ _ _ _ results)].
    all: try match goal with start : ∃ _, _ |- _ => destruct start as (? & ? & ? & _) end;
      try solve [values_do_not_step|tauto].
    destruct start1 as [<- _], start2 as [<- _]. exists W. split_and!; [done|by exists T1, T2|done].
  Qed.

  Theorem runs_agree e1 S1 t1 e2 S2 t2 W m :
    (∀ k, ⟦τ⟧E e1 e2 W Σ Σ' k) → (∀ k, related_states S1 S2 k W) →
    shows Σ1 e1 S1 t1 → shows Σ2 e2 S2 t2 → agree τ W m t1 t2.
  Proof using locks.
    intros ? ? shows1 shows2. destruct (related_runs_agree _ _ _ _ _ _ shows1 shows2) as [n rounds].
    by apply rounds.
  Qed.
End whole_runs.
