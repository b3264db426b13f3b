//! What one call has found out about libraries. Nothing is kept from call to call.

use crate::security::check::{ValuedName, Verdict};
use crate::surface::Program;
use rustc_hash::FxHashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use whr_spec::{Policy, Reading, Term, Type, Var};

/// By what each excerpt says, so a library that changes during the call is another library.
#[derive(Default)]
pub struct Shelf(Mutex<FxHashMap<ExcerptContents, Arc<ShelvedPart>>>);

/// All of an excerpt that a verdict depends on.
#[derive(PartialEq, Eq, Hash)]
struct ExcerptContents {
    actors: usize,
    locks: Vec<Policy>,
    cells: Vec<(Type, Option<Term>)>,
    values: Vec<(Var, Type, Term, bool)>,
}

pub struct ShelvedPart {
    pub program: Program,
    /// With whether the `semantic` names before it were proved.
    verdicts: Mutex<FxHashMap<(Asked, bool), Verdict>>,
    /// Whether the value is shown to keep to the hidden cells that it releases.
    watched: Mutex<FxHashMap<Asked, bool>>,
}

/// A value, the reading, and whether typing counts as a proof.
type Asked = (ValuedName, Reading, bool);

fn locked<T>(table: &Mutex<T>) -> MutexGuard<'_, T> {
    table.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Shelf {
    pub fn part(&self, program: Program) -> Arc<ShelvedPart> {
        let Program { signature, cells, semantic, .. } = &program;
        let contents = ExcerptContents {
            actors: signature.actors().count(),
            locks: signature
                .locks()
                .iter()
                .map(|lock| signature.lock_policy(lock).clone())
                .collect(),
            cells: cells.iter().map(|cell| (cell.ty.clone(), cell.value.clone())).collect(),
            values: semantic
                .iter()
                .map(|it| (it.name, it.ty.clone(), it.value.clone(), it.is_assumed))
                .collect(),
        };
        let (verdicts, watched) = Default::default();
        locked(&self.0)
            .entry(contents)
            .or_insert_with(|| Arc::new(ShelvedPart { program, verdicts, watched }))
            .clone()
    }
}

/// `find` also says whether its answer is worth keeping.
fn once<K: std::hash::Hash + Eq, T: Clone>(
    table: &Mutex<FxHashMap<K, T>>,
    key: K,
    find: impl FnOnce() -> (T, bool),
) -> T {
    let known = locked(table).get(&key).cloned();
    known.unwrap_or_else(|| {
        let (found, is_lasting) = find();
        locked(table).extend(is_lasting.then(|| (key, found.clone())));
        found
    })
}

impl ShelvedPart {
    pub fn verdict(
        &self,
        asked: Asked,
        names_are_proved: bool,
        find: impl FnOnce() -> (Verdict, bool),
    ) -> Verdict {
        once(&self.verdicts, (asked, names_are_proved), find)
    }

    pub fn is_watched(&self, asked: Asked, find: impl FnOnce() -> (bool, bool)) -> bool {
        once(&self.watched, asked, find)
    }
}
