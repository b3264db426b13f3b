//! Putting a file's certificate into the folder, after those that it imports.

use super::folder::{Folder, Module};
use super::inquiry::Inquiry;
use super::parts::{PartKey, PartResult, UsedFile, key_of};
use super::work::FileResult;
use crate::output::coq::imports::{imported_by, with_modules_named};
use crate::output::text::certify::{Filed, ImportedFile};
use crate::security::certificate::Missing;
use crate::surface::Diagnostic;
use rustc_hash::{FxHashMap, FxHashSet};
use whr_spec::Var;

/// The parts of libraries that this call has dealt with.
#[derive(Default)]
pub struct Linker(FxHashMap<PartKey, Filed>);

/// A certificate or a goal, whose imports have no names yet.
struct Unlinked<'a> {
    inquiry: &'a Inquiry,
    text: Option<&'a str>,
    missing: Option<(Option<Var>, Missing)>,
    hashes: Vec<String>,
    uses: &'a [UsedFile],
    is_importable: bool,
}

impl Linker {
    pub fn written(&self) -> FxHashSet<PartKey> {
        self.0.keys().cloned().collect()
    }

    /// `hashes` are those of the inquiry's sources.
    pub fn file(
        &mut self,
        folder: &mut Folder,
        inquiry: &Inquiry,
        found: &FileResult,
        hashes: &[String],
    ) -> Result<Filed, Diagnostic> {
        let mut parts = Vec::<(Option<Var>, Filed)>::new();
        for PartResult { inquiry, hash, uses, assumed, text, missing, left_out } in &found.parts {
            let key = key_of(inquiry);
            if !self.0.contains_key(&key) {
                let hashes = hash.clone().map_or_else(|| hashes.to_vec(), |own| vec![own]);
                let (text, missing) = (text.as_deref(), missing.clone());
                let module = Unlinked { inquiry, text, missing, hashes, uses, is_importable: true };
                let filed = Filed { left_out: left_out.clone(), ..put(folder, module, &parts)? };
                self.0.insert(key.clone(), filed);
            }
            parts.push((*assumed, self.0[&key].clone()));
        }
        let own = match parts.pop_if(|_| found.is_its_last_part) {
            Some((_, library)) => library,
            None => {
                let inquiry = &Inquiry { part: found.part.clone(), ..inquiry.clone() };
                let (text, missing, uses) =
                    (found.text.as_deref(), found.missing.clone(), &found.uses);
                let module = Unlinked {
                    inquiry,
                    text,
                    missing,
                    hashes: hashes.to_vec(),
                    uses,
                    is_importable: false,
                };
                put(folder, module, &parts)?
            }
        };
        let imported =
            |(assumed, Filed { path, missing, is_by_hand, .. }): (Option<Var>, Filed)| {
                Some(ImportedFile {
                    path: path?,
                    assumed,
                    is_a_goal: missing.is_some(),
                    is_by_hand,
                })
            };
        Ok(Filed { imports: parts.into_iter().filter_map(imported).collect(), ..own })
    }
}

/// What imports a goal is a goal too, so that `make` passes over both. But it is for `make` to hold a
/// verdict to what that has `assumed`.
fn put(
    folder: &mut Folder,
    module: Unlinked<'_>,
    parts: &[(Option<Var>, Filed)],
) -> Result<Filed, Diagnostic> {
    let Unlinked { inquiry, text, missing, hashes, uses, is_importable } = module;
    let imports = text.into_iter().flat_map(imported_by).filter_map(|number| parts.get(number));
    let mut lacking = imports.filter(|(assumed, it)| assumed.is_none() || it.path.is_none());
    let missing = missing.or_else(|| lacking.find_map(|(_, it)| it.missing.clone()));
    let name = |number: usize| {
        Some(parts.get(number)?.1.path.as_ref()?.file_stem()?.to_str()?.to_string())
    };
    let text = text.and_then(|text| with_modules_named(text, name));
    let goal = text.as_deref().filter(|_| is_importable && missing.is_some());
    if let Some((path, is_a_certificate)) = goal.and_then(|goal| folder.taken_up_by_hand(goal)) {
        folder.put(inquiry, None)?;
        let missing = missing.filter(|_| !is_a_certificate);
        return Ok(Filed {
            path: Some(path),
            missing,
            is_by_hand: is_a_certificate,
            ..Filed::default()
        });
    }
    let module =
        text.as_deref().map(|text| Module { text, is_proved: missing.is_none(), hashes, uses });
    Ok(Filed { path: folder.put(inquiry, module)?, missing, ..Filed::default() })
}
