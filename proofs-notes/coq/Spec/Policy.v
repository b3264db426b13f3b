(** Figure 1 and Section 3: Flow-Locks policies, their order, join and specialisation. *)
From Whr Require Export Spec.Locks.

(** [Σ ⇒ a]: the actor may see the data while all these locks are open. *)
Record clause := Clause { clause_locks : lockset; clause_actor : actor }.
Infix "⇒" := Clause (at level 60, no associativity).

Global Instance clause_eq_dec : EqDecision clause.
Proof. solve_decision. Defined.

(** The clauses, in any order. So [⊑] is a preorder, as it is on the paper's sets. *)
Definition policy := list clause.

(** What the paper fixes once and for all (Section 2): the actors, and [pol(σ)]. *)
Class Signature := { actors : list actor; lock_policy : lock → policy }.

(** [p ⊑ q]: for every clause in [q] there is a less restrictive one in [p].
    A number that is no actor of the signature counts for nothing. *)
Global Instance flows_to `{Signature} : SqSubsetEq policy := λ p q,
  ∀ Σ2 a, a ∈ actors → (Σ2 ⇒ a) ∈ q → ∃ Σ1, (Σ1 ⇒ a) ∈ p ∧ Σ1 ⊆ Σ2.

(** [p ⊔ q ≜ {Σ₁ ∪ Σ₂ ⇒ a | Σ₁ ⇒ a ∈ p ∧ Σ₂ ⇒ a ∈ q}] *)
Global Instance policy_join : Join policy := λ p q,
  '(Σ1 ⇒ a) ← (p : list clause); '(Σ2 ⇒ b) ← (q : list clause);
  if decide (a = b) then [Σ1 ∪ Σ2 ⇒ a] else [].

(** [p(Σ) ≜ {Σ₁ ∖ Σ ⇒ a | Σ₁ ⇒ a ∈ p}] *)
Definition specialise (p : policy) (Σ : lockset) : policy :=
  map (λ '(Σ1 ⇒ a), Σ1 ∖ Σ ⇒ a) p.

(** [⊥ ≜ {∅ ⇒ a | a is an actor}] and [⊤ ≜ {}] *)
Global Instance policy_bottom `{Signature} : Bottom policy := map (λ a, ∅ ⇒ a) actors.
Global Instance policy_top : Top policy := [].

Global Arguments flows_to : simpl never.
Global Arguments policy_join : simpl never.
Global Arguments policy_bottom : simpl never.
Global Arguments specialise : simpl never.
