//! Figure 4 from conclusion to premises. Each function is given the type to conclude, chooses
//! what the rule leaves open so that the side conditions hold, and asks for the premises.
//!
//! It gives `None` if the rule cannot conclude that type. By `sub`, a constructor's `A^⊥` will do
//! for any `A^p`.

use super::Generator;
use super::terms::LocksAndPc;
use whr_spec::Condition::*;
use whr_spec::{Arrow, Condition, Expr, Lock, LockSet, Operator, Rule, Shape, Term, Type};

/// When a rule is tried. The number says how often, beside the others.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum RuleKind {
    /// It has no premise.
    Leaf,
    /// Its premises have smaller types than its conclusion, so it can finish a term.
    Value(usize),
    Computation(usize),
}

pub(super) fn kind(rule: Rule) -> RuleKind {
    match rule {
        Rule::Var | Rule::Unit | Rule::Nat | Rule::Loc => RuleKind::Leaf,
        Rule::Inl | Rule::Inr => RuleKind::Value(2),
        Rule::Lambda | Rule::Prod | Rule::New => RuleKind::Value(6),
        Rule::Opened | Rule::Close | Rule::Closed | Rule::Fst | Rule::Snd => {
            RuleKind::Computation(1)
        }
        Rule::Open | Rule::When | Rule::Sub | Rule::Arithmetic => RuleKind::Computation(2),
        Rule::Case | Rule::Deref => RuleKind::Computation(3),
        Rule::App => RuleKind::Computation(5),
        Rule::Assign => RuleKind::Computation(10),
    }
}

impl Generator {
    pub(super) fn apply(
        &mut self,
        rule: Rule,
        at: &LocksAndPc,
        goal: &Type,
        size: usize,
    ) -> Option<Term> {
        let inside = size.saturating_sub(1);
        let expr = match rule {
            Rule::Var => Expr::Var(self.variable(goal)?),
            Rule::Unit => matches!(goal.shape(), Shape::Unit).then_some(Expr::Unit)?,
            Rule::Nat => {
                matches!(goal.shape(), Shape::Nat).then(|| Expr::Nat(self.rng.u8(..3).into()))?
            }
            Rule::Lambda => self.lambda(goal, inside)?,
            Rule::Open => self.open(at, goal, inside, OpenPc, Expr::Open)?,
            Rule::Opened => self.open(at, goal, inside, OpenedPc, Expr::Opened)?,
            Rule::Close => self.close(at, goal, inside, (CloseRemoves, ClosePc), Expr::Close)?,
            Rule::Closed => {
                self.close(at, goal, inside, (ClosedRemoves, ClosedPc), Expr::Closed)?
            }
            Rule::Prod => self.prod(at, goal, size)?,
            Rule::Fst => Expr::Fst(self.projected(at, goal, inside, FstResult, 0)?),
            Rule::Snd => Expr::Snd(self.projected(at, goal, inside, SndResult, 1)?),
            Rule::Inl => Expr::Inl(self.injected(at, goal, inside, 0)?),
            Rule::Inr => Expr::Inr(self.injected(at, goal, inside, 1)?),
            Rule::Case => self.case(at, goal, size)?,
            Rule::Sub => return self.sub(at, goal, size),
            Rule::App => self.app(at, goal, size)?,
            Rule::Deref => self.deref(at, goal, inside)?,
            Rule::New => self.new_cell(at, goal, inside)?,
            Rule::Loc => {
                let Shape::Ref(cell) = goal.shape() else { return None };
                Expr::Loc(self.location(cell)?)
            }
            Rule::Assign => self.assign(at, goal, size)?,
            Rule::When => self.when(at, goal, size)?,
            Rule::Arithmetic => self.arithmetic(at, goal, size)?,
        };
        Some(expr.into())
    }

    fn lambda(&mut self, goal: &Type, size: usize) -> Option<Expr> {
        let Shape::Arrow(arrow) = goal.shape() else { return None };
        let locks = if self.breaks(LambdaLocks) { self.signature.locks() } else { arrow.locks };
        let pc = if self.breaks(LambdaPc) { self.signature.bot() } else { &arrow.pc }.clone();
        let body = |this: &mut Self| this.premise(&LocksAndPc { locks, pc }, &arrow.result, size);
        self.binding(&arrow.argument, body).map(|(x, e)| Expr::Lambda(x, e))
    }

    fn open(
        &mut self,
        at: &LocksAndPc,
        goal: &Type,
        size: usize,
        pc: Condition,
        construct: fn(Lock, Term) -> Expr,
    ) -> Option<Expr> {
        let lock = self.lock_where(|this, policy| this.flows(pc, &at.pc, policy))?;
        Some(construct(lock, self.premise(&at.under(at.locks.with(lock)), goal, size)?))
    }

    fn close(
        &mut self,
        at: &LocksAndPc,
        goal: &Type,
        size: usize,
        (removes, pc): (Condition, Condition),
        construct: fn(Lock, Term) -> Expr,
    ) -> Option<Expr> {
        let lock = self.lock_where(|this, policy| this.flows(pc, &at.pc, policy))?;
        let locks = if self.breaks(removes) { at.locks } else { at.locks.without(lock) };
        Some(construct(lock, self.premise(&at.under(locks), goal, size)?))
    }

    fn prod(&mut self, at: &LocksAndPc, goal: &Type, size: usize) -> Option<Expr> {
        let Shape::Product(t1, t2) = goal.shape() else { return None };
        let [n1, n2] = self.split(size);
        Some(Expr::Pair(self.premise(at, t1, n1)?, self.premise(at, t2, n2)?))
    }

    /// The premise of `fst` or `snd`.
    fn projected(
        &mut self,
        at: &LocksAndPc,
        goal: &Type,
        size: usize,
        result: Condition,
        position: usize,
    ) -> Option<Term> {
        let known = self.known_shape(|this, shape| {
            matches!(shape, Shape::Product(t1, t2) if this.fits([t1, t2][position], goal))
        });
        let pair = known.unwrap_or_else(|| match position {
            0 => Shape::Product(goal.clone(), self.ty(0)),
            _ => Shape::Product(self.ty(0), goal.clone()),
        });
        let p = self.below(result, goal.policy());
        self.premise(at, &Type::new(pair, p), size)
    }

    /// The premise of `inl` or `inr`.
    fn injected(
        &mut self,
        at: &LocksAndPc,
        goal: &Type,
        size: usize,
        position: usize,
    ) -> Option<Term> {
        let Shape::Sum(t1, t2) = goal.shape() else { return None };
        self.premise(at, [t1, t2][position], size)
    }

    fn case(&mut self, at: &LocksAndPc, goal: &Type, size: usize) -> Option<Expr> {
        let (t1, t2) = match self.known_shape(|_, shape| matches!(shape, Shape::Sum(..))) {
            Some(Shape::Sum(t1, t2)) => (t1, t2),
            _ => (self.operand_type(goal), self.operand_type(goal)),
        };
        let p = self.below(CaseResult, goal.policy());
        let pc = if self.breaks(CasePc) { at.pc.clone() } else { at.pc.join(&p) };
        let (branch, [n, n1, n2]) = (LocksAndPc { locks: at.locks, pc }, self.split(size));
        let e = self.premise(at, &Type::new(Shape::Sum(t1.clone(), t2.clone()), p), n)?;
        let (x, e1) = self.binding(&t1, |this| this.premise(&branch, goal, n1))?;
        let (y, e2) = self.binding(&t2, |this| this.premise(&branch, goal, n2))?;
        Some(Expr::Case(e, x, e1, y, e2))
    }

    fn sub(&mut self, at: &LocksAndPc, goal: &Type, size: usize) -> Option<Term> {
        let at = LocksAndPc { locks: at.locks, pc: self.above(SubPc, &at.pc) };
        let ty = self.narrower(SubType, goal);
        // `sub` adds no node, so a small premise is as useful as a large one: often it is a leaf.
        let size = if self.one_in(3) { 1 } else { size };
        self.premise(&at, &ty, size)
    }

    fn app(&mut self, at: &LocksAndPc, goal: &Type, size: usize) -> Option<Expr> {
        let [n1, n2] = self.split(size);
        if self.rng.bool() {
            // A `let`. Its `λ` takes the current locks and pc, so the body can do all that `goal` can.
            let ty = self.operand_type(goal);
            let (x, body) = self.binding(&ty, |this| this.premise(at, goal, n1 - 1))?;
            return Some(Expr::App(Term::lambda(x, body), self.premise(at, &ty, n2)?));
        }
        let known = self.known_shape(
            |this, shape| matches!(shape, Shape::Arrow(arrow) if this.fits(&arrow.result, goal)),
        );
        let (argument, locks) = match known {
            Some(Shape::Arrow(arrow)) => (arrow.argument, arrow.locks.intersection(at.locks)),
            _ => (self.operand_type(goal), LockSet::EMPTY),
        };
        let locks = locks.union(self.fewer_locks(AppLocks, at.locks));
        let p = self.below(AppResult, goal.policy());
        let pc = self.above(AppPc, &at.pc);
        let pc = if self.breaks(AppCallee) { pc } else { pc.join(&p) };
        let given = self.narrower(AppArgument, &argument);
        let arrow = Shape::Arrow(Arrow { argument, locks, pc, result: goal.clone() });
        Some(Expr::App(self.premise(at, &Type::new(arrow, p), n1)?, self.premise(at, &given, n2)?))
    }

    fn deref(&mut self, at: &LocksAndPc, goal: &Type, size: usize) -> Option<Expr> {
        if !self.is_storable(goal) {
            return None;
        }
        let known = self
            .known_shape(|this, shape| matches!(shape, Shape::Ref(cell) if this.fits(cell, goal)));
        let reference = known.unwrap_or_else(|| Shape::Ref(self.narrower(DerefContents, goal)));
        let p = self.below(DerefResult, goal.policy());
        self.premise(at, &Type::new(reference, p), size).map(Expr::Deref)
    }

    fn new_cell(&mut self, at: &LocksAndPc, goal: &Type, size: usize) -> Option<Expr> {
        let Shape::Ref(cell) = goal.shape() else { return None };
        if !self.is_storable(cell) || !self.flows(NewPc, &at.pc, cell.policy()) {
            return None;
        }
        let written = self.written(NewFlow, cell, at.locks);
        Some(Expr::New(self.premise(at, &written, size)?, cell.clone()))
    }

    fn assign(&mut self, at: &LocksAndPc, goal: &Type, size: usize) -> Option<Expr> {
        let Shape::Unit = goal.shape() else { return None };
        let known = self.known_shape(|this, shape| {
            matches!(shape, Shape::Ref(cell) if this.flows(AssignPc, &at.pc, cell.policy()))
        });
        let cell = match known {
            Some(Shape::Ref(cell)) => cell,
            _ => self.cell_type(1).with_policy(self.above(AssignPc, &at.pc)),
        };
        let (p, written) =
            (self.below(AssignTarget, cell.policy()), self.written(AssignFlow, &cell, at.locks));
        let [n1, n2] = self.split(size);
        let target = self.premise(at, &Type::new(Shape::Ref(cell), p), n1)?;
        Some(Expr::Assign(target, self.premise(at, &written, n2)?))
    }

    fn when(&mut self, at: &LocksAndPc, goal: &Type, size: usize) -> Option<Expr> {
        let lock = self.lock_where(|this, policy| this.flows(WhenResult, policy, goal.policy()))?;
        let raised = at.pc.join(self.signature.lock_policy(lock));
        let pc = if self.breaks(WhenPc) { at.pc.clone() } else { raised };
        let (open, [n1, n2]) = (LocksAndPc { locks: at.locks.with(lock), pc }, self.split(size));
        let otherwise = open.under(if self.breaks(WhenElse) { open.locks } else { at.locks });
        Some(Expr::When(lock, self.premise(&open, goal, n1)?, self.premise(&otherwise, goal, n2)?))
    }

    fn arithmetic(&mut self, at: &LocksAndPc, goal: &Type, size: usize) -> Option<Expr> {
        let operator = *self.rng.choice(Operator::ALL)?;
        let result = Type::new(operator.result(&self.signature), goal.policy().clone());
        if !self.fits(&result, goal) {
            return None;
        }
        let [e1, e2] = self.split(size).map(|size| {
            let p = self.below(ArithmeticResult, goal.policy());
            self.premise(at, &Type::new(Shape::Nat, p), size)
        });
        Some(Expr::Arithmetic(operator, e1?, e2?))
    }

    /// A type that a rule leaves open, such as that of a `let`. It is often `unit`, so that the term
    /// can be an assignment, or a type from which the rest can make a `goal`.
    fn operand_type(&mut self, goal: &Type) -> Type {
        match self.rng.u8(..6) {
            0 | 1 => Type::new(Shape::Unit, self.policy()),
            2 => goal.clone(),
            _ => self.ty(2),
        }
    }
}
