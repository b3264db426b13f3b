//! Libraries: how they are found and read, what their clients are told, and that each is proved once.

use crate::support::{Ran, Workspace, program, whr_on};
use serde_json::{Value, json};
use std::sync::Arc;
use std::time::Duration;
use whr::limits::with_work;
use whr::security::check::{By, Options, Progress, Report, check_noting};
use whr::security::libraries::Shelf;
use whr::surface::{Source, load};

const SHOP: (&str, &str) = ("shop.whr", include_str!("../../examples/libraries/shop.whr"));
const AUDIT: (&str, &str) = ("audit.whr", include_str!("../../examples/libraries/audit.whr"));
const LEAKY: (&str, &str) = (
    "leaky.whr",
    "library\nloc out : nat = 0\nsemantic leak : nat^top -> unit = fun x -> out := x",
);

fn lines(ran: &Ran) -> Vec<Value> {
    ran.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn bad_input_is_refused_with_each_place() {
    let libraries = [
        SHOP,
        ("program.whr", "-- Not a library.\nmain = 1"),
        ("a.whr", "library\nuse \"sub/b.whr\""),
        ("sub/b.whr", "library\n\nuse \"../a.whr\""),
        ("back.whr", "library use \"c.whr\""),
        ("broken.whr", "library\ndef f x =\n  x +"),
        ("peeks.whr", "library\ndef f = mine"),
        ("other.whr", "library\nloc costs_set : nat"),
        ("blind.whr", "library\ndef f = !costs_set"),
        ("with-var.whr", "library\nvar x : nat"),
        ("with-main.whr", "library\nmain = 1"),
        ("unused.whr", "library\nsemantic f[p] : nat^p = missing"),
        ("actors.whr", "library\nactors bank"),
    ];
    let clients = [
        "use \"shpo.whr\" main = ()",
        "use \"shop\" main = ()",
        "use \"list.whr\" main = ()",
        "use \"sub/\" main = ()",
        "use \"sub\\b.whr\" main = ()",
        "use \"program.whr\" main = ()",
        "use \"a.whr\" main = ()",
        "library use \"back.whr\"",
        "use \"broken.whr\" main = ()",
        "var mine : nat  use \"peeks.whr\" main = ()",
        "use \"shop.whr\"\nloc costs_set : nat\nmain = ()",
        "use \"shop.whr\" use \"other.whr\" main = ()",
        "use \"shop.whr\" use \"blind.whr\" main = ()",
        "def early = !costs_set\nuse \"shop.whr\" main = ()",
        "use \"with-var.whr\" main = ()",
        "use \"with-main.whr\" main = ()",
        "use \"unused.whr\" main = ()",
        "use \"shop.whr\" actors shop, bank  main = ()",
        "use \"shop.whr\" use \"actors.whr\" main = ()",
        "use \"shop.whr\"",
        "library shop",
        "use \"shop.whr\nmain = ()",
        "use \"list\" var xs : list  main = ()",
        "use \"list\" var xs : list[nat, nat]  main = ()",
        "use \"list\" var xs : list[]  main = ()",
        "use \"list\" var xs : list[top]  main = ()",
        "use \"list\" var xs : list[nat *]  main = ()",
        "use \"list\" var xs : list[nat  main = ()",
        "type t[p] = p * nat^p  main = ()",
        "type t[T, T] = T  main = ()",
        "type t[nat] = nat  main = ()",
        "lock s  def f[L] = open L in ()  main = ()",
        "semantic f[p] : nat^p = 1 + 1  main = ()",
        "policy p = top  var x : nat^p + p  main = ()",
    ];
    let (folder, mut said) = (Workspace::with(&libraries), String::new());
    for client in clients {
        folder.write("c.whr", client);
        let ran = folder.whr(&["check", "c.whr"]);
        assert_eq!(ran.code, 2, "{client}: {ran:?}");
        said += &format!("=== {client}\n{}\n", ran.stderr);
    }
    insta::with_settings!({ omit_expression => true }, { insta::assert_snapshot!(said) });
}

#[test]
fn the_new_words_are_still_names() {
    let text = "def use x = x  def library = 2  def list = 3  semantic assumed : nat = 4
                type use = nat  policy library = top  lock assumed
                semantic assumed library' : use = assumed
                main = use library + use list + library'";
    let ran = whr_on(&["run", "--json", "-"], text);
    assert_eq!(ran.json()["value"], "9", "{ran:?}");
    assert_eq!(
        Vec::from_iter(program(text).semantic.iter().map(|it| it.is_assumed)),
        [false, true]
    );
}

#[test]
fn a_library_is_read_once_however_it_is_reached() {
    let folder = Workspace::with(&[
        ("lib/base.whr", "library  loc count : nat = 0"),
        ("lib/left.whr", "library  use \"base.whr\"  def up () = count := !count + 1"),
        (
            "right.whr",
            "library  use \"./lib/../lib/base.whr\"  def double () = count := 2 * !count",
        ),
        (
            "app/c.whr",
            "use \"../lib/left.whr\" use \"../right.whr\" use \"link.whr\" main = up (); double (); !count",
        ),
    ]);
    // The paths of a link's `use`s start from where it leads.
    std::os::unix::fs::symlink("../lib/left.whr", folder.path("app/link.whr")).unwrap();
    assert_eq!(folder.whr(&["run", "--json", "app/c.whr"]).json()["value"], "2");
    assert_eq!(folder.whr(&["check", "app/link.whr"]).code, 0);
}

#[test]
fn a_library_fixes_the_actors_or_takes_its_clients() {
    let folder = Workspace::with(&[AUDIT, ("bank.whr", "library  actors bank, payer")]);
    for client in [
        "use \"bank.whr\"  main : nat^{payer} = 1",
        "loc l : nat^{payer}  use \"audit.whr\"  use \"bank.whr\"  main = l := choose[{payer}] true 1 2",
        "actors payer, bank  use \"bank.whr\"  main = ()",
        "use \"audit.whr\"  actors x, y, z  main : nat^{y} = choose[{y}] true 1 2",
    ] {
        folder.write("c.whr", client);
        assert_eq!(folder.whr(&["check", "c.whr"]).code, 0, "{client}");
    }
    // It is secure with one actor and not with two, so a proof for one client is none for the other.
    folder.write("lib.whr", "library  semantic show[p] : nat^p -> nat = fun x -> x");
    folder.write("one.whr", "use \"lib.whr\"  actors a  main = show[{a}] 1");
    folder.write("two.whr", "use \"lib.whr\"  actors a, b  main = show[{a}] 1");
    let said = lines(&folder.whr(&["check", "--json", "one.whr", "two.whr"]));
    assert_eq!([&said[0]["verdict"], &said[1]["verdict"]], ["secure", "insecure"]);
}

#[test]
fn an_instance_is_judged_with_the_policies_of_its_clients_locks() {
    let library = "library  loc out : nat = 0
                   semantic show[p, L] : nat^p -[L, bot]-> unit = fun x -> out := x";
    let client = |locks, given| {
        format!("use \"lib.whr\" actors a  {locks}  def f = show[{given}]  main = ()")
    };
    let folder = Workspace::with(&[("lib.whr", library)]);
    folder.write("1.whr", &client("lock s, t", "{s => a}, {s}"));
    folder.write("2.whr", &client("lock s, t", "{s => a}, {t}"));
    folder.write("3.whr", &client("lock t, u, s", "{s => a}, {s}"));
    let said = lines(&folder.whr(&["check", "--json", "1.whr", "2.whr", "3.whr"]));
    assert_eq!(
        Vec::from_iter(said.iter().map(|it| &it["verdict"])),
        ["secure", "insecure", "secure"]
    );
    assert_eq!(said[1]["declaration"], "show[{s => a}, {t}]");
}

#[test]
fn parameters_stand_for_types_policies_and_lock_sets() {
    let declarations = "actors a, b  lock s, t
        policy both[p, q] = p + q  policy until[L] = {L, t => a; b}
        type task[T, L, p] = T -[L, p]-> T^p  type twice[T] = task[T, {}, top] * T  type any[unused] = nat";
    let ty = |text: &str| program(&format!("{declarations} main : {text} = ()")).ty;
    for (written, meant) in [
        ("nat^both[{a; s => b}, {b}]", "nat^{s => b}"),
        ("nat^({a} + {s => a; b} + {t => a})", "nat^{s, t => a}"),
        ("nat^{a} + nat", "(nat^{a}) + nat"),
        ("unit -[{}, {a; b} + {a}]-> unit", "unit -[{}, {a}]-> unit"),
        ("nat^until[{s}]", "nat^{s, t => a; b}"),
        ("nat^until[{}]", "nat^{t => a; b}"),
        ("task[nat, {s, t}, {}]", "nat -[{s, t}, top]-> nat^top"),
        (
            "twice[unit -[{s, t}, bot]-> bool]",
            "task[unit -[{s, t}, bot]-> bool, ∅, ⊤] * (unit -[{s, t}, bot]-> bool)",
        ),
        ("any[top] * any[{s}] * any[ref nat]", "nat * nat * nat"),
    ] {
        assert_eq!(ty(written), ty(meant), "{written}");
    }
}

#[test]
fn each_distinct_instance_is_made_once_and_sees_only_its_own_scope() {
    let file = program(
        "actors a, b  policy mine = {a}  var x : nat = 1
         semantic keep[p] : nat^p -> nat^p = fun y -> if not true then y else x
         def not z = z
         main = fun x -> (keep[mine] x, keep[{a}] x, keep[{a} + bot] x, keep[{b}] x)",
    );
    let names = Vec::from_iter(file.semantic.iter().map(|it| it.name.name()));
    assert_eq!(names, ["keep[{a}]", "keep[{b}]"]);
    let meant = program("var x : nat  main = fun y -> if not true then y else x").main;
    assert!(file.semantic[0].value.alpha_eq(&meant));
    assert_eq!(file.inline_semantic(&file.main).free_variables().len(), 1);
}

#[test]
fn the_limits_hold_for_all_the_files_together() {
    let locks = |stem: &str| Vec::from_iter((0..40).map(|n| format!("{stem}{n}"))).join(", ");
    let comment = format!("library --{}", "x".repeat(9 << 20));
    let doubling =
        (1..40).map(|n| format!("type t{n}[T] = any[t{0}[T * unit] * t{0}[T + unit]]\n", n - 1));
    let chain = (1..300).map(|n| format!("policy p{n}[q] = p{}[q]\n", n - 1));
    let folder = Workspace::with(&[
        ("locks.whr", &format!("library lock {}", locks("s"))),
        ("1.whr", &comment),
        ("2.whr", &comment),
    ]);
    for (client, says) in [
        (format!("use \"locks.whr\" lock {} main = ()", locks("t")), "64 locks"),
        ("use \"1.whr\" use \"2.whr\" main = ()".into(), "16 MiB of source"),
        (
            format!(
                "type any[T] = nat  type t0[T] = (*{}*) T\n{} var x : t39[nat]",
                " ".repeat(9999),
                String::from_iter(doubling)
            ),
            "counted for each instance",
        ),
        (format!("policy p0[q] = q\n{} pc p299[top]", String::from_iter(chain)), "200 instances"),
    ] {
        folder.write("c.whr", &client);
        let ran = folder.whr(&["check", "c.whr"]);
        assert!(
            ran.code == 2 && ran.stderr.contains(says) && ran.stderr.contains("c.whr:"),
            "{ran:?}"
        );
    }
}

#[test]
fn text_can_use_only_the_carried_libraries() {
    let check = |text| whr::check(text, Duration::MAX);
    assert!(check("use \"list\"  main : nat = length (cons 1 nil)").unwrap().passes());
    let refusal = check("use \"examples/libraries/shop.whr\"  main = ()").unwrap_err().to_string();
    assert!(refusal.contains("no file is read here"), "{refusal}");
    assert!(
        whr::parse("use \"list\"  def map = 1  main = ()")
            .unwrap_err()
            .to_string()
            .contains("<list>:")
    );
    // On standard input a path starts from the current folder.
    assert_eq!(whr_on(&["check", "-"], "use \"examples/libraries/shop.whr\"  main = ()").code, 0);
}

#[test]
fn the_carried_list_computes_and_has_types() {
    let file = |ty, main| {
        format!("use \"list\"  loc log : nat = 0  var xs : list[nat] = (4, fun i -> i + 1)  var none : list[bool] = nil
                 def digits ys = fold (fun sum y -> 10 * sum + y) 0 ys  def note x = log := 10 * !log + x
                 main : {ty} = {main}")
    };
    for (main, value) in [
        ("length xs + length none", "4"),
        ("nth xs 2", "3"),
        ("digits (cons 9 xs)", "91234"),
        ("digits (append xs (cons 7 (cons 8 nil)))", "123478"),
        ("digits (map (fun x -> 2 * x) xs)", "2468"),
        ("digits (filter (fun x -> x % 2 == 0) xs)", "24"),
        ("iter note xs; !log", "1234"),
        ("let ys = map (fun x -> note x; x) xs in digits ys; digits ys; !log", "1234"),
        ("filter (fun x -> note x; false) xs; !log", "1234"),
        ("digits (map length (cons xs (cons nil nil)))", "40"),
    ] {
        assert_eq!(
            whr_on(&["run", "--json", "-"], file("nat", main)).json()["value"],
            value,
            "{main}"
        );
        assert_eq!(whr_on(&["type", "-"], file("nat", main)).code, 0, "{main}");
    }
    let built = whr_on(
        &["type", "-"],
        file("list[bool]", "map (fun x -> x > 1) (filter (fun x -> x < 4) xs)"),
    );
    assert_eq!(built.stdout, "list[bool]\n");
    // How many items pass a secret test is a secret.
    let counted =
        "use \"list\"  var xs : list[nat^top]  main : nat = length (filter (fun x -> x > 0) xs)";
    assert_eq!(whr_on(&["check", "-"], counted).code, 1);
}

#[test]
fn a_library_alone_has_its_values_and_its_first_values_decided() {
    let start = ("start.whr", "library  loc h : nat^top  loc f : unit -> nat = fun _ -> !h");
    let folder = Workspace::with(&[SHOP, AUDIT, LEAKY, start]);
    let ran = folder.whr(&["check", "--json", "shop.whr", "audit.whr", "leaky.whr", "start.whr"]);
    let keys = ["library", "type", "verdict", "by", "declaration", "uninstantiated", "warnings"];
    let said = Vec::from_iter(lines(&ran).iter().map(|line| json!(keys.map(|key| &line[key]))));
    let expected = [
        json!([true, null, "secure", "semantics", null, [], []]),
        json!([true, null, "secure", "typing", null, ["choose"], []]),
        json!([true, null, "insecure", "semantics", "leak", [], []]),
        json!([true, null, "secure", "typing", null, [], ["insecure-start"]]),
    ];
    assert_eq!(said, expected);
    assert_eq!(folder.whr(&["check", "--expect", "audit.whr"]).code, 0);
    assert_eq!(folder.whr(&["check", "--expect", "leaky.whr"]).code, 1);
    for call in [&["type"][..], &["run"], &["repair"], &["knowledge"], &["relate", "shop.whr"]] {
        let ran = folder.whr(&[call, &["shop.whr"]].concat());
        assert!(ran.code == 2 && ran.stderr.contains("a library has no `main`"), "{ran:?}");
    }
    let called = folder.whr(&["run", "--json", "leaky.whr", "--take", "leak", "--call", "7"]);
    assert_eq!(called.json()["state"]["out"], "7");
}

#[test]
fn a_witness_names_the_librarys_lines_and_none_of_the_clients_inputs() {
    // The library's parameter has the name of an input.
    let client = "var x : nat = 4  var h : nat^top = 5\nuse \"leaky.whr\"\nmain = x";
    let folder = Workspace::with(&[LEAKY, ("c.whr", client)]);
    let said = folder.whr(&["check", "--json", "c.whr"]).json();
    let witness = &said["witness"];
    assert_eq!(
        json!([said["declaration_file"], witness["file"], witness["line"]]),
        json!(["leaky.whr", "leaky.whr", 3])
    );
    assert_eq!(
        (&witness["inputs"], &witness["secrets"][0]["name"]),
        (&json!({}), &json!("the argument"))
    );
    assert_eq!(witness["commands"][1], "whr run c.whr --attacker public --take leak --call 1");
    assert_eq!(witness["steps"][0]["files"]["left"], "leaky.whr");
    let text = folder.whr(&["check", "c.whr", "--html", "page.html"]).stdout;
    assert!(
        text.contains("--> leaky.whr:3:44") && text.contains("leaky.whr:3  writes out"),
        "{text}"
    );
    let page = std::fs::read_to_string(folder.path("page.html")).unwrap();
    assert!(
        page.contains(r#"<div class="listing" data-file="2"><div class="name">leaky.whr"#),
        "{page}"
    );
    assert!(page.contains(r#"<td class="run" data-file="2""#));
}

#[test]
fn each_position_names_its_file() {
    let library = "library\nloc out : nat = 0\ndef show x = out := x\nloc unset : nat";
    let client = "use \"lib/l.whr\"\nvar h : nat^top = 1\nmain : unit = show h";
    let folder = Workspace::with(&[("lib/l.whr", library), ("c.whr", client)]);
    let place = |json: &Value| json!([json["file"], json["line"], json["column"]]);
    assert_eq!(
        place(&folder.whr(&["type", "--json", "c.whr"]).json()["reason"]),
        json!(["lib/l.whr", 3, 14])
    );
    assert_eq!(
        place(&folder.whr(&["run", "--json", "c.whr"]).json()["error"]),
        json!(["lib/l.whr", 4, 5])
    );
    let witness = &folder.whr(&["check", "--json", "c.whr"]).json()["witness"];
    assert_eq!(
        [place(witness), place(&witness["secrets"][0])],
        [json!(["lib/l.whr", 3, 14]), json!(["c.whr", 3, 20])]
    );
    let said = folder.whr(&["type", "c.whr"]).stdout;
    assert!(said.contains("--> lib/l.whr:3:14") && said.contains("::: c.whr:"), "{said}");
}

#[test]
fn every_command_takes_a_client() {
    let head =
        "use \"audit.whr\"\nvar h : bool^top = true\nloc out : nat = 0\nloc k : nat^top = 0\n";
    let untyped =
        format!("{head}main : unit = k := choose[top] h 1 2; if h then out := 1 else out := 1\n");
    let folder = Workspace::with(&[AUDIT, ("c.whr", &untyped), ("sub/other", "")]);
    let refused = folder.whr(&["repair", "c.whr", "-o", "audit.whr"]);
    assert!(
        refused.code == 2 && refused.stderr.contains("a library that the file uses"),
        "{refused:?}"
    );
    assert!(folder.whr(&["repair", "c.whr", "-o", "sub/c.whr"]).stderr.contains("another folder"));
    folder.write("old.whr", &untyped);
    assert_eq!(folder.whr(&["repair", "--in-place", "c.whr"]).code, 0);
    let read = |name| std::fs::read_to_string(folder.path(name)).unwrap();
    assert!(read("c.whr").starts_with(head) && read("c.whr").contains("choose[top] h 1 2"));
    assert_eq!(read("audit.whr"), AUDIT.1);
    for call in [
        &["type"][..],
        &["run"],
        &["check", "--latex"],
        &["knowledge"],
        &["relate", "old.whr"],
        &["type", "--latex"],
    ] {
        let ran = folder.whr(&[call, &["c.whr"]].concat());
        assert_eq!(ran.code, 0, "{call:?}: {ran:?}");
    }
    // A flag may name an instance that the file has, or one that it has not.
    let value = |flags: &[&str]| {
        folder.whr(&[&["run", "--json", "c.whr"], flags].concat()).json()["value"].clone()
    };
    assert_eq!(
        value(&["--take", "choose[top]", "--call", "false", "--call", "3", "--call", "4"]),
        "4"
    );
    assert_eq!(
        value(&[
            "--take",
            "choose[top]",
            "--call",
            "true",
            "--call",
            "choose[bot] true 5 6",
            "--call",
            "4"
        ]),
        "5"
    );
}

#[test]
fn an_assumed_value_is_trusted_with_a_warning_unless_it_leaks() {
    let file = |value| {
        format!(
            "var h : nat^top\nsemantic assumed f : nat^top * nat^top * nat^top -> nat = {value}\nmain : nat = f (h, h, h)"
        )
    };
    let cubes =
        "fun (a, b, c) -> if a > 0 && b > 0 && a * a * a + b * b * b == c * c * c then 1 else 0";
    for (value, advice) in
        [("fun n -> 0", "the word `assumed` can go"), (cubes, "to be proved by hand")]
    {
        let ran = whr_on(&["check", "--json", "--seconds", "0.5", "-"], file(value));
        let said = ran.json();
        assert_eq!(
            (ran.code, &said["verdict"], &said["warnings"]),
            (3, &json!("secure"), &json!(["assumed"]))
        );
        assert_eq!(
            json!([said["assumed"][0]["name"], said["assumed"][0]["line"]]),
            json!(["f", 2])
        );
        assert!(said["assumed"][0]["message"].as_str().unwrap().contains(advice));
    }
    let leaking = whr_on(&["check", "--json", "-"], file("fun n -> fst n"));
    assert_eq!((leaking.code, &leaking.json()["warnings"]), (1, &json!([])));
}

/// Each client has other cells and locks before the library's, and an input with the name of one of its binders.
#[test]
fn a_library_is_proved_once_for_all_its_clients() {
    let gate = "library  lock g  loc opened' : bool = false
        semantic pass : bool^top -> unit = fun b -> open g in if b then opened' := true else opened' := true";
    let folder = Workspace::with(&[
        SHOP,
        AUDIT,
        ("gate.whr", gate),
        ("first.whr", "library  lock t  loc z : nat"),
    ]);
    let (shelf, uses) = (Shelf::default(), "use \"shop.whr\" use \"gate.whr\" use \"audit.whr\"");
    let report = |head: &str| -> (Report, u64) {
        folder.write("c.whr", &format!("{head} {uses}  main = choose[top] true 1 2"));
        let program = load(&Source::read(&folder.path("c.whr")).unwrap()).unwrap();
        with_work(|| {
            check_noting(&Progress::default(), &shelf, &program, Options::default()).unwrap()
        })
    };
    let (first, all_the_work) = report("");
    for head in [
        "lock u : top  loc l : nat  var customer : nat",
        "use \"first.whr\"",
        "use \"audit.whr\" use \"gate.whr\"",
    ] {
        let (later, work) = report(head);
        assert!(
            later.passes() && later.proved.len() == 3 && work < all_the_work / 4,
            "{head}: {work} of {all_the_work}"
        );
        for (name, by) in &later.proved {
            let (By::Semantics(own), Some(By::Semantics(known))) = (by, first.proof_of(*name))
            else {
                panic!("{by:?}")
            };
            assert!(Arc::ptr_eq(own, known), "{head}: {name:?}");
        }
    }
    folder.write("gate.whr", &gate.replace("else opened' := true", "else opened' := false"));
    assert!(!report("").0.passes());
}

#[test]
fn a_lock_that_is_open_in_vain_is_traced_to_the_arrow() {
    let head = "actors a  lock s  loc out : nat  var h : nat^{s => a}  var needs : nat -[{s}, bot]-> unit\n";
    let twice = "semantic twice : (nat -> unit) -> nat -> unit = fun f x -> f x; f x\n";
    let later = "type job = nat -> unit\nvar later : nat -> nat -> job -> unit\n";
    for (declared, main, arrow) in [
        (twice, "open s in twice (fun x -> out := h) 1", "semantic twice : (nat "),
        (twice, "open s in twice (fun x -> needs x) 1", "semantic twice : (nat "),
        (later, "let f x = out := h in open s in later 1 2 f", "type job = nat "),
    ] {
        let said = whr_on(&["type", "-"], format!("{head}{declared}main : unit = {main}")).stdout;
        let mark = format!(
            "| {}-- this arrow has the lock set `{{}}`, without `s`",
            " ".repeat(arrow.len())
        );
        assert!(said.contains(&mark) && said.contains("make that arrow `-[{s}, bot]->`"), "{said}");
        assert!(!said.contains("would permit") && !said.contains("put the call inside"), "{said}");
    }
    let advised =
        twice.replace("(nat -> unit) -> nat ->", "(nat -[{s}, bot]-> unit) -> nat -[{s}, bot]->");
    assert_eq!(
        whr_on(
            &["check", "-"],
            format!("{head}{advised}main = open s in twice (fun x -> out := h) 1")
        )
        .code,
        0
    );
    let shut = whr_on(
        &["type", "-"],
        format!("{head}{twice}main = twice (fun x -> close s in out := h) 1"),
    )
    .stdout;
    assert!(shut.contains("opening `s` around `out := h` would permit"), "{shut}");
}
