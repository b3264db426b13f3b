//! Shrinking: take any simpler judgment that is still derivable and still fails, until none is.

mod annotations;
mod terms;

use super::case::Case;
use crate::typing::infer;
use whr_spec::{Checker, Derivation, Waivers};

/// `case` must be derivable under `waivers`. Every step lowers [`Case::measure`], so this ends.
pub(super) fn shrink(case: Case, waivers: Waivers, mut fails: impl FnMut(&Case) -> bool) -> Case {
    let derive = |Case { signature, judgment }: &Case| -> Option<Derivation> {
        let checker = Checker::new(signature).waiving(waivers);
        infer(checker, &judgment.context, &judgment.term, Some(&judgment.ty)).ok()
    };
    let Some(mut derivation) = derive(&case) else { return case };
    let mut best = case;
    // One kind of change is used up before the next is tried, round and round until none helps.
    let mut idle = 0;
    for kind in (0..KINDS).cycle() {
        idle += 1;
        loop {
            let measure = best.measure();
            let mut candidates: Vec<_> = candidates(kind, &best, waivers, &derivation)
                .into_iter()
                .map(|case| (case.measure(), case))
                .filter(|(smaller, _)| *smaller < measure)
                .collect();
            candidates.sort_by_key(|(measure, _)| *measure);
            let better = candidates.into_iter().find_map(|(_, case)| {
                derive(&case).filter(|_| fails(&case)).map(|derivation| (case, derivation))
            });
            let Some(better) = better else { break };
            ((best, derivation), idle) = (better, 1);
        }
        if idle == KINDS {
            break;
        }
    }
    best
}

const KINDS: usize = 6;

fn candidates(kind: usize, case: &Case, waivers: Waivers, derivation: &Derivation) -> Vec<Case> {
    match kind {
        0 => terms::premises(case, waivers, derivation),
        1 => terms::replacements(case, derivation),
        2 => terms::retypings(case, waivers, derivation),
        3 => annotations::fewer_names(case),
        4 => annotations::simpler_shapes(case),
        _ => annotations::simpler_labels(case),
    }
}
