//! When Definition 4.3 needs a second opinion.
//!
//! It lets two runs part when they write unrelated values under a lock that the attacker lacks.
//! Well-formed data is unrelated only if the attacker sees a difference in it. A function, a
//! reference or a value of the wrong shape can be unrelated to itself, so that writing one ends
//! every comparison. This file finds the programs that might do so, and errs towards yes.

use super::start::declared_values;
use crate::surface::Program;
use rustc_hash::FxHashSet;
use whr_spec::{Expr, Policy, Shape, Term, Type, deep};

/// Whether something other than well-formed data may be released. `ty` is the type of `main`.
/// `has_shapes` says whether the file has simple types, once policies and locks are erased.
pub fn may_release_more_than_data(
    program: &Program,
    ty: Option<&Type>,
    has_shapes: impl FnOnce() -> bool,
) -> bool {
    let context = &program.context;
    let mut found = Findings { may_open: !context.locks.is_empty(), ..Findings::default() };
    context.store.values().for_each(|ty| found.cell(ty));
    context.variables.values().chain(ty).for_each(|ty| found.value(ty));
    declared_values(program)
        .map(|(value, _)| value)
        .chain([&program.main])
        .for_each(|term| found.term(term));
    found.is_behind_a_lock
        || found.may_open
            && (found.is_in_a_visible_cell || found.allocates_visibly && !has_shapes())
}

#[derive(Default)]
struct Findings {
    /// Some code may run with a lock open.
    may_open: bool,
    /// Some attacker sees a cell that holds a function or a reference.
    is_in_a_visible_cell: bool,
    /// A lock guards a function or a reference. Whoever is handed it may release it, even typed code.
    is_behind_a_lock: bool,
    /// A new cell is the only place for a value of the wrong shape: Figure 9 forbids it in an old one.
    allocates_visibly: bool,
    seen_types: FxHashSet<Type>,
}

impl Findings {
    fn term(&mut self, term: &Term) {
        // A `def` that is used twice is one node, and is looked at once.
        let mut seen = FxHashSet::default();
        for part in term.descendants_where(|part| part.size() < 64 || seen.insert(part.address())) {
            match part.expr() {
                Expr::Open(..) | Expr::Opened(..) | Expr::When(..) => self.may_open = true,
                Expr::New(_, ty) => {
                    self.allocates_visibly |= *ty.policy() != Policy::top();
                    self.cell(ty);
                }
                _ => {}
            }
        }
    }

    fn cell(&mut self, contents: &Type) {
        self.is_in_a_visible_cell |= *contents.policy() != Policy::top() && !is_data(contents);
        self.value(contents);
    }

    fn value(&mut self, ty: &Type) {
        if !self.seen_types.insert(ty.clone()) {
            return;
        }
        let has_a_lock = ty.policy().clauses().iter().any(|clause| !clause.locks.is_empty());
        self.is_behind_a_lock |= has_a_lock && !is_data(ty);
        self.may_open |= matches!(ty.shape(), Shape::Arrow(arrow) if !arrow.locks.is_empty());
        deep(|| match ty.shape() {
            Shape::Ref(contents) => self.cell(contents),
            shape => shape.components().for_each(|part| self.value(part)),
        });
    }
}

fn is_data(ty: &Type) -> bool {
    !ty.contains(&|part| matches!(part.shape(), Shape::Ref(_) | Shape::Arrow(_)))
}
