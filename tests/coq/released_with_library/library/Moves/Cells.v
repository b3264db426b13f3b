(** Which cells can be partners: a new cell differs from each old one, and [β] is a bijection. *)
From Whr Require Export Moves.Writes.

