//! A trace's entries as text and as JSON. A run may make millions, so little is printed twice.

use crate::machine::{Contents, Entry, Subject};
use crate::surface::Program;
use rustc_hash::FxHashMap;
use serde_json::json;
use std::fmt::Write;
use whr_spec::{Location, LockSet, Term};

/// Past this many bytes or entries a table starts again, so that it does not grow with the run.
const MOST_REMEMBERED: usize = 1 << 12;
const MOST_BYTES_REMEMBERED: usize = 1 << 22;

/// In the units of [`Meter`](crate::machine::Meter).
const WORK_PER_ENTRY: usize = 16;
const WORK_PER_NODE_READ: usize = 16;
const WORK_PER_NODE_PRINTED: usize = 64;

pub struct Words<'p> {
    program: &'p Program,
    json: bool,
    /// What is not yet written out.
    pub text: String,
    /// What it has cost since this was last taken.
    pub work: usize,
    locks: FxHashMap<LockSet, String>,
    values: FxHashMap<Term, String>,
    value_bytes: usize,
}

impl<'p> Words<'p> {
    pub fn new(program: &'p Program, json: bool) -> Self {
        let (text, work, locks, values, value_bytes) = Default::default();
        Self { program, json, text, work, locks, values, value_bytes }
    }

    pub fn push(&mut self, text: &str) {
        self.text.push_str(text);
    }

    /// `out := 1 under {s}`, or an object. A name needs no escaping in JSON.
    #[inline]
    pub fn entry(&mut self, Entry { kind, subject, locks }: &Entry) {
        self.work += WORK_PER_ENTRY;
        if self.json {
            self.text.extend([r#"{"kind":""#, kind]);
        }
        match subject {
            Subject::Lock(lock) if self.json => {
                self.text.extend([r#"","lock":""#, self.program.names.lock(*lock), "\""]);
            }
            Subject::Lock(lock) => self.text.extend([kind, " ", self.program.names.lock(*lock)]),
            Subject::Cell(l, contents) => {
                self.push(if self.json { r#"","location":""# } else { "" });
                self.location(*l);
                self.push(if self.json { r#"","value":"# } else { " := " });
                self.contents(contents);
            }
        }
        self.push(if self.json { r#","locks":"# } else { " under " });
        self.locks(*locks);
        self.push(if self.json { "}" } else { "" });
    }

    pub fn location(&mut self, l: Location) {
        match self.program.names.locations.get(&l) {
            Some(name) => self.push(name),
            None => {
                self.push("@");
                self.number(l.index().into());
            }
        }
    }

    pub fn contents(&mut self, contents: &Contents) {
        match contents {
            Contents::Number(n) => {
                let quote = if self.json { "\"" } else { "" };
                self.push(quote);
                self.number(*n);
                self.push(quote);
            }
            Contents::Term(term) => self.value(term),
        }
    }

    fn number(&mut self, n: u64) {
        // Writing to a string cannot fail.
        let _ = write!(self.text, "{n}");
    }

    fn value(&mut self, term: &Term) {
        self.work += WORK_PER_NODE_READ * term.size();
        if let Some(known) = self.values.get(term) {
            return self.text.push_str(known);
        }
        self.work += WORK_PER_NODE_PRINTED * term.size();
        let printed = self.program.printer().term(term);
        let printed = if self.json { json!(printed).to_string() } else { printed };
        self.push(&printed);
        self.value_bytes += printed.len();
        if self.values.len() >= MOST_REMEMBERED || self.value_bytes > MOST_BYTES_REMEMBERED {
            self.values.clear();
            self.value_bytes = 0;
        }
        self.values.insert(term.clone(), printed);
    }

    pub fn locks(&mut self, locks: LockSet) {
        if self.locks.len() >= MOST_REMEMBERED {
            self.locks.clear();
        }
        let printed = self.locks.entry(locks).or_insert_with(|| match self.json {
            true => json!(self.program.names.lock_names(locks)).to_string(),
            false => self.program.printer().locks(locks),
        });
        self.text.push_str(printed);
    }
}
