//! What extraction asks of a part of a program, and what inference answers.
//!
//! A part is typed by itself, with the least types of the variables around it. That only steers the
//! search: the whole program is inferred once more at the end.

use super::rewrites::{Branching, Chain, as_let, is_pure};
use crate::execution::values::types::has_function;
use crate::limits::Deadline;
use crate::typing::{Origin, Solved, TypeError};
use rustc_hash::FxHashMap;
use whr_spec::{
    Arrow, Checker, Condition, Context, Derivation, Expr, Layout, LockSet, Policy, Shape,
    Signature, Term, Type, Var, deep,
};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Want {
    /// The result is not used.
    AnyType,
    /// The result is used, and the lower its type is, the more likely that use has a type.
    LowestType,
    Type(Type),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct TypingGoal {
    /// The innermost binder, as an index into [`Typist::binders`].
    scope: Option<usize>,
    pub locks: LockSet,
    pub pc: Policy,
    pub want: Want,
}

impl TypingGoal {
    pub fn new(context: &Context, ty: &Type) -> Self {
        let want = Want::Type(ty.clone());
        Self { scope: None, locks: context.locks, pc: context.pc.clone(), want }
    }

    pub fn wanting(&self, want: Want) -> Self {
        Self { want, ..self.clone() }
    }

    pub fn under(&self, locks: LockSet) -> Self {
        Self { locks, ..self.clone() }
    }
}

/// What a bound variable stands for.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Binding {
    Typed(Type),
    /// A term that has no least type, such as a function. It is inferred together with its uses.
    Defined(Term),
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct InScope {
    outer: Option<usize>,
    name: Var,
    meaning: Binding,
}

/// What inference makes of a term.
#[derive(Clone, Debug)]
pub struct PartTyping {
    /// Its least type, or what that would be but for its forbidden flows.
    pub ty: Option<Type>,
    pub is_typed: bool,
    /// It has the type that is wanted, if one is.
    pub fits: bool,
}

impl PartTyping {
    pub fn is_unit(&self) -> Option<bool> {
        self.ty.as_ref().map(|ty| *ty.shape() == Shape::Unit)
    }
}

pub struct Typist {
    pub signature: Signature,
    context: Context,
    deadline: Deadline,
    binders: Vec<InScope>,
    scopes: FxHashMap<InScope, usize>,
    answers: FxHashMap<(TypingGoal, Term), PartTyping>,
    /// Each function's type in the largest term that it was inferred in.
    arrows: FxHashMap<Term, Arrow>,
}

impl Typist {
    pub fn new(signature: &Signature, context: &Context, deadline: Deadline) -> Self {
        let (binders, scopes, answers, arrows) = Default::default();
        let (signature, context) = (signature.clone(), context.clone());
        Self { signature, context, deadline, binders, scopes, answers, arrows }
    }

    pub fn bind(&mut self, goal: &TypingGoal, name: Var, meaning: Binding) -> TypingGoal {
        if name == Var::wildcard() {
            return goal.clone();
        }
        let binder = InScope { outer: goal.scope, name, meaning };
        let scope = *self.scopes.entry(binder).or_insert_with_key(|binder| {
            self.binders.push(binder.clone());
            self.binders.len() - 1
        });
        TypingGoal { scope: Some(scope), ..goal.clone() }
    }

    pub fn meaning(&self, bound: &Term, ty: Option<&Type>) -> Option<Binding> {
        let is_open_sum =
            |part: &Term| matches!(part.expr(), Expr::Inl(v) | Expr::Inr(v) if *v != Term::unit());
        if is_pure(bound) && (ty.is_none_or(has_function) || bound.descendants().any(is_open_sum)) {
            return Some(Binding::Defined(bound.clone()));
        }
        ty.cloned().map(Binding::Typed)
    }

    /// `term` under the binders that it needs, and the context of that.
    fn close(&self, goal: &TypingGoal, term: &Term) -> (Context, Term) {
        let mut at = Context { locks: goal.locks, pc: goal.pc.clone(), ..self.context.clone() };
        let locals = |term: &Term| {
            term.free_variables().into_iter().filter(|x| !self.context.variables.contains_key(x))
        };
        let (mut needed, mut term) =
            (std::collections::BTreeSet::from_iter(locals(term)), term.clone());
        let mut scope = goal.scope;
        while let Some(binder) = scope.filter(|_| !needed.is_empty()).map(|at| &self.binders[at]) {
            scope = binder.outer;
            let bound = match &binder.meaning {
                _ if !needed.remove(&binder.name) => continue,
                Binding::Defined(bound) => {
                    needed.extend(locals(bound));
                    bound.clone()
                }
                Binding::Typed(ty) => {
                    let input = Var::new(&format!("#{}", at.variables.len()));
                    at.variables.insert(input, ty.clone());
                    Term::var(input)
                }
            };
            term = Term::let_in(binder.name, bound, term);
        }
        (at, term)
    }

    pub fn judge(&mut self, goal: &TypingGoal, term: &Term) -> PartTyping {
        let key = (goal.clone(), term.clone());
        if let Some(known) = self.answers.get(&key) {
            return known.clone();
        }
        if self.deadline.has_passed() {
            return PartTyping { ty: None, is_typed: false, fits: false };
        }
        let (at, closed) = self.close(goal, term);
        let wanted = if let Want::Type(ty) = &goal.want { Some(ty) } else { None };
        let solved =
            Solved::new(self.deadline, Checker::new(&self.signature), &at, &closed, wanted).ok();
        let fits = solved.as_ref().is_some_and(|solved| solved.error.is_none());
        let mut typing = PartTyping { ty: None, is_typed: fits, fits };
        let mut may_be_the_result = wanted.is_some();
        if let Some(mut solved) = solved {
            if let Some(TypeError::Flow(flow)) = &solved.error {
                may_be_the_result =
                    [flow.source.0.whole(), flow.sink.0.whole()].contains(&&Origin::Result);
            }
            typing.ty = Some(solved.ty());
            if !fits
                && has_lambda(&closed)
                && let Ok(derivation) = solved.unchecked_derivation()
            {
                self.note_arrows(&derivation);
            }
        }
        if !fits && may_be_the_result {
            typing = PartTyping { fits, ..self.judge(&goal.wanting(Want::AnyType), term) };
        }
        self.answers.insert(key, typing.clone());
        typing
    }

    fn note_arrows(&mut self, derivation: &Derivation) {
        let mut pending = vec![derivation];
        while let Some(step) = pending.pop() {
            match (as_let(&step.term), step.premises.as_slice(), step.ty.shape()) {
                (Some(_), [function, bound], _) => {
                    pending.extend(function.premises.iter().chain([bound]));
                    continue;
                }
                (_, [body], Shape::Arrow(arrow))
                    if body.term != step.term && matches!(step.term.expr(), Expr::Lambda(..)) =>
                {
                    self.arrows.entry(step.term.clone()).or_insert_with(|| arrow.clone());
                }
                _ => {}
            }
            pending.extend(&step.premises);
        }
    }

    /// The goal for the body of `function`, whose parameter is `x`.
    pub fn inside_function(
        &mut self,
        goal: &TypingGoal,
        function: &Term,
        x: Var,
    ) -> Option<TypingGoal> {
        let as_arrow = |ty: &Type| match ty.shape() {
            Shape::Arrow(arrow) => Some(arrow.clone()),
            _ => None,
        };
        let (arrow, pc, want) = if let Want::Type(ty) = &goal.want {
            let arrow = as_arrow(ty)?;
            (arrow.clone(), arrow.pc, Want::Type(arrow.result))
        } else {
            let noted = self.arrows.get(function).cloned();
            let arrow = noted.or_else(|| as_arrow(&self.judge(goal, function).ty?))?;
            // The body gets the pc `⊥`: a call that is under a secret test now may be moved out.
            (arrow, self.signature.bot().clone(), Want::LowestType)
        };
        let inside = TypingGoal { scope: goal.scope, locks: arrow.locks, pc, want };
        Some(self.bind(&inside, x, Binding::Typed(arrow.argument)))
    }

    /// Whether no other term could serve `goal` better.
    pub fn is_met(&self, goal: &TypingGoal, typing: &PartTyping) -> bool {
        typing.fits
            && (goal.want != Want::LowestType || typing.ty.iter().all(|ty| self.is_lowest(ty)))
    }

    /// Whether no label in `ty` could be lower. Never for a function, whose best type depends on
    /// the arguments that it will be given.
    fn is_lowest(&self, ty: &Type) -> bool {
        ty.policy() == self.signature.bot()
            && match self.signature.layout(ty.shape()) {
                Layout::Arrow(_) => false,
                Layout::Ref(_) => true,
                _ => deep(|| ty.shape().components().all(|inner| self.is_lowest(inner))),
            }
    }

    pub fn is_better(&self, new: &PartTyping, old: &PartTyping) -> bool {
        let is_lower = |(new, old): (&Type, &Type)| {
            new != old
                && Checker::new(&self.signature).subtype(Condition::SubType, new, old).is_ok()
        };
        new.is_typed
            && (!old.is_typed || new.ty.as_ref().zip(old.ty.as_ref()).is_some_and(is_lower))
    }

    /// How many statements at the start of each arm are typed under the test.
    pub fn may_stay(&mut self, goal: &TypingGoal, case: &Branching) -> [usize; 2] {
        let goal = goal.wanting(Want::AnyType);
        [0, 1].map(|side| {
            let chain = Chain::of(case.bodies()[side]);
            let mut is_typed = |count: &usize| {
                let mut bodies = [Term::unit(), Term::unit()];
                bodies[side] = chain.before(*count);
                self.judge(&goal, &case.around(bodies)).is_typed
            };
            // By doubling, so that a short answer takes little time however long the arm is.
            let mut beyond = 1;
            while beyond <= chain.count() && is_typed(&beyond) {
                beyond *= 2;
            }
            let open = Vec::from_iter(beyond / 2 + 1..beyond.min(chain.count() + 1));
            beyond / 2 + open.partition_point(is_typed)
        })
    }
}

/// Whether `term` has a `λ` that is not the one inside a `let` or a `;`.
fn has_lambda(term: &Term) -> bool {
    let (mut lambdas, mut lets) = (0, 0);
    for part in term.descendants() {
        lambdas += usize::from(matches!(part.expr(), Expr::Lambda(..)));
        lets += usize::from(as_let(part).is_some());
    }
    lambdas > lets
}
