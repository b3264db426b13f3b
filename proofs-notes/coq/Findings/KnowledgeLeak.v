(** Definition 5.2 can fail as printed, so Theorem 5.1 says something: [new(!bit, bool)] is not
    Flow-Lock secure. *)
From Whr Require Export Findings.LateReference.

Local Existing Instances one_actor outsider.

Definition publish_bit : expr := New (Deref (Loc bit)) (public TBool).
Definition published (b : bool) : observation := Write 1 (public TBool) (boolean b).

Section leak.
  Context {R : Reading}.

  Lemma publish_bit_trace b : ∃ e' S', visible_trace publish_bit (with_bit b) ∅ ([] ++ [published b]) e' S' ∅.
  Proof.
    do 2 eexists. eapply (Vis_red _ _ _ [] (New (boolean b) (public TBool)) (with_bit b) ∅).
    - eapply (Inv_red _ _ _ _ _ _ _ _ _ Silent); [apply No_red| |by intros []].
      apply ENew, (EDerefBeta bit _ secret_bit), lookup_singleton.
    - apply (ENewBeta 1); [destruct b; simpl; auto|by destruct b].
    - apply visible_bottom.
  Qed.

  Lemma publish_bit_run b : is_run publish_bit ∅ ∅ only_bit ([] ++ [published b]) ∅.
  Proof.
    destruct (publish_bit_trace b) as (e' & S' & ?). exists (with_bit b), S', e'.
    split_and!; [apply with_bit_typed|apply with_bit_low|done].
  Qed.

  Lemma true_is_published ω Σ rest :
    shows ∅ publish_bit (with_bit true) (Saw ω Σ rest) → ∃ l, ω = Write l (public TBool) (Inl Unit).
  Proof.
    intros (? & ? & ? & ? & first & run & _)%shows_saw_inv.
    assert (⟨publish_bit, ∅, with_bit true⟩ ⟶ ⟨New (Inl Unit) (public TBool), with_bit true, Silent, ∅⟩)
      as reads
      by apply ENew, (EDerefBeta bit _ secret_bit), lookup_singleton.
    destruct (no_write_unique _ _ _ _ _ _ _ _ _ _ _ reads I first) as (-> & -> & -> & _).
    rewrite decide_False in run by by intros []. clear first reads.
    apply shows_saw_inv in run as (? & ? & ? & ? & second & _ & same). invert_step second.
    eexists. symmetry. apply same, visible_bottom.
  Qed.

  Theorem publish_bit_not_flow_lock_secure : ¬ flow_lock_secure alike_as_printed publish_bit ∅ ∅ only_bit.
  Proof.
    intros flow_lock. assert (knowledge publish_bit ([] ++ [published false]) ∅ ∅ (with_bit true))
      as (_ & Ω & ? & ? & ? & (seen & -> & _ & run)%visible_trace_shows & W & _ & same).
    { apply (flow_lock _ _ _ _ _ _ (publish_bit_run true) (publish_bit_run false));
        [intros ?; constructor|by left|].
      split; [apply with_bit_low|]. destruct (publish_bit_trace true) as (? & ? & ?). do 4 eexists.
      split; [done|].
      set (W := with_stores (identity_world {[1%N := public TBool]}) ∅ (state_typing (with_bit true))).
      exists W. split.
      - split; [by apply map_subseteq_spec; intros ? ? [? ?%lookup_empty_Some]%state_typing_lookup|
       split; [done|]].
        by intros ? ? [_ [? [? ?%lookup_empty_Some]%state_typing_lookup]].
      - intros m. apply List.Forall2_cons; [|constructor]. apply Indistinguishable_extend.
        + apply (related_results Equal 0 0 ⊥).
        + split; [done|by exists (public TBool)]. }
    specialize (same 0). destruct seen as [|[] ?]; [by apply Forall2_length in same|].
    destruct (true_is_published _ _ _ (run Running (Shows_running _ _ _))) as [? written]. simpl in written.
    subst.
    pose proof (Forall2_lookup_lr _ _ _ 0 _ _ same eq_refl eq_refl) as alike.
    inversion alike as [? ? hidden| |? ? ? ? ? related]; subst; [apply hidden, visible_bottom|].
    apply public_values, figure_8_sum in related as [(? & ? & ? & _)|(? & ? & _ & ? & _)]; discriminate.
  Qed.
End leak.
