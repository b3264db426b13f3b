//! The library behind `let rec`, `/` and `%`: closed terms of Figure 1, with no new construct.
//!
//! Every bound name here starts with `%`, which no file can write. So sugar captures none of the
//! user's variables, and a combinator that the user writes by hand is never taken for the library's.

use super::declare::Declarations;
use super::parse::expression_in;
use std::sync::LazyLock;
use whr_spec::{Expr, Term, Var};

/// A closed function that inference types at each use, as it would a `semantic` name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::IntoStaticStr)]
#[strum(serialize_all = "lowercase")]
pub enum Library {
    /// The call-by-value fixed-point combinator. Figure 4 has no type for it.
    Fix,
    /// `a / b` is this applied to `(a, b)`. It is silent, and stuck unless both are numbers.
    Quotient,
    /// `a % b`, likewise.
    Remainder,
}

static FIX: LazyLock<Term> =
    LazyLock::new(|| read("fun f -> (fun x -> f (fun v -> x x v)) (fun x -> f (fun v -> x x v))"));

// Long division in base 2: each call doubles the divisor, so there is one for each binary digit.
static QUOTIENT: LazyLock<Term> = LazyLock::new(|| {
    read(
        "fun (a, b) ->
           if a * b == 0 then 0 else
           let rec quotient d =
             if a < d then 0 else
             let q = 2 * quotient (2 * d) in
             if a < (q + 1) * d then q else q + 1
           in quotient b",
    )
});

static REMAINDER: LazyLock<Term> = LazyLock::new(|| {
    read(
        "fun (a, b) ->
           if a * b == 0 then a else
           let rec remainder d =
             if a < d then a else
             let r = remainder (2 * d) in
             if r < d then r else r - d
           in remainder b",
    )
});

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
        is_generated(*x).then(|| Self::ALL.into_iter().find(|each| each.term() == term))?
    }

    /// Which of them `term` applies, and to what.
    pub fn applied_in(term: &Term) -> Option<(Self, &Term)> {
        let Expr::App(function, argument) = term.expr() else { return None };
        Some((Self::of(function)?, argument))
    }

    pub fn apply(self, argument: Term) -> Term {
        Term::app(self.term().clone(), argument)
    }

    pub fn name(self) -> &'static str {
        self.into()
    }
}

/// `F`, if `term` is what `fix F` becomes as it runs: `w w` or `fun v -> w w v`,
/// where `w` is `fun x -> F (fun v -> x x v)`.
pub fn unrolled(term: &Term) -> Option<&Term> {
    let term = match term.expr() {
        Expr::Lambda(v, body) if is_generated(*v) => match body.expr() {
            Expr::App(function, argument) if *argument.expr() == Expr::Var(*v) => function,
            _ => return None,
        },
        _ => term,
    };
    let Expr::App(w, again) = term.expr() else { return None };
    let Expr::Lambda(x, body) = w.expr() else { return None };
    let Expr::App(functional, _) = body.expr() else { return None };
    (x.name() == "%x" && w == again).then_some(functional)
}

/// A variable that sugar binds.
pub(super) fn generated(name: &str) -> Var {
    Var::new(&format!("%{name}"))
}

pub fn is_generated(x: Var) -> bool {
    x.name().starts_with('%')
}

fn read(text: &str) -> Term {
    let parsed = Declarations::new().and_then(|mut file| expression_in(&mut file, text));
    with_generated_names(&parsed.expect("the prelude is well-formed"))
}

fn with_generated_names(term: &Term) -> Term {
    let rename = |x: &mut Var| {
        if *x != Var::wildcard() && !is_generated(*x) {
            *x = generated(x.name());
        }
    };
    let mut expr = term.expr().clone();
    if let Expr::Var(x) = &mut expr {
        rename(x);
    }
    for (binder, inner) in expr.subterms_mut() {
        binder.into_iter().for_each(rename);
        *inner = with_generated_names(inner);
    }
    expr.into()
}
