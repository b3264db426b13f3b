(** Each rule of Figure 4 stays true when [⊨], Definition 4.3 for one attacker, stands for [⊢].
    This is what lets a typed program use a part that is secure and has no type. *)
From Whr Require Export Lemmas.Judgments.
From Whr Require Export Lemmas.Compatibility.Data Lemmas.Compatibility.References Lemmas.Compatibility.Locks.

Section rules.
  Context `{Signature} {R : Variation} {sound : Adequate R} {𝒜 : Attacker}.
  Implicit Types (Γ : context) (Σ : lockset) (θ : store_typing) (p pc : policy) (τ : type).

  Notation "⟨ Γ ; Σ ; θ ⟩ ⊨[ pc ] e : τ" := (secure_against R 𝒜 Γ Σ θ pc e τ%ty)
    (at level 0, e at level 69, τ at level 69).

  (** The free variables of the whole are those of the parts. *)
  Ltac variables :=
    intros z; simpl; rewrite ?orb_true_iff;
    repeat match goal with premise : secure_against _ _ _ _ _ _ _ _ |- _ => destruct premise as [premise _];
      specialize (premise z) end;
    compare_names; rewrite ?lookup_insert_ne in * by done; intuition congruence.

  (** Leaves the unary and the binary half of the conclusion. *)
  Ltac halves := apply secure_intro;
    [variables|intros δ θ' m ? ?; simpl|intros γ1 γ2 W m future related; simpl].

  Lemma identity_θ1 θ W : identity_world θ ⊑ W → θ ⊆ θ1 W.
  Proof. apply future_θ1. Qed.

  Lemma identity_θ2 θ W : identity_world θ ⊑ W → θ ⊆ θ2 W.
  Proof. apply future_θ2. Qed.

  Hint Resolve secure_unary secure_binary secure_unary_body secure_binary_body identity_θ1 identity_θ2 : core.

  Lemma compatible_var Γ Σ θ pc x τ :
    Γ !! x = Some τ →
    ⟨Γ; Σ; θ⟩ ⊨[pc] Var x : τ.
  Proof.
    intros bound. apply secure_intro; simpl.
    - intros y ?. simpl in *. compare_names. eauto.
    - intros δ θ' m _ [_ each]. destruct (each _ _ bound) as (v & -> & ?). by apply unary_of_value.
    - intros γ1 γ2 W m _ (_ & _ & each). destruct (each _ _ bound) as (v & v' & -> & -> & ?).
      by apply binary_of_values.
  Qed.

  Lemma compatible_unit Γ Σ θ pc :
    ⟨Γ; Σ; θ⟩ ⊨[pc] Unit : TUnit ^ ⊥.
  Proof. halves; [by apply unary_of_value, figure_9_unit|apply binary_of_values, related_units]. Qed.

  Lemma compatible_nat Γ Σ θ pc n :
    ⟨Γ; Σ; θ⟩ ⊨[pc] Nat n : TNat ^ ⊥.
  Proof. halves; [apply unary_of_value, figure_9_nat; eauto|apply binary_of_values, related_numbers]. Qed.

  Lemma compatible_loc Γ Σ θ pc l τ :
    θ !! l = Some τ →
    ⟨Γ; Σ; θ⟩ ⊨[pc] Loc l : TRef τ ^ ⊥.
  Proof.
    intros. halves; [apply unary_of_value, figure_9_ref; eauto using lookup_weaken|].
    eapply binary_of_values, binary_value_mono; [|done..].
    apply public_values, figure_8_ref. exists l, l. simpl. eauto 7.
  Qed.

  Lemma compatible_lambda Γ Σ Σ' θ pc pc' x e τ1 τ2 :
    ⟨<[x := τ1]> Γ; Σ'; θ⟩ ⊨[pc'] e : τ2 →
    ⟨Γ; Σ; θ⟩ ⊨[pc] Lambda x e : TArrow τ1 Σ' pc' τ2 ^ ⊥.
  Proof.
    intros body. assert (mentions_only Γ (Lambda x e)) as free by variables.
    assert (∀ δ θ' m, θ ⊆ θ' → unary_substitution Γ δ θ' m →
      ⌈TArrow τ1 Σ' pc' τ2⌉S (close δ (Lambda x e)) θ' m) as unary.
    { intros δ θ' m ? suitable. apply unary_lambda; [|by eauto|].
      - destruct suitable as [? each]. apply (closed_close δ (Lambda x e)); [done|].
        intros y [τ (v & ? & _)%each]%free. eauto.
      - intros ?. eapply secure_binary_body; [done|later|by apply strict_substitution_self_related]. }
    halves; [by apply unary_of_value, unary|]. destruct (substitutions_unary _ _ _ _ _ related).
    apply binary_of_values, binary_lambda; [by eauto|apply unary; auto..].
  Qed.

  Lemma compatible_app Γ Σ Σ' θ pc pc' e1 e2 τ1 τ1' τ2 p :
    ⟨Γ; Σ; θ⟩ ⊨[pc] e1 : TArrow τ1 Σ' pc' τ2 ^ p → ⟨Γ; Σ; θ⟩ ⊨[pc] e2 : τ1' →
    p ⊑ τ2 → pc ⊔ p ⊑ pc' → τ1' <: τ1 → Σ' ⊆ Σ →
    ⟨Γ; Σ; θ⟩ ⊨[pc] App e1 e2 : τ2.
  Proof. intros ? ? ? [? ?]%join_flows ? ?. halves; [eapply unary_app|eapply binary_app]; eauto. Qed.

  Lemma compatible_prod Γ Σ θ pc e1 e2 τ1 τ2 :
    ⟨Γ; Σ; θ⟩ ⊨[pc] e1 : τ1 → ⟨Γ; Σ; θ⟩ ⊨[pc] e2 : τ2 →
    ⟨Γ; Σ; θ⟩ ⊨[pc] Pair e1 e2 : TProduct τ1 τ2 ^ ⊥.
  Proof. intros. halves; [apply unary_prod|apply binary_prod]; eauto. Qed.

  Lemma compatible_fst Γ Σ θ pc e τ1 τ2 p :
    ⟨Γ; Σ; θ⟩ ⊨[pc] e : TProduct τ1 τ2 ^ p → p ⊑ τ1 →
    ⟨Γ; Σ; θ⟩ ⊨[pc] Fst e : τ1.
  Proof. intros. halves; [eapply unary_fst|eapply binary_fst]; eauto. Qed.

  Lemma compatible_snd Γ Σ θ pc e τ1 τ2 p :
    ⟨Γ; Σ; θ⟩ ⊨[pc] e : TProduct τ1 τ2 ^ p → p ⊑ τ2 →
    ⟨Γ; Σ; θ⟩ ⊨[pc] Snd e : τ2.
  Proof. intros. halves; [eapply unary_snd|eapply binary_snd]; eauto. Qed.

  Lemma compatible_inl Γ Σ θ pc e τ1 τ2 :
    ⟨Γ; Σ; θ⟩ ⊨[pc] e : τ1 →
    ⟨Γ; Σ; θ⟩ ⊨[pc] Inl e : TSum τ1 τ2 ^ ⊥.
  Proof. intros. halves; [apply unary_inl|apply binary_inl]; eauto. Qed.

  Lemma compatible_inr Γ Σ θ pc e τ1 τ2 :
    ⟨Γ; Σ; θ⟩ ⊨[pc] e : τ2 →
    ⟨Γ; Σ; θ⟩ ⊨[pc] Inr e : TSum τ1 τ2 ^ ⊥.
  Proof. intros. halves; [apply unary_inr|apply binary_inr]; eauto. Qed.

  Lemma compatible_sub Γ Σ θ pc pc' e τ τ' :
    ⟨Γ; Σ; θ⟩ ⊨[pc'] e : τ' → pc ⊑ pc' → τ' <: τ →
    ⟨Γ; Σ; θ⟩ ⊨[pc] e : τ.
  Proof. intros ? ? ?%subtype_included. halves; [eapply unary_sub|eapply binary_sub]; eauto. Qed.

  Lemma compatible_case Γ Σ θ pc e x e1 y e2 τ1 τ2 p τ :
    ⟨Γ; Σ; θ⟩ ⊨[pc] e : TSum τ1 τ2 ^ p → p ⊑ τ →
    ⟨<[x := τ1]> Γ; Σ; θ⟩ ⊨[pc ⊔ p] e1 : τ → ⟨<[y := τ2]> Γ; Σ; θ⟩ ⊨[pc ⊔ p] e2 : τ →
    ⟨Γ; Σ; θ⟩ ⊨[pc] Case e x e1 y e2 : τ.
  Proof.
    intros. halves.
    - eapply unary_case; [by eauto|..]; (eapply secure_unary_body; [by eapply compatible_sub|done..]).
    - destruct (substitutions_unary _ _ _ _ _ related). eapply (binary_case τ1 τ2 p τ (pc ⊔ p)); eauto.
  Qed.

  Lemma compatible_arithmetic Γ Σ θ pc op e1 e2 p1 p2 p :
    ⟨Γ; Σ; θ⟩ ⊨[pc] e1 : TNat ^ p1 → ⟨Γ; Σ; θ⟩ ⊨[pc] e2 : TNat ^ p2 → p1 ⊔ p2 ⊑ p →
    ⟨Γ; Σ; θ⟩ ⊨[pc] Arithmetic op e1 e2 : result_shape op ^ p.
  Proof. intros ? ? [? ?]%join_flows. halves; [eapply unary_arithmetic|eapply binary_arithmetic]; eauto. Qed.

  Lemma compatible_deref Γ Σ θ pc e τ τ' p :
    ⟨Γ; Σ; θ⟩ ⊨[pc] e : TRef τ ^ p → p ⊑ τ' → τ <: τ' →
    ⟨Γ; Σ; θ⟩ ⊨[pc] Deref e : τ'.
  Proof. intros. halves; [eapply unary_deref|eapply binary_deref]; eauto. Qed.

  Lemma compatible_new Γ Σ θ pc e τ τ' :
    ⟨Γ; Σ; θ⟩ ⊨[pc] e : τ' → pc ⊑ τ → specialise_type τ' Σ <: τ →
    ⟨Γ; Σ; θ⟩ ⊨[pc] New e τ : TRef τ ^ ⊥.
  Proof. intros. halves; [eapply unary_new|eapply binary_new]; eauto. Qed.

  Lemma compatible_assign Γ Σ θ pc e e' τ τ' p :
    ⟨Γ; Σ; θ⟩ ⊨[pc] e : TRef τ' ^ p → specialise_type τ Σ <: τ' →
    ⟨Γ; Σ; θ⟩ ⊨[pc] e' : τ → pc ⊔ p ⊑ τ' →
    ⟨Γ; Σ; θ⟩ ⊨[pc] Assign e e' : TUnit ^ ⊥.
  Proof. intros ? ? ? [? ?]%join_flows. halves; [eapply unary_assign|eapply binary_assign]; eauto. Qed.

  Lemma compatible_open Γ Σ θ pc σ e τ :
    ⟨Γ; Σ ∪ {[σ]}; θ⟩ ⊨[pc] e : τ → pc ⊑ lock_policy σ →
    ⟨Γ; Σ; θ⟩ ⊨[pc] Open σ e : τ.
  Proof. intros. halves; [apply unary_open|apply binary_open]; eauto. Qed.

  Lemma compatible_opened Γ Σ θ pc σ e τ :
    ⟨Γ; Σ ∪ {[σ]}; θ⟩ ⊨[pc] e : τ → pc ⊑ lock_policy σ →
    ⟨Γ; Σ; θ⟩ ⊨[pc] Opened σ e : τ.
  Proof. intros. halves; [apply unary_opened|apply binary_opened]; eauto. Qed.

  Lemma compatible_close Γ Σ θ pc σ e τ :
    ⟨Γ; Σ ∖ {[σ]}; θ⟩ ⊨[pc] e : τ → pc ⊑ lock_policy σ →
    ⟨Γ; Σ; θ⟩ ⊨[pc] Close σ e : τ.
  Proof. intros. halves; [apply unary_close|apply binary_close]; eauto. Qed.

  Lemma compatible_closed Γ Σ θ pc σ e τ :
    ⟨Γ; Σ ∖ {[σ]}; θ⟩ ⊨[pc] e : τ → pc ⊑ lock_policy σ →
    ⟨Γ; Σ; θ⟩ ⊨[pc] Closed σ e : τ.
  Proof. intros. halves; [apply unary_closed|apply binary_closed]; eauto. Qed.

  Lemma compatible_when Γ Σ θ pc σ e1 e2 τ :
    ⟨Γ; Σ ∪ {[σ]}; θ⟩ ⊨[pc ⊔ lock_policy σ] e1 : τ → ⟨Γ; Σ; θ⟩ ⊨[pc ⊔ lock_policy σ] e2 : τ →
    lock_policy σ ⊑ τ →
    ⟨Γ; Σ; θ⟩ ⊨[pc] When σ e1 e2 : τ.
  Proof.
    intros. eapply (compatible_sub _ _ _ _ (pc ⊔ lock_policy σ)); [|done..]. halves; [apply unary_when; eauto|].
    destruct (substitutions_unary _ _ _ _ _ related). apply (binary_when τ (pc ⊔ lock_policy σ)); eauto.
  Qed.
End rules.
