(** Signatures and lock sets as a program declares them. *)
From Whr Require Export Spec.Policy.

(** The actors are numbered from 0, and lock [i] has the [i]th policy. Nobody sees any other lock. *)
Definition declare (actor_count : nat) (lock_policies : list policy) : Signature :=
  {| actors := seq 0 actor_count; lock_policy σ := nth σ lock_policies ⊤ |}.

Definition locks (σs : list lock) : lockset := list_to_set σs.
