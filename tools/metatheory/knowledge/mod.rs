//! Section 5 over a finite universe of initial states: knowledge sets, and Flow-Lock security.
//!
//! A violation is confirmed by the literal definition, and is one in the paper's infinite universe
//! too. The lack of one is a proof only if the universe is exhaustive, or by Theorem 5.1.

mod closing;
mod history;
mod report;
mod search;
mod sets;
mod states;
mod story;
mod values;
mod view;

pub use closing::Closed;
pub use report::Shown;
pub use search::is_typed;
pub use states::States;
pub use story::Story;
pub use view::View;

use crate::execution::plain::attackers_to_try;
use crate::limits::{Deadline, Limit};
use crate::security::check::DEFAULT_SECONDS;
use crate::security::refuter::universe::{Bounds, Finite};
use crate::security::solver::Solver;
use crate::surface::Program;
use crate::typing::attempt;
use history::History;
use search::Search;
use std::time::Duration;
use whr_relations::flow_locks::{FlowLocks, Prefixes};
use whr_relations::{Attacker, Judgment, StepIndex};
use whr_semantics::{Run, State};
use whr_spec::{Checker, Reading, Shape, Type};

pub const DEFAULT_STATES: usize = 1024;
pub const DEFAULT_FUEL: usize = 100_000;
/// States times cells: a bound on memory.
const MOST_CELLS: usize = 1 << 22;
/// The nodes in all runs' observations: another.
const MOST_OBSERVED: usize = 1 << 23;
/// Functions are compared pair by pair, in a finite model at this index.
pub const FUNCTION_INDEX: StepIndex = StepIndex::new(8);
const MOST_HIGHER_ORDER_STATES: usize = 64;

/// Each way to compare prefixes, with its name and its help on the command line.
pub const PREFIXES: [(Prefixes, &str, &str); 3] = [
    (Prefixes::Irrelevant, "figure-7", "By Figure 7, whose symbol Definition 5.2 prints"),
    (Prefixes::Indistinguishable, "figure-6", "By Figure 6, which the text lifts to traces"),
    (
        Prefixes::InSomeFuture,
        "future",
        "By Figure 6 in some future world, which can match fresh locations",
    ),
];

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
    pub budget: Duration,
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
            budget: Duration::from_secs_f64(DEFAULT_SECONDS),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// Definition 4.3 is proved, so Theorem 5.1 applies.
    SecureByTheorem,
    /// The universe has every state that matters.
    SecureByExhaustion,
    /// None in this universe, which is evidence and no proof.
    NoViolation,
    Insecure,
    /// The definition is not meant for this program.
    HigherOrder,
    /// A run or the search was cut short.
    Unfinished,
}

impl Verdict {
    pub fn name(self) -> &'static str {
        match self {
            Self::SecureByTheorem | Self::SecureByExhaustion => "secure",
            Self::Insecure => "insecure",
            Self::NoViolation | Self::HigherOrder | Self::Unfinished => "unknown",
        }
    }

    pub fn is_secure(self) -> bool {
        self.name() == "secure"
    }

    /// Whether the search ended and found nothing.
    pub fn is_unrefuted(self) -> bool {
        self.is_secure() || self == Self::NoViolation
    }
}

pub struct Report {
    pub verdict: Verdict,
    pub closed: Closed,
    pub universe: States,
    /// A type at which a function is kept in memory.
    pub higher_order: Option<Type>,
    pub views: Vec<View>,
    /// The one attacker that was asked about, if not all were.
    pub only: Option<Attacker>,
    pub has_every_attacker: bool,
    pub out_of_time: bool,
}

impl Report {
    pub fn pairs(&self) -> usize {
        self.views.iter().map(|view| view.pairs).sum()
    }

    /// The ways in which the lack of a violation says less than it seems to.
    pub fn warnings(&self) -> Vec<&'static str> {
        let any =
            |test: fn(&View) -> bool| self.verdict.is_unrefuted() && self.views.iter().any(test);
        let fresh = any(|view| view.leaks_after_fresh_prefix).then_some("fresh-prefix");
        let vacuous = match self.verdict {
            Verdict::SecureByTheorem => {
                any(|view| view.states_without_runs > 0 && view.stories.is_empty())
            }
            _ => any(|view| view.states_without_runs > 0),
        };
        fresh.into_iter().chain(vacuous.then_some("no-runs")).collect()
    }
}

pub fn analyse(program: &Program, options: Options) -> Result<Report, Limit> {
    let (signature, deadline) = (&program.signature, Deadline::after(options.budget));
    let closed = Closed::new(program)?;
    let higher_order = closed.higher_order_cell().cloned();
    let room = match higher_order {
        Some(_) => MOST_HIGHER_ORDER_STATES,
        None => MOST_CELLS / closed.store.len().max(1),
    };
    let universe = States::new(signature, &closed, options.most_states.min(room).max(1));
    let prove = |share| {
        higher_order.is_none() && theorem_applies(program, options, options.budget.mul_f64(share))
    };

    // A quick proof leaves the runs only there to be shown. A slow one waits for the search.
    let is_proved = prove(0.02);
    let deadline = deadline.share(if is_proved { 0.2 } else { 0.75 });
    let (reading, locks, for_runs) = (options.reading, program.context.locks, deadline.share(0.6));
    let run =
        |state: &State| Run { reading, term: closed.term.clone(), locks, state: state.clone() };
    let in_time = universe.states.iter().take_while(|_| !for_runs.has_passed());
    let mut room = MOST_OBSERVED;
    let follow = |state| History::of(run(state), options.fuel, &mut room, for_runs);
    let histories = Vec::from_iter(in_time.map(follow));
    let out_of_time = for_runs.has_passed();

    let attackers = options.attacker.map_or_else(|| attackers(program), |one| vec![one]);
    let bounds = Bounds { every_index: false, deadline, ..Bounds::finite_model(2) };
    let functions = Finite::new(signature, reading, bounds, &closed.store, &[]);
    let view = |attacker: &Attacker| {
        let definition = FlowLocks::new(functions.model(), *attacker, FUNCTION_INDEX);
        let (store, is_first_order) = (&closed.store, higher_order.is_none());
        let search = Search { definition: &definition, signature, store, is_first_order, deadline };
        let in_time = histories.iter().take_while(|_| !deadline.has_passed());
        let executions = Vec::from_iter(in_time.map(|run| run.seen_by(signature, *attacker)));
        View::new(&search, &executions, options.prefixes)
    };
    let views = Vec::from_iter(attackers.iter().take_while(|_| !deadline.has_passed()).map(view));

    let out_of_time = out_of_time || deadline.has_passed();
    let has_every_attacker = Attacker::all(signature).nth(views.len()).is_none();
    let only = options.attacker;
    let verdict = match () {
        () if higher_order.is_some() => Verdict::HigherOrder,
        () if views.iter().any(View::is_violated) => Verdict::Insecure,
        () if is_proved || prove(0.25) => Verdict::SecureByTheorem,
        () if out_of_time || views.iter().any(|view| view.has_gaps) => Verdict::Unfinished,
        () if views.iter().any(|view| view.have_runs_parted) => Verdict::NoViolation,
        () if universe.is_exhaustive && (has_every_attacker || only.is_some()) => {
            Verdict::SecureByExhaustion
        }
        () => Verdict::NoViolation,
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

/// Theorem 5.1 is about the corrected reading, and about prefixes as the paper compares them.
fn theorem_applies(program: &Program, options: Options, budget: Duration) -> bool {
    let (signature, reading) = (&program.signature, options.reading);
    if !options.use_theorem
        || reading != Reading::CORRECTED
        || options.prefixes == Prefixes::InSomeFuture
    {
        return false;
    }
    let (context, term) = (program.inlined_context(), program.inline_semantic(&program.main));
    let typing = attempt(Checker::new(signature), &context, &term, program.ty.as_ref()).ok();
    if typing.as_ref().is_some_and(|typing| typing.error.is_none()) {
        return true;
    }
    let solver =
        Solver { signature, reading, step_over_typed: true, deadline: Deadline::after(budget) };
    let ty = program.ty.clone().or(typing.map(|typing| typing.derivation.ty.clone()));
    ty.is_some_and(|ty| solver.proves(&Judgment { context, term, ty }))
}

fn attackers(program: &Program) -> Vec<Attacker> {
    let (context, term) = (program.inlined_context(), program.main.clone());
    let judgment = Judgment { context, term, ty: program.signature.public(Shape::Unit) };
    attackers_to_try(&program.signature, &judgment)
}
