//! Printing binders: names that read back as themselves, and patterns in place of projections.

use crate::surface::Names;
use crate::surface::lexer::is_name;
use crate::surface::prelude::is_generated;
use rustc_hash::FxHashSet;
use whr_spec::{Expr, Term, Var, deep};

/// A binder as the user would write it.
pub(super) struct PrintedBinder {
    pub text: String,
    pub names: FxHashSet<Var>,
    /// The binder's scope, less the projections that the pattern stands for.
    pub body: Term,
}

/// Chooses the names of bound variables.
pub(super) struct Binders<'a> {
    /// The names that a binder must not hide.
    locations: FxHashSet<&'a str>,
}

impl<'a> Binders<'a> {
    /// A term that is only quoted must take little time, so it heeds only the first few locations.
    pub fn new(names: &'a Names, is_quoted: bool) -> Self {
        let most = if is_quoted { 32 } else { usize::MAX };
        Self { locations: names.locations.values().take(most).map(String::as_str).collect() }
    }

    /// Renames a binder that would hide a location or would not read as a name.
    pub fn binder(&self, x: Var, body: &Term) -> (Var, Term) {
        let is_location = |y: Var| self.locations.contains(y.name());
        let hides = body.highest_location().is_some() && is_location(x);
        if x == Var::wildcard() || is_name(x.name()) && !hides {
            return (x, body.clone());
        }
        let like = Some(x.name().trim_start_matches('%')).filter(|name| is_name(name));
        let fresh = Var::new(like.unwrap_or("x")).avoiding(|y| is_location(y) || body.mentions(y));
        (fresh, body.substitute(x, &Term::var(fresh)))
    }

    /// A pair of patterns if `x` is one that the parser made for a pattern, and otherwise `x`.
    /// Past `most` characters the text may be cut.
    pub fn pattern(&self, x: Var, body: &Term, most: usize) -> PrintedBinder {
        let mut pattern =
            PrintedBinder { text: String::new(), names: FxHashSet::default(), body: body.clone() };
        if self.write_pattern(&mut pattern, x, true, most).is_some() {
            return pattern;
        }
        let (x, body) = self.binder(x, body);
        PrintedBinder { text: x.name().into(), names: FxHashSet::from_iter([x]), body }
    }

    /// Fails if the term is no longer quite what the parser made.
    fn write_pattern(
        &self,
        out: &mut PrintedBinder,
        x: Var,
        in_parentheses: bool,
        most: usize,
    ) -> Option<()> {
        if out.text.len() > most {
            return Some(());
        }
        let Some((first, rest)) = projection(&out.body, x, Expr::Fst) else {
            let (x, body) = self.binder(x, &out.body);
            out.body = body;
            out.text.push_str(x.name());
            return (x == Var::wildcard() || out.names.insert(x)).then_some(());
        };
        out.text.extend(in_parentheses.then_some('('));
        out.body = rest;
        deep(|| self.write_pattern(out, first, true, most))?;
        let (second, rest) = projection(&out.body, x, Expr::Snd)?;
        (second == x || !rest.mentions(x)).then_some(())?;
        out.text.push_str(", ");
        out.body = rest;
        deep(|| self.write_pattern(out, second, false, most))?;
        out.text.extend(in_parentheses.then_some(')'));
        Some(())
    }
}

/// `y` and `e`, if `term` is `let y = fst pair in e`, or the same with `snd`, for a generated `pair`.
fn projection(term: &Term, pair: Var, project: fn(Term) -> Expr) -> Option<(Var, Term)> {
    let Expr::App(function, bound) = term.expr() else { return None };
    let Expr::Lambda(y, rest) = function.expr() else { return None };
    (is_generated(pair) && *bound.expr() == project(Term::var(pair))).then(|| (*y, rest.clone()))
}
