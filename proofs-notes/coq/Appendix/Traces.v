(** The appendix's Lemmas 10.10 to 10.21 and 10.33: traces, and the part of one that is visible.
    Its [inv𝒜(ω)] is [¬ observed ω], and its Definition 10.9 is [visible_trace]. *)
From Whr Require Export Relations.FlowLocks.

Implicit Types (S : state) (Σ : lockset) (Ω : list observation).

(** Definition 10.6: [Σ ⊢ e, S ⟹* e', S'], by at least one step. [Σ'] is active in the last. *)
Inductive reduces Σ : expr → state → list observation → lockset → expr → state → Prop :=
  | Reduces_single e S ω Σ' e' S' :
      ⟨e, Σ, S⟩ ⟶ ⟨e', S', ω, Σ'⟩ → reduces Σ e S [ω] Σ' e' S'
  | Reduces_continue e S ω Σ' e' S' Ω Σ'' e'' S'' :
      ⟨e, Σ, S⟩ ⟶ ⟨e', S', ω, Σ'⟩ → reduces Σ e' S' Ω Σ'' e'' S'' → reduces Σ e S (ω :: Ω) Σ'' e'' S''.

Lemma lemma_10_12 Σ e S Ω Σ' e' S' Ω' Σ'' e'' S'' :
  reduces Σ e S Ω Σ' e' S' → reduces Σ e' S' Ω' Σ'' e'' S'' → reduces Σ e S (Ω ++ Ω') Σ'' e'' S''.
Proof. induction 1; simpl; eauto using Reduces_continue. Qed.

Lemma reduces_nonempty Σ e S Σ' e' S' : ¬ reduces Σ e S [] Σ' e' S'.
Proof. inversion 1. Qed.

(** Definition 10.6 has no empty trace, so neither part is one. *)
Lemma lemma_10_20 Σ e S Ω Ω' Σ' e' S' :
  Ω ≠ [] → Ω' ≠ [] → reduces Σ e S (Ω ++ Ω') Σ' e' S' →
  ∃ e'' S'' Σ'', reduces Σ e S Ω Σ'' e'' S'' ∧ reduces Σ e'' S'' Ω' Σ' e' S'.
Proof.
  intros nonempty ?. revert e S. induction Ω as [|ω Ω IH]; [done|]. intros e S.
  inversion 1 as [|? ? ? ? ? ? ? ? ? ? ? rest]; subst; [by destruct Ω|]. destruct (decide (Ω = [])) as [->|longer].
  - eauto 6 using Reduces_single.
  - destruct (IH longer _ _ rest) as (? & ? & ? & ? & ?). eauto 6 using Reduces_continue.
Qed.

Section traces.
  Context `{Signature} {𝒜 : Attacker}.

  (** Definition 10.8: [Ω_𝒜]. The empty trace is given the empty projection. *)
  Definition low_trace Ω : list observation := filter observed Ω.

  Definition invisible Ω : Prop := Forall (λ ω, ¬ observed ω) Ω.

  Lemma lemma_10_10 Σ e S ω Σ'' e'' S'' Ω Σ' e' S' :
    ⟨e, Σ, S⟩ ⟶ ⟨e'', S'', ω, Σ''⟩ → visible_trace e'' S'' Σ Ω e' S' Σ' →
    (¬ observed ω → visible_trace e S Σ Ω e' S' Σ') ∧
    (observed ω → Ω = [] → visible_trace e S Σ [ω] e' S' Σ'') ∧
    (observed ω → Ω ≠ [] → visible_trace e S Σ (ω :: Ω) e' S' Σ').
  Proof.
    intros first. induction 1 as [|? ? ? ? ? ? ? ? _ (? & ? & ?)|Ω ? ? ? ? ? ? ? _ (? & ? & ?)].
    - split_and!; [eauto using Inv_red, No_red|intros; by eapply (Vis_red _ _ _ []); [apply No_red|..]|done].
    - split_and!; eauto using Inv_red.
    - split_and!; [eauto using Vis_red|by destruct Ω|]. intros ? _.
      destruct (decide (Ω = [])) as [->|]; eapply (Vis_red _ _ _ (ω :: _)); eauto.
  Qed.

  Lemma lemma_10_11 Σ e S Ω Σ' e' S' : reduces Σ e S Ω Σ' e' S' → ∃ Σ'', visible_trace e S Σ (low_trace Ω) e' S' Σ''.
  Proof.
    assert (∀ e S ω Σ1 e1 S1 Ω Σ2, ⟨e, Σ, S⟩ ⟶ ⟨e1, S1, ω, Σ1⟩ → visible_trace e1 S1 Σ (low_trace Ω) e' S' Σ2 →
      ∃ Σ'', visible_trace e S Σ (low_trace (ω :: Ω)) e' S' Σ'') as prepend.
    { clear. intros * first rest. destruct (lemma_10_10 _ _ _ _ _ _ _ _ _ _ _ first rest) as (? & ? & ?).
      unfold low_trace in *. rewrite filter_cons. case_decide; [|eauto].
      destruct (decide (filter observed Ω = [])) as [none|]; [rewrite none|]; eauto. }
    induction 1 as [|? ? ? ? ? ? ? ? ? ? ? _ IH]; [|destruct IH; eauto]. eapply prepend; [done|apply No_red].
  Qed.

  Lemma lemma_10_13 Ω ω : ¬ observed ω → low_trace (Ω ++ [ω]) = low_trace Ω.
  Proof. intros. unfold low_trace. by rewrite filter_app, filter_cons_False, app_nil_r. Qed.

  (** The appendix also allows that [Ω] is empty, as it leaves that projection undefined. So in Lemma 10.21. *)
  Lemma lemma_10_14 Ω ω : observed ω → low_trace (Ω ++ [ω]) = low_trace Ω ++ [ω].
  Proof. intros. unfold low_trace. by rewrite filter_app, filter_cons_True. Qed.

  (** What Lemmas 10.15 and 10.33 share: a visible trace, and then one more step. *)
  Lemma visible_trace_and_step Σ e S Ω Σ' e' S' :
    visible_trace e S Σ Ω e' S' Σ' → ∀ ω Σ'' e'' S'', ⟨e', Σ, S'⟩ ⟶ ⟨e'', S'', ω, Σ''⟩ →
    ∃ Ω', reduces Σ e S (Ω' ++ [ω]) Σ'' e'' S'' ∧ low_trace Ω' = Ω.
  Proof.
    induction 1 as [|? ? ? ? ? ? ω ? _ IH (Ω' & ? & <-)%IH|? ? ? ? ? ? ω ? _ IH (Ω' & ? & <-)%IH];
      intros * ?%Reduces_single.
    - by exists [].
    - exists (Ω' ++ [ω]). eauto using lemma_10_12, lemma_10_13.
    - exists (Ω' ++ [ω]). eauto using lemma_10_12, lemma_10_14.
  Qed.

  Lemma lemma_10_15 Σ e S Ω Σ' e' S' :
    visible_trace e S Σ Ω e' S' Σ' →
    Ω = [] ∧ e' = e ∧ Σ' = Σ ∧ S' = S ∨ ∃ Ω' Σ'', reduces Σ e S Ω' Σ'' e' S' ∧ low_trace Ω' = Ω.
  Proof.
    destruct 1 as [|? ? ? ? ? ? ? ? earlier last|? ? ? ? ? ? ? ? earlier last]; [by left|right..];
      destruct (visible_trace_and_step _ _ _ _ _ _ _ earlier _ _ _ _ last) as (? & ? & <-);
        eauto using lemma_10_13, lemma_10_14.
  Qed.

  Lemma lemma_10_16 Ω ω : observed ω → low_trace (Ω ++ [ω]) ≠ [].
  Proof. intros. rewrite lemma_10_14 by done. by destruct (low_trace Ω). Qed.

  Lemma lemma_10_17 Ω Ω' ω : low_trace Ω = Ω' ++ [ω] → observed ω.
  Proof.
    intros ends. assert (ω ∈ low_trace Ω) as [? _]%elem_of_list_filter; [|done]. rewrite ends. apply elem_of_app.
    right. left.
  Qed.

  Lemma lemma_10_21 Ω Ω' ω : low_trace (Ω ++ [ω]) = Ω' ++ [ω] → low_trace Ω = Ω'.
  Proof. intros ends. rewrite lemma_10_14 in ends by by eapply lemma_10_17. by apply app_inv_tail in ends. Qed.

  Lemma lemma_10_18 Ω ω : low_trace (Ω ++ [ω]) = [ω] → invisible Ω ∧ observed ω.
  Proof.
    intros only. split; [|by apply (lemma_10_17 _ [] _ only)]. apply (lemma_10_21 _ []) in only.
    apply Forall_forall. intros ω' ? ?. by apply (filter_nil_not_elem_of _ _ ω' only).
  Qed.

  Lemma lemma_10_19 Ω ω Ω' :
    low_trace Ω = ω :: Ω' → ∃ hidden Ω'', Ω = hidden ++ ω :: Ω'' ∧ low_trace Ω'' = Ω' ∧ invisible hidden ∧ observed ω.
  Proof.
    unfold low_trace, invisible. induction Ω as [|first Ω IH]; [done|]. rewrite filter_cons. case_decide.
    - intros [= <- <-]. by exists [], Ω.
    - intros (hidden & Ω'' & -> & ? & ? & ?)%IH. exists (first :: hidden), Ω''. auto.
  Qed.

  Lemma lemma_10_33 Σ e S Ω ω Σ' e' S' :
    visible_trace e S Σ (Ω ++ [ω]) e' S' Σ' →
    ∃ e'' S'' Ω', reduces Σ e S (Ω' ++ [ω]) Σ' e'' S'' ∧ Ω ++ [ω] = low_trace (Ω' ++ [ω]).
  Proof.
    remember (Ω ++ [ω]) as whole eqn:ends. induction 1 as [| |? ? ? ? ? ? ? ? earlier _ last]; [by destruct Ω|auto|].
    apply app_inj_tail in ends as [-> ->].
    destruct (visible_trace_and_step _ _ _ _ _ _ _ earlier _ _ _ _ last) as (Ω' & ? & <-).
    do 3 eexists. by rewrite lemma_10_14.
  Qed.
End traces.
