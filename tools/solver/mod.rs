//! Decides Definition 4.3. `docs/solver.md` has the argument behind each part.
//!
//! The [`Prover`] plays Figures 5, 8 and 9 with symbols for all that the attacker chooses. A game
//! that it wins is a proof at every index. A game that it loses is only a doubt, which steers the
//! literal relation towards a refutation; nothing is called insecure until that replay fails.

mod arithmetic;
mod binary;
mod canonical;
mod capability;
mod focus;
mod goal;
mod guide;
mod links;
mod refute;
mod search;
mod step_over;
mod symbols;
mod unary;
mod values;

pub use search::Obstacle;

use crate::limits::Deadline;
use search::Prover;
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

/// What stood in the way of a proof, and what was tried in search of a refutation.
#[derive(Clone, Debug)]
pub struct Undecided {
    pub obstacle: Obstacle,
    pub attackers_tried: Vec<Attacker>,
    pub choices_tried: u64,
    pub out_of_time: bool,
}

impl Solver<'_> {
    pub fn decide(&self, judgment: &Judgment) -> Decision {
        if self.proves_by_stepping_over(judgment) {
            return Decision::Secure;
        }
        let mut prover = Prover::new(
            self.signature,
            self.reading,
            &judgment.context.store,
            self.deadline.share(0.6),
        );
        match prover.doubt(judgment) {
            None => Decision::Secure,
            Some(suspect) => self.refute(judgment, prover, suspect),
        }
    }

    /// The proving half alone. `false` says nothing.
    pub fn proves(&self, judgment: &Judgment) -> bool {
        self.proves_by_stepping_over(judgment)
            || Prover::new(self.signature, self.reading, &judgment.context.store, self.deadline)
                .doubt(judgment)
                .is_none()
    }
}
