(** A secure program never gets stuck. Figure 5 would not show it, as it asks nothing after a relevant
    declassification. But Definition 4.3 also asks for Figure 9, which follows one run to its end. *)
From Whr Require Export Relations.FlowLocks Lemmas.Inhabited.

(** Any number of steps, each under any locks. *)
Inductive runs_to : expr → state → expr → state → Prop :=
  | Runs_none e S :
      runs_to e S e S
  | Runs_step e Σ S e' S' ω Σ' e'' S'' :
      ⟨e, Σ, S⟩ ⟶ ⟨e', S', ω, Σ'⟩ → runs_to e' S' e'' S'' → runs_to e S e'' S''.

(** [γ] gives each variable of [Γ] a value that Figure 4 types. *)
Definition typed_values `{Signature} (Γ : context) (γ : substitution) (θ : store_typing) : Prop :=
  ∀ x τ, Γ !! x = Some τ → ∃ v, γ !! x = Some v ∧ value v ∧ ⟨∅; ∅; θ⟩ ⊢[⊤] v : τ.

Section never_stuck.
  Context `{Signature} {R : Reading} {sound : Sound R} {𝒜 : Attacker}.
  Implicit Types (θ : store_typing) (S : state) (Σ : lockset) (pc : policy) (τ : type).

  (** A run uses up some number [n] of rounds. *)
  Lemma unary_run τ pc e S e' S' :
    runs_to e S e' S' → ∃ n, ∀ θ Σ, ⌈τ⌉E pc e θ (1 + n) → well_formed S n θ → value e' ∨ reducible e' Σ S'.
  Proof.
    induction 1 as [e S|e Σ0 S e' S' ω Σ' e'' S'' first _ [n IH]].
    - exists 0. intros θ Σ [[_ steps]|?%unary_is_value]%figure_9_expression ?; [right|by left].
      eapply repair_made, (steps S θ 0); [done|lia|done].
    - exists (1 + n). intros θ Σ [[_ steps]|?%unary_is_value]%figure_9_expression ?; [|values_do_not_step].
      destruct (steps S θ (1 + n) Σ0) as [_ each]; [done|lia|done|].
      destruct (each _ _ _ _ first) as (_ & θ' & _ & ? & ?). apply (IH θ'); [done|mono].
  Qed.

  Lemma typed_value_unary θ v τ m : ⟨∅; ∅; θ⟩ ⊢[⊤] v : τ → value v → ⌈τ⌉V v θ m.
  Proof. intros ?%(typed_secure_against 𝒜). by eapply secure_value_unary. Qed.

  (** The inputs and the cells need only be in Figure 9, as the functions of a secure library are. *)
  Lemma secure_run Γ Σ θ pc e τ θ' γ S e' S' Σ' :
    secure_against R 𝒜 Γ Σ θ pc e τ → θ ⊆ θ' →
    (∀ m x τ', Γ !! x = Some τ' → ∃ v, γ !! x = Some v ∧ ⌈τ'⌉V v θ' m) → (∀ m, well_formed S m θ') →
    runs_to (close γ e) S e' S' → value e' ∨ reducible e' Σ' S'.
  Proof.
    intros holds ? inputs ? [n run]%(unary_run τ pc). apply (run θ'); [|done].
    set (δ := filter (λ binding, is_Some (Γ !! binding.1)) γ : substitution).
    assert (∀ x v, δ !! x = Some v ↔ γ !! x = Some v ∧ is_Some (Γ !! x)) as kept by (intros; apply map_filter_lookup_Some).
    rewrite (close_agree γ δ).
    - eapply secure_unary; [done..|]. split.
      + intros x v [? [τ' (? & ? & ?%unary_is_closed)%(inputs 0)]]%kept. congruence.
      + intros x τ' found. destruct (inputs (1 + n) _ _ found) as (v & ? & ?). exists v. by rewrite kept.
    - intros x ?%(proj1 holds). apply option_eq. intros v. rewrite kept. tauto.
  Qed.

  Theorem secure_against_never_stuck Γ Σ θ pc e τ θ' γ S e' S' Σ' :
    secure_against R 𝒜 Γ Σ θ pc e τ → θ ⊆ θ' → typed_values Γ γ θ' → syntactically_well_formed S θ' →
    runs_to (close γ e) S e' S' → value e' ∨ reducible e' Σ' S'.
  Proof.
    intros ? ? inputs cells. eapply secure_run; [done..| |].
    - intros m x τ' (v & ? & ? & ?)%inputs. eauto using typed_value_unary.
    - intros m l τ' (v & ? & ? & ?)%cells. eauto using typed_value_unary.
  Qed.
End never_stuck.
