//! Proving a long program one statement at a time, so that independent parts cost their sum.
//!
//! A question in a statement would split the whole game. So the statement is first played by itself,
//! and the rest once, knowing only the type of its result. If the rest is then lost over one of the
//! statement's own symbols, it depends on what was learnt there, and the two are played together.

use super::Prover;
use super::line::Line;
use super::losses::{Loss, Played};
use crate::security::prover::guesses::Skeleton;
use rustc_hash::FxHashSet;
use whr_kernel::{Frames, Game, Goal, Move, Stand};
use whr_relations::Sides;
use whr_spec::{Expr, LockSet, Policy, Shape, Term};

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
    dependent: FxHashSet<Skeleton>,
}

impl Prover<'_> {
    /// `None` if the runs are not in one statement of a long program, or it cannot stand by itself.
    pub(super) fn statement_by_itself(
        &mut self,
        goal: &Goal,
        stand: &Stand,
        line: Line,
    ) -> Option<Played> {
        let least = LEAST_REST[usize::from(self.budget.remembered > BIG_GAME)];
        if self.statements.is_off || stand.terms.left.size() < least {
            return None;
        }
        let places =
            stand.terms.map(|term| outermost_statement(&self.game, term, stand.base(), least));
        let rests = places.map(|place| Some(self.skeletons.of(&self.game, (*place)?.1)));
        let rest = rests.left.filter(|rest| !stand.is_binary() || rests.right == Some(*rest))?;
        if self.statements.dependent.contains(&rest) {
            return None;
        }
        let (mut ty, before) = (self.game.signature.public(Shape::Unit), self.script.len());
        for _ in 0..MOST_TYPES_TRIED {
            let by = match (places.left?, places.right) {
                ((left, _), Some((right, _))) => {
                    Move::BindBoth(Sides::new(left, right), ty.clone())
                }
                ((depth, _), None) => Move::BindUnary(depth, ty.with_policy(Policy::top())),
            };
            let [statement, after] = self.make_with(goal.clone(), by).ok()?;
            if let Err(loss) = self.solve(statement.clone(), line) {
                self.script.truncate(before);
                ty = loss.result_type.clone().filter(|wider| *wider != ty)?;
                continue;
            }
            let Err(loss) = self.solve(after, line) else { return Some(Ok(())) };
            self.script.truncate(before);
            if self.is_blamed(&loss, &statement) {
                self.statements.dependent.insert(rest);
                return None;
            }
            self.statements.has_lost = true;
            return Some(Err(loss));
        }
        None
    }

    /// Whether the loss turns on the statement's result, or on a number or a sum that it uses.
    fn is_blamed(&self, loss: &Loss, statement: &Goal) -> bool {
        let mut own = FxHashSet::default();
        for symbol in
            statement.claim.terms().flat_map(|it| it.locations_from(self.game.first_symbol))
        {
            own.extend(statement.numbers.value_of(symbol).variables());
        }
        let mut asked = loss.answers.iter().flat_map(|(query, _)| query.symbols());
        asked
            .any(|symbol| self.game.serial(symbol) >= Some(statement.next) || own.contains(&symbol))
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
