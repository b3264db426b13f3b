(** All that a certificate imports. [whr] carries this file and those that it needs. *)
(** A game imports its moves for itself, since an attack has the same names for other things. *)
From Whr Require Import Moves.Play.
