//! Which results the proof of each result uses, by the names in the Coq's proof scripts.
//!
//! A result is a section of the proof notes that names its lemmas. Those of the rules count as one.

use anyhow::{Result, anyhow, ensure};
use std::collections::{BTreeMap, BTreeSet};
use whr::metatheory::catalogue::excerpt::{defined_by, words};
use whr::metatheory::catalogue::notes::{self, INDEX, code_in, links, table_rows};
use whr::metatheory::catalogue::{Catalogue, address};

const COQ: &str = "proofs-notes/coq/";
/// It restates lemmas that are proved elsewhere, and no proof uses the restatements.
const RESTATED: &str = "proofs-notes/coq/Theorems.v";
const EACH_RULE: &str = "A lemma for each rule";

pub struct ProvedResult {
    pub title: String,
    /// A link's target.
    pub address: String,
    pub is_in_the_paper: bool,
    /// By their positions, and without those that it uses through another.
    pub uses: Vec<usize>,
    lemmas: BTreeSet<CoqItem>,
}

/// A file and a name.
type CoqItem = (String, String);
type ProofGraph = BTreeMap<CoqItem, BTreeSet<CoqItem>>;

pub fn of(catalogue: &Catalogue) -> Result<Vec<ProvedResult>> {
    let mentions = mentions(catalogue);
    let mut results = results(catalogue, &mentions).map_err(|missing| anyhow!(missing))?;
    adopt_restated(&mut results, &mentions);
    let reached = Vec::from_iter(results.iter().map(|result| reached(&result.lemmas, &mentions)));
    let count = results.len();
    let mut uses = vec![vec![false; count]; count];
    for (a, b) in (0..count).flat_map(|a| (0..count).map(move |b| (a, b))) {
        uses[a][b] = a != b && !reached[a].is_disjoint(&results[b].lemmas);
    }
    // The lemmas of two results may each use some of the other's. Neither is then drawn above the other.
    let mutual = uses.clone();
    for (a, b) in (0..count).flat_map(|a| (0..count).map(move |b| (a, b))) {
        uses[a][b] &= !mutual[b][a];
    }
    for through in 0..count {
        for (a, b) in (0..count).flat_map(|a| (0..count).map(move |b| (a, b))) {
            uses[a][b] |= uses[a][through] && uses[through][b];
        }
    }
    for (a, result) in results.iter_mut().enumerate() {
        ensure!(!uses[a][a], "the result `{}` seems to use itself", result.title);
        let is_direct = |b: &usize| uses[a][*b] && !(0..count).any(|c| uses[a][c] && uses[c][*b]);
        result.uses = (0..count).filter(is_direct).collect();
    }
    Ok(results)
}

fn results(catalogue: &Catalogue, mentions: &ProofGraph) -> Result<Vec<ProvedResult>, String> {
    let index = table_rows(&notes::read(&catalogue.archive, INDEX)?);
    let named_in = |prose: &str| {
        let named = links(prose).into_iter().flat_map(|link| {
            code_in(link.label).map(move |name| (link.target[1..].to_string(), name.to_string()))
        });
        BTreeSet::from_iter(named.filter(|item| mentions.contains_key(item)))
    };
    let mut results = Vec::<ProvedResult>::new();
    for section in notes::sections(&catalogue.archive)? {
        let Ok(coq) = section.labelled("Coq") else { continue };
        let is_its = |cell| links(cell).first().is_some_and(|link| link.target == section.address);
        let row =
            index.iter().find(|row| is_its(row.cell("note")) && !row.cell("paper").is_empty());
        let of_rule = section.heading.starts_with('`');
        let mut add = |title: &str, address: String, is_in_the_paper, lemmas: BTreeSet<CoqItem>| {
            match results.iter_mut().find(|result| result.title == title) {
                Some(result) => result.lemmas.extend(lemmas),
                None => results.push(ProvedResult {
                    title: title.into(),
                    address,
                    is_in_the_paper,
                    uses: Vec::new(),
                    lemmas,
                }),
            }
        };
        if let Some(row) = row {
            let prose = if of_rule { row.cell("Coq") } else { coq };
            add(row.cell("paper"), address(row.cell("paper")), true, named_in(prose));
        }
        if of_rule {
            let whole = named_in(coq).into_iter().filter(|(file, _)| file.ends_with("/Rules.v"));
            add(
                EACH_RULE,
                format!("/{INDEX}#{}", notes::anchor(EACH_RULE)),
                false,
                whole.collect(),
            );
        } else if row.is_none() {
            // A heading such as "In the world" continues its note's title.
            let note =
                section.address.split(['.', '#']).next().and_then(|it| it.rsplit('/').next());
            let title = match section.heading.strip_prefix("In ") {
                Some(rest) => format!("{} in {rest}", capitalised(note.unwrap_or_default())),
                None => section.heading.clone(),
            };
            add(&title, section.address.clone(), false, named_in(coq));
        }
    }
    Ok(results)
}

fn capitalised(word: &str) -> String {
    word.chars().take(1).flat_map(char::to_uppercase).chain(word.chars().skip(1)).collect()
}

/// A restatement stands for the lemmas that its proof names, unless another result names them too,
/// or is used by it and uses them.
fn adopt_restated(results: &mut [ProvedResult], mentions: &ProofGraph) {
    let named = |result: &ProvedResult| {
        let restated = result.lemmas.iter().filter(|(file, _)| file == RESTATED);
        BTreeSet::from_iter(
            restated.flat_map(|item| &mentions[item]).chain(&result.lemmas).cloned(),
        )
    };
    let named = Vec::from_iter(results.iter().map(named));
    let reached = Vec::from_iter(results.iter().map(|result| reached(&result.lemmas, mentions)));
    let own = Vec::from_iter(results.iter().map(|result| result.lemmas.clone()));
    for (at, result) in results.iter_mut().enumerate() {
        let is_anothers = |item: &CoqItem| {
            let is_used = |other: usize| !reached[at].is_disjoint(&own[other]);
            let has = |other: usize| {
                named[other].contains(item) || is_used(other) && reached[other].contains(item)
            };
            (0..named.len()).any(|other| other != at && has(other))
        };
        result.lemmas.extend(named[at].iter().filter(|item| !is_anothers(item)).cloned());
    }
}

fn reached(from: &BTreeSet<CoqItem>, mentions: &ProofGraph) -> BTreeSet<CoqItem> {
    let (mut all, mut pending) = (BTreeSet::new(), Vec::from_iter(from));
    while let Some(item) = pending.pop() {
        if all.insert(item.clone()) {
            pending.extend(&mentions[item]);
        }
    }
    all
}

/// For each lemma and tactic, the others that it names: earlier in its file, or in one that the file loads.
fn mentions(catalogue: &Catalogue) -> ProofGraph {
    let files = BTreeMap::from_iter(catalogue.archive.matching(COQ, ".v"));
    let items =
        BTreeMap::from_iter(files.iter().map(|(path, text)| (*path, proofs_in(path, text))));
    let mut mentions = ProofGraph::new();
    for (path, own) in &items {
        let mut known = BTreeMap::<&str, Vec<&str>>::new();
        for file in loaded_by(path, &files) {
            items[file].iter().for_each(|(name, _)| known.entry(name).or_default().push(file));
        }
        for (name, body) in own {
            let homes = |word| {
                known
                    .get(word)
                    .into_iter()
                    .flatten()
                    .map(move |file| (file.to_string(), String::from(word)))
            };
            mentions
                .entry((path.to_string(), name.to_string()))
                .or_default()
                .extend(body.iter().copied().flat_map(homes));
            known.insert(name, vec![path]);
        }
    }
    mentions
}

/// The name and the words of each lemma and tactic.
fn proofs_in<'t>(path: &str, text: &'t str) -> Vec<(&'t str, Vec<&'t str>)> {
    let (mut all, mut is_open) = (Vec::<(&str, Vec<&str>)>::new(), false);
    for line in text.lines().filter(|line| !line.trim_start().starts_with("(*")) {
        if let Some(name) = defined_by(path, line) {
            is_open = words(line)
                .take(2)
                .any(|it| ["Theorem", "Lemma", "Corollary", "Ltac"].contains(&it));
            all.extend(is_open.then_some((name, Vec::new())));
        }
        if let Some((_, body)) = all.last_mut().filter(|_| is_open) {
            body.extend(words(line));
        }
        is_open &= !line.ends_with("Qed.");
    }
    all
}

fn loaded_by<'f>(path: &'f str, files: &BTreeMap<&'f str, &'f str>) -> BTreeSet<&'f str> {
    let (mut all, mut pending) = (BTreeSet::new(), vec![path]);
    while let Some(file) = pending.pop() {
        for sentence in files[file].split("From Whr Require").skip(1) {
            for module in sentence.split(".\n").next().unwrap_or_default().split_whitespace() {
                let found =
                    files.get_key_value(format!("{COQ}{}.v", module.replace('.', "/")).as_str());
                pending.extend(found.map(|(file, _)| *file).filter(|file| all.insert(*file)));
            }
        }
    }
    all
}

#[test]
fn the_picture_has_the_dependencies_that_the_notes_tell_of() {
    let catalogue =
        crate::catalogue_of(&crate::chapters::project_files(crate::root()).unwrap()).unwrap();
    let results = of(&catalogue).unwrap();
    let uses = |a: &str, b: &str| {
        let mut pending = vec![results.iter().find(|it| it.title == a).expect(a)];
        while let Some(result) = pending.pop().filter(|_| results.iter().any(|it| it.title == b)) {
            if result.title == b {
                return true;
            }
            pending.extend(result.uses.iter().map(|at| &results[*at]));
        }
        false
    };
    for (a, b) in [
        ("Theorem 4.1", "Lemma 4.1"),
        ("Theorem 4.2", "One induction"),
        ("Plain runs", "Renaming locations"),
        ("Theorem 4.3", "Lemma 4.2"),
        ("Theorem 5.1", "Whole runs"),
    ] {
        assert!(uses(a, b) && !uses(b, a), "{a} and {b}");
    }
    assert!(!uses("Lemma 4.2", "Lemma 4.1") && !uses("Lemma 4.1", "Lemma 4.2"));
}
