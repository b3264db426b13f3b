(** What [agree] misses and [agree_closely] does not. This is the control of [MaskedByBijection.v]:
<<
    let r = new(0, nat^top) in
    (open s in new(r, ref nat^top));
    out := !h
>>
    It releases the same fresh cell in both runs, and then leaks. *)
From Whr Require Export Findings.MaskedByBijection Findings.Running.

Local Existing Instances one_actor outsider.

Definition fresh_release : expr := let_in "r" allocation (release_then_leak (Var "r")).

Definition with_h (n : N) : state := {[h := (Nat n, secret_nat); out := (Nat 0, public TNat)]}.

Definition fresh_release_trace (n : N) : trace :=
  Saw (OOpen s) ∅ (Saw (Write 3 handle (Loc 2)) {[s]} (Saw (OUnopen s) ∅
    (Saw (Write out (public TNat) (Nat n)) ∅ (Returned Unit)))).

Definition with_r (n : N) : state := <[2%N := (Nat 0, top_nat)]> (with_h n).
Definition with_release (n : N) : state := <[3%N := (Loc 2, handle)]> (with_r n).
Definition with_leak (n : N) : state := <[out := (Nat n, public TNat)]> (with_release n).

Definition fresh_release_history (n : N) : history :=
  Stepped (with_r n) (OOpen s) ∅ (with_r n)
    (Stepped (with_r n) (Write 3 handle (Loc 2)) {[s]} (with_release n)
      (Stepped (with_release n) (OUnopen s) ∅ (with_release n)
        (Stepped (with_release n) (Write out (public TNat) (Nat n)) ∅ (with_leak n)
          (Finished Unit (with_leak n))))).

Lemma fresh_release_runs n : has_history ∅ fresh_release (with_h n) (fresh_release_history n).
Proof. exact (run_history 10 fresh_release (with_h n)). Qed.

Section fresh_release.
  Context {R : Reading} {sound : Sound R}.

  Lemma with_r_related (θ : store_typing) m :
    θ ⊆ <[2%N := top_nat]> cells → related_states (with_r 0) (with_r 1) m (identity_world θ).
  Proof.
    intros within. apply identity_states. intros l τ found%(lookup_weaken _ (<[2%N := top_nat]> cells)); [|done].
    unfold cells in found. rewrite !lookup_insert_Some, lookup_singleton_Some in found.
    destruct found as [[<- <-]|[_ [[<- <-]|[_ [<- <-]]]]]; do 2 eexists; (split_and!; [done..|]); try apply related_numbers.
    apply hidden_values; [by_computation|apply figure_9_nat; eauto..].
  Qed.

  (** The released cell is in no world that [agree] is bound to reach. *)
  Lemma fresh_release_agrees m :
    agree (public TUnit) (identity_world cells) m (fresh_release_trace 0) (fresh_release_trace 1).
  Proof.
    intros _. exists (identity_world cells). split_and!; [done| |by apply Indistinguishable_refl|].
    { do 2 eexists. by apply with_r_related, insert_subseteq. }
    intros [alike|has]; exfalso; [|unfold held in has; simpl in has; set_solver].
    specialize (alike 0). inversion alike as [? other|? ? [hidden|hidden]|? ? ? ? ? related]; subst;
      [by edestruct other|by destruct hidden; apply visible_bottom..|].
    apply public_values, figure_8_ref in related as (? & ? & [= <-] & _ & found & _). by vm_compute in found.
  Qed.

  (** No two cells have one type, so a world that relates the two states can only match each with itself. *)
  Lemma with_r_worlds W m : related_states (with_r 0) (with_r 1) m W → W ⊑ identity_world (<[2%N := top_nat]> cells).
  Proof.
    assert (∀ n l v τ, with_r n !! l = Some (v, τ) → (l, τ) ∈ [(2%N, top_nat); (h, secret_nat); (out, public TNat)]) as listed.
    { intros n l v τ. unfold with_r, with_h. rewrite !lookup_insert_Some, lookup_singleton_Some, !elem_of_cons. naive_solver. }
    assert (∀ n θ, has_cells (with_r n) θ → θ ⊆ <[2%N := top_nat]> cells) as within.
    { intros n θ each. apply map_subseteq_spec. intros l τ [v found%listed]%each.
      rewrite !elem_of_cons, elem_of_nil in found. destruct_or!; by simplify_eq. }
    intros (? & ? & pairs & _). split_and!; [by eapply within..|].
    intros l1 l2 (τ & ? & ? & _ & _ & left%listed & right%listed & _)%pairs.
    rewrite !elem_of_cons, elem_of_nil in left, right. destruct_or!; simplify_eq; try done; by split; [|eexists].
  Qed.

  Lemma fresh_release_disagrees τ W m : ¬ agree_closely τ W m (fresh_release_history 0) (fresh_release_history 1).
  Proof.
    assert (held ∅) by done.
    intros (W1 & _ & _ & opens). destruct (opens W1) as (? & _ & _ & _ & W2 & _ & ?%with_r_worlds & releases); [done|auto|].
    destruct (releases (identity_world (<[2%N := top_nat]> cells))) as (? & _ & _ & _ & W3 & _ & _ & shuts).
    { split; [done|]. intros. by apply with_r_related. }
    { left. intros k. apply Irrelevant_extend, public_values, figure_8_ref. exists 2%N, 2%N. by split_and!. }
    destruct (shuts W3) as (? & _ & _ & _ & W4 & _ & _ & leaks); [done|auto|].
    destruct (leaks W4) as (? & _ & _ & alike & _); [done|auto|].
    inversion alike as [? ? unobserved| |? ? ? ? ? same]; subst; [apply unobserved, public_write_observed|].
    apply public_values, figure_8_nat in same as (? & ? & ?). congruence.
  Qed.
End fresh_release.
