//! A run, to step through.

use super::recording::{Moment, Recording};
use super::{Html, Tone};
use crate::execution::machine::{Entry, Halt, Subject};
use crate::output::text::style::count;
use crate::surface::Printer;
use whr_semantics::{Redex, Run};
use whr_spec::{Location, Term, Var};

/// How many steps a page has.
pub const MOST_STEPS: usize = 2000;
const TERM_WIDTH: usize = 600;
const MOST_RULES: usize = 16;

pub fn trace(recording: &Recording<'_>) -> Html {
    let printer = recording.program.printer();
    let numbered = || recording.moments.iter().enumerate();
    let moments = numbered().map(|(number, one)| moment(recording, number, one)).collect();
    let observation = |(number, one): (usize, &Moment)| {
        let entry = one.entry.as_ref()?;
        let cells = [number.to_string(), observation(printer, entry), printer.locks(entry.locks)];
        let cells: Html = cells.into_iter().map(|cell| Html::code(cell).within("td")).collect();
        Some(cells.element("tr", &[("data-step", &number.to_string())]))
    };
    let observations: Html = numbered().filter_map(observation).collect();
    let counted = if recording.attacker.is_some() { "number" } else { "step" };
    let table = match observations == Html::default() {
        true => Html::text("There are none.").paragraph(),
        false => Html::table_of(&[counted, "observation", "active locks"], observations),
    };
    let cut = || recording.cut().iter().map(Html::note).collect::<Html>();
    let stepper = controls() + moments + cut() + Html::text("Observations").heading() + table;
    recording.introduction().iter().map(|text| Html::prose(text).paragraph()).collect::<Html>()
        + outcome(recording)
        + stepper.classed("div", "trace")
        + final_state(recording)
}

fn controls() -> Html {
    let button = |(go, label, key): (&str, &str, &str)| {
        Html::text(label).element("button", &[("data-go", go), ("title", &format!("Key: {key}"))])
    };
    let buttons = [
        ("first", "Start", "Home"),
        ("back", "← Back", "left arrow"),
        ("next", "Next →", "right arrow"),
        ("last", "End", "End"),
        ("earlier", "Previous observation", "p"),
        ("later", "Next observation", "n"),
    ];
    let all = buttons.into_iter().map(button).collect::<Html>() + Html::default().within("output");
    let keys = Html::text(
        "Keys: ← and → step; p and n go to an observation; Home; End. The next redex is marked.",
    );
    (all + keys.classed("small", "keys")).element("div", &[("class", "controls"), ("hidden", "")])
}

fn outcome(recording: &Recording<'_>) -> Html {
    let (ending, printer) = (recording.ending, recording.program.printer());
    let (before, after) = ending.words(recording.attacker.is_some());
    let tone = match ending.halt {
        Halt::Value => Tone::Good,
        Halt::Stuck => Tone::Bad,
        _ => Tone::Unsure,
    };
    let term = ending.term.iter().map(|term| Html::code(printer.within(term, TERM_WIDTH)));
    (Html::badge(tone, before.trim_end()) + Html::text(" ") + term.collect() + Html::text(after))
        .paragraph()
}

fn final_state(recording: &Recording<'_>) -> Html {
    let (ending, printer) = (recording.ending, recording.program.printer());
    if ending.cells.is_empty() {
        return Html::default();
    }
    let cells = ending.cells.iter().map(|(l, value)| cell(printer, *l, value).within("div"));
    let more = (ending.cells_left_out > 0)
        .then(|| Html::note(format!("{} left out.", count(ending.cells_left_out, "more cell"))));
    Html::text("Final state").heading() + cells.chain(more).collect()
}

fn cell(printer: Printer<'_>, l: Location, value: &Term) -> Html {
    Html::code(format!("{} = {}", printer.names.location(l), printer.brief(value)))
}

fn moment(recording: &Recording<'_>, number: usize, moment: &Moment) -> Html {
    let printer = recording.program.printer();
    let mut facts = Html::default();
    let mut fact = |name, what: Html| facts += Html::text(name).within("dt") + what.within("dd");
    if let Some((axiom, congruences)) = moment.rules.split_last() {
        let hidden = congruences.len().saturating_sub(MOST_RULES);
        let more = (hidden > 0).then(|| count(hidden, "more rule"));
        let names = congruences[hidden..].iter().map(|rule| rule.name().to_string());
        let way: String = more.into_iter().chain(names).map(|name| name + " › ").collect();
        fact("rules", Html::text(way) + Html::text(axiom.name()).classed("span", "rule"));
    }
    if number > 0 {
        let seen = moment.entry.as_ref().map_or("ε".into(), |entry| observation(printer, entry));
        fact("observation", Html::code(seen));
        fact("active locks", Html::code(printer.locks(moment.active)));
    }
    if let Some(run) = &moment.run {
        fact("term", with_redex_marked(printer, run));
    }
    let written = moment.written().map(|(l, _)| l);
    let cells = moment.cells.iter().map(|(l, contents)| {
        let cell = cell(printer, *l, &contents.term());
        if written == Some(*l) { cell.within("mark") } else { cell }.within("div")
    });
    let more = Some(moment.cell_count - moment.cells.len()).filter(|more| *more > 0);
    let more = more.map(|more| Html::text(count(more, "more cell")).classed("div", "quiet"));
    if !moment.cells.is_empty() {
        fact("state", cells.chain(more).collect());
    }
    let title = match (number, recording.attacker) {
        (0, _) => "At the start".into(),
        (_, None) => format!("After step {number}"),
        (_, Some(_)) => format!("After observation {number}"),
    };
    (Html::text(title).subheading() + facts.within("dl")).classed("section", "moment")
}

pub(crate) fn observation(printer: Printer<'_>, entry: &Entry) -> String {
    match &entry.subject {
        Subject::Lock(lock) => format!("{} {}", entry.kind, printer.names.lock(*lock)),
        Subject::Cell(l, contents) => {
            format!("{} := {}", printer.names.location(*l), printer.brief(&contents.term()))
        }
    }
}

/// The printer knows no marks, so the redex is found by printing the term with a hole in its place.
fn with_redex_marked(printer: Printer<'_>, run: &Run) -> Html {
    const HOLE: &str = "□";
    let whole = printer.within(&run.term, TERM_WIDTH);
    if run.reading.is_value(&run.term) {
        return Html::listing(whole);
    }
    let redex = Redex::find(run.reading, &run.term, run.locks);
    let context = printer.within(&redex.plug(Term::var(Var::new(HOLE))), TERM_WIDTH);
    let marked = |text| Html::text(text).within("mark");
    let split = context.split_once(HOLE).and_then(|(before, after)| {
        Some((before, whole.strip_prefix(before)?.strip_suffix(after)?, after))
    });
    match split.filter(|_| !whole.ends_with('…')) {
        Some((before, redex, after)) => {
            (Html::text(before) + marked(redex) + Html::text(after)).within("pre")
        }
        None => {
            let redex = printer.within(redex.term, TERM_WIDTH);
            let apart = Html::text(format!("where {HOLE} is ")) + marked(&redex);
            Html::listing(&context) + apart.within("pre")
        }
    }
}
