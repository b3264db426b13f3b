//! The result of `whr type`, in words and in JSON.

pub mod notes;

use super::{derivation, type_error};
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
        (self.result.is_ok() && !assumed.is_empty())
            .then(|| format!("`semantic {}` on trust; `whr check` proves it", assumed.join("`, `")))
    }

    /// The type and perhaps its derivation, or the error. A derivation may have millions of lines,
    /// so each is made only when it is asked for.
    pub fn lines(&self, with_derivation: bool) -> impl Iterator<Item = String> {
        let program = self.program;
        let first = match &self.result {
            Ok(derived) => program.printer().ty(&derived.ty),
            Err((error, _)) => type_error::explain(program, error).render(self.source),
        };
        let derived = self.result.iter().filter(move |_| with_derivation);
        let steps =
            derived.flat_map(|whole| derivation::lines(self.checker, &program.context, whole));
        std::iter::once(first).chain(steps.map(|line| line.text(program)))
    }

    /// What goes to standard error beside the type.
    pub fn remarks(&self) -> Vec<String> {
        let trust = self.trust().map(|trust| format!("note: this takes {trust}"));
        trust.into_iter().chain(self.notes().texts()).collect()
    }

    pub fn notes(&self) -> Notes<'_> {
        Notes::new(self.source, self.program)
    }

    pub fn json(&self, with_derivation: bool) -> Value {
        let program = self.program;
        let mut result = match &self.result {
            Ok(derived) => {
                let lines = derivation::lines(self.checker, &program.context, derived);
                let steps: Option<Vec<_>> =
                    with_derivation.then(|| lines.map(|line| line.json(program)).collect());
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
