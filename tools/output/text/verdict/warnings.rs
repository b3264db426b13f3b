//! The warnings of `whr check`: why a verdict that is not `insecure` still does not exit with 0.

use super::{CheckedFile, obstacle};
use crate::execution::plain::Difference;
use crate::output::text::commands::{Runs, describe_attacker};
use crate::output::text::style::{UNSURE, paint};
use crate::output::witness::{Detail, WitnessReport};
use crate::security::check::{
    Assessment, InsecureStart, MaskedLeak, Unknown, ValuedName, Verdict, WarningKind,
};
use serde_json::{Map, Value, json};
use whr_relations::Side;

pub struct Warning<'a> {
    pub kind: WarningKind,
    /// One sentence to a line.
    pub message: String,
    /// Two `whr run`s that show a leak, or none.
    pub commands: Vec<String>,
    /// A witness, and a sentence that says what it refutes.
    pub witness: Option<(String, WitnessReport<'a>)>,
}

impl Warning<'_> {
    pub fn text(&self, detail: Detail) -> String {
        let heading = paint(UNSURE, format!("warning[{}]", self.kind.name()));
        let mut lines = vec![format!("{heading}: {}", self.message)];
        lines.extend(self.commands.iter().map(|command| format!("  {command}")));
        if let Some((lead, witness)) = &self.witness {
            lines.extend([lead.clone(), witness.text_without_commands(detail)]);
        }
        lines.join("\n").trim_end().into()
    }

    fn json(&self) -> Value {
        let witness = self.witness.as_ref().map(|(_, witness)| witness.json());
        json!({ "message": self.message, "commands": self.commands, "witness": witness })
    }
}

impl<'a> CheckedFile<'a> {
    pub fn warnings(&self) -> Vec<Warning<'a>> {
        let starts = self.report.insecure_starts.iter().map(|start| self.insecure_start(start));
        self.strict_warning().into_iter().chain(starts).collect()
    }

    /// The keys of the JSON that concern the strict reading and the warnings.
    pub(super) fn warnings_json(&self) -> Map<String, Value> {
        let (report, strict) = (self.report, self.strict_warning());
        let named = |kind| strict.as_ref().filter(|it| it.kind == kind).map(Warning::json);
        let starts = report.insecure_starts.iter().map(|start| {
            let mut json = self.insecure_start(start).json();
            json["name"] = self.name_of(start).into();
            json["line"] = start.span.map(|span| self.source.position(span).0).into();
            json["verdict"] = start.verdict.name().into();
            json
        });
        let keys = [
            ("warnings", report.warnings().into_iter().map(WarningKind::name).collect()),
            ("strict", json!(report.strict_verdict(self.options.reading).map(Verdict::name))),
            ("masked_leak", json!(named(WarningKind::MaskedLeak))),
            ("not_strict", json!(named(WarningKind::NotStrict))),
            ("insecure_start", starts.collect()),
        ];
        keys.into_iter().map(|(key, value)| (key.to_string(), value)).collect()
    }

    fn strict_warning(&self) -> Option<Warning<'a>> {
        let Assessment { verdict, culprit, .. } = self.report.not_strict()?;
        let subject = culprit.map_or("`main`".into(), |name| format!("`semantic {}`", name.name()));
        let witness = verdict.witness().map(|witness| {
            let lead = format!("In the strict reading (`--strict`), {subject} is insecure:");
            (lead, self.witness_about(culprit.map(ValuedName::Variable), witness))
        });
        let Some(masked) = &self.report.masked_leak else {
            let finding = match verdict {
                Verdict::Unknown(why) => format!(
                    "The strict reading would rule that out, but {subject} is not proved in it: {}.",
                    no_proof(why)
                ),
                _ => {
                    "No two plain runs were found that leak, so the program may be harmless.".into()
                }
            };
            let message = format!(
                "a function or a reference may be released, and after that Definition 4.3 can overlook a leak.\n{finding}"
            );
            return Some(Warning {
                kind: WarningKind::NotStrict,
                message,
                commands: Vec::new(),
                witness,
            });
        };
        let (message, commands) = (self.masked_leak(masked), self.masked_commands(masked));
        Some(Warning { kind: WarningKind::MaskedLeak, message, commands, witness })
    }

    fn masked_leak(&self, masked: &MaskedLeak) -> String {
        let printer = self.program.printer();
        let seen = match &masked.leak.difference {
            Difference::Events(events) => events.map(|event| match event {
                Some(event) => format!("`{}`", printer.observation(event)),
                None => "nothing more".into(),
            }),
            Difference::Results(values) => {
                values.map(|value| format!("the result `{}`", printer.brief(value)))
            }
        };
        let calling = if masked.is_called { " that call what `main` returns" } else { "" };
        format!(
            "two plain runs{calling} leak to {}: one shows {}, the other {}.\n\
             A function or a reference is released before that, which Definition 4.3 can take for a relevant declassification.",
            describe_attacker(&self.program.names, masked.attacker),
            seen.left,
            seen.right
        )
    }

    fn masked_commands(&self, masked: &MaskedLeak) -> Vec<String> {
        let (reading, attacker) = (self.options.reading, Some(masked.attacker));
        let runs = Runs { reading, attacker, start: &masked.start };
        let sides = Side::BOTH.into_iter().filter(|_| !masked.is_called);
        let commands = sides.map(|side| runs.command(self.source, self.program, side));
        commands.collect::<Option<_>>().unwrap_or_default()
    }

    fn name_of(&self, start: &InsecureStart) -> String {
        match start.name {
            ValuedName::Variable(x) => x.name().to_string(),
            ValuedName::Cell(l) => self.program.names.location(l).to_string(),
        }
    }

    fn insecure_start(&self, start: &'a InsecureStart) -> Warning<'a> {
        let (name, ty) = (self.name_of(start), self.program.printer().brief_type(&start.ty));
        let line = start.span.map(|span| format!(" (line {})", self.source.position(span).0));
        let strictly = if start.is_strict { " in the strict reading" } else { "" };
        let finding = match &start.verdict {
            Verdict::Unknown(why) => {
                format!("is not proved secure at `{ty}`{strictly}: {}", no_proof(why))
            }
            _ => format!("is insecure at `{ty}`{strictly}"),
        };
        let message = format!(
            "the value that the file gives `{name}`{} {finding}.\n\
             The verdict covers runs that start from secure values, and `whr run` starts from this one.",
            line.unwrap_or_default()
        );
        let witness = start.verdict.witness().map(|witness| {
            (
                format!("How the value of `{name}` fails:"),
                self.witness_about(Some(start.name), witness),
            )
        });
        Warning { kind: WarningKind::InsecureStart, message, commands: Vec::new(), witness }
    }
}

fn no_proof(why: &Unknown) -> String {
    match why {
        Unknown::Undecided(undecided) => obstacle(undecided, ""),
        Unknown::NoType => "`main` states no type, and none can be inferred".into(),
    }
}
