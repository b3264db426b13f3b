(** Figures 8 and 9 at an arrow. A function is a [λ] of the program, or an unknown one that is wanted
    at another type than its own. *)
From Whr Require Export Moves.Values.

(** [f v] once it has taken its first step. *)
Definition body_of (f v : expr) : expr := match f with Lambda x e => substitute x v e | _ => App f v end.

Definition enter (f v : term) : term :=
  match f with SLambda x body => replace x v body | _ => SRunning (body_of (denote f) (denote v)) end.

Definition is_function (f : term) : bool := match f with SLambda _ _ | SFunction _ _ _ => true | _ => false end.

Lemma is_function_spec f :
  is_function f = true → ∃ x e, denote f = Lambda x e ∧ ∀ v, denote (enter f v) = substitute x (denote v) e.
Proof. destruct f; try done; intros _; eexists _, _; (split; [done|]); intros; [done|apply denote_replace]. Qed.

(** The facts one index down, where those about an unknown [f1] or [f2] still hold of its body. *)
Definition within (f1 f2 : term) (Φ : list claim) : list claim :=
  match f1, f2 with
  | SLambda _ _, SLambda _ _ => Φ
  | _, _ =>
      flat_map (λ c, match c with
                     | Value s (TArrow _ _ _ _ as B) f => [Callable s B f]
                     | Link guards (TArrow _ _ _ _ as B) f1 f2 => [Callables guards B f1 f2]
                     | _ => []
                     end) Φ ++ Φ
  end.

Section functions.
  Context `{Signature} {R : Reading} {sound : Sound R} {D : Declared}.
  Implicit Types (A : attackers) (Φ : list claim) (B : shape) (τ : type).

  Lemma within_true {𝒜 : Attacker} f1 f2 Φ W W' m m' :
    Forall (true_in W m) Φ → W ⊑ W' → m' < m → Forall (true_in W' m') (within f1 f2 Φ).
  Proof.
    intros facts ? ?. apply (all_true_mono _ W' _ (S m')) in facts; [|done..].
    assert (Forall (true_in W' m') Φ) by (eapply all_true_mono; [done..|lia]).
    assert (Forall (true_in W' m') (within SUnit SUnit Φ)); [|by destruct f1; [..|done]; try done; destruct f2].
    apply Forall_app. split; [|done]. apply Forall_flat_map. eapply Forall_impl; [exact facts|].
    intros c ?. repeat case_match; by repeat apply Forall_cons_2.
  Qed.

  (** What Figure 8 asks of the calls of two functions. *)
  Definition calls_related τ1 Σ τ2 f1 f2 A Φ n : Prop :=
    any_related τ1 (within f1 f2 Φ) (λ v1 v2 Φ, goal A Φ (At (Both τ2 Σ None (enter f1 v1) (enter f2 v2))) n).

  Lemma calls_related_spec {𝒜 : Attacker} τ1 Σ τ2 f1 x1 e1 f2 x2 e2 A Φ n W m :
    calls_related τ1 Σ τ2 f1 f2 A Φ (pred n) →
    (∀ v, denote (enter f1 v) = substitute x1 (denote v) e1) → (∀ v, denote (enter f2 v) = substitute x2 (denote v) e2) →
    among A → m < n → identity_world declared ⊑ W → Forall (true_in W m) Φ →
    binary_body τ1 τ2 x1 e1 x2 e2 W Σ Σ m.
  Proof.
    intros calls body1 body2 ? ? ? ? W' m' v1 v2 ? ? related.
    destruct (any_related_spec _ _ _ _ _ _ _ calls related) as (t1 & t2 & ? & -> & -> & ? & rest).
    { by eapply within_true. }
    rewrite <-body1, <-body2. apply rest; [done|lia|later|done].
  Qed.

  Theorem link_functions τ1 Σ pc τ2 f1 f2 A Φ c n :
    (c, is_function f1 && is_function f2) = (Link [] (TArrow τ1 Σ pc τ2) (denote f1) (denote f2), true) →
    calls_related τ1 Σ τ2 f1 f2 A Φ (pred n) →
    goal A Φ (Value OnLeft (TArrow τ1 Σ pc τ2) (denote f1)) n →
    goal A Φ (Value OnRight (TArrow τ1 Σ pc τ2) (denote f2)) n →
    goal A Φ c n.
  Proof using sound.
    intros [-> [(x1 & e1 & -> & ?)%is_function_spec (x2 & e2 & -> & ?)%is_function_spec]%andb_prop]%pair_equal_spec.
    intros calls first second ? W m ? ? ? ? _.
    apply public_values, binary_lambda; [by eapply calls_related_spec|by apply first|by apply second].
  Qed.

  (** The shape with every component of its sums and pairs made public. *)
  Fixpoint in_the_open B : shape :=
    match B with
    | TSum (Annotated B1 _) (Annotated B2 _) => TSum (in_the_open B1 ^ ⊥) (in_the_open B2 ^ ⊥)
    | TProduct (Annotated B1 _) (Annotated B2 _) => TProduct (in_the_open B1 ^ ⊥) (in_the_open B2 ^ ⊥)
    | _ => B
    end.

  Lemma formed_in_the_open {𝒜 : Attacker} B v θ m : ⌈B⌉S v θ m → ⌈in_the_open B⌉S v θ m.
  Proof.
    revert v. induction B using shape_induction
      with (P0 := λ τ, ∀ v, ⌈τ⌉V v θ m → ⌈in_the_open (shape_of τ)⌉S v θ m); intros v; try done; [..|apply IHB];
      destruct τ1, τ2; simpl in *; rewrite ?figure_9_sum, ?figure_9_product; naive_solver.
  Qed.

  (** The facts in [(θ, θ, id)]. In the strict reading a well-formed value is related to itself there. *)
  Definition in_itself Φ : list claim :=
    flat_map (λ c, match c with
                   | Value OnLeft B v => [Link [] (in_the_open B) v v; Value OnRight B v; Value OnLeft B v]
                   | _ => []
                   end) Φ.

  Theorem value_function τ1 Σ pc τ2 f A Φ c n :
    (c, is_function f && is_scoped [] f) = (Value OnLeft (TArrow τ1 Σ pc τ2) (denote f), true) →
    any_value OnLeft (shape_of τ1) (within f f Φ) (λ v Φ, goal A Φ (At (One τ2 pc None (enter f v))) (pred n)) →
    (is_strict = true → calls_related τ1 Σ τ2 f f A (in_itself Φ) (pred n)) →
    goal A Φ c n.
  Proof using sound.
    intros [-> [(x & e & is_lambda & body)%is_function_spec none%is_scoped_closed]%andb_prop]%pair_equal_spec.
    rewrite is_lambda in *. intros unary binary ? W m ? ? future facts. apply unary_lambda; [done|..].
    - intros θ' m' v ? ? formed. assert (W ⊑ with_stores W θ' (θ2 W)) by done.
      destruct (any_value_spec _ _ _ _ _ (with_stores W θ' (θ2 W)) _ unary formed) as (t & ? & -> & ? & rest).
      { by eapply within_true. }
      rewrite <-body. apply (rest _ (with_stores W θ' (θ2 W))); [done|lia|by etrans|done].
    - intros strictly. eapply calls_related_spec; [by apply binary|done..|apply identity_world_mono, future|].
      apply Forall_flat_map. eapply Forall_impl; [done|].
      intros [[] B v| | | | | | | | | | | | |] formed; repeat constructor; try done.
      intros _. apply public_values, self_related; [by left|by apply formed_in_the_open].
  Qed.

  (** A call of an unknown function is in Figure 9, and so is its body. *)
  Theorem call_formed s τ1 Σ pc τ2 (entered : bool) (f v : expr) A Φ c n :
    c = Term s τ2 pc ((if entered then body_of else App) f v) →
    goal A Φ ((if entered then Callable else Value) s (TArrow τ1 Σ pc τ2) f) n →
    goal A Φ (Value s (shape_of τ1) v) n → goal A Φ c n.
  Proof using sound.
    intros -> function argument ? W m one below future facts. specialize (function _ W m one below future facts).
    specialize (argument _ W m one below future facts). destruct entered; [|by apply (unary_call τ1 Σ pc pc)].
    apply figure_9_arrow in function as (x & e & -> & _ & body & _). apply body; [done|lia|done].
  Qed.

  (** The calls of two are in Figure 5, whichever of the runs have entered their bodies. *)
  Theorem call_related τ1 Σ pc τ2 (entered1 entered2 : bool) (f1 f2 v1 v2 : expr) A Φ c n :
    c = Terms τ2 Σ ((if entered1 then body_of else App) f1 v1) ((if entered2 then body_of else App) f2 v2) →
    goal A Φ ((if entered1 || entered2 then Callables else Link) [] (TArrow τ1 Σ pc τ2) f1 f2) n →
    goal A Φ (Values τ1 v1 v2) n → goal A Φ c n.
  Proof using sound.
    intros -> functions arguments ? W m one below future facts.
    specialize (functions _ W m one below future facts). specialize (arguments _ W m one below future facts).
    destruct (entered1 || entered2) eqn:either; specialize (functions (List.Forall_nil _)).
    2: { apply orb_false_elim in either as [-> ->]. apply (binary_call τ1 Σ pc τ2 ⊥); [by apply public_values|auto..]. }
    clear either. destruct (binary_are_values _ _ _ _ _ arguments).
    apply figure_8_arrow in functions as (x1 & e1 & x2 & e2 & -> & -> & calls & _).
    assert (⟦τ2⟧E (substitute x1 v1 e1) (substitute x2 v2 e2) W Σ Σ m) by (apply calls; [done|lia|done..|by intros _]).
    assert (⟦τ2⟧E (substitute x1 v1 e1) ((if entered2 then body_of else App) (Lambda x2 e2) v2) W Σ Σ m).
    { destruct entered2; [done|]. eapply binary_right_step; [pure_step|done|]. intros. mono. }
    destruct entered1; [done|]. eapply binary_left_step; [pure_step|done|]. intros. mono.
  Qed.
End functions.
