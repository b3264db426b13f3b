(** The strict reading. It is this project's proposal, and is not in the paper.

    The runs part only if their observations are apart. After any other release they go on, though the
    two values written need not be related. And every function is secure in itself, even a secret one. *)
From Whr Require Export Relations.Binary.Expressions Relations.Apart Lemmas.Attackers.

Section strict.
  Context `{Signature} {𝒜 : Attacker}.

  Definition no_release ω Σ1' ω' Σ2' : Prop := held Σ1' ∨ held Σ2' ∨ ¬ observed ω ∨ ¬ observed ω'.

  (** Definition 4.1, but the contents of two matched cells of type [τ] need only each be in Figure 9. *)
  Definition states_but (F : relations) l1 l2 (τ : type) S1 S2 W : Prop :=
    β W l1 l2 ∧ θ1 W !! l1 = Some τ ∧ θ2 W !! l2 = Some τ ∧
    (∀ k1 k2, β W k1 k2 → k1 ≠ l1 → cells_in F S1 S2 W k1 k2) ∧
    well_formed_in F S1 (θ1 W) ∧ well_formed_in F S2 (θ2 W).
End strict.

Definition strict_must_agree : point := λ _ _ _ _ _ ω Σ1' _ ω' Σ2',
  {| wherever := True; instead := no_release ω Σ1' ω' Σ2' ∨ ¬ observations_apart ω ω' |}.

Definition strict_agree : point := λ _ _ F W S1' ω Σ1' S2' ω' Σ2',
  match ω, ω' with
  | Write l1 τ _, Write l2 _ _ =>
      {| wherever := ¬ no_release ω Σ1' ω' Σ2'; instead := states_but F l1 l2 τ S1' S2' W |}
  | _, _ => {| wherever := False; instead := False |}
  end.

(** ** The same, with Figure 5 filled in *)
Section spelt_out.
  Context `{Signature} {R : Variation} {𝒜 : Attacker}.

  Definition related_states_but l1 l2 τ S1 S2 m W : Prop :=
    Eval cbv [states_but relations_at cells_in well_formed_in] in states_but (relations_at m) l1 l2 τ S1 S2 W.

  Definition strict_demand τ Σ Σ' W' m' e1' S1' ω Σ1' e2' S2' ω' Σ2' : Prop :=
    let no_release := held Σ1' ∨ held Σ2' ∨ ¬ observed ω ∨ ¬ observed ω' in
    (no_release → in_step τ Σ Σ' W' m' e1' S1' ω e2' S2' ω') ∧
    (¬ no_release → ¬ observations_apart ω ω' →
     match ω, ω' with
     | Write l1 τ' _, Write l2 _ _ =>
         ∃ W'', W' ⊑ W'' ∧ related_states_but l1 l2 τ' S1' S2' m' W'' ∧ ⟦τ⟧E e1' e2' W'' Σ Σ' m'
     | _, _ => in_step τ Σ Σ' W' m' e1' S1' ω e2' S2' ω'
     end).

  Lemma demand_strictly τ Σ Σ' W m e1' S1' ω Σ1' e2' S2' ω' Σ2' :
    at_must_agree = strict_must_agree → at_agree = strict_agree →
    demand τ Σ Σ' W m e1' S1' ω Σ1' e2' S2' ω' Σ2' ↔ strict_demand τ Σ Σ' W m e1' S1' ω Σ1' e2' S2' ω' Σ2'.
  Proof.
    unfold demand, strict_demand. intros -> ->. cbv zeta. rewrite unless_there by done. simpl instead.
    fold (no_release ω Σ1' ω' Σ2'). set (goes_on := ∃ W'', _ ∧ unless _ _ ∧ _).
    assert (¬ (¬ no_release ω Σ1' ω' Σ2' ∧ match ω, ω' with Write _ _ _, Write _ _ _ => True | _, _ => False end) →
            goes_on ↔ in_step τ Σ Σ' W m e1' S1' ω e2' S2' ω') as plain.
    { intros ?. apply exist_proper. intros W''. rewrite unless_nowhere; [tauto|]. destruct ω, ω'; simpl; tauto. }
    destruct (decide (held Σ1' ∨ held Σ2' ∨ ¬ observed ω ∨ ¬ observed ω')) as [none|release].
    - change (no_release ω Σ1' ω' Σ2') in none. rewrite plain; tauto.
    - change (¬ no_release ω Σ1' ω' Σ2') in release.
      match goal with |- _ ↔ _ ∧ (_ → _ → ?loosely) => enough (goes_on ↔ loosely) by tauto end.
      destruct ω, ω'; try (apply plain; by intros [_ []]).
      apply exist_proper. intros W''. by rewrite unless_there.
  Qed.
End spelt_out.
