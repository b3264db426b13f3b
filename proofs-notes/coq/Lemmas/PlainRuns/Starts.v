(** Starts that look alike are related, at every index. *)
From Whr Require Export Relations.Views Lemmas.Inhabited.

Section starts.
  Context `{Signature} {R : Reading} {sound : Sound R} {𝒜 : Attacker}.
  Implicit Types (θ : store_typing) (S : state) (τ : type).

  Lemma start_alike_related τ v1 v2 θ m :
    start_alike τ v1 v2 → ⟦τ⟧V v1 v1 (identity_world θ) m → ⌈τ⌉V v2 θ m → ⟦τ⟧V v1 v2 (identity_world θ) m.
  Proof.
    revert v1 v2. induction τ using type_induction with (P := λ A, ∀ v1 v2, start_alike (A ^ ⊥) v1 v2 →
      ⟦A⟧S v1 v1 (identity_world θ) m → ⌈A⌉S v2 θ m → ⟦A⟧S v1 v2 (identity_world θ) m); intros v1 v2 same;
      try specialize (same visible_bottom).
    - by intros [-> _]%figure_8_unit ->%figure_9_unit.
    - intros (n & -> & _)%figure_8_nat [? ->]%figure_9_nat. destruct same. apply figure_8_nat. eauto.
    - intros [(? & ? & -> & [= <-] & ?)|(? & ? & -> & [= <-] & ?)]%figure_8_sum
        [(? & -> & ?)|(? & -> & ?)]%figure_9_sum;
        try done; apply figure_8_sum; eauto 8.
    - intros (? & ? & ? & ? & -> & [= <- <-] & ? & ?)%figure_8_product (? & ? & -> & ? & ?)%figure_9_product.
      destruct same. apply figure_8_product. do 4 eexists. split_and!; eauto.
    - intros itself (? & -> & _)%figure_9_ref. pose proof itself as (l & _ & -> & _)%figure_8_ref. by destruct same.
    - by destruct same.
    - intros itself ?. destruct (decide (visible p)) as [sees|]; [|by apply hidden_values; [|eapply binary_left|]].
      apply annotated_values, IHτ; [intros _; exact (same sees)|by apply (visible_values _ p)|done].
  Qed.

  Lemma typed_alike_related τ v1 v2 θ S m :
    typed_state θ S → start_alike τ v1 v2 → value v1 → value v2 → ⟨∅; ∅; θ⟩ ⊢[⊤] v1 : τ → ⟨∅; ∅; θ⟩ ⊢[⊤] v2 : τ →
    ⟦τ⟧V v1 v2 (identity_world θ) m.
  Proof using sound.
    intros typed **. apply start_alike_related; [done| |eauto using secure_value_unary, typed_secure_against].
    eapply secure_value_related; [by apply typed_secure_against|done|]. intros k _. exists S, S.
    apply secure_state_related. intros l τ' [v found]%(typed_state_lookup _ _ _ _ typed).
    destruct (proj2 typed _ _ _ found). eauto using typed_secure_against.
  Qed.

  Lemma inputs_alike_related Γ θ S γ1 γ2 m :
    typed_state θ S → inputs_alike Γ θ γ1 γ2 → related_substitutions Γ γ1 γ2 (identity_world θ) m.
  Proof using sound.
    intros ? (? & ? & each). split_and!; [done..|]. intros x τ (v1 & v2 & ? & ? & ? & ? & ? & ? & ?)%each.
    exists v1, v2. eauto using typed_alike_related.
  Qed.

  Lemma states_alike_related θ S1 S2 m : states_alike θ S1 S2 → related_states S1 S2 m (identity_world θ).
  Proof using sound.
    intros (typed1 & typed2 & same). apply identity_states. intros l τ found.
    destruct (typed_state_lookup _ _ _ _ typed1 found) as [v1 holds1], (typed_state_lookup _ _ _ _ typed2 found)
      as [v2 holds2].
    destruct (proj2 typed1 _ _ _ holds1), (proj2 typed2 _ _ _ holds2). exists v1, v2. eauto 8 using typed_alike_related.
  Qed.

  Definition related_starts Γ θ γ1 S1 γ2 S2 : Prop :=
    state_typing S1 = θ ∧ state_typing S2 = θ ∧
    (∀ m, related_substitutions Γ γ1 γ2 (identity_world θ) m) ∧ ∀ m, related_states S1 S2 m (identity_world θ).

  (** Whichever runs take a declared value in place of the related ones that they had. *)
  Lemma declared_related Γ θ γ1 S1 γ2 S2 v τ (in1 in2 : bool) old1 old2 m :
    related_starts Γ θ γ1 S1 γ2 S2 → secure_against R 𝒜 Γ ∅ θ ⊥ v τ →
    value (close γ1 v) → value (close γ2 v) → (visible τ → in1 = in2) → ⟦τ⟧V old1 old2 (identity_world θ) m →
    ⟦τ⟧V (if in1 then close γ1 v else old1) (if in2 then close γ2 v else old2) (identity_world θ) m.
  Proof.
    intros (_ & _ & inputs & states) holds ? ? both old.
    assert (⟦τ⟧V (close γ1 v) (close γ2 v) (identity_world θ) m) as new.
    { apply (binary_value_mono _ _ _ (identity_world θ) _ (1 + m)); [|done|lia].
      eapply (related_as_values _ _ _ _ _ _ _ m); [by eapply secure_binary|done|done|by exists S1, S2|lia]. }
    destruct (binary_implies_unary _ _ _ _ _ old), (binary_implies_unary _ _ _ _ _ new).
    destruct in1, in2; try done; apply hidden_values; try done; by intros ?%both.
  Qed.

  Lemma declared_starts_related Γ θ γ1 S1 γ2 S2 :
    declared_starts (secure R) Γ θ γ1 S1 γ2 S2 → attacker_actor ∈ actors → related_starts Γ θ γ1 S1 γ2 S2.
  Proof using sound.
    intros starts acts.
    induction starts as [γ1 S1 γ2 S2 ? states|γ1 S1 γ2 S2 x τ v in1 in2 _ IH typed holds ? ? both|
                         γ1 S1 γ2 S2 l τ v in1 in2 _ IH typed holds ? ? both].
    - split_and!; [apply states..| |auto using states_alike_related].
      intros. by eapply inputs_alike_related; [apply states|].
    - pose proof IH as (? & ? & inputs & ?). split_and!; [done..| |done]. intros m.
      destruct (inputs m) as (? & ? & each), (each _ _ typed) as (old1 & old2 & ? & ? & related).
      eapply declared_related in related; [|exact IH|exact (holds _ acts)|done|done|exact both].
      destruct (binary_implies_unary _ _ _ _ _ related) as [?%unary_is_closed ?%unary_is_closed].
      split_and!; [destruct in1|destruct in2|]; auto using closed_substitution_insert.
      intros y τ' found. destruct (decide (x = y)) as [<-|].
      + simplify_eq. destruct in1, in2; rewrite ?lookup_insert; eauto.
      + destruct in1, in2; rewrite ?lookup_insert_ne by done; auto.
    - pose proof IH as (? & ? & ? & states).
      assert (∀ S w, state_typing S = θ → state_typing (<[l := (w, τ)]> S) = θ).
      { intros S w <-. unfold state_typing. rewrite fmap_insert. by apply insert_id. }
      split_and!; [destruct in1; auto|destruct in2; auto|done|]. intros m. apply identity_states. intros k τ' found.
      destruct (related_states_cells _ _ _ _ k k (states m)) as (τk & old1 & old2 & also & _ & ? & ? & related);
        [by split; [|eexists]|].
      assert (τk = τ') as -> by (simpl in also; congruence). destruct (decide (l = k)) as [<-|].
      + assert (τ' = τ) as -> by congruence.
        eapply declared_related in related; [|exact IH|exact (holds _ acts)|done|done|exact both].
        destruct in1, in2; rewrite ?lookup_insert; eauto.
      + destruct in1, in2; rewrite ?lookup_insert_ne by done; eauto.
  Qed.
End starts.
