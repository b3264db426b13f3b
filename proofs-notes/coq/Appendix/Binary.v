(** The appendix's results on the binary relation: Sections 8.3, 8.4 and 9.
    Section 8 states them of Section 7's relation, and Section 9 carries them over to its own, which is
    the paper's. All are stated here of Section 9's. *)
From Whr Require Export Appendix.Unary.

Local Existing Instance appendix.

Section binary.
  Context `{Signature} {𝒜 : Attacker}.
  Implicit Types (Γ : context) (Σ : lockset) (θ : store_typing) (W : world) (p q pc : policy) (τ : type).

  (** [β] is a relation here, so two worlds are the same if their parts have the same members. *)
  Lemma lemma_7_2 :
    PreOrder (⊑@{world}) ∧
    ∀ W W', W ⊑ W' → W' ⊑ W → θ1 W = θ1 W' ∧ θ2 W = θ2 W' ∧ ∀ l l', β W l l' ↔ β W' l l'.
  Proof.
    split; [apply _|]. intros W W' (? & ? & ?) (? & ? & ?). split_and!; [by apply (anti_symm (⊆))..|naive_solver].
  Qed.

  Lemma lemma_8_2 Γ γ1 γ2 W m x v v' τ :
    related_substitutions Γ γ1 γ2 W m → ⟦τ⟧V v v' W m →
    related_substitutions (<[x := τ]> Γ) (<[x := v]> γ1) (<[x := v']> γ2) W m.
  Proof.
    intros (? & ? & each) related. destruct (binary_implies_unary _ _ _ _ _ related).
    split_and!; [eauto using closed_substitution_insert, unary_is_closed..|].
    intros y τ' [[<- <-]|[? ?]]%lookup_insert_Some; [rewrite !lookup_insert|rewrite !lookup_insert_ne]; eauto.
  Qed.

  Lemma lemma_8_22 v v' W m :
    (∀ τ, ⟦τ⟧V v v' W m → ⌈τ⌉V v (θ1 W) m ∧ ⌈τ⌉V v' (θ2 W) m) ∧
    (∀ A, ⟦A⟧S v v' W m → ⌈A⌉S v (θ1 W) m ∧ ⌈A⌉S v' (θ2 W) m).
  Proof. split; [intros τ; apply binary_implies_unary|by intros A ?%public_values%binary_implies_unary]. Qed.

  Lemma lemma_8_24 v v' W m m' :
    m' ≤ m → (∀ τ, ⟦τ⟧V v v' W m → ⟦τ⟧V v v' W m') ∧ (∀ A, ⟦A⟧S v v' W m → ⟦A⟧S v v' W m').
  Proof. split; [|intros A; rewrite <-!public_values]; intros; mono. Qed.

  Lemma lemma_8_25 v v' W W' m :
    W ⊑ W' → (∀ τ, ⟦τ⟧V v v' W m → ⟦τ⟧V v v' W' m) ∧ (∀ A, ⟦A⟧S v v' W m → ⟦A⟧S v v' W' m).
  Proof. split; [|intros A; rewrite <-!public_values]; intros; mono. Qed.

  Lemma lemma_8_26 Γ γ1 γ2 W W' m m' :
    related_substitutions Γ γ1 γ2 W m → W ⊑ W' → m' ≤ m → related_substitutions Γ γ1 γ2 W' m'.
  Proof. apply related_substitutions_mono. Qed.

  (** Definition 7.11: [Σ_𝒜] *)
  Definition low_locks Σ : lockset := list_to_set (filter (λ σ, visible (lock_policy σ)) (lock_list Σ)).

  Lemma elem_of_low_locks σ Σ : σ ∈ low_locks Σ ↔ visible (lock_policy σ) ∧ σ ∈ Σ.
  Proof. unfold low_locks. by rewrite elem_of_list_to_set, elem_of_list_filter, elem_of_lock_list. Qed.

  Lemma definition_7_11 Σ Σ' : Σ ≈ Σ' ↔ low_locks Σ = low_locks Σ'.
  Proof. rewrite set_eq. setoid_rewrite elem_of_low_locks. unfold low_equivalent. naive_solver. Qed.

  Lemma lemma_8_27 Σ : low_locks (low_locks Σ) = low_locks Σ.
  Proof. apply set_eq. intros σ. rewrite !elem_of_low_locks. tauto. Qed.

  Lemma lemma_8_28 Σ Σ' : (Σ' ⊆ Σ → low_locks Σ' ⊆ low_locks Σ) ∧ (low_locks Σ' ⊆ Σ → low_locks Σ' ⊆ low_locks Σ).
  Proof. split; intros within σ; specialize (within σ); rewrite ?elem_of_low_locks in *; tauto. Qed.

  Lemma lemma_8_29 τ e e' W W' Σ Σ' Σ1 Σ2 m m' :
    ⟦τ⟧E e e' W Σ Σ' m → W ⊑ W' → Σ ⊆ Σ1 → Σ' ⊆ Σ2 → Σ1 ≈ Σ2 → m' ≤ m → ⟦τ⟧E e e' W' Σ1 Σ2 m'.
  Proof. intros. apply (binary_expression_locks _ _ _ _ Σ Σ'); [mono|done..]. Qed.

  (** [W] is [(θ, θ', β)]. *)
  Lemma lemma_8_30 τ pc e e' W Σ Σ' m :
    ⌈τ⌉E pc e (θ1 W) m → ⌈τ⌉E pc e' (θ2 W) m → ¬ visible τ → ¬ visible pc → Σ ≈ Σ' → ⟦τ⟧E e e' W Σ Σ' m.
  Proof. apply high_expressions. Qed.

  Lemma lemma_8_31 :
    (∀ A A' v v' W m, A <:: A' → ⟦A⟧S v v' W m → ⟦A'⟧S v v' W m) ∧
    (∀ τ τ' v v' W m, τ <: τ' → ⟦τ⟧V v v' W m → ⟦τ'⟧V v v' W m) ∧
    (∀ τ τ' e e' W Σ Σ' m, τ <: τ' → ⟦τ⟧E e e' W Σ Σ' m → ⟦τ'⟧E e e' W Σ Σ' m).
  Proof.
    split_and!; [intros * [_ ?]%subtyping_sound|..]; eauto using binary_subtype, binary_sub, subtype_included.
  Qed.

  Lemma lemma_8_32 Γ γ1 γ2 W m :
    related_substitutions Γ γ1 γ2 W m → unary_substitution Γ γ1 (θ1 W) m ∧ unary_substitution Γ γ2 (θ2 W) m.
  Proof. apply substitutions_unary. Qed.

  Lemma lemma_8_33 Σ1 Σ2 : low_locks (Σ1 ∪ Σ2) = low_locks Σ1 ∪ low_locks Σ2.
  Proof. apply set_eq. intros σ. rewrite elem_of_union, !elem_of_low_locks, elem_of_union. tauto. Qed.

  Lemma lemma_8_34 τ σ e e' W Σ Σ' m :
    ⟦τ⟧E e e' W (Σ ∪ {[σ]}) (Σ' ∪ {[σ]}) m → Σ ≈ Σ' → ⟦τ⟧E (Opened σ e) (Opened σ e') W Σ Σ' m.
  Proof. apply binary_opened. Qed.

  Lemma lemma_8_35 τ σ e e' W Σ Σ' m :
    ⟦τ⟧E e e' W (Σ ∪ {[σ]}) (Σ' ∪ {[σ]}) m → Σ ≈ Σ' → ⟦τ⟧E (Open σ e) (Open σ e') W Σ Σ' m.
  Proof. apply binary_open. Qed.

  (** Lemmas 8.36, 8.40 and 8.41 do without the premise [Σ ≈ Σ'], as only two values can lack it. *)
  Lemma locks_alike_or_values τ e e' W Σ Σ' m : ⟦τ⟧E e e' W Σ Σ' m → Σ ≈ Σ' ∨ ⟦τ⟧V e e' W m.
  Proof. intros [[? _]|]%figure_5; auto. Qed.

  Lemma lemma_8_36 τ1 τ2 e1 e1' e2 e2' W Σ Σ' m :
    ⟦τ1⟧E e1 e1' W Σ Σ' m → ⟦τ2⟧E e2 e2' W Σ Σ' m → ⟦TProduct τ1 τ2 ^ ⊥⟧E (Pair e1 e2) (Pair e1' e2') W Σ Σ' m.
  Proof.
    intros first second.
    destruct (locks_alike_or_values _ _ _ _ _ _ _ first), (locks_alike_or_values _ _ _ _ _ _ _ second);
      [by apply binary_prod..|].
    apply binary_of_values, public_values, figure_8_product. eauto 8.
  Qed.

  Lemma lemma_8_37 τ1 Σm p τ2 q e1 e1' e2 e2' W Σ Σ' m :
    ⟦TArrow τ1 Σm p τ2 ^ q⟧E e1 e1' W Σ Σ' m → ⟦τ1⟧E e2 e2' W Σ Σ' m →
    Σm ⊆ Σ → Σm ⊆ Σ' → q ⊑ p → q ⊑ τ2 → Σ ≈ Σ' → ⟦τ2⟧E (App e1 e2) (App e1' e2') W Σ Σ' m.
  Proof. intros. by eapply binary_app. Qed.

  Lemma lemma_8_38 τ1 τ2 p e e' W Σ Σ' m :
    ⟦TProduct τ1 τ2 ^ p⟧E e e' W Σ Σ' m → Σ ≈ Σ' → p ⊑ τ1 → ⟦τ1⟧E (Fst e) (Fst e') W Σ Σ' m.
  Proof. intros. by eapply binary_fst. Qed.

  Lemma lemma_8_39 τ1 τ2 p e e' W Σ Σ' m :
    ⟦TProduct τ1 τ2 ^ p⟧E e e' W Σ Σ' m → Σ ≈ Σ' → p ⊑ τ2 → ⟦τ2⟧E (Snd e) (Snd e') W Σ Σ' m.
  Proof. intros. by eapply binary_snd. Qed.

  Lemma lemma_8_40 τ1 τ2 e e' W Σ Σ' m : ⟦τ1⟧E e e' W Σ Σ' m → ⟦TSum τ1 τ2 ^ ⊥⟧E (Inl e) (Inl e') W Σ Σ' m.
  Proof.
    intros related. destruct (locks_alike_or_values _ _ _ _ _ _ _ related); [by apply binary_inl|].
    apply binary_of_values, public_values, figure_8_sum. eauto 6.
  Qed.

  Lemma lemma_8_41 τ1 τ2 e e' W Σ Σ' m : ⟦τ2⟧E e e' W Σ Σ' m → ⟦TSum τ1 τ2 ^ ⊥⟧E (Inr e) (Inr e') W Σ Σ' m.
  Proof.
    intros related. destruct (locks_alike_or_values _ _ _ _ _ _ _ related); [by apply binary_inr|].
    apply binary_of_values, public_values, figure_8_sum. eauto 6.
  Qed.

  (** The fifth premise is printed with [x] for [y]. *)
  Lemma lemma_8_42 τ1 τ2 p τ pc e e' x e1 e1' y e2 e2' W Σ Σ' m :
    ⟦TSum τ1 τ2 ^ p⟧E e e' W Σ Σ' m → p ⊑ τ → Σ ≈ Σ' →
    (∀ W' m' v v', W ⊑ W' → m' ≤ m → ⟦τ1⟧V v v' W' m' → ⟦τ⟧E (substitute x v e1) (substitute x v' e1') W' Σ Σ' m') →
    (∀ W' m' w w', W ⊑ W' → m' ≤ m → ⟦τ2⟧V w w' W' m' → ⟦τ⟧E (substitute y w e2) (substitute y w' e2') W' Σ Σ' m') →
    (∀ W' m' v, W ⊑ W' → m' ≤ m → ⌈τ1⌉V v (θ1 W') m' → ⌈τ⌉E (pc ⊔ p) (substitute x v e1) (θ1 W') m') →
    (∀ W' m' v, W ⊑ W' → m' ≤ m → ⌈τ1⌉V v (θ2 W') m' → ⌈τ⌉E (pc ⊔ p) (substitute x v e1') (θ2 W') m') →
    (∀ W' m' v, W ⊑ W' → m' ≤ m → ⌈τ2⌉V v (θ1 W') m' → ⌈τ⌉E (pc ⊔ p) (substitute y v e2) (θ1 W') m') →
    (∀ W' m' v, W ⊑ W' → m' ≤ m → ⌈τ2⌉V v (θ2 W') m' → ⌈τ⌉E (pc ⊔ p) (substitute y v e2') (θ2 W') m') →
    ⟦τ⟧E (Case e x e1 y e2) (Case e' x e1' y e2') W Σ Σ' m.
  Proof.
    intros ? ? ? left right left1 left2 right1 right2. apply (binary_case τ1 τ2 p τ (pc ⊔ p)); try done.
    - intros ? **. apply left; later.
    - intros ? **. apply right; later.
    - intros θ **. apply (left1 (with_stores W θ (θ2 W))); [done|lia|done].
    - intros θ **. apply (right1 (with_stores W θ (θ2 W))); [done|lia|done].
    - intros θ **. apply (left2 (with_stores W (θ1 W) θ)); [done|lia|done].
    - intros θ **. apply (right2 (with_stores W (θ1 W) θ)); [done|lia|done].
  Qed.

  Lemma lemma_8_46 Σ p p' : held Σ → specialise p' Σ ⊑ p → visible p → visible p'.
  Proof. intros. apply (visible_specialise p' Σ Σ); [done..|by eapply visible_flows]. Qed.

  Lemma lemma_8_48 τ τ' p e e' W Σ Σ' m :
    ⟦TRef τ' ^ p⟧E e e' W Σ Σ' m → Σ ≈ Σ' → p ⊑ τ → τ' <: τ → ⟦τ⟧E (Deref e) (Deref e') W Σ Σ' m.
  Proof. intros. by eapply binary_deref. Qed.

  Lemma lemma_8_50 τ σ e e' W Σ Σ' m :
    ⟦τ⟧E e e' W (Σ ∖ {[σ]}) (Σ' ∖ {[σ]}) m → Σ ≈ Σ' → ⟦τ⟧E (Closed σ e) (Closed σ e') W Σ Σ' m.
  Proof. apply binary_closed. Qed.

  Lemma lemma_8_51 τ σ e e' W Σ Σ' m :
    ⟦τ⟧E e e' W (Σ ∖ {[σ]}) (Σ' ∖ {[σ]}) m → Σ ≈ Σ' → ⟦τ⟧E (Close σ e) (Close σ e') W Σ Σ' m.
  Proof. apply binary_close. Qed.

  (** The appendix's proof cites Lemma 8.53. This one does not need it. *)
  Lemma lemma_8_54 τ σ e1 e1' e2 e2' W Σ Σ' m :
    ⟦τ⟧E e1 e1' W (Σ ∪ {[σ]}) (Σ' ∪ {[σ]}) m → ⟦τ⟧E e2 e2' W Σ Σ' m →
    ⌈τ⌉E (lock_policy σ) e1 (θ1 W) m → ⌈τ⌉E (lock_policy σ) e1' (θ2 W) m →
    ⌈τ⌉E (lock_policy σ) e2 (θ1 W) m → ⌈τ⌉E (lock_policy σ) e2' (θ2 W) m →
    lock_policy σ ⊑ τ → Σ ≈ Σ' → ⟦τ⟧E (When σ e1 e2) (When σ e1' e2') W Σ Σ' m.
  Proof. intros. by apply (binary_when _ (lock_policy σ)). Qed.

  (** As printed, the conclusion binds [𝒜] and [m] again (finding theorem-quantifiers). *)
  Theorem theorem_8_2 Γ Σ θ pc e τ γ1 γ2 W m :
    ⟨Γ; Σ; θ⟩ ⊢[pc] e : τ → related_substitutions Γ γ1 γ2 W m →
    θ ⊆ θ1 W → θ ⊆ θ2 W → (∀ l, is_Some (θ !! l) → β W l l) → ⟦τ⟧E (close γ1 e) (close γ2 e) W Σ Σ m.
  Proof.
    intros ?%(typed_secure_against 𝒜) **. eapply secure_binary; [done| |done].
    do 2 (split; [done|]). intros l ? [<- ?]. auto.
  Qed.

  Lemma lemma_9_1 τ τ' e e' W Σ Σ' m :
    ⟦τ'⟧E e e' W Σ Σ' m → Σ ≈ Σ' → specialise_type τ' Σ <: τ → specialise_type τ' Σ' <: τ →
    ⟦TRef τ ^ ⊥⟧E (New e τ) (New e' τ) W Σ Σ' m.
  Proof. apply binary_new. Qed.

  Lemma lemma_9_2 τ τ' p e1 e1' e2 e2' W Σ Σ' m :
    ⟦TRef τ' ^ p⟧E e1 e1' W Σ Σ' m → ⟦τ⟧E e2 e2' W Σ Σ' m →
    p ⊑ τ' → specialise_type τ Σ <: τ' → specialise_type τ Σ' <: τ' → Σ ≈ Σ' →
    ⟦TUnit ^ ⊥⟧E (Assign e1 e2) (Assign e1' e2') W Σ Σ' m.
  Proof. intros. by eapply binary_assign. Qed.
End binary.
