(** Section 4: worlds. Definition 4.2: future worlds. *)
From Whr Require Export Spec.Typing.

(** [W = (θ₁, θ₂, β)], where [β] is a partial bijection. *)
Record world := World {
  θ1 : store_typing;
  θ2 : store_typing;
  β : location → location → Prop;
  β_bijective : ∀ l1 l2 k1 k2, β l1 l2 → β k1 k2 → l1 = k1 ↔ l2 = k2;
}.

(** Definition 4.2. [W' ⊒ W] is written [W ⊑ W'], and [θ' ⊒ θ] is [θ ⊆ θ']. *)
Global Instance future : SqSubsetEq world := λ W W',
  θ1 W ⊆ θ1 W' ∧ θ2 W ⊆ θ2 W' ∧ ∀ l1 l2, β W l1 l2 → β W' l1 l2.

(** [(θ, θ, id_dom(θ))] *)
Program Definition identity_world (θ : store_typing) : world :=
  {| θ1 := θ; θ2 := θ; β l1 l2 := l1 = l2 ∧ is_Some (θ !! l1) |}.
Next Obligation. naive_solver. Qed.
