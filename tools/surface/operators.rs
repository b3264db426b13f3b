//! Infix operators: how tightly each binds, and the term of Figure 1 that each stands for.

use super::Span;
use super::prelude::Library;
use super::scope::{Resolved, Scope};
use whr_spec::{Expr, Operator, Term, Var};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Infix {
    Assign,
    Or,
    And,
    Arithmetic(Operator),
    /// `!=`, `>=` and `<=` are the negations of `==`, `<` and `>`.
    Negated(Operator),
    Quotient,
    Remainder,
}

/// From loosest to tightest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    Sequence,
    Statement,
    Or,
    And,
    Comparison,
    Addition,
    Multiplication,
    Application,
    Operand,
}

impl Infix {
    pub fn level(self) -> Level {
        match self {
            Self::Assign => Level::Statement,
            Self::Or => Level::Or,
            Self::And => Level::And,
            Self::Arithmetic(Operator::Add | Operator::Subtract) => Level::Addition,
            Self::Arithmetic(Operator::Multiply) | Self::Quotient | Self::Remainder => {
                Level::Multiplication
            }
            Self::Arithmetic(_) | Self::Negated(_) => Level::Comparison,
        }
    }

    /// The loosest phrases that may stand on its left and on its right without parentheses.
    pub fn operand_levels(self) -> (Level, Level) {
        match self.level() {
            Level::Statement => (Level::Or, Level::Statement),
            Level::Or => (Level::And, Level::Or),
            Level::And => (Level::Comparison, Level::And),
            Level::Comparison => (Level::Comparison, Level::Addition),
            Level::Addition => (Level::Addition, Level::Multiplication),
            _ => (Level::Multiplication, Level::Application),
        }
    }

    pub fn symbol(self) -> &'static str {
        match self {
            Self::Assign => ":=",
            Self::Or => "||",
            Self::And => "&&",
            Self::Arithmetic(Operator::Equal) => "==",
            Self::Arithmetic(Operator::Less) => "<",
            Self::Arithmetic(Operator::Greater) => ">",
            Self::Arithmetic(Operator::Add) => "+",
            Self::Arithmetic(Operator::Subtract) => "-",
            Self::Arithmetic(Operator::Multiply) => "*",
            Self::Negated(Operator::Less) => ">=",
            Self::Negated(Operator::Greater) => "<=",
            Self::Negated(_) => "!=",
            Self::Quotient => "/",
            Self::Remainder => "%",
        }
    }

    pub fn apply(self, a: Term, b: Term) -> Term {
        match self {
            Self::Assign => Expr::Assign(a, b).into(),
            Self::Or => Term::if_then_else(a, Term::boolean(true), b),
            Self::And => Term::if_then_else(a, b, Term::boolean(false)),
            Self::Arithmetic(operator) => Expr::Arithmetic(operator, a, b).into(),
            Self::Negated(operator) => negation(Expr::Arithmetic(operator, a, b).into()),
            Self::Quotient => Library::Quotient.apply(Term::pair(a, b)),
            Self::Remainder => Library::Remainder.apply(Term::pair(a, b)),
        }
    }

    /// The inverse of [`Infix::apply`]. `if c then true else false` and the like are left as they are.
    pub fn of(term: &Term) -> Option<(Self, &Term, &Term)> {
        if let Some(Expr::Arithmetic(operator, a, b)) = negated(term).map(Term::expr) {
            return operator.is_comparison().then_some((Self::Negated(*operator), a, b));
        }
        if let Some((test, yes, no)) = conditional(term) {
            let is_computed =
                |e: &Term| !e.is_value() && !matches!(e.expr(), Expr::Inl(_) | Expr::Inr(_));
            return match (truth(yes), truth(no)) {
                (Some(true), _) if is_computed(no) => Some((Self::Or, test, no)),
                (_, Some(false)) if is_computed(yes) => Some((Self::And, test, yes)),
                _ => None,
            };
        }
        match (term.expr(), Library::applied_in(term).map(|(which, pair)| (which, pair.expr()))) {
            (Expr::Assign(a, b), _) => Some((Self::Assign, a, b)),
            (Expr::Arithmetic(operator, a, b), _) => Some((Self::Arithmetic(*operator), a, b)),
            (_, Some((Library::Quotient, Expr::Pair(a, b)))) => Some((Self::Quotient, a, b)),
            (_, Some((Library::Remainder, Expr::Pair(a, b)))) => Some((Self::Remainder, a, b)),
            _ => None,
        }
    }
}

/// `not e`
pub fn negation(e: Term) -> Term {
    Term::if_then_else(e, Term::boolean(false), Term::boolean(true))
}

/// `e`, if `term` is `not e`.
pub fn negated(term: &Term) -> Option<&Term> {
    let (test, yes, no) = conditional(term)?;
    (truth(yes) == Some(false) && truth(no) == Some(true)).then_some(test)
}

/// The test and the branches of an `if`.
pub fn conditional(term: &Term) -> Option<(&Term, &Term, &Term)> {
    let Expr::Case(test, x, yes, y, no) = term.expr() else { return None };
    ([*x, *y] == [Var::wildcard(); 2]).then_some((test, yes, no))
}

pub fn truth(term: &Term) -> Option<bool> {
    match term.expr() {
        Expr::Inl(e) if *e.expr() == Expr::Unit => Some(true),
        Expr::Inr(e) if *e.expr() == Expr::Unit => Some(false),
        _ => None,
    }
}

/// Operands, each with the operator after it, that still wait for their right-hand sides.
#[derive(Default)]
pub struct Waiting(Vec<((Term, Span), Infix)>);

impl Waiting {
    pub fn push(mut self, scope: &mut Scope, operand: (Term, Span), next: Infix) -> Resolved<Self> {
        let operand = self.apply_down_to(next.operand_levels().0, scope, operand)?;
        scope.open_terms.begin(operand.1)?;
        self.0.push((operand, next));
        Ok(self)
    }

    pub fn finish(mut self, scope: &mut Scope, last: (Term, Span)) -> Resolved<Term> {
        Ok(self.apply_down_to(Level::Sequence, scope, last)?.0)
    }

    fn apply_down_to(
        &mut self,
        level: Level,
        scope: &mut Scope,
        (mut right, mut span): (Term, Span),
    ) -> Resolved<(Term, Span)> {
        while let Some(((left, start), infix)) = self.0.pop_if(|(_, infix)| infix.level() >= level)
        {
            span = start.to(span);
            right = scope.node((infix.apply(left, right), span))?;
        }
        Ok((right, span))
    }
}
