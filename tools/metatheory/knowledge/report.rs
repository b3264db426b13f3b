//! The result of `whr knowledge`, in words and in JSON.

use super::sets::{Cells, listed};
use super::{FUNCTION_INDEX, Report, Story, Verdict, View};
use crate::output::text::commands::{attacker_flag, describe_attacker};
use crate::output::text::style::{BAD, GOOD, HEADING, UNSURE, columns, count, paint};
use crate::surface::{Printer, Program};
use serde_json::{Value, json};
use whr_semantics::State;
use whr_spec::Location;

const MOST_VIEWS: usize = 8;
/// A longer run shows this many events at each end, and as many of those that teach something.
const EVENTS_AT_EACH_END: usize = 12;

#[derive(Clone, Copy)]
pub struct Shown<'a> {
    pub file: &'a str,
    pub program: &'a Program,
    pub report: &'a Report,
}

impl Shown<'_> {
    fn printer(&self) -> Printer<'_> {
        Printer::new(&self.program.signature, &self.report.closed.names)
    }

    fn varied(&self) -> Vec<Location> {
        self.report.universe.varied.iter().map(|(l, _)| *l).collect()
    }

    pub fn text(&self) -> String {
        let (style, how) = match self.report.verdict {
            Verdict::SecureByTheorem => (GOOD, "in every universe, by Theorem 5.1"),
            Verdict::SecureByExhaustion => (GOOD, "in every universe, as this one is exhaustive"),
            Verdict::NoViolation => {
                (UNSURE, "with no violation in the universe below, which is no proof for others")
            }
            Verdict::Insecure => (BAD, "by Definition 5.2"),
            Verdict::HigherOrder => (UNSURE, "as Definition 5.2 is for first-order state"),
            Verdict::Unfinished => (UNSURE, "as the search was cut short"),
        };
        let verdict = paint(style, self.report.verdict.name());
        let only = self.report.only.map(|only| attacker_flag(self.printer().names, only));
        let against = only.map(|only| format!(" against `{only}`")).unwrap_or_default();
        let mut lines = vec![format!("{}: Flow-Lock {verdict}{against}, {how}", self.file)];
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
            (_, Verdict::Unfinished) if self.report.out_of_time => {
                Some("No violation was found before the time ran out (`--seconds` gives more).".into())
            }
            (_, Verdict::Unfinished) => Some(
                "No violation was found, but some run was not followed to its end (`--fuel` gives more)."
                    .into(),
            ),
            (_, Verdict::SecureByExhaustion | Verdict::NoViolation) => Some(
                "Definition 5.2 looks only at the observations of whole runs. `whr check` is stricter."
                    .into(),
            ),
            _ => None,
        }
    }

    fn universe(&self) -> String {
        let (universe, views) = (&self.report.universe, &self.report.views);
        let cells = Cells { printer: self.printer(), cells: Vec::new() };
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

    fn view(&self, view: &View) -> Vec<String> {
        let attacker = describe_attacker(self.printer().names, view.attacker);
        let mut lines = vec![paint(HEADING, format!("Attacker {attacker}"))];
        let known = self.varied().into_iter().filter(|l| view.low.get(*l).is_some()).collect();
        let low = Cells { printer: self.printer(), cells: known }.set(&[&view.low]);
        lines.extend((!low.is_empty()).then(|| format!("  L has {low}")));
        for story in &view.stories {
            lines.extend(columns(&self.story(story)).iter().map(|line| format!("  {line}")));
        }
        if view.stories.is_empty() && view.states_without_runs > 0 {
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

    fn story(&self, story: &Story) -> Vec<Vec<String>> {
        let printer = self.printer();
        let cells = Cells::differing(printer, &self.varied(), &story.possible(0));
        let row = |what: String, locks: String, events: usize| {
            let possible = story.possible(events);
            let is_news = events == 0 || story.shrinks_at(events);
            let set = if is_news { cells.set(&possible) } else { String::new() };
            vec![what, locks, count(possible.len(), "state"), set]
        };
        let start = match cells.set(&[&story.start]) {
            start if start.is_empty() => "at the start".into(),
            start => format!("from {start}"),
        };
        let (mut rows, mut last) = (vec![row(start, String::new(), 0)], 0);
        for n in shown_events(story) {
            let event = &story.events[n - 1];
            rows.extend((n > last + 1).then(|| vec![format!("  … {} more", n - last - 1)]));
            let what = format!("  {}", printer.observation(&event.observation));
            rows.push(row(what, format!("under {}", printer.locks(event.active)), n));
            last = n;
        }
        rows
    }

    pub fn json(&self) -> Value {
        let (report, printer) = (self.report, self.printer());
        let (universe, closed) = (&report.universe, &report.closed);
        let values =
            |values: &Vec<_>| Vec::from_iter(values.iter().map(|value| printer.brief(value)));
        let cells =
            universe.varied.iter().map(|(l, own)| (printer.names.location(*l), values(own)));
        let fixed = closed.fixed.iter().map(|(x, value)| (x.name(), printer.brief(value)));
        json!({
            "file": self.file,
            "verdict": report.verdict.name(),
            "by": match report.verdict {
                Verdict::SecureByTheorem => Some("theorem"),
                Verdict::SecureByExhaustion => Some("exhaustion"),
                Verdict::NoViolation => Some("universe"),
                Verdict::Insecure => Some("violation"),
                Verdict::HigherOrder | Verdict::Unfinished => None,
            },
            "first_order": report.higher_order.is_none(),
            "explanation": self.explanation(),
            "warnings": report.warnings(),
            "universe": {
                "states": universe.states.len(),
                "cells": Value::from_iter(cells),
                "sampled": universe.is_sampled,
                "exhaustive": universe.is_exhaustive,
                "every_attacker": report.has_every_attacker,
                "constant_functions": Vec::from_iter(closed.constant.iter().map(|x| x.name())),
                "fixed": Value::from_iter(fixed),
            },
            "attackers": Vec::from_iter(report.views.iter().map(|view| json!({
                "attacker": attacker_flag(printer.names, view.attacker),
                "violated": view.is_violated(),
                "pairs": view.pairs,
                "low": self.state_json(&view.low),
                "runs": Vec::from_iter(view.stories.iter().map(|story| self.story_json(story))),
            }))),
        })
    }

    fn state_json(&self, state: &State) -> Value {
        let printer = self.printer();
        let entry = |l| Some((printer.names.location(l), printer.brief(&state.get(l)?.value)));
        self.varied().into_iter().filter_map(entry).collect()
    }

    fn story_json(&self, story: &Story) -> Value {
        let printer = self.printer();
        let cells = Cells::differing(printer, &self.varied(), &story.possible(0));
        let knowledge = |events| {
            let possible = story.possible(events);
            json!({ "states": possible.len(), "set": cells.set(&possible) })
        };
        let event = |n: usize| {
            json!({
                "position": n,
                "observation": printer.observation(&story.events[n - 1].observation),
                "locks": printer.names.lock_names(story.events[n - 1].active),
                "knowledge": knowledge(n),
            })
        };
        json!({
            "start": self.state_json(&story.start),
            "knowledge": knowledge(0),
            "trace": Vec::from_iter(shown_events(story).into_iter().map(event)),
            "complete": story.is_complete,
        })
    }
}

/// Their numbers, from 1.
fn shown_events(story: &Story) -> Vec<usize> {
    let (length, mut room) = (story.events.len(), EVENTS_AT_EACH_END);
    let is_shown = |n: &usize| {
        let is_at_an_end = *n <= EVENTS_AT_EACH_END || n + EVENTS_AT_EACH_END > length;
        let is_news = !is_at_an_end && room > 0 && story.shrinks_at(*n);
        room -= usize::from(is_news);
        is_at_an_end || is_news
    };
    (1..=length).filter(is_shown).collect()
}

fn warning(name: &str) -> &'static str {
    match name {
        "fresh-prefix" => {
            "two runs leak after showing a fresh location, which the world of Definition 5.2\n\
             cannot match. `--prefixes future` shows them; `whr paper flow-lock-prefix` explains."
        }
        _ => {
            "some states keep a reference to a secret cell in a visible one, and so start no run.\n\
             Definition 5.2 says nothing of them; `whr paper low-equivalence` explains."
        }
    }
}
