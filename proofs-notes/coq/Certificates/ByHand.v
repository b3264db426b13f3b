(** For proofs by hand that two runs, however they get there, compute the same typed term.
    [Moves/Play.v] is for any other proof. *)
From Whr Require Export Certificates.Typed.
From Whr Require Import Lemmas.Fix.

(** Silent steps that need neither the state nor the locks. *)
Notation computes := (rtc (λ e, pure_step e Silent)).

Lemma computes_in K e e' : (∀ Σ, evaluates K Σ) → computes e e' → computes (fill K e) (fill K e').
Proof. intros ?. apply rtc_congruence. intros. by apply pure_step_fill. Qed.

Ltac derive_step := lazymatch goal with |- _ ∈ _ => fail | |- _ ∉ _ => fail | _ => econstructor; derive_step end.

Ltac simplify_term :=
  lazymatch goal with
  | |- rtc ?R ?e ?result =>
      let plain := eval cbv -[N.add N.sub N.mul N.succ N.eqb N.ltb] in e in change (rtc R plain result)
  end.

(** Takes the next step. Arithmetic is left as it is, so a test must be rewritten to go on. *)
Ltac step :=
  simplify_term; eapply rtc_l; [split; [|intros ? ?; eexists; solve [derive_step]]; exact I|]; simplify_term.

Section by_hand.
  Context `{Signature} {R : Reading} {sound : Sound R}.

  Lemma unary_computes {𝒜 : Attacker} τ pc e e' θ m : computes e e' → ⌈τ⌉E pc e' θ m → ⌈τ⌉E pc e θ m.
  Proof.
    induction 1 as [|? ? ? ? ? IH]; [done|]. intros ?%IH. eapply unary_pure_step; [done..|]. intros. mono.
  Qed.

  Lemma binary_computes {𝒜 : Attacker} τ e1 e1' e2 e2' W Σ m :
    computes e1 e1' → computes e2 e2' → ⟦τ⟧E e1' e2' W Σ Σ m → ⟦τ⟧E e1 e2 W Σ Σ m.
  Proof.
    induction 1 as [|? ? ? ? ? IH].
    - induction 1 as [|? ? ? ? ? IH]; [done|]. intros ?%IH. eapply binary_right_step; [done..|]. intros. mono.
    - intros right related. specialize (IH right related). eapply binary_left_step; [done..|]. intros. mono.
  Qed.

  (** [P] holds of the two terms, once any related values are put for these variables. *)
  Fixpoint for_related_inputs {𝒜 : Attacker} W m (inputs : list (var * type)) e1 e2 (P : expr → expr → Prop) : Prop :=
    match inputs with
    | [] => P e1 e2
    | (x, τ) :: rest =>
        ∀ v1 v2, ⟦τ⟧V v1 v2 W m → for_related_inputs W m rest (substitute x v1 e1) (substitute x v2 e2) P
    end.

  Lemma for_related_inputs_close {𝒜 : Attacker} Γ γ1 γ2 W m P inputs :
    related_substitutions Γ γ1 γ2 W m → Forall (λ input, Γ !! input.1 = Some input.2) inputs →
    ∀ e1 e2, (∀ x, x ∉ inputs.*1 → mentions x e1 = false ∧ mentions x e2 = false) →
    for_related_inputs W m inputs e1 e2 P → P (close γ1 e1) (close γ2 e2).
  Proof.
    intros (closed1 & closed2 & each). induction 1 as [|[x τ] rest declared _ IH]; intros e1 e2 free holds.
    - rewrite !close_closed; [done|intros x; apply free, not_elem_of_nil..].
    - destruct (each _ _ declared) as (v1 & v2 & given1 & given2 & related).
      rewrite <-(insert_id _ _ _ given1), <-(insert_id _ _ _ given2), <-!close_substitute by eauto.
      apply IH; [|by apply holds]. intros y ?. rewrite !mentions_substitute by eauto.
      simpl. compare_names; [done|]. by apply free, not_elem_of_cons.
  Qed.

  Theorem secure_by_computing inputs Γ Σ θ pc e τ :
    bool_decide (Forall (λ input, Γ !! input.1 = Some input.2) inputs) && scoped inputs.*1 e = true →
    (∀ (𝒜 : Attacker) W m, for_related_inputs W m inputs e e (λ e1 e2,
       ∃ e', computes e1 e' ∧ computes e2 e' ∧ ⟨∅; Σ; θ⟩ ⊢[pc] e' : τ)) →
    secure R Γ Σ θ pc e τ.
  Proof using sound.
    intros [declared%bool_decide_eq_true bound]%andb_prop same 𝒜 _. split.
    { intros x ([y τy] & -> & member)%(scoped_mentions _ _ _ bound)%elem_of_list_fmap.
      exists τy. exact (proj1 (Forall_forall _ _) declared _ member). }
    intros m W γ1 γ2 future related.
    edestruct (for_related_inputs_close _ _ _ _ _ (λ e1 e2, ∃ e', computes e1 e' ∧ computes e2 e' ∧ ⟨∅; Σ; θ⟩ ⊢[pc] e' : τ)
      _ related declared e e) as (e' & ? & ? & typing); [|apply same|].
    { intros x ?. destruct (mentions x e) eqn:?; [|done]. exfalso. eauto using scoped_mentions. }
    destruct (proj2 (typed_secure_against 𝒜 _ _ _ _ _ _ typing) m W ∅ ∅ future (related_substitutions_empty _ _))
      as (? & ? & ?). rewrite close_empty in *.
    split_and!; [by eapply binary_computes|by eapply unary_computes..].
  Qed.

  Lemma public_number {𝒜 : Attacker} v1 v2 W m : ⟦TNat ^ ⊥⟧V v1 v2 W m → ∃ n, v1 = Nat n ∧ v2 = Nat n.
  Proof. by intros ?%public_values%figure_8_nat. Qed.

  Lemma any_booleans {𝒜 : Attacker} p v1 v2 W m :
    ⟦TBool ^ p⟧V v1 v2 W m → ∃ b1 b2, v1 = boolean b1 ∧ v2 = boolean b2.
  Proof.
    assert (∀ v θ, ⌈TBool⌉S v θ m → ∃ b, v = boolean b) as either.
    { intros v θ [(? & -> & ->%figure_9_unit)|(? & -> & ->%figure_9_unit)]%figure_9_sum;
        [by exists true|by exists false]. }
    intros [[b1 ?]%either [b2 ?]%either]%binary_implies_unary. eauto.
  Qed.
End by_hand.

(** What [let rec] gives the functional [F] as its recursive self. *)
Definition recursion (F : expr) : expr := Fix.recursive "%x" "%v" F.
