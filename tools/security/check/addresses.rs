//! Whether the address of a hidden cell can leak once it has been released.
//!
//! Both readings let the defender, who knows the secrets, pair a released cell with any other of its
//! type, and so explain away which cell a later step shows. A typed program says in its types which
//! secrets choose the cell that it releases. Whatever has no type needs a proof that does without that.

use super::declared::DeclaredValue;
use super::judge::Judge;
use super::start::{InsecureStart, ValuedName, starting_values};
use crate::execution::values::types::allocated_types;
use crate::surface::Program;
use whr_relations::Judgment;
use whr_spec::{Context, Signature, Term, Type};

/// Whether `term` may allocate a cell that some attacker does not see.
pub fn allocates_hidden_cells(signature: &Signature, term: &Term) -> bool {
    allocated_types(term).any(|ty| ty.policy() != signature.bot())
}

/// The first part of a strictly secure file that has no such proof: a name, or `None` for `main`.
/// `main` is the type of `main`, unless it is known to be typed.
pub fn first_unproved(
    judge: &Judge<'_>,
    main: Option<&Type>,
    insecure_starts: &[InsecureStart],
) -> Option<Option<ValuedName>> {
    let program @ Program { context, semantic, .. } = judge.program;
    let is_unproved = |judge: &Judge<'_>, context: &Context, term: &Term, ty: &Type| {
        let judgment = &Judgment { context: context.clone(), term: term.clone(), ty: ty.clone() };
        let inlined = &judge.inlined(judgment);
        // Each `semantic` value is held to the same, and may then be an input like any other.
        let is_proved_by_names =
            || inlined.term != *term && judge.proves_watching_addresses(judgment, 0.4);
        allocates_hidden_cells(&judge.program.signature, &inlined.term)
            && !judge.is_typed(context, term, ty)
            && !is_proved_by_names()
            && !judge.proves_watching_addresses(inlined, 1.0)
    };
    let of_values = &judge.context_of_values(context.clone());
    let libraries = semantic.iter().map(|it| (ValuedName::Variable(it.name), &it.value, &it.ty));
    let starts = starting_values(program)
        .filter(|start| insecure_starts.iter().all(|insecure| insecure.name != start.name))
        .map(|start| (start.name, start.value, start.ty));
    let value = libraries.chain(starts).find(|&(name, value, ty)| {
        let declared = DeclaredValue { name, at: of_values, value, ty };
        !judge.is_watched(&declared, |judge, it| !is_unproved(judge, it.at, it.value, it.ty))
    });
    let main = || main.filter(|ty| is_unproved(judge, context, &program.main, ty)).map(|_| None);
    value.map(|(name, ..)| Some(name)).or_else(main)
}
