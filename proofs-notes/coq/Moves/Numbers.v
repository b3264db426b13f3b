(** What is known of unknown numbers, and the library's division as one move. *)
From Whr Require Export Moves.Ahead Moves.Divide.

Local Open Scope Z_scope.

Inductive operation := OSum | ODifference | OProduct | OQuotient.

(** Equations under names of their own, so that [lia] leaves them alone. *)
Definition is_named (x z : Z) : Prop := x = z.
Definition is_result (o : operation) (a b r : Z) : Prop :=
  r = match o with OSum => a + b | ODifference => Z.max 0 (a - b) | OProduct => a * b | OQuotient => a / b end.

Lemma result_equal {o a b r} : is_result o a b r → ∀ a' b' r', a = a' → b = b' → r = r' → is_result o a' b' r'.
Proof. by intros ? ? ? ? <- <- <-. Qed.

(** [q] is [a / b], where [a / 0] is 0, and [r] is the quotient or the remainder. *)
Definition divides (is_remainder : bool) (a b q : Z) (r : term) : Prop :=
  0 <= a ∧ 0 <= b ∧ (b = 0 ∧ q = 0 ∨ 0 <= a - b * q < b) ∧
  match r with SNumber z | SNat z => z = if is_remainder then a - b * q else q | _ => False end.

Section numbers.
  Context `{Signature} {R : Reading} {sound : Sound R} {D : Declared}.

  Theorem split_number (P : Prop) `{Decision P} A Φ c n : (P → goal A Φ c n) → (¬ P → goal A Φ c n) → goal A Φ c n.
  Proof. destruct (decide P); auto. Qed.

  Theorem impossible A Φ c n : False → goal A Φ c n.
  Proof. intros []. Qed.

  Theorem infer (P : Prop) A Φ c n : P → (P → goal A Φ c n) → goal A Φ c n.
  Proof. auto. Qed.

  Theorem name_number z A Φ c n : 0 <= z → (∀ x, 0 <= x → is_named x z → goal A Φ c n) → goal A Φ c n.
  Proof. intros ? rest. by apply (rest z). Qed.

  Theorem solve_for x z A Φ c n : x = z → (is_named x z → goal A Φ c n) → goal A Φ c n.
  Proof. auto. Qed.

  Theorem equate (x z : Z) A Φ c n : x = z → goal A (Φ z) (c z) n → goal A (Φ x) (c x) n.
  Proof. by intros ->. Qed.

  Theorem name_result o a b A Φ c n :
    0 <= a ∧ 0 <= b ∧ match o with OQuotient => 0 < b | _ => True end →
    (∀ r, 0 <= r → is_result o a b r → match o with OQuotient => 0 <= a - b * r < b | _ => True end → goal A Φ c n) →
    goal A Φ c n.
  Proof.
    intros (? & ? & ?) rest. eapply rest; [|reflexivity|]; destruct o; try done; try nia.
    - by apply Z.div_pos.
    - rewrite <-Z.mod_eq by lia. by apply Z.mod_pos_bound.
  Qed.

  Theorem same_result o a b r r' A Φ c n :
    is_result o a b r → is_result o a b r' → (r = r' → goal A Φ c n) → goal A Φ c n.
  Proof. intros -> ->. auto. Qed.

  Theorem take_division (is_remainder : bool) s κ a b r q A Φ P n :
    (denote (redex_under s κ P), is_unchosen P && plays s P)
      = (App (if is_remainder then REMAINDER else QUOTIENT) (Pair (number a) (number b)), true) →
    divides is_remainder a b q r →
    goal A Φ (At (after_under s κ r P)) n → goal A Φ (At P) n.
  Proof using sound.
    intros [found ?]%pair_equal_spec (? & ? & bounds & result). apply ahead_silently; [done|]. rewrite found.
    assert (q = a / b) as ->.
    { destruct bounds as [[-> ->]|]; [by rewrite Zdiv_0_r|]. apply (Z.div_unique_pos _ _ _ (a - b * q)); lia. }
    assert (denote r = number (if is_remainder then a mod b else a / b)) as ->.
    { pose proof (Z_div_mod_eq_full a b). clear bounds.
      destruct r; try done; simpl; rewrite result; destruct is_remainder; f_equal; lia. }
    unfold number. destruct is_remainder.
    - rewrite Z2N.inj_mod by done. apply remainder_steps.
    - rewrite Z2N.inj_div by done. apply quotient_steps.
  Qed.
End numbers.
