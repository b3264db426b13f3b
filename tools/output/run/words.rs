//! A trace's entries as text and as JSON. A run may make millions, so little is printed twice.

use super::{Contents, EventSubject, ShownEvent};
use crate::surface::prelude::{Library, unrolled};
use crate::surface::{Printer, Program};
use rustc_hash::FxHashMap;
use serde_json::json;
use whr_spec::{Location, LockSet, Term, Type};

/// Past this many bytes or entries a table starts again, so that it does not grow with the run.
const MOST_REMEMBERED: usize = 1 << 12;
const MOST_BYTES_REMEMBERED: usize = 1 << 22;

/// In the units of [`Meter`](crate::execution::machine::Meter).
const WORK_PER_ENTRY: usize = 16;
const WORK_PER_NODE_READ: usize = 16;
const WORK_PER_NODE_PRINTED: usize = 64;

pub struct Words<'p> {
    program: &'p Program,
    json: bool,
    /// Text leaves the active locks out of an attacker's view.
    shows_locks: bool,
    /// What is not yet written out.
    pub text: String,
    /// What it has cost since this was last taken.
    pub work: usize,
    /// Each declared cell's entry, up to its value.
    heads: Vec<String>,
    /// What ends an entry under a lock set. The latest is kept apart, to spare a lookup.
    tails: FxHashMap<LockSet, String>,
    tail: (LockSet, String),
    values: FxHashMap<Term, String>,
    value_bytes: usize,
}

impl<'p> Words<'p> {
    pub fn new(program: &'p Program, json: bool, is_watched: bool) -> Self {
        let (text, work, heads, tails, tail, values, value_bytes) = Default::default();
        let shows_locks = json || !is_watched;
        let mut words = Self {
            program,
            json,
            shows_locks,
            text,
            work,
            heads,
            tails,
            tail,
            values,
            value_bytes,
        };
        for cell in &program.cells {
            words.head(cell.id, None);
            words.heads.push(std::mem::take(&mut words.text));
        }
        words.change_tail(LockSet::EMPTY);
        words
    }

    #[inline]
    pub fn push(&mut self, text: &str) {
        self.text.push_str(text);
    }

    /// `out := 1 under {s}`, or an object. A name needs no escaping in JSON.
    #[inline]
    pub fn entry(&mut self, ShownEvent { kind, subject, locks, new_type }: &ShownEvent) {
        self.work += WORK_PER_ENTRY;
        match subject {
            EventSubject::Lock(lock) => {
                let name = self.program.names.lock(*lock);
                match self.json {
                    true => self.text.extend([r#"{"kind":""#, kind, r#"","lock":""#, name, "\""]),
                    false => self.text.extend([kind, " ", name]),
                }
            }
            EventSubject::Cell(l, contents) => {
                match self.heads.get(l.index() as usize) {
                    Some(head) => self.text.push_str(head),
                    None => self.head(*l, new_type.as_ref()),
                }
                self.contents(contents);
            }
        }
        if self.tail.0 != *locks {
            self.change_tail(*locks);
        }
        self.text.push_str(&self.tail.1);
    }

    fn head(&mut self, l: Location, new_type: Option<&Type>) {
        self.push(if self.json { r#"{"kind":"write","location":""# } else { "" });
        self.location(l);
        if let Some(ty) = new_type.filter(|_| !self.json) {
            self.push(" : ");
            self.ty(ty);
        }
        self.push(if self.json { r#"","value":"# } else { " := " });
    }

    fn change_tail(&mut self, locks: LockSet) {
        if self.tails.len() >= MOST_REMEMBERED {
            self.tails.clear();
        }
        let tail = self.tails.entry(locks).or_insert_with(|| match self.json {
            true => format!(r#","locks":{}}}"#, json!(self.program.names.lock_names(locks))),
            false if !self.shows_locks => String::new(),
            false => format!(" under {}", self.program.printer().locks(locks)),
        });
        self.tail.0 = locks;
        self.tail.1.clone_from(tail);
    }

    pub fn ty(&mut self, ty: &Type) {
        let printed = self.program.printer().ty(ty);
        self.work += WORK_PER_NODE_PRINTED * ty.size();
        self.push(&if self.json { json!(printed).to_string() } else { printed });
    }

    pub fn location(&mut self, l: Location) {
        let is_declared = (l.index() as usize) < self.program.cells.len();
        match is_declared.then(|| self.program.names.locations.get(&l)).flatten() {
            Some(name) => self.push(name),
            None => {
                self.text.push('@');
                self.number(l.index().into());
            }
        }
    }

    #[inline]
    pub fn contents(&mut self, contents: &Contents) {
        match contents {
            Contents::Number(n) if self.json => {
                self.text.push('"');
                self.number(*n);
                self.text.push('"');
            }
            Contents::Number(n) => self.number(*n),
            Contents::Term(term) => self.value(term),
        }
    }

    /// `write!` takes longer than the steps between two writes.
    #[inline]
    fn number(&mut self, n: u64) {
        if n >= 10 {
            self.number(n / 10);
        }
        self.text.push(char::from(b'0' + (n % 10) as u8));
    }

    fn value(&mut self, term: &Term) {
        self.work += WORK_PER_NODE_READ * term.size();
        if let Some(known) = self.values.get(term) {
            return self.text.push_str(known);
        }
        self.work += WORK_PER_NODE_PRINTED * term.size();
        let printed = match self.json {
            true => json!(in_full(self.program.printer().for_json(), term)).to_string(),
            false => in_full(self.program.printer(), term),
        };
        self.push(&printed);
        self.value_bytes += printed.len();
        if self.values.len() >= MOST_REMEMBERED || self.value_bytes > MOST_BYTES_REMEMBERED {
            self.values.clear();
            self.value_bytes = 0;
        }
        self.values.insert(term.clone(), printed);
    }
}

/// A value, with `let rec` for what a recursive function has become by being called.
pub fn in_full(printer: Printer<'_>, value: &Term) -> String {
    fn rolled_up(term: &Term) -> Term {
        match unrolled(term) {
            Some(functional) => Library::Fix.apply(rolled_up(functional)),
            None if Library::of(term).is_some() => term.clone(),
            None => term.map_subterms(rolled_up),
        }
    }
    let is_recursive = value.descendants().any(|part| unrolled(part).is_some());
    printer.term(&if is_recursive { rolled_up(value) } else { value.clone() })
}
