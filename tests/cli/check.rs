//! `whr check`

use crate::support::{examples, whr, whr_on};

#[test]
fn every_example_gets_its_verdict_with_and_without_typing() {
    for example in examples() {
        for flags in [&[][..], &["--semantic"]] {
            let ran = whr(&[&["check", "--json", example.path.to_str().unwrap()], flags].concat());
            let (json, name) = (ran.json(), &example.name);
            assert_eq!(json["typed"], example.typed, "{name}");
            assert_eq!(json["witness"].is_object(), example.verdict == "insecure", "{name}");
            assert_eq!(json["by"] == "typing", example.typed && flags.is_empty(), "{name}");
            if example.verdict == "masked" {
                assert_eq!((ran.code, &json["warnings"][0]), (3, &"masked-leak".into()), "{name}");
            } else {
                assert_eq!(json["verdict"], example.verdict, "{name} {flags:?}");
                let unless_warned = i32::from(example.verdict == "insecure");
                let code = if example.text.contains("-- warns:") { 3 } else { unless_warned };
                assert_eq!(ran.code, code, "{name}");
            }
        }
    }
}

#[test]
fn the_commands_in_a_witness_show_the_attacker_two_different_runs() {
    let mut reproduced = 0;
    for example in examples() {
        let json = whr(&["check", "--json", example.path.to_str().unwrap()]).json();
        let keys = ["witness", "masked_leak", "released_address"];
        let commands = keys.into_iter().find_map(|key| json[key]["commands"].as_array());
        let Some([left, right]) = commands.map(Vec::as_slice) else { continue };
        let [left, right] = [left, right].map(|command| {
            let words = shlex::split(command.as_str().unwrap()).unwrap();
            let ran =
                whr(&[&["--json"], &words[1..].iter().map(String::as_str).collect::<Vec<_>>()[..]]
                    .concat());
            assert_eq!(ran.code, 0, "{command}: {ran:?}");
            ["trace", "value", "types"].map(|key| ran.json()[key].clone())
        });
        assert_ne!(left, right, "{}", example.name);
        reproduced += 1;
    }
    assert!(reproduced >= 35, "{reproduced}");
}

#[test]
fn one_bad_file_does_not_stop_the_rest() {
    let (secure, insecure) = ("examples/paper/4-allocate.whr", "examples/paper/1-leaky-call.whr");
    let ran = whr(&["check", "--json", secure, "missing.whr", "spec", insecure]);
    let lines: Vec<serde_json::Value> =
        ran.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let verdicts: Vec<_> = lines.iter().map(|line| line["verdict"].as_str()).collect();
    assert_eq!((ran.code, verdicts), (2, vec![Some("secure"), None, None, Some("insecure")]));
    assert!(
        ran.stderr.contains("missing.whr: cannot read")
            && ran.stderr.contains("spec: there is no `.whr` file"),
        "{ran:?}"
    );
    assert_eq!(
        whr(&["check", secure, "examples/findings/masked-by-function.whr", insecure]).code,
        1
    );
}

#[test]
fn under_a_waiver_typing_proves_nothing() {
    let json =
        whr(&["check", "--json", "--waive", "assign.pc", "examples/rules/assign.pc.whr"]).json();
    assert_eq!(
        (&json["typed"], &json["verdict"], &json["by"]),
        (&true.into(), &"insecure".into(), &"semantics".into())
    );
}

#[test]
fn each_printed_reading_changes_a_verdict() {
    for (place, file, corrected, printed) in [
        ("projection-values", "examples/findings/projection-values.whr", 0, 1),
        ("deref-congruence", "examples/findings/deref-congruence.whr", 0, 1),
        ("case-right-variable", "examples/findings/case-right-variable.whr", 0, 1),
        ("state-typing", "examples/paper/4-allocate-secretly.whr", 0, 1),
        ("function-locks", "examples/findings/function-locks.whr", 0, 1),
        ("progress", "-", 1, 0),
        ("par-display", "examples/paper/4-same-value-two-places.whr", 1, 0),
    ] {
        let code = |flags: &[&str]| {
            whr_on(&[&["check", file], flags].concat(), "main : unit = () ()").code
        };
        assert_eq!((code(&[]), code(&["--printed", place])), (corrected, printed), "{place}");
    }
}

#[test]
fn a_semantic_declaration_that_is_not_proved_is_named() {
    let file = |body| {
        format!(
            "loc l : nat  semantic store : nat^top -> unit = fun x -> {body}  main : unit = store 1"
        )
    };
    let ran = whr_on(&["check", "--json", "-"], file("l := x"));
    assert_eq!(
        (ran.code, &ran.json()["typed"], &ran.json()["declaration"]),
        (1, &true.into(), &"store".into())
    );
    let ran = whr_on(&["check", "-"], file("if x * x == 2 * x * x * x + 3 then l := 1 else ()"));
    assert!(
        ran.code == 3 && ran.stdout.contains("`semantic store` is neither proved nor refuted"),
        "{ran:?}"
    );
}

#[test]
fn with_no_time_the_verdict_is_unknown_and_says_why() {
    let ran = whr(&["check", "--json", "--seconds", "0", "examples/paper/1-postage.whr"]);
    assert_eq!((ran.code, &ran.json()["verdict"]), (3, &"unknown".into()));
    assert!(ran.json()["unknown"]["obstacle"].as_str().unwrap().contains("time"));
}
