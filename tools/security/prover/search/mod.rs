//! The search for a winning strategy: which move to try, and what to remember.
//!
//! | file | job |
//! | --- | --- |
//! | `line`, `budget`, `table`, `record` | what the search keeps |
//! | `solve` | a goal, from the table or by playing it; splits; alternatives |
//! | `binary`, `unary`, `stretch` | the order of moves in Figures 5 and 9 |
//! | `statements`, `calls`, `result_types` | proving a statement or a recursive call by itself |
//! | `heads`, `loops`, `merging`, `generalise` | guessing a goal that covers many positions |
//! | `start`, `concrete` | the first goal: of a judgment, or of a position of the literal game |
//!
//! `solve` asks `binary` or `unary` for a move, and the move's premises go back to `solve`. So the
//! files with an `impl Prover` are one recursive function, cut up by the kind of goal.

mod binary;
mod budget;
mod calls;
mod concrete;
mod generalise;
mod heads;
mod line;
mod loops;
mod merging;
mod record;
mod result_types;
mod solve;
mod start;
mod statements;
mod stretch;
mod table;
mod unary;

pub use budget::Obstacle;
pub use record::ProofStep;
pub use start::{Strategy, Suspect};

use super::position::{Game, Renamer, Skeletons};
use crate::limits::Deadline;
use budget::Budget;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Defender {
    /// Tries only the first clause that applies, forgets a number once no term has it, and soon gives
    /// up on a loop. It wins most games that can be won, and loses the others quickly.
    Hasty,
    Thorough,
}

pub struct Prover<'a> {
    game: Game<'a>,
    defender: Defender,
    budget: Budget,
    table: table::Table,
    record: record::Record,
    renamer: Renamer,
    skeletons: Skeletons,
    loops: loops::Loops,
    merges: merging::Merges,
    statements: statements::Statements,
    notes: SearchNotes,
}

/// What has happened in a search, for choosing what to try next and for saying why it failed.
#[derive(Default)]
struct SearchNotes {
    steps_taken: usize,
    passed_over_a_move: bool,
    released_more_than_data: bool,
    left_a_loop_open: bool,
    compared_products: bool,
}

impl<'a> Prover<'a> {
    pub fn new(game: Game<'a>, defender: Defender, deadline: Deadline) -> Self {
        let (table, record, skeletons, loops, merges, statements, notes) = Default::default();
        let renamer = Renamer::new(if defender == Defender::Hasty { 0 } else { 4 });
        let budget = Budget::until(deadline);
        Self {
            game,
            defender,
            budget,
            table,
            record,
            renamer,
            skeletons,
            loops,
            merges,
            statements,
            notes,
        }
    }

    pub fn game(&self) -> &Game<'a> {
        &self.game
    }

    pub fn limited_to(mut self, work: usize) -> Self {
        self.budget.limit_work(work);
        self
    }

    /// Lifts the limit on work. What has been settled so far is kept.
    pub fn allow_until(&mut self, deadline: Deadline) {
        self.budget.extend(deadline);
    }

    pub fn deadline(&self) -> Deadline {
        self.budget.deadline
    }

    pub fn work(&self) -> usize {
        self.budget.remembered
    }

    /// How many times a run's next step has been worked out.
    pub fn steps_taken(&self) -> usize {
        self.notes.steps_taken
    }

    /// The limit that cut the search short, if one did.
    pub fn gave_up(&self) -> Option<Obstacle> {
        self.budget.exhausted
    }

    /// Whether a thorough defender would have had more to try, or to go by.
    pub fn was_hasty(&self) -> bool {
        self.notes.passed_over_a_move || self.renamer.forgot_a_fact
    }

    /// The likeliest reason for a loss that turns out to have no refutation.
    pub fn obstacle(&self) -> Obstacle {
        match self.gave_up() {
            Some(obstacle) => obstacle,
            None if self.notes.released_more_than_data => Obstacle::HigherOrderRelease,
            None if self.notes.left_a_loop_open => Obstacle::Loop,
            None if self.notes.compared_products => Obstacle::Arithmetic,
            None => Obstacle::NoConcreteAttack,
        }
    }
}
