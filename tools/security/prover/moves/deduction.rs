//! The list of moves.

use crate::security::prover::arithmetic::Polynomial;
use crate::security::prover::position::{Goal, Query, Split};
use rustc_hash::FxHashMap;
use whr_relations::{Side, Sides};
use whr_spec::{Location, Term};

#[derive(Clone, Debug)]
pub enum Move {
    // What is known of the symbols and the attackers. See `position::learning`.
    /// One premise for each answer: `false` first for a capability, `true` first for a query.
    Split(Split),
    /// Takes one answer of a split. No premise if it is impossible.
    Assume(Query, bool),
    /// Follows up the links. No premise if they are contradictory.
    Settle,
    /// The premise says the same of more values, or with other names. See `instance`, `position::canonical`.
    Instance(Valuation),
    /// The goal is this entry of the table: proved already, or being proved at a higher index.
    Recall(usize),

    // Figure 5.
    /// The attacker's move: a premise for each pair of redexes. See `challenge`.
    Challenge,
    /// C_L or C_R. See `alone`.
    Alone(Side, MoveKind),
    /// An unseen step in a branch of a `when`, taken before the attacker goes there. See `alone`.
    Ahead(Side),
    /// C_Par, where the steps must look alike. See `together` and `calls`.
    Together(MoveKind),
    /// C_Par, on two visible writes under locks that the attacker lacks. See `together`.
    Release,
    /// C_Par, on two other visible steps that differ, under such locks. See `together`.
    Part,
    /// The subterms this many frames down, and then the rest with any results. See `bind`.
    Bind(Sides<Option<usize>>),
    /// Two values are in Figure 5 if they are in Figure 8. See `values`.
    Return,

    /// Figure 8, by the outermost type. See `values`.
    Compare,
    /// Figure 9 on a value, by the outermost type. See `unary`.
    WellFormed,
    /// Figure 9 on a term: a premise for each redex that a lock set leads to. It asks about every lock
    /// set, but a step depends on that only through the `when`s above the redex. See `security::locks`.
    EachLockSet,
    /// Figure 9 on one step. See `alone`.
    Confined(MoveKind),
}

/// What a run does in a move.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MoveKind {
    /// A step of Figure 2 that does not use the state.
    Step,
    /// All the steps of the library's `/` or `%`.
    Divide,
    Read,
    Write,
    Allocate,
    /// Allocates a cell with ill-formed contents, which the world leaves out.
    AllocateOutside,
    /// Runs the body of an unknown function to its end.
    Call,
    /// Starts such a body inside a `when`, where the attacker may interrupt it.
    Enter,
    /// Is stuck, which only the printed reading of `progress` allows.
    Stick,
}

/// What each symbol of one goal stands for in another.
#[derive(Clone, Debug, Default)]
pub struct Valuation {
    pub numbers: FxHashMap<Location, Polynomial>,
    pub others: FxHashMap<Location, Term>,
}

/// A move, with what remains to be shown. Conditions that are plainly true are left out.
pub struct Deduction {
    pub by: Move,
    pub premises: Vec<MovePremise>,
}

pub struct MovePremise {
    pub goal: Goal,
    /// Whether it is needed only at a lower index.
    pub is_later: bool,
}

impl Deduction {
    pub fn new(by: Move) -> Self {
        Self { by, premises: Vec::new() }
    }

    pub fn given(self, goals: impl IntoIterator<Item = Goal>) -> Self {
        self.with(goals, false)
    }

    pub fn given_later(self, goals: impl IntoIterator<Item = Goal>) -> Self {
        self.with(goals, true)
    }

    fn with(mut self, goals: impl IntoIterator<Item = Goal>, is_later: bool) -> Self {
        self.premises.extend(goals.into_iter().map(|goal| MovePremise { goal, is_later }));
        self
    }
}
