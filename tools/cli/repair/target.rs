//! The file that a repair is written to.

use crate::cli::writer::{self, Replacing, is_same_file, unwritable};
use crate::surface::{Diagnostic, Source};
use std::fs;
use std::path::{Path, PathBuf};

pub struct Target {
    /// As the user wrote it.
    name: PathBuf,
    /// For `--in-place`: what the file held when it was read, and how that spells its text.
    original: Option<(Vec<u8>, Spelling)>,
}

impl Target {
    /// For `-o`. Refuses before any work is done.
    pub fn other(path: &Path, input: &Path, source: &Source) -> Result<Self, Diagnostic> {
        if is_same_file(path, input) {
            let why = format!("`{}` is the file to repair", path.display());
            return Err(Diagnostic::new(why).help("`--in-place` replaces it"));
        }
        if libraries_on_disk(source).any(|library| is_same_file(path, library)) {
            return Err(Diagnostic::new(format!(
                "`{}` is a library that the file uses",
                path.display()
            )));
        }
        Self { name: path.into(), original: None }.probed()
    }

    /// For `--in-place`. Refuses a file of which more than the repair would change.
    pub fn in_place(source: &Source) -> Result<Self, Diagnostic> {
        let refusal = |why: &str| Diagnostic::new(why).help("`-o FILE` writes another file");
        let name = source.path.clone().ok_or_else(|| refusal("the input is not a file"))?;
        let bytes = fs::read(&name).map_err(|error| unwritable(&name, &error))?;
        let spelling = Spelling::all().find(|way| way.bytes(&source.text) == bytes);
        let spelling = spelling.ok_or_else(|| {
            refusal("the file mixes line endings, or has bytes that are not text, and those would change")
        })?;
        Self { name, original: Some((bytes, spelling)) }.probed()
    }

    pub fn name(&self) -> &Path {
        &self.name
    }

    pub fn is_in_place(&self) -> bool {
        self.original.is_some()
    }

    /// Whether the paths after the file's `use`s would start from another folder here.
    pub fn strands_the_uses_of(&self, source: &Source) -> bool {
        let real = |folder: Option<&Path>| Path::new(".").join(folder?).canonicalize().ok();
        libraries_on_disk(source).next().is_some()
            && real(self.name.parent()) != real(source.folder.as_deref())
    }

    fn probed(self) -> Result<Self, Diagnostic> {
        writer::probe(&self.name).map_err(|error| unwritable(&self.name, &error))?;
        Ok(self)
    }

    pub fn write(&self, text: &str) -> Result<(), Diagnostic> {
        let (replacing, spelling) = match &self.original {
            Some((bytes, spelling)) => (Replacing::Only(bytes), *spelling),
            None => (Replacing::Anything, Spelling::PLAIN),
        };
        let written = writer::write(&self.name, &spelling.bytes(text), replacing);
        written.map_err(|error| unwritable(&self.name, &error))
    }
}

fn libraries_on_disk(source: &Source) -> impl Iterator<Item = &Path> {
    source.used().iter().filter_map(|library| library.source.path.as_deref())
}

/// How a text is stored.
#[derive(Clone, Copy)]
struct Spelling {
    newline: &'static str,
    mark: &'static str,
    /// `None` for UTF-8. For UTF-16, the order of a unit's bytes.
    unit: Option<fn(u16) -> [u8; 2]>,
}

impl Spelling {
    const PLAIN: Self = Self { newline: "\n", mark: "", unit: None };

    fn all() -> impl Iterator<Item = Self> {
        let units = [None, Some(u16::to_le_bytes as fn(_) -> _), Some(u16::to_be_bytes as _)];
        let marked = units.into_iter().flat_map(|unit| ["", "\u{feff}"].map(|mark| (unit, mark)));
        marked.flat_map(|(unit, mark)| {
            ["\n", "\r\n", "\r"].map(|newline| Self { newline, mark, unit })
        })
    }

    fn bytes(self, text: &str) -> Vec<u8> {
        let text = format!("{}{}", self.mark, text.replace('\n', self.newline));
        match self.unit {
            Some(unit) => text.encode_utf16().flat_map(unit).collect(),
            None => text.into_bytes(),
        }
    }
}
