(** Moves that take no step: using what is known, learning more, and induction on the index. *)
From Whr Require Export Moves.Unknowns.

Section learning.
  Context `{Signature} {R : Reading} {D : Declared}.
  Implicit Types (A : attackers) (Φ : list claim) (c : claim).

  Lemma goal_at_0 A Φ c : goal A Φ c 0.
  Proof. intros ? ? ? ? ?. lia. Qed.

  Lemma by_induction (G : nat → Prop) : G 0 → (∀ n, G (pred n) → G n) → ∀ n, G n.
  Proof. intros ? next n. induction n; [done|by apply next]. Qed.

  Lemma restate c' A Φ c n : c = c' → goal A Φ c' n → goal A Φ c n.
  Proof. by intros ->. Qed.

  Theorem have c' A Φ c n : goal A Φ c' n → goal A (c' :: Φ) c n → goal A Φ c n.
  Proof. intros first rest ? **. apply rest; auto. Qed.

  Lemma trivially A Φ n : goal A Φ Trivial n.
  Proof. by intros ? **. Qed.

  (** The [i]th fact. A link gets the given guard, which may leave out [⊥] and what these attackers see. *)
  Definition fetch A Φ (wanted : nat * list policy) : claim :=
    let (i, guards) := wanted in
    let covers := forallb (λ p, bool_decide (p ∈ guards) || all_see A p || is_public p) in
    match nth i Φ Trivial with
    | Link own B v1 v2 => if covers own then Link guards B v1 v2 else Trivial
    | Callables own B f1 f2 => if covers own then Callables guards B f1 f2 else Trivial
    | c => c
    end.

  Lemma nth_true {𝒜 : Attacker} W m Φ i : Forall (true_in W m) Φ → true_in W m (nth i Φ Trivial).
  Proof. intros facts. revert i. induction facts; intros []; simpl; auto. Qed.

  Lemma fetch_true {𝒜 : Attacker} A W m Φ wanted : among A → Forall (true_in W m) Φ → true_in W m (fetch A Φ wanted).
  Proof.
    destruct wanted as [i guards]. intros ? fact%(nth_true _ _ _ i). simpl. destruct (nth i Φ Trivial); try done.
    all: destruct (forallb _ _) eqn:each; [|done]; intros seen; apply fact, List.Forall_forall.
    all: intros p [[?%bool_decide_eq_true|?]%orb_prop|?]%(proj1 (forallb_forall _ _) each)%orb_prop;
      [|by eapply all_see_spec|by apply is_public_spec].
    all: by eapply Forall_forall.
  Qed.

  Theorem assumed wanted A Φ c n : fetch A Φ wanted = c → goal A Φ c n.
  Proof. intros <- ? **. by apply fetch_true. Qed.

  (** An instance of a goal that has been proved for more attackers, from fewer facts. *)
  Theorem recall wanted A' Φ' c' n' A Φ c n :
    goal A' Φ' c' n' → (c :: map (fetch A Φ) wanted, is_within A A') = (c' :: Φ', true) → n ≤ n' → goal A Φ c n.
  Proof.
    intros proved [= <- <- ?] ? ? **. apply proved; [by eapply is_within_spec|lia|done|].
    apply Forall_map, Forall_true. intros. by apply fetch_true.
  Qed.

  Theorem each_actor (all : list actor) Φ c n :
    actors = all → Forall (λ a, goal (Attackers (Some a) ∅ []) Φ c n) all → goal anyone Φ c n.
  Proof.
    intros <- each ? W m (acting & _ & ? & ?). apply (proj1 (Forall_forall _ _) each _ acting).
    split_and!; [done|by intros ? [=]|done..].
  Qed.

  Definition lacking Σ A : attackers := Attackers (acts A) (holds A) (Σ :: lacks A).
  Definition holding Σ A : attackers := Attackers (acts A) (holds A ∪ Σ) (lacks A).

  Theorem split_capability Σ A Φ c n : goal (lacking Σ A) Φ c n → goal (holding Σ A) Φ c n → goal A Φ c n.
  Proof.
    intros lacked held_too ? W m (? & ? & ? & ?). destruct (decide (held Σ)).
    - apply held_too. split_and!; [done..|by apply union_least|done].
    - apply lacked. split_and!; [done..|]. intros ? [<-|]; auto.
  Qed.

  Theorem split_sum s τ1 τ2 v A Φ c n :
    goal A Φ (Value s (TSum τ1 τ2) v) n →
    any_value s (shape_of τ1) Φ (λ w Φ, v = Inl (denote w) → goal A Φ c n) →
    any_value s (shape_of τ2) Φ (λ w Φ, v = Inr (denote w) → goal A Φ c n) →
    goal A Φ c n.
  Proof.
    intros sum on_left on_right ? W m ? ? ? facts.
    destruct (proj1 (figure_9_sum _ _ _ _ _) (sum _ W m ltac:(done) ltac:(done) ltac:(done) facts))
      as [(w & -> & formed)|(w & -> & formed)].
    - destruct (any_value_spec _ _ _ _ _ _ _ on_left formed facts) as (? & ? & -> & ? & rest). by apply rest.
    - destruct (any_value_spec _ _ _ _ _ _ _ on_right formed facts) as (? & ? & -> & ? & rest). by apply rest.
  Qed.

  (** Figure 8, read from two pairs or two sums to their parts. *)
  Definition parts_of c : list claim :=
    let part guards τ := Link (policy_of τ :: guards) (shape_of τ) in
    match c with
    | Link guards (TProduct τ1 τ2) (Pair a1 b1) (Pair a2 b2) => [part guards τ2 b1 b2; part guards τ1 a1 a2]
    | Link guards (TSum τ _) (Inl a1) (Inl a2) | Link guards (TSum _ τ) (Inr a1) (Inr a2) => [part guards τ a1 a2]
    | _ => []
    end.

  Definition unpacked i Φ : list claim := parts_of (nth i Φ Trivial) ++ Φ.

  Theorem unpack i A Φ c n : goal A (unpacked i Φ) c n → goal A Φ c n.
  Proof.
    intros rest ? W m ? ? ? facts. apply rest; [done..|]. apply Forall_app. split; [|done].
    apply (nth_true _ _ _ i) in facts. unfold parts_of. repeat case_match; repeat constructor.
    all: intros [seen related%facts]%Forall_cons; apply values_link; [|by repeat constructor].
    all: rewrite ?figure_8_sum, ?figure_8_product in related; naive_solver.
  Qed.

  (** Figure 9, read from a pair or a sum to its parts. *)
  Definition value_parts_of c : list claim :=
    match c with
    | Value s (TProduct τ1 τ2) (Pair a b) => [Value s (shape_of τ2) b; Value s (shape_of τ1) a]
    | Value s (TSum τ _) (Inl a) | Value s (TSum _ τ) (Inr a) => [Value s (shape_of τ) a]
    | _ => []
    end.

  Definition unpacked_value i Φ : list claim := value_parts_of (nth i Φ Trivial) ++ Φ.

  Theorem unpack_value i A Φ c n : goal A (unpacked_value i Φ) c n → goal A Φ c n.
  Proof.
    intros rest ? W m ? ? ? facts. apply rest; [done..|]. apply Forall_app. split; [|done].
    apply (nth_true _ _ _ i) in facts. unfold value_parts_of. repeat case_match; repeat apply Forall_cons_2; try done.
    all: simpl in facts; rewrite ?figure_9_sum, ?figure_9_product in facts; naive_solver.
  Qed.

  Theorem linked_numbers i x y A Φ c n :
    fetch A Φ (i, []) = Link [] TNat (number x) (number y) → (0 <= x)%Z → (0 <= y)%Z →
    (x = y → goal A Φ c n) → goal A Φ c n.
  Proof.
    intros link%(assumed _ _ _ _ n) ? ? rest ? W m ? ? ? ?. apply rest; [|done..].
    assert (⟦TNat⟧S (number x) (number y) W m) as (? & [=] & [=])%figure_8_nat by (apply link; auto). lia.
  Qed.

  Theorem linked_plainly i B v1 v2 A Φ c n :
    (fetch A Φ (i, []), is_plain (all_see A) B) = (Link [] B v1 v2, true) → (v2 = v1 → goal A Φ c n) → goal A Φ c n.
  Proof.
    intros [link%(assumed _ _ _ _ n) ?]%pair_equal_spec rest ? W m ? ? ? ?. apply rest; [|done..].
    symmetry. eapply (plain_values_equal (all_see A)); [intros p; by apply all_see_spec|done|]. apply (link _ W m); auto.
  Qed.

  Definition has_form (B : shape) (v : expr) : bool :=
    match B, v with
    | TUnit, Unit | TNat, Nat _ | TSum _ _, (Inl _ | Inr _) | TProduct _ _, Pair _ _
    | TRef _, Loc _ | TArrow _ _ _ _, Lambda _ _ => true
    | _, _ => false
    end.

  Theorem linked_misfit i s A Φ c n :
    match fetch A Φ (i, []) with Link [] B v1 v2 => has_form B (pick s v1 v2) | _ => true end = false → goal A Φ c n.
  Proof.
    intros misfit ? W m one _ _ link%(fetch_true _ _ _ _ (i, []) one).
    destruct (fetch _ _ _) as [| | | |[] B| | | | | | | | |]; try done. exfalso. specialize (link (List.Forall_nil _)).
    destruct B; rewrite ?figure_8_unit, ?figure_8_nat, ?figure_8_sum, ?figure_8_product, ?figure_8_ref, ?figure_8_arrow in link;
      destruct s; naive_solver.
  Qed.

  (** Different tags, or two declared cells, each of which is matched with itself. *)
  Definition is_clash c : bool :=
    match c with
    | Link [] (TSum _ _) (Inl _) (Inr _) | Link [] (TSum _ _) (Inr _) (Inl _) => true
    | Link [] (TRef _) (Loc l1) (Loc l2) => bool_decide (l1 ≠ l2 ∧ is_Some (declared !! l1))
    | _ => false
    end.

  Theorem linked_clash i A Φ c n : is_clash (fetch A Φ (i, [])) = true → goal A Φ c n.
  Proof.
    intros clash ? W m one _ future link%(fetch_true _ _ _ _ (i, []) one). exfalso.
    unfold is_clash in clash. repeat case_match; try done; specialize (link (List.Forall_nil _)).
    1, 2: apply figure_8_sum in link; naive_solver.
    apply bool_decide_eq_true in clash as [differ ?]. apply figure_8_ref in link as (l1 & l2 & [= ->] & [= ->] & _ & _ & matched).
    apply differ, (β_bijective W l1 l1 l1 l2); [by apply future|done..].
  Qed.

  (** That run's cell, if the link is between two cells of another type than [τ']. *)
  Definition mistyped_cell s (τ' : type) c : option location :=
    match c with
    | Link [] (TRef τ) (Loc l1) (Loc l2) => if decide (τ = τ') then None else Some (pick s l1 l2)
    | _ => None
    end.

  Theorem linked_mistyped i s τ' l A Φ c n :
    mistyped_cell s τ' (fetch A Φ (i, [])) = Some l → goal A Φ (Value s (TRef τ') (Loc l)) n → goal A Φ c n.
  Proof.
    intros mistyped typed ? W m one below future facts. exfalso. specialize (typed _ W m one below future facts).
    apply (fetch_true _ _ _ _ (i, []) one) in facts as link. unfold mistyped_cell in mistyped.
    repeat case_match; try done. specialize (link (List.Forall_nil _)). injection mistyped as <-.
    apply figure_8_ref in link as (? & ? & ? & ? & ? & ? & _). apply figure_9_ref in typed as (? & ? & ?).
    destruct s; simplify_eq/=; congruence.
  Qed.
End learning.
