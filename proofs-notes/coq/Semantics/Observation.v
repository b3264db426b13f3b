(** Section 2.1: observations and their policies. *)
From Whr Require Export Spec.Syntax.

(** [ω ::= ε | l_τ(v) | open(σ) | close(σ) | unopen(σ) | unclose(σ)] *)
Inductive observation :=
  | Silent
  | Write (l : location) (τ : type) (v : expr)
  | OOpen (σ : lock)
  | OClose (σ : lock)
  | OUnopen (σ : lock)
  | OUnclose (σ : lock).

(** [pol(ω)], which is undefined for [ε]. *)
Definition observation_policy `{Signature} (ω : observation) : option policy :=
  match ω with
  | Silent => None
  | Write _ τ _ => Some (policy_of τ)
  | OOpen σ | OClose σ | OUnopen σ | OUnclose σ => Some (lock_policy σ)
  end.

Global Instance observation_eq_dec : EqDecision observation.
Proof. solve_decision. Defined.
