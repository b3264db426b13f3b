//! Figure 2: which rule concludes a step of a term, and from what premise.
//!
//! A step is `e, Σ, S → e', S', ω, Σ'`, where `Σ'` is the active lock set: the one at the redex.
//! The drawings write `e → e'` where a rule passes `Σ`, `S`, `S'`, `ω` and `Σ'` through unchanged,
//! and `e →ω e'` for an axiom that leaves `S` alone and has `Σ' = Σ`.

use crate::Reduction::{self, *};
use crate::{Observation, arithmetic};
use whr_spec::{Expr, Location, Lock, LockSet, Printed, Reading, Term, Type, Var};

/// What stands above a rule's line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Premise {
    /// A congruence: the subterm at this position steps, and the result takes its place.
    Subterm(usize),
    /// An axiom: the term is the redex.
    Axiom(Action),
}

/// What an axiom does. [`Redex::step`](crate::Redex::step) carries out the three that use the state.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Action {
    /// Becomes this term with this observation.
    Become(Term, Observation),
    Read(Location),
    Allocate(Term, Type),
    Write(Location, Term),
}

/// The lock set on the way down to the redex, and how it came from the `Σ` of the whole step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Locks {
    /// The locks that are open here.
    pub open: LockSet,
    /// Those that an enclosing `opened` or `closed` decides, whatever `Σ` says.
    pub scoped: LockSet,
    /// Those whose membership in `Σ` a rule has asked about.
    pub tested: LockSet,
}

impl Locks {
    pub fn new(open: LockSet) -> Self {
        Self { open, scoped: LockSet::EMPTY, tested: LockSet::EMPTY }
    }

    fn enter(&mut self, lock: Lock, open: LockSet) {
        (self.open, self.scoped) = (open, self.scoped.with(lock));
    }

    fn is_open(&mut self, lock: Lock) -> bool {
        if !self.scoped.contains(lock) {
            self.tested = self.tested.with(lock);
        }
        self.open.contains(lock)
    }
}

pub(crate) type Applies = Option<(Reduction, Premise)>;

pub(crate) fn inside(rule: Reduction, position: usize) -> Applies {
    Some((rule, Premise::Subterm(position)))
}

pub(crate) fn silently(rule: Reduction, result: Term) -> Applies {
    axiom(rule, Action::Become(result, Observation::Silent))
}

fn axiom(rule: Reduction, action: Action) -> Applies {
    Some((rule, Premise::Axiom(action)))
}

/// Whether `term` is a value that no rule can take further. That is every value, unless Figure 1 is
/// read as printed: then `fst((v, v'))` is a value and also has a step.
pub(crate) fn is_final(reading: Reading, term: &Term) -> bool {
    reading.is_value(term) && !matches!(term.expr(), Expr::Fst(_) | Expr::Snd(_))
}

/// The rule that concludes a step of `term`, if any. `locks` becomes its premise's lock set.
///
/// Only one rule ever applies, unless Figure 1 is read as printed. Then `l := fst((1, 2))` may write
/// the projection or reduce it. This takes a projection for a value wherever a rule will accept one,
/// and reduces it where a rule needs a `λ`, a location, a pair, an injection or a number.
pub fn rule_for(reading: Reading, term: &Term, locks: &mut Locks) -> Option<(Reduction, Premise)> {
    if is_final(reading, term) {
        return None;
    }
    let rules = Rules(reading);
    match term.expr() {
        Expr::Var(_) | Expr::Unit | Expr::Nat(_) | Expr::Lambda(..) | Expr::Loc(_) => None,
        Expr::Open(lock, e) => rules.open(*lock, e),
        Expr::Opened(lock, e) => rules.opened(*lock, e, locks),
        Expr::Close(lock, e) => rules.close(*lock, e),
        Expr::Closed(lock, e) => rules.closed(*lock, e, locks),
        Expr::Deref(e) => rules.deref(e),
        Expr::New(e, ty) => rules.new_cell(e, ty),
        Expr::Assign(target, e) => rules.assign(target, e),
        Expr::App(function, argument) => rules.app(function, argument),
        Expr::Pair(first, _) => rules.pair(first),
        Expr::Fst(e) => rules.fst(e),
        Expr::Snd(e) => rules.snd(e),
        Expr::Inl(_) => rules.injection(EInl),
        Expr::Inr(_) => rules.injection(EInr),
        Expr::Case(e, x, left, y, right) => rules.case(e, (*x, left), (*y, right)),
        Expr::When(lock, yes, no) => rules.when(*lock, yes, no, locks),
        Expr::Arithmetic(operator, a, b) => arithmetic::rule(reading, *operator, a, b),
    }
}

#[derive(Clone, Copy)]
struct Rules(Reading);

impl Rules {
    fn is_value(self, e: &Term) -> bool {
        self.0.is_value(e)
    }

    fn is_final(self, e: &Term) -> bool {
        is_final(self.0, e)
    }

    /// ```text
    /// ─────────────────────────────────── Eopen
    /// open σ in e →open(σ) opened σ in e
    /// ```
    fn open(self, lock: Lock, e: &Term) -> Applies {
        axiom(EOpen, Action::Become(Expr::Opened(lock, e.clone()).into(), Observation::Open(lock)))
    }

    /// ```text
    ///         e, Σ ∪ {σ} → e'
    /// ───────────────────────────────── Eopened      ────────────────────────── EopenedBeta
    /// opened σ in e, Σ → opened σ in e'              opened σ in v →unopen(σ) v
    /// ```
    fn opened(self, lock: Lock, e: &Term, locks: &mut Locks) -> Applies {
        if self.is_value(e) {
            return axiom(EOpenedBeta, Action::Become(e.clone(), Observation::Unopen(lock)));
        }
        locks.enter(lock, locks.open.with(lock));
        inside(EOpened, 0)
    }

    /// ```text
    /// ──────────────────────────────────── Eclose
    /// close σ in e →close(σ) closed σ in e
    /// ```
    fn close(self, lock: Lock, e: &Term) -> Applies {
        axiom(
            EClose,
            Action::Become(Expr::Closed(lock, e.clone()).into(), Observation::Close(lock)),
        )
    }

    /// ```text
    ///         e, Σ ∖ {σ} → e'
    /// ───────────────────────────────── Eclosed      ─────────────────────────── EclosedBeta
    /// closed σ in e, Σ → closed σ in e'              closed σ in v →unclose(σ) v
    /// ```
    fn closed(self, lock: Lock, e: &Term, locks: &mut Locks) -> Applies {
        if self.is_value(e) {
            return axiom(EClosedBeta, Action::Become(e.clone(), Observation::Unclose(lock)));
        }
        locks.enter(lock, locks.open.without(lock));
        inside(EClosed, 0)
    }

    /// ```text
    /// l ↦ (v, τ) ∈ S                  e → e'
    /// ────────────── EDerefBeta      ──────── EDeref
    ///    !l →ε v                     !e → !e'
    /// ```
    /// The figure lacks EDeref, without which `!new(0, ℕ^⊥)` is typed and stuck.
    fn deref(self, e: &Term) -> Applies {
        match e.expr() {
            Expr::Loc(l) => axiom(EDerefBeta, Action::Read(*l)),
            _ if self.is_final(e) || self.0.is_printed(Printed::DerefCongruence) => None,
            _ => inside(EDeref, 0),
        }
    }

    /// ```text
    ///         e → e'                                      l ∉ dom(S)
    /// ────────────────────── ENew      ─────────────────────────────────────────────── ENewBeta
    /// new(e, τ) → new(e', τ)           new(v, τ), Σ, S → l, S ∪ {l ↦ (v, τ)}, l_τ(v), Σ
    /// ```
    fn new_cell(self, e: &Term, ty: &Type) -> Applies {
        if self.is_value(e) {
            axiom(ENewBeta, Action::Allocate(e.clone(), ty.clone()))
        } else {
            inside(ENew, 0)
        }
    }

    /// ```text
    ///       e → e''                           e → e'
    /// ─────────────────── Eassignl      ──────────────── Eassignr
    /// e := e' → e'' := e'               l := e → l := e'
    ///
    ///        l ∈ dom(S)    type(S, l) = τ
    /// ─────────────────────────────────────────── Eassign
    /// l := v, Σ, S → (), S[l ↦ (v, τ)], l_τ(v), Σ
    /// ```
    fn assign(self, target: &Term, e: &Term) -> Applies {
        match target.expr() {
            Expr::Loc(l) if self.is_value(e) => axiom(EAssign, Action::Write(*l, e.clone())),
            Expr::Loc(_) => inside(EAssignR, 1),
            _ if self.is_final(target) => None,
            _ => inside(EAssignL, 0),
        }
    }

    /// ```text
    ///    e → e''                        e' → e''
    /// ───────────── EAppl      ───────────────────────── EAppr      ─────────────────── EAppBeta
    /// e e' → e'' e'            (λx. e) e' → (λx. e) e''             (λx. e) v →ε [v/x]e
    /// ```
    fn app(self, function: &Term, argument: &Term) -> Applies {
        match function.expr() {
            Expr::Lambda(x, body) if self.is_value(argument) => {
                silently(EAppBeta, body.substitute(*x, argument))
            }
            Expr::Lambda(..) => inside(EAppR, 1),
            _ if self.is_final(function) => None,
            _ => inside(EAppL, 0),
        }
    }

    /// ```text
    ///       e → e''                        e → e'
    /// ─────────────────── EPairl      ──────────────── EPairr
    /// (e, e') → (e'', e')             (v, e) → (v, e')
    /// ```
    fn pair(self, first: &Term) -> Applies {
        if self.is_value(first) { inside(EPairR, 1) } else { inside(EPairL, 0) }
    }

    /// ```text
    ///      e → e'
    /// ──────────────── EFst      ───────────────── EFstBeta
    /// fst(e) → fst(e')           fst((v, v')) →ε v
    /// ```
    fn fst(self, e: &Term) -> Applies {
        match e.expr() {
            _ if !self.is_final(e) => inside(EFst, 0),
            Expr::Pair(v, _) => silently(EFstBeta, v.clone()),
            _ => None,
        }
    }

    /// ```text
    ///      e → e'
    /// ──────────────── ESnd      ────────────────── ESndBeta
    /// snd(e) → snd(e')           snd((v, v')) →ε v'
    /// ```
    fn snd(self, e: &Term) -> Applies {
        match e.expr() {
            _ if !self.is_final(e) => inside(ESnd, 0),
            Expr::Pair(_, v) => silently(ESndBeta, v.clone()),
            _ => None,
        }
    }

    /// ```text
    ///      e → e'                     e → e'
    /// ──────────────── EInl      ──────────────── EInr
    /// inl(e) → inl(e')           inr(e) → inr(e')
    /// ```
    fn injection(self, rule: Reduction) -> Applies {
        inside(rule, 0)
    }

    /// ```text
    ///            e → e'''
    /// ──────────────────────────────── ECase
    /// case e of … → case e''' of …
    ///
    /// ──────────────────────────────────────────────────── ECasel
    /// case inl(v) of inl(x) ⇒ e' | inr(y) ⇒ e'' →ε [v/x]e'
    ///
    /// ───────────────────────────────────────────────────── ECaser
    /// case inr(v) of inl(x) ⇒ e' | inr(y) ⇒ e'' →ε [v/y]e''
    /// ```
    /// As printed, ECaser substitutes for `x`.
    fn case(self, e: &Term, (x, left): (Var, &Term), (y, right): (Var, &Term)) -> Applies {
        let y = if self.0.is_printed(Printed::CaseRightVariable) { x } else { y };
        match e.expr() {
            _ if !self.is_final(e) => inside(ECase, 0),
            Expr::Inl(v) => silently(ECaseL, left.substitute(x, v)),
            Expr::Inr(v) => silently(ECaseR, right.substitute(y, v)),
            _ => None,
        }
    }

    /// ```text
    ///              σ ∈ Σ    e → e''                                 σ ∈ Σ
    /// ─────────────────────────────────────────── EWhenOpen    ────────────────────────── EWhenOpenBeta
    /// when σ then e else e' → when σ then e'' else e'          when σ then v else e' →ε v
    ///
    ///              σ ∉ Σ    e' → e''                                σ ∉ Σ
    /// ─────────────────────────────────────────── EWhenClosed  ───────────────────────── EWhenClosedBeta
    /// when σ then e else e' → when σ then e else e''           when σ then e else v →ε v
    /// ```
    /// Both branches stay in the term, so a step under another `Σ` goes on in the other one.
    fn when(self, lock: Lock, yes: &Term, no: &Term, locks: &mut Locks) -> Applies {
        match locks.is_open(lock) {
            true if self.is_value(yes) => silently(EWhenOpenBeta, yes.clone()),
            true => inside(EWhenOpen, 0),
            false if self.is_value(no) => silently(EWhenClosedBeta, no.clone()),
            false => inside(EWhenClosed, 1),
        }
    }
}
