(** Evaluation contexts: frames within frames, the outermost first. *)
From Whr Require Export Semantics.Frames.

Fixpoint fill (K : list frame) (e : expr) : expr :=
  match K with [] => e | F :: K => plug F (fill K e) end.

(** The lock set in the hole. *)
Fixpoint locks_within (K : list frame) (Σ : lockset) : lockset :=
  match K with [] => Σ | F :: K => locks_within K (frame_locks F Σ) end.

(** Under [Σ], the next step is taken in the hole. *)
Fixpoint evaluates (K : list frame) (Σ : lockset) : Prop :=
  match K with [] => True | F :: K => frame_applies F Σ ∧ evaluates K (frame_locks F Σ) end.

Lemma locks_within_mono K (Σ Σ' : lockset) : Σ ⊆ Σ' → locks_within K Σ ⊆ locks_within K Σ'.
Proof.
  revert Σ Σ'. induction K as [|F K IH]; intros Σ Σ' ?; [done|]. apply IH.
  destruct F; simpl; try done; [by apply union_mono_r|by apply difference_mono_r].
Qed.

Lemma fill_not_value K e : ¬ value e → ¬ value (fill K e).
Proof. induction K; simpl; auto using plug_not_value. Qed.

Lemma step_fill K e Σ S e' S' ω Σ' :
  evaluates K Σ → ⟨e, locks_within K Σ, S⟩ ⟶ ⟨e', S', ω, Σ'⟩ → ⟨fill K e, Σ, S⟩ ⟶ ⟨fill K e', S', ω, Σ'⟩.
Proof. revert Σ. induction K; simpl; intros Σ []; auto using step_plug. Qed.

Lemma step_fill_inv K e Σ S whole S' ω Σ' :
  evaluates K Σ → ¬ value e → ⟨fill K e, Σ, S⟩ ⟶ ⟨whole, S', ω, Σ'⟩ →
  ∃ e', whole = fill K e' ∧ ⟨e, locks_within K Σ, S⟩ ⟶ ⟨e', S', ω, Σ'⟩.
Proof.
  revert Σ whole. induction K as [|F K IH]; simpl; intros Σ whole [] ? steps; [eauto|].
  apply step_plug_inv in steps as (? & -> & (e' & -> & ?)%IH); eauto using fill_not_value.
Qed.

Lemma reducible_fill K e Σ S : evaluates K Σ → reducible e (locks_within K Σ) S → reducible (fill K e) Σ S.
Proof. intros ? (? & ? & ? & ? & ?). do 4 eexists. by apply step_fill. Qed.
