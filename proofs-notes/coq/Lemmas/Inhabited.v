(** Figure 5 is not vacuous: it holds of anything only in a world with no inhabited future, and
    the worlds that Definition 4.3 starts from are never such. *)
From Whr Require Export Relations.Runs Lemmas.Fundamental.

Section inhabited.
  Context `{Signature} {R : Variation} {sound : Adequate R} {𝒜 : Attacker}.
  Implicit Types (θ : store_typing) (S : state) (τ : type).

  Lemma identity_states S1 S2 θ m :
    (∀ l τ, θ !! l = Some τ →
       ∃ v1 v2, S1 !! l = Some (v1, τ) ∧ S2 !! l = Some (v2, τ) ∧ ⟦τ⟧V v1 v2 (identity_world θ) m) →
    related_states S1 S2 m (identity_world θ).
  Proof.
    intros each. apply related_states_intro.
    1, 2: intros l τ (? & ? & ? & ? & [? ?]%binary_implies_unary)%each; eauto.
    intros l ? [<- [τ found]]. destruct (each _ _ found) as (v1 & v2 & ? & ? & ?). by exists τ, v1, v2.
  Qed.

  Lemma strict_states_self_related S θ m :
    also_of_functions = true → well_formed S m θ → related_states S S m (identity_world θ).
  Proof. intros ? each. apply identity_states. intros l τ (v & ? & ?)%each. eauto 8 using self_related. Qed.

  (** Two values cannot answer a challenge, so if there is one they are in Figure 8. *)
  Lemma related_as_values τ v1 v2 W Σ Σ' m m' :
    ⟦τ⟧E v1 v2 W Σ Σ' m → value v1 → value v2 → inhabited W m' → m' < m → ⟦τ⟧V v1 v2 W m.
  Proof.
    intros [[? steps]|]%figure_5 ? ? (S1 & S2 & ?) ?; [|done].
    destruct (steps Σ Σ' W m' S1 S2) as [[? _]|alone]; [done..|].
    destruct may_step_alone; [destruct alone as [[? _]|[? _]]|]; done.
  Qed.

  (** Each cell holds a value that is secure at its type, as a typed one is. *)
  Definition secure_state θ S : Prop :=
    ∀ l τ, θ !! l = Some τ → ∃ v, S !! l = Some (v, τ) ∧ value v ∧ secure_against R 𝒜 ∅ ∅ θ ⊤ v τ.

  Lemma secure_value_unary θ v τ Σ pc m : secure_against R 𝒜 ∅ Σ θ pc v τ → value v → ⌈τ⌉V v θ m.
  Proof.
    intros [_ holds] ?.
    destruct (holds m (identity_world θ) ∅ ∅) as (_ & unary & _); [done|apply related_substitutions_empty|].
    rewrite close_empty in unary. by apply figure_9_expression in unary as [[? _]|].
  Qed.

  Lemma secure_value_related θ v τ Σ pc m :
    secure_against R 𝒜 ∅ Σ θ pc v τ → value v → (∀ k, k < m → inhabited (identity_world θ) k) →
    ⟦τ⟧V v v (identity_world θ) m.
  Proof.
    intros holds ? ?. destruct m as [|k].
    - apply self_related; eauto using secure_value_unary.
    - eapply (related_as_values _ _ _ _ _ _ _ k); eauto using secure_closed_binary.
  Qed.

  Theorem secure_state_related θ S m : secure_state θ S → related_states S S m (identity_world θ).
  Proof.
    intros each. induction (lt_wf m) as [m _ IH]. apply identity_states. intros l τ (v & ? & ? & ?)%each.
    exists v, v. split_and!; [done..|]. eapply secure_value_related; [done..|]. intros. exists S, S. auto.
  Qed.

  (** ** A state for any [θ]. A reference needs a cell to point to, so [θ] may have to grow. *)

  Definition has_value θ τ : Prop := ∃ v, ∀ m, ⟦τ⟧V v v (identity_world θ) m.

  Lemma has_value_mono θ θ' τ : has_value θ τ → θ ⊆ θ' → has_value θ' τ.
  Proof. intros [v related] ?. exists v. intros m. specialize (related m). mono. Qed.

  (** The cells that [θ'] adds to [θ] can all be filled. *)
  Definition fillable θ θ' : Prop := θ ⊆ θ' ∧ ∀ l τ, θ' !! l = Some τ → θ !! l = Some τ ∨ has_value θ' τ.

  Lemma fillable_refl θ : fillable θ θ.
  Proof. split; auto. Qed.

  Lemma fillable_trans θ θ' θ'' : fillable θ θ' → fillable θ' θ'' → fillable θ θ''.
  Proof.
    intros [? first] [? second]. split; [later|]. intros l τ [[|]%first|]%second; eauto using has_value_mono.
  Qed.

  Lemma type_has_value τ θ : ∃ θ', fillable θ θ' ∧ has_value θ' τ.
  Proof.
    revert θ. induction τ using type_induction
      with (P := λ A, ∀ θ, ∃ θ', fillable θ θ' ∧ ∃ v, ∀ m, ⟦A⟧S v v (identity_world θ') m); intros θ.
    - exists θ. split; [apply fillable_refl|]. exists Unit. intros. by apply figure_8_unit.
    - exists θ. split; [apply fillable_refl|]. exists (Nat 0). intros. apply figure_8_nat. eauto.
    - destruct (IHτ1 θ) as (θ' & ? & v & ?). exists θ'. split; [done|]. exists (Inl v). intros.
      apply figure_8_sum. eauto 6.
    - destruct (IHτ1 θ) as (θ' & ? & first), (IHτ2 θ') as (θ'' & grown & v2 & ?).
      destruct (has_value_mono _ θ'' _ first) as [v1 ?]; [apply grown|].
      exists θ''. split; [by eapply fillable_trans|]. exists (Pair v1 v2). intros. apply figure_8_product.
      eauto 9.
    - destruct (IHτ θ) as (θ' & ? & ?). set (l := fresh (dom θ')).
      assert (θ' ⊆ <[l := τ]> θ') by apply insert_subseteq, (not_elem_of_dom (D := gset N)), is_fresh.
      exists (<[l := τ]> θ'). split.
      + eapply fillable_trans; [done|]. split; [done|].
        intros k τ' [[_ <-]|[_ ?]]%lookup_insert_Some; eauto using has_value_mono.
      + exists (Loc l). intros. apply figure_8_ref. exists l, l. simpl. rewrite lookup_insert. eauto 7.
    - exists θ. split; [apply fillable_refl|]. exists (Lambda "y" diverge). intros.
      apply public_values, never_returns.
    - destruct (IHτ θ) as (θ' & ? & v & ?). exists θ'. split; [done|]. exists v. auto using annotated_values.
  Qed.

  Theorem identity_world_has_inhabited_future θ :
    ∃ θ' S, θ ⊆ θ' ∧ ∀ m, related_states S S m (identity_world θ').
  Proof.
    assert (∀ θ0, ∃ θ', fillable θ θ' ∧ ∀ l τ, θ0 !! l = Some τ → has_value θ' τ) as grow.
    { induction θ0 as [|l τ θ0 _ (θ' & ? & ?)] using map_ind.
      - exists θ. split; [apply fillable_refl|by intros ? ? ?%lookup_empty_Some].
      - destruct (type_has_value τ θ') as (θ'' & grown & ?). exists θ''. split; [by eapply fillable_trans|].
        destruct grown. intros k τ' [[_ <-]|[_ ?]]%lookup_insert_Some; eauto using has_value_mono. }
    destruct (grow θ) as (θ' & [? added] & old). exists θ'.
    assert (∀ θ0, (∀ l τ, θ0 !! l = Some τ → has_value θ' τ) → ∃ S, ∀ l τ, θ0 !! l = Some τ →
      ∃ v, S !! l = Some (v, τ) ∧ ∀ m, ⟦τ⟧V v v (identity_world θ') m) as choose.
    { induction θ0 as [|l τ θ0 ? IH] using map_ind; intros each; [exists ∅; by intros ? ? ?%lookup_empty_Some|].
      destruct IH as [S ?], (each l τ) as [v ?]; try apply lookup_insert.
      { intros k τ' ?. apply (each k). rewrite lookup_insert_ne; congruence. }
      exists (<[l := (v, τ)]> S).
      intros k τ' [[<- <-]|[? ?]]%lookup_insert_Some; [rewrite lookup_insert|rewrite lookup_insert_ne]; eauto. }
    destruct (choose θ') as [S each]; [intros l τ [|]%added; eauto|].
    exists S. split; [done|]. intros m. apply identity_states. intros l τ (v & ? & ?)%each. eauto 6.
  Qed.
End inhabited.
