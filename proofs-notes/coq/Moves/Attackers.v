(** Sets of attackers, and what can be computed of all of them at once. *)
From Whr Require Export Lemmas.Attackers.

(** An actor, if one is fixed, with each capability that includes [holds] and none of [lacks] whole. *)
Record attackers := Attackers { acts : option actor; holds : lockset; lacks : list lockset }.

Definition anyone : attackers := Attackers None ∅ [].

Definition all_hold (A : attackers) (Σ : lockset) : bool := bool_decide (Σ ⊆ holds A).
Definition none_holds (A : attackers) (Σ : lockset) : bool :=
  existsb (λ lacked, bool_decide (lacked ⊆ holds A ∪ Σ)) (lacks A).

Definition all_see (A : attackers) (p : policy) : bool :=
  existsb (λ c, bool_decide (acts A = Some (clause_actor c)) && all_hold A (clause_locks c)) p.
Definition none_sees (A : attackers) (p : policy) : bool :=
  forallb (λ c, match acts A with
                | Some a => bool_decide (a ≠ clause_actor c) || none_holds A (clause_locks c)
                | None => false
                end) p.

Definition is_within (A wider : attackers) : bool :=
  bool_decide (acts wider = None ∨ acts wider = acts A) &&
  all_hold A (holds wider) && forallb (none_holds A) (lacks wider).

Section among.
  Context `{Signature} {𝒜 : Attacker}.

  Definition among (A : attackers) : Prop :=
    attacker_actor ∈ actors ∧ (∀ a, acts A = Some a → a = attacker_actor) ∧
    held (holds A) ∧ ∀ Σ, In Σ (lacks A) → ¬ held Σ.

  Lemma all_hold_spec A Σ : among A → all_hold A Σ = true → held Σ.
  Proof. intros (_ & _ & ? & _) ?%bool_decide_eq_true. unfold held in *. by etrans. Qed.

  Lemma none_holds_spec A (Σ Σ' : lockset) : among A → none_holds A Σ = true → Σ ⊆ Σ' → ¬ held Σ'.
  Proof.
    intros (_ & _ & ? & lacking) (lacked & member & ?%bool_decide_eq_true)%existsb_exists ? ?.
    apply (lacking _ member). clear lacking. unfold held in *. set_solver.
  Qed.

  Lemma all_see_spec A p : among A → all_see A p = true → visible p.
  Proof.
    intros one ([Σ a] & ?%elem_of_list_In & [acting%bool_decide_eq_true ?]%andb_prop)%existsb_exists.
    apply flows_to_clause; [apply one|]. apply one in acting as <-. exists Σ. split; [done|by eapply all_hold_spec].
  Qed.

  Lemma none_sees_spec A p : among A → none_sees A p = true → ¬ visible p.
  Proof.
    intros one each (Σ & member%elem_of_list_In & ?)%flows_to_clause; [|apply one].
    apply (proj1 (forallb_forall _ _) each) in member. destruct (acts A) as [a|] eqn:acting; [|done].
    apply one in acting as ->. apply orb_prop in member as [?%bool_decide_eq_true|?]; [done|].
    apply (none_holds_spec A Σ capability); [done..|by unfold held].
  Qed.

  Lemma is_within_spec A wider : among A → is_within A wider = true → among wider.
  Proof.
    intros one [[same%bool_decide_eq_true ?]%andb_prop each]%andb_prop.
    split_and!; [apply one|destruct same as [-> | ->]; [done|apply one]|by eapply all_hold_spec|].
    intros Σ ?%(proj1 (forallb_forall _ _) each). by eapply none_holds_spec.
  Qed.

  Definition is_among (A : attackers) : bool :=
    bool_decide (attacker_actor ∈ actors ∧ acts A = Some attacker_actor ∧ held (holds A) ∧ Forall (λ Σ, ¬ held Σ) (lacks A)).

  Lemma is_among_spec A : is_among A = true → among A.
  Proof.
    intros (? & ? & ? & ?)%bool_decide_eq_true. split_and!; [done|congruence|done|by apply List.Forall_forall].
  Qed.

  Lemma among_anyone : attacker_actor ∈ actors → among anyone.
  Proof. intros. split_and!; [done|done|unfold held; apply empty_subseteq|intros ? []]. Qed.
End among.
