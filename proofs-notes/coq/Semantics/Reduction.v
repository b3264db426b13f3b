(** Figure 2: reduction, with the rules of the arithmetic extension.
    In [⟨e, Σ, S⟩ ⟶ ⟨e', S', ω, Σ'⟩], [Σ'] is the active lock set: the one at the redex. *)
From Whr Require Export Spec.Substitution Semantics.State Semantics.Observation Semantics.Arithmetic.

Reserved Notation "⟨ e , Σ , S ⟩ ⟶ ⟨ e' , S' , ω , Σ' ⟩"
  (at level 0, format "⟨ e ,  Σ ,  S ⟩  ⟶  ⟨ e' ,  S' ,  ω ,  Σ' ⟩").

Inductive step : expr → lockset → state → expr → state → observation → lockset → Prop :=
  | Eopen σ e Σ S :
      ⟨Open σ e, Σ, S⟩ ⟶ ⟨Opened σ e, S, OOpen σ, Σ⟩
  | Eopened σ e e' Σ Σ' S S' ω :
      ⟨e, Σ ∪ {[σ]}, S⟩ ⟶ ⟨e', S', ω, Σ'⟩ →
      ⟨Opened σ e, Σ, S⟩ ⟶ ⟨Opened σ e', S', ω, Σ'⟩
  | EopenedBeta σ v Σ S :
      value v →
      ⟨Opened σ v, Σ, S⟩ ⟶ ⟨v, S, OUnopen σ, Σ⟩
  | Eclose σ e Σ S :
      ⟨Close σ e, Σ, S⟩ ⟶ ⟨Closed σ e, S, OClose σ, Σ⟩
  | Eclosed σ e e' Σ Σ' S S' ω :
      ⟨e, Σ ∖ {[σ]}, S⟩ ⟶ ⟨e', S', ω, Σ'⟩ →
      ⟨Closed σ e, Σ, S⟩ ⟶ ⟨Closed σ e', S', ω, Σ'⟩
  | EclosedBeta σ v Σ S :
      value v →
      ⟨Closed σ v, Σ, S⟩ ⟶ ⟨v, S, OUnclose σ, Σ⟩
  | EDerefBeta l v τ Σ (S : state) :
      S !! l = Some (v, τ) →
      ⟨Deref (Loc l), Σ, S⟩ ⟶ ⟨v, S, Silent, Σ⟩
  | ENew e e' τ Σ Σ' S S' ω :
      ⟨e, Σ, S⟩ ⟶ ⟨e', S', ω, Σ'⟩ →
      ⟨New e τ, Σ, S⟩ ⟶ ⟨New e' τ, S', ω, Σ'⟩
  | ENewBeta l v τ Σ (S : state) :
      value v → S !! l = None →
      ⟨New v τ, Σ, S⟩ ⟶ ⟨Loc l, <[l := (v, τ)]> S, Write l τ v, Σ⟩
  | Eassignl e e' e'' Σ Σ' S S' ω :
      ⟨e, Σ, S⟩ ⟶ ⟨e'', S', ω, Σ'⟩ →
      ⟨Assign e e', Σ, S⟩ ⟶ ⟨Assign e'' e', S', ω, Σ'⟩
  | Eassignr l e e' Σ Σ' S S' ω :
      ⟨e, Σ, S⟩ ⟶ ⟨e', S', ω, Σ'⟩ →
      ⟨Assign (Loc l) e, Σ, S⟩ ⟶ ⟨Assign (Loc l) e', S', ω, Σ'⟩
  | Eassign l v old τ Σ (S : state) :
      value v → S !! l = Some (old, τ) →
      ⟨Assign (Loc l) v, Σ, S⟩ ⟶ ⟨Unit, <[l := (v, τ)]> S, Write l τ v, Σ⟩
  | EAppl e e' e'' Σ Σ' S S' ω :
      ⟨e, Σ, S⟩ ⟶ ⟨e'', S', ω, Σ'⟩ →
      ⟨App e e', Σ, S⟩ ⟶ ⟨App e'' e', S', ω, Σ'⟩
  | EAppr x e e' e'' Σ Σ' S S' ω :
      ⟨e', Σ, S⟩ ⟶ ⟨e'', S', ω, Σ'⟩ →
      ⟨App (Lambda x e) e', Σ, S⟩ ⟶ ⟨App (Lambda x e) e'', S', ω, Σ'⟩
  | EAppBeta x e v Σ S :
      value v →
      ⟨App (Lambda x e) v, Σ, S⟩ ⟶ ⟨substitute x v e, S, Silent, Σ⟩
  | EPairl e e' e'' Σ Σ' S S' ω :
      ⟨e, Σ, S⟩ ⟶ ⟨e'', S', ω, Σ'⟩ →
      ⟨Pair e e', Σ, S⟩ ⟶ ⟨Pair e'' e', S', ω, Σ'⟩
  | EPairr v e e' Σ Σ' S S' ω :
      value v → ⟨e, Σ, S⟩ ⟶ ⟨e', S', ω, Σ'⟩ →
      ⟨Pair v e, Σ, S⟩ ⟶ ⟨Pair v e', S', ω, Σ'⟩
  | EFst e e' Σ Σ' S S' ω :
      ⟨e, Σ, S⟩ ⟶ ⟨e', S', ω, Σ'⟩ →
      ⟨Fst e, Σ, S⟩ ⟶ ⟨Fst e', S', ω, Σ'⟩
  | EFstBeta v v' Σ S :
      value v → value v' →
      ⟨Fst (Pair v v'), Σ, S⟩ ⟶ ⟨v, S, Silent, Σ⟩
  | ESnd e e' Σ Σ' S S' ω :
      ⟨e, Σ, S⟩ ⟶ ⟨e', S', ω, Σ'⟩ →
      ⟨Snd e, Σ, S⟩ ⟶ ⟨Snd e', S', ω, Σ'⟩
  | ESndBeta v v' Σ S :
      value v → value v' →
      ⟨Snd (Pair v v'), Σ, S⟩ ⟶ ⟨v', S, Silent, Σ⟩
  | EInl e e' Σ Σ' S S' ω :
      ⟨e, Σ, S⟩ ⟶ ⟨e', S', ω, Σ'⟩ →
      ⟨Inl e, Σ, S⟩ ⟶ ⟨Inl e', S', ω, Σ'⟩
  | EInr e e' Σ Σ' S S' ω :
      ⟨e, Σ, S⟩ ⟶ ⟨e', S', ω, Σ'⟩ →
      ⟨Inr e, Σ, S⟩ ⟶ ⟨Inr e', S', ω, Σ'⟩
  | ECase e x e' y e'' e''' Σ Σ' S S' ω :
      ⟨e, Σ, S⟩ ⟶ ⟨e''', S', ω, Σ'⟩ →
      ⟨Case e x e' y e'', Σ, S⟩ ⟶ ⟨Case e''' x e' y e'', S', ω, Σ'⟩
  | ECasel v x e' y e'' Σ S :
      value v →
      ⟨Case (Inl v) x e' y e'', Σ, S⟩ ⟶ ⟨substitute x v e', S, Silent, Σ⟩
  (** As printed, this substitutes for [x] (finding case-right-variable). *)
  | ECaser v x e' y e'' Σ S :
      value v →
      ⟨Case (Inr v) x e' y e'', Σ, S⟩ ⟶ ⟨substitute y v e'', S, Silent, Σ⟩
  | EWhenOpen σ e e' e'' (Σ : lockset) Σ' S S' ω :
      σ ∈ Σ → ⟨e, Σ, S⟩ ⟶ ⟨e'', S', ω, Σ'⟩ →
      ⟨When σ e e', Σ, S⟩ ⟶ ⟨When σ e'' e', S', ω, Σ'⟩
  | EWhenClosed σ e e' e'' (Σ : lockset) Σ' S S' ω :
      σ ∉ Σ → ⟨e', Σ, S⟩ ⟶ ⟨e'', S', ω, Σ'⟩ →
      ⟨When σ e e', Σ, S⟩ ⟶ ⟨When σ e e'', S', ω, Σ'⟩
  | EWhenOpenBeta σ v e' (Σ : lockset) S :
      σ ∈ Σ → value v →
      ⟨When σ v e', Σ, S⟩ ⟶ ⟨v, S, Silent, Σ⟩
  | EWhenClosedBeta σ e v (Σ : lockset) S :
      σ ∉ Σ → value v →
      ⟨When σ e v, Σ, S⟩ ⟶ ⟨v, S, Silent, Σ⟩
  (** The figure lacks this rule (finding deref-congruence). *)
  | EDeref e e' Σ Σ' S S' ω :
      ⟨e, Σ, S⟩ ⟶ ⟨e', S', ω, Σ'⟩ →
      ⟨Deref e, Σ, S⟩ ⟶ ⟨Deref e', S', ω, Σ'⟩
  | EArithmeticl op e e' e'' Σ Σ' S S' ω :
      ⟨e, Σ, S⟩ ⟶ ⟨e'', S', ω, Σ'⟩ →
      ⟨Arithmetic op e e', Σ, S⟩ ⟶ ⟨Arithmetic op e'' e', S', ω, Σ'⟩
  | EArithmeticr op v e e' Σ Σ' S S' ω :
      value v → ⟨e, Σ, S⟩ ⟶ ⟨e', S', ω, Σ'⟩ →
      ⟨Arithmetic op v e, Σ, S⟩ ⟶ ⟨Arithmetic op v e', S', ω, Σ'⟩
  | EArithmeticBeta op n m Σ S :
      ⟨Arithmetic op (Nat n) (Nat m), Σ, S⟩ ⟶ ⟨calculate op n m, S, Silent, Σ⟩
where "⟨ e , Σ , S ⟩ ⟶ ⟨ e' , S' , ω , Σ' ⟩" := (step e Σ S e' S' ω Σ').

Definition reducible (e : expr) (Σ : lockset) (S : state) : Prop :=
  ∃ e' S' ω Σ', ⟨e, Σ, S⟩ ⟶ ⟨e', S', ω, Σ'⟩.
