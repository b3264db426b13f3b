//! The warnings of `whr check`: why a verdict that is not `insecure` still does not exit with 0.

use super::{CheckedFile, obstacle};
use crate::execution::plain::Difference;
use crate::output::text::commands::{Runs, describe_attacker};
use crate::output::text::diagnostic::line_aside;
use crate::output::text::json::placed;
use crate::output::text::style::{UNSURE, paint};
use crate::output::witness::{Detail, WitnessReport, contrasted, with_new_cells};
use crate::security::check::{
    Assessment, InsecureStart, LeakingRuns, ReleasedAddress, Unknown, ValuedName, Verdict,
    WarningKind,
};
use crate::surface::Printer;
use serde_json::{Map, Value, json};
use whr_relations::{Attacker, Side, Sides};
use whr_spec::Var;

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
        let assumed =
            self.report.assumed().map(|(name, is_provable)| self.assumed(name, is_provable));
        let others = self.released_address().into_iter().chain(starts).chain(assumed);
        self.strict_warning().into_iter().chain(others).collect()
    }

    fn assumed(&self, name: Var, is_provable: bool) -> Warning<'a> {
        let rest = match is_provable {
            true => "`whr` can prove it, so the word `assumed` can go.",
            false => {
                "No leak was found in it. `whr certify` writes its goal, to be proved by hand."
            }
        };
        let line = line_aside(self.source, self.place_of(name));
        let message =
            format!("the verdict takes `semantic {}`{line} on trust.\n{rest}", name.name());
        Warning { kind: WarningKind::Assumed, message, commands: Vec::new(), witness: None }
    }

    /// The keys of the JSON that concern the strict reading and the warnings.
    pub(super) fn warnings_json(&self) -> Map<String, Value> {
        let (report, strict) = (self.report, self.strict_warning());
        let named = |kind| strict.as_ref().filter(|it| it.kind == kind).map(Warning::json);
        let starts = report.insecure_starts.iter().map(|start| {
            let mut json = placed(self.insecure_start(start).json(), self.source, start.span);
            json["name"] = self.name_of(start.name).into();
            json["verdict"] = start.verdict.name().into();
            json
        });
        let address =
            self.released_address().zip(report.released_address.as_ref()).map(|(it, why)| {
                let mut json = it.json();
                json["name"] = why.culprit.map(|name| self.name_of(name)).into();
                json
            });
        let assumed = report.assumed().map(|(name, is_provable)| {
            let json =
                json!({ "name": name.name(), "message": self.assumed(name, is_provable).message });
            placed(json, self.source, self.place_of(name))
        });
        let keys = [
            ("warnings", report.warnings().into_iter().map(WarningKind::name).collect()),
            ("strict", json!(report.strict_verdict(self.options.reading).map(Verdict::name))),
            ("masked_leak", json!(named(WarningKind::MaskedLeak))),
            ("not_strict", json!(named(WarningKind::NotStrict))),
            ("released_address", json!(address)),
            ("insecure_start", starts.collect()),
            ("assumed", assumed.collect()),
        ];
        keys.into_iter().map(|(key, value)| (key.to_string(), value)).collect()
    }

    fn strict_warning(&self) -> Option<Warning<'a>> {
        let Assessment { verdict, culprit, .. } = self.report.not_strict()?;
        let subject = culprit.map_or("`main`".into(), |name| self.declaration(name));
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
        let (message, commands) =
            (self.masked_leak(masked), self.commands(masked, Some(masked.attacker)));
        Some(Warning { kind: WarningKind::MaskedLeak, message, commands, witness })
    }

    fn masked_leak(&self, runs: &LeakingRuns) -> String {
        let Sides { left, right } = self.quote(runs, &runs.leak.difference);
        format!(
            "{} leak to {}: one shows {left}, the other {right}.\n\
             A function or a reference is released before that, which Definition 4.3 can take for a relevant declassification.",
            two_runs(runs),
            describe_attacker(&self.program.names, runs.attacker),
        )
    }

    fn released_address(&self) -> Option<Warning<'a>> {
        let ReleasedAddress { culprit, is_out_of_time, runs } =
            self.report.released_address.as_ref()?;
        let subject = culprit
            .map_or("`main`".into(), |name| format!("the value of `{}`", self.name_of(name)));
        let finding = match runs.as_ref().and_then(|runs| Some((runs, runs.leak.release.as_ref()?))) {
            Some((runs, release)) => {
                let release = Difference::Events(release.map(|it| Some(it.clone())));
                let (first, then) = (self.quote(runs, &release), self.quote(runs, &runs.leak.difference));
                format!(
                    "It shows in {} that look alike to {}: one releases {} and then shows {}; the other releases {} and then shows {}.",
                    two_runs(runs),
                    describe_attacker(&self.program.names, runs.attacker),
                    first.left,
                    then.left,
                    first.right,
                    then.right
                )
            }
            None if *is_out_of_time => {
                "The time ran out before that was ruled out (`--seconds` gives more).".into()
            }
            None => "No proof rules that out, and no two plain runs were found that show it, so the program may be harmless.".into(),
        };
        let message = format!(
            "{subject} has no type, and may release the address of a hidden cell. After that a secret may decide which cell is shown, and both readings can overlook it.\n{finding}"
        );
        let commands = runs.as_ref().map(|runs| self.commands(runs, None)).unwrap_or_default();
        Some(Warning { kind: WarningKind::ReleasedAddress, message, commands, witness: None })
    }

    /// What each of the runs shows at one point.
    fn quote(&self, runs: &LeakingRuns, point: &Difference) -> Sides<String> {
        let (signature, declared) = (&self.program.signature, &self.program.names);
        let names = runs.cell_names.map(|cells| with_new_cells(declared, cells.iter().copied()));
        let printers = names.map(|names| Printer::new(signature, names));
        match point {
            Difference::Events(events) => {
                contrasted(declared, printers, events.map(Option::as_ref)).map(|it| {
                    it.as_ref().map_or("nothing more".into(), |words| format!("`{words}`"))
                })
            }
            Difference::Results(values) => Sides::from_fn(|side| {
                format!("the result `{}`", printers[side].brief(&values[side]))
            }),
        }
    }

    fn commands(&self, runs: &LeakingRuns, attacker: Option<Attacker>) -> Vec<String> {
        let LeakingRuns { start, client, .. } = runs;
        let runs = Runs { reading: self.options.reading, attacker, start, client };
        let commands = Side::BOTH.map(|side| runs.command(self.source, self.program, side));
        commands.into_iter().collect::<Option<_>>().unwrap_or_default()
    }

    fn name_of(&self, name: ValuedName) -> String {
        match name {
            ValuedName::Variable(x) => x.name().to_string(),
            ValuedName::Cell(l) => self.program.names.location(l),
        }
    }

    fn insecure_start(&self, start: &'a InsecureStart) -> Warning<'a> {
        let (name, ty) = (self.name_of(start.name), self.program.printer().brief_type(&start.ty));
        let line = line_aside(self.source, start.span);
        let strictly = if start.is_strict { " in the strict reading" } else { "" };
        let finding = match &start.verdict {
            Verdict::Unknown(why) => {
                format!("is not proved secure at `{ty}`{strictly}: {}", no_proof(why))
            }
            _ => format!("is insecure at `{ty}`{strictly}"),
        };
        let message = format!(
            "the value that the file gives `{name}`{line} {finding}.\n\
             The verdict covers runs that start from secure values, and `whr run` starts from this one."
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

fn two_runs(runs: &LeakingRuns) -> &'static str {
    if runs.client.uses.is_empty() {
        "two plain runs"
    } else {
        "two plain runs that go on to call a function"
    }
}

fn no_proof(why: &Unknown) -> String {
    match why {
        Unknown::Undecided(undecided) => obstacle(undecided, ""),
        Unknown::NoType => "`main` states no type, and none can be inferred".into(),
        Unknown::Literal(reading, _) => super::definitions::why_literal(*reading),
    }
}
