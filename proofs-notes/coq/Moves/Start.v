(** The first goals of a judgment: Definition 4.3. *)
From Whr Require Export Moves.Functions.

Section start.
  Context `{Signature} {R : Reading} {sound : Sound R} {D : Declared}.

  (** [k] holds of the two terms, once any related values are put for these variables. *)
  Fixpoint any_inputs (inputs : list (var * type)) (t1 t2 : term) Φ (k : term → term → list claim → Prop) : Prop :=
    match inputs with
    | [] => k t1 t2 Φ
    | (x, τ) :: rest => any_related τ Φ (λ v1 v2 Φ, any_inputs rest (replace x v1 t1) (replace x v2 t2) Φ k)
    end.

  Lemma any_inputs_spec {𝒜 : Attacker} Γ γ1 γ2 W m k inputs :
    related_substitutions Γ γ1 γ2 W m → Forall (λ input, Γ !! input.1 = Some input.2) inputs →
    ∀ t1 t2 Φ, any_inputs inputs t1 t2 Φ k → Forall (true_in W m) Φ →
    (∀ x, mentions x (denote t1) = true ∨ mentions x (denote t2) = true → x ∈ inputs.*1) →
    ∃ t1' t2' Φ', close γ1 (denote t1) = denote t1' ∧ close γ2 (denote t2) = denote t2' ∧
                  Forall (true_in W m) Φ' ∧ k t1' t2' Φ'.
  Proof.
    intros (closed1 & closed2 & each). induction 1 as [|[x τ] inputs typed _ IH]; intros t1 t2 Φ any facts free.
    - exists t1, t2, Φ. split_and!; [| |done..]; apply close_closed; intros x; apply not_true_iff_false;
        intros ?; eapply not_elem_of_nil, free; eauto.
    - apply each in typed as (v1 & v2 & found1 & found2 & related).
      pose proof (closed1 _ _ found1). pose proof (closed2 _ _ found2).
      destruct (any_related_spec _ _ _ _ _ _ _ any related facts) as (w1 & w2 & Φ' & -> & -> & facts' & rest).
      apply IH in rest; [|done|].
      + by rewrite !denote_replace, !close_substitute, !insert_id in rest.
      + intros y. rewrite !denote_replace, !mentions_substitute by done.
        destruct (String.eqb_spec y x); [naive_solver|]. by intros [|]%free%elem_of_cons.
  Qed.

  (** [inputs] are the variables of [Γ] that [e] mentions. *)
  Theorem secure_by_game inputs τ Γ Σ pc e :
    bool_decide (Forall (λ input, Γ !! input.1 = Some input.2) inputs) && scoped inputs.*1 e = true →
    (∀ n, any_inputs inputs (embed e) (embed e) [] (λ t1 t2 Φ,
       goal anyone Φ (At (Both τ Σ None t1 t2)) n ∧ goal anyone Φ (At (One τ pc None t1)) n)) →
    secure R Γ Σ declared pc e τ.
  Proof using sound.
    intros [typed%bool_decide_eq_true free]%andb_prop won 𝒜 ?.
    assert (among anyone) by (split_and!; [done|done|unfold held; simpl; set_solver|intros ? []]).
    assert (∀ γ1 γ2 W m, identity_world declared ⊑ W → related_substitutions Γ γ1 γ2 W m →
              ⟦τ⟧E (close γ1 e) (close γ2 e) W Σ Σ m ∧ ⌈τ⌉E pc (close γ1 e) (θ1 W) m) as both.
    { intros γ1 γ2 W m ? related. rewrite <-(denote_embed e).
      destruct (any_inputs_spec _ _ _ _ _ _ _ related typed _ _ _ (won (S m))) as (? & ? & ? & -> & -> & ? & binary & unary);
        [done|rewrite denote_embed; intros x [|]; by eapply scoped_mentions|].
      split; [apply binary|apply unary]; auto. }
    apply secure_intro.
    - intros x (input & -> & member)%(scoped_mentions _ _ _ free)%elem_of_list_fmap.
      eexists. by apply (proj1 (Forall_forall _ _) typed).
    - intros δ θ' m ? [δ' related]%unary_substitution_has_partner. apply both in related; [apply related|later].
    - intros. by apply both.
  Qed.
End start.
