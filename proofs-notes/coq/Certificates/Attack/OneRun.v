(** An attack on Figure 9: one run gets stuck, shows something below its pc, or makes a value that
    does not fit its type. *)
From Whr Require Export Certificates.Attack.TwoRuns.

Inductive lone_move :=
  | Act (what : action)
  (** Turns from the run to the contents of a declared cell. *)
  | InspectCell (l : location)
  (** Likewise for a cell that the next step uses, before that step or after it. The defender must
      have it in [θ], or else the attacker could take it away, and the run would be stuck. *)
  | InspectUsed (l : location) (Σ : lockset) (after : bool)
  (** Turns from a run that has ended to its value. *)
  | InspectResult
  (** Holds a value to the form of its type, and turns to what it holds or refers to. *)
  | EnterValue (s : side)
  | CallAlone (argument : evidence)
  (** The strict reading: a function must be related to itself. *)
  | InItself (moves : list move).

Inductive lone_subject := Term (τ : type) (pc : policy) (e : expr) | Value (τ : type) (v : expr).

Inductive lone_position := Alone (S : state) (about : lone_subject) | RefutedAlone | FoulAlone.

Section one_run.
  Context `{Signature} {R : Reading} {sound : Sound R} {𝒜 : Attacker}.
  Variable θ : store_typing.
  Implicit Types (S : state) (Σ : lockset) (τ : type) (pc : policy).

  Let justified := justifies θ (declared_matching θ).

  Definition below pc ω : bool :=
    match observation_policy ω with Some p => bool_decide (¬ pc ⊑ p) | None => false end.

  Fixpoint lone_steps (n : nat) Σ fresh τ pc e S : lone_position :=
    match n with
    | 0 => Alone S (Term τ pc e)
    | Datatypes.S n =>
        match take_step Σ fresh e S with
        | Some (e', S', ω, _) => if below pc ω then RefutedAlone else lone_steps n Σ fresh τ pc e' S'
        | None => if decide (¬ value e ∧ step_function e Σ S = None) then RefutedAlone else FoulAlone
        end
    end.

  Definition enter (s : side) S τ v : lone_position :=
    match shape_of τ, v with
    | TUnit, Unit | TNat, Nat _ | TArrow _ _ _ _, Lambda _ _ => FoulAlone
    | TSum τ' _, Inl w | TSum _ τ', Inr w => Alone S (Value τ' w)
    | TProduct τ1 τ2, Pair v1 v2 => Alone S (on s (Value τ1 v1) (Value τ2 v2))
    | TRef cell, Loc l =>
        match S !! l with
        | Some (w, cell') => if decide (cell' = cell) then Alone S (Value cell w) else RefutedAlone
        | None => RefutedAlone
        end
    | _, _ => RefutedAlone
    end.

  Definition advance_alone (next : lone_move) S (about : lone_subject) : lone_position :=
    match next, about with
    | Act (Take n Σ fresh), Term τ pc e => lone_steps (N.to_nat n) Σ fresh τ pc e S
    | Act (Change l ev), _ =>
        match S !! l with
        | Some (_, cell) =>
            if justified ev cell then Alone (<[l := (supplied Left ev, cell)]> S) about else FoulAlone
        | None => FoulAlone
        end
    | InspectCell l, _ =>
        match θ !! l with Some cell => enter Left S (TRef cell ^ ⊥) (Loc l) | None => FoulAlone end
    | InspectUsed l Σ after, Term _ _ e =>
        match S !! l, step_function e Σ (delete l S), step_function e Σ S with
        | Some (_, cell), None, Some (_, S', _, _) =>
            enter Left (if after then S' else S) (TRef cell ^ ⊥) (Loc l)
        | _, _, _ => FoulAlone
        end
    | InspectResult, Term τ _ e => if decide (value e) then Alone S (Value τ e) else FoulAlone
    | EnterValue s, Value τ v => enter s S τ v
    | CallAlone argument, Value (Annotated (TArrow τ1 _ pc τ2) _) (Lambda x e) =>
        if justified argument τ1 then Alone S (Term τ2 pc (substitute x (supplied Left argument) e))
        else FoulAlone
    | InItself moves, Value τ v =>
        if is_strict && refutes θ moves (At (declared_matching θ) S S (Values (shape_of τ ^ ⊥) v v))
        then RefutedAlone else FoulAlone
    | _, _ => FoulAlone
    end.

  Fixpoint refutes_alone (moves : list lone_move) (here : lone_position) : bool :=
    match here, moves with
    | RefutedAlone, _ => true
    | Alone S1 about, next :: later => refutes_alone later (advance_alone next S1 about)
    | _, _ => false
    end.

  Definition defended_alone (m : nat) (here : lone_position) : Prop :=
    match here with
    | Alone S1 about =>
        ∃ θ', θ ⊆ θ' ∧ well_formed S1 m θ' ∧
          match about with Term τ pc e => ⌈τ⌉E pc e θ' m | Value τ v => ⌈τ⌉V v θ' m end
    | RefutedAlone => False
    | FoulAlone => True
    end.

  Lemma justified_unary ev τ (θ' : store_typing) m :
    θ ⊆ θ' → justified ev τ = true → ⌈τ⌉V (supplied Left ev) θ' m.
  Proof using sound.
    intros ? ?. eapply (binary_left _ _ _ (identity_world θ')), justifies_related; [|done].
    by apply knows_declared.
  Qed.

  Lemma unary_round τ pc e Σ S (θ' : store_typing) m :
    ⌈τ⌉E pc e θ' (1 + m) → ¬ value e → well_formed S m θ' → unary_answer τ pc e Σ S θ' m.
  Proof. intros [[_ rounds]|?%unary_is_value]%figure_9_expression ? ?; [|done]. apply rounds; [done|lia|done]. Qed.

  Lemma used_cell_is_typed τ pc e Σ S (θ' : store_typing) m l v cell :
    ⌈τ⌉E pc e θ' (1 + m) → ¬ value e → well_formed S m θ' →
    S !! l = Some (v, cell) → step_function e Σ (delete l S) = None → θ' !! l = Some cell.
  Proof using sound.
    intros related ? formed ? stuck. destruct (θ' !! l) eqn:typed.
    { destruct (formed _ _ typed) as (? & ? & _). by simplify_eq. }
    destruct (unary_round _ _ _ Σ (delete l S) _ _ related) as [[? ?]%repair_made%step_function_total _];
      [done| |congruence].
    intros k τk ?. rewrite lookup_delete_ne by congruence. by apply formed.
  Qed.

  Lemma lone_steps_defended Σ fresh τ pc m n : ∀ e S,
    defended_alone (n + m) (Alone S (Term τ pc e)) → defended_alone m (lone_steps n Σ fresh τ pc e S).
  Proof using sound.
    induction n as [|n IH]; intros e S stands; [done|]. destruct stands as (θ' & ? & ? & related).
    assert (¬ value e → unary_answer τ pc e Σ S θ' (n + m)) as answer.
    { intros ?. apply unary_round; [done|done|mono]. }
    cbn [lone_steps]. destruct (take_step _ _ _ _) as [[[[e' S'] ω] ?]|] eqn:steps.
    - apply step_taking_sound in steps.
      destruct (proj2 (answer (step_not_value _ _ _ _ _ _ _ steps)) _ _ _ _ steps) as (confined & θ'' & ? & ? & ?).
      replace (below pc ω) with false; [apply IH; exists θ''; split_and!; [later|done..]|].
      unfold below. destruct (observation_policy ω) eqn:?; [|done]. rewrite bool_decide_false; auto.
    - case_decide as stuck; [destruct stuck as [[progress _]%answer stuck]|done].
      apply repair_made, step_function_total in progress as [? ?]. congruence.
  Qed.

  Lemma enter_defended s S τ v m :
    defended_alone m (Alone S (Value τ v)) → defended_alone m (enter s S τ v).
  Proof.
    intros (θ' & ? & formed & related). destruct τ as [[] p]; unfold enter; cbn [shape_of] in *.
    - by apply figure_9_unit in related as ->.
    - by apply figure_9_nat in related as [? ->].
    - apply figure_9_sum in related as [(? & -> & ?)|(? & -> & ?)]; by exists θ'.
    - apply figure_9_product in related as (? & ? & -> & ? & ?). exists θ'. by destruct s.
    - apply figure_9_ref in related as (l & -> & (? & -> & ?)%formed).
      rewrite decide_True by done. by exists θ'.
    - by apply figure_9_arrow in related as (? & ? & -> & _).
  Qed.

  Lemma strict_state_self_related S (θ' : store_typing) m :
    is_strict = true → well_formed S m θ' → related_states S S m (identity_world θ').
  Proof using sound.
    intros ? formed. apply related_states_intro; [done..|]. intros l ? [<- [τ typed]].
    destruct (formed _ _ typed) as (v & ? & ?). exists τ, v, v. auto 7 using self_related.
  Qed.

  Lemma advance_alone_defended next S about :
    (∀ m, defended_alone m (Alone S about)) → ∀ m, defended_alone m (advance_alone next S about).
  Proof using sound.
    intros stands m. destruct next as [[n Σ fresh|l ev]|l|l Σ after| |s|argument|moves]; cbn [advance_alone].
    - destruct about; [by apply lone_steps_defended|done].
    - destruct (stands m) as (θ' & ? & ? & ?), (S !! l) as [[old cell]|] eqn:?; [|done].
      destruct (justified ev cell) eqn:?; [|done].
      exists θ'. split_and!; [done| |done]. eapply well_formed_change; eauto using justified_unary.
    - destruct (stands m) as (θ' & ? & ? & _), (θ !! l) as [cell|] eqn:?; [|done].
      apply enter_defended. exists θ'. split_and!; [done..|].
      apply figure_9_ref. exists l. split; [done|by eapply lookup_weaken].
    - destruct (stands (1 + m)) as (θ' & ? & ? & related). destruct about as [τ pc e|]; [|done].
      destruct (S !! l) as [[v cell]|] eqn:found; [|done].
      destruct (step_function e Σ (delete l S)) eqn:stuck; [done|].
      destruct (step_function e Σ S) as [[[[e' S'] ω] Σ']|] eqn:steps; [|done].
      apply step_function_sound in steps. pose proof (step_not_value _ _ _ _ _ _ _ steps) as running.
      assert (well_formed S m θ') as formed by mono.
      pose proof (used_cell_is_typed _ _ _ _ _ _ _ _ _ _ related running formed found stuck).
      destruct (proj2 (unary_round _ _ _ Σ _ _ _ related running formed) _ _ _ _ steps) as (_ & θ'' & ? & ? & _).
      apply enter_defended. exists (if after then θ'' else θ').
      destruct after; (split_and!; [later|done|apply figure_9_ref; eauto using lookup_weaken]).
    - destruct about; [|done]. case_decide; [|done].
      destruct (stands m) as (θ' & ? & ? & [[? _]|?]%figure_9_expression); [done|by exists θ'].
    - destruct about; [done|by apply enter_defended].
    - destruct (stands (1 + m)) as (θ' & ? & ? & related). destruct about as [|[[] p] v]; try done.
      apply figure_9_arrow in related as (? & ? & -> & _ & calls & _).
      destruct (justified argument _) eqn:?; [|done].
      exists θ'. split_and!; [done|mono|]. apply calls; [done|lia|by apply justified_unary].
    - destruct about as [|τ v]; [done|]. destruct (_ && _) eqn:refuted; [|done].
      apply andb_prop in refuted as [? refuted]. apply (refutes_sound _ _ _ refuted). intros k.
      destruct (stands k) as (θ' & ? & ? & ?). exists (identity_world θ').
      split_and!; [by apply knows_declared|by apply strict_state_self_related|apply self_related; auto].
  Qed.

  Theorem refutes_alone_sound moves : ∀ here,
    refutes_alone moves here = true → ¬ ∀ m, defended_alone m here.
  Proof using sound.
    induction moves as [|next later IH]; intros [] refuted stands; try done; try exact (stands 0).
    apply (IH _ refuted), advance_alone_defended, stands.
  Qed.
End one_run.
