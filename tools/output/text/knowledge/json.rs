//! The result of `whr knowledge` as JSON.

use super::sets::StateDescriber;
use super::{KnowledgeReport, shown_events};
use crate::metatheory::knowledge::{KnowledgeVerdict, ObservedRun};
use crate::output::text::commands::attacker_flag;
use serde_json::{Value, json};
use whr_semantics::State;

impl KnowledgeReport<'_> {
    pub fn json(&self) -> Value {
        let (report, printer) = (self.report, self.printer().for_json());
        let (universe, closed) = (&report.universe, &report.closed);
        let values =
            |values: &Vec<_>| Vec::from_iter(values.iter().map(|value| printer.brief(value)));
        let cells =
            universe.varied.iter().map(|(l, own)| (printer.names.location(*l), values(own)));
        let fixed = closed.fixed.iter().map(|(x, value)| (x.name(), printer.brief(value)));
        json!({
            "file": self.file,
            "verdict": report.verdict.to_string(),
            "by": match report.verdict {
                KnowledgeVerdict::SecureByTheorem => Some("theorem"),
                KnowledgeVerdict::SecureByExhaustion => Some("exhaustion"),
                KnowledgeVerdict::NoViolation => Some("universe"),
                KnowledgeVerdict::Insecure => Some("violation"),
                KnowledgeVerdict::HigherOrder | KnowledgeVerdict::Unfinished => None,
            },
            "first_order": report.higher_order.is_none(),
            "explanation": self.explanation(),
            "warnings": Vec::from_iter(report.warnings().iter().map(ToString::to_string)),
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
                "runs": Vec::from_iter(view.runs.iter().map(|run| self.run_json(run))),
            }))),
        })
    }

    fn state_json(&self, state: &State) -> Value {
        let printer = self.printer().for_json();
        let entry = |l| Some((printer.names.location(l), printer.brief(&state.get(l)?.value)));
        self.varied().into_iter().filter_map(entry).collect()
    }

    fn run_json(&self, run: &ObservedRun) -> Value {
        let printer = self.printer().for_json();
        let cells = StateDescriber::differing(printer, &self.varied(), &run.possible(0));
        let knowledge = |events| {
            let possible = run.possible(events);
            json!({ "states": possible.len(), "set": cells.set(&possible) })
        };
        let event = |n: usize| {
            json!({
                "position": n,
                "observation": printer.observation(&run.events[n - 1].observation),
                "locks": printer.names.lock_names(run.events[n - 1].active),
                "knowledge": knowledge(n),
            })
        };
        json!({
            "start": self.state_json(&run.start),
            "knowledge": knowledge(0),
            "trace": Vec::from_iter(shown_events(run).into_iter().map(event)),
            "complete": run.is_complete,
        })
    }
}
