//! Which source a certificate is about, however its path was spelt, and from whatever folder.
//!
//! A certificate records the way from the output folder to its source, which stays right when the
//! two are moved together. Where that leads nowhere, or an earlier release recorded none, there is
//! only the name in the first line to go by.

use crate::output::coq::{commentable, fits_in_a_comment, source_named_in};
use crate::surface::Source;
use std::fmt::Write;
use std::path::{Component, Path, PathBuf};

const RECORD: &str = "\n(* From the folder of the Makefile, the source is ";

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
    pub fn of(root: &Path, file: &Path) -> Self {
        let path = file.canonicalize().ok().filter(|_| is_lasting(file));
        let place = path.map(|path| (path.clone(), way(root, &path)));
        Self { name: commentable(&Source::name_of(file)), place }
    }

    /// What goes at the end of its certificate.
    pub fn record(&self) -> String {
        self.place.as_ref().map_or(String::new(), |(_, way)| format!("{RECORD}{way} *)"))
    }

    pub fn into_owner(self) -> RecordedSource {
        let way = self.place.map(|(_, way)| way);
        RecordedSource { name: self.name, is_found: way.is_some(), way }
    }

    /// `None` if the owner is another source.
    pub fn likeness(
        &self,
        RecordedSource { name, way, is_found }: &RecordedSource,
    ) -> Option<Likeness> {
        let Some((path, own_way)) = &self.place else {
            return (way.is_none() && *name == self.name).then_some(Likeness::Certain);
        };
        if way.as_ref() == Some(own_way) {
            return Some(Likeness::Certain);
        }
        let is_a_step_back =
            |part: &Component<'_>| matches!(part, Component::CurDir | Component::ParentDir);
        let tail = PathBuf::from_iter(Path::new(name).components().skip_while(is_a_step_back));
        let fits = || match Path::new(name).canonicalize() {
            Ok(named) => named == *path,
            Err(_) => *name == self.name || path.ends_with(&tail),
        };
        let recorded = way.as_deref().map_or_else(|| name.clone(), unescaped);
        let pairs = Path::new(&recorded).components().rev().zip(path.components().rev());
        let shared = pairs.take_while(|(a, b)| a == b).count();
        (!is_found && fits()).then_some(Likeness::Guessed(shared))
    }
}

impl RecordedSource {
    pub fn of(root: &Path, certificate: &str) -> Option<Self> {
        let way = certificate.rsplit_once(RECORD).and_then(|(_, it)| it.strip_suffix(" *)"));
        let is_found = way.is_some_and(|way| root.join(unescaped(way)).exists());
        let name = source_named_in(certificate)?.into();
        Some(Self { name, way: way.map(String::from), is_found })
    }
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
