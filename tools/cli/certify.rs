//! `whr certify`

mod folder;
mod origin;
mod seal;
mod work;

use super::flags::{Strictly, seconds};
use super::folders::programs_at;
use super::streams::{Exit, Output, Refusal};
use crate::limits::Allowance;
use crate::output::text::certify::{
    Certified, how_to_check, left_as_edited, where_the_earlier_ones_are,
};
use crate::surface::Source;
use folder::Folder;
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
        let mut folder = Folder::open(&self.out)?;
        if let Some(place) = &folder.set_aside {
            out.error_line(where_the_earlier_ones_are(place));
        }
        folder.edited.iter().for_each(|file| out.error_line(left_as_edited(file)));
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
        let found = work::on(file, self.strictly.apply(Reading::CORRECTED), self.seconds);
        // What was said of a file's earlier text no longer holds. A pipe has no earlier text.
        if found.is_err() && origin::is_lasting(file) {
            folder.put(file, None, false)?;
        }
        let FileResult { verdict, culprit, text, missing } = found?;
        let path = folder.put(file, text.as_deref(), missing.is_none())?;
        let (file, path, missing) = (&Source::name_of(file), path.as_deref(), missing.as_ref());
        let certified = Certified { file, verdict, culprit, path, missing };
        out.line(if out.json { certified.json().to_string() } else { certified.text() });
        Ok(if missing.is_none() { Exit::Yes } else { Exit::Undecided })
    }
}
