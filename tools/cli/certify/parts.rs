//! The certificates of libraries, which their clients' import. One call writes each once.

use super::inquiry::{Inquiry, NamedFile};
use super::seal::sha256;
use crate::limits::Deadline;
use crate::output::coq;
use crate::output::text::certify::describe_part;
use crate::security::certificate::{ClientParts, Missing};
use crate::security::check::Report;
use crate::security::libraries::{Excerpt, LibraryPart};
use crate::surface::{LibrarySource, Source, Span};
use rustc_hash::FxHashSet;
use std::path::PathBuf;
use whr_spec::{Reading, Var};

/// The same for a part, whichever client it is reached from: its file, and [`Inquiry::part`].
pub type PartKey = (PathBuf, Option<String>);

/// A library's file, and the hash of its bytes.
pub type UsedFile = (PathBuf, String);

/// What the work on a client has found of one part.
pub struct PartResult {
    pub inquiry: Inquiry,
    /// Of its file, unless that is the client's.
    pub hash: Option<String>,
    pub uses: Vec<UsedFile>,
    /// The name, if the part is a `semantic assumed` value.
    pub assumed: Option<Var>,
    /// `None` if this call has written it already, or if it cannot be stated.
    pub text: Option<String>,
    pub missing: Option<(Option<Var>, Missing)>,
    /// The cells whose first values it says nothing of.
    pub left_out: Vec<Var>,
}

pub fn key_of(inquiry: &Inquiry) -> PartKey {
    let path = &inquiry.files[0].path;
    (path.canonicalize().unwrap_or_else(|_| path.clone()), inquiry.part.clone())
}

pub fn used_files<'s>(libraries: impl IntoIterator<Item = &'s LibrarySource>) -> Vec<UsedFile> {
    let on_disk = |it: &LibrarySource| Some((it.source.path.clone()?, sha256(&it.bytes)));
    libraries.into_iter().filter_map(on_disk).collect()
}

/// A client that has its verdict.
pub struct JudgedClient<'a> {
    pub file: &'a NamedFile,
    pub source: &'a Source,
    pub parts: &'a ClientParts<'a>,
    pub report: &'a Report,
    pub reading: Reading,
}

impl JudgedClient<'_> {
    /// The text of the file with this number, unless that is the client's own.
    fn library(&self, file: usize) -> Option<&LibrarySource> {
        let start = self.parts.excerpts.client.files[file].bytes.start;
        let (_, number) = self.source.file_at(Span::new(start, start));
        self.source.used().get(number.checked_sub(1)?)
    }

    pub fn inquiry(&self, number: usize) -> Inquiry {
        let (part, excerpt) = &self.parts.all[number];
        let library = self.library(self.parts.excerpts.file_of(*part)).map(|it| &it.source);
        let file = library.map_or(self.file.clone(), |source| NamedFile {
            path: source.path.clone().unwrap_or_default(),
            name: source.name.clone(),
        });
        let part = describe_part(&self.parts.excerpts, *part, excerpt, self.reading);
        Inquiry { files: vec![file], attacker: None, part, reading: self.reading }
    }

    pub fn results(&self, written: &FxHashSet<PartKey>, deadline: Deadline) -> Vec<PartResult> {
        let one = |(number, (part, excerpt)): (usize, &(LibraryPart, Excerpt))| {
            let assumed = if let LibraryPart::Assumption(name) = part { Some(*name) } else { None };
            let (hash, uses, text, missing, left_out) = Default::default();
            let mut result = PartResult {
                inquiry: self.inquiry(number),
                hash,
                uses,
                assumed,
                text,
                missing,
                left_out,
            };
            if written.contains(&key_of(&result.inquiry)) {
                return result;
            }
            let file = self.parts.excerpts.file_of(*part);
            let others =
                self.parts.excerpts.client.files[file].closure.iter().filter(|it| **it != file);
            result.hash = self.library(file).map(|library| sha256(&library.bytes));
            result.uses = used_files(others.filter_map(|other| self.library(*other)));
            let made = self.parts.certificate(number, self.report, self.reading, deadline);
            let text = made.and_then(|(certificate, left_out)| {
                result.left_out = left_out;
                result.missing = certificate.gap().map(|(about, why)| (about.name, why.clone()));
                coq::certificate(&result.inquiry.files[0].name, &excerpt.program, &certificate)
            });
            match text {
                Ok(text) => result.text = Some(text),
                Err(missing) => result.missing = Some((None, missing)),
            }
            result
        };
        self.parts.all.iter().enumerate().map(one).collect()
    }
}
