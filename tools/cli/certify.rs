//! `whr certify`

mod folder;

use super::flags::{Strictly, seconds};
use super::folders::programs_at;
use super::streams::{Exit, Output, Refusal, load};
use crate::output::coq;
use crate::output::text::certify::{Certified, how_to_check, where_the_earlier_ones_are};
use crate::output::text::type_error;
use crate::security::certificate::Certificate;
use crate::security::check::{Options, check};
use folder::Folder;
use std::path::{Path, PathBuf};
use std::time::Duration;
use whr_spec::Reading;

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
    /// The time for each file, after which the verdict is `unknown`
    #[arg(long, value_parser = seconds, default_value = "10")]
    seconds: Duration,
}

impl Args {
    pub fn run(&self, out: &mut Output) -> Result<Exit, Refusal> {
        let mut folder = Folder::open(&self.out)?;
        if let Some(place) = &folder.set_aside {
            out.error_line(where_the_earlier_ones_are(place));
        }
        let (mut exit, mut any_certified) = (Exit::Yes, false);
        for file in self.files.iter().flat_map(|path| programs_at(path)) {
            let own = file.and_then(|file| self.one(&file, &mut folder, out));
            let own = own.unwrap_or_else(|refusal| out.refuse(&refusal));
            (exit, any_certified) = (exit.max(own), any_certified || own == Exit::Yes);
            out.flush();
        }
        if any_certified && !out.json {
            out.line(how_to_check(&self.out));
        }
        Ok(exit)
    }

    fn one(&self, file: &Path, folder: &mut Folder, out: &mut Output) -> Result<Exit, Refusal> {
        let (source, program) = load(file)?;
        let reading = self.strictly.apply(Reading::CORRECTED);
        let report =
            check(&program, Options { reading, budget: self.seconds, ..Options::default() })
                .map_err(|limit| Refusal::new(&source, type_error::explain(&program, &limit)))?;
        let certificate = Certificate::of(&program, &report, reading);
        let missing = match &certificate {
            Ok(certificate) => {
                certificate.gap().map(|(obligation, missing)| (obligation.name, missing))
            }
            Err(missing) => Some((None, missing)),
        };
        // A goal says that the program is secure, so none is written for one that is not.
        let is_worth_writing = missing.is_none() || report.verdict.witness().is_none();
        let text = certificate.as_ref().ok().filter(|_| is_worth_writing);
        let text = text.map(|certificate| coq::certificate(&source.name, &program, certificate));
        let path = folder.put(file, text.as_deref(), missing.is_none())?;
        let (file, verdict) = (&source.name, report.verdict.name());
        let certified = Certified { file, verdict, path: path.as_deref(), missing };
        out.line(if out.json { certified.json().to_string() } else { certified.text() });
        Ok(if missing.is_none() { Exit::Yes } else { Exit::Undecided })
    }
}
