(** Monotonicity in the world and in the index (Section 4.1). It holds of every reading. *)
From Whr Require Export Relations.Security Lemmas.Attackers Lemmas.Worlds.

Section monotonicity.
  Context `{Signature} {R : Variation} {𝒜 : Attacker}.
  Implicit Types (W : world) (θ : store_typing) (S : state) (Σ : lockset).

  Lemma related_calls_mono τ1 Σ τ2 x1 e1 x2 e2 W W' m m' :
    related_calls τ1 Σ τ2 x1 e1 x2 e2 W m → W ⊑ W' → m' ≤ m → related_calls τ1 Σ τ2 x1 e1 x2 e2 W' m'.
  Proof. intros calls ? ? ? ? ? ? ? ? ? ?. apply calls; later. Qed.

  Lemma unary_value_mono A v θ θ' m m' : ⌈A⌉S v θ m → θ ⊆ θ' → m' ≤ m → ⌈A⌉S v θ' m'.
  Proof.
    intros related ? ?. revert v related.
    induction A using shape_induction with (P0 := λ τ, ∀ v, ⌈τ⌉V v θ m → ⌈τ⌉V v θ' m'); intros v.
    - by rewrite !figure_9_unit.
    - by rewrite !figure_9_nat.
    - rewrite !figure_9_sum. naive_solver.
    - rewrite !figure_9_product. naive_solver.
    - rewrite !figure_9_ref. intros (l & -> & ?). eauto using lookup_weaken.
    - rewrite !figure_9_arrow. intros (x & e & -> & ? & body & calls). exists x, e.
      split_and!; [done..|intros; apply body; later|].
      intros. eapply related_calls_mono; [by apply calls|later..].
    - apply IHA.
  Qed.

  Lemma unary_expression_mono τ pc e θ θ' m m' : ⌈τ⌉E pc e θ m → θ ⊆ θ' → m' ≤ m → ⌈τ⌉E pc e θ' m'.
  Proof.
    rewrite !figure_9_expression. intros [[? steps]|?] ? ?; [left|eauto using unary_value_mono].
    split; [done|]. intros. apply steps; later.
  Qed.

  Lemma binary_value_mono τ v v' W W' m m' : ⟦τ⟧V v v' W m → W ⊑ W' → m' ≤ m → ⟦τ⟧V v v' W' m'.
  Proof.
    intros related (? & ? & ?) ?. revert v v' related.
    induction τ using type_induction with (P := λ A, ∀ v v', ⟦A⟧S v v' W m → ⟦A⟧S v v' W' m'); intros v v'.
    - by rewrite !figure_8_unit.
    - by rewrite !figure_8_nat.
    - rewrite !figure_8_sum. naive_solver.
    - rewrite !figure_8_product. naive_solver.
    - rewrite !figure_8_ref. intros (l & l' & -> & -> & ? & ? & ?). eauto 10 using lookup_weaken.
    - rewrite !figure_8_arrow. intros (x1 & e1 & x2 & e2 & -> & -> & ? & ? & ?). exists x1, e1, x2, e2.
      split_and!; [done..|by eapply related_calls_mono|by eapply unary_value_mono|by eapply unary_value_mono].
    - rewrite !figure_8_annotated. intros [[? ?]|(? & ? & ?)]; eauto 7 using unary_value_mono.
  Qed.

  Lemma binary_expression_mono τ e1 e2 W W' Σ Σ' m m' :
    ⟦τ⟧E e1 e2 W Σ Σ' m → W ⊑ W' → m' ≤ m → ⟦τ⟧E e1 e2 W' Σ Σ' m'.
  Proof.
    rewrite !figure_5. intros [[? steps]|?] ? ?; [left|eauto using binary_value_mono].
    split; [done|]. intros. apply steps; later.
  Qed.

  Lemma unary_substitution_mono Γ δ θ θ' m m' :
    unary_substitution Γ δ θ m → θ ⊆ θ' → m' ≤ m → unary_substitution Γ δ θ' m'.
  Proof. intros [? each] ? ?. split; [done|]. intros x τ (v & ? & ?)%each. eauto using unary_value_mono. Qed.

  Lemma related_substitutions_mono Γ γ1 γ2 W W' m m' :
    related_substitutions Γ γ1 γ2 W m → W ⊑ W' → m' ≤ m → related_substitutions Γ γ1 γ2 W' m'.
  Proof.
    intros (? & ? & each) ? ?. split_and!; [done..|].
    intros x τ (v1 & v2 & ? & ? & ?)%each. eauto 6 using binary_value_mono.
  Qed.

  Lemma indistinguishable_mono W W' m m' ω ω' :
    indistinguishable W m ω ω' → W ⊑ W' → m' ≤ m → indistinguishable W' m' ω ω'.
  Proof. destruct 1; constructor; by eauto using binary_value_mono, future_β. Qed.

  Lemma irrelevant_mono W W' m m' ω ω' : irrelevant W m ω ω' → W ⊑ W' → m' ≤ m → irrelevant W' m' ω ω'.
  Proof. destruct 1; constructor; by eauto using binary_value_mono. Qed.

  (** States are monotone in the index only: they may lack a future world's cells. *)
  Lemma well_formed_mono S θ m m' : well_formed S m θ → m' ≤ m → well_formed S m' θ.
  Proof. intros each ? l τ (v & ? & ?)%each. exists v. split; [done|by eapply unary_value_mono]. Qed.

  Lemma related_states_mono S1 S2 W m m' : related_states S1 S2 m W → m' ≤ m → related_states S1 S2 m' W.
  Proof.
    intros (? & ? & cells & formed) ?. split_and!; [done..| |].
    - intros l1 l2 (τ & v1 & v2 & ? & ? & ? & ? & ?)%cells. exists τ, v1, v2.
      split_and!; [done..|by eapply binary_value_mono].
    - intros [? ?]%formed. eauto using well_formed_mono.
  Qed.
End monotonicity.

(** Proves a membership from a hypothesis that has it in an earlier world, or at a higher index. *)
Ltac mono :=
  solve
    [ lazymatch goal with
      | |- unary_shape _ _ _ _ => eapply unary_value_mono
      | |- unary_expression _ _ _ _ _ => eapply unary_expression_mono
      | |- binary_value _ _ _ _ _ => eapply binary_value_mono
      | |- binary_expression _ _ _ _ _ _ _ => eapply binary_expression_mono
      | |- related_calls _ _ _ _ _ _ _ _ _ => eapply related_calls_mono
      | |- unary_substitution _ _ _ _ => eapply unary_substitution_mono
      | |- related_substitutions _ _ _ _ _ => eapply related_substitutions_mono
      | |- indistinguishable _ _ _ _ => eapply indistinguishable_mono
      | |- well_formed _ _ _ => eapply well_formed_mono
      | |- related_states _ _ _ _ => eapply related_states_mono
      end; [multimatch goal with earlier : _ |- _ => exact earlier end|later..] ].
