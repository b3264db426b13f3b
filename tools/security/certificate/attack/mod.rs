//! A witness as an attack that `Certificates/Insecure.v` can play.
//!
//! A witness is one line through the game, against one defence. An attack must beat them all. So
//! the witness only gives the `scenario`: what each run finds in its cells and locks, and which
//! functions are called. `two_runs` and `one_run` play that scenario by the rules of the Coq files
//! of those names, in which a run's unseen steps never depend on the other run.

mod evidence;
mod functions;
mod one_run;
mod scenario;
mod shortfall;
mod two_runs;

pub use evidence::Evidence;

use super::{MOST_NODES, Missing, Obligation, has_a_huge_number};
use crate::limits::Deadline;
use crate::security::witness::{Reproduction, Witness};
use evidence::EvidenceFinder;
use scenario::Scenario;
use std::cell::Cell;
use whr_relations::{Attacker, Side, Sides};
use whr_semantics::{Redex, Reduction, State, Step};
use whr_spec::{Location, LockSet, Reading, Signature, StoreTyping, Term, Type, Var};

/// The nodes that Coq may have to walk in all the steps together: a few seconds' worth.
const MOST_WORK: usize = 20_000_000;
const MOST_MOVES: usize = 4_000;

#[derive(Clone, Debug)]
pub struct Attack {
    pub attacker: Attacker,
    pub added_cells: Vec<(Location, Type)>,
    pub inputs: Vec<(Var, Evidence)>,
    pub contents: Vec<(Location, Evidence)>,
    pub plan: AttackPlan,
}

#[derive(Clone, Debug)]
pub enum AttackPlan {
    TwoRuns(Vec<BinaryMove>),
    OneRun(Vec<UnaryMove>),
}

/// What the attacker does to one run.
#[derive(Clone, Debug)]
pub enum RunAction {
    /// An allocation takes the location `fresh`, or else the one after the last.
    Take {
        steps: usize,
        locks: LockSet,
        fresh: Option<Location>,
    },
    Change(Location, Evidence),
}

/// The unseen actions on one run, then the locks and the fresh location for its visible step.
#[derive(Clone, Debug)]
pub struct UnseenStretch {
    pub unseen: Vec<RunAction>,
    pub locks: LockSet,
    pub fresh: Option<Location>,
}

/// Two cells that every world in play matches, and their type.
pub type Matched = (Sides<Location>, Type);

/// Each is explained at the constructor of its name in `Certificates/Attack/TwoRuns.v`.
#[derive(Clone, Debug)]
pub enum BinaryMove {
    Run(Box<Sides<UnseenStretch>>, Option<Evidence>),
    Approach(Box<Sides<UnseenStretch>>),
    Match(Matched, Evidence),
    Store(Matched, Evidence),
    Inspect(Matched),
    Enter(Side),
    Call(Evidence, Sides<LockSet>),
}

/// Likewise, in `Certificates/Attack/OneRun.v`.
#[derive(Clone, Debug)]
pub enum UnaryMove {
    Act(RunAction),
    InspectCell(Location),
    InspectUsed { cell: Location, locks: LockSet, after: bool },
    InspectResult,
    EnterValue(Side),
    CallAlone(Evidence),
    InItself(Vec<BinaryMove>),
}

pub(super) fn from_witness(
    signature: &Signature,
    reading: Reading,
    obligation: &Obligation,
    witness: &Witness,
    deadline: Deadline,
) -> Result<Attack, Missing> {
    let attacker = witness.instance.attacker;
    let plain = match &witness.reproduction {
        Reproduction::TwoRuns(start) | Reproduction::OneRun(start, _) => {
            witness.client.uses.is_empty().then(|| Scenario::plain(start))
        }
        Reproduction::OtherRuns(_) | Reproduction::None => None,
    };
    let has_plain_runs = plain.is_some();
    let (mut is_too_long, mut can_start) = (false, false);
    for scenario in plain.into_iter().chain([Scenario::following(signature, reading, witness)]) {
        let ways =
            [(None, false), (Some(Side::Left), false), (Some(Side::Right), false), (None, true)];
        for (alone, keeps_the_last) in ways {
            let (store, work) = (&scenario.store, &Cell::new(0));
            let setting = AttackSetting {
                signature,
                reading,
                obligation,
                attacker,
                store,
                keeps_the_last,
                work,
                deadline,
            };
            let Some(start) = setting.start(&scenario, alone) else { continue };
            if let Some(attack) = setting.attack(start, &scenario, alone) {
                return Ok(attack);
            } else if deadline.has_passed() {
                return Err(Missing::Time);
            } else if alone.is_none() || witness.unary.is_some() {
                can_start = true;
                is_too_long |= work.get() > MOST_WORK;
            }
        }
    }
    // An attack that has missed the leak runs on, and in a loop it runs out of work. So size is to
    // blame only if nothing else kept the attack from following the witness.
    Err(match shortfall::of(signature, witness) {
        _ if !can_start => Missing::Move("the attacker starts with a function that has no type"),
        Some(shortfall) if !(is_too_long && has_plain_runs) => Missing::Move(shortfall),
        _ if is_too_long => Missing::TooLarge,
        _ => Missing::Move(
            "the witness beats one defence, and the attack made from it does not beat all",
        ),
    })
}

/// Why the inputs are related, and the first contents of the cells.
type FirstValues = (Vec<(Var, Evidence)>, Vec<(Location, Evidence)>);

/// What stays the same throughout one attack.
#[derive(Clone, Copy)]
struct AttackSetting<'a> {
    signature: &'a Signature,
    reading: Reading,
    obligation: &'a Obligation,
    attacker: Attacker,
    /// The declared cells, and those that the attacker adds at the start.
    store: &'a StoreTyping,
    /// Where a witness changes something visible between unseen steps, an attack must keep to one
    /// value. This takes the last, and not the first.
    keeps_the_last: bool,
    work: &'a Cell<usize>,
    deadline: Deadline,
}

impl<'a> AttackSetting<'a> {
    fn start(self, scenario: &Scenario, alone: Option<Side>) -> Option<FirstValues> {
        let (known, at) = (self.declared(), &self.obligation.inlined_context);
        let justify = |values: Sides<Option<&Term>>, ty: &Type| match alone {
            Some(side) => self.finder(&known).alone(side, values[side]?, ty),
            None => self.finder(&known).pair(Sides::new(values.left?, values.right?), ty),
        };
        let input = |(x, ty): (&Var, &Type)| {
            Some((*x, justify(scenario.inputs.map(|gamma| gamma.get(x)), ty)?))
        };
        let content = |(l, ty): (&Location, &Type)| {
            let of = |states: &Sides<State>| {
                justify(states.map(|state| state.get(*l).map(|cell| &cell.value)), ty)
            };
            Some((*l, scenario.states.iter().find_map(of)?))
        };
        let inputs = at.variables.iter().map(input).collect::<Option<_>>()?;
        Some((inputs, self.store.iter().map(content).collect::<Option<_>>()?))
    }

    /// On both runs, or on the run of one side `alone`.
    fn attack(
        self,
        (inputs, contents): FirstValues,
        Scenario { scenes, .. }: &Scenario,
        alone: Option<Side>,
    ) -> Option<Attack> {
        let Obligation { inlined_context: at, inlined_term: term, ty, .. } = self.obligation;
        let ty = ty.as_ref();
        let terms = Sides::from_fn(|side| {
            term.close(&inputs.iter().map(|(x, given)| (*x, given.value(side))).collect())
        });
        let states = Sides::from_fn(|side| {
            let put = |state: State, (l, given): &(Location, Evidence)| {
                state.with(*l, given.value(side), self.store[l].clone())
            };
            contents.iter().fold(State::new(), put)
        });
        let plan = match alone {
            None => AttackPlan::TwoRuns(two_runs::from_terms(
                self, scenes, states, terms, at.locks, ty,
            )?),
            Some(side) => {
                let (state, term) = (states.left, terms.left);
                AttackPlan::OneRun(one_run::play(self, scenes, side, state, term, &at.pc, ty)?)
            }
        };
        let added = self.store.iter().filter(|(l, _)| !at.store.contains_key(*l));
        let added_cells = added.map(|(l, ty)| (*l, ty.clone())).collect();
        Some(Attack { attacker: self.attacker, added_cells, inputs, contents, plan })
    }

    fn declared(self) -> Vec<Matched> {
        self.store.iter().map(|(l, ty)| (Sides::both(*l), ty.clone())).collect()
    }

    fn finder(self, known: &'a [Matched]) -> EvidenceFinder<'a> {
        EvidenceFinder {
            signature: self.signature,
            attacker: self.attacker,
            store: self.store,
            known,
        }
    }

    /// `Some(None)` if the term is stuck, and `None` once Coq would take too long, or the time is up.
    fn step(
        self,
        term: &Term,
        locks: LockSet,
        state: &State,
        fresh: Option<Location>,
    ) -> Option<Option<Step>> {
        let step =
            Redex::find(self.reading, term, locks).step(state, fresh.unwrap_or(state.fresh()));
        let is_huge = step.as_ref().is_some_and(|step| {
            step.term.size() > MOST_NODES
                || step.rules.contains(&Reduction::EArithmeticBeta) && has_a_huge_number(&step.term)
        });
        let cost = if is_huge { MOST_WORK } else { term.size() + 20 * state.cells().count() };
        self.charge(cost + 50).then_some(step)
    }

    /// Counts a move, and says whether there is room for it.
    fn has_room_for_a_move(self) -> bool {
        self.charge(MOST_WORK / MOST_MOVES)
    }

    fn charge(self, cost: usize) -> bool {
        self.work.set(self.work.get() + cost);
        self.work.get() <= MOST_WORK && !self.deadline.has_passed()
    }
}

/// Adds one step to a run's actions, as part of the last if that is alike.
fn take_one(
    last: Option<&mut RunAction>,
    locks: LockSet,
    fresh: Option<Location>,
) -> Option<RunAction> {
    match last {
        Some(RunAction::Take { steps, locks: same, fresh: None })
            if *same == locks && fresh.is_none() =>
        {
            *steps += 1;
            None
        }
        _ => Some(RunAction::Take { steps: 1, locks, fresh }),
    }
}
