//! The folder that `--out` names. Nothing that a person wrote there is overwritten.

use crate::cli::streams::Refusal;
use crate::output::coq::library::{self, CERTIFICATES, GOALS, LIBRARY};
use crate::surface::Diagnostic;
use rustc_hash::{FxHashSet, FxHasher};
use std::hash::Hasher;
use std::path::{Path, PathBuf};
use std::{fs, io};

pub struct Folder {
    root: PathBuf,
    /// The modules named by this call, in lower case, as some file systems have them.
    taken: FxHashSet<String>,
}

impl Folder {
    /// Writes the library and the Makefile, in a folder that is new, empty, or was written before.
    pub fn open(root: &Path) -> Result<Self, Refusal> {
        let folder = Self { root: root.into(), taken: FxHashSet::default() };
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
