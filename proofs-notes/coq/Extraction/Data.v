(** Tests for [apart], Figures 6 to 9 on values, and Definitions 4.1 and 4.4.
    Each is proved to be its definition, at every index, at types without arrows. *)
From Whr Require Export Extraction.Worlds Relations.FlowLocks Lemmas.States.

Section data.
  Context `{Signature} {R : Variation} {𝒜 : Attacker}.
  Implicit Types (τ : type) (θ : store_typing) (S : state) (w : finite_world).

  (** ** [apart], at every type *)

  Fixpoint apart_test τ v v' : bool :=
    let 'Annotated A p := τ in
    bool_decide (visible p) &&
    match A, v, v' with
    | TNat, Nat n, Nat n' => bool_decide (n ≠ n')
    | TSum _ _, Inl _, Inr _ | TSum _ _, Inr _, Inl _ => true
    | TSum τ' _, Inl u, Inl u' | TSum _ τ', Inr u, Inr u' => apart_test τ' u u'
    | TProduct τ1 τ2, Pair v1 v2, Pair v1' v2' => apart_test τ1 v1 v1' || apart_test τ2 v2 v2'
    | _, _, _ => false
    end.

  Theorem apart_test_spec τ v v' : apart_test τ v v' ↔ apart τ v v'.
  Proof.
    split; [|induction 1; simpl; rewrite andb_True, ?orb_True, ?bool_decide_spec; auto].
    revert v v'. induction τ using type_induction with (P := λ A, ∀ p v v', apart_test (A ^ p) v v' → apart (A ^ p) v v');
      [..|apply IHτ]; intros p v v' [?%bool_decide_spec differ]%andb_True; try done;
      destruct v; try done; destruct v'; try done; rewrite ?orb_True, ?bool_decide_spec in differ;
      destruct_or?; constructor; by auto.
  Qed.

  Definition observations_apart_test (ω ω' : observation) : bool :=
    bool_decide (observed ω ∧ observed ω') &&
    match ω, ω' with
    | Write _ τ v, Write _ τ' v' => bool_decide (τ ≠ τ') || apart_test τ v v'
    | _, _ => bool_decide (ω ≠ ω')
    end.

  Theorem observations_apart_test_spec ω ω' : observations_apart_test ω ω' ↔ observations_apart ω ω'.
  Proof.
    unfold observations_apart_test, observations_apart. rewrite andb_True, bool_decide_spec, (assoc and).
    apply knot.and_proper; [done|]. destruct ω, ω'; by rewrite ?orb_True, bool_decide_spec, ?apart_test_spec.
  Qed.

  (** ** Figures 9 and 8 *)

  Fixpoint unary_test τ v θ : bool :=
    let 'Annotated A _ := τ in
    match A, v with
    | TUnit, Unit | TNat, Nat _ => true
    | TSum τ' _, Inl u | TSum _ τ', Inr u => unary_test τ' u θ
    | TProduct τ1 τ2, Pair v1 v2 => unary_test τ1 v1 θ && unary_test τ2 v2 θ
    | TRef τ', Loc l => bool_decide (θ !! l = Some τ')
    | _, _ => false
    end.

  Definition arrowless τ : Prop := first_order (shape_of τ).

  Lemma arrowless_induction (P : type → Prop) :
    (∀ p, P (TUnit ^ p)%ty) → (∀ p, P (TNat ^ p)%ty) →
    (∀ τ1 τ2 p, arrowless τ1 → arrowless τ2 → P τ1 → P τ2 → P (TSum τ1 τ2 ^ p)%ty) →
    (∀ τ1 τ2 p, arrowless τ1 → arrowless τ2 → P τ1 → P τ2 → P (TProduct τ1 τ2 ^ p)%ty) →
    (∀ τ p, P (TRef τ ^ p)%ty) → ∀ τ, arrowless τ → P τ.
  Proof.
    intros ? ? ? ? ? τ. induction τ using type_induction with (P := λ A, ∀ p, first_order A → P (A ^ p)%ty);
      auto; try done; destruct τ1, τ2; intros ? [? ?]; auto.
  Qed.

  Theorem unary_test_spec τ v θ m : arrowless τ → unary_test τ v θ ↔ ⌈τ⌉V v θ m.
  Proof.
    intros plain. revert v. pattern τ. revert τ plain.
    apply arrowless_induction; [intros p v|intros p v|intros τ1 τ2 p _ _ IH1 IH2 v..|intros τ p v]; cbn [shape_of];
      rewrite ?figure_9_unit, ?figure_9_nat, ?figure_9_sum, ?figure_9_product, ?figure_9_ref.
    all: split; [destruct v; try done|intros spelt; try decompose [ex and or] spelt; subst];
      simpl; rewrite ?andb_True, ?bool_decide_spec, ?IH1, ?IH2; by eauto 6.
  Qed.

  Fixpoint binary_test τ v v' w : bool :=
    let 'Annotated A p := τ in
    if decide (visible p) then
      match A, v, v' with
      | TUnit, Unit, Unit => true
      | TNat, Nat n, Nat n' => bool_decide (n = n')
      | TSum τ' _, Inl u, Inl u' | TSum _ τ', Inr u, Inr u' => binary_test τ' u u' w
      | TProduct τ1 τ2, Pair v1 v2, Pair v1' v2' => binary_test τ1 v1 v1' w && binary_test τ2 v2 v2' w
      | TRef τ', Loc l, Loc l' => bool_decide (store1 w !! l = Some τ' ∧ store2 w !! l' = Some τ' ∧ (l, l') ∈ pairs w)
      | _, _, _ => false
      end
    else unary_test τ v (store1 w) && unary_test τ v' (store2 w).

  Context (w : finite_world) (W : world) (is_W : represents w W).

  Theorem binary_test_spec τ v v' m : arrowless τ → binary_test τ v v' w ↔ ⟦τ⟧V v v' W m.
  Proof using is_W.
    destruct is_W as (is1 & is2 & same).
    assert (∀ A p v v', first_order A → (visible p → binary_test (A ^ p) v v' w ↔ ⟦A⟧S v v' W m) →
              binary_test (A ^ p) v v' w ↔ ⟦A ^ p⟧V v v' W m) as annotated.
    { intros A p u u' ? seen. rewrite figure_8_annotated. destruct (decide (visible p)); [tauto|].
      cbn [binary_test]. rewrite decide_False, andb_True, !(unary_test_spec _ _ _ m), is1, is2 by done. simpl. tauto. }
    intros plain. revert v v'. pattern τ. revert τ plain.
    apply arrowless_induction; [intros p v v'|intros p v v'|intros τ1 τ2 p ? ? IH1 IH2 v v'..|intros τ p v v'];
      (apply annotated; [by try destruct τ1, τ2|]); intros ?; cbn [binary_test]; rewrite decide_True by done;
      rewrite ?figure_8_unit, ?figure_8_nat, ?figure_8_sum, ?figure_8_product, ?figure_8_ref, ?is1, ?is2.
    all: split; [destruct v; try done; destruct v'; try done
                |intros spelt; try decompose [ex and or] spelt; subst];
      rewrite ?andb_True, ?bool_decide_spec, ?IH1, ?IH2, <-?same; try by eauto 10.
    intros ->. eauto.
  Qed.

  (** ** Figures 6 and 7 *)

  Definition same_non_write (ω ω' : observation) : bool :=
    match ω with Write _ _ _ => false | _ => bool_decide (ω = ω') end.

  Definition related_writes (places : location → location → bool) (ω ω' : observation) : bool :=
    match ω, ω' with
    | Write l τ v, Write l' τ' v' => bool_decide (τ = τ') && binary_test τ v v' w && places l l'
    | _, _ => false
    end.

  Definition indistinguishable_test ω ω' : bool :=
    bool_decide (¬ observed ω ∧ ¬ observed ω') || same_non_write ω ω' ||
    related_writes (λ l l', bool_decide ((l, l') ∈ pairs w)) ω ω'.

  Definition irrelevant_test ω ω' : bool :=
    bool_decide (¬ observed ω ∨ ¬ observed ω') || same_non_write ω ω' || related_writes (λ _ _, true) ω ω'.

  Lemma same_non_write_spec ω ω' : same_non_write ω ω' ↔ (∀ l τ v, ω ≠ Write l τ v) ∧ ω = ω'.
  Proof. destruct ω; simpl; rewrite ?bool_decide_spec; naive_solver. Qed.

  Lemma related_writes_spec places ω ω' m :
    writes_no_function ω →
    related_writes places ω ω' ↔ ∃ l l' τ v v', ω = Write l τ v ∧ ω' = Write l' τ v' ∧ ⟦τ⟧V v v' W m ∧ places l l'.
  Proof using is_W.
    intros plain. split; [destruct ω, ω'; try done|intros (? & ? & ? & ? & ? & -> & -> & ? & ?)]; simpl;
      rewrite !andb_True, bool_decide_spec, (binary_test_spec _ _ _ m) by done; [intros [[-> ?] ?]|]; eauto 10.
  Qed.

  Theorem indistinguishable_test_spec ω ω' m :
    writes_no_function ω → indistinguishable_test ω ω' ↔ indistinguishable W m ω ω'.
  Proof using is_W.
    intros. unfold indistinguishable_test. destruct is_W as (_ & _ & same).
    rewrite !orb_True, bool_decide_spec, same_non_write_spec, (related_writes_spec _ _ _ m) by done. split.
    - intros [[[? ?]|[? <-]]|(? & ? & ? & ? & ? & -> & -> & ? & ?%bool_decide_spec%same)]; by constructor.
    - destruct 1 as [| |? ? ? ? ? ? matched%same]; [auto..|]. right. do 5 eexists. by rewrite bool_decide_spec.
  Qed.

  Theorem irrelevant_test_spec ω ω' m : writes_no_function ω → irrelevant_test ω ω' ↔ irrelevant W m ω ω'.
  Proof using is_W.
    intros. unfold irrelevant_test.
    rewrite !orb_True, bool_decide_spec, same_non_write_spec, (related_writes_spec _ _ _ m) by done. split.
    - intros [[?|[? <-]]|(? & ? & ? & ? & ? & -> & -> & ? & _)]; by constructor.
    - destruct 1; eauto 12.
  Qed.

  (** ** Definitions 4.4 and 4.1 *)

  Definition arrowless_state S : Prop := ∀ l v τ, S !! l = Some (v, τ) → arrowless τ.

  Definition each_cell S θ (test : type → expr → bool) : bool :=
    forallb (λ '(l, τ), match S !! l with Some (v, τ') => bool_decide (τ' = τ) && test τ v | None => false end)
            (map_to_list θ).

  Lemma each_cell_spec S θ test : each_cell S θ test ↔ ∀ l τ, θ !! l = Some τ → ∃ v, S !! l = Some (v, τ) ∧ test τ v.
  Proof.
    unfold each_cell. rewrite forallb_spec. split.
    - intros each l τ found%elem_of_map_to_list%each. destruct (S !! l) as [[v τ']|]; [|done].
      apply andb_True in found as [->%bool_decide_spec ?]. eauto.
    - intros each [l τ] (v & -> & ?)%elem_of_map_to_list%each. by rewrite andb_True, bool_decide_spec.
  Qed.

  Definition well_formed_test S θ : bool := each_cell S θ (λ τ v, unary_test τ v θ).

  Theorem well_formed_test_spec S θ m : arrowless_state S → well_formed_test S θ ↔ well_formed S m θ.
  Proof.
    intros plain. unfold well_formed_test. rewrite each_cell_spec.
    split; intros each l τ (v & ? & ?)%each; exists v; (split; [done|]); apply (unary_test_spec _ _ _ m); eauto.
  Qed.

  Definition cells_test S1 S2 (l1 l2 : location) : bool :=
    match S1 !! l1, S2 !! l2 with
    | Some (v1, τ), Some (v2, τ') =>
        bool_decide (τ' = τ ∧ store1 w !! l1 = Some τ ∧ store2 w !! l2 = Some τ) && binary_test τ v1 v2 w
    | _, _ => false
    end.

  Lemma cells_test_spec S1 S2 l1 l2 m : arrowless_state S1 → cells_test S1 S2 l1 l2 ↔ related_cells S1 S2 m W l1 l2.
  Proof using is_W.
    intros plain. specialize (plain l1). unfold cells_test, related_cells. destruct is_W as (-> & -> & _).
    destruct (S1 !! l1) as [[v1 τ]|], (S2 !! l2) as [[v2 τ']|]; [|naive_solver..].
    rewrite andb_True, bool_decide_spec, (binary_test_spec _ _ _ m) by eauto. split; [|naive_solver].
    intros [(-> & ? & ?) ?]. by exists τ, v1, v2.
  Qed.

  Definition states_test S1 S2 : bool :=
    each_cell S1 (store1 w) (λ _ _, true) && each_cell S2 (store2 w) (λ _ _, true) &&
    forallb (λ '(l1, l2), cells_test S1 S2 l1 l2) (pairs w) &&
    (is_printed StateTyping || well_formed_test S1 (store1 w) && well_formed_test S2 (store2 w)).

  Lemma repair_spec at_place (test : bool) : is_printed at_place || test ↔ repair at_place test.
  Proof. unfold repair. destruct (is_printed at_place); naive_solver. Qed.

  Theorem states_test_spec S1 S2 m :
    arrowless_state S1 → arrowless_state S2 → states_test S1 S2 ↔ related_states S1 S2 m W.
  Proof using is_W.
    intros. unfold states_test, related_states. destruct is_W as (-> & -> & same).
    rewrite !andb_True, repair_spec, !each_cell_spec, forallb_spec, <-!(assoc and).
    apply knot.and_proper; [|apply knot.and_proper; [|apply knot.and_proper]].
    1, 2: split; intros each ? ? [? ?]%each; naive_solver.
    - split; [intros each l1 l2 ?%same%each|intros each [l1 l2] ?%same%each]; by apply (cells_test_spec _ _ _ _ m).
    - unfold repair. by rewrite andb_True, !(well_formed_test_spec _ _ m).
  Qed.

  Lemma related_states_fits S1 S2 m W' : related_states S1 S2 m W' → fits S1 S2 W'.
  Proof. intros (? & ? & cells & _). split_and!; [done..|]. intros ? ? (? & ? & ? & ? & ? & _)%cells. eauto. Qed.
End data.
