(** Proving calls by themselves, with a summary of their results. The frames around a call become unknown,
    and all that is known of them is that the game is won from any result that the summary allows. *)
From Whr Require Export Moves.Silent.

Definition leave_locks_alone (K : list frame) : bool := if scoped_locks K then true else false.

Lemma as_surroundings K : leave_locks_alone K = true → (∀ Σ, evaluates K Σ) → ∃ c, ∀ e, surround c e = fill K e.
Proof.
  unfold leave_locks_alone. destruct (scoped_locks K) eqn:none; [intros _ evaluated|done].
  assert (∀ Σ, locks_within K Σ = Σ) as same.
  { intros Σ. apply set_eq. intros σ. apply unscoped_within. rewrite none. apply not_elem_of_nil. }
  unshelve eexists (Surroundings (fill K) (fill_not_value K) _ _); [| |done].
  - intros. apply step_fill; by rewrite ?same.
  - intros * ? step%step_fill_inv; [|done..]. by rewrite same in step.
Qed.

(** The position with these terms, and the attacker to move. *)
Definition running (e1 e2 : expr) (P : position) : position :=
  match P with
  | Both τ Σ _ _ _ => Both τ Σ None (SRunning e1) (SRunning e2)
  | One τ pc _ _ => One τ pc None (SRunning e1)
  end.

(** How many frames around a run's call are kept, and how many more become unknown.
    [None] is for a run that waits, whose whole term becomes unknown. *)
Notation place := (option (nat * nat)).

Section places.
  Variables (s : side) (P : position).

  Definition call_at outer inner : focused := inside inner (redex (cut_at s outer P)).

  Definition can_forget (d : place) : bool :=
    match d with Some (outer, inner) => leave_locks_alone (frames (call_at outer inner)) | None => true end.

  Definition in_place (d : place) (v : expr) : expr :=
    match d with
    | Some (outer, inner) => fill (frames (cut_at s outer P)) (fill (frames (call_at outer inner)) v)
    | None => denote (term_at s P)
    end.

  Definition forgotten (d : place) c (e : expr) : term :=
    match d with
    | Some (outer, inner) => put_back (cut_at s outer P) (SWithin c (redex (call_at outer inner)))
    | None => SRunning e
    end.

  Definition forgotten_with (d : place) c (e v : expr) : expr :=
    match d with Some (outer, _) => fill (frames (cut_at s outer P)) (surround c v) | None => e end.

  Lemma forgetting d :
    can_forget d = true →
    ∃ c e, denote (forgotten d c e) = denote (term_at s P) ∧ ∀ v, forgotten_with d c e v = in_place d v.
  Proof.
    destruct d as [[outer inner]|]; simpl; intros alone.
    - destruct (focus_to_spec inner (Known ∅ ∅) (redex (cut_at s outer P))) as (call & _ & evaluated).
      apply as_surroundings in alone as [c same]; [|intros; apply evaluated, fits_any, empty_subseteq].
      exists c, Unit. split; [|intros; by rewrite same].
      unfold cut_at at 1. rewrite put_back_fill. cbn [denote]. rewrite same.
      unfold call_at, inside. rewrite <-call. symmetry. apply located_cut.
    - destruct (as_surroundings []) as [c _]; [done..|]. by exists c, (denote (term_at s P)).
  Qed.

  (** The run's term with [v] for the value that unknown frames are waiting on, if any are. *)
  Definition resumed (v : expr) : expr :=
    match redex (focus_at s P) with
    | SWithin c _ => denote (put_back (focus_at s P) (SWithin c (SRunning v)))
    | _ => denote (term_at s P)
    end.
End places.

Definition waiting (Q : summary) (P : position) : claim :=
  Continues Q (λ v1 v2, running (resumed OnLeft P v1) (resumed OnRight P v2) P).

Definition as_claims (Ψ : list (side * shape * expr)) : list claim := map (λ '(s, B, v), Value s B v) Ψ.

Section summaries.
  Context `{Signature} {R : Reading} {D : Declared}.
  Implicit Types (A : attackers) (Φ : list claim) (P : position) (Q : summary).

  Lemma formed_claims {𝒜 : Attacker} Ψ W m :
    Forall (true_in W m) (as_claims Ψ) ↔ Forall (λ '(s, B, v), ⌈B⌉S v (store s W) m) Ψ.
  Proof. unfold as_claims. rewrite Forall_map. apply Forall_iff. by intros [[] ?]. Qed.

  Theorem summarise Q (d1 d2 : place) A Φ P n :
    is_unchosen P && (can_forget OnLeft P d1 && can_forget OnRight P d2) = true →
    (∀ c1 e1 c2 e2,
       let rest v1 v2 := running (forgotten_with OnLeft P d1 c1 e1 v1) (forgotten_with OnRight P d2 c2 e2 v2) P in
       goal A (Continues Q rest :: Φ)
         (At (with_term OnLeft (forgotten OnLeft P d1 c1 e1) (with_term OnRight (forgotten OnRight P d2 c2 e2) P))) n) →
    Q (λ v1 v2 Ψ, goal A (as_claims Ψ ++ Φ) (At (running (in_place OnLeft P d1 v1) (in_place OnRight P d2 v2) P)) n) →
    goal A Φ (At P) n.
  Proof.
    intros [? [(c1 & e1 & same1 & back1)%forgetting (c2 & e2 & same2 & back2)%forgetting]%andb_prop]%andb_prop calls rest.
    apply goal_intro. intros 𝒜 W m ? stands. specialize (calls c1 e1 c2 e2).
    eapply (goal_elim _ _ _ _ W m) in calls; [|done|apply standing_cons; [|done]].
    - destruct P as [? ? []|? ? []]; try done; unfold At in *; simpl in calls; by rewrite ?same1, ?same2 in calls.
    - intros W' m' v1 v2 Ψ ? ? allowed formed%formed_claims. rewrite back1, back2. apply allowed in rest.
      destruct (standing_later _ _ _ W' _ m' stands) as (? & ? & ?); [done..|].
      eapply (goal_elim _ _ _ _ W' m') in rest; [by destruct P|done|]. split_and!; [done..|by apply Forall_app].
  Qed.

  Theorem resume i Q v1 v2 Ψ A Φ P n :
    (nth i Φ Trivial, At P) = (waiting Q P, At (running (resumed OnLeft P v1) (resumed OnRight P v2) P)) →
    (∀ k, Q k → k v1 v2 Ψ) → Forall (λ c, goal A Φ c n) (as_claims Ψ) → goal A Φ (At P) n.
  Proof.
    intros [known ->]%pair_equal_spec allowed each. apply goal_intro. intros 𝒜 W m ? stands.
    pose proof stands as (_ & _ & fact%(nth_true _ _ _ i)). rewrite known in fact.
    specialize (fact W m v1 v2 Ψ ltac:(done) ltac:(done) allowed). rewrite <-formed_claims in fact.
    destruct P; apply fact; (eapply Forall_impl; [exact each|]); intros c holds; by use holds W m.
  Qed.
End summaries.
