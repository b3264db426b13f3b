//! The folder that `--out` names. Nothing that a person wrote there is overwritten.

use crate::cli::streams::Refusal;
use crate::output::coq::library::{self, CERTIFICATES, EARLIER, GOALS, LIBRARY};
use crate::surface::Diagnostic;
use rustc_hash::{FxHashSet, FxHasher};
use std::hash::Hasher;
use std::path::{Path, PathBuf};
use std::{fs, io};

pub struct Folder {
    root: PathBuf,
    /// The modules named by this call, in lower case, as some file systems have them.
    taken: FxHashSet<String>,
    /// Where what was there has gone, if it was written for another library.
    pub set_aside: Option<PathBuf>,
}

impl Folder {
    /// Writes the library and the Makefile, in a folder that is new, empty, or was written before.
    pub fn open(root: &Path) -> Result<Self, Refusal> {
        let mut folder = Self { root: root.into(), taken: FxHashSet::default(), set_aside: None };
        let is_ours =
            fs::read_to_string(root.join("Makefile")).is_ok_and(|it| it.starts_with(library::MARK));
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
        if library::FILES.iter().any(differs) {
            folder.set_aside = Some(set_aside(root).map_err(|error| unwritable(root, &error))?);
        }
        folder.write(&root.join("Makefile"), library::MAKEFILE)?;
        folder.write(&root.join("_CoqProject"), library::PROJECT)?;
        for (path, text) in library::FILES {
            folder.write(&root.join(LIBRARY).join(path), text)?;
        }
        for inner in [CERTIFICATES, GOALS].map(|name| root.join(name)) {
            fs::create_dir_all(&inner).map_err(|error| unwritable(&inner, &error))?;
        }
        Ok(folder)
    }

    /// Writes a certificate or a goal for `file`, in place of what an earlier call wrote for it.
    pub fn put(
        &mut self,
        file: &Path,
        text: Option<&str>,
        is_proved: bool,
    ) -> Result<Option<PathBuf>, Refusal> {
        let stem = file.file_stem().filter(|_| file != Path::new("-"));
        let base =
            library::module_name(&stem.map_or("stdin".into(), |stem| stem.to_string_lossy()));
        let mut name = base.clone();
        let paths = |name: &str| {
            [CERTIFICATES, GOALS].map(|inner| self.root.join(inner).join(format!("{name}.v")))
        };
        for count in 2.. {
            if !paths(&name).iter().any(|path| was_edited(path))
                && self.taken.insert(name.to_lowercase())
            {
                break;
            }
            name = format!("{base}_{count}");
        }
        let [certificate, goal] = paths(&name);
        let written = text.map(|_| if is_proved { certificate.clone() } else { goal.clone() });
        for stale in [certificate, goal]
            .iter()
            .filter(|path| Some(*path) != written.as_ref() && path.exists())
        {
            fs::remove_file(stale).map_err(|error| unwritable(stale, &error))?;
        }
        if let (Some(path), Some(text)) = (&written, text) {
            self.write(path, &sealed(text))?;
        }
        Ok(written)
    }

    /// Leaves a file alone if it is right already, so that `make` does not check it again.
    fn write(&self, path: &Path, text: &str) -> Result<(), Refusal> {
        if fs::read(path).is_ok_and(|old| old == text.as_bytes()) {
            return Ok(());
        }
        let written =
            path.parent().map_or(Ok(()), fs::create_dir_all).and_then(|()| fs::write(path, text));
        written.map_err(|error| unwritable(path, &error))
    }
}

/// A certificate needs the library that it was written for. So they go together into a folder of
/// their own, where `make` still checks them. A file that a person has edited also stays where it is.
fn set_aside(root: &Path) -> io::Result<PathBuf> {
    let mut places = (1..).map(|number: u32| root.join(EARLIER).join(number.to_string()));
    let place = places.find(|place| !place.exists()).ok_or(io::ErrorKind::AlreadyExists)?;
    let mut files = vec![root.join("Makefile"), root.join("_CoqProject")];
    for inner in [CERTIFICATES, GOALS] {
        fs::create_dir_all(place.join(inner))?;
        let entries = root.join(inner).read_dir().into_iter().flatten().flatten();
        files.extend(entries.map(|it| it.path()).filter(|it| it.extension() == Some("v".as_ref())));
    }
    for file in files.iter().filter(|file| file.is_file()) {
        let copy = place.join(file.strip_prefix(root).map_err(io::Error::other)?);
        fs::copy(file, copy)?;
        if !was_edited(file) {
            fs::remove_file(file)?;
        }
    }
    fs::rename(root.join(LIBRARY), place.join(LIBRARY))?;
    Ok(place)
}

const SEAL: &str = "\n(* If you change this file, whr will not overwrite it. Checksum: ";

fn sealed(text: &str) -> String {
    let mut checksum = FxHasher::default();
    checksum.write(text.as_bytes());
    format!("{text}{SEAL}{:016x} *)\n", checksum.finish())
}

fn was_edited(path: &Path) -> bool {
    let is_as_written =
        |whole: String| whole.rsplit_once(SEAL).is_some_and(|(text, _)| sealed(text) == whole);
    path.exists() && !fs::read_to_string(path).is_ok_and(is_as_written)
}

fn unwritable(path: &Path, error: &io::Error) -> Refusal {
    Refusal::about("--out", Diagnostic::new(format!("cannot write `{}`: {error}", path.display())))
}
