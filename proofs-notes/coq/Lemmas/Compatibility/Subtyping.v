(** A lemma for each rule of Figure 3, and for rule [sub]. *)
From Whr Require Export Spec.SubtypingFacts Lemmas.Steps.

Section subtyping.
  Context `{Signature} {R : Variation} {𝒜 : Attacker}.
  Implicit Types (Σ : lockset) (p pc : policy) (τ : type).

  (** What subtyping means: inclusion in both value relations. *)
  Definition included τ τ' : Prop :=
    (∀ v θ m, ⌈τ⌉V v θ m → ⌈τ'⌉V v θ m) ∧ (∀ v v' W m, ⟦τ⟧V v v' W m → ⟦τ'⟧V v v' W m).

  Definition shape_included (A B : shape) : Prop :=
    (∀ v θ m, ⌈A⌉S v θ m → ⌈B⌉S v θ m) ∧ (∀ v v' W m, ⟦A⟧S v v' W m → ⟦B⟧S v v' W m).

  Lemma unary_sub τ τ' pc pc' e θ m : ⌈τ'⌉E pc' e θ m → pc ⊑ pc' → included τ' τ → ⌈τ⌉E pc e θ m.
  Proof. intros ? ? [? _]. eapply (unary_bind []); [done..|]. auto using unary_of_value. Qed.

  Lemma binary_sub τ τ' e1 e2 W Σ Σ' m : ⟦τ'⟧E e1 e2 W Σ Σ' m → included τ' τ → ⟦τ⟧E e1 e2 W Σ Σ' m.
  Proof.
    intros related [_ ?]. pose proof related as [[? _]|?]%figure_5; [|auto using binary_of_values].
    eapply (binary_bind [] []); [done|done|by intros ? ?|]. auto using binary_of_values.
  Qed.

  Lemma compatible_sub_policy A B p p' : p ⊑ p' → shape_included A B → included (A ^ p) (B ^ p').
  Proof.
    intros ? [unary binary]. split; [done|]. intros v v' W m related. destruct (decide (visible p')).
    - rewrite visible_values in * by eauto using visible_flows. auto.
    - apply binary_implies_unary in related as [? ?]. apply hidden_values; simpl; auto.
  Qed.

  Lemma compatible_sub_ref τ : shape_included (TRef τ) (TRef τ).
  Proof. by split. Qed.

  Lemma compatible_sub_unit : shape_included TUnit TUnit.
  Proof. by split. Qed.

  Lemma compatible_sub_nat : shape_included TNat TNat.
  Proof. by split. Qed.

  Lemma compatible_sub_prod τ0 τ1 τ2 τ3 :
    included τ0 τ1 → included τ2 τ3 → shape_included (TProduct τ0 τ2) (TProduct τ1 τ3).
  Proof.
    intros [? ?] [? ?]. split; intros *; rewrite ?figure_9_product, ?figure_8_product.
    - intros (? & ? & -> & ? & ?). eauto 8.
    - intros (? & ? & ? & ? & -> & -> & ? & ?). eauto 12.
  Qed.

  Lemma compatible_sub_sum τ0 τ1 τ2 τ3 :
    included τ0 τ1 → included τ2 τ3 → shape_included (TSum τ0 τ2) (TSum τ1 τ3).
  Proof.
    intros [? ?] [? ?]. split; intros *; rewrite ?figure_9_sum, ?figure_8_sum.
    - intros [(? & -> & ?)|(? & -> & ?)]; eauto.
    - intros [(? & ? & -> & -> & ?)|(? & ? & -> & -> & ?)]; eauto 7.
  Qed.

  Lemma compatible_sub_arrow τ0 τ1 τ2 τ3 Σ Σ' p p' :
    included τ0 τ1 → included τ2 τ3 → p' ⊑ p → Σ ⊆ Σ' →
    shape_included (TArrow τ1 Σ p τ2) (TArrow τ0 Σ' p' τ3).
  Proof.
    intros [? ?] ? ? ?.
    assert (∀ x1 e1 x2 e2 W m,
      related_calls τ1 Σ τ2 x1 e1 x2 e2 W m → related_calls τ0 Σ' τ3 x1 e1 x2 e2 W m) as weaker.
    { intros * calls ? * ? ? ? ? ? ?. eapply binary_sub; [apply calls; auto; later|done]. }
    assert (∀ v θ m, ⌈TArrow τ1 Σ p τ2⌉S v θ m → ⌈TArrow τ0 Σ' p' τ3⌉S v θ m) as unary.
    { intros * (x & e & -> & ? & body & ?)%figure_9_arrow. apply figure_9_arrow. exists x, e.
      split_and!; auto. intros. eapply unary_sub; [apply body|..]; auto. }
    split; [done|]. intros * (x1 & e1 & x2 & e2 & -> & -> & ? & ? & ?)%figure_8_arrow.
    apply figure_8_arrow. exists x1, e1, x2, e2. auto 6.
  Qed.

  Lemma subtyping_sound : (∀ τ τ', τ <: τ' → included τ τ') ∧ (∀ A B, A <:: B → shape_included A B).
  Proof.
    apply subtyping_induction; auto using compatible_sub_policy, compatible_sub_ref, compatible_sub_unit,
      compatible_sub_nat, compatible_sub_prod, compatible_sub_sum, compatible_sub_arrow.
  Qed.

  Lemma subtype_included τ τ' : τ <: τ' → included τ τ'.
  Proof. apply subtyping_sound. Qed.

  Lemma unary_subshape A B v θ m : ⌈A⌉S v θ m → A <:: B → ⌈B⌉S v θ m.
  Proof. intros ? [? _]%subtyping_sound. auto. Qed.

  Lemma unary_subtype τ τ' v θ m : ⌈τ⌉V v θ m → τ <: τ' → ⌈τ'⌉V v θ m.
  Proof. intros ? [? _]%subtype_included. auto. Qed.

  Lemma binary_subtype τ τ' v v' W m : ⟦τ⟧V v v' W m → τ <: τ' → ⟦τ'⟧V v v' W m.
  Proof. intros ? [_ ?]%subtype_included. auto. Qed.
End subtyping.
