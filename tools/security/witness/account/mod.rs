//! A witness in the user's terms: where each step is written, what its functions are called, and
//! which secret the attacker learns.
//!
//! Substitution copies terms, so those of a witness no longer say where they came from. Each run is
//! therefore taken again, with the same choices, on a copy of the program whose nodes remember.
//! This only explains a witness. No verdict depends on it.

mod blame;
mod origins;
mod retrace;
mod secrets;

pub use secrets::{Holder, Secret};

use super::{RoundClause, Row, Witness};
use crate::surface::{Program, Span};
use retrace::Retracer;
use secrets::Secrets;
use whr_relations::{Side, Sides};
use whr_semantics::Observation;
use whr_spec::{Location, Lock, Reading, Term, Type, Var};

/// What one run was about: `main`, or the value that the file gives to another name.
pub struct Subject<'p> {
    pub program: &'p Program,
    pub term: &'p Term,
    /// How a program would refer to it: `main`, `f` or `!l`.
    pub name: Term,
}

pub struct Account {
    /// One for each of the witness's rows. `None` where a run waits.
    pub rows: Vec<Sides<Option<Deed>>>,
    /// The secrets that the failure depends on. There are none if it is no leak, as when a run is stuck.
    pub secrets: Vec<Secret>,
    /// Where each run goes wrong, if it has a part in the failure.
    pub fails_at: Sides<Option<Span>>,
}

/// What one run does in a row.
#[derive(Clone, Debug)]
pub struct Deed {
    pub act: Act,
    /// For code that the user did not write, such as an input or what `/` stands for, its call.
    pub place: Option<Span>,
    /// Whether the user wrote the redex itself.
    pub is_written: bool,
    /// The secrets that the values in [`Deed::act`] depend on.
    data: Secrets,
    /// Those that decide whether the run gets here.
    control: Secrets,
}

/// A function in these terms is replaced by its name, if it has one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Act {
    Read(Location, Term),
    Write(Location, Term),
    Allocate(Location, Type, Term),
    /// `open`, `close`, or the end of their scope.
    Lock(Observation),
    /// `is_whole` is false if the result is a function that is at once given a further argument.
    Call {
        function: Term,
        argument: Term,
        is_whole: bool,
    },
    /// A `let`; or, with the wildcard, a `;`.
    Bind(Var, Term),
    /// A `case` or an `if` takes the branch for this value.
    Branch(Term),
    /// A `when` ends, with its lock open or shut.
    Leave {
        lock: Lock,
        is_open: bool,
    },
    /// A recursive function makes a new copy of itself, as the fixed-point combinator does.
    Unfold(Var),
    /// A step inside what an operator stands for, such as `a / b`, `a >= b` or `not a`.
    WorkOut(Term),
    /// Any other redex.
    Reduce(Term),
    Return(Term),
    Stuck(Term),
}

impl Account {
    pub fn new(witness: &Witness, subjects: Sides<Subject<'_>>, reading: Reading) -> Self {
        let mut runs =
            Sides::from_fn(|side| Retracer::new(witness, &subjects[side], side, reading));
        let mut alone = None;
        let retrace = |row: &Row| {
            match (row, Side::BOTH.map(|side| row.involves(side)), alone) {
                (Row::Call { .. }, [true, true], Some(side)) => {
                    runs[Side::other(side)] = runs[side].mirrored();
                    alone = None;
                }
                (
                    Row::Call { .. } | Row::Steps { clause: RoundClause::Unary, .. },
                    [left, right],
                    _,
                ) if left != right => {
                    alone = Some(if left { Side::Left } else { Side::Right });
                }
                _ => {}
            }
            Sides::from_fn(|side| runs[side].follow(row))
        };
        let rows: Vec<_> = witness.rows.iter().map(retrace).collect();
        let is_one_program = std::ptr::eq(subjects.left.program, subjects.right.program);
        let (secrets, fails_at) = blame::blame(witness, &rows, &runs, is_one_program);
        Self { rows, secrets, fails_at }
    }

    /// Whether a deed handles a value that depends on one of [`Account::secrets`].
    pub fn carries_a_secret(&self, deed: &Deed) -> bool {
        deed.data.iter().any(|secret| self.secrets.iter().any(|known| known.is_at(secret)))
    }

    /// The deeds of one run.
    pub fn deeds(&self, side: Side) -> impl DoubleEndedIterator<Item = &Deed> {
        self.rows.iter().filter_map(move |deeds| deeds[side].as_ref())
    }
}
