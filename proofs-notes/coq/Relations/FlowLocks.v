(** Section 5: Flow-Lock security. *)
From Whr Require Export Relations.Reading Lemmas.Attackers.

Section flow_locks.
  Context `{Signature} {R : Reading} {𝒜 : Attacker}.
  Implicit Types (S L : state) (θ : store_typing) (Σ : lockset) (Ω : list observation).

  (** [S_𝒜]: the cells that the attacker sees. *)
  Definition low S : state := filter (λ cell : location * (expr * type), visible cell.2.2) S.

  (** [(θ_L, θ_S, id_dom(L))] *)
  Definition low_world L S : world :=
    {| θ1 := state_typing L; θ2 := state_typing S;
      β_bijective := β_bijective (identity_world (state_typing L)) |}.

  (** [S₁ ≈𝒜 S₂] *)
  Definition low_equivalent_states S1 S2 : Prop :=
    (∀ l, is_Some (low S1 !! l) ↔ is_Some (low S2 !! l)) ∧
    ∀ m, related_states (low S1) (low S2) m (low_world (low S1) (low S2)).

  (** Definition 5.1: [e, S, Σ ⟹Ω e', S', Σ'] *)
  Inductive visible_trace (e : expr) S Σ : list observation → expr → state → lockset → Prop :=
    | No_red :
        visible_trace e S Σ [] e S Σ
    | Inv_red Ω e'' S'' Σ' e' S' ω Σ'' :
        visible_trace e S Σ Ω e'' S'' Σ' → ⟨e'', Σ, S''⟩ ⟶ ⟨e', S', ω, Σ''⟩ → ¬ observed ω →
        visible_trace e S Σ Ω e' S' Σ'
    | Vis_red Ω e'' S'' Σ'' e' S' ω Σ' :
        visible_trace e S Σ Ω e'' S'' Σ'' → ⟨e'', Σ, S''⟩ ⟶ ⟨e', S', ω, Σ'⟩ → observed ω →
        visible_trace e S Σ (Ω ++ [ω]) e' S' Σ'.

  (** [S ∈ k𝒜(e, Ω, L, Σ)] *)
  Definition knowledge e Ω L Σ S : Prop :=
    low_equivalent_states S L ∧
    ∃ Ω' e' S' Σ', visible_trace e S Σ Ω' e' S' Σ' ∧
      ∃ W, low_world L S ⊑ W ∧ ∀ m, Forall2 (indistinguishable W m) Ω Ω'.

  (** [θ^L]. The union prefers [θ]. *)
  Definition extended θ L : store_typing := θ ∪ state_typing L.

  (** [S ▷· θ] *)
  Definition syntactically_well_formed S θ : Prop :=
    ∀ l τ, θ !! l = Some τ → ∃ v, S !! l = Some (v, τ) ∧ value v ∧ ⟨∅; ∅; θ⟩ ⊢[⊤] v : τ.

  (** [(Ω; Σ') ∈ Run𝒜(e, L, Σ, θ)] *)
  Definition is_run e L Σ θ Ω Σ' : Prop :=
    ∃ S S' e', syntactically_well_formed S (extended θ L) ∧ low_equivalent_states S L ∧
      visible_trace e S Σ Ω e' S' Σ'.

  (** How Definition 5.2 compares the earlier parts of two traces. *)
  Definition alike_as_printed θ Ω Ω' : Prop := ∀ m, Forall2 (irrelevant (identity_world θ) m) Ω Ω'.

  (** How knowledge compares traces, which can match fresh locations (finding flow-lock-prefix). *)
  Definition alike_in_some_future θ Ω Ω' : Prop :=
    ∃ W, identity_world θ ⊑ W ∧ ∀ m, Forall2 (indistinguishable W m) Ω Ω'.

  (** Definition 5.2, with either comparison. *)
  Definition flow_lock_secure (alike : store_typing → relation (list observation)) e L Σ θ : Prop :=
    ∀ Ω ω Σ' Ω' ω' Σ'',
      is_run e L Σ θ (Ω ++ [ω]) Σ' → is_run e L Σ θ (Ω' ++ [ω']) Σ'' → alike θ Ω Ω' → held Σ' ∨ held Σ'' →
      ∀ S, knowledge e (Ω ++ [ω]) L Σ S ↔ knowledge e (Ω' ++ [ω']) L Σ S.

  (** No function is part of a value of this type. It may still point to one. *)
  Fixpoint first_order (A : shape) : Prop :=
    match A with
    | TUnit | TNat | TRef _ => True
    | TSum (Annotated A1 _) (Annotated A2 _) | TProduct (Annotated A1 _) (Annotated A2 _) =>
        first_order A1 ∧ first_order A2
    | TArrow _ _ _ _ => False
    end.

  Definition writes_no_function (ω : observation) : Prop :=
    match ω with Write _ τ _ => first_order (shape_of τ) | _ => True end.

  (** What Theorem 5.1 needs of "does not use higher-order state": no function is in [L], and no run
      writes one where the attacker sees it. Hidden cells may hold anything. *)
  Definition first_order_state e L Σ θ : Prop :=
    (∀ l v τ, L !! l = Some (v, τ) → first_order (shape_of τ)) ∧
    ∀ Ω Σ', is_run e L Σ θ Ω Σ' → Forall writes_no_function Ω.
End flow_locks.
