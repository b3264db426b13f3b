//! One call at a time writes to a folder, and only to one that is empty or that `whr certify` wrote.

use super::folder::BUILD_FILES;
use crate::cli::streams::Output;
use crate::cli::writer::{TEMPORARY, unwritable};
use crate::output::coq::library::MARK;
use crate::output::text::certify::waiting_for;
use crate::surface::Diagnostic;
use std::fs::{self, File, TryLockError};
use std::io::ErrorKind;
use std::path::Path;

const LOCK: &str = ".lock";

/// The folder is this call's until the file is closed, however the process ends.
pub fn claim(root: &Path, out: &mut Output) -> Result<File, Diagnostic> {
    let path = root.join(LOCK);
    // With a lock there, another call may be halfway through its first files.
    refuse_a_foreign(root).or_else(|refusal| if path.is_file() { Ok(()) } else { Err(refusal) })?;
    let opened = fs::create_dir_all(root)
        .and_then(|()| File::options().append(true).create(true).open(&path));
    // In a folder that is shared, the file may be another user's.
    let lock = opened.or_else(|error| File::open(&path).map_err(|_| unwritable(root, &error)))?;
    let locked = match lock.try_lock() {
        Err(TryLockError::WouldBlock) => {
            out.error_line(waiting_for(root));
            lock.lock()
        }
        // Even so, no file is written over one that this call has not seen.
        Err(TryLockError::Error(error)) if error.kind() == ErrorKind::Unsupported => Ok(()),
        other => other.map_err(Into::into),
    };
    locked.map_err(|error| unwritable(&path, &error))?;
    refuse_a_foreign(root).map(|()| lock)
}

fn refuse_a_foreign(root: &Path) -> Result<(), Diagnostic> {
    let mut names = root.read_dir().into_iter().flatten().flatten().map(|entry| entry.file_name());
    let is_in_use =
        names.any(|name| name != LOCK && !name.to_string_lossy().starts_with(TEMPORARY));
    let is_marked =
        |name| fs::read(root.join(name)).is_ok_and(|it| it.starts_with(MARK.as_bytes()));
    if !is_in_use || BUILD_FILES.iter().any(|(name, _)| is_marked(name)) {
        return Ok(());
    }
    let message = format!("`{}` is not empty, and `whr certify` did not write it", root.display());
    Err(Diagnostic::new(message).help("name a new folder, such as `proofs`"))
}
