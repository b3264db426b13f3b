(** Two shadows. On visible cells, which have no aliases, the world's [β] is the views' pairing.
    So what Figure 8 relates in the shadows looks alike in the real runs. *)
From Whr Require Export Lemmas.PlainRuns.Shadow.

Section pairing.
  Context `{Signature} {R : Reading} {𝒜 : Attacker}.
  Implicit Types (B : pairing) (W : world) (S T : state) (τ : type).
  Variables (K : N) (cells1 cells2 : store_typing).
  Notation real := (real K).

  Record paired B W S1 S2 : Prop := {
    paired_β : ∀ l1 l2, B !! l1 = Some l2 → β W l1 l2 ∧ visible_cell S1 l1 ∧ visible_cell S2 l2;
    paired_left : ∀ l1, visible_cell S1 l1 → is_Some (B !! l1);
    paired_right : ∀ l2, visible_cell S2 l2 → ∃ l1, B !! l1 = Some l2;
  }.

  Lemma paired_later B W W' S1 S2 S1' S2' :
    paired B W S1 S2 → W ⊑ W' →
    (∀ l, visible_cell S1' l ↔ visible_cell S1 l) → (∀ l, visible_cell S2' l ↔ visible_cell S2 l) →
    paired B W' S1' S2'.
  Proof. intros [] (_ & _ & ?) same1 same2. split; intros *; rewrite ?same1, ?same2; naive_solver. Qed.

  Lemma paired_write B W W' S1 S2 S1' S2' l1 l2 :
    paired B W S1 S2 → W ⊑ W' → β W' l1 l2 →
    (∀ l, visible_cell S1' l ↔ visible_cell S1 l ∨ l = l1) → (∀ l, visible_cell S2' l ↔ visible_cell S2 l ∨ l = l2) →
    (∀ k1 k2, B !! k1 = Some k2 → k1 = l1 ↔ k2 = l2) ∧ B ⊆ <[l1 := l2]> B ∧ paired (<[l1 := l2]> B) W' S1' S2'.
  Proof.
    intros [matched left right] (_ & _ & later) ? more1 more2.
    assert (∀ k1 k2, B !! k1 = Some k2 → k1 = l1 ↔ k2 = l2) as consistent.
    { intros k1 k2 [?%later _]%matched. by apply (β_bijective W'). }
    assert (B ⊆ <[l1 := l2]> B) as grows.
    { apply map_subseteq_spec. intros k1 k2 found. apply lookup_insert_Some.
      destruct (decide (l1 = k1)); [left; split; [done|symmetry; by apply (consistent _ _ found)]|by right]. }
    split_and!; [done..|]. split; intros *; rewrite ?more1, ?more2.
    - intros [[<- <-]|[_ (? & ? & ?)%matched]]%lookup_insert_Some; auto.
    - rewrite lookup_insert_is_Some'. intros [|]; auto.
    - intros [[k ?]%right| ->]; [exists k; by eapply lookup_weaken|exists l1; apply lookup_insert].
  Qed.

  Record shadows B W T1 T2 S1 S2 : Prop := {
    shadows_left : shadow K cells1 T1 S1;
    shadows_right : shadow K cells2 T2 S2;
    shadows_paired : paired B W S1 S2;
  }.

  Lemma visible_in_shadow cells T S l w τ :
    shadow K cells T S → T !! l = Some (w, τ) → visible τ → real l = l ∧ visible_cell S l.
  Proof.
    intros shadowed found sees. destruct (proj2 (shadow_cell _ _ _ _ _ _ _ shadowed found) sees).
    split; [done|by do 2 eexists].
  Qed.

  (** A visible cell is at the same location, and has the same type, in the shadow and at the end. *)
  Lemma visible_in_real cells T S l :
    shadow K cells T S → visible_cell S l →
    real l = l ∧ ∃ w τ, T !! l = Some (w, τ) ∧ cells !! l = Some τ ∧ visible τ.
  Proof.
    intros shadowed (v & τ & own & ?). split; [by eapply shadow_fixes|].
    destruct (shadow_real _ _ _ _ shadowed _ _ _ own) as (? & _ & w & ? & _). eauto.
  Qed.

  Lemma related_look_alike B W T1 T2 S1 S2 τ w1 w2 m :
    shadows B W T1 T2 S1 S2 → has_cells T1 (θ1 W) → ⟦τ⟧V w1 w2 W m →
    look_alike B τ (rename real w1) (rename real w2).
  Proof.
    intros [shadow1 shadow2 pairs] has. revert w1 w2. induction τ using type_induction
      with (P := λ A, ∀ p w1 w2, ⟦A⟧S w1 w2 W m → look_alike B (A ^ p) (rename real w1) (rename real w2)).
    - by intros * [-> ->]%figure_8_unit.
    - by intros * (n & -> & ->)%figure_8_nat.
    - intros * [(? & ? & -> & -> & ?)|(? & ? & -> & -> & ?)]%figure_8_sum _; [by apply IHτ1|by apply IHτ2].
    - intros * (? & ? & ? & ? & -> & -> & ? & ?)%figure_8_product _. split; [by apply IHτ1|by apply IHτ2].
    - intros * (l1 & l2 & -> & -> & [w found]%has & _ & matched)%figure_8_ref _ sees.
      destruct (visible_in_shadow _ _ _ _ _ _ shadow1 found sees) as [-> [k partner]%(paired_left _ _ _ _ pairs)].
      destruct (paired_β _ _ _ _ pairs _ _ partner) as (also & _ & [? _]%(visible_in_real _ _ _ _ shadow2)).
      assert (k = l2) as -> by by apply (β_bijective W _ _ _ _ also matched). congruence.
    - by intros * _ _.
    - intros w1 w2 related sees. by apply (IHτ p); [apply (visible_values _ p)|].
  Qed.

  Lemma alike_not_apart references functions τ w1 w2 :
    alike references functions τ (rename real w1) (rename real w2) → ¬ apart τ w1 w2.
  Proof. intros same differ. induction differ; simpl in same; tauto. Qed.

  Lemma data_unary τ w θ m : is_data τ (rename real w) → ⌈τ⌉V w θ m.
  Proof.
    revert w. induction τ using type_induction with (P := λ A, ∀ w, is_data (A ^ ⊤) (rename real w) → ⌈A⌉S w θ m);
      [intros []; try done..|done].
    - intros _. apply figure_9_nat. eauto.
    - intros ?%IHτ1. apply figure_9_sum. eauto.
    - intros ?%IHτ2. apply figure_9_sum. eauto.
    - intros [?%IHτ1 ?%IHτ2]. apply figure_9_product. eauto.
  Qed.

  (** Data needs no copy, in any reading. *)
  Lemma data_related references functions τ w1 w2 W m :
    is_data τ (rename real w1) → is_data τ (rename real w2) →
    alike references functions τ (rename real w1) (rename real w2) → ⟦τ⟧V w1 w2 W m.
  Proof.
    revert w1 w2. induction τ using type_induction with (P := λ A, ∀ w1 w2,
      is_data (A ^ ⊥) (rename real w1) → is_data (A ^ ⊥) (rename real w2) →
      alike references functions (A ^ ⊥) (rename real w1) (rename real w2) → ⟦A⟧S w1 w2 W m);
      intros w1 w2 data1 data2 same;
      [specialize (same visible_bottom); destruct w1; try done; destruct w2; try done; simpl in data1, data2, same..|].
    - subst. apply figure_8_nat. eauto.
    - apply figure_8_sum. eauto 7.
    - apply figure_8_sum. eauto 7.
    - destruct_and!. apply figure_8_product. do 4 eexists. split_and!; eauto.
    - destruct (decide (visible p)) as [sees|]; [|by apply hidden_values; [|apply data_unary..]].
      apply annotated_values, IHτ; [done..|intros _; exact (same sees)].
  Qed.
End pairing.
