(** The appendix's results on the unary relation: Sections 8.1 and 8.2, and Lemmas 8.23, 8.52 and 8.53.
    In its reading the attacker plays no part in that relation ([unary_any_attacker]). *)
From Whr Require Export Appendix.Reading Lemmas.Fundamental.

Local Existing Instance appendix.

Section unary.
  Context `{Signature} {𝒜 : Attacker}.
  Implicit Types (Γ : context) (Σ : lockset) (θ : store_typing) (S : state) (p q r pc : policy) (τ : type).

  Lemma lemma_8_1 Γ δ θ m x v τ :
    unary_substitution Γ δ θ m → ⌈τ⌉V v θ m → unary_substitution (<[x := τ]> Γ) (<[x := v]> δ) θ m.
  Proof.
    intros [? each] ?. split; [eauto using closed_substitution_insert, unary_is_closed|].
    intros y τ' [[<- <-]|[? ?]]%lookup_insert_Some; [rewrite lookup_insert|rewrite lookup_insert_ne]; eauto.
  Qed.

  Lemma lemma_8_3 e Σ S e' S' ω Σ' l v τ :
    ⟨e, Σ, S⟩ ⟶ ⟨e', S', ω, Σ'⟩ → S' !! l = Some (v, τ) →
    S !! l = Some (v, τ) ∨ observation_policy ω = Some (policy_of τ).
  Proof.
    intros change%step_state. destruct ω; try (subst; by left).
    destruct change as [-> _]. intros [[_ [= _ <-]]|[_ ?]]%lookup_insert_Some; auto.
  Qed.

  Lemma lemma_8_4 v θ θ' m m' :
    θ ⊆ θ' → m' ≤ m → (∀ τ, ⌈τ⌉V v θ m → ⌈τ⌉V v θ' m') ∧ (∀ A, ⌈A⌉S v θ m → ⌈A⌉S v θ' m').
  Proof. split; intros; by eapply unary_value_mono. Qed.

  Lemma lemma_8_5 τ pc pc' e θ θ' m m' : ⌈τ⌉E pc e θ m → θ ⊆ θ' → m' ≤ m → pc' ⊑ pc → ⌈τ⌉E pc' e θ' m'.
  Proof. intros. apply (unary_sub τ τ pc' pc); [mono|done|by apply subtype_included]. Qed.

  Lemma lemma_8_6 :
    (∀ A A' v θ m, A <:: A' → ⌈A⌉S v θ m → ⌈A'⌉S v θ m) ∧
    (∀ τ τ' v θ m, τ <: τ' → ⌈τ⌉V v θ m → ⌈τ'⌉V v θ m) ∧
    (∀ τ τ' pc e θ m, τ <: τ' → ⌈τ⌉E pc e θ m → ⌈τ'⌉E pc e θ m).
  Proof. split_and!; eauto using unary_subshape, unary_subtype, unary_sub, subtype_included. Qed.

  Lemma unary_any_policy A p q pc e θ m : ⌈A ^ p⌉E pc e θ m → ⌈A ^ q⌉E pc e θ m.
  Proof. intros. eapply (unary_bind []); [done..|]. intros. by apply unary_of_value. Qed.

  (** Lemmas 8.7, 8.8, 8.20 and 8.21 print the binary relation's brackets in their first premise. *)
  Lemma lemma_8_7 τ pc σ e θ m : ⌈τ⌉E pc e θ m → pc ⊑ lock_policy σ → ⌈τ⌉E pc (Opened σ e) θ m.
  Proof. apply unary_opened. Qed.

  Lemma lemma_8_8 τ pc σ e θ m : ⌈τ⌉E pc e θ m → pc ⊑ lock_policy σ → ⌈τ⌉E pc (Open σ e) θ m.
  Proof. apply unary_open. Qed.

  Lemma lemma_8_9 τ1 τ2 p pc e1 e2 θ m :
    ⌈τ1⌉E pc e1 θ m → ⌈τ2⌉E pc e2 θ m → ⌈TProduct τ1 τ2 ^ p⌉E pc (Pair e1 e2) θ m.
  Proof. intros. by eapply unary_any_policy, unary_prod. Qed.

  Lemma lemma_8_10 τ1 Σm p τ2 q pc e1 e2 θ m :
    ⌈TArrow τ1 Σm p τ2 ^ q⌉E pc e1 θ m → ⌈τ1⌉E pc e2 θ m → pc ⊑ p → ⌈τ2⌉E pc (App e1 e2) θ m.
  Proof. intros. by eapply unary_app. Qed.

  Lemma lemma_8_11 τ1 τ2 p pc e θ m : ⌈TProduct τ1 τ2 ^ p⌉E pc e θ m → ⌈τ1⌉E pc (Fst e) θ m.
  Proof. apply unary_fst. Qed.

  Lemma lemma_8_12 τ1 τ2 p pc e θ m : ⌈TProduct τ1 τ2 ^ p⌉E pc e θ m → ⌈τ2⌉E pc (Snd e) θ m.
  Proof. apply unary_snd. Qed.

  Lemma lemma_8_13 τ1 τ2 p pc e θ m : ⌈τ1⌉E pc e θ m → ⌈TSum τ1 τ2 ^ p⌉E pc (Inl e) θ m.
  Proof. intros. by eapply unary_any_policy, unary_inl. Qed.

  Lemma lemma_8_14 τ1 τ2 p pc e θ m : ⌈τ2⌉E pc e θ m → ⌈TSum τ1 τ2 ^ p⌉E pc (Inr e) θ m.
  Proof. intros. by eapply unary_any_policy, unary_inr. Qed.

  Lemma lemma_8_15 τ1 τ2 p τ pc e x e1 y e2 θ m :
    ⌈TSum τ1 τ2 ^ p⌉E pc e θ m →
    (∀ θ' m' v, θ ⊆ θ' → m' ≤ m → ⌈τ1⌉V v θ' m' → ⌈τ⌉E (pc ⊔ p) (substitute x v e1) θ' m') →
    (∀ θ' m' v, θ ⊆ θ' → m' ≤ m → ⌈τ2⌉V v θ' m' → ⌈τ⌉E (pc ⊔ p) (substitute y v e2) θ' m') →
    ⌈τ⌉E pc (Case e x e1 y e2) θ m.
  Proof.
    intros ? left right. eapply unary_case; [done|..]; intros θ' m' v ? ? ?;
      (apply (lemma_8_5 _ (pc ⊔ p) _ _ θ' _ m'); [|done..]); [apply left|apply right]; later.
  Qed.

  Lemma lemma_8_16 A B p q r pc e θ m :
    ⌈A ^ p⌉E pc e θ m → pc ⊑ q → A <:: B → ⌈TRef (B ^ q) ^ r⌉E pc (New e (B ^ q)) θ m.
  Proof.
    intros ?%(unary_any_policy _ _ q) ? ?. eapply unary_any_policy, (unary_new _ (A ^ q) ∅); [done..|].
    constructor; [apply specialise_flows|done].
  Qed.

  Lemma lemma_8_17 τ τ' p pc e θ m : ⌈TRef τ ^ p⌉E pc e θ m → τ <: τ' → ⌈τ'⌉E pc (Deref e) θ m.
  Proof. apply unary_deref. Qed.

  Lemma lemma_8_18 τ τ' p Σ pc e1 e2 θ m :
    ⌈TRef τ' ^ p⌉E pc e1 θ m → ⌈τ⌉E pc e2 θ m → specialise_type τ Σ <: τ' → pc ⊑ τ' →
    ⌈TUnit ^ ⊥⌉E pc (Assign e1 e2) θ m.
  Proof. apply unary_assign. Qed.

  Lemma lemma_8_19 τ pc σ e1 e2 θ m :
    ⌈τ⌉E (pc ⊔ lock_policy σ) e1 θ m → ⌈τ⌉E (pc ⊔ lock_policy σ) e2 θ m → ⌈τ⌉E pc (When σ e1 e2) θ m.
  Proof. intros. apply unary_when; by eapply lemma_8_5. Qed.

  Lemma lemma_8_20 τ pc σ e θ m : ⌈τ⌉E pc e θ m → pc ⊑ lock_policy σ → ⌈τ⌉E pc (Closed σ e) θ m.
  Proof. apply unary_closed. Qed.

  Lemma lemma_8_21 τ pc σ e θ m : ⌈τ⌉E pc e θ m → pc ⊑ lock_policy σ → ⌈τ⌉E pc (Close σ e) θ m.
  Proof. apply unary_close. Qed.

  Theorem theorem_8_1 Γ Σ θ pc e τ δ θ' m :
    ⟨Γ; Σ; θ⟩ ⊢[pc] e : τ → θ ⊆ θ' → unary_substitution Γ δ θ' m → ⌈τ⌉E pc (close δ e) θ' m.
  Proof. intros ?%(typed_secure_against 𝒜). by eapply secure_unary. Qed.

  Lemma lemma_8_23 Γ δ θ θ' m m' : unary_substitution Γ δ θ m → θ ⊆ θ' → m' ≤ m → unary_substitution Γ δ θ' m'.
  Proof. apply unary_substitution_mono. Qed.

  (** As printed, [θ''] is [θ'], which lacks a cell that the step allocates. *)
  Lemma lemma_8_52_repaired τ pc e θ m S m' θ' Σ e' S' ω Σ' :
    ⌈τ⌉E pc e θ m → well_formed S m' θ' → θ ⊆ θ' → m' < m → ⟨e, Σ, S⟩ ⟶ ⟨e', S', ω, Σ'⟩ →
    ∃ θ'', θ' ⊆ θ'' ∧ well_formed S' m' θ'' ∧ ⌈τ⌉E pc e' θ'' m'.
  Proof.
    intros [[_ steps]|?%unary_is_value]%figure_9_expression ? ? ? ?; [|values_do_not_step]. by eapply (steps S θ' m' Σ).
  Qed.

  (** [θᵢ] and [Sᵢ], where [first] says that [i] is 1. *)
  Definition store_of (first : bool) (W : world) : store_typing := if first then θ1 W else θ2 W.

  (** As printed, [W''] is any future of [W']. It must have the step's new cell. *)
  Lemma lemma_8_53_repaired first τ pc e W m S1 S2 m' W' Σ e' S' ω Σ' :
    ⌈τ⌉E pc e (store_of first W) m → related_states S1 S2 m' W' → W ⊑ W' → m' < m →
    ⟨e, Σ, if first then S1 else S2⟩ ⟶ ⟨e', S', ω, Σ'⟩ →
    ∃ θ'', store_of first W' ⊆ θ'' ∧ well_formed S' m' θ'' ∧
      ∀ W'', θ'' ⊆ store_of first W'' → ⌈τ⌉E pc e' (store_of first W'') m'.
  Proof.
    intros related [? ?]%related_states_well_formed (? & ? & _) ? steps.
    eapply (lemma_8_52_repaired _ _ _ _ _ _ m' (store_of first W')) in steps as (θ'' & ? & ? & ?);
      [|by destruct first..].
    exists θ''. split_and!; [done..|]. intros. mono.
  Qed.
End unary.
