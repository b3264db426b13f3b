//! Facts as linear inequalities.

use super::elimination::refute_bounds;
use whr_kernel::{Fact, Polynomial, Refutation, Sign};

const MOST_DISEQUATIONS: usize = 64;

/// Polynomials that some facts make at least 0.
pub struct KnownBounds {
    pub all: Vec<Polynomial>,
    /// The disequations that became bounds: `p`, whether `p > 0` is the side refuted, and how.
    decided: Vec<(Polynomial, bool, Refutation)>,
}

impl KnownBounds {
    /// `p ≠ 0` is `p ≥ 1` or `p ≤ −1`. Where only one can hold it is a bound, which may settle another.
    /// The error is evidence that the facts cannot hold.
    pub fn of<'f>(facts: impl Iterator<Item = &'f Fact> + Clone) -> Result<Self, Refutation> {
        let all = facts.clone().flat_map(Fact::bounds).collect();
        let mut bounds = Self { all, decided: Vec::new() };
        let differing = facts.filter(|fact| fact.sign == Sign::NonZero).take(MOST_DISEQUATIONS);
        let (mut open, mut before) = (Vec::from_iter(differing.map(|it| &it.polynomial)), None);
        while before.replace(open.len()) != Some(open.len()) {
            for own in std::mem::take(&mut open) {
                let [above, below] = [own.minus(&Polynomial::constant(1)), own.complement()];
                let refute = |side: &Polynomial| refute_bounds(bounds.all.iter().chain([side]));
                let (bound, is_below, evidence) = match (refute(&above), refute(&below)) {
                    (Some(a), Some(b)) => {
                        return Err(
                            bounds.given(Refutation::Differs(own.clone(), Box::new([a, b])))
                        );
                    }
                    (Some(evidence), None) => (below, true, evidence),
                    (None, Some(evidence)) => (above, false, evidence),
                    (None, None) => {
                        open.push(own);
                        continue;
                    }
                };
                bounds.all.push(bound);
                bounds.decided.push((own.clone(), is_below, evidence));
            }
        }
        match refute_bounds(&bounds.all) {
            Some(evidence) => Err(bounds.given(evidence)),
            None => Ok(bounds),
        }
    }

    /// Evidence against the facts, from evidence against the bounds.
    fn given(self, evidence: Refutation) -> Refutation {
        self.decided.into_iter().rev().fold(evidence, |rest, (own, is_below, other)| {
            Refutation::Differs(own, Box::new(if is_below { [other, rest] } else { [rest, other] }))
        })
    }
}
