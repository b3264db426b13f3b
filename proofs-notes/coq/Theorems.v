(** The results. Each [Print Assumptions] answers "Closed under the global context": no axiom.
    [README.md] says how to read the notation, and where each definition is. *)
From Whr Require Spec.Derivation Semantics.Step Semantics.TypeSafety Certificates.LockNames Certificates.Libraries.
From Whr Require Import Lemmas.Fix Lemmas.FlowLocks Lemmas.Histories Lemmas.NeverStuck Lemmas.UnmentionedCells.
From Whr Require Import Findings.AsPrinted Findings.SecretAllocation
  Findings.MaskedByFunction Findings.MaskedByBijection Findings.KnowledgeLeak
  Findings.FreshRelease Findings.ReleasedAddress Findings.PlainViews.
From Whr Require Import Variations.MatchedLocations Variations.Lockstep.

(** * The language *)
Section language.
  Context `{Signature}.

  Theorem progress Σ θ pc e τ :
    ⟨∅; Σ; θ⟩ ⊢[pc] e : τ → ∀ Σ' S, TypeSafety.typed_state θ S → value e ∨ reducible e Σ' S.
  Proof. apply TypeSafety.progress. Qed.

  Theorem preservation Σ θ pc e τ Σ0 S e' S' ω Σ' :
    ⟨∅; Σ; θ⟩ ⊢[pc] e : τ → TypeSafety.typed_state θ S → ⟨e, Σ0, S⟩ ⟶ ⟨e', S', ω, Σ'⟩ →
    ∃ θ', θ ⊆ θ' ∧ TypeSafety.typed_state θ' S' ∧ ⟨∅; Σ; θ'⟩ ⊢[pc] e' : τ ∧ confined pc ω.
  Proof. apply TypeSafety.preservation. Qed.

  (** The two programs that are extracted, and run beside the Rust. *)
  Theorem step_correct e Σ S e' S' ω Σ' :
    ⟨e, Σ, S⟩ ⟶ ⟨e', S', ω, Σ'⟩ ↔ ∃ fresh, Step.step_taking fresh e Σ S = Some (e', S', ω, Σ').
  Proof. apply Step.step_correct. Qed.

  Theorem checker_sound Γ Σ θ pc e d :
    Derivation.checker Γ Σ θ pc e d = true → ⟨Γ; Σ; θ⟩ ⊢[pc] e : Derivation.concluded d.
  Proof. apply Derivation.checker_sound. Qed.
End language.

(** * The fundamental theorems, in the corrected and the strict reading, and in any other adequate variation *)
Section adequate_variations.
  Context `{Signature} {R : Variation} {adequate : Adequate R} {𝒜 : Attacker}.
  Implicit Types (W : world) (θ : store_typing) (Σ : lockset) (pc : policy) (τ : type).

  Theorem lemma_4_1 τ τ' e e' W Σ Σ' m :
    ⟦τ'⟧E e e' W Σ Σ' m → Σ ≈ Σ' → specialise_type τ' Σ <: τ → specialise_type τ' Σ' <: τ →
    ⟦TRef τ ^ ⊥⟧E (New e τ) (New e' τ) W Σ Σ' m.
  Proof. apply binary_new. Qed.

  Theorem lemma_4_2 τ pc e e' W Σ Σ' m :
    ⌈τ⌉E pc e (θ1 W) m → ⌈τ⌉E pc e' (θ2 W) m → ¬ visible τ → ¬ visible pc → Σ ≈ Σ' →
    ⟦τ⟧E e e' W Σ Σ' m.
  Proof. apply high_expressions. Qed.

  (** Theorem 4.1 *)
  Theorem fundamental_binary Γ Σ θ pc e τ γ1 γ2 W m :
    ⟨Γ; Σ; θ⟩ ⊢[pc] e : τ → related_substitutions Γ γ1 γ2 W m →
    θ ⊆ θ1 W → θ ⊆ θ2 W → (∀ l, is_Some (θ !! l) → β W l l) →
    ⟦τ⟧E (close γ1 e) (close γ2 e) W Σ Σ m.
  Proof.
    intros ?%(typed_secure_against 𝒜) ? ? ? matched. eapply secure_binary; [done| |done].
    split; [done|split; [done|]]. intros l ? [<- ?]. auto.
  Qed.

  (** Theorem 4.2 *)
  Theorem fundamental_unary Γ Σ θ pc e τ δ θ' m :
    ⟨Γ; Σ; θ⟩ ⊢[pc] e : τ → θ ⊆ θ' → unary_substitution Γ δ θ' m → ⌈τ⌉E pc (close δ e) θ' m.
  Proof. intros ?%(typed_secure_against 𝒜). by eapply secure_unary. Qed.
End adequate_variations.

(** * The rest of Sections 4 and 5, for every signature and attacker, in the corrected and the strict reading *)
Section sound_readings.
  Context `{Signature} {R : Reading} {sound : Sound R} {𝒜 : Attacker}.
  Implicit Types (W : world) (θ : store_typing) (Σ : lockset) (pc : policy) (τ : type).

  Theorem monotone_in_the_world τ e1 e2 W W' Σ Σ' m : ⟦τ⟧E e1 e2 W Σ Σ' m → W ⊑ W' → ⟦τ⟧E e1 e2 W' Σ Σ' m.
  Proof. intros. mono. Qed.

  Theorem monotone_in_the_index τ e1 e2 W Σ Σ' m m' : ⟦τ⟧E e1 e2 W Σ Σ' m → m' ≤ m → ⟦τ⟧E e1 e2 W Σ Σ' m'.
  Proof. intros. mono. Qed.

  Theorem monotone_in_the_locks τ e1 e2 W Σ Σ' Σ1 Σ2 m :
    ⟦τ⟧E e1 e2 W Σ Σ' m → Σ ⊆ Σ1 → Σ' ⊆ Σ2 → Σ1 ≈ Σ2 → ⟦τ⟧E e1 e2 W Σ1 Σ2 m.
  Proof. apply binary_expression_locks. Qed.

  (** The names of locations do not matter, and each run may be renamed in its own way. *)
  Theorem binary_invariant (π1 π2 : permutation) τ e1 e2 W Σ Σ' m :
    ⟦τ⟧E e1 e2 W Σ Σ' m → ⟦τ⟧E (rename π1 e1) (rename π2 e2) (permute_world π1 π2 W) Σ Σ' m.
  Proof. apply binary_expression_permute. Qed.

  Theorem unary_invariant (π : permutation) τ pc e θ m : ⌈τ⌉E pc e θ m → ⌈τ⌉E pc (rename π e) (permute_store π θ) m.
  Proof. apply unary_expression_permute. Qed.

  (** What relations/src/memo.rs relies on. A failure in [known] is one in each world that fits into
      [known] once the cells that the terms do not mention are renamed. *)
  Theorem binary_failure_persists π1 π2 τ e1 e2 known W Σ Σ' k m :
    ¬ ⟦τ⟧E e1 e2 known Σ Σ' k → k ≤ m → spares π1 e1 → spares π2 e2 → permute_world π1 π2 W ⊑ known →
    ¬ ⟦τ⟧E e1 e2 W Σ Σ' m.
  Proof. intros fails ? ? ? ? ?. by eapply fails, (binary_unmentioned π1 π2). Qed.

  Theorem unary_failure_persists π τ pc e known θ k m :
    ¬ ⌈τ⌉E pc e known k → k ≤ m → spares π e → permute_store π θ ⊆ known → ¬ ⌈τ⌉E pc e θ m.
  Proof. intros fails ? ? ? ?. by eapply fails, (unary_unmentioned π). Qed.

  (** Two runs of a secure program from related states show the attacker indistinguishable traces,
      until a relevant declassification. They may have more locks open, hidden ones in one run only. *)
  Theorem whole_runs Γ Σ θ pc e τ W γ1 γ2 S1 S2 Σ1 Σ2 t1 t2 :
    secure R Γ Σ θ pc e τ → attacker_actor ∈ actors → identity_world θ ⊑ W →
    (∀ m, related_substitutions Γ γ1 γ2 W m) → (∀ m, related_states S1 S2 m W) →
    Σ ⊆ Σ1 → Σ ⊆ Σ2 → Σ1 ≈ Σ2 →
    shows Σ1 (close γ1 e) S1 t1 → shows Σ2 (close γ2 e) S2 t2 →
    ∀ m, agree τ W m t1 t2.
  Proof.
    intros holds ?%holds **. eapply (runs_agree τ Σ Σ Σ1 Σ2); [done| |done..]. intros. by eapply secure_binary.
  Qed.

  (** The same of the runs' states too, and past the release of a fresh cell that they let a world match. *)
  Theorem whole_runs_closely Γ Σ θ pc e τ W γ1 γ2 S1 S2 Σ1 Σ2 h1 h2 :
    secure R Γ Σ θ pc e τ → attacker_actor ∈ actors → identity_world θ ⊑ W →
    (∀ m, related_substitutions Γ γ1 γ2 W m) → (∀ m, related_states S1 S2 m W) →
    Σ ⊆ Σ1 → Σ ⊆ Σ2 → Σ1 ≈ Σ2 →
    has_history Σ1 (close γ1 e) S1 h1 → has_history Σ2 (close γ2 e) S2 h2 →
    ∀ m, agree_closely τ W m h1 h2.
  Proof.
    intros holds ?%holds **. eapply (histories_agree τ Σ Σ Σ1 Σ2); [done| |done..]. intros. by eapply secure_binary.
  Qed.

  (** It is the stronger form: every trace comes from a history ([shows_history]), and then this applies. *)
  Theorem closely_implies_agree τ W m h1 h2 : agree_closely τ W m h1 h2 → agree τ W m (trace_of h1) (trace_of h2).
  Proof. apply agree_closely_agree. Qed.

  (** The identity world of a well-formed store is inhabited, and every [θ] is part of such a store. *)
  Theorem identity_world_inhabited θ S m :
    syntactically_well_formed S θ → related_states S S m (identity_world θ).
  Proof.
    intros each. apply secure_state_related. intros l τ (v & ? & ? & ?)%each. eauto using typed_secure_against.
  Qed.

  Theorem inhabited_future θ : ∃ θ' S, θ ⊆ θ' ∧ ∀ m, related_states S S m (identity_world θ').
  Proof. apply identity_world_has_inhabited_future. Qed.

  (** Theorem 5.1, as printed. [first_order_state] is what it needs of "no higher-order state". *)
  Theorem theorem_5_1 e L Σ θ τ :
    low L = L → first_order_state e L Σ θ → (∀ m, ⟦τ⟧E e e (identity_world (extended θ L)) Σ Σ m) →
    flow_lock_secure alike_as_printed e L Σ θ.
  Proof. apply related_flow_lock_secure. Qed.
End sound_readings.

Section security.
  Context `{Signature}.
  Implicit Types (Σ : lockset) (p pc : policy).

  (** Theorem 4.3 *)
  Theorem typed_secure Γ Σ θ pc e τ : ⟨Γ; Σ; θ⟩ ⊢[pc] e : τ → secure corrected Γ Σ θ pc e τ.
  Proof. by apply derivable_secure. Qed.

  Theorem typed_strict Γ Σ θ pc e τ : ⟨Γ; Σ; θ⟩ ⊢[pc] e : τ → secure strict_reading Γ Σ θ pc e τ.
  Proof. by apply derivable_secure. Qed.

  (** A derivation may use, as a leaf, any judgment that is secure. *)
  Theorem semantic_typing R Γ Σ θ pc e τ : Sound R → derivable (secure R) Γ Σ θ pc e τ → secure R Γ Σ θ pc e τ.
  Proof. intros ?. by apply derivable_secure. Qed.

  (** What is proved of a library stays true beside more cells, wherever [π] puts the library's own. *)
  Theorem beside_more_cells R (π : permutation) Γ Σ θ θ' pc e τ :
    Sound R → secure R Γ Σ θ pc e τ → (∀ l τ, θ !! l = Some τ → θ' !! π l = Some τ) → secure R Γ Σ θ' pc (rename π e) τ.
  Proof. intros ?. by apply Libraries.secure_beside_more_cells. Qed.

  (** Nor do the numbers of its locks matter. [Libraries.secure_by_library] joins the two. *)
  Theorem with_locks_exchanged (ρ : LockNames.Exchange) (R : Reading) (old new : Signature) Γ Σ θ pc e τ :
    @actors new = @actors old → (∀ σ, @lock_policy new (LockNames.partner σ) = LockNames.relabel (@lock_policy old σ)) →
    @secure new R (LockNames.relabel Γ) (LockNames.relabel Σ) (LockNames.relabel θ) (LockNames.relabel pc)
      (LockNames.relabel e) (LockNames.relabel τ) → @secure old R Γ Σ θ pc e τ.
  Proof. intros ? ?. by apply LockNames.secure_relabel. Qed.

  (** A secure program, typed or not, never gets stuck, before or after a release. It starts from typed
      inputs and cells, and any locks may be open at each step. With no actor, [secure] says nothing. *)
  Theorem secure_never_stuck R Γ Σ θ pc e τ θ' γ S e' S' Σ' :
    Sound R → actors ≠ [] → secure R Γ Σ θ pc e τ →
    θ ⊆ θ' → typed_values Γ γ θ' → syntactically_well_formed S θ' →
    runs_to (close γ e) S e' S' → value e' ∨ reducible e' Σ' S'.
  Proof.
    intros ? ? holds. assert (∃ actor, actor ∈ actors) as [actor ?] by (destruct actors; [done|eexists; left]).
    by eapply secure_against_never_stuck, (holds {| attacker_actor := actor; capability := ∅ |}).
  Qed.

  (** [λf. (λx. f (λv. x x v)) (λx. f (λv. x x v))], at [(τ →[∅, ⊤] τ) →[∅, ⊤] τ] for any function type.
      [fixed_point_secure_against] allows other locks and policies on those three arrows. *)
  Theorem fixed_point_secure R f x v Γ Σ θ pc τ1 Σ' pc' τ2 p :
    Sound R → f ≠ x ∧ f ≠ v ∧ x ≠ v → (is_strict = true → p ⊑ policy_of τ2 ∧ p ⊑ pc') →
    let τ := (TArrow τ1 Σ' pc' τ2 ^ p)%ty in
    secure R Γ Σ θ pc (fixed_point f x v) (TArrow (TArrow τ ∅ ⊤ τ ^ ⊥) ∅ ⊤ τ ^ ⊥)%ty.
  Proof. intros ? ? ? τ 𝒜 _. by apply fixed_point_secure_against. Qed.
End security.

(** * What two plain runs show. [Relations/Views.v] has every definition but [secure] *)
Section plain_runs.
  Context `{Signature} {𝒜 : Attacker}.
  Implicit Types (Σ : lockset) (pc : policy).

  (** Two runs of a strictly secure program, from starts that look alike, look alike until they release
      different things. They may have more locks open than [Σ], hidden ones in one run only. *)
  Theorem plain_runs_agree Γ Σ θ pc e τ γ1 γ2 S1 S2 Σ1 Σ2 steps1 steps2 e1 e2 S1' S2' :
    secure strict_reading Γ Σ θ pc e τ → attacker_actor ∈ actors →
    inputs_alike Γ θ γ1 γ2 → states_alike θ S1 S2 → Σ ⊆ Σ1 → Σ ⊆ Σ2 → Σ1 ≈ Σ2 →
    plain_run Σ1 (close γ1 e) S1 steps1 e1 S1' → plain_run Σ2 (close γ2 e) S2 steps2 e2 S2' →
    views_agree (state_typing S1') (state_typing S2') τ (first_pairing θ) (view steps1 e1) (view steps2 e2).
  Proof.
    intros holds ? ? ?.
    eapply (declared_views_agree (R := strict_reading)); [by left|exact holds|done|by apply Start_typed].
  Qed.

  (** The same from a file's own values, if they are secure. And the paper's reading is enough for two
      runs that release no function and no reference. *)
  Theorem declared_runs_agree R Γ Σ θ pc e τ γ1 γ2 S1 S2 Σ1 Σ2 steps1 steps2 e1 e2 S1' S2' :
    Sound R → @is_strict R = true ∨ Forall releases_data steps1 ∧ Forall releases_data steps2 →
    secure R Γ Σ θ pc e τ → attacker_actor ∈ actors →
    declared_starts (secure R) Γ θ γ1 S1 γ2 S2 → Σ ⊆ Σ1 → Σ ⊆ Σ2 → Σ1 ≈ Σ2 →
    plain_run Σ1 (close γ1 e) S1 steps1 e1 S1' → plain_run Σ2 (close γ2 e) S2 steps2 e2 S2' →
    views_agree (state_typing S1') (state_typing S2') τ (first_pairing θ) (view steps1 e1) (view steps2 e2).
  Proof. intros ?. by apply declared_views_agree. Qed.

  Theorem declared_never_stuck R Γ Σ θ pc e τ γ1 γ2 S1 S2 e' S' Σ' :
    Sound R → secure R Γ Σ θ pc e τ → attacker_actor ∈ actors → declared_starts (secure R) Γ θ γ1 S1 γ2 S2 →
    runs_to (close γ1 e) S1 e' S' ∨ runs_to (close γ2 e) S2 e' S' → value e' ∨ reducible e' Σ' S'.
  Proof.
    intros ? holds acts (_ & _ & inputs & states)%declared_starts_related; [|done].
    intros [steps|steps]; (eapply secure_run, steps; [exact (holds _ acts)|done| |]); intros m.
    all: solve [apply (substitutions_unary _ _ _ _ _ (inputs m))|apply (related_states_well_formed _ _ _ _ (states m))].
  Qed.
End plain_runs.

(** * Particular programs, with one actor and the cells of [Findings/Setting.v] *)
Section findings.
  Local Existing Instance one_actor.

  (** [out := !h] *)
  Theorem leak_insecure R pc τ : Sound R → ¬ secure R ∅ ∅ cells pc leak τ.
  Proof. intros ?. by apply leak_not_secure. Qed.

  (** Theorem 4.1 fails if either place is left as printed, whatever is done about the others. *)
  Theorem state_typing_fails (R : Reading) : is_printed StateTyping = true → ¬ theorem_4_1 R.
  Proof. apply state_typing_breaks_4_1. Qed.

  (** The first also makes the paper's own [e₂] insecure, though it is typed. So Theorem 4.3 fails. *)
  Theorem state_typing_rejects_e2 (R : Reading) :
    is_printed StateTyping = true →
    ⟨∅; ∅; top_bit⟩ ⊢[⊥] secret_allocation : top_nat ∧ ¬ secure R ∅ ∅ top_bit ⊥ secret_allocation top_nat.
  Proof. split; [apply secret_allocation_typed|by apply secret_allocation_insecure]. Qed.

  Theorem function_locks_fails (R : Reading) : is_printed FunctionLocks = true → ¬ theorem_4_1 R.
  Proof. apply function_locks_breaks_4_1. Qed.

  (** With both repaired, and [progress] too, the same statement holds. *)
  Theorem repaired_holds : theorem_4_1 corrected.
  Proof. intros 𝒜 * _. apply fundamental_binary. Qed.

  (** [() ()] is stuck, and is secure as Figures 5 and 9 are printed. *)
  Theorem stuck_is_secure (R : Reading) τ : is_printed Progress = true → secure R ∅ ∅ ∅ ⊥ (App Unit Unit) τ.
  Proof. apply stuck_secure. Qed.

  Theorem masked_by_function_accepted :
    secure corrected ∅ ∅ cells_and_f ⊥ masked_by_function (public TUnit) ∧
    ¬ secure strict_reading ∅ ∅ cells_and_f ⊥ masked_by_function (public TUnit).
  Proof. split; [by apply (masked_by_function_secure (R := corrected))|apply masked_by_function_not_strict]. Qed.

  Theorem masked_by_bijection_accepted :
    secure corrected ∅ ∅ cells ⊥ masked_by_bijection (public TUnit) ∧
    ¬ secure strict_reading ∅ ∅ cells ⊥ masked_by_bijection (public TUnit).
  Proof. split; [by apply (masked_by_bijection_secure (R := corrected))|apply masked_by_bijection_not_strict]. Qed.

  (** Two runs that release the same fresh cell and then leak [h] pass [agree], and fail [agree_closely]. *)
  Theorem closely_is_stronger R m :
    Sound R →
    let run := fresh_release_history in
    (∀ n, has_history (𝒜 := outsider) ∅ fresh_release (with_h n) (run n)) ∧
    agree (𝒜 := outsider) (public TUnit) (identity_world cells) m (trace_of (run 0%N)) (trace_of (run 1%N)) ∧
    ¬ agree_closely (𝒜 := outsider) (public TUnit) (identity_world cells) m (run 0%N) (run 1%N).
  Proof. intros ?. split_and!; [apply fresh_release_runs|apply fresh_release_agrees|apply fresh_release_disagrees]. Qed.

  (** A limit of the strict reading. Both runs release the address 3, and what they write next depends on [pin]. *)
  Theorem released_address_accepted :
    secure strict_reading ∅ ∅ pin_cells ⊥ constant_reference (public TUnit) ∧
    shows (𝒜 := outsider) ∅ constant_reference (with_pin 1234) (two_addresses pr 3 3) ∧
    shows (𝒜 := outsider) ∅ constant_reference (with_pin 0) (two_addresses pr 3 4).
  Proof. split; [apply constant_reference_secure|apply constant_reference_runs]. Qed.

  (** A typed program has such runs too, so no reading that keeps Theorem 4.3 rules them out. *)
  Theorem released_address_typed :
    ⟨{["h" := secret_bool]}; ∅; ∅⟩ ⊢[⊥] typed_alias : public TUnit ∧
    shows (𝒜 := outsider) ∅ (substitute "h" (boolean true) typed_alias) ∅ (two_addresses 3 1 1) ∧
    shows (𝒜 := outsider) ∅ (substitute "h" (boolean false) typed_alias) ∅ (two_addresses 2 1 0).
  Proof. split; [apply typed_alias_typed|apply typed_alias_runs]. Qed.

  (** The conclusion of [plain_runs_agree] fails of both masked leaks, of the runs that pass [agree], and
      of a leak after the release of a function whose hidden cell has another address in each run. *)
  Theorem views_catch_leaks :
    leaks_plainly cells_and_f masked_by_function ∧ leaks_plainly cells masked_by_bijection ∧
    leaks_plainly cells fresh_release ∧ leaks_plainly cells_and_f shifted_closure.
  Proof.
    split_and!;
      [apply masked_by_function_leaks|apply masked_by_bijection_leaks|apply fresh_release_leaks|apply shifted_closure_leaks].
  Qed.

  (** Its hypotheses hold of two runs that differ in a secret, allocate, release and return. *)
  Theorem plain_runs_apply :
    secure strict_reading ∅ ∅ pin_cells ⊥ constant_reference (public TUnit) ∧
    states_alike (𝒜 := outsider) pin_cells (with_pin 1234) (with_pin 0) ∧
    ∃ cells1 cells2, has_view constant_reference (with_pin 1234) (two_addresses pr 3 3) cells1 ∧
                     has_view constant_reference (with_pin 0) (two_addresses pr 3 4) cells2.
  Proof. exact (conj constant_reference_secure (conj with_pin_alike constant_reference_views)). Qed.

  (** Definition 5.2 can fail, so Theorem 5.1 says something. The program is [new(!bit, bool)]. *)
  Theorem leak_not_flow_lock_secure (R : Reading) :
    ¬ flow_lock_secure (𝒜 := outsider) (alike_as_printed (𝒜 := outsider)) publish_bit ∅ ∅ only_bit.
  Proof. apply publish_bit_not_flow_lock_secure. Qed.

  (** With prefixes compared in some future world, a typed program refutes Theorem 5.1. *)
  Theorem late_reference_refutes (R : Reading) :
    ⟨∅; ∅; only_bit⟩ ⊢[⊥] late_reference : public TUnit ∧
    ¬ flow_lock_secure (𝒜 := outsider) (alike_in_some_future (𝒜 := outsider)) late_reference ∅ ∅ only_bit.
  Proof. split; [apply late_reference_typed|apply late_reference_not_flow_lock_secure]. Qed.
End findings.

(** * Two other variations *)

(** Theorems 4.1, 4.2 and 4.3 hold of the proposal of Section 4.1. *)
Theorem matched_locations_fundamental `{Signature} (R := matched_locations) :
  theorem_4_1 R ∧
  (∀ (𝒜 : Attacker) Γ Σ θ pc e τ δ θ' m,
     ⟨Γ; Σ; θ⟩ ⊢[pc] e : τ → θ ⊆ θ' → unary_substitution Γ δ θ' m → ⌈τ⌉E pc (close δ e) θ' m) ∧
  (∀ Γ Σ θ pc e τ, ⟨Γ; Σ; θ⟩ ⊢[pc] e : τ → secure R Γ Σ θ pc e τ).
Proof.
  pose proof matched_locations_adequate.
  split_and!; [intros 𝒜 * _; apply fundamental_binary|intros *; apply fundamental_unary|intros *; by apply derivable_secure].
Qed.

Section variations.
  Local Existing Instance one_actor.

  (** It accepts the program that writes 5 to one of two cells, which the paper's definition rejects. *)
  Theorem matched_locations_accepts_two_places :
    secure matched_locations ∅ ∅ two_cells ⊥ two_places (public TUnit) ∧
    ¬ secure corrected ∅ ∅ two_cells ⊥ two_places (public TUnit).
  Proof. split; [apply two_places_secure|apply rejected.two_places_insecure]. Qed.

  Theorem matched_locations_rejects_a_leak τ :
    ¬ secure matched_locations {["x" := top_nat]} ∅ {[out := public TNat]} ⊥ (Assign (Loc out) (Var "x")) τ.
  Proof. apply plain_leak_insecure. Qed.

  (** With no [C_L] or [C_R], Theorems 4.1 and 4.3 fail. *)
  Theorem lockstep_rejects_a_typed_program :
    ⟨hidden_bit; ∅; ∅⟩ ⊢[⊥] uneven_branches : hidden_unit ∧
    ¬ secure lockstep hidden_bit ∅ ∅ ⊥ uneven_branches hidden_unit ∧ ¬ theorem_4_1 lockstep.
  Proof.
    split_and!; [apply uneven_branches_typed|apply uneven_branches_insecure|]. intros theorem.
    eapply uneven_branches_unrelated, (theorem outsider); [left|apply uneven_branches_typed|apply bits_related|done..].
  Qed.
End variations.

Print Assumptions progress.
Print Assumptions preservation.
Print Assumptions step_correct.
Print Assumptions checker_sound.
Print Assumptions lemma_4_1.
Print Assumptions lemma_4_2.
Print Assumptions fundamental_binary.
Print Assumptions fundamental_unary.
Print Assumptions monotone_in_the_world.
Print Assumptions monotone_in_the_index.
Print Assumptions monotone_in_the_locks.
Print Assumptions binary_invariant.
Print Assumptions unary_invariant.
Print Assumptions binary_failure_persists.
Print Assumptions unary_failure_persists.
Print Assumptions whole_runs.
Print Assumptions whole_runs_closely.
Print Assumptions closely_implies_agree.
Print Assumptions identity_world_inhabited.
Print Assumptions inhabited_future.
Print Assumptions theorem_5_1.
Print Assumptions typed_secure.
Print Assumptions typed_strict.
Print Assumptions semantic_typing.
Print Assumptions beside_more_cells.
Print Assumptions with_locks_exchanged.
Print Assumptions secure_never_stuck.
Print Assumptions fixed_point_secure.
Print Assumptions plain_runs_agree.
Print Assumptions declared_runs_agree.
Print Assumptions declared_never_stuck.
Print Assumptions leak_insecure.
Print Assumptions state_typing_fails.
Print Assumptions state_typing_rejects_e2.
Print Assumptions function_locks_fails.
Print Assumptions repaired_holds.
Print Assumptions stuck_is_secure.
Print Assumptions masked_by_function_accepted.
Print Assumptions masked_by_bijection_accepted.
Print Assumptions closely_is_stronger.
Print Assumptions released_address_accepted.
Print Assumptions released_address_typed.
Print Assumptions views_catch_leaks.
Print Assumptions plain_runs_apply.
Print Assumptions leak_not_flow_lock_secure.
Print Assumptions late_reference_refutes.
Print Assumptions matched_locations_fundamental.
Print Assumptions matched_locations_accepts_two_places.
Print Assumptions matched_locations_rejects_a_leak.
Print Assumptions lockstep_rejects_a_typed_program.
