(** Figure 2 as a function, and the proof that it is Figure 2. *)
From Whr Require Export Semantics.ReductionFacts.

(** The right-hand side of a step: [e', S', ω, Σ']. *)
Notation outcome := (expr * state * observation * lockset)%type.

Definition inside (around : expr → expr) (inner : option outcome) : option outcome :=
  match inner with
  | Some (e', S', ω, Σ') => Some (around e', S', ω, Σ')
  | None => None
  end.

(** The step of [e], if any, in which an allocation takes the location [fresh]. *)
Fixpoint step_taking (fresh : location) (e : expr) (Σ : lockset) (S : state) : option outcome :=
  let go e := step_taking fresh e Σ S in
  let silently e' := Some (e', S, Silent, Σ) in
  match e with
  | Var _ | Unit | Nat _ | Lambda _ _ | Loc _ => None
  | Open σ e => Some (Opened σ e, S, OOpen σ, Σ)
  | Opened σ e =>
      if is_value e then Some (e, S, OUnopen σ, Σ)
      else inside (Opened σ) (step_taking fresh e (Σ ∪ {[σ]}) S)
  | Close σ e => Some (Closed σ e, S, OClose σ, Σ)
  | Closed σ e =>
      if is_value e then Some (e, S, OUnclose σ, Σ)
      else inside (Closed σ) (step_taking fresh e (Σ ∖ {[σ]}) S)
  | Deref e =>
      if is_value e then
        match e with
        | Loc l => match S !! l with Some (v, _) => silently v | None => None end
        | _ => None
        end
      else inside Deref (go e)
  | New e τ =>
      if is_value e then
        match S !! fresh with
        | None => Some (Loc fresh, <[fresh := (e, τ)]> S, Write fresh τ e, Σ)
        | Some _ => None
        end
      else inside (λ e, New e τ) (go e)
  | Assign e e' =>
      if is_value e then
        match e with
        | Loc l =>
            if is_value e' then
              match S !! l with
              | Some (_, τ) => Some (Unit, <[l := (e', τ)]> S, Write l τ e', Σ)
              | None => None
              end
            else inside (Assign e) (go e')
        | _ => None
        end
      else inside (λ e, Assign e e') (go e)
  | App e e' =>
      if is_value e then
        match e with
        | Lambda x body =>
            if is_value e' then silently (substitute x e' body) else inside (App e) (go e')
        | _ => None
        end
      else inside (λ e, App e e') (go e)
  | Pair e e' => if is_value e then inside (Pair e) (go e') else inside (λ e, Pair e e') (go e)
  | Fst e =>
      if is_value e then match e with Pair v _ => silently v | _ => None end else inside Fst (go e)
  | Snd e =>
      if is_value e then match e with Pair _ v => silently v | _ => None end else inside Snd (go e)
  | Inl e => inside Inl (go e)
  | Inr e => inside Inr (go e)
  | Case e x e' y e'' =>
      if is_value e then
        match e with
        | Inl v => silently (substitute x v e')
        | Inr v => silently (substitute y v e'')
        | _ => None
        end
      else inside (λ e, Case e x e' y e'') (go e)
  | When σ e e' =>
      if decide (σ ∈ Σ)
      then if is_value e then silently e else inside (λ e, When σ e e') (go e)
      else if is_value e' then silently e' else inside (When σ e) (go e')
  | Arithmetic op e e' =>
      if is_value e then
        if is_value e'
        then match e, e' with Nat n, Nat m => silently (calculate op n m) | _, _ => None end
        else inside (Arithmetic op e) (go e')
      else inside (λ e, Arithmetic op e e') (go e)
  end.

(** The location after the last. *)
Definition next_location (S : state) : location :=
  foldr (λ cell, N.max (N.succ cell.1)) 0%N (map_to_list S).

Definition step_function (e : expr) (Σ : lockset) (S : state) : option outcome :=
  step_taking (next_location S) e Σ S.

Lemma next_location_fresh S : S !! next_location S = None.
Proof.
  apply eq_None_not_Some. intros [cell found%elem_of_map_to_list].
  enough (∀ l, (l, cell) ∈ map_to_list S → (l < next_location S)%N) as below.
  { apply below in found. lia. }
  unfold next_location. intros l. clear found. induction (map_to_list S) as [|first rest IH].
  - by intros ?%elem_of_nil.
  - intros [<-|?%IH]%elem_of_cons; simpl; lia.
Qed.

Lemma inside_some around inner e' S' ω Σ' :
  inside around inner = Some (e', S', ω, Σ') → ∃ e, e' = around e ∧ inner = Some (e, S', ω, Σ').
Proof. destruct inner as [[[[]]]|]; naive_solver. Qed.

Lemma step_taking_sound fresh e Σ S e' S' ω Σ' :
  step_taking fresh e Σ S = Some (e', S', ω, Σ') → ⟨e, Σ, S⟩ ⟶ ⟨e', S', ω, Σ'⟩.
Proof.
  revert Σ e'. induction e; intros Σ result computed; cbn [step_taking] in computed;
    repeat match type of computed with
    | context [match ?tested with _ => _ end] => destruct tested eqn:?; try discriminate computed
    end;
    first [apply inside_some in computed as (? & -> & ?)|simplify_eq];
    repeat match goal with
    | known : is_value _ = true |- _ => apply is_value_true in known
    | known : value (_ _) |- _ => inversion_clear known
    end;
    econstructor; by eauto.
Qed.

Lemma step_taking_complete fresh e Σ S e' S' ω Σ' :
  ⟨e, Σ, S⟩ ⟶ ⟨e', S', ω, Σ'⟩ →
  (∀ l τ v, ω = Write l τ v → S !! l = None → l = fresh) →
  step_taking fresh e Σ S = Some (e', S', ω, Σ').
Proof.
  induction 1; intros taken; cbn [step_taking is_value];
    repeat match goal with
    | known : value _ |- _ => apply is_value_true in known; rewrite ?known
    | known : step _ _ _ _ _ _ _ |- _ => apply step_not_value, is_value_false in known; rewrite ?known
    end;
    rewrite ?decide_True, ?decide_False, ?IHstep by done; try done.
  2: rewrite <-(taken _ _ _ eq_refl) by done.
  all: by simplify_option_eq.
Qed.

(** The steps of Figure 2 are exactly those computed, for one fresh location or another. *)
Theorem step_correct e Σ S e' S' ω Σ' :
  ⟨e, Σ, S⟩ ⟶ ⟨e', S', ω, Σ'⟩ ↔ ∃ fresh, step_taking fresh e Σ S = Some (e', S', ω, Σ').
Proof.
  split; [|intros [? ?]; by eapply step_taking_sound].
  intros steps. exists (match ω with Write l _ _ => l | _ => 0%N end).
  apply step_taking_complete; [done|by intros ? ? ? ->].
Qed.

Lemma step_function_sound e Σ S e' S' ω Σ' :
  step_function e Σ S = Some (e', S', ω, Σ') → ⟨e, Σ, S⟩ ⟶ ⟨e', S', ω, Σ'⟩.
Proof. apply step_taking_sound. Qed.

Lemma step_taking_total fresh e Σ S : reducible e Σ S → S !! fresh = None → is_Some (step_taking fresh e Σ S).
Proof.
  intros (e' & S' & ω & Σ' & steps) unused.
  induction steps; cbn [step_taking is_value];
    repeat match goal with
    | known : value _ |- _ => apply is_value_true in known; rewrite ?known
    | known : step _ _ _ _ _ _ _ |- _ => apply step_not_value, is_value_false in known; rewrite ?known
    | IH : _ → is_Some _ |- _ => destruct (IH unused) as [[[[]]] ->]; clear IH
    end;
    rewrite ?decide_True, ?decide_False by done; simplify_option_eq; eauto.
Qed.

(** The function stops only where Figure 2 does. *)
Theorem step_function_total e Σ S : reducible e Σ S ↔ is_Some (step_function e Σ S).
Proof.
  split; [|intros [[[[]]] ?%step_function_sound]; by do 4 eexists].
  intros ?. by apply step_taking_total, next_location_fresh.
Qed.
