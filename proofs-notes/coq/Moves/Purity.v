(** Terms that use neither cells nor locks, and so always come to the same result. *)
From Whr Require Export Lemmas.Steps.

Fixpoint is_pure (e : expr) : bool :=
  match e with
  | Var _ | Unit | Nat _ | Loc _ => true
  | Lambda _ e | Fst e | Snd e | Inl e | Inr e => is_pure e
  | Pair e e' | App e e' | Arithmetic _ e e' => is_pure e && is_pure e'
  | Case e _ e' _ e'' => is_pure e && is_pure e' && is_pure e''
  | _ => false
  end.

Lemma substitute_pure x v e : is_pure v = true → is_pure e = true → is_pure (substitute x v e) = true.
Proof.
  intros ?. induction e; try done; simpl; rewrite ?andb_true_iff; intros; destruct_and?; split_and?;
    try case_match; auto.
Qed.

Lemma step_of_pure e Σ S e' S' ω Σ' :
  ⟨e, Σ, S⟩ ⟶ ⟨e', S', ω, Σ'⟩ → is_pure e = true →
  is_pure e' = true ∧ ∀ Σ S, ⟨e, Σ, S⟩ ⟶ ⟨e', S, Silent, Σ⟩.
Proof.
  induction 1; try done; simpl; rewrite ?andb_true_iff; intros; destruct_and?;
    try (destruct IHstep; [done|]); (split; [|by constructor]); auto using substitute_pure.
  destruct op; simpl; unfold boolean; by try case_match.
Qed.

(** What stays true of [e] as it runs to [e']. *)
Definition reached_if_pure (e e' : expr) : Prop :=
  is_pure e = true → is_pure e' = true ∧ rtc (λ e, pure_step e Silent) e e'.

Lemma reached_at_once e : reached_if_pure e e.
Proof. by split. Qed.

Lemma reached_by_a_step first e Σ S e' S' ω Σ' :
  reached_if_pure first e → ⟨e, Σ, S⟩ ⟶ ⟨e', S', ω, Σ'⟩ → reached_if_pure first e'.
Proof.
  intros reached step [pure ?]%reached. destruct (step_of_pure _ _ _ _ _ _ _ step pure).
  split; [done|]. eapply rtc_r; [done|]. split; [done|eauto].
Qed.
