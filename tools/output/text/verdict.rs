//! The result of `whr check`, in words and in JSON.

use super::commands::{Runs, describe_attacker};
use super::style::{BAD, GOOD, UNSURE, count, paint, printable};
use super::type_error;
use super::typing::notes::Notes;
use crate::execution::plain::Difference;
use crate::output::witness::{Detail, File, WitnessReport};
use crate::security::check::{By, MaskedLeak, Options, Report, Unknown, Verdict};
use crate::security::solver::{Obstacle, Undecided};
use crate::surface::{Program, Source};
use crate::typing::TypeError;
use serde_json::{Value, json};
use whr_relations::{Side, Sides};

#[derive(Clone, Copy)]
pub struct Checked<'a> {
    pub source: &'a Source,
    pub program: &'a Program,
    pub options: Options,
    pub report: &'a Report,
}

impl<'a> Checked<'a> {
    pub fn witness(&self) -> Option<WitnessReport<'a>> {
        let Self { source, program, options, report } = *self;
        let file = File { source, program, type_error: report.type_error.as_ref() };
        let witness = report.verdict.witness()?;
        Some(WitnessReport::new(Sides::both(file), options.reading, witness, report.culprit))
    }

    /// What follows the verdict on the first line.
    pub fn summary(&self) -> String {
        let at = self
            .report
            .ty
            .as_ref()
            .map(|ty| format!(" at `{}`", self.program.printer().brief_type(ty)))
            .unwrap_or_default();
        match (&self.report.verdict, self.report.culprit) {
            (Verdict::Secure(By::Typing), _) => format!("{at}, by typing (Theorem 4.3)"),
            (Verdict::Secure(By::Semantics), _) => format!("{at}, by the logical relation"),
            (Verdict::Insecure(_), Some(name)) => {
                format!(": `semantic {}` is not secure at its type", name.name())
            }
            (Verdict::Unknown(_), Some(name)) => {
                format!(": `semantic {}` is neither proved nor refuted", name.name())
            }
            (_, None) => at,
        }
    }

    /// Paragraphs on how the verdict was reached, other than the witness.
    pub fn remarks(&self) -> Vec<String> {
        let proved = self.report.proved.iter().map(|(name, by)| {
            format!(
                "`semantic {}` is proved {}.",
                name.name(),
                if *by == By::Typing { "by typing" } else { "by the logical relation" }
            )
        });
        let mut remarks: Vec<String> = proved.collect();
        if let Some(TypeError::OutOfTime) = self.report.type_error {
            remarks.push("The time ran out before it was known to have a type.".into());
        } else if let (Some(error), None) = (&self.report.type_error, self.report.verdict.witness())
        {
            // A witness has lines of its own to point at, and this error may be about a harmless one.
            let diagnostic = type_error::explain(self.program, error);
            let place = diagnostic
                .labels
                .first()
                .map(|(span, _)| format!(" (line {})", self.source.position(*span).0))
                .unwrap_or_default();
            remarks.push(format!(
                "It has no type: {}{place}. `whr type` explains.",
                diagnostic.message
            ));
            if self.report.verdict.is_secure()
                && self.report.masked_leak.is_none()
                && self.options.reading == whr_spec::Reading::CORRECTED
            {
                remarks.push("`whr repair` looks for an equivalent program that has one.".into());
            }
        }
        match &self.report.verdict {
            Verdict::Unknown(Unknown::Undecided(undecided)) => remarks.extend([
                format!("No proof: {}.", obstacle(undecided)),
                format!("No refutation: {}.", tried(undecided)),
            ]),
            Verdict::Unknown(Unknown::NoType) => remarks
                .push("Security is relative to a type. State one, as in `main : unit = …`.".into()),
            _ => {}
        }
        remarks
    }

    pub fn text(&self) -> String {
        self.text_in(Detail::Folded)
    }

    pub fn text_in(&self, detail: Detail) -> String {
        let style = match self.report.verdict {
            Verdict::Secure(_) => GOOD,
            Verdict::Insecure(_) => BAD,
            Verdict::Unknown(_) => UNSURE,
        };
        let mut lines = vec![format!(
            "{}: {}{}",
            printable(&self.source.name),
            paint(style, self.report.verdict.name()),
            self.summary()
        )];
        lines.extend(self.remarks());
        lines.extend(self.witness().map(|witness| witness.text(detail)));
        if let Some(masked) = &self.report.masked_leak {
            lines.push(format!(
                "{}: {}",
                paint(UNSURE, "warning[masked-leak]"),
                self.masked_leak(masked)
            ));
            lines.extend(self.masked_commands(masked).iter().map(|command| format!("  {command}")));
        }
        lines.extend(self.notes().texts());
        lines.join("\n")
    }

    pub fn notes(&self) -> Notes<'a> {
        Notes::new(self.source, self.program)
    }

    pub fn masked_leak(&self, masked: &MaskedLeak) -> String {
        let printer = self.program.printer();
        let seen = match &masked.leak.difference {
            Difference::Events(events) => events.map(|event| {
                event.as_ref().map_or("nothing more".into(), |event| {
                    format!("`{}`", printer.observation(event))
                })
            }),
            Difference::Results(values) => {
                values.map(|value| format!("the result `{}`", printer.brief(value)))
            }
        };
        let applied = if masked.calls == 0 {
            String::new()
        } else {
            format!(" of `main` applied to {}", count(masked.calls, "argument"))
        };
        format!(
            "two plain runs{applied} leak to {}: one shows {}, the other {}.\n\
             A function or a reference is released before that, which Definition 4.3 can take for a relevant declassification.",
            describe_attacker(&self.program.names, masked.attacker),
            seen.left,
            seen.right
        )
    }

    pub fn masked_commands(&self, masked: &MaskedLeak) -> Vec<String> {
        let (reading, attacker) = (self.options.reading, Some(masked.attacker));
        let runs = Runs { reading, attacker, start: &masked.start };
        let sides = Side::BOTH.into_iter().filter(|_| masked.calls == 0);
        let commands = sides.map(|side| runs.command(self.source, self.program, side));
        commands.collect::<Option<_>>().unwrap_or_default()
    }

    pub fn json(&self) -> Value {
        let report = self.report;
        let unknown = match &report.verdict {
            Verdict::Unknown(Unknown::Undecided(undecided)) => {
                json!({ "obstacle": obstacle(undecided), "tried": tried(undecided) })
            }
            Verdict::Unknown(Unknown::NoType) => {
                json!({ "obstacle": "`main` states no type, and none can be inferred", "tried": "the types unit, nat and bool" })
            }
            _ => Value::Null,
        };
        self.notes().beside(json!({
            "file": self.source.name,
            "typed": report.is_typed(),
            "type": report.ty.as_ref().map(|ty| self.program.printer().ty(ty)),
            "verdict": report.verdict.name(),
            "by": if report.by() == By::Typing { "typing" } else { "semantics" },
            "declaration": report.culprit.map(|name| name.name()),
            "warnings": report.warnings(),
            "masked_leak": report.masked_leak.as_ref().map(|masked| json!({ "message": self.masked_leak(masked), "commands": self.masked_commands(masked) })),
            "witness": self.witness().map(|witness| witness.json()),
            "unknown": unknown,
            "type_error": report.type_error.as_ref().map(|error| type_error::json(self.source, self.program, error)),
        }))
    }
}

fn obstacle(undecided: &Undecided) -> &'static str {
    match undecided.obstacle {
        Obstacle::Time => "the time ran out (`--seconds` gives more)",
        Obstacle::Memory => "the game outgrew the memory that it may use",
        Obstacle::Growth => "a term or a number outgrew the limit on nodes",
        Obstacle::HigherOrderRelease => {
            "a function or a reference is written under a lock that the attacker lacks, and whether that is a relevant declassification depends on the step index or the world"
        }
        Obstacle::Loop => "no invariant was found for a loop that has no type",
        Obstacle::Arithmetic => "it rests on non-linear arithmetic",
        Obstacle::NoConcreteAttack => "the game is lost when inputs and states are left symbolic",
    }
}

fn tried(undecided: &Undecided) -> String {
    let (choices, attackers) = (
        count(undecided.choices_tried as usize, "choice"),
        count(undecided.attackers_tried.len(), "attacker"),
    );
    let until = if undecided.out_of_time { " before the time ran out" } else { "" };
    format!(
        "the literal relation survived {choices} of inputs, states and locks by {attackers}{until}"
    )
}
