//! The folder that `--out` names. Nothing that a person wrote there is overwritten.

use super::origin::{Likeness, RecordedSource, SourcePlace};
use super::seal::{as_written, sealed, was_edited};
use crate::cli::destination;
use crate::cli::streams::Refusal;
use crate::output::coq::library::{self, CERTIFICATES, EARLIER, GOALS, LIBRARY};
use crate::surface::Diagnostic;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::{fs, io};

const BUILD_FILES: [(&str, &str); 2] =
    [("Makefile", library::MAKEFILE), ("_CoqProject", library::PROJECT)];

pub struct Folder {
    root: PathBuf,
    canonical_root: PathBuf,
    /// The certificates and goals, each with its source, unless a person has edited it.
    modules: Vec<(PathBuf, Option<RecordedSource>)>,
    /// Where what was there has gone, if it was written for another library.
    pub set_aside: Option<PathBuf>,
    /// The build files that were not written, because a person has edited them.
    pub edited: Vec<PathBuf>,
}

impl Folder {
    /// Writes the library and the Makefile, in a folder that is new, empty, or was written before.
    pub fn open(root: &Path) -> Result<Self, Refusal> {
        let is_ours = BUILD_FILES.iter().any(|(name, _)| {
            fs::read(root.join(name)).is_ok_and(|it| it.starts_with(library::MARK.as_bytes()))
        });
        // `.` stands for the empty path, which `join` would take for the working folder.
        let is_in_use =
            Path::new(".").join(root).read_dir().is_ok_and(|mut all| all.next().is_some());
        if is_in_use && !is_ours {
            let message =
                format!("`{}` is not empty, and `whr certify` did not write it", root.display());
            let help = "name a new folder, as in `--out proofs`";
            return Err(Refusal::about("--out", Diagnostic::new(message).help(help)));
        }
        let differs = |(path, text): &(&str, &str)| {
            fs::read(root.join(LIBRARY).join(path)).is_ok_and(|old| old != text.as_bytes())
        };
        let set_aside = library::FILES.iter().any(differs).then(|| set_aside(root));
        let set_aside = set_aside.transpose().map_err(|error| unwritable(root, &error))?;
        let mut edited = Vec::new();
        for (path, text) in BUILD_FILES.map(|(name, text)| (root.join(name), text)) {
            match was_edited(&path) {
                true => edited.push(path),
                false => write(&path, &sealed(&path, text))?,
            }
        }
        for (path, text) in library::FILES {
            write(&root.join(LIBRARY).join(path), text)?;
        }
        for inner in [CERTIFICATES, GOALS].map(|name| root.join(name)) {
            fs::create_dir_all(&inner).map_err(|error| unwritable(&inner, &error))?;
        }
        let canonical_root =
            Path::new(".").join(root).canonicalize().map_err(|error| unwritable(root, &error))?;
        let owner = |path: &Path| RecordedSource::of(&canonical_root, &as_written(path)?);
        let modules = modules_in(root).into_iter().map(|it| (it.clone(), owner(&it))).collect();
        Ok(Self { root: root.into(), canonical_root, modules, set_aside, edited })
    }

    /// Writes a certificate, a goal or nothing for `file`, in place of all that was written for it.
    pub fn put(
        &mut self,
        file: &Path,
        text: Option<&str>,
        is_proved: bool,
    ) -> Result<Option<PathBuf>, Refusal> {
        let origin = SourcePlace::of(&self.canonical_root, file);
        let own = self.take_those_of(&origin);
        let inner = self.root.join(if is_proved { CERTIFICATES } else { GOALS });
        let written = text.map(|_| inner.join(self.name_for(file, &own)));
        for stale in own.iter().filter(|path| Some(*path) != written.as_ref()) {
            fs::remove_file(stale).map_err(|error| unwritable(stale, &error))?;
            // If Coq has compiled it, another proof could still import it.
            _ = fs::remove_file(stale.with_extension("vo"));
        }
        if let (Some(path), Some(text)) = (&written, text) {
            let text = text.to_string() + &origin.record();
            write(path, &sealed(path, &text))?;
            self.modules.push((path.clone(), Some(origin.into_owner())));
        }
        Ok(written)
    }

    /// All that are certainly this source's. Failing that, the one best guess: a wrong guess costs
    /// another source its certificate.
    fn take_those_of(&mut self, origin: &SourcePlace) -> Vec<PathBuf> {
        let likeness = |(_, owner): &(_, Option<RecordedSource>)| origin.likeness(owner.as_ref()?);
        let Some(best) = self.modules.iter().filter_map(likeness).max() else { return Vec::new() };
        let most = if best == Likeness::Certain { usize::MAX } else { 1 };
        let best_ones = self.modules.extract_if(.., |module| likeness(module) == Some(best));
        best_ones.take(most).map(|(path, _)| path).collect()
    }

    /// The name that the source's `own` files have, or else its own name, unless another file has it.
    fn name_for(&self, file: &Path, own: &[PathBuf]) -> OsString {
        let stem = file.file_stem().filter(|_| file != Path::new("-"));
        let base =
            library::module_name(&stem.map_or("stdin".into(), |stem| stem.to_string_lossy()));
        let kept = own.iter().filter_map(|path| path.file_name()).map(OsString::from);
        let numbered = (2..).map(|count: u64| format!("{base}_{count}.v").into());
        // Some file systems ignore case.
        let is_free = |name: &OsString| {
            let mut others = self.modules.iter().filter_map(|(path, _)| path.file_name());
            !others.any(|other| other.eq_ignore_ascii_case(name))
        };
        kept.chain([format!("{base}.v").into()]).chain(numbered).find(is_free).unwrap_or_default()
    }
}

/// The `.v` files among the certificates and the goals, by name.
fn modules_in(root: &Path) -> Vec<PathBuf> {
    let folders = [CERTIFICATES, GOALS].map(|inner| root.join(inner).read_dir());
    let paths = folders.into_iter().flatten().flatten().flatten().map(|entry| entry.path());
    let mut paths = Vec::from_iter(paths.filter(|path| path.extension() == Some("v".as_ref())));
    paths.sort();
    paths
}

/// Leaves a file alone if it is right already, so that `make` does not check it again.
fn write(path: &Path, text: &str) -> Result<(), Refusal> {
    if fs::read(path).is_ok_and(|old| old == text.as_bytes()) {
        return Ok(());
    }
    let written =
        path.parent().map_or(Ok(()), fs::create_dir_all).and_then(|()| fs::write(path, text));
    written.map_err(|error| unwritable(path, &error))
}

/// A certificate needs the library that it was written for. So they go together into a folder of
/// their own, where `make` still checks them. A file that a person has edited also stays where it is.
fn set_aside(root: &Path) -> io::Result<PathBuf> {
    let mut places = (1..).map(|number: u32| root.join(EARLIER).join(number.to_string()));
    let place = places.find(|place| !place.exists()).ok_or(io::ErrorKind::AlreadyExists)?;
    [CERTIFICATES, GOALS].iter().try_for_each(|inner| fs::create_dir_all(place.join(inner)))?;
    for (name, _) in BUILD_FILES.iter().filter(|(name, _)| root.join(name).is_file()) {
        fs::copy(root.join(name), place.join(name))?;
    }
    for file in modules_in(root).iter().filter(|file| file.is_file()) {
        fs::copy(file, place.join(file.strip_prefix(root).map_err(io::Error::other)?))?;
        if !was_edited(file) {
            fs::remove_file(file)?;
        }
    }
    fs::rename(root.join(LIBRARY), place.join(LIBRARY))?;
    Ok(place)
}

fn unwritable(path: &Path, error: &io::Error) -> Refusal {
    Refusal::about("--out", destination::unwritable(path, error))
}
