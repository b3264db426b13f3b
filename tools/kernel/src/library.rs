//! The library behind `let rec`, `/` and `%`: closed terms of Figure 1, with no new construct.
//!
//! Every bound name here starts with `%`, which no file can write. So sugar captures none of the
//! user's variables, and a combinator that the user writes by hand is never taken for the library's.
//!
//! The fixed-point combinator has no type in Figure 4, but it is in the logical relation at
//! `(τ →[∅, ⊤] τ) →[∅, ⊤] τ` for every public function type `τ` (`fixed_point_secure`). So a derivation
//! may use it as a leaf, by rule `var`. Division is a leaf too, for brevity: its type follows.

use std::sync::LazyLock;
use whr_spec::Operator::{self, Add, Equal, Less, Multiply, Subtract};
use whr_spec::{
    Arrow, Checker, Context, Derivation, Expr, Inference, LockSet, Policy, Rule, Shape, Signature,
    Term, Type, Var,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::IntoStaticStr)]
#[strum(serialize_all = "lowercase")]
pub enum Library {
    /// The call-by-value fixed-point combinator.
    Fix,
    /// `a / b` is this applied to `(a, b)`. It is silent, and stuck unless both are numbers.
    Quotient,
    /// `a % b`, likewise.
    Remainder,
}

fn var(x: &str) -> Term {
    Term::var(Var::new(x))
}

fn fun(x: &str, body: Term) -> Term {
    Term::lambda(Var::new(x), body)
}

fn op(a: Term, operator: Operator, b: Term) -> Term {
    Expr::Arithmetic(operator, a, b).into()
}

/// `λf. (λx. f (λv. x x v)) (λx. f (λv. x x v))`
static FIX: LazyLock<Term> = LazyLock::new(|| {
    let again = fun("%v", Term::app(Term::app(var("%x"), var("%x")), var("%v")));
    let half = fun("%x", Term::app(var("%f"), again));
    fun("%f", Term::app(half.clone(), half))
});

/// `if a < d then 0 else let q = 2 * quotient (2 * d) in if a < (q + 1) * d then q else q + 1`
static QUOTIENT: LazyLock<Term> = LazyLock::new(|| {
    let next = op(var("%q"), Add, Term::nat(1u8));
    let is_last = op(var("%a"), Less, op(next.clone(), Multiply, var("%d")));
    let rest = fun("%q", Term::if_then_else(is_last, var("%q"), next));
    division("%quotient", Term::nat(0u8), |call| {
        Term::app(rest, op(Term::nat(2u8), Multiply, call))
    })
});

/// `if a < d then a else let r = remainder (2 * d) in if r < d then r else r - d`
static REMAINDER: LazyLock<Term> = LazyLock::new(|| {
    let (r, d) = (var("%r"), var("%d"));
    let rest = Term::if_then_else(op(r.clone(), Less, d.clone()), r.clone(), op(r, Subtract, d));
    division("%remainder", var("%a"), |call| Term::app(fun("%r", rest), call))
});

/// Long division in base 2, as in `Moves/Divide.v`. It gives `small` if `a < b` or either is 0.
fn division(name: &str, small: Term, otherwise: impl FnOnce(Term) -> Term) -> Term {
    let call = Term::app(var(name), op(Term::nat(2u8), Multiply, var("%d")));
    let round = Term::if_then_else(op(var("%a"), Less, var("%d")), small.clone(), otherwise(call));
    let tied = Library::Fix.apply(fun(name, fun("%d", round)));
    let start = Term::app(fun(name, Term::app(var(name), var("%b"))), tied);
    let is_zero = op(op(var("%a"), Multiply, var("%b")), Equal, Term::nat(0u8));
    let body = Term::if_then_else(is_zero, small, start);
    let body = Term::app(fun("%b", body), Expr::Snd(var("%p")).into());
    fun("%p", Term::app(fun("%a", body), Expr::Fst(var("%p")).into()))
}

impl Library {
    pub const ALL: [Self; 3] = [Self::Fix, Self::Quotient, Self::Remainder];

    pub fn term(self) -> &'static Term {
        match self {
            Self::Fix => &FIX,
            Self::Quotient => &QUOTIENT,
            Self::Remainder => &REMAINDER,
        }
    }

    /// Which of them `term` is. Takes constant time.
    pub fn of(term: &Term) -> Option<Self> {
        let Expr::Lambda(x, _) = term.expr() else { return None };
        x.name().starts_with('%').then(|| Self::ALL.into_iter().find(|it| it.term() == term))?
    }

    /// Which of them `term` applies, and to what.
    pub fn applied_in(term: &Term) -> Option<(Self, &Term)> {
        let Expr::App(function, argument) = term.expr() else { return None };
        Some((Self::of(function)?, argument))
    }

    /// The same for `/` and `%`, with the two operands.
    pub fn division_in(term: &Term) -> Option<(Self, [&Term; 2])> {
        let (library, operands) = Self::applied_in(term).filter(|(it, _)| *it != Self::Fix)?;
        if let Expr::Pair(a, b) = operands.expr() { Some((library, [a, b])) } else { None }
    }

    pub fn apply(self, argument: Term) -> Term {
        Term::app(self.term().clone(), argument)
    }

    pub fn name(self) -> &'static str {
        self.into()
    }

    /// Whether `ty` is one of the types that the term is known to have.
    fn has_type(self, signature: &Signature, ty: &Type) -> bool {
        let Shape::Arrow(Arrow { result, .. }) = ty.shape() else { return false };
        let silent_arrow = |argument| {
            let (locks, pc, result) = (LockSet::EMPTY, Policy::top(), result.clone());
            signature.public(Shape::Arrow(Arrow { argument, locks, pc, result }))
        };
        let argument = match (self, result.shape()) {
            (Self::Fix, Shape::Arrow(_)) if result.policy() == signature.bot() => {
                silent_arrow(result.clone())
            }
            (Self::Quotient | Self::Remainder, Shape::Nat) => {
                signature.public(Shape::Product(result.clone(), result.clone()))
            }
            _ => return false,
        };
        *ty == silent_arrow(argument)
    }
}

/// The part of the library that this step uses, if it is such a leaf.
pub fn library_of(step: &Derivation) -> Option<Library> {
    (step.rule == Rule::Var && step.premises.is_empty()).then(|| Library::of(&step.term))?
}

/// [`Checker::check_last_step`], which also grants the library its types.
pub fn check_last_step<'d>(
    checker: Checker<'_>,
    at: &Context,
    step: &'d Derivation,
) -> Inference<'d> {
    match library_of(step) {
        Some(library) if library.has_type(checker.signature, &step.ty) => {
            Inference { verdict: Ok(()), premises: Vec::new() }
        }
        _ => checker.check_last_step(at, step),
    }
}
