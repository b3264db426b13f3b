//! Smaller terms, read off the derivation.

use crate::metatheory::falsify::candidate::{Candidate, are_alike};
use crate::typing::infer;
use whr_relations::Judgment;
use whr_spec::{Checker, Derivation, Rule, Shape, Term, Type, Var, Waivers, deep};

/// Each judgment that the derivation concludes on its way, the last included.
///
/// The smallest of them that fails has secure premises, so it is where a compatibility lemma breaks.
pub(super) fn premises(
    candidate: &Candidate,
    waivers: Waivers,
    derivation: &Derivation,
) -> Vec<Candidate> {
    let checker = Checker::new(&candidate.signature).waiving(waivers);
    let mut pending = vec![(candidate.judgment.context.clone(), derivation)];
    let (mut cases, types) = (Vec::new(), candidate.distinct_types());
    while let Some((context, step)) = pending.pop() {
        pending.extend(checker.check_last_step(&context, step).premises);
        let judgment = Judgment { context, term: step.term.clone(), ty: step.ty.clone() };
        let premise = candidate.with(judgment).trimmed();
        // A rule with a subtyping premise hides a `sub` step, whose conclusion is one of these.
        for ty in types.iter().filter(|ty| step.premises.is_empty() && are_alike(ty, &step.ty)) {
            cases.push(premise.with(Judgment { ty: ty.clone(), ..premise.judgment.clone() }));
        }
        cases.push(premise);
    }
    cases
}

/// The term with one subterm replaced: by a constant, by a part of it, or by an input.
pub(super) fn replacements(candidate: &Candidate, derivation: &Derivation) -> Vec<Candidate> {
    let (context, input) = (&candidate.judgment.context, fresh_input(candidate));
    let edited = edits(derivation, input, &candidate.distinct_types()).into_iter().map(
        |(term, declared)| {
            let context = declared.map_or_else(|| context.clone(), |ty| context.bind(input, &ty));
            candidate.with(Judgment { context, term, ty: candidate.judgment.ty.clone() }).trimmed()
        },
    );
    edited.collect()
}

/// The term with one premise cut down to a part of another type, which the conclusion then takes.
/// Where two branches must agree, the other becomes an input of that type.
pub(super) fn retypings(
    candidate: &Candidate,
    waivers: Waivers,
    derivation: &Derivation,
) -> Vec<Candidate> {
    let (root, input) = (without_sub(derivation), fresh_input(candidate));
    let mut cases = Vec::new();
    for (position, premise) in root.premises.iter().enumerate() {
        let mut pending = vec![premise];
        while let Some(part) = pending.pop().map(without_sub) {
            pending.extend(&part.premises);
            let mut term = root.term.with_subterm(position, part.term.clone());
            for (other, sibling) in root.premises.iter().enumerate() {
                if other != position && sibling.ty == premise.ty {
                    term = term.with_subterm(other, Term::var(input));
                }
            }
            let context = candidate.judgment.context.bind(input, &part.ty);
            let checker = Checker::new(&candidate.signature).waiving(waivers);
            if term.size() < root.term.size()
                && let Ok(derived) = infer(checker, &context, &term, None)
            {
                cases.push(
                    candidate.with(Judgment { context, term, ty: derived.ty.clone() }).trimmed(),
                );
            }
        }
    }
    cases
}

fn without_sub(mut step: &Derivation) -> &Derivation {
    while let (Rule::Sub, [premise]) = (step.rule, step.premises.as_slice()) {
        step = premise;
    }
    step
}

fn fresh_input(candidate: &Candidate) -> Var {
    Var::new("input").avoiding(|x| candidate.judgment.context.variables.contains_key(&x))
}

/// Each edited term, with the type of `input` if it uses that. Under a waiver the derivation may give
/// a secret subterm a public type, so the input is also tried at each of `types` that has its shape.
fn edits(step: &Derivation, input: Var, types: &[Type]) -> Vec<(Term, Option<Type>)> {
    let (inner, term) = (without_sub(step), &step.term);
    let mut own = vec![&step.ty];
    for ty in
        types.iter().filter(|ty| term.size() > 1 && are_alike(ty, &step.ty)).chain([&inner.ty])
    {
        if !own.contains(&ty) {
            own.push(ty);
        }
    }
    let mut edited = Vec::from_iter(own.into_iter().map(|ty| (Term::var(input), Some(ty.clone()))));
    let constant = match step.ty.shape() {
        Shape::Unit => Some(Term::unit()),
        Shape::Nat => Some(Term::nat(0u8)),
        _ => None,
    };
    let mut pending = Vec::from_iter(&inner.premises);
    edited.extend(constant.map(|constant| (constant, None)));
    while let Some(part) = pending.pop().map(without_sub) {
        pending.extend(&part.premises);
        edited.extend(are_alike(&part.ty, &step.ty).then(|| (part.term.clone(), None)));
    }
    for (position, premise) in inner.premises.iter().enumerate() {
        let inside = deep(|| edits(premise, input, types)).into_iter();
        edited.extend(inside.map(|(edit, declared)| (term.with_subterm(position, edit), declared)));
    }
    edited
}
