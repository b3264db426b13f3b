//! `proofs-notes/` is held to the project: its paths, tests, Coq names, conditions and programs
//! are real.
//!
//! Only the paper's own rules must have a note. An extension's may, and is then checked too.

use crate::compatibility::{NAMED, needed_by};
use crate::harness::Half;
use crate::support::{program, root};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use whr::limits::Allowance;
use whr::metatheory::catalogue::excerpt::cut;
use whr::security::check::{Options, check};
use whr::spec::{Checker, Condition, Printed, Waivers};
use whr::typing::infer;

struct Note {
    path: PathBuf,
    /// Without its fenced blocks.
    prose: String,
}

fn folder() -> PathBuf {
    root().join("proofs-notes")
}

fn read(path: &Path) -> String {
    std::fs::read_to_string(path).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
}

fn files_in(folder: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    BTreeSet::from_iter(entries).into_iter().collect()
}

fn note(path: PathBuf) -> Note {
    Note { prose: read(&path).split("```").step_by(2).collect(), path }
}

fn notes() -> Vec<Note> {
    let is_note = |path: &PathBuf| path.extension().is_some_and(|extension| extension == "md");
    files_in(&folder()).into_iter().filter(is_note).map(note).collect()
}

/// What stands between backticks.
fn code(text: &str) -> impl Iterator<Item = &str> {
    text.split('`').skip(1).step_by(2)
}

/// The notes, and the guide to the Coq.
fn pages() -> impl Iterator<Item = Note> {
    notes().into_iter().chain([note(folder().join("coq/README.md"))])
}

/// The label and the target of each `[label](target)` within the project.
fn links(text: &str) -> impl Iterator<Item = (&str, &str)> {
    let link = move |(middle, _)| {
        let (before, after) = text.split_at(middle);
        let is_in_code = code(before).count() * 2 != before.matches('`').count();
        let target = after[2..].split_once(')')?.0;
        let label = before.rsplit_once('[')?.1;
        (!is_in_code && !target.contains("://")).then_some((label, target))
    };
    text.match_indices("](").filter_map(link)
}

/// The name that a link to this heading uses.
fn anchor(line: &str) -> Option<String> {
    let heading = line.strip_prefix('#')?.trim_start_matches('#').trim().to_lowercase();
    let kept = heading.chars().filter(|c| c.is_alphanumeric() || " -_".contains(*c));
    Some(kept.map(|c| if c == ' ' { '-' } else { c }).collect())
}

/// A link to Rust or Coq source whose label is code names something that the file defines.
#[test]
fn every_link_leads_somewhere() {
    let mut followed = 0;
    for Note { path, prose } in pages() {
        for (label, target) in links(&prose) {
            let (file, heading) = target.split_once('#').unwrap_or((target, ""));
            let file = if file.is_empty() { path.clone() } else { path.with_file_name(file) };
            let place = format!("[{label}]({target}) in {}", path.display());
            assert!(file.exists(), "no such file: {place}");
            if !heading.is_empty() {
                let mut anchors =
                    Vec::from_iter(read(&file).lines().filter_map(anchor)).into_iter();
                assert!(anchors.any(|anchor| anchor == heading), "no such heading: {place}");
            }
            if target.ends_with(".rs") || target.ends_with(".v") {
                for item in code(label).filter(|item| !item.contains(['/', '.'])) {
                    let found = cut(target, &read(&file), item);
                    assert!(found.is_some(), "not defined there: {place}");
                }
            }
            followed += 1;
        }
    }
    assert!(followed >= 100, "only {followed} links were found");
}

fn tests_of_this_program() -> BTreeSet<String> {
    let mut command = std::process::Command::new(std::env::current_exe().unwrap());
    let list = String::from_utf8(command.arg("--list").output().unwrap().stdout).unwrap();
    list.lines().filter_map(|line| line.strip_suffix(": test")).map(String::from).collect()
}

/// All code in the notes but the labels of links, which the test above checks.
fn bare_code() -> BTreeSet<String> {
    let of = |Note { prose, .. }| {
        let unlinked = links(&prose)
            .fold(prose.clone(), |text, (label, _)| text.replace(&format!("[{label}]"), ""));
        Vec::from_iter(code(&unlinked).map(String::from))
    };
    notes().into_iter().filter(|note| !note.path.ends_with("findings.md")).flat_map(of).collect()
}

fn is_made_of(text: &str, others: &str) -> bool {
    text.chars().all(|c| c.is_ascii_lowercase() || others.contains(c))
}

/// A test is named as `cargo test` would filter for it: in full, or by its module.
#[test]
fn every_name_is_real() {
    let (tests, mut named) = (tests_of_this_program(), [0; 2]);
    for name in bare_code() {
        if name.contains("::") && is_made_of(&name, ":_0123456789") {
            let selects = |test: &String| *test == name || test.starts_with(&format!("{name}::"));
            assert!(tests.iter().any(selects), "there is no test `{name}`");
            named[0] += 1;
        } else if name.contains('/') && is_made_of(&name, "/-_.0123456789") {
            assert!(root().join(&name).exists(), "there is no path `{name}`");
        } else if name.contains('.') && is_made_of(&name, "-.") {
            let is_real = Condition::ALL.iter().any(|condition| condition.name() == name);
            assert!(is_real, "there is no condition `{name}`");
            named[1] += 1;
        } else if let Some(place) = name.strip_prefix("--printed ") {
            assert!(Printed::ALL.iter().any(|real| real.name() == place), "no reading `{name}`");
        }
    }
    assert!(named.iter().all(|count| *count >= 40), "only {named:?} tests and conditions");
}

#[test]
fn the_index_has_the_whole_paper() {
    let index = note(folder().join("README.md")).prose;
    let numbered = |kind: &'static str, numbers: &'static str| {
        numbers.split(' ').map(move |number| format!("{kind} {number}"))
    };
    let statements = numbered("Figure", "1 2 3 4 5 6 7 8 9")
        .chain(numbered("Definition", "3.1 4.1 4.2 4.3 4.4 5.1 5.2"))
        .chain(numbered("Lemma", "4.1 4.2"))
        .chain(numbered("Theorem", "4.1 4.2 4.3 5.1"));
    for statement in statements {
        let row = index.lines().find(|line| line.starts_with(&format!("| {statement} |")));
        let row = row.unwrap_or_else(|| panic!("the index lacks {statement}"));
        let has_test = code(row).any(|name| name.contains("::")) || row.contains("../tests/");
        assert!(has_test && row.contains(".rs)"), "{statement} lacks its code or its test");
        let names_coq =
            |(label, target): (&str, &str)| label.contains('`') && target.ends_with(".v");
        assert!(links(row).any(names_coq), "{statement} lacks its name in Coq");
    }
    for Note { path, .. } in notes().iter().filter(|note| !note.path.ends_with("README.md")) {
        let is_listed =
            |(_, target): (&str, &str)| path.ends_with(target.split('#').next().unwrap());
        assert!(links(&index).any(is_listed), "the index lacks {}", path.display());
    }
}

/// A result that is stated and not audited could rest on an axiom unseen.
#[test]
fn each_theorem_prints_its_assumptions() {
    let source = read(&folder().join("coq/Theorems.v"));
    let named_after = |start: &str| {
        let rests = source.lines().filter_map(|line| line.trim_start().strip_prefix(start));
        Vec::from_iter(rests.filter_map(|rest| rest.split([' ', '.']).next()))
    };
    let stated = named_after("Theorem ");
    assert!(stated.contains(&"typed_secure"), "only {stated:?} are stated");
    assert_eq!(stated, named_after("Print Assumptions "));
}

/// The rules and the conditions that the notes were written for.
const CONDITIONS: &str = "var: ; unit: ; nat: ; lambda: pc locks; open: pc; opened: pc; \
    close: pc removes; closed: pc removes; prod: ; fst: result; snd: result; inl: ; inr: ; \
    case: pc result; sub: pc type; app: result pc callee argument locks; deref: result contents; \
    new: pc flow; loc: ; assign: flow pc target; when: pc result else; arithmetic: result; \
    sub-policy: flow; sub-ref: invariant; sub-prod: first second; sub-sum: left right; \
    sub-arrow: argument result pc locks; sub-unit: ; sub-nat: ";

#[test]
fn each_rule_of_the_paper_has_a_note() {
    let all: String = notes().into_iter().map(|note| note.prose).collect();
    let index = note(folder().join("README.md")).prose;
    let rules = Vec::from_iter(CONDITIONS.split("; ").filter_map(|rule| rule.split_once(": ")));
    assert_eq!(rules.len(), 21 + 1 + 7);
    for (rule, conditions) in rules {
        assert!(NAMED.iter().any(|(subject, _)| subject.name() == rule), "{rule} has no test");
        assert!(index.contains(&format!(".md#{rule})")), "the index lacks {rule}");
        let section =
            all.split("\n## ").find(|section| section.starts_with(&format!("`{rule}`\n")));
        let section = section.unwrap_or_else(|| panic!("{rule} has no note"));
        let test = format!("`compatibility::{}`", rule.replace('-', "_"));
        let rows = conditions.split_whitespace().map(|name| format!("| `{rule}.{name}` |"));
        let lemma = format!("**Coq.** [`compatible_{}`](coq/", rule.replace('-', "_"));
        for part in rows.chain([test, lemma, "**Proof.**".into()]) {
            assert!(section.contains(&part), "the note on {rule} lacks {part}");
        }
    }
}

/// A row reads `| condition | premise | lemmas that need it | [main](file) | why |`.
#[test]
fn each_counterexample_is_typed_once_waived_and_is_refuted() {
    let mut used = BTreeSet::new();
    for line in notes().iter().flat_map(|note| note.prose.lines()) {
        let cells = Vec::from_iter(line.split(" | "));
        let is_its_row =
            |condition: &&Condition| line.starts_with(&format!("| `{}` |", condition.name()));
        let (Some(&condition), [_, _, halves, example, _]) =
            (Condition::ALL.iter().find(is_its_row), &cells[..])
        else {
            continue;
        };
        if let Some(needed) = needed_by(condition) {
            let said = match needed {
                [Half::Binary] => "binary",
                [Half::Unary] => "unary",
                _ => "both",
            };
            assert_eq!(*halves, said, "{line}");
        }
        let (label, target) = links(example).next().expect(line);
        let text = read(&folder().join(target));
        let main = text
            .lines()
            .find(|line| line.starts_with("main"))
            .and_then(|line| line.split_once(" = "));
        assert_eq!(code(label).next(), main.map(|(_, main)| main), "{line}");

        let file = program(&text);
        let is_typed = |waivers| {
            let checker = Checker::new(&file.signature).waiving(waivers);
            infer(checker, &file.context, &file.main, file.ty.as_ref()).is_ok()
        };
        assert!(!is_typed(Waivers::NONE) && is_typed(Waivers::NONE.with(condition)), "{line}");
        let options = Options { budget: Allowance::work(600.0), ..Options::default() };
        assert!(check(&file, options).unwrap().verdict.witness().is_some(), "not refuted: {line}");
        used.insert(folder().join(target));
    }
    assert!(used.len() >= 40, "only {} counterexamples", used.len());
    for path in files_in(&folder().join("programs")) {
        assert!(used.contains(&path), "no note uses {}", path.display());
    }
}
