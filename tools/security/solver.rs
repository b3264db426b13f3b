//! Decides Definition 4.3. `docs/solver.md` has the argument behind each part.
//!
//! The `Prover` plays Figures 5, 8 and 9 with symbols for all that the attacker chooses. A game
//! that it wins is a proof at every index. A game that it loses is only a doubt, which steers the
//! literal relation towards a refutation; nothing is called insecure until that replay fails.

pub use super::prover::Obstacle;

use super::prover::{Defender, Prover};
use super::refuter::Refuter;
use crate::limits::Deadline;
use std::sync::Arc;
use whr_relations::{Attacker, Failure, Judgment};
use whr_spec::{Reading, Signature};

#[derive(Clone, Copy)]
pub struct Solver<'a> {
    pub signature: &'a Signature,
    pub reading: Reading,
    /// Whether to take well-typed subterms on trust, by the compatibility lemmas.
    pub step_over_typed: bool,
    pub deadline: Deadline,
}

#[derive(Clone, Debug)]
pub enum Decision {
    Secure,
    /// How the literal relation fails.
    Insecure(Arc<Failure>),
    Unknown(Undecided),
}

/// Up to this much work, the guide is always thorough. Concrete functions can give the defender
/// choices that unknown ones do not, and a hasty guide would misjudge them.
const SMALL_GAME: usize = 500;

/// What stood in the way of a proof, and what was tried in search of a refutation.
#[derive(Clone, Debug)]
pub struct Undecided {
    pub obstacle: Obstacle,
    pub attackers_tried: Vec<Attacker>,
    pub choices_tried: u64,
    pub out_of_time: bool,
}

impl<'a> Solver<'a> {
    pub(super) fn prover(
        &self,
        judgment: &'a Judgment,
        defender: Defender,
        share_of_time: f64,
    ) -> Prover<'a> {
        Prover::new(
            self.signature,
            self.reading,
            &judgment.context.store,
            defender,
            self.deadline.share(share_of_time),
        )
    }

    /// A hasty defender wins most games that can be won, and loses the others quickly. A thorough
    /// one can take exponentially longer to lose, so at first it gets only a few times the work.
    pub fn decide(&self, judgment: &'a Judgment) -> Decision {
        if self.proves_by_stepping_over(judgment) {
            return Decision::Secure;
        }
        let mut hasty = self.prover(judgment, Defender::Hasty, 0.6);
        let Some(suspect) = hasty.doubt(judgment) else { return Decision::Secure };
        let mut tried = Undecided {
            obstacle: hasty.obstacle(),
            attackers_tried: Vec::new(),
            choices_tried: 0,
            out_of_time: false,
        };
        let mut refuter = Refuter { solver: *self, judgment, tried: &mut tried };
        let refutation = if hasty.gave_up.is_some() {
            drop(hasty);
            refuter.unguided(suspect)
        } else if !hasty.passed_over_a_move && hasty.work() > SMALL_GAME {
            refuter.guided(hasty, suspect, self.deadline)
        } else {
            let mut thorough = self
                .prover(judgment, Defender::Thorough, 0.3)
                .limited_to(20_000 + 4 * hasty.work());
            let mut doubt = thorough.doubt(judgment);
            if thorough.gave_up.is_some() {
                if let Some(failure) = refuter.guided(hasty, suspect, self.deadline.share(0.4)) {
                    return Decision::Insecure(failure);
                }
                thorough.allow_until(self.deadline.share(0.8));
                doubt = thorough.doubt(judgment);
            }
            let Some(suspect) = doubt else { return Decision::Secure };
            refuter.tried.obstacle = thorough.obstacle();
            thorough
                .gave_up
                .is_none()
                .then(|| refuter.guided(thorough, suspect, self.deadline))
                .flatten()
        };
        refutation.map_or_else(
            || Decision::Unknown(Undecided { out_of_time: self.deadline.has_passed(), ..tried }),
            Decision::Insecure,
        )
    }

    /// The proving half alone. `false` says nothing.
    pub fn proves(&self, judgment: &'a Judgment) -> bool {
        self.proves_by_stepping_over(judgment)
            || self.prover(judgment, Defender::Thorough, 1.0).doubt(judgment).is_none()
    }
}
