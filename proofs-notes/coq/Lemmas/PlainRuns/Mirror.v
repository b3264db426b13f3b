(** A term takes the step that its renaming takes, if it can step at all and the states mirror each
    other. The renaming may merge cells. So a run touches only the cells that Figure 9 knows of. *)
From Whr Require Export Relations.Views Lemmas.Steps.

Definition mirrors (f : location → location) (T S : state) : Prop :=
  ∀ l w τ v τ', T !! l = Some (w, τ) → S !! f l = Some (v, τ') → τ = τ' ∧ rename f w = v.

(** Both steps allocate, at one location, or both assign. *)
Definition writes_alike (f : location → location) (T S : state) (ω : observation) : Prop :=
  ∀ l τ w, ω = Write l τ w →
    T !! l = None ∧ S !! l = None ∧ f l = l ∨ is_Some (T !! l) ∧ is_Some (S !! f l).

Lemma step_mirror f x Σ T S e' S' ω Σ' :
  reducible x Σ T → ⟨rename f x, Σ, S⟩ ⟶ ⟨e', S', ω, Σ'⟩ → mirrors f T S →
  (∀ l τ v, ω = Write l τ v → S !! l = None → T !! l = None ∧ f l = l) →
  ∃ x' T' ω0, ⟨x, Σ, T⟩ ⟶ ⟨x', T', ω0, Σ'⟩ ∧
    e' = rename f x' ∧ ω = rename_observation f ω0 ∧ writes_alike f T S ω0.
Proof.
  intros (x0 & T0 & ω0 & Σ0 & possible) steps mirrored fresh. revert e' steps.
  induction possible; intros result steps; simpl in steps;
    repeat match goal with
    | is_value : value ?v |- _ =>
        lazymatch v with rename _ _ => fail | _ => idtac end;
        lazymatch goal with _ : value (rename f v) |- _ => fail | _ => idtac end;
        pose proof (proj2 (rename_value f v) is_value)
    end;
    try match goal with
    | _ : mirrors _ _ _ → _ → ∀ _, step (rename f ?e) _ _ _ _ _ _ → _ |- _ =>
        assert (¬ value (rename f e)) by (rewrite rename_value; by eapply step_not_value)
    end;
    invert_step steps;
    try match goal with
    | renamed : _ = rename f ?e, other : ¬ value (rename f ?e) |- _ => destruct other; rewrite <-renamed; by auto
    end;
    try match goal with
    | IH : mirrors _ _ _ → _, inner : step (rename f _) _ _ _ _ _ _ |- _ =>
        destruct (IH mirrored fresh _ inner) as (? & ? & ? & ? & -> & -> & ?);
        do 3 eexists; split; [constructor; eassumption|by split_and!]
    end;
    try solve [do 3 eexists; split; [constructor; eassumption|]; by rewrite ?rename_substitute, ?rename_calculate].
  - edestruct (mirrored l); [done..|]. subst. do 3 eexists. split; [by eapply EDerefBeta|done].
  - edestruct fresh as [? same]; [done..|]. do 3 eexists. split; [by eapply ENewBeta|]. simpl. rewrite same.
    split_and!; [done..|]. intros ? ? ? [= <- _ _]. by left.
  - edestruct (mirrored l); [done..|]. subst. do 3 eexists. split; [by eapply Eassign|].
    split_and!; [done..|]. intros ? ? ? [= <- _ _]. right. eauto.
Qed.

Lemma observation_id ω : rename_observation id ω = ω.
Proof. destruct ω; simpl; by rewrite ?rename_id. Qed.

Lemma step_in_part e Σ (S0 S : state) e' S' ω Σ' :
  ⟨e, Σ, S⟩ ⟶ ⟨e', S', ω, Σ'⟩ → S0 ⊆ S → reducible e Σ S0 →
  ∃ S0', ⟨e, Σ, S0⟩ ⟶ ⟨e', S0', ω, Σ'⟩ ∧ S0' ⊆ S' ∧ (allocates S0 ω → allocates S ω).
Proof.
  intros steps part ?. pose proof (step_state _ _ _ _ _ _ _ steps) as change. rewrite <-(rename_id e) in steps.
  eapply step_mirror in steps as (x' & S0' & ω0 & steps & -> & -> & writes); [|done| |].
  - rewrite rename_id. rewrite observation_id in *. exists S0'. split; [done|]. apply step_state in steps.
    destruct ω0 as [|l τ v| | | |]; try by subst.
    destruct change as [-> _], steps as [-> _]. split; [by apply insert_mono|]. simpl.
    destruct (writes l τ v eq_refl) as [|[[? ?] _]]; [tauto|congruence].
  - intros l w τ v τ' found. simpl. rewrite (lookup_weaken _ _ _ _ found part), rename_id. by intros [= -> ->].
  - intros. split; [by eapply lookup_weaken_None|done].
Qed.

(** The cells of [S] that [θ] has. *)
Definition part (θ : store_typing) (S : state) : state := filter (λ cell, is_Some (θ !! cell.1)) S.

Lemma lookup_part θ S l cell : part θ S !! l = Some cell ↔ S !! l = Some cell ∧ is_Some (θ !! l).
Proof. apply map_filter_lookup_Some. Qed.

Section safe.
  Context `{Signature} {R : Reading} {sound : Sound R} {𝒜 : Attacker}.
  Implicit Types (θ : store_typing) (S : state) (τ : type).

  (** Figure 9 covers the run from here, with [m] steps to come after the next. *)
  Definition safe τ pc e S m : Prop := ∃ θ, ⌈τ⌉E pc e θ (1 + m) ∧ well_formed S m θ.

  Lemma safe_mono τ pc e S m m' : safe τ pc e S m → m' ≤ m → safe τ pc e S m'.
  Proof. intros (θ & ? & ?) ?. exists θ. split; mono. Qed.

  Lemma part_well_formed S m θ l v τ :
    well_formed S m θ → part θ S !! l = Some (v, τ) → θ !! l = Some τ ∧ ⌈τ⌉V v θ m.
  Proof.
    intros formed [? [τ' found]]%lookup_part. destruct (formed _ _ found) as (? & ? & ?). by simplify_eq.
  Qed.

  (** The step could be taken without the cells that [θ] lacks. *)
  Lemma safe_step τ pc θ m e Σ S e' S' ω Σ' :
    ⌈τ⌉E pc e θ (2 + m) → well_formed S (1 + m) θ → ⟨e, Σ, S⟩ ⟶ ⟨e', S', ω, Σ'⟩ →
    safe τ pc e' S' m ∧
    ∃ S0', ⟨e, Σ, part θ S⟩ ⟶ ⟨e', S0', ω, Σ'⟩ ∧ (allocates (part θ S) ω → allocates S ω).
  Proof using sound.
    intros [[_ answer]|?%unary_is_value]%figure_9_expression formed steps; [|values_do_not_step].
    destruct (answer (part θ S) θ (1 + m) Σ) as [?%repair_made next]; [done|lia| |].
    { intros l τ' found. destruct (formed _ _ found) as (v & ? & ?). exists v. rewrite lookup_part. eauto. }
    apply (step_in_part _ _ (part θ S)) in steps as (S0' & steps & ? & ?); [|apply map_filter_subseteq|done].
    split; [|by exists S0']. apply next in steps as (_ & θ' & _ & formed' & ?). exists θ'. split; [done|].
    intros l τ' (v & ? & ?)%formed'. exists v. split; [by eapply lookup_weaken|mono].
  Qed.
End safe.
