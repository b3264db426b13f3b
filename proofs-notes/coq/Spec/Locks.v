(** Figure 1: actors, locks and lock sets. *)
From stdpp Require Export prelude.

Definition actor := nat.
Definition lock := nat.

(** A finite set of locks, a bit for each. Equal sets are equal terms, and they compute.
    It has stdpp's notation ([∈], [∪], [∖], [⊆], [{[σ]}], [∅]), and [set_solver] decides it. *)
Record lockset := LockSet { lock_bits : N }.

Global Instance lockset_elem_of : ElemOf lock lockset :=
  λ σ Σ, N.testbit (lock_bits Σ) (N.of_nat σ) = true.
Global Instance lockset_empty : Empty lockset := LockSet 0.
Global Instance lockset_singleton : Singleton lock lockset := λ σ, LockSet (2 ^ N.of_nat σ).
Global Instance lockset_union : Union lockset :=
  λ Σ Σ', LockSet (N.lor (lock_bits Σ) (lock_bits Σ')).
Global Instance lockset_intersection : Intersection lockset :=
  λ Σ Σ', LockSet (N.land (lock_bits Σ) (lock_bits Σ')).
Global Instance lockset_difference : Difference lockset :=
  λ Σ Σ', LockSet (N.ldiff (lock_bits Σ) (lock_bits Σ')).

Global Instance lockset_set : Set_ lock lockset.
Proof.
  split; [split|..]; unfold elem_of, lockset_elem_of; intros; cbn -[N.pow N.testbit].
  - by rewrite N.bits_0.
  - rewrite N.pow2_bits_eqb, N.eqb_eq. unfold lock in *. lia.
  - by rewrite N.lor_spec, orb_true_iff.
  - by rewrite N.land_spec, andb_true_iff.
  - by rewrite N.ldiff_spec, andb_true_iff, negb_true_iff, not_true_iff_false.
Qed.

Global Instance lockset_leibniz : LeibnizEquiv lockset.
Proof.
  intros [a] [b] same. f_equal. apply N.bits_inj. intros i.
  apply eq_true_iff_eq. rewrite <-(N2Nat.id i). apply same.
Qed.

Global Instance lockset_eq_dec : EqDecision lockset.
Proof. solve_decision. Defined.

Global Instance lockset_elem_of_dec : RelDecision (∈@{lockset}) :=
  λ σ Σ, decide (N.testbit (lock_bits Σ) (N.of_nat σ) = true).

Global Instance lockset_subseteq_dec : RelDecision (⊆@{lockset}).
Proof.
  refine (λ Σ Σ', cast_if (decide (Σ ∪ Σ' = Σ'))); abstract (by rewrite subseteq_union_L).
Defined.

Global Instance lockset_inhabited : Inhabited lockset := populate ∅.

(** The members in increasing order. *)
Definition lock_list (Σ : lockset) : list lock :=
  filter (.∈ Σ) (seq 0 (S (N.to_nat (N.log2 (lock_bits Σ))))).

Lemma elem_of_lock_list σ Σ : σ ∈ lock_list Σ ↔ σ ∈ Σ.
Proof.
  unfold lock_list. rewrite elem_of_list_filter, elem_of_seq. split; [tauto|].
  intros member. split; [done|].
  destruct (N.lt_ge_cases (N.log2 (lock_bits Σ)) (N.of_nat σ)) as [above%N.bits_above_log2|]; [|lia].
  unfold elem_of, lockset_elem_of in member. congruence.
Qed.

Global Typeclasses Opaque lockset_elem_of.
Global Arguments lockset_elem_of : simpl never.
Global Arguments lockset_empty : simpl never.
Global Arguments lockset_singleton : simpl never.
Global Arguments lockset_union : simpl never.
Global Arguments lockset_intersection : simpl never.
Global Arguments lockset_difference : simpl never.
