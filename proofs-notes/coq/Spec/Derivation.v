(** An executable checker of derivations, and the proof that it accepts only those of Figure 4. *)
From Whr Require Export Spec.Typing Spec.SubtypingFacts Spec.NormalForm.

Inductive rule :=
  | RVar | RUnit | RNat | RLambda | ROpen | ROpened | RClose | RClosed
  | RProd | RFst | RSnd | RInl | RInr | RCase | RSub | RApp
  | RDeref | RNew | RLoc | RAssign | RWhen | RArithmetic | RGranted.

(** A claimed derivation of the type [τ]. It holds no contexts: each rule gives its premises' own.
    It need not repeat its term either, but if it names one in [about], that must be the term.
    [premise_pc] is the [pc'] of a sub step that changes the pc. *)
Inductive derivation :=
  By (r : rule) (about : option expr) (τ : type) (premise_pc : option policy)
     (premises : list derivation).

Definition concluded (d : derivation) : type := let 'By _ _ τ _ _ := d in τ.

Local Notation "'holds' P" := (bool_decide P) (at level 10, P at level 9).
Local Notation "'if' e 'is' form 'then' yes 'else' no" := (match e with form => yes | _ => no end)
  (at level 200, form pattern).

Section checker.
  Context `{Signature}.
  Implicit Types (Γ : context) (Σ : lockset) (θ : store_typing) (p pc : policy) (τ : type).

  (** Figure 3. The flag turns the question round, as an arrow's argument needs. *)
  Fixpoint check_subtype_towards (up : bool) (τ τ' : type) : bool :=
    let '(Annotated A p) := τ in
    let '(Annotated B p') := τ' in
    (if up then holds (p ⊑ p') else holds (p' ⊑ p)) &&
    match A, B with
    | TUnit, TUnit | TNat, TNat => true
    | TRef τ, TRef τ' => holds (τ = τ')
    | TProduct τ0 τ2, TProduct τ1 τ3 | TSum τ0 τ2, TSum τ1 τ3 =>
        check_subtype_towards up τ0 τ1 && check_subtype_towards up τ2 τ3
    | TArrow τ1 Σ pc τ2, TArrow τ0 Σ' pc' τ3 =>
        check_subtype_towards (negb up) τ1 τ0 && check_subtype_towards up τ2 τ3 &&
        if up then holds (pc' ⊑ pc ∧ Σ ⊆ Σ') else holds (pc ⊑ pc' ∧ Σ' ⊆ Σ)
    | _, _ => false
    end.

  Definition check_subtype : type → type → bool := check_subtype_towards true.

  Lemma check_subtype_towards_sound τ : ∀ up τ',
    check_subtype_towards up τ τ' = true → if up then τ <: τ' else τ' <: τ.
  Proof.
    revert τ. fix IH 1. intros [A p] up [B p'] checked.
    destruct A as [| |τ0 τ2|τ0 τ2| |τ0 ? ? τ2];
      try (pose proof (IH τ0 true); pose proof (IH τ0 false);
           pose proof (IH τ2 true); pose proof (IH τ2 false)); clear IH;
      destruct B, up; simpl in checked;
      rewrite ?andb_true_iff, ?bool_decide_eq_true in checked; destruct_and?; simplify_eq;
      (constructor; [done|constructor; auto]).
  Qed.

  Lemma check_subtype_sound τ τ' : check_subtype τ τ' = true → τ <: τ'.
  Proof. apply (check_subtype_towards_sound τ true). Qed.

  (** Recognises the judgments that are proved by other means. *)
  Variable grants : context → lockset → store_typing → policy → expr → type → bool.

  (** Whether the last step of a derivation of [e : τ] is an instance of the rule [r].
      [premise] checks the steps above it. *)
  Definition check_rule (premise : context → lockset → policy → expr → derivation → bool)
      Γ Σ θ pc (e : expr) (r : rule) τ (premise_pc : option policy) (ds : list derivation) : bool :=
    let here := premise Γ Σ pc in
    match ds with
    | [] =>
        match r, e with
        | RVar, Var x => holds (Γ !! x = Some τ)
        | RUnit, Unit => holds (τ = (TUnit ^ ⊥)%ty)
        | RNat, Nat _ => holds (τ = (TNat ^ ⊥)%ty)
        | RLoc, Loc l => if θ !! l is Some cell then holds (τ = (TRef cell ^ ⊥)%ty) else false
        | RGranted, _ => grants Γ Σ θ pc e τ
        | _, _ => false
        end
    | [d] =>
        let τ' := concluded d in
        match r, e with
        | RLambda, Lambda x e =>
            if τ is Annotated (TArrow τ1 Σ' pc' τ2) p
            then holds (p = ⊥ ∧ τ' = τ2) && premise (<[x := τ1]> Γ) Σ' pc' e d else false
        | ROpen, Open σ e | ROpened, Opened σ e =>
            holds (τ' = τ ∧ pc ⊑ lock_policy σ) && premise Γ (Σ ∪ {[σ]}) pc e d
        | RClose, Close σ e | RClosed, Closed σ e =>
            holds (τ' = τ ∧ pc ⊑ lock_policy σ) && premise Γ (Σ ∖ {[σ]}) pc e d
        | RFst, Fst e =>
            if τ' is Annotated (TProduct τ1 _) p then holds (τ1 = τ ∧ p ⊑ τ) && here e d else false
        | RSnd, Snd e =>
            if τ' is Annotated (TProduct _ τ2) p then holds (τ2 = τ ∧ p ⊑ τ) && here e d else false
        | RInl, Inl e =>
            if τ is Annotated (TSum τ1 _) p then holds (p = ⊥ ∧ τ' = τ1) && here e d else false
        | RInr, Inr e =>
            if τ is Annotated (TSum _ τ2) p then holds (p = ⊥ ∧ τ' = τ2) && here e d else false
        | RDeref, Deref e =>
            if τ' is Annotated (TRef cell) p
            then holds (p ⊑ τ) && check_subtype cell τ && here e d else false
        | RNew, New e cell =>
            holds (τ = (TRef cell ^ ⊥)%ty ∧ pc ⊑ cell) &&
            check_subtype (specialise_type τ' Σ) cell && here e d
        | RSub, _ =>
            let pc' := default pc premise_pc in
            holds (pc ⊑ pc') && check_subtype τ' τ && premise Γ Σ pc' e d
        | _, _ => false
        end
    | [d1; d2] =>
        match r, e with
        | RProd, Pair e1 e2 =>
            holds (τ = (TProduct (concluded d1) (concluded d2) ^ ⊥)%ty) && here e1 d1 && here e2 d2
        | RApp, App e1 e2 =>
            if concluded d1 is Annotated (TArrow τ1 Σ' pc' τ2) p
            then holds (τ2 = τ ∧ p ⊑ τ ∧ pc ⊔ p ⊑ pc' ∧ Σ' ⊆ Σ) &&
                 check_subtype (concluded d2) τ1 && here e1 d1 && here e2 d2
            else false
        | RAssign, Assign e1 e2 =>
            if concluded d1 is Annotated (TRef cell) p
            then holds (τ = (TUnit ^ ⊥)%ty ∧ pc ⊔ p ⊑ cell) &&
                 check_subtype (specialise_type (concluded d2) Σ) cell && here e1 d1 && here e2 d2
            else false
        | RWhen, When σ e1 e2 =>
            let pc' := normalise (pc ⊔ lock_policy σ) in
            holds (concluded d1 = τ ∧ concluded d2 = τ ∧ lock_policy σ ⊑ τ) &&
            premise Γ (Σ ∪ {[σ]}) pc' e1 d1 && premise Γ Σ pc' e2 d2
        | RArithmetic, Arithmetic op e1 e2 =>
            match concluded d1, concluded d2, τ with
            | Annotated TNat p1, Annotated TNat p2, Annotated A p =>
                holds (A = result_shape op ∧ p1 ⊔ p2 ⊑ p) && here e1 d1 && here e2 d2
            | _, _, _ => false
            end
        | _, _ => false
        end
    | [d; d1; d2] =>
        match r, e with
        | RCase, Case e x e1 y e2 =>
            if concluded d is Annotated (TSum τ1 τ2) p then
              let pc' := normalise (pc ⊔ p) in
              holds (concluded d1 = τ ∧ concluded d2 = τ ∧ p ⊑ τ) && here e d &&
              premise (<[x := τ1]> Γ) Σ pc' e1 d1 && premise (<[y := τ2]> Γ) Σ pc' e2 d2
            else false
        | _, _ => false
        end
    | _ => false
    end.

  (** Whether [d] derives [Γ; Σ; θ ⊢pc e : concluded d]. *)
  Fixpoint check Γ Σ θ pc (e : expr) (d : derivation) {struct d} : bool :=
    let 'By r about τ premise_pc premises := d in
    (if about is Some named then holds (named = e) else true) &&
    check_rule (λ Γ Σ pc e d, check Γ Σ θ pc e d) Γ Σ θ pc e r τ premise_pc premises.

  Variable granted : judgment.
  Hypothesis grants_sound : ∀ Γ Σ θ pc e τ, grants Γ Σ θ pc e τ = true → granted Γ Σ θ pc e τ.

  Lemma check_rule_sound premise Γ Σ θ pc e r τ premise_pc ds :
    Forall (λ d, ∀ Γ Σ pc e,
      premise Γ Σ pc e d = true → derivable granted Γ Σ θ pc e (concluded d)) ds →
    check_rule premise Γ Σ θ pc e r τ premise_pc ds = true → derivable granted Γ Σ θ pc e τ.
  Proof using grants_sound.
    assert (∀ Γ Σ pc e τ,
      derivable granted Γ Σ θ (normalise pc) e τ → derivable granted Γ Σ θ pc e τ) as denormalise.
    { intros. eapply T_sub; eauto using flows_normalise. }
    intros premises.
    destruct ds as [|d1 [|d2 [|d3 [|]]]], r; cbv beta iota zeta delta [check_rule].
    all: repeat lazymatch goal with
    | |- false = true → _ => intros [=]
    | |- match ?tested with _ => _ end = true → _ =>
        tryif is_var tested then destruct tested else destruct tested eqn:?
    end.
    all: intros checked; decompose_Forall_hyps.
    all: repeat match goal with
    | known : _ && _ = true |- _ => apply andb_prop in known as [? ?]
    | known : bool_decide _ = true |- _ => apply bool_decide_eq_true_1 in known
    | known : check_subtype _ _ = true |- _ => apply check_subtype_sound in known
    | sound : ∀ _ _ _ _, _ → derivable _ _ _ _ _ _ (concluded ?d), known : _ ?d = true |- _ =>
        apply sound in known; clear sound
    end.
    all: repeat match goal with
    | _ : context [concluded ?d] |- _ => generalize dependent (concluded d); intros
    end.
    all: destruct_and?; subst.
    all: first [econstructor; eassumption|econstructor; by eauto 2|by apply T_granted, grants_sound].
  Qed.

  Theorem checker_sound_granting Γ Σ θ pc e d :
    check Γ Σ θ pc e d = true → derivable granted Γ Σ θ pc e (concluded d).
  Proof using grants_sound.
    revert d Γ Σ pc e. fix IH 1. intros [r about τ premise_pc ds] Γ Σ pc e [_ checked]%andb_true_iff.
    refine (check_rule_sound _ _ _ _ _ _ _ _ _ _ _ checked). clear checked.
    induction ds as [|d ds]; constructor; [apply (IH d)|assumption].
  Qed.
End checker.

(** The checker for Figure 4 alone. *)
Definition checker `{Signature} := check (λ _ _ _ _ _ _, false).

Theorem checker_sound `{Signature} Γ Σ θ pc e d :
  checker Γ Σ θ pc e d = true → ⟨Γ; Σ; θ⟩ ⊢[pc] e : concluded d.
Proof. by apply checker_sound_granting. Qed.
