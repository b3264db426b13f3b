//! A witness as two runs side by side, with the bijection between them.

use super::{Tone, badge, note, prose, table};
use crate::output::text::commands::{describe_attacker, shell_line};
use crate::output::text::style::count;
use crate::output::text::witness::{Shown, row_name};
use crate::security::witness::Row;
use maud::{Markup, html};
use whr_relations::{Cause, PartialBijection, Side};
use whr_spec::Term;

/// A longer witness shows this many rows at each end.
const ROWS_AT_EACH_END: usize = 200;
const MOST_PAIRS: usize = 24;
const TERM_WIDTH: usize = 160;

/// One row of a witness, for any medium.
pub(crate) enum Line {
    Round(Round),
    /// So many rows are left out.
    Gap(usize),
}

pub(crate) struct Round {
    pub number: usize,
    pub clause: &'static str,
    /// For each run, what it does and the term that does it. Empty where it waits.
    pub runs: Vec<(String, String)>,
    /// The pairs that `β` gains.
    pub matched: Vec<String>,
    pub fails: bool,
}

pub(crate) fn sides(shown: &Shown<'_>) -> Vec<Side> {
    shown.witness.unary.map_or(Side::BOTH.to_vec(), |side| vec![side])
}

/// The pairs of `now` that `before` lacks.
pub(crate) fn new_pairs(
    shown: &Shown<'_>,
    before: &PartialBijection,
    now: &PartialBijection,
) -> Vec<String> {
    let name = |l| shown.program.names.location(l);
    let mut new = now.pairs().filter(|(left, right)| !before.contains(*left, *right));
    let named = new.by_ref().take(MOST_PAIRS).map(|(a, b)| format!("{} ↔ {}", name(a), name(b)));
    let mut pairs: Vec<String> = named.collect();
    pairs.extend(Some(new.count()).filter(|more| *more > 0).map(|more| count(more, "more pair")));
    pairs
}

pub(crate) fn lines(shown: &Shown<'_>, at_each_end: usize) -> Vec<Line> {
    let (rows, printer) = (shown.numbered_rows(), shown.program.printer());
    let fails_in_result = matches!(shown.witness.rows.last(), Some(Row::Results));
    let gap = at_each_end..rows.len().saturating_sub(at_each_end);
    let (mut lines, mut bijection) = (Vec::new(), &shown.witness.instance.world.bijection);
    for (index, (number, row)) in rows.iter().enumerate() {
        if gap.contains(&index) {
            lines.extend((index == gap.start).then(|| Line::Gap(gap.len())));
            continue;
        }
        let run = |side: Side| match row {
            Row::Steps { moves, .. } if let Some(one) = &moves[side] => {
                (shown.cell(row, side), printer.within(&one.term, TERM_WIDTH))
            }
            _ => (shown.cell(row, side), String::new()),
        };
        let before = bijection;
        if let (Row::Steps { world, .. }, None) = (row, shown.witness.unary) {
            bijection = &world.bijection;
        }
        lines.push(Line::Round(Round {
            number: *number,
            clause: row_name(row),
            runs: sides(shown).into_iter().map(run).collect(),
            matched: new_pairs(shown, before, bijection),
            fails: *number == rows.len() && !fails_in_result,
        }));
    }
    if fails_in_result {
        let returns = |value| format!("returns {}", printer.brief(value));
        let run = |side| (result(shown, side).map(returns).unwrap_or_default(), String::new());
        let (runs, clause) = (sides(shown).into_iter().map(run).collect(), row_name(&Row::Results));
        let number = rows.len() + 1;
        lines.push(Line::Round(Round { number, clause, runs, matched: Vec::new(), fails: true }));
    }
    lines
}

/// What a run's last step gave; or, if it took none, the part of its value that is at fault.
fn result<'w>(shown: &Shown<'w>, side: Side) -> Option<&'w Term> {
    let since_call =
        shown.witness.rows.iter().rev().take_while(|row| !matches!(row, Row::Call { .. }));
    let mut steps = since_call.filter_map(|row| match row {
        Row::Steps { moves, .. } => moves[side].as_ref()?.step.as_ref(),
        _ => None,
    });
    steps.next().map(|step| &step.term).or(match &shown.witness.ending.cause {
        Cause::Values { values, .. } => Some(&values[side]),
        Cause::Value { value, .. } => Some(value),
        _ => None,
    })
}

pub(crate) fn headings(shown: &Shown<'_>) -> &'static [&'static str] {
    match shown.witness.unary {
        None => &["", "clause", "left run", "bijection β", "right run", ""],
        Some(_) => &["", "clause", "run", ""],
    }
}

/// A row's cells in the order of [`headings`].
pub(crate) fn arrange<T>(lead: [T; 2], mut runs: Vec<T>, pairs: T, mark: T) -> Vec<T> {
    if runs.len() == 2 {
        runs.insert(1, pairs);
    }
    lead.into_iter().chain(runs).chain([mark]).collect()
}

pub(crate) fn introduction(shown: &Shown<'_>) -> String {
    let attacker = describe_attacker(&shown.program.names, shown.witness.instance.attacker);
    match shown.witness.unary {
        None => format!("The attacker is {attacker}."),
        Some(_) => "One run is enough, whoever the attacker is.".into(),
    }
}

pub(crate) fn conclusion(shown: &Shown<'_>) -> String {
    let index = shown.witness.index.get();
    format!("{} fails from step index {index}: {}.", shown.figure(), shown.ending())
}

/// What each run is given, one input to a line.
pub(crate) fn inputs(shown: &Shown<'_>) -> Vec<Vec<String>> {
    let (printer, inputs) = (shown.program.printer(), shown.inputs());
    let given = |side: Side| {
        let first = inputs.iter().take(MOST_PAIRS);
        let each = first.map(|(name, values)| format!("{name} = {}", printer.brief(&values[side])));
        let more = inputs.len().saturating_sub(MOST_PAIRS);
        each.chain((more > 0).then(|| count(more, "more input"))).collect()
    };
    sides(shown).into_iter().map(given).collect()
}

pub fn witness(shown: &Shown<'_>) -> Markup {
    let stacked = |lines: &[String], class: &str| html! { @for line in lines { div.(class) { code { (line) } } } };
    let cells = |cells: Vec<Markup>| html! { @for cell in cells { td { (cell) } } };
    let first = new_pairs(shown, &Default::default(), &shown.witness.instance.world.bijection);
    let given = inputs(shown).iter().map(|lines| stacked(lines, "input")).collect();
    let rows = html! {
        tr { (cells(arrange([html! {}, html! { "start" }], given, stacked(&first, "pair"), html! {}))) }
        @for line in lines(shown, ROWS_AT_EACH_END) {
            @match line {
                Line::Gap(rows) => tr {
                    td colspan=(headings(shown).len()) { (note(format!("{} left out.", count(rows, "row")))) }
                },
                Line::Round(Round { number, clause, runs, matched, fails }) => {
                    @let lead = [html! { (number) }, clause_name(clause)];
                    @let runs = runs.iter().map(|(action, term)| run_cell(action, term)).collect();
                    @let mark = html! { @if fails { (badge(Tone::Bad, "fails")) } };
                    tr class=[fails.then_some("fails")] { (cells(arrange(lead, runs, stacked(&matched, "pair"), mark))) }
                }
            }
        }
    };
    let commands: Vec<String> = shown.commands().iter().map(|words| shell_line(words)).collect();
    html! {
        p { (prose(&introduction(shown))) }
        div.witness { (table(headings(shown), rows)) }
        p.failure { (prose(&conclusion(shown))) }
        @for remark in shown.interference().into_iter().chain([shown.reproduction()]) { p { (prose(&remark)) } }
        (command_lines(&commands))
    }
}

fn clause_name(name: &str) -> Markup {
    match name.split_once('_') {
        Some((base, subscript)) => html! { (base) sub { (subscript) } },
        None => html! { (name) },
    }
}

fn run_cell(action: &str, term: &str) -> Markup {
    if action.is_empty() {
        return html! { span.quiet { "waits" } };
    }
    html! { div.action.seen[action.ends_with("(seen)")] { (action) } div.whole { (term) } }
}

pub(crate) fn command_lines(commands: &[String]) -> Markup {
    html! { @if !commands.is_empty() { pre { (commands.join("\n")) } } }
}
