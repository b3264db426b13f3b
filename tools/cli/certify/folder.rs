//! The folder that `--out` or `--certify` names. Nothing that a person wrote there is overwritten, whenever they save it.

use super::earlier::{has_another_library, set_aside};
use super::inquiry::Inquiry;
use super::lock;
use super::modules::Modules;
use super::origin::{RecordedSource, SourcePlace, StoredClaim};
use super::parts::UsedFile;
use super::seal::{is_intact, sealed};
use crate::cli::streams::Output;
use crate::cli::writer::{self, Replacing, is_conflict, unwritable};
use crate::output::coq::library::{self, CERTIFICATES, GOALS, LIBRARY};
use crate::output::coq::{imports::mentions_module, stated_in};
use crate::output::text::certify::{STRICTLY, left_as_edited, where_the_earlier_ones_are};
use crate::surface::Diagnostic;
use rustc_hash::{FxHashMap, FxHashSet};
use std::path::{Path, PathBuf};
use std::{fs, io};
use walkdir::WalkDir;

pub const BUILD_FILES: [(&str, &str); 2] =
    [("Makefile", library::MAKEFILE), ("_CoqProject", library::PROJECT)];

pub struct Folder {
    root: PathBuf,
    canonical_root: PathBuf,
    modules: Modules,
    /// What each file said of its source when the call began.
    claims: Vec<(PathBuf, StoredClaim)>,
    /// Those of them that have gone with another library.
    gone: FxHashSet<PathBuf>,
    /// Those that this call has since replaced or removed.
    settled: FxHashSet<PathBuf>,
    /// The files that a person has edited, by what they state. A certificate goes before a goal.
    by_hand: FxHashMap<(String, bool), PathBuf>,
    _lock: fs::File,
}

/// A certificate, or else a goal.
pub struct Module<'a> {
    pub text: &'a str,
    pub is_proved: bool,
    /// Of each source.
    pub hashes: Vec<String>,
    pub uses: &'a [UsedFile],
}

impl Folder {
    /// Writes the library and the Makefile, in a folder that is new, empty, or was written before.
    pub fn open(root: &Path, out: &mut Output) -> Result<Self, Diagnostic> {
        let _lock = lock::claim(root, out)?;
        let canonical_root = root.canonicalize().map_err(|error| unwritable(root, &error))?;
        let (modules, claims, gone, settled, by_hand) = Default::default();
        let mut folder = Self {
            root: root.into(),
            canonical_root,
            modules,
            claims,
            gone,
            settled,
            by_hand,
            _lock,
        };
        folder.survey();
        if has_another_library(root) {
            let place = set_aside(root).map_err(|error| unwritable(root, &error))?;
            out.error_line(where_the_earlier_ones_are(&place));
            folder.gone = folder
                .claims
                .iter()
                .map(|(path, _)| path.clone())
                .filter(|it| !it.exists())
                .collect();
        }
        for (path, text) in BUILD_FILES.map(|(name, text)| (root.join(name), text)) {
            if !replace_unedited(&path, &sealed(&path, text))? {
                out.error_line(left_as_edited(&path));
            }
        }
        for inner in [CERTIFICATES, GOALS].map(|name| root.join(name)) {
            fs::create_dir_all(&inner).map_err(|error| unwritable(&inner, &error))?;
        }
        let library =
            library::FILES.iter().map(|(path, text)| (root.join(LIBRARY).join(path), text));
        for (path, text) in library.filter(|(path, _)| !path.exists()) {
            let made = path.parent().map_or(Ok(()), fs::create_dir_all);
            let written =
                made.and_then(|()| writer::write(&path, text.as_bytes(), Replacing::Nothing));
            written.map_err(|error| unwritable(&path, &error))?;
        }
        Ok(folder)
    }

    /// Notes the `.v` files among the certificates and the goals, by name.
    fn survey(&mut self) {
        let folders = [CERTIFICATES, GOALS].map(|inner| self.root.join(inner).read_dir());
        let paths = folders.into_iter().flatten().flatten().flatten().map(|entry| entry.path());
        let mut paths = Vec::from_iter(paths.filter(|path| path.extension() == Some("v".as_ref())));
        paths.sort();
        for path in paths {
            let (text, root) = (text_of(&path).unwrap_or_default(), &self.canonical_root);
            self.claims.extend(StoredClaim::of(root, &text).map(|claim| (path.clone(), claim)));
            let is_ours = is_intact(&path, &text);
            if let Some((stated, is_strict)) = stated_in(&text).filter(|_| !is_ours) {
                self.by_hand.entry((stated.into(), is_strict)).or_insert(path.clone());
            }
            self.modules.add(path, RecordedSource::of(root, &text).filter(|_| is_ours));
        }
    }

    /// A person's file that states what this goal does, and whether it is among the certificates.
    pub fn taken_up_by_hand(&mut self, goal: &str) -> Option<(PathBuf, bool)> {
        let (stated, is_strict) = stated_in(goal)?;
        let is_a_module = |path: &&PathBuf| {
            path.file_stem()
                .and_then(|it| it.to_str())
                .is_some_and(|it| library::module_name(it) == it)
        };
        let path = self.by_hand.get(&(stated.into(), is_strict)).filter(is_a_module)?.clone();
        // It is about the present text, whatever else has changed in its source.
        self.settled.insert(path.clone());
        Some((path.clone(), path.starts_with(self.root.join(CERTIFICATES))))
    }

    /// Removes each stale module about one value, which only an import asks for, once none does.
    pub fn sweep(&mut self) -> Result<(), Diagnostic> {
        let is_about_a_value =
            |claim: &StoredClaim| claim.inquiry.part.as_ref().is_some_and(|it| it.starts_with('`'));
        let stale = self
            .unsettled()
            .filter(|(_, it)| is_about_a_value(it) && it.changed_source().is_some());
        let mut stale =
            Vec::from_iter(stale.filter_map(|(path, _)| Some((path.clone(), unedited(path)?))));
        let folders = [CERTIFICATES, GOALS].into_iter().filter(|_| !stale.is_empty());
        let files = folders
            .flat_map(|inner| WalkDir::new(self.root.join(inner)))
            .flatten()
            .map(|it| it.into_path());
        let files = files.filter(|path| path.extension() == Some("v".as_ref()));
        let mut texts =
            FxHashMap::from_iter(files.filter_map(|path| Some((path.clone(), text_of(&path)?))));
        while let Some(index) = stale.iter().position(|(path, _)| {
            let module = path.file_stem().unwrap_or_default().to_string_lossy();
            texts.values().all(|text| !mentions_module(text, &module))
        }) {
            let (path, text) = stale.swap_remove(index);
            remove_module(&path, text.as_bytes()).map_err(|error| unwritable(&path, &error))?;
            texts.remove(&path);
        }
        Ok(())
    }

    fn unsettled(&self) -> impl Iterator<Item = &(PathBuf, StoredClaim)> {
        self.claims.iter().filter(|(path, _)| !self.settled.contains(path))
    }

    /// What went with another library, and has not been written anew. What is only there to be imported
    /// comes back with its clients.
    pub fn missing(&self) -> Vec<Inquiry> {
        self.unsettled()
            .filter(|(path, _)| self.gone.contains(path))
            .filter(|(_, claim)| claim.inquiry.part.as_ref().is_none_or(|part| part == STRICTLY))
            .map(|(_, claim)| claim.inquiry.clone())
            .collect()
    }

    /// The files that are about an earlier text of their source, and that source's name.
    pub fn stale(&self) -> impl Iterator<Item = (&Path, &str)> {
        let standing = self.unsettled().filter(|(path, _)| path.exists());
        standing.filter_map(|(path, claim)| Some((path.as_path(), claim.changed_source()?)))
    }

    /// Writes a module, or nothing, in place of all that was written for the question.
    pub fn put(
        &mut self,
        inquiry: &Inquiry,
        module: Option<Module<'_>>,
    ) -> Result<Option<PathBuf>, Diagnostic> {
        let origin = SourcePlace::of(&self.canonical_root, inquiry);
        let (own, edited): (Vec<_>, Vec<_>) =
            self.modules.take_those_of(&origin).into_iter().partition(|path| !was_edited(path));
        edited.into_iter().for_each(|path| self.modules.add(path, None));
        // The new one comes first, so that a full disk costs nothing.
        let written =
            module.map(|module| self.place(inquiry, &origin, &own, module)).transpose()?;
        for path in own {
            if let Some(text) = unedited(&path).filter(|_| Some(&path) != written.as_ref()) {
                remove_module(&path, text.as_bytes()).map_err(|error| unwritable(&path, &error))?;
            }
            self.settled.insert(path);
        }
        if let Some(path) = &written {
            self.modules.add(path.clone(), Some(origin.into_owner()));
        }
        Ok(written)
    }

    /// Under the name that the source's `own` files have, or else its own name, unless another file has it.
    fn place(
        &mut self,
        inquiry: &Inquiry,
        origin: &SourcePlace,
        own: &[PathBuf],
        module: Module<'_>,
    ) -> Result<PathBuf, Diagnostic> {
        let inner = self.root.join(if module.is_proved { CERTIFICATES } else { GOALS });
        let text = module.text.to_string()
            + &origin.record(&self.canonical_root, &module.hashes, module.uses);
        let base = library::module_name(&inquiry.stem());
        loop {
            let mut kept = own.iter().filter_map(|path| path.file_name()).map(PathBuf::from);
            let kept = kept.find(|name| self.modules.is_free(name));
            let path = inner.join(kept.unwrap_or_else(|| self.modules.new_name(&base)));
            let may_replace = own.contains(&path) || path.symlink_metadata().is_err();
            if may_replace && replace_unedited(&path, &sealed(&path, &text))? {
                return Ok(path);
            }
            // Someone has saved it since the call began.
            self.modules.add(path, None);
        }
    }
}

/// Reading a pipe could wait for ever.
fn text_of(path: &Path) -> Option<String> {
    path.is_file().then(|| fs::read_to_string(path).ok())?
}

fn unedited(path: &Path) -> Option<String> {
    text_of(path).filter(|text| is_intact(path, text))
}

fn was_edited(path: &Path) -> bool {
    path.symlink_metadata().is_ok() && unedited(path).is_none()
}

/// `false` if the file is a person's. One that is right already is left alone, so that `make` does not check it again.
fn replace_unedited(path: &Path, text: &str) -> Result<bool, Diagnostic> {
    let written = match unedited(path) {
        Some(old) if old == text => Ok(()),
        Some(old) => writer::write(path, text.as_bytes(), Replacing::Only(old.as_bytes())),
        None if path.symlink_metadata().is_ok() => return Ok(false),
        None => writer::write(path, text.as_bytes(), Replacing::Nothing),
    };
    match written {
        Err(error) if is_conflict(&error) => Ok(false),
        other => other.map(|()| true).map_err(|error| unwritable(path, &error)),
    }
}

/// Unless it no longer holds these bytes.
pub fn remove_module(path: &Path, bytes: &[u8]) -> io::Result<()> {
    match writer::remove(path, bytes) {
        Err(error) if is_conflict(&error) => Ok(()),
        // If Coq has compiled it, another proof could still import it.
        other => other.map(|()| _ = fs::remove_file(path.with_extension("vo"))),
    }
}
