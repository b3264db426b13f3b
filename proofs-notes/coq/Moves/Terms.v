(** Terms with unknown parts, on which substitution still computes. *)
From Whr Require Export Spec.SubstitutionFacts Semantics.Frames.

Definition closed_value (v : expr) : Prop := value v ∧ closed v.

(** The first five hold Coq variables, which no function here looks into. Then comes Figure 1.
    [SPart] marks a well-typed subterm, which the game steps over and so never takes for a value.
    [SWithin] has unknown frames around a term.
    Numbers are integers, so that a difference of two is a polynomial. *)
Inductive term :=
  | SNumber (n : Z)
  | SValue (v : expr) (_ : closed_value v)
  | SFunction (x : var) (body : expr) (_ : closed (Lambda x body))
  | SRunning (e : expr)
  | SLoc (l : location)
  | SVar (x : var)
  | SUnit
  | SNat (n : Z)
  | SLambda (x : var) (t : term)
  | SPair (t t' : term)
  | SFst (t : term)
  | SSnd (t : term)
  | SInl (t : term)
  | SInr (t : term)
  | SCase (t : term) (x : var) (t' : term) (y : var) (t'' : term)
  | SApp (t t' : term)
  | SNew (t : term) (τ : type)
  | SDeref (t : term)
  | SAssign (t t' : term)
  | SOpen (σ : lock) (t : term)
  | SOpened (σ : lock) (t : term)
  | SClose (σ : lock) (t : term)
  | SClosed (σ : lock) (t : term)
  | SWhen (σ : lock) (t t' : term)
  | SArithmetic (op : operator) (t t' : term)
  | SPart (t : term)
  | SWithin (c : surroundings) (t : term).

Definition number (n : Z) : expr := Nat (Z.to_N n).

Fixpoint denote (t : term) : expr :=
  match t with
  | SNumber n | SNat n => number n
  | SValue e _ | SRunning e => e
  | SFunction x body _ => Lambda x body
  | SLoc l => Loc l
  | SVar x => Var x
  | SUnit => Unit
  | SLambda x t => Lambda x (denote t)
  | SPair t t' => Pair (denote t) (denote t')
  | SFst t => Fst (denote t)
  | SSnd t => Snd (denote t)
  | SInl t => Inl (denote t)
  | SInr t => Inr (denote t)
  | SCase t x t' y t'' => Case (denote t) x (denote t') y (denote t'')
  | SApp t t' => App (denote t) (denote t')
  | SNew t τ => New (denote t) τ
  | SDeref t => Deref (denote t)
  | SAssign t t' => Assign (denote t) (denote t')
  | SOpen σ t => Open σ (denote t)
  | SOpened σ t => Opened σ (denote t)
  | SClose σ t => Close σ (denote t)
  | SClosed σ t => Closed σ (denote t)
  | SWhen σ t t' => When σ (denote t) (denote t')
  | SArithmetic op t t' => Arithmetic op (denote t) (denote t')
  | SPart t => denote t
  | SWithin c t => surround c (denote t)
  end.

Fixpoint embed (e : expr) : term :=
  match e with
  | Var x => SVar x
  | Unit => SUnit
  | Nat n => SNat (Z.of_N n)
  | Loc l => SLoc l
  | Lambda x e => SLambda x (embed e)
  | Pair e e' => SPair (embed e) (embed e')
  | Fst e => SFst (embed e)
  | Snd e => SSnd (embed e)
  | Inl e => SInl (embed e)
  | Inr e => SInr (embed e)
  | Case e x e' y e'' => SCase (embed e) x (embed e') y (embed e'')
  | App e e' => SApp (embed e) (embed e')
  | New e τ => SNew (embed e) τ
  | Deref e => SDeref (embed e)
  | Assign e e' => SAssign (embed e) (embed e')
  | Open σ e => SOpen σ (embed e)
  | Opened σ e => SOpened σ (embed e)
  | Close σ e => SClose σ (embed e)
  | Closed σ e => SClosed σ (embed e)
  | When σ e e' => SWhen σ (embed e) (embed e')
  | Arithmetic op e e' => SArithmetic op (embed e) (embed e')
  end.

Lemma denote_embed e : denote (embed e) = e.
Proof. induction e; simpl; try congruence. unfold number. by rewrite N2Z.id. Qed.

(** [[v/x]t] *)
Fixpoint replace (x : var) (v t : term) : term :=
  let go := replace x v in
  let under y t := if String.eqb x y then t else go t in
  match t with
  | SNumber _ | SValue _ _ | SFunction _ _ _ | SLoc _ | SUnit | SNat _ => t
  | SRunning _ | SWithin _ _ => SRunning (substitute x (denote v) (denote t))
  | SVar y => if String.eqb x y then v else t
  | SLambda y t => SLambda y (under y t)
  | SPair t t' => SPair (go t) (go t')
  | SFst t => SFst (go t)
  | SSnd t => SSnd (go t)
  | SInl t => SInl (go t)
  | SInr t => SInr (go t)
  | SCase t y t' z t'' => SCase (go t) y (under y t') z (under z t'')
  | SApp t t' => SApp (go t) (go t')
  | SNew t τ => SNew (go t) τ
  | SDeref t => SDeref (go t)
  | SAssign t t' => SAssign (go t) (go t')
  | SOpen σ t => SOpen σ (go t)
  | SOpened σ t => SOpened σ (go t)
  | SClose σ t => SClose σ (go t)
  | SClosed σ t => SClosed σ (go t)
  | SWhen σ t t' => SWhen σ (go t) (go t')
  | SArithmetic op t t' => SArithmetic op (go t) (go t')
  | SPart t => SPart (go t)
  end.

Lemma denote_replace x v t : denote (replace x v t) = substitute x (denote v) (denote t).
Proof.
  induction t as [|? []| | | | | | | | | | | | | | | | | | | | | | | | |];
    [done|symmetry; by apply substitute_closed..| | | | | | | | | | | | | | | | | | | | | | | |];
    simpl; repeat case_match; simpl; by f_equal.
Qed.

(** Whether [t] is a value, whatever its unknown parts are. *)
Fixpoint is_evaluated (t : term) : bool :=
  match t with
  | SNumber _ | SValue _ _ | SFunction _ _ _ | SLoc _ | SUnit | SNat _ | SLambda _ _ => true
  | SPair t t' => is_evaluated t && is_evaluated t'
  | SInl t | SInr t => is_evaluated t
  | _ => false
  end.

Lemma evaluated_value t : is_evaluated t = true → value (denote t).
Proof.
  induction t as [|? []| | | | | | | | | | | | | | | | | | | | | | | | |]; simpl; unfold number;
    rewrite ?andb_true_iff; naive_solver.
Qed.

(** Whether every free variable of [t] is [bound]. *)
Fixpoint is_scoped (bound : list var) (t : term) : bool :=
  match t with
  | SNumber _ | SValue _ _ | SFunction _ _ _ | SLoc _ | SUnit | SNat _ => true
  | SRunning _ | SWithin _ _ => false
  | SVar x => existsb (String.eqb x) bound
  | SLambda x t => is_scoped (x :: bound) t
  | SFst t | SSnd t | SInl t | SInr t | SNew t _ | SDeref t
  | SOpen _ t | SOpened _ t | SClose _ t | SClosed _ t | SPart t => is_scoped bound t
  | SPair t t' | SApp t t' | SAssign t t' | SWhen _ t t' | SArithmetic _ t t' =>
      is_scoped bound t && is_scoped bound t'
  | SCase t x t' y t'' => is_scoped bound t && is_scoped (x :: bound) t' && is_scoped (y :: bound) t''
  end.

Lemma is_scoped_mentions x t bound :
  is_scoped bound t = true → existsb (String.eqb x) bound = false → mentions x (denote t) = false.
Proof.
  revert bound. induction t as [|? [? none]|? ? none| | |y| | | | | | | | | | | | | | | | | | | | |]; intros bound;
    [done|intros; apply none..| | | | | | | | | | | | | | | | | | | | | | | |]; simpl; try done;
    rewrite ?andb_true_iff, ?orb_false_iff; intros; destruct_and?; split_and?; eauto.
  1: destruct (String.eqb_spec x y); congruence.
  all: match goal with |- (if ?b then _ else _) = _ => destruct b eqn:other end; [done|].
  all: match goal with IH : ∀ _, _ |- _ => eapply IH; [eassumption|] end.
  all: simpl; by rewrite other.
Qed.

Lemma is_scoped_closed t : is_scoped [] t = true → closed (denote t).
Proof. intros ? x. by eapply is_scoped_mentions. Qed.

Lemma is_closed_value t : is_evaluated t && is_scoped [] t = true → closed_value (denote t).
Proof. intros [? ?]%andb_prop. split; [by apply evaluated_value|by apply is_scoped_closed]. Qed.
