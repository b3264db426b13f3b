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
pub struct Origin {
    name: String,
    /// The canonical path, and the way to it. A pipe has neither.
    place: Option<(PathBuf, String)>,
}

/// The source of a certificate that is there already.
pub enum Owner {
    Way(String),
    /// No file is known to have this name.
    Name(String),
}

pub fn is_lasting(file: &Path) -> bool {
    file != Path::new("-") && file.is_file()
}

impl Origin {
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

    pub fn into_owner(self) -> Owner {
        self.place.map_or(Owner::Name(self.name), |(_, way)| Owner::Way(way))
    }

    pub fn is(&self, owner: &Owner) -> bool {
        match (owner, &self.place) {
            (Owner::Way(way), place) => place.as_ref().is_some_and(|(_, own)| own == way),
            (Owner::Name(name), None) => *name == self.name,
            (Owner::Name(name), Some((path, _))) => {
                let is_a_step_back =
                    |part: &Component<'_>| matches!(part, Component::CurDir | Component::ParentDir);
                let tail = Path::new(name).components().skip_while(is_a_step_back);
                *name == self.name || path.ends_with(PathBuf::from_iter(tail))
            }
        }
    }
}

impl Owner {
    pub fn of(root: &Path, certificate: &str) -> Option<Self> {
        let recorded = certificate.rsplit_once(RECORD).and_then(|(_, it)| it.strip_suffix(" *)"));
        // A way with an escape in it is not looked up.
        if let Some(way) = recorded.filter(|way| way.contains('%') || root.join(way).exists()) {
            return Some(Self::Way(way.into()));
        }
        let name = source_named_in(certificate)?;
        let place = Origin::of(root, Path::new(name)).place;
        Some(place.map_or_else(|| Self::Name(name.into()), |(_, way)| Self::Way(way)))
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
