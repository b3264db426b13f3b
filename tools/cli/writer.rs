//! The one way in which a command writes a file. Afterwards the file is as it was, or wholly new.
//!
//! The text goes to a temporary file in the same folder, which gets the old one's owner, group and
//! mode, and then its name. A pipe or a device has nothing to lose, and is simply written to.

use super::interrupts;
use crate::surface::Diagnostic;
use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, ErrorKind, Seek, Write};
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;

/// How the name of a temporary file begins.
pub const TEMPORARY: &str = ".whr-";

const MOST_LINKS: usize = 40;

/// What a write may take the place of. It is looked at last of all, since a person may save at any time.
#[derive(Clone, Copy)]
pub enum Replacing<'a> {
    Anything,
    Nothing,
    Only(&'a [u8]),
}

/// Whether a write has failed because the file was not as [`Replacing`] said.
pub fn is_conflict(error: &io::Error) -> bool {
    error.kind() == ErrorKind::AlreadyExists
}

pub fn unwritable(path: &Path, error: &io::Error) -> Diagnostic {
    Diagnostic::new(format!("cannot write `{}`: {error}", path.display()))
}

/// Fails where [`write`] would for want of a folder or of permission. It changes nothing.
pub fn probe(path: &Path) -> io::Result<()> {
    // Opening a pipe just to try it would end it for its reader.
    if is_stream(path) {
        return Ok(());
    }
    let _held = interrupts::hold();
    Way::to(&past_links(path)).map(drop)
}

pub fn write(path: &Path, bytes: &[u8], replacing: Replacing<'_>) -> io::Result<()> {
    if matches!(replacing, Replacing::Anything) && is_stream(path) {
        let opened = || OpenOptions::new().append(true).open(path);
        return own_output_at(path).map_or_else(opened, Ok)?.write_all(bytes);
    }
    let _held = interrupts::hold();
    if let Replacing::Nothing = replacing {
        let temporary = filled(beside(path, None)?, bytes)?;
        return temporary.persist_noclobber(path).map(drop).map_err(|failure| failure.error);
    }
    let path = past_links(path);
    match Way::to(&path)? {
        Way::Rename(temporary) => {
            let temporary = filled(temporary, bytes)?;
            replacing.check(&path)?;
            temporary.persist(&path).map(drop).or_else(|failure| match failure.error.kind() {
                // It is mounted there, as one file often is in a container.
                ErrorKind::ResourceBusy => overwrite(&path, bytes),
                _ => Err(failure.error),
            })
        }
        Way::InPlace => replacing.check(&path).and_then(|()| overwrite(&path, bytes)),
    }
}

/// Removes a file, if it still holds these bytes.
pub fn remove(path: &Path, bytes: &[u8]) -> io::Result<()> {
    Replacing::Only(bytes).check(path).and_then(|()| fs::remove_file(path))
}

impl Replacing<'_> {
    fn check(self, path: &Path) -> io::Result<()> {
        match self {
            Self::Only(bytes) if !path.is_file() || fs::read(path)? != bytes => {
                Err(io::Error::new(ErrorKind::AlreadyExists, "it has changed since it was read"))
            }
            _ => Ok(()),
        }
    }
}

enum Way {
    Rename(NamedTempFile),
    /// The file may be written, but its folder may not, or no new file can be given its owner.
    InPlace,
}

impl Way {
    fn to(path: &Path) -> io::Result<Self> {
        let old = match OpenOptions::new().append(true).open(path) {
            Ok(file) => file.metadata()?,
            Err(error) if error.kind() == ErrorKind::NotFound => {
                return beside(path, None).map(Self::Rename);
            }
            Err(error) => return Err(error),
        };
        if old.permissions().readonly() {
            return Err(io::Error::other("it is read-only"));
        }
        beside(path, Some(&old)).map(Self::Rename).or_else(|error| match error.kind() {
            // An owner that this user namespace has no number for is an invalid input.
            ErrorKind::PermissionDenied
            | ErrorKind::ReadOnlyFilesystem
            | ErrorKind::InvalidInput => Ok(Self::InPlace),
            _ => Err(error),
        })
    }
}

/// An empty temporary file next to `path`, with the owner, group and mode of the `old` one.
fn beside(path: &Path, old: Option<&Metadata>) -> io::Result<NamedTempFile> {
    if path.file_name().is_none() || path.to_string_lossy().ends_with(std::path::is_separator) {
        return Err(io::Error::other("it is not the name of a file"));
    }
    let mut options = OpenOptions::new();
    options.write(true).create_new(true);
    // Nobody else may open it before it has the old one's mode.
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(
        &mut options,
        if old.is_some() { 0o600 } else { 0o666 },
    );
    let folder = path.parent().unwrap_or(Path::new(""));
    let temporary =
        tempfile::Builder::new().prefix(TEMPORARY).make_in(folder, |it| options.open(it))?;
    if let Some(old) = old {
        keep_owner(temporary.as_file(), old)?;
        temporary.as_file().set_permissions(old.permissions())?;
    }
    Ok(temporary)
}

fn filled(temporary: NamedTempFile, bytes: &[u8]) -> io::Result<NamedTempFile> {
    // Through the plain file, whose errors do not name the temporary one.
    temporary.as_file().write_all(bytes)?;
    temporary.as_file().sync_all()?;
    Ok(temporary)
}

/// If the disk fills up, the old bytes are put back, which takes no more room than they had.
fn overwrite(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let (old, mut file) = (fs::read(path)?, OpenOptions::new().write(true).open(path)?);
    let mut put = |bytes: &[u8]| {
        file.rewind()?;
        file.write_all(bytes)?;
        file.set_len(bytes.len() as u64)?;
        file.sync_all()
    };
    put(bytes).inspect_err(|_| _ = put(&old))
}

/// The path, and each that a symbolic link leads on to.
fn links_from(path: &Path) -> impl Iterator<Item = PathBuf> {
    let next = |path: &PathBuf| Some(path.parent()?.join(path.read_link().ok()?));
    std::iter::successors(Some(path.into()), next).take(MOST_LINKS)
}

fn past_links(path: &Path) -> PathBuf {
    links_from(path).last().unwrap_or_default()
}

/// A pipe or a device; or a file that the caller has opened for us, as with `>> FILE`.
fn is_stream(path: &Path) -> bool {
    let is_descriptor = |path: PathBuf| {
        let folder = path.parent().and_then(|folder| folder.canonicalize().ok());
        folder.is_some_and(|it| {
            it == Path::new("/dev/fd") || it.starts_with("/proc") && it.ends_with("fd")
        })
    };
    path.metadata().is_ok_and(|found| {
        !found.is_dir()
            && (!found.is_file()
                || own_output_at(path).is_some()
                || links_from(path).any(is_descriptor))
    })
}

#[cfg(unix)]
pub use unix::is_same_file;
#[cfg(unix)]
use unix::{keep_owner, own_output_at};

#[cfg(unix)]
mod unix {
    use super::{File, Metadata, Path, io};
    use std::os::fd::AsFd;
    use std::os::unix::fs::{MetadataExt, fchown};

    pub fn keep_owner(file: &File, old: &Metadata) -> io::Result<()> {
        let (new, owners) = (file.metadata()?, (old.uid(), old.gid()));
        if (new.uid(), new.gid()) == owners {
            Ok(())
        } else {
            fchown(file, Some(owners.0), Some(owners.1))
        }
    }

    fn duplicate(stream: impl AsFd) -> io::Result<File> {
        stream.as_fd().try_clone_to_owned().map(File::from)
    }

    fn is_at(path: &Path, file: io::Result<Metadata>) -> bool {
        matches!((path.metadata(), file), (Ok(a), Ok(b)) if (a.dev(), a.ino()) == (b.dev(), b.ino()))
    }

    /// Standard output or error, if that is this file. Opened anew, it would be written at another offset.
    pub fn own_output_at(path: &Path) -> Option<File> {
        let streams = [duplicate(io::stdout()), duplicate(io::stderr())];
        streams.into_iter().flatten().find(|stream| is_at(path, stream.metadata()))
    }

    /// Through links of either kind, and through `< FILE`.
    pub fn is_same_file(path: &Path, input: &Path) -> bool {
        match input == Path::new("-") {
            true => is_at(path, duplicate(io::stdin()).and_then(|stdin| stdin.metadata())),
            false => is_at(path, input.metadata()),
        }
    }
}

#[cfg(not(unix))]
fn keep_owner(_: &File, _: &Metadata) -> io::Result<()> {
    Ok(())
}

#[cfg(not(unix))]
fn own_output_at(_: &Path) -> Option<File> {
    None
}

#[cfg(not(unix))]
pub fn is_same_file(path: &Path, input: &Path) -> bool {
    matches!((path.canonicalize(), input.canonicalize()), (Ok(a), Ok(b)) if a == b)
}
