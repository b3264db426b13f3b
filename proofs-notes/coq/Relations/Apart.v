(** The strict reading: what the attacker tells apart at once. This is not in the paper. *)
From Whr Require Export Relations.Attacker.

Section apart.
  Context `{Signature} {𝒜 : Attacker}.

  (** No rule is for functions or references, and none looks under a hidden policy. *)
  Inductive apart : type → expr → expr → Prop :=
    | Apart_nat p n n' :
        visible p → n ≠ n' → apart (TNat ^ p) (Nat n) (Nat n')
    | Apart_inl_inr τ1 τ2 p v v' :
        visible p → apart (TSum τ1 τ2 ^ p) (Inl v) (Inr v')
    | Apart_inr_inl τ1 τ2 p v v' :
        visible p → apart (TSum τ1 τ2 ^ p) (Inr v) (Inl v')
    | Apart_inl τ1 τ2 p v v' :
        visible p → apart τ1 v v' → apart (TSum τ1 τ2 ^ p) (Inl v) (Inl v')
    | Apart_inr τ1 τ2 p v v' :
        visible p → apart τ2 v v' → apart (TSum τ1 τ2 ^ p) (Inr v) (Inr v')
    | Apart_first τ1 τ2 p v1 v2 v1' v2' :
        visible p → apart τ1 v1 v1' → apart (TProduct τ1 τ2 ^ p) (Pair v1 v2) (Pair v1' v2')
    | Apart_second τ1 τ2 p v1 v2 v1' v2' :
        visible p → apart τ2 v2 v2' → apart (TProduct τ1 τ2 ^ p) (Pair v1 v2) (Pair v1' v2').

  Definition observations_apart (ω ω' : observation) : Prop :=
    observed ω ∧ observed ω' ∧
    match ω, ω' with
    | Write _ τ v, Write _ τ' v' => τ ≠ τ' ∨ apart τ v v'
    | _, _ => ω ≠ ω'
    end.
End apart.
