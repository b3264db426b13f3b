(** The first goals of a judgment: Definition 4.3. *)
From Whr Require Export Moves.Functions Relations.Related.

Section start.
  Context `{Signature} {R : Reading} {sound : Sound R} {D : Declared}.
  Implicit Types (inputs : list (var * type)) (Φ : list claim) (put : term → term).

  (** [k] holds of the two runs' substitutions, once they take in any related values for these variables. *)
  Fixpoint each_input inputs put1 put2 Φ (k : (term → term) → (term → term) → list claim → Prop) : Prop :=
    match inputs with
    | [] => k put1 put2 Φ
    | (x, τ) :: rest =>
        any_related τ Φ (λ v1 v2 Φ, each_input rest (λ t, replace x v1 (put1 t)) (λ t, replace x v2 (put2 t)) Φ k)
    end.

  Lemma next_input x τ rest put1 put2 Φ k :
    any_related τ Φ (λ v1 v2 Φ, each_input rest (λ t, replace x v1 (put1 t)) (λ t, replace x v2 (put2 t)) Φ k) →
    each_input ((x, τ) :: rest) put1 put2 Φ k.
  Proof. done. Qed.

  (** [after] is [before] and then [γ], on each term that [before] leaves no variables in but [inputs]. *)
  Definition completes inputs (γ : substitution) (before after : term → term) : Prop :=
    ∀ t, (∀ x, mentions x (denote (before t)) = true → x ∈ inputs.*1) → close γ (denote (before t)) = denote (after t).

  Lemma completes_nil γ put : completes [] γ put put.
  Proof. intros t free. apply close_closed. intros x. apply not_true_iff_false. by intros ?%free%elem_of_nil. Qed.

  Lemma completes_cons x τ v inputs γ before after :
    closed_substitution γ → γ !! x = Some (denote v) → completes inputs γ (λ t, replace x v (before t)) after →
    completes ((x, τ) :: inputs) γ before after.
  Proof.
    intros all_closed found rest t free. pose proof (all_closed _ _ found). rewrite <-rest.
    - by rewrite denote_replace, close_substitute, insert_id.
    - intros y. rewrite denote_replace, mentions_substitute by done.
      destruct (String.eqb_spec y x); [done|]. by intros [|]%free%elem_of_cons.
  Qed.

  Lemma each_input_spec {𝒜 : Attacker} Γ γ1 γ2 W m k inputs :
    related_substitutions Γ γ1 γ2 W m → Forall (λ input, Γ !! input.1 = Some input.2) inputs →
    ∀ put1 put2 Φ, each_input inputs put1 put2 Φ k → Forall (true_in W m) Φ →
    ∃ put1' put2' Φ', completes inputs γ1 put1 put1' ∧ completes inputs γ2 put2 put2' ∧
                      Forall (true_in W m) Φ' ∧ k put1' put2' Φ'.
  Proof.
    intros (closed1 & closed2 & each). induction 1 as [|[x τ] inputs typed _ IH]; intros put1 put2 Φ any facts.
    - exists put1, put2, Φ. auto using completes_nil.
    - apply each in typed as (v1 & v2 & ? & ? & values).
      destruct (any _ _ _ _ _ values facts) as (t1 & t2 & Φ1 & -> & -> & facts1 & rest).
      destruct (IH _ _ _ rest facts1) as (put1' & put2' & Φ' & ? & ? & ?).
      exists put1', put2', Φ'. split; [by eapply completes_cons|]. split; [by eapply completes_cons|done].
  Qed.

  Lemma each_input_weaken inputs (k k' : _ → _ → _ → Prop) :
    (∀ put1 put2 Φ, k put1 put2 Φ → k' put1 put2 Φ) →
    ∀ put1 put2 Φ, each_input inputs put1 put2 Φ k → each_input inputs put1 put2 Φ k'.
  Proof.
    intros weaker. induction inputs as [|[x τ] inputs IH]; [done|]. intros put1 put2 Φ any 𝒜 v1 v2 W m values facts.
    destruct (any _ _ _ _ _ values facts) as (t1 & t2 & Φ' & ? & ? & ? & ?%IH). by exists t1, t2, Φ'.
  Qed.

  (** [inputs] are variables of [Γ], and [e] mentions no others. *)
  Definition are_inputs inputs (Γ : context) (e : expr) : bool :=
    bool_decide (Forall (λ input, Γ !! input.1 = Some input.2) inputs) && scoped inputs.*1 e.

  Lemma inputs_declared inputs Γ e : are_inputs inputs Γ e = true → mentions_only Γ e.
  Proof.
    intros [typed%bool_decide_eq_true free]%andb_prop x (input & -> & ?)%(scoped_mentions _ _ _ free)%elem_of_list_fmap.
    eexists. by apply (proj1 (Forall_forall _ _) typed).
  Qed.

  (** Figure 9 is played on the left, so there [e2] too gets the left run's values. *)
  Definition three_figures A Σ pc e1 e2 τ n put1 put2 Φ : Prop :=
    goal A Φ (At (Both τ Σ None (put1 (embed e1)) (put2 (embed e2)))) n ∧
    goal A Φ (At (One τ pc None (put1 (embed e1)))) n ∧ goal A Φ (At (One τ pc None (put1 (embed e2)))) n.

  Definition two_figures Σ pc e τ n put1 put2 Φ : Prop :=
    goal anyone Φ (At (Both τ Σ None (put1 (embed e)) (put2 (embed e)))) n ∧
    goal anyone Φ (At (One τ pc None (put1 (embed e)))) n.

  Lemma related_among A inputs (𝒜 : Attacker) Γ Σ pc e1 e2 τ :
    among A → are_inputs inputs Γ e1 && are_inputs inputs Γ e2 = true →
    (∀ n, each_input inputs (λ t, t) (λ t, t) [] (three_figures A Σ pc e1 e2 τ n)) →
    related_against R 𝒜 Γ Σ declared pc e1 e2 τ.
  Proof using sound.
    intros ? [inputs1 inputs2]%andb_prop won. split_and!; [by eapply inputs_declared..|].
    apply andb_prop in inputs1 as [typed%bool_decide_eq_true ?], inputs2 as [_ ?].
    assert (∀ γ1 γ2 W m, identity_world declared ⊑ W → related_substitutions Γ γ1 γ2 W m →
              ⟦τ⟧E (close γ1 e1) (close γ2 e2) W Σ Σ m ∧
              ⌈τ⌉E pc (close γ1 e1) (θ1 W) m ∧ ⌈τ⌉E pc (close γ1 e2) (θ1 W) m) as figures.
    { intros γ1 γ2 W m ? values. rewrite <-(denote_embed e1), <-(denote_embed e2).
      destruct (each_input_spec _ _ _ _ _ _ _ values typed _ _ _ (won (S m)))
        as (put1 & put2 & Φ & closes1 & closes2 & ? & binary & first & second); [done|].
      rewrite !closes1, closes2 by (rewrite denote_embed; intros x; by apply scoped_mentions).
      split_and!; [apply binary|apply first|apply second]; auto. }
    intros m W γ1 γ2 future values. split_and!; [by apply (figures γ1 γ2)..|].
    apply substitutions_unary in values as [_ [δ values]%unary_substitution_has_partner].
    apply figures in values; [apply values|apply identity_world_mono, future].
  Qed.

  Lemma start_related_against A inputs (𝒜 : Attacker) Γ Σ pc e1 e2 τ :
    is_among A && (are_inputs inputs Γ e1 && are_inputs inputs Γ e2) = true →
    (∀ n, each_input inputs (λ t, t) (λ t, t) [] (three_figures A Σ pc e1 e2 τ n)) →
    related_against R 𝒜 Γ Σ declared pc e1 e2 τ.
  Proof using sound. intros [?%is_among_spec ?]%andb_prop. by apply related_among. Qed.

  Lemma start_related inputs Γ Σ pc e1 e2 τ :
    are_inputs inputs Γ e1 && are_inputs inputs Γ e2 = true →
    (∀ n, each_input inputs (λ t, t) (λ t, t) [] (three_figures anyone Σ pc e1 e2 τ n)) →
    related R Γ Σ declared pc e1 e2 τ.
  Proof using sound. intros ? ? 𝒜 ?%among_anyone. by eapply related_among. Qed.

  Lemma start_secure inputs Γ Σ pc e τ :
    are_inputs inputs Γ e = true → (∀ n, each_input inputs (λ t, t) (λ t, t) [] (two_figures Σ pc e τ n)) →
    secure R Γ Σ declared pc e τ.
  Proof using sound.
    intros declared won. apply secure_related, (start_related inputs); [by rewrite declared|].
    intros n. eapply each_input_weaken, (won n). by intros put1 put2 Φ [? ?].
  Qed.

  (** For a person: all the quantifiers at once, with variables of its own for each run. *)
  Fixpoint any_inputs inputs (t1 t2 : term) Φ (k : term → term → list claim → Prop) : Prop :=
    match inputs with
    | [] => k t1 t2 Φ
    | (x, τ) :: rest =>
        any_linked [policy_of τ] (shape_of τ) Φ (λ v1 v2 Φ, any_inputs rest (replace x v1 t1) (replace x v2 t2) Φ k)
    end.

  Lemma any_inputs_spec inputs t k : ∀ put1 put2 Φ,
    any_inputs inputs (put1 t) (put2 t) Φ k → each_input inputs put1 put2 Φ (λ put1 put2, k (put1 t) (put2 t)).
  Proof.
    induction inputs as [|[x τ] inputs IH]; [done|]. intros put1 put2 Φ any%related_if_linked 𝒜 v1 v2 W m values facts.
    destruct (any _ _ _ _ _ values facts) as (t1 & t2 & Φ' & ? & ? & ? & ?). exists t1, t2, Φ'. auto.
  Qed.

  Lemma secure_by_game inputs τ Γ Σ pc e :
    are_inputs inputs Γ e = true →
    (∀ n, any_inputs inputs (embed e) (embed e) [] (λ t1 t2 Φ,
       goal anyone Φ (At (Both τ Σ None t1 t2)) n ∧ goal anyone Φ (At (One τ pc None t1)) n)) →
    secure R Γ Σ declared pc e τ.
  Proof using sound.
    intros ? won. apply (start_secure inputs); [done|]. intros n. exact (any_inputs_spec _ _ _ (λ t, t) (λ t, t) _ (won n)).
  Qed.
End start.
