(** Definition 4.3 for two programs, one in each run. It is not in the paper. *)
From Whr Require Export Relations.Security.

Section two_programs.
  Context `{Signature}.

  (** The definition, for one attacker. *)
  Definition related_against (R : Variation) (𝒜 : Attacker) Γ Σ θ pc e1 e2 τ : Prop :=
    mentions_only Γ e1 ∧ mentions_only Γ e2 ∧
    ∀ m W γ1 γ2, identity_world θ ⊑ W → related_substitutions Γ γ1 γ2 W m →
      ⟦τ⟧E (close γ1 e1) (close γ2 e2) W Σ Σ m ∧
      ⌈τ⌉E pc (close γ1 e1) (θ1 W) m ∧ ⌈τ⌉E pc (close γ2 e2) (θ2 W) m.

  Definition related (R : Variation) Γ Σ θ pc e1 e2 τ : Prop :=
    ∀ 𝒜 : Attacker, attacker_actor ∈ actors → related_against R 𝒜 Γ Σ θ pc e1 e2 τ.

  Lemma secure_related R Γ Σ θ pc e τ : secure R Γ Σ θ pc e τ ↔ related R Γ Σ θ pc e e τ.
  Proof. split; intros holds 𝒜 acts; specialize (holds 𝒜 acts); [split; [apply holds|exact holds]|apply holds]. Qed.
End two_programs.
