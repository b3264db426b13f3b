(** Lemma 4.2: terms that are confined above the attacker are related. *)
From Whr Require Export Lemmas.Steps.

Section high.
  Context `{Signature} {R : Variation} {sound : Adequate R} {𝒜 : Attacker}.
  Implicit Types (W : world) (S : state) (Σ : lockset) (pc : policy) (τ : type).

  (** A confined step of one run is an answer by [C_L], whatever surrounds it. *)
  Lemma C_L_confined τ τ' pc Σ Σ' Σ1 Σ2 W m S1 S2 K e1 e2 :
    unary_answer τ pc e1 (locks_within K Σ1) S1 (θ1 W) m → ¬ value e1 → evaluates K Σ1 →
    ¬ visible pc → related_states S1 S2 m W →
    (∀ e1' W', W ⊑ W' → ⌈τ⌉E pc e1' (θ1 W') m → ⟦τ'⟧E (fill K e1') e2 W' Σ Σ' m) →
    some_clause τ' Σ Σ' Σ1 Σ2 W m S1 S2 (fill K e1) e2.
  Proof.
    intros [progress steps] ? ? ? states next. apply by_C_L.
    split_and!; [by apply fill_not_value|intros ?%progress; by apply reducible_fill|].
    intros ? S1' ω ? (e1' & -> & step)%step_fill_inv; [|done..].
    destruct (steps _ _ _ _ step) as (hidden%confined_hidden & θ & ? & ? & ?); [|done].
    split; [done|]. exists (with_stores W θ (θ2 W)). split_and!; [done| |by apply next].
    eapply related_states_hidden; eauto using hidden_step_unchanged, unchanged_refl.
    by eapply related_states_well_formed.
  Qed.

  Lemma C_R_confined τ τ' pc Σ Σ' Σ1 Σ2 W m S1 S2 K e1 e2 :
    unary_answer τ pc e2 (locks_within K Σ2) S2 (θ2 W) m → ¬ value e2 → evaluates K Σ2 →
    ¬ visible pc → related_states S1 S2 m W →
    (∀ e2' W', W ⊑ W' → ⌈τ⌉E pc e2' (θ2 W') m → ⟦τ'⟧E e1 (fill K e2') W' Σ Σ' m) →
    some_clause τ' Σ Σ' Σ1 Σ2 W m S1 S2 e1 (fill K e2).
  Proof.
    intros [progress steps] ? ? ? states next. apply by_C_R.
    split_and!; [by apply fill_not_value|intros ?%progress; by apply reducible_fill|].
    intros ? S2' ω ? (e2' & -> & step)%step_fill_inv; [|done..].
    destruct (steps _ _ _ _ step) as (hidden%confined_hidden & θ & ? & ? & ?); [|done].
    split; [done|]. exists (with_stores W (θ1 W) θ). split_and!; [done| |by apply next].
    eapply related_states_hidden; eauto using hidden_step_unchanged, unchanged_refl.
    by eapply related_states_well_formed.
  Qed.

  (** One run goes on alone, for as long as it is confined. *)
  Lemma confined_bind_left K τ τ' pc e1 e2 W Σ Σ' m :
    ⌈τ⌉E pc e1 (θ1 W) m → ¬ visible pc → Σ ≈ Σ' → (∀ Σ1, Σ ⊆ Σ1 → evaluates K Σ1) →
    (∀ W' m' v, W ⊑ W' → m' ≤ m → ⌈τ⌉V v (θ1 W') m' → ⟦τ'⟧E (fill K v) e2 W' Σ Σ' m') →
    ⟦τ'⟧E (fill K e1) e2 W Σ Σ' m.
  Proof.
    intros related ? ? ?. revert e1 W related. induction (lt_wf m) as [m _ IH].
    intros e1 W [[? steps]|?]%figure_9_expression finish; [|by apply finish].
    apply binary_intro; [done|]. intros Σ1 Σ2 W' m' S1 S2 ? ? ? ? ? states.
    destruct (related_states_well_formed _ _ _ _ states).
    eapply C_L_confined; [apply steps; later|auto..|].
    intros. apply IH; [done..|]. intros. apply finish; later.
  Qed.

  Lemma confined_bind_right K τ τ' pc e1 e2 W Σ Σ' m :
    ⌈τ⌉E pc e2 (θ2 W) m → ¬ visible pc → Σ ≈ Σ' → (∀ Σ2, Σ' ⊆ Σ2 → evaluates K Σ2) →
    (∀ W' m' v, W ⊑ W' → m' ≤ m → ⌈τ⌉V v (θ2 W') m' → ⟦τ'⟧E e1 (fill K v) W' Σ Σ' m') →
    ⟦τ'⟧E e1 (fill K e2) W Σ Σ' m.
  Proof.
    intros related ? ? ?. revert e2 W related. induction (lt_wf m) as [m _ IH].
    intros e2 W [[? steps]|?]%figure_9_expression finish; [|by apply finish].
    apply binary_intro; [done|]. intros Σ1 Σ2 W' m' S1 S2 ? ? ? ? ? states.
    destruct (related_states_well_formed _ _ _ _ states).
    eapply C_R_confined; [apply steps; later|auto..|].
    intros. apply IH; [done..|]. intros. apply finish; later.
  Qed.

  (** Lemma 4.2, where [W] is [(θ, θ', β)] for any [β]. *)
  Theorem high_expressions τ pc e e' W Σ Σ' m :
    ⌈τ⌉E pc e (θ1 W) m → ⌈τ⌉E pc e' (θ2 W) m → ¬ visible τ → ¬ visible pc → Σ ≈ Σ' →
    ⟦τ⟧E e e' W Σ Σ' m.
  Proof.
    intros. eapply (confined_bind_left []); [done..|]. intros W' m' v ? ? ?.
    apply (confined_bind_right [] τ τ pc); [mono|done..|]. intros W'' m'' v' ? ? ?.
    apply binary_of_values, hidden_values; [done|simpl; mono|done].
  Qed.
End high.
