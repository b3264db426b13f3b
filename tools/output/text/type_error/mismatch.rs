//! A mismatch of shapes, and the slip that most likely lies behind it.

use crate::surface::operators::{Infix, conditional, negated, truth};
use crate::surface::{Diagnostic, Program};
use crate::typing::Constructor::{self, Arrow, Nat, Product, Ref, Sum, Unit};
use crate::typing::Mismatch;
use whr_spec::{Expr, Operator, Term};

pub fn explain(program: &Program, mismatch: &Mismatch) -> Diagnostic {
    let call = at_the_call(program, mismatch);
    let used = program.spans.of(&mismatch.term).filter(|_| call.is_some());
    let (mismatch, sugar_help) = as_written(program, call.as_ref().unwrap_or(mismatch));
    let Mismatch { term, within, .. } = &mismatch;
    let message = format!(
        "mismatched types in `{}`: {}",
        program.printer().within(term, 40),
        difference(&mismatch)
    );
    let stated = program.spans.main_type.filter(|_| within.is_none());
    let error = Diagnostic::new(message)
        .label(program.spans.of(term).or(program.spans.main), "")
        .label(used, "it is used here")
        .label(stated, "the type is stated here")
        .note("no choice of policies or locks can mend this".to_string());
    let help = sugar_help.map(String::from).or_else(|| help(program, &mismatch));
    help.into_iter().fold(error, Diagnostic::help)
}

/// `expected a number, found a pair`
pub fn difference(mismatch: &Mismatch) -> String {
    let place = if mismatch.is_nested { " in a part of its type" } else { "" };
    format!("expected {}, found {}{place}", describe(mismatch.expected), describe(mismatch.found))
}

fn describe(constructor: Constructor) -> String {
    match constructor {
        Unit => "`()`".into(),
        Sum => "a boolean or a sum".into(),
        other => format!("a {other}"),
    }
}

/// Where the parameter of a `def` does not fit its use, the fault is in the argument of the call.
fn at_the_call(program: &Program, mismatch: &Mismatch) -> Option<Mismatch> {
    let Expr::App(_, argument) = mismatch.binder.as_ref()?.expr() else { return None };
    let start =
        |term| program.spans.of(term).map(|span| (program.file_at(span), span.range().start));
    // What a `let` binds stands before its uses.
    (start(argument)? > start(&mismatch.term)?).then(|| Mismatch {
        term: argument.clone(),
        within: mismatch.binder.clone(),
        ..mismatch.clone()
    })
}

/// Where a branch disagrees with one that sugar has supplied, the fault is in the one that was written.
fn as_written(program: &Program, mismatch: &Mismatch) -> (Mismatch, Option<&'static str>) {
    let supplied = mismatch.within.as_ref().filter(|_| !program.spans.is_written(&mismatch.term));
    let (written, help) = match supplied.map(Term::expr) {
        Some(Expr::Case(_, _, yes, _, no) | Expr::When(_, yes, no))
            if no.address() == mismatch.term.address() =>
        {
            match truth(no) {
                Some(_) => (yes, "both operands of `&&` are booleans"),
                None => (yes, "with no `else`, the other branch is `()`: add an `else`"),
            }
        }
        _ => return (mismatch.clone(), None),
    };
    let (term, found, expected) = (written.clone(), mismatch.expected, mismatch.found);
    (Mismatch { term, found, expected, ..mismatch.clone() }, Some(help))
}

fn help(program: &Program, mismatch: &Mismatch) -> Option<String> {
    let Mismatch { term, found, expected, is_nested, within, .. } = mismatch;
    let printer = program.printer();
    let e = printer.within(term, 30);
    let operand = if matches!(term.expr(), Expr::Var(_) | Expr::Loc(_) | Expr::Deref(_))
        || term.size() <= 2
    {
        e.clone()
    } else {
        format!("({e})")
    };
    let is_it = |other: &Term| other.address() == term.address();
    let user = within.as_ref().map(Term::expr);
    let infix = within.as_ref().and_then(Infix::of).map(|(infix, ..)| infix);
    let is_test = within.as_ref().and_then(conditional).is_some_and(|(test, ..)| is_it(test));
    let is_called = matches!(user, Some(Expr::App(function, _)) if is_it(function));
    Some(match (*found, *expected, user) {
        _ if *is_nested => return None,
        (Ref, ..) => format!("`{e}` is the cell itself: `!{operand}` reads it"),
        (.., Some(Expr::App(function, _))) if !is_called && is_used_at_two_types(program, function, term) => {
            "a function that `let` binds has one type for all its uses; one from `def` is typed afresh at each".into()
        }
        (Sum, Ref, Some(Expr::Deref(_))) => format!("`!` reads a cell; the negation is `not {operand}`"),
        (_, Ref, Some(Expr::Deref(_))) => format!("`!` reads a cell, and `{e}` is not one: drop the `!`"),
        (_, Ref, Some(Expr::Assign(target, _))) if is_it(target) => match term.expr() {
            Expr::Deref(cell) => format!("a write names the cell itself, as in `{} := …`", printer.within(cell, 30)),
            _ => "only a cell can be written: declare one with `loc`, or make one with `new(0, nat)`".into(),
        },
        (Sum, Nat, _) if matches!(term.expr(), Expr::Arithmetic(..)) || negated(term).is_some() => {
            "a comparison gives a boolean, not a number: join two of them with `&&`, as in `a < b && b < c`".into()
        }
        (_, Nat, _) if infix == Some(Infix::Arithmetic(Operator::Equal)) => match found {
            Sum => "`==` and `!=` compare numbers; to test a boolean `b`, write `b` or `not b`".into(),
            _ => "`==` and `!=` compare only numbers".into(),
        },
        (Sum, Nat, _) => format!("a boolean is not a number; `if {e} then 1 else 0` is"),
        (Nat, Sum, _) if is_test && within.as_ref().and_then(negated).is_some() => {
            "`not` binds as tightly as a call: write `not (a == b)`".into()
        }
        (Nat, Sum, _) if is_test => format!("a test is a boolean, as in `{operand} != 0`"),
        (Unit, Arrow, _) if is_called => format!("`{e}` is called on what follows it: is a `;` missing?"),
        (_, Arrow, _) if is_called => match term.expr() {
            Expr::App(..) => "there are too many arguments, or a `;` is missing".into(),
            _ => format!("`{e}` is called on what follows it: is a `;` or an operator missing?"),
        },
        (Product, _, Some(Expr::App(..))) if matches!(term.expr(), Expr::Pair(..)) => {
            "a function of two parameters is called as `f a b`, not `f (a, b)`".into()
        }
        (Arrow, Sum, _) if is_test && within.as_ref().and_then(negated).is_some() => {
            "`not` binds as tightly as a call: write `not (f x)`".into()
        }
        (Product, ..) if matches!(term.expr(), Expr::Snd(_)) => {
            "`(a, b, c)` is `(a, (b, c))`: take it apart with `let (a, b, c) = t in …`".into()
        }
        (Arrow, ..) if !matches!(term.expr(), Expr::Lambda(..)) => format!("`{e}` still waits for an argument"),
        (.., Some(Expr::Fst(_) | Expr::Snd(_))) if !program.spans.is_written(term) => {
            "the value has fewer parts than the pattern".into()
        }
        (.., Some(Expr::Case(..) | Expr::When(..))) if !is_test && *expected != Sum => "both branches must have one type".into(),
        _ => return None,
    })
}

/// Whether `function` is a local variable, and an earlier use of it had an argument that did fit.
fn is_used_at_two_types(program: &Program, function: &Term, argument: &Term) -> bool {
    let Expr::Var(f) = function.expr() else { return false };
    let mut calls = program.spans.iter().filter_map(|(term, _)| match term.expr() {
        Expr::App(called, given) if called == function => Some(given.address()),
        _ => None,
    });
    !program.context.variables.contains_key(f)
        && calls.next().is_some_and(|first| first != argument.address())
}
