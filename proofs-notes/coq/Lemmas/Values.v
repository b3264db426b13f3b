(** How the two value relations meet. *)
From Whr Require Export Spec.SubstitutionFacts Lemmas.Monotonicity.

Section values.
  Context `{Signature} {R : Variation} {𝒜 : Attacker}.
  Implicit Types (W : world) (θ : store_typing) (Σ : lockset) (p : policy) (τ : type).

  Lemma unary_closed_value A v θ m : ⌈A⌉S v θ m → value v ∧ closed v.
  Proof.
    revert v. induction A using shape_induction with (P0 := λ τ, ∀ v, ⌈τ⌉V v θ m → value v ∧ closed v);
      intros v.
    - by intros ->%figure_9_unit.
    - by intros [n ->]%figure_9_nat.
    - intros [(w & -> & [? ?]%IHA)|(w & -> & [? ?]%IHA0)]%figure_9_sum; auto.
    - intros (v1 & v2 & -> & [? ?]%IHA & [? ?]%IHA0)%figure_9_product. rewrite closed_pair. auto.
    - by intros (l & -> & _)%figure_9_ref.
    - by intros (x & e & -> & ? & _)%figure_9_arrow.
    - apply IHA.
  Qed.

  Lemma unary_is_value A v θ m : ⌈A⌉S v θ m → value v.
  Proof. apply unary_closed_value. Qed.

  Lemma unary_is_closed A v θ m : ⌈A⌉S v θ m → closed v.
  Proof. apply unary_closed_value. Qed.

  (** Binary implies unary. It is so of values, and not of expressions. *)
  Lemma binary_implies_unary τ v v' W m : ⟦τ⟧V v v' W m → ⌈τ⌉V v (θ1 W) m ∧ ⌈τ⌉V v' (θ2 W) m.
  Proof.
    revert v v'. induction τ using type_induction
      with (P := λ A, ∀ v v', ⟦A⟧S v v' W m → ⌈A⌉S v (θ1 W) m ∧ ⌈A⌉S v' (θ2 W) m); intros v v'.
    - by rewrite figure_8_unit, !figure_9_unit.
    - rewrite figure_8_nat, !figure_9_nat. naive_solver.
    - rewrite figure_8_sum, !figure_9_sum.
      intros [(? & ? & -> & -> & [? ?]%IHτ1)|(? & ? & -> & -> & [? ?]%IHτ2)]; split; eauto.
    - rewrite figure_8_product, !figure_9_product.
      intros (? & ? & ? & ? & -> & -> & [? ?]%IHτ1 & [? ?]%IHτ2). split; eauto 6.
    - rewrite figure_8_ref, !figure_9_ref. naive_solver.
    - rewrite figure_8_arrow. naive_solver.
    - rewrite figure_8_annotated. naive_solver.
  Qed.

  Lemma binary_left τ v v' W m : ⟦τ⟧V v v' W m → ⌈τ⌉V v (θ1 W) m.
  Proof. apply binary_implies_unary. Qed.

  Lemma binary_right τ v v' W m : ⟦τ⟧V v v' W m → ⌈τ⌉V v' (θ2 W) m.
  Proof. apply binary_implies_unary. Qed.

  Lemma binary_are_values τ v v' W m : ⟦τ⟧V v v' W m → value v ∧ value v'.
  Proof. intros [? ?]%binary_implies_unary. eauto using unary_is_value. Qed.

  Lemma visible_values A p v v' W m : visible p → ⟦A ^ p⟧V v v' W m ↔ ⟦A⟧S v v' W m.
  Proof. rewrite figure_8_annotated. tauto. Qed.

  Lemma public_values A v v' W m : ⟦A ^ ⊥⟧V v v' W m ↔ ⟦A⟧S v v' W m.
  Proof. by apply visible_values. Qed.

  Lemma hidden_values τ v v' W m :
    ¬ visible τ → ⌈τ⌉V v (θ1 W) m → ⌈τ⌉V v' (θ2 W) m → ⟦τ⟧V v v' W m.
  Proof. destruct τ. rewrite figure_8_annotated. auto. Qed.

  (** What is related in the open is related under any policy. *)
  Lemma annotated_values A p v v' W m : ⟦A⟧S v v' W m → ⟦A ^ p⟧V v v' W m.
  Proof.
    intros related. destruct (decide (visible p)); [by apply visible_values|].
    apply public_values, binary_implies_unary in related as [? ?]. by apply hidden_values.
  Qed.

  Lemma related_units p W m : ⟦TUnit ^ p⟧V Unit Unit W m.
  Proof. by apply annotated_values, figure_8_unit. Qed.

  Lemma related_numbers p n W m : ⟦TNat ^ p⟧V (Nat n) (Nat n) W m.
  Proof. apply annotated_values, figure_8_nat. eauto. Qed.

  Lemma binary_of_values τ v v' W Σ Σ' m : ⟦τ⟧V v v' W m → ⟦τ⟧E v v' W Σ Σ' m.
  Proof. rewrite figure_5. auto. Qed.

  Lemma unary_of_value τ pc v θ m : ⌈τ⌉V v θ m → ⌈τ⌉E pc v θ m.
  Proof. rewrite figure_9_expression. auto. Qed.

  Lemma related_not_apart τ v v' W m : ⟦τ⟧V v v' W m → ¬ apart τ v v'.
  Proof.
    intros related differ. induction differ; rewrite visible_values in related by done;
      rewrite ?figure_8_nat, ?figure_8_sum, ?figure_8_product in related; naive_solver.
  Qed.

  (** In the strict reading, unary implies binary too. So it does at index 0, where no function is called. *)
  Lemma self_related τ v θ m : also_of_functions = true ∨ m = 0 → ⌈τ⌉V v θ m → ⟦τ⟧V v v (identity_world θ) m.
  Proof.
    intros strictly. revert v. induction τ using type_induction
      with (P := λ A, ∀ v, ⌈A⌉S v θ m → ⟦A⟧S v v (identity_world θ) m); intros v.
    - rewrite figure_8_unit, figure_9_unit. auto.
    - rewrite figure_8_nat, figure_9_nat. naive_solver.
    - rewrite figure_8_sum, figure_9_sum. intros [(w & -> & ?)|(w & -> & ?)]; eauto 7.
    - rewrite figure_8_product, figure_9_product. intros (v1 & v2 & -> & ? & ?). eauto 10.
    - rewrite figure_8_ref, figure_9_ref. intros (l & -> & ?). exists l, l. simpl. eauto 7.
    - intros unary. pose proof unary as (x & e & -> & _ & _ & ?)%figure_9_arrow.
      apply figure_8_arrow. exists x, e, x, e. split_and!; [done|done| |done..].
      destruct strictly; [auto|intros ? **; lia].
    - intros ?. by apply annotated_values, IHτ.
  Qed.
End values.
