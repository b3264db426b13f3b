//! `whr paper NAME` for rules, clauses, definitions and theorems, and the catalogue behind it.

use crate::support::{program, root, whr, whr_on};
use whr::metatheory::catalogue::drawing::drawn_in;
use whr::metatheory::catalogue::{Archive, Catalogue, DrawnForm, EntryBlock};
use whr::semantics::Reduction;
use whr::spec::{Condition, Rule};

/// From the checkout, with `edit` applied to the text of each file.
fn catalogue(edit: impl Fn(&str, String) -> String) -> Catalogue {
    let folders = ["proofs-notes", "examples", "tests"].map(|folder| root().join(folder));
    let paths = folders.iter().flat_map(walkdir::WalkDir::new).map(|it| it.unwrap().into_path());
    let is_source =
        |ending: &std::ffi::OsStr| ["md", "v", "rs", "whr"].iter().any(|it| ending == *it);
    let files =
        Vec::from_iter(paths.filter(|it| it.extension().is_some_and(is_source)).map(|path| {
            let name = path.strip_prefix(root()).unwrap().to_string_lossy().replace('\\', "/");
            let text = edit(&name, std::fs::read_to_string(path).unwrap());
            (name, text)
        }));
    Catalogue::of(Archive::of(files.iter().map(|(path, text)| (&**path, &**text)))).unwrap()
}

#[test]
fn rules_side_by_side_are_read_apart() {
    let drawn = drawn_in(&[
        "   a ∈ b    c → d",
        "────────────────── one      ───── two",
        "a long conclusion here      e → f",
    ]);
    let rule = |premises: &[&str], conclusion: &str| DrawnForm::Inference {
        premises: premises.iter().map(|it| it.to_string()).collect(),
        conclusion: conclusion.into(),
    };
    assert_eq!(
        Vec::from_iter(drawn.into_iter().map(|it| (it.label, it.form))),
        [
            ("one".into(), rule(&["a ∈ b", "c → d"], "a long conclusion here")),
            ("two".into(), rule(&[], "e → f"))
        ]
    );
}

#[test]
fn a_rule_has_all_its_pieces() {
    let ran = whr(&["paper", "assign"]);
    assert_eq!(ran.code, 0, "{ran:?}");
    for piece in [
        "⊢pc e : (ref τ')^p    τ(Σ) <: τ'    ⊢pc e' : τ    pc ⊔ p ⊑ τ'\n  ───",
        "fn assign(",
        "| T_assign ",
        "Lemma compatible_assign ",
        "Lift the steps of both parts",
        "cargo test --test lemmas compatibility::assign",
        "whr check --waive assign.target",
    ] {
        assert!(ran.stdout.contains(piece), "{piece}: {}", ran.stdout);
    }
    assert!(!ran.stdout.contains("T_when") && !ran.stdout.contains("fn when"));
    assert_eq!(whr(&["paper", "assign.pc"]).stdout, ran.stdout);
}

#[test]
fn a_figure_has_its_clauses_under_any_spelling() {
    let figure = whr(&["paper", "Figure 5"]).stdout;
    for piece in ["⟦τ⟧Er ≜", "C_Par ≜", "C_L ≜", "C_R ≜", "`progress`"] {
        assert!(figure.contains(piece), "{piece}: {figure}");
    }
    for name in ["figure-5", "Fig. 5"] {
        assert_eq!(whr(&["paper", name]).stdout, figure, "{name}");
    }
}

#[test]
fn a_finding_shows_where_it_applies() {
    for (name, finding, applies) in [
        ("ECaser", "case-right-variable", true),
        ("ECasel", "case-right-variable", false),
        ("binary-arrow", "function-locks", true),
        ("binary-ref", "function-locks", false),
        ("Definition 4.1", "state-typing", true),
        ("Figure 9", "progress", true),
    ] {
        let text = whr(&["paper", name]).stdout;
        assert_eq!(text.contains(&format!("\n`{finding}` (")), applies, "{text}");
    }
}

#[test]
fn latex_has_the_rules_and_their_side_conditions() {
    let assign = whr(&["paper", "assign", "--latex"]).stdout;
    for piece in [
        r"\inferrule*[right={assign}]",
        r"\vdash_{\mathit{pc}}",
        r"\texttt{assign.target}: $p \sqsubseteq \tau'$",
    ] {
        assert!(assign.contains(piece), "{piece}: {assign}");
    }
    let rules = |figure| whr(&["paper", figure, "--latex"]).stdout.matches(r"\inferrule").count();
    assert_eq!([rules("Figure 2"), rules("Figure 4")], [Reduction::ALL.len(), Rule::ALL.len()]);
}

#[test]
fn a_bad_name_or_flag_is_refused() {
    for (call, says) in [
        (&["paper", "asign"][..], "`assign`"),
        (&["paper", "Figure 10"], "no row is named"),
        (&["paper", "", "--latex"], "no rule is named"),
        (&["paper", "progress", "--latex"], "no rule is named"),
        (&["paper", "assign", "--html", "unwritten.html"], "whr-book"),
    ] {
        let ran = whr(call);
        assert!(ran.code == 2 && ran.stderr.contains(says), "{ran:?}");
    }
}

/// So the command, which carries its own copies of the files, lacks none.
#[test]
fn the_command_has_every_entry_and_each_program_does_as_it_is_said_to() {
    let catalogue = catalogue(|_, text| text);
    let names = Vec::from_iter(catalogue.listed.iter().map(|listed| listed.name.as_str()));
    assert!(names.len() >= 34 + 7 + 22 + 29 + 23, "{names:?}");
    let json = whr(&[&["paper", "--json"], &names[..]].concat()).json();
    let mut leaks = 0;
    for (listed, printed) in catalogue.listed.iter().zip(0..) {
        let entry = catalogue.entry(listed).unwrap();
        assert_eq!(json["entries"][printed], whr::output::text::entry::json(&entry));
        let blocks = Vec::from_iter(entry.parts.iter().flat_map(|(_, blocks)| blocks));
        for (at, block) in blocks.iter().enumerate() {
            let EntryBlock::Sample { source, call } = block else { continue };
            let call = Vec::from_iter(call.iter().map(String::as_str));
            let ran = whr_on(&[&call[..], &["-"]].concat(), source);
            let is_a_leak = call.contains(&"--waive");
            let is_denied =
                matches!(blocks[..at].last(), Some(EntryBlock::Prose(it)) if it == "This is not:");
            assert_eq!(ran.code, i32::from(is_a_leak || is_denied), "{}: {ran:?}", entry.name);
            leaks += usize::from(is_a_leak);
            if call[0] != "check" {
                let rule = if entry.name.starts_with("sub-") { "sub" } else { &entry.name };
                let mut words = ran.stdout.split(|c: char| !c.is_alphanumeric());
                assert!(words.any(|word| word == rule), "{}: {ran:?}", entry.name);
                assert!(program(source).main.size() <= 7, "{}: {source}", entry.name);
            }
        }
    }
    assert_eq!(leaks, Condition::ALL.len());
}

#[test]
fn a_missing_piece_is_an_error() {
    for (name, file, piece, says) in [
        ("assign", "Spec/Typing.v", "T_assign", "does not define `T_assign`"),
        ("assign", "Rules.v", "Lemma compatible_assign", "does not define `compatible_assign`"),
        ("assign", "state.md", "| `assign.pc` |", "no row for `assign.pc`"),
        ("assign", "state.md", "**Proof.**", "has no **Proof.**"),
        ("assign", "compatibility/mod.rs", "assign: Typing", "no test `compatibility::assign`"),
        ("Figure 8", "clauses.md", "| `binary-nat` | Figure 8", "no entry has the drawing"),
        ("Theorem 4.3", "clauses.md", "| Theorem 4.3 ", "has no row for it"),
    ] {
        let stand_in = if piece.starts_with('|') { "| other |" } else { "" };
        let without = catalogue(|path, text| match path.ends_with(file) {
            true => text.replace(piece, stand_in),
            false => text,
        });
        let error = without.entry(without.find(name).unwrap()).err();
        assert!(error.as_ref().is_some_and(|it| it.contains(says)), "{piece}: {error:?}");
    }
}
