//! Which source a certificate is about, however its path was spelt, and from whatever folder.
//!
//! A certificate records the way from the output folder to its source, which stays right when the
//! two are moved together. Where that leads nowhere, or an earlier release recorded none, there is
//! only the name in the first line to go by. It also records the hash of the source's bytes.
//!
//! The certificate of a pair goes by its left source in this way, and must also have the same [`Rest`].

use super::inquiry::{Inquiry, NamedFile};
use super::parts::UsedFile;
use super::seal::sha256;
use crate::output::coq::pair::right_source_named_in;
use crate::output::coq::{commentable, fits_in_a_comment, source_named_in};
use crate::surface::Source;
use std::fmt::Write;
use std::path::{Component, Path, PathBuf};
use whr_spec::Reading;

/// For the only source or the left one, and for the right one.
const RECORDS: [&str; 2] = [
    "\n(* From the folder of the Makefile, the source is ",
    "\n(* From the folder of the Makefile, the right source is ",
];
const HASHES: [&str; 2] =
    ["\n(* The SHA-256 of the source is ", "\n(* The SHA-256 of the right source is "];
const ATTACKER: &str = "\n(* The attacker is ";
const PART: &str = "\n(* This is the part ";
/// Then a hash, and the way to a library.
const USES: &str = "\n(* It uses a library with the SHA-256 ";
const AT: &str = ", at ";

/// The rest of a question about two sources, or about a part of a library.
#[derive(PartialEq, Eq)]
struct Rest {
    right: Option<RightSource>,
    attacker: Option<String>,
    part: Option<String>,
}

#[derive(PartialEq, Eq)]
enum RightSource {
    Way(String),
    Pipe,
}

/// A source of this call.
pub struct SourcePlace {
    name: String,
    /// The canonical path, and the way to it. A pipe has neither.
    place: Option<(PathBuf, String)>,
    rest: Rest,
}

/// What a certificate that is there already says of its source.
pub struct RecordedSource {
    name: String,
    way: Option<String>,
    /// Whether the way leads to a file, so that there is no need to guess.
    is_found: bool,
    /// If it does not: the file that the name leads to from here.
    named: Option<PathBuf>,
    rest: Rest,
}

/// What a certificate or a goal is about, whether or not a person has edited it.
pub struct StoredClaim {
    pub inquiry: Inquiry,
    /// Of each source. An earlier release recorded none.
    hashes: [Option<String>; 2],
    /// The libraries that the sources used, each with the hash that it had.
    uses: Vec<(NamedFile, String)>,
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

impl SourcePlace {
    /// `root` is canonical.
    pub fn of(root: &Path, Inquiry { files, attacker, part, .. }: &Inquiry) -> Self {
        let place = |file: &NamedFile| {
            let path = file.path.canonicalize().ok().filter(|_| file.is_lasting());
            path.map(|path| (path.clone(), way(root, &path)))
        };
        let right = files.get(1).map(place);
        let right = right.map(|it| it.map_or(RightSource::Pipe, |(_, way)| RightSource::Way(way)));
        let rest = Rest {
            right,
            attacker: attacker.as_deref().map(commentable),
            part: part.as_deref().map(commentable),
        };
        Self { name: commentable(&files[0].name), place: place(&files[0]), rest }
    }

    /// What goes at the end of its certificate.
    pub fn record(&self, root: &Path, hashes: &[String], uses: &[UsedFile]) -> String {
        let uses = Vec::from_iter(
            uses.iter().map(|(path, hash)| format!("{hash}{AT}{}", way(root, path))),
        );
        let mut lines = Vec::from_iter(HASHES.into_iter().zip(hashes));
        lines.extend(self.place.as_ref().map(|(_, way)| (RECORDS[0], way)));
        if let Some(RightSource::Way(way)) = &self.rest.right {
            lines.push((RECORDS[1], way));
        }
        lines.extend(self.rest.attacker.as_ref().map(|attacker| (ATTACKER, attacker)));
        lines.extend(self.rest.part.as_ref().map(|part| (PART, part)));
        lines.extend(uses.iter().map(|library| (USES, library)));
        lines.into_iter().map(|(opening, text)| format!("{opening}{text} *)")).collect()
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
        RecordedSource {
            name: self.name,
            is_found: way.is_some(),
            way,
            named: None,
            rest: self.rest,
        }
    }

    /// `None` if the owner is another source.
    pub fn likeness(
        &self,
        RecordedSource { name, way, is_found, named, rest }: &RecordedSource,
    ) -> Option<Likeness> {
        if *rest != self.rest {
            return None;
        }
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
        let (name, way) = (source_named_in(certificate)?, recorded(RECORDS[0], certificate));
        let is_found = way.is_some_and(|way| root.join(unescaped(way)).exists());
        let named = (!is_found).then(|| Path::new(name).canonicalize().ok()).flatten();
        let right = right_source_named_in(certificate).map(|_| recorded(RECORDS[1], certificate));
        let right =
            right.map(|it| it.map_or(RightSource::Pipe, |way| RightSource::Way(way.into())));
        let [attacker, part] =
            [ATTACKER, PART].map(|it| recorded(it, certificate).map(String::from));
        let rest = Rest { right, attacker, part };
        Some(Self { name: name.into(), way: way.map(String::from), is_found, named, rest })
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
    /// `None` unless each source is there to be read.
    pub fn of(root: &Path, certificate: &str) -> Option<Self> {
        let names = [source_named_in(certificate)?].into_iter();
        let names = names.chain(right_source_named_in(certificate));
        let files = names.zip(RECORDS).map(|(name, record)| {
            let path = root.join(unescaped(recorded(record, certificate)?));
            path.is_file().then(|| NamedFile { path, name: name.into() })
        });
        let is_strict = ["secure", "related", "related_against"]
            .iter()
            .any(|relation| certificate.contains(&format!("{relation} strict_reading ")));
        let noted = |opening| recorded(opening, certificate).map(String::from);
        let inquiry = Inquiry {
            files: files.collect::<Option<_>>()?,
            attacker: noted(ATTACKER),
            part: noted(PART),
            reading: if is_strict { Reading::STRICT } else { Reading::CORRECTED },
        };
        let uses = certificate.split(USES).skip(1).filter_map(|rest| {
            let (hash, way) = rest.lines().next()?.strip_suffix(" *)")?.split_once(AT)?;
            let path = root.join(unescaped(way)).canonicalize().ok().filter(|it| it.is_file())?;
            let name = format!("its library {}", path.file_name()?.display());
            Some((NamedFile { path, name }, hash.to_string()))
        });
        Some(Self { inquiry, hashes: HASHES.map(noted), uses: uses.collect() })
    }

    /// The name of a source that is no longer as it was.
    pub fn changed_source(&self) -> Option<&str> {
        let now = |file: &NamedFile| Source::read_with_bytes(&file.path).map(|it| sha256(&it.1));
        let sources = self.inquiry.files.iter().zip(self.hashes.iter().flatten());
        let mut sources = sources.chain(self.uses.iter().map(|(file, hash)| (file, hash)));
        let (file, _) = sources.find(|(file, then)| now(file).is_ok_and(|now| now != **then))?;
        Some(&file.name)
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
