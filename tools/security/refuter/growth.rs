//! Terms that the literal relation does not play on with, since one step could outlast the deadline.

use crate::limits::Limit;
use crate::security::locks::{LockChoice, lock_choices};
use whr_semantics::{Action, Redex};
use whr_spec::{Expr, LockSet, Reading, Term};

/// Two numbers of this many bytes are multiplied in about a millisecond. A program that squares its
/// way past that takes seconds for one step a few lines later.
const MOST_BYTES_IN_A_NUMBER: usize = 1 << 14;

pub fn is_too_big(reading: Reading, term: &Term) -> bool {
    let makes_a_huge_number = |choice: &LockChoice| {
        matches!(Redex::find(reading, term, choice.open).action(), Some(Action::Become(result, _))
            if matches!(result.expr(), Expr::Nat(_)) && result.size() > MOST_BYTES_IN_A_NUMBER)
    };
    let choices = || lock_choices(reading, term, LockChoice::at_least(LockSet::EMPTY));
    Limit::Nodes.check(term.size()).is_err()
        || term.size() > MOST_BYTES_IN_A_NUMBER && choices().iter().any(makes_a_huge_number)
}
