//! Proving a long program one statement at a time, so that independent parts cost their sum.
//!
//! A question in a statement would split the whole game. So the statement is first played by itself,
//! and the rest once, knowing only the type of its result. If the rest is then lost over one of the
//! statement's own symbols, it depends on what was learnt there, and the two are played together.

use super::Prover;
use super::line::{Line, Loss, Played};
use crate::security::prover::moves::{self, BindPremises, Frames, Move};
use crate::security::prover::position::{Game, Goal, Symbols, Task};
use rustc_hash::FxHashSet;
use whr_relations::Sides;
use whr_spec::{Expr, LockSet, Shape, Term};

/// The least size of what follows a statement, for the statement to be proved by itself: in a small
/// game, and in a big one. Anything smaller is cheaper to play again for each answer.
const LEAST_REST: [usize; 2] = [100, 12];
const BIG_GAME: usize = 500;
const MOST_TYPES_TRIED: usize = 4;

#[derive(Default)]
pub struct Statements {
    pub is_off: bool,
    /// Whether a game has been lost that might be won with all its statements together.
    pub has_lost: bool,
    /// The skeletons of the rests that need the statement before them.
    dependent: FxHashSet<u64>,
}

impl Prover<'_> {
    /// `None` if the runs are not in one statement of a long program, or it cannot stand by itself.
    pub(super) fn statement_by_itself(
        &mut self,
        goal: &Goal,
        line: &Line,
        base: LockSet,
    ) -> Option<Played> {
        let least = LEAST_REST[usize::from(self.budget.remembered > BIG_GAME)];
        if self.statements.is_off || goal.terms.left.size() < least {
            return None;
        }
        let places = goal.terms.map(|term| outermost_statement(&self.game, term, base, least));
        let rests = places.map(|place| Some(self.skeletons.of(&self.game, (*place)?.1)));
        let is_unary = matches!(goal.task, Task::Unary { .. });
        let rest = rests.left.filter(|rest| is_unary || rests.right == Some(*rest))?;
        if self.statements.dependent.contains(&rest) {
            return None;
        }
        let depths = places.map(|place| Some((*place)?.0));
        let mut ty = self.game.signature.public(Shape::Unit);
        for _ in 0..MOST_TYPES_TRIED {
            let BindPremises { subterms: first, rest: after } =
                moves::bind(&self.game, goal, depths, &ty)?;
            let statement = first.terms.clone();
            let first = match self.solve(first, line) {
                Ok(win) => win,
                Err(loss) => {
                    ty = loss.result_type.clone().filter(|wider| *wider != ty)?;
                    continue;
                }
            };
            let loss = match self.solve(after, line) {
                Ok(after) => {
                    return Some(Ok(self.record.win(|| Move::Bind(depths), [first, after])));
                }
                Err(loss) => loss,
            };
            if self.is_blamed(&loss, &statement, &goal.symbols) {
                self.statements.dependent.insert(rest);
                return None;
            }
            self.statements.has_lost = true;
            return Some(Err(loss));
        }
        None
    }

    /// Whether the loss turns on the statement's result, or on a number or a sum that it uses.
    fn is_blamed(&self, loss: &Loss, statement: &Sides<Term>, symbols: &Symbols) -> bool {
        let mut own = FxHashSet::default();
        for symbol in [&statement.left, &statement.right]
            .into_iter()
            .flat_map(|term| term.locations_from(self.game.first_symbol))
        {
            own.insert(symbol);
            own.extend(
                symbols.number(&Term::loc(symbol)).iter().flat_map(|number| number.variables()),
            );
        }
        let mut asked = loss.answers.iter().flat_map(|(query, _)| query.symbols());
        asked.any(|symbol| symbol >= symbols.next || own.contains(&symbol))
    }
}

/// How deep the first statement of the outermost long sequence lies, and the function that is the rest.
fn outermost_statement<'t>(
    game: &Game<'_>,
    term: &'t Term,
    base: LockSet,
    least_rest: usize,
) -> Option<(usize, &'t Term)> {
    let frames = Frames::of(game, term, base);
    frames.around().enumerate().find_map(|(depth, (outer, hole))| match outer.expr() {
        Expr::App(rest, _) if hole == 1 && rest.size() >= least_rest => Some((depth + 1, rest)),
        _ => None,
    })
}
