//! The Coq development that certificates import. The binary carries it, so that `whr certify`
//! works outside a checkout.

use rustc_hash::FxHashSet;
use std::sync::LazyLock;

/// Each file that `Certificates/All.v` needs: its path under `proofs-notes/coq`, and its text.
pub const FILES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/coq_library.rs"));

/// Whether an identifier occurs anywhere in the library, or Coq would derive it from one that does.
pub fn may_define(identifier: &str) -> bool {
    static WORDS: LazyLock<FxHashSet<&str>> = LazyLock::new(|| {
        let is_between = |letter: char| !letter.is_alphanumeric() && !"_'".contains(letter);
        FILES.iter().flat_map(|(_, text)| text.split(is_between)).collect()
    });
    let stems = ["", "_rect", "_rec", "_ind", "_sind"].map(|end| identifier.strip_suffix(end));
    stems.into_iter().flatten().any(|stem| WORDS.contains(stem))
}

/// The folders of the output: for the library, the certificates, and goals to prove by hand.
pub const LIBRARY: &str = "library";
pub const CERTIFICATES: &str = "certificates";
pub const GOALS: &str = "goals";
/// For what was written with another library.
pub const EARLIER: &str = "earlier";

/// The first line of the Makefile and of `_CoqProject`, by which a folder is known to be one that `whr` wrote.
pub const MARK: &str = "# Written by `whr certify`.";

pub const MAKEFILE: &str = include_str!("certificates.mk");

/// For editors, and for `coq_makefile`.
pub const PROJECT: &str = "# Written by `whr certify`.\n\
                           -Q library Whr\n-Q certificates Certified\n-Q goals Goals\n\
                           -arg -w -arg -notation-overridden,-ambiguous-paths\n";

/// A module name for the file called `stem`: letters, digits and `_`, starting with a letter.
pub fn module_name(stem: &str) -> String {
    let plain = |letter: char| if letter.is_ascii_alphanumeric() { letter } else { '_' };
    let name: String = stem.chars().map(plain).take(100).collect();
    if name.starts_with(|first: char| first.is_ascii_alphabetic()) {
        name
    } else {
        format!("p{name}")
    }
}
