//! The result of `whr type`, in words and in JSON.

pub mod notes;

use super::derivation::{self, DerivationLine};
use super::type_error;
use crate::output::outline::Outline;
use crate::surface::{Program, Source};
use crate::typing::TypeError;
use notes::Notes;
use serde_json::{Value, json};
use whr_spec::{Checker, Derivation};

/// What inference has found.
pub struct Typing<'a> {
    pub source: &'a Source,
    pub program: &'a Program,
    pub checker: Checker<'a>,
    /// An error may come with a derivation in which some side conditions fail.
    pub result: Result<Derivation, (TypeError, Option<Derivation>)>,
}

impl Typing<'_> {
    fn assumed(&self) -> Vec<&str> {
        self.program.semantic.iter().map(|declared| declared.name.name()).collect()
    }

    /// Which `semantic` names the type rests on, as the end of a sentence.
    pub fn trust(&self) -> Option<String> {
        let assumed = self.assumed();
        let but = match self.program.semantic.iter().any(|declared| declared.is_assumed) {
            true => ", but for what is `assumed`",
            false => "",
        };
        (self.result.is_ok() && !assumed.is_empty()).then(|| {
            format!("`semantic {}` on trust; `whr check` proves it{but}", assumed.join("`, `"))
        })
    }

    /// The type, or the error.
    pub fn text(&self) -> String {
        match &self.result {
            Ok(derived) => self.program.printer().ty(&derived.ty),
            Err((error, _)) => type_error::explain(self.program, error).render(self.source),
        }
    }

    /// The steps of the derivation, if there is a type. There may be millions, so each is made only
    /// when it is asked for.
    pub fn steps(&self) -> impl Iterator<Item = DerivationLine<'_>> {
        let steps = |whole| derivation::lines(self.checker, &self.program.context, whole);
        self.result.iter().flat_map(steps)
    }

    /// What goes to standard error beside the type.
    pub fn remarks(&self) -> Vec<String> {
        let trust = self.trust().map(|trust| format!("note: this takes {trust}"));
        trust.into_iter().chain(self.notes().texts()).collect()
    }

    pub fn notes(&self) -> Notes<'_> {
        Notes::new(self.source, self.program)
    }

    pub fn json(&self, steps: Option<Vec<Value>>) -> Value {
        let program = self.program;
        let mut result = match &self.result {
            Ok(derived) => {
                let ty = program.printer().ty(&derived.ty);
                json!({ "typed": true, "type": ty, "assumed": self.assumed(), "derivation": steps })
            }
            Err((error, _)) => {
                json!({ "typed": false, "type": null, "reason": type_error::json(self.source, program, error) })
            }
        };
        result["file"] = self.source.name.as_str().into();
        self.notes().beside(result)
    }

    pub fn outline<'d>(&self, derived: &'d Derivation, most: usize) -> Outline<'d> {
        Outline::new(self.checker, &self.program.context, derived, most)
    }
}
