//! Each limit, from both sides.

use crate::support::whr_on;

/// With so much time that the limit on size is met first.
const CHECK: &[&str] = &["check", "--seconds", "1000", "-"];

fn each(count: usize, text: impl Fn(usize) -> String) -> String {
    (0..count).map(text).collect()
}

#[track_caller]
fn accepted(text: impl AsRef<[u8]>) {
    let ran = whr_on(CHECK, text);
    assert_eq!(ran.code, 0, "{:.300}", ran.stderr + &ran.stdout);
}

#[track_caller]
fn refused(text: impl AsRef<[u8]>, limit: &str) {
    let ran = whr_on(CHECK, text);
    assert!(
        ran.code == 2 && ran.stderr.contains(&format!("past the limit of {limit}")),
        "{:.300}",
        ran.stderr
    );
    assert!(ran.stderr.len() < 2000, "the message quotes too much");
}

#[test]
fn source_size() {
    let of_size = |bytes: usize| format!("main = 1 --{}", "x".repeat(bytes - 11));
    accepted(of_size(16 << 20));
    refused(of_size((16 << 20) + 1), "16 MiB");
}

#[test]
fn nesting() {
    let nest = |depth, before: &str, after: &str| {
        format!("lock s main = {}1{}", before.repeat(depth), after.repeat(depth))
    };
    for (before, after) in [
        ("(", ")"),
        ("(); ", ""),
        ("let x = 1 in ", ""),
        ("fun x -> ", ""),
        ("open s in ", ""),
        ("if true then 1 else ", ""),
        ("(1, ", ")"),
        ("", " + 1"),
    ] {
        accepted(nest(100_000, before, after));
    }
    accepted(format!("var x : {}nat main = x", "ref ".repeat(100_000)));
    accepted(nest(499_999, "open s in ", ""));
    refused(nest(500_000, "open s in ", ""), "500,000 levels");
}

#[test]
fn parentheses() {
    let nest = |depth| format!("main = {}1{}", "(".repeat(depth), ")".repeat(depth));
    accepted(nest(1_000_000));
    refused(nest(1_000_001), "1,000,000 levels of nesting");
}

/// Whatever waits for its end is counted as it begins, and so is not counted once it has ended.
#[test]
fn phrases_side_by_side_are_no_nesting() {
    let phrase = "(if !l == 1 && true then fst (1, 2) else (let x = 1 in x; x))";
    let defs =
        each(90_000, |n| format!("def d{n} = {phrase} type t{n} = {}nat ", "ref ".repeat(12)));
    accepted(format!("loc l : nat {defs} main = 1"));
}

/// The source is 16 MiB of one phrase that never ends, and the process has a gigabyte in all.
#[cfg(target_os = "linux")]
#[test]
fn nesting_is_refused_while_reading() {
    use crate::support::{finish, under_ulimit};
    let (levels, nodes) = ("500,000 levels of nesting", "1,000,000 nodes in a type");
    for (start, phrase, why) in [
        ("main = ", "!", levels),
        ("main = ", "(", "1,000,000 levels of nesting"),
        ("main = ", "1;", levels),
        ("main = ", "fst ", levels),
        ("main = ", "if ", levels),
        ("main = ", "let _=", levels),
        ("main = ", "λ_.", levels),
        ("main = ", "1:=", levels),
        ("main = ", "(1,", levels),
        ("main = (", "1,", levels),
        ("main = fun ", "_ ", levels),
        ("main = let ", "_,", levels),
        ("main : ", "ref ", nodes),
        ("main : ", "nat*", nodes),
        ("main : ", "nat->", nodes),
        ("main = ", ")", "expected an expression"),
    ] {
        let text = format!("{start}{}", phrase.repeat(16_000_000 / phrase.len()));
        let ran = finish(&mut under_ulimit("-v 1000000", CHECK), text);
        assert!(ran.code == 2 && ran.stderr.contains(why), "{phrase}: {ran:?}");
    }
}

#[test]
fn a_derivation_quotes_a_huge_type_briefly_and_keeps_to_its_seconds() {
    let (names, product) = (each(3000, |n| format!("x{n}, ")), "nat * ".repeat(3000));
    let text = format!("var p : {product}nat  main = let ({names}_) = p in x7");
    let within = |seconds, flags: &[&str]| {
        whr_on(&[&["type", "-", "--derivation", "--seconds", seconds], flags].concat(), &text)
    };
    let (whole, cut) = (within("10", &[]), within("0.2", &[]));
    assert!(whole.code == 0 && whole.stdout.lines().all(|line| line.chars().count() < 300));
    assert!(cut.code == 3 && cut.stderr.contains("before all of the derivation"), "{}", cut.stderr);
    assert!(
        cut.stdout.starts_with("nat\n")
            && whole.stdout.starts_with(&cut.stdout)
            && whole.stdout != cut.stdout
    );
    let json = within("0.2", &["--json"]).json();
    assert!(json["typed"] == true && json["type"] == "nat" && json["derivation"].is_null());
}

/// With its sharing the type is small. Written out it has 2^60 leaves.
#[test]
fn a_type_is_quoted_without_being_printed_whole() {
    let file = crate::support::program("main : nat = 1");
    let double =
        |ty: whr::spec::Type, _| file.signature.public(whr::spec::Shape::Product(ty.clone(), ty));
    let huge = (0..60).fold(file.ty.clone().unwrap(), double);
    let quoted = file.printer().brief_type(&huge);
    assert!(
        quoted.chars().count() == 100 && quoted.contains("(nat * nat) * nat * nat"),
        "{quoted}"
    );
}

#[test]
fn defs_that_double() {
    let doubling = |levels| {
        format!(
            "def d0 = 1 {} main = d{levels}",
            each(levels, |n| format!("def d{} = d{n} + d{n} ", n + 1))
        )
    };
    accepted(doubling(21));
    refused(doubling(22), "5,000,000 nodes");
    let through_semantic =
        each(40, |n| format!("semantic s{} : unit -> nat = fun _ -> s{n} () + s{n} () ", n + 1));
    refused(
        format!("semantic s0 : unit -> nat = fun _ -> 1 {through_semantic} main = ()"),
        "5,000,000 nodes",
    );
}

#[test]
fn types_that_double() {
    let declared = |levels| {
        format!(
            "type t0 = nat {} var x : t{levels} main = x; ()",
            each(levels, |n| format!("type t{} = t{n} * t{n} ", n + 1))
        )
    };
    accepted(declared(18));
    refused(declared(19), "1,000,000 nodes in a type");
    let inferred = |levels| {
        format!(
            "main = let x0 = 1 in {} ()",
            each(levels, |n| format!("let x{} = (x{n}, x{n}) in ", n + 1))
        )
    };
    accepted(inferred(16));
    refused(inferred(60), "1,000,000 nodes in a type");
    // A `let` shares its type, but the two branches of an `if` are compared with their join.
    let repeating = |statement: &str| inferred(16).replace("()", &(statement.repeat(100) + "()"));
    accepted(repeating("let y = x16 in "));
    refused(repeating("(if true then x16 else x16); "), "4,000,000 type nodes");
}

#[test]
fn joins_that_multiply_clauses() {
    let locks = each(64, |n| format!("lock s{n} "));
    let either = |n| format!("{{s{} => public; s{} => public}}", 2 * n, 2 * n + 1);
    let written =
        |count| format!("{locks} main : nat{} = 1", each(count, |n| format!("^{}", either(n))));
    let inferred = |count| {
        format!(
            "{locks} {} main = 0{}",
            each(count, |n| format!("var x{n} : nat^{} ", either(n))),
            each(count, |n| format!(" + x{n}"))
        )
    };
    for program in [&written as &dyn Fn(usize) -> String, &inferred] {
        accepted(program(12));
        refused(program(13), "4,096 clauses");
    }
}

#[test]
fn locks_and_actors() {
    let locks = |count| each(count, |n| format!("lock s{n} ")) + "main = open s63 in ()";
    accepted(locks(64));
    refused(locks(65), "64 locks");
    let actors =
        |count: usize| format!("actors a{} main = ()", each(count - 1, |n| format!(", a{n}")));
    accepted(actors(64));
    refused(actors(65), "64 actors");
}

#[test]
fn digits() {
    accepted(format!("main = {}", "9".repeat(1_000_000)));
    refused(format!("main = {}", "9".repeat(1_000_001)), "1,000,000 digits");
    let digits = each(5000, |n| (n * n % 9 + 1).to_string());
    assert_eq!(whr_on(&["run", "--json", "-"], format!("main = {digits}")).json()["value"], digits);
}

#[test]
fn programs_that_never_end() {
    accepted("main : unit = (fun x -> x x) (fun x -> x x)");
    let ran = whr_on(
        &["check", "--seconds", "0.2", "-"],
        "main : unit = (fun x -> x x x) (fun x -> x x x)",
    );
    assert!(ran.code == 3 && ran.stdout.contains("unknown"), "{ran:?}");
}
