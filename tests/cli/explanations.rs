//! Snapshots of what the user is told. `cargo insta review` or `INSTA_UPDATE=always` updates them.

use crate::support::{examples, whr, whr_on};

macro_rules! assert_snapshot {
    ($text:expr) => {
        insta::with_settings!({ omit_expression => true }, { insta::assert_snapshot!($text) })
    };
}

/// Each program, and below it all that the command prints.
fn transcript(command: &str, code: i32, programs: &[&str]) -> String {
    let one = |text: &&str| {
        let ran = whr_on(&[command, "-"], text);
        assert_eq!(ran.code, code, "{text}: {ran:?}");
        format!("=== {}\n{}{}", text.replace('\n', " / "), ran.stdout, ran.stderr)
    };
    programs.iter().map(one).collect::<Vec<_>>().join("\n")
}

#[test]
fn forbidden_flows() {
    let file = |main| {
        format!(
            "actors pub, chair\nlock published\npolicy embargoed = {{chair; published => pub}}\nloc out : nat\nloc paper : nat^embargoed\n{main}"
        )
    };
    let programs = [
        "main = out := !paper",
        "main = open published in\n  if !paper == 0 then out := 1 else ()",
        "main : nat = open published in !paper",
        "def publish = fun x -> out := x\nmain =\n  let title = !paper in\n  publish title",
        "var release : unit -[{published}, bot]-> unit\nmain = release ()",
        "pc embargoed\nmain = open published in ()",
        "main : ref nat^top = out",
        "main = new(!paper, nat^{pub})",
        "var log : nat -> unit\nmain = log !paper",
        "var log : nat -> unit\nmain = if !paper == 0 then log 0 else ()",
    ]
    .map(file);
    assert_snapshot!(transcript("type", 1, &programs.each_ref().map(String::as_str)));
}

#[test]
fn shapes() {
    assert_snapshot!(transcript(
        "type",
        1,
        &[
            "main = 1 2",
            "main = if true then 1 else ()",
            "main = fun x -> x x",
            "loc l : nat\nmain = l := true"
        ]
    ));
}

#[test]
fn malformed_files() {
    assert_snapshot!(transcript(
        "check",
        2,
        &[
            "",
            "-- only a comment",
            "loc l : nat = 0",
            "main = 1\nmain = 2",
            "loc l : nat\nvar l : nat\nmain = ()",
            "lock s\nactors a\nmain = ()",
            "main = (1, 2",
            "main = let x = 1",
            "main = if true then 1; 2 else 3",
            "main = 1 $ 2",
            "main : nat -> = 1",
            "loc type : nat\nmain = ()",
            "loc l : nat = true\nmain = ()",
            "loc l : nat = 1 + 1\nmain = ()",
            "type nat = unit\nmain = ()",
            "main = ()  – a dash from a word processor",
        ]
    ));
}

#[test]
fn misspelt_names() {
    assert_snapshot!(transcript(
        "check",
        2,
        &[
            "loc paper : nat\nmain = !papre",
            "lock published\nmain = open publised in ()",
            "actors alice\nloc l : nat^{alise}\nmain = ()",
            "actors alice\nloc l : nat^alice\nmain = ()",
            "policy embargoed = top\nloc l : nat^embargo\nmain = ()",
            "loc l : nta\nmain = ()",
            "lokc s\nmain = ()",
            "def one = 1\nmian = one",
        ]
    ));
}

#[test]
fn misspelt_flags() {
    for (args, suggestion) in [
        (&["chek", "-"][..], "check"),
        (&["check", "--semantc", "-"], "--semantic"),
        (&["check", "--waive", "asign.pc", "-"], "did you mean `assign.pc`?"),
        (&["type", "--waive", "nonsense", "-"], "sub-policy.flow"),
        (&["check", "--printed", "progres", "-"], "similar value exists: 'progress'"),
        (&["check", "--seconds", "NaN", "-"], "a number of seconds"),
    ] {
        let ran = whr(args);
        assert!(
            ran.code == 2 && ran.stdout.is_empty() && ran.stderr.contains(suggestion),
            "{ran:?}"
        );
    }
}

#[test]
fn witnesses() {
    let chosen = [
        "paper/4-wrong-lock",
        "paper/1-leaky-function",
        "beyond/overwritten-secret",
        "beyond/second-order-leak",
        "beyond/swapped-reads",
        "findings/secret-when",
        "findings/publish-type",
        "findings/masked-by-bijection",
    ];
    let texts = chosen.map(|name| whr(&["check", &format!("examples/{name}.whr")]).stdout);
    assert_snapshot!(texts.join("\n"));
}

/// Some premises meet on one chain, such as `case.pc` and `assign.pc`, and waiving either is enough.
#[test]
fn the_error_for_each_rule_example_names_its_condition() {
    for example in examples() {
        let Some(name) = example.name.strip_prefix("rules/") else { continue };
        let reason =
            whr(&["type", "--json", example.path.to_str().unwrap()]).json()["reason"].clone();
        // These guard no flow of their own: they leave a lock shut, or a cell's type fixed.
        let named = if name.ends_with(".removes") || name == "sub-ref.invariant" {
            "assign.flow"
        } else {
            name
        };
        assert!(reason["chain"].as_array().unwrap().contains(&named.into()), "{name}: {reason}");
    }
}

#[test]
fn a_derivation_shows_each_rule_with_its_locks_and_pc() {
    assert_snapshot!(
        whr(&["type", "--derivation", "examples/outside/paragon-query-per-actor.whr"]).stdout
    );
}
