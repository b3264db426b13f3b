(** Silent steps taken as one move, on the strength of a lemma about where they lead. *)
From Whr Require Export Moves.Ahead Moves.Bind Moves.Learning.

(** [t] comes to [r] by steps that need neither the state nor the locks. *)
Definition leads_to (t r : term) : Prop := rtc (λ e, pure_step e Silent) (denote t) (denote r).

Definition inside (depth : nat) (t : term) : focused := focus_to depth (Known ∅ ∅) t.
Definition innermost (t : term) : focused := inside (height t) t.

(** At most [count] such steps that need no thought. *)
Fixpoint silently (count : nat) (t : term) : term :=
  match count, contract (redex (innermost t)) with
  | S count, Some (Silent, r) => silently count (put_back (innermost t) r)
  | _, _ => t
  end.

Lemma leads_inside depth r t last :
  leads_to (redex (inside depth t)) r → leads_to (put_back (inside depth t) r) last → leads_to t last.
Proof.
  unfold leads_to, inside. destruct (focus_to_spec depth (Known ∅ ∅) t) as (-> & -> & evaluated).
  intros steps rest. etrans; [|exact rest]. revert steps. apply rtc_congruence. intros.
  apply pure_step_fill; [intros; apply evaluated, fits_any, empty_subseteq|done].
Qed.

Lemma leads_silently count t last : leads_to (silently count t) last → leads_to t last.
Proof.
  revert t. induction count as [|count IH]; intros t; [done|]. cbn [silently].
  destruct (contract _) as [[[] r]|] eqn:pure; try done.
  intros ?%IH. apply (leads_inside (height t) r); [by apply rtc_once, contract_spec|done].
Qed.

Lemma leads_by_arithmetic op x y r t last :
  denote (redex (innermost t)) = Arithmetic op (number x) (number y) → yields op x y r →
  leads_to (put_back (innermost t) r) last → leads_to t last.
Proof.
  intros found result%yields_calculate. apply leads_inside, rtc_once. fold (innermost t). rewrite found, <-result.
  pure_step.
Qed.

Lemma leads_nowhere t last : denote t = denote last → leads_to t last.
Proof. unfold leads_to. by intros ->. Qed.

Section silently.
  Context `{Signature} {R : Reading} {sound : Sound R} {D : Declared}.

  Lemma cut_behind {𝒜 : Attacker} s depth r P W m :
    is_unchosen P = true → leads_to (redex (cut_at s depth P)) r →
    true_in W m (At (after_cut s depth r P)) → true_in W m (At P).
  Proof using sound.
    intros ? steps next. rewrite At_after_cut in next.
    destruct (located_cut s P depth) as [term evaluated]. fold (cut_at s depth P) in term, evaluated.
    rewrite (unchosen_whole s), term by done. clear term. induction steps as [|? ? ? ? _ IH]; [done|].
    eapply whole_behind; [apply quiet_silent|eapply stepped_fill; [apply evaluated, fits_least|done]|by apply IH].
  Qed.

  (** As [ahead_silently], for the subterm that is [depth] frames down. *)
  Lemma alone_silently s depth r A Φ P n :
    is_unchosen P = true → leads_to (redex (cut_at s depth P)) r →
    goal A Φ (At (after_cut s depth r P)) n → goal A Φ (At P) n.
  Proof using sound. intros ? ? next. apply goal_intro. intros 𝒜 W m ? ?. use next W m. by eapply cut_behind. Qed.

  (** The same, by the [i]th fact. *)
  Theorem same_call i s depth r A Φ P n :
    (nth i Φ Trivial, is_unchosen P) = (Yields (denote (redex (cut_at s depth P))) (denote r), true) →
    goal A Φ (At (after_cut s depth r P)) n → goal A Φ (At P) n.
  Proof using sound.
    intros [known ?]%pair_equal_spec next. apply goal_intro. intros 𝒜 W m ? stands. use next W m.
    destruct stands as (_ & _ & fact%(nth_true _ _ _ i)). rewrite known in fact. by eapply cut_behind.
  Qed.
End silently.
