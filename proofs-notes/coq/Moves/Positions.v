(** What goals and positions mean, in the form that the proofs of the moves use. *)
From Whr Require Export Moves.Claims Lemmas.Compatibility.References.

Definition context_at s P : list frame := frames (focus_at s P).

(** The position with [e] for one run's whole term, and the attacker to move. *)
Definition whole s (e : expr) P : claim := At (with_term s (SRunning e) P).

(** The run's term is [K[r]], and steps in the hole whichever locks the attacker may yet choose. *)
Definition located s P (K : list frame) (r : expr) : Prop :=
  denote (term_at s P) = fill K r ∧ ∀ Σ, fits (known_at s P) Σ → evaluates K Σ.

Lemma At_with_term s t P : At (with_term s t P) = whole s (denote t) P.
Proof. by destruct P, s. Qed.

Lemma located_cut s P depth (f := focus_to depth (known_at s P) (term_at s P)) :
  located s P (frames f) (denote (redex f)).
Proof. split; apply focus_to_spec. Qed.

Lemma located_redex s P : located s P (context_at s P) (redex_at s P).
Proof. apply located_cut. Qed.

Lemma put_back_fill depth κ t r (f := focus_to depth κ t) : denote (put_back f r) = fill (frames f) (denote r).
Proof. apply focus_to_spec. Qed.

Lemma At_after s r P : At (after s r P) = whole s (fill (context_at s P) (denote r)) P.
Proof. unfold after. rewrite At_with_term. f_equal. apply put_back_fill. Qed.

Lemma fits_active s P Σ : fits (known_at s P) Σ → fits (active_at s P) (locks_within (context_at s P) Σ).
Proof. apply fits_within. Qed.

Definition with_store s (θ : store_typing) (W : world) : world :=
  with_stores W (pick s θ (θ1 W)) (pick s (θ2 W) θ).

Lemma with_store_future s θ W : store s W ⊆ θ → W ⊑ with_store s θ W.
Proof. destruct s; intros; by apply with_stores_future. Qed.

Lemma store_with_store s θ W : store s (with_store s θ W) = θ.
Proof. by destruct s. Qed.

Section positions.
  Context `{Signature} {R : Reading} {D : Declared} {𝒜 : Attacker}.
  Implicit Types (A : attackers) (Φ : list claim) (P : position) (W : world).

  (** A world and an index of which a goal speaks. *)
  Definition standing n Φ W m : Prop := m < n ∧ identity_world declared ⊑ W ∧ Forall (true_in W m) Φ.

  Lemma goal_elim A Φ c n W m : goal A Φ c n → among A → standing n Φ W m → true_in W m c.
  Proof. intros holds ? (? & ? & ?). by apply holds. Qed.

  Lemma standing_later n Φ W W' m m' : standing n Φ W m → W ⊑ W' → m' ≤ m → standing n Φ W' m'.
  Proof. intros (? & ? & ?) ? ?. split; [lia|split; [later|by eapply all_true_mono]]. Qed.

  Lemma standing_next n Φ W W' m m' : standing n Φ W m → W ⊑ W' → m' < m → standing (pred n) Φ W' m'.
  Proof. intros (? & ? & ?) ? ?. split; [lia|split; [later|eapply all_true_mono; [done..|lia]]]. Qed.

  Lemma standing_cons n Φ c W m : true_in W m c → standing n Φ W m → standing n (c :: Φ) W m.
  Proof. intros ? (? & ? & ?). split; [done|split; [done|by constructor]]. Qed.

  Lemma any_value_elim s B Φ k v n W m :
    any_value s B Φ k → standing n Φ W m → ⌈B⌉S v (store s W) m →
    ∃ t Φ', v = denote t ∧ standing n Φ' W m ∧ k t Φ'.
  Proof.
    intros each (? & ? & facts) formed.
    destruct (any_value_spec _ _ _ _ _ _ _ each formed facts) as (t & Φ' & ? & ? & ?).
    by exists t, Φ'.
  Qed.

  Lemma any_related_elim τ Φ k v1 v2 n W m :
    any_related τ Φ k → standing n Φ W m → ⟦τ⟧V v1 v2 W m →
    ∃ t1 t2 Φ', v1 = denote t1 ∧ v2 = denote t2 ∧ standing n Φ' W m ∧ k t1 t2 Φ'.
  Proof.
    intros each (? & ? & facts) related.
    destruct (any_related_spec _ _ _ _ _ _ _ each related facts) as (t1 & t2 & Φ' & ? & ? & ? & ?).
    by exists t1, t2, Φ'.
  Qed.

  (** A position of Figure 5 holds if every challenge that fits it is answered. *)
  Lemma both_intro τ Σ chosen t1 t2 W m (P := Both τ Σ chosen t1 t2) :
    true_in W m (Round τ Σ (known_at OnLeft P) (known_at OnRight P) (denote t1) (denote t2)) →
    true_in W m (At P).
  Proof.
    destruct chosen as [[]|]; [done|]. intros round. apply binary_intro; [done|]. intros.
    apply round; simpl; auto using fits_any.
  Qed.

  Lemma one_intro τ pc chosen t W m (P := One τ pc chosen t) :
    true_in W m (Turn τ pc (known_at OnLeft P) (denote t)) → true_in W m (At P).
  Proof.
    destruct chosen; [done|]. intros [? turn]. apply unary_intro; [done|]. intros.
    apply turn; [apply fits_any, empty_subseteq|done..].
  Qed.

  (** The defender may ignore the attacker's move, unless the game is over. *)
  Lemma unchosen_suffices s s' P W m :
    true_in W m (whole s (denote (term_at s P)) P) → ¬ value (denote (term_at s' P)) → true_in W m (At P).
  Proof.
    destruct P as [τ Σ chosen t1 t2|τ pc chosen t]; intros holds ?.
    - assert (⟦τ⟧E (denote t1) (denote t2) W Σ Σ m) by by destruct s.
      apply both_intro. intros Σ1 Σ2 **. eapply binary_elim; [done|destruct s'; auto|done..].
    - apply one_intro. apply figure_9_expression in holds as [[? steps]|?%unary_is_value]; [|done].
      split; [done|]. intros. by apply steps.
  Qed.
End positions.

Lemma goal_intro `{Signature} {R : Reading} {D : Declared} A Φ c n :
  (∀ (𝒜 : Attacker) W m, among A → standing n Φ W m → true_in W m c) → goal A Φ c n.
Proof. intros holds 𝒜 W m **. by apply holds. Qed.

Lemma goal_fewer_rounds `{Signature} {R : Reading} {D : Declared} A Φ c n : goal A Φ c n → goal A Φ c (pred n).
Proof. intros holds 𝒜 W m **. apply holds; [done|lia|done..]. Qed.

(** Proves [standing] for a later world or a lower index. *)
Ltac stands :=
  solve [ assumption
        | apply standing_cons; [|stands]; assumption
        | eapply standing_next;
          [multimatch goal with earlier : standing _ _ _ _ |- _ => exact earlier end|later..]
        | eapply standing_later;
          [multimatch goal with earlier : standing _ _ _ _ |- _ => exact earlier end|later..] ].

(** Turns the goal [holds] into its claim, at [W] and [m]. *)
Ltac use holds W m := eapply (goal_elim _ _ _ _ W m) in holds; [|eassumption|stands].
