(** Answering a challenge with one step, in any adequate variation. *)
From Whr Require Export Lemmas.Bind Lemmas.Adequate.

Definition no_write (ω : observation) : Prop := match ω with Write _ _ _ => False | _ => True end.

(** Whatever the locks and the state, [e] steps to [e'] with the observation [ω], and writes nothing. *)
Definition pure_step (e : expr) (ω : observation) (e' : expr) : Prop :=
  no_write ω ∧ ∀ Σ S, ∃ Σ', ⟨e, Σ, S⟩ ⟶ ⟨e', S, ω, Σ'⟩.

Ltac pure_step := split; cycle 1; [intros ? ?; eexists; simpl; constructor; solve [auto]|exact I].

Lemma pure_step_not_value e ω e' : pure_step e ω e' → ¬ value e.
Proof. intros [_ steps]. destruct (steps ∅ ∅). by eapply step_not_value. Qed.

Lemma pure_step_fill K e ω e' : (∀ Σ, evaluates K Σ) → pure_step e ω e' → pure_step (fill K e) ω (fill K e').
Proof.
  intros ? [? steps]. split; [done|]. intros Σ S. destruct (steps (locks_within K Σ) S). eauto using step_fill.
Qed.

Lemma step_reducible e Σ S e' S' ω Σ' : ⟨e, Σ, S⟩ ⟶ ⟨e', S', ω, Σ'⟩ → reducible e Σ S.
Proof. unfold reducible. eauto. Qed.

Lemma no_write_unique e Σ S e1 S1 ω1 Σ1 e2 S2 ω2 Σ2 :
  ⟨e, Σ, S⟩ ⟶ ⟨e1, S1, ω1, Σ1⟩ → no_write ω1 → ⟨e, Σ, S⟩ ⟶ ⟨e2, S2, ω2, Σ2⟩ →
  e2 = e1 ∧ S2 = S1 ∧ ω2 = ω1 ∧ Σ2 = Σ1.
Proof. intros first ?. apply (step_unique _ _ _ _ _ _ _ _ _ _ _ first). destruct ω1; auto. Qed.

Section steps.
  Context `{Signature} {R : Variation} {𝒜 : Attacker}.
  Implicit Types (W : world) (θ : store_typing) (S : state) (Σ : lockset) (pc : policy) (τ : type).

  Lemma binary_intro τ e1 e2 W Σ Σ' m :
    Σ ≈ Σ' →
    (∀ Σ1 Σ2 W' m' S1 S2, Σ ⊆ Σ1 → Σ' ⊆ Σ2 → Σ1 ≈ Σ2 → m' < m → W ⊑ W' → related_states S1 S2 m' W' →
       some_clause τ Σ Σ' Σ1 Σ2 W' m' S1 S2 e1 e2) →
    ⟦τ⟧E e1 e2 W Σ Σ' m.
  Proof. intros. apply figure_5. by left. Qed.

  Lemma binary_elim τ e1 e2 W Σ Σ' m Σ1 Σ2 W' m' S1 S2 :
    ⟦τ⟧E e1 e2 W Σ Σ' m → ¬ value e1 ∨ ¬ value e2 →
    Σ ⊆ Σ1 → Σ' ⊆ Σ2 → Σ1 ≈ Σ2 → m' < m → W ⊑ W' → related_states S1 S2 m' W' →
    some_clause τ Σ Σ' Σ1 Σ2 W' m' S1 S2 e1 e2.
  Proof. intros [[_ steps]|?%binary_are_values]%figure_5 ?; [apply steps|tauto]. Qed.

  Lemma confined_silent pc : confined pc Silent.
  Proof. done. Qed.

  Lemma confined_hidden pc ω : confined pc ω → ¬ visible pc → ¬ observed ω.
  Proof. unfold confined, observed. destruct (observation_policy ω); eauto using hidden_flows. Qed.

  Lemma indistinguishable_observed W m ω ω' : indistinguishable W m ω ω' → observed ω ↔ observed ω'.
  Proof. destruct 1; tauto. Qed.

  Lemma unary_answer_step τ pc e Σ S e' ω Σ' θ m :
    ⟨e, Σ, S⟩ ⟶ ⟨e', S, ω, Σ'⟩ → no_write ω → confined pc ω → well_formed S m θ → ⌈τ⌉E pc e' θ m →
    unary_answer τ pc e Σ S θ m.
  Proof.
    intros first ? ? ? ?. split; [intros _; by eapply step_reducible|].
    intros ? ? ? ? (-> & -> & -> & ->)%(no_write_unique _ _ _ _ _ _ _ _ _ _ _ first); [|done].
    split; [done|by exists θ].
  Qed.

  Lemma unary_pure_step τ pc e ω e' θ m :
    pure_step e ω e' → confined pc ω → (∀ m', m' < m → ⌈τ⌉E pc e' θ m') → ⌈τ⌉E pc e θ m.
  Proof.
    intros pure ? next. apply unary_intro; [by eapply pure_step_not_value|]. intros S θ' m' Σ ? ?%next ?.
    destruct pure as [? steps], (steps Σ S). eapply unary_answer_step; [done..|mono].
  Qed.

  Context {alone : StepsAlone R}.

  Lemma by_C_L τ Σ Σ' Σ1 Σ2 W m S1 S2 e1 e2 :
    C_L τ Σ Σ' Σ1 W m S1 S2 e1 e2 → some_clause τ Σ Σ' Σ1 Σ2 W m S1 S2 e1 e2.
  Proof using alone. right. rewrite steps_alone. by left. Qed.

  Lemma by_C_R τ Σ Σ' Σ1 Σ2 W m S1 S2 e1 e2 :
    C_R τ Σ Σ' Σ2 W m S1 S2 e1 e2 → some_clause τ Σ Σ' Σ1 Σ2 W m S1 S2 e1 e2.
  Proof using alone. right. rewrite steps_alone. by right. Qed.

  Lemma C_L_step τ Σ Σ' Σ1 Σ2 W m S1 S2 e1 e1' ω Σ1' e2 :
    ⟨e1, Σ1, S1⟩ ⟶ ⟨e1', S1, ω, Σ1'⟩ → no_write ω → ¬ observed ω → related_states S1 S2 m W →
    ⟦τ⟧E e1' e2 W Σ Σ' m → some_clause τ Σ Σ' Σ1 Σ2 W m S1 S2 e1 e2.
  Proof.
    intros first ? ? ? ?. apply by_C_L.
    split_and!; [by eapply step_not_value|intros _; by eapply step_reducible|].
    intros ? ? ? ? (-> & -> & -> & ->)%(no_write_unique _ _ _ _ _ _ _ _ _ _ _ first); [|done].
    split; [done|by exists W].
  Qed.

  Lemma C_R_step τ Σ Σ' Σ1 Σ2 W m S1 S2 e1 e2 e2' ω Σ2' :
    ⟨e2, Σ2, S2⟩ ⟶ ⟨e2', S2, ω, Σ2'⟩ → no_write ω → ¬ observed ω → related_states S1 S2 m W →
    ⟦τ⟧E e1 e2' W Σ Σ' m → some_clause τ Σ Σ' Σ1 Σ2 W m S1 S2 e1 e2.
  Proof.
    intros first ? ? ? ?. apply by_C_R.
    split_and!; [by eapply step_not_value|intros _; by eapply step_reducible|].
    intros ? ? ? ? (-> & -> & -> & ->)%(no_write_unique _ _ _ _ _ _ _ _ _ _ _ first); [|done].
    split; [done|by exists W].
  Qed.

  Lemma binary_left_step τ e1 e1' e2 W Σ Σ' m :
    pure_step e1 Silent e1' → Σ ≈ Σ' → (∀ m', m' < m → ⟦τ⟧E e1' e2 W Σ Σ' m') → ⟦τ⟧E e1 e2 W Σ Σ' m.
  Proof.
    intros [_ steps] ? next. apply binary_intro; [done|]. intros Σ1 Σ2 W' m' S1 S2 _ _ _ ?%next ? ?.
    destruct (steps Σ1 S1). eapply C_L_step; [done|done|auto|done|mono].
  Qed.

  Lemma binary_right_step τ e1 e2 e2' W Σ Σ' m :
    pure_step e2 Silent e2' → Σ ≈ Σ' → (∀ m', m' < m → ⟦τ⟧E e1 e2' W Σ Σ' m') → ⟦τ⟧E e1 e2 W Σ Σ' m.
  Proof.
    intros [_ steps] ? next. apply binary_intro; [done|]. intros Σ1 Σ2 W' m' S1 S2 _ _ _ ?%next ? ?.
    destruct (steps Σ2 S2). eapply C_R_step; [done|done|auto|done|mono].
  Qed.
End steps.

Section together.
  Context `{Signature} {R : Variation} {𝒜 : Attacker} {sound : Adequate R}.
  Implicit Types (W : world) (S : state) (Σ : lockset) (τ : type).

  Lemma C_Par_intro τ Σ Σ' Σ1 Σ2 W m S1 S2 e1 e2 :
    reducible e1 Σ1 S1 → reducible e2 Σ2 S2 →
    (∀ e1' S1' ω Σ1' e2' S2' ω' Σ2',
       ⟨e1, Σ1, S1⟩ ⟶ ⟨e1', S1', ω, Σ1'⟩ → ⟨e2, Σ2, S2⟩ ⟶ ⟨e2', S2', ω', Σ2'⟩ →
       demand τ Σ Σ' W m e1' S1' ω Σ1' e2' S2' ω' Σ2') →
    some_clause τ Σ Σ' Σ1 Σ2 W m S1 S2 e1 e2.
  Proof.
    intros can1 can2 ?. left. split_and!; [| |done..].
    - destruct can1 as (? & ? & ? & ? & ?). by eapply step_not_value.
    - destruct can2 as (? & ? & ? & ? & ?). by eapply step_not_value.
  Qed.

  Lemma C_Par_step τ Σ Σ' Σ1 Σ2 W m S1 S2 e1 e1' Σ1' e2 e2' Σ2' ω :
    ⟨e1, Σ1, S1⟩ ⟶ ⟨e1', S1, ω, Σ1'⟩ → ⟨e2, Σ2, S2⟩ ⟶ ⟨e2', S2, ω, Σ2'⟩ → no_write ω →
    related_states S1 S2 m W → ⟦τ⟧E e1' e2' W Σ Σ' m → some_clause τ Σ Σ' Σ1 Σ2 W m S1 S2 e1 e2.
  Proof.
    intros step1 step2 ? ? ?. apply C_Par_intro; [by eapply step_reducible..|].
    intros * (-> & -> & -> & ->)%(no_write_unique _ _ _ _ _ _ _ _ _ _ _ step1); [|done].
    intros (-> & -> & -> & ->)%(no_write_unique _ _ _ _ _ _ _ _ _ _ _ step2); [|done].
    eapply in_step_demand; [done|]. exists W. split_and!; [done..| |done].
    apply Indistinguishable_refl. by intros ? ? ? ->.
  Qed.

  Lemma binary_pure_step τ e1 e1' e2 e2' ω W Σ Σ' m :
    pure_step e1 ω e1' → pure_step e2 ω e2' → Σ ≈ Σ' →
    (∀ m', m' < m → ⟦τ⟧E e1' e2' W Σ Σ' m') → ⟦τ⟧E e1 e2 W Σ Σ' m.
  Proof.
    intros [? steps1] [_ steps2] ? next. apply binary_intro; [done|].
    intros Σ1 Σ2 W' m' S1 S2 _ _ _ ?%next ? ?. destruct (steps1 Σ1 S1), (steps2 Σ2 S2).
    eapply C_Par_step; [done..|mono].
  Qed.
End together.

Global Hint Resolve confined_silent : core.
