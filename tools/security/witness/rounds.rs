//! One path through a failure. In each round all three clauses of Figure 5 fail sooner or later,
//! and the path takes the clause that fails last.

use crate::execution::cursor::{Cursor, CursorStep};
use crate::security::refuter::{PlainMove, PlainRound};
use rustc_hash::FxHashMap;
use std::sync::Arc;
use whr_relations::{Call, Cause, Challenge, Failure, Side, Sides, UnaryChallenge, World};
use whr_semantics::{Action, Observation, Redex, State};
use whr_spec::{Location, LockSet, Reading, Term, deep};

#[derive(Clone, Debug)]
pub enum Row {
    /// One round of Figure 5 or 9. `world` is the one that the play goes on in.
    Steps {
        clause: RoundClause,
        moves: Box<Sides<Option<RunMove>>>,
        world: World,
        states: Sides<State>,
    },
    /// The runs have ended, and their values are looked at.
    Results,
    /// Functions that were returned or written are called.
    Call { functions: Sides<Option<Term>>, arguments: Sides<Option<Term>> },
}

impl Row {
    /// The clause, `call` or `result`.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Steps { clause, .. } => clause.name(),
            Self::Call { .. } => "call",
            Self::Results => "result",
        }
    }

    pub fn move_of(&self, side: Side) -> Option<&RunMove> {
        if let Self::Steps { moves, .. } = self { moves[side].as_ref() } else { None }
    }

    pub fn involves(&self, side: Side) -> bool {
        self.move_of(side).is_some()
            || matches!(self, Self::Call { functions, .. } if functions[side].is_some())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RoundClause {
    Par,
    Alone(Side),
    Unary,
}

impl RoundClause {
    pub fn name(self) -> &'static str {
        match self {
            Self::Par => "C_Par",
            Self::Alone(Side::Left) => "C_L",
            Self::Alone(Side::Right) => "C_R",
            Self::Unary => "unary",
        }
    }
}

/// One run's part in a round.
#[derive(Clone, Debug)]
pub struct RunMove {
    /// The term before the step, and its part that steps or is stuck.
    pub term: Cursor,
    pub redex: Term,
    /// The lock set that the attacker chose.
    pub locks: LockSet,
    /// The locks that a `when` looks up in that set.
    pub tested: LockSet,
    /// `None` for a value or a stuck term.
    pub step: Option<CursorStep>,
    pub is_stuck: bool,
    pub read: Option<(Location, Term)>,
    /// Whether the cell that is read no longer holds what this run last read or wrote there.
    pub state_changed: bool,
    /// Whether the step tests a lock that the attacker has opened or shut since it was last tested.
    pub locks_changed: bool,
}

impl RunMove {
    /// `None` for a silent step, or for no step.
    pub fn observation(&self) -> Option<&Observation> {
        self.step.as_ref().map(|step| &step.observation).filter(|it| **it != Observation::Silent)
    }
}

/// What a run last found in each cell and each lock, to tell when the attacker has changed one.
#[derive(Default)]
struct Memory {
    contents: FxHashMap<Location, Term>,
    tested: LockSet,
    open: LockSet,
}

impl Memory {
    fn record(
        &mut self,
        reading: Reading,
        term: Cursor,
        locks: LockSet,
        state: &State,
        step: Option<CursorStep>,
    ) -> RunMove {
        let redex = term.redex(reading, locks);
        let read = match redex.action() {
            Some(Action::Read(l)) if step.is_some() => {
                state.get(*l).map(|cell| (*l, cell.value.clone()))
            }
            _ => None,
        };
        let state_changed = read.clone().is_some_and(|(l, value)| {
            self.contents.insert(l, value.clone()).is_some_and(|last| last != value)
        });
        if let Some(Observation::Write { location, value, .. }) =
            step.as_ref().map(|step| &step.observation)
        {
            self.contents.insert(*location, value.clone());
        }
        let (tested, again) = (redex.locks.tested, redex.locks.tested.intersection(self.tested));
        let locks_changed = locks.intersection(again) != self.open.intersection(again);
        (self.tested, self.open) = (
            self.tested.union(tested),
            self.open.difference(tested).union(locks.intersection(tested)),
        );
        RunMove {
            redex: redex.term.clone(),
            is_stuck: step.is_none() && !reading.is_value(term.focus()),
            term,
            locks,
            tested,
            step,
            read,
            state_changed,
            locks_changed,
        }
    }
}

struct PathFinder {
    reading: Reading,
    rows: Vec<Row>,
    memory: Sides<Memory>,
    lengths: FxHashMap<*const Failure, usize>,
}

/// The rows, the failure at their end, and whether they pass through [`Cause::InItself`].
/// A unary failure is shown on `side`.
pub fn follow(
    reading: Reading,
    opening: Vec<PlainMove>,
    failure: &Arc<Failure>,
    side: Side,
) -> (Vec<Row>, Arc<Failure>, bool) {
    let (rows, memory, lengths) = Default::default();
    let (mut finder, mut here) = (PathFinder { reading, rows, memory, lengths }, failure);
    for plain in opening {
        let row = finder.row_of(plain);
        finder.push(row);
    }
    let mut is_in_itself = false;
    while let Some(next) = finder.advance(here, side) {
        is_in_itself |= matches!(here.cause, Cause::InItself { .. });
        here = next;
    }
    (finder.rows, here.clone(), is_in_itself)
}

impl Row {
    fn call(functions: &Sides<Term>, call: &Call) -> Self {
        let both = |terms: &Sides<Term>| terms.map(|term| Some(term.clone()));
        Self::Call { functions: both(functions), arguments: both(&call.arguments) }
    }
}

impl PathFinder {
    fn push(&mut self, row: Row) {
        if let Row::Call { .. } = row {
            self.memory = Sides::default();
        }
        self.rows.push(row);
    }

    fn row_of(&mut self, plain: PlainMove) -> Row {
        let round = match plain {
            PlainMove::Results => return Row::Results,
            PlainMove::Call { functions, call } => return Row::call(&functions, &call),
            PlainMove::Steps(round) => *round,
        };
        let clause = round.alone().map_or(RoundClause::Par, RoundClause::Alone);
        let PlainRound { terms, locks, states, mut steps, world } = round;
        let moves = Sides::from_fn(|side| {
            let (term, step) = (terms[side].clone(), Some(steps[side].take()?));
            Some(self.memory[side].record(self.reading, term, locks[side], &states[side], step))
        });
        Row::Steps { clause, moves: Box::new(moves), world, states }
    }

    fn advance<'f>(&mut self, here: &'f Failure, side: Side) -> Option<&'f Arc<Failure>> {
        let only = |term: &Term| Sides::both(None).with(side, Some(term.clone()));
        let (row, then) = match &here.cause {
            Cause::Round { terms, challenge, par, alone } => {
                self.round(terms, challenge, par, alone)
            }
            Cause::UnaryRound {
                term,
                challenge: UnaryChallenge { state, locks, .. },
                step,
                then,
            } => {
                let moves = Sides::both(None).with(
                    side,
                    Some(self.memory[side].record(
                        self.reading,
                        term.clone().into(),
                        *locks,
                        state,
                        step.as_ref().map(CursorStep::from),
                    )),
                );
                (
                    Row::Steps {
                        clause: RoundClause::Unary,
                        moves: Box::new(moves),
                        world: World::default(),
                        states: Sides::both(state.clone()),
                    },
                    then,
                )
            }
            Cause::Stutter { terms, challenge, side, step, then } => {
                let taken = self.memory[*side].record(
                    self.reading,
                    terms[*side].clone().into(),
                    challenge.locks[*side],
                    &challenge.states[*side],
                    Some(step.into()),
                );
                let (moves, world) =
                    (Box::new(Sides::both(None).with(*side, Some(taken))), challenge.world.clone());
                (
                    Row::Steps {
                        clause: RoundClause::Alone(*side),
                        moves,
                        world,
                        states: challenge.states.clone(),
                    },
                    then,
                )
            }
            Cause::Call { functions, call, then } => (Row::call(functions, call), then),
            Cause::UnaryCall { function, call, then } => {
                (Row::Call { functions: only(function), arguments: only(&call.argument) }, then)
            }
            Cause::Result { then } | Cause::UnaryResult { then } => (Row::Results, then),
            Cause::InItself { then, .. } => return Some(then),
            _ => return None,
        };
        self.push(row);
        Some(then)
    }

    fn round<'f>(
        &mut self,
        terms: &Sides<Term>,
        challenge: &Challenge,
        par: &'f Arc<Failure>,
        alone: &'f Sides<Arc<Failure>>,
    ) -> (Row, &'f Arc<Failure>) {
        // Among equals `max_by_key` takes the last, so C_Par is preferred, and then C_L.
        let options = [
            (RoundClause::Alone(Side::Right), &alone.right),
            (RoundClause::Alone(Side::Left), &alone.left),
            (RoundClause::Par, par),
        ];
        let (clause, best) = options
            .into_iter()
            .max_by_key(|(_, failure)| {
                (self.length(failure), !matches!(failure.cause, Cause::Finished))
            })
            .unwrap_or(options[2]);
        let no_steps = Sides::both(None);
        let (steps, world, then) = match &best.cause {
            Cause::Steps { steps, world, then } => (steps, world, then),
            _ => (&no_steps, &challenge.world, best),
        };
        let is_last = !matches!(best.cause, Cause::Steps { .. });
        let moves = Sides::from_fn(|side| {
            let (term, locks, state) =
                (&terms[side], challenge.locks[side], &challenge.states[side]);
            let refused = is_last
                .then(|| Redex::find(self.reading, term, locks).step(state, challenge.fresh[side]))
                .flatten();
            let step = steps[side]
                .clone()
                .or(refused)
                .filter(|_| !matches!(&then.cause, Cause::Stuck(stuck) if stuck == term));
            let (term, step) = (term.clone().into(), step.as_ref().map(CursorStep::from));
            (is_last || step.is_some())
                .then(|| self.memory[side].record(self.reading, term, locks, state, step))
        });
        (
            Row::Steps {
                clause,
                moves: Box::new(moves),
                world: world.clone(),
                states: challenge.states.clone(),
            },
            then,
        )
    }

    /// How long the runs stay related by the best choice of clauses: 2 for each step that is taken,
    /// and 1 for a last round in which both runs make an observation.
    fn length(&mut self, failure: &Arc<Failure>) -> usize {
        if let Some(known) = self.lengths.get(&Arc::as_ptr(failure)) {
            return *known;
        }
        let length = deep(|| match &failure.cause {
            Cause::Round { par, alone, .. } => {
                self.length(par).max(self.length(&alone.left)).max(self.length(&alone.right))
            }
            // A last round that pairs a visible step with a silent one counts for nothing. C_L or C_R
            // gets the silent step out of the way, and shows what the visible one really meets.
            Cause::Steps { steps, then, .. } if matches!(then.cause, Cause::Observations(_)) => {
                let is_silent = |side: Side| {
                    steps[side].as_ref().is_some_and(|step| step.observation == Observation::Silent)
                };
                usize::from(!Side::BOTH.into_iter().any(is_silent))
            }
            Cause::Steps { steps, then, .. } => {
                2 * Side::BOTH.iter().filter(|side| steps[**side].is_some()).count()
                    + self.length(then)
            }
            Cause::Stutter { then, .. } => 2 + self.length(then),
            Cause::Call { then, .. } | Cause::Result { then } => self.length(then),
            _ => 0,
        });
        self.lengths.insert(Arc::as_ptr(failure), length);
        length
    }
}
