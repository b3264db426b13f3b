//! Printing in the `.whr` format, with the user's names and with sugar put back.
//! Parsing what is printed gives the same term, up to the names of bound variables.

mod binders;
mod file;
mod terms;
mod types;

use super::Names;
use whr_semantics::Observation;
use whr_spec::{Signature, Term, Type};

/// How many characters of a term or a type a message quotes.
const BRIEF: usize = 100;

#[derive(Clone, Copy)]
pub struct Printer<'p> {
    pub signature: &'p Signature,
    pub names: &'p Names,
    uses_shorthand: bool,
}

impl<'p> Printer<'p> {
    pub fn new(signature: &'p Signature, names: &'p Names) -> Self {
        Self { signature, names, uses_shorthand: true }
    }

    /// Without the sugar that only shortens a term: `(a, b, c)`, `let f x =`, `&&`, `||`, `not`, `<=`.
    /// Programs read the values in JSON, so each keeps one spelling from release to release.
    pub fn for_json(self) -> Self {
        Self { uses_shorthand: false, ..self }
    }

    /// On one line, cut short if it is long. Takes little time however big the term is.
    pub fn brief(&self, term: &Term) -> String {
        self.within(term, BRIEF)
    }

    /// On one line of at most `width` characters.
    pub fn within(&self, term: &Term, width: usize) -> String {
        cut(self.lay_out(term, terms::ONE_LINE, width), width)
    }

    /// Takes little time however big the type is.
    pub fn brief_type(&self, ty: &Type) -> String {
        cut(self.type_up_to(ty, BRIEF), BRIEF)
    }

    pub fn observation(&self, observation: &Observation) -> String {
        let lock = |kind, lock| format!("{kind} {}", self.names.lock(lock));
        match observation {
            Observation::Silent => "ε".into(),
            Observation::Write { location, value, .. } => {
                format!("{} := {}", self.names.location(*location), self.brief(value))
            }
            Observation::Open(which) => lock("open", *which),
            Observation::Close(which) => lock("close", *which),
            Observation::Unopen(which) => lock("unopen", *which),
            Observation::Unclose(which) => lock("unclose", *which),
        }
    }
}

fn cut(text: String, width: usize) -> String {
    match text.chars().nth(width) {
        None => text,
        Some(_) => text.chars().take(width.saturating_sub(1)).chain(['…']).collect(),
    }
}
