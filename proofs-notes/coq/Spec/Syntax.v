(** Figure 1: expressions and values. *)
From stdpp Require Export strings gmap.
From Whr Require Export Spec.Arithmetic.

Notation var := string (only parsing).
Notation location := N (only parsing).

Inductive expr :=
  | Var (x : var)
  | Unit
  | Nat (n : N)
  | Lambda (x : var) (e : expr)
  | Pair (e e' : expr)
  | Fst (e : expr)
  | Snd (e : expr)
  | Inl (e : expr)
  | Inr (e : expr)
  | Case (e : expr) (x : var) (e' : expr) (y : var) (e'' : expr)
  | App (e e' : expr)
  | New (e : expr) (τ : type)
  | Deref (e : expr)
  | Assign (e e' : expr)
  | Open (σ : lock) (e : expr)
  | Opened (σ : lock) (e : expr)
  | Close (σ : lock) (e : expr)
  | Closed (σ : lock) (e : expr)
  | When (σ : lock) (e e' : expr)
  | Loc (l : location)
  (** An extension, not in Figure 1. *)
  | Arithmetic (op : operator) (e e' : expr).

(** [v ∈ 𝒱]. As printed, [fst(v)] and [snd(v)] are values too (finding projection-values). *)
Inductive value : expr → Prop :=
  | V_lambda x e : value (Lambda x e)
  | V_pair v v' : value v → value v' → value (Pair v v')
  | V_inl v : value v → value (Inl v)
  | V_inr v : value v → value (Inr v)
  | V_unit : value Unit
  | V_loc l : value (Loc l)
  | V_nat n : value (Nat n).
Global Hint Constructors value : core.

(** [true ≜ inl ()] and [false ≜ inr ()] *)
Definition boolean (b : bool) : expr := if b then Inl Unit else Inr Unit.

Fixpoint is_value (e : expr) : bool :=
  match e with
  | Lambda _ _ | Unit | Loc _ | Nat _ => true
  | Pair v v' => is_value v && is_value v'
  | Inl v | Inr v => is_value v
  | _ => false
  end.

Lemma is_value_true e : is_value e = true ↔ value e.
Proof.
  split.
  - induction e; simpl; rewrite ?andb_true_iff; naive_solver.
  - induction 1; simpl; rewrite ?andb_true_iff; auto.
Qed.

Lemma is_value_false e : is_value e = false ↔ ¬ value e.
Proof. by rewrite <-is_value_true, not_true_iff_false. Qed.

Global Instance value_dec e : Decision (value e).
Proof. refine (cast_if (decide (is_value e = true))); abstract (by rewrite <-is_value_true). Defined.

Global Instance expr_eq_dec : EqDecision expr.
Proof. solve_decision. Defined.

Global Instance expr_inhabited : Inhabited expr := populate Unit.
