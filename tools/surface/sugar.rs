//! The forms that bind names, and the terms of Figure 1 that they stand for.
//!
//! The parser reads such a form in two steps. Its head, as in `let x = e in`, brings the names
//! into scope. Once the body is read, the form is built and the names leave the scope again.

use super::operators::negation;
use super::prelude::{Library, generated};
use super::program::Annotation;
use super::scope::{Name, Resolved, Scope};
use super::{Diagnostic, Span};
use rustc_hash::FxHashMap;
use whr_spec::{Expr, Lock, Term, Type, Var, deep};

/// A type after a `:`.
pub type Stated = (Type, Span);

/// A construct with one subterm.
pub type Wrapper = fn(Term) -> Expr;

/// What may stand where a variable is bound.
pub struct Pattern {
    kind: PatternKind,
    span: Span,
    stated: Vec<Stated>,
}

enum PatternKind {
    Variable(Var),
    Pair(Box<[Pattern; 2]>),
}

impl Pattern {
    pub fn variable(x: Var, span: Span) -> Self {
        Self { kind: PatternKind::Variable(x), span, stated: Vec::new() }
    }

    /// `(a, b, c)` is `(a, (b, c))`, and `()` is `_`.
    pub fn tuple((parts, span): (Vec<Self>, Span)) -> Self {
        let pair = |second, first| Self {
            kind: PatternKind::Pair(Box::new([first, second])),
            span,
            stated: Vec::new(),
        };
        parts.into_iter().rev().reduce(pair).unwrap_or(Self::variable(Var::wildcard(), span))
    }

    pub fn stating(mut self, ty: Option<Stated>) -> Self {
        self.stated.extend(ty);
        self
    }
}

impl Drop for Pattern {
    fn drop(&mut self) {
        if let PatternKind::Pair(_) = self.kind {
            deep(|| self.kind = PatternKind::Variable(Var::wildcard()));
        }
    }
}

/// What an `if` or a `when` chooses by.
pub enum Scrutinee {
    Value(Term),
    Lock(Lock),
}

impl Scrutinee {
    pub fn choose(self, yes: Term, no: Term) -> Term {
        match self {
            Self::Value(test) => Term::if_then_else(test, yes, no),
            Self::Lock(lock) => Expr::When(lock, yes, no).into(),
        }
    }
}

/// All of a form but its last expression.
pub enum FormHead {
    Fun(Vec<Pattern>),
    Let(Pattern, Term),
    Lock(fn(Lock, Term) -> Expr, Lock),
    /// Boxed, because the parser moves its largest phrase at every step.
    Case(Term, Box<(Arm, ArmHead)>),
}

/// `inl x ->`. The side is `true` for `inl`, and absent for `_`, which stands for the other arm's.
pub struct ArmHead {
    pub side: (Option<bool>, Span),
    pub pattern: Pattern,
}

pub struct Arm {
    side: (Option<bool>, Span),
    bound: Abstraction,
}

/// A body with the one variable that its pattern comes down to.
struct Abstraction {
    x: Var,
    stated: Vec<Stated>,
    body: Term,
}

/// `f x y : TYPE =`, or `rec f x y : TYPE =`.
pub struct FunctionHead {
    name: Name,
    /// The function's name within its own body.
    itself: Option<Box<Pattern>>,
    parameters: Vec<Pattern>,
    result: Option<Stated>,
}

/// The predefined `not`.
pub fn not() -> Term {
    Term::lambda(generated("b"), negation(Term::var(generated("b"))))
}

/// `function argument`, with the predefined `not` applied on the spot.
pub fn application(function: Term, argument: Term) -> Term {
    match function.expr() {
        Expr::Lambda(x, _) if x.name() == "%b" && function == not() => negation(argument),
        _ => Term::app(function, argument),
    }
}

/// A recursive function takes a few steps to become a value. Where a declaration asks for a value,
/// `fix F` is read as `fun v -> fix F v`.
pub fn with_recursion_delayed(term: &Term) -> Term {
    match (term.expr(), Library::applied_in(term)) {
        (_, Some((Library::Fix, _))) => {
            Term::lambda(generated("v"), Term::app(term.clone(), Term::var(generated("v"))))
        }
        (Expr::Pair(..) | Expr::Inl(_) | Expr::Inr(_), _) if !term.is_value() => {
            term.map_subterms(with_recursion_delayed)
        }
        _ => term.clone(),
    }
}

impl Scope {
    /// Brings a pattern's names into scope.
    pub fn enter(&mut self, mut pattern: Pattern) -> Resolved<Pattern> {
        let (mut pending, mut seen) = (vec![&mut pattern], FxHashMap::default());
        while let Some(Pattern { kind, span, .. }) = pending.pop() {
            match kind {
                PatternKind::Pair(parts) => pending.extend(parts.iter_mut().rev()),
                PatternKind::Variable(x) if *x == Var::wildcard() => {}
                PatternKind::Variable(x) => {
                    if let Some(first) = seen.insert(*x, *span) {
                        let message = format!("`{}` is bound twice in one pattern", x.name());
                        return Err(Diagnostic::at(*span, message).label(first, "first bound here"));
                    }
                    *x = self.bind(*x);
                }
            }
        }
        Ok(pattern)
    }

    pub fn enter_all(&mut self, patterns: Vec<Pattern>) -> Resolved<Vec<Pattern>> {
        patterns.into_iter().map(|pattern| self.enter(pattern)).collect()
    }

    /// Takes a pattern's names out of scope. `(x, y)` binds a variable `p`, and puts
    /// `let x = fst p in let y = snd p in` before the body. A first component that is a pair again
    /// needs another `p`, since `snd p` is still to come: `lefts` counts them.
    fn leave(
        &mut self,
        mut pattern: Pattern,
        lefts: usize,
        mut body: Term,
    ) -> Resolved<Abstraction> {
        let (stated, span) = (std::mem::take(&mut pattern.stated), pattern.span);
        let kind = std::mem::replace(&mut pattern.kind, PatternKind::Variable(Var::wildcard()));
        let [first, second] = match kind {
            PatternKind::Variable(x) => return Ok(Abstraction { x: self.unbind(x), stated, body }),
            PatternKind::Pair(parts) => *parts,
        };
        let x =
            generated(&format!("p{}", if lefts == 0 { String::new() } else { lefts.to_string() }));
        let projections =
            [(second, lefts, Expr::Snd(Term::var(x))), (first, lefts + 1, Expr::Fst(Term::var(x)))];
        for (part, lefts, projection) in projections {
            let projection = self.node((projection.into(), span))?;
            let rest = deep(|| self.leave(part, lefts, body))?;
            let rest = self.lambda(rest);
            body = self.node((Term::app(rest, projection), span))?;
        }
        Ok(Abstraction { x, stated, body })
    }

    fn lambda(&mut self, Abstraction { x, stated, body }: Abstraction) -> Term {
        let function = Term::lambda(x, body);
        self.annotate_binder(&function, 0, stated);
        function
    }

    fn annotate_binder(&mut self, term: &Term, position: usize, stated: Vec<Stated>) {
        let annotation =
            |(ty, span)| Annotation { term: term.clone(), binder: Some(position), ty, span };
        self.annotations.extend(stated.into_iter().map(annotation));
    }

    /// `(e : TYPE)`
    pub fn annotate(
        &mut self,
        (term, written): (Term, Span),
        ty: Option<Stated>,
    ) -> Resolved<Term> {
        let Some((ty, span)) = ty else { return Ok(term) };
        // The uses of a `def` share one node, and the annotation is about this use alone.
        let is_shared = self.written.last().is_none_or(|(last, at)| {
            last.address() != term.address() || !written.range().contains(&at.range().start)
        });
        let term = if is_shared { self.node((term.expr().clone().into(), written))? } else { term };
        self.annotations.push(Annotation { term: term.clone(), binder: None, ty, span });
        Ok(term)
    }

    fn curried(&mut self, parameters: Vec<Pattern>, mut body: Term, end: Span) -> Resolved<Term> {
        for (index, parameter) in parameters.into_iter().enumerate().rev() {
            let span = parameter.span.to(end);
            let bound = self.leave(parameter, 0, body)?;
            body = self.lambda(bound);
            if index > 0 {
                body = self.node((body, span))?;
            }
        }
        Ok(body)
    }

    pub fn arm(&mut self, ArmHead { side, pattern }: ArmHead, body: Term) -> Resolved<Arm> {
        Ok(Arm { side, bound: self.leave(pattern, 0, body)? })
    }

    /// The form that `head` begins and `body` ends.
    pub fn complete(&mut self, head: FormHead, (body, end): (Term, Span)) -> Resolved<Term> {
        match head {
            FormHead::Fun(parameters) => self.curried(parameters, body, end),
            FormHead::Lock(scope, lock) => Ok(scope(lock, body).into()),
            FormHead::Let(pattern, bound) => {
                let rest = self.leave(pattern, 0, body)?;
                // `let rec f x = e in f` is how a recursive function is written without a `let`.
                let is_itself = *rest.body.expr() == Expr::Var(rest.x) && rest.stated.is_empty();
                Ok(match Library::applied_in(&bound) {
                    Some((Library::Fix, _)) if is_itself => bound,
                    _ => Term::app(self.lambda(rest), bound),
                })
            }
            FormHead::Case(scrutinee, arms) => {
                let (first, second) = *arms;
                let second = self.arm(second, body)?;
                self.case(scrutinee, first, second)
            }
        }
    }

    fn case(&mut self, scrutinee: Term, first: Arm, second: Arm) -> Resolved<Term> {
        let (left, right) = match (first.side.0, second.side.0) {
            (Some(true), Some(false) | None) => (first.bound, second.bound),
            (Some(false), Some(true) | None) => (second.bound, first.bound),
            (None, _) => {
                return Err(Diagnostic::at(first.side.1, "this arm leaves nothing for the next")
                    .help("put the arm for `_` last"));
            }
            _ => {
                return Err(Diagnostic::at(second.side.1, "both arms are for the same side")
                    .label(first.side.1, "the first is here")
                    .help("a `case` has one arm for `inl` and one for `inr`"));
            }
        };
        let term = Expr::Case(scrutinee, left.x, left.body, right.x, right.body).into();
        self.annotate_binder(&term, 1, left.stated);
        self.annotate_binder(&term, 2, right.stated);
        Ok(term)
    }

    pub fn function_head(
        &mut self,
        is_recursive: bool,
        name: Name,
        parameters: Vec<Pattern>,
        result: Option<Stated>,
    ) -> Resolved<FunctionHead> {
        let itself = is_recursive.then(|| self.enter(Pattern::variable(name.var, name.span)));
        let itself = itself.transpose()?.map(Box::new);
        Ok(FunctionHead { name, itself, parameters: self.enter_all(parameters)?, result })
    }

    /// `f x y = e` is `fun x y -> e`, and `rec f x y = e` is `fix (fun f x y -> e)`.
    pub fn function(&mut self, head: FunctionHead, body: (Term, Span)) -> Resolved<(Name, Term)> {
        let (FunctionHead { name, itself, parameters, result }, end) = (head, body.1);
        let (body, span) = (self.annotate(body, result)?, name.span.to(end));
        let function = self.curried(parameters, body, end)?;
        let Some(itself) = itself else { return Ok((name, self.node((function, span))?)) };
        if !matches!(function.expr(), Expr::Lambda(..)) {
            let name = name.var.name();
            return Err(Diagnostic::at(
                end,
                format!("`{name}` is recursive, so it must be a function"),
            )
            .help(format!("give it a parameter, as in `rec {name} () = …`")));
        }
        let function = self.node((function, span))?;
        let functional = self.curried(vec![*itself], function, end)?;
        Ok((name, self.node((Library::Fix.apply(functional), span))?))
    }

    /// `(a, b, c)` is `(a, (b, c))`.
    pub fn tuple(&mut self, first: Term, rest: Vec<(Term, Span)>) -> Resolved<Term> {
        let mut parts = rest.into_iter().rev();
        let Some((mut tail, end)) = parts.next() else { return Ok(first) };
        for (part, start) in parts {
            tail = self.node((Term::pair(part, tail), start.to(end)))?;
        }
        Ok(Term::pair(first, tail))
    }
}
