(** Section 2.1: states. *)
From Whr Require Export Spec.Syntax.

(** [S]: finitely many locations, each with a value and the type it was allocated at. *)
Notation state := (gmap N (expr * type)).

(** [θ_S] (Section 5): each location at the type it has here. *)
Definition state_typing (S : state) : gmap location type := snd <$> S.
