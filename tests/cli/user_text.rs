//! What a user wrote stays text, whole, in every format, and never acts on a terminal.
#![cfg(unix)]

use crate::support::{command, whr, whr_on};
use std::fs;

/// With a colour code, a code that sets the window's title, DEL, and the one-character CSI.
const NAME: &str = "a\x1b[31mb\x1b]0;c\x7fd\u{9b}e.whr";
const NAME_SHOWN: &str = r"a␛[31mb␛]0;c␡d\u{9b}e.whr";
const LEAKY: &str =
    "loc h : nat^top = 1 loc l : nat = 0\nmain : unit = l := !h -- \x1b] \x07\x1b[1m\n-- the end";

fn saved(text: &str) -> (tempfile::TempDir, String) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(NAME).to_str().unwrap().to_string();
    fs::write(&path, text).unwrap();
    (folder, path)
}

fn has_controls(text: &str) -> bool {
    text.contains(|c: char| c.is_control() && c != '\n')
}

#[test]
fn json_has_the_name_as_it_is() {
    let (_folder, path) = saved(LEAKY);
    for name in ["check", "type", "run", "repair", "knowledge"] {
        let ran = whr(&[name, "--json", &path]);
        assert!(ran.json()["file"] == *path && !has_controls(&ran.stdout), "{ran:?}");
    }
    assert_eq!(whr(&["type", "--json", NAME]).json()["file"], NAME);
}

#[test]
fn a_page_has_the_whole_source_and_the_name() {
    let (folder, path) = saved(LEAKY);
    let page = folder.path().join("page.html");
    for name in ["check", "type", "run"] {
        whr(&[name, &path, "--html", page.to_str().unwrap()]);
        let html = fs::read_to_string(&page).unwrap();
        assert!(html.contains("-- ␛] ␇␛[1m") && html.contains("-- the end"), "{name}");
        assert!(html.contains(NAME_SHOWN) && !has_controls(&html), "{name}");
    }
}

#[test]
fn a_program_that_is_printed_is_the_same_bytes() {
    let text = "main = 1 -- \x1b] \x1b[1m \x7f\n";
    assert_eq!(whr(&["repair", &saved(text).1]).stdout, text);
}

#[test]
fn text_shows_control_characters_and_passes_none_on() {
    let (_folder, path) = saved(LEAKY);
    let set = format!("{NAME}=1");
    let calls: [&[&str]; 9] = [
        &["check", &path],
        &["type", &path],
        &["repair", &path],
        &["knowledge", &path],
        &["run", NAME],
        &["run", &path, "--set", &set],
        &["run", &path, "--attacker", NAME],
        &["check", &path, "--seconds", NAME],
        &["paper", NAME],
    ];
    for call in calls {
        let ran = whr(call);
        let text = ran.stdout + &ran.stderr;
        assert!(text.contains("a␛[31mb␛]0;c␡d") && !has_controls(&text), "{call:?}: {text}");
        let coloured = command(call).env("CLICOLOR_FORCE", "1").output().unwrap();
        let text = String::from_utf8([coloured.stdout, coloured.stderr].concat()).unwrap();
        assert!(!text.contains("a\x1b[31m") && !text.contains("\x1b]"), "{call:?}: {text}");
    }
}

#[test]
fn a_name_stays_on_its_line_and_keeps_its_joiners() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("x\ny\t.whr").to_str().unwrap().to_string();
    fs::write(&path, LEAKY).unwrap();
    for name in ["check", "type", "repair", "knowledge"] {
        let ran = whr(&[name, &path]);
        assert!(ran.stdout.contains("x␊y␉.whr"), "{ran:?}");
    }
    assert!(whr(&["check", "a\u{200d}b.whr"]).stderr.contains(r"a\u{200d}b.whr"));
}

#[test]
fn repair_says_when_a_comment_has_lost_bytes() {
    let says_so = |text: &[u8]| whr_on(&["repair", "-"], text).stderr.contains("become U+FFFD");
    assert!(says_so(b"main = 1 -- caf\xE9"));
    assert!(says_so(b"var h : bool^top main : nat = if h then 1 else 1 -- caf\xE9"));
    assert!(!says_so("main = 1 -- café \u{fffd}".as_bytes()));
}
