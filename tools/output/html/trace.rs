//! A run, to step through.

use super::{Tone, badge, note, page, prose, source, table};
use crate::execution::machine::Halt;
use crate::output::recording::{Moment, Recording, observation};
use crate::output::text::style::count;
use crate::surface::{Printer, Source};
use maud::{Markup, html};
use whr_semantics::{Redex, Run};
use whr_spec::{Location, Term, Var};

/// How many steps a page has.
pub const MOST_STEPS: usize = 2000;
const TERM_WIDTH: usize = 600;
const MOST_RULES: usize = 16;
/// Where each button goes in `page.js`, its label, and its key.
const BUTTONS: [(&str, &str, &str); 6] = [
    ("first", "Start", "Home"),
    ("back", "← Back", "left arrow"),
    ("next", "Next →", "right arrow"),
    ("last", "End", "End"),
    ("earlier", "Previous observation", "p"),
    ("later", "Next observation", "n"),
];

/// The page of `whr run`. An attacker's has no source, which holds the secrets' first values.
pub fn run_page(file: &Source, recording: &Recording<'_>) -> String {
    let body = html! {
        @if let Some(text) = recording.introduction() { p { (prose(&text)) } }
        (outcome(recording))
        div.trace {
            (controls())
            @for (number, one) in recording.moments.iter().enumerate() {
                (moment(recording, number, one))
            }
            (note(recording.cut()))
            h2 { "Observations" }
            (observations(recording))
        }
        (final_state(recording))
        @if recording.attacker.is_none() { (source(file)) }
    };
    page(&format!("whr run {}", file.name), body)
}

fn controls() -> Markup {
    html! {
        div.controls hidden {
            @for (go, label, key) in BUTTONS { button data-go=(go) title={ "Key: " (key) } { (label) } }
            output {}
            small.keys {
                "Keys: ← and → step; p and n go to an observation; Home; End. The next redex is marked."
            }
        }
    }
}

fn observations(recording: &Recording<'_>) -> Markup {
    let printer = recording.program.printer();
    if recording.moments.iter().all(|moment| moment.entry.is_none()) {
        return html! { p { "There are none." } };
    }
    let rows = html! {
        @for (number, moment) in recording.moments.iter().enumerate() {
            @if let Some(entry) = &moment.entry {
                tr data-step=(number) {
                    td { code { (number) } }
                    td { code { (observation(printer, entry)) } }
                    @if recording.attacker.is_none() { td { code { (printer.locks(entry.locks)) } } }
                }
            }
        }
    };
    match recording.attacker {
        Some(_) => table(&["number", "observation"], rows),
        None => table(&["step", "observation", "active locks"], rows),
    }
}

fn outcome(recording: &Recording<'_>) -> Markup {
    let (ending, printer) = (recording.ending, recording.program.printer());
    let (before, after) = ending.words(recording.attacker.is_some());
    let tone = match ending.halt {
        Halt::Value => Tone::Good,
        Halt::Stuck => Tone::Bad,
        _ => Tone::Unsure,
    };
    html! {
        p {
            (badge(tone, before.trim_end())) " "
            @if let Some(term) = &ending.term { code { (printer.within(term, TERM_WIDTH)) } }
            (after)
        }
    }
}

fn final_state(recording: &Recording<'_>) -> Markup {
    let (ending, printer) = (recording.ending, recording.program.printer());
    let more = (ending.cells_left_out > 0)
        .then(|| format!("{} left out.", count(ending.cells_left_out, "more cell")));
    html! {
        @if !ending.cells.is_empty() {
            h2 { "Final state" }
            @for (l, value) in &ending.cells { div { (cell(printer, *l, value)) } }
            (note(more))
        }
    }
}

fn cell(printer: Printer<'_>, l: Location, value: &Term) -> Markup {
    html! { code { (printer.names.location(l)) " = " (printer.brief(value)) } }
}

fn moment(recording: &Recording<'_>, number: usize, moment: &Moment) -> Markup {
    let printer = recording.program.printer();
    let title = match (number, recording.attacker) {
        (0, _) => "At the start".into(),
        (_, None) => format!("After step {number}"),
        (_, Some(_)) => format!("After observation {number}"),
    };
    html! {
        section.moment {
            h3 { (title) }
            dl {
                @if let Some((axiom, congruences)) = moment.rules.split_last() {
                    @let hidden = congruences.len().saturating_sub(MOST_RULES);
                    dt { "rules" }
                    dd {
                        @if hidden > 0 { (count(hidden, "more rule")) " › " }
                        @for rule in &congruences[hidden..] { (rule.name()) " › " }
                        span.rule { (axiom.name()) }
                    }
                }
                @if number > 0 {
                    dt { "observation" } dd { code { (moment.observation(printer)) } }
                    @if recording.attacker.is_none() {
                        dt { "active locks" } dd { code { (printer.locks(moment.active)) } }
                    }
                }
                @if let Some(run) = &moment.run { dt { "term" } dd { (with_redex_marked(printer, run)) } }
                @if !moment.cells.is_empty() { dt { "state" } dd { (state(printer, moment)) } }
            }
        }
    }
}

fn state(printer: Printer<'_>, moment: &Moment) -> Markup {
    let written = moment.written().map(|(l, _)| l);
    let more = moment.cell_count - moment.cells.len();
    html! {
        @for (l, contents) in &moment.cells {
            @let shown = cell(printer, *l, &contents.term());
            div { @if written == Some(*l) { mark { (shown) } } @else { (shown) } }
        }
        @if more > 0 { div.quiet { (count(more, "more cell")) } }
    }
}

/// The printer knows no marks, so the redex is found by printing the term with a hole in its place.
fn with_redex_marked(printer: Printer<'_>, run: &Run) -> Markup {
    const HOLE: &str = "□";
    let whole = printer.within(&run.term, TERM_WIDTH);
    if run.reading.is_value(&run.term) {
        return html! { pre { (whole) } };
    }
    let redex = Redex::find(run.reading, &run.term, run.locks);
    let context = printer.within(&redex.plug(Term::var(Var::new(HOLE))), TERM_WIDTH);
    let split = context.split_once(HOLE).and_then(|(before, after)| {
        Some((before, whole.strip_prefix(before)?.strip_suffix(after)?, after))
    });
    match split.filter(|_| !whole.ends_with('…')) {
        Some((before, redex, after)) => html! { pre { (before) mark { (redex) } (after) } },
        None => html! {
            pre { (context) }
            pre { "where " (HOLE) " is " mark { (printer.within(redex.term, TERM_WIDTH)) } }
        },
    }
}
