(** Figure 4: the typing rules, and that of the arithmetic extension. *)
From Whr Require Export Spec.Syntax Spec.Subtyping.

(** [Γ], in which a binding hides earlier ones of its name, and [θ]. *)
Notation context := (gmap string type).
Notation store_typing := (gmap N type).

(** Anything that can be said of [Γ; Σ; θ], [pc], [e] and [τ]. *)
Definition judgment := context → lockset → store_typing → policy → expr → type → Prop.

Reserved Notation "⟨ Γ ; Σ ; θ ⟩ ⊢[ pc ] e : τ"
  (at level 0, e at level 69, τ at level 69, format "⟨ Γ ;  Σ ;  θ ⟩  ⊢[ pc ]  e  :  τ").

Section rules.
  Context `{Signature}.
  Implicit Types (Γ : context) (Σ : lockset) (θ : store_typing) (p pc : policy) (τ : type).

  (** A derivation may rest on [granted] judgments, as a typed client rests on a library that has
      a proof of its own (Section 4.3). Figure 4 itself is [typed], below, which grants none. *)
  Variable granted : judgment.

  Inductive derivable : judgment :=
    | T_var Γ Σ θ pc x τ :
        Γ !! x = Some τ →
        ⟨Γ; Σ; θ⟩ ⊢[pc] Var x : τ
    | T_unit Γ Σ θ pc :
        ⟨Γ; Σ; θ⟩ ⊢[pc] Unit : TUnit ^ ⊥
    | T_nat Γ Σ θ pc n :
        ⟨Γ; Σ; θ⟩ ⊢[pc] Nat n : TNat ^ ⊥
    | T_lambda Γ Σ Σ' θ pc pc' x e τ1 τ2 :
        ⟨<[x := τ1]> Γ; Σ'; θ⟩ ⊢[pc'] e : τ2 →
        ⟨Γ; Σ; θ⟩ ⊢[pc] Lambda x e : TArrow τ1 Σ' pc' τ2 ^ ⊥
    | T_open Γ Σ θ pc σ e τ :
        ⟨Γ; Σ ∪ {[σ]}; θ⟩ ⊢[pc] e : τ → pc ⊑ lock_policy σ →
        ⟨Γ; Σ; θ⟩ ⊢[pc] Open σ e : τ
    | T_opened Γ Σ θ pc σ e τ :
        ⟨Γ; Σ ∪ {[σ]}; θ⟩ ⊢[pc] e : τ → pc ⊑ lock_policy σ →
        ⟨Γ; Σ; θ⟩ ⊢[pc] Opened σ e : τ
    | T_close Γ Σ θ pc σ e τ :
        ⟨Γ; Σ ∖ {[σ]}; θ⟩ ⊢[pc] e : τ → pc ⊑ lock_policy σ →
        ⟨Γ; Σ; θ⟩ ⊢[pc] Close σ e : τ
    | T_closed Γ Σ θ pc σ e τ :
        ⟨Γ; Σ ∖ {[σ]}; θ⟩ ⊢[pc] e : τ → pc ⊑ lock_policy σ →
        ⟨Γ; Σ; θ⟩ ⊢[pc] Closed σ e : τ
    | T_prod Γ Σ θ pc e1 e2 τ1 τ2 :
        ⟨Γ; Σ; θ⟩ ⊢[pc] e1 : τ1 → ⟨Γ; Σ; θ⟩ ⊢[pc] e2 : τ2 →
        ⟨Γ; Σ; θ⟩ ⊢[pc] Pair e1 e2 : TProduct τ1 τ2 ^ ⊥
    | T_fst Γ Σ θ pc e τ1 τ2 p :
        ⟨Γ; Σ; θ⟩ ⊢[pc] e : TProduct τ1 τ2 ^ p → p ⊑ τ1 →
        ⟨Γ; Σ; θ⟩ ⊢[pc] Fst e : τ1
    | T_snd Γ Σ θ pc e τ1 τ2 p :
        ⟨Γ; Σ; θ⟩ ⊢[pc] e : TProduct τ1 τ2 ^ p → p ⊑ τ2 →
        ⟨Γ; Σ; θ⟩ ⊢[pc] Snd e : τ2
    | T_inl Γ Σ θ pc e τ1 τ2 :
        ⟨Γ; Σ; θ⟩ ⊢[pc] e : τ1 →
        ⟨Γ; Σ; θ⟩ ⊢[pc] Inl e : TSum τ1 τ2 ^ ⊥
    | T_inr Γ Σ θ pc e τ1 τ2 :
        ⟨Γ; Σ; θ⟩ ⊢[pc] e : τ2 →
        ⟨Γ; Σ; θ⟩ ⊢[pc] Inr e : TSum τ1 τ2 ^ ⊥
    | T_case Γ Σ θ pc e x e1 y e2 τ1 τ2 p τ :
        ⟨Γ; Σ; θ⟩ ⊢[pc] e : TSum τ1 τ2 ^ p → p ⊑ τ →
        ⟨<[x := τ1]> Γ; Σ; θ⟩ ⊢[pc ⊔ p] e1 : τ → ⟨<[y := τ2]> Γ; Σ; θ⟩ ⊢[pc ⊔ p] e2 : τ →
        ⟨Γ; Σ; θ⟩ ⊢[pc] Case e x e1 y e2 : τ
    | T_sub Γ Σ θ pc pc' e τ τ' :
        ⟨Γ; Σ; θ⟩ ⊢[pc'] e : τ' → pc ⊑ pc' → τ' <: τ →
        ⟨Γ; Σ; θ⟩ ⊢[pc] e : τ
    | T_app Γ Σ Σ' θ pc pc' e1 e2 τ1 τ1' τ2 p :
        ⟨Γ; Σ; θ⟩ ⊢[pc] e1 : TArrow τ1 Σ' pc' τ2 ^ p → ⟨Γ; Σ; θ⟩ ⊢[pc] e2 : τ1' →
        p ⊑ τ2 → pc ⊔ p ⊑ pc' → τ1' <: τ1 → Σ' ⊆ Σ →
        ⟨Γ; Σ; θ⟩ ⊢[pc] App e1 e2 : τ2
    | T_deref Γ Σ θ pc e τ τ' p :
        ⟨Γ; Σ; θ⟩ ⊢[pc] e : TRef τ ^ p → p ⊑ τ' → τ <: τ' →
        ⟨Γ; Σ; θ⟩ ⊢[pc] Deref e : τ'
    | T_new Γ Σ θ pc e τ τ' :
        ⟨Γ; Σ; θ⟩ ⊢[pc] e : τ' → pc ⊑ τ → specialise_type τ' Σ <: τ →
        ⟨Γ; Σ; θ⟩ ⊢[pc] New e τ : TRef τ ^ ⊥
    | T_loc Γ Σ θ pc l τ :
        θ !! l = Some τ →
        ⟨Γ; Σ; θ⟩ ⊢[pc] Loc l : TRef τ ^ ⊥
    | T_assign Γ Σ θ pc e e' τ τ' p :
        ⟨Γ; Σ; θ⟩ ⊢[pc] e : TRef τ' ^ p → specialise_type τ Σ <: τ' →
        ⟨Γ; Σ; θ⟩ ⊢[pc] e' : τ → pc ⊔ p ⊑ τ' →
        ⟨Γ; Σ; θ⟩ ⊢[pc] Assign e e' : TUnit ^ ⊥
    | T_when Γ Σ θ pc σ e1 e2 τ :
        ⟨Γ; Σ ∪ {[σ]}; θ⟩ ⊢[pc ⊔ lock_policy σ] e1 : τ → ⟨Γ; Σ; θ⟩ ⊢[pc ⊔ lock_policy σ] e2 : τ →
        lock_policy σ ⊑ τ →
        ⟨Γ; Σ; θ⟩ ⊢[pc] When σ e1 e2 : τ
    | T_arithmetic Γ Σ θ pc op e1 e2 p1 p2 p :
        ⟨Γ; Σ; θ⟩ ⊢[pc] e1 : TNat ^ p1 → ⟨Γ; Σ; θ⟩ ⊢[pc] e2 : TNat ^ p2 → p1 ⊔ p2 ⊑ p →
        ⟨Γ; Σ; θ⟩ ⊢[pc] Arithmetic op e1 e2 : result_shape op ^ p
    | T_granted Γ Σ θ pc e τ :
        granted Γ Σ θ pc e τ →
        ⟨Γ; Σ; θ⟩ ⊢[pc] e : τ
  where "⟨ Γ ; Σ ; θ ⟩ ⊢[ pc ] e : τ" := (derivable Γ Σ θ pc e τ%ty).
End rules.

Definition nothing : judgment := λ _ _ _ _ _ _, False.

(** Figure 4. *)
Notation typed := (derivable nothing).
Notation "⟨ Γ ; Σ ; θ ⟩ ⊢[ pc ] e : τ" := (typed Γ Σ θ pc e τ%ty).
