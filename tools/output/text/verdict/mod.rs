//! The result of `whr check`, in words and in JSON.

pub mod relate;
mod warnings;

use super::diagnostic::line_aside;
use super::style::{BAD, GOOD, UNSURE, count, paint, printable_name};
use super::typing::notes::Notes;
use super::{definitions, late, type_error};
use crate::output::witness::{Detail, SourceFile, WitnessReport};
use crate::security::check::{By, Options, Report, Unknown, ValuedName, Verdict};
use crate::security::solver::{Obstacle, Undecided};
use crate::security::witness::Witness;
use crate::surface::{Program, Source, Span};
use crate::typing::TypeError;
use serde_json::{Value, json};
use whr_relations::Sides;
use whr_spec::{Type, Var};

#[derive(Clone, Copy)]
pub struct CheckedFile<'a> {
    pub source: &'a Source,
    pub program: &'a Program,
    pub options: Options,
    pub report: &'a Report,
}

impl<'a> CheckedFile<'a> {
    pub fn witness(&self) -> Option<WitnessReport<'a>> {
        let witness = self.report.verdict.witness()?;
        Some(self.witness_about(self.report.culprit.map(ValuedName::Variable), witness))
    }

    /// A witness about the value of `name`, or else about `main`.
    fn witness_about(&self, name: Option<ValuedName>, witness: &'a Witness) -> WitnessReport<'a> {
        let Self { source, program, options, report } = *self;
        let file = SourceFile { source, program, type_error: report.type_error.as_ref() };
        WitnessReport::new(Sides::both(file), options.reading, witness, name)
    }

    fn place_of(&self, name: Var) -> Option<Span> {
        ValuedName::Variable(name).value_in(self.program)?.1
    }

    /// `` `semantic f` ``, with its library if it is another file's.
    fn declaration(&self, name: Var) -> String {
        let file = self
            .place_of(name)
            .map(|span| self.source.file_at(span))
            .filter(|(_, number)| *number > 0);
        let file = file.map(|(file, _)| format!(" of {}", printable_name(&file.name)));
        format!("`semantic {}`{}", name.name(), file.unwrap_or_default())
    }

    /// The type that `main` was checked at. A library has none.
    fn ty(&self) -> Option<&'a Type> {
        self.report.ty.as_ref().filter(|_| self.program.library().is_none())
    }

    /// What follows the verdict on the first line.
    pub fn summary(&self) -> String {
        let at = self
            .ty()
            .map(|ty| format!(" at `{}`", self.program.printer().brief_type(ty)))
            .unwrap_or_default();
        let strictly = definitions::in_reading(self.options.reading);
        let at = at + &strictly;
        match (&self.report.verdict, self.report.culprit) {
            (Verdict::Secure(_), _) if self.program.library().is_some() => {
                format!("{at}, as a library")
            }
            (Verdict::Secure(By::Typing), _) => format!("{at}, by typing (Theorem 4.3)"),
            (Verdict::Secure(By::Semantics(_)), _) => format!("{at}, by the logical relation"),
            (Verdict::Insecure(_), Some(name)) => {
                format!(": {} is not secure at its type{strictly}", self.declaration(name))
            }
            (Verdict::Unknown(_), Some(name)) => {
                format!(": {} is neither proved nor refuted{strictly}", self.declaration(name))
            }
            _ => at,
        }
    }

    /// Paragraphs on how the verdict was reached, other than the witness.
    pub fn remarks(&self) -> Vec<String> {
        let proved = self.report.proved.iter().filter_map(|(name, by)| {
            let how = match by {
                By::Typing => "by typing",
                By::Semantics(_) => "by the logical relation",
                By::Assumption { .. } => return None,
            };
            Some(format!("{} is proved {how}.", self.declaration(*name)))
        });
        let waiting = self.program.uninstantiated().map(|template| {
            format!(
                "`semantic {}` is not yet instantiated: each instance is proved where it is used.",
                template.head()
            )
        });
        let mut remarks: Vec<String> = proved.chain(waiting).collect();
        if let Some(TypeError::OutOfTime) = self.report.type_error {
            remarks.push("The time ran out before it was known to have a type.".into());
        } else if let (Some(error), None) = (&self.report.type_error, self.report.verdict.witness())
        {
            // A witness has lines of its own to point at, and this error may be about a harmless one.
            let diagnostic = type_error::explain(self.program, error);
            let place = line_aside(self.source, diagnostic.place());
            remarks.push(format!(
                "It has no type: {}{place}. `whr type` explains.",
                diagnostic.message
            ));
            if self.report.passes() && self.options.reading.is_corrected() {
                remarks.push("`whr repair` looks for an equivalent program that has one.".into());
            }
        }
        remarks.extend(self.why_unknown());
        remarks.extend(definitions::edit());
        remarks
    }

    pub fn why_unknown(&self) -> Vec<String> {
        why_unknown(&self.report.verdict, &late::place(self))
    }

    pub fn text(&self) -> String {
        self.text_in(Detail::Folded)
    }

    pub fn text_in(&self, detail: Detail) -> String {
        let mut lines = vec![format!(
            "{}: {}{}",
            printable_name(&self.source.name),
            paint(colour(&self.report.verdict), self.report.verdict.name()),
            self.summary()
        )];
        lines.extend(self.remarks());
        lines.extend(self.witness().map(|witness| witness.text(detail)));
        lines.extend(self.warnings().iter().map(|warning| warning.text(detail)));
        lines.extend(self.notes().texts());
        lines.join("\n")
    }

    pub fn notes(&self) -> Notes<'a> {
        Notes::new(self.source, self.program)
    }

    pub fn json(&self) -> Value {
        let report = self.report;
        let is_by_typing = report.is_by_typing()
            && (self.program.library().is_none()
                || report.proved.iter().all(|(_, by)| by.is_typing()));
        let culprit = report.culprit.and_then(|name| self.place_of(name));
        let mut json = json!({
            "file": self.source.name,
            "typed": (!matches!(report.type_error, Some(TypeError::OutOfTime))).then(|| report.is_typed()),
            "library": self.program.library().is_some(),
            "uninstantiated": Vec::from_iter(self.program.uninstantiated().map(|it| it.name.var.name())),
            "type": self.ty().map(|ty| self.program.printer().ty(ty)),
            "verdict": report.verdict.name(),
            "by": if is_by_typing { "typing" } else { "semantics" },
            "declaration": report.culprit.map(|name| name.name()),
            "declaration_file": culprit.map(|span| &self.source.file_at(span).0.name),
            "witness": self.witness().map(|witness| witness.json()),
            "unknown": unknown_json(&report.verdict, &late::place(self)),
            "type_error": report.type_error.as_ref().map(|error| type_error::json(self.source, self.program, error)),
        });
        self.warnings_json().into_iter().for_each(|(key, value)| json[key] = value);
        definitions::beside(
            self.notes().beside(json),
            self.options.reading,
            self.options.is_literal(),
        )
    }
}

fn colour(verdict: &Verdict) -> anstyle::Style {
    match verdict {
        Verdict::Secure(_) => GOOD,
        Verdict::Insecure(_) => BAD,
        Verdict::Unknown(_) => UNSURE,
    }
}

/// Sentences on what stood in the way, if the verdict is unknown. `place` says where any time ran out.
fn why_unknown(verdict: &Verdict, place: &str) -> Vec<String> {
    match verdict {
        Verdict::Unknown(Unknown::Undecided(undecided)) => vec![
            format!("No proof: {}.", obstacle(undecided, place)),
            format!("No refutation: {}.", tried(undecided, place)),
        ],
        Verdict::Unknown(Unknown::NoType) => {
            vec!["Security is relative to a type. State one, as in `main : unit = …`.".into()]
        }
        Verdict::Unknown(Unknown::Literal(reading, reach)) => vec![
            format!("No proof: {}.", definitions::why_literal(*reading)),
            format!("No refutation: {}.", definitions::how_far(reach)),
        ],
        _ => Vec::new(),
    }
}

fn unknown_json(verdict: &Verdict, place: &str) -> Value {
    match verdict {
        Verdict::Unknown(Unknown::Undecided(undecided)) => {
            json!({ "obstacle": obstacle(undecided, place), "tried": tried(undecided, place) })
        }
        Verdict::Unknown(Unknown::NoType) => {
            json!({ "obstacle": "`main` states no type, and none can be inferred", "tried": "the types unit, nat and bool" })
        }
        Verdict::Unknown(Unknown::Literal(reading, reach)) => json!({
            "obstacle": definitions::why_literal(*reading), "tried": definitions::how_far(reach),
            "attackers": reach.attackers.len(), "choices": reach.choices, "index": reach.index, "width": reach.width,
        }),
        _ => Value::Null,
    }
}

fn obstacle(undecided: &Undecided, place: &str) -> String {
    let words = match undecided.obstacle {
        Obstacle::Time => return late::time_ran_out(place),
        Obstacle::Memory => "the game outgrew the memory that it may use",
        Obstacle::Growth => "a term or a number outgrew the limit on nodes",
        Obstacle::HigherOrderRelease => {
            "a function or a reference is written under a lock that the attacker lacks, and whether that is a relevant declassification depends on the step index or the world"
        }
        Obstacle::Refused(_) => {
            "the kernel refused the proof that the search found, which is a bug in `whr`"
        }
        Obstacle::Loop => "no invariant was found for a loop that has no type",
        Obstacle::Arithmetic => "it rests on non-linear arithmetic",
        Obstacle::NoConcreteAttack => "the game is lost when inputs and states are left symbolic",
    };
    words.into()
}

fn tried(undecided: &Undecided, place: &str) -> String {
    if undecided.obstacle == Obstacle::Time && undecided.attackers_tried.is_empty() {
        return "no search for one had got to its end".into();
    }
    let (choices, attackers) = (
        count(undecided.choices_tried as usize, "choice"),
        count(undecided.attackers_tried.len(), "attacker"),
    );
    let until = match undecided.obstacle {
        _ if !undecided.out_of_time => String::new(),
        Obstacle::Time => " before the time ran out".into(),
        _ => format!(" before the time ran out{place}"),
    };
    format!(
        "the literal relation survived {choices} of inputs, states and locks by {attackers}{until}"
    )
}
