//! Shrinking: take any simpler judgment that is still derivable and still fails, until none is.

mod annotations;
mod terms;

use super::candidate::Candidate;
use crate::typing::infer;
use whr_spec::{Checker, Derivation, Waivers};

/// `candidate` must be derivable under `waivers`. Every step lowers [`Candidate::measure`], so this ends.
pub(super) fn shrink(
    candidate: Candidate,
    waivers: Waivers,
    mut fails: impl FnMut(&Candidate) -> bool,
) -> Candidate {
    let derive = |Candidate { signature, judgment }: &Candidate| -> Option<Derivation> {
        let checker = Checker::new(signature).waiving(waivers);
        infer(checker, &judgment.context, &judgment.term, Some(&judgment.ty)).ok()
    };
    let Some(mut derivation) = derive(&candidate) else { return candidate };
    let mut best = candidate;
    // One kind of change is used up before the next is tried, round and round until none helps.
    let mut idle = 0;
    for kind in (0..KINDS).cycle() {
        idle += 1;
        loop {
            let measure = best.measure();
            let mut candidates: Vec<_> = candidates(kind, &best, waivers, &derivation)
                .into_iter()
                .map(|candidate| (candidate.measure(), candidate))
                .filter(|(smaller, _)| *smaller < measure)
                .collect();
            candidates.sort_by_key(|(measure, _)| *measure);
            let better = candidates.into_iter().find_map(|(_, candidate)| {
                derive(&candidate)
                    .filter(|_| fails(&candidate))
                    .map(|derivation| (candidate, derivation))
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

fn candidates(
    kind: usize,
    candidate: &Candidate,
    waivers: Waivers,
    derivation: &Derivation,
) -> Vec<Candidate> {
    match kind {
        0 => terms::premises(candidate, waivers, derivation),
        1 => terms::replacements(candidate, derivation),
        2 => terms::retypings(candidate, waivers, derivation),
        3 => annotations::fewer_names(candidate),
        4 => annotations::simpler_shapes(candidate),
        _ => annotations::simpler_labels(candidate),
    }
}
