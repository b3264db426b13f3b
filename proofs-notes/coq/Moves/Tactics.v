(** The tactics of a certificate. Each does one fixed thing, and none searches. *)
From Whr Require Export Moves.Start Moves.Summaries Moves.Numbers Moves.Opaque Moves.TypedParts.

Global Arguments recall {_ _ _} wanted {_ _ _ _ _ _ _ _} _ _ _.

(** An equation that holds by computing. The kernel does that, once, so a false one fails at [Qed].
    In a proof by hand, [vm_compute; reflexivity] does the same and fails at once. *)
Ltac computed := lazymatch goal with |- @eq ?X _ ?expected => vm_cast_no_check (@eq_refl X expected) end.

(** * Starting *)

Ltac start_secure inputs := refine (start_secure inputs _ _ _ _ _ _ _); [computed|].
Ltac start_related inputs := refine (start_related inputs _ _ _ _ _ _ _ _); [computed|].
Ltac start_related_against A inputs := refine (start_related_against A inputs _ _ _ _ _ _ _ _ _); [computed|].

(** Once every input has its values: Figure 5, and Figure 9 for each program. *)
Ltac figures :=
  cbv beta iota delta [each_input two_figures three_figures];
  lazymatch goal with |- _ ∧ _ ∧ _ => refine (conj _ (conj _ _)) | |- _ ∧ _ => refine (conj _ _) end.

(** * Unknown values *)

(** The shape or the type, unfolded down to the first constructor of each leaf of its pairs. *)
Ltac spell_shape B :=
  lazymatch eval hnf in B with
  | TProduct ?τ1 ?τ2 => let τ1 := spell_type τ1 in let τ2 := spell_type τ2 in constr:(TProduct τ1 τ2)
  | ?leaf => leaf
  end
with spell_type τ :=
  lazymatch eval hnf in τ with Annotated ?B ?p => let B := spell_shape B in constr:(Annotated B p) end.

Ltac spell_value s B :=
  let s' := eval hnf in s in let B' := spell_shape B in change (any_value s B) with (any_value s' B').

(** Turns "any value of this shape" into a quantifier for each of its parts. *)
Ltac any_values :=
  lazymatch goal with
  | |- any_value ?s ?B _ (λ _ _, any_value ?s' ?B' _ _) => spell_value s B; spell_value s' B'
  | |- any_value ?s ?B _ _ => spell_value s B
  end;
  cbv beta iota zeta delta [any_value].

(** The same for "any two related values", with one quantifier for a part that both runs must share. *)
Ltac related_values :=
  lazymatch goal with
  | |- any_related _ _ _ => idtac
  | |- calls_related _ _ _ _ _ _ _ _ => unfold calls_related
  | |- each_input ?inputs ?put1 ?put2 ?Φ ?k =>
      lazymatch eval hnf in inputs with
      | (?x, ?τ) :: ?rest => refine (next_input x τ rest put1 put2 Φ k _)
      end
  end;
  lazymatch goal with
  | |- any_related ?τ ?Φ ?k =>
      let τ := spell_type τ in
      let plan := eval vm_compute in (sharing_of true τ) in
      refine (related_if_shared plan τ Φ k _ _); [computed|cbv beta iota zeta delta [any_shared any_linked any_value]]
  end.

(** * Goals and induction *)

Ltac one_by_one := repeat apply Forall_cons_2; [..|apply Forall_nil_2].

(** The index of a lemma is no lower than that of the goal. *)
Ltac no_higher := repeat first [exact (le_n _)|apply Nat.le_le_pred].
Ltac nothing_at_0 := repeat apply conj; [red; intros; apply goal_at_0..|exact I].

(** * Arithmetic *)

Ltac unfold_arithmetic := cbv beta iota delta [yields divides].

(** Sums of products of naturals are natural. *)
Ltac natural :=
  repeat apply conj;
  repeat first [assumption|apply Z.add_nonneg_nonneg|apply Z.mul_nonneg_nonneg];
  discriminate.

(** Puts each named number for its name. [subst] might go by some other equation about the name. *)
Ltac expand :=
  repeat lazymatch goal with
  | named : is_named ?x ?z |- _ =>
      tryif is_var x then (apply (@eq_sym Z x z) in named; destruct named) else red in named
  end.

(** An arithmetic premise. Most often it is one that the goal has already. *)
Ltac calculate :=
  unfold_arithmetic;
  first [ solve [repeat apply conj; first [assumption|exact I]]
        | expand; repeat apply conj;
          first [assumption|exact I|lazymatch goal with |- @eq Z _ _ => ring end|lia] ].

Ltac known_result :=
  first [ assumption
        | expand; match goal with known : is_result ?o _ _ _ |- is_result ?o _ _ _ => apply (result_equal known); ring end ].

(** Each of these leaves the arithmetic premise of its rule as the first goal. *)
Tactic Notation "name_quotient" ident(r) constr(a) constr(b) :=
  apply (name_result OQuotient a b); cbv beta iota; [|intros r ? ? ?].

Tactic Notation "equate" constr(x) constr(z) :=
  lazymatch goal with
  | |- goal ?A ?Φ ?c ?n =>
      lazymatch eval pattern x in Φ with ?facts _ =>
      lazymatch eval pattern x in c with ?claim _ => refine (equate x z A facts claim n _ _); [|cbv beta] end end
  end.

(** Coq would name these hypotheses as a certificate names its variables. *)
Ltac split_zero z := let H := fresh "H" in destruct (Z.eq_dec z 0%Z) as [H|H].
Ltac split_sign z := let H := fresh "H" in destruct (Z_le_gt_dec 0%Z z) as [H|H].

(** [lia] takes a product of unknowns for a new unknown. These tell it more. *)
Ltac product_is_natural z := assert (0 <= z)%Z by natural.
Ltac put n z := assert (n = z) as -> by calculate.
Ltac multiply_bound m z := assert (0 <= m * z)%Z by (apply Z.mul_nonneg_nonneg; [first [natural|calculate]|calculate]).
Ltac multiply_equation m z := assert (m * z = 0)%Z by (apply Z.mul_eq_0; right; calculate).

(** Begins to show a fact about numbers by refuting its opposite. *)
Ltac suppose_not :=
  expand; let H := fresh "H" in lazymatch goal with |- ?P => destruct (decide P) as [H|H]; [exact H|exfalso] end.

(** What a lemma takes for granted of its numbers. *)
Ltac condition :=
  lazymatch goal with
  | |- is_named _ _ => first [assumption|red; calculate]
  | |- is_result _ _ _ _ => known_result
  | _ => calculate
  end.
