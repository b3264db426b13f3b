(** Unknown quotients, and the library's division as one move. *)
From Whr Require Export Moves.Ahead Moves.Divide.

Local Open Scope Z_scope.

(** Under a name of its own, so that [lia] leaves it alone. [a / 0] is 0. *)
Definition is_quotient (a b q : Z) : Prop := q = a / b.

Lemma quotient_exists a b : 0 <= a ∧ 0 <= b → ∃ q, is_quotient a b q ∧ 0 <= q.
Proof. intros [? ?]. exists (a / b). split; [done|by apply Z_div_nonneg_nonneg]. Qed.

Lemma quotient_bounds {a b q} : is_quotient a b q → 0 < b → 0 <= a - b * q < b.
Proof. intros -> ?. rewrite <-Z.mod_eq by lia. by apply Z.mod_pos_bound. Qed.

Lemma quotient_by_zero {a b q} : is_quotient a b q → b = 0 → q = 0.
Proof. intros -> ->. apply Zdiv_0_r. Qed.

Lemma quotient_unique {a b q a' b' q'} : is_quotient a b q → is_quotient a' b' q' → a = a' ∧ b = b' → q = q'.
Proof. by intros -> -> [-> ->]. Qed.

Lemma quotient_equal {a b q} : is_quotient a b q → ∀ a' b' q', a = a' ∧ b = b' ∧ q = q' → is_quotient a' b' q'.
Proof. by intros ? ? ? ? (<- & <- & <-). Qed.

Section divide.
  Context `{Signature} {R : Reading} {sound : Sound R} {D : Declared}.

  Definition divides (is_remainder : bool) (a b q : Z) (r : term) : Prop :=
    0 <= a ∧ 0 <= b ∧ match r with SNumber z | SNat z => z = if is_remainder then a - b * q else q | _ => False end.

  Lemma take_division (is_remainder : bool) s κ a b r q A Φ P n :
    (denote (redex_under s κ P), is_unchosen P && plays s P)
      = (App (if is_remainder then REMAINDER else QUOTIENT) (Pair (number a) (number b)), true) →
    is_quotient a b q → divides is_remainder a b q r →
    goal A Φ (At (after_under s κ r P)) n → goal A Φ (At P) n.
  Proof using sound.
    intros [found ?]%pair_equal_spec -> (? & ? & result). apply ahead_silently; [done|]. rewrite found.
    assert (denote r = number (if is_remainder then a mod b else a / b)) as ->.
    { pose proof (Z_div_mod_eq_full a b). destruct r; try done; simpl; rewrite result; destruct is_remainder; f_equal; lia. }
    unfold number. destruct is_remainder.
    - rewrite Z2N.inj_mod by done. apply remainder_steps.
    - rewrite Z2N.inj_div by done. apply quotient_steps.
  Qed.
End divide.
