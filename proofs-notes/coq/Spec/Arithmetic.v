(** The arithmetic extension: its operators, and the types of their results. *)
From Whr Require Export Spec.Types.

(** [⊕ ::= + | − | × | = | < | >] *)
Inductive operator := Add | Subtract | Multiply | Equal | Less | Greater.

Global Instance operator_eq_dec : EqDecision operator.
Proof. solve_decision. Defined.

(** [A⊕] *)
Definition result_shape `{Signature} (op : operator) : shape :=
  match op with
  | Add | Subtract | Multiply => TNat
  | Equal | Less | Greater => TBool
  end.
