(** Figure 3 is a preorder, though it has no rule that says so. *)
From Whr Require Export Spec.Subtyping Spec.PolicyFacts.

Section facts.
  Context `{Signature}.

  Lemma subtyping_refl : (∀ A, A <:: A) ∧ (∀ τ, τ <: τ).
  Proof. apply shape_type_induction; intros; by constructor. Qed.

  Lemma subshape_refl A : A <:: A.
  Proof. apply subtyping_refl. Qed.

  Lemma subtype_refl τ : τ <: τ.
  Proof. apply subtyping_refl. Qed.

  Lemma subtype_inv A B p p' : A ^ p <: B ^ p' → p ⊑ p' ∧ A <:: B.
  Proof. by inversion 1. Qed.

  Lemma subtype_policy (τ τ' : type) : τ <: τ' → policy_of τ ⊑ τ'.
  Proof. by destruct 1. Qed.

  Lemma subtype_shape τ τ' : τ <: τ' → shape_of τ <:: shape_of τ'.
  Proof. by destruct 1. Qed.

  Lemma subtyping_trans :
    (∀ B A C, A <:: B → B <:: C → A <:: C) ∧ (∀ τ2 τ1 τ3, τ1 <: τ2 → τ2 <: τ3 → τ1 <: τ3).
  Proof.
    apply shape_type_induction; intros * ; intros;
      match goal with below : _, above : _ |- _ => inversion below; inversion above; subst end;
      constructor; eauto using flows_trans; by etrans.
  Qed.

  Lemma subshape_trans A B C : A <:: B → B <:: C → A <:: C.
  Proof. apply subtyping_trans. Qed.

  Lemma subtype_trans τ1 τ2 τ3 : τ1 <: τ2 → τ2 <: τ3 → τ1 <: τ3.
  Proof. apply subtyping_trans. Qed.

  Global Instance subtype_preorder : PreOrder subtype.
  Proof. split; [exact subtype_refl|exact subtype_trans]. Qed.

  Lemma specialise_type_mono τ τ' (Σ Σ' : lockset) :
    τ <: τ' → Σ ⊆ Σ' → specialise_type τ Σ' <: specialise_type τ' Σ.
  Proof. destruct 1. constructor; auto using specialise_mono. Qed.

  Lemma specialise_type_subtype τ Σ : specialise_type τ Σ <: τ.
  Proof. destruct τ. constructor; auto using specialise_flows, subshape_refl. Qed.
End facts.

Global Hint Resolve subtype_refl subshape_refl : core.
