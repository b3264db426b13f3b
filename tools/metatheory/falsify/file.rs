//! A shrunk judgment as a program that a reader can follow and `whr run` can run.

use super::candidate::{Candidate, map_term};
use crate::surface::Program;
use whr_relations::Judgment;
use whr_semantics::State;
use whr_spec::{Context, Location, Shape, Substitution, Term, Type, Var};

const FIRST: Location = Location::new(0);

/// The judgment, with one run's start for its values.
/// `None` if two cells mention each other, so that neither can be declared first.
pub(super) fn program(
    candidate: &Candidate,
    gamma: &Substitution,
    state: &State,
) -> Option<Program> {
    let Judgment { context, term, ty } = &candidate.judgment;
    let order = declaration_order(state)?;
    let renumber = |term: &Term| {
        term.replace_locations_from(FIRST, &mut |l| {
            let position = order.iter().position(|other| *other == l)?;
            Some(Term::loc(Location::new(u32::try_from(position).ok()?)))
        })
    };
    let cells = order.iter().map(|l| state.get(*l)).collect::<Option<Vec<_>>>()?;
    let store = (0..).map(Location::new).zip(cells.iter().map(|cell| cell.ty.clone())).collect();

    let mut renamed = Context { variables: im::OrdMap::new(), store, ..context.clone() };
    let (mut names, mut values) = (Substitution::new(), Substitution::new());
    for (x, ty) in &context.variables {
        let is_free = |name: &Var| !renamed.variables.contains_key(name);
        let numbered = (2..).map(|n| Var::new(&format!("{}{n}", letter(ty))));
        let name = [Var::new(letter(ty))].into_iter().chain(numbered).find(is_free)?;
        renamed.variables.insert(name, ty.clone());
        names.insert(*x, Term::var(name));
        values.insert(name, renumber(gamma.get(x)?));
    }
    // The generator gives no binder one of these names, so none is captured.
    let main = tidy(&renumber(&term.close(&names)));
    let mut program =
        Program::from_judgment(candidate.signature.clone(), renamed, main, Some(ty.clone()));
    for input in &mut program.inputs {
        input.value = values.get(&input.id).cloned();
    }
    for (declared, cell) in program.cells.iter_mut().zip(cells) {
        declared.value = Some(renumber(&cell.value));
    }
    Some(program)
}

/// With `_` for each binder that shrinking has left unused.
fn tidy(term: &Term) -> Term {
    map_term(term, &mut |expr| {
        for (binder, inner) in expr.subterms_mut() {
            binder.filter(|x| !inner.mentions(**x)).into_iter().for_each(|x| *x = Var::wildcard());
        }
    })
}

fn letter(ty: &Type) -> &'static str {
    match ty.shape() {
        Shape::Nat => "n",
        Shape::Sum(..) => "c",
        Shape::Product(..) => "p",
        Shape::Ref(_) => "r",
        Shape::Arrow(_) => "f",
        _ => "i",
    }
}

/// Each cell after those that its value mentions.
fn declaration_order(state: &State) -> Option<Vec<Location>> {
    let mut order = Vec::new();
    for _ in state.cells() {
        let (next, _) = state.cells().find(|(l, cell)| {
            !order.contains(l)
                && cell
                    .value
                    .locations_from(FIRST)
                    .all(|other| other == *l || order.contains(&other))
        })?;
        order.push(next);
    }
    Some(order)
}
