(** The library's [/] and [%]: long division in base 2, which runs silently to the right answer. *)
From Whr Require Import Certificates.Notation Lemmas.Fix.
From Whr Require Export Lemmas.Steps.

Section terms.
  Local Open Scope program_scope.

  Definition quotient_loop (a self : expr) : expr :=
    fun: "%d" =>
      if: a < "%d" then #0 else
      let: "%q" := #2 * self (#2 * "%d") in
      if: a < ("%q" + #1) * "%d" then "%q" else "%q" + #1.

  Definition remainder_loop (a self : expr) : expr :=
    fun: "%d" =>
      if: a < "%d" then a else
      let: "%r" := self (#2 * "%d") in
      if: "%r" < "%d" then "%r" else "%r" - "%d".

  Definition division (name : var) (if_zero : expr) (loop : expr → expr → expr) : expr :=
    fun: "%p" =>
      let: "%a" := Fst "%p" in
      let: "%b" := Snd "%p" in
      if: "%a" * "%b" == #0 then if_zero else
      let: name := fixed_point "%f" "%x" "%v" (fun: name => loop "%a" name) in
      App name "%b".

  Definition QUOTIENT : expr := division "%quotient" #0 quotient_loop.
  Definition REMAINDER : expr := division "%remainder" "%a" remainder_loop.
End terms.

Local Notation runs := (rtc (λ e, pure_step e Silent)).

Lemma runs_fill K e e' result :
  (∀ Σ, evaluates K Σ) → runs e e' → runs (fill K e') result → runs (fill K e) result.
Proof. induction 2; [done|]. intros. eapply rtc_l; [by apply pure_step_fill|auto]. Qed.

Local Ltac next_step :=
  eapply rtc_l;
  [ split; [exact I|]; intros ? ?; eexists;
    repeat first [ apply EArithmeticBeta | apply EAppBeta; solve [auto] | by apply EFstBeta | by apply ESndBeta
                 | by apply ECasel | by apply ECaser | apply EAppr | apply EAppl | apply ECase
                 | apply EArithmeticr; [solve [auto]|] | apply EArithmeticl ]
  | cbn [substitute calculate String.eqb Ascii.eqb Bool.eqb] ].

(** The loop, once it has been given itself. *)
Definition tied (name : var) (loop : expr → expr → expr) (a : N) : expr :=
  loop (Nat a) (recursive "%x" "%v" (Lambda name (loop (Nat a) (Var name)))).

Local Open Scope N_scope.

Lemma halved a d : 0 < d → a / d = (if a <? (2 * (a / (2 * d)) + 1) * d then 0 else 1) + 2 * (a / (2 * d)).
Proof.
  intros. pose proof (N.div_mod' a (2 * d)). pose proof (N.mod_lt a (2 * d) ltac:(lia)).
  generalize dependent (a / (2 * d)). generalize dependent (a mod (2 * d)). intros r ? q ?. symmetry.
  destruct (N.ltb_spec a ((2 * q + 1) * d));
    [apply (N.div_unique _ _ _ r)|apply (N.div_unique _ _ _ (r - d))]; nia.
Qed.

Lemma halved_remainder a d (r := a mod (2 * d)) : 0 < d → a mod d = if r <? d then r else r - d.
Proof.
  intros. subst r. pose proof (N.div_mod' a (2 * d)). pose proof (N.mod_lt a (2 * d) ltac:(lia)).
  generalize dependent (a / (2 * d)). generalize dependent (a mod (2 * d)). intros r ? q ?. symmetry.
  destruct (N.ltb_spec r d); [apply (N.mod_unique _ _ (2 * q))|apply (N.mod_unique _ _ (2 * q + 1))]; nia.
Qed.

Lemma quotient_loop_steps a d : 0 < d → runs (App (tied "%quotient" quotient_loop a) (Nat d)) (Nat (a / d)).
Proof.
  induction d as [d IH] using (induction_ltof1 _ (λ d, N.to_nat (a + 1 - d))). unfold ltof in IH. intros ?.
  unfold tied, recursive, Fix.half, quotient_loop. do 2 next_step.
  destruct (N.ltb_spec a d); cbn [boolean]; next_step.
  { by rewrite N.div_small. }
  do 4 next_step.
  eapply (runs_fill [FAppR _ _; FArithmeticR Multiply (Nat 2)]); [intros; simpl; auto|apply (IH (2 * d)); lia|].
  cbn [fill plug]. do 5 next_step. rewrite (halved a d) by done.
  destruct (_ <? _); cbn [boolean]; next_step; [done|]. next_step. by rewrite N.add_comm.
Qed.

Lemma remainder_loop_steps a d :
  0 < d → runs (App (tied "%remainder" remainder_loop a) (Nat d)) (Nat (a mod d)).
Proof.
  induction d as [d IH] using (induction_ltof1 _ (λ d, N.to_nat (a + 1 - d))). unfold ltof in IH. intros ?.
  unfold tied, recursive, Fix.half, remainder_loop. do 2 next_step.
  destruct (N.ltb_spec a d); cbn [boolean]; next_step.
  { by rewrite N.mod_small. }
  do 4 next_step. eapply (runs_fill [FAppR _ _]); [done|apply (IH (2 * d)); lia|].
  cbn [fill plug]. do 2 next_step. rewrite (halved_remainder a d) by done.
  destruct (_ <? _); cbn [boolean]; next_step; [done|]. by next_step.
Qed.

Lemma quotient_steps a b : runs (App QUOTIENT (Pair (Nat a) (Nat b))) (Nat (a / b)).
Proof.
  unfold QUOTIENT, division, fixed_point, Fix.half, quotient_loop. do 7 next_step.
  destruct (N.eqb_spec (a * b) 0) as [[-> | ->]%N.eq_mul_0|]; cbn [boolean]; next_step;
    [by destruct b|by destruct a|].
  do 4 next_step. apply (quotient_loop_steps a b). lia.
Qed.

Lemma remainder_steps a b : runs (App REMAINDER (Pair (Nat a) (Nat b))) (Nat (a mod b)).
Proof.
  unfold REMAINDER, division, fixed_point, Fix.half, remainder_loop. do 7 next_step.
  destruct (N.eqb_spec (a * b) 0) as [[-> | ->]%N.eq_mul_0|]; cbn [boolean]; next_step;
    [by destruct b|by destruct a|].
  do 4 next_step. apply (remainder_loop_steps a b). lia.
Qed.
