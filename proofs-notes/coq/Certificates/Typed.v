(** Security by typing. The derivation may use two things that Figure 4 does not type: the
    combinator behind [let rec], and values that have a proof of their own (Section 4.3). *)
From Whr Require Export Certificates.Notation Spec.Derivation Lemmas.Fundamental.
From Whr Require Import Lemmas.Fix.

(** [let rec f x = e in b] is [let f = FIX (fun f -> fun x -> e) in b]. *)
Definition FIX : expr := fixed_point "%f" "%x" "%v".

(** A step of a derivation, and a [sub] step that raises the pc. *)
Definition by_rule (r : rule) (τ : type) (premises : list derivation) : derivation := By r None τ None premises.
Definition by_sub_at (pc : policy) (τ : type) (premise : derivation) : derivation := By RSub None τ (Some pc) [premise].

(** A value once its variables are. *)
Fixpoint is_open_value (e : expr) : bool :=
  match e with
  | Var _ => true
  | Pair v v' => is_open_value v && is_open_value v'
  | Inl v | Inr v => is_open_value v
  | _ => is_value e
  end.

Section typed.
  Context `{Signature} (R : Reading) {sound : Sound R}.
  Implicit Types (Γ : context) (Σ : lockset) (θ : store_typing) (pc : policy) (τ : type).

  Lemma close_open_value {𝒜 : Attacker} Γ δ θ m v :
    is_open_value v = true → mentions_only Γ v → unary_substitution Γ δ θ m → value (close δ v).
  Proof.
    intros form free [_ each]. induction v; try discriminate form; simpl in *; auto.
    - destruct (free x) as [τ (w & -> & ?)%each]; [apply String.eqb_refl|by eapply unary_is_value].
    - apply andb_prop in form as [? ?].
      constructor; [apply IHv1|apply IHv2]; try done; intros x found; apply free; simpl;
        by rewrite found, ?orb_true_r.
  Qed.

  (** A secure value is secure among more variables, under any locks and at any pc. *)
  Lemma secure_value_anywhere Γ Γ' Σ θ pc pc' v τ :
    secure R Γ ∅ θ pc v τ → is_open_value v = true → Γ ⊆ Γ' → secure R Γ' Σ θ pc' v τ.
  Proof using sound.
    intros security ? ? 𝒜 acts. specialize (security 𝒜 acts). apply secure_intro.
    - intros x [? ?]%(proj1 security). eauto using lookup_weaken.
    - intros δ θ' m future [? each].
      assert (unary_substitution Γ δ θ' m) as suitable by (split; eauto using lookup_weaken).
      destruct (proj1 (figure_9_expression _ _ _ _ _) (secure_unary _ _ _ _ _ _ _ _ _ security future suitable))
        as [[[] _]|]; [|by apply unary_of_value].
      eapply close_open_value; [done|apply security|done].
    - intros γ1 γ2 W m ? (? & ? & each). apply (binary_expression_locks _ _ _ _ ∅ ∅); [|apply empty_subseteq..|done].
      eapply secure_binary; [done|done|]. split_and!; eauto using lookup_weaken.
  Qed.

  Definition is_fix (e : expr) τ : bool :=
    match τ with
    | Annotated (TArrow _ _ _ (Annotated (TArrow τa Σ pc τb) _)) _ =>
        let function := (TArrow τa Σ pc τb ^ ⊥)%ty in
        bool_decide (e = FIX ∧ τ = (TArrow (TArrow function ∅ ⊤ function ^ ⊥) ∅ ⊤ function ^ ⊥)%ty)
    | _ => false
    end.

  Lemma is_fix_secure Γ Σ θ pc e τ : is_fix e τ = true → secure R Γ Σ θ pc e τ.
  Proof using sound.
    destruct τ as [[| | | | |? ? ? [[] ?]] ?]; try discriminate.
    intros [-> ->]%bool_decide_eq_true 𝒜 _. by apply let_rec_secure_against.
  Qed.

  (** Each of these values is secure at its type. *)
  Definition all_secure Γ θ (proved : list (expr * type)) : Prop :=
    Forall (λ '(v, τ), secure R Γ ∅ θ ⊥ v τ) proved.

  Definition grants Γ0 θ0 (proved : list (expr * type)) Γ Σ θ pc (e : expr) τ : bool :=
    if is_fix e τ then true
    else is_open_value e && bool_decide ((e, τ) ∈ proved ∧ θ = θ0 ∧ map_Forall (λ x τ, Γ !! x = Some τ) Γ0).

  Theorem secure_by_derivation (proved : list (expr * type)) (d : derivation) Γ Σ θ pc e τ :
    all_secure Γ θ proved →
    bool_decide (concluded d = τ) && check (grants Γ θ proved) Γ Σ θ pc e d = true →
    secure R Γ Σ θ pc e τ.
  Proof using sound.
    intros all [<-%bool_decide_eq_true checked]%andb_prop. apply (derivable_secure (secure R)); [done|].
    eapply checker_sound_granting, checked. intros Γ' Σ' θ' pc' v τ. unfold grants.
    destruct (is_fix v τ) eqn:?; [intros _; by apply is_fix_secure|].
    intros [? (member & -> & ?)%bool_decide_eq_true]%andb_prop.
    eapply secure_value_anywhere; [exact (proj1 (Forall_forall _ _) all _ member)|done|by apply map_subseteq_spec].
  Qed.
End typed.
