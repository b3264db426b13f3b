(** Figure 5 with no [C_L] or [C_R], so that the two runs take each step together.

    Theorems 4.1 and 4.3 fail of it: the branches on a secret may differ in length. *)
From Whr Require Export Findings.Setting.

Definition lockstep : Variation := {|
  is_printed _ := false;
  at_must_agree := as_in_the_paper;
  at_agree := as_in_the_paper;
  may_step_alone := false;
  also_of_functions := false;
|}.

Section uneven_branches.
  Local Existing Instances one_actor outsider lockstep.

  Definition hidden_bit : context := {["x" := (TBool ^ ⊤)%ty]}.
  Definition hidden_unit : type := TUnit ^ ⊤.

  (** [if x then fst ((), ()) else ()] *)
  Definition uneven_branches : expr := Case (Var "x") "_" (Fst (Pair Unit Unit)) "_" Unit.

  Lemma uneven_branches_typed : ⟨hidden_bit; ∅; ∅⟩ ⊢[⊥] uneven_branches : hidden_unit.
  Proof.
    assert (∀ Γ pc, ⟨Γ; ∅; ∅⟩ ⊢[pc] Unit : hidden_unit) as unit.
    { intros. eapply T_sub; [apply T_unit|done|by repeat constructor]. }
    eapply T_case; [by apply T_var|done| |apply unit]. eapply T_fst; [apply T_prod; apply unit|done].
  Qed.

  Lemma bits_related m :
    related_substitutions hidden_bit {["x" := boolean true]} {["x" := boolean false]} (identity_world ∅) m.
  Proof.
    split_and!; try (by intros ? ? [_ <-]%lookup_singleton_Some). unfold hidden_bit.
    intros ? ? [<- <-]%lookup_singleton_Some.
    exists (boolean true), (boolean false). split_and!; [done..|].
    apply hidden_values; [by_computation|apply figure_9_sum; left|apply figure_9_sum; right];
      exists Unit; by rewrite figure_9_unit.
  Qed.

  (** After the [case] one run has finished, and the other has a step to take. *)
  Lemma uneven_branches_unrelated :
    ¬ ⟦hidden_unit⟧E (close {["x" := boolean true]} uneven_branches) (close {["x" := boolean false]} uneven_branches)
        (identity_world ∅) ∅ ∅ 2.
  Proof.
    intros related. assert (related_states ∅ ∅ 1 (identity_world ∅)) as states.
    { apply related_states_intro; [done..|by intros ? ? [_ [? ?]]]. }
    eapply (binary_elim _ _ _ _ _ _ _ ∅ ∅) in related as [(_ & _ & _ & met)|[]];
      [|left; inversion 1|done|done|done|apply Nat.lt_1_2|reflexivity|exact states].
    specialize (met _ _ _ _ _ _ _ _ (ECasel Unit _ _ _ _ _ _ V_unit) (ECaser Unit _ _ _ _ _ _ V_unit)).
    apply demand_as_in_the_paper in met; [|done..]. destruct met as (W & _ & next & _ & rest); [by right; left|].
    apply (binary_elim _ _ _ _ _ _ _ ∅ ∅ W 0 ∅ ∅) in rest as [(_ & finished & _)|[]];
      [by apply finished|left; inversion 1|done|done|done|lia|done|mono].
  Qed.

  Theorem uneven_branches_insecure : ¬ secure lockstep hidden_bit ∅ ∅ ⊥ uneven_branches hidden_unit.
  Proof.
    intros holds. apply uneven_branches_unrelated. apply (holds outsider); [left|done|apply bits_related].
  Qed.
End uneven_branches.
