(** Future worlds, and the ways in which proofs build them. *)
From Whr Require Export Relations.World.

Global Instance future_preorder : PreOrder (⊑@{world}).
Proof.
  split; [done|]. intros W W' W'' (? & ? & ?) (? & ? & ?). split_and!; [by etrans..|auto].
Qed.

Lemma future_θ1 (W W' : world) : W ⊑ W' → θ1 W ⊆ θ1 W'.
Proof. by intros (? & ? & ?). Qed.

Lemma future_θ2 (W W' : world) : W ⊑ W' → θ2 W ⊆ θ2 W'.
Proof. by intros (? & ? & ?). Qed.

Lemma future_β (W W' : world) l1 l2 : W ⊑ W' → β W l1 l2 → β W' l1 l2.
Proof. intros (? & ? & ?). auto. Qed.

Lemma identity_world_mono (θ θ' : store_typing) : θ ⊆ θ' → identity_world θ ⊑ identity_world θ'.
Proof. intros ?. split; [done|split; [done|]]. intros l ? [<- ?]. split; eauto using lookup_weaken_is_Some. Qed.

(** Proves [W ⊑ W'], [θ ⊆ θ'], [Σ ⊆ Σ'] or a bound on an index, by chaining the hypotheses. *)
Ltac later :=
  solve
    [ assumption
    | lazymatch goal with
      | |- _ ≤ _ => lia
      | |- _ < _ => lia
      | |- ?R ?a ?a => reflexivity
      | |- identity_world _ ⊑ identity_world _ => apply identity_world_mono; later
      | |- ?R ?a _ =>
          match goal with
          | link : R a ?b |- _ => transitivity b; [exact link|clear link; later]
          | |- θ1 _ ⊆ _ => apply future_θ1; later
          | |- θ2 _ ⊆ _ => apply future_θ2; later
          end
      end ].

(** [W] with other state environments, and the same [β]. *)
Definition with_stores (W : world) (θ θ' : store_typing) : world :=
  {| θ1 := θ; θ2 := θ'; β := β W; β_bijective := β_bijective W |}.

Lemma with_stores_future W θ θ' : θ1 W ⊆ θ → θ2 W ⊆ θ' → W ⊑ with_stores W θ θ'.
Proof. done. Qed.

(** [W'] is the least future of [W] that matches [l1] with [l2], at the type [τ]. *)
Record matches (W : world) (l1 l2 : location) (τ : type) (W' : world) : Prop := {
  matches_future : W ⊑ W';
  matches_θ1 : θ1 W' = <[l1 := τ]> (θ1 W);
  matches_θ2 : θ2 W' = <[l2 := τ]> (θ2 W);
  matches_β : β W' l1 l2;
  matches_only : ∀ k1 k2, β W' k1 k2 → k1 ≠ l1 → β W k1 k2;
}.

Lemma matches_already W l1 l2 τ :
  θ1 W !! l1 = Some τ → θ2 W !! l2 = Some τ → β W l1 l2 → matches W l1 l2 τ W.
Proof. split; by rewrite ?insert_id. Qed.

Lemma matches_unmatched W l1 l2 τ :
  θ1 W ⊆ <[l1 := τ]> (θ1 W) → θ2 W ⊆ <[l2 := τ]> (θ2 W) →
  (∀ k, ¬ β W l1 k) → (∀ k, ¬ β W k l2) → ∃ W', matches W l1 l2 τ W'.
Proof.
  intros ? ? free1 free2.
  unshelve eexists (World (<[l1 := τ]> (θ1 W)) (<[l2 := τ]> (θ2 W))
                      (λ k1 k2, β W k1 k2 ∨ k1 = l1 ∧ k2 = l2) _).
  { intros ? ? ? ? [|[-> ->]] [|[-> ->]]; [by apply (β_bijective W)|naive_solver..]. }
  split; simpl; [split_and!; simpl; auto|naive_solver..].
Qed.
