//! When Definition 4.3 needs a second opinion.
//!
//! It lets two runs part when they write unrelated values under a lock that the attacker lacks. Data
//! is unrelated only if the attacker sees a difference in it. A function or a reference can be
//! unrelated to itself, so that writing one ends every comparison. (So is data of the wrong shape, but
//! the attacker who holds every lock refutes that.) This file finds the programs that might release
//! one, and errs towards yes.

use super::start::starting_values;
use crate::execution::values::types::is_data;
use crate::surface::Program;
use rustc_hash::FxHashSet;
use whr_spec::{Expr, Policy, Shape, Term, Type, deep};

/// Whether a function or a reference may be released. `ty` is the type of `main`.
pub fn may_release_more_than_data(program: &Program, ty: Option<&Type>) -> bool {
    if program.signature.locks().is_empty() {
        return false;
    }
    let context = &program.context;
    let mut found = Signs { may_open: !context.locks.is_empty(), ..Signs::default() };
    context.store.values().for_each(|ty| found.cell(ty));
    context.variables.values().chain(ty).for_each(|ty| found.value(ty));
    let libraries = program.semantic.iter().map(|declared| &declared.value);
    let first_values = starting_values(program).map(|start| start.value);
    libraries.chain(first_values).chain([&program.main]).for_each(|term| found.term(term));
    found.is_behind_a_lock || found.may_open && found.is_in_a_visible_cell
}

#[derive(Default)]
struct Signs {
    /// Some code may run with a lock open.
    may_open: bool,
    /// Some attacker sees a cell that holds a function or a reference.
    is_in_a_visible_cell: bool,
    /// A lock guards a function or a reference. Whoever is handed it may release it, even typed code.
    is_behind_a_lock: bool,
    seen_types: FxHashSet<Type>,
}

impl Signs {
    fn term(&mut self, term: &Term) {
        // A `def` that is used twice is one node, and is looked at once.
        let mut seen = FxHashSet::default();
        for part in term.descendants_where(|part| part.size() < 64 || seen.insert(part.address())) {
            match part.expr() {
                Expr::Open(..) | Expr::Opened(..) | Expr::When(..) => self.may_open = true,
                Expr::New(_, ty) => self.cell(ty),
                _ => {}
            }
        }
    }

    fn cell(&mut self, contents: &Type) {
        self.is_in_a_visible_cell |=
            *contents.policy() != Policy::top() && !is_data(contents.shape());
        self.value(contents);
    }

    fn value(&mut self, ty: &Type) {
        if !self.seen_types.insert(ty.clone()) {
            return;
        }
        let has_a_lock = ty.policy().clauses().iter().any(|clause| !clause.locks.is_empty());
        self.is_behind_a_lock |= has_a_lock && !is_data(ty.shape());
        self.may_open |= matches!(ty.shape(), Shape::Arrow(arrow) if !arrow.locks.is_empty());
        deep(|| match ty.shape() {
            Shape::Ref(contents) => self.cell(contents),
            shape => shape.components().for_each(|part| self.value(part)),
        });
    }
}
