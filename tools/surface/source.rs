//! The one place where bytes become text.

use super::Diagnostic;
use crate::limits::Limit;
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use std::io::Read;
use std::path::{Path, PathBuf};

/// A range of bytes in a [`Source`].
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

    pub fn range(self) -> std::ops::Range<usize> {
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
        let lasting = (!is_stream && path.is_file()).then(|| path.into());
        Ok((Self { path: lasting, ..Self::decode(Self::name_of(path), &bytes)? }, bytes))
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

    /// The line and column of a span's start, from 1.
    pub fn position(&self, span: Span) -> (usize, usize) {
        let before = self.text.get(..span.range().start).unwrap_or(&self.text);
        let line = before.rsplit('\n').next().unwrap_or(before);
        (before.matches('\n').count() + 1, line.chars().count() + 1)
    }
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
