//! The file that a repair is written to. Afterwards it is either as it was, or wholly new.

use crate::cli::destination::{is_same_file, unwritable};
use crate::surface::{Diagnostic, Source};
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

pub struct Target {
    /// As the user wrote it.
    name: PathBuf,
    /// For `--in-place`: what the file held when it was read, and how that spells its text.
    original: Option<(Vec<u8>, Spelling)>,
}

impl Target {
    /// For `-o`. Refuses before any work is done.
    pub fn other(path: &Path, input: &Path) -> Result<Self, Diagnostic> {
        if is_same_file(path, input) {
            let why = format!("`{}` is the file to repair", path.display());
            return Err(Diagnostic::new(why).help("`--in-place` replaces it"));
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

    fn probed(self) -> Result<Self, Diagnostic> {
        if !self.is_stream() {
            self.beside().map_err(|error| unwritable(&self.name, &error))?;
        }
        Ok(self)
    }

    /// A pipe or a device, which cannot be replaced and has nothing to lose.
    fn is_stream(&self) -> bool {
        self.name.metadata().is_ok_and(|found| !found.is_file() && !found.is_dir())
            || self.name.starts_with("/dev/stdout")
    }

    /// The file itself, past any symbolic links, and a temporary one next to it with its permissions.
    fn beside(&self) -> io::Result<(PathBuf, tempfile::NamedTempFile)> {
        let mut path = self.name.clone();
        for _ in 0..MOST_LINKS {
            let Ok(link) = path.read_link() else { break };
            path = path.parent().unwrap_or(Path::new("")).join(link);
        }
        let permissions = match fs::OpenOptions::new().append(true).open(&path) {
            Ok(file) => Some(file.metadata()?.permissions()),
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            Err(error) => return Err(error),
        };
        if permissions.as_ref().is_some_and(fs::Permissions::readonly) {
            return Err(io::Error::other("it is read-only"));
        }
        if path.file_name().is_none() || path.to_string_lossy().ends_with(std::path::is_separator) {
            return Err(io::Error::other("it is not the name of a file"));
        }
        let folder = path.parent().unwrap_or(Path::new(""));
        let new = |name: &Path| fs::File::create_new(name);
        let temporary = tempfile::Builder::new().prefix(".whr-").make_in(folder, new)?;
        permissions.map_or(Ok(()), |it| temporary.as_file().set_permissions(it))?;
        Ok((path, temporary))
    }

    pub fn write(&self, text: &str) -> Result<(), Diagnostic> {
        self.replace(text).map_err(|error| unwritable(&self.name, &error))
    }

    fn replace(&self, text: &str) -> io::Result<()> {
        if self.is_stream() {
            return fs::OpenOptions::new()
                .append(true)
                .open(&self.name)?
                .write_all(text.as_bytes());
        }
        let (path, mut temporary) = self.beside()?;
        let spelling = self.original.as_ref().map_or(Spelling::PLAIN, |(_, spelling)| *spelling);
        temporary.write_all(&spelling.bytes(text))?;
        temporary.as_file().sync_all()?;
        if let Some((bytes, _)) = &self.original
            && fs::read(&path)? != *bytes
        {
            return Err(io::Error::other("it has changed since it was read"));
        }
        temporary.persist(path).map(drop).map_err(|failure| failure.error)
    }
}

const MOST_LINKS: usize = 40;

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
