(** The terms of a game, in the notation that [Certificates/Notation.v] has for programs.
    A Coq variable of type [Z] stands for an unknown number. *)
From Whr Require Export Certificates.Notation Moves.Silent.

Declare Scope game_scope.
Delimit Scope game_scope with game.
Bind Scope game_scope with term.

Coercion SVar : string >-> term.
Coercion SNumber : Z >-> term.
Coercion SApp : term >-> Funclass.

Global Arguments SApp (_ _)%game.
Global Arguments SFst _%game.
Global Arguments SSnd _%game.
Global Arguments SInl _%game.
Global Arguments SInr _%game.
Global Arguments SNew _%game _%ty.
Global Arguments Both _%ty _ _ (_ _)%game.
Global Arguments One _%ty _ _ _%game.

Notation "# n" := (SNat n%Z) : game_scope.
Notation "()" := SUnit : game_scope.
Notation "( a , b , .. , c )" := (SPair .. (SPair a%game b%game) .. c%game) : game_scope.
Notation "! e" := (SDeref e%game) : game_scope.
Notation "a * b" := (SArithmetic Multiply a%game b%game) : game_scope.
Notation "a + b" := (SArithmetic Spec.Arithmetic.Add a%game b%game) : game_scope.
Notation "a - b" := (SArithmetic Subtract a%game b%game) : game_scope.
Notation "a == b" := (SArithmetic Equal a%game b%game) : game_scope.
Notation "a < b" := (SArithmetic Less a%game b%game) : game_scope.
Notation "a > b" := (SArithmetic Greater a%game b%game) : game_scope.
Notation "a ::= b" := (SAssign a%game b%game) : game_scope.
Notation "'fun:' x => e" := (SLambda x%string e%game) : game_scope.
Notation "'let:' x := e 'in' body" := (SApp (SLambda x%string body%game) e%game) : game_scope.
Notation "a ;; b" := (SApp (SLambda "_" b%game) a%game) : game_scope.
Notation "'cases:' e 'with' 'inl:' x => a | 'inr:' y => b" := (SCase e%game x%string a%game y%string b%game) : game_scope.
Notation "'if:' e 'then' a 'else' b" := (SCase e%game "_" a%game "_" b%game) : game_scope.
Notation "'when:' σ 'then' a 'else' b" := (SWhen σ a%game b%game) : game_scope.
Notation "'open:' σ 'in' e" := (SOpen σ e%game) : game_scope.
Notation "'opened:' σ 'in' e" := (SOpened σ e%game) : game_scope.
Notation "'close:' σ 'in' e" := (SClose σ e%game) : game_scope.
Notation "'closed:' σ 'in' e" := (SClosed σ e%game) : game_scope.

(** What [let rec] gives the functional [F] as its recursive self. *)
Notation recursive F :=
  (SLambda "%v" (SApp (SApp (SLambda "%x" (SApp F%game (SLambda "%v" (SApp (SApp (SVar "%x") (SVar "%x")) (SVar "%v")))))
                            (SLambda "%x" (SApp F%game (SLambda "%v" (SApp (SApp (SVar "%x") (SVar "%x")) (SVar "%v"))))))
                      (SVar "%v"))).

Notation "t ⇝ r" := (leads_to t%game r%game) (at level 70).
