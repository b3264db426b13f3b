(** How Section 4 is read: with which repairs, and whether strictly. *)
From stdpp Require Export prelude.

(** The places in Section 4 that this project repairs, named as in [findings.md]. *)
Inductive place := StateTyping | FunctionLocks | Progress.

Class Reading := {
  (** Whether the strict reading's two changes are made. They are not in the paper. *)
  is_strict : bool;
  (** Whether a place is left as the paper prints it. *)
  is_printed : place → bool;
}.

Definition corrected : Reading := {| is_strict := false; is_printed _ := false |}.
Definition strict_reading : Reading := {| is_strict := true; is_printed _ := false |}.

(** Section 4 with no repair at all. *)
Definition printed : Reading := {| is_strict := false; is_printed _ := true |}.

(** [P] is not printed: it is what the repair of this place adds. *)
Definition repair `{Reading} (at_place : place) (P : Prop) : Prop := is_printed at_place = false → P.

(** Every repair is made. The theorems hold of these readings. *)
Class Sound (R : Reading) : Prop := repaired : ∀ at_place, is_printed at_place = false.

Global Instance corrected_sound : Sound corrected.
Proof. done. Qed.
Global Instance strict_sound : Sound strict_reading.
Proof. done. Qed.

Lemma repair_made {R : Reading} {sound : Sound R} at_place P : repair at_place P → P.
Proof. intros made. apply made, repaired. Qed.
