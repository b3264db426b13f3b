(** Figure 3: subtyping. *)
From Whr Require Export Spec.Types.

Reserved Notation "τ <: τ'" (at level 70).
Reserved Notation "A <:: B" (at level 70).

Inductive subtype `{Signature} : type → type → Prop :=
  | Sub_policy A B (p p' : policy) :
      p ⊑ p' → A <:: B →
      A ^ p <: B ^ p'
with subshape `{Signature} : shape → shape → Prop :=
  | Sub_ref τ :
      TRef τ <:: TRef τ
  | Sub_prod τ0 τ1 τ2 τ3 :
      τ0 <: τ1 → τ2 <: τ3 →
      TProduct τ0 τ2 <:: TProduct τ1 τ3
  | Sub_sum τ0 τ1 τ2 τ3 :
      τ0 <: τ1 → τ2 <: τ3 →
      TSum τ0 τ2 <:: TSum τ1 τ3
  | Sub_arrow τ0 τ1 τ2 τ3 (Σ Σ' : lockset) (p p' : policy) :
      τ0 <: τ1 → τ2 <: τ3 → p' ⊑ p → Σ ⊆ Σ' →
      TArrow τ1 Σ p τ2 <:: TArrow τ0 Σ' p' τ3
  | Sub_unit :
      TUnit <:: TUnit
  | Sub_nat :
      TNat <:: TNat
where "τ <: τ'" := (subtype τ%ty τ'%ty) and "A <:: B" := (subshape A%ty B%ty).

Scheme subtype_induction := Minimality for subtype Sort Prop
  with subshape_induction := Minimality for subshape Sort Prop.
Combined Scheme subtyping_induction from subtype_induction, subshape_induction.
