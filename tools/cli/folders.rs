//! From a folder to the programs under it.

use super::streams::Refusal;
use crate::surface::{Diagnostic, Source};
use rustc_hash::FxHashSet;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use walkdir::{DirEntry, WalkDir};

pub fn is_folder(path: &Path) -> bool {
    path != Path::new("-") && path.is_dir()
}

pub fn is_program(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("whr"))
}

/// A file stands for itself, and a folder for each `.whr` file under it, by name.
/// Links are followed, and a folder that several ways lead to is walked once.
pub fn programs_at(path: &Path) -> Vec<Result<PathBuf, Refusal>> {
    if !is_folder(path) {
        return vec![Ok(path.into())];
    }
    let refusal = |path: &Path, why| Refusal::about(Source::name_of(path), Diagnostic::new(why));
    let (top, mut seen) = (path.canonicalize().ok(), FxHashSet::default());
    let is_new = |entry: &DirEntry| {
        let is_folder = entry.file_type().is_dir();
        let Some(real) = is_folder.then(|| entry.path().canonicalize().ok()).flatten() else {
            return true;
        };
        // What is under the folder anyway goes by its own name.
        let is_under = entry.depth() > 0 && top.as_ref().is_some_and(|top| real.starts_with(top));
        !(entry.path_is_symlink() && is_under) && seen.insert(real)
    };
    let walk =
        WalkDir::new(path).follow_links(true).sort_by_file_name().into_iter().filter_entry(is_new);
    let entries = walk.filter_map(|entry| match entry {
        // Reading a pipe could wait for ever.
        Ok(entry) => {
            (entry.file_type().is_file() && is_program(entry.path())).then(|| Ok(entry.into_path()))
        }
        Err(error) => {
            // With no error from the system, it is a link back to a folder that is being walked.
            let (at, why) = (error.path().unwrap_or(path), error.io_error()?);
            if at.is_symlink() && !at.exists() && why.kind() != ErrorKind::PermissionDenied {
                // A broken link to a program is kept, to be reported.
                return is_program(at).then(|| Ok(at.into()));
            }
            Some(Err(refusal(at, format!("cannot read the folder: {why}"))))
        }
    });
    let mut found = Vec::from_iter(entries);
    if found.is_empty() {
        found.push(Err(refusal(path, "there is no `.whr` file under this folder".into())));
    }
    found
}
