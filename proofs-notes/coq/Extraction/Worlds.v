(** Worlds as data, and a search that decides [∃ W'' ⊒ W'] once the states are known. *)
From Whr Require Export Relations.Binary.Expressions Lemmas.Worlds.

Record finite_world := { store1 : store_typing; store2 : store_typing; pairs : list (location * location) }.

Definition represents (w : finite_world) (W : world) : Prop :=
  θ1 W = store1 w ∧ θ2 W = store2 w ∧ ∀ l1 l2, β W l1 l2 ↔ (l1, l2) ∈ pairs w.

Definition is_world (w : finite_world) : bool :=
  bool_decide (Forall (λ p, Forall (λ q : location * location, p.1 = q.1 ↔ p.2 = q.2) (pairs w)) (pairs w)).

Lemma is_world_spec w : is_world w ↔ ∃ W, represents w W.
Proof.
  unfold is_world. rewrite bool_decide_spec, Forall_forall. setoid_rewrite Forall_forall. split.
  - intros each. by exists (World (store1 w) (store2 w) (λ l1 l2, (l1, l2) ∈ pairs w)
                              (λ l1 l2 k1 k2 p q, each (l1, l2) p (k1, k2) q)).
  - intros (W & _ & _ & same) [] ?%same [] ?%same. by apply (β_bijective W).
Qed.

(** Definition 4.2 *)
Definition future_test (w w' : finite_world) : bool :=
  bool_decide (store1 w ⊆ store1 w' ∧ store2 w ⊆ store2 w' ∧ Forall (.∈ pairs w') (pairs w)).

Lemma future_test_spec w w' W W' : represents w W → represents w' W' → future_test w w' ↔ W ⊑ W'.
Proof.
  intros (is1 & is2 & same) (is1' & is2' & same'). unfold future_test, sqsubseteq, future.
  rewrite bool_decide_spec, Forall_forall, is1, is2, is1', is2'. setoid_rewrite same. setoid_rewrite same'.
  split; intros (? & ? & ?); split_and!; auto. intros []. auto.
Qed.

Definition finite_identity (θ : store_typing) : finite_world :=
  {| store1 := θ; store2 := θ; pairs := (λ cell, (cell.1, cell.1)) <$> map_to_list θ |}.

Lemma finite_identity_represents θ : represents (finite_identity θ) (identity_world θ).
Proof.
  split; [done|split; [done|]]. intros l1 l2. simpl. rewrite elem_of_list_fmap. split.
  - intros [<- [τ ?]]. exists (l1, τ). by rewrite elem_of_map_to_list.
  - intros ([l τ] & [= -> ->] & ?%elem_of_map_to_list). eauto.
Qed.

Fixpoint sublists {A} (l : list A) : list (list A) :=
  match l with [] => [[]] | x :: rest => (cons x <$> sublists rest) ++ sublists rest end.

(** [β] need not be decidable. No excluded middle is needed to go through its cases, when the goal is a test. *)
Lemma some_sublist {A} (P : A → Prop) (l : list A) (goal : bool) :
  (∀ part, part ∈ sublists l → (∀ x, x ∈ part ↔ x ∈ l ∧ P x) → goal) → goal.
Proof.
  destruct goal; [done|]. induction l as [|x l IH]; intros each; [apply (each []); set_solver|].
  apply IH. intros part ? exactly. assert (¬ P x).
  { intros ?. apply (each (x :: part)); [set_solver|]. intros y. rewrite !elem_of_cons, exactly. naive_solver. }
  apply (each part); [set_solver|]. intros y. rewrite elem_of_cons, exactly. naive_solver.
Qed.

Lemma existsb_spec {A} (test : A → bool) l : existsb test l ↔ ∃ x, x ∈ l ∧ test x.
Proof. by rewrite existb_True, Exists_exists. Qed.

Lemma forallb_spec {A} (test : A → bool) l : forallb test l ↔ ∀ x, x ∈ l → test x.
Proof. by rewrite forallb_True, Forall_forall. Qed.

(** ** [∃ θ' ⊒ θ], where [θ'] has only cells of [S] *)

Definition some_store (θ : store_typing) (S : state) (test : store_typing → bool) : bool :=
  existsb (λ added, let θ' := filter (λ cell, is_Some (θ !! cell.1) ∨ cell.1 ∈ added) (state_typing S) in
                    bool_decide (θ ⊆ θ') && test θ')
          (sublists (filter (λ l, θ !! l = None) (map_to_list S).*1)).

Lemma some_store_sound θ S test : some_store θ S test → ∃ θ', θ ⊆ θ' ∧ test θ'.
Proof. intros (? & _ & [?%bool_decide_spec ?]%andb_True)%existsb_spec. eauto. Qed.

Lemma some_store_complete θ θ' S (test : store_typing → bool) : θ ⊆ θ' → has_cells S θ' → test θ' → some_store θ S test.
Proof.
  intros larger has ?. eapply (some_sublist (λ l, is_Some (θ' !! l))). intros added listed exactly.
  apply existsb_spec. exists added. split; [exact listed|]. cbv zeta.
  replace (filter _ (state_typing S)) with θ'; [by rewrite andb_True, bool_decide_spec|].
  apply map_eq. intros l. apply option_eq. intros τ. unfold state_typing.
  rewrite map_filter_lookup_Some, lookup_fmap. simpl. rewrite exactly, elem_of_list_filter. split.
  - intros found. destruct (has _ _ found) as [v stored]. split; [by rewrite stored|].
    destruct (θ !! l); [by left|right]. split_and!; [done| |done].
    apply elem_of_list_fmap. exists (l, (v, τ)). by rewrite elem_of_map_to_list.
  - intros [typed known]. assert (is_Some (θ' !! l)) as [τ' found] by (destruct known as [|[]]; eauto using lookup_weaken_is_Some).
    destruct (has _ _ found) as [v stored]. rewrite stored in typed. by simplify_eq/=.
Qed.

(** ** [∃ W' ⊒ W], where [W'] fits two states *)

(** What Definition 4.1 implies, whatever the cells hold. *)
Definition fits (S1 S2 : state) (W : world) : Prop :=
  has_cells S1 (θ1 W) ∧ has_cells S2 (θ2 W) ∧ ∀ l1 l2, β W l1 l2 → ∃ τ, θ1 W !! l1 = Some τ ∧ θ2 W !! l2 = Some τ.

(** Two unmatched cells of one type. *)
Definition could_match (w : finite_world) (θ θ' : store_typing) : list (location * location) :=
  '(l1, τ) ← filter (λ cell, cell.1 ∉ (pairs w).*1) (map_to_list θ);
  (λ cell, (l1, cell.1)) <$> filter (λ cell, cell.1 ∉ (pairs w).*2 ∧ cell.2 = τ) (map_to_list θ').

Definition some_future (w : finite_world) (S1 S2 : state) (test : finite_world → bool) : bool :=
  some_store (store1 w) S1 (λ θ, some_store (store2 w) S2 (λ θ',
    existsb (λ added, let w' := {| store1 := θ; store2 := θ'; pairs := pairs w ++ added |} in
                      is_world w' && future_test w w' && test w')
            (sublists (could_match w θ θ')))).

Lemma some_future_sound w W S1 S2 test :
  represents w W → some_future w S1 S2 test → ∃ w' W', represents w' W' ∧ W ⊑ W' ∧ test w'.
Proof.
  intros ? (θ & _ & (θ' & _ & (added & _ & found)%existsb_spec)%some_store_sound)%some_store_sound.
  apply andb_True in found as [[[W' ?]%is_world_spec larger]%andb_True ?].
  rewrite future_test_spec in larger by done. eauto.
Qed.

Lemma some_future_complete w W W' S1 S2 (test : finite_world → bool) :
  represents w W → W ⊑ W' → fits S1 S2 W' → (∀ w', represents w' W' → test w') → some_future w S1 S2 test.
Proof.
  intros is_W larger (? & ? & typed) passes. pose proof is_W as (is1 & is2 & same). pose proof larger as (? & ? & kept).
  apply (some_store_complete _ (θ1 W')); [by rewrite <-is1|done|].
  apply (some_store_complete _ (θ2 W')); [by rewrite <-is2|done|].
  eapply (some_sublist (λ p, β W' p.1 p.2)). intros added listed exactly.
  apply existsb_spec. exists added. split; [exact listed|]. cbv zeta. set (w' := Build_finite_world _ _ _).
  enough (represents w' W') by (rewrite !andb_True, is_world_spec, future_test_spec by done; eauto).
  split; [done|split; [done|]]. intros l1 l2. simpl. rewrite elem_of_app, exactly. split; [|intros [?%same|[]]; auto].
  intros matched. destruct (decide ((l1, l2) ∈ pairs w)) as [|new]; [by left|right; split; [|done]].
  assert (∀ k1 k2, (k1, k2) ∈ pairs w → l1 ≠ k1 ∧ l2 ≠ k2) as unmatched.
  { intros k1 k2 old. pose proof (β_bijective W' _ _ k1 k2 matched (kept _ _ (proj2 (same _ _) old))). naive_solver. }
  destruct (typed _ _ matched) as (τ & ? & ?). apply elem_of_list_bind. exists (l1, τ).
  split; [apply elem_of_list_fmap; exists (l2, τ); split; [done|]|];
    rewrite elem_of_list_filter, elem_of_map_to_list; split_and!; try done;
    intros ([k1 k2] & ? & [? ?]%unmatched)%elem_of_list_fmap; done.
Qed.
