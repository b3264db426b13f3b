(** The appendix's Sections 2 and 4: policies. Its Section 4 allows the quantified clauses of Paralocks.
    Here every clause is one of Flow Locks, as in the paper. *)
From Whr Require Export Spec.SubtypingFacts.

Implicit Types (c : clause) (p q r : policy) (Σ : lockset).

(** * Section 2: the order is implication between Horn formulas *)

(** [c ⊑ c'], by rule subset-FlowLocks (p. 2). Without quantifiers, [⊏] is the same relation. *)
Definition clause_below c c' : Prop := clause_actor c = clause_actor c' ∧ clause_locks c ⊆ clause_locks c'.

Definition clausewise_below p q : Prop := ∀ c', c' ∈ q → ∃ c, c ∈ p ∧ clause_below c c'.

(** A clause read as a formula, once each lock and each actor is given a truth value. *)
Definition clause_true (is_open : lock → Prop) (sees : actor → Prop) c : Prop :=
  (∀ σ, σ ∈ clause_locks c → is_open σ) → sees (clause_actor c).

Definition policy_implies p q : Prop :=
  ∀ is_open sees, Forall (clause_true is_open sees) p → Forall (clause_true is_open sees) q.

Lemma lemma_2_1 c c' is_open sees : clause_below c c' → clause_true is_open sees c → clause_true is_open sees c'.
Proof. unfold clause_true. intros [-> ?]. auto. Qed.

(** Open just the locks of the clause in [q], and let those see whom [p] then allows. *)
Lemma lemma_2_2 p q : policy_implies p q → clausewise_below p q.
Proof.
  intros implies [Σ a] member. specialize (implies (.∈ Σ) (λ b, allows p b Σ)). rewrite !Forall_forall in implies.
  destruct (implies ltac:(intros [Σ1 b] ? ?; by exists Σ1) _ member) as (Σ1 & ? & ?); [done|]. by exists (Σ1 ⇒ a).
Qed.

Lemma lemma_2_3 p q : clausewise_below p q → policy_implies p q.
Proof. intros below is_open sees. rewrite !Forall_forall. intros ? c' (c & ? & ?)%below. eauto using lemma_2_1. Qed.

Fixpoint subsets (σs : list lock) : list lockset :=
  match σs with [] => [∅] | σ :: σs => (union {[σ]} <$> subsets σs) ++ subsets σs end.

(** [c · Σ], and specialisation as Paralocks has it: any part of [Σ] may be taken from a clause (p. 3). *)
Definition clause_specialised c Σ : policy := (λ Σ1, clause_locks c ∖ Σ1 ⇒ clause_actor c) <$> subsets (lock_list Σ).
Definition paralocks_specialise p Σ : policy := c ← (p : list clause); clause_specialised c Σ.

Lemma subsets_within σs Σ σ : Σ ∈ subsets σs → σ ∈ Σ → σ ∈ σs.
Proof.
  revert Σ. induction σs as [|first σs IH]; simpl; intros Σ.
  - by intros ->%elem_of_list_singleton ?%elem_of_empty.
  - rewrite elem_of_app, elem_of_list_fmap, elem_of_cons. intros [(Σ1 & -> & ?)|]; [|eauto].
    rewrite elem_of_union, elem_of_singleton. naive_solver.
Qed.

Lemma subsets_whole σs : list_to_set σs ∈ subsets σs.
Proof. induction σs; simpl; [left|]. by apply elem_of_app, or_introl, elem_of_list_fmap_1. Qed.

Lemma allows_paralocks_specialise p Σ a Σ' : allows (paralocks_specialise p Σ) a Σ' ↔ allows (specialise p Σ) a Σ'.
Proof.
  unfold allows. setoid_rewrite elem_of_specialise. unfold paralocks_specialise, clause_specialised, policy.
  setoid_rewrite elem_of_list_bind. setoid_rewrite elem_of_list_fmap. split.
  - intros (? & ([Σ0 b] & (Σ1 & [= -> ->] & part) & ?) & within). exists (Σ0 ∖ Σ). split; [eauto|].
    intros σ [? shut]%elem_of_difference. apply within, elem_of_difference. split; [done|].
    by intros ?%(subsets_within _ _ _ part)%elem_of_lock_list.
  - intros (? & (Σ0 & -> & ?) & ?). exists (Σ0 ∖ Σ). split; [|done]. exists (Σ0 ⇒ a). split; [|done].
    exists (list_to_set (lock_list Σ)). split; [|apply subsets_whole]. do 2 f_equal.
    apply set_eq. intros σ. by rewrite elem_of_list_to_set, elem_of_lock_list.
Qed.

Section policies.
  Context `{Signature}.

  (** [p ≈ q] (p. 2) *)
  Definition equivalent p q : Prop := p ⊑ q ∧ q ⊑ p.

  (** So all three orders are one, on policies that name only actors. *)
  Lemma flows_to_clausewise p q : Forall (λ c, clause_actor c ∈ actors) q → p ⊑ q ↔ clausewise_below p q.
  Proof.
    rewrite Forall_forall. intros declared. split.
    - intros flows [Σ a] member. destruct (flows Σ a) as (Σ1 & ? & ?); [apply (declared _ member)|done|].
      by exists (Σ1 ⇒ a).
    - intros below Σ a _ ([Σ1 b] & ? & [= ->] & ?)%below. eauto.
  Qed.

  Lemma lemma_2_4 p Σ : equivalent (specialise p Σ) (paralocks_specialise p Σ).
  Proof. split; apply flows_to_allows; intros a Σ' _; apply allows_paralocks_specialise. Qed.

  (** * Section 4: the lattice *)

  (** [p ⊓ q = p ∪ q] (p. 10) *)
  Definition policy_meet p q : policy := p ++ q.

  Definition least_upper_bound p q bound : Prop := p ⊑ bound ∧ q ⊑ bound ∧ ∀ r, p ⊑ r → q ⊑ r → bound ⊑ r.
  Definition greatest_lower_bound p q bound : Prop := bound ⊑ p ∧ bound ⊑ q ∧ ∀ r, r ⊑ p → r ⊑ q → r ⊑ bound.

  Lemma flows_meet p q r : r ⊑ policy_meet p q ↔ r ⊑ p ∧ r ⊑ q.
  Proof. unfold sqsubseteq, flows_to, policy_meet, policy. setoid_rewrite elem_of_app. naive_solver. Qed.

  Lemma lemma_4_1 : PreOrder (⊑@{policy}).
  Proof. apply flows_to_preorder. Qed.

  Lemma lemma_4_2 A p p' : A ^ p' <: A ^ p ↔ p' ⊑ p.
  Proof. split; [apply (subtype_policy (A ^ p') (A ^ p))|by constructor]. Qed.

  Lemma lemma_4_3 p Σ Σ' : Σ ⊆ Σ' → specialise p Σ' ⊑ specialise p Σ.
  Proof. by apply specialise_mono. Qed.

  Lemma lemma_4_4 p : specialise p ∅ = p.
  Proof. unfold specialise. induction p as [|[Σ a] p IH]; simpl; by rewrite ?IH, ?difference_empty_L. Qed.

  Corollary corollary_4_5 p Σ : specialise p Σ ⊑ p.
  Proof. apply specialise_flows. Qed.

  Lemma lemma_4_6 p q : p ⊑ p ⊔ q ∧ q ⊑ p ⊔ q ∧ greatest_lower_bound p q (policy_meet p q).
  Proof.
    destruct (proj1 (flows_meet p q _) (flows_refl _)). repeat (split; [done|]). intros. by apply flows_meet.
  Qed.

  (** Definition 4.1: the join of two clauses, if they have one. *)
  Definition clause_join c c' : option clause := head (([c] : policy) ⊔ [c']).

  (** The lemma prints the premise [p ⊑ r] for the join of policies. The second part is that, and the
      third is the monotonicity that it announces. *)
  Lemma lemma_4_9 :
    (∀ c0 c1 c upper, clause_below c0 c1 → clause_join c1 c = Some upper →
       ∃ lower, clause_join c0 c = Some lower ∧ clause_below lower upper) ∧
    (∀ p q r, p ⊑ r → p ⊔ r ⊑ q ⊔ r) ∧
    (∀ p q r, p ⊑ q → p ⊔ r ⊑ q ⊔ r) ∧
    (∀ p q r, p ⊑ q → policy_meet p r ⊑ policy_meet q r).
  Proof.
    split_and!.
    - intros [Σ0 a] [Σ1 b] [Σ d] upper [[= ->] ?]. unfold clause_join, join, policy_join. simpl.
      case_decide; intros [= <-]. eexists. split; [done|]. split; [done|by apply union_mono_r].
    - intros. apply join_least; eauto using flows_trans.
    - intros. by apply join_mono.
    - intros p q r ?. destruct (lemma_4_6 p r) as (_ & _ & ? & ? & _). apply flows_meet. eauto using flows_trans.
  Qed.

  Corollary corollary_4_12 p q : least_upper_bound p q (p ⊔ q).
  Proof. split_and!; auto using join_least. Qed.

  (** A lattice, once policies are taken up to [equivalent]. *)
  Lemma lemma_4_10 :
    PreOrder (⊑@{policy}) ∧ ∀ p q, least_upper_bound p q (p ⊔ q) ∧ greatest_lower_bound p q (policy_meet p q).
  Proof. split; [apply lemma_4_1|]. split; [apply corollary_4_12|apply lemma_4_6]. Qed.

  Corollary corollary_4_11 p q : p ⊑ q → equivalent (p ⊔ q) q.
  Proof. split; auto using join_least. Qed.

  Lemma lemma_4_13 p q r : p ⊔ q ⊑ r ↔ p ⊑ r ∧ q ⊑ r.
  Proof. apply join_flows. Qed.

  Lemma lemma_4_15 p q Σ : p ⊑ q → specialise p Σ ⊑ specialise q Σ.
  Proof. intros. by apply specialise_mono. Qed.

  Lemma lemma_4_14 c1 c2 Σ : clause_below c1 c2 → clause_specialised c1 Σ ⊑ clause_specialised c2 Σ.
  Proof.
    intros [same ?] ? a _ (Σ1 & [= -> ->] & ?)%elem_of_list_fmap. exists (clause_locks c1 ∖ Σ1).
    split; [|by apply difference_mono_r]. apply elem_of_list_fmap. exists Σ1. by rewrite same.
  Qed.

  Lemma lemma_4_16 p Σ : equivalent (specialise p Σ) (specialise (specialise p Σ) Σ).
  Proof.
    split; [|apply specialise_flows]. apply flows_to_allows. intros a Σ' _.
    by rewrite !allows_specialise, (assoc_L (∪)), (idemp_L (∪)).
  Qed.

  Corollary corollary_4_17 p q Σ : specialise p Σ ⊑ q → specialise p Σ ⊑ specialise q Σ.
  Proof. intros. etrans; [apply lemma_4_16|by apply lemma_4_15]. Qed.

  Corollary corollary_4_18 τ τ' Σ : τ <: τ' → specialise_type τ Σ <: τ'.
  Proof. apply subtype_trans, specialise_type_subtype. Qed.

  (** [⊥] has a clause for each actor, in place of [∀x. x]. *)
  Lemma lemma_4_19 p : ⊥ ⊑ p ∧ p ⊑ ⊤.
  Proof. done. Qed.
End policies.
