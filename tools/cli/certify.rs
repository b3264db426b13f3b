//! `whr certify`

mod certifier;
mod earlier;
mod folder;
mod inquiry;
mod linker;
mod lock;
mod modules;
mod origin;
mod parts;
mod seal;
mod work;

pub use certifier::Certifier;
pub use inquiry::{Inquiry, NamedFile};
pub use parts::used_files;
pub use work::{FileResult, exit_of};

use super::flags::{Strictly, seconds};
use super::folders::programs_at;
use super::streams::{Exit, Output, Refusal};
use crate::limits::Allowance;
use std::path::PathBuf;
use whr_spec::Reading;

#[derive(clap::Args)]
#[command(
    after_help = "Exit code: 0 if every file has a certificate and no goal is left, 3 if not, 2 a bad call or file."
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
        let mut certifier = Certifier::open(&self.out, "--out", self.seconds, out)?;
        let reading = self.strictly.apply(Reading::CORRECTED);
        let (mut exit, mut any_certified) = (Exit::Yes, false);
        for file in self.files.iter().flat_map(|path| programs_at(path)) {
            let own = file.and_then(|file| {
                let asked = Inquiry {
                    files: vec![NamedFile::at(&file)],
                    attacker: None,
                    part: None,
                    reading,
                };
                let ((found, filed), name) = (certifier.certify(&asked)?, asked.name());
                let certified = found.shown(&name, &filed);
                out.line(if out.json { certified.json().to_string() } else { certified.text() });
                any_certified |= filed.has_a_certificate();
                Ok(exit_of(&filed))
            });
            let own = own.unwrap_or_else(|refusal| out.refuse(&refusal));
            exit = exit.max(own);
            out.flush();
        }
        certifier.close(any_certified, out);
        Ok(exit)
    }
}
