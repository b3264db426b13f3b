//! A certificate needs the library that it was written for. So if the folder has another, they go
//! together into a folder of their own, where `make` still checks them.

use super::folder::BUILD_FILES;
use super::seal::is_intact;
use crate::cli::interrupts;
use crate::cli::writer::{self, Replacing, TEMPORARY};
use crate::output::coq::library::{self, CERTIFICATES, EARLIER, GOALS, LIBRARY};
use std::path::{Path, PathBuf};
use std::{fs, io};
use walkdir::WalkDir;

/// A file that is missing tells nothing: a call may have been stopped while it wrote them.
pub fn has_another_library(root: &Path) -> bool {
    library::FILES.iter().any(|(path, text)| {
        fs::read(root.join(LIBRARY).join(path)).is_ok_and(|old| old != text.as_bytes())
    })
}

/// Gives where they have gone. A file that a person has edited is copied, and also stays where it is.
/// Nothing is taken from the folder until all is copied.
pub fn set_aside(root: &Path) -> io::Result<PathBuf> {
    let _held = interrupts::hold();
    let mut places = (1..).map(|number: u32| root.join(EARLIER).join(number.to_string()));
    let place = places.find(|place| !place.exists()).ok_or(io::ErrorKind::AlreadyExists)?;
    let copies = tempfile::Builder::new().prefix(TEMPORARY).tempdir_in(root)?;
    let copy = |file: &Path| {
        let (bytes, inside) = (fs::read(file)?, file.strip_prefix(root).map_err(io::Error::other)?);
        let copy = copies.path().join(inside);
        copy.parent().map_or(Ok(()), fs::create_dir_all)?;
        writer::write(&copy, &bytes, Replacing::Nothing).map(|()| bytes)
    };
    for file in BUILD_FILES.iter().map(|(name, _)| root.join(name)).filter(|file| file.is_file()) {
        copy(&file)?;
    }
    let mut unedited = Vec::new();
    for inner in [CERTIFICATES, GOALS] {
        fs::create_dir_all(copies.path().join(inner))?;
        for entry in WalkDir::new(root.join(inner)).into_iter().flatten() {
            let file = entry.path();
            if file.extension() == Some("v".as_ref()) && file.is_file() {
                let bytes = copy(file)?;
                let is_ours = entry.depth() == 1
                    && str::from_utf8(&bytes).is_ok_and(|it| is_intact(file, it));
                unedited.extend(is_ours.then(|| (file.to_owned(), bytes)));
            }
        }
    }
    fs::create_dir_all(root.join(EARLIER))?;
    fs::rename(copies.path(), &place)?;
    fs::rename(root.join(LIBRARY), place.join(LIBRARY))?;
    for (file, bytes) in unedited {
        super::folder::remove_module(&file, &bytes)?;
    }
    Ok(place)
}
