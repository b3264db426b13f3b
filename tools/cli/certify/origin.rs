//! Which source a certificate is about, however its path was spelt, and from whatever folder.
//!
//! A certificate records the way from the output folder to its source, which stays right when the
//! two are moved together. Where that leads nowhere, or an earlier release recorded none, there is
//! only the name in the first line to go by. It also records the hash of the source's bytes.

use super::seal::sha256;
use crate::output::coq::{commentable, fits_in_a_comment, source_named_in};
use crate::surface::Source;
use std::fmt::Write;
use std::path::{Component, Path, PathBuf};
use whr_spec::Reading;

const RECORD: &str = "\n(* From the folder of the Makefile, the source is ";
const HASH: &str = "\n(* The SHA-256 of the source is ";

/// A source of this call.
pub struct SourcePlace {
    name: String,
    /// The canonical path, and the way to it. A pipe has neither.
    place: Option<(PathBuf, String)>,
}

/// What a certificate that is there already says of its source.
pub struct RecordedSource {
    name: String,
    way: Option<String>,
    /// Whether the way leads to a file, so that there is no need to guess.
    is_found: bool,
    /// If it does not: the file that the name leads to from here.
    named: Option<PathBuf>,
}

/// What a certificate or a goal is about, whether or not a person has edited it.
#[derive(Clone)]
pub struct StoredClaim {
    pub name: String,
    pub source: PathBuf,
    pub reading: Reading,
    /// An earlier release recorded none.
    hash: Option<String>,
}

/// A source and a certificate have no [`Likeness`] unless they have one of these in common.
#[derive(PartialEq, Eq, Hash)]
pub enum Clue {
    Way(String),
    Name(String),
    /// A whole path, or its last parts.
    Tail(PathBuf),
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Likeness {
    /// The name fits, and so many of the last parts of the path do.
    Guessed(usize),
    Certain,
}

pub fn is_lasting(file: &Path) -> bool {
    file != Path::new("-") && file.is_file()
}

impl SourcePlace {
    /// `root` is canonical.
    pub fn of(root: &Path, file: &Path, name: &str) -> Self {
        let path = file.canonicalize().ok().filter(|_| is_lasting(file));
        let place = path.map(|path| (path.clone(), way(root, &path)));
        Self { name: commentable(name), place }
    }

    /// What goes at the end of its certificate.
    pub fn record(&self, hash: &str) -> String {
        let way = self.place.as_ref().map(|(_, way)| format!("{RECORD}{way} *)"));
        format!("{HASH}{hash} *){}", way.unwrap_or_default())
    }

    pub fn clues(&self) -> Vec<Clue> {
        let mut clues = vec![Clue::Name(self.name.clone())];
        if let Some((path, way)) = &self.place {
            let tails =
                (0..path.components().count()).map(|skipped| path.components().skip(skipped));
            clues.extend(
                tails.map(|tail| Clue::Tail(tail.collect())).chain([Clue::Way(way.clone())]),
            );
        }
        clues
    }

    pub fn into_owner(self) -> RecordedSource {
        let way = self.place.map(|(_, way)| way);
        RecordedSource { name: self.name, is_found: way.is_some(), way, named: None }
    }

    /// `None` if the owner is another source.
    pub fn likeness(
        &self,
        RecordedSource { name, way, is_found, named }: &RecordedSource,
    ) -> Option<Likeness> {
        let Some((path, own_way)) = &self.place else {
            return (way.is_none() && *name == self.name).then_some(Likeness::Certain);
        };
        if way.as_ref() == Some(own_way) {
            return Some(Likeness::Certain);
        }
        let fits = || match named {
            Some(named) => named == path,
            None => *name == self.name || path.ends_with(tail(name)),
        };
        let recorded = way.as_deref().map_or_else(|| name.clone(), unescaped);
        let pairs = Path::new(&recorded).components().rev().zip(path.components().rev());
        let shared = pairs.take_while(|(a, b)| a == b).count();
        (!is_found && fits()).then_some(Likeness::Guessed(shared))
    }
}

impl RecordedSource {
    pub fn of(root: &Path, certificate: &str) -> Option<Self> {
        let (name, way) = (source_named_in(certificate)?, recorded(RECORD, certificate));
        let is_found = way.is_some_and(|way| root.join(unescaped(way)).exists());
        let named = (!is_found).then(|| Path::new(name).canonicalize().ok()).flatten();
        Some(Self { name: name.into(), way: way.map(String::from), is_found, named })
    }

    pub fn clues(&self) -> Vec<Clue> {
        let mut clues = Vec::from_iter(self.way.clone().map(Clue::Way));
        if !self.is_found {
            let path = self.named.clone().unwrap_or_else(|| tail(&self.name));
            clues.extend([Clue::Name(self.name.clone()), Clue::Tail(path)]);
        }
        clues
    }
}

impl StoredClaim {
    /// `None` unless the source is there to be read.
    pub fn of(root: &Path, certificate: &str) -> Option<Self> {
        let source = root.join(unescaped(recorded(RECORD, certificate)?));
        let is_strict = certificate.contains("secure strict_reading ");
        Some(Self {
            name: source_named_in(certificate)?.into(),
            source: source.is_file().then_some(source)?,
            reading: if is_strict { Reading::STRICT } else { Reading::CORRECTED },
            hash: recorded(HASH, certificate).map(String::from),
        })
    }

    pub fn is_stale(&self) -> bool {
        let now = || Source::read_with_bytes(&self.source).map(|(_, bytes)| sha256(&bytes));
        self.hash.as_ref().is_some_and(|then| now().is_ok_and(|now| now != *then))
    }
}

/// The rest of the last comment that begins with `opening`.
fn recorded<'c>(opening: &str, certificate: &'c str) -> Option<&'c str> {
    certificate.rsplit_once(opening)?.1.lines().next()?.strip_suffix(" *)")
}

/// A name without the `.` and `..` that it begins with.
fn tail(name: &str) -> PathBuf {
    let is_a_step_back =
        |part: &Component<'_>| matches!(part, Component::CurDir | Component::ParentDir);
    Path::new(name).components().skip_while(is_a_step_back).collect()
}

/// A relative path, fit for a comment. No two files have the same.
fn way(from: &Path, to: &Path) -> String {
    let shared = from.components().zip(to.components()).take_while(|(a, b)| a == b).count();
    let up = from.components().skip(shared).map(|_| Component::ParentDir);
    let path = PathBuf::from_iter(up.chain(to.components().skip(shared)));
    let mut way = String::new();
    for chunk in path.as_os_str().as_encoded_bytes().utf8_chunks() {
        for letter in chunk.valid().chars() {
            match fits_in_a_comment(letter) && letter != '%' {
                true => way.push(letter),
                false => _ = write!(way, "%u{:x};", letter as u32),
            }
        }
        chunk.invalid().iter().for_each(|byte| _ = write!(way, "%{byte:02x}"));
    }
    way
}

/// The path that [`way`] has spelt, but for bytes that are not text.
fn unescaped(way: &str) -> String {
    let mut pieces = way.split("%u");
    let mut path = String::from_iter(pieces.next());
    for (code, rest) in pieces.filter_map(|piece| piece.split_once(';')) {
        path.extend(u32::from_str_radix(code, 16).ok().and_then(char::from_u32));
        path.push_str(rest);
    }
    path
}
