//! `whr certify`

mod earlier;
mod folder;
mod lock;
mod modules;
mod origin;
mod seal;
mod work;

use super::flags::{Strictly, seconds};
use super::folders::programs_at;
use super::streams::{Exit, Output, Refusal};
use crate::limits::Allowance;
use crate::output::text::certify::{how_to_check, is_stale, written_anew};
use crate::surface::Source;
use folder::{Folder, Module};
use std::path::{Path, PathBuf};
use whr_spec::Reading;
use work::FileResult;

#[derive(clap::Args)]
#[command(
    after_help = "Exit code: 0 if every file has a certificate, 3 if not, 2 a bad call or file."
)]
pub struct Args {
    /// `.whr` files, folders of them, or `-` for standard input
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// The folder for the library, the certificates and their Makefile
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    #[command(flatten)]
    strictly: Strictly,
    /// The time for each file, to reach its verdict and to write the proof [default: 10 for the verdict, 30 in all]
    #[arg(long, value_parser = seconds)]
    seconds: Option<Allowance>,
}

impl Args {
    pub fn run(&self, out: &mut Output) -> Result<Exit, Refusal> {
        // `.` stands for the empty path, which names no folder.
        let root = if self.out.as_os_str().is_empty() { Path::new(".") } else { &self.out };
        let mut folder = Folder::open(root, out)?;
        let (mut exit, mut any_certified) = (Exit::Yes, false);
        for file in self.files.iter().flat_map(|path| programs_at(path)) {
            let own = file.and_then(|file| self.one(&file, &mut folder, out));
            let own = own.unwrap_or_else(|refusal| out.refuse(&refusal));
            (exit, any_certified) = (exit.max(own), any_certified || own == Exit::Yes);
            out.flush();
        }
        self.catch_up(&mut folder, out);
        folder.stale().for_each(|(path, source)| out.error_line(is_stale(path, source)));
        if any_certified && !out.json {
            out.line(how_to_check(root));
        }
        Ok(exit)
    }

    fn one(&self, file: &Path, folder: &mut Folder, out: &mut Output) -> Result<Exit, Refusal> {
        let (name, reading) = (Source::name_of(file), self.strictly.apply(Reading::CORRECTED));
        let (found, path) = self.certify(file, &name, reading, folder)?;
        let certified = found.shown(&name, path.as_deref());
        out.line(if out.json { certified.json().to_string() } else { certified.text() });
        Ok(if found.missing.is_none() { Exit::Yes } else { Exit::Undecided })
    }

    /// Writes anew what went with another library, under the same names, which a proof by hand may
    /// import. The call did not ask about these sources, so they give notes and no results.
    fn catch_up(&self, folder: &mut Folder, out: &mut Output) {
        for claim in folder.missing() {
            match self.certify(&claim.source, &claim.name, claim.reading, folder) {
                Ok((found, path)) => {
                    out.error_line(written_anew(&found.shown(&claim.name, path.as_deref())))
                }
                Err(refusal) => out.error_line(refusal.rendered()),
            }
        }
    }

    /// What was found of `file`, which is called `name`, and where that is written.
    fn certify(
        &self,
        file: &Path,
        name: &str,
        reading: Reading,
        folder: &mut Folder,
    ) -> Result<(FileResult, Option<PathBuf>), Refusal> {
        // The clock starts once the file is read, since a pipe may take any time.
        let read = Source::read_with_bytes(file).map_err(|error| Refusal::about(name, error));
        let found = read.and_then(|(source, bytes)| {
            let found = work::on(Source { name: name.into(), ..source }, reading, self.seconds)?;
            Ok((found, seal::sha256(&bytes)))
        });
        // What was said of a file's earlier text no longer holds. A pipe has no earlier text.
        if found.is_err() && origin::is_lasting(file) {
            folder.put(file, name, None)?;
        }
        let (found, hash) = found?;
        let is_proved = found.missing.is_none();
        let module =
            found.text.as_deref().map(|text| Module { text, is_proved, source_hash: &hash });
        let path = folder.put(file, name, module)?;
        Ok((found, path))
    }
}
