//! From a conjecture to a strategy that wins it.

use super::budget::Obstacle;
use super::habits::{Guessing, Habits, Stride};
use super::line::Line;
use super::{Defender, Prover};
use whr_kernel::{Assertion, Conjecture, Goal, Move, Strategy, Unmet};
use whr_relations::{Attacker, Sides};
use whr_spec::{Actor, LockSet, Term};

const SMALL_PARTS: usize = 600;

/// An attacker against whom no proof was found.
#[derive(Clone, Copy, Debug)]
pub struct Suspect {
    pub attacker: Attacker,
    pub is_unary: bool,
}

/// Where a conjecture's game was lost. The actor is `None` if it plays no part.
#[derive(Default)]
struct Defeat {
    actor: Option<Actor>,
    capability: LockSet,
    is_binary: bool,
}

impl Prover<'_> {
    /// A strategy for the kernel to check. It is trusted no more than the rest of the search.
    pub fn strategy(
        &mut self,
        conjecture: &Conjecture,
        written: Option<&Sides<Term>>,
    ) -> Result<Strategy, Option<Suspect>> {
        self.search(conjecture, written).map_err(|defeat| self.suspect(defeat))
    }

    /// Takes note that the kernel has refused the strategy.
    pub fn refused(&mut self, unmet: Unmet) -> Option<Suspect> {
        self.budget.exhausted = Some(Obstacle::Refused(unmet));
        self.suspect(Defeat::default())
    }

    fn suspect(&self, Defeat { actor, capability, is_binary }: Defeat) -> Option<Suspect> {
        let actor = actor.or(self.game.signature.actors().next())?;
        Some(Suspect { attacker: Attacker { actor, capability }, is_unary: !is_binary })
    }

    fn search(
        &mut self,
        conjecture: &Conjecture,
        written: Option<&Sides<Term>>,
    ) -> Result<Strategy, Defeat> {
        let goals = conjecture.goals(&self.game, written).map_err(|_| Defeat::default())?;
        if let Conjecture::Related { judgment, right, .. } = conjecture {
            self.renamer.inputs = goals.first().map_or(0, |goal| goal.next);
            self.has_two_programs = judgment.term != *right;
        }
        let mut start = Vec::new();
        for (number, goal) in goals.iter().enumerate() {
            // What one figure needed trials for, the next most often does not.
            if number > self.notes.furthest_goal {
                self.notes.furthest_goal = number;
                self.habits = Habits::default();
            }
            start.extend(loop {
                match self.aside(|it| it.play_first_goal(goal)) {
                    (Ok(()), moves) => break moves,
                    _ if self.gave_up().is_none() && self.try_another_way() => {}
                    (Err(defeat), _) => return Err(defeat),
                }
            });
        }
        Ok(Strategy { written: written.cloned(), lemmas: self.table.lemmas_behind(&start), start })
    }

    /// After a loss, changes one habit. `false` if no change is left that could help.
    fn try_another_way(&mut self) -> bool {
        // Trials know nothing of a typed part's result. So a game with small ones leaves its loops to the whole.
        let stepped_over = self.game.parts.iter().map(|it| it.derivation.term.size()).sum();
        let is_allowed = |guessing, stride| match guessing {
            Guessing::ByComparing => true,
            _ if (1..SMALL_PARTS).contains(&stepped_over) => false,
            Guessing::TrialsAndUnrolling => self.defender == Defender::Thorough,
            _ => stride != Stride::Paced || !self.loops.paces.is_empty(),
        };
        let may_join_statements = self.statements.has_lost && !self.statements.is_off;
        if may_join_statements && !self.habits.has_lost_a_guess {
            self.statements.is_off = true;
        } else if self.habits.change(is_allowed) {
        } else if may_join_statements {
            (self.statements.is_off, self.habits) = (true, Habits::default());
        } else if self.notes.released_more_than_data && !self.tells_cells_apart {
            (self.tells_cells_apart, self.renamer.keeps_partners) = (true, true);
            self.habits = Habits::default();
        } else {
            return false;
        }
        self.table.forget_losses_since(0);
        true
    }

    /// Plays a goal for each actor, unless it is about one already or is the same for all.
    fn play_first_goal(&mut self, goal: &Goal) -> Result<(), Defeat> {
        let is_binary = matches!(&goal.claim, Assertion::At(stand) if stand.is_binary());
        let goals =
            match goal.attackers.actor.is_none() && (is_binary || self.game.reading.is_strict()) {
                true => self
                    .make(goal.clone(), Move::EachActor)
                    .map_err(|_| Defeat::default())?
                    .into_iter()
                    .map(|it| it.goal)
                    .collect(),
                false => vec![goal.clone()],
            };
        goals.into_iter().try_for_each(|goal| {
            let actor = goal.attackers.actor;
            let played = self.solve(goal, Line::default());
            played.map_err(|loss| Defeat { actor, capability: loss.capabilities.held, is_binary })
        })
    }
}
