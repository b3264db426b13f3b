(** Answering a challenge with one step, in either reading. *)
From Whr Require Export Lemmas.Bind Lemmas.States.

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
  Context `{Signature} {R : Reading} {𝒜 : Attacker}.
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

  Lemma C_L_step τ Σ Σ' Σ1 Σ2 W m S1 S2 e1 e1' ω Σ1' e2 :
    ⟨e1, Σ1, S1⟩ ⟶ ⟨e1', S1, ω, Σ1'⟩ → no_write ω → ¬ observed ω → related_states S1 S2 m W →
    ⟦τ⟧E e1' e2 W Σ Σ' m → some_clause τ Σ Σ' Σ1 Σ2 W m S1 S2 e1 e2.
  Proof.
    intros first ? ? ? ?. right; left.
    split_and!; [by eapply step_not_value|intros _; by eapply step_reducible|].
    intros ? ? ? ? (-> & -> & -> & ->)%(no_write_unique _ _ _ _ _ _ _ _ _ _ _ first); [|done].
    split; [done|by exists W].
  Qed.

  Lemma C_R_step τ Σ Σ' Σ1 Σ2 W m S1 S2 e1 e2 e2' ω Σ2' :
    ⟨e2, Σ2, S2⟩ ⟶ ⟨e2', S2, ω, Σ2'⟩ → no_write ω → ¬ observed ω → related_states S1 S2 m W →
    ⟦τ⟧E e1 e2' W Σ Σ' m → some_clause τ Σ Σ' Σ1 Σ2 W m S1 S2 e1 e2.
  Proof.
    intros first ? ? ? ?. right; right.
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

  Context {sound : Sound R}.

  (** Staying in step meets either reading's demand. *)
  Lemma in_step_demand τ Σ Σ' W m e1 Σ1 S1 e1' S1' ω Σ1' e2' S2' ω' Σ2' :
    ⟨e1, Σ1, S1⟩ ⟶ ⟨e1', S1', ω, Σ1'⟩ → in_step τ Σ Σ' W m e1' S1' ω e2' S2' ω' →
    demand τ Σ Σ' W m e1' S1' ω Σ1' e2' S2' ω' Σ2'.
  Proof.
    intros change%step_state together. unfold demand. destruct is_strict; [|by intros _].
    split; [done|]. intros release _. destruct ω as [|l1 τ1 v1| | | |], ω' as [|l2 τ2 v2| | | |]; try done.
    destruct together as (W' & ? & states & alike & ?), change as [-> _]. exists W'. split_and!; [done| |done].
    destruct (related_states_well_formed _ _ _ _ states).
    apply related_states_but_intro; [done..| |rewrite lookup_insert; eauto].
    inversion alike; [tauto|naive_solver|done].
  Qed.

  (** And either reading demands at least what Figure 5 does. *)
  Lemma demand_in_step τ Σ Σ' W m e1 Σ1 S1 e1' S1' ω Σ1' e2 Σ2 S2 e2' S2' ω' Σ2' :
    ⟨e1, Σ1, S1⟩ ⟶ ⟨e1', S1', ω, Σ1'⟩ → ⟨e2, Σ2, S2⟩ ⟶ ⟨e2', S2', ω', Σ2'⟩ →
    demand τ Σ Σ' W m e1' S1' ω Σ1' e2' S2' ω' Σ2' → paper_demand τ Σ Σ' W m e1' S1' ω Σ1' e2' S2' ω' Σ2'.
  Proof.
    intros change1%step_state change2%step_state. unfold demand. destruct is_strict; [|done].
    intros [fully loosely] excuse.
    destruct (decide (held Σ1' ∨ held Σ2' ∨ ¬ observed ω ∨ ¬ observed ω')) as [|release]; [auto|].
    specialize (loosely release). destruct excuse as [alike|]; [|tauto].
    destruct alike as [ω other|? ? ?|l1 l2 τ' v1 v2 related]; [|tauto|].
    - destruct ω; [|by edestruct other|..]; apply loosely; by intros (_ & _ & ?).
    - destruct loosely as (W' & ? & states & ?).
      { intros (_ & _ & [|]); [done|by eapply related_not_apart]. }
      destruct change1 as [-> _], change2 as [-> _]. exists W'. split_and!; [done| | |done].
      + apply (related_states_but_elim l1 l2 τ' v1 v2); [done|apply lookup_insert..|mono].
      + apply Indistinguishable_extend; [mono|apply states].
  Qed.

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

  (** Both runs write to cells that [W'] matches. The values need be related only for an attacker
      who holds the active locks. For any other this may be a release. *)
  Lemma write_demand τ τ' Σ Σ' W W' m S1 S2 l1 l2 v1 v2 e1' e2' Σ1' Σ2' :
    related_states S1 S2 m W → matches W l1 l2 τ' W' →
    ⌈τ'⌉V v1 (θ1 W) m → ⌈τ'⌉V v2 (θ2 W) m → (visible τ' → held Σ1' ∨ held Σ2' → ⟦τ'⟧V v1 v2 W m) →
    ⟦τ⟧E e1' e2' W' Σ Σ' m →
    demand τ Σ Σ' W m e1' (<[l1 := (v1, τ')]> S1) (Write l1 τ' v1) Σ1'
                      e2' (<[l2 := (v2, τ')]> S2) (Write l2 τ' v2) Σ2'.
  Proof.
    intros ? next ? ? unreleased ?. pose proof (matches_future _ _ _ _ _ next).
    assert (⟦τ'⟧V v1 v2 W m → in_step τ Σ Σ' W m e1' (<[l1 := (v1, τ')]> S1) (Write l1 τ' v1)
                                                  e2' (<[l2 := (v2, τ')]> S2) (Write l2 τ' v2)) as together.
    { intros ?. exists W'. split_and!; [done|by eapply related_states_write| |done].
      apply Indistinguishable_extend; [mono|by eapply matches_β]. }
    assert (held Σ1' ∨ held Σ2' ∨ ¬ visible τ' → ⟦τ'⟧V v1 v2 W m) as related.
    { destruct (decide (visible τ')); [tauto|auto using hidden_values]. }
    unfold demand. destruct is_strict; [split|].
    - intros ?. apply together, related. unfold observed in *; simpl in *. tauto.
    - intros _ _. exists W'. eauto using related_states_but_write.
    - intros [alike|?]; apply together; [|tauto].
      inversion alike; subst; [naive_solver| |done]. unfold observed in *; simpl in *. tauto.
  Qed.
End steps.

Global Hint Resolve confined_silent : core.
