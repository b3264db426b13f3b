(** The moves, for a person. Each tactic reads the arguments of a move's lemma off the goal, where a
    certificate spells them out, and shows the next position as a program. [docs/certify.md] lists them. *)
From Whr Require Export Moves.Notation Moves.Tactics.

(** Coq's lists have an [Add] too. *)
Notation Add := Spec.Arithmetic.Add (only parsing).

(** A goal file adds the names of its cells, so that they stay in view. *)
Ltac evaluate t := eval cbv -[Z.add Z.sub Z.mul Z.pow] in t.

Ltac checked := vm_compute; reflexivity.
Ltac arithmetic := repeat apply conj; first [assumption|lia|natural|nia].

(** Turns "any value of this type" into a quantifier for each of its parts, in each run. *)
Ltac link_values :=
  lazymatch goal with
  | |- any_related _ _ _ => refine (related_if_linked _ _ _ _)
  | |- calls_related _ _ _ _ _ _ _ _ => refine (related_if_linked _ _ _ _)
  | |- _ → calls_related _ _ _ _ _ _ _ _ => let strictly := fresh in intros strictly; link_values; revert strictly
  | _ => idtac
  end.
Ltac unfold_values :=
  link_values; cbv beta iota zeta delta [any_value any_linked any_inputs shape_of policy_of pick TBool].

(** Works out the terms that a move has led to. *)
Ltac show_terms :=
  lazymatch goal with
  | |- goal ?A ?Φ (At ?P) ?n =>
      let left := evaluate (term_at OnLeft P) in
      let right := evaluate (term_at OnRight P) in
      let plain := lazymatch P with
                   | context [Both ?τ ?Σ] => constr:(Both τ Σ None left right)
                   | context [One ?τ ?pc] => constr:(One τ pc None left)
                   end in
      apply (restate (At plain)); [checked|]
  | |- ?t ⇝ ?r => let plain := evaluate t in change (plain ⇝ r)
  end.

(** * Beginning *)

(** Definition 4.3, for any related values of the variables that the program mentions. *)
Tactic Notation "play" uconstr(inputs) :=
  refine (secure_by_game inputs _ _ _ _ _ _ _); [checked|]; let n := fresh "index" in intros n; unfold_values.

(** Follows up the links, from the oldest. One between pairs is taken apart unless it has been, and two
    numbers that these attackers see to be linked become one. *)
Ltac identify_from age :=
  lazymatch goal with
  | |- goal _ ?Φ _ _ =>
      let facts := eval cbv -[number] in Φ in
      lazymatch eval cbv -[number] in (length facts - age, nth_error (rev facts) age) with
      | (S ?i, Some ?fact) =>
          lazymatch eval cbv -[number] in (fact, parts_of fact) with
          | (Link _ TNat (number ?x) (number ?y), _) =>
              try (apply (linked_numbers i x y); [checked|assumption..|];
                   let same := fresh in intros same; first [subst y|clear same])
          | (_, ?part :: _) => lazymatch facts with context [part] => idtac | _ => apply (unpack i) end
          | _ => idtac
          end;
          identify_from (S age)
      | _ => idtac
      end
  end.
Ltac identify := identify_from 0.

(** Leaves Figure 5 for each actor, and then Figure 9 for each. *)
Ltac each_figure :=
  apply conj; (eapply each_actor; [checked|]); one_by_one; show_terms; identify.

(** * Values *)

Ltac fact_from i :=
  lazymatch goal with
  | |- goal _ ?Φ _ _ =>
      lazymatch eval hnf in (nth_error Φ i) with
      | Some _ => first [apply (assumed (i, [])); checked|fact_from (S i)]
      end
  end.

(** Figures 8 and 9, as far as they go by the facts and by the form of the values. *)
Ltac values :=
  first
    [ fact_from 0
    | lazymatch goal with
      | |- goal _ _ (Values _ _ _) _ =>
          first [refine (values_hidden _ _ _ _ _ _ _ _ _); [checked|values..]|apply values_linked; values]
      | |- goal _ _ (Value _ _ _) _ =>
          first [ refine (value_unit _ _ _ _) | refine (value_number _ _ _ _ _)
                | refine (value_pair _ _ _ _ _ _ _ _ _ _); values
                | refine (value_inl _ _ _ _ _ _ _ _); values | refine (value_inr _ _ _ _ _ _ _ _); values
                | refine (value_declared _ _ _ _ _ _ _); checked ]
      | |- goal _ _ (Link _ _ _ _) _ =>
          first [ refine (link_unit _ _ _) | refine (link_numbers _ _ _ _ _ _); try arithmetic
                | refine (link_pair _ _ _ _ _ _ _ _ _ _ _); values
                | refine (link_inl _ _ _ _ _ _ _ _); values | refine (link_inr _ _ _ _ _ _ _ _); values
                | refine (link_declared _ _ _ _ _ _); checked ]
      end
    | idtac ].

(** A goal for each tag of the unknown sum [v]. Where a link says otherwise, there is none. *)
Ltac clash_from i :=
  lazymatch goal with
  | |- goal _ ?Φ _ _ =>
      lazymatch eval hnf in (nth_error Φ i) with Some _ => first [apply (linked_clash i); checked|clash_from (S i)] end
  end.
Ltac show_tag :=
  match goal with
  | |- goal ?A ?Φ ?c ?n =>
      lazymatch c with
      | context C [SValue (Inl (denote ?w)) _] => let c := context C [SInl w] in change (goal A Φ c n)
      | context C [SValue (Inr (denote ?w)) _] => let c := context C [SInr w] in change (goal A Φ c n)
      end
  end.
Ltac cases v :=
  lazymatch goal with
  | |- context [Value ?s (TSum ?τ1 ?τ2) v] =>
      apply (split_sum s τ1 τ2 v); [fact_from 0|unfold_values; intros; subst v; repeat show_tag; try clash_from 0..]
  end.

(** * Steps *)

(** Gives [apply_to] the operands of [redex] and a result, which it must show to be right. *)
Ltac with_result redex apply_to :=
  let operand t := lazymatch t with SNumber ?z => z | SNat ?z => z end in
  lazymatch evaluate redex with
  | SArithmetic ?op ?a ?b =>
      let x := operand a in
      let y := operand b in
      let attempt r := apply_to op x y r; [checked|unfold_arithmetic; arithmetic|] in
      lazymatch op with
      | Add => attempt (SNumber (x + y))
      | Multiply => attempt (SNumber (x * y))
      | Subtract => first [attempt (SNumber (x - y))|attempt (SNat 0)]
      | _ => first [attempt (SInl SUnit)|attempt (SInr SUnit)]
      end
  end.

(** At most [count] unseen steps of one run that need no thought, or else one operation on unknown numbers. *)
Ltac steps s count :=
  lazymatch goal with
  | |- goal _ _ (At ?P) _ =>
      first [ apply (alone_steps s (pred count)); [checked|]
            | with_result (redex (focus_at s P)) ltac:(fun op x y r => apply (alone_arithmetic s op x y r)) ]
  | |- ?t ⇝ _ =>
      first [ progress (apply (leads_silently count); show_terms)
            | with_result (redex (innermost t)) ltac:(fun op x y r => apply (leads_by_arithmetic op x y r)) ]
  end; show_terms.

(** Takes the runs on until a test is undecided, a cell is used, or a step is seen. A loop whose
    tests are all decided would go on for ever, so there is a bound. *)
Ltac run_one s fuel := lazymatch fuel with S ?less => try (steps s 50; run_one s less) | 0 => idtac end.
Ltac run := try show_terms; run_one OnLeft 20; run_one OnRight 20.

(** Uses a proof of [t ⇝ r] on a run that is about to evaluate [t]. Its premises go to [arithmetic]. *)
Ltac skip_from s depth fact :=
  let by_fact := show_terms; eapply fact; try arithmetic in
  lazymatch goal with
  | |- goal _ _ (At ?P) _ =>
      first [ eapply (alone_silently s depth); [checked|by_fact|]
            | lazymatch eval vm_compute in (depth <? height (term_at s P)) with true => skip_from s (S depth) fact end ]
  | |- ?t ⇝ _ =>
      first [ eapply (leads_inside depth); [by_fact|]
            | lazymatch eval vm_compute in (depth <? height t) with true => skip_from s (S depth) fact end ]
  end.
Ltac skip fact := first [skip_from OnLeft 0 fact|skip_from OnRight 0 fact]; show_terms.

Ltac type_of_cell l :=
  lazymatch goal with
  | |- context [Value _ (TRef ?τ) (Loc l)] => τ
  | _ => lazymatch eval vm_compute in (declared !! l) with Some ?τ => τ end
  end.

(** After a read, the goal is about any contents. *)
Ltac read_alone s :=
  lazymatch goal with
  | |- goal _ _ (At ?P) _ =>
      lazymatch evaluate (redex (focus_at s P)) with
      | SDeref (SLoc ?l) => let τ := type_of_cell l in apply (alone_read s l τ); [checked|values|unfold_values]
      end
  end.

Ltac write_alone s :=
  lazymatch goal with
  | |- goal _ _ (At ?P) _ =>
      lazymatch evaluate (redex (focus_at s P)) with
      | SAssign (SLoc ?l) ?v => let τ := type_of_cell l in apply (alone_write s l τ v); [checked|values..|show_terms]
      end
  end.

(** The same for both runs at once, if they can. Or else for one. *)
Ltac access_together :=
  lazymatch goal with
  | |- goal _ _ (At ?P) _ =>
      lazymatch evaluate (redex (focus_at OnLeft P), redex (focus_at OnRight P)) with
      | (SDeref (SLoc ?l1), SDeref (SLoc ?l2)) =>
          let τ := type_of_cell l1 in apply (together_read l1 l2 τ); [checked|solve [values]|unfold_values]
      | (SAssign (SLoc ?l1) ?v1, SAssign (SLoc ?l2) ?v2) =>
          let τ := type_of_cell l1 in apply (together_write l1 l2 τ v1 v2); [checked|solve [values]|values|show_terms]
      end
  end.

(** A write that is unseen comes before a read, which may yet be paired with the other run's. *)
Ltac access := first [access_together|write_alone OnLeft|write_alone OnRight|read_alone OnLeft|read_alone OnRight].

(** Nothing is left to run. *)
Ltac finish :=
  lazymatch goal with
  | |- goal _ _ (At (Both ?τ ?Σ None ?v1 ?v2)) _ => apply (return_both τ Σ (denote v1) (denote v2)); [checked|values]
  | |- goal _ _ (At (One ?τ ?pc None ?v)) _ => apply (return_one τ pc (denote v)); [checked|values]
  | |- _ ⇝ _ => apply leads_nowhere; cbn [denote]; try (unfold number; repeat (reflexivity || lia || nia || f_equal))
  end.

(** What [finish] leaves of a function: its body, on any arguments, in both runs and in each. *)
Ltac call :=
  lazymatch goal with
  | |- goal _ _ (Link [] ?B (denote ?f1) (denote ?f2)) _ =>
      lazymatch eval hnf in B with
      | TArrow ?τ1 ?Σ ?pc ?τ2 => apply (link_functions τ1 Σ pc τ2 f1 f2); [checked|unfold_values|call..]
      end
  | |- goal _ _ (Value OnRight _ _) _ => refine (mirror _ _ _ _ _ _); call
  | |- goal _ _ (Value OnLeft ?B (denote ?f)) _ =>
      lazymatch eval hnf in B with
      | TArrow ?τ1 ?Σ ?pc ?τ2 =>
          apply (value_function τ1 Σ pc τ2 f); [checked|unfold_values|first [discriminate|intros _; unfold_values]]
      end
  end.
