(** Without functions, Figures 6 and 8 are symmetric and transitive, and ignore the index. *)
From Whr Require Export Relations.FlowLocks Lemmas.Steps.

Program Definition mirrored (W : world) : world := {| θ1 := θ2 W; θ2 := θ1 W; β l1 l2 := β W l2 l1 |}.
Next Obligation. intros. symmetry. by apply (β_bijective W). Qed.

Program Definition composed (W W' : world) : world :=
  {| θ1 := θ1 W; θ2 := θ2 W'; β l1 l3 := ∃ l2, β W l1 l2 ∧ β W' l2 l3 |}.
Next Obligation.
  intros W W' ? ? ? ? (? & first & second) (? & first' & second').
  by rewrite (β_bijective W _ _ _ _ first first'), (β_bijective W' _ _ _ _ second second').
Qed.

Section first_order.
  Context `{Signature} {R : Reading} {𝒜 : Attacker}.

  Lemma first_order_parts τ1 τ2 :
    first_order (TSum τ1 τ2) ∨ first_order (TProduct τ1 τ2) →
    first_order (shape_of τ1) ∧ first_order (shape_of τ2).
  Proof. destruct τ1, τ2. simpl. tauto. Qed.

  Lemma first_order_unary A v θ m k : first_order A → ⌈A⌉S v θ m → ⌈A⌉S v θ k.
  Proof.
    revert v. induction A using shape_induction
      with (P0 := λ τ, ∀ v, first_order (shape_of τ) → ⌈τ⌉V v θ m → ⌈τ⌉V v θ k); intros v plain.
    - by rewrite !figure_9_unit.
    - by rewrite !figure_9_nat.
    - destruct (first_order_parts τ1 τ2); [by left|]. rewrite !figure_9_sum.
      intros [(? & ? & ?)|(? & ? & ?)]; eauto.
    - destruct (first_order_parts τ1 τ2); [by right|]. rewrite !figure_9_product. intros (? & ? & ? & ? & ?).
      eauto 8.
    - by rewrite !figure_9_ref.
    - done.
    - by apply IHA.
  Qed.

  Lemma first_order_symmetric τ v v' W m k :
    first_order (shape_of τ) → ⟦τ⟧V v v' W m → ⟦τ⟧V v' v (mirrored W) k.
  Proof.
    revert v v'. induction τ using type_induction
      with (P := λ A, ∀ v v', first_order A → ⟦A⟧S v v' W m → ⟦A⟧S v' v (mirrored W) k); intros v v' plain.
    - rewrite !figure_8_unit. tauto.
    - rewrite !figure_8_nat. naive_solver.
    - destruct (first_order_parts τ1 τ2); [by left|]. rewrite !figure_8_sum.
      intros [(? & ? & -> & -> & ?)|(? & ? & -> & -> & ?)]; eauto 8.
    - destruct (first_order_parts τ1 τ2); [by right|]. rewrite !figure_8_product.
      intros (? & ? & ? & ? & -> & -> & ? & ?). eauto 12.
    - rewrite !figure_8_ref. intros (l & l' & -> & -> & ? & ? & ?). by exists l', l.
    - done.
    - rewrite !figure_8_annotated. intros [[? ?]|(? & ? & ?)]; [auto|right; eauto 6 using first_order_unary].
  Qed.

  Lemma first_order_transitive τ v1 v2 v3 W W' m :
    first_order (shape_of τ) → ⟦τ⟧V v1 v2 W m → ⟦τ⟧V v2 v3 W' m → ⟦τ⟧V v1 v3 (composed W W') m.
  Proof.
    revert v1 v2 v3. induction τ using type_induction with (P := λ A, ∀ v1 v2 v3,
      first_order A → ⟦A⟧S v1 v2 W m → ⟦A⟧S v2 v3 W' m → ⟦A⟧S v1 v3 (composed W W') m); intros v1 v2 v3 plain.
    - rewrite !figure_8_unit. tauto.
    - rewrite !figure_8_nat. naive_solver.
    - destruct (first_order_parts τ1 τ2); [by left|]. rewrite !figure_8_sum.
      intros [(? & ? & -> & -> & ?)|(? & ? & -> & -> & ?)] [(? & ? & [= <-] & -> & ?)|
       (? & ? & [= <-] & -> & ?)]; eauto 8.
    - destruct (first_order_parts τ1 τ2); [by right|]. rewrite !figure_8_product.
      intros (? & ? & ? & ? & -> & -> & ? & ?) (? & ? & ? & ? & [= <- <-] & -> & ? & ?). do 4 eexists.
      split_and!; eauto.
    - rewrite !figure_8_ref. intros (l1 & l2 & -> & -> & ? & ? & ?) (? & l3 & [= <-] & -> & ? & ? & ?).
      exists l1, l3. simpl. eauto 8.
    - done.
    - rewrite !figure_8_annotated. intros [[? ?]|(? & ? & ?)] [[? ?]|(? & ? & ?)]; [eauto|done|done|auto].
  Qed.

  Lemma traces_symmetric Ω Ω' W m k :
    Forall writes_no_function Ω → Forall2 (indistinguishable W m) Ω Ω' →
    Forall2 (indistinguishable (mirrored W) k) Ω' Ω.
  Proof.
    intros plain related. induction related as [|? ? ? ? head]; [done|]. apply Forall_cons_1 in plain as [? ?].
    constructor; [|auto]. destruct head; constructor; by eauto using first_order_symmetric.
  Qed.

  Lemma traces_transitive Ω1 Ω2 Ω3 W W' m :
    Forall writes_no_function Ω1 → Forall2 (indistinguishable W m) Ω1 Ω2 →
    Forall2 (indistinguishable W' m) Ω2 Ω3 →
    Forall2 (indistinguishable (composed W W') m) Ω1 Ω3.
  Proof.
    intros plain related. revert Ω3.
    induction related as [|ω1 ω2 ? ? first]; inversion 1 as [|? ω3 ? ? second]; subst; [done|].
    apply Forall_cons_1 in plain as [? ?]. constructor; [|auto].
    pose proof (indistinguishable_observed _ _ _ _ first).
    pose proof (indistinguishable_observed _ _ _ _ second).
    destruct (decide (observed ω2)); [|apply Indistinguishable_high; tauto].
    destruct first as [|? other|]; [done|inversion second; subst; [done|by constructor|by edestruct other]|].
    inversion second as [|? other|]; subst; [done|by edestruct other|].
    apply Indistinguishable_extend; [by eapply first_order_transitive|by eexists].
  Qed.
End first_order.
