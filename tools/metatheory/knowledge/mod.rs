//! Section 5 over a finite universe of initial states: knowledge sets, and Flow-Lock security.
//!
//! A violation is confirmed by the literal definition, and is one in the paper's infinite universe
//! too. The lack of one is a proof only if the universe is exhaustive, or by Theorem 5.1.

mod closing;
mod observed_run;
mod recorded_run;
mod search;
mod states;
mod view;

pub use closing::ClosedProgram;
pub use observed_run::ObservedRun;
pub use search::is_typed;
pub use states::InitialStates;
pub use view::AttackerView;

use crate::execution::plain::attackers_to_try;
use crate::limits::Allowance;
use crate::limits::{Deadline, Limit};
use crate::security::refuter::universe::{Bounds, Finite};
use crate::security::solver::Solver;
use crate::surface::Program;
use crate::typing::attempt_before;
use recorded_run::RecordedRun;
use search::ViolationSearch;
use std::time::Duration;
use whr_relations::flow_locks::{FlowLocks, Prefixes};
use whr_relations::{Attacker, Judgment, StepIndex};
use whr_semantics::Run;
use whr_spec::{Checker, Reading, Shape, Type};

pub const DEFAULT_STATES: usize = 1024;
pub const DEFAULT_FUEL: usize = 100_000;
/// To bound memory: the most cells in all initial states together.
const MOST_CELLS: usize = 1 << 22;
/// To bound memory: the most nodes in all runs' observations together.
const MOST_OBSERVED: usize = 1 << 23;
/// Functions are compared pair by pair, in a finite model at this index.
pub const FUNCTION_INDEX: StepIndex = StepIndex::new(8);
const MOST_HIGHER_ORDER_STATES: usize = 64;
/// With less than this left, no further round of the search is begun.
const LEAST_TIME: Duration = Duration::from_millis(200);

#[derive(Clone, Copy, Debug)]
pub struct Options {
    pub reading: Reading,
    pub prefixes: Prefixes,
    /// Every attacker, unless one is named.
    pub attacker: Option<Attacker>,
    pub most_states: usize,
    pub fuel: usize,
    /// Whether to look for a proof of Definition 4.3, so that Theorem 5.1 applies.
    pub use_theorem: bool,
    pub budget: Allowance,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            reading: Reading::CORRECTED,
            prefixes: Prefixes::default(),
            attacker: None,
            most_states: DEFAULT_STATES,
            fuel: DEFAULT_FUEL,
            use_theorem: true,
            budget: Allowance::default(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display)]
pub enum KnowledgeVerdict {
    /// Definition 4.3 is proved, so Theorem 5.1 applies.
    #[strum(to_string = "secure")]
    SecureByTheorem,
    /// The universe has every state that matters.
    #[strum(to_string = "secure")]
    SecureByExhaustion,
    /// None in this universe, which is evidence and no proof.
    #[strum(to_string = "unknown")]
    NoViolation,
    #[strum(to_string = "insecure")]
    Insecure,
    /// The definition is not meant for this program.
    #[strum(to_string = "unknown")]
    HigherOrder,
    /// A run or the search was cut short.
    #[strum(to_string = "unknown")]
    Unfinished,
}

impl KnowledgeVerdict {
    pub fn is_secure(self) -> bool {
        matches!(self, Self::SecureByTheorem | Self::SecureByExhaustion)
    }

    /// Whether the search ended and found nothing.
    pub fn is_unrefuted(self) -> bool {
        self.is_secure() || self == Self::NoViolation
    }
}

/// A way in which the lack of a violation says less than it seems to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display)]
#[strum(serialize_all = "kebab-case")]
pub enum Caveat {
    /// Two runs leak after showing a fresh location, where Definition 5.2 compares nothing.
    FreshPrefix,
    /// Some states are not low-equivalent to themselves, and so start no run.
    NoRuns,
}

/// What [`analyse`] found.
pub struct Report {
    pub verdict: KnowledgeVerdict,
    pub closed: ClosedProgram,
    pub universe: InitialStates,
    /// A type at which a function is kept in memory.
    pub higher_order: Option<Type>,
    pub views: Vec<AttackerView>,
    /// The one attacker that was asked about, if not all were.
    pub only: Option<Attacker>,
    pub has_every_attacker: bool,
    pub out_of_time: bool,
}

impl Report {
    pub fn pairs(&self) -> usize {
        self.views.iter().map(|view| view.pairs).sum()
    }

    pub fn warnings(&self) -> Vec<Caveat> {
        let any = |test: fn(&AttackerView) -> bool| {
            self.verdict.is_unrefuted() && self.views.iter().any(test)
        };
        let fresh = any(|view| view.leaks_after_fresh_prefix).then_some(Caveat::FreshPrefix);
        let vacuous = match self.verdict {
            KnowledgeVerdict::SecureByTheorem => {
                any(|view| view.states_without_runs > 0 && view.runs.is_empty())
            }
            _ => any(|view| view.states_without_runs > 0),
        };
        fresh.into_iter().chain(vacuous.then_some(Caveat::NoRuns)).collect()
    }
}

pub fn analyse(program: &Program, options: Options) -> Result<Report, Limit> {
    let (signature, deadline) = (&program.signature, Deadline::after(options.budget));
    let closed = ClosedProgram::new(program)?;
    let higher_order = closed.higher_order_cell().cloned();
    let room = match higher_order {
        Some(_) => MOST_HIGHER_ORDER_STATES,
        None => MOST_CELLS / closed.store.len().max(1),
    };
    let universe = InitialStates::new(signature, &closed, options.most_states.min(room).max(1));
    let prove = |share| {
        higher_order.is_none()
            && theorem_applies(program, options, deadline, options.budget.share(share))
    };

    let attackers = options.attacker.map_or_else(|| attackers(program), |one| vec![one]);
    let (reading, locks) = (options.reading, program.context.locks);
    let (mut recorded, mut room) = (Vec::new(), MOST_OBSERVED);
    // Makes more runs, and compares all so far. Also says whether time has cut either short.
    let mut search_until = |deadline: Deadline| {
        let for_runs = deadline.share(0.6);
        for state in universe.states[recorded.len()..].iter().take_while(|_| !for_runs.has_passed())
        {
            let run = Run { reading, term: closed.term.clone(), locks, state: state.clone() };
            recorded.push(RecordedRun::of(run, options.fuel, &mut room, for_runs));
        }
        let are_runs_cut_short = for_runs.has_passed();
        let bounds = Bounds { every_index: false, deadline, ..Bounds::finite_model(2) };
        let functions = Finite::new(signature, reading, bounds, &closed.store, &[]);
        let view = |attacker: &Attacker| {
            let definition = FlowLocks::new(functions.model(), *attacker, FUNCTION_INDEX);
            let (store, is_first_order) = (&closed.store, higher_order.is_none());
            let search = ViolationSearch {
                definition: &definition,
                signature,
                store,
                is_first_order,
                deadline,
            };
            let in_time = recorded.iter().take_while(|_| !deadline.has_passed());
            let executions = Vec::from_iter(in_time.map(|run| run.seen_by(signature, *attacker)));
            AttackerView::new(&search, &executions, options.prefixes)
        };
        let views =
            Vec::from_iter(attackers.iter().take_while(|_| !deadline.has_passed()).map(view));
        if are_runs_cut_short {
            recorded.pop();
        }
        (views, are_runs_cut_short || deadline.has_passed())
    };

    // A short try at a proof comes first. If it succeeds the runs are only for display, and get less
    // time. If not, the proof gets a longer try after the search, and the search then gets the rest.
    let mut is_proved = prove(0.02);
    let (mut views, mut out_of_time) =
        search_until(deadline.share(if is_proved { 0.2 } else { 0.75 }));
    let is_open = |views: &[AttackerView]| {
        higher_order.is_none() && !views.iter().any(AttackerView::is_violated)
    };
    is_proved = is_proved || is_open(&views) && prove(0.25);
    while out_of_time && !is_proved && is_open(&views) && deadline.time_left().amount > LEAST_TIME {
        let (later, is_cut_short) = search_until(deadline);
        if !deadline.has_passed() || !is_open(&later) {
            (views, out_of_time) = (later, is_cut_short);
        }
    }
    let has_every_attacker = Attacker::all(signature).nth(views.len()).is_none();
    let only = options.attacker;
    let verdict = match () {
        () if higher_order.is_some() => KnowledgeVerdict::HigherOrder,
        () if views.iter().any(AttackerView::is_violated) => KnowledgeVerdict::Insecure,
        () if is_proved => KnowledgeVerdict::SecureByTheorem,
        () if out_of_time || views.iter().any(|view| view.has_gaps) => KnowledgeVerdict::Unfinished,
        () if views.iter().any(|view| view.have_runs_parted) => KnowledgeVerdict::NoViolation,
        () if universe.is_exhaustive && (has_every_attacker || only.is_some()) => {
            KnowledgeVerdict::SecureByExhaustion
        }
        () => KnowledgeVerdict::NoViolation,
    };
    Ok(Report {
        verdict,
        closed,
        universe,
        higher_order,
        views,
        only,
        has_every_attacker,
        out_of_time,
    })
}

/// Theorem 5.1 is about the corrected reading, unedited, and about prefixes as the paper compares them.
/// Typing may take until `deadline`, and the solver has `budget` after that.
fn theorem_applies(
    program: &Program,
    options: Options,
    deadline: Deadline,
    budget: Allowance,
) -> bool {
    let (signature, reading) = (&program.signature, options.reading);
    if !options.use_theorem
        || reading != Reading::CORRECTED
        || !whr_kernel::edited_files().is_empty()
        || options.prefixes == Prefixes::InSomeFuture
    {
        return false;
    }
    let (context, term) = (program.inlined_context(), program.inline_semantic(&program.main));
    let typing =
        attempt_before(deadline, Checker::new(signature), &context, &term, program.ty.as_ref())
            .ok();
    if typing.as_ref().is_some_and(|typing| typing.error.is_none()) {
        return true;
    }
    let solver = Solver {
        signature,
        reading,
        step_over_typed: true,
        deadline: Deadline::after(budget.at_most(deadline.time_left().amount)),
    };
    let ty = program.ty.clone().or(typing.map(|typing| typing.derivation.ty.clone()));
    ty.is_some_and(|ty| solver.proves(&Judgment { context, term, ty }))
}

fn attackers(program: &Program) -> Vec<Attacker> {
    let (context, term) = (program.inlined_context(), program.main.clone());
    let judgment = Judgment { context, term, ty: program.signature.public(Shape::Unit) };
    attackers_to_try(&program.signature, &judgment)
}
