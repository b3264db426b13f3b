//! The first goals of a judgment: Definition 4.3.

use super::Prover;
use super::line::{Line, Win};
use super::record::ProofStep;
use crate::security::prover::position::{Game, Goal, Symbols, Task};
use whr_relations::{Attacker, Judgment, Sides};
use whr_spec::{Substitution, Term};

/// An attacker against whom no proof was found.
#[derive(Clone, Copy, Debug)]
pub struct Suspect {
    pub attacker: Attacker,
    pub is_unary: bool,
}

/// How a game is won, move by move.
#[derive(Clone, Debug)]
pub struct Strategy<'a> {
    pub game: Game<'a>,
    /// The term that was played, with calls in place of any well-typed parts.
    pub term: Term,
    /// The symbols that stand for `γ`.
    pub inputs: Sides<Substitution>,
    /// They begin with Figure 5 for each actor. Then comes Figure 9: once, or in the strict reading
    /// for each actor.
    pub steps: Vec<ProofStep>,
}

impl<'a> Prover<'a> {
    /// `None` is a proof of the judgment.
    pub fn suspect(&mut self, judgment: &Judgment) -> Option<Suspect> {
        self.suspect_of_pair(judgment, &judgment.term, None)
    }

    /// `None` is a proof of Definition 4.3 with `right` as the second run's term: for every
    /// attacker, or for `only` one.
    pub fn suspect_of_pair(
        &mut self,
        judgment: &Judgment,
        right: &Term,
        only: Option<Attacker>,
    ) -> Option<Suspect> {
        self.prove(judgment, right, only).err()
    }

    /// A proof of the judgment, with a record of its moves. The search reaches a loop's invariant
    /// by way of narrower guesses, so the game is played once more, starting from those that held.
    pub fn strategy(mut self, judgment: &Judgment) -> Option<Strategy<'a>> {
        let first = self.recorded(judgment)?;
        if self.loops.invariants.is_empty() {
            return Some(first);
        }
        let mut again = Self::new(self.game.clone(), self.defender, self.deadline());
        again.loops.hints = std::mem::take(&mut self.loops.invariants).into();
        let second = again.limited_to(2 * self.work()).recorded(judgment);
        Some(second.filter(|it| it.steps.len() < first.steps.len()).unwrap_or(first))
    }

    fn recorded(&mut self, judgment: &Judgment) -> Option<Strategy<'a>> {
        self.record.is_kept = true;
        let (inputs, roots) = self.prove(judgment, &judgment.term, None).ok()?;
        let steps = self.record.steps_from(&roots)?;
        Some(Strategy { steps, game: self.game.clone(), term: judgment.term.clone(), inputs })
    }

    fn prove(
        &mut self,
        judgment: &Judgment,
        right: &Term,
        only: Option<Attacker>,
    ) -> Result<(Sides<Substitution>, Vec<Win>), Suspect> {
        loop {
            let played = self.play_judgment(judgment, right, only);
            if played.is_ok() || self.gave_up().is_some() || !self.try_another_way() {
                return played;
            }
        }
    }

    /// After a loss, turns off one heuristic: first proving statements by themselves, then letting one
    /// run's loop catch up with the other's. `false` if neither is left.
    fn try_another_way(&mut self) -> bool {
        if self.statements.has_lost && !self.statements.is_off {
            self.statements.is_off = true;
        } else if self.loops.met_different_loops && !self.loops.keeps_in_step {
            self.loops.keeps_in_step = true;
        } else {
            return false;
        }
        self.table.forget_losses();
        true
    }

    fn play_judgment(
        &mut self,
        judgment: &Judgment,
        right: &Term,
        only: Option<Attacker>,
    ) -> Result<(Sides<Substitution>, Vec<Win>), Suspect> {
        let Judgment { context, term, ty } = judgment;
        let mut symbols = Symbols::starting_at(self.game.first_symbol);
        let mut gamma = Sides::both(Substitution::new());
        for (x, ty) in &context.variables {
            let Sides { left, right } = symbols.any_related(self.game.signature, ty);
            gamma.left.insert(*x, left);
            gamma.right.insert(*x, right);
        }
        self.game.first_local = symbols.next;

        let lines = Line::starts(self.game.signature, only);
        let suspect = |actor, capability, is_unary| Suspect {
            attacker: Attacker { actor, capability },
            is_unary,
        };
        // A location that is not declared would be taken for a symbol.
        if (self.game.has_symbols(term) || self.game.has_symbols(right))
            && let Some((actor, line)) = lines.first()
        {
            return Err(suspect(*actor, line.capabilities().held, true));
        }
        let terms = Sides::new(term.close(&gamma.left), right.close(&gamma.right));
        let mut unary = vec![Goal::unary(terms.left.clone(), ty, &context.pc, &symbols)];
        unary.extend(
            (right != term).then(|| Goal::unary(terms.right.clone(), ty, &context.pc, &symbols)),
        );
        let binary =
            Goal::new(Task::Expressions { ty: ty.clone(), locks: context.locks }, terms, symbols);

        let unary_lines = if self.game.reading.is_strict() { lines.len() } else { 1 };
        let mut plays = Vec::from_iter(lines.iter().map(|line| (&binary, line, false)));
        for goal in &unary {
            plays.extend(lines.iter().take(unary_lines).map(|line| (goal, line, true)));
        }
        let mut wins = Vec::new();
        for (goal, (actor, line), is_unary) in plays {
            let played = self.solve(goal.clone(), line);
            wins.push(played.map_err(|loss| suspect(*actor, loss.capabilities.held, is_unary))?);
        }
        Ok((gamma, wins))
    }
}
