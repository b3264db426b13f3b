//! `whr run --attacker` shows what the attacker sees, and nothing else.

use crate::command::run;
use crate::support::{examples, whr};
use serde_json::json;

const SECRETIVE: &str = "actors a lock hidden : top lock s
    var h : bool^top = true  var n : nat^top = 41
    loc pair : nat * nat^top = (0, 0)  loc f : unit -> nat^top = fun u -> 0
    loc secret : nat^top = 0  loc later : nat^{s => a} = 0
    main : ref nat * bool^top =
      (if h then (new(n, nat^top); secret := n) else ());
      (open hidden in pair := (1, n));
      f := (fun u -> n);
      later := 5;
      (new(2, nat), h)";

#[test]
fn secret_writes_parts_locks_and_allocations_are_hidden() {
    let expected = "\
pair := (1, <secret>)
f := <function>
@4 : nat := 2
value (@4, <secret>)
final state
  pair = (1, <secret>)
  f = <function>
  @4 = 2
";
    assert_eq!(run(&["--attacker", "a"], SECRETIVE).stdout, expected);
    assert!(run(&["--attacker", "a:s"], SECRETIVE).stdout.contains("later := 5"));
    assert!(run(&[], SECRETIVE).stdout.contains("pair := (1, 41) under {hidden}"));
}

#[test]
fn no_output_depends_on_a_secret_but_the_count_of_steps_in_json() {
    let with = |flags: &[&str], secrets: [&str; 2]| {
        let sets = ["--attacker", "a", "--set", secrets[0], "--set", secrets[1]];
        run(&[flags, &sets].concat(), SECRETIVE)
    };
    let (one, other) = (["h=true", "n=41"], ["h=false", "n=99"]);
    for flags in [&[][..], &["--steps"], &["--latex"], &["--latex", "--steps"]] {
        assert_eq!(with(flags, one).stdout, with(flags, other).stdout);
    }
    let json = |secrets| {
        let mut json = with(&["--json", "--steps"], secrets).json();
        json["steps"] = json!(null);
        json
    };
    assert_eq!(json(one), json(other));
    let folder = tempfile::tempdir().unwrap();
    let page = |secrets| {
        let path = folder.path().join("page.html");
        assert_eq!(with(&["--html", path.to_str().unwrap()], secrets).code, 0);
        std::fs::read_to_string(path).unwrap()
    };
    assert_eq!(page(one), page(other));
}

/// All that `whr run --attacker a` prints or draws, in each form, for `h` true and for `h` false.
fn in_each_form(text: &str) -> Vec<[String; 2]> {
    let folder = tempfile::tempdir().unwrap();
    let page = folder.path().join("page.html");
    let forms = [
        &[][..],
        &["--steps"],
        &["--latex"],
        &["--json", "--steps"],
        &["--html", page.to_str().unwrap()],
    ];
    let shown = |flags: &[&str], secret| {
        let ran = run(&[flags, &["--attacker", "a", "--set", secret]].concat(), text);
        assert_eq!(ran.code, 0, "{ran:?}");
        match flags.first() {
            Some(&"--html") => std::fs::read_to_string(&page).unwrap(),
            Some(&"--json") => ran.stdout.split(r#""steps":"#).next().unwrap().into(),
            _ => ran.stdout,
        }
    };
    Vec::from(forms.map(|flags| ["h=true", "h=false"].map(|secret| shown(flags, secret))))
}

const CELLS: &str = "actors a lock s var h : bool^top = true loc out : nat = 0
    loc first : nat^top = 0 loc second : nat^top = 0 loc pr : ref nat^top = first\n";

#[test]
fn neither_the_active_locks_nor_the_address_of_a_hidden_cell_is_shown() {
    for main in [
        "main : unit = if h then (opened s in out := 1) else (out := 1; opened s in ())",
        "main : unit = open s in if h then (closed s in out := 1) else (out := 1; closed s in ())",
        "main : unit = if h then pr := first else pr := second",
        "main : unit = let x = new(0, nat^top) in pr := x; if h then pr := x else pr := new(0, nat^top)",
        "main : nat * (ref nat^top + unit) = (1, inl (if h then first else new(0, nat^top)))",
        // A pointer to a hidden cell takes no number away from the visible ones.
        "main : ref nat = let x = new(0, nat^top) in pr := x; pr := (if h then x else second); new(0, nat)",
    ] {
        for [one, other] in in_each_form(&format!("{CELLS}{main}")) {
            assert_eq!(one, other, "{main}");
        }
    }
    let shown = run(&["--attacker", "a"], &format!("{CELLS}main = open s in pr := second")).stdout;
    assert!(shown.starts_with("open s\npr := <hidden>\nunopen s\n"), "{shown}");
}

#[test]
fn the_type_of_a_new_cell_is_shown() {
    let text =
        format!("{CELLS}main = if h then (new(true, bool); ()) else (new(true, unit + nat); ())");
    in_each_form(&text).iter().for_each(|[one, other]| assert_ne!(one, other));
    let text =
        format!("{CELLS}main = new(0, nat^top); let c = new(true, unit + nat) in c := inr 3");
    let shown = run(&["--attacker", "a"], &text).stdout;
    assert!(shown.starts_with("@4 : unit + nat := true\n@4 := inr 3\n"), "{shown}");
    assert_eq!(
        run(&["--attacker", "a", "--json"], &text).json()["types"],
        json!({ "@4": "unit + nat" })
    );
}

#[test]
fn json_has_the_locks_that_the_attacker_can_work_out() {
    let text = "lock s, t, u lock unseen : top loc out : nat = 0 under {t, unseen}
        main = (open s in close t in out := 1); opened s in out := 2";
    let json = run(&["--attacker", "public", "--open", "u", "--json"], text).json();
    let locks = json["trace"].as_array().unwrap().iter().map(|entry| entry["locks"].to_string());
    let expected = ["tu", "stu", "su", "stu", "tu", "tu", "tu"];
    assert_eq!(
        Vec::from_iter(locks.map(|it| it.replace(|c: char| !c.is_alphabetic(), ""))),
        expected
    );
}

#[test]
fn a_result_with_no_stated_type_is_seen_at_the_inferred_one() {
    let ran = run(&["--attacker", "public", "--json"], "var h : nat^top = 3 main = (h + 1, 2)");
    assert_eq!(ran.json()["value"], "(<secret>, 2)");
}

#[test]
fn a_result_that_inference_cannot_type_is_seen_at_the_type_that_is_proved() {
    for (result, seen) in [("h", "<secret>"), ("h * 0", "0")] {
        let text = format!("var h : nat^top = 3 main = if true then {result} else 1 + true");
        assert_eq!(run(&["--attacker", "public", "--json"], &text).json()["value"], seen);
    }
}

#[test]
fn the_two_commands_of_a_witness_show_the_attacker_different_things() {
    let leaky: Vec<_> = examples().into_iter().filter(|e| e.verdict == "insecure").collect();
    let files = leaky.iter().map(|example| example.path.to_str().unwrap());
    let checked = whr(&["check", "--json"].into_iter().chain(files).collect::<Vec<_>>());
    let mut pairs = 0;
    for line in checked.stdout.lines() {
        let json: serde_json::Value = serde_json::from_str(line).unwrap();
        if let [left, right] = &json["witness"]["commands"].as_array().unwrap()[..] {
            let [left, right] = [left, right].map(|command| {
                let words = shlex::split(command.as_str().unwrap()).unwrap();
                whr(&words[1..].iter().map(String::as_str).collect::<Vec<_>>())
            });
            assert!(left.code != 2 && right.code != 2, "{left:?} {right:?}");
            assert_ne!(left.stdout, right.stdout, "{}", json["file"]);
            pairs += 1;
        }
    }
    assert!(pairs >= 30, "{pairs}");
}
