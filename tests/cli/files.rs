//! Files as people save them.

use crate::support::{Ran, whr, whr_on};

const CLEAN: &str = "-- Le résumé\nactors a\nlock σ\nloc café : nat^{σ => a} = 1\nloc l : nat = 0\nmain : unit =\n  l := !café\n";

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

#[test]
fn every_way_of_saving_a_file_gives_the_same_result() {
    let marked = format!("\u{FEFF}{CLEAN}");
    let latin1_comment =
        [b"-- Le r\xE9sum\xE9 \x96 \x93\n", CLEAN.split_once('\n').unwrap().1.as_bytes()].concat();
    let variants: [(&str, Vec<u8>); 14] = [
        ("byte-order mark", marked.clone().into()),
        ("UTF-16LE", utf16(&marked, u16::to_le_bytes)),
        ("UTF-16BE", utf16(&marked, u16::to_be_bytes)),
        ("unmarked UTF-16LE", utf16(CLEAN, u16::to_le_bytes)),
        ("unmarked UTF-16BE", utf16(CLEAN, u16::to_be_bytes)),
        ("CRLF", CLEAN.replace('\n', "\r\n").into()),
        ("CR", CLEAN.replace('\n', "\r").into()),
        ("tabs", CLEAN.replace(' ', "\t").into()),
        ("no-break spaces", CLEAN.replace(' ', "\u{A0}").into()),
        ("no final newline", CLEAN.trim_end().into()),
        ("an end-of-file mark", format!("{CLEAN}\u{1A}").into()),
        ("a decomposed accent", CLEAN.replace("!café", "!cafe\u{301}").into()),
        ("the paper's symbols", CLEAN.replace("=>", "⇒").replace("l : nat", "l : ℕ^⊥").into()),
        ("a legacy code page in a comment", latin1_comment),
    ];
    // The excerpt and the commands quote the file, and so differ as the files do.
    let findings = |ran: &Ran| {
        let own = ran.stdout.lines().filter(|line| !line.contains('|') && !line.contains("-->"));
        Vec::from_iter(own.map(String::from))
    };
    let clean = whr_on(&["check", "-"], CLEAN);
    assert!(
        clean.code == 1
            && clean.stdout.contains("reads 1 from café")
            && clean.stdout.contains("<stdin>:7:3"),
        "{clean:?}"
    );
    for (name, bytes) in variants {
        let ran = whr_on(&["check", "-"], bytes);
        assert_eq!(
            (ran.code, findings(&ran)),
            (clean.code, findings(&clean)),
            "{name}: {}",
            ran.stderr
        );
    }
}

#[test]
fn what_is_ambiguous_is_refused_with_its_cause() {
    let utf32: Vec<u8> =
        "\u{FEFF}main = 1".chars().flat_map(|c| u32::from(c).to_le_bytes()).collect();
    for (bytes, cause) in [
        (&b"\nloc caf\xE9 : nat\nmain = ()"[..], "legacy code page"),
        (&utf32, "UTF-32"),
        (b"\x7FELF\x02\x01\x01\0\0\0\0\0", "unexpected character"),
    ] {
        let ran = whr_on(&["check", "-"], bytes);
        assert!(ran.code == 2 && ran.stderr.contains(cause), "{ran:?}");
    }
}

#[test]
fn an_error_has_its_line_and_column_in_json() {
    let ran = whr_on(&["type", "--json", "-"], "lock σ\r\nmain = open σ in nothing");
    assert_eq!(
        (ran.code, &ran.json()["error"]["line"], &ran.json()["error"]["column"]),
        (2, &2.into(), &18.into())
    );
}

#[test]
fn completions_know_the_commands() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let ran = whr(&["completions", shell]);
        assert!(
            ran.code == 0 && ran.stdout.contains("falsify") && ran.stdout.contains("semantic"),
            "{shell}"
        );
    }
}

#[test]
fn completions_offer_the_names_of_conditions_and_findings() {
    let conditions = whr::spec::Condition::ALL.iter().map(|condition| condition.name());
    let names =
        Vec::from_iter(conditions.chain(whr::spec::Printed::ALL.iter().map(|it| it.name())));
    for shell in ["bash", "zsh", "fish"] {
        let script = whr(&["completions", shell]).stdout;
        assert!(names.iter().all(|name| script.contains(name)), "{shell}");
    }
}
