//! `--seconds` on the wall clock. No other test reads that, and these ask only what is as true of a
//! busy machine: that work which would take far longer is cut short.

use crate::support::{Ran, command, finish};
use serde_json::Value;
use std::fs;
use tempfile::TempDir;

fn on_the_clock(args: &[&str], input: &str) -> Ran {
    finish(command(args).env_remove("WHR_CLOCK"), input)
}

/// Its parsing takes many seconds, and looks at no deadline.
fn slow_to_parse() -> String {
    String::from_iter((0..16).map(|n| format!("def n{n} = {} ", "7".repeat(1_000_000))))
        + "main = 1"
}

#[test]
fn a_search_stops_by_itself() {
    let endless = "loc l : nat = 0  main = let rec go n = go (n + 1) in go 0";
    let ran = on_the_clock(
        &["run", "-", "--json", "--seconds", "0.1", "--fuel", "1000000000000"],
        endless,
    );
    assert_eq!((ran.code, &ran.json()["outcome"]), (3, &Value::from("out-of-time")));
    let ran = on_the_clock(&["falsify", "--seconds", "0.1"], "");
    assert_eq!(ran.code, 0, "{ran:?}");
}

#[test]
fn the_watchdog_answers_for_each_command() {
    let folder = TempDir::new().unwrap();
    let (slow, out) = (folder.path().join("slow.whr"), folder.path().join("out"));
    fs::write(&slow, slow_to_parse()).unwrap();
    let (slow, out) = (slow.to_str().unwrap(), out.to_str().unwrap());
    for (call, code) in [
        (&["type"][..], 3),
        (&["run"], 3),
        (&["knowledge"], 3),
        (&["repair"], 1),
        (&["relate", slow], 3),
        (&["certify", "--out", out], 3),
    ] {
        let ran = on_the_clock(&[call, &[slow, "--seconds", "0"]].concat(), "");
        let is_about_time =
            ran.stdout.contains("the time ran out") && ran.stdout.lines().count() == 1;
        assert!(ran.code == code && is_about_time, "{call:?}: {ran:?}");
    }
}

#[test]
fn a_late_file_holds_up_neither_the_next_nor_the_page() {
    let folder = TempDir::new().unwrap();
    let page = folder.path().join("page.html");
    fs::write(folder.path().join("a.whr"), slow_to_parse()).unwrap();
    fs::write(folder.path().join("b.whr"), "main = 1").unwrap();
    let [folder, html] = [folder.path(), &page].map(|path| path.to_str().unwrap());
    let ran = on_the_clock(&["check", folder, "--seconds", "0", "--html", html], "");
    let late = "the time ran out while the file was being parsed";
    assert!(ran.code == 3 && ran.stdout.contains(&format!("a.whr: unknown: {late}")), "{ran:?}");
    assert!(ran.stdout.contains("b.whr: ") && ran.stdout.contains("2 files"));
    assert!(fs::read_to_string(page).unwrap().contains(late));
}
