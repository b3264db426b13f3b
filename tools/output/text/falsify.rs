//! The result of `whr falsify`, in words and in JSON.

use super::definitions;
use super::style::{BAD, GOOD, HEADING, UNSURE, columns, count, paint};
use crate::limits::with_commas;
use crate::metatheory::falsify::{BrokenProperty, CHOICES, Counterexample, INDEX, Report};
use serde_json::{Value, json};
use whr_spec::{Condition, Printed};

impl Report {
    fn waived(&self) -> Vec<&'static str> {
        self.search.waivers.iter().map(Condition::name).collect()
    }

    fn printed(&self) -> Vec<&'static str> {
        self.search.reading.printed().map(Printed::name).collect()
    }

    fn time(&self) -> String {
        match self.elapsed.as_secs_f64() {
            seconds if seconds < 1.0 => format!("{:.1} ms", 1000.0 * seconds),
            seconds => format!("{seconds:.1} s"),
        }
    }

    pub fn summary(&self) -> String {
        let (tally, seed) = (self.tally, self.search.seed);
        let effort =
            format!("{} (seed {seed}, {})", count(tally.tried as usize, "program"), self.time());
        if let Some(found) = &self.counterexample {
            let size = count(found.nodes(), "node");
            return format!("{} of {size} after {effort}", paint(BAD, "A counterexample"));
        }
        let mut lines = vec![format!("{} in {effort}.", paint(GOOD, "No counterexample"))];
        if self.search.is_literal() && !self.search.plain_only {
            lines.push(format!(
                "All went through the literal relation{}, at step index {}, with {CHOICES} choices for each attacker. None was proved.",
                definitions::in_reading(self.search.reading),
                INDEX.get()
            ));
        } else if tally.proved + tally.undecided > 0 {
            let [proved, undecided, replayed] =
                [tally.proved, tally.undecided, tally.replayed].map(|n| with_commas(n as usize));
            lines.push(format!(
                "All went through plain runs. The solver proved {proved} secure and left {undecided} undecided."
            ));
            lines.push(format!("The literal relation was played against {replayed} of the proofs, and refuted none."));
        }
        if tally.untyped > 0 {
            lines.push(format!(
                "{}: {} failed a test but had no type, so the generator and inference disagree.",
                paint(UNSURE, "warning"),
                count(tally.untyped as usize, "program")
            ));
        }
        lines.push("This is evidence, not a proof.".into());
        lines.join("\n")
    }

    /// The counterexample, under a comment that says how to confirm it.
    pub fn file(&self) -> Option<String> {
        let found = self.counterexample.as_ref()?;
        let flag = |name: &str, values: Vec<&str>| {
            if values.is_empty() {
                String::new()
            } else {
                format!(" --{name} {}", values.join(","))
            }
        };
        let (waive, printed) = (flag("waive", self.waived()), flag("printed", self.printed()));
        // With neither flag, `check` would take the program's type for a proof.
        let is_unflagged = waive.is_empty() && printed.is_empty() && !self.search.is_literal();
        let means = match () {
            () if self.search.literal || found.is_proved => " --literal",
            () if is_unflagged => " --semantic",
            () => "",
        };
        let variation = definitions::flag(self.search.reading);
        let dispute = match found.is_proved {
            true => "-- The kernel proves it, so its moves do not hold of this relation.\n",
            false => "",
        };
        let check = if found.is_refuted { "refutes it" } else { "does not refute it" };
        Some(format!(
            "-- Typed, yet {}.\n-- `whr type{waive}` accepts it; `whr check{means}{printed}{variation}` {check}.\n{dispute}{}",
            description(found.fault),
            found.source
        ))
    }

    pub fn json(&self) -> Value {
        let (tally, found) = (self.tally, self.counterexample.as_ref());
        let json = json!({
            "found": found.is_some(),
            "program": self.file(),
            "tried": tally.tried,
            "seconds": self.elapsed.as_secs_f64(),
            "seed": self.search.seed,
            "waived": self.waived(),
            "printed": self.printed(),
            "strict": self.search.reading.is_strict(),
            "proved": tally.proved,
            "replayed": tally.replayed,
            "undecided": tally.undecided,
            "untyped": tally.untyped,
            "nodes": found.map(Counterexample::nodes),
            "fault": found.map(|found| found.fault.to_string()),
            "refuted": found.map(|found| found.is_refuted),
            "proved_too": found.map(|found| found.is_proved),
        });
        definitions::beside(json, self.search.reading, self.search.is_literal())
    }
}

fn description(fault: BrokenProperty) -> &'static str {
    match fault {
        BrokenProperty::Progress => "a run gets stuck",
        BrokenProperty::Preservation => "a run gives a value that is not of its type",
        BrokenProperty::Pc => "a run makes an observation below the pc",
        BrokenProperty::Leak => "an attacker tells two runs apart",
        BrokenProperty::Relation => "it is not in the logical relation",
    }
}

/// The searches of `--waive each`: their sums, and each one's own object.
pub fn table_json(searches: &[Report]) -> Value {
    json!({
        "found": searches.iter().any(|report| report.counterexample.is_some()),
        "program": null,
        "tried": searches.iter().map(|report| report.tally.tried).sum::<u64>(),
        "seconds": searches.iter().map(|report| report.elapsed.as_secs_f64()).sum::<f64>(),
        "conditions": Vec::from_iter(searches.iter().map(Report::json)),
    })
}

/// A row for each search, with its counterexample on one line.
pub fn table(searches: &[Report]) -> String {
    let heading = ["condition", "time", "tried", "nodes", "fault", "smallest counterexample"];
    let row = |report: &Report| {
        let tried = with_commas(report.tally.tried as usize);
        let found = match &report.counterexample {
            Some(found) => [found.nodes().to_string(), found.fault.to_string(), one_line(found)],
            None => ["-", "-", "none found"].map(String::from),
        };
        Vec::from_iter([report.waived().join(","), report.time(), tried].into_iter().chain(found))
    };
    let heading = Vec::from(heading.map(|title| paint(HEADING, title)));
    let mut lines = columns(&Vec::from_iter([heading].into_iter().chain(searches.iter().map(row))));
    let refuted = searches.iter().filter(|report| report.counterexample.is_some()).count();
    lines.push(format!(
        "{refuted} of {} have a counterexample.",
        count(searches.len(), "condition")
    ));
    lines.join("\n")
}

/// The judgment without its starting values, which is still a `.whr` file.
fn one_line(found: &Counterexample) -> String {
    let mut program = found.program.clone();
    program.cells.retain(|cell| found.program.main.locations_from(cell.id).any(|l| l == cell.id));
    program.cells.iter_mut().for_each(|cell| cell.value = None);
    program.inputs.iter_mut().for_each(|input| input.value = None);
    Vec::from_iter(program.to_source().lines().map(str::trim)).join("  ")
}
