(** With Definition 4.1 as printed, Section 4's own example is not secure:
<<
    if !h then (let x = new(3, nat^top) in !x) else 3
>>
    One run allocates alone, so its cell stays outside [β], and the next challenge may put [()] there. *)
From Whr Require Export Findings.Setting.

Local Existing Instances one_actor outsider.

Definition top_bit : store_typing := {[h := (TBool ^ ⊤)%ty]}.
Definition allocate_and_read : expr := let_in "x" (New (Nat 3) top_nat) (Deref (Var "x")).
Definition branch (test : expr) : expr := Case test "_" allocate_and_read "_" (Nat 3).
Definition secret_allocation : expr := branch (Deref (Loc h)).

Lemma secret_allocation_typed : ⟨∅; ∅; top_bit⟩ ⊢[⊥] secret_allocation : top_nat.
Proof.
  apply (T_case _ _ _ _ _ _ _ _ _ _ (public TUnit) (public TUnit) ⊤);
    [by eapply (T_deref _ _ _ _ _ _ (TBool ^ ⊤)); [apply T_loc|..]|done| |
     by eapply T_sub; [apply T_nat|done|constructor]].
  eapply (T_app _ _ _ ∅ _ _ ⊤ _ _ handle handle); [apply T_lambda| |done..].
  - by eapply (T_deref _ _ _ _ _ _ top_nat); [apply T_var|..].
  - eapply T_new; [apply T_nat|done|by constructor].
Qed.

Lemma unseen_keeps_cells Σ n e S e' S' l v τ :
  unseen Σ n e S e' S' → S !! l = Some (v, τ) → ∃ w, S' !! l = Some (w, τ).
Proof.
  intros run. revert v. induction run as [|? ? S ? ? ω ? ? ? change%step_state _ _ IH]; intros v ?; [eauto|].
  destruct ω as [|k τ' w| | | |]; try (subst; by eauto). destruct change as (-> & _ & before).
  destruct (decide (k = l)) as [->|]; [|apply (IH v); by rewrite lookup_insert_ne].
  apply (IH w). rewrite lookup_insert. destruct before as [|[]]; congruence.
Qed.

Section as_printed.
  Context {R : Reading}.
  Hypothesis as_printed : is_printed StateTyping = true.

  Lemma unmatched_cell_is_free S1 S2 m W l v w τ :
    related_states S1 S2 m W → S1 !! l = Some (v, τ) → (∀ k u, S2 !! k ≠ Some (u, τ)) →
    related_states (<[l := (w, τ)]> S1) S2 m W.
  Proof using as_printed.
    intros (has & ? & matched & _) ? no_partner. split_and!; [|done| |unfold repair; congruence].
    - intros k τ' [u ?]%has.
      destruct (decide (l = k)) as [<-|]; simplify_eq; [rewrite lookup_insert|rewrite lookup_insert_ne]; eauto.
    - intros k1 k2 (τ' & v1 & v2 & ? & ? & ? & ? & ?)%matched. exists τ', v1, v2.
      rewrite lookup_insert_ne; [done|].
      intros <-. simplify_eq. by eapply no_partner.
  Qed.

  Theorem secret_allocation_insecure : ¬ secure R ∅ ∅ top_bit ⊥ secret_allocation top_nat.
  Proof using as_printed.
    intros holds. set (start b := {[h := (boolean b, (TBool ^ ⊤)%ty)]} : state).
    assert (¬ visible ⊤) by by_computation.
    assert ((∅ : lockset) ⊆ ∅ ∧ (∅ : lockset) ⊆ ∅ ∧ (∅ : lockset) ≈ ∅) as locks by done.
    assert (∀ b, ⟨secret_allocation, ∅, start b⟩ ⟶ ⟨branch (boolean b), start b, Silent, ∅⟩) as reads
      by (intros; apply ECase; eapply EDerefBeta, lookup_singleton).
    assert (unseen ∅ 2 secret_allocation (start false) (Nat 3) (start false)) as right.
    { eapply Unseen_step; [apply reads|auto|]. eapply Unseen_step; [by apply ECaser|auto|apply Unseen_none]. }
    assert (waits (Nat 3) ∅ (start false)) as done_right by by left.
    assert (playing top_nat ∅ ∅ secret_allocation (start true) secret_allocation (start false) (identity_world top_bit) 13) as play.
    { split; [eapply secure_closed_binary, holds; left|]. apply identity_states. unfold top_bit.
      intros l τ [<- <-]%lookup_singleton_Some. exists (boolean true), (boolean false). split_and!; [done..|].
      apply hidden_values; [done|..]; apply figure_9_sum; [left|right]; exists Unit; by rewrite figure_9_unit. }
    (* The left run reads [h], takes its branch, and allocates. *)
    eapply (left_advances _ _ _ _ _ locks) with (m' := 10) (4 := right) in play
      as (n1 & ? & ? & ? & ? & right1 & play);
      [|apply reads|auto|done|lia].
    eapply (left_advances _ _ _ _ _ locks) with (m' := 7) (4 := right1) (e1' := allocate_and_read) in play
      as (n2 & ? & ? & ? & ? & right2 & play); [|by apply (ECasel Unit "_" allocate_and_read)|auto|done|lia].
    eapply (left_advances _ _ _ _ _ locks) with (m' := 4) (4 := right2) in play
      as (n3 & e2 & S2 & W & ? & right3 & related & states); [|by apply EAppr, (ENewBeta 1)|done|done|lia].
    eapply (unmatched_cell_is_free _ _ _ _ 1 _ Unit) in states; [|apply lookup_insert|].
    2: { intros k u [? found]%(unseen_keeps_cells _ _ _ _ _ _ _ _ _ right3). by apply lookup_singleton_Some in found as [_ ?]. }
    pose proof (conj related states) as play.
    eapply (catch_up top_nat ∅ ∅ ∅ ∅ locks 2 n3) with (m' := 0) (e1' := Unit) (3 := right3) in play
      as (W' & _ & play);
      [| |by left|done|lia]; cycle 1.
    { eapply Unseen_step; [by apply EAppBeta|auto|].
      eapply Unseen_step; [eapply (EDerefBeta 1), lookup_insert|auto|apply Unseen_none]. }
    apply (both_wait _ _ _ _ _ locks) in play as [[running _]|[? ?]%binary_left%figure_9_nat];
      [by apply running|done|by left|done].
  Qed.
End as_printed.
