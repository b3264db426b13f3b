(** The points at which a reading of Section 4 may differ from the paper. *)
From Whr Require Export Semantics.Reduction Relations.World Relations.Attacker.

(** The places in Section 4 that this project repairs, named as in [findings.md]. *)
Inductive place := StateTyping | FunctionLocks | Progress.

(** What a point of Figure 5 may speak of, all at the index [m']. *)
Record relations := {
  (** Figure 8 *)
  values_in : type → expr → expr → world → Prop;
  (** What Definition 4.1 asks of a pair in [W.β] *)
  cells_in : state → state → world → location → location → Prop;
  (** Definition 4.4 *)
  well_formed_in : state → store_typing → Prop;
}.

(** Wherever the first holds, the second stands in place of what the paper asks. *)
Record departure := { wherever : Prop; instead : Prop }.

Definition unless (d : departure) (paper : Prop) : Prop := (wherever d → instead d) ∧ (¬ wherever d → paper).

(** A point of [C_Par] sees a world, and of each step the new state, the observation and the active locks. *)
Definition point : Type :=
  Signature → Attacker → relations → world →
    state → observation → lockset → state → observation → lockset → departure.

Definition as_in_the_paper : point := λ _ _ _ _ _ _ _ _ _ _, {| wherever := False; instead := False |}.

Class Variation := {
  (** Whether a place is left as the paper prints it. *)
  is_printed : place → bool;
  (** The premise of [C_Par], in [W']: when two steps must agree. *)
  at_must_agree : point;
  (** What [C_Par] then asks of the new states and the observations, in [W'']. *)
  at_agree : point;
  (** Whether Figure 5 has [C_L] and [C_R]. In the paper it has. *)
  may_step_alone : bool;
  (** Whether Figure 9 also asks each function to be related to itself. In the paper it does not. *)
  also_of_functions : bool;
}.

(** [P] is not printed: it is what the repair of this place adds. *)
Definition repair `{Variation} (at_place : place) (P : Prop) : Prop := is_printed at_place = false → P.

(** The two repairs without which Theorem 4.1 is false. *)
Class Repaired (R : Variation) : Prop := {
  state_typing_repaired : is_printed StateTyping = false;
  function_locks_repaired : is_printed FunctionLocks = false;
}.

Class StepsAlone (R : Variation) : Prop := steps_alone : may_step_alone = true.

Global Instance unless_proper d : Proper (iff ==> iff) (unless d).
Proof. unfold unless. intros ? ? ?. tauto. Qed.

Lemma unless_nowhere d paper : ¬ wherever d → unless d paper ↔ paper.
Proof. unfold unless. tauto. Qed.

Lemma unless_there d paper : wherever d → unless d paper ↔ instead d.
Proof. unfold unless. tauto. Qed.
