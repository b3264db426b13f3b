(** Theorem 4.1 fails as printed, by [state-typing] and by [function-locks]. Each is enough alone,
    whether the other places are repaired or not. And by [progress], a stuck program is secure. *)
From Whr Require Export Findings.Setting.

(** Theorem 4.1, with [𝒜] and [m] bound once. *)
Definition theorem_4_1 `{Signature} (R : Variation) : Prop :=
  ∀ (𝒜 : Attacker) Γ Σ θ pc e τ γ1 γ2 W m,
    attacker_actor ∈ actors → ⟨Γ; Σ; θ⟩ ⊢[pc] e : τ → related_substitutions Γ γ1 γ2 W m →
    θ ⊆ θ1 W → θ ⊆ θ2 W → (∀ l, is_Some (θ !! l) → β W l l) →
    ⟦τ⟧E (close γ1 e) (close γ2 e) W Σ Σ m.

Section as_printed.
  Local Existing Instances one_actor outsider.
  Context {R : Reading}.

  (** [x : (ref nat^⊤)^⊤ ⊢ !x : nat^⊤], where [x] is a cell outside [β]. It may hold [()]. *)
  Theorem state_typing_breaks_4_1 : is_printed StateTyping = true → ¬ theorem_4_1 R.
  Proof.
    intros as_printed theorem. set (θ := {[h := top_nat]} : store_typing).
    set (S := {[h := (Unit, top_nat)]} : state).
    set (W := with_stores (identity_world ∅) θ θ). set (γ := {["x" := Loc h]} : substitution).
    assert (¬ visible ⊤) as hidden by by_computation.
    assert (shows ∅ (Deref (Loc h)) S (Returned Unit)) as run.
    { eapply Shows_returned; [|done].
      eapply Unseen_step; [by eapply (EDerefBeta h Unit top_nat)|auto|apply Unseen_none]. }
    enough (agree top_nat W 0 (Returned Unit) (Returned Unit)) as (W' & _ & _ & results).
    { by apply binary_left, figure_9_nat in results as [? ?]. }
    eapply (runs_agree top_nat ∅ ∅ ∅ ∅); [done| | |exact run..].
    - intros m. change (Deref (Loc h)) with (close γ (Deref (Var "x"))).
      apply (theorem outsider {["x" := (TRef top_nat ^ ⊤)%ty]} ∅ ∅ ⊥ (Deref (Var "x")) top_nat γ γ);
        [left|by eapply T_deref; [by apply T_var|..]| |apply map_empty_subseteq..|
         by intros ? [? ?%lookup_empty_Some]].
      split_and!; try (by intros ? ? [_ <-]%lookup_singleton_Some). intros x τ [<- <-]%lookup_singleton_Some.
      exists (Loc h), (Loc h). split_and!; [done..|].
      apply hidden_values; [done|apply figure_9_ref; by exists h..].
    - intros m. assert (has_cells S θ) by (intros l τ [<- <-]%lookup_singleton_Some; by exists Unit).
      split_and!; [done|done|by intros ? ? [_ [? ?%lookup_empty_Some]]|unfold repair; congruence].
  Qed.

  (** [λx. (λy. y) x : unit → unit], called with [s] open in one run only. *)
  Theorem function_locks_breaks_4_1 : is_printed FunctionLocks = true → ¬ theorem_4_1 R.
  Proof.
    intros as_printed theorem. set (body := App (Lambda "y" (Var "y")) (Var "x")). set (unit := public TUnit).
    assert (⟦TArrow unit ∅ ⊥ unit ^ ⊥⟧E (Lambda "x" body) (Lambda "x" body) (identity_world ∅) ∅ ∅ 1)
      as related.
    { rewrite <-(close_empty (Lambda "x" body)).
      apply (theorem outsider ∅ ∅ ∅ ⊥); [left| |apply related_substitutions_empty|done..].
      apply T_lambda.
      eapply (T_app _ _ _ ∅ _ _ ⊥ _ _ unit unit);
        [by apply T_lambda, T_var|by apply T_var|done|by apply join_least|done..]. }
    eapply (related_as_values _ _ _ _ _ _ _ 0) in related; [|done|done| |lia].
    - apply public_values, figure_8_arrow in related as (? & ? & ? & ? & [= <- <-] & [= <- <-] & calls & _).
      assert (⟦unit⟧E (substitute "x" Unit body) (substitute "x" Unit body) (identity_world ∅) ∅ {[s]} 0)
        as call.
      { apply calls; [done|lia|apply related_units|done|apply empty_subseteq|unfold repair; congruence]. }
      apply figure_5 in call as [[alike _]|[not_a_value _]%binary_are_values]; [|inversion not_a_value].
      apply (not_elem_of_empty (C := lockset) s), alike; [by_computation|by apply elem_of_singleton].
    - exists ∅, ∅. apply identity_states. by intros ? ? ?%lookup_empty_Some.
  Qed.

  (** The clauses say "for all steps", and [() ()] has none. *)
  Theorem stuck_secure τ : is_printed Progress = true → secure R ∅ ∅ ∅ ⊥ (App Unit Unit) τ.
  Proof.
    intros as_printed 𝒜 _. split; [done|]. intros m W γ1 γ2 _ _. simpl.
    assert (∀ P, repair Progress P) by (unfold repair; congruence).
    assert (∀ Σ S e' S' ω Σ', ¬ ⟨App Unit Unit, Σ, S⟩ ⟶ ⟨e', S', ω, Σ'⟩)
      as stuck by (intros * step; invert_step step).
    assert (¬ value (App Unit Unit)) by inversion 1. split; [|split; (apply unary_intro; [done|])].
    - apply binary_intro; [done|]. intros. right; left. split_and!; [done..|]. by intros * ?%stuck.
    - intros. split; [done|]. by intros * ?%stuck.
    - intros. split; [done|]. by intros * ?%stuck.
  Qed.
End as_printed.
