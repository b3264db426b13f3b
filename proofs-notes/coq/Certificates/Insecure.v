(** A whole attack on Definition 4.3. If it computes to a win, the program is not secure. *)
From Whr Require Export Certificates.Notation Certificates.Attack.OneRun.

Inductive plan := TwoRuns (moves : list move) | OneRun (moves : list lone_move).

Record attack := {
  attacker : Attacker;
  (** The first world is [θ] with these cells added, each matched with itself. *)
  added_cells : list (location * type);
  inputs : list (var * evidence);
  contents : list (location * evidence);
  moves : plan;
}.

Definition chosen `{EqDecision K} (key : K) (choices : list (K * evidence)) : evidence :=
  from_option snd SameUnit (head (filter (λ choice, choice.1 = key) choices)).

Section attack.
  Context `{Signature} (R : Reading) {sound : Sound R}.
  Variables (Γ : context) (Σ : lockset) (θ : store_typing) (pc : policy) (e : expr) (τ : type).
  Variable it : attack.

  Local Instance 𝒜 : Attacker := attacker it.

  Definition first_store : store_typing := θ ∪ cells (added_cells it).

  Definition first_inputs (s : side) : substitution :=
    map_imap (λ x _, Some (supplied s (chosen x (inputs it)))) Γ.

  Definition first_state (s : side) : state :=
    map_imap (λ l cell, Some (supplied s (chosen l (contents it)), cell)) first_store.

  Definition fair_start : Prop :=
    let justified := justifies first_store (declared_matching first_store) in
    attacker_actor ∈ actors ∧
    map_Forall (λ x τ, justified (chosen x (inputs it)) τ = true) Γ ∧
    map_Forall (λ l τ, justified (chosen l (contents it)) τ = true) first_store.

  Definition succeeds : bool :=
    let term s := close (first_inputs s) e in
    bool_decide fair_start &&
    match moves it with
    | TwoRuns moves =>
        refutes first_store moves
          (At (declared_matching first_store) (first_state Left) (first_state Right)
              (Terms τ Σ Σ (term Left) (term Right)))
    | OneRun moves => refutes_alone first_store moves (Alone (first_state Left) (Term τ pc (term Left)))
    end.

  Let W := identity_world first_store.

  Lemma first_values_related ev τ' m :
    justifies first_store (declared_matching first_store) ev τ' = true →
    ⟦τ'⟧V (supplied Left ev) (supplied Right ev) W m.
  Proof using sound. by apply justifies_related, knows_declared. Qed.

  Lemma first_inputs_related m : fair_start → related_substitutions Γ (first_inputs Left) (first_inputs Right) W m.
  Proof using sound.
    intros (_ & fair & _). unfold first_inputs. split_and!; intros x ?; rewrite !map_lookup_imap.
    - intros (? & ?%fair%(first_values_related _ _ m)%binary_left%unary_is_closed & [= <-])%bind_Some. done.
    - intros (? & ?%fair%(first_values_related _ _ m)%binary_right%unary_is_closed & [= <-])%bind_Some. done.
    - intros declared. rewrite declared. do 2 eexists. split_and!; [done..|]. by apply first_values_related, fair.
  Qed.

  Lemma first_states_related m : fair_start → related_states (first_state Left) (first_state Right) m W.
  Proof using sound.
    intros (_ & _ & fair).
    assert (∀ s l cell, first_store !! l = Some cell →
      first_state s !! l = Some (supplied s (chosen l (contents it)), cell)) as stored.
    { intros s l cell declared. unfold first_state. by rewrite map_lookup_imap, declared. }
    assert (∀ l cell, first_store !! l = Some cell →
      ⟦cell⟧V (supplied Left (chosen l (contents it))) (supplied Right (chosen l (contents it))) W m) as related.
    { intros. by apply first_values_related, fair. }
    apply related_states_intro.
    - intros l cell ?. eexists. split; [by apply stored|by eapply binary_left, related].
    - intros l cell ?. eexists. split; [by apply stored|by eapply binary_right, related].
    - intros l ? [<- [cell ?]]. exists cell. do 2 eexists. split_and!; [done|done|by apply stored..|by apply related].
  Qed.

  Theorem insecure_by_attack : succeeds = true → ¬ secure R Γ Σ θ pc e τ.
  Proof using sound.
    intros [fair%bool_decide_eq_true refuted]%andb_prop security.
    assert (identity_world θ ⊑ W) as future by apply identity_world_mono, map_union_subseteq_l.
    pose proof (λ m, proj2 (security 𝒜 (proj1 fair)) m W _ _ future (first_inputs_related m fair)) as related.
    destruct (moves it).
    - apply (refutes_sound _ _ _ refuted). intros m. exists W.
      split_and!; [by apply knows_declared|by apply first_states_related|apply related].
    - apply (refutes_alone_sound _ _ _ refuted). intros m. exists first_store. split_and!; [done| |apply related].
      apply (related_states_well_formed _ _ _ _ (first_states_related m fair)).
  Qed.
End attack.
