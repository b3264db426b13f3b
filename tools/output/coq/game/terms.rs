//! The terms of `Moves/Terms.v`, with Coq variables for the symbols.

use super::GameWriter;
use super::words::{AsCell, Word};
use crate::output::coq::syntax::string;
use std::collections::BTreeSet;
use whr_kernel::Kind;
use whr_spec::{Expr, Location, Rule, Term, deep};

/// A function of this size gets a name, and so does any term whose text is this long.
const WORTH_A_NAME: (usize, usize) = (6, 300);

/// What stands for each input in the tuple that a typed part is called on.
pub fn values_in(tuple: &Term) -> impl Iterator<Item = &Term> {
    let rests = std::iter::successors(Some(tuple), |rest| Some(rest.expr().subterms().nth(1)?.1));
    rests.filter_map(|rest| if let Expr::Pair(first, _) = rest.expr() { Some(first) } else { None })
}

impl GameWriter<'_, '_> {
    /// Each Coq variable of a symbol, with its type.
    pub(super) fn variables(&self, symbol: Location) -> Vec<(String, String)> {
        let Some((kind, k)) = self.game.kind(symbol).zip(self.game.serial(symbol)) else {
            return Vec::new();
        };
        let (value, function) =
            (format!("closed_value v{k}"), format!("closed (Lambda x{k} f{k})"));
        let variables: &[(&str, &str)] = match kind {
            Kind::Number => &[("n", "Z")],
            Kind::Cell | Kind::Allocated | Kind::Stored => &[("l", "N")],
            Kind::Running => &[("e", "expr")],
            Kind::Context => &[("c", "surroundings")],
            Kind::Sum => &[("v", "expr"), ("ok", &value)],
            Kind::Function => &[("x", "string"), ("f", "expr"), ("ok", &function)],
        };
        variables.iter().map(|(letter, ty)| (format!("{letter}{k}"), ty.to_string())).collect()
    }

    pub(super) fn binders<'l>(&self, symbols: impl IntoIterator<Item = &'l Location>) -> String {
        let variables = symbols.into_iter().flat_map(|symbol| self.variables(*symbol));
        variables.map(|(name, ty)| format!(" ({name} : {ty})")).collect()
    }

    pub(super) fn expression(&mut self, term: &Term) -> String {
        match self.game.symbol_in(term) {
            Some((symbol, Kind::Sum | Kind::Running)) => self.variables(symbol).swap_remove(0).0,
            _ => coq!(self, "(denote {})", term),
        }
    }

    pub(super) fn term(&mut self, term: &Term) -> String {
        if let Some(name) = self.text.names.get(term) {
            return name.clone();
        }
        let text = format!("({})", deep(|| self.form(term)));
        let is_a_function = matches!(term.expr(), Expr::Lambda(..));
        if !(is_a_function && term.size() >= WORTH_A_NAME.0) && text.len() < WORTH_A_NAME.1 {
            return text;
        }
        let symbols = BTreeSet::from_iter(term.locations_from(self.game.first_symbol));
        let (name, binders) = (format!("term_{}", self.text.names.len()), self.binders(&symbols));
        self.text.definitions += &format!("Definition {name}{binders} : term := {text}.\n");
        let used = format!("({name}{})", self.spaced(symbols));
        self.text.names.insert(term.clone(), used.clone());
        used
    }

    fn form(&mut self, term: &Term) -> String {
        if let Some((symbol, kind)) = self.game.symbol_in(term) {
            let constructor = match kind {
                Kind::Number => "SNumber",
                Kind::Sum => "SValue",
                Kind::Function => "SFunction",
                Kind::Running => "SRunning",
                Kind::Context => "SWithin",
                Kind::Cell | Kind::Allocated | Kind::Stored => "SLoc",
            };
            return coq!(self, "{constructor} {}", symbol);
        } else if let Some((context, inner)) = self.game.surrounded(term) {
            return coq!(self, "SWithin {} {}", context, inner);
        } else if let Some(body) = self.game.call_in(term).filter(|call| call.is_entered) {
            return coq!(self, "enter {} {}", body.function, body.argument);
        } else if let Some((number, tuple)) = self.game.part_in(term) {
            // An input that is still bound is passed as itself.
            let part = &self.game.parts[number];
            let given = part.inputs.iter().map(|(x, _)| *x).zip(values_in(tuple).cloned());
            let given = given.filter(|(_, it)| !matches!(it.expr(), Expr::Var(_)));
            return coq!(self, "SPart {}", part.derivation.term.close(&given.collect()));
        }
        let mut parts = String::new();
        for (binder, inner) in term.expr().subterms() {
            parts += &(self.spaced(binder.map(string)) + " " + &self.term(inner));
        }
        match term.expr() {
            Expr::Var(x) => format!("SVar {}", string(*x)),
            Expr::Nat(n) => format!("SNat {n}"),
            Expr::Loc(_) => coq!(self, "SLoc {}", AsCell(term)),
            Expr::Pair(..) => format!("SPair{parts}"),
            Expr::New(_, ty) => coq!(self, "SNew{parts} {}", ty),
            Expr::Arithmetic(operator, ..) => format!("SArithmetic Arithmetic.{operator:?}{parts}"),
            own @ (Expr::Open(lock, _)
            | Expr::Opened(lock, _)
            | Expr::Close(lock, _)
            | Expr::Closed(lock, _)
            | Expr::When(lock, ..)) => {
                format!("S{:?} {}{parts}", Rule::of(own), lock.written(self))
            }
            other => format!("S{:?}{parts}", Rule::of(other)),
        }
    }
}
