(** The rules for pairs, sums and arithmetic, for two terms at a time. *)
From Whr Require Export Lemmas.Compatibility.Functions.

Section data.
  Context `{Signature} {R : Variation} {sound : Adequate R} {𝒜 : Attacker}.
  Implicit Types (W : world) (θ : store_typing) (Σ : lockset) (p pc : policy) (τ : type).

  Lemma unary_prod τ1 τ2 pc e1 e2 θ m :
    ⌈τ1⌉E pc e1 θ m → ⌈τ2⌉E pc e2 θ m → ⌈TProduct τ1 τ2 ^ ⊥⌉E pc (Pair e1 e2) θ m.
  Proof.
    intros. eapply (unary_bind_frame (FPairL _)); [done..|]. intros θ' m' v1 ? ? ?.
    apply (unary_bind_frame (FPairR v1) τ2); [mono|intros; by eapply unary_is_value|]. intros θ'' m'' v2 ? ? ?.
    apply unary_of_value, figure_9_product. exists v1, v2. split_and!; [done|mono|done].
  Qed.

  Lemma binary_prod τ1 τ2 e1 e1' e2 e2' W Σ Σ' m :
    ⟦τ1⟧E e1 e1' W Σ Σ' m → ⟦τ2⟧E e2 e2' W Σ Σ' m → Σ ≈ Σ' →
    ⟦TProduct τ1 τ2 ^ ⊥⟧E (Pair e1 e2) (Pair e1' e2') W Σ Σ' m.
  Proof.
    intros. eapply (binary_bind_frame (FPairL _) (FPairL _)); [done..|]. intros W' m' v1 v1' ? ? first.
    destruct (binary_are_values _ _ _ _ _ first).
    apply (binary_bind_frame (FPairR v1) (FPairR v1') τ2); [mono|done..|]. intros W'' m'' v2 v2' ? ? ?.
    apply binary_of_values, public_values, figure_8_product. exists v1, v2, v1', v2'.
    split_and!; [done..|mono|done].
  Qed.

  (** Two pairs, whether or not the attacker sees them. *)
  Lemma related_pairs τ1 τ2 p v v' W m :
    ⟦TProduct τ1 τ2 ^ p⟧V v v' W m →
    ∃ v1 v2 v1' v2', v = Pair v1 v2 ∧ v' = Pair v1' v2' ∧ (value v1 ∧ value v2 ∧ value v1' ∧ value v2') ∧
      (p ⊑ τ1 → ⟦τ1⟧V v1 v1' W m) ∧ (p ⊑ τ2 → ⟦τ2⟧V v2 v2' W m).
  Proof.
    intros related. pose proof related as [left right]%binary_implies_unary.
    apply figure_9_product in left as (v1 & v2 & -> & ? & ?), right as (v1' & v2' & -> & ? & ?).
    exists v1, v2, v1', v2'. do 2 (split; [done|]). split; [eauto 8 using unary_is_value|].
    apply figure_8_annotated in related as [[_ (? & ? & ? & ? & ? & ? & ? & ?)%figure_8_product]|[? _]].
    - by simplify_eq.
    - split; eauto using hidden_values, hidden_flows.
  Qed.

  Lemma unary_fst τ1 τ2 p pc e θ m : ⌈TProduct τ1 τ2 ^ p⌉E pc e θ m → ⌈τ1⌉E pc (Fst e) θ m.
  Proof.
    intros. eapply (unary_bind_frame FFst); [done..|].
    intros θ' m' v ? ? (v1 & v2 & -> & ? & ?)%figure_9_product.
    assert (value v1 ∧ value v2) as [? ?] by eauto using unary_is_value.
    eapply unary_pure_step; [pure_step|done|]. intros. apply unary_of_value. mono.
  Qed.

  Lemma binary_fst τ1 τ2 p e e' W Σ Σ' m :
    ⟦TProduct τ1 τ2 ^ p⟧E e e' W Σ Σ' m → p ⊑ τ1 → Σ ≈ Σ' → ⟦τ1⟧E (Fst e) (Fst e') W Σ Σ' m.
  Proof.
    intros ? flows ?. eapply (binary_bind_frame FFst FFst); [done..|].
    intros W' m' v v' ? ? (? & ? & ? & ? & -> & -> & (? & ? & ? & ?) & first & _)%related_pairs.
    apply first in flows. eapply binary_pure_step; [pure_step..|done|]. intros. apply binary_of_values. mono.
  Qed.

  Lemma unary_snd τ1 τ2 p pc e θ m : ⌈TProduct τ1 τ2 ^ p⌉E pc e θ m → ⌈τ2⌉E pc (Snd e) θ m.
  Proof.
    intros. eapply (unary_bind_frame FSnd); [done..|].
    intros θ' m' v ? ? (v1 & v2 & -> & ? & ?)%figure_9_product.
    assert (value v1 ∧ value v2) as [? ?] by eauto using unary_is_value.
    eapply unary_pure_step; [pure_step|done|]. intros. apply unary_of_value. mono.
  Qed.

  Lemma binary_snd τ1 τ2 p e e' W Σ Σ' m :
    ⟦TProduct τ1 τ2 ^ p⟧E e e' W Σ Σ' m → p ⊑ τ2 → Σ ≈ Σ' → ⟦τ2⟧E (Snd e) (Snd e') W Σ Σ' m.
  Proof.
    intros ? flows ?. eapply (binary_bind_frame FSnd FSnd); [done..|].
    intros W' m' v v' ? ? (? & ? & ? & ? & -> & -> & (? & ? & ? & ?) & _ & second)%related_pairs.
    apply second in flows. eapply binary_pure_step; [pure_step..|done|]. intros. apply binary_of_values. mono.
  Qed.

  Lemma unary_inl τ1 τ2 pc e θ m : ⌈τ1⌉E pc e θ m → ⌈TSum τ1 τ2 ^ ⊥⌉E pc (Inl e) θ m.
  Proof.
    intros. eapply (unary_bind_frame FInl); [done..|]. intros. apply unary_of_value, figure_9_sum. simpl. eauto.
  Qed.

  Lemma binary_inl τ1 τ2 e e' W Σ Σ' m :
    ⟦τ1⟧E e e' W Σ Σ' m → Σ ≈ Σ' → ⟦TSum τ1 τ2 ^ ⊥⟧E (Inl e) (Inl e') W Σ Σ' m.
  Proof.
    intros. eapply (binary_bind_frame FInl FInl); [done..|]. intros.
    apply binary_of_values, public_values, figure_8_sum. simpl. eauto 6.
  Qed.

  Lemma unary_inr τ1 τ2 pc e θ m : ⌈τ2⌉E pc e θ m → ⌈TSum τ1 τ2 ^ ⊥⌉E pc (Inr e) θ m.
  Proof.
    intros. eapply (unary_bind_frame FInr); [done..|]. intros. apply unary_of_value, figure_9_sum. simpl. eauto.
  Qed.

  Lemma binary_inr τ1 τ2 e e' W Σ Σ' m :
    ⟦τ2⟧E e e' W Σ Σ' m → Σ ≈ Σ' → ⟦TSum τ1 τ2 ^ ⊥⟧E (Inr e) (Inr e') W Σ Σ' m.
  Proof.
    intros. eapply (binary_bind_frame FInr FInr); [done..|]. intros.
    apply binary_of_values, public_values, figure_8_sum. simpl. eauto 6.
  Qed.

  Lemma unary_case τ1 τ2 p τ pc e x e1 y e2 θ m :
    ⌈TSum τ1 τ2 ^ p⌉E pc e θ m → unary_body τ1 τ pc x e1 θ m → unary_body τ2 τ pc y e2 θ m →
    ⌈τ⌉E pc (Case e x e1 y e2) θ m.
  Proof.
    intros ? left right. eapply (unary_bind_frame (FCase _ _ _ _)); [done..|].
    intros θ' m' v ? ? [(w & -> & inner)|(w & -> & inner)]%figure_9_sum;
      pose proof (unary_is_value _ _ _ _ inner);
      (eapply unary_pure_step; [pure_step|done|]); intros; [apply left|apply right]; later || mono.
  Qed.

  (** [pc] is the branches', which the rule makes at least [p]. *)
  Lemma binary_case τ1 τ2 p τ pc e e' x x' e1 e1' y y' e2 e2' W Σ Σ' m :
    ⟦TSum τ1 τ2 ^ p⟧E e e' W Σ Σ' m →
    binary_body τ1 τ x e1 x' e1' W Σ Σ' m → binary_body τ2 τ y e2 y' e2' W Σ Σ' m →
    unary_body τ1 τ pc x e1 (θ1 W) m → unary_body τ2 τ pc y e2 (θ1 W) m →
    unary_body τ1 τ pc x' e1' (θ2 W) m → unary_body τ2 τ pc y' e2' (θ2 W) m →
    p ⊑ τ → p ⊑ pc → Σ ≈ Σ' →
    ⟦τ⟧E (Case e x e1 y e2) (Case e' x' e1' y' e2') W Σ Σ' m.
  Proof.
    intros ? left right left1 right1 left2 right2 ? ? ?.
    eapply (binary_bind_frame (FCase _ _ _ _) (FCase _ _ _ _)); [done..|].
    intros W' m' v v' ? ? [[_ sums]|(? & ? & ?)]%figure_8_annotated.
    - apply figure_8_sum in sums as [(w & w' & -> & -> & inner)|(w & w' & -> & -> & inner)];
        destruct (binary_are_values _ _ _ _ _ inner);
        (eapply binary_pure_step; [pure_step..|done|]); intros; [apply left|apply right]; later || mono.
    - assert (θ1 W ⊆ θ1 W' ∧ θ2 W ⊆ θ2 W') as [? ?] by (split; later).
      apply (high_expressions _ pc); eauto using hidden_flows;
        (apply (unary_case τ1 τ2 p); [by apply unary_of_value|..]); intros ? * ? ?;
        [apply left1|apply right1|apply left2|apply right2]; later.
  Qed.

  Lemma related_results op a b p W m : ⟦result_shape op ^ p⟧V (calculate op a b) (calculate op a b) W m.
  Proof.
    assert (∀ truth, ⟦TBool ^ p⟧V (boolean truth) (boolean truth) W m).
    { intros []; apply annotated_values, figure_8_sum; simpl; eauto 7 using related_units. }
    destruct op; simpl; auto using related_numbers.
  Qed.

  Lemma unary_result op a b θ m : ⌈result_shape op⌉S (calculate op a b) θ m.
  Proof. exact (binary_left _ _ _ _ _ (related_results op a b ⊥ (identity_world θ) m)). Qed.

  Lemma unary_arithmetic op p1 p2 p pc e1 e2 θ m :
    ⌈TNat ^ p1⌉E pc e1 θ m → ⌈TNat ^ p2⌉E pc e2 θ m → ⌈result_shape op ^ p⌉E pc (Arithmetic op e1 e2) θ m.
  Proof.
    intros first ?. eapply (unary_bind_frame (FArithmeticL _ _)); [exact first|done|].
    intros θ' m' v ? ? [a ->]%figure_9_nat.
    apply (unary_bind_frame (FArithmeticR op (Nat a)) (TNat ^ p2)); [mono|by simpl|].
    intros θ'' m'' v ? ? [b ->]%figure_9_nat.
    eapply unary_pure_step; [pure_step|done|]. intros. apply unary_of_value, unary_result.
  Qed.

  Lemma related_numbers_inv p v v' W m :
    ⟦TNat ^ p⟧V v v' W m → ∃ n n', v = Nat n ∧ v' = Nat n' ∧ (visible p → n = n').
  Proof. rewrite figure_8_annotated, figure_8_nat, !figure_9_nat. naive_solver. Qed.

  Lemma binary_arithmetic op p1 p2 p e1 e1' e2 e2' W Σ Σ' m :
    ⟦TNat ^ p1⟧E e1 e1' W Σ Σ' m → ⟦TNat ^ p2⟧E e2 e2' W Σ Σ' m → p1 ⊑ p → p2 ⊑ p → Σ ≈ Σ' →
    ⟦result_shape op ^ p⟧E (Arithmetic op e1 e2) (Arithmetic op e1' e2') W Σ Σ' m.
  Proof.
    intros first ? ? ? ?.
    eapply (binary_bind_frame (FArithmeticL _ _) (FArithmeticL _ _)); [exact first|done..|].
    intros W' m' v v' ? ? (a & a' & -> & -> & same_a)%related_numbers_inv.
    apply (binary_bind_frame (FArithmeticR op (Nat a)) (FArithmeticR op (Nat a')) (TNat ^ p2));
      [mono|done|by split; simpl..|].
    intros W'' m'' v v' ? ? (b & b' & -> & -> & same_b)%related_numbers_inv.
    eapply binary_pure_step; [pure_step..|done|]. intros. apply binary_of_values. destruct (decide (visible p)).
    - rewrite same_a, same_b by eauto using visible_flows. apply related_results.
    - apply hidden_values; [done|apply unary_result..].
  Qed.
End data.
