(** The recursion that defines Figures 5, 8 and 9: on the index, then on the type.

    There is no need to read this file. The others in this folder prove each figure of these
    relations, as an equivalence. That determines them, and no later proof unfolds them. *)
From Whr Require Export Relations.Variation.

Module knot.
Section knot.
  Context `{Signature} {R : Variation} {𝒜 : Attacker}.
  Implicit Types (θ : store_typing) (W : world) (S : state) (Σ : lockset) (pc : policy).

  (** The relations at one index. *)
  Record layer := {
    unary_value : shape → expr → store_typing → Prop;
    unary_expression : type → policy → expr → store_typing → Prop;
    binary_value : type → expr → expr → world → Prop;
    binary_expression : type → expr → expr → world → lockset → lockset → Prop;
  }.

  Section within_a_layer.
    Variable L : layer.

    Definition well_formed S θ :=
      ∀ l τ, θ !! l = Some τ → ∃ v, S !! l = Some (v, τ) ∧ unary_value L (shape_of τ) v θ.

    Definition has_cells S θ := ∀ l τ, θ !! l = Some τ → ∃ v, S !! l = Some (v, τ).

    Definition cells S1 S2 W l1 l2 := ∃ τ v1 v2,
      θ1 W !! l1 = Some τ ∧ θ2 W !! l2 = Some τ ∧ S1 !! l1 = Some (v1, τ) ∧ S2 !! l2 = Some (v2, τ) ∧
      binary_value L τ v1 v2 W.

    Definition states S1 S2 W :=
      has_cells S1 (θ1 W) ∧ has_cells S2 (θ2 W) ∧ (∀ l1 l2, β W l1 l2 → cells S1 S2 W l1 l2) ∧
      repair StateTyping (well_formed S1 (θ1 W) ∧ well_formed S2 (θ2 W)).

    Definition relations : relations :=
      {| values_in := binary_value L; cells_in := cells; well_formed_in := well_formed |}.

    Definition same_non_write ω ω' := (∀ l τ v, ω ≠ Write l τ v) ∧ ω = ω'.

    Definition indistinguishable W ω ω' :=
      (¬ observed ω ∧ ¬ observed ω') ∨ same_non_write ω ω' ∨
      ∃ l l' τ v v', ω = Write l τ v ∧ ω' = Write l' τ v' ∧ binary_value L τ v v' W ∧ β W l l'.

    Definition irrelevant W ω ω' :=
      (¬ observed ω ∨ ¬ observed ω') ∨ same_non_write ω ω' ∨
      ∃ l l' τ v v', ω = Write l τ v ∧ ω' = Write l' τ v' ∧ binary_value L τ v v' W.

    Definition some_clause τ Σ Σ' Σ1 Σ2 W' S1 S2 e1 e2 :=
      (¬ value e1 ∧ ¬ value e2 ∧ repair Progress (reducible e1 Σ1 S1 ∧ reducible e2 Σ2 S2) ∧
       ∀ e1' S1' ω Σ1' e2' S2' ω' Σ2',
         ⟨e1, Σ1, S1⟩ ⟶ ⟨e1', S1', ω, Σ1'⟩ → ⟨e2, Σ2, S2⟩ ⟶ ⟨e2', S2', ω', Σ2'⟩ →
         unless (at_must_agree _ _ relations W' S1' ω Σ1' S2' ω' Σ2') (irrelevant W' ω ω' ∨ held Σ1' ∨ held Σ2') →
         ∃ W'', W' ⊑ W'' ∧
           unless (at_agree _ _ relations W'' S1' ω Σ1' S2' ω' Σ2') (states S1' S2' W'' ∧ indistinguishable W'' ω ω') ∧
           binary_expression L τ e1' e2' W'' Σ Σ') ∨
      if may_step_alone then
      (¬ value e1 ∧ repair Progress (reducible e1 Σ1 S1) ∧
       ∀ e1' S1' ω Σ1', ⟨e1, Σ1, S1⟩ ⟶ ⟨e1', S1', ω, Σ1'⟩ → ¬ observed ω ∧
         ∃ W'', W' ⊑ W'' ∧ states S1' S2 W'' ∧ binary_expression L τ e1' e2 W'' Σ Σ') ∨
      (¬ value e2 ∧ repair Progress (reducible e2 Σ2 S2) ∧
       ∀ e2' S2' ω Σ2', ⟨e2, Σ2, S2⟩ ⟶ ⟨e2', S2', ω, Σ2'⟩ → ¬ observed ω ∧
         ∃ W'', W' ⊑ W'' ∧ states S1 S2' W'' ∧ binary_expression L τ e1 e2' W'' Σ Σ')
      else False.
  End within_a_layer.

  Section next_layer.
    Variables (earlier : nat → layer) (m : nat).

    Definition calls τ1 Σ τ2 x1 e1 x2 e2 W := ∀ W' m' v1 v2 Σ1 Σ2,
      W ⊑ W' → m' < m → binary_value (earlier m') τ1 v1 v2 W' →
      Σ ⊆ Σ1 → Σ ⊆ Σ2 → repair FunctionLocks (Σ1 ≈ Σ2) →
      binary_expression (earlier m') τ2 (substitute x1 v1 e1) (substitute x2 v2 e2) W' Σ1 Σ2.

    Fixpoint unary_shape (A : shape) (v : expr) θ : Prop :=
      match A with
      | TUnit => v = Unit
      | TNat => ∃ n, v = Nat n
      | TProduct (Annotated A1 _) (Annotated A2 _) =>
          ∃ v1 v2, v = Pair v1 v2 ∧ unary_shape A1 v1 θ ∧ unary_shape A2 v2 θ
      | TSum (Annotated A1 _) (Annotated A2 _) =>
          (∃ v1, v = Inl v1 ∧ unary_shape A1 v1 θ) ∨ (∃ v2, v = Inr v2 ∧ unary_shape A2 v2 θ)
      | TRef τ => ∃ l, v = Loc l ∧ θ !! l = Some τ
      | TArrow τ1 Σ pc τ2 => ∃ x e, v = Lambda x e ∧ closed v ∧
          (∀ θ' w m', θ ⊆ θ' → m' < m → unary_value (earlier m') (shape_of τ1) w θ' →
             unary_expression (earlier m') τ2 pc (substitute x w e) θ') ∧
          (also_of_functions = true → calls τ1 Σ τ2 x e x e (identity_world θ))
      end.

    Fixpoint binary_shape (A : shape) (v v' : expr) W : Prop :=
      match A with
      | TUnit => v = Unit ∧ v' = Unit
      | TNat => ∃ n, v = Nat n ∧ v' = Nat n
      | TProduct τ1 τ2 => ∃ v1 v2 v1' v2', v = Pair v1 v2 ∧ v' = Pair v1' v2' ∧
          binary_type τ1 v1 v1' W ∧ binary_type τ2 v2 v2' W
      | TSum τ1 τ2 =>
          (∃ w w', v = Inl w ∧ v' = Inl w' ∧ binary_type τ1 w w' W) ∨
          (∃ w w', v = Inr w ∧ v' = Inr w' ∧ binary_type τ2 w w' W)
      | TRef τ => ∃ l l', v = Loc l ∧ v' = Loc l' ∧ θ1 W !! l = Some τ ∧ θ2 W !! l' = Some τ ∧ β W l l'
      | TArrow τ1 Σ pc τ2 => ∃ x1 e1 x2 e2, v = Lambda x1 e1 ∧ v' = Lambda x2 e2 ∧
          calls τ1 Σ τ2 x1 e1 x2 e2 W ∧
          unary_shape (TArrow τ1 Σ pc τ2) v (θ1 W) ∧ unary_shape (TArrow τ1 Σ pc τ2) v' (θ2 W)
      end
    with binary_type (τ : type) (v v' : expr) W : Prop :=
      let 'Annotated A p := τ in
      (visible p ∧ binary_shape A v v' W) ∨
      (¬ visible p ∧ unary_shape A v (θ1 W) ∧ unary_shape A v' (θ2 W)).

    Definition next_layer : layer := {|
      unary_value := unary_shape;
      unary_expression τ pc e θ :=
        (¬ value e ∧ ∀ S θ' m' Σ, θ ⊆ θ' → m' < m → well_formed (earlier m') S θ' →
           repair Progress (reducible e Σ S) ∧
           ∀ e' S' ω Σ', ⟨e, Σ, S⟩ ⟶ ⟨e', S', ω, Σ'⟩ →
             (∀ p, observation_policy ω = Some p → pc ⊑ p) ∧
             ∃ θ'', θ' ⊆ θ'' ∧ well_formed (earlier m') S' θ'' ∧ unary_expression (earlier m') τ pc e' θ'') ∨
        unary_shape (shape_of τ) e θ;
      binary_value := binary_type;
      binary_expression τ e1 e2 W Σ Σ' :=
        (Σ ≈ Σ' ∧ ∀ Σ1 Σ2 W' m' S1 S2,
           Σ ⊆ Σ1 → Σ' ⊆ Σ2 → Σ1 ≈ Σ2 → m' < m → W ⊑ W' → states (earlier m') S1 S2 W' →
           some_clause (earlier m') τ Σ Σ' Σ1 Σ2 W' S1 S2 e1 e2) ∨
        binary_type τ e1 e2 W;
    |}.
  End next_layer.

  (** The layers below [m]. What stands at [m] and above is never looked at. *)
  Fixpoint below (m k : nat) : layer :=
    match m with
    | 0 => Build_layer (λ _ _ _, False) (λ _ _ _ _, False) (λ _ _ _ _, False) (λ _ _ _ _ _ _, False)
    | Datatypes.S n => if decide (k = n) then next_layer (below n) n else below n k
    end.

  Definition layer_at (m : nat) : layer := next_layer (below m) m.

  Lemma below_layer_at m k : k < m → below m k = layer_at k.
  Proof. induction m as [|n IH]; [lia|]. intros. simpl. case_decide; [by subst|]. apply IH. lia. Qed.
End knot.

Lemma and_proper (P P' Q Q' : Prop) : (P ↔ P') → (Q ↔ Q') → (P ∧ Q ↔ P' ∧ Q').
Proof. tauto. Qed.

Lemma or_proper (P P' Q Q' : Prop) : (P ↔ P') → (Q ↔ Q') → (P ∨ Q ↔ P' ∨ Q').
Proof. tauto. Qed.

(** Proves that two statements are equivalent if they differ only by [below_layer_at]. *)
Ltac unroll :=
  repeat first
    [ rewrite below_layer_at by assumption
    | lazymatch goal with
      | |- context [below] => fail
      | _ => reflexivity
      end
    | lazymatch goal with
      | |- _ ∧ _ ↔ _ => apply and_proper
      | |- _ ∨ _ ↔ _ => apply or_proper
      | |- ex _ ↔ _ => apply exist_proper; intro
      | |- (∀ _, _) ↔ _ => apply forall_proper; intro
      end ].
End knot.

Section relations.
  Context `{Signature} {R : Variation} {𝒜 : Attacker}.

  Definition unary_shape A v θ m := knot.unary_value (knot.layer_at m) A v θ.
  Definition unary_expression τ pc e θ m := knot.unary_expression (knot.layer_at m) τ pc e θ.
  Definition binary_shape A v v' W m := knot.binary_shape (knot.below m) m A v v' W.
  Definition binary_value τ v v' W m := knot.binary_value (knot.layer_at m) τ v v' W.
  Definition binary_expression τ e1 e2 W Σ Σ' m := knot.binary_expression (knot.layer_at m) τ e1 e2 W Σ Σ'.
End relations.

(** [(v, θ, m) ∈ ⌈τ⌉V] is written [⌈τ⌉V v θ m], and so on. The paper has one symbol for values of
    an annotated type [τ] and of a bare one [A]. Here the second has [S], for shape.
    The first two lines are Figure 9's [⌈A^p⌉V ≜ ⌈A⌉V]. *)
Notation "⌈ A ⌉S" := (unary_shape A%ty) (format "⌈ A ⌉S").
Notation "⌈ τ ⌉V" := (unary_shape (shape_of τ%ty)) (format "⌈ τ ⌉V").
Notation "⌈ τ ⌉E" := (unary_expression τ%ty) (format "⌈ τ ⌉E").
Notation "⟦ A ⟧S" := (binary_shape A%ty) (format "⟦ A ⟧S").
Notation "⟦ τ ⟧V" := (binary_value τ%ty) (format "⟦ τ ⟧V").
Notation "⟦ τ ⟧E" := (binary_expression τ%ty) (format "⟦ τ ⟧E").
