//! One call's work on a folder, for `whr certify` and for `whr relate --certify`.

use super::folder::Folder;
use super::inquiry::{Inquiry, NamedFile};
use super::linker::Linker;
use super::seal::sha256;
use super::work::{FileResult, Task};
use crate::cli::flags::allowance;
use crate::cli::relate;
use crate::cli::streams::{Output, Refusal};
use crate::limits::{Allowance, DEFAULT_TIME};
use crate::output::text::certify::{Filed, how_to_check, is_stale, written_anew};
use crate::output::text::definitions::HOW_TO_ACCEPT;
use crate::security::libraries::Shelf;
use crate::surface::{Diagnostic, Source};
use std::path::Path;
use std::sync::Arc;

pub struct Certifier<'a> {
    folder: Folder,
    root: &'a Path,
    /// The flag that has named the folder.
    flag: &'static str,
    seconds: Option<Allowance>,
    shelf: Arc<Shelf>,
    linker: Linker,
}

impl<'a> Certifier<'a> {
    pub fn open(
        root: &'a Path,
        flag: &'static str,
        seconds: Option<Allowance>,
        out: &mut Output,
    ) -> Result<Self, Refusal> {
        if whr_kernel::is_relation_edited() || whr_kernel::is_typing_edited() {
            let error =
                Diagnostic::new("a certificate would be about the definitions before the edit");
            return Err(Refusal::about(flag, error.help(HOW_TO_ACCEPT)));
        }
        // `.` stands for the empty path, which names no folder.
        let root = if root.as_os_str().is_empty() { Path::new(".") } else { root };
        let folder = Folder::open(root, out).map_err(|error| Refusal::about(flag, error))?;
        Ok(Self { folder, root, flag, seconds, shelf: Arc::default(), linker: Linker::default() })
    }

    /// What `work` finds of a question's `N` sources, where that is written, and what else it gives.
    /// Its clock starts once they are read, since a pipe may take any time.
    pub fn file<const N: usize, T>(
        &mut self,
        inquiry: &Inquiry,
        work: impl FnOnce([Source; N]) -> Result<(FileResult, T), Refusal>,
    ) -> Result<(FileResult, Filed, T), Refusal> {
        let mut hashes = Vec::new();
        let sources = inquiry.files.iter().map(|NamedFile { path, name }| {
            let (source, bytes) =
                Source::read_with_bytes(path).map_err(|error| Refusal::about(name, error))?;
            hashes.push(sha256(&bytes));
            Ok(Source { name: name.clone(), ..source })
        });
        let found = sources
            .collect::<Result<Vec<_>, _>>()
            .and_then(|sources| work(std::array::from_fn(|at| sources[at].clone())));
        let refusal = |error| Refusal::about(self.flag, error);
        // What was said of a file's earlier text no longer holds. A pipe has no earlier text.
        if found.is_err() && inquiry.files.iter().all(NamedFile::is_lasting) {
            self.folder.put(inquiry, None).map_err(refusal)?;
        }
        let (found, more) = found?;
        let filed =
            self.linker.file(&mut self.folder, inquiry, &found, &hashes).map_err(refusal)?;
        Ok((found, filed, more))
    }

    /// Finds the verdict too.
    pub fn certify(&mut self, asked: &Inquiry) -> Result<(FileResult, Filed), Refusal> {
        let seconds = self.seconds;
        let (file, reading, shelf) = (asked.files[0].clone(), asked.reading, self.shelf.clone());
        let task = Task { file, reading, shelf, written: self.linker.written() };
        let (found, filed, ()) = match asked.files.len() {
            1 => self.file(asked, |[source]| Ok((task.on(source, seconds)?, ()))),
            _ => self.file(asked, |sources| {
                let seconds = seconds.unwrap_or(allowance(DEFAULT_TIME));
                Ok((relate::certified_anew(asked, sources, seconds)?, ()))
            }),
        }?;
        Ok((found, filed))
    }

    /// Writes anew what went with another library, under the same names, which a proof by hand may
    /// import. The call did not ask about these sources, so they give notes and no results.
    pub fn close(mut self, has_certified: bool, out: &mut Output) {
        out.flush();
        for inquiry in self.folder.missing() {
            out.error_line(match self.certify(&inquiry) {
                Ok((found, filed)) => written_anew(&found.shown(&inquiry.name(), &filed)),
                Err(refusal) => refusal.rendered(),
            });
        }
        if let Err(error) = self.folder.sweep() {
            out.error_line(Refusal::about(self.flag, error).rendered());
        }
        self.folder.stale().for_each(|(path, source)| out.error_line(is_stale(path, source)));
        if has_certified && !out.json {
            out.line(how_to_check(self.root));
        }
    }
}
