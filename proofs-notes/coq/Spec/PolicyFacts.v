(** The laws of policies (Section 3), and how to decide their order. *)
From Whr Require Export Spec.Policy.

Lemma elem_of_join (p q : policy) Σ a :
  (Σ ⇒ a) ∈ p ⊔ q ↔ ∃ Σ1 Σ2, Σ = Σ1 ∪ Σ2 ∧ (Σ1 ⇒ a) ∈ p ∧ (Σ2 ⇒ a) ∈ q.
Proof.
  unfold join, policy_join, policy. rewrite elem_of_list_bind. split.
  - intros ([Σ1 b] & ([Σ2 c] & both & ?)%elem_of_list_bind & ?).
    case_decide; [apply elem_of_list_singleton in both; naive_solver|by apply elem_of_nil in both].
  - intros (Σ1 & Σ2 & -> & ? & ?). exists (Σ1 ⇒ a). split; [|done].
    apply elem_of_list_bind. exists (Σ2 ⇒ a). rewrite decide_True by done. split; [left|done].
Qed.

Lemma elem_of_specialise (p : policy) Σ Σ' a :
  (Σ' ⇒ a) ∈ specialise p Σ ↔ ∃ Σ1, Σ' = Σ1 ∖ Σ ∧ (Σ1 ⇒ a) ∈ p.
Proof.
  unfold specialise, policy. rewrite elem_of_list_fmap. split.
  - intros ([Σ1 b] & ? & ?). naive_solver.
  - intros (Σ1 & -> & ?). by exists (Σ1 ⇒ a).
Qed.

(** What a policy means: [a] may see the data while [Σ] is open. *)
Definition allows (p : policy) (a : actor) (Σ : lockset) : Prop := ∃ Σ1, (Σ1 ⇒ a) ∈ p ∧ Σ1 ⊆ Σ.

Global Instance allows_dec p a Σ : Decision (allows p a Σ).
Proof.
  refine (cast_if (decide (Exists (λ c, clause_actor c = a ∧ clause_locks c ⊆ Σ) p)));
    abstract (unfold allows; rewrite Exists_exists in *;
      first [ match goal with found : ∃ _, _ |- _ => destruct found as ([] & ?) end; naive_solver
            | naive_solver ]).
Defined.

Lemma allows_mono p a Σ Σ' : allows p a Σ → Σ ⊆ Σ' → allows p a Σ'.
Proof. intros (Σ1 & ? & ?) ?. exists Σ1. split; [done|by etrans]. Qed.

Lemma allows_join p q a Σ : allows (p ⊔ q) a Σ ↔ allows p a Σ ∧ allows q a Σ.
Proof.
  unfold allows. setoid_rewrite elem_of_join. split.
  - intros (? & (Σ1 & Σ2 & -> & ? & ?) & [? ?]%union_subseteq). split; eauto.
  - intros [(Σ1 & ? & ?) (Σ2 & ? & ?)]. exists (Σ1 ∪ Σ2). rewrite union_subseteq. eauto 7.
Qed.

Lemma allows_specialise p a Σ Σ' : allows (specialise p Σ) a Σ' ↔ allows p a (Σ ∪ Σ').
Proof.
  unfold allows. setoid_rewrite elem_of_specialise. split.
  - intros (? & (Σ1 & -> & ?) & within). exists Σ1. split; [done|].
    clear -within. intros σ. destruct (decide (σ ∈ Σ)); set_solver.
  - intros (Σ1 & ? & within). exists (Σ1 ∖ Σ). split; [eauto|clear -within; set_solver].
Qed.

Section order.
  Context `{Signature}.
  Implicit Types p q r : policy.

  (** [p ⊑ q] says that [p] allows whatever [q] does. *)
  Lemma flows_to_allows p q : p ⊑ q ↔ ∀ a Σ, a ∈ actors → allows q a Σ → allows p a Σ.
  Proof.
    split.
    - intros flows a Σ ? (Σ2 & ? & ?). eapply allows_mono; [by apply (flows Σ2)|done].
    - intros more Σ2 a ? ?. apply more; [done|by exists Σ2].
  Qed.

  Global Instance flows_to_preorder : PreOrder (⊑@{policy}).
  Proof. split; red; setoid_rewrite flows_to_allows; auto. Qed.

  Lemma flows_refl p : p ⊑ p.
  Proof. done. Qed.

  Lemma flows_trans p q r : p ⊑ q → q ⊑ r → p ⊑ r.
  Proof. by etrans. Qed.

  Global Instance flows_to_dec : RelDecision (⊑@{policy}).
  Proof.
    refine (λ p q, cast_if (decide
      (Forall (λ c, clause_actor c ∈ actors → allows p (clause_actor c) (clause_locks c)) q))).
    - abstract (rewrite Forall_forall in f; intros Σ a ? ?; by apply (f (Σ ⇒ a))).
    - abstract (rewrite Forall_forall in n; intros flows; apply n; intros [Σ a] ? ?; by apply flows).
  Defined.

  Lemma allows_bottom a Σ : a ∈ actors → allows ⊥ a Σ.
  Proof. exists ∅. split; [by apply (elem_of_list_fmap_1 (λ a, ∅ ⇒ a))|apply empty_subseteq]. Qed.

  Lemma bottom_flows p : ⊥ ⊑ p.
  Proof. apply flows_to_allows. auto using allows_bottom. Qed.

  Lemma flows_top p : p ⊑ ⊤.
  Proof. by intros Σ a _ ?%elem_of_nil. Qed.

  Lemma join_flows p q r : p ⊔ q ⊑ r ↔ p ⊑ r ∧ q ⊑ r.
  Proof. rewrite !flows_to_allows. setoid_rewrite allows_join. naive_solver. Qed.

  Lemma join_least p q r : p ⊑ r → q ⊑ r → p ⊔ q ⊑ r.
  Proof. by rewrite join_flows. Qed.

  Lemma flows_join_l p q : p ⊑ p ⊔ q.
  Proof. by apply (join_flows p q). Qed.

  Lemma flows_join_r p q : q ⊑ p ⊔ q.
  Proof. by apply (join_flows p q). Qed.

  Lemma join_mono p p' q q' : p ⊑ p' → q ⊑ q' → p ⊔ q ⊑ p' ⊔ q'.
  Proof. intros. apply join_least; eauto using flows_trans, flows_join_l, flows_join_r. Qed.

  (** More open locks only lower a policy. *)
  Lemma specialise_mono p q (Σ Σ' : lockset) : p ⊑ q → Σ ⊆ Σ' → specialise p Σ' ⊑ specialise q Σ.
  Proof.
    rewrite !flows_to_allows. setoid_rewrite allows_specialise.
    intros flows ? a Σ2 ? ?. eapply allows_mono; [by apply flows|by apply union_mono_r].
  Qed.

  Lemma specialise_flows p Σ : specialise p Σ ⊑ p.
  Proof.
    apply flows_to_allows. intros a Σ' _ ?.
    eapply allows_specialise, allows_mono; [done|apply union_subseteq_r].
  Qed.

  (** Whoever holds the open locks anyway gains nothing by a release under them. *)
  Lemma allows_specialise_held p a (Σ Σ' : lockset) :
    Σ ⊆ Σ' → allows (specialise p Σ) a Σ' → allows p a Σ'.
  Proof. intros held%subseteq_union_L. by rewrite allows_specialise, held. Qed.

  (** [p ⊑ {Σ ⇒ a}] is how Section 4 says that an attacker sees [p]. *)
  Lemma flows_to_clause p a Σ : a ∈ actors → p ⊑ [Σ ⇒ a] ↔ allows p a Σ.
  Proof.
    intros ?. split.
    - intros flows. apply flows; [done|left].
    - by intros ? Σ2 b _ [= -> ->]%elem_of_list_singleton.
  Qed.
End order.

Global Hint Resolve flows_refl bottom_flows flows_top flows_join_l flows_join_r : core.
