//! From a conjecture to a strategy that wins it.

use super::Prover;
use super::budget::Obstacle;
use super::line::Line;
use whr_kernel::{Assertion, Conjecture, Goal, Move, Strategy, Unmet};
use whr_relations::{Attacker, Sides};
use whr_spec::{Actor, LockSet, Term};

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
        let start = loop {
            let (played, moves) =
                self.aside(|it| goals.iter().try_for_each(|goal| it.play_first_goal(goal)));
            match played {
                Ok(()) => break moves,
                Err(_) if self.gave_up().is_none() && self.try_another_way() => {}
                Err(defeat) => return Err(defeat),
            }
        };
        Ok(Strategy { written: written.cloned(), lemmas: self.table.lemmas_behind(&start), start })
    }

    /// After a loss, changes one habit. It first gives up proving statements by themselves, then letting
    /// one run's loop catch up with the other's, and then sparing itself facts about cells. `false` if
    /// no change is left that could help.
    fn try_another_way(&mut self) -> bool {
        if self.statements.has_lost && !self.statements.is_off {
            self.statements.is_off = true;
        } else if self.loops.met_different_loops && !self.loops.keeps_in_step {
            self.loops.keeps_in_step = true;
        } else if self.notes.released_more_than_data && !self.tells_cells_apart {
            (self.tells_cells_apart, self.renamer.keeps_partners) = (true, true);
        } else {
            return false;
        }
        self.table.forget_losses();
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
