//! Positions of the literal game, as goals. This is how the prover advises the refuter.

use super::Prover;
use super::line::Line;
use super::losses::Lead;
use crate::execution::values::{Hole, Owner};
use crate::security::prover::arithmetic::{Algebra, model};
use crate::security::prover::reading::Split;
use num_bigint::BigUint;
use std::rc::Rc;
use whr_kernel::{Assertion, Attackers, Goal, Stand};
use whr_relations::{Attacker, Side, Sides, World};
use whr_spec::{Expr, Substitution, Term};

const MOST_HINTS: usize = 24;

impl Prover<'_> {
    /// Plays a position, with symbols for its undeclared cells and its holes. If the attacker has moved,
    /// `read` has what it put in the cells about to be read. A win is advice, and no proof. If the game
    /// is lost, the error has numbers that are worth a try.
    pub fn advise(
        &mut self,
        attacker: Attacker,
        world: &World,
        holes: &[Hole],
        mut stand: Stand,
        read: Sides<Option<Term>>,
    ) -> Result<(), Vec<BigUint>> {
        self.habits.settle_on_unrolling();
        let game = &self.game;
        // What is read goes beside each term, so that the two get the same symbols for their cells.
        let beside = |side: Side| read[side].clone().unwrap_or_else(Term::unit);
        let both = Sides::from_fn(|side| Term::pair(stand.terms[side].clone(), beside(side)));
        let mut goal =
            Goal::new(Attackers::only(game.signature, attacker), Assertion::Differ(both));
        // Many holes are the program's inputs, which are worth keeping under one name.
        goal.next = if holes.len() > 4 { 0 } else { self.renamer.inputs };
        goal = goal.in_world(game, world, self.tells_cells_apart);
        let mut gamma = Sides::both(Substitution::new());
        for Hole { var, ty, owner, .. } in holes {
            let Sides { left, right } = match owner {
                Owner::Both => goal.any_related(game, ty, &[]),
                Owner::Only(side) => Sides::both(goal.any_value(
                    game,
                    if stand.is_binary() { *side } else { Side::Left },
                    ty.shape(),
                )),
            };
            gamma.left.insert(*var, left);
            gamma.right.insert(*var, right);
        }
        goal.next = goal.next.max(self.renamer.inputs);
        let mut contents = Sides::both(None);
        for (both, side) in goal.claim.terms().zip(Side::BOTH) {
            if let Expr::Pair(term, value) = both.close(&gamma[side]).expr() {
                (stand.terms[side], contents[side]) =
                    (term.clone(), read[side].as_ref().map(|_| value.clone()));
            }
        }
        goal.claim = stand.clone().into();
        let (played, _) = self.aside(|prover| match contents == Sides::both(None) {
            true => Ok(prover.solve(goal, Line::default())),
            false => prover.round(&goal, &stand, Line::default(), &contents),
        });
        match played {
            Ok(played) => played.map_err(|loss| hints(&loss.leads)),
            // The defender's choice turns on the holes, which the refuter will fill and ask again.
            Err(Split::Symbols(_) | Split::Guard { .. } | Split::Capability(_)) => Err(Vec::new()),
        }
    }
}

/// Numbers that lead to the loss. If the later answers clash with what was known, the first must do.
fn hints(leads: &[Rc<Lead>]) -> Vec<BigUint> {
    let of_one = |lead: &Rc<Lead>| {
        let Lead { known, answers } = &**lead;
        let solved = model(known, answers).or_else(|| model(known, &answers[..1]));
        solved.into_iter().flatten().chain(answers[0].polynomial.rough_roots())
    };
    let mut hints = Vec::new();
    for hint in leads.iter().flat_map(of_one) {
        hints.extend((hint.bits() > 1 && !hints.contains(&hint)).then_some(hint));
        if hints.len() == MOST_HINTS {
            break;
        }
    }
    hints
}
