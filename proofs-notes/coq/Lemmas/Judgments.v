(** Definition 4.3 as a premise and as a goal.

    It speaks of the unary relation only for halves of related substitutions, while rule [λ] needs
    that relation for any argument, a leaking function too. The two come to the same, because every
    value is related to some value: a function, to one that never returns. *)
From Whr Require Export Lemmas.Compatibility.Functions.

Definition diverge : expr :=
  let twice := Lambda "x" (App (Var "x") (Var "x")) in App twice twice.

Section judgments.
  Context `{Signature} {R : Variation} {sound : Adequate R} {𝒜 : Attacker}.
  Implicit Types (W : world) (θ : store_typing) (Γ : context) (Σ : lockset) (pc : policy) (τ : type).

  Lemma diverge_step : pure_step diverge Silent diverge.
  Proof. split; [done|]. intros Σ S. exists Σ. by apply (EAppBeta "x" (App (Var "x") (Var "x"))). Qed.

  Lemma unary_diverge τ pc θ m : ⌈τ⌉E pc diverge θ m.
  Proof. induction (lt_wf m) as [m _ IH]. by eapply unary_pure_step; [apply diverge_step|..]. Qed.

  Lemma binary_diverge τ e W Σ Σ' m : Σ ≈ Σ' → ⟦τ⟧E e diverge W Σ Σ' m.
  Proof. intros. induction (lt_wf m) as [m _ IH]. by eapply binary_right_step; [apply diverge_step|..]. Qed.

  Lemma unary_never_returns τ1 Σ pc τ2 θ m : ⌈TArrow τ1 Σ pc τ2⌉S (Lambda "y" diverge) θ m.
  Proof.
    apply unary_lambda; [by apply scoped_closed|intros ? **; apply unary_diverge|].
    intros _ ? **. by apply binary_diverge.
  Qed.

  Lemma never_returns τ1 Σ pc τ2 p W m : ⟦TArrow τ1 Σ pc τ2 ^ p⟧V (Lambda "y" diverge) (Lambda "y" diverge) W m.
  Proof. apply binary_lambda; [intros ? **; by apply binary_diverge|apply unary_never_returns..]. Qed.

  Lemma unary_has_partner τ v θ m : ⌈τ⌉V v θ m → ∃ v', ⟦τ⟧V v v' (identity_world θ) m.
  Proof.
    revert v. induction τ using type_induction
      with (P := λ A, ∀ v, ⌈A⌉S v θ m → ∃ v', ⟦A⟧S v v' (identity_world θ) m); intros v.
    - intros ->%figure_9_unit. exists Unit. by apply figure_8_unit.
    - intros [n ->]%figure_9_nat. exists (Nat n). apply figure_8_nat. eauto.
    - intros [(w & -> & [w' ?]%IHτ1)|(w & -> & [w' ?]%IHτ2)]%figure_9_sum;
        [exists (Inl w')|exists (Inr w')]; apply figure_8_sum; eauto 6.
    - intros (v1 & v2 & -> & [v1' ?]%IHτ1 & [v2' ?]%IHτ2)%figure_9_product.
      exists (Pair v1' v2'). apply figure_8_product. eauto 8.
    - intros (l & -> & ?)%figure_9_ref. exists (Loc l). apply figure_8_ref. exists l, l. simpl. eauto 7.
    - intros function. pose proof function as (x & e & -> & _)%figure_9_arrow. exists (Lambda "y" diverge).
      apply public_values, binary_lambda; [|done|apply unary_never_returns]. intros ? **.
      by apply binary_diverge.
    - intros [v' ?]%IHτ. eauto using annotated_values.
  Qed.

  Lemma unary_substitution_has_partner Γ δ θ m :
    unary_substitution Γ δ θ m → ∃ δ', related_substitutions Γ δ δ' (identity_world θ) m.
  Proof.
    intros [? each]. induction Γ as [|x τ Γ fresh IH] using map_ind.
    - exists δ. split_and!; [done..|]. by intros ? ? ?%lookup_empty_Some.
    - destruct IH as (δ' & _ & ? & rest).
      { intros y τ' ?. apply each. rewrite lookup_insert_ne; congruence. }
      destruct (each x τ) as (v & ? & [v' related]%unary_has_partner); [apply lookup_insert|].
      exists (<[x := v']> δ'). split_and!; [done| |].
      { eauto using closed_substitution_insert, unary_is_closed, binary_right. }
      intros y τ' [[<- <-]|[? ?]]%lookup_insert_Some; [rewrite lookup_insert|rewrite lookup_insert_ne]; eauto.
  Qed.

  Lemma substitutions_unary Γ γ1 γ2 W m :
    related_substitutions Γ γ1 γ2 W m → unary_substitution Γ γ1 (θ1 W) m ∧ unary_substitution Γ γ2 (θ2 W) m.
  Proof.
    intros (? & ? & each).
    do 2 split; try done; intros x τ (? & ? & ? & ? & [? ?]%binary_implies_unary)%each; eauto.
  Qed.

  Lemma secure_intro Γ Σ θ pc e τ :
    mentions_only Γ e →
    (∀ δ θ' m, θ ⊆ θ' → unary_substitution Γ δ θ' m → ⌈τ⌉E pc (close δ e) θ' m) →
    (∀ γ1 γ2 W m, identity_world θ ⊑ W → related_substitutions Γ γ1 γ2 W m →
       ⟦τ⟧E (close γ1 e) (close γ2 e) W Σ Σ m) →
    secure_against R 𝒜 Γ Σ θ pc e τ.
  Proof.
    intros. split; [done|]. intros m W γ1 γ2 future related.
    pose proof future as (? & ? & _). destruct (substitutions_unary _ _ _ _ _ related). auto.
  Qed.

  Lemma secure_binary Γ Σ θ pc e τ γ1 γ2 W m :
    secure_against R 𝒜 Γ Σ θ pc e τ → identity_world θ ⊑ W → related_substitutions Γ γ1 γ2 W m →
    ⟦τ⟧E (close γ1 e) (close γ2 e) W Σ Σ m.
  Proof. intros [_ holds] ? ?. by apply holds. Qed.

  Lemma secure_unary Γ Σ θ pc e τ δ θ' m :
    secure_against R 𝒜 Γ Σ θ pc e τ → θ ⊆ θ' → unary_substitution Γ δ θ' m → ⌈τ⌉E pc (close δ e) θ' m.
  Proof.
    intros [_ holds] ? [δ' related]%unary_substitution_has_partner.
    apply holds in related; [apply related|later].
  Qed.

  Lemma secure_unary_body Γ Σ θ pc x τ1 e τ2 δ θ' m :
    secure_against R 𝒜 (<[x := τ1]> Γ) Σ θ pc e τ2 → θ ⊆ θ' → unary_substitution Γ δ θ' m →
    unary_body τ1 τ2 pc x (close (delete x δ) e) θ' m.
  Proof.
    intros body ? ? θ'' m' v ? ? ?. assert (unary_substitution Γ δ θ'' m') as [? each] by mono.
    rewrite substitute_close by done. eapply secure_unary; [done|later|].
    split; [eauto using closed_substitution_insert, unary_is_closed|].
    intros y τ [[<- <-]|[? ?]]%lookup_insert_Some; [rewrite lookup_insert|rewrite lookup_insert_ne]; eauto.
  Qed.

  Lemma secure_binary_body Γ Σ θ pc x τ1 e τ2 γ1 γ2 W m :
    secure_against R 𝒜 (<[x := τ1]> Γ) Σ θ pc e τ2 → identity_world θ ⊑ W → related_substitutions Γ γ1 γ2 W m →
    binary_body τ1 τ2 x (close (delete x γ1) e) x (close (delete x γ2) e) W Σ Σ m.
  Proof.
    intros body ? ? W' m' v v' ? ? arguments.
    assert (related_substitutions Γ γ1 γ2 W' m') as (? & ? & each) by mono.
    rewrite !substitute_close by done. eapply secure_binary; [done|later|].
    destruct (binary_implies_unary _ _ _ _ _ arguments).
    split_and!; [eauto using closed_substitution_insert, unary_is_closed..|].
    intros y τ [[<- <-]|[? ?]]%lookup_insert_Some; [rewrite !lookup_insert|rewrite !lookup_insert_ne]; eauto.
  Qed.

  Lemma strict_substitution_self_related Γ δ θ m :
    also_of_functions = true → unary_substitution Γ δ θ m → related_substitutions Γ δ δ (identity_world θ) m.
  Proof. intros ? [? each]. split_and!; [done..|]. intros x τ (v & ? & ?)%each. eauto 8 using self_related. Qed.

  (** A closed term needs no substitution, and by monotonicity no world but the first. *)
  Lemma secure_closed_intro Γ Σ θ pc e τ :
    closed e → (∀ m, ⌈τ⌉E pc e θ m) → (∀ m, ⟦τ⟧E e e (identity_world θ) Σ Σ m) →
    secure_against R 𝒜 Γ Σ θ pc e τ.
  Proof.
    intros none ? ?. apply secure_intro; [intros x; by rewrite none|..]; intros; rewrite !close_closed by done.
    - by eapply unary_expression_mono.
    - by eapply binary_expression_mono.
  Qed.
End judgments.

Lemma related_substitutions_empty `{Signature} {R : Variation} {𝒜 : Attacker} W m :
  related_substitutions ∅ ∅ ∅ W m.
Proof. split_and!; [apply closed_substitution_empty..|]. by intros ? ? ?%lookup_empty_Some. Qed.

Lemma secure_closed_binary `{Signature} {R : Variation} {𝒜 : Attacker} Σ θ pc e τ m :
  secure_against R 𝒜 ∅ Σ θ pc e τ → ⟦τ⟧E e e (identity_world θ) Σ Σ m.
Proof.
  intros [_ holds]. rewrite <-(close_empty e). by apply holds, related_substitutions_empty.
Qed.
