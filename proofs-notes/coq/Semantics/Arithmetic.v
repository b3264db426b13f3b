(** The arithmetic extension: what its operators compute. *)
From Whr Require Export Spec.Syntax.

(** [⟦⊕⟧(n, m)]. Subtraction stops at 0. *)
Definition calculate (op : operator) (n m : N) : expr :=
  match op with
  | Add => Nat (n + m)
  | Subtract => Nat (n - m)
  | Multiply => Nat (n * m)
  | Equal => boolean (n =? m)%N
  | Less => boolean (n <? m)%N
  | Greater => boolean (m <? n)%N
  end.
