//! Figure 4, run backwards: a function for each rule, which notes its side conditions.

use super::annotations::StatedTypes;
use super::constraints::{Constraints, OpenLocks, PlannedStep, PolicyVar, SideCondition};
use super::shapes::{Constructor, PartialShape, PartialType, ShapeVar};
use super::{Origin, TypeError};
use crate::surface::prelude::Library;
use rustc_hash::FxHashMap;
use whr_spec::Condition::{self, *};
use whr_spec::{Expr, Location, Lock, Operator, Rule, Term, Type, Var, Waivers, deep};

type Inferred = Result<PartialType, TypeError>;

const UNIT: PartialType = PartialType { label: PolicyVar::BOT, shape: ShapeVar::UNIT };
const NAT: PartialType = PartialType { label: PolicyVar::BOT, shape: ShapeVar::NAT };

/// The term that a rule concludes about, with its `Σ` and `pc`.
#[derive(Clone, Copy)]
struct At<'t> {
    term: &'t Term,
    locks: OpenLocks,
    pc: PolicyVar,
}

impl<'t> At<'t> {
    fn by(self, condition: Condition) -> SideCondition<'t> {
        SideCondition { condition, term: self.term }
    }
}

struct Rules<'c, 't> {
    out: &'c mut Constraints<'t>,
    bound: FxHashMap<Var, PartialType>,
    /// The annotations that the term is held to: none, unless they are being checked.
    stated: &'c StatedTypes<'c>,
}

impl<'t> Constraints<'t> {
    pub fn generate(
        &mut self,
        term: &'t Term,
        expected: Option<&Type>,
        stated: &StatedTypes<'_>,
    ) -> Inferred {
        let locks = OpenLocks::of(self.lock_var(Some((self.context.locks, Origin::Under))));
        let pc = self.fixed_label(&self.context.pc, &Origin::Pc);
        let mut rules = Rules { out: self, bound: FxHashMap::default(), stated };
        let mut ty = rules.premise(At { term, locks, pc }, term)?;
        if let Some(expected) = expected {
            let expected = rules.out.import(expected, &Origin::Result);
            ty = rules.subsume(term, ty, expected)?;
        }
        self.shapes.check_finite(term, ty.shape)?;
        Ok(ty)
    }
}

impl<'t> Rules<'_, 't> {
    /// The least type of `term`, with the locks and the pc of `at`.
    fn premise(&mut self, at: At<'t>, term: &'t Term) -> Inferred {
        self.out.check_deadline()?;
        let pc = self.out.checker.unless_waived(SubPc, at.pc, PolicyVar::BOT);
        let step = deep(|| self.last_step(At { term, pc, ..at })).map_err(|mut error| {
            if let TypeError::Shape(mismatch) = &mut error {
                mismatch.within.get_or_insert_with(|| term.clone());
            }
            error
        })?;
        let ty = step.ty;
        self.hold_to_annotations(term, None, ty, false)?;
        self.out.steps.push(step);
        if self.out.checker.waivers == Waivers::NONE {
            return Ok(ty);
        }
        // A weakened Figure 3 may let `sub` lower a type, so then it is worth a try everywhere.
        let any = self.out.unknown();
        self.subsume(term, ty, any)
    }

    /// Two uses of `app` have shortcuts, which lean on premises that a waiver could take away.
    fn last_step(&mut self, at: At<'t>) -> Result<PlannedStep<'t>, TypeError> {
        let step = |rule, is_let, ty| PlannedStep { rule, term: at.term, ty, is_let };
        if let Some(library) = Library::of(at.term) {
            return Ok(step(Rule::Var, false, self.out.instantiate(library)));
        }
        if let (Expr::App(function, argument), Waivers::NONE) =
            (at.term.expr(), self.out.checker.waivers)
        {
            match (Library::of(function), function.expr(), argument.expr()) {
                (None, Expr::Lambda(x, body), _) => {
                    return Ok(step(
                        Rule::App,
                        true,
                        self.let_in(at, function, (*x, argument), body)?,
                    ));
                }
                (Some(library @ (Library::Quotient | Library::Remainder)), _, Expr::Pair(a, b)) => {
                    return Ok(step(
                        Rule::App,
                        false,
                        self.division(at, (library, function), argument, [a, b])?,
                    ));
                }
                _ => {}
            }
        }
        Ok(step(Rule::of(at.term.expr()), false, self.conclude(at)?))
    }

    /// `ty`, the type of `term` or of a variable that it binds, must be below each type stated for it.
    fn hold_to_annotations(
        &mut self,
        term: &'t Term,
        binder: Option<usize>,
        ty: PartialType,
        exactly: bool,
    ) -> Result<(), TypeError> {
        for stated in self.stated.at(term, binder) {
            let reason = SideCondition { condition: SubType, term };
            let stated = self.out.import(stated, &Origin::Annotation);
            self.out.subtype(reason, ty, None, stated)?;
            if exactly {
                self.out.subtype(reason, stated, None, ty)?;
            }
        }
        Ok(())
    }

    fn premise_binding(&mut self, at: At<'t>, x: Var, ty: PartialType, term: &'t Term) -> Inferred {
        let outer = self.bound.insert(x, ty);
        let mut inferred = self.premise(at, term);
        if let Err(TypeError::Shape(mismatch)) = &mut inferred
            && *mismatch.term.expr() == Expr::Var(x)
        {
            mismatch.binder.get_or_insert_with(|| at.term.clone());
        }
        match outer {
            Some(outer) => self.bound.insert(x, outer),
            None => self.bound.remove(&x),
        };
        inferred
    }

    /// A premise whose type must have this constructor, and the parts of that type.
    fn premise_of(
        &mut self,
        at: At<'t>,
        term: &'t Term,
        constructor: Constructor,
    ) -> Result<(PolicyVar, PartialShape), TypeError> {
        let ty = self.premise(at, term)?;
        Ok((ty.label, self.out.expect(term, ty, constructor)?))
    }

    /// A `sub` step after the premise that was inferred last.
    fn subsume(&mut self, term: &'t Term, ty: PartialType, to: PartialType) -> Inferred {
        self.out.subtype(SideCondition { condition: SubType, term }, ty, None, to)?;
        self.out.plan(Rule::Sub, term, to);
        Ok(to)
    }

    /// The least supertype of `ty` to which `p` flows.
    fn raise(
        &mut self,
        widening: SideCondition<'t>,
        ty: PartialType,
        raising: SideCondition<'t>,
        p: PolicyVar,
    ) -> Inferred {
        let raised = match self.out.waives(widening.condition) {
            true => self.out.unknown(),
            false if p == PolicyVar::BOT => return Ok(ty),
            false => PartialType { label: self.out.label(), ..ty },
        };
        self.out.subtype(widening, ty, None, raised)?;
        self.out.flow(raising, p, raised.label);
        Ok(raised)
    }

    /// A `sub` step after the last premise, which raises one component so that `p` flows to it.
    fn raise_component(
        &mut self,
        reason: SideCondition<'t>,
        term: &'t Term,
        (p, mut shape): (PolicyVar, PartialShape),
        index: usize,
    ) -> Inferred {
        let raised =
            self.raise(SideCondition { condition: SubType, term }, shape.parts[index], reason, p)?;
        if raised != shape.parts[index] {
            shape.parts[index] = raised;
            let ty = PartialType { label: p, ..self.out.public(shape) };
            self.out.plan(Rule::Sub, term, ty);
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
        let argument = self.out.unknown();
        self.hold_to_annotations(at.term, Some(0), argument, true)?;
        let arrow = self.arrow(at, x, argument, body)?;
        Ok(self.out.public(arrow))
    }

    /// The shape of `λx. body`, where `x` has the type `argument`.
    fn arrow(
        &mut self,
        at: At<'t>,
        x: Var,
        argument: PartialType,
        body: &'t Term,
    ) -> Result<PartialShape, TypeError> {
        let (locks, pc) = (self.out.lock_var(None), self.out.label());
        let body_locks = if self.out.waives(LambdaLocks) { self.out.lock_var(None) } else { locks };
        let inside = At {
            locks: OpenLocks::of(body_locks),
            pc: self.out.checker.unless_waived(LambdaPc, pc, PolicyVar::BOT),
            ..at
        };
        let result = self.premise_binding(inside, x, argument, body)?;
        Ok(PartialShape { locks, pc, ..PartialShape::new(Constructor::Arrow, &[argument, result]) })
    }

    /// `app` on `λx. body`, in the order in which it runs, so that the first error is the earliest.
    /// `x` takes the shape of `bound` as it is: no supertype could serve better, and a copy of a large
    /// type for each `let` would take quadratic time.
    fn let_in(
        &mut self,
        at: At<'t>,
        function: &'t Term,
        (x, bound): (Var, &'t Term),
        body: &'t Term,
    ) -> Inferred {
        let given = self.premise(at, bound)?;
        let argument = PartialType { label: self.out.label(), ..given };
        self.out.flow(
            SideCondition { condition: AppArgument, term: bound },
            given.label,
            argument.label,
        );
        self.hold_to_annotations(function, Some(0), argument, false)?;
        let arrow = self.arrow(at, x, argument, body)?;
        let ty = self.out.public(arrow);
        self.hold_to_annotations(function, None, ty, false)?;
        self.out.plan(Rule::Lambda, function, ty);
        self.out.flow(at.by(AppPc), at.pc, arrow.pc);
        self.out.within(at.by(AppLocks), arrow.locks, at.locks);
        Ok(arrow.parts[1])
    }

    /// `app` on the library's `/` or `%`, with the errors of rule `arithmetic`.
    fn division(
        &mut self,
        at: At<'t>,
        (library, function): (Library, &'t Term),
        pair: &'t Term,
        [a, b]: [&'t Term; 2],
    ) -> Inferred {
        let ty = self.out.instantiate(library);
        self.out.plan(Rule::Var, function, ty);
        let result = self.out.expect(function, ty, Constructor::Arrow)?.parts[1];
        let operands = [self.operand(at, a, result.label)?, self.operand(at, b, result.label)?];
        let ty = self.out.public(PartialShape::new(Constructor::Product, &operands));
        self.out.plan(Rule::Prod, pair, ty);
        Ok(result)
    }

    fn lock_policy(&mut self, lock: Lock) -> PolicyVar {
        self.out.fixed_label(self.out.checker.signature.lock_policy(lock), &Origin::Lock(lock))
    }

    fn scope(
        &mut self,
        at: At<'t>,
        pc: Condition,
        lock: Lock,
        locks: OpenLocks,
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
        Ok(self.out.public(PartialShape::new(Constructor::Product, &parts)))
    }

    fn projection(&mut self, at: At<'t>, result: Condition, e: &'t Term, index: usize) -> Inferred {
        let pair = self.premise_of(at, e, Constructor::Product)?;
        self.raise_component(at.by(result), e, pair, index)
    }

    fn injection(&mut self, at: At<'t>, e: &'t Term, index: usize) -> Inferred {
        let mut parts = [self.out.unknown(); 2];
        parts[index] = self.premise(at, e)?;
        Ok(self.out.public(PartialShape::new(Constructor::Sum, &parts)))
    }

    /// The pc and the type of two branches that `p` chooses between.
    fn branching(
        &mut self,
        at: At<'t>,
        p: PolicyVar,
        pc: Condition,
        result: Condition,
    ) -> (At<'t>, PartialType) {
        let (joined, ty) = (self.out.label(), self.out.unknown());
        self.out.flow(at.by(SubPc), at.pc, joined);
        self.out.flow(at.by(pc), p, joined);
        self.out.flow(at.by(result), p, ty.label);
        (At { pc: joined, ..at }, ty)
    }

    fn case(&mut self, at: At<'t>, e: &'t Term, arms: [(Var, &'t Term); 2]) -> Inferred {
        let (p, sum) = self.premise_of(at, e, Constructor::Sum)?;
        let (branch, result) = self.branching(at, p, CasePc, CaseResult);
        for (((x, arm), payload), position) in arms.into_iter().zip(sum.parts).zip(1..) {
            self.hold_to_annotations(at.term, Some(position), payload, false)?;
            let ty = self.premise_binding(branch, x, payload, arm)?;
            self.subsume(arm, ty, result)?;
        }
        Ok(result)
    }

    fn app(&mut self, at: At<'t>, function: &'t Term, argument: &'t Term) -> Inferred {
        let (p, arrow) = self.premise_of(at, function, Constructor::Arrow)?;
        let result = self.raise_component(at.by(AppResult), function, (p, arrow), 1)?;
        let given = self.premise(at, argument)?;
        self.out.subtype(
            SideCondition { condition: AppArgument, term: argument },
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
        let (p, reference) = self.premise_of(at, e, Constructor::Ref)?;
        // The read gets a label of its own, so that an error can point at it.
        let p = if p == PolicyVar::BOT { self.out.label() } else { p };
        self.raise(at.by(DerefContents), reference.parts[0], at.by(DerefResult), p)
    }

    fn new_cell(&mut self, at: At<'t>, e: &'t Term, cell: &Type) -> Inferred {
        let (written, cell) =
            (self.premise(at, e)?, self.out.import(cell, &Origin::New(at.term.clone())));
        self.out.flow(at.by(NewPc), at.pc, cell.label);
        self.out.subtype(at.by(NewFlow), written, Some(at.locks), cell)?;
        Ok(self.out.public(PartialShape::new(Constructor::Ref, &[cell])))
    }

    fn loc(&mut self, at: At<'t>, l: Location) -> Inferred {
        let declared = self
            .out
            .context
            .store
            .get(&l)
            .ok_or_else(|| TypeError::Unbound { term: at.term.clone() })?;
        let cell = self.out.import(declared, &Origin::Cell(l));
        Ok(self.out.public(PartialShape::new(Constructor::Ref, &[cell])))
    }

    fn assign(&mut self, at: At<'t>, target: &'t Term, e: &'t Term) -> Inferred {
        let (p, PartialShape { parts: [cell, _], .. }) =
            self.premise_of(at, target, Constructor::Ref)?;
        let written = self.premise(at, e)?;
        self.out.shapes.unify(e, written.shape, cell.shape)?;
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

    /// A number whose policy flows to that of the `result`.
    fn operand(&mut self, at: At<'t>, e: &'t Term, result: PolicyVar) -> Inferred {
        let (label, _) = self.premise_of(at, e, Constructor::Nat)?;
        self.out.flow(at.by(ArithmeticResult), label, result);
        Ok(PartialType { label, ..NAT })
    }

    fn arithmetic(&mut self, at: At<'t>, operator: Operator, operands: [&'t Term; 2]) -> Inferred {
        let label = self.out.label();
        for operand in operands {
            self.operand(at, operand, label)?;
        }
        let result = self.out.checker.signature.public(operator.result(self.out.checker.signature));
        Ok(PartialType { label, ..self.out.import(&result, &Origin::Rule) })
    }
}
