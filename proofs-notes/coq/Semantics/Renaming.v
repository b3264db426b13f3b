(** Renaming locations. Figure 2 only ever compares them, so it commutes with a permutation. *)
From Whr Require Export Spec.SubstitutionFacts Semantics.ReductionFacts.

Fixpoint rename (f : location → location) (e : expr) : expr :=
  match e with
  | Var x => Var x
  | Unit => Unit
  | Nat n => Nat n
  | Lambda x e => Lambda x (rename f e)
  | Pair e e' => Pair (rename f e) (rename f e')
  | Fst e => Fst (rename f e)
  | Snd e => Snd (rename f e)
  | Inl e => Inl (rename f e)
  | Inr e => Inr (rename f e)
  | Case e x e' y e'' => Case (rename f e) x (rename f e') y (rename f e'')
  | App e e' => App (rename f e) (rename f e')
  | New e τ => New (rename f e) τ
  | Deref e => Deref (rename f e)
  | Assign e e' => Assign (rename f e) (rename f e')
  | Open σ e => Open σ (rename f e)
  | Opened σ e => Opened σ (rename f e)
  | Close σ e => Close σ (rename f e)
  | Closed σ e => Closed σ (rename f e)
  | When σ e e' => When σ (rename f e) (rename f e')
  | Loc l => Loc (f l)
  | Arithmetic op e e' => Arithmetic op (rename f e) (rename f e')
  end.

Definition rename_observation (f : location → location) (ω : observation) : observation :=
  match ω with Write l τ v => Write (f l) τ (rename f v) | _ => ω end.

(** The locations that [e] mentions. *)
Fixpoint locations (e : expr) : gset location :=
  match e with
  | Loc l => {[l]}
  | Var _ | Unit | Nat _ => ∅
  | Lambda _ e | Fst e | Snd e | Inl e | Inr e | New e _ | Deref e
  | Open _ e | Opened _ e | Close _ e | Closed _ e => locations e
  | Pair e e' | App e e' | Assign e e' | When _ e e' | Arithmetic _ e e' => locations e ∪ locations e'
  | Case e _ e' _ e'' => locations e ∪ locations e' ∪ locations e''
  end.

Lemma rename_id e : rename id e = e.
Proof. induction e; simpl; congruence. Qed.

Lemma rename_rename f g e : rename f (rename g e) = rename (f ∘ g) e.
Proof. induction e; simpl; congruence. Qed.

Lemma rename_agree f g e : (∀ l, l ∈ locations e → f l = g l) → rename f e = rename g e.
Proof.
  induction e; simpl; intros same; f_equal;
    auto 6 using (elem_of_union_l (C := gset N)), (elem_of_union_r (C := gset N)), (elem_of_singleton_2 (C := gset N)).
Qed.

Lemma rename_unmoved f e : (∀ l, l ∈ locations e → f l = l) → rename f e = e.
Proof. intros. rewrite <-(rename_id e) at 2. by apply rename_agree. Qed.

Lemma elem_of_locations_rename f e k : k ∈ locations (rename f e) ↔ ∃ l, k = f l ∧ l ∈ locations e.
Proof.
  enough (locations (rename f e) = set_map f (locations e)) as -> by apply elem_of_map.
  induction e; simpl; rewrite ?set_map_union_L, ?set_map_singleton_L, ?set_map_empty; congruence.
Qed.

Lemma rename_value f e : value (rename f e) ↔ value e.
Proof.
  rewrite <-!is_value_true. enough (is_value (rename f e) = is_value e) as -> by done.
  induction e; simpl; congruence.
Qed.

Lemma mentions_rename f x e : mentions x (rename f e) = mentions x e.
Proof. induction e; simpl; by rewrite ?IHe, ?IHe1, ?IHe2, ?IHe3. Qed.

Lemma rename_closed f e : closed (rename f e) ↔ closed e.
Proof. unfold closed. by setoid_rewrite mentions_rename. Qed.

Lemma rename_substitute f x v e : rename f (substitute x v e) = substitute x (rename f v) (rename f e).
Proof. induction e; simpl; repeat case_match; simpl; congruence. Qed.

Lemma rename_close f γ e : rename f (close γ e) = close (rename f <$> γ) (rename f e).
Proof.
  revert γ. induction e; intros γ; simpl; rewrite <-?fmap_delete; try congruence.
  rewrite lookup_fmap. by destruct (γ !! x).
Qed.

Lemma rename_calculate f op n m : rename f (calculate op n m) = calculate op n m.
Proof. destruct op; simpl; unfold boolean; by repeat case_match. Qed.

(** ** Permutations *)

Record permutation := {
  forward :> location → location;
  backward : location → location;
  backward_forward : ∀ l, backward (forward l) = l;
  forward_backward : ∀ l, forward (backward l) = l;
}.

Global Instance permutation_injective (π : permutation) : Inj (=) (=) π.
Proof. intros l k same. by rewrite <-(backward_forward π l), same, backward_forward. Qed.

Definition inverse (π : permutation) : permutation :=
  {| forward := backward π; backward := π;
     backward_forward := forward_backward π; forward_backward := backward_forward π |}.

Definition no_permutation : permutation :=
  {| forward := id; backward := id; backward_forward _ := eq_refl; forward_backward _ := eq_refl |}.

Definition exchanged (l k j : location) : location := if decide (j = l) then k else if decide (j = k) then l else j.

Lemma exchanged_twice l k j : exchanged l k (exchanged l k j) = j.
Proof. unfold exchanged. destruct (decide (j = l)), (decide (j = k)); repeat case_decide; congruence. Qed.

Definition swap (l k : location) : permutation :=
  {| forward := exchanged l k; backward := exchanged l k;
     backward_forward := exchanged_twice l k; forward_backward := exchanged_twice l k |}.

Program Definition composed (π π' : permutation) : permutation :=
  {| forward l := π (π' l); backward l := backward π' (backward π l) |}.
Next Obligation. intros. simpl. by rewrite !backward_forward. Qed.
Next Obligation. intros. simpl. by rewrite !forward_backward. Qed.

Lemma permutation_extends (f : location → location) (X : gset location) :
  (∀ l k, l ∈ X → k ∈ X → f l = f k → l = k) → ∃ π : permutation, ∀ l, l ∈ X → π l = f l.
Proof.
  induction X as [|k X new IH] using set_ind_L; intros injective; [exists no_permutation; set_solver|].
  destruct IH as [π agrees]; [intros ? ? ? ?; apply injective; set_solver|].
  exists (composed (swap (π k) (f k)) π). intros l [->%elem_of_singleton|old]%elem_of_union; simpl; unfold exchanged.
  - by rewrite decide_True.
  - rewrite !decide_False; [auto| |by intros ->%(inj π)].
    rewrite agrees by done. intros ->%injective; set_solver.
Qed.

Definition permute_store (π : permutation) (θ : gmap location type) : gmap location type := kmap π θ.

Definition permute_state (π : permutation) (S : state) : state := kmap π (prod_map (rename π) id <$> S).

Lemma lookup_permute_store (π : permutation) θ l : permute_store π θ !! π l = θ !! l.
Proof. apply lookup_kmap, _. Qed.

Lemma lookup_permute_state (π : permutation) S l : permute_state π S !! π l = prod_map (rename π) id <$> S !! l.
Proof. unfold permute_state. by rewrite lookup_kmap, lookup_fmap by apply _. Qed.

Lemma permute_store_backward π θ l : permute_store π θ !! l = θ !! backward π l.
Proof. by rewrite <-(lookup_permute_store π θ), forward_backward. Qed.

Lemma permute_state_backward π S l : permute_state π S !! l = prod_map (rename π) id <$> S !! backward π l.
Proof. by rewrite <-(lookup_permute_state π S), forward_backward. Qed.

Lemma permute_state_insert (π : permutation) S l v τ :
  permute_state π (<[l := (v, τ)]> S) = <[π l := (rename π v, τ)]> (permute_state π S).
Proof. unfold permute_state. by rewrite fmap_insert, kmap_insert by apply _. Qed.

Lemma rename_there_and_back (π : permutation) e : rename (inverse π) (rename π e) = e.
Proof. rewrite rename_rename. apply rename_unmoved. intros. apply backward_forward. Qed.

Lemma rename_back_and_there (π : permutation) e : rename π (rename (inverse π) e) = e.
Proof. apply (rename_there_and_back (inverse π)). Qed.

Lemma observation_back_and_there (π : permutation) ω : rename_observation π (rename_observation (inverse π) ω) = ω.
Proof. destruct ω; try done. cbn [rename_observation]. rewrite rename_back_and_there. simpl. by rewrite forward_backward. Qed.

Lemma state_back_and_there π S : permute_state π (permute_state (inverse π) S) = S.
Proof.
  apply map_eq. intros l. rewrite !permute_state_backward. cbn [backward inverse]. rewrite forward_backward.
  destruct (S !! l) as [[v τ]|]; [|done]. by rewrite <-(rename_back_and_there π v) at 2.
Qed.

Lemma step_permute (π : permutation) e Σ S e' S' ω Σ' :
  ⟨e, Σ, S⟩ ⟶ ⟨e', S', ω, Σ'⟩ →
  ⟨rename π e, Σ, permute_state π S⟩ ⟶ ⟨rename π e', permute_state π S', rename_observation π ω, Σ'⟩.
Proof.
  induction 1; simpl; rewrite ?permute_state_insert, ?rename_substitute, ?rename_calculate;
    econstructor; solve
      [ assumption | by apply rename_value
      | rewrite lookup_permute_state; match goal with found : _ !! _ = _ |- _ => by rewrite found end ].
Qed.

(** A step of the renamed term, seen from the original one. *)
Lemma step_unpermute (π : permutation) e Σ S e' S' ω Σ' :
  ⟨rename π e, Σ, S⟩ ⟶ ⟨e', S', ω, Σ'⟩ →
  ∃ e0 S0 ω0, ⟨e, Σ, permute_state (inverse π) S⟩ ⟶ ⟨e0, S0, ω0, Σ'⟩ ∧
    e' = rename π e0 ∧ S' = permute_state π S0 ∧ ω = rename_observation π ω0.
Proof.
  intros steps%(step_permute (inverse π)). rewrite rename_there_and_back in steps. do 3 eexists. split; [done|].
  by rewrite rename_back_and_there, state_back_and_there, observation_back_and_there.
Qed.

Lemma reducible_permute (π : permutation) e Σ S :
  reducible e Σ (permute_state (inverse π) S) → reducible (rename π e) Σ S.
Proof.
  intros (? & ? & ? & ? & steps%(step_permute π)). rewrite state_back_and_there in steps. by do 4 eexists.
Qed.
