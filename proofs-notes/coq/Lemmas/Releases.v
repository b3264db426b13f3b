(** What [C_Par] asks of two steps that are hidden, or that may be a release, in either reading. *)
From Whr Require Export Lemmas.Steps.

(** [τ] with its functions and references hidden. Two well-formed values are related at this just
    when they are not apart at [τ]. *)
Fixpoint only_data (τ : type) : type :=
  match τ with
  | Annotated (TSum τ1 τ2) p => Annotated (TSum (only_data τ1) (only_data τ2)) p
  | Annotated (TProduct τ1 τ2) p => Annotated (TProduct (only_data τ1) (only_data τ2)) p
  | Annotated (TRef _ as A | TArrow _ _ _ _ as A) _ => Annotated A ⊤
  | _ => τ
  end.

(** An observation, less the cell and the value. *)
Definition kind (ω : observation) : observation := match ω with Write _ τ _ => Write 0%N τ Unit | _ => ω end.

Section releases.
  Context `{Signature} {R : Reading} {sound : Sound R} {𝒜 : Attacker}.
  Implicit Types (τ : type) (S : state).

  Lemma unary_only_data τ v θ m : ⌈τ⌉V v θ m → ⌈only_data τ⌉V v θ m.
  Proof.
    revert v. induction τ using type_induction with (P := λ A, ∀ p v, ⌈A⌉S v θ m → ⌈only_data (A ^ p)⌉V v θ m);
      try done; [| |apply IHτ]; intros p v; simpl.
    - rewrite !figure_9_sum. intros [(? & ? & ?)|(? & ? & ?)]; eauto.
    - rewrite !figure_9_product. intros (? & ? & ? & ? & ?). eauto 8.
  Qed.

  Lemma not_apart_related τ v v' W m :
    ¬ apart τ v v' → attacker_actor ∈ actors → ⌈τ⌉V v (θ1 W) m → ⌈τ⌉V v' (θ2 W) m → ⟦only_data τ⟧V v v' W m.
  Proof.
    intros together is_actor. assert (¬ visible ⊤) by by intros (? & ?%elem_of_nil & _)%flows_to_clause.
    revert v v' together. induction τ using type_induction with (P := λ A, ∀ p v v', visible p →
      ¬ apart (A ^ p) v v' → ⌈A⌉S v (θ1 W) m → ⌈A⌉S v' (θ2 W) m → ⟦only_data (A ^ p)⟧V v v' W m).
    - intros * _ _ ->%figure_9_unit ->%figure_9_unit. apply related_units.
    - intros * ? together [n ->]%figure_9_nat [n' ->]%figure_9_nat.
      destruct (decide (n = n')) as [->|]; [apply related_numbers|destruct together; by constructor].
    - intros * ? together [(w & -> & ?)|(w & -> & ?)]%figure_9_sum [(w' & -> & ?)|(w' & -> & ?)]%figure_9_sum;
        try (destruct together; by constructor); apply annotated_values, figure_8_sum; [left|right];
          exists w, w';
        split_and!; auto using Apart_inl, Apart_inr.
    - intros * ? together (v1 & v2 & -> & ? & ?)%figure_9_product (v1' & v2' & -> & ? & ?)%figure_9_product.
      apply annotated_values, figure_8_product. exists v1, v2, v1', v2'.
      split_and!; auto using Apart_first, Apart_second.
    - intros. by apply hidden_values.
    - intros. by apply hidden_values.
    - intros. destruct (decide (visible p)); [auto|].
      apply hidden_values; [by destruct A|by apply unary_only_data..].
  Qed.

  (** Two hidden assignments. The cells need not be matched. *)
  Lemma hidden_write_demand τ τ' Σ Σ' W m S1 S2 l1 l2 v1 v2 e1' e2' Σ1' Σ2' :
    related_states S1 S2 m W → ¬ visible τ' → θ1 W !! l1 = Some τ' → θ2 W !! l2 = Some τ' →
    ⌈τ'⌉V v1 (θ1 W) m → ⌈τ'⌉V v2 (θ2 W) m → ⟦τ⟧E e1' e2' W Σ Σ' m →
    demand τ Σ Σ' W m e1' (<[l1 := (v1, τ')]> S1) (Write l1 τ' v1) Σ1'
                      e2' (<[l2 := (v2, τ')]> S2) (Write l2 τ' v2) Σ2'.
  Proof.
    intros states ? typed1 typed2 ? ? ?.
    destruct (related_states_well_formed _ _ _ _ states) as [formed1 formed2].
    assert (∀ S θ l v, well_formed S m θ → θ !! l = Some τ' → ⌈τ'⌉V v θ m →
      ⟨Assign (Loc l) v, ∅, S⟩ ⟶ ⟨Unit, <[l := (v, τ')]> S, Write l τ' v, ∅⟩) as writes.
    { intros * formed (old & ? & _)%formed ?%unary_is_value. by eapply Eassign. }
    assert (in_step τ Σ Σ' W m e1' (<[l1 := (v1, τ')]> S1) (Write l1 τ' v1) e2' (<[l2 := (v2, τ')]> S2) (Write l2 τ' v2)).
    { exists (with_stores W (θ1 W) (θ2 W)).
      split_and!; [done| |by apply Indistinguishable_high|by eapply binary_expression_mono].
      eapply related_states_hidden; [done|eapply hidden_step_unchanged; [by eapply writes|done]..|done|done| |];
        by apply well_formed_assign. }
    rewrite demand_of_reading. destruct is_strict; [|by intros _]. split; [done|]. intros []. auto.
  Qed.

  (** Two visible writes under locks that the attacker lacks. *)
  Lemma release_demand τ τ' Σ Σ' W m S1 S2 l1 l2 v1 v2 e1' e2' Σ1' Σ2' :
    related_states S1 S2 m W → ¬ held Σ1' → ¬ held Σ2' → visible τ' →
    (is_strict = true → ⌈τ'⌉V v1 (θ1 W) m ∧ ⌈τ'⌉V v2 (θ2 W) m) →
    ((if is_strict then ¬ apart τ' v1 v2 else ⟦τ'⟧V v1 v2 W m) → ∃ W', matches W l1 l2 τ' W' ∧ ⟦τ⟧E e1' e2' W' Σ Σ' m) →
    demand τ Σ Σ' W m e1' (<[l1 := (v1, τ')]> S1) (Write l1 τ' v1) Σ1'
                      e2' (<[l2 := (v2, τ')]> S2) (Write l2 τ' v2) Σ2'.
  Proof.
    intros ? ? ? ? formed next. rewrite demand_of_reading. destruct is_strict; [split|].
    - by intros [|[|[|]]].
    - intros _ together. destruct formed; [done|]. destruct next as (W' & ? & ?).
      { intros ?. apply together. split; [done|split; [done|by right]]. }
      exists W'. eauto using matches_future, related_states_but_write.
    - intros [alike|[|]]; [|done..].
      assert (⟦τ'⟧V v1 v2 W m) as related by (inversion alike as [? other|? ? [|]|]; by try edestruct other).
      destruct (next related) as (W' & matched & ?). pose proof (matches_future _ _ _ _ _ matched).
      exists W'. split_and!; [done|by eapply related_states_write| |done].
      apply Indistinguishable_extend; [mono|by eapply matches_β].
  Qed.

  (** Two visible steps of different kinds, under such locks. Nothing is asked. *)
  Lemma parting_demand τ Σ Σ' W m e1' S1' ω Σ1' e2' S2' ω' Σ2' :
    ¬ held Σ1' → ¬ held Σ2' → kind ω ≠ kind ω' → observed ω → observed ω' →
    demand τ Σ Σ' W m e1' S1' ω Σ1' e2' S2' ω' Σ2'.
  Proof.
    intros ? ? differ ? ?. rewrite demand_of_reading. destruct is_strict; [split|].
    - tauto.
    - intros _ []. split; [done|split; [done|]]. destruct ω, ω'; try done. left. by intros ->.
    - intros [alike|]; [destruct alike|]; simpl in *; tauto.
  Qed.
End releases.
