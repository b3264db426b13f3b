//! The project's files, from which entries are cut.

use super::OrMissing;
use std::collections::BTreeMap;

/// Texts by their paths from the project's root.
pub struct Archive(BTreeMap<String, String>);

impl Archive {
    /// These files, and the sources of the paper crates as they were compiled.
    pub fn of<'a>(files: impl IntoIterator<Item = (&'a str, &'a str)>) -> Self {
        let own = [whr_spec::SOURCES, whr_semantics::SOURCES, whr_relations::SOURCES].concat();
        let owned = |(path, text): (&str, &str)| (path.into(), text.replace("\r\n", "\n"));
        Self(files.into_iter().map(owned).chain(own.into_iter().map(owned)).collect())
    }

    pub fn read(&self, path: &str) -> OrMissing<&str> {
        self.0.get(path).map(String::as_str).ok_or_else(|| format!("there is no file {path}"))
    }

    /// The path and the text of each file with this start and this end.
    pub fn matching<'a>(
        &'a self,
        start: &'a str,
        end: &'a str,
    ) -> impl Iterator<Item = (&'a str, &'a str)> {
        let all = self.0.iter().map(|(path, text)| (path.as_str(), text.as_str()));
        all.filter(move |(path, _)| path.starts_with(start) && path.ends_with(end))
    }
}
