//! The terms of `Moves/Terms.v`, with Coq variables for the prover's symbols.

use super::{GameWriter, spaced};
use crate::output::coq::syntax::string;
use crate::security::certificate::game::symbols::SymbolKind;
use crate::security::prover::position::{function, location};
use std::collections::BTreeSet;
use whr_spec::{Expr, Location, Rule, Term, deep};

/// A function of this size gets a name, and so does any term whose text is this long.
const WORTH_A_NAME: (usize, usize) = (6, 300);

impl GameWriter<'_, '_> {
    pub(super) fn kind(&self, symbol: Location) -> SymbolKind {
        self.script.names.read(symbol).map_or(SymbolKind::Cell, |(kind, _)| kind)
    }

    /// Each Coq variable of a symbol, with its type.
    fn typed_variables(&self, symbol: Location) -> Vec<(String, String)> {
        let Some((kind, k)) = self.script.names.read(symbol) else { return Vec::new() };
        let variable = |letter: &str, ty: &str| (format!("{letter}{k}"), ty.to_string());
        match kind {
            SymbolKind::Number => vec![variable("n", "Z")],
            SymbolKind::Cell => vec![variable("l", "N")],
            SymbolKind::Running => vec![variable("e", "expr")],
            SymbolKind::Sum => {
                vec![variable("v", "expr"), variable("ok", &format!("closed_value v{k}"))]
            }
            SymbolKind::Function => vec![
                variable("x", "string"),
                variable("f", "expr"),
                variable("ok", &format!("closed (Lambda x{k} f{k})")),
            ],
        }
    }

    pub(super) fn variables(&self, symbol: Location) -> String {
        Vec::from_iter(self.typed_variables(symbol).into_iter().map(|(name, _)| name)).join(" ")
    }

    pub(super) fn binders(&self, symbol: Location) -> String {
        let each =
            self.typed_variables(symbol).into_iter().map(|(name, ty)| format!("({name} : {ty})"));
        Vec::from_iter(each).join(" ")
    }

    pub(super) fn cell(&self, cell: Location) -> String {
        if cell < self.script.names.first {
            self.syntax.location(cell)
        } else {
            self.variables(cell)
        }
    }

    /// What is given for the variables of a lemma's symbol.
    pub(super) fn value_for(&mut self, symbol: Location, value: &Term) -> String {
        match (value.expr(), self.kind(symbol)) {
            (Expr::Nat(n), SymbolKind::Number) => format!("{n}%Z"),
            (Expr::Loc(own), _) => self.cell(*own),
            _ => format!("_ (is_closed_value {} eq_refl)", self.term(value)),
        }
    }

    pub(super) fn expression(&mut self, term: &Term) -> String {
        let names = self.script.names;
        let unknown =
            names.as_symbol(SymbolKind::Sum, term).or(names.as_symbol(SymbolKind::Running, term));
        match unknown.and_then(|symbol| self.typed_variables(symbol).into_iter().next()) {
            Some((name, _)) => name,
            None => format!("(denote {})", self.term(term)),
        }
    }

    /// All that a run has left to do. If it `has_entered` a call, that is the function's body.
    pub(super) fn whole_term(&mut self, term: &Term, has_entered: bool) -> String {
        match term.expr() {
            Expr::App(callee, argument) if has_entered => {
                format!("(enter {} {})", self.term(callee), self.term(argument))
            }
            _ => self.term(term),
        }
    }

    pub(super) fn term(&mut self, term: &Term) -> String {
        if let Some(name) = self.names.get(term) {
            return name.clone();
        }
        let text = format!("({})", deep(|| self.form(term)));
        let is_a_function =
            matches!(term.expr(), Expr::Lambda(..)) && term.size() >= WORTH_A_NAME.0;
        if !is_a_function && text.len() < WORTH_A_NAME.1 {
            return text;
        }
        let symbols = BTreeSet::from_iter(term.locations_from(self.script.names.first));
        let name = format!("term_{}", self.names.len());
        let binders = spaced(symbols.iter().map(|symbol| self.binders(*symbol)));
        self.definitions += &format!("Definition {name}{binders} : term := {text}.\n");
        let used =
            format!("({name}{})", spaced(symbols.iter().map(|symbol| self.variables(*symbol))));
        self.names.insert(term.clone(), used.clone());
        used
    }

    fn form(&mut self, term: &Term) -> String {
        let names = self.script.names;
        if let Some(symbol) = names.as_symbol(SymbolKind::Function, term) {
            return format!("SFunction {}", self.variables(symbol));
        } else if let Some(symbol) = names.as_symbol(SymbolKind::Running, term) {
            return format!("SRunning {}", self.variables(symbol));
        }
        if let Expr::App(callee, argument) = term.expr()
            && let Some(part) =
                self.script.parts.iter().find(|it| Some(it.callee) == location(callee))
        {
            return format!("SPart {}", self.term(&part.instance(argument)));
        }
        let mut parts = Vec::new();
        for (binder, inner) in term.expr().subterms() {
            parts.extend(binder.map(string).into_iter().chain([self.term(inner)]));
        }
        let parts = spaced(parts);
        match term.expr() {
            Expr::Var(x) => format!("SVar {}", string(*x)),
            Expr::Nat(n) => format!("SNat {n}"),
            Expr::Loc(symbol) => match self.kind(*symbol) {
                SymbolKind::Number => format!("SNumber {}", self.variables(*symbol)),
                SymbolKind::Sum => format!("SValue {}", self.variables(*symbol)),
                SymbolKind::Function => self.form(&function(*symbol)),
                SymbolKind::Cell | SymbolKind::Running => format!("SLoc {}", self.cell(*symbol)),
            },
            Expr::Pair(..) => format!("SPair{parts}"),
            Expr::New(_, ty) => format!("SNew{parts} {}", self.ty(ty)),
            Expr::Arithmetic(operator, ..) => format!("SArithmetic Arithmetic.{operator:?}{parts}"),
            Expr::Open(lock, _)
            | Expr::Opened(lock, _)
            | Expr::Close(lock, _)
            | Expr::Closed(lock, _)
            | Expr::When(lock, ..) => {
                format!("S{:?} {}{parts}", Rule::of(term.expr()), self.syntax.lock(*lock))
            }
            other => format!("S{:?}{parts}", Rule::of(other)),
        }
    }
}
