//! The search for a winning strategy: which move to try, and what to remember.
//!
//! | file | job |
//! | --- | --- |
//! | `line`, `losses`, `budget`, `table`, `visits`, `habits` | what the search keeps |
//! | `script` | making a move, and taking it back |
//! | `solve` | a goal, from the table or by playing it; splits |
//! | `settle`, `numbers` | drawing the consequences of what has been learnt |
//! | `values` | Figures 8 and 9 on values |
//! | `order` | what to do first in Figures 5 and 9 |
//! | `alone`, `calculate`, `rounds` | the moves of one run, and the defender's reply to a challenge |
//! | `statements`, `calls` | proving a statement or a recursive call by itself |
//! | `instance`, `loops`, `pace`, `merging` | one goal that covers many positions |
//! | `invariants`, `summaries` | the same, and proving a call by itself, with what trials suggest |
//! | `start`, `concrete` | the first goal: of a conjecture, or of a position of the literal game |
//!
//! `solve` asks for a move, and the move's premises go back to `solve`. So the files with an
//! `impl Prover` are one recursive function, cut up by the kind of goal.

mod alone;
mod budget;
mod calculate;
mod calls;
mod concrete;
mod habits;
mod instance;
mod invariants;
mod line;
mod loops;
mod losses;
mod merging;
mod numbers;
mod order;
mod pace;
mod rounds;
mod script;
mod settle;
mod solve;
mod start;
mod statements;
mod summaries;
mod table;
mod values;
mod visits;

pub use budget::{Obstacle, Rival};
pub use start::Suspect;

use super::guesses::{Renamer, Skeletons};
use crate::limits::Deadline;
use budget::Budget;
use whr_kernel::{Game, Move, RuleBook};
use whr_spec::Printed;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Defender {
    /// Tries only the first clause that applies, forgets a number once no term has it, and soon gives
    /// up on a loop. It wins most games that can be won, and loses the others quickly.
    Hasty,
    Thorough,
}

pub struct Prover<'a> {
    game: Game<'a>,
    rules: RuleBook<'a>,
    defender: Defender,
    /// Whether each new cell is noted to differ from each old one. That is quadratic, and of use only
    /// where a release says that two cells are partners.
    tells_cells_apart: bool,
    /// Whether the two runs are of different programs.
    has_two_programs: bool,
    budget: Budget<'a>,
    table: table::Table,
    /// The moves so far in the proof of the innermost goal of the table.
    script: Vec<Move>,
    renamer: Renamer,
    skeletons: Skeletons,
    loops: visits::Loops,
    habits: habits::Habits,
    studies: invariants::Studies,
    merges: merging::Merges,
    statements: statements::Statements,
    notes: SearchNotes,
}

/// What has happened in a search, for choosing what to try next and for saying why it failed.
#[derive(Default)]
struct SearchNotes {
    steps_taken: usize,
    /// Of the conjecture's goals, the last that has been begun.
    furthest_goal: usize,
    passed_over_a_move: bool,
    released_more_than_data: bool,
    left_a_loop_open: bool,
    compared_products: bool,
}

impl<'a> Prover<'a> {
    pub fn new(game: Game<'a>, defender: Defender, deadline: Deadline) -> Self {
        let (table, script, skeletons, loops, habits, studies, merges, statements, notes) =
            Default::default();
        let mut renamer = Renamer::default();
        renamer.keeps_partners = game.reading.is_printed(Printed::StateTyping);
        let (budget, tells_cells_apart, has_two_programs) = (Budget::until(deadline), false, false);
        Self {
            game,
            rules: Game::premises,
            defender,
            tells_cells_apart,
            has_two_programs,
            budget,
            table,
            script,
            renamer,
            skeletons,
            loops,
            habits,
            studies,
            merges,
            statements,
            notes,
        }
    }

    /// To play by stricter rules than the kernel's own.
    pub fn playing_by(self, rules: RuleBook<'a>) -> Self {
        Self { rules, ..self }
    }

    pub fn taking_turns_with(mut self, rival: Rival<'a>) -> Self {
        self.budget.rival = rival;
        self
    }

    pub fn limited_to(mut self, work: usize) -> Self {
        self.budget.limit_work(work);
        self
    }

    /// Lifts the limit on work. What has been settled so far is kept.
    pub fn allow_until(&mut self, deadline: Deadline) {
        self.budget.extend(deadline);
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
