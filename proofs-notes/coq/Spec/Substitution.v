(** Free variables, and the substitution of closed values. *)
From Whr Require Export Spec.Syntax.

(** Whether [x] occurs free. *)
Fixpoint mentions (x : var) (e : expr) : bool :=
  let under y e := if String.eqb x y then false else mentions x e in
  match e with
  | Var y => String.eqb x y
  | Unit | Nat _ | Loc _ => false
  | Lambda y e => under y e
  | Fst e | Snd e | Inl e | Inr e | New e _ | Deref e
  | Open _ e | Opened _ e | Close _ e | Closed _ e => mentions x e
  | Pair e e' | App e e' | Assign e e' | When _ e e' | Arithmetic _ e e' =>
      mentions x e || mentions x e'
  | Case e y e' z e'' => mentions x e || under y e' || under z e''
  end.

Definition closed (e : expr) : Prop := ∀ x, mentions x e = false.

(** [[v/x]e]. It renames nothing, so it avoids capture only if [v] is closed.
    A closed program substitutes nothing else. *)
Fixpoint substitute (x : var) (v e : expr) : expr :=
  let go := substitute x v in
  let under y e := if String.eqb x y then e else go e in
  match e with
  | Var y => if String.eqb x y then v else Var y
  | Unit => Unit
  | Nat n => Nat n
  | Lambda y e => Lambda y (under y e)
  | Pair e e' => Pair (go e) (go e')
  | Fst e => Fst (go e)
  | Snd e => Snd (go e)
  | Inl e => Inl (go e)
  | Inr e => Inr (go e)
  | Case e y e' z e'' => Case (go e) y (under y e') z (under z e'')
  | App e e' => App (go e) (go e')
  | New e τ => New (go e) τ
  | Deref e => Deref (go e)
  | Assign e e' => Assign (go e) (go e')
  | Open σ e => Open σ (go e)
  | Opened σ e => Opened σ (go e)
  | Close σ e => Close σ (go e)
  | Closed σ e => Closed σ (go e)
  | When σ e e' => When σ (go e) (go e')
  | Loc l => Loc l
  | Arithmetic op e e' => Arithmetic op (go e) (go e')
  end.

(** A substitution [γ] of closed values for variables (Section 4.3). *)
Notation substitution := (gmap string expr).

(** [γ(e)] *)
Fixpoint close (γ : substitution) (e : expr) : expr :=
  match e with
  | Var x => default (Var x) (γ !! x)
  | Unit => Unit
  | Nat n => Nat n
  | Lambda x e => Lambda x (close (delete x γ) e)
  | Pair e e' => Pair (close γ e) (close γ e')
  | Fst e => Fst (close γ e)
  | Snd e => Snd (close γ e)
  | Inl e => Inl (close γ e)
  | Inr e => Inr (close γ e)
  | Case e x e' y e'' => Case (close γ e) x (close (delete x γ) e') y (close (delete y γ) e'')
  | App e e' => App (close γ e) (close γ e')
  | New e τ => New (close γ e) τ
  | Deref e => Deref (close γ e)
  | Assign e e' => Assign (close γ e) (close γ e')
  | Open σ e => Open σ (close γ e)
  | Opened σ e => Opened σ (close γ e)
  | Close σ e => Close σ (close γ e)
  | Closed σ e => Closed σ (close γ e)
  | When σ e e' => When σ (close γ e) (close γ e')
  | Loc l => Loc l
  | Arithmetic op e e' => Arithmetic op (close γ e) (close γ e')
  end.

Definition closed_substitution (γ : substitution) : Prop := ∀ x v, γ !! x = Some v → closed v.
