//! Figure 4, run backwards: a function for each rule, which notes its side conditions.

use super::constraints::{Constraints, Draft, Label, Locks, Reason};
use super::shapes::{Form, FormId, Head, Ty};
use super::{Origin, TypeError};
use crate::surface::prelude::Library;
use rustc_hash::FxHashMap;
use whr_spec::Condition::{self, *};
use whr_spec::{Expr, Location, Lock, Operator, Rule, Term, Type, Var, Waivers, deep};

type Inferred = Result<Ty, TypeError>;

const UNIT: Ty = Ty { label: Label::BOT, form: FormId::UNIT };
const NAT: Ty = Ty { label: Label::BOT, form: FormId::NAT };

/// The term that a rule concludes about, with its `Σ` and `pc`.
#[derive(Clone, Copy)]
struct At<'t> {
    term: &'t Term,
    locks: Locks,
    pc: Label,
}

impl<'t> At<'t> {
    fn by(self, condition: Condition) -> Reason<'t> {
        Reason { condition, term: self.term }
    }
}

struct Generator<'c, 't> {
    out: &'c mut Constraints<'t>,
    bound: FxHashMap<Var, Ty>,
}

impl<'t> Constraints<'t> {
    pub fn generate(&mut self, term: &'t Term, expected: Option<&Type>) -> Inferred {
        let locks = Locks::of(self.lock_var(Some((self.context.locks, Origin::Under))));
        let pc = self.fixed_label(&self.context.pc, &Origin::Pc);
        let mut generator = Generator { out: self, bound: FxHashMap::default() };
        let mut ty = generator.premise(At { term, locks, pc }, term)?;
        if let Some(expected) = expected {
            let expected = generator.out.import(expected, &Origin::Result);
            ty = generator.subsume(term, ty, expected)?;
        }
        self.shapes.check_finite(term, ty.form)?;
        Ok(ty)
    }
}

impl<'t> Generator<'_, 't> {
    /// The least type of `term`, with the locks and the pc of `at`.
    fn premise(&mut self, at: At<'t>, term: &'t Term) -> Inferred {
        let pc = self.out.checker.unless_waived(SubPc, at.pc, Label::BOT);
        let (rule, ty) = match Library::of(term) {
            Some(library) => (Rule::Var, self.out.instantiate(library)),
            None => (Rule::of(term.expr()), deep(|| self.conclude(At { term, pc, ..at }))?),
        };
        self.out.drafts.push(Draft { rule, term, ty });
        if self.out.checker.waivers == Waivers::NONE {
            return Ok(ty);
        }
        // A weakened Figure 3 may let `sub` lower a type, so then it is worth a try everywhere.
        let any = self.out.unknown();
        self.subsume(term, ty, any)
    }

    fn premise_binding(&mut self, at: At<'t>, x: Var, ty: Ty, term: &'t Term) -> Inferred {
        let outer = self.bound.insert(x, ty);
        let inferred = self.premise(at, term);
        match outer {
            Some(outer) => self.bound.insert(x, outer),
            None => self.bound.remove(&x),
        };
        inferred
    }

    /// A premise whose type must have this head, and the parts of that type.
    fn premise_of(
        &mut self,
        at: At<'t>,
        term: &'t Term,
        head: Head,
    ) -> Result<(Label, Form), TypeError> {
        let ty = self.premise(at, term)?;
        Ok((ty.label, self.out.expect(term, ty, head)?))
    }

    /// A `sub` step after the premise that was inferred last.
    fn subsume(&mut self, term: &'t Term, ty: Ty, to: Ty) -> Inferred {
        self.out.subtype(Reason { condition: SubType, term }, ty, None, to)?;
        self.out.drafts.push(Draft { rule: Rule::Sub, term, ty: to });
        Ok(to)
    }

    /// The least supertype of `ty` to which `p` flows.
    fn raise(&mut self, widening: Reason<'t>, ty: Ty, raising: Reason<'t>, p: Label) -> Inferred {
        let raised = match self.out.waives(widening.condition) {
            true => self.out.unknown(),
            false if p == Label::BOT => return Ok(ty),
            false => Ty { label: self.out.label(), ..ty },
        };
        self.out.subtype(widening, ty, None, raised)?;
        self.out.flow(raising, p, raised.label);
        Ok(raised)
    }

    /// A `sub` step after the last premise, which raises one component so that `p` flows to it.
    fn raise_component(
        &mut self,
        reason: Reason<'t>,
        term: &'t Term,
        (p, mut form): (Label, Form),
        index: usize,
    ) -> Inferred {
        let raised =
            self.raise(Reason { condition: SubType, term }, form.parts[index], reason, p)?;
        if raised != form.parts[index] {
            form.parts[index] = raised;
            let ty = Ty { label: p, ..self.out.public(form) };
            self.out.drafts.push(Draft { rule: Rule::Sub, term, ty });
        }
        Ok(raised)
    }

    fn conclude(&mut self, at: At<'t>) -> Inferred {
        match at.term.expr() {
            Expr::Var(x) => self.var(at, *x),
            Expr::Unit => Ok(UNIT),
            Expr::Nat(_) => Ok(NAT),
            Expr::Lambda(x, e) => self.lambda(at, *x, e),
            Expr::Open(lock, e) => self.scope(at, OpenPc, *lock, at.locks.with(*lock), e),
            Expr::Opened(lock, e) => self.scope(at, OpenedPc, *lock, at.locks.with(*lock), e),
            Expr::Close(lock, e) => self.close(at, CloseRemoves, ClosePc, *lock, e),
            Expr::Closed(lock, e) => self.close(at, ClosedRemoves, ClosedPc, *lock, e),
            Expr::Pair(first, second) => self.prod(at, first, second),
            Expr::Fst(e) => self.projection(at, FstResult, e, 0),
            Expr::Snd(e) => self.projection(at, SndResult, e, 1),
            Expr::Inl(e) => self.injection(at, e, 0),
            Expr::Inr(e) => self.injection(at, e, 1),
            Expr::Case(e, x, left, y, right) => self.case(at, e, [(*x, left), (*y, right)]),
            Expr::App(function, argument) => self.app(at, function, argument),
            Expr::Deref(e) => self.deref(at, e),
            Expr::New(e, cell) => self.new_cell(at, e, cell),
            Expr::Loc(l) => self.loc(at, *l),
            Expr::Assign(target, e) => self.assign(at, target, e),
            Expr::When(lock, yes, no) => self.when(at, *lock, yes, no),
            Expr::Arithmetic(operator, a, b) => self.arithmetic(at, *operator, [a, b]),
        }
    }

    fn var(&mut self, at: At<'t>, x: Var) -> Inferred {
        let declared =
            || self.out.context.variables.get(&x).map(|ty| self.out.import(ty, &Origin::Input(x)));
        let ty = self.bound.get(&x).copied().or_else(declared).filter(|_| x != Var::wildcard());
        ty.ok_or_else(|| TypeError::Unbound { term: at.term.clone() })
    }

    fn lambda(&mut self, at: At<'t>, x: Var, body: &'t Term) -> Inferred {
        let (argument, locks, pc) = (self.out.unknown(), self.out.lock_var(None), self.out.label());
        let body_locks = if self.out.waives(LambdaLocks) { self.out.lock_var(None) } else { locks };
        let inside = At {
            locks: Locks::of(body_locks),
            pc: self.out.checker.unless_waived(LambdaPc, pc, Label::BOT),
            ..at
        };
        let result = self.premise_binding(inside, x, argument, body)?;
        Ok(self.out.public(Form { locks, pc, ..Form::new(Head::Arrow, &[argument, result]) }))
    }

    fn lock_policy(&mut self, lock: Lock) -> Label {
        self.out.fixed_label(self.out.checker.signature.lock_policy(lock), &Origin::Lock(lock))
    }

    fn scope(
        &mut self,
        at: At<'t>,
        pc: Condition,
        lock: Lock,
        locks: Locks,
        body: &'t Term,
    ) -> Inferred {
        let policy = self.lock_policy(lock);
        self.out.flow(at.by(pc), at.pc, policy);
        self.premise(At { locks, ..at }, body)
    }

    fn close(
        &mut self,
        at: At<'t>,
        removes: Condition,
        pc: Condition,
        lock: Lock,
        body: &'t Term,
    ) -> Inferred {
        let locks = self.out.checker.unless_waived(removes, at.locks.without(lock), at.locks);
        self.scope(at, pc, lock, locks, body)
    }

    fn prod(&mut self, at: At<'t>, first: &'t Term, second: &'t Term) -> Inferred {
        let parts = [self.premise(at, first)?, self.premise(at, second)?];
        Ok(self.out.public(Form::new(Head::Product, &parts)))
    }

    fn projection(&mut self, at: At<'t>, result: Condition, e: &'t Term, index: usize) -> Inferred {
        let pair = self.premise_of(at, e, Head::Product)?;
        self.raise_component(at.by(result), e, pair, index)
    }

    fn injection(&mut self, at: At<'t>, e: &'t Term, index: usize) -> Inferred {
        let mut parts = [self.out.unknown(); 2];
        parts[index] = self.premise(at, e)?;
        Ok(self.out.public(Form::new(Head::Sum, &parts)))
    }

    /// The pc and the type of two branches that `p` chooses between.
    fn branching(
        &mut self,
        at: At<'t>,
        p: Label,
        pc: Condition,
        result: Condition,
    ) -> (At<'t>, Ty) {
        let (joined, ty) = (self.out.label(), self.out.unknown());
        self.out.flow(at.by(SubPc), at.pc, joined);
        self.out.flow(at.by(pc), p, joined);
        self.out.flow(at.by(result), p, ty.label);
        (At { pc: joined, ..at }, ty)
    }

    fn case(&mut self, at: At<'t>, e: &'t Term, arms: [(Var, &'t Term); 2]) -> Inferred {
        let (p, sum) = self.premise_of(at, e, Head::Sum)?;
        let (branch, result) = self.branching(at, p, CasePc, CaseResult);
        for ((x, arm), payload) in arms.into_iter().zip(sum.parts) {
            let ty = self.premise_binding(branch, x, payload, arm)?;
            self.subsume(arm, ty, result)?;
        }
        Ok(result)
    }

    fn app(&mut self, at: At<'t>, function: &'t Term, argument: &'t Term) -> Inferred {
        let (p, arrow) = self.premise_of(at, function, Head::Arrow)?;
        let result = self.raise_component(at.by(AppResult), function, (p, arrow), 1)?;
        let given = self.premise(at, argument)?;
        self.out.subtype(
            Reason { condition: AppArgument, term: argument },
            given,
            None,
            arrow.parts[0],
        )?;
        self.out.flow(at.by(AppPc), at.pc, arrow.pc);
        self.out.flow(at.by(AppCallee), p, arrow.pc);
        self.out.within(at.by(AppLocks), arrow.locks, at.locks);
        Ok(result)
    }

    fn deref(&mut self, at: At<'t>, e: &'t Term) -> Inferred {
        let (p, reference) = self.premise_of(at, e, Head::Ref)?;
        // The read gets a label of its own, so that an error can point at it.
        let p = if p == Label::BOT { self.out.label() } else { p };
        self.raise(at.by(DerefContents), reference.parts[0], at.by(DerefResult), p)
    }

    fn new_cell(&mut self, at: At<'t>, e: &'t Term, cell: &Type) -> Inferred {
        let (written, cell) =
            (self.premise(at, e)?, self.out.import(cell, &Origin::New(at.term.clone())));
        self.out.flow(at.by(NewPc), at.pc, cell.label);
        self.out.subtype(at.by(NewFlow), written, Some(at.locks), cell)?;
        Ok(self.out.public(Form::new(Head::Ref, &[cell])))
    }

    fn loc(&mut self, at: At<'t>, l: Location) -> Inferred {
        let declared = self
            .out
            .context
            .store
            .get(&l)
            .ok_or_else(|| TypeError::Unbound { term: at.term.clone() })?;
        let cell = self.out.import(declared, &Origin::Cell(l));
        Ok(self.out.public(Form::new(Head::Ref, &[cell])))
    }

    fn assign(&mut self, at: At<'t>, target: &'t Term, e: &'t Term) -> Inferred {
        let (p, Form { parts: [cell, _], .. }) = self.premise_of(at, target, Head::Ref)?;
        let written = self.premise(at, e)?;
        self.out.shapes.unify(e, written.form, cell.form)?;
        self.out.subtype(at.by(AssignFlow), written, Some(at.locks), cell)?;
        self.out.flow(at.by(AssignPc), at.pc, cell.label);
        self.out.flow(at.by(AssignTarget), p, cell.label);
        Ok(UNIT)
    }

    fn when(&mut self, at: At<'t>, lock: Lock, yes: &'t Term, no: &'t Term) -> Inferred {
        let p = self.lock_policy(lock);
        let (branch, result) = self.branching(at, p, WhenPc, WhenResult);
        let open = at.locks.with(lock);
        for (locks, arm) in
            [(open, yes), (self.out.checker.unless_waived(WhenElse, at.locks, open), no)]
        {
            let ty = self.premise(At { locks, ..branch }, arm)?;
            self.subsume(arm, ty, result)?;
        }
        Ok(result)
    }

    fn arithmetic(&mut self, at: At<'t>, operator: Operator, operands: [&'t Term; 2]) -> Inferred {
        let label = self.out.label();
        for operand in operands {
            let (p, _) = self.premise_of(at, operand, Head::Nat)?;
            self.out.flow(at.by(ArithmeticResult), p, label);
        }
        let result = self.out.checker.signature.public(operator.result(self.out.checker.signature));
        Ok(Ty { label, ..self.out.import(&result, &Origin::Rule) })
    }
}
