(** What an attacker can conclude from two values by looking at them. *)
From Whr Require Export Certificates.Attack.Evidence.

Section compare.
  Context `{Signature} {R : Reading} {sound : Sound R} {𝒜 : Attacker}.

  (** The cells that must be matched for Figure 8 to relate the values. [None] if nothing would do. *)
  Fixpoint must_match (τ : type) (v v' : expr) {struct v} : option matching :=
    if decide (visible τ) then
      match shape_of τ, v, v' with
      | TUnit, Unit, Unit | TArrow _ _ _ _, Lambda _ _, Lambda _ _ => Some []
      | TNat, Nat n, Nat n' => if decide (n = n') then Some [] else None
      | TRef cell, Loc l, Loc l' => Some [(l, l', cell)]
      | TSum τ' _, Inl w, Inl w' | TSum _ τ', Inr w, Inr w' => must_match τ' w w'
      | TProduct τ1 τ2, Pair v1 v2, Pair v1' v2' =>
          first ← must_match τ1 v1 v1'; second ← must_match τ2 v2 v2'; Some (first ++ second)
      | _, _, _ => None
      end
    else Some [].

  Lemma must_match_related v W m : ∀ τ v',
    ⟦τ⟧V v v' W m → ∃ cells, must_match τ v v' = Some cells ∧ Forall (matched W) cells.
  Proof.
    induction v; intros [A p] v' [[seen related]|[hidden _]]%figure_8_annotated; cbn [must_match shape_of policy_of];
      rewrite ?decide_False by exact hidden; eauto; rewrite decide_True by exact seen;
      (destruct A;
       [ apply figure_8_unit in related as [? ?]
       | apply figure_8_nat in related as (? & ? & ?)
       | apply figure_8_sum in related as [(? & ? & ? & ? & ?)|(? & ? & ? & ? & ?)]
       | apply figure_8_product in related as (? & ? & ? & ? & ? & ? & first & second)
       | apply figure_8_ref in related as (? & ? & ? & ? & ?)
       | apply figure_8_arrow in related as (? & ? & ? & ? & ? & ? & _) ]);
      simplify_eq; rewrite ?decide_True by done; eauto.
    destruct (IHv1 _ _ first) as (? & -> & ?), (IHv2 _ _ second) as (? & -> & ?).
    eexists. split; [done|by apply Forall_app].
  Qed.

  (** Some world could match these cells as well as the [known] ones. *)
  Definition possible (S1 S2 : state) (known cells : matching) : Prop :=
    Forall (λ '(l1, l2, τ),
      snd <$> S1 !! l1 = Some τ ∧ snd <$> S2 !! l2 = Some τ ∧
      Forall (λ '(k1, k2, _), l1 = k1 ↔ l2 = k2) (cells ++ known)) cells.

  Global Instance possible_dec S1 S2 known cells : Decision (possible S1 S2 known cells).
  Proof.
    apply Forall_dec. intros [[l1 l2] τ]. do 2 (apply and_dec; [apply _|]).
    apply Forall_dec. intros [[k1 k2] ?]. apply _.
  Defined.

  Lemma matched_possible S1 S2 m W known cells :
    related_states S1 S2 m W → Forall (matched W) known → Forall (matched W) cells →
    possible S1 S2 known cells.
  Proof.
    intros (left & right & _) ? all. eapply Forall_impl; [exact all|].
    intros [[l1 l2] τ] ([? ->]%left & [? ->]%right & ?). split_and!; [done..|].
    apply (Forall_impl (matched W)); [by apply Forall_app|].
    intros [[k1 k2] ?] (_ & _ & ?). by apply (β_bijective W).
  Qed.

  (** What is known once the values have been seen, unless they cannot be related. *)
  Definition learn (S1 S2 : state) (known : matching) τ v v' : option matching :=
    cells ← must_match τ v v';
    if decide (possible S1 S2 known cells) then Some (filter (.∉ known) cells ++ known) else None.

  Lemma learn_related θ known S1 S2 τ v v' W m :
    knows θ known W → related_states S1 S2 m W → ⟦τ⟧V v v' W m →
    ∃ more, learn S1 S2 known τ v v' = Some more ∧ knows θ more W.
  Proof.
    intros [? ?] ? (cells & needed & all)%must_match_related. unfold learn. rewrite needed. simpl.
    rewrite decide_True by by eapply matched_possible.
    eexists. split_and!; [done|]. split; [done|]. apply Forall_app. split; [|done].
    rewrite Forall_forall in all |- *. intros ? [_ ?]%elem_of_list_filter. auto.
  Qed.

  Lemma apart_must_match τ v v' : apart τ v v' → must_match τ v v' = None.
  Proof.
    induction 1; cbn [must_match shape_of policy_of]; rewrite decide_True by done;
      rewrite ?decide_False, ?IHapart by done; try done.
    by destruct (must_match τ1 v1 v1').
  Qed.

  Global Instance low_equivalent_dec Σ Σ' : Decision (Σ ≈ Σ').
  Proof.
    refine (cast_if (decide
      (Forall (λ σ, visible (lock_policy σ) → σ ∈ Σ ↔ σ ∈ Σ') (lock_list (Σ ∪ Σ'))))).
    - abstract (rewrite Forall_forall in f; intros σ seen; specialize (f σ);
        rewrite elem_of_lock_list, elem_of_union in f; tauto).
    - abstract (intros alike; apply n, Forall_forall; intros σ _; apply alike).
  Defined.
End compare.
