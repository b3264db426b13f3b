(** The call-by-value fixed-point combinator has no type, and is secure at [(τ → τ) → τ] for every
    function type [τ]. The proof is by induction on the index: each unrolling takes a step. *)
From Whr Require Export Lemmas.Judgments.

Section fixed_point.
  Variables f x v : var.

  (** [λx. F (λv. x x v)] *)
  Definition half (F : expr) : expr := Lambda x (App F (Lambda v (App (App (Var x) (Var x)) (Var v)))).

  (** [λf. (λx. f (λv. x x v)) (λx. f (λv. x x v))] *)
  Definition fixed_point : expr := Lambda f (App (half (Var f)) (half (Var f))).

  (** What [F] is given as its recursive self. *)
  Definition recursive (F : expr) : expr := Lambda v (App (App (half F) (half F)) (Var v)).

  Hypothesis distinct : f ≠ x ∧ f ≠ v ∧ x ≠ v.

  Lemma closed_half F : closed F → closed (half F).
  Proof. intros none y. simpl. rewrite none. by compare_names. Qed.

  Lemma closed_recursive F : closed F → closed (recursive F).
  Proof. intros none y. simpl. rewrite none. by compare_names. Qed.

  Lemma closed_fixed_point : closed fixed_point.
  Proof. intros y. simpl. by compare_names. Qed.

  Lemma fixed_point_body F : substitute f F (App (half (Var f)) (half (Var f))) = App (half F) (half F).
  Proof using distinct. destruct distinct as (? & ? & ?). simpl. by compare_names. Qed.

  Lemma recursive_body F w :
    closed F → substitute v w (App (App (half F) (half F)) (Var v)) = App (App (half F) (half F)) w.
  Proof. intros. cbn [substitute]. by rewrite String.eqb_refl, substitute_closed by by apply closed_half. Qed.

  Lemma unroll F : closed F → pure_step (App (half F) (half F)) Silent (App F (recursive F)).
  Proof using distinct.
    intros ?. destruct distinct as (? & ? & ?).
    replace (App F (recursive F)) with (substitute x (half F) (App F (Lambda v (App (App (Var x) (Var x)) (Var v))))).
    - split; [done|]. intros Σ S. exists Σ. apply EAppBeta. constructor.
    - cbn [substitute]. rewrite substitute_closed by done. by compare_names.
  Qed.

  Context `{Signature} {R : Reading} {sound : Sound R} {𝒜 : Attacker}.
  Variables (τa τb : type) (Σ Σ1 : lockset) (pc p pc1 p1 : policy).
  Let τ : type := TArrow τa Σ pc τb ^ p.
  Let functional : type := TArrow τ Σ1 pc1 τ ^ p1.

  (** The functional can be called wherever the recursive function can. *)
  Hypothesis inner : Σ1 ⊆ Σ ∧ pc ⊑ pc1 ∧ p1 ⊑ pc1 ∧ p1 ⊑ p.

  (** Rule [app] asks this of every call at [τ]. The strict reading asks it even of a function that
      is never called, since that must be secure in itself. *)
  Hypothesis callable : is_strict = true → p ⊑ τb ∧ p ⊑ pc.

  Definition recursion_holds m : Prop :=
    (∀ F θ, ⌈functional⌉V F θ m → ⌈τ⌉V (recursive F) θ m) ∧
    (∀ F F' W, ⟦functional⟧V F F' W m → ⟦τ⟧V (recursive F) (recursive F') W m).

  Lemma unary_unroll pc' F θ m :
    (∀ k, k < m → recursion_holds k) → ⌈functional⌉V F θ m → pc' ⊑ pc1 → ⌈τ⌉E pc' (App (half F) (half F)) θ m.
  Proof using distinct.
    intros IH ? ?. eapply unary_pure_step; [by eapply unroll, unary_is_closed|done|]. intros k ?.
    assert (⌈functional⌉V F θ k) by mono. apply (unary_call τ Σ1 pc' pc1); [done|by apply IH|done].
  Qed.

  Lemma binary_unroll Σ' F F' W m :
    (∀ k, k < m → recursion_holds k) → ⟦functional⟧V F F' W m → Σ1 ⊆ Σ' →
    ⟦τ⟧E (App (half F) (half F)) (App (half F') (half F')) W Σ' Σ' m.
  Proof using distinct inner sound.
    intros IH related ?. destruct (binary_implies_unary _ _ _ _ _ related), inner as (_ & _ & ? & ?).
    eapply binary_pure_step; [by eapply unroll, unary_is_closed..|done|]. intros k ?.
    assert (⟦functional⟧V F F' W k) by mono. eapply binary_call; [done|by apply IH|auto..].
  Qed.

  Lemma recursion m : recursion_holds m.
  Proof using All.
    induction (lt_wf m) as [m _ IH]. pose proof inner as (? & ? & _).
    assert (∀ F F' W, ⟦functional⟧V F F' W m → visible p ∨ p ⊑ τb ∧ p ⊑ pc →
      binary_body τa τb v (App (App (half F) (half F)) (Var v)) v (App (App (half F') (half F')) (Var v)) W Σ Σ m) as calls.
    { intros F F' W related ? W' k w w' ? ? ?. destruct (binary_implies_unary _ _ _ _ _ related).
      rewrite !recursive_body by by eapply unary_is_closed.
      apply (binary_bind_frame (FAppL w) (FAppL w') τ);
        [apply binary_unroll; [auto with lia|mono|done]|done..|].
      intros. eapply binary_call; [done|mono|done..]. }
    assert (∀ F θ, ⌈functional⌉V F θ m → ⌈τ⌉V (recursive F) θ m) as unary.
    { intros F θ related. pose proof (unary_is_closed _ _ _ _ related).
      apply unary_lambda; [by apply closed_recursive| |auto using self_related].
      intros θ' k w ? ? ?. rewrite recursive_body by done.
      apply (unary_bind_frame (FAppL w) τ); [apply unary_unroll; [auto with lia|mono|done]|done|].
      intros. apply (unary_call τa Σ pc pc); [done|mono|done]. }
    split; [done|]. intros F F' W related. pose proof related as [?%unary ?%unary]%binary_implies_unary.
    destruct (decide (visible p)); [apply binary_lambda; auto|by apply hidden_values].
  Qed.

  Lemma fixed_point_secure_against Γ Σ0 θ pc0 Σ2 pc2 :
    Σ1 ⊆ Σ2 → pc2 ⊑ pc1 → secure_against R 𝒜 Γ Σ0 θ pc0 fixed_point (TArrow functional Σ2 pc2 τ ^ ⊥)%ty.
  Proof using All.
    intros ? ?. set (body := App (half (Var f)) (half (Var f))).
    assert (∀ W m, binary_body functional τ f body f body W Σ2 Σ2 m).
    { intros ? ? ? **. unfold body. rewrite !fixed_point_body. apply binary_unroll; auto using recursion. }
    assert (∀ θ m, ⌈TArrow functional Σ2 pc2 τ⌉S fixed_point θ m).
    { intros. apply unary_lambda; [apply closed_fixed_point| |done].
      intros ? **. rewrite fixed_point_body. apply unary_unroll; auto using recursion. }
    apply secure_closed_intro; [apply closed_fixed_point|intros; by apply unary_of_value|].
    intros. by apply binary_of_values, binary_lambda.
  Qed.
End fixed_point.

(** The instance that [let rec] uses. It has no side condition. *)
Corollary let_rec_secure_against `{Signature} {R : Reading} {sound : Sound R} {𝒜 : Attacker}
    (f x v : var) Γ Σ0 θ pc0 τa Σ pc τb :
  f ≠ x ∧ f ≠ v ∧ x ≠ v →
  let τ := (TArrow τa Σ pc τb ^ ⊥)%ty in
  secure_against R 𝒜 Γ Σ0 θ pc0 (fixed_point f x v) (TArrow (TArrow τ ∅ ⊤ τ ^ ⊥) ∅ ⊤ τ ^ ⊥)%ty.
Proof. intros. apply fixed_point_secure_against; done. Qed.
