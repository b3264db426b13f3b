(** A policy without its redundant clauses. Joins in a row would otherwise grow exponentially. *)
From Whr Require Export Spec.PolicyFacts.

(** [Σ₁ ⇒ a] is less restrictive than [Σ₂ ⇒ a] if [Σ₁ ⊆ Σ₂]. *)
Definition subsumes (c c' : clause) : Prop :=
  clause_actor c = clause_actor c' ∧ clause_locks c ⊆ clause_locks c'.

Definition add_clause (c : clause) (p : policy) : policy :=
  if decide (allows p (clause_actor c) (clause_locks c)) then p
  else c :: filter (λ c', ¬ subsumes c c') (p : list clause).

Definition normalise (p : policy) : policy := foldr add_clause [] p.

Lemma allows_cons Σ1 b (p : policy) a Σ :
  allows ((Σ1 ⇒ b) :: p) a Σ ↔ b = a ∧ Σ1 ⊆ Σ ∨ allows p a Σ.
Proof. unfold allows, policy. setoid_rewrite elem_of_cons. naive_solver. Qed.

Lemma allows_add_clause c p a Σ : allows (add_clause c p) a Σ ↔ allows (c :: p) a Σ.
Proof.
  destruct c as [Σ1 b]. unfold add_clause. case_decide; rewrite !allows_cons.
  - split; [auto|]. intros [[<- ?]|]; eauto using allows_mono.
  - split; (intros [|(Σ2 & member & ?)]; [by left|]).
    + apply elem_of_list_filter in member as [_ ?]. right. by exists Σ2.
    + destruct (decide (subsumes (Σ1 ⇒ b) (Σ2 ⇒ a))) as [[? ?]|].
      * left. split; [done|by etrans].
      * right. exists Σ2. split; [by apply elem_of_list_filter|done].
Qed.

Lemma allows_normalise p a Σ : allows (normalise p) a Σ ↔ allows p a Σ.
Proof.
  induction p as [|[] p IH]; [done|]. simpl. by rewrite allows_add_clause, !allows_cons, IH.
Qed.

Lemma flows_normalise `{Signature} (p : policy) : p ⊑ normalise p.
Proof. apply flows_to_allows. intros a Σ _. apply allows_normalise. Qed.

Lemma normalise_flows `{Signature} (p : policy) : normalise p ⊑ p.
Proof. apply flows_to_allows. intros a Σ _. apply allows_normalise. Qed.
