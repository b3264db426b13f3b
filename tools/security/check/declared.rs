//! The verdict on a declared value. One of a library is judged in its [`Excerpt`], once for all clients.

use super::judge::Judge;
use super::progress::CheckStage;
use super::{By, Progress, ValuedName, Verdict};
use crate::security::libraries::{Excerpt, Excerpts, LibraryPart, Shelf, ShelvedPart};
use crate::surface::Program;
use rustc_hash::FxHashMap;
use std::sync::{Arc, Mutex, PoisonError};
use whr_spec::{Context, Location, Reading, Term, Type};

/// How much of the time that is left goes to the search for a leak in a `semantic assumed` value.
const SHARE_OF_AN_ASSUMPTION: f64 = 0.2;

/// The libraries of one file.
pub struct Libraries<'a> {
    excerpts: Excerpts<'a>,
    shelf: &'a Shelf,
    parts: Mutex<FxHashMap<LibraryPart, Arc<PlacedPart>>>,
}

struct PlacedPart {
    shelved: Arc<ShelvedPart>,
    /// Its own name for each of the client's cells that it has.
    cells: FxHashMap<Location, Location>,
}

/// A value as some program declares it.
pub struct DeclaredValue<'v> {
    pub name: ValuedName,
    pub at: &'v Context,
    pub value: &'v Term,
    pub ty: &'v Type,
}

impl<'a> Libraries<'a> {
    pub fn new(client: &'a Program, shelf: &'a Shelf) -> Self {
        Self { excerpts: Excerpts::new(client), shelf, parts: Mutex::default() }
    }

    pub fn client(&self) -> &'a Program {
        self.excerpts.client
    }

    fn is_assumed(&self, name: ValuedName) -> bool {
        matches!(name, ValuedName::Variable(x) if self.excerpts.value(x).is_some_and(|it| it.is_assumed))
    }

    /// The part that has this value, if one has, and the value's name there.
    fn home_of(&self, name: ValuedName) -> Option<(Arc<ShelvedPart>, ValuedName)> {
        let part = match name {
            ValuedName::Variable(x) => LibraryPart::judging(self.excerpts.value(x)?)?,
            ValuedName::Cell(l) => {
                let files = &self.excerpts.client.files;
                let file =
                    files.iter().position(|file| file.cells.contains(&(l.index() as usize)))?;
                files[file].library.map(|_| LibraryPart::Whole(file))?
            }
        };
        let mut parts = self.parts.lock().unwrap_or_else(PoisonError::into_inner);
        let placed = parts.entry(part).or_insert_with(|| {
            let Excerpt { program, cells, .. } = self.excerpts.excerpt(part);
            let cells = cells.into_iter().zip((0..).map(Location::new)).collect();
            Arc::new(PlacedPart { shelved: self.shelf.part(program), cells })
        });
        let own = match name {
            ValuedName::Cell(l) => ValuedName::Cell(*placed.cells.get(&l)?),
            variable => variable,
        };
        Some((placed.shelved.clone(), own))
    }
}

impl Judge<'_> {
    /// Whether a declared value is secure at its declared type.
    pub fn declared(&self, declared: &DeclaredValue<'_>, names_are_proved: bool) -> Verdict {
        let (judge, is_assumed) =
            (self.about(declared.name), self.libraries.is_assumed(declared.name));
        let decide = |judge: &Judge<'_>, it: &DeclaredValue<'_>| match is_assumed {
            true => judge.assumption(it, names_are_proved),
            false => judge.value(it.at, it.value, it.ty, names_are_proved),
        };
        let Some((part, name)) = self.home_of(declared.name) else {
            return decide(&judge, declared);
        };
        judge.begin(CheckStage::Relation, Some(declared.ty));
        let verdict = part.verdict(self.asked(name), names_are_proved, || {
            let had_time = self.has_its_fair_time();
            let verdict = judge.within(&part.program, name, decide);
            let is_lasting =
                had_time || matches!(verdict, Verdict::Secure(By::Typing | By::Semantics(_)));
            (verdict, is_lasting)
        });
        match verdict {
            // A witness is about the client's own cells and lines.
            Verdict::Insecure(_) => {
                judge.value(declared.at, declared.value, declared.ty, names_are_proved)
            }
            other => other,
        }
    }

    /// What `is_watched` says of a declared value.
    pub fn is_watched(
        &self,
        declared: &DeclaredValue<'_>,
        is_watched: impl Fn(&Judge<'_>, &DeclaredValue<'_>) -> bool,
    ) -> bool {
        let judge = self.about(declared.name);
        let Some((part, name)) = self.home_of(declared.name) else {
            return is_watched(&judge, declared);
        };
        part.is_watched(self.asked(name), || {
            let had_time = self.has_its_fair_time();
            let is_shown = judge.within(&part.program, name, is_watched);
            (is_shown, is_shown || had_time)
        })
    }

    /// Trust, unless a leak is found.
    fn assumption(&self, declared: &DeclaredValue<'_>, names_are_proved: bool) -> Verdict {
        let mut searcher = *self;
        searcher.deadline = self.deadline.share(SHARE_OF_AN_ASSUMPTION);
        match searcher.value(declared.at, declared.value, declared.ty, names_are_proved) {
            leak @ Verdict::Insecure(_) => leak,
            other => Verdict::Secure(By::Assumption { is_provable: other.is_secure() }),
        }
    }

    /// As printed, Figure 8 asks about every lock that there is, so a client's locks do matter. The
    /// literal relation proves nothing that could be shared.
    fn home_of(&self, name: ValuedName) -> Option<(Arc<ShelvedPart>, ValuedName)> {
        (self.options.reading.is_corrected() && !self.options.is_literal())
            .then(|| self.libraries.home_of(name))?
    }

    fn asked(&self, name: ValuedName) -> (ValuedName, Reading, bool) {
        (name, self.options.reading, self.options.typing_is_proof())
    }

    /// A search that a client has left little time for must not decide the matter for the others.
    fn has_its_fair_time(&self) -> bool {
        self.deadline.time_left().amount >= self.options.budget.amount / 4
    }

    /// Asks about the value that an excerpt has under this name.
    fn within<T>(
        &self,
        program: &Program,
        name: ValuedName,
        ask: impl FnOnce(&Judge<'_>, &DeclaredValue<'_>) -> T,
    ) -> T {
        // What is done there is in the excerpt's numbering, and so is nothing to report.
        let progress = &Progress::default();
        let mut judge: Judge<'_> = *self;
        (judge.program, judge.progress) = (program, progress);
        let (value, ty) = name.declared_in(program).expect("an excerpt has the values of its part");
        ask(&judge, &DeclaredValue { name, at: &program.context, value, ty })
    }
}
