(** The prover's goals. A goal says that one claim follows from some others, in every world, for each
    of some attackers, and at every index below a bound. So no move need mention a world. *)
From Whr Require Export Moves.Focus Moves.Attackers Lemmas.Judgments.

Inductive side := OnLeft | OnRight.

Definition pick {X} (s : side) (left right : X) : X := match s with OnLeft => left | OnRight => right end.
Definition store (s : side) (W : world) : store_typing := pick s (θ1 W) (θ2 W).

(** The program's [θ]. *)
Class Declared := declared : store_typing.

(** Where a game stands. [chosen] is what is known of the attacker's lock sets, once it has moved. *)
Inductive position :=
  | Both (τ : type) (Σ : lockset) (chosen : option (known * known)) (t1 t2 : term)
  | One (τ : type) (pc : policy) (chosen : option known) (t : term).

(** The ways in which a call in each run may end: [k] holds of the results of each, given some facts of Figure 9. *)
Definition summary : Type := (expr → expr → list (side * shape * expr) → Prop) → Prop.

Inductive claim :=
  (** Figure 9. *)
  | Value (s : side) (A : shape) (v : expr)
  | Term (s : side) (τ : type) (pc : policy) (e : expr)
  (** Figure 9 on a term, for the lock sets that fit. *)
  | Turn (τ : type) (pc : policy) (κ : known) (e : expr)
  (** Figure 8. *)
  | Values (τ : type) (v1 v2 : expr)
  (** Figure 8 at a shape, if the attacker sees every policy in the guard. *)
  | Link (guards : list policy) (A : shape) (v1 v2 : expr)
  (** Figure 5. *)
  | Terms (τ : type) (Σ : lockset) (e1 e2 : expr)
  (** Figure 5's three clauses, for the lock sets that fit. *)
  | Round (τ : type) (Σ : lockset) (κ1 κ2 : known) (e1 e2 : expr)
  (** As [Value] and [Link], one index up. So they speak of the functions' bodies at this index. *)
  | Callable (s : side) (A : shape) (f : expr)
  | Callables (guards : list policy) (A : shape) (f1 f2 : expr)
  | Differ (l k : location)
  (** [e] comes to [v] by silent steps that need neither the state nor the locks. *)
  | Yields (e v : expr)
  (** The game is won from any results that [Q] allows. *)
  | Continues (Q : summary) (rest : expr → expr → position)
  | Trivial
  | Absurd.

Section meaning.
  Context `{Signature} {R : Reading} {𝒜 : Attacker}.

  Definition true_in (W : world) (m : nat) (c : claim) : Prop :=
    match c with
    | Value s A v => ⌈A⌉S v (store s W) m
    | Term s τ pc e => ⌈τ⌉E pc e (store s W) m
    | Turn τ pc κ e =>
        ¬ value e ∧
        ∀ S θ' m' Σ, fits κ Σ → θ1 W ⊆ θ' → m' < m → well_formed S m' θ' → unary_answer τ pc e Σ S θ' m'
    | Values τ v1 v2 => ⟦τ⟧V v1 v2 W m
    | Link guards A v1 v2 => Forall visible guards → ⟦A⟧S v1 v2 W m
    | Terms τ Σ e1 e2 => ⟦τ⟧E e1 e2 W Σ Σ m
    | Round τ Σ κ1 κ2 e1 e2 =>
        ∀ Σ1 Σ2 W' m' S1 S2, Σ ⊆ Σ1 → Σ ⊆ Σ2 → fits κ1 Σ1 → fits κ2 Σ2 → Σ1 ≈ Σ2 →
          m' < m → W ⊑ W' → related_states S1 S2 m' W' → some_clause τ Σ Σ Σ1 Σ2 W' m' S1 S2 e1 e2
    | Callable s A f => ⌈A⌉S f (store s W) (S m)
    | Callables guards A f1 f2 => Forall visible guards → ⟦A⟧S f1 f2 W (S m)
    | Differ l k => l ≠ k
    | Yields e v => rtc (λ e, pure_step e Silent) e v
    | Continues Q rest =>
        ∀ W' m' v1 v2 Ψ, W ⊑ W' → m' ≤ m → (∀ k, Q k → k v1 v2 Ψ) →
          Forall (λ '(s, A, v), ⌈A⌉S v (store s W') m') Ψ →
          match rest v1 v2 with
          | Both τ Σ _ t1 t2 => ⟦τ⟧E (denote t1) (denote t2) W' Σ Σ m'
          | One τ pc _ t => ⌈τ⌉E pc (denote t) (θ1 W') m'
          end
    | Trivial => True
    | Absurd => False
    end.

  Lemma store_mono s (W W' : world) : W ⊑ W' → store s W ⊆ store s W'.
  Proof. destruct s; [apply future_θ1|apply future_θ2]. Qed.

  Lemma true_in_mono W W' m m' c : true_in W m c → W ⊑ W' → m' ≤ m → true_in W' m' c.
  Proof.
    intros holds future ?. destruct c; simpl in *; try done.
    - eauto using unary_value_mono, store_mono.
    - eauto using unary_expression_mono, store_mono.
    - split; [apply holds|]. intros. apply holds; [done|by etrans; [apply future|]|lia|done].
    - mono.
    - intros ?%holds%public_values. apply public_values. mono.
    - mono.
    - intros. apply holds; try done; later.
    - eauto using unary_value_mono, store_mono, le_n_S.
    - intros ?%holds%public_values. apply public_values. assert (S m' ≤ S m) by lia. mono.
    - intros. eapply holds; [later|lia|done..].
  Qed.

  Lemma all_true_mono W W' m m' Φ : Forall (true_in W m) Φ → W ⊑ W' → m' ≤ m → Forall (true_in W' m') Φ.
  Proof. intros. eapply Forall_impl; eauto using true_in_mono. Qed.
End meaning.

Definition goal `{Signature} {R : Reading} {D : Declared} (A : attackers) (Φ : list claim) (c : claim) (n : nat) : Prop :=
  ∀ (𝒜 : Attacker) W m, among A → m < n → identity_world declared ⊑ W → Forall (true_in W m) Φ → true_in W m c.

Definition At (P : position) : claim :=
  match P with
  | Both τ Σ None t1 t2 => Terms τ Σ (denote t1) (denote t2)
  | Both τ Σ (Some (κ1, κ2)) t1 t2 => Round τ Σ κ1 κ2 (denote t1) (denote t2)
  | One τ pc None t => Term OnLeft τ pc (denote t)
  | One τ pc (Some κ) t => Turn τ pc κ (denote t)
  end.
Global Arguments At : simpl never.

Definition term_at (s : side) (P : position) : term :=
  match P with Both _ _ _ t1 t2 => pick s t1 t2 | One _ _ _ t => t end.

Definition known_at (s : side) (P : position) : known :=
  match P with
  | Both _ Σ None _ _ => Known Σ ∅
  | Both _ _ (Some (κ1, κ2)) _ _ => pick s κ1 κ2
  | One _ _ chosen _ => default (Known ∅ ∅) chosen
  end.

(** Figure 9 is played on the left. *)
Definition plays (s : side) (P : position) : bool :=
  match P, s with One _ _ _ _, OnRight => false | _, _ => true end.

Definition is_binary (P : position) : bool := plays OnRight P.

Definition focus_at (s : side) (P : position) : focused := focus (known_at s P) (term_at s P).
Definition redex_at (s : side) (P : position) : expr := denote (redex (focus_at s P)).

(** What is known of the active lock set. *)
Definition active_at (s : side) (P : position) : known := foldl known_in (known_at s P) (frames (focus_at s P)).

(** The position with [t] for one run's whole term, and the attacker to move. *)
Definition with_term (s : side) (t : term) (P : position) : position :=
  match P with
  | Both τ Σ _ t1 t2 => Both τ Σ None (pick s t t1) (pick s t2 t)
  | One τ pc _ _ => One τ pc None t
  end.

(** The position with [r] for one run's redex, or with [r1] and [r2] for the two. *)
Definition after (s : side) (r : term) (P : position) : position := with_term s (put_back (focus_at s P) r) P.
Definition after_both (r1 r2 : term) (P : position) : position :=
  with_term OnRight (put_back (focus_at OnRight P) r2) (after OnLeft r1 P).

Section fresh_values.
  Implicit Types (Φ : list claim).

  (** [k] holds of any value of the shape, with a Coq variable for each part that is no pair. *)
  Fixpoint any_value (s : side) (A : shape) Φ (k : term → list claim → Prop) : Prop :=
    match A with
    | TUnit => k SUnit Φ
    | TNat => ∀ n, (0 <= n)%Z → k (SNumber n) Φ
    | TProduct (Annotated A1 _) (Annotated A2 _) =>
        any_value s A1 Φ (λ t1 Φ, any_value s A2 Φ (λ t2, k (SPair t1 t2)))
    | TSum _ _ => ∀ v ok, k (SValue v ok) (Value s A v :: Φ)
    | TRef _ => ∀ l, k (SLoc l) (Value s A (Loc l) :: Φ)
    | TArrow _ _ _ _ => ∀ x body ok, k (SFunction x body ok) (Value s A (Lambda x body) :: Φ)
    end.

  (** [k] holds of a value in each run, with a link between the two. *)
  Definition any_linked (guards : list policy) (A : shape) Φ (k : term → term → list claim → Prop) : Prop :=
    any_value OnLeft A Φ (λ t1 Φ, any_value OnRight A Φ (λ t2 Φ, k t1 t2 (Link guards A (denote t1) (denote t2) :: Φ))).

  Context `{Signature} {R : Reading}.

  (** [k] holds of some terms for [v1] and [v2], with facts that are true. *)
  Definition described {𝒜 : Attacker} (k : term → term → list claim → Prop) v1 v2 W m : Prop :=
    ∃ t1 t2 Φ, v1 = denote t1 ∧ v2 = denote t2 ∧ Forall (true_in W m) Φ ∧ k t1 t2 Φ.

  (** [k] holds of any two values that Figure 8 relates. [Unknowns.v] has two ways to show it. *)
  Definition any_related (τ : type) Φ (k : term → term → list claim → Prop) : Prop :=
    ∀ (𝒜 : Attacker) v1 v2 W m, ⟦τ⟧V v1 v2 W m → Forall (true_in W m) Φ → described k v1 v2 W m.

  Context {𝒜 : Attacker}.

  Lemma any_value_spec s A Φ k v W m :
    any_value s A Φ k → ⌈A⌉S v (store s W) m → Forall (true_in W m) Φ →
    ∃ t Φ', v = denote t ∧ Forall (true_in W m) Φ' ∧ k t Φ'.
  Proof.
    revert Φ k v. induction A using shape_induction with (P0 := λ τ, ∀ Φ k v,
      any_value s (shape_of τ) Φ k → ⌈τ⌉V v (store s W) m → Forall (true_in W m) Φ →
      ∃ t Φ', v = denote t ∧ Forall (true_in W m) Φ' ∧ k t Φ'); [..|done]; intros Φ k v each formed facts.
    - apply figure_9_unit in formed as ->. by exists SUnit, Φ.
    - apply figure_9_nat in formed as [n ->]. exists (SNumber (Z.of_N n)), Φ.
      split_and!; [simpl; unfold number; by rewrite N2Z.id|done|apply each; lia].
    - eexists (SValue v (unary_closed_value _ _ _ _ formed)), _. split_and!; [done| |apply each]. by constructor.
    - apply figure_9_product in formed as (v1 & v2 & -> & formed1 & formed2). destruct τ1, τ2.
      destruct (IHA _ _ _ each formed1 facts) as (t1 & Φ1 & -> & facts1 & rest).
      destruct (IHA0 _ _ _ rest formed2 facts1) as (t2 & Φ2 & -> & ? & ?). by exists (SPair t1 t2), Φ2.
    - pose proof formed as (l & -> & _)%figure_9_ref.
      eexists (SLoc l), _. split_and!; [done| |apply each]. by constructor.
    - pose proof formed as (x & e & -> & ok & _)%figure_9_arrow.
      eexists (SFunction x e ok), _. split_and!; [done| |apply each]. by constructor.
  Qed.

  Lemma values_link τ v1 v2 W m : ⟦τ⟧V v1 v2 W m → true_in W m (Link [policy_of τ] (shape_of τ) v1 v2).
  Proof. destruct τ. intros related ?%Forall_inv. by eapply visible_values. Qed.

  Lemma any_related_spec τ Φ k v1 v2 W m :
    any_related τ Φ k → ⟦τ⟧V v1 v2 W m → Forall (true_in W m) Φ → described k v1 v2 W m.
  Proof. intros each. apply each. Qed.
End fresh_values.

Fixpoint is_data (A : shape) : bool :=
  match A with
  | TUnit | TNat => true
  | TSum (Annotated A1 _) (Annotated A2 _) | TProduct (Annotated A1 _) (Annotated A2 _) => is_data A1 && is_data A2
  | _ => false
  end.
