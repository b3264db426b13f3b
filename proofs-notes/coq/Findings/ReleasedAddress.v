(** A limit of the strict reading, which is ours and not the paper's. This is secure in it:
<<
    let ok = !pin == 1234 in
    let one = new(0, nat^top) in
    let two = new(0, nat^top) in
    (open s in pr := one);
    if ok then pr := one else pr := two
>>
    It releases [one] whatever [pin] is, and then shows whether [pin] is 1234, with the lock shut.
    The prover knows [ok] in both runs, and matches the two cells that their last writes will show. *)
From Whr Require Export Findings.Setting Findings.Running.

Local Existing Instance one_actor.

Definition pin : location := 0%N.
Definition sec : location := 1%N.
Definition pr : location := 2%N.
Definition pin_cells : store_typing := {[pin := secret_nat; sec := top_nat; pr := handle]}.

Definition secret_bool : type := TBool ^ [{[s]} ⇒ a].

(** [if e then e1 else e2] *)
Definition if_then (e e1 e2 : expr) : expr := Case e "_" e1 "_" e2.

Definition release_then_choose (ok one two : expr) : expr :=
  sequence (Open s (Assign (Loc pr) one)) (if_then ok (Assign (Loc pr) one) (Assign (Loc pr) two)).

Definition two_cells (ok : expr) : expr :=
  let_in "one" allocation (let_in "two" allocation (release_then_choose ok (Var "one") (Var "two"))).

Definition constant_reference : expr :=
  let_in "ok" (Arithmetic Equal (Deref (Loc pin)) (Nat 1234)) (two_cells (Var "ok")).

(** With a constant for [ok] it is typed. That leaves two runs that differ in [ok]. *)
Lemma two_cells_typed b : ⟨∅; ∅; pin_cells⟩ ⊢[⊥] two_cells (boolean b) : public TUnit.
Proof.
  assert (∀ Γ Σ pc x, Γ !! x = Some handle → pc ⊑ ⊥ → ⟨Γ; Σ; pin_cells⟩ ⊢[pc] Assign (Loc pr) (Var x) : public TUnit) as write.
  { intros. eapply (T_assign _ _ _ _ _ _ _ handle handle);
      [by apply T_loc|apply specialise_type_subtype|by apply T_var|by apply join_least]. }
  do 2 (eapply T_let; [apply allocation_derivable|]). eapply T_let; [by apply T_open; [apply write|]|].
  apply (T_case _ _ _ _ _ _ _ _ _ _ (public TUnit) (public TUnit) ⊥);
    [destruct b; repeat constructor|done|by apply write; [|apply join_least]..].
Qed.

Section strict.
  Local Existing Instance strict_reading.

  Section hidden.
    Context {𝒜 : Attacker}.
    Hypothesis hidden : ¬ visible secret_bool.

    Lemma top_nat_hidden : ¬ visible top_nat.
    Proof using hidden. eapply hidden_flows; [|exact hidden]. by_computation. Qed.

    Lemma allocation_unary θ m : ⌈handle⌉E ⊤ allocation θ m.
    Proof. apply (unary_new _ top_nat ∅); [apply unary_of_value, figure_9_nat; eauto|done|apply specialise_type_subtype]. Qed.

    Lemma allocation_binary W m : ⟦handle⟧E allocation allocation W ∅ ∅ m.
    Proof.
      apply (binary_new _ top_nat); [apply binary_of_values, related_numbers|done|apply specialise_type_subtype..].
    Qed.

    Lemma pr_related W Σ m : identity_world pin_cells ⊑ W → ⟦TRef handle ^ ⊥⟧E (Loc pr) (Loc pr) W Σ Σ m.
    Proof.
      intros ?. apply binary_of_values, (binary_value_mono _ _ _ (identity_world pin_cells) _ m); [|done..].
      apply public_values, figure_8_ref. exists pr, pr. by split_and!.
    Qed.

    (** The released cells need not be matched, so long as those of the last writes are. *)
    Lemma release_then_choose_related (b1 b2 : bool) (one1 two1 one2 two2 : location) W m :
      identity_world pin_cells ⊑ W → θ1 W !! one1 = Some top_nat → θ2 W !! one2 = Some top_nat →
      ⟦handle⟧V (Loc (if b1 then one1 else two1)) (Loc (if b2 then one2 else two2)) W m →
      ⟦public TUnit⟧E (release_then_choose (boolean b1) (Loc one1) (Loc two1))
                      (release_then_choose (boolean b2) (Loc one2) (Loc two2)) W ∅ ∅ m.
    Proof using hidden.
      intros ? ? ? last. apply (binary_bind_frame (FAppR _ _) (FAppR _ _) (TUnit ^ ⊥)); [|done..|].
      { assert (specialise_type (TRef top_nat ^ secret_bool) (∅ ∪ {[s]}) <: handle) by (constructor; [by_computation|done]).
        apply binary_open; [|done]. apply (binary_assign (TRef top_nat ^ secret_bool) handle ⊥); [by apply pr_related| |done..].
        apply binary_of_values, hidden_values; [done|apply figure_9_ref; eauto..]. }
      intros W' m' ? ? ? ? [-> ->]%public_values%figure_8_unit.
      destruct b1, b2; do 2 (eapply binary_pure_step; [pure_step..|done|]; intros ? ?);
        (apply (binary_assign handle handle ⊥);
          [apply pr_related; later|apply binary_of_values; mono|apply specialise_type_subtype..|done|done]).
    Qed.

    (** The right run allocates its [one] alone, so that the left [one] goes with the right [two]. *)
    Lemma true_false W m :
      identity_world pin_cells ⊑ W → ⟦public TUnit⟧E (two_cells (boolean true)) (two_cells (boolean false)) W ∅ ∅ m.
    Proof using hidden.
      intros ?. apply (confined_bind_right [FAppR _ _] handle _ ⊤); [apply allocation_unary|apply top_nat_hidden|done..|].
      intros W1 m1 ? ? _ (one2 & -> & ?)%figure_9_ref. eapply binary_right_step; [pure_step|done|]. intros m2 _.
      apply (binary_bind_frame (FAppR _ _) (FAppR _ _) handle); [apply allocation_binary|done..|].
      intros W2 m3 ? ? ? _ last. pose proof last as (one1 & two2 & -> & -> & ? & _)%related_references.
      eapply binary_pure_step; [pure_step..|done|]. intros m4 ?.
      apply (confined_bind_left [FAppR _ _] handle _ ⊤); [apply allocation_unary|apply top_nat_hidden|done..|].
      intros W3 m5 ? ? ? (two1 & -> & _)%figure_9_ref. eapply binary_left_step; [pure_step|done|]. intros m6 ?.
      apply (release_then_choose_related true false one1 two1 one2 two2);
        [later|eapply lookup_weaken; [eassumption|later]..|mono].
    Qed.

    Lemma false_true W m :
      identity_world pin_cells ⊑ W → ⟦public TUnit⟧E (two_cells (boolean false)) (two_cells (boolean true)) W ∅ ∅ m.
    Proof using hidden.
      intros ?. apply (confined_bind_left [FAppR _ _] handle _ ⊤); [apply allocation_unary|apply top_nat_hidden|done..|].
      intros W1 m1 ? ? _ (one1 & -> & ?)%figure_9_ref. eapply binary_left_step; [pure_step|done|]. intros m2 _.
      apply (binary_bind_frame (FAppR _ _) (FAppR _ _) handle); [apply allocation_binary|done..|].
      intros W2 m3 ? ? ? _ last. pose proof last as (two1 & one2 & -> & -> & _ & ? & _)%related_references.
      eapply binary_pure_step; [pure_step..|done|]. intros m4 ?.
      apply (confined_bind_right [FAppR _ _] handle _ ⊤); [apply allocation_unary|apply top_nat_hidden|done..|].
      intros W3 m5 ? ? ? (two2 & -> & _)%figure_9_ref. eapply binary_right_step; [pure_step|done|]. intros m6 ?.
      apply (release_then_choose_related false true one1 two1 one2 two2);
        [later|eapply lookup_weaken; [eassumption|later]..|mono].
    Qed.
  End hidden.

  Lemma close_two_cells (γ : substitution) b : γ !! "ok" = Some (boolean b) → close γ (two_cells (Var "ok")) = two_cells (boolean b).
  Proof.
    intros given. cbv [two_cells release_then_choose let_in sequence if_then allocation]. cbn [close].
    repeat first [rewrite lookup_delete|rewrite lookup_delete_ne by done]. by rewrite given.
  Qed.

  Lemma unary_boolean {𝒜 : Attacker} v θ m : ⌈TBool⌉S v θ m → ∃ b, v = boolean b.
  Proof.
    intros [(? & -> & ->%figure_9_unit)|(? & -> & ->%figure_9_unit)]%figure_9_sum; [by exists true|by exists false].
  Qed.

  Lemma two_cells_secure : secure strict_reading {["ok" := secret_bool]} ∅ pin_cells ⊥ (two_cells (Var "ok")) (public TUnit).
  Proof.
    intros 𝒜 _. pose proof (λ b, typed_secure_against 𝒜 _ _ _ _ _ _ (two_cells_typed b)) as typed. apply secure_intro.
    - intros x ->%(scoped_mentions ["ok"])%elem_of_list_singleton; [by eexists|done].
    - intros δ θ m ? [_ each]. destruct (each "ok" _ eq_refl) as (v & given & [b ->]%unary_boolean).
      rewrite (close_two_cells _ _ given), <-(close_empty (two_cells _)). eapply secure_unary; [apply typed|done|].
      split; [apply closed_substitution_empty|by intros ? ? ?%lookup_empty_Some].
    - intros γ1 γ2 W m ? (_ & _ & each). destruct (each "ok" _ eq_refl) as (v1 & v2 & given1 & given2 & related).
      pose proof related as [[b1 ->]%unary_boolean [b2 ->]%unary_boolean]%binary_implies_unary.
      rewrite (close_two_cells _ _ given1), (close_two_cells _ _ given2). destruct (decide (b1 = b2)) as [<-|differ].
      + eapply binary_expression_mono; [eapply secure_closed_binary, typed|done..].
      + assert (¬ visible secret_bool).
        { intros sees. apply (related_not_apart _ _ _ _ _ related). destruct b1, b2; try done; by constructor. }
        destruct b1, b2; [done|by apply true_false|by apply false_true|done].
  Qed.

  Theorem constant_reference_secure : secure strict_reading ∅ ∅ pin_cells ⊥ constant_reference (public TUnit).
  Proof.
    apply (derivable_secure (secure strict_reading)); [done|].
    apply (T_let _ _ _ _ _ _ secret_bool); [|apply T_granted, two_cells_secure].
    apply (T_arithmetic _ _ _ _ _ Equal _ _ secret_nat ⊥); [|apply T_nat|by_computation].
    by eapply (T_deref _ _ _ _ _ _ secret_nat); [apply T_loc|..].
  Qed.
End strict.

(** ** A typed program with such runs
<<
    (if h then (new(0, nat^top); ()) else ());
    let one = new(0, nat^top) in
    let two = new(0, nat^top) in
    let shown = open s in new(if h then one else two, ref nat^top) in
    shown := one
>>
    The first line shifts the addresses, so that both runs release the same one. *)
Definition typed_alias : expr :=
  sequence (if_then (Var "h") (sequence allocation Unit) Unit) (
  let_in "one" allocation (
  let_in "two" allocation (
  let_in "shown" (Open s (New (if_then (Var "h") (Var "one") (Var "two")) handle)) (
  Assign (Var "shown") (Var "one"))))).

Theorem typed_alias_typed : ⟨{["h" := secret_bool]}; ∅; ∅⟩ ⊢[⊥] typed_alias : public TUnit.
Proof.
  assert (∀ Γ pc, ⟨Γ; ∅; ∅⟩ ⊢[pc] Unit : TUnit ^ secret_bool) as unit.
  { intros. apply (T_sub _ _ _ _ _ pc _ _ (public TUnit)); [apply T_unit|done|by constructor]. }
  apply (T_let _ _ _ _ _ _ (TUnit ^ secret_bool)).
  { apply (T_case _ _ _ _ _ _ _ _ _ _ (public TUnit) (public TUnit) secret_bool); [by apply T_var|done| |apply unit].
    apply (T_app _ _ _ ∅ _ _ ⊤ _ _ handle handle _ ⊥); [apply T_lambda, unit| |done|by_computation|done..].
    eapply T_new; [apply T_nat|by_computation|by repeat constructor]. }
  do 2 (eapply T_let; [apply allocation_derivable|]). apply (T_let _ _ _ _ _ _ (public (TRef handle))).
  - apply T_open; [|done].
    apply (T_new _ _ _ _ _ _ handle (TRef top_nat ^ secret_bool)); [|done|constructor; [by_computation|done]].
    apply (T_case _ _ _ _ _ _ _ _ _ _ (public TUnit) (public TUnit) secret_bool); [by apply T_var|done|..];
      (apply (T_sub _ _ _ _ _ ⊤ _ _ handle); [by apply T_var|done|by constructor]).
  - eapply (T_assign _ _ _ _ _ _ _ handle handle);
      [by apply T_var|apply specialise_type_subtype|by apply T_var|by apply join_least].
Qed.

(** ** The runs *)
Section runs.
  Local Existing Instance outsider.

  (** The address [released] is written to [cell] with [s] open, and then [later] is with [s] shut. *)
  Definition two_addresses (cell released later : location) : trace :=
    Saw (OOpen s) ∅ (Saw (Write cell handle (Loc released)) {[s]} (Saw (OUnopen s) ∅
      (Saw (Write cell handle (Loc later)) ∅ (Returned Unit)))).

  Definition with_pin (n : N) : state :=
    {[pin := (Nat n, secret_nat); sec := (Nat 0, top_nat); pr := (Loc sec, handle)]}.

  Lemma constant_reference_runs :
    shows ∅ constant_reference (with_pin 1234) (two_addresses pr 3 3) ∧
    shows ∅ constant_reference (with_pin 0) (two_addresses pr 3 4).
  Proof. split; apply (run_shows 20); by vm_compute. Qed.

  Lemma typed_alias_runs :
    shows ∅ (substitute "h" (boolean true) typed_alias) ∅ (two_addresses 3 1 1) ∧
    shows ∅ (substitute "h" (boolean false) typed_alias) ∅ (two_addresses 2 1 0).
  Proof. split; apply (run_shows 20); by vm_compute. Qed.
End runs.
