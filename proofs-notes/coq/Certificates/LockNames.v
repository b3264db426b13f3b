(** The numbers of locks do not matter: Definition 4.3 is invariant under an exchange of locks, made in the
    signature and in the judgment alike. So a client may number a library's locks as it likes.

    Each figure is taken apart connective by connective, and each bound variable is relabelled. *)
From Whr Require Export Lemmas.Monotonicity Relations.Reading.

(** An exchange of any number of pairs of locks. *)
Class Exchange := { partner : lock → lock; partner_twice : ∀ σ, partner (partner σ) = σ }.

Class Relabel A := relabel : A → A.
Class Undone A `{Relabel A} : Prop := relabel_twice : ∀ x : A, relabel (relabel x) = x.
Local Notation "↻" := relabel.

Section relabelling.
  Context {ρ : Exchange}.

  Global Instance relabel_locks : Relabel lockset := λ Σ, list_to_set (partner <$> lock_list Σ).
  Global Instance relabel_policy : Relabel policy := map (λ '(Σ ⇒ a), ↻ Σ ⇒ a).

  Fixpoint relabelled_shape (A : shape) : shape :=
    match A with
    | TUnit => TUnit
    | TNat => TNat
    | TSum τ1 τ2 => TSum (relabelled_type τ1) (relabelled_type τ2)
    | TProduct τ1 τ2 => TProduct (relabelled_type τ1) (relabelled_type τ2)
    | TRef τ => TRef (relabelled_type τ)
    | TArrow τ1 Σ pc τ2 => TArrow (relabelled_type τ1) (↻ Σ) (↻ pc) (relabelled_type τ2)
    end
  with relabelled_type (τ : type) : type := let 'Annotated A p := τ in Annotated (relabelled_shape A) (↻ p).
  Global Instance relabel_shape : Relabel shape := relabelled_shape.
  Global Instance relabel_type : Relabel type := relabelled_type.

  Global Instance relabel_expr : Relabel expr := fix go e :=
    match e with
    | Var _ | Unit | Nat _ | Loc _ => e
    | Lambda x e => Lambda x (go e)
    | Pair e e' => Pair (go e) (go e')
    | Fst e => Fst (go e)
    | Snd e => Snd (go e)
    | Inl e => Inl (go e)
    | Inr e => Inr (go e)
    | Case e x e' y e'' => Case (go e) x (go e') y (go e'')
    | App e e' => App (go e) (go e')
    | New e τ => New (go e) (↻ τ)
    | Deref e => Deref (go e)
    | Assign e e' => Assign (go e) (go e')
    | Open σ e => Open (partner σ) (go e)
    | Opened σ e => Opened (partner σ) (go e)
    | Close σ e => Close (partner σ) (go e)
    | Closed σ e => Closed (partner σ) (go e)
    | When σ e e' => When (partner σ) (go e) (go e')
    | Arithmetic op e e' => Arithmetic op (go e) (go e')
    end.

  Global Instance relabel_observation : Relabel observation := λ ω,
    match ω with
    | Silent => Silent
    | Write l τ v => Write l (↻ τ) (↻ v)
    | OOpen σ => OOpen (partner σ)
    | OClose σ => OClose (partner σ)
    | OUnopen σ => OUnopen (partner σ)
    | OUnclose σ => OUnclose (partner σ)
    end.
  Global Instance relabel_cell : Relabel (expr * type) := λ '(v, τ), (↻ v, ↻ τ).
  Global Instance relabel_map `{Countable K} `{Relabel A} : Relabel (gmap K A) := fmap ↻.
  Global Instance relabel_world : Relabel world := λ W,
    {| θ1 := ↻ (θ1 W); θ2 := ↻ (θ2 W); β := β W; β_bijective := β_bijective W |}.

  Lemma relabel_shape_once (A : shape) :
    ↻ A = match A with
          | TUnit | TNat => A
          | TSum τ1 τ2 => TSum (↻ τ1) (↻ τ2)
          | TProduct τ1 τ2 => TProduct (↻ τ1) (↻ τ2)
          | TRef τ => TRef (↻ τ)
          | TArrow τ1 Σ pc τ2 => TArrow (↻ τ1) (↻ Σ) (↻ pc) (↻ τ2)
          end.
  Proof. by destruct A. Qed.

  Lemma relabel_type_once A p : ↻ (Annotated A p) = Annotated (↻ A) (↻ p).
  Proof. done. Qed.

  Lemma elem_of_relabel σ (Σ : lockset) : σ ∈ ↻ Σ ↔ partner σ ∈ Σ.
  Proof.
    unfold relabel, relabel_locks. rewrite elem_of_list_to_set, elem_of_list_fmap. setoid_rewrite elem_of_lock_list.
    split; [intros (? & -> & ?); by rewrite partner_twice|]. exists (partner σ). by rewrite partner_twice.
  Qed.

  Global Instance locks_undone : Undone lockset.
  Proof. intros Σ. apply set_eq. intros σ. by rewrite !elem_of_relabel, partner_twice. Qed.
  Global Instance policy_undone : Undone policy.
  Proof. intros p. induction p as [|[Σ a] p IH]; [done|]. cbn. f_equal; [f_equal; apply locks_undone|exact IH]. Qed.
  Lemma types_undone : Undone shape ∧ Undone type.
  Proof. apply shape_type_induction; intros; cbn; f_equal; by try apply locks_undone; try apply policy_undone. Qed.
  Global Instance shape_undone : Undone shape := proj1 types_undone.
  Global Instance type_undone : Undone type := proj2 types_undone.
  Global Instance expr_undone : Undone expr.
  Proof. intros e. induction e; cbn; f_equal; by try apply partner_twice; try apply type_undone. Qed.
  Global Instance observation_undone : Undone observation.
  Proof. intros []; cbn; f_equal; by try apply partner_twice; try apply type_undone; try apply expr_undone. Qed.
  Global Instance cell_undone : Undone (expr * type).
  Proof. intros [v τ]. exact (f_equal2 pair (relabel_twice v) (relabel_twice τ)). Qed.
  Global Instance map_undone `{Countable K} `{Undone A} : Undone (gmap K A).
  Proof.
    intros m. apply map_eq. intros k. unfold relabel, relabel_map. rewrite !lookup_fmap.
    destruct (m !! k); [|done]. simpl. by rewrite relabel_twice.
  Qed.
  Global Instance world_undone : Undone world.
  Proof. intros []. unfold relabel, relabel_world. simpl. by rewrite !relabel_twice. Qed.

  Section any_kind.
    Context `{Undone A}.

    Lemma forall_relabel (P' P : A → Prop) : (∀ x, P' (↻ x) ↔ P x) → (∀ x, P' x) ↔ (∀ x, P x).
    Proof using Type*. intros same. split; intros all x; [by apply same|]. rewrite <-(relabel_twice x). by apply same. Qed.

    Lemma exists_relabel (P' P : A → Prop) : (∀ x, P' (↻ x) ↔ P x) → ex P' ↔ ex P.
    Proof using Type*. intros same. split; intros [x ?]; exists (↻ x); apply same; by rewrite ?relabel_twice. Qed.

    Lemma eq_relabel (x y y' : A) : y' = ↻ y → ↻ x = y' ↔ x = y.
    Proof using Type*. intros ->. split; [|by intros ->]. intros same%(f_equal ↻). by rewrite !relabel_twice in same. Qed.

    Lemma lookup_relabel `{Countable K} (m : gmap K A) k x x' : x' = ↻ x → ↻ m !! k = Some x' ↔ m !! k = Some x.
    Proof using Type*.
      intros ->. unfold relabel at 1, relabel_map. rewrite lookup_fmap. destruct (m !! k); [|done]. simpl.
      rewrite !(inj_iff Some). by apply eq_relabel.
    Qed.

    Lemma submap_relabel `{Countable K} (m m' : gmap K A) : ↻ m ⊆ ↻ m' ↔ m ⊆ m'.
    Proof using Type*.
      rewrite !map_subseteq_spec. apply forall_proper. intros k. apply forall_relabel. intros x.
      by rewrite !(lookup_relabel _ _ x).
    Qed.
  End any_kind.

  Lemma subset_relabel (Σ Σ' : lockset) : ↻ Σ ⊆ ↻ Σ' ↔ Σ ⊆ Σ'.
  Proof.
    split; intros within σ; [|rewrite !elem_of_relabel; apply within].
    specialize (within (partner σ)). by rewrite !elem_of_relabel, partner_twice in within.
  Qed.

  Lemma future_relabel (W W' : world) : ↻ W ⊑ ↻ W' ↔ W ⊑ W'.
  Proof. repeat apply knot.and_proper; [apply submap_relabel..|done]. Qed.

  Lemma identity_world_relabel (θ : store_typing) W : identity_world (↻ θ) ⊑ ↻ W ↔ identity_world θ ⊑ W.
  Proof.
    repeat apply knot.and_proper; [apply submap_relabel..|]. simpl. unfold relabel, relabel_map.
    by setoid_rewrite lookup_fmap; setoid_rewrite fmap_is_Some.
  Qed.

  Lemma value_relabel e : value (↻ e) ↔ value e.
  Proof.
    rewrite <-!is_value_true. enough (is_value (↻ e) = is_value e) as -> by done.
    induction e; try done. exact (f_equal2 andb IHe1 IHe2).
  Qed.

  Lemma mentions_relabel x e : mentions x (↻ e) = mentions x e.
  Proof. unfold relabel. induction e; simpl; by rewrite ?IHe, ?IHe1, ?IHe2, ?IHe3. Qed.

  Lemma closed_relabel e : closed (↻ e) ↔ closed e.
  Proof. unfold closed. by setoid_rewrite mentions_relabel. Qed.

  Lemma substitute_relabel x (v e : expr) : substitute x (↻ v) (↻ e) = ↻ (substitute x v e).
  Proof. unfold relabel. induction e; simpl; repeat case_match; simpl; congruence. Qed.

  Lemma close_relabel (γ : substitution) (e : expr) : close (↻ γ) (↻ e) = ↻ (close γ e).
  Proof.
    unfold relabel, relabel_map. revert γ. induction e; intros γ; simpl; rewrite <-?fmap_delete; try congruence.
    rewrite lookup_fmap. by destruct (γ !! x).
  Qed.

  Lemma partner_eq σ σ' : partner σ = σ' ↔ σ = partner σ'.
  Proof. split; [intros <-|intros ->]; by rewrite partner_twice. Qed.

  Lemma step_relabel e Σ S e' S' ω Σ' : ⟨↻ e, ↻ Σ, ↻ S⟩ ⟶ ⟨↻ e', ↻ S', ↻ ω, ↻ Σ'⟩ ↔ ⟨e, Σ, S⟩ ⟶ ⟨e', S', ω, Σ'⟩.
  Proof.
    revert e Σ S e' S' ω Σ'.
    enough (∀ e Σ S e' S' ω Σ', ⟨e, Σ, S⟩ ⟶ ⟨e', S', ω, Σ'⟩ → ⟨↻ e, ↻ Σ, ↻ S⟩ ⟶ ⟨↻ e', ↻ S', ↻ ω, ↻ Σ'⟩) as forth.
    { split; [|apply forth]. intros steps%forth. by rewrite !relabel_twice in steps. }
    assert (∀ (Σ : lockset) σ, ↻ (Σ ∪ {[σ]}) = ↻ Σ ∪ {[partner σ]} ∧ ↻ (Σ ∖ {[σ]}) = ↻ Σ ∖ {[partner σ]}) as locks.
    { intros. split; apply set_eq; intros ?;
        by rewrite elem_of_relabel, ?elem_of_union, ?elem_of_difference, elem_of_relabel, !elem_of_singleton, partner_eq. }
    assert (∀ (S : state) l v τ, ↻ (<[l := (v, τ)]> S) = <[l := (↻ v, ↻ τ)]> (↻ S)) as written
      by (intros S l v τ; exact (fmap_insert ↻ S l (v, τ))).
    assert (∀ op n m, ↻ (calculate op n m) = calculate op n m) as calculated
      by (intros []; intros; simpl; unfold boolean; by repeat case_match).
    induction 1; rewrite ?written, <-?substitute_relabel, ?calculated; rewrite ?(proj1 (locks _ _)), ?(proj2 (locks _ _)) in *;
      econstructor; solve
        [ assumption | by apply value_relabel | by rewrite elem_of_relabel, partner_twice
        | unfold relabel at 1, relabel_map; rewrite lookup_fmap; match goal with found : _ !! _ = _ |- _ => by rewrite found end ].
  Qed.
End relabelling.

Lemma implies_proper (P P' Q Q' : Prop) : (P ↔ P') → (P' → Q ↔ Q') → (P → Q) ↔ (P' → Q').
Proof. tauto. Qed.

(** [atom] is tried first, on each part. *)
Ltac alike atom :=
  repeat first
    [ atom
    | lazymatch goal with
      | |- _ ∧ _ ↔ _ => apply knot.and_proper
      | |- _ ∨ _ ↔ _ => apply knot.or_proper
      | |- ¬ _ ↔ _ => apply not_iff_compat
      | |- repair _ _ ↔ _ => unfold repair
      | |- ex _ ↔ _ => first [apply exists_relabel|apply exist_proper]; intro
      | |- (∀ _ : ?P, _) ↔ _ =>
          lazymatch type of P with
          | Prop => apply implies_proper; [|intro]
          | _ => first [apply forall_relabel|apply forall_proper]; intro
          end
      | |- value _ ↔ _ => apply value_relabel
      | |- closed _ ↔ _ => apply closed_relabel
      | |- step _ _ _ _ _ _ _ ↔ _ => apply step_relabel
      | |- reducible _ _ _ ↔ _ => unfold reducible
      | |- @subseteq lockset _ _ _ ↔ _ => apply subset_relabel
      | |- _ ⊆ _ ↔ _ => apply submap_relabel
      | |- @sqsubseteq world _ _ _ ↔ _ => apply future_relabel
      | |- _ !! _ = Some _ ↔ _ => by apply lookup_relabel
      | |- ↻ _ = _ ↔ _ => by apply eq_relabel
      | |- _ => reflexivity
      end ].

Section invariance.
  Context {ρ : Exchange} (R : Reading) (old new : Signature).
  Hypothesis same_actors : @actors new = @actors old.
  Hypothesis moved_policies : ∀ σ, @lock_policy new (partner σ) = ↻ (@lock_policy old σ).

  Lemma flows_relabel (p q : policy) : @flows_to new (↻ p) (↻ q) ↔ @flows_to old p q.
  Proof using same_actors.
    assert (∀ (p : policy) Σ a, (↻ Σ ⇒ a) ∈ (↻ p : policy) ↔ (Σ ⇒ a) ∈ p) as member.
    { intros r Σ a. induction r as [|[Σ' b] r IH]; [by rewrite !elem_of_nil|].
      change ((↻ Σ ⇒ a) ∈ (↻ Σ' ⇒ b) :: (↻ r : policy) ↔ (Σ ⇒ a) ∈ (Σ' ⇒ b) :: r). rewrite !elem_of_cons, IH.
      pose proof (eq_relabel Σ Σ' _ eq_refl). naive_solver. }
    unfold flows_to. rewrite same_actors. alike ltac:(idtac; lazymatch goal with |- (_ ⇒ _) ∈ _ ↔ _ => apply member end).
  Qed.

  Lemma policy_relabel ω : @observation_policy new (↻ ω) = ↻ <$> @observation_policy old ω.
  Proof using moved_policies. destruct ω as [|? []| | | |]; simpl; by rewrite ?moved_policies. Qed.

  Lemma confined_relabel pc ω : @confined new (↻ pc) (↻ ω) ↔ @confined old pc ω.
  Proof using same_actors moved_policies.
    unfold confined. rewrite policy_relabel. destruct (observation_policy ω) as [p|]; [|done].
    split; intros flows ? [= <-]; by apply flows_relabel, flows.
  Qed.

  Section one_attacker.
    Context (𝒜 : Attacker).
    Let 𝒜' : Attacker := {| attacker_actor := @attacker_actor 𝒜; capability := ↻ (@capability 𝒜) |}.

    Lemma visible_relabel p : @visible new 𝒜' (↻ p) ↔ @visible old 𝒜 p.
    Proof using same_actors. apply (flows_relabel p [@capability 𝒜 ⇒ @attacker_actor 𝒜]). Qed.

    Lemma observed_relabel ω : @observed new 𝒜' (↻ ω) ↔ @observed old 𝒜 ω.
    Proof using All. unfold observed. rewrite policy_relabel. destruct (observation_policy ω); [apply visible_relabel|done]. Qed.

    Lemma low_equivalent_relabel Σ Σ' : @low_equivalent new 𝒜' (↻ Σ) (↻ Σ') ↔ @low_equivalent old 𝒜 Σ Σ'.
    Proof using All.
      split; intros same σ.
      - specialize (same (partner σ)). by rewrite moved_policies, visible_relabel, !elem_of_relabel, partner_twice in same.
      - rewrite <-(partner_twice σ) at 1. rewrite moved_policies, visible_relabel, !elem_of_relabel. apply same.
    Qed.

    Lemma apart_relabel τ v v' : @apart new 𝒜' (↻ τ) (↻ v) (↻ v') ↔ @apart old 𝒜 τ v v'.
    Proof using All.
      split; [|induction 1; by (constructor; rewrite ?visible_relabel)].
      intros differ. rewrite <-(relabel_twice τ), <-(relabel_twice v), <-(relabel_twice v').
      induction differ; by (constructor; rewrite <-?visible_relabel, ?relabel_twice).
    Qed.

    Ltac of_the_attacker :=
      idtac; lazymatch goal with
      | |- visible _ ↔ _ => apply visible_relabel
      | |- observed _ ↔ _ => apply observed_relabel
      | |- low_equivalent _ _ ↔ _ => apply low_equivalent_relabel
      | |- held _ ↔ _ => apply subset_relabel
      | |- confined _ _ ↔ _ => apply confined_relabel
      | |- apart _ _ _ ↔ _ => apply apart_relabel
      end.

    Lemma observations_apart_relabel ω ω' : @observations_apart new 𝒜' (↻ ω) (↻ ω') ↔ @observations_apart old 𝒜 ω ω'.
    Proof using All.
      unfold observations_apart. do 2 (apply knot.and_proper; [apply observed_relabel|]).
      pose proof (not_iff_compat (eq_relabel ω ω' _ eq_refl)) as differ. destruct ω, ω'; try exact differ.
      cbn [relabel relabel_observation]. alike of_the_attacker.
    Qed.

    Record relabelled_at (m : nat) : Prop := {
      unary_shapes_relabel A v θ : @unary_shape new R 𝒜' (↻ A) (↻ v) (↻ θ) m ↔ @unary_shape old R 𝒜 A v θ m;
      unary_terms_relabel τ pc e θ :
        @unary_expression new R 𝒜' (↻ τ) (↻ pc) (↻ e) (↻ θ) m ↔ @unary_expression old R 𝒜 τ pc e θ m;
      values_relabel τ v v' W : @binary_value new R 𝒜' (↻ τ) (↻ v) (↻ v') (↻ W) m ↔ @binary_value old R 𝒜 τ v v' W m;
      terms_relabel τ e e' W Σ Σ' :
        @binary_expression new R 𝒜' (↻ τ) (↻ e) (↻ e') (↻ W) (↻ Σ) (↻ Σ') m ↔ @binary_expression old R 𝒜 τ e e' W Σ Σ' m;
    }.

    Lemma shape_of_relabel (τ : type) : shape_of (↻ τ) = ↻ (shape_of τ).
    Proof. by destruct τ. Qed.

    (** For a relation at an index where it is known to be invariant. *)
    Ltac known :=
      first [of_the_attacker|
        lazymatch goal with
        | |- unary_shape _ _ _ _ ↔ _ => rewrite ?shape_of_relabel; apply unary_shapes_relabel
        | |- unary_expression _ _ _ _ _ ↔ _ => rewrite ?substitute_relabel; apply unary_terms_relabel
        | |- binary_value _ _ _ _ _ ↔ _ => apply values_relabel
        | |- binary_expression _ _ _ _ _ _ _ ↔ _ => rewrite ?substitute_relabel; apply terms_relabel
        end; solve [auto]].

    Section one_index.
      Context {m : nat} (invariant : relabelled_at m).

      Lemma well_formed_relabel S θ : @well_formed new R 𝒜' (↻ S) m (↻ θ) ↔ @well_formed old R 𝒜 S m θ.
      Proof using All. unfold well_formed. alike known. Qed.

      Lemma states_relabel S1 S2 W : @related_states new R 𝒜' (↻ S1) (↻ S2) m (↻ W) ↔ @related_states old R 𝒜 S1 S2 m W.
      Proof using All. unfold related_states, has_cells, related_cells, well_formed. cbn [relabel relabel_world θ1 θ2 β]. alike known. Qed.

      Lemma observations_relabel W ω ω' :
        (@indistinguishable new R 𝒜' (↻ W) m (↻ ω) (↻ ω') ↔ @indistinguishable old R 𝒜 W m ω ω') ∧
        (@irrelevant new R 𝒜' (↻ W) m (↻ ω) (↻ ω') ↔ @irrelevant old R 𝒜 W m ω ω').
      Proof using All.
        rewrite <-!knot_indistinguishable, <-!knot_irrelevant. unfold knot.indistinguishable, knot.irrelevant, knot.same_non_write.
        split; alike of_the_attacker; with_strategy transparent [binary_value] apply (values_relabel m invariant).
      Qed.

      Ltac of_one_round :=
        idtac; lazymatch goal with
        | |- related_states _ _ _ _ ↔ _ => apply states_relabel
        | |- indistinguishable _ _ _ _ ↔ _ => apply observations_relabel
        | |- irrelevant _ _ _ _ ↔ _ => apply observations_relabel
        | |- observations_apart _ _ ↔ _ => apply observations_apart_relabel
        | |- _ => known
        end.

      Lemma demand_relabel τ Σ Σ' W e1 S1 ω Σ1 e2 S2 ω' Σ2 :
        @demand new R 𝒜' (↻ τ) (↻ Σ) (↻ Σ') (↻ W) m (↻ e1) (↻ S1) (↻ ω) (↻ Σ1) (↻ e2) (↻ S2) (↻ ω') (↻ Σ2) ↔
        @demand old R 𝒜 τ Σ Σ' W m e1 S1 ω Σ1 e2 S2 ω' Σ2.
      Proof using All.
        assert (@in_step new R 𝒜' (↻ τ) (↻ Σ) (↻ Σ') (↻ W) m (↻ e1) (↻ S1) (↻ ω) (↻ e2) (↻ S2) (↻ ω') ↔
                @in_step old R 𝒜 τ Σ Σ' W m e1 S1 ω e2 S2 ω') as steps by (unfold in_step; alike of_one_round).
        rewrite !demand_of_reading. destruct is_strict; unfold strict_demand, paper_demand; cbv zeta;
          repeat first [exact steps|apply knot.and_proper|apply implies_proper; [by alike of_one_round|intros _]].
        destruct ω, ω'; try exact steps. cbn [relabel relabel_observation].
        unfold related_states_but, related_cells, well_formed. alike of_one_round.
      Qed.

      Lemma some_clause_relabel τ Σ Σ' Σ1 Σ2 W S1 S2 e1 e2 :
        @some_clause new R 𝒜' (↻ τ) (↻ Σ) (↻ Σ') (↻ Σ1) (↻ Σ2) (↻ W) m (↻ S1) (↻ S2) (↻ e1) (↻ e2) ↔
        @some_clause old R 𝒜 τ Σ Σ' Σ1 Σ2 W m S1 S2 e1 e2.
      Proof using All.
        unfold some_clause, C_Par, C_L, C_R. destruct may_step_alone;
          alike ltac:(idtac; lazymatch goal with |- demand _ _ _ _ _ _ _ _ _ _ _ _ _ ↔ _ => apply demand_relabel | |- _ => of_one_round end).
      Qed.
    End one_index.

    Section next_index.
      Context {m : nat} (earlier : ∀ k, k < m → relabelled_at k).

      (** [W'] is the old [W], as far as its futures can tell. *)
      Lemma calls_relabel τ1 Σ τ2 x1 e1 x2 e2 (W W' : world) :
        (∀ W1 : world, W' ⊑ ↻ W1 ↔ W ⊑ W1) →
        @related_calls new R 𝒜' (↻ τ1) (↻ Σ) (↻ τ2) x1 (↻ e1) x2 (↻ e2) W' m ↔ @related_calls old R 𝒜 τ1 Σ τ2 x1 e1 x2 e2 W m.
      Proof using All.
        intros futures. unfold related_calls. alike ltac:(idtac; lazymatch goal with |- W' ⊑ _ ↔ _ => apply futures | |- _ => known end).
      Qed.

      Lemma unary_shapes_next A v θ : @unary_shape new R 𝒜' (↻ A) (↻ v) (↻ θ) m ↔ @unary_shape old R 𝒜 A v θ m.
      Proof using All.
        revert v. induction A using shape_induction with
          (P0 := λ τ, ∀ v, @unary_shape new R 𝒜' (shape_of (↻ τ)) (↻ v) (↻ θ) m ↔ @unary_shape old R 𝒜 (shape_of τ) v θ m); intros v.
        1-6: rewrite relabel_shape_once, ?figure_9_unit, ?figure_9_nat, ?figure_9_sum, ?figure_9_product, ?figure_9_ref, ?figure_9_arrow.
        1-6: alike ltac:(idtac; lazymatch goal with
          | |- related_calls _ _ _ _ _ _ _ _ _ ↔ _ => apply calls_relabel, identity_world_relabel
          | |- unary_shape _ _ _ m ↔ _ => solve [auto]
          | |- _ => known
          end).
        apply IHA.
      Qed.

      Lemma values_next τ v v' W : @binary_value new R 𝒜' (↻ τ) (↻ v) (↻ v') (↻ W) m ↔ @binary_value old R 𝒜 τ v v' W m.
      Proof using All.
        revert v v'. induction τ using type_induction with
          (P := λ A, ∀ v v', @binary_shape new R 𝒜' (↻ A) (↻ v) (↻ v') (↻ W) m ↔ @binary_shape old R 𝒜 A v v' W m); intros v v'.
        all: first [rewrite relabel_type_once|rewrite relabel_shape_once].
        all: rewrite ?figure_8_unit, ?figure_8_nat, ?figure_8_sum, ?figure_8_product, ?figure_8_ref, ?figure_8_arrow, ?figure_8_annotated.
        all: alike ltac:(idtac; lazymatch goal with
          | |- related_calls _ _ _ _ _ _ _ _ _ ↔ _ => apply calls_relabel, future_relabel
          | |- unary_shape _ _ _ _ ↔ unary_shape ?A ?v ?θ _ => apply (unary_shapes_next A v θ)
          | |- binary_shape _ _ _ _ _ ↔ _ => solve [auto]
          | |- binary_value _ _ _ _ _ ↔ _ => solve [auto]
          | |- _ => of_the_attacker
          end).
      Qed.

      Lemma next_relabelled : relabelled_at m.
      Proof using All.
        split; [apply unary_shapes_next| |apply values_next|]; intros.
        - rewrite !figure_9_expression, shape_of_relabel. apply knot.or_proper, unary_shapes_next.
          unfold unary_reduction, well_formed. alike known.
        - rewrite !figure_5. apply knot.or_proper, values_next. unfold binary_reduction.
          alike ltac:(idtac; lazymatch goal with
            | |- related_states _ _ _ _ ↔ _ => apply states_relabel; auto
            | |- some_clause _ _ _ _ _ _ _ _ _ _ _ ↔ _ => apply some_clause_relabel; auto
            | |- _ => of_the_attacker
            end).
      Qed.
    End next_index.

    Lemma relabelled_everywhere m : relabelled_at m.
    Proof using All. induction (lt_wf m) as [m _ IH]. by apply next_relabelled. Qed.

    Lemma secure_against_relabel Γ Σ θ pc e τ :
      @secure_against new R 𝒜' (↻ Γ) (↻ Σ) (↻ θ) (↻ pc) (↻ e) (↻ τ) ↔ @secure_against old R 𝒜 Γ Σ θ pc e τ.
    Proof using All.
      pose proof relabelled_everywhere. apply knot.and_proper.
      - apply forall_proper. intros x. rewrite mentions_relabel. unfold relabel, relabel_map. by rewrite lookup_fmap, fmap_is_Some.
      - unfold related_substitutions, closed_substitution.
        alike ltac:(idtac; lazymatch goal with
          | |- identity_world _ ⊑ _ ↔ _ => apply identity_world_relabel
          | |- _ => rewrite ?close_relabel; known
          end).
    Qed.
  End one_attacker.

  Theorem secure_relabel Γ Σ θ pc e τ : @secure new R (↻ Γ) (↻ Σ) (↻ θ) (↻ pc) (↻ e) (↻ τ) → @secure old R Γ Σ θ pc e τ.
  Proof using All. intros security 𝒜 ?. apply secure_against_relabel, security. by rewrite same_actors. Qed.
End invariance.
