(** One run's turn, in Figure 5 or Figure 9: what every move of [Alone.v] comes down to. *)
From Whr Require Export Moves.Cells.

(** The attacker has not moved, so no lock of its choosing leads away from the redex. *)
Definition is_unchosen (P : position) : bool :=
  match P with Both _ _ None _ _ | One _ _ None _ => true | _ => false end.

Lemma unchosen_whole s P : is_unchosen P = true → At P = whole s (denote (term_at s P)) P.
Proof. by destruct P as [? ? []|? ? []], s. Qed.

(** Whether a run may by itself make an observation with this policy. *)
Definition is_quiet `{Signature} (A : attackers) s P (p : policy) : bool :=
  plays s P && match P with Both _ _ _ _ _ => none_sees A p | One _ pc _ _ => bool_decide (pc ⊑ p) end.

Lemma quiet_plays `{Signature} A s P p : is_quiet A s P p = true → plays s P = true.
Proof. by intros [? _]%andb_prop. Qed.

Section turns.
  Context `{Signature} {R : Reading} {sound : Sound R} {𝒜 : Attacker}.
  Implicit Types (P : position) (W : world) (S : state) (p pc : policy).

  Definition quiet P ω : Prop :=
    match P with Both _ _ _ _ _ => ¬ observed ω | One _ pc _ _ => confined pc ω end.

  Lemma quiet_silent P : quiet P Silent.
  Proof. destruct P; simpl; auto. Qed.

  Lemma quiet_confined A s P p ω : among A → is_quiet A s P p = true → confined p ω → quiet P ω.
  Proof.
    intros ? [_ above]%andb_prop at_least. destruct P.
    - by eapply confined_hidden, none_sees_spec.
    - apply bool_decide_eq_true in above. intros q ?%at_least. by etrans.
  Qed.

  Lemma quiet_observation A s P ω :
    among A → is_quiet A s P (default ⊤ (observation_policy ω)) = true → quiet P ω.
  Proof. intros ? ?. eapply quiet_confined; [done..|]. by intros p ->. Qed.

  (** [r] steps quietly and keeps its state well-formed, and the position holds again afterwards. *)
  Definition answers s P K r Σ S W m : Prop :=
    reducible r Σ S ∧
    ∀ e' S' ω Σ', ⟨r, Σ, S⟩ ⟶ ⟨e', S', ω, Σ'⟩ →
      quiet P ω ∧ ∃ θ, store s W ⊆ θ ∧ well_formed S' m θ ∧
        true_in (with_store s θ W) m (whole s (fill K e') P).

  Lemma answers_step s P K r r' ω Σ Σ' S W m :
    ⟨r, Σ, S⟩ ⟶ ⟨r', S, ω, Σ'⟩ → no_write ω → quiet P ω → well_formed S m (store s W) →
    true_in W m (whole s (fill K r') P) → answers s P K r Σ S W m.
  Proof.
    intros first **. split; [by eapply step_reducible|].
    intros ? ? ? ? (-> & -> & -> & ->)%(no_write_unique _ _ _ _ _ _ _ _ _ _ _ first); [|done].
    split; [done|]. exists (store s W). split_and!; [done..|].
    eapply true_in_mono; [done|by apply with_store_future|done].
  Qed.

  Lemma turn s P K r W m :
    plays s P = true → located s P K r → ¬ value r →
    (∀ Σ S W' m', fits (known_at s P) Σ → W ⊑ W' → m' < m → well_formed S m' (store s W') →
       answers s P K r (locks_within K Σ) S W' m') →
    true_in W m (At P).
  Proof.
    intros playing [term evaluated] ? answer. destruct P as [τ Σ chosen t1 t2|τ pc chosen t].
    - apply both_intro. intros Σ1 Σ2 W' m' S1 S2 _ _ fits1 fits2 _ ? ? states. right.
      destruct (related_states_well_formed _ _ _ _ states).
      destruct s; simpl in term; rewrite term;
        [left; destruct (answer Σ1 S1 W' m') as [? steps]|right; destruct (answer Σ2 S2 W' m') as [? steps]];
          try done;
        (split_and!; [by apply fill_not_value|intros _; apply reducible_fill; by auto|]);
        (intros ? S' ω ? (e' & -> & step)%step_fill_inv; [|by auto..]);
        destruct (steps _ _ _ _ step) as (? & θ & ? & ? & next); (split; [done|]); eexists;
        (split_and!; [| |exact next]; [by apply with_store_future|]);
        eapply related_states_hidden; eauto using hidden_step_unchanged, unchanged_refl.
    - destruct s; [|done]. apply one_intro. simpl in term. rewrite term. split; [by apply fill_not_value|].
      intros S θ m' Σ ? ? ? ?. destruct (answer Σ S (with_store OnLeft θ W) m') as [? steps]; [done..|].
      split; [intros _; apply reducible_fill; by auto|].
      intros ? S' ω ? (e' & -> & (? & θ' & ? & ? & ?)%steps)%step_fill_inv; [|by auto..].
      split; [done|by exists θ'].
  Qed.

  (** A confined term runs to its end. *)
  Lemma confined_turns A s P K r τ pc W m :
    among A → is_quiet A s P pc = true → is_unchosen P = true → located s P K r → ⌈τ⌉E pc r (store s W) m →
    (∀ W' m' v, W ⊑ W' → m' ≤ m → ⌈τ⌉V v (store s W') m' → true_in W' m' (whole s (fill K v) P)) →
    true_in W m (At P).
  Proof.
    intros ? [playing above]%andb_prop ? [term evaluated] confined finish.
    destruct P as [τ' Σ [] t1 t2|τ' pc' [] t]; try done; unfold At.
    - eapply none_sees_spec in above; [|done]. destruct s; simpl in *; rewrite term;
        [eapply confined_bind_left|eapply confined_bind_right]; eauto using fits_any.
    - destruct s; [|done]. apply bool_decide_eq_true in above. simpl in *. rewrite term.
      eapply unary_bind; [done|intros; apply evaluated, fits_any, empty_subseteq|done|].
      intros θ **. by apply (finish (with_store OnLeft θ W)).
  Qed.
End turns.

(** [turn] at the redex, for a goal. *)
Lemma goal_turn `{Signature} {R : Reading} {sound : Sound R} {D : Declared} s r A Φ P n :
  redex_at s P = r → plays s P = true → ¬ value r →
  (∀ (𝒜 : Attacker) Σ S W m, among A → standing n Φ W (1 + m) → fits (active_at s P) Σ → well_formed S m (store s W) →
     answers s P (context_at s P) r Σ S W m) →
  goal A Φ (At P) n.
Proof.
  intros <- ? ? answer. apply goal_intro. intros 𝒜 W m ? ?. eapply turn; [done|apply located_redex|done|].
  intros. apply answer; [done|stands|by apply fits_active|done].
Qed.
