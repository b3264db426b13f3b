//! The file that `--html` names.

use super::folders::is_program;
use super::writer::{self, Replacing, is_same_file, unwritable};
use crate::surface::Diagnostic;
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
        writer::probe(path).map_err(|error| unwritable(path, &error))?;
        Ok(Self(path.into()))
    }

    pub fn write(&self, page: &str) -> Result<(), Diagnostic> {
        let written = writer::write(&self.0, page.as_bytes(), Replacing::Anything);
        written.map_err(|error| unwritable(&self.0, &error))
    }
}
