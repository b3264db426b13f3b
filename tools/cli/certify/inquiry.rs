//! What a certificate answers: whether one source is secure, or whether two are related.

use crate::surface::Source;
use std::path::{Path, PathBuf};
use whr_spec::Reading;

#[derive(Clone)]
pub struct Inquiry {
    /// The only source, or the left run's and the right run's.
    pub files: Vec<NamedFile>,
    /// The one attacker that two sources are compared for, as it was written.
    pub attacker: Option<String>,
    /// Which part of a library it is about, and in what setting, unless that is all of it as it is alone.
    pub part: Option<String>,
    pub reading: Reading,
}

#[derive(Clone)]
pub struct NamedFile {
    pub path: PathBuf,
    pub name: String,
}

impl NamedFile {
    pub fn at(path: &Path) -> Self {
        Self { path: path.into(), name: Source::name_of(path) }
    }

    /// Unlike a pipe, it can be read again.
    pub fn is_lasting(&self) -> bool {
        self.path != Path::new("-") && self.path.is_file()
    }

    fn stem(&self) -> String {
        let stem = self.path.file_stem().filter(|_| self.path != Path::new("-"));
        stem.map_or("stdin".into(), |stem| stem.to_string_lossy().into())
    }
}

impl Inquiry {
    pub fn name(&self) -> String {
        Vec::from_iter(self.files.iter().map(|it| it.name.as_str())).join(" and ")
    }

    /// What its certificate is named after.
    pub fn stem(&self) -> String {
        let files = Vec::from_iter(self.files.iter().map(NamedFile::stem)).join("_and_");
        let words =
            self.part.iter().flat_map(|part| part.split(|it: char| !it.is_ascii_alphanumeric()));
        let files = words
            .filter(|word| !word.is_empty())
            .fold(files, |stem, word| format!("{stem}_{word}"));
        self.attacker.as_ref().map_or(files.clone(), |attacker| format!("{files}_for_{attacker}"))
    }
}
