(** Running a finding's program, with each new cell at the location after the last. *)
From Whr Require Export Lemmas.Histories Semantics.Step.

Section running.
  Context `{Signature} {𝒜 : Attacker}.

  (** The history of the first [n] steps, with no lock open at the start. *)
  Fixpoint run (n : nat) (e : expr) (S : state) : history :=
    match n, step_function e ∅ S with
    | _, None => if decide (value e) then Finished e S else Blocked
    | 0, _ => Unfinished
    | Datatypes.S k, Some (e', S', ω, Σ') =>
        if decide (observed ω) then Stepped S ω Σ' S' (run k e' S') else run k e' S'
    end.

  Lemma run_history n e S : has_history ∅ e S (run n e S).
  Proof.
    assert (∀ e S, step_function e ∅ S = None → has_history ∅ e S (if decide (value e) then Finished e S else Blocked)) as ends.
    { intros e0 S0 none. case_decide; econstructor; try by try apply Unseen_none.
      rewrite step_function_total, none. by intros []. }
    revert e S. induction n as [|n IH]; intros e S; simpl;
      destruct (step_function e ∅ S) as [[[[e' S'] ω] Σ']|] eqn:next; auto using History_unfinished.
    apply step_function_sound in next. case_decide; [by econstructor; [apply Unseen_none|..]|].
    destruct (IH e' S'); econstructor; try (by eapply Unseen_step); done.
  Qed.

  Lemma run_shows n e S t : trace_of (run n e S) = t → shows ∅ e S t.
  Proof. intros ?. apply shows_history. eauto using run_history. Qed.
End running.
