//! The warning `released-address`.

use crate::support::{Ran, whr, whr_on};
use serde_json::{Value, json};

const HEAD: &str =
    "actors a lock s loc pin : nat^{s => a} = 0 loc out : nat = 0 loc sec : nat^top = 0
    loc pr : ref nat^top = sec loc other : ref nat^top = sec loc slot : (ref nat^top)^{s => a} = sec
    loc box : nat * (ref nat^top + unit) = (0, inr ()) loc hook : unit -> unit = fun _ -> ()
    loc getter : unit -> ref nat^top = fun _ -> sec\n";
const CELLS: &str =
    "let ok = !pin == 1234 in let one = new(0, nat^top) in let two = new(0, nat^top) in";
const RELEASE: &str = "(open s in pr := one);";
const SHOW: &str = "if ok then pr := one else pr := two";
/// Secure, and has no type.
const HARMLESS: &str = "(if !pin == 7 then out := 1 else out := 1)";

fn check(text: &str, flags: &[&str]) -> Ran {
    whr_on(&[&["check", "--seconds", "120", "-"], flags].concat(), format!("{HEAD}{text}"))
}

fn unit(body: &str) -> String {
    format!("main : unit = {CELLS} {body}")
}

/// Each shows whether `pin` is 1234, with the lock shut. With it comes the name that is to blame.
fn leaky() -> Vec<(String, Option<&'static str>)> {
    let whole = format!("{CELLS} {RELEASE} {SHOW}");
    let of_main = [
        unit(&format!("{RELEASE} {SHOW}")),
        unit(&format!("{RELEASE} other := (if ok then one else two)")),
        unit(&format!("{RELEASE} out := 1; {HARMLESS}; {SHOW}")),
        unit(&format!("(open s in box := (1, inl one)); {SHOW}")),
        unit(&format!("slot := one; (open s in pr := !slot); {SHOW}")),
        unit(&format!("when s then pr := one else (open s in pr := one); {SHOW}")),
        unit(&format!("{RELEASE} box := (1, inl (if ok then one else two))")),
        unit(&format!("(open s in new(one, ref nat^top)); {SHOW}")),
        unit(&format!("{RELEASE} new(if ok then one else two, ref nat^top); ()")),
        unit(&format!("(open s in hook := fun _ -> pr := one); !hook (); {SHOW}")),
        unit(&format!("(open s in hook := fun _ -> pr := one); {SHOW}")),
        unit(&format!("(open s in getter := fun _ -> one); pr := !getter (); {SHOW}")),
        unit(&format!(
            "{RELEASE} let r = if ok then one else two in hook := (fun _ -> pr := r); !hook ()"
        )),
        format!("main : ref nat^top = {CELLS} {RELEASE} if ok then one else two"),
        format!(
            "main : nat * (unit + ref nat^top) = {CELLS} {RELEASE} (1, inr (if ok then one else two))"
        ),
        format!(
            "main : unit -> ref nat^top = {CELLS} {RELEASE} let r = if ok then one else two in fun _ -> r"
        ),
        format!("main : nat -> unit = fun n -> if n == 3 then ({whole})"),
        format!(
            "var tell : ref nat^top -> unit = fun r -> pr := r {}",
            unit(&format!("{RELEASE} tell (if ok then one else two)"))
        ),
        format!("var key : nat^{{s => a}} = 0 main : unit = {}", whole.replace("!pin", "key")),
        format!(
            "loc q : ref nat^{{s => a}} = pin main : unit = {}",
            whole.replace("nat^top", "nat^{s => a}").replace("pr :=", "q :=")
        ),
        format!(
            "def fresh () = new(0, nat^top) main : unit = {}",
            whole.replace("new(0, nat^top)", "fresh ()")
        ),
    ];
    let of_a_name = [
        format!("semantic f : unit -> unit = fun _ -> {whole} main = f ()"),
        format!("semantic f : unit -> unit = fun _ -> {whole} main = ()"),
        format!("var f : unit -> unit = fun _ -> {whole} main = f ()"),
        format!("loc f : nat * (unit -> unit) = (0, fun _ -> {whole}) main = snd (!f) ()"),
        format!("loc f : unit -> unit = fun _ -> {whole} main = ()"),
    ];
    let of_main = of_main.into_iter().map(|text| (text, None));
    of_main.chain(of_a_name.into_iter().map(|text| (text, Some("f")))).collect()
}

#[test]
fn it_is_given_in_both_readings_wherever_the_address_is() {
    for (text, name) in leaky() {
        for flags in [&["--json"][..], &["--json", "--strict"], &["--json", "--semantic"]] {
            let ran = check(&text, flags);
            let json = ran.json();
            assert_eq!(
                (ran.code, &json["verdict"], &json["warnings"], &json["released_address"]["name"]),
                (3, &json!("secure"), &json!(["released-address"]), &json!(name)),
                "{text} {flags:?}"
            );
        }
    }
}

/// The runs write or return different addresses, and the attacker's views of them are the same.
#[test]
fn its_two_commands_differ_only_in_addresses() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("p.whr");
    for (text, _) in leaky() {
        std::fs::write(&path, format!("{HEAD}{text}")).unwrap();
        let json = whr(&["check", "--json", "--seconds", "120", path.to_str().unwrap()]).json();
        let commands = json["released_address"]["commands"].as_array().unwrap();
        assert_eq!(commands.len(), 2, "{text}");
        let shown = |command: &Value, flags: &[&str]| {
            let words = shlex::split(command.as_str().unwrap()).unwrap();
            let words = words[1..].iter().map(String::as_str).chain(flags.iter().copied());
            let json = whr(&Vec::from_iter(words.chain(["--json"]))).json();
            assert_eq!(json["outcome"], "value", "{command}");
            (json["trace"].clone(), json["value"].clone())
        };
        assert_ne!(shown(&commands[0], &[]), shown(&commands[1], &[]), "{text}");
        let watched = ["--attacker", "a"];
        assert_eq!(shown(&commands[0], &watched), shown(&commands[1], &watched), "{text}");
    }
}

#[test]
fn lawful_programs_are_not_blamed() {
    let chosen = "(open s in pr := if ok then one else two);";
    let typed = format!("{CELLS} {chosen} pr := one");
    for text in [
        unit(&format!("{RELEASE} if ok then pr := one else pr := one")),
        unit(&format!("{RELEASE} {HARMLESS}; pr := two; pr := one")),
        unit(&format!("{chosen} {HARMLESS}")),
        unit(&format!("{chosen} {HARMLESS}; one := 5; two := !one; pr := new(0, nat^top)")),
        unit(&format!("{chosen} {HARMLESS}; slot := one")),
        unit(&format!("(open s in box := (1, inl one)); {HARMLESS}; box := (2, inl one)")),
        unit(&format!("(open s in hook := fun _ -> pr := one); {HARMLESS}; !hook (); pr := one")),
        unit("(open s in out := 1); pr := (if ok then one else two)"),
        format!("main : unit = (open s in pr := !slot); {HARMLESS}; pr := sec"),
        format!("main : ref nat^top = {CELLS} {RELEASE} {HARMLESS}; one"),
        format!(
            "main : unit = let c = new(0, nat) in (open s in new(c, ref nat)); {HARMLESS}; c := 1"
        ),
        format!(
            "main : unit = let rec go i = if i < 9 then ({CELLS} {RELEASE} pr := one; go (i + 1)) in go 0; {HARMLESS}"
        ),
        // What is typed says in its types which secrets choose the cell.
        format!("main : unit = {typed}"),
        format!("semantic f : unit -> unit = fun _ -> {HARMLESS} main : unit = f (); {typed}"),
        format!("semantic f : unit -> unit = fun _ -> {typed} main : unit = f (); {HARMLESS}"),
        format!("var f : unit -> unit = fun _ -> {typed} main : unit = f (); {HARMLESS}"),
    ] {
        for flags in [&[][..], &["--strict"]] {
            let ran = check(&text, flags);
            assert_eq!(ran.code, 0, "{text} {flags:?}\n{}", ran.stdout);
        }
    }
    assert_eq!(check(&format!("main : unit = {typed}"), &["--semantic"]).code, 0);
}

#[test]
fn without_two_plain_runs_it_says_that_the_program_may_be_harmless() {
    // A cell may change between any two steps, though in a plain run it does not.
    let text = unit(&format!("{RELEASE} out := 0; if !out == 1 then ({SHOW})"));
    let warning = check(&text, &["--json"]).json()["released_address"].take();
    assert_eq!(warning["commands"], json!([]));
    assert!(warning["message"].as_str().unwrap().contains("may be harmless"), "{warning}");
}

#[test]
fn every_form_of_output_has_it() {
    let (text, folder) = (unit(&format!("{RELEASE} {SHOW}")), tempfile::tempdir().unwrap());
    let path = folder.path().join("page.html");
    let printed = check(&text, &["--html", path.to_str().unwrap()]).stdout;
    for shown in [printed, std::fs::read_to_string(path).unwrap()] {
        for part in ["released-address", "pr := one@9", "pr := two@10", "--set pin=1234"] {
            assert!(shown.contains(part), "{part}: {shown}");
        }
    }
    let latex = check(&text, &["--latex"]).stdout;
    assert!(latex.contains("(released-{}address)") && latex.contains("and then shows"), "{latex}");

    let budget = std::time::Duration::MAX;
    for outcome in [whr::check, whr::check_strict].map(|it| it(&format!("{HEAD}{text}"), budget)) {
        let outcome = outcome.unwrap();
        assert_eq!((outcome.passes(), outcome.warnings), (false, vec!["released-address"]));
    }
    for flags in [&["--expect"][..], &["--expect", "--strict"]] {
        let expecting =
            |line| check(&format!("-- expect: untyped secure\n{line}\n{text}"), flags).code;
        assert_eq!((expecting("-- warns: released-address"), expecting("")), (0, 1));
    }
}

#[test]
fn relate_adds_a_note() {
    let folder = tempfile::tempdir().unwrap();
    let relate = |bodies: [&str; 2], flags: &[&str]| {
        let paths = [0, 1].map(|index| {
            let path = folder.path().join(format!("{index}.whr"));
            std::fs::write(&path, format!("{HEAD}{}", unit(bodies[index]))).unwrap();
            path.to_str().unwrap().to_string()
        });
        whr(&[&["relate", "--seconds", "120", &paths[0], &paths[1]], flags].concat())
    };
    let (leaky, lawful) = (format!("{RELEASE} {SHOW}"), format!("{RELEASE} pr := one"));
    let later = format!("(); {lawful}");
    let typed = "(open s in pr := if ok then one else two); pr := one";
    for flags in [&["--json"][..], &["--json", "--strict"]] {
        let noted = |bodies| relate(bodies, flags).json()["released_address"].take();
        assert_eq!(
            [[leaky.as_str(); 2], [&lawful, &later], [typed; 2]].map(noted),
            [true, false, false]
        );
    }
    let ran = relate([&leaky, &leaky], &[]);
    assert!(ran.code == 0 && ran.stdout.contains("note[released-address]"), "{ran:?}");
}
