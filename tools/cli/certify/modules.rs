//! The certificates and goals of a folder, by source and by name. No lookup goes through them all.

use super::origin::{Clue, Likeness, RecordedSource, SourcePlace};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

#[derive(Default)]
pub struct Modules {
    /// Those that `whr` wrote and nobody had edited, each with its source. One that is taken leaves a gap.
    written: Vec<Option<(PathBuf, RecordedSource)>>,
    by_clue: FxHashMap<Clue, BTreeSet<usize>>,
    /// How many files have each name. Some file systems ignore case, so this does.
    names: FxHashMap<String, usize>,
    /// For each name, the last number that was put after it.
    numbers: FxHashMap<String, u64>,
}

fn folded_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}

impl Modules {
    /// A file with no `source` is a person's.
    pub fn add(&mut self, path: PathBuf, source: Option<RecordedSource>) {
        *self.names.entry(folded_name(&path)).or_default() += 1;
        if let Some(source) = source {
            for clue in source.clues() {
                self.by_clue.entry(clue).or_default().insert(self.written.len());
            }
            self.written.push(Some((path, source)));
        }
    }

    fn candidates(&self, origin: &SourcePlace) -> BTreeSet<usize> {
        origin.clues().iter().filter_map(|clue| self.by_clue.get(clue)).flatten().copied().collect()
    }

    /// All that are certainly this source's. Failing that, the one best guess: a wrong guess costs
    /// another source its certificate.
    pub fn take_those_of(&mut self, origin: &SourcePlace) -> Vec<PathBuf> {
        let rated =
            |index: usize| Some((origin.likeness(&self.written[index].as_ref()?.1)?, index));
        let rated = Vec::from_iter(self.candidates(origin).into_iter().filter_map(rated));
        let best = rated.iter().map(|(likeness, _)| *likeness).max();
        let most = if best == Some(Likeness::Certain) { usize::MAX } else { 1 };
        let best_ones = rated.iter().filter(|(likeness, _)| Some(*likeness) == best).take(most);
        best_ones.filter_map(|(_, index)| self.take(*index)).collect()
    }

    fn take(&mut self, index: usize) -> Option<PathBuf> {
        let (path, source) = self.written[index].take()?;
        for clue in source.clues() {
            self.by_clue.entry(clue).or_default().remove(&index);
        }
        self.names.entry(folded_name(&path)).and_modify(|count| *count -= 1);
        Some(path)
    }

    pub fn is_free(&self, name: &Path) -> bool {
        self.names.get(&folded_name(name)).is_none_or(|count| *count == 0)
    }

    /// `BASE.v`, or else the next of `BASE_2.v`, `BASE_3.v`, … that is free.
    pub fn new_name(&mut self, base: &str) -> PathBuf {
        let mut name = PathBuf::from(format!("{base}.v"));
        while !self.is_free(&name) {
            let number = self.numbers.entry(base.to_ascii_lowercase()).or_insert(1);
            *number += 1;
            name = format!("{base}_{number}.v").into();
        }
        name
    }
}

#[cfg(test)]
mod tests {
    use super::super::{Inquiry, NamedFile};
    use super::*;

    #[test]
    fn a_source_is_compared_with_no_other_of_its_name_and_no_name_is_tried_twice() {
        let (folder, mut modules) = (tempfile::tempdir().unwrap(), Modules::default());
        let root = folder.path().canonicalize().unwrap();
        for number in 1..=300 {
            let file = root.join(format!("{number}/y.whr"));
            std::fs::create_dir(root.join(number.to_string())).unwrap();
            std::fs::write(&file, "").unwrap();
            let (files, reading) = (vec![NamedFile::at(&file)], whr_spec::Reading::CORRECTED);
            let inquiry = Inquiry { files, attacker: None, part: None, reading };
            let origin = || SourcePlace::of(&root, &inquiry);
            assert!(modules.candidates(&origin()).is_empty());
            let tried_before = modules.numbers.get("y").copied().unwrap_or(0);
            let name = modules.new_name("y");
            assert!(number < 3 || tried_before == number - 1 && modules.numbers["y"] == number);
            modules.add(name, Some(origin().into_owner()));
            assert_eq!(modules.candidates(&origin()).len(), 1);
        }
    }
}
