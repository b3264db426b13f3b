//! One call's work on a folder, for `whr certify` and for `whr relate --certify`.

use super::folder::{Folder, Module};
use super::inquiry::{Inquiry, NamedFile};
use super::seal::sha256;
use super::work::{self, FileResult};
use crate::cli::flags::allowance;
use crate::cli::relate;
use crate::cli::streams::{Output, Refusal};
use crate::limits::{Allowance, DEFAULT_TIME};
use crate::output::text::certify::{how_to_check, is_stale, written_anew};
use crate::output::text::definitions::HOW_TO_ACCEPT;
use crate::surface::{Diagnostic, Source};
use std::path::{Path, PathBuf};

pub struct Certifier<'a> {
    folder: Folder,
    root: &'a Path,
    /// The flag that has named the folder.
    flag: &'static str,
    seconds: Option<Allowance>,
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
        Ok(Self { folder, root, flag, seconds })
    }

    /// What `work` finds of a question's `N` sources, where that is written, and what else it gives.
    /// Its clock starts once they are read, since a pipe may take any time.
    pub fn file<const N: usize, T>(
        &mut self,
        inquiry: &Inquiry,
        work: impl FnOnce([Source; N]) -> Result<(FileResult, T), Refusal>,
    ) -> Result<(FileResult, Option<PathBuf>, T), Refusal> {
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
        let mut put = |module| {
            self.folder.put(inquiry, module).map_err(|error| Refusal::about(self.flag, error))
        };
        // What was said of a file's earlier text no longer holds. A pipe has no earlier text.
        if found.is_err() && inquiry.files.iter().all(NamedFile::is_lasting) {
            put(None)?;
        }
        let (found, more) = found?;
        let is_proved = found.missing.is_none();
        let path = put(found.text.as_deref().map(|text| Module { text, is_proved, hashes }))?;
        Ok((found, path, more))
    }

    /// Finds the verdict too.
    pub fn certify(&mut self, asked: &Inquiry) -> Result<(FileResult, Option<PathBuf>), Refusal> {
        let seconds = self.seconds;
        let (found, path, ()) = match asked.files.len() {
            1 => self.file(asked, |[source]| Ok((work::on(source, asked.reading, seconds)?, ()))),
            _ => self.file(asked, |sources| {
                let seconds = seconds.unwrap_or(allowance(DEFAULT_TIME));
                Ok((relate::certified_anew(asked, sources, seconds)?, ()))
            }),
        }?;
        Ok((found, path))
    }

    /// Writes anew what went with another library, under the same names, which a proof by hand may
    /// import. The call did not ask about these sources, so they give notes and no results.
    pub fn close(mut self, has_certified: bool, out: &mut Output) {
        out.flush();
        for inquiry in self.folder.missing() {
            out.error_line(match self.certify(&inquiry) {
                Ok((found, path)) => written_anew(&found.shown(&inquiry.name(), path.as_deref())),
                Err(refusal) => refusal.rendered(),
            });
        }
        self.folder.stale().for_each(|(path, source)| out.error_line(is_stale(path, source)));
        if has_certified && !out.json {
            out.line(how_to_check(self.root));
        }
    }
}
