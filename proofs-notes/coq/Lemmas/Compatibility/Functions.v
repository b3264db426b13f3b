(** Rules [λ] and [app], for two terms at a time. *)
From Whr Require Export Lemmas.Compatibility.Subtyping Lemmas.HighExpressions.

Section functions.
  Context `{Signature} {R : Variation} {sound : Adequate R} {𝒜 : Attacker}.
  Implicit Types (W : world) (θ : store_typing) (Σ : lockset) (p pc : policy) (τ : type).

  (** A premise under a binder: it holds for all that [x : τ1] may become, now or later. *)
  Definition unary_body τ1 τ2 pc x e θ m : Prop :=
    ∀ θ' m' v, θ ⊆ θ' → m' < m → ⌈τ1⌉V v θ' m' → ⌈τ2⌉E pc (substitute x v e) θ' m'.

  Definition binary_body τ1 τ2 x e x' e' W Σ Σ' m : Prop :=
    ∀ W' m' v v', W ⊑ W' → m' < m → ⟦τ1⟧V v v' W' m' →
      ⟦τ2⟧E (substitute x v e) (substitute x' v' e') W' Σ Σ' m'.

  Lemma related_calls_intro τ1 Σ τ2 x e x' e' W m :
    binary_body τ1 τ2 x e x' e' W Σ Σ m → related_calls τ1 Σ τ2 x e x' e' W m.
  Proof.
    intros body ? * ? ? ? ? ? alike.
    eapply binary_expression_locks; [by apply body|done..|apply alike, function_locks_repaired].
  Qed.

  Lemma unary_lambda τ1 Σ pc τ2 x e θ m :
    closed (Lambda x e) → unary_body τ1 τ2 pc x e θ m →
    (also_of_functions = true → binary_body τ1 τ2 x e x e (identity_world θ) Σ Σ m) →
    ⌈TArrow τ1 Σ pc τ2⌉S (Lambda x e) θ m.
  Proof. intros. apply figure_9_arrow. exists x, e. split_and!; auto using related_calls_intro. Qed.

  Lemma binary_lambda τ1 Σ pc τ2 p x e x' e' W m :
    binary_body τ1 τ2 x e x' e' W Σ Σ m →
    ⌈TArrow τ1 Σ pc τ2⌉S (Lambda x e) (θ1 W) m → ⌈TArrow τ1 Σ pc τ2⌉S (Lambda x' e') (θ2 W) m →
    ⟦TArrow τ1 Σ pc τ2 ^ p⟧V (Lambda x e) (Lambda x' e') W m.
  Proof.
    intros. apply annotated_values, figure_8_arrow. exists x, e, x', e'. auto 6 using related_calls_intro.
  Qed.

  Lemma unary_call τ1 Σ pc pc' τ2 f v θ m :
    ⌈TArrow τ1 Σ pc' τ2⌉S f θ m → ⌈τ1⌉V v θ m → pc ⊑ pc' → ⌈τ2⌉E pc (App f v) θ m.
  Proof.
    intros (x & e & -> & _ & body & _)%figure_9_arrow argument ?. pose proof (unary_is_value _ _ _ _ argument).
    eapply unary_pure_step; [pure_step|done|]. intros.
    eapply unary_sub; [apply body; [done..|mono]|done|by apply subtype_included].
  Qed.

  (** Functions that the attacker cannot see may differ wholly, so their calls must be hidden. *)
  Lemma binary_call τ1 Σf pc τ2 p f f' v v' W Σ Σ' m :
    ⟦TArrow τ1 Σf pc τ2 ^ p⟧V f f' W m → ⟦τ1⟧V v v' W m →
    visible p ∨ p ⊑ τ2 ∧ p ⊑ pc → Σf ⊆ Σ → Σf ⊆ Σ' → Σ ≈ Σ' →
    ⟦τ2⟧E (App f v) (App f' v') W Σ Σ' m.
  Proof.
    intros [[_ functions]|(? & ? & ?)]%figure_8_annotated arguments guarded ? ? ?.
    - apply figure_8_arrow in functions as (x & e & x' & e' & -> & -> & calls & _).
      destruct (binary_are_values _ _ _ _ _ arguments).
      eapply binary_pure_step; [pure_step..|done|]. intros. apply calls; [done|done|mono|done|done|by intros _].
    - destruct guarded as [|[? ?]]; [done|]. apply binary_implies_unary in arguments as [? ?].
      apply (high_expressions _ pc); eauto using unary_call, hidden_flows.
  Qed.

  Lemma unary_app τ1 τ1' Σ pc pc' τ2 p e1 e2 θ m :
    ⌈TArrow τ1 Σ pc' τ2 ^ p⌉E pc e1 θ m → ⌈τ1'⌉E pc e2 θ m → pc ⊑ pc' → τ1' <: τ1 →
    ⌈τ2⌉E pc (App e1 e2) θ m.
  Proof.
    intros. eapply (unary_bind_frame (FAppL _)); [done..|]. intros θ' m' f ? ? function.
    pose proof function as (x & e & -> & _)%figure_9_arrow.
    apply (unary_bind_frame (FAppR x e) τ1'); [mono|done|]. intros.
    apply (unary_call τ1 Σ pc pc'); [mono|by eapply unary_subtype|done].
  Qed.

  Lemma binary_app τ1 τ1' Σf pc τ2 p e1 e1' e2 e2' W Σ Σ' m :
    ⟦TArrow τ1 Σf pc τ2 ^ p⟧E e1 e1' W Σ Σ' m → ⟦τ1'⟧E e2 e2' W Σ Σ' m →
    p ⊑ τ2 → p ⊑ pc → τ1' <: τ1 → Σf ⊆ Σ → Σf ⊆ Σ' → Σ ≈ Σ' →
    ⟦τ2⟧E (App e1 e2) (App e1' e2') W Σ Σ' m.
  Proof.
    intros. eapply (binary_bind_frame (FAppL _) (FAppL _)); [done..|]. intros W' m' f f' ? ? functions.
    pose proof functions
      as [(x & e & -> & _)%figure_9_arrow (x' & e' & -> & _)%figure_9_arrow]%binary_implies_unary.
    apply (binary_bind_frame (FAppR x e) (FAppR x' e') τ1'); [mono|done..|]. intros.
    apply (binary_call τ1 Σf pc τ2 p); [mono|by eapply binary_subtype|auto..].
  Qed.
End functions.
