//! Figure 4: the typing rules. Each function checks one rule and returns the type it concludes.
//! The drawings leave out `Γ; Σ; θ` wherever a premise has the conclusion's.

use crate::Condition::*;
use crate::derivation::Step;
use crate::{
    Checked, Condition, Context, Derivation, Expr, Location, Lock, Rule, Shape, Type, Var,
};

impl<'d> Step<'_, 'd> {
    pub(crate) fn conclude(&mut self, at: &Context) -> Checked<Type> {
        let (rule, expr) = (self.claim.rule, self.claim.term.expr());
        match (expr, self.claim.premises.as_slice()) {
            (_, [e]) if rule == Rule::Sub => self.sub(at, e),
            _ if rule != Rule::of(expr) => self.no_instance(),
            (Expr::Var(x), []) => self.var(at, *x),
            (Expr::Unit, []) => self.unit(),
            (Expr::Nat(_), []) => self.nat(),
            (Expr::Lambda(x, _), [e]) => self.lambda(at, *x, e),
            (Expr::Open(lock, _), [e]) => self.open(at, *lock, e, OpenPc),
            (Expr::Opened(lock, _), [e]) => self.open(at, *lock, e, OpenedPc),
            (Expr::Close(lock, _), [e]) => self.close(at, *lock, e, CloseRemoves, ClosePc),
            (Expr::Closed(lock, _), [e]) => self.close(at, *lock, e, ClosedRemoves, ClosedPc),
            (Expr::Pair(..), [e1, e2]) => self.prod(at, e1, e2),
            (Expr::Fst(_), [e]) => self.fst(at, e),
            (Expr::Snd(_), [e]) => self.snd(at, e),
            (Expr::Inl(_), [e]) => self.inl(at, e),
            (Expr::Inr(_), [e]) => self.inr(at, e),
            (Expr::Case(_, x, _, y, _), [e, e1, e2]) => self.case(at, e, (*x, e1), (*y, e2)),
            (Expr::App(..), [e1, e2]) => self.app(at, e1, e2),
            (Expr::Deref(_), [e]) => self.deref(at, e),
            (Expr::New(_, cell), [e]) => self.new_cell(at, e, cell),
            (Expr::Loc(l), []) => self.loc(at, *l),
            (Expr::Assign(..), [target, value]) => self.assign(at, target, value),
            (Expr::When(lock, ..), [e1, e2]) => self.when(at, *lock, e1, e2),
            (Expr::Arithmetic(operator, ..), [e1, e2]) => self.arithmetic(at, *operator, e1, e2),
            _ => self.no_instance(),
        }
    }

    fn public(&self, shape: Shape) -> Checked<Type> {
        Ok(self.checker.signature.public(shape))
    }

    /// ```text
    /// ───────────────────── var
    /// Γ, x : τ, Γ' ⊢pc x : τ
    /// ```
    fn var(&self, at: &Context, x: Var) -> Checked<Type> {
        let bound = at.variables.get(&x).filter(|_| x != Var::wildcard());
        bound.cloned().map_or_else(|| self.no_instance(), Ok)
    }

    /// ```text
    /// ─────────────── unit
    /// ⊢pc () : unit^⊥
    /// ```
    fn unit(&self) -> Checked<Type> {
        self.public(Shape::Unit)
    }

    /// ```text
    ///    n ∈ ℕ
    /// ─────────── nat
    /// ⊢pc n : ℕ^⊥
    /// ```
    fn nat(&self) -> Checked<Type> {
        self.public(Shape::Nat)
    }

    /// ```text
    ///      Γ, x : τ₁; Σ' ⊢pc' e : τ₂
    /// ────────────────────────────────────── λ
    /// Γ; Σ ⊢pc λx. e : (τ₁ →[Σ', pc'] τ₂)^⊥
    /// ```
    /// The body runs at the call, so the locks and the pc around the λ play no part.
    fn lambda(&mut self, at: &Context, x: Var, e: &'d Derivation) -> Checked<Type> {
        let Shape::Arrow(arrow) = self.claim.ty.shape() else { return self.no_instance() };
        let signature = self.checker.signature;
        let locks = self.checker.unless_waived(LambdaLocks, arrow.locks, signature.locks());
        let pc = self.checker.unless_waived(LambdaPc, &arrow.pc, signature.bot()).clone();
        let result = self.premise(Context { locks, pc, ..at.bind(x, &arrow.argument) }, e);
        self.same(result, &arrow.result)?;
        self.public(Shape::Arrow(arrow.clone()))
    }

    /// ```text
    /// Σ ∪ {σ} ⊢pc e : τ    pc ⊑ pol(σ)           Σ ∪ {σ} ⊢pc e : τ    pc ⊑ pol(σ)
    /// ──────────────────────────────── open      ──────────────────────────────── opened
    ///     Σ ⊢pc open σ in e : τ                      Σ ⊢pc opened σ in e : τ
    /// ```
    /// Entering and leaving the scope are observations at `pol(σ)`.
    fn open(
        &mut self,
        at: &Context,
        lock: Lock,
        e: &'d Derivation,
        pc: Condition,
    ) -> Checked<Type> {
        let ty = self.premise(at.under(at.locks.with(lock)), e);
        self.checker.flows(pc, &at.pc, self.checker.signature.lock_policy(lock))?;
        Ok(ty.clone())
    }

    /// ```text
    /// Σ ∖ {σ} ⊢pc e : τ    pc ⊑ pol(σ)            Σ ∖ {σ} ⊢pc e : τ    pc ⊑ pol(σ)
    /// ──────────────────────────────── close      ──────────────────────────────── closed
    ///     Σ ⊢pc close σ in e : τ                      Σ ⊢pc closed σ in e : τ
    /// ```
    fn close(
        &mut self,
        at: &Context,
        lock: Lock,
        e: &'d Derivation,
        removes: Condition,
        pc: Condition,
    ) -> Checked<Type> {
        let locks = self.checker.unless_waived(removes, at.locks.without(lock), at.locks);
        let ty = self.premise(at.under(locks), e);
        self.checker.flows(pc, &at.pc, self.checker.signature.lock_policy(lock))?;
        Ok(ty.clone())
    }

    /// ```text
    /// ⊢pc e₁ : τ₁    ⊢pc e₂ : τ₂
    /// ────────────────────────── prod
    /// ⊢pc (e₁, e₂) : (τ₁ × τ₂)^⊥
    /// ```
    fn prod(&mut self, at: &Context, e1: &'d Derivation, e2: &'d Derivation) -> Checked<Type> {
        let (t1, t2) = (self.premise(at.clone(), e1), self.premise(at.clone(), e2));
        self.public(Shape::Product(t1.clone(), t2.clone()))
    }

    /// ```text
    /// ⊢pc e : (τ₁ × τ₂)^p    p ⊑ τ₁
    /// ───────────────────────────── fst
    ///        ⊢pc fst(e) : τ₁
    /// ```
    fn fst(&mut self, at: &Context, e: &'d Derivation) -> Checked<Type> {
        let pair = self.premise(at.clone(), e);
        let Shape::Product(t1, _) = pair.shape() else { return self.no_instance() };
        self.checker.flows(FstResult, pair.policy(), t1.policy())?;
        Ok(t1.clone())
    }

    /// ```text
    /// ⊢pc e : (τ₁ × τ₂)^p    p ⊑ τ₂
    /// ───────────────────────────── snd
    ///        ⊢pc snd(e) : τ₂
    /// ```
    fn snd(&mut self, at: &Context, e: &'d Derivation) -> Checked<Type> {
        let pair = self.premise(at.clone(), e);
        let Shape::Product(_, t2) = pair.shape() else { return self.no_instance() };
        self.checker.flows(SndResult, pair.policy(), t2.policy())?;
        Ok(t2.clone())
    }

    /// ```text
    ///        ⊢pc e : τ₁
    /// ──────────────────────── inl
    /// ⊢pc inl(e) : (τ₁ + τ₂)^⊥
    /// ```
    fn inl(&mut self, at: &Context, e: &'d Derivation) -> Checked<Type> {
        let t1 = self.premise(at.clone(), e);
        let Shape::Sum(_, t2) = self.claim.ty.shape() else { return self.no_instance() };
        self.public(Shape::Sum(t1.clone(), t2.clone()))
    }

    /// ```text
    ///        ⊢pc e : τ₂
    /// ──────────────────────── inr
    /// ⊢pc inr(e) : (τ₁ + τ₂)^⊥
    /// ```
    fn inr(&mut self, at: &Context, e: &'d Derivation) -> Checked<Type> {
        let t2 = self.premise(at.clone(), e);
        let Shape::Sum(t1, _) = self.claim.ty.shape() else { return self.no_instance() };
        self.public(Shape::Sum(t1.clone(), t2.clone()))
    }

    /// ```text
    /// ⊢pc e : (τ₁ + τ₂)^p    p ⊑ τ    Γ, x : τ₁ ⊢pc⊔p e₁ : τ    Γ, y : τ₂ ⊢pc⊔p e₂ : τ
    /// ──────────────────────────────────────────────────────────────────────────────── case
    ///                   ⊢pc case e of inl(x) ⇒ e₁ | inr(y) ⇒ e₂ : τ
    /// ```
    /// `p` is not specialised: a branch may close the lock before it reveals which one it is.
    fn case(
        &mut self,
        at: &Context,
        e: &'d Derivation,
        (x, e1): (Var, &'d Derivation),
        (y, e2): (Var, &'d Derivation),
    ) -> Checked<Type> {
        let sum = self.premise(at.clone(), e);
        let Shape::Sum(t1, t2) = sum.shape() else { return self.no_instance() };
        let branch =
            at.at_pc(self.checker.unless_waived(CasePc, at.pc.join(sum.policy()), at.pc.clone()));
        let (ty, other) =
            (self.premise(branch.bind(x, t1), e1), self.premise(branch.bind(y, t2), e2));
        self.same(ty, other)?;
        self.checker.flows(CaseResult, sum.policy(), ty.policy())?;
        Ok(ty.clone())
    }

    /// ```text
    /// ⊢pc' e : τ'    pc ⊑ pc'    τ' <: τ
    /// ────────────────────────────────── sub
    ///             ⊢pc e : τ
    /// ```
    fn sub(&mut self, at: &Context, e: &'d Derivation) -> Checked<Type> {
        let pc = self.claim.premise_pc.as_ref().unwrap_or(&at.pc);
        let ty = self.premise(at.at_pc(pc.clone()), e);
        self.checker.flows(SubPc, &at.pc, pc)?;
        self.checker.subtype(SubType, ty, &self.claim.ty)?;
        Ok(self.claim.ty.clone())
    }

    /// ```text
    /// ⊢pc e₁ : (τ₁ →[Σ', pc'] τ₂)^p    ⊢pc e₂ : τ₁'
    /// p ⊑ τ₂    pc ⊔ p ⊑ pc'    τ₁' <: τ₁    Σ ⊇ Σ'
    /// ───────────────────────────────────────────── app
    ///               Σ ⊢pc e₁ e₂ : τ₂
    /// ```
    /// Which function is called must show neither in the result nor in the effects.
    fn app(&mut self, at: &Context, e1: &'d Derivation, e2: &'d Derivation) -> Checked<Type> {
        let (function, argument) = (self.premise(at.clone(), e1), self.premise(at.clone(), e2));
        let Shape::Arrow(arrow) = function.shape() else { return self.no_instance() };
        self.checker.flows(AppResult, function.policy(), arrow.result.policy())?;
        self.checker.flows(AppPc, &at.pc, &arrow.pc)?;
        self.checker.flows(AppCallee, function.policy(), &arrow.pc)?;
        self.checker.subtype(AppArgument, argument, &arrow.argument)?;
        self.checker.within(AppLocks, arrow.locks, at.locks)?;
        Ok(arrow.result.clone())
    }

    /// ```text
    /// ⊢pc e : (ref τ)^p    p ⊑ τ'    τ <: τ'
    /// ────────────────────────────────────── deref
    ///              ⊢pc !e : τ'
    /// ```
    fn deref(&mut self, at: &Context, e: &'d Derivation) -> Checked<Type> {
        let (reference, result) = (self.premise(at.clone(), e), &self.claim.ty);
        let Shape::Ref(cell) = reference.shape() else { return self.no_instance() };
        self.checker.flows(DerefResult, reference.policy(), result.policy())?;
        self.checker.subtype(DerefContents, cell, result)?;
        Ok(result.clone())
    }

    /// ```text
    /// Σ ⊢pc e : τ'    pc ⊑ τ    τ'(Σ) <: τ
    /// ──────────────────────────────────── new
    ///     Σ ⊢pc new(e, τ) : (ref τ)^⊥
    /// ```
    /// Allocating is a write, so it may declassify.
    fn new_cell(&mut self, at: &Context, e: &'d Derivation, cell: &Type) -> Checked<Type> {
        let written = self.premise(at.clone(), e).specialise(at.locks);
        self.checker.flows(NewPc, &at.pc, cell.policy())?;
        self.checker.subtype(NewFlow, &written, cell)?;
        self.public(Shape::Ref(cell.clone()))
    }

    /// ```text
    ///       l ∈ dom θ
    /// ────────────────────── loc
    /// ⊢pc l : (ref θ(l))^⊥
    /// ```
    fn loc(&self, at: &Context, l: Location) -> Checked<Type> {
        let Some(cell) = at.store.get(&l) else { return self.no_instance() };
        self.public(Shape::Ref(cell.clone()))
    }

    /// ```text
    /// ⊢pc e : (ref τ')^p    τ(Σ) <: τ'    ⊢pc e' : τ    pc ⊔ p ⊑ τ'
    /// ───────────────────────────────────────────────────────────── assign
    ///                    Σ ⊢pc e := e' : unit^⊥
    /// ```
    /// The open locks lower the written value's policy and nothing else.
    fn assign(
        &mut self,
        at: &Context,
        target: &'d Derivation,
        value: &'d Derivation,
    ) -> Checked<Type> {
        let reference = self.premise(at.clone(), target);
        let written = self.premise(at.clone(), value).specialise(at.locks);
        let Shape::Ref(cell) = reference.shape() else { return self.no_instance() };
        self.checker.subtype(AssignFlow, &written, cell)?;
        self.checker.flows(AssignPc, &at.pc, cell.policy())?;
        self.checker.flows(AssignTarget, reference.policy(), cell.policy())?;
        self.public(Shape::Unit)
    }

    /// ```text
    /// Σ ∪ {σ} ⊢pc⊔pol(σ) e₁ : τ    Σ ⊢pc⊔pol(σ) e₂ : τ    pol(σ) ⊑ τ
    /// ────────────────────────────────────────────────────────────── when
    ///                Σ ⊢pc when σ then e₁ else e₂ : τ
    /// ```
    /// Like `case`, on whether the lock is open.
    fn when(
        &mut self,
        at: &Context,
        lock: Lock,
        e1: &'d Derivation,
        e2: &'d Derivation,
    ) -> Checked<Type> {
        let policy = self.checker.signature.lock_policy(lock);
        let branch =
            at.at_pc(self.checker.unless_waived(WhenPc, at.pc.join(policy), at.pc.clone()));
        let otherwise = self.checker.unless_waived(WhenElse, at.locks, at.locks.with(lock));
        let ty = self.premise(branch.under(at.locks.with(lock)), e1);
        let other = self.premise(branch.under(otherwise), e2);
        self.same(ty, other)?;
        self.checker.flows(WhenResult, policy, ty.policy())?;
        Ok(ty.clone())
    }
}

impl Rule {
    /// The one rule other than `sub` whose conclusion has this construct.
    pub fn of(expr: &Expr) -> Self {
        match expr {
            Expr::Var(_) => Self::Var,
            Expr::Unit => Self::Unit,
            Expr::Nat(_) => Self::Nat,
            Expr::Lambda(..) => Self::Lambda,
            Expr::Open(..) => Self::Open,
            Expr::Opened(..) => Self::Opened,
            Expr::Close(..) => Self::Close,
            Expr::Closed(..) => Self::Closed,
            Expr::Pair(..) => Self::Prod,
            Expr::Fst(_) => Self::Fst,
            Expr::Snd(_) => Self::Snd,
            Expr::Inl(_) => Self::Inl,
            Expr::Inr(_) => Self::Inr,
            Expr::Case(..) => Self::Case,
            Expr::App(..) => Self::App,
            Expr::Deref(_) => Self::Deref,
            Expr::New(..) => Self::New,
            Expr::Loc(_) => Self::Loc,
            Expr::Assign(..) => Self::Assign,
            Expr::When(..) => Self::When,
            Expr::Arithmetic(..) => Self::Arithmetic,
        }
    }
}
