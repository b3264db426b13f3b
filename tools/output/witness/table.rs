//! The runs of a witness side by side: every round of the relation, or only the steps that matter.

use super::WitnessReport;
use super::places::side_name;
use crate::execution::cursor::Cursor;
use crate::output::text::style::count;
use crate::security::witness::account::{Act, Deed};
use crate::security::witness::{Row, RunMove};
use crate::surface::Span;
use whr_relations::{PartialBijection, Side, Sides};
use whr_spec::{Expr, Term, Var};

/// Past this many rows, a folded table keeps its ends and the rows that read the secret.
const MOST_FOLDED_ROWS: usize = 16;
const FOLDED_ROWS_AT_EACH_END: usize = 5;
const MOST_LISTED: usize = 24;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Detail {
    /// Reads and observations, and the calls and branches that the secret goes through.
    Folded,
    /// Every round, with its clause.
    Rounds,
}

pub enum TableLine<'w> {
    Row(TableRow<'w>),
    /// So many rows are left out.
    Gap(usize),
}

pub struct TableRow<'w> {
    /// The round's number and clause. A folded row has none, and the results have no number.
    pub number: Option<usize>,
    pub clause: &'static str,
    /// `None` where a run waits.
    pub actions: Sides<Option<RunInRow<'w>>>,
    /// The pairs that `β` gains.
    pub matched: Vec<String>,
    pub fails: bool,
}

/// What one run does in a row.
pub struct RunInRow<'w> {
    pub words: String,
    pub place: Option<Span>,
    pub line: Option<usize>,
    pub is_seen: bool,
    /// The whole term before the step.
    pub term: Option<&'w Cursor>,
}

/// For each run, a position in the witness's rows.
type Pairing = Sides<Option<usize>>;

impl<'w> WitnessReport<'w> {
    pub fn run_heading(&self, side: Side) -> String {
        if self.witness.sides().len() == 1 {
            "run".into()
        } else {
            format!("{} run", side_name(side))
        }
    }

    /// What a run is given, one input to an item. Terms are cut to `width`.
    pub fn given(&self, side: Side, width: usize) -> Vec<String> {
        let inputs = self.inputs().into_iter();
        listed(
            inputs.map(|(name, values)| {
                format!("{name} = {}", self.printer().within(&values[side], width))
            }),
            "more input",
        )
    }

    /// The pairs that `β` has at the start.
    pub fn first_pairs(&self) -> Vec<String> {
        self.new_pairs(&PartialBijection::default(), &self.witness.instance.world.bijection)
    }

    fn new_pairs(&self, before: &PartialBijection, now: &PartialBijection) -> Vec<String> {
        let name = |side: Side, l| self.names[side].location(l);
        let pair =
            |(left, right)| format!("{} ↔ {}", name(Side::Left, left), name(Side::Right, right));
        let new = now.pairs().filter(|(left, right)| !before.contains(*left, *right));
        listed(new.map(pair), "more pair")
    }

    /// The positions of the rounds and the calls. Looking at results takes no step.
    pub fn rounds(&self) -> impl Iterator<Item = usize> {
        (0..self.witness.rows.len())
            .filter(|index| !matches!(self.witness.rows[*index], Row::Results))
    }

    /// Every round, or only so many `at_each_end`.
    pub fn table_of_rounds(&self, at_each_end: usize, width: usize) -> Vec<TableLine<'w>> {
        // Where only one run is shown, the other's own steps would be empty rows.
        let is_shown = |(index, _): &(usize, _)| {
            self.witness.sides().into_iter().any(|side| self.witness.rows[*index].involves(side))
        };
        let mut positions = Vec::from_iter(self.rounds().zip((1..).map(Some)).filter(is_shown));
        positions
            .extend(self.witness.ends_in_results().then(|| (self.witness.rows.len() - 1, None)));
        let gap = at_each_end..positions.len().saturating_sub(at_each_end);
        let (mut entries, mut bijection) = (Vec::new(), &self.witness.instance.world.bijection);
        for (position, (index, number)) in positions.into_iter().enumerate() {
            if gap.contains(&position) {
                entries.extend((position == gap.start).then(|| TableLine::Gap(gap.len())));
                continue;
            }
            let (row, before) = (&self.witness.rows[index], bijection);
            if let (Row::Steps { world, .. }, None) = (row, self.witness.unary) {
                bijection = &world.bijection;
            }
            entries.push(TableLine::Row(TableRow {
                number,
                clause: row.name(),
                matched: self.new_pairs(before, bijection),
                ..self.row(Sides::both(Some(index)), width)
            }));
        }
        entries
    }

    /// The rows that matter, and how many silent steps are not among them.
    pub fn folded_table(&self, width: usize) -> (Vec<TableLine<'w>>, usize) {
        let pairings = self.pairings();
        let is_a_step = |side, index| self.step(index, side).is_some_and(|one| one.step.is_some());
        let steps = |side| self.rounds().filter(|index| is_a_step(side, *index)).count();
        let shown = |side: Side| {
            pairings
                .iter()
                .filter_map(|it| it[side])
                .filter(|index| is_a_step(side, *index))
                .count()
        };
        let folded = self.witness.sides().into_iter().map(|side| steps(side) - shown(side)).sum();

        let mut unread = self.secrets().to_vec();
        let middle =
            FOLDED_ROWS_AT_EACH_END..pairings.len().saturating_sub(FOLDED_ROWS_AT_EACH_END);
        let mut entries = Vec::new();
        for (position, pairing) in pairings.iter().enumerate() {
            let before = unread.len();
            unread.retain(|secret| {
                self.deed(pairing, secret.side).is_none_or(|deed| deed.place != secret.place)
            });
            let is_kept = pairings.len() <= MOST_FOLDED_ROWS
                || !middle.contains(&position)
                || unread.len() < before;
            match entries.last_mut() {
                _ if is_kept => entries.push(TableLine::Row(self.row(*pairing, width))),
                Some(TableLine::Gap(rows)) => *rows += 1,
                _ => entries.push(TableLine::Gap(1)),
            }
        }
        (entries, folded)
    }

    /// The relation may let one run go ahead of the other between two steps that the attacker sees.
    /// Here what the two runs do in such a stretch is put side by side again.
    fn pairings(&self) -> Vec<Pairing> {
        let (mut pairings, mut stretch) = (Vec::new(), Sides::<Vec<usize>>::default());
        for (index, (row, deeds)) in self.witness.rows.iter().zip(&self.account.rows).enumerate() {
            let is_joint = index + 1 == self.witness.rows.len()
                || matches!(row, Row::Call { .. })
                || self.witness.sides().into_iter().any(|side| self.is_seen(index, side));
            if is_joint {
                let Sides { left, right } = std::mem::take(&mut stretch);
                let zipped = (0..left.len().max(right.len()))
                    .map(|n| Sides::new(left.get(n).copied(), right.get(n).copied()));
                pairings.extend(zipped.filter(|pairing| !self.is_same_silent_step(pairing)));
                pairings.push(Sides::both(Some(index)));
                continue;
            }
            for side in self.witness.sides() {
                stretch[side]
                    .extend(deeds[side].as_ref().filter(|deed| self.matters(deed)).map(|_| index));
            }
        }
        pairings
    }

    fn matters(&self, deed: &Deed) -> bool {
        match deed.act {
            Act::Read(..) | Act::Write(..) | Act::Allocate(..) | Act::Lock(_) => true,
            Act::Call { is_whole: true, .. } | Act::Branch(_) => {
                // In one run there is no secret to follow, and the way to the fault is what matters.
                deed.is_written
                    && (self.secrets().is_empty() || self.account.carries_a_secret(deed))
            }
            Act::Leave { .. } => deed.is_written,
            _ => false,
        }
    }

    fn is_same_silent_step(&self, pairing: &Pairing) -> bool {
        let Sides { left, right } = Sides::from_fn(|side| self.deed(pairing, side));
        left.zip(right).is_some_and(|(left, right)| {
            matches!(left.act, Act::Call { .. } | Act::Branch(_) | Act::Leave { .. })
                && (&left.act, left.place) == (&right.act, right.place)
        })
    }

    fn deed(&self, pairing: &Pairing, side: Side) -> Option<&Deed> {
        self.account.rows[pairing[side]?][side].as_ref()
    }

    fn step(&self, index: usize, side: Side) -> Option<&'w RunMove> {
        self.witness.rows[index].move_of(side)
    }

    fn is_seen(&self, index: usize, side: Side) -> bool {
        let observation = self.step(index, side).and_then(RunMove::observation);
        observation.is_some_and(|it| {
            self.witness.instance.attacker.observes(&self.program().signature, it)
        })
    }

    fn row(&self, pairing: Pairing, width: usize) -> TableRow<'w> {
        let actions = Sides::from_fn(|side| self.action(pairing[side]?, side, width));
        let fails = pairing.left == Some(self.witness.rows.len() - 1);
        TableRow { number: None, clause: "", actions, matched: Vec::new(), fails }
    }

    /// What a run does in the witness's row `index`. Each term is cut to `width`.
    pub fn action(&self, index: usize, side: Side, width: usize) -> Option<RunInRow<'w>> {
        let (deed, step) = (self.account.rows[index][side].as_ref()?, self.step(index, side));
        let (mut words, is_seen) =
            (self.describe(&deed.act, side, width), self.is_seen(index, side));
        if let Some(one) = step.filter(|_| !matches!(deed.act, Act::Leave { .. })) {
            words += &self.locks_of(one);
            if one.observation().is_some() && self.witness.sides().len() == 2 {
                words += if is_seen { " (seen)" } else { " (unseen)" };
            }
        }
        let line = deed.place.map(|span| self.lines[side].of(span));
        Some(RunInRow { words, place: deed.place, line, is_seen, term: step.map(|one| &one.term) })
    }

    /// The active locks of a write, and what the `when`s around any step find.
    fn locks_of(&self, one: &RunMove) -> String {
        let Some(step) = &one.step else { return String::new() };
        let names = |locks| self.program().names.lock_names(locks).join(", ");
        let (open, shut) = (one.tested.intersection(one.locks), one.tested.difference(one.locks));
        let mut words = String::new();
        if step.observation.is_write() && !step.active.is_empty() {
            words += &format!(" under {}", self.printer().locks(step.active));
        } else if !open.is_empty() {
            words += &format!(" with {} open", names(open));
        }
        if !shut.is_empty() {
            words += &format!(" with {} shut", names(shut));
        }
        words
    }

    fn describe(&self, act: &Act, side: Side, width: usize) -> String {
        let (printer, names) = (self.printer_of(side), &self.names[side]);
        let term = |term: &Term| printer.within(term, width);
        match act {
            Act::Read(l, value) => format!("reads {} from {}", term(value), names.location(*l)),
            Act::Write(l, value) => format!("writes {} := {}", names.location(*l), term(value)),
            Act::Allocate(l, ty, value) => {
                let (cell, ty) = (names.location(*l), printer.brief_type(ty));
                format!("allocates {cell} : {ty} := {}", term(value))
            }
            Act::Lock(observation) => printer.observation(observation),
            // The printer would write the call of a function that has no name as a `let`.
            Act::Call { function, argument, .. } if matches!(function.expr(), Expr::Lambda(..)) => {
                format!("calls ({}) on {}", term(function), term(argument))
            }
            Act::Call { function, argument, .. } => {
                format!("calls {}", term(&Term::app(function.clone(), argument.clone())))
            }
            Act::Bind(x, _) if *x == Var::wildcard() => "ends a statement".into(),
            Act::Bind(x, value) => format!("binds {} = {}", x.name(), term(value)),
            Act::Branch(value) => format!("branches on {}", term(value)),
            Act::Leave { lock, is_open } => {
                let state = if *is_open { "open" } else { "shut" };
                format!("ends a when with {} {state}", names.lock(*lock))
            }
            Act::Unfold(f) => format!("unfolds {}", f.name()),
            Act::WorkOut(operation) => format!("works out {}", term(operation)),
            Act::Reduce(redex) => format!("reduces {}", term(redex)),
            Act::Return(value) => format!("returns {}", term(value)),
            Act::Stuck(redex) => format!("is stuck at {}", term(redex)),
        }
    }
}

/// The first few, and then how many more there are.
fn listed(mut all: impl Iterator<Item = String>, more: &str) -> Vec<String> {
    let mut first = Vec::from_iter(all.by_ref().take(MOST_LISTED));
    first.extend(Some(all.count()).filter(|rest| *rest > 0).map(|rest| count(rest, more)));
    first
}
