//! The result of `whr knowledge`, in words.

mod json;
mod sets;

use crate::metatheory::knowledge::{
    AttackerView, Caveat, FUNCTION_INDEX, KnowledgeVerdict, ObservedRun, Report,
};
use crate::output::text::commands::{attacker_flag, describe_attacker};
use crate::output::text::style::{
    BAD, GOOD, HEADING, UNSURE, columns, count, paint, printable_name,
};
use crate::surface::{Printer, Program};
use sets::{StateDescriber, listed};
use whr_relations::flow_locks::Prefixes;
use whr_spec::Location;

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

const MOST_VIEWS: usize = 8;
/// A longer run shows this many events at each end, and as many between that shrink the knowledge.
const EVENTS_AT_EACH_END: usize = 12;

#[derive(Clone, Copy)]
pub struct KnowledgeReport<'a> {
    pub file: &'a str,
    pub program: &'a Program,
    pub report: &'a Report,
}

impl KnowledgeReport<'_> {
    fn printer(&self) -> Printer<'_> {
        Printer::new(&self.program.signature, &self.report.closed.names)
    }

    fn varied(&self) -> Vec<Location> {
        self.report.universe.varied.iter().map(|(l, _)| *l).collect()
    }

    pub fn text(&self) -> String {
        let (style, how) = match self.report.verdict {
            KnowledgeVerdict::SecureByTheorem => (GOOD, "in every universe, by Theorem 5.1"),
            KnowledgeVerdict::SecureByExhaustion => {
                (GOOD, "in every universe, as this one is exhaustive")
            }
            KnowledgeVerdict::NoViolation => {
                (UNSURE, "with no violation in the universe below, which is no proof for others")
            }
            KnowledgeVerdict::Insecure => (BAD, "by Definition 5.2"),
            KnowledgeVerdict::HigherOrder => (UNSURE, "as Definition 5.2 is for first-order state"),
            KnowledgeVerdict::Unfinished => (UNSURE, "as the search was cut short"),
        };
        let verdict = paint(style, self.report.verdict);
        let only = self.report.only.map(|only| attacker_flag(self.printer().names, only));
        let against = only.map(|only| format!(" against `{only}`")).unwrap_or_default();
        let mut lines =
            vec![format!("{}: Flow-Lock {verdict}{against}, {how}", printable_name(self.file))];
        lines.extend(self.explanation());
        lines.push(self.universe());
        lines.extend(self.inputs());
        let mut views = Vec::from_iter(&self.report.views);
        views.sort_by_key(|view| !view.is_violated());
        for view in views.iter().take(MOST_VIEWS) {
            lines.push(String::new());
            lines.extend(self.view(view));
        }
        if views.len() > MOST_VIEWS {
            let rest = count(views.len() - MOST_VIEWS, "more attacker");
            lines.push(format!("\n{rest} not shown; `--attacker` picks one."));
        }
        for name in self.report.warnings() {
            lines.push(format!(
                "\n{}: {}",
                paint(UNSURE, format!("warning[{name}]")),
                warning(name)
            ));
        }
        lines.join("\n")
    }

    fn explanation(&self) -> Option<String> {
        match (&self.report.higher_order, self.report.verdict) {
            (Some(ty), _) => Some(format!(
                "A cell holds a function, at `{}`. One that diverges looks like every other, so looking alike\n\
                 is not transitive, and knowledge sets can differ where nothing leaks. `whr check` applies.\n\
                 Below, functions are compared in a finite model, up to step index {}.",
                self.printer().brief_type(ty),
                FUNCTION_INDEX.get()
            )),
            (_, KnowledgeVerdict::Unfinished) if self.report.out_of_time => {
                Some("No violation was found before the time ran out (`--seconds` gives more).".into())
            }
            (_, KnowledgeVerdict::Unfinished) => Some(
                "No violation was found, but some run was not followed to its end (`--fuel` gives more)."
                    .into(),
            ),
            (_, KnowledgeVerdict::SecureByExhaustion | KnowledgeVerdict::NoViolation) => Some(
                "Definition 5.2 looks only at the observations of whole runs. `whr check` is stricter."
                    .into(),
            ),
            _ => None,
        }
    }

    fn universe(&self) -> String {
        let (universe, views) = (&self.report.universe, &self.report.views);
        let cells = StateDescriber { printer: self.printer(), cells: Vec::new() };
        let ranges = listed(universe.varied.iter().map(|(l, values)| cells.range(*l, values)));
        let states = count(universe.states.len(), "initial state");
        let states = match (universe.varied.is_empty(), universe.is_sampled) {
            (true, _) => format!("{states}, since the program reads nothing that could differ"),
            (_, true) => format!("a sample of {states} with {ranges}"),
            (_, false) => format!("{states}, with {ranges}"),
        };
        let only = if self.report.has_every_attacker { "" } else { ", not all that there are" };
        format!("Universe: {states}; {}{only}.", count(views.len(), "attacker"))
    }

    /// What was done to close the program, beyond taking its inputs for cells.
    fn inputs(&self) -> Vec<String> {
        let (closed, printer) = (&self.report.closed, self.printer());
        let constant = listed(closed.constant.iter().map(|x| format!("`{}`", x.name())));
        let fixed =
            |(x, value): &(whr_spec::Var, _)| format!("`{} = {}`", x.name(), printer.brief(value));
        let targets = listed(closed.targets.iter().map(|l| printer.names.location(*l)));
        let notes = [
            ("Only constant functions are tried for", constant),
            ("Held fixed:", listed(closed.fixed.iter().map(fixed))),
            ("Added to θ, for references to point at:", targets),
        ];
        let notes = notes.into_iter().filter(|(_, list)| !list.is_empty());
        notes.map(|(note, list)| format!("{note} {list}.")).collect()
    }

    fn view(&self, view: &AttackerView) -> Vec<String> {
        let attacker = describe_attacker(self.printer().names, view.attacker);
        let mut lines = vec![paint(HEADING, format!("Attacker {attacker}"))];
        let known = self.varied().into_iter().filter(|l| view.low.get(*l).is_some()).collect();
        let low = StateDescriber { printer: self.printer(), cells: known }.set(&[&view.low]);
        lines.extend((!low.is_empty()).then(|| format!("  L has {low}")));
        for run in &view.runs {
            lines.extend(columns(&self.run(run)).iter().map(|line| format!("  {line}")));
        }
        if view.runs.is_empty() && view.states_without_runs > 0 {
            lines.push("  No state is low-equivalent to itself, so there is no run.".into());
        }
        if view.is_violated() {
            lines.push(
                "  These two runs look alike before their last observations, and one makes that with no lock\n  \
                 open that the attacker lacks. Yet the knowledge sets differ."
                    .into(),
            );
        }
        lines
    }

    fn run(&self, run: &ObservedRun) -> Vec<Vec<String>> {
        let printer = self.printer();
        let cells = StateDescriber::differing(printer, &self.varied(), &run.possible(0));
        let row = |what: String, locks: String, events: usize| {
            let possible = run.possible(events);
            let is_news = events == 0 || run.shrinks_at(events);
            let set = if is_news { cells.set(&possible) } else { String::new() };
            vec![what, locks, count(possible.len(), "state"), set]
        };
        let start = match cells.set(&[&run.start]) {
            start if start.is_empty() => "at the start".into(),
            start => format!("from {start}"),
        };
        let (mut rows, mut last) = (vec![row(start, String::new(), 0)], 0);
        for n in shown_events(run) {
            let event = &run.events[n - 1];
            rows.extend((n > last + 1).then(|| vec![format!("  … {} more", n - last - 1)]));
            let what = format!("  {}", printer.observation(&event.observation));
            rows.push(row(what, format!("under {}", printer.locks(event.active)), n));
            last = n;
        }
        rows
    }
}

/// The positions, from 1, of the events that are shown.
fn shown_events(run: &ObservedRun) -> Vec<usize> {
    let (length, mut room) = (run.events.len(), EVENTS_AT_EACH_END);
    let is_shown = |n: &usize| {
        let is_at_an_end = *n <= EVENTS_AT_EACH_END || n + EVENTS_AT_EACH_END > length;
        let is_news = !is_at_an_end && room > 0 && run.shrinks_at(*n);
        room -= usize::from(is_news);
        is_at_an_end || is_news
    };
    (1..=length).filter(is_shown).collect()
}

fn warning(name: Caveat) -> &'static str {
    match name {
        Caveat::FreshPrefix => {
            "two runs leak after showing a fresh location, which the world of Definition 5.2\n\
             cannot match. `--prefixes future` shows them; `whr paper flow-lock-prefix` explains."
        }
        Caveat::NoRuns => {
            "some states keep a reference to a secret cell in a visible one, and so start no run.\n\
             Definition 5.2 says nothing of them; `whr paper low-equivalence` explains."
        }
    }
}
