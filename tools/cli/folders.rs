//! From a folder to the programs under it.

use super::streams::Refusal;
use crate::surface::{Diagnostic, Source};
use std::path::{Path, PathBuf};
use walkdir::WalkDir;

pub fn is_folder(path: &Path) -> bool {
    path != Path::new("-") && path.is_dir()
}

pub fn is_program(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("whr"))
}

/// A file stands for itself, and a folder for each `.whr` file under it, by name.
/// Links to folders are not followed, so the walk ends.
pub fn programs_at(path: &Path) -> Vec<Result<PathBuf, Refusal>> {
    if !is_folder(path) {
        return vec![Ok(path.into())];
    }
    let refusal = |path: &Path, why| Refusal::about(Source::name_of(path), Diagnostic::new(why));
    let entries =
        WalkDir::new(path).sort_by_file_name().into_iter().filter_map(|entry| match entry {
            Ok(entry) => {
                // Reading a pipe could wait for ever. A broken link is kept, to be reported.
                let is_file = entry.path().is_file() || !entry.path().exists();
                (is_file && is_program(entry.path())).then(|| Ok(entry.into_path()))
            }
            Err(error) => {
                let why = error.io_error().map_or(error.to_string(), ToString::to_string);
                Some(Err(refusal(
                    error.path().unwrap_or(path),
                    format!("cannot read the folder: {why}"),
                )))
            }
        });
    let mut found = Vec::from_iter(entries);
    if found.is_empty() {
        found.push(Err(refusal(path, "there is no `.whr` file under this folder".into())));
    }
    found
}
