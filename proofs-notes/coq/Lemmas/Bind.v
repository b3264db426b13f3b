(** Lifting steps through an evaluation context, and monotonicity in the locks.
    Whichever clause answers a challenge for the parts answers it for the whole. *)
From Whr Require Export Lemmas.Contexts Lemmas.Values.

Section bind.
  Context `{Signature} {R : Variation} {𝒜 : Attacker}.
  Implicit Types (W : world) (θ : store_typing) (S : state) (Σ : lockset) (pc : policy).

  (** No point sees the terms, so this holds of every variation. *)
  Lemma demand_mono τ τ' Σi Σi' Σ Σ' W m e1 e2 f1 f2 S1 ω1 Σ1 S2 ω2 Σ2 :
    demand τ Σi Σi' W m e1 S1 ω1 Σ1 e2 S2 ω2 Σ2 →
    (∀ W', W ⊑ W' → ⟦τ⟧E e1 e2 W' Σi Σi' m → ⟦τ'⟧E f1 f2 W' Σ Σ' m) →
    demand τ' Σ Σ' W m f1 S1 ω1 Σ1 f2 S2 ω2 Σ2.
  Proof. intros met next (W' & ? & ? & ?)%met. exists W'. auto. Qed.

  Lemma some_clause_fill K1 K2 τ τ' Σi Σi' Σ Σ' Σ1 Σ2 W m S1 S2 e1 e2 :
    some_clause τ Σi Σi' (locks_within K1 Σ1) (locks_within K2 Σ2) W m S1 S2 e1 e2 →
    evaluates K1 Σ1 → evaluates K2 Σ2 →
    (∀ e1' e2' W', W ⊑ W' → ⟦τ⟧E e1' e2' W' Σi Σi' m → ⟦τ'⟧E (fill K1 e1') (fill K2 e2') W' Σ Σ' m) →
    some_clause τ' Σ Σ' Σ1 Σ2 W m S1 S2 (fill K1 e1) (fill K2 e2).
  Proof.
    intros [(? & ? & progress & steps)|alone] ? ? next;
      [left|right; destruct may_step_alone; [|done];
            destruct alone as [(? & progress & steps)|(? & progress & steps)]; [left|right]];
      split_and!; auto using fill_not_value.
    - intros [? ?]%progress. auto using reducible_fill.
    - intros ? S1' ω Σ1' ? S2' ω' Σ2' (e1' & -> & step1)%step_fill_inv (e2' & -> & step2)%step_fill_inv;
        [|done..].
      eapply demand_mono; [by apply steps|auto].
    - intros ?%progress. auto using reducible_fill.
    - intros ? ? ? ? (e1' & -> & (? & W' & ? & ? & ?)%steps)%step_fill_inv; eauto 6.
    - intros ?%progress. auto using reducible_fill.
    - intros ? ? ? ? (e2' & -> & (? & W' & ? & ? & ?)%steps)%step_fill_inv; eauto 6.
  Qed.

  (** In every challenge, both runs step in the hole, under locks that look alike. *)
  Definition alike_contexts (K1 K2 : list frame) Σ Σ' : Prop :=
    ∀ Σ1 Σ2, Σ ⊆ Σ1 → Σ' ⊆ Σ2 → Σ1 ≈ Σ2 →
      evaluates K1 Σ1 ∧ evaluates K2 Σ2 ∧ locks_within K1 Σ1 ≈ locks_within K2 Σ2.

  Lemma binary_bind K1 K2 τ τ' e1 e2 W Σ Σ' m :
    ⟦τ⟧E e1 e2 W (locks_within K1 Σ) (locks_within K2 Σ') m → Σ ≈ Σ' → alike_contexts K1 K2 Σ Σ' →
    (∀ W' m' v1 v2, W ⊑ W' → m' ≤ m → ⟦τ⟧V v1 v2 W' m' → ⟦τ'⟧E (fill K1 v1) (fill K2 v2) W' Σ Σ' m') →
    ⟦τ'⟧E (fill K1 e1) (fill K2 e2) W Σ Σ' m.
  Proof.
    intros related ? alike. revert e1 e2 W related. induction (lt_wf m) as [m _ IH].
    intros e1 e2 W [[_ steps]|?]%figure_5 finish; [|by apply finish].
    apply figure_5. left. split; [done|]. intros Σ1 Σ2 W' m' S1 S2 ? ? ? ? ? ?.
    destruct (alike Σ1 Σ2) as (? & ? & ?); [done..|].
    eapply some_clause_fill; [apply steps; auto using locks_within_mono|done..|].
    intros. apply IH; [done..|]. intros. apply finish; later.
  Qed.

  (** The usual case: a frame that leaves the locks alone. *)
  Definition plain (F : frame) : Prop := ∀ Σ, frame_applies F Σ ∧ frame_locks F Σ = Σ.

  Lemma binary_bind_frame F1 F2 τ τ' e1 e2 W Σ Σ' m :
    ⟦τ⟧E e1 e2 W Σ Σ' m → Σ ≈ Σ' → plain F1 → plain F2 →
    (∀ W' m' v1 v2, W ⊑ W' → m' ≤ m → ⟦τ⟧V v1 v2 W' m' → ⟦τ'⟧E (plug F1 v1) (plug F2 v2) W' Σ Σ' m') →
    ⟦τ'⟧E (plug F1 e1) (plug F2 e2) W Σ Σ' m.
  Proof.
    intros ? ? plain1 plain2. apply (binary_bind [F1] [F2]); simpl; [|done|].
    - by rewrite (proj2 (plain1 _)), (proj2 (plain2 _)).
    - intros Σ1 Σ2 _ _ ?. simpl. by destruct (plain1 Σ1) as [? ->], (plain2 Σ2) as [? ->].
  Qed.

  (** Section 4.1 claims this of any supersets. They must look alike (finding lock-monotonicity). *)
  Lemma binary_expression_locks τ e1 e2 W Σ Σ' Σ1 Σ2 m :
    ⟦τ⟧E e1 e2 W Σ Σ' m → Σ ⊆ Σ1 → Σ' ⊆ Σ2 → Σ1 ≈ Σ2 → ⟦τ⟧E e1 e2 W Σ1 Σ2 m.
  Proof.
    intros related ? ? ?. revert e1 e2 W related. induction (lt_wf m) as [m _ IH].
    intros e1 e2 W [[_ steps]|?]%figure_5; [|by apply binary_of_values].
    apply figure_5. left. split; [done|]. intros.
    eapply (some_clause_fill [] []); [apply steps; simpl; later|done..|]. intros. by apply IH.
  Qed.

  (** What Figure 9 asks once it has chosen a state. *)
  Definition unary_answer τ pc e Σ S θ m : Prop :=
    repair Progress (reducible e Σ S) ∧
    ∀ e' S' ω Σ', ⟨e, Σ, S⟩ ⟶ ⟨e', S', ω, Σ'⟩ →
      confined pc ω ∧ ∃ θ', θ ⊆ θ' ∧ well_formed S' m θ' ∧ ⌈τ⌉E pc e' θ' m.

  Lemma unary_intro τ pc e θ m :
    ¬ value e →
    (∀ S θ' m' Σ, θ ⊆ θ' → m' < m → well_formed S m' θ' → unary_answer τ pc e Σ S θ' m') →
    ⌈τ⌉E pc e θ m.
  Proof. intros. apply figure_9_expression. by left. Qed.

  Lemma unary_answer_fill K τ τ' pc pc' e Σ S θ m :
    unary_answer τ pc e (locks_within K Σ) S θ m → ¬ value e → evaluates K Σ → pc' ⊑ pc →
    (∀ e' θ', θ ⊆ θ' → ⌈τ⌉E pc e' θ' m → ⌈τ'⌉E pc' (fill K e') θ' m) →
    unary_answer τ' pc' (fill K e) Σ S θ m.
  Proof.
    intros [progress steps] ? ? ? next. split; [intros ?%progress; by apply reducible_fill|].
    intros ? ? ? ? (e' & -> & (above & θ' & ? & ? & ?)%steps)%step_fill_inv; [|done..].
    split; [|eauto]. intros p ?%above. by etrans.
  Qed.

  Lemma unary_bind K τ τ' pc pc' e θ m :
    ⌈τ⌉E pc e θ m → (∀ Σ, evaluates K Σ) → pc' ⊑ pc →
    (∀ θ' m' v, θ ⊆ θ' → m' ≤ m → ⌈τ⌉V v θ' m' → ⌈τ'⌉E pc' (fill K v) θ' m') →
    ⌈τ'⌉E pc' (fill K e) θ m.
  Proof.
    intros related ? ?. revert e θ related. induction (lt_wf m) as [m _ IH].
    intros e θ [[? steps]|?]%figure_9_expression finish; [|by apply finish].
    apply unary_intro; [by apply fill_not_value|]. intros.
    eapply unary_answer_fill; [by apply steps|done..|].
    intros. apply IH; [done..|]. intros. apply finish; later.
  Qed.

  Lemma unary_bind_frame F τ τ' pc e θ m :
    ⌈τ⌉E pc e θ m → (∀ Σ, frame_applies F Σ) →
    (∀ θ' m' v, θ ⊆ θ' → m' ≤ m → ⌈τ⌉V v θ' m' → ⌈τ'⌉E pc (plug F v) θ' m') →
    ⌈τ'⌉E pc (plug F e) θ m.
  Proof. intros ? ?. apply (unary_bind [F] τ τ' pc pc); simpl; auto. Qed.
End bind.
