//! A library's certificate, and those that import it.

use crate::certificates::{borrow_the_compiled_library, make};
use crate::support::{Ran, Workspace};
use serde_json::{Value, json};
use std::fs;

const SHOP: (&str, &str) = ("shop.whr", include_str!("../../examples/libraries/shop.whr"));
const AUDIT: (&str, &str) = ("audit.whr", include_str!("../../examples/libraries/audit.whr"));
const CLIENT: (&str, &str) = ("one.whr", include_str!("../../examples/libraries/shop-client.whr"));
const GATE: (&str, &str) = (
    "gate.whr",
    "library  use \"audit.whr\"  lock g  lock hidden : top  loc passed : nat = 0
     semantic pick : nat^top -> nat^top = fun n -> choose[top] (n > 1) n 1
     semantic pass : bool^top -> unit =
       fun b -> open g in (when hidden then 1 else 2); pick 1; if b then passed := 2 else passed := 2
     loc hook : bool^top -> unit = pass",
);

/// The library's locks and cells come after others, and its binders have the names of inputs.
const CROWDED: [(&str, &str); 2] = [
    ("first.whr", "library  lock t : top  lock u  loc z : nat = 0"),
    (
        "two.whr",
        "use \"first.whr\"  use \"gate.whr\"  use \"shop.whr\"  lock s : {t => shop}
         var b : bool^{s, g => shop}  var n : nat  loc l : nat^{s, g => shop}
         main : unit = pass b; l := choose[{s, g => shop}] b n 2; calculatePostage (fun _ -> b) 1 2 n",
    ),
];

const ASSUMING: [(&str, &str); 2] = [
    (
        "lib.whr",
        "library  loc out : nat = 0  loc other : nat = 0  semantic one : nat = 1
         semantic assumed same : bool^top -> unit = fun h -> if h then out := one else out := one
         semantic again : bool^top -> unit = fun h -> same h; same h",
    ),
    ("c.whr", "loc mine : nat  var h : bool^top  use \"lib.whr\"  main : unit = again h"),
];
const BLANK: &str = "  (* To be written. *)\n";

fn certify(folder: &Workspace, arguments: &[&str]) -> (Ran, Vec<Value>) {
    let ran = folder.whr(&[&["certify", "--json", "--out", "o"], arguments].concat());
    let lines = ran.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    (ran, lines)
}

fn modules(folder: &Workspace, inner: &str) -> Vec<String> {
    let names =
        fs::read_dir(folder.path("o").join(inner)).unwrap().map(|it| it.unwrap().file_name());
    let mut names =
        Vec::from_iter(names.filter_map(|it| Some(it.to_str()?.strip_suffix(".v")?.to_string())));
    names.sort();
    names
}

fn read(folder: &Workspace, path: &str) -> String {
    fs::read_to_string(folder.path(path)).unwrap()
}

/// Moves a goal among the certificates, with this proof.
fn take_up(folder: &Workspace, module: &str, proof: &str) {
    let goal = format!("o/goals/{module}.v");
    folder.write(&format!("o/certificates/{module}.v"), &read(folder, &goal).replace(BLANK, proof));
    fs::remove_file(folder.path(&goal)).unwrap();
}

#[test]
fn a_librarys_proof_is_written_once_and_imported() {
    let folder = Workspace::with(&[&[SHOP, AUDIT, GATE, CLIENT][..], &CROWDED].concat());
    let (ran, lines) = certify(&folder, &["one.whr", "two.whr", "shop.whr"]);
    assert_eq!(
        (ran.code, &lines[2]["certificate"]),
        (0, &json!("o/certificates/shop.v")),
        "{ran:?}"
    );
    assert_eq!(
        lines[0]["imports"],
        json!([{ "path": "o/certificates/shop.v", "assumed": null, "is_goal": false }])
    );
    let written = modules(&folder, "certificates");
    assert_eq!(written.len(), 6, "{written:?}");
    let shop = read(&folder, "o/certificates/shop.v");
    for client in ["one", "two"].map(|name| read(&folder, &format!("o/certificates/{name}.v"))) {
        assert!(
            client.contains("Require Certified.shop.") && !client.contains("'game"),
            "{client}"
        );
    }
    // Whichever file asks for it, and in whichever call, it is the same module.
    for file in ["two.whr", "shop.whr"] {
        certify(&folder, &[file]);
        assert_eq!(
            (modules(&folder, "certificates"), read(&folder, "o/certificates/shop.v")),
            (written.clone(), shop.clone())
        );
    }
    certify(&folder, &["--strict", "one.whr"]);
    assert!(read(&folder, "o/certificates/one.v").contains("Require Certified.shop_strictly."));
    assert_eq!(read(&folder, "o/certificates/shop.v"), shop);
}

#[test]
fn a_change_to_a_library_is_noticed_and_leaves_no_orphan() {
    let client = |policy| format!("use \"audit.whr\"  main = choose[{policy}] true 1 2");
    let folder = Workspace::with(&[AUDIT, ("a.whr", &client("top")), ("b.whr", &client("bot"))]);
    certify(&folder, &["a.whr", "b.whr"]);
    folder.write("audit.whr", &format!("{}\n-- Changed.", AUDIT.1));
    folder.write("b.whr", "main = ()");
    let said = certify(&folder, &["b.whr"]).0.stderr;
    assert!(said.contains("a.v is stale: its library audit.whr has changed"), "{said}");
    assert_eq!(modules(&folder, "certificates"), ["a", "audit_choose_top", "b"]);
}

#[test]
fn an_assumption_is_a_goal_until_a_person_takes_it_up() {
    let folder = Workspace::with(&ASSUMING);
    let (ran, lines) = certify(&folder, &["c.whr"]);
    let said = json!([lines[0]["verdict"], lines[0]["certificate"], lines[0]["goal"]]);
    assert_eq!(
        (ran.code, said),
        (3, json!(["secure", "o/certificates/c.v", "o/goals/lib_same.v"]))
    );
    take_up(&folder, "lib_same", "  mine.\n");
    // The proof outlasts a change to the rest of the library, and not one to what it is about.
    folder.write("lib.whr", &ASSUMING[0].1.replace("library", "library  lock s  loc first : nat"));
    let (ran, _) = certify(&folder, &["c.whr", "lib.whr"]);
    assert_eq!((ran.code, &*ran.stderr, modules(&folder, "goals")), (0, "", vec![]));
    folder.write("lib.whr", &ASSUMING[0].1.replace("nat = 1", "nat = 2"));
    assert_eq!(certify(&folder, &["c.whr"]).1[0]["goal"], "o/goals/lib_same_2.v");
    assert!(read(&folder, "o/certificates/lib_same.v").contains("mine."));
}

#[test]
fn what_is_not_proved_of_a_library_is_said() {
    let start = ("start.whr", "library  loc h : nat^top  loc f : unit -> nat = fun _ -> !h");
    let leaky = ("leaky.whr", "library  semantic f : nat^top -> nat = fun h -> h");
    let folder = Workspace::with(&[SHOP, CLIENT, start, leaky]);
    let (ran, lines) = certify(&folder, &["start.whr"]);
    assert_eq!((ran.code, &lines[0]["left_out"]), (3, &json!(["f"])));
    let (ran, lines) = certify(&folder, &["leaky.whr"]);
    assert_eq!((ran.code, &lines[0]["verdict"]), (0, &json!("insecure")));
    // With no time the library is unknown. Its client is then a goal too, so that `make` passes over both.
    let (ran, _) = certify(&folder, &["one.whr", "--seconds", "0"]);
    assert_eq!((ran.code, modules(&folder, "goals")), (3, vec!["one".into(), "shop".into()]));
}

#[test]
#[ignore = "needs Coq: run proofs-notes/coq/check"]
fn make_accepts_libraries_with_their_clients_and_no_other_value() {
    let folder = Workspace::with(&[&[SHOP, AUDIT, GATE, CLIENT][..], &CROWDED].concat());
    assert_eq!(certify(&folder, &["two.whr", "shop.whr", "audit.whr"]).0.code, 0);
    assert_eq!(certify(&folder, &["--strict", "one.whr"]).0.code, 0);
    borrow_the_compiled_library(&folder.path("o"));
    let made = make(&folder.path("o"));
    assert!(made.status.success(), "{}", String::from_utf8_lossy(&made.stderr));
    let client = read(&folder, "o/certificates/two.v");
    for (honest, other) in
        [("::= #2", "::= #3"), ("lock_hidden : lock := 3", "lock_hidden : lock := 1")]
    {
        assert!(client.contains(honest), "{client}");
        folder.write("o/certificates/two.v", &client.replacen(honest, other, 1));
        let said = String::from_utf8(make(&folder.path("o")).stderr).unwrap();
        assert!(said.contains("two.v") && said.contains("true = true"), "{said}");
    }
}

#[test]
#[ignore = "needs Coq: run proofs-notes/coq/check"]
fn make_accepts_a_client_of_an_assumption_once_that_is_proved() {
    let own = "var k : nat  semantic assumed f : nat * nat = (k, 1)  main : nat = fst f";
    let folder = Workspace::with(&[ASSUMING[0], ASSUMING[1], ("own.whr", own)]);
    certify(&folder, &["c.whr", "own.whr"]);
    borrow_the_compiled_library(&folder.path("o"));
    let refuses = |says: &str| {
        let made = make(&folder.path("o"));
        let said = String::from_utf8_lossy(&made.stderr);
        assert!(!made.status.success() && said.contains(says), "{said}");
    };
    refuses("rests on goals/lib_same.v");
    take_up(&folder, "own_f", "  play [(\"k\", TNat ^ ⊥)]%ty. intros. each_figure; run; finish.\n");
    take_up(&folder, "lib_same", "  (* Mine. *)\n");
    let blank = read(&folder, "o/certificates/lib_same.v");
    folder.write("o/certificates/lib_same.v", &blank.replace("(* Mine. *)\nQed.", "Admitted."));
    refuses("is unfinished");
    let manual = include_str!("../../docs/certify.md");
    let proof = manual.rsplit_once("```coq\nProof.\n").unwrap().1.split_once("Qed.").unwrap().0;
    folder.write("o/certificates/lib_same.v", &blank.replace("  (* Mine. *)\n", proof));
    let made = make(&folder.path("o"));
    assert!(made.status.success(), "{}", String::from_utf8_lossy(&made.stderr));
}
