//! Each theorem that a row or the findings cite is in the Coq. `proofs-notes/coq/check` checks its proof.

use crate::support::root;
use std::collections::BTreeSet;
use std::path::Path;
use whr::metatheory::paper::rows;

/// The names that the `.v` files under `folder` state as theorems.
pub fn theorems(folder: &Path) -> BTreeSet<String> {
    let mut names = BTreeSet::new();
    for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        if path.is_dir() && !path.ends_with("_build") {
            names.extend(theorems(&path));
        } else if path.extension().is_some_and(|extension| extension == "v") {
            for line in std::fs::read_to_string(&path).unwrap().lines() {
                let mut words = line.split_whitespace();
                if matches!(words.next(), Some("Theorem" | "Lemma" | "Corollary")) {
                    names.extend(words.next().map(String::from));
                }
            }
        }
    }
    names
}

/// What the findings quote that is written as a Coq name is: lower case, with underscores.
fn cited_in_the_findings() -> BTreeSet<String> {
    let notes = std::fs::read_to_string(root().join("proofs-notes/findings.md")).unwrap();
    let is_name = |quoted: &&str| {
        quoted.contains('_') && quoted.chars().all(|c| matches!(c, 'a'..='z' | '0'..='9' | '_'))
    };
    notes.split('`').filter(is_name).map(String::from).collect()
}

#[test]
fn each_cited_name_is_a_theorem() {
    let proved = theorems(&root().join("proofs-notes/coq"));
    let mut cited = cited_in_the_findings();
    cited.extend(rows().iter().flat_map(|row| row.coq).map(|name| name.to_string()));
    assert!(cited.len() >= 25, "{cited:?}");
    assert_eq!(Vec::from_iter(cited.difference(&proved)), Vec::<&String>::new());
}

#[test]
fn the_theorems_cite_their_proofs_and_so_do_the_notes_on_findings() {
    let cited = cited_in_the_findings();
    for row in rows() {
        match row.finding {
            Some(_) => assert!(row.coq.iter().all(|name| cited.contains(*name)), "{}", row.name),
            None => assert!(!row.name.contains('.') || !row.coq.is_empty(), "{}", row.name),
        }
    }
}
