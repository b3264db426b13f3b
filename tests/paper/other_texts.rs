//! Each finding says what the appendix and the OOPSLA version have, in the command as in the notes.

use crate::support::{root, whr};
use whr::metatheory::paper::{OTHER_TEXTS, SLIPS, TextStanding, VERSIONS, rows};

fn unwrapped(text: &str) -> String {
    Vec::from_iter(text.split_whitespace()).join(" ")
}

#[test]
fn every_finding_and_slip_is_compared_once() {
    let findings = rows().into_iter().filter(|row| row.finding.is_some()).map(|row| row.name);
    let mut listed = Vec::from_iter(findings.chain(SLIPS.iter().map(|slip| slip.name)));
    let mut compared = Vec::from_iter(OTHER_TEXTS.iter().map(|texts| texts.name));
    listed.sort_unstable();
    compared.sort_unstable();
    assert_eq!(compared, listed);
}

#[test]
fn a_text_that_has_the_place_is_cited_by_page() {
    for texts in OTHER_TEXTS {
        for passage in [texts.appendix, texts.oopsla] {
            let has_page = passage.detail.contains("p. ");
            assert!(has_page || passage.standing == TextStanding::Absent, "{}", texts.name);
        }
    }
}

/// A finding has a section of the notes, or a row of a table.
#[test]
fn the_notes_say_the_same() {
    let notes = std::fs::read_to_string(root().join("proofs-notes/findings.md")).unwrap();
    assert!(unwrapped(&notes).contains(VERSIONS));
    for texts in OTHER_TEXTS {
        let (name, appendix, oopsla) = (texts.name, texts.appendix, texts.oopsla);
        let section = notes.split("\n#").find(|text| text.starts_with(&format!("## {name}\n")));
        let row = notes.lines().find(|line| line.starts_with(&format!("| `{name}` |")));
        let (own, said) = match (section, row) {
            (Some(own), _) => {
                (own, format!("**Appendix:** {appendix} **OOPSLA version:** {oopsla}"))
            }
            (None, Some(own)) => (own, format!("| {appendix} | {oopsla} |")),
            (None, None) => panic!("the notes have no place for {name}"),
        };
        assert!(unwrapped(own).contains(&said), "the notes on {name} lack: {said}");
    }
}

#[test]
fn the_command_gives_the_authors_credit() {
    for (name, list, place) in [
        ("function-locks", "findings", "The arrow clause on p. 41"),
        ("unit-clause", "by_reading", "See Definition 7.4, p. 39."),
    ] {
        let text = unwrapped(&whr(&["paper", name]).stdout);
        assert!(text.contains(&format!("Appendix: right. {place}")), "{text}");
        assert!(text.contains("OOPSLA version: ") && text.ends_with(VERSIONS), "{text}");
        let json = whr(&["paper", name, "--json"]).json();
        assert_eq!(json[list][0]["appendix"]["standing"], "right");
        assert!(json[list][0]["oopsla"]["detail"].is_string() && json["versions"] == VERSIONS);
    }
    assert!(!whr(&["paper", "leaky-call"]).stdout.contains("ppendix"));
}

/// `--printed progress` is the reading that the Coq calls `appendix`.
#[test]
fn the_appendixs_relation_masks_both_leaks_and_finds_both_controls() {
    let check = |name: &str| {
        let file = format!("examples/findings/{name}.whr");
        whr(&["check", &file, "--printed", "progress"])
    };
    for name in ["masked-by-function", "masked-by-bijection"] {
        let masked = check(name);
        assert!(masked.code == 3 && masked.stdout.contains("warning[masked-leak]"), "{masked:?}");
        assert_eq!(check(&format!("{name}-control")).code, 1, "{name}");
    }
}
