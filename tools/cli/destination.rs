//! The file that `--html` names.

use super::folders::is_program;
use crate::surface::Diagnostic;
use std::fs::OpenOptions;
use std::path::{Path, PathBuf};

/// A file that could be written a moment ago, and that is no program.
pub struct Destination(PathBuf);

impl Destination {
    /// Refuses before any work is done. It changes no file, and leaves none behind.
    pub fn new(path: &Path, inputs: &[PathBuf]) -> Result<Self, Diagnostic> {
        let name = path.display();
        let refusal =
            |why| Err(Diagnostic::new(why).help("name the page, as in `--html page.html`"));
        if path == Path::new("-") {
            return refusal("a page goes to a file, not to standard output".into());
        }
        if inputs.iter().any(|input| is_same_file(path, input)) {
            return refusal(format!("`{name}` is an input, and the page would overwrite it"));
        }
        // In `--html *.whr` the first program is taken for the page, and so is no input.
        if is_program(path) {
            return refusal(format!("`{name}` is the name of a program, not of a page"));
        }
        let destination = Self(path.into());
        let probe = match path.metadata() {
            // Opening a pipe just to try it would end it for its reader.
            Ok(found) if !found.is_file() && !found.is_dir() => Ok(()),
            _ if path.symlink_metadata().is_ok() => {
                OpenOptions::new().append(true).create(true).open(path).map(drop)
            }
            _ => {
                std::fs::File::create_new(path).map(drop).and_then(|()| std::fs::remove_file(path))
            }
        };
        probe.map_err(|error| unwritable(&destination.0, &error))?;
        Ok(destination)
    }

    pub fn write(&self, page: &str) -> Result<(), Diagnostic> {
        std::fs::write(&self.0, page).map_err(|error| unwritable(&self.0, &error))
    }
}

pub fn unwritable(path: &Path, error: &std::io::Error) -> Diagnostic {
    Diagnostic::new(format!("cannot write `{}`: {error}", path.display()))
}

/// Through links of either kind, and through `< FILE`.
#[cfg(unix)]
pub fn is_same_file(path: &Path, input: &Path) -> bool {
    use std::os::{fd::AsFd, unix::fs::MetadataExt};
    let input = if input == Path::new("-") {
        let stdin = std::io::stdin().as_fd().try_clone_to_owned();
        stdin.and_then(|stdin| std::fs::File::from(stdin).metadata())
    } else {
        input.metadata()
    };
    matches!((path.metadata(), input), (Ok(a), Ok(b)) if (a.dev(), a.ino()) == (b.dev(), b.ino()))
}

#[cfg(not(unix))]
pub fn is_same_file(path: &Path, input: &Path) -> bool {
    matches!((path.canonicalize(), input.canonicalize()), (Ok(a), Ok(b)) if a == b)
}
