(** All that a certificate imports. [whr] carries this file and those that it needs. *)
(** A game imports its moves for itself, since an attack has the same names for other things. *)
From Whr Require Import Moves.Play.
From Whr Require Export Certificates.Typed Certificates.Insecure Certificates.ByHand Certificates.Inlining Certificates.Libraries Relations.Related.

(** Proves [b = true]. The kernel does the computing, once, at [Qed]. *)
Ltac by_computation := vm_cast_no_check (eq_refl true).

(** Coq's lists have an [Add] too. *)
Notation Add := Spec.Arithmetic.Add (only parsing).
