(** The findings that hold of the appendix's relations too. It has no Definition 4.3, so [secure appendix] is
    the paper's, over those relations: for every attacker, the conclusions of its Theorems 8.1 and 8.2. *)
From Whr Require Export Appendix.Reading Findings.AsPrinted Findings.MaskedByFunction Findings.MaskedByBijection.

Theorem appendix_typed_secure `{Signature} Γ Σ θ pc e τ : ⟨Γ; Σ; θ⟩ ⊢[pc] e : τ → secure appendix Γ Σ θ pc e τ.
Proof. by apply derivable_secure. Qed.

Local Existing Instance one_actor.

(** The relations do reject [out := !h] on its own. *)
Theorem appendix_rejects_leak pc τ : ¬ secure appendix ∅ ∅ cells pc leak τ.
Proof. by apply (leak_not_secure (R := appendix)). Qed.

Theorem appendix_masked_by_function : secure appendix ∅ ∅ cells_and_f ⊥ masked_by_function (public TUnit).
Proof. by apply (masked_by_function_secure (R := appendix)). Qed.

Theorem appendix_masked_by_bijection : secure appendix ∅ ∅ cells ⊥ masked_by_bijection (public TUnit).
Proof. by apply (masked_by_bijection_secure (R := appendix)). Qed.

(** The appendix does not claim otherwise. It has progress from typing, in Lemma 6.17. *)
Theorem appendix_relates_stuck τ : secure appendix ∅ ∅ ∅ ⊥ (App Unit Unit) τ.
Proof. by apply (stuck_secure (R := appendix)). Qed.
