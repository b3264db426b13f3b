//! The beginning of a run, kept so that it can be drawn.

use crate::execution::machine::{self, Engine, Fuel, Stepper};
use crate::output::run::{Contents, EventSubject, RunView, ShownEvent, Summary};
use crate::output::text::commands::describe_attacker;
use crate::output::text::style::count;
use crate::surface::{Printer, Program};
use whr_relations::Attacker;
use whr_semantics::{Reduction, Run};
use whr_spec::{Location, LockSet};

/// How many cells are kept of each state, beside the one just written.
const MOST_CELLS: usize = 12;
/// Each step makes a new copy of a part of the term. A recording keeps them all,
/// so it stops early once they have this many nodes.
const MOST_NODES_REBUILT: usize = 2_000_000;
/// About as much of each term as a picture has room for.
const NODES_SHOWN: usize = 400;

pub struct Recording<'r> {
    pub program: &'r Program,
    pub attacker: Option<Attacker>,
    /// The start, and then one for each step; for an attacker, for each step that it sees.
    pub(crate) moments: Vec<Moment>,
    pub(crate) is_cut: bool,
    pub(crate) ending: &'r Summary,
}

/// A step, and where it leaves the run.
#[derive(Default)]
pub(crate) struct Moment {
    pub rules: Vec<Reduction>,
    pub entry: Option<ShownEvent>,
    /// Empty in an attacker's view.
    pub active: LockSet,
    /// With the beginning of the term, and the first state. `None` in an attacker's view.
    pub run: Option<Run>,
    pub cells: Vec<(Location, Contents)>,
    /// How many cells are seen, kept or not.
    pub cell_count: usize,
    /// A write to a location with this number or a higher one is an allocation.
    fresh: u32,
}

impl<'r> Recording<'r> {
    /// Takes again, up to `most` of them, the steps that led to `ending`.
    pub fn new(mut view: RunView<'r>, run: Run, ending: &'r Summary, most: usize) -> Self {
        let (program, attacker, fuel) = (view.program, view.attacker, Fuel::Steps(ending.steps));
        let mut moments = Vec::new();
        let is_cut = if attacker.is_some() {
            watch(&mut view, &mut *machine::start(run, fuel), &mut moments, most)
        } else {
            step_through(&mut view, run, fuel, &mut moments, most);
            moments.len() as u64 <= ending.steps
        };
        Self { program, attacker, moments, is_cut, ending }
    }

    pub(crate) fn introduction(&self) -> Option<String> {
        let attacker = describe_attacker(&self.program.names, self.attacker?);
        Some(format!("This is all that the attacker sees. It is {attacker}."))
    }

    pub(crate) fn cut(&self) -> Option<String> {
        let kept = if self.attacker.is_some() { "observation" } else { "step" };
        let kept = count(self.moments.len() - 1, kept);
        self.is_cut.then(|| format!("The run is cut here, after its first {kept}."))
    }
}

fn step_through(
    view: &mut RunView<'_>,
    run: Run,
    fuel: Fuel,
    moments: &mut Vec<Moment>,
    most: usize,
) {
    let mut stepper = Stepper::new(run.clone(), fuel, NODES_SHOWN);
    let start = Moment::start(view, stepper.engine());
    moments.push(Moment { active: run.locks, run: Some(run.clone()), ..start });
    while moments.len() <= most && stepper.nodes_built() <= MOST_NODES_REBUILT {
        let (Ok(step), Some(before)) = (stepper.step(), moments.last()) else { return };
        let entry = step.label.and_then(|label| view.entry(stepper.engine(), &label).ok()?);
        let run = Some(Run { term: stepper.term().clone(), ..run.clone() });
        moments.push(Moment { rules: step.rules, active: step.active, run, ..before.after(entry) });
    }
}

/// Whether the attacker sees more than `most` steps.
fn watch(
    view: &mut RunView<'_>,
    engine: &mut dyn Engine,
    moments: &mut Vec<Moment>,
    most: usize,
) -> bool {
    moments.push(Moment::start(view, engine));
    let mut nodes = 0;
    while let Ok(event) = engine.advance() {
        if let (Ok(Some(entry)), Some(before)) = (view.entry(engine, &event), moments.last()) {
            if moments.len() > most || nodes > MOST_NODES_REBUILT {
                return true;
            }
            let moment = before.after(Some(entry));
            nodes += moment.written().map_or(0, |(_, contents)| contents.term().size());
            moments.push(moment);
        }
    }
    false
}

impl Moment {
    fn start(view: &mut RunView<'_>, engine: &dyn Engine) -> Self {
        let cell_count = view.count_cells(engine);
        let cells: Vec<_> = view.state(engine).flatten().take(MOST_CELLS).collect();
        let fresh = view.program.cells.len() as u32;
        Self { cells, cell_count, fresh, ..Self::default() }
    }

    /// The first cells as `entry` leaves them, and the one that it writes.
    fn after(&self, entry: Option<ShownEvent>) -> Self {
        let cells = self.cells.iter().take(MOST_CELLS).cloned().collect();
        let (cell_count, fresh) = (self.cell_count, self.fresh);
        let mut next = Self { entry, cells, cell_count, fresh, ..Self::default() };
        if let Some((l, contents)) = next.written() {
            if l.index() >= fresh {
                (next.cell_count, next.fresh) = (cell_count + 1, l.index() + 1);
            }
            match next.cells.iter_mut().find(|(kept, _)| *kept == l) {
                Some((_, old)) => *old = contents,
                None => next.cells.push((l, contents)),
            }
        }
        next
    }

    /// `ε` for a silent step.
    pub fn observation(&self, printer: Printer<'_>) -> String {
        self.entry.as_ref().map_or("ε".into(), |entry| observation(printer, entry))
    }

    pub fn written(&self) -> Option<(Location, Contents)> {
        match &self.entry.as_ref()?.subject {
            EventSubject::Cell(l, contents) => Some((*l, contents.clone())),
            EventSubject::Lock(_) => None,
        }
    }
}

pub(crate) fn observation(printer: Printer<'_>, entry: &ShownEvent) -> String {
    match &entry.subject {
        EventSubject::Lock(lock) => format!("{} {}", entry.kind, printer.names.lock(*lock)),
        EventSubject::Cell(l, contents) => {
            let ty = entry.new_type.as_ref().map(|ty| format!(" : {}", printer.brief_type(ty)));
            let (cell, value) = (printer.names.location(*l), printer.brief(&contents.term()));
            format!("{cell}{} := {value}", ty.unwrap_or_default())
        }
    }
}
