(** Section 4: attackers, and what they see. *)
From Whr Require Export Semantics.Observation.

(** [𝒜 = (a, Σ𝒜)]: an actor, and the locks that it can force open. *)
Class Attacker := { attacker_actor : actor; capability : lockset }.

Section attacker.
  Context `{Signature} {𝒜 : Attacker}.

  (** [p ⊑ 𝒜], that is [p ⊑ {Σ𝒜 ⇒ a}]. *)
  Definition visible (p : policy) : Prop := p ⊑ ([capability ⇒ attacker_actor] : policy).

  (** [pol(ω) ⊑ 𝒜], which is false of [ε]. *)
  Definition observed (ω : observation) : Prop :=
    match observation_policy ω with Some p => visible p | None => False end.

  (** [Σ ⊑ 𝒜] *)
  Definition held (Σ : lockset) : Prop := Σ ⊆ capability.

  (** [Σ ≈𝒜 Σ']: the same visible locks are open. *)
  Definition low_equivalent (Σ Σ' : lockset) : Prop :=
    ∀ σ, visible (lock_policy σ) → σ ∈ Σ ↔ σ ∈ Σ'.
End attacker.

Infix "≈" := low_equivalent (at level 70).
