//! The one place where bytes become text.

use super::Diagnostic;
use crate::limits::Limit;
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use std::io::Read;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

/// A range of bytes in a [`Source`]. Those of its libraries are numbered on from its own.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    start: u32,
    end: u32,
}

impl Span {
    pub fn new(start: usize, end: usize) -> Self {
        Self { start: start as u32, end: end as u32 }
    }

    /// From the start of this span to the end of a later one.
    pub fn to(self, last: Self) -> Self {
        Self { end: last.end, ..self }
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// A file's name and its text, with `\n` for every line ending.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Source {
    pub name: String,
    pub text: String,
    /// Where a later command can read it. `None` for what came through a pipe.
    pub path: Option<PathBuf>,
    /// Whether some bytes were not text, and have become U+FFFD.
    pub has_lost_bytes: bool,
    /// Where the paths after its `use`s start from. `None` for text that may read no file.
    pub folder: Option<PathBuf>,
    /// Where its spans begin: at 0, unless it is read as another file's library.
    pub start: usize,
    /// All that it uses, once it has been [loaded](super::load).
    pub libraries: OnceLock<Arc<[LibrarySource]>>,
}

#[derive(Debug, PartialEq, Eq)]
pub struct LibrarySource {
    pub source: Source,
    /// As the file has them. A library that `whr` carries has none.
    pub bytes: Vec<u8>,
}

impl Source {
    pub fn new(name: impl Into<String>, text: &str) -> Self {
        let mut text = text.to_string();
        for line_end in ["\r\n", "\r", "\u{85}", "\u{2028}", "\u{2029}"] {
            if text.contains(line_end) {
                text = text.replace(line_end, "\n");
            }
        }
        let name = name.into();
        // A name such as `<input>` stands for text that is in no file.
        Self {
            path: (!name.starts_with('<')).then(|| PathBuf::from(&name)),
            name,
            text,
            has_lost_bytes: false,
            folder: None,
            start: 0,
            libraries: OnceLock::new(),
        }
    }

    /// Reads a file, or standard input for `-`.
    pub fn read(path: &Path) -> Result<Self, Diagnostic> {
        Self::read_with_bytes(path).map(|(source, _)| source)
    }

    pub fn read_with_bytes(path: &Path) -> Result<(Self, Vec<u8>), Diagnostic> {
        if path.is_dir() {
            let help = format!("name the files in it, as in `{}`", path.join("*.whr").display());
            return Err(Diagnostic::new("this is a folder, not a file").help(help));
        }
        let mut bytes = Vec::new();
        let most = Limit::SourceBytes.most() as u64 + 1;
        let read = match path.to_str() {
            Some("-") => std::io::stdin().take(most).read_to_end(&mut bytes),
            _ => std::fs::File::open(path).and_then(|file| file.take(most).read_to_end(&mut bytes)),
        };
        read.map_err(|error| Diagnostic::new(format!("cannot read the file: {error}")))?;
        // `/dev/stdin` may be a file now, and is something else for the next command.
        let is_stream =
            ["-", "/dev/stdin", "/dev/fd", "/proc/self"].iter().any(|name| path.starts_with(name));
        let lasting: Option<PathBuf> = (!is_stream && path.is_file()).then(|| path.into());
        let folder = Some(lasting.as_deref().map(folder_of).unwrap_or_default());
        Ok((Self { path: lasting, folder, ..Self::decode(Self::name_of(path), &bytes)? }, bytes))
    }

    pub fn name_of(path: &Path) -> String {
        if path == Path::new("-") { "<stdin>".into() } else { path.display().to_string() }
    }

    /// UTF-8 or UTF-16. Other bytes become U+FFFD, which the lexer accepts only in a comment.
    pub fn decode(name: impl Into<String>, bytes: &[u8]) -> Result<Self, Diagnostic> {
        Limit::SourceBytes.check(bytes.len())?;
        if bytes.starts_with(b"\xFF\xFE\0\0") || bytes.starts_with(b"\0\0\xFE\xFF") {
            return Err(Diagnostic::new("the file is in UTF-32").help("save it as UTF-8"));
        }
        let (text, _, has_lost_bytes) = unmarked_encoding(bytes).decode(bytes);
        Ok(Self { has_lost_bytes, ..Self::new(name, &text) })
    }

    /// Where its text lies among the spans.
    pub fn bytes(&self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }

    pub fn used(&self) -> &[LibrarySource] {
        self.libraries.get().map_or(&[], |all| all)
    }

    /// Itself, and then each library.
    pub fn files(&self) -> impl Iterator<Item = &Self> {
        [self].into_iter().chain(self.used().iter().map(|library| &library.source))
    }

    /// The file that a span is in, and its number among [`Self::files`].
    pub fn file_at(&self, span: Span) -> (&Self, usize) {
        let number = self.used().partition_point(|it| it.source.start <= span.range().start);
        (number.checked_sub(1).map_or(self, |index| &self.used()[index].source), number)
    }

    pub fn position(&self, span: Span) -> SourcePosition<'_> {
        let (file, number) = self.file_at(span);
        let before =
            file.text.get(..span.range().start.saturating_sub(file.start)).unwrap_or(&file.text);
        let (line, last) =
            (before.matches('\n').count() + 1, before.rsplit('\n').next().unwrap_or(before));
        SourcePosition {
            file: &file.name,
            is_in_a_library: number > 0,
            line,
            column: last.chars().count() + 1,
        }
    }
}

/// Where a span starts. Lines and columns count from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SourcePosition<'s> {
    pub file: &'s str,
    /// Whether that is another file than the one that was asked about.
    pub is_in_a_library: bool,
    pub line: usize,
    pub column: usize,
}

/// A link's `use`s are those of the file that it leads to, so they start from that file's folder.
pub(super) fn folder_of(path: &Path) -> PathBuf {
    let real = path.is_symlink().then(|| path.canonicalize().ok()).flatten();
    real.as_deref().unwrap_or(path).parent().map(PathBuf::from).unwrap_or_default()
}

/// A program is mostly ASCII, so in UTF-16 every other byte is mostly zero.
fn unmarked_encoding(bytes: &[u8]) -> &'static Encoding {
    let zeros = |offset| bytes.iter().skip(offset).step_by(2).filter(|byte| **byte == 0).count();
    match (zeros(0), zeros(1)) {
        (even, odd) if odd > bytes.len() / 8 && odd > 4 * even => UTF_16LE,
        (even, odd) if even > bytes.len() / 8 && even > 4 * odd => UTF_16BE,
        _ => UTF_8,
    }
}
