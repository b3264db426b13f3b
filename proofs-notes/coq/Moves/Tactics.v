(** The tactics of a certificate. Each does one fixed thing, and none searches. *)
From Whr Require Export Moves.Start Moves.Bind Moves.Quotients Moves.Opaque Moves.TypedParts.

Global Arguments recall {_ _ _} wanted {_ _ _ _ _ _ _ _} _ _ _.

(** An equation that holds by computing. The kernel does that, once, so a false one fails at [Qed].
    In a proof by hand, [vm_compute; reflexivity] does the same and fails at once. *)
Ltac computed := lazymatch goal with |- @eq ?X _ ?expected => vm_cast_no_check (@eq_refl X expected) end.

(** Turns "any value of this type" into a quantifier for each of its parts. *)
Ltac unfold_values :=
  cbv beta iota zeta delta [any_value any_related any_inputs calls_related shape_of policy_of pick TBool].

Ltac start_game inputs := refine (secure_by_game inputs _ _ _ _ _ _ _); [computed|].
Ltac two_goals := unfold_values; apply conj.
Ltac one_by_one := repeat apply Forall_cons_2; [..|apply Forall_nil_2].

(** The index of a lemma is no lower than that of the goal. *)
Ltac no_higher := repeat first [exact (le_n _)|apply Nat.le_le_pred].
Ltac nothing_at_0 := repeat apply conj; [red; intros; apply goal_at_0..|exact I].

(** * Arithmetic *)

Ltac unfold_arithmetic := cbv beta iota delta [yields divides].

(** Sums of products of naturals are natural. *)
Ltac natural :=
  repeat apply conj;
  repeat first [assumption|apply Z.add_nonneg_nonneg|apply Z.mul_nonneg_nonneg];
  discriminate.

(** A condition of a lemma is most often one that the goal has already. *)
Ltac linear := first [assumption|lia].
Ltac same_division Q := first [exact Q|apply (quotient_equal Q); lia].

Lemma number_named (z : Z) : (0 <= z)%Z → ∃ n, (0 <= n)%Z ∧ n = z.
Proof. eauto. Qed.

(** Each of these leaves the premise of its lemma as the first goal. *)
Tactic Notation "name_number" ident(n) constr(z) := destruct (number_named z) as (n & ? & ?).
Tactic Notation "name_quotient" ident(q) ident(Q) constr(a) constr(b) := destruct (quotient_exists a b) as (q & Q & ?).
Ltac note implication :=
  lazymatch type of implication with ?premise → ?conclusion => assert conclusion; [apply implication|] end.
Ltac bound_quotient Q := note (quotient_bounds Q).
Ltac zero_quotient Q := note (quotient_by_zero Q).
Ltac same_quotient Q Q' := note (quotient_unique Q Q').
Ltac equate n z := assert (n = z) as ->.

(** Coq would name these hypotheses as a certificate names its variables. *)
Ltac split_zero z := let H := fresh "H" in destruct (Z.eq_dec z 0%Z) as [H|H].
Ltac split_sign z := let H := fresh "H" in destruct (Z_le_gt_dec 0%Z z) as [H|H].

(** [lia] takes a product of unknowns for a new unknown. These tell it more. *)
Ltac product_is_natural z := assert (0 <= z)%Z by natural.
Ltac put n z := assert (n = z) as -> by lia.
Ltac multiply_bound n z := assert (0 <= n * z)%Z by (apply Z.mul_nonneg_nonneg; [assumption|lia]).
Ltac multiply_equation n z := assert (n * z = 0)%Z by (apply Z.mul_eq_0; right; lia).
