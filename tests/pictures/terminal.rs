//! Colour follows the terminal and `NO_COLOR`, and a closed pipe is no panic.

use crate::support::command;
use std::io::{Read, Write};
use std::process::{Command, Stdio};

const LEAKY: &str = "examples/rules/assign.pc.whr";

fn has_colour(command: &mut Command) -> bool {
    let output = command.env("TERM", "xterm").env_remove("CLICOLOR").output().unwrap();
    assert!(output.stdout.len() + output.stderr.len() > 50, "{output:?}");
    output.stdout.contains(&0x1b) || output.stderr.contains(&0x1b)
}

#[test]
fn a_pipe_gets_colour_only_if_it_is_forced_and_never_in_json_or_latex() {
    for call in [["check", LEAKY], ["type", LEAKY], ["run", "missing.whr"]] {
        assert!(!has_colour(&mut command(&call)));
        assert!(has_colour(command(&call).env("CLICOLOR_FORCE", "1")));
        assert!(!has_colour(command(&call).env("CLICOLOR_FORCE", "1").env("NO_COLOR", "1")));
    }
    for name in ["check", "type", "run"] {
        for flag in ["--json", "--latex"] {
            assert!(!has_colour(command(&[name, LEAKY, flag]).env("CLICOLOR_FORCE", "1")));
        }
    }
}

/// util-linux's `script` gives the command a terminal.
#[test]
#[cfg(target_os = "linux")]
#[ignore = "needs `script`"]
fn a_terminal_gets_colour_unless_no_color_is_set() {
    let mut script = crate::support::with_settings(Command::new("script"));
    script.args(["-qc", &format!("\"$WHR\" check {LEAKY}"), "/dev/null"]);
    script.env("WHR", env!("CARGO_BIN_EXE_whr"));
    assert!(has_colour(script.env_remove("NO_COLOR").env_remove("CLICOLOR_FORCE")));
    assert!(!has_colour(script.env("NO_COLOR", "1")));
}

#[test]
fn a_closed_pipe_ends_even_an_endless_run_quietly() {
    let endless = "loc l : nat = 0 main = (fun w -> w w) (fun w -> l := 1; w w)";
    let (long, fuel) = (crate::statements(3000), u64::MAX.to_string());
    let calls: [(&[&str], &str, i32); 6] = [
        (&["run", "--fuel", &fuel], endless, 3),
        (&["run", "--fuel", &fuel, "--json"], endless, 3),
        (&["run", "--fuel", &fuel, "--steps"], endless, 3),
        (&["run", "--latex"], &long, 0),
        (&["type", "--derivation"], &long, 0),
        (&["check"], crate::NAMES, 1),
    ];
    for (call, text, code) in calls {
        let mut piped = command(&[call, &["-"]].concat());
        let piped = piped.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = piped.spawn().unwrap();
        child.stdin.take().unwrap().write_all(text.as_bytes()).unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0]).unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), &*output.stderr), (Some(code), &[][..]), "{call:?}");
    }
}
