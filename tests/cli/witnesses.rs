//! What a witness says of the user's own lines, and whether its commands work when pasted.

use crate::support::{Ran, examples, whr, whr_on};
use serde_json::{Value, json};

/// One line, so that a program's own lines start at 2.
const CELLS: &str =
    "actors a lock s : top loc h : nat^top = 1 loc k : nat^top = 2 loc l : nat = 0\n";

fn check(flags: &[&str], program: &str) -> Ran {
    let ran = whr_on(&[&["check", "-"], flags].concat(), format!("{CELLS}{program}"));
    assert_eq!(ran.code, 1, "{ran:?}");
    ran
}

fn witness(program: &str) -> Value {
    check(&["--json"], program).json()["witness"].take()
}

#[test]
fn it_names_the_line_that_reads_the_secret_and_the_line_that_shows_it() {
    for (program, secret, read_on, shows_on) in [
        ("main : unit =\n l := !k;\n (if !h == 0 then l := 1 else l := 1)", "k", 3, 3),
        ("main : unit =\n let x = !h in\n let y = !k in\n l := y", "k", 4, 5),
        ("main : unit =\n let p = (!h,\n !k) in\n l := snd p", "k", 4, 5),
        ("main : unit =\n if !h == 0 then\n l := 1", "h", 3, 4),
        ("main : unit =\n (if !h == 0 then l := 1);\n l := 1", "h", 3, 4),
        ("main : nat =\n let x = !h in\n x + 1", "h", 3, 4),
        ("main : unit =\n when s then\n l := 1 else ()", "s", 3, 4),
        ("var x : nat^top\ndef tell y = l := y\nmain : unit = tell\n x", "x", 5, 3),
        ("def get () = !h\ndef tell y = l := y\nmain : unit = tell (get ())", "h", 2, 3),
        ("main : unit -> unit = fun () ->\n let x = !h in\n l := x", "h", 3, 4),
        ("semantic tell : nat^top -> unit = fun x ->\n l := x\nmain = ()", "the argument", 2, 3),
        ("def rec go n =\n if n > 0 then (l := 1; go (n - 1))\nmain : unit = go (!h)", "h", 4, 3),
        ("main : unit =\n let x = !h in\n l := x % 2", "h", 3, 4),
    ] {
        let witness = witness(program);
        let secrets = witness["secrets"].as_array().unwrap().iter();
        let secrets = Vec::from_iter(secrets.map(|it| (it["name"].clone(), it["line"].clone())));
        assert_eq!(secrets, [(json!(secret), json!(read_on))], "{program}");
        assert_eq!(
            (&witness["kind"], &witness["line"]),
            (&json!("leak"), &json!(shows_on)),
            "{program}"
        );
    }
    assert_eq!(witness("main : unit = ();  l := !h")["column"], 20);
}

#[test]
fn two_programs_that_differ_in_public_are_blamed_on_no_secret() {
    let files = ["examples/relate/login.whr", "examples/relate/login-miscounted.whr"];
    let witness = whr(&["relate", "--json", files[0], files[1]]).json()["witness"].take();
    assert_eq!(
        (&witness["secrets"], &witness["steps"][0]["left"]),
        (&json!([]), &json!("calls main 0"))
    );
}

#[test]
fn a_harmless_line_is_not_cited() {
    let text = check(&[], "main : unit =\n l := !k;\n (if !h == 0 then l := 1 else l := 1)").stdout;
    assert!(
        text.contains("3 |  l := !k;") && !text.contains("line 4") && !text.contains("4 |"),
        "{text}"
    );
}

#[test]
fn every_example_has_a_line_for_each_step_and_a_secret_for_each_leak() {
    for example in examples().into_iter().filter(|example| example.verdict == "insecure") {
        let witness =
            whr(&["check", "--json", example.path.to_str().unwrap()]).json()["witness"].take();
        assert!(witness["line"].is_u64() && witness["column"].is_u64(), "{}", example.name);
        assert_eq!(
            witness["secrets"][0].is_object(),
            witness["kind"] == "leak",
            "{}",
            example.name
        );
        for step in witness["steps"].as_array().unwrap() {
            for side in ["left", "right"] {
                assert_eq!(
                    step[side].is_string(),
                    step["lines"][side].is_u64(),
                    "{}: {step}",
                    example.name
                );
            }
        }
    }
}

#[test]
fn silent_rounds_are_folded_unless_they_are_asked_for() {
    let file = "examples/paper/2-publish-unguarded.whr";
    let (folded, all) = (whr(&["check", file]).stdout, whr(&["check", "--rounds", file]).stdout);
    for part in ["C_", "step index", "reduces fst"] {
        assert!(all.contains(part) && !folded.contains(part), "{part}");
    }
    assert!(
        folded.contains("calls publish 1") && folded.contains("--rounds") && !all.contains("let f")
    );
    let rounds =
        whr(&["check", "--json", file]).json()["witness"]["steps"].as_array().unwrap().len();
    assert_eq!(all.lines().filter(|line| line.contains("  C_")).count(), rounds);
}

#[test]
fn a_long_table_keeps_the_row_that_reads_the_secret() {
    let noise = "l := 7;\n".repeat(30);
    let text = check(&[], &format!("main : unit =\n{noise}let x = !h in\n{noise}l := x")).stdout;
    assert!(
        text.contains("  33  reads ") && text.contains("more rows") && text.lines().count() < 40,
        "{text}"
    );
}

#[test]
fn sugar_shows_as_it_is_written() {
    let program = "def rec go n = if n > 0 then go (n - 1) else l := !h % 2\nmain : unit = go 1";
    let (folded, all) = (check(&[], program).stdout, check(&["--rounds"], program).stdout);
    assert!(
        all.contains("calls go 0") && all.contains("unfolds go") && all.contains("works out 1 % 2"),
        "{all}"
    );
    assert!(!all.contains("fun ") && !folded.contains("works out"), "{all}{folded}");
}

#[test]
fn one_test_is_one_row() {
    for test in [
        "!h >= 5",
        "!h <= 5",
        "!h != 5",
        "not (!h == 5)",
        "not (not (!h > 5))",
        "!h > 3 && !h <= 9",
        "!h == 3 || !h % 4 >= 2",
        "(let big = !h >= 5 in big)",
    ] {
        let program = format!("main : unit = if {test} then l := 1");
        let witness = witness(&program);
        let branches = |side: &str| {
            let steps = witness["steps"].as_array().unwrap().iter();
            Vec::from_iter(steps.filter_map(|it| it[side].as_str()?.strip_prefix("branches on ")))
        };
        let mut taken = [branches("left"), branches("right")];
        taken.sort();
        assert_eq!(taken, [["false"], ["true"]], "{test}");
        assert_eq!(check(&[], &program).stdout.matches("branches on").count(), 2, "{test}");
    }
    let rounds = check(&["--rounds"], "var x : nat^top main : unit = if x >= 5 then l := 1").stdout;
    assert!(rounds.contains("works out 5 >= 5") && !rounds.contains(" < 5"), "{rounds}");
}

#[test]
fn a_branch_that_the_user_wrote_or_that_guards_an_effect_keeps_its_row() {
    for main in
        ["!h > 0 && (l := 1; true); ()", "l := (if (if !h > 0 then false else true) then 1 else 2)"]
    {
        let text = check(&[], &format!("main : unit = {main}")).stdout;
        assert_eq!(
            text.matches("branches on").count(),
            2 * main.matches("if ").count().max(1),
            "{text}"
        );
    }
}

#[test]
fn a_new_cell_has_the_name_that_it_is_bound_to() {
    for (main, words) in [
        ("let box = new(0, nat) in box := !h", "writes box@3 := 1 (seen)"),
        ("let box = new(!h, nat) in ()", "allocates box@3 : nat := 1 (seen)"),
        ("let box = close s in new(!h, nat) in ()", "allocates box@3 : nat := 1"),
        ("let make x = new(x, nat) in let box = make 0 in box := !h", "writes box@3 := 1"),
        ("let key = new(!h, nat^top) in l := !key", "reads 1 from key@3"),
        (
            "let box = new(0, nat) in new((box, !h), ref nat * nat); ()",
            "allocates @4 : ref nat * nat := (box@3, 1)",
        ),
    ] {
        let program = format!("main : unit = {main}");
        let text = check(&[], &program).stdout;
        assert!(text.contains(words), "{text}");
    }
    let apart = "if !h == 0 then (let yes = new(0, nat) in ()) else (let no = new(1, nat) in ())";
    let summary = witness(&format!("main : unit = {apart}"))["summary"].take().to_string();
    assert!(summary.contains("`yes@3 := 0` in one run and `no@3 := 1`"), "{summary}");
}

#[test]
fn cells_that_differ_only_in_their_types_are_told_apart_by_them() {
    let witness = witness(
        "main : unit = if !h == 0 then (new(true, bool); ()) else (new(true, unit + nat); ())",
    );
    for key in ["summary", "failure"] {
        let words = witness[key].as_str().unwrap();
        assert!(
            words.contains("`@3 : bool := true`") && words.contains("`@3 : unit + nat := true`"),
            "{words}"
        );
    }
}

#[test]
fn a_witness_in_hidden_cells_says_why_they_are_no_partners() {
    let (x, fresh) = ("let x = new(0, nat^top) in", "new(0, nat^top)");
    let (between, taken) = ("lies between their allocations", "already has another partner");
    for (main, why, has_commands) in [
        (format!("unit = {x} l := 1; if !h == 0 then pr := x else pr := {fresh}"), between, false),
        (format!("ref nat^top = {x} l := 1; if !h == 0 then x else {fresh}"), between, false),
        (
            format!("unit -> ref nat^top = fun _ -> {x} l := 1; if !h == 0 then x else {fresh}"),
            between,
            false,
        ),
        ("unit = if !h == 0 then pr := h else pr := k".into(), taken, true),
        (
            format!("unit = {x} let y = {fresh} in pr := x; pr := (if !h == 0 then x else y)"),
            taken,
            true,
        ),
    ] {
        let program = format!("loc pr : ref nat^top = h main : {main}");
        let witness = witness(&program);
        let summary = witness["summary"].as_str().unwrap();
        assert!(summary.contains("look alike") && summary.contains(why), "{summary}");
        let commands = witness["commands"].as_array().unwrap();
        assert_eq!(commands.len(), 2 * usize::from(has_commands), "{main}");
        assert!(!witness["commands"].to_string().contains("--attacker"), "{main}");
        assert!(check(&["--latex"], &program).stdout.contains(why), "{main}");
    }
    let visible =
        witness("loc m : nat loc pr : ref nat main : unit = pr := (if !h == 0 then l else m)");
    assert!(!visible["summary"].to_string().contains("partners"));
}

#[test]
fn a_mismatch_of_shapes_comes_first_and_is_no_leak() {
    for (program, kind, line) in [
        ("main : unit =\n l := h", "wrong-type", 3),
        ("main : unit =\n l := l + 1", "stuck", 3),
        ("main : nat =\n true", "wrong-type", 3),
        ("def f x = x + 1\nmain : unit = l := f true", "stuck", 2),
    ] {
        let (text, witness) = (check(&[], program).stdout, witness(program));
        assert!(text.lines().nth(1).unwrap().starts_with("error: "), "{text}");
        assert!(
            text.contains("no leak") && !text.contains("attacker") && !text.contains("left run"),
            "{text}"
        );
        assert_eq!((&witness["kind"], &witness["line"]), (&json!(kind), &json!(line)));
        assert!(!witness["failure"].as_str().unwrap().contains("sees"));
    }
    let beside_a_leak = check(&[], "main : unit = (if true then () else 1 2); l := !h").stdout;
    assert!(beside_a_leak.contains("the secret is read here") && !beside_a_leak.contains("error"));
}

#[test]
fn a_fault_that_needs_a_change_of_state_gets_no_command() {
    let file = "examples/paper/4-allocate-secretly.whr";
    let witness =
        whr(&["check", "--json", "--printed", "state-typing", file]).json()["witness"].take();
    assert_eq!((&witness["kind"], &witness["commands"]), (&json!("wrong-type"), &json!([])));
}

#[cfg(unix)]
mod pasted {
    use super::*;
    use std::os::unix::ffi::OsStrExt;
    use std::path::Path;
    use std::process::Command;

    /// What a shell prints for `line`, with this build as its `whr`.
    fn paste(line: &str, folder: &Path) -> String {
        let own = Path::new(env!("CARGO_BIN_EXE_whr")).parent().unwrap();
        let path = format!("{}:{}", own.display(), std::env::var("PATH").unwrap());
        let mut shell = crate::support::with_settings(Command::new("sh"));
        shell.args(["-c", line]).env("PATH", path).current_dir(folder);
        let output = shell.output().unwrap();
        assert!(output.status.code() != Some(2) && output.stderr.is_empty(), "{line}: {output:?}");
        String::from_utf8(output.stdout).unwrap()
    }

    /// Each command that `check_line` prints makes the writes that its run's column marks as seen.
    /// Whether there were two commands.
    fn commands_show_the_table(check_line: &str, folder: &Path) -> bool {
        let text = paste(check_line, folder);
        let json: Value =
            serde_json::from_str(&paste(&check_line.replacen("check", "check --json", 1), folder))
                .unwrap();
        let witness = &json["witness"];
        let Some(commands @ [_, _]) = witness["commands"].as_array().map(Vec::as_slice) else {
            return false;
        };
        let runs = [("left", &commands[0]), ("right", &commands[1])].map(|(side, command)| {
            let command = command.as_str().unwrap();
            assert!(text.contains(&format!("\n  {command}\n")), "{text}");
            let run = paste(command, folder);
            let steps =
                witness["steps"].as_array().unwrap().iter().filter_map(|step| step[side].as_str());
            let writes =
                steps.filter_map(|words| words.strip_prefix("writes ")?.strip_suffix(" (seen)"));
            // An attacker's view hides the text of functions and the secret parts of pairs.
            let writes = writes.map(|write| {
                write.split(" under ").next().unwrap().split(" with ").next().unwrap()
            });
            let mut lines = run.lines();
            for write in
                writes.filter(|write| write.split(' ').count() == 3 && !write.contains('@'))
            {
                assert!(
                    lines.any(|line| {
                        line.split(" under ").next() == Some(write) || line.contains('<')
                    }),
                    "{text}{run}"
                );
            }
            run
        });
        assert_ne!(runs[0], runs[1], "{text}");
        true
    }

    #[test]
    fn the_examples_commands_show_their_tables() {
        let insecure = examples().into_iter().filter(|example| example.verdict == "insecure");
        let line = |name| format!("whr check examples/{name}.whr");
        let shown = insecure
            .filter(|it| commands_show_the_table(&line(it.name.clone()), crate::support::root()));
        assert!(shown.count() >= 35);
    }

    #[test]
    fn they_work_whatever_the_file_is_called_and_when_there_is_none() {
        let folder = tempfile::tempdir().unwrap();
        let program = format!("{CELLS}-- it's \"$HOME\" \\ `x` %s\t\x1b[1m\nmain : unit = l := !h");
        let names: [&[u8]; 4] = [b"-x.whr", b"a b'$(c)*~.whr", b"d\x7f\x1b\n.whr", b"e\xff.whr"];
        // Not every file system takes a name that is not UTF-8.
        let saved = |name: &&[u8]| {
            std::fs::write(folder.path().join(std::ffi::OsStr::from_bytes(name)), &program).is_ok()
        };
        let patterns = names
            .into_iter()
            .filter(saved)
            .map(|name| format!("whr check -- {}*.whr", char::from(name[0])));
        let piped = ["whr check - < ./-x.whr", "whr check /dev/stdin < ./-x.whr"].map(String::from);
        for line in patterns.chain(piped) {
            assert!(commands_show_the_table(&line, folder.path()), "{line}");
        }
    }

    #[test]
    fn they_make_the_calls_that_a_leak_needs() {
        let folder = tempfile::tempdir().unwrap();
        for (program, ending) in [
            ("main : nat -> nat = fun x -> if x == 7 then !h else 0", "--call 7"),
            (
                "main : nat -> nat -> unit = fun x y -> if x == 3 && y == 4 then l := !h",
                "--call 3 --call 4",
            ),
            ("main : nat^top -> nat = fun x -> x", "--call 0"),
            ("main = fun x -> l := !h + x", "--call 0"),
            ("main : nat * (unit -> nat) = (1, fun _ -> !h)", "--take snd --call '()'"),
            ("main : nat + (unit -> nat) = inr (fun _ -> !h)", "--take inr --call '()'"),
            ("main : ref (unit -> nat) = new(fun _ -> !h, unit -> nat)", "--take '!' --call '()'"),
            (
                "main : unit -> nat * (nat -> nat) = fun _ -> (0, fun _ -> !h)",
                "--call '()' --take snd --call 0",
            ),
            (
                "loc f : nat -> unit = fun _ -> () main = f := fun n -> if n == 5 then l := !h",
                "--take '!f' --call 5",
            ),
            (
                "main : ref bool^top -> unit = fun r -> if !r then l := 1",
                "--call 'new(true, bool^top)'",
            ),
            ("main : ref bool * ref bool -> unit = fun (p, q) -> q := !h == 0", "'"),
            ("main : (nat -> unit) -> unit = fun f -> f (!h)", "'"),
            ("lock t main : unit -[{t}, bot]-> unit = fun _ -> when t then l := !h", "--call '()'"),
            ("semantic tell : nat^top -> unit = fun x -> l := x main = ()", "--take tell --call 0"),
        ] {
            std::fs::write(folder.path().join("p.whr"), format!("{CELLS}{program}")).unwrap();
            assert!(commands_show_the_table("whr check p.whr", folder.path()), "{program}");
            let left = witness(program)["commands"][0].take();
            assert!(left.as_str().unwrap().ends_with(ending), "{left}");
        }
        let stuck = witness("main : nat -> nat = fun x -> x x")["commands"][0].take();
        assert!(paste(stuck.as_str().unwrap(), folder.path()).starts_with("stuck at 0 0"));
    }

    #[test]
    fn there_are_none_for_a_call_that_no_plain_run_can_make() {
        for program in [
            "loc f : unit -> unit = fun _ -> () main = f := (fun _ -> l := !h); f := fun _ -> ()",
            "main : unit -> unit = h := 0; fun _ -> l := !h",
        ] {
            assert_eq!(witness(program)["commands"], json!([]), "{program}");
            assert!(check(&[], program).stdout.contains("from any state"), "{program}");
        }
    }

    #[test]
    fn they_show_the_tables_leak_when_main_overwrites_a_cell_or_tests_a_secret_lock() {
        let folder = tempfile::tempdir().unwrap();
        for main in [
            "h := !k; l := !h",
            "h := 5; l := !h; l := !k",
            "l := 3; l := !l + !h",
            "k := !h; h := 0; l := !k + !h",
            "let x = !h in let y = !h in l := x + y",
            "when s then l := 1 else l := 2",
            "when s then l := 1 else ()",
            "when s then (h := 0; l := !k) else l := 0",
        ] {
            std::fs::write(folder.path().join("p.whr"), format!("{CELLS}main : unit = {main}"))
                .unwrap();
            assert!(commands_show_the_table("whr check p.whr", folder.path()), "{main}");
        }
    }
}

#[test]
fn a_witness_is_stepped_in_the_reading_that_found_it() {
    let text = "var h : bool^top  loc l : nat = 0  main : unit = if h then () else l := fst (1, 2)";
    let ran = whr_on(&["check", "-", "--rounds", "--printed", "projection-values"], text);
    assert!(ran.stdout.contains("l := fst (1, 2) (seen)"), "{}", ran.stdout);
}

#[test]
fn a_witness_of_one_run_has_no_row_for_a_step_of_the_other() {
    let text = "loc h : bool^top = true  main : nat = if !h then 1 + 2 + 3 else !1";
    let ran = whr_on(&["check", "-", "--rounds"], text);
    let rounds = Vec::from_iter(ran.stdout.lines().filter(|line| line.contains(" C_")));
    let is_empty = |line: &&str| line.split_whitespace().count() <= 2;
    assert!(!rounds.is_empty() && !rounds.iter().any(is_empty), "{}", ran.stdout);
}
