(** The fundamental theorem: induction on the derivation, with one compatibility lemma for each rule. *)
From Whr Require Export Lemmas.Compatibility.Rules.

Section fundamental.
  Context `{Signature} {R : Variation} {sound : Adequate R}.

  Theorem derivable_secure_against (𝒜 : Attacker) (granted : judgment) Γ Σ θ pc e τ :
    (∀ Γ Σ θ pc e τ, granted Γ Σ θ pc e τ → secure_against R 𝒜 Γ Σ θ pc e τ) →
    derivable granted Γ Σ θ pc e τ → secure_against R 𝒜 Γ Σ θ pc e τ.
  Proof.
    intros trusted. induction 1.
    - by apply compatible_var.
    - apply compatible_unit.
    - apply compatible_nat.
    - by apply compatible_lambda.
    - by apply compatible_open.
    - by apply compatible_opened.
    - by apply compatible_close.
    - by apply compatible_closed.
    - by apply compatible_prod.
    - by eapply compatible_fst.
    - by eapply compatible_snd.
    - by apply compatible_inl.
    - by apply compatible_inr.
    - by eapply compatible_case.
    - by eapply compatible_sub.
    - by eapply compatible_app.
    - by eapply compatible_deref.
    - by eapply compatible_new.
    - by apply compatible_loc.
    - by eapply compatible_assign.
    - by apply compatible_when.
    - by eapply compatible_arithmetic.
    - by apply trusted.
  Qed.

  (** Semantic typing: a derivation may rest on parts that are secure, typed or not. *)
  Theorem derivable_secure (granted : judgment) Γ Σ θ pc e τ :
    (∀ Γ Σ θ pc e τ, granted Γ Σ θ pc e τ → secure R Γ Σ θ pc e τ) →
    derivable granted Γ Σ θ pc e τ → secure R Γ Σ θ pc e τ.
  Proof. intros trusted ? 𝒜 ?. eapply derivable_secure_against; [|done]. intros. by apply trusted. Qed.

  Corollary typed_secure_against (𝒜 : Attacker) Γ Σ θ pc e τ :
    ⟨Γ; Σ; θ⟩ ⊢[pc] e : τ → secure_against R 𝒜 Γ Σ θ pc e τ.
  Proof. by apply derivable_secure_against. Qed.
End fundamental.
