(** The appendix's Lemmas 10.5, 10.8, 10.9, 10.22 and 10.23: related terms have indistinguishable traces,
    until a relevant declassification. *)
From Whr Require Export Lemmas.WholeRuns Appendix.Reading Appendix.Traces.

Local Existing Instance appendix.

Section related_traces.
  Context `{Signature} {𝒜 : Attacker}.
  Implicit Types (S : state) (Σ : lockset) (Ω : list observation) (W : world) (τ : type).

  Lemma lemma_10_8 W W' m m' ω ω' : irrelevant W m ω ω' → W ⊑ W' → m' ≤ m → irrelevant W' m' ω ω'.
  Proof. apply irrelevant_mono. Qed.

  Lemma lemma_10_22 W W' m m' :
    W ⊑ W' → m' ≤ m →
    (∀ ω ω', indistinguishable W m ω ω' → indistinguishable W' m' ω ω') ∧
    (∀ Ω Ω', Forall2 (indistinguishable W m) Ω Ω' → Forall2 (indistinguishable W' m') Ω Ω').
  Proof. split; eauto using Forall2_impl, indistinguishable_mono. Qed.

  Lemma reduces_unseen Σ e S Ω ω Σ' e' S' :
    reduces Σ e S (Ω ++ [ω]) Σ' e' S' → invisible Ω →
    ∃ e'' S'', unseen Σ (length Ω) e S e'' S'' ∧ ⟨e'', Σ, S''⟩ ⟶ ⟨e', S', ω, Σ'⟩.
  Proof.
    intros run hidden. revert e S run.
    induction hidden as [|first Ω ? _ IH]; intros e S; inversion 1 as [|? ? ? ? ? ? ? ? ? ? ? rest]; subst.
    - eauto using Unseen_none.
    - by apply reduces_nonempty in rest.
    - by destruct Ω.
    - destruct (IH _ _ rest) as (? & ? & ? & ?). do 2 eexists. split; [by eapply Unseen_step|done].
  Qed.

  (** As printed, both premises on invisibility name the second trace, and the conclusion has [Σ] for [Σ₁]. *)
  Lemma lemma_10_9 τ e1 e2 W Σ1 Σ2 m S1 S2 Ω1 Ω2 ω ω' Σ1' Σ2' e1' e2' S1' S2' :
    ⟦τ⟧E e1 e2 W Σ1 Σ2 m → reduces Σ1 e1 S1 (Ω1 ++ [ω]) Σ1' e1' S1' → reduces Σ2 e2 S2 (Ω2 ++ [ω']) Σ2' e2' S2' →
    related_states S1 S2 (m - 1) W → length Ω1 + length Ω2 < m → invisible Ω1 → invisible Ω2 → observed ω →
    observed ω' →
    irrelevant W (m - 1) ω ω' ∨ held Σ1' ∨ held Σ2' →
    let m' := m - length Ω1 - length Ω2 - 1 in
    ∃ W', W ⊑ W' ∧ ⟦τ⟧E e1' e2' W' Σ1 Σ2 m' ∧ related_states S1' S2' m' W' ∧ indistinguishable W' m' ω ω'.
  Proof.
    intros related run1 run2 ? ? ? ? seen1 seen2 excuse m'. assert (Σ1 ⊆ Σ1 ∧ Σ2 ⊆ Σ2 ∧ Σ1 ≈ Σ2) as locks.
    { apply figure_5 in related as [[? _]|[? _]%binary_are_values]; [done|]. destruct run1; values_do_not_step. }
    apply reduces_unseen in run1 as (? & ? & hidden1 & step1), run2 as (? & ? & hidden2 & step2); [|done..].
    assert (playing τ Σ1 Σ2 e1 S1 e2 S2 W (m - 1)) as play by (split; [mono|done]).
    destruct (visible_steps_meet τ _ _ _ _ locks _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ m'
                play hidden1 step1 seen1 hidden2 step2 seen2)
      as (W' & ? & met); [lia|].
    apply demand_of_reading in met. destruct met as (W'' & ? & ? & ? & ?); [|exists W''; by split_and!; [later|..]].
    destruct excuse; [left; eapply irrelevant_mono; [done..|lia]|auto].
  Qed.

  Lemma lemma_10_5 τ e1 e2 W Σ1 Σ2 m S1 S2 ω ω' Σ1' Σ2' e1' e2' S1' S2' :
    ⟦τ⟧E e1 e2 W Σ1 Σ2 m → reduces Σ1 e1 S1 [ω] Σ1' e1' S1' → reduces Σ2 e2 S2 [ω'] Σ2' e2' S2' →
    related_states S1 S2 (m - 1) W → 0 < m → observed ω → observed ω' →
    irrelevant W (m - 1) ω ω' ∨ held Σ1' ∨ held Σ2' →
    ∃ W', W ⊑ W' ∧ ⟦τ⟧E e1' e2' W' Σ1 Σ2 (m - 1) ∧ related_states S1' S2' (m - 1) W' ∧ indistinguishable W' (m - 1) ω ω'.
  Proof.
    intros related run1 run2 **. replace (m - 1) with (m - 0 - 0 - 1) by lia.
    apply (lemma_10_9 _ _ _ _ _ _ _ _ _ [] [] _ _ _ _ _ _ _ _ related run1 run2); by try apply List.Forall_nil.
  Qed.

  Lemma reduces_to_first_visible Σ e S Ω last Σ' e' S' ω seen :
    reduces Σ e S (Ω ++ [last]) Σ' e' S' → low_trace Ω = ω :: seen →
    ∃ hidden rest Σ'' e'' S'', reduces Σ e S (hidden ++ [ω]) Σ'' e'' S'' ∧ reduces Σ e'' S'' (rest ++ [last]) Σ' e' S' ∧
      invisible hidden ∧ observed ω ∧ low_trace rest = seen ∧ length Ω = length hidden + 1 + length rest.
  Proof.
    intros run (hidden & rest & -> & ? & ? & ?)%lemma_10_19.
    replace ((hidden ++ ω :: rest) ++ [last]) with ((hidden ++ [ω]) ++ rest ++ [last]) in run by by rewrite <-!app_assoc.
    apply lemma_10_20 in run as (e'' & S'' & Σ'' & ? & ?); [|by destruct hidden|by destruct rest].
    exists hidden, rest, Σ'', e'', S''. split_and!; [done..|]. rewrite app_length. simpl. lia.
  Qed.

  Lemma lemma_10_23 τ e1 e2 W Σ1 Σ2 m S1 S2 Ω1 Ω2 Ω1' Ω2' ω1 ω2 Σ1' Σ2' e1' e2' S1' S2' :
    ⟦τ⟧E e1 e2 W Σ1 Σ2 m → reduces Σ1 e1 S1 (Ω1 ++ [ω1]) Σ1' e1' S1' → reduces Σ2 e2 S2 (Ω2 ++ [ω2]) Σ2' e2' S2' →
    low_trace (Ω1 ++ [ω1]) = Ω1' ++ [ω1] → low_trace (Ω2 ++ [ω2]) = Ω2' ++ [ω2] →
    Forall2 (irrelevant W (m - 1)) Ω1' Ω2' → related_states S1 S2 (m - 1) W →
    length Ω1 + length Ω2 + 2 ≤ m → held Σ1' ∨ held Σ2' →
    ∃ W', W ⊑ W' ∧ Forall2 (indistinguishable W' (m - length Ω1 - length Ω2 - 1)) (Ω1' ++ [ω1]) (Ω2' ++ [ω2]).
  Proof.
    revert e1 e2 W m S1 S2 Ω1 Ω2 Ω2'.
    induction Ω1' as [|first1 Ω1' IH]; intros * related run1 run2 low1 low2 alike ? ? ?;
      inversion alike as [|? first2 ? later2 ? others]; subst.
    - apply lemma_10_18 in low1 as [? ?], low2 as [? ?].
      destruct (lemma_10_9 _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ related run1 run2) as (W' & ? & _ & _ & ?);
        [auto with lia..|].
      exists W'. simpl. auto.
    - pose proof (lemma_10_17 _ _ _ low1). pose proof (lemma_10_17 _ _ _ low2). apply lemma_10_21 in low1, low2.
      destruct (reduces_to_first_visible _ _ _ _ _ _ _ _ _ _ run1 low1)
        as (? & rest1 & ? & ? & ? & start1 & end1 & ? & ? & <- & ?).
      destruct (reduces_to_first_visible _ _ _ _ _ _ _ _ _ _ run2 low2)
        as (? & rest2 & ? & ? & ? & start2 & end2 & ? & ? & <- & ?).
      destruct (lemma_10_9 _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ related start1 start2) as (W' & ? & next & ? & ?);
        [auto with lia..|].
      destruct (IH _ _ _ _ _ _ _ _ (low_trace rest2) next end1 end2) as (W'' & ? & same);
        [by apply lemma_10_14..| |mono|lia|done|].
      { eapply Forall2_impl; [done|]. intros. eapply irrelevant_mono; [done..|lia]. }
      exists W''. split; [later|]. constructor; [mono|]. eapply lemma_10_22, same; [done|lia].
  Qed.
End related_traces.
