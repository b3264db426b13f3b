//! Which definitions the moves and the theorems speak of.
//!
//! They were held to one text of the paper crates, whose fingerprint is in `fingerprint.txt`. After an
//! edit they have no authority over what it touches, until `cargo run --example accept` records it.

use std::collections::BTreeSet;
use std::sync::LazyLock;
use whr_relations::Variation;
use whr_spec::Reading;

/// Figures 3 and 4. No relation mentions them, and no move but for the typed parts of a game.
const TYPE_SYSTEM: [&str; 4] = [
    "spec/src/conditions.rs",
    "spec/src/derivation.rs",
    "spec/src/subtyping.rs",
    "spec/src/typing.rs",
];

/// Only Theorem 5.1 is about these.
const SECTION_5: &str = "relations/src/flow_locks/";

/// Of the paper crates that are built in: a hash and a file on each line.
pub fn fingerprint() -> String {
    [whr_spec::FINGERPRINT, whr_semantics::FINGERPRINT, whr_relations::FINGERPRINT].concat()
}

/// The files of the paper crates that have been edited, added or removed.
pub fn edited_files() -> &'static [String] {
    static EDITED: LazyLock<Vec<String>> = LazyLock::new(|| {
        let built = fingerprint();
        let [built, held] =
            [&built, include_str!("../fingerprint.txt")].map(str::lines).map(BTreeSet::from_iter);
        let files = built.symmetric_difference(&held).filter_map(|line| line.split_once(' '));
        BTreeSet::from_iter(files.map(|(_, file)| file.into())).into_iter().collect()
    });
    &EDITED
}

/// Whether an edit may have changed what the relations mean.
pub fn is_relation_edited() -> bool {
    edited_files()
        .iter()
        .any(|file| !TYPE_SYSTEM.contains(&&**file) && !file.starts_with(SECTION_5))
}

pub fn is_typing_edited() -> bool {
    edited_files().iter().any(|file| TYPE_SYSTEM.contains(&&**file))
}

/// Whether the moves are theorems of this reading's relation.
pub fn knows(reading: Reading) -> bool {
    [Variation::PAPER, Variation::STRICT].contains(&Variation::of(reading)) && !is_relation_edited()
}

/// Whether Theorem 4.3 is about the type system that is built in, and about this reading.
pub fn typed_is_secure(reading: Reading) -> bool {
    reading.is_corrected() && knows(reading) && !is_typing_edited()
}
