(** Figure 1: types. Definition 3.1: the order and specialisation on them. *)
From Whr Require Export Spec.Policy.

(** [A ::= unit | ℕ | τ₁ + τ₂ | τ₁ × τ₂ | ref τ | τ₁ →[Σ, p] τ₂] and [τ ::= A^p] *)
Inductive shape :=
  | TUnit
  | TNat
  | TSum (τ1 τ2 : type)
  | TProduct (τ1 τ2 : type)
  | TRef (τ : type)
  | TArrow (τ1 : type) (Σ : lockset) (pc : policy) (τ2 : type)
with type :=
  | Annotated (A : shape) (p : policy).

Declare Scope whr_type_scope.
Delimit Scope whr_type_scope with ty.
Bind Scope whr_type_scope with type shape.
Notation "A ^ p" := (Annotated A p) : whr_type_scope.
Global Arguments Annotated _%ty _%stdpp.
Global Arguments TSum (_ _)%ty.
Global Arguments TProduct (_ _)%ty.
Global Arguments TRef _%ty.
Global Arguments TArrow _%ty (_ _)%stdpp _%ty.

Scheme shape_induction := Induction for shape Sort Prop
  with type_induction := Induction for type Sort Prop.
Combined Scheme shape_type_induction from shape_induction, type_induction.

Definition shape_of (τ : type) : shape := let 'Annotated A _ := τ in A.

(** Definition 3.1: [p ⊑ A^p'] is [p ⊑ p']. *)
Coercion policy_of (τ : type) : policy := let 'Annotated _ p := τ in p.

(** Definition 3.1: [A^p(Σ) ≜ A^(p(Σ))]. Only the outer policy changes. *)
Definition specialise_type (τ : type) (Σ : lockset) : type :=
  let 'Annotated A p := τ in A ^ specialise p Σ.

(** The usual encoding of booleans. *)
Definition TBool `{Signature} : shape := TSum (TUnit ^ ⊥) (TUnit ^ ⊥).

Fixpoint shape_eq_dec (A B : shape) : {A = B} + {A ≠ B}
with type_eq_dec (τ τ' : type) : {τ = τ'} + {τ ≠ τ'}.
Proof.
  - decide equality; apply (decide (_ = _)).
  - decide equality; apply (decide (_ = _)).
Defined.
Global Instance shape_eq_decision : EqDecision shape := shape_eq_dec.
Global Instance type_eq_decision : EqDecision type := type_eq_dec.
