(** Figure 9: the unary relation. Definition 4.4: well-formed states. *)
From Whr Require Export Relations.Binary.Values.

Section figure_9.
  (** The attacker matters only to [also_of_functions]. *)
  Context `{Signature} {R : Variation} {𝒜 : Attacker}.
  Implicit Types (θ : store_typing) (S : state) (Σ : lockset) (pc : policy).

  (** Definition 4.4: [(S, m) ▷ θ] *)
  Definition well_formed S m θ : Prop :=
    ∀ l τ, θ !! l = Some τ → ∃ v, S !! l = Some (v, τ) ∧ ⌈τ⌉V v θ m.

  (** [ω = ε ∨ pc ⊑ pol(ω)] *)
  Definition confined pc ω : Prop := ∀ p, observation_policy ω = Some p → pc ⊑ p.

  (** [(e, θ, m) ∈ ⌈τ⌉Er] at [pc] *)
  Definition unary_reduction τ pc e θ m : Prop :=
    ¬ value e ∧
    ∀ S θ' m' Σ, θ ⊆ θ' → m' < m → well_formed S m' θ' →
      repair Progress (reducible e Σ S) ∧
      ∀ e' S' ω Σ', ⟨e, Σ, S⟩ ⟶ ⟨e', S', ω, Σ'⟩ →
        confined pc ω ∧
        ∃ θ'', θ' ⊆ θ'' ∧ well_formed S' m' θ'' ∧ ⌈τ⌉E pc e' θ'' m'.

  Theorem figure_9_expression τ pc e θ m :
    ⌈τ⌉E pc e θ m ↔ unary_reduction τ pc e θ m ∨ ⌈τ⌉V e θ m.
  Proof. apply knot.or_proper; [|reflexivity]. unfold unary_reduction. knot.unroll. Qed.

  Theorem figure_9_unit v θ m :
    ⌈TUnit⌉S v θ m ↔ v = Unit.
  Proof. reflexivity. Qed.

  Theorem figure_9_nat v θ m :
    ⌈TNat⌉S v θ m ↔ ∃ n, v = Nat n.
  Proof. reflexivity. Qed.

  Theorem figure_9_product τ1 τ2 v θ m :
    ⌈TProduct τ1 τ2⌉S v θ m ↔ ∃ v1 v2, v = Pair v1 v2 ∧ ⌈τ1⌉V v1 θ m ∧ ⌈τ2⌉V v2 θ m.
  Proof. by destruct τ1, τ2. Qed.

  Theorem figure_9_sum τ1 τ2 v θ m :
    ⌈TSum τ1 τ2⌉S v θ m ↔ (∃ w, v = Inl w ∧ ⌈τ1⌉V w θ m) ∨ (∃ w, v = Inr w ∧ ⌈τ2⌉V w θ m).
  Proof. by destruct τ1, τ2. Qed.

  (** The paper takes for granted that a value has no free variable.
      The last line is a point, and is not in the paper. *)
  Theorem figure_9_arrow τ1 Σ pc τ2 v θ m :
    ⌈TArrow τ1 Σ pc τ2⌉S v θ m ↔
      ∃ x e, v = Lambda x e ∧ closed v ∧
        (∀ θ' w m', θ ⊆ θ' → m' < m → ⌈τ1⌉V w θ' m' → ⌈τ2⌉E pc (substitute x w e) θ' m') ∧
        (also_of_functions = true → related_calls τ1 Σ τ2 x e x e (identity_world θ) m).
  Proof.
    unfold unary_shape at 1, related_calls. cbn [knot.layer_at knot.next_layer knot.unary_value knot.unary_shape].
    unfold knot.calls. knot.unroll.
  Qed.

  Theorem figure_9_ref τ v θ m :
    ⌈TRef τ⌉S v θ m ↔ ∃ l, v = Loc l ∧ θ !! l = Some τ.
  Proof. reflexivity. Qed.

  (** [(δ, θ, m) ∈ ⌈Γ⌉V] *)
  Definition unary_substitution (Γ : context) (δ : substitution) θ m : Prop :=
    closed_substitution δ ∧ ∀ x τ, Γ !! x = Some τ → ∃ v, δ !! x = Some v ∧ ⌈τ⌉V v θ m.
End figure_9.
