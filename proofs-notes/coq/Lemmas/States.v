(** How Definitions 4.1 and 4.4 survive a write. *)
From Whr Require Export Semantics.ReductionFacts Lemmas.Values.

Section states.
  Context `{Signature} {R : Variation} {𝒜 : Attacker}.
  Implicit Types (W : world) (θ : store_typing) (S : state) (τ : type).

  Lemma well_formed_has_cells S m θ : well_formed S m θ → has_cells S θ.
  Proof. intros each l τ (v & ? & _)%each. eauto. Qed.

  Lemma related_states_intro S1 S2 m W :
    well_formed S1 m (θ1 W) → well_formed S2 m (θ2 W) →
    (∀ l1 l2, β W l1 l2 → related_cells S1 S2 m W l1 l2) → related_states S1 S2 m W.
  Proof. intros. unfold related_states. split_and!; by eauto using well_formed_has_cells. Qed.

  Lemma related_states_cells S1 S2 m W l1 l2 :
    related_states S1 S2 m W → β W l1 l2 → related_cells S1 S2 m W l1 l2.
  Proof. intros (_ & _ & cells & _). apply cells. Qed.

  Lemma has_cells_fresh S θ l τ : has_cells S θ → S !! l = None → θ ⊆ <[l := τ]> θ.
  Proof.
    intros each ?. apply insert_subseteq. destruct (θ !! l) eqn:found; [apply each in found|]; naive_solver.
  Qed.

  (** Two cells that have just been allocated can be matched. *)
  Lemma matches_fresh S1 S2 m W l1 l2 τ :
    related_states S1 S2 m W → S1 !! l1 = None → S2 !! l2 = None → ∃ W', matches W l1 l2 τ W'.
  Proof.
    intros (? & ? & cells & _) ? ?. apply matches_unmatched; [by eapply has_cells_fresh; [|eassumption]..| |];
      intros k (? & ? & ? & ? & ? & ? & ? & _)%cells; congruence.
  Qed.

  Lemma well_formed_write S m θ l v τ :
    well_formed S m θ → θ ⊆ <[l := τ]> θ → ⌈τ⌉V v θ m → well_formed (<[l := (v, τ)]> S) m (<[l := τ]> θ).
  Proof.
    intros each ? ? k τ' [[<- <-]|[? (w & ? & ?)%each]]%lookup_insert_Some.
    - exists v. rewrite lookup_insert. split; [done|mono].
    - exists w. rewrite lookup_insert_ne by done. split; [done|mono].
  Qed.

  Lemma well_formed_assign S m θ l v τ :
    well_formed S m θ → θ !! l = Some τ → ⌈τ⌉V v θ m → well_formed (<[l := (v, τ)]> S) m θ.
  Proof.
    intros ? found ?. rewrite <-(insert_id _ _ _ found). apply well_formed_write; by rewrite ?insert_id.
  Qed.

  Lemma related_states_but_intro l1 l2 τ S1 S2 m W :
    related_states S1 S2 m W → well_formed S1 m (θ1 W) → well_formed S2 m (θ2 W) →
    β W l1 l2 → (∃ v, S1 !! l1 = Some (v, τ)) → related_states_but l1 l2 τ S1 S2 m W.
  Proof.
    intros (_ & _ & cells & _) ? ? matched [v ?].
    destruct (cells _ _ matched) as (? & ? & ? & ? & ? & ? & _). simplify_eq. split_and!; auto.
  Qed.

  Lemma related_states_but_elim l1 l2 τ v1 v2 S1 S2 m W :
    related_states_but l1 l2 τ S1 S2 m W → S1 !! l1 = Some (v1, τ) → S2 !! l2 = Some (v2, τ) →
    ⟦τ⟧V v1 v2 W m → related_states S1 S2 m W.
  Proof.
    intros (matched & ? & ? & cells & ? & ?) ? ? ?. apply related_states_intro; [done..|].
    intros k1 k2 pair. destruct (decide (k1 = l1)) as [->|]; [|auto].
    assert (k2 = l2) as -> by by apply (β_bijective W _ _ _ _ pair matched). by exists τ, v1, v2.
  Qed.

  Lemma related_states_but_overwrite l1 l2 τ v1 v2 S1 S2 m W :
    related_states_but l1 l2 τ S1 S2 m W → ⟦τ⟧V v1 v2 W m →
    related_states (<[l1 := (v1, τ)]> S1) (<[l2 := (v2, τ)]> S2) m W.
  Proof.
    intros (matched & ? & ? & cells & ? & ?) related. destruct (binary_implies_unary _ _ _ _ _ related).
    apply (related_states_but_elim l1 l2 τ v1 v2); [|apply lookup_insert..|done].
    split_and!; auto using well_formed_assign. intros k1 k2 pair ?.
    assert (k2 ≠ l2) by by rewrite <-(β_bijective W _ _ _ _ pair matched).
    unfold related_cells. rewrite !lookup_insert_ne by done. by apply cells.
  Qed.

  (** No cell that the attacker sees has changed. *)
  Definition unchanged S S' : Prop := ∀ l v τ, S !! l = Some (v, τ) → visible τ → S' !! l = Some (v, τ).

  Lemma unchanged_refl S : unchanged S S.
  Proof. by intros ?. Qed.

  Lemma hidden_step_unchanged e Σ S e' S' ω Σ' :
    ⟨e, Σ, S⟩ ⟶ ⟨e', S', ω, Σ'⟩ → ¬ observed ω → unchanged S S'.
  Proof.
    intros change%step_state hidden. destruct ω; try (subst; apply unchanged_refl).
    destruct change as (-> & _ & before). intros k w τ' ? ?.
    rewrite lookup_insert_ne; [done|]. intros ->. destruct before as [|[]]; by simplify_eq.
  Qed.

  Context {sound : Repaired R}.

  Lemma related_states_well_formed S1 S2 m W :
    related_states S1 S2 m W → well_formed S1 m (θ1 W) ∧ well_formed S2 m (θ2 W).
  Proof. intros (_ & _ & _ & formed). apply formed, state_typing_repaired. Qed.

  (** Hidden writes need only keep each state well-formed. *)
  Lemma related_states_hidden S1 S2 S1' S2' m W θ θ' :
    related_states S1 S2 m W → unchanged S1 S1' → unchanged S2 S2' →
    θ1 W ⊆ θ → θ2 W ⊆ θ' → well_formed S1' m θ → well_formed S2' m θ' →
    related_states S1' S2' m (with_stores W θ θ').
  Proof.
    intros (_ & _ & cells & _) same1 same2 ? ? formed1 formed2. apply related_states_intro; [done..|].
    intros l1 l2 (τ & v1 & v2 & ? & ? & ? & ? & ?)%cells.
    assert (θ !! l1 = Some τ ∧ θ' !! l2 = Some τ) as [in1 in2] by eauto using lookup_weaken.
    destruct (decide (visible τ)).
    - exists τ, v1, v2. split_and!; auto. by eapply binary_value_mono.
    - destruct (formed1 _ _ in1) as (w1 & ? & ?), (formed2 _ _ in2) as (w2 & ? & ?).
      exists τ, w1, w2. split_and!; auto. by apply hidden_values.
  Qed.

  (** Both runs write, to cells that are matched afterwards. *)
  Lemma related_states_but_write S1 S2 m W W' l1 l2 τ v1 v2 :
    related_states S1 S2 m W → matches W l1 l2 τ W' → ⌈τ⌉V v1 (θ1 W) m → ⌈τ⌉V v2 (θ2 W) m →
    related_states_but l1 l2 τ (<[l1 := (v1, τ)]> S1) (<[l2 := (v2, τ)]> S2) m W'.
  Proof.
    intros states [future is1 is2 matched only] ? ?.
    destruct (related_states_well_formed _ _ _ _ states). pose proof future as (? & ? & _).
    split_and!; [done|by rewrite is1, lookup_insert|by rewrite is2, lookup_insert| |
                 rewrite is1 in *; by apply well_formed_write|rewrite is2 in *; by apply well_formed_write].
    intros k1 k2 pair ?. assert (k2 ≠ l2) by by rewrite <-(β_bijective W' _ _ _ _ pair matched).
    destruct (related_states_cells _ _ _ _ k1 k2 states) as (τ' & w1 & w2 & ? & ? & ? & ? & ?); [auto|].
    exists τ', w1, w2. rewrite is1, is2, !lookup_insert_ne by done. split_and!; [done..|mono].
  Qed.

  Lemma related_states_write S1 S2 m W W' l1 l2 τ v1 v2 :
    related_states S1 S2 m W → matches W l1 l2 τ W' → ⟦τ⟧V v1 v2 W m →
    related_states (<[l1 := (v1, τ)]> S1) (<[l2 := (v2, τ)]> S2) m W'.
  Proof.
    intros ? next ?. pose proof (matches_future _ _ _ _ _ next).
    apply (related_states_but_elim l1 l2 τ v1 v2); [|apply lookup_insert..|mono].
    eauto using related_states_but_write, binary_left, binary_right.
  Qed.
End states.
