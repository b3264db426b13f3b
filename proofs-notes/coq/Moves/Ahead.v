(** Unseen steps in a branch of a [when], taken before the attacker goes there. *)
From Whr Require Export Moves.Challenge Lemmas.Ahead.

Section ahead.
  Context `{Signature} {R : Reading} {sound : Sound R} {D : Declared}.
  Implicit Types (A : attackers) (Φ : list claim) (P : position).

  (** The position with [r] for the redex that [κ] leads to. *)
  Definition redex_under s κ P : term := redex (focus κ (term_at s P)).
  Definition after_under s κ (r : term) P : position := with_term s (put_back (focus κ (term_at s P)) r) P.

  (** What the frames around that redex say of the locks, whatever the attacker does. *)
  Definition in_scope s κ P : known := foldl known_in (Known ∅ ∅) (frames (focus κ (term_at s P))).

  Definition step_ahead A s κ P : option position :=
    match reduce (in_scope s κ P) (redex_under s κ P) with
    | Some (ω, r) =>
        if is_unchosen P && is_quiet A s P (default ⊤ (observation_policy ω)) then Some (after_under s κ r P) else None
    | None => None
    end.

  Definition stepped_ahead A s κ P : position := default P (step_ahead A s κ P).

  Lemma whole_behind {𝒜 : Attacker} s P ω e e' W m :
    quiet P ω → stepped ω e e' → true_in W m (whole s e' P) → true_in W m (whole s e P).
  Proof.
    intros ? ?. destruct P; [destruct s|]; unfold whole, At; simpl;
      [eapply binary_behind; [done|done|by right|by left]|eapply binary_behind; [done|done|by left|by right]|].
    eapply unary_behind; [done|by right].
  Qed.

  Lemma goal_ahead s κ r A Φ P n (K := frames (focus κ (term_at s P))) :
    is_unchosen P = true →
    (∀ (𝒜 : Attacker) W m, among A → evaluates K (known_open κ) →
       true_in W m (whole s (fill K (denote r)) P) →
       true_in W m (whole s (fill K (denote (redex_under s κ P))) P)) →
    goal A Φ (At (after_under s κ r P)) n → goal A Φ (At P) n.
  Proof.
    intros ? back next. apply goal_intro. intros 𝒜 W m ? ?. use next W m.
    destruct (focus_to_spec (height (term_at s P)) κ (term_at s P)) as (term & put & evaluated).
    rewrite (unchosen_whole s), term by done. apply back; [done|apply evaluated, fits_least|].
    unfold after_under, focus in next. by rewrite At_with_term, put in next.
  Qed.

  (** It costs no index, since the attacker need never go there. *)
  Theorem ahead s κ A Φ P n : goal A Φ (At (stepped_ahead A s κ P)) n → goal A Φ (At P) n.
  Proof using sound.
    unfold stepped_ahead, step_ahead. destruct (reduce _ _) as [[ω r]|] eqn:pure; [|done].
    destruct (_ && _) eqn:allowed; [|done]. apply andb_prop in allowed as [? ?]. apply goal_ahead; [done|].
    intros 𝒜 W m ? ?. eapply whole_behind; [by eapply quiet_observation|].
    apply reduce_spec in pure as [? steps]. eapply stepped_in_scope; [done|done| |].
    - destruct (steps _ ∅ (fits_least _)). by eapply step_not_value.
    - intros. apply steps, fits_within, fits_any, empty_subseteq.
  Qed.

  Lemma ahead_silently s κ r A Φ P n :
    is_unchosen P && plays s P = true → rtc (λ e, pure_step e Silent) (denote (redex_under s κ P)) (denote r) →
    goal A Φ (At (after_under s κ r P)) n → goal A Φ (At P) n.
  Proof using sound.
    intros [? _]%andb_prop steps. apply goal_ahead; [done|]. intros 𝒜 W m _ ?.
    induction steps as [|? ? ? ? _ IH]; [done|]. intros ?%IH.
    eapply whole_behind; [apply quiet_silent|by eapply stepped_fill|done].
  Qed.
End ahead.
