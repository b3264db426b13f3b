(** Definition 4.3: security. *)
From Whr Require Export Relations.Reading.

Section definition_4_3.
  Context `{Signature}.

  (** The free variables of [e] are in [Γ]. *)
  Definition mentions_only (Γ : context) (e : expr) : Prop := ∀ x, mentions x e = true → is_Some (Γ !! x).

  (** The definition, for one attacker. *)
  Definition secure_against (R : Variation) (𝒜 : Attacker) : judgment := λ Γ Σ θ pc e τ,
    mentions_only Γ e ∧
    ∀ m W γ1 γ2, identity_world θ ⊑ W → related_substitutions Γ γ1 γ2 W m →
      ⟦τ⟧E (close γ1 e) (close γ2 e) W Σ Σ m ∧
      ⌈τ⌉E pc (close γ1 e) (θ1 W) m ∧ ⌈τ⌉E pc (close γ2 e) (θ2 W) m.

  (** [e] is secure at [τ] with [pc] under [Σ]. The paper's is [secure corrected], once repaired. *)
  Definition secure (R : Variation) : judgment := λ Γ Σ θ pc e τ,
    ∀ 𝒜 : Attacker, attacker_actor ∈ actors → secure_against R 𝒜 Γ Σ θ pc e τ.
End definition_4_3.
