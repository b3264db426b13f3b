(** The variations that [whr] proves things of: the paper's and the strict one, each with any repairs. *)
From Whr Require Export Variations.Strict.

Class Reading := { is_strict : bool; left_as_printed : place → bool }.

Global Instance variation_of (R : Reading) : Variation := {|
  is_printed := left_as_printed;
  at_must_agree := if is_strict then strict_must_agree else as_in_the_paper;
  at_agree := if is_strict then strict_agree else as_in_the_paper;
  may_step_alone := true;
  also_of_functions := is_strict;
|}.
Coercion variation_of : Reading >-> Variation.
Global Arguments variation_of : simpl never.

Definition corrected : Reading := {| is_strict := false; left_as_printed _ := false |}.
Definition strict_reading : Reading := {| is_strict := true; left_as_printed _ := false |}.

(** Section 4 with no repair at all. *)
Definition printed : Reading := {| is_strict := false; left_as_printed _ := true |}.

(** Every repair is made. All the theorems hold of these readings. *)
Class Sound (R : Reading) : Prop := repaired : ∀ at_place, is_printed at_place = false.

Global Instance corrected_sound : Sound corrected.
Proof. done. Qed.
Global Instance strict_sound : Sound strict_reading.
Proof. done. Qed.
Global Instance sound_repaired R : Sound R → Repaired R.
Proof. intros made. split; apply made. Qed.
Global Instance reading_steps_alone (R : Reading) : StepsAlone R.
Proof. done. Qed.

Lemma repair_made {R : Reading} {sound : Sound R} at_place P : repair at_place P → P.
Proof. intros made. apply made, repaired. Qed.

Lemma demand_of_reading `{Signature} {R : Reading} {𝒜 : Attacker} τ Σ Σ' W m e1' S1' ω Σ1' e2' S2' ω' Σ2' :
  demand τ Σ Σ' W m e1' S1' ω Σ1' e2' S2' ω' Σ2' ↔
    if is_strict then strict_demand τ Σ Σ' W m e1' S1' ω Σ1' e2' S2' ω' Σ2'
    else paper_demand τ Σ Σ' W m e1' S1' ω Σ1' e2' S2' ω' Σ2'.
Proof. destruct R as [[] ?]; [by apply demand_strictly|by apply demand_as_in_the_paper]. Qed.
