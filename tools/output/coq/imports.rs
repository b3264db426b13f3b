//! What a library's certificate has so that it holds in every client, and how a client imports it.

use super::syntax::Syntax;
use crate::security::certificate::Import;
use std::collections::BTreeSet;

/// Whatever is stated between these two is stated for any further locks.
const BEGIN: &str = "Section any_client.\nContext `{ClientLocks}.\n";
const END: &str = "End any_client.\n";
const SIGNATURE: &str = "Local Existing Instance signature.\n";

/// Stands on each side of the number of a part, until its module has a name. No source's text has it.
const MARK: char = '\0';

pub(super) fn opening() -> String {
    format!(
        "(** Each statement is about these locks and any others, so it holds in every client. *)\n{BEGIN}\n"
    )
}

pub(super) fn closing() -> &'static str {
    END
}

/// A module cannot stand in a section, so the section ends before it, and begins again inside it and after it.
pub(super) fn module_for_any_client(module: &str) -> Option<String> {
    let ((first, rest), inner) = (module.split_once('\n')?, format!("{BEGIN}{SIGNATURE}"));
    let (body, last) = rest.trim_end().rsplit_once('\n')?;
    Some(format!("{END}{first}\n{inner}{body}\n{END}{last}\n{inner}"))
}

fn module(number: usize) -> String {
    format!("Certified.{MARK}{number}{MARK}")
}

pub(super) fn requirements<'i>(imports: impl Iterator<Item = &'i Import>) -> String {
    let numbers = BTreeSet::from_iter(imports.map(|import| import.number));
    numbers.into_iter().map(|number| format!("Require {}.\n", module(number))).collect()
}

/// `lemma` has the same name in both files. `others` are the locks that the importer leaves open.
pub(super) fn tactics(
    syntax: &Syntax<'_>,
    import: &Import,
    lemma: &str,
    reading: &str,
    others: &str,
) -> String {
    let (module, actors) = (module(import.number), syntax.program.names.actors.len());
    let locks = import
        .locks
        .iter()
        .filter_map(|lock| whr_spec::Lock::new(*lock))
        .map(|lock| syntax.lock(lock));
    let cells = (0..)
        .zip(&import.cells)
        .map(|(own, cell)| format!("({own}%N, {})", syntax.location(*cell)));
    let [locks, cells] = [Vec::from_iter(locks), Vec::from_iter(cells)].map(|all| all.join("; "));
    format!(
        "refine (secure_by_library {reading} {actors} {module}.lock_policies [{locks}] [{cells}]\n    \
         (@{module}.{lemma}) lock_policies {others} _ _ _ _ _ _).\n  intros any. by_computation."
    )
}

/// The numbers of the parts that a certificate imports.
pub fn imported_by(certificate: &str) -> BTreeSet<usize> {
    certificate.split(MARK).skip(1).step_by(2).filter_map(|number| number.parse().ok()).collect()
}

/// With the name of each module that it imports. `None` if one has none.
pub fn with_modules_named(
    certificate: &str,
    name: impl Fn(usize) -> Option<String>,
) -> Option<String> {
    let piece = |(index, text): (usize, &str)| match index % 2 {
        0 => Some(text.to_string()),
        _ => name(text.parse().ok()?),
    };
    certificate.split(MARK).enumerate().map(piece).collect()
}

/// Whether a file, which a person may have written, mentions this module of certificates.
pub fn mentions_module(file: &str, module: &str) -> bool {
    let is_between = |letter: char| !letter.is_alphanumeric() && !"_'".contains(letter);
    let sentences = file.split("Require").skip(1).filter_map(|rest| rest.split(".\n").next());
    sentences.flat_map(|sentence| sentence.split(is_between)).any(|word| word == module)
}
