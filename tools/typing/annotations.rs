//! Which annotations do not hold. They are erased, so none of this changes whether a term is typed.
//!
//! Inference runs again with annotations as further constraints. An expression or a `let` must have
//! the stated type or a subtype of it, and a function must take exactly the stated type. An annotation
//! is unmet if inference fares worse with it than without it.

use super::constraints::Constraints;
use super::{Origin, TypeError};
use crate::limits::Deadline;
use crate::surface::Annotation;
use rustc_hash::FxHashMap;
use whr_spec::{Checker, Context, Term, Type};

/// Each costs a few runs of inference, and a reader mends the first ones first.
const MOST_REPORTED: usize = 10;

/// Stated types, by the address of the term and the position of its binder.
#[derive(Default)]
pub struct StatedTypes<'a>(FxHashMap<(usize, Option<usize>), Vec<&'a Type>>);

impl<'a> StatedTypes<'a> {
    fn new(annotations: &[&'a Annotation]) -> Self {
        let mut stated = Self::default();
        for Annotation { term, binder, ty, .. } in annotations {
            stated.0.entry((term.address(), *binder)).or_default().push(ty);
        }
        stated
    }

    pub fn at(&self, term: &Term, binder: Option<usize>) -> &[&'a Type] {
        self.0.get(&(term.address(), binder)).map_or(&[], Vec::as_slice)
    }
}

pub struct UnmetAnnotation<'a> {
    pub annotation: &'a Annotation,
    /// The mismatch or the flow, if it is at the annotation and not further off.
    pub cause: Option<TypeError>,
}

/// How well inference fares, from worst to best.
#[derive(PartialEq, PartialOrd)]
enum Headway {
    /// The shapes do not match, after this many steps of the derivation.
    Mismatch(usize),
    Infinite,
    /// This many side conditions fail.
    Solved(std::cmp::Reverse<usize>),
}

/// The annotations in `term` that do not hold, as far as the deadline lets them be found.
pub fn unmet_annotations<'a>(
    checker: Checker<'_>,
    at: &Context,
    (term, expected): (&Term, Option<&Type>),
    mut annotations: Vec<&'a Annotation>,
    deadline: Deadline,
) -> Vec<UnmetAnnotation<'a>> {
    let with = |annotations: &[&Annotation]| {
        progress(
            Constraints::new(checker, at, deadline),
            term,
            expected,
            &StatedTypes::new(annotations),
        )
    };
    let Some((without_any, _)) = with(&[]) else { return Vec::new() };
    let failure =
        |annotations: &[&Annotation]| with(annotations).filter(|(with, _)| *with < without_any);
    let mut unmet = Vec::new();
    while unmet.len() < MOST_REPORTED && failure(&annotations).is_some() {
        let indices = Vec::from_iter(0..annotations.len() - 1);
        let first = indices.partition_point(|last| failure(&annotations[..=*last]).is_none());
        let Some((_, cause)) = failure(&annotations[..=first]) else { break };
        unmet.push(UnmetAnnotation { annotation: annotations.remove(first), cause });
    }
    unmet
}

/// With the error, if an annotation may be its place. `None` if inference meets a limit.
fn progress<'t>(
    mut constraints: Constraints<'t>,
    term: &'t Term,
    expected: Option<&Type>,
    stated: &StatedTypes<'_>,
) -> Option<(Headway, Option<TypeError>)> {
    match constraints.generate(term, expected, stated) {
        Ok(_) => constraints.decompose().ok()?,
        Err(TypeError::Infinite { .. }) => return Some((Headway::Infinite, None)),
        Err(mismatch @ TypeError::Shape(_)) => {
            return Some((Headway::Mismatch(constraints.steps.len()), Some(mismatch)));
        }
        Err(_) => return None,
    }
    let solution = constraints.solve(&[]).ok()?;
    let broken = Vec::from_iter(constraints.broken_flows(&solution));
    let at_annotation =
        broken.iter().find(|(flow, _)| constraints.fixed_labels[&flow.to].1 == Origin::Annotation);
    let cause =
        at_annotation.map(|flow| TypeError::Flow(Box::new(constraints.explain(&solution, *flow))));
    let failing = broken.len() + constraints.missing_locks(&solution).count();
    constraints.check_deadline().ok()?;
    Some((Headway::Solved(std::cmp::Reverse(failing)), cause))
}
