(** Programs in a notation that can be read beside their [.whr] source. *)
From Whr Require Export Spec.Signature Spec.Typing.

Declare Scope program_scope.
Delimit Scope program_scope with program.
Bind Scope program_scope with expr.

Coercion Var : string >-> expr.
Coercion App : expr >-> Funclass.

Global Arguments Lambda _%string _%program.
Global Arguments Pair (_ _)%program.
Global Arguments Fst _%program.
Global Arguments Snd _%program.
Global Arguments Inl _%program.
Global Arguments Inr _%program.
Global Arguments App (_ _)%program.
Global Arguments New _%program _%ty.

Notation "# n" := (Nat n%N) (at level 8, format "# n") : program_scope.
Notation "()" := Unit : program_scope.
Notation "( a , b , .. , c )" := (Pair .. (Pair a b) .. c) : program_scope.
Notation "! e" := (Deref e%program) (at level 9, right associativity, format "! e") : program_scope.
Notation "a * b" := (Arithmetic Multiply a%program b%program) : program_scope.
Notation "a + b" := (Arithmetic Spec.Arithmetic.Add a%program b%program) : program_scope.
Notation "a - b" := (Arithmetic Subtract a%program b%program) : program_scope.
Notation "a == b" := (Arithmetic Equal a%program b%program) (at level 70) : program_scope.
Notation "a < b" := (Arithmetic Less a%program b%program) : program_scope.
Notation "a > b" := (Arithmetic Greater a%program b%program) : program_scope.
Notation "a ::= b" := (Assign a%program b%program) (at level 80) : program_scope.
Notation "'fun:' x => e" := (Lambda x%string e%program)
  (at level 200, x at level 1, e at level 200) : program_scope.
Notation "'let:' x := e 'in' body" := (App (Lambda x%string body%program) e%program)
  (at level 200, x at level 1, e, body at level 200) : program_scope.
Notation "a ;; b" := (App (Lambda "_" b%program) a%program)
  (at level 100, b at level 200) : program_scope.
Notation "'cases:' e 'with' 'inl:' x => a | 'inr:' y => b" :=
  (Case e%program x%string a%program y%string b%program)
  (at level 200, x, y at level 1, e, a, b at level 200) : program_scope.
Notation "'if:' e 'then' a 'else' b" := (Case e%program "_" a%program "_" b%program)
  (at level 200, e, a, b at level 200) : program_scope.
Notation "'when:' σ 'then' a 'else' b" := (When σ a%program b%program)
  (at level 200, σ at level 1, a, b at level 200) : program_scope.
Notation "'open:' σ 'in' e" := (Open σ e%program) (at level 200, σ at level 1) : program_scope.
Notation "'opened:' σ 'in' e" := (Opened σ e%program) (at level 200, σ at level 1) : program_scope.
Notation "'close:' σ 'in' e" := (Close σ e%program) (at level 200, σ at level 1) : program_scope.
Notation "'closed:' σ 'in' e" := (Closed σ e%program) (at level 200, σ at level 1) : program_scope.

Notation "a + b" := (TSum a%ty b%ty) : whr_type_scope.
Notation "a * b" := (TProduct a%ty b%ty) : whr_type_scope.
Notation "a →[ Σ , pc ] b" := (TArrow a%ty Σ%stdpp pc%stdpp b%ty)
  (at level 99, b at level 99, Σ, pc at level 98) : whr_type_scope.

(** [Γ] and [θ], from their declarations. *)
Definition variables (declared : list (var * type)) : context := list_to_map declared.
Definition cells (declared : list (location * type)) : store_typing := list_to_map declared.
