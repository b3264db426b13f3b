//! The solver beside the literal relation, and on programs that grow.

use criterion::{BenchmarkId, Criterion};
use std::path::Path;
use whr::security::check::{Options, check};
use whr::security::refuter::universe::{Bounds, Finite};
use whr::surface::parse;
use whr_relations::{Attacker, Judgment, StepIndex, secure};
use whr_spec::Reading;

/// From the text to the verdict, which must be the expected one.
pub fn decide(text: &str, semantic_only: bool, expected: &str) {
    let program = parse(text).expect("a well-formed program");
    let report = check(&program, Options { semantic_only, ..Options::default() })
        .expect("a program within the limits");
    assert_eq!(
        if report.masked_leak.is_some() { "masked" } else { report.verdict.name() },
        expected
    );
}

pub fn example(name: &str) -> String {
    std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("examples").join(name))
        .expect("an example")
}

fn same_writes(statements: usize, last: &str) -> String {
    format!(
        "loc h : bool^top  loc k : nat^top  loc l : nat  main : unit = {} {last}",
        "if !h then l := 1 else l := 1;\n".repeat(statements)
    )
}

/// 20 locks and 5 actors, so five million attackers. Each of 40 policies names four locks.
fn many_attackers(last: &str) -> String {
    let lock = |n: usize| format!("s{}", n % 20);
    let mut text = format!(
        "actors a0, a1, a2, a3, a4 {} loc l : nat\n",
        (0..20).map(|n| format!("lock s{n} ")).collect::<String>()
    );
    let mut main = String::new();
    for n in 0..40 {
        let (first, second, actor) = (lock(n), lock(7 * n + 3), n % 5);
        let others = format!(
            "{} => a{}; {} => a{}",
            lock(11 * n + 1),
            (n + 1) % 5,
            lock(3 * n + 5),
            (n + 3) % 5
        );
        text += &format!("policy P{n} = {{{first}, {second} => a{actor}; {others}}}\n");
        text +=
            &format!("var b{n} : bool^P{n}  loc c{n} : nat^P{n}  loc o{n} : nat^{{a{actor}}}\n");
        main += &format!(
            "(if b{n} then (c{n} := 1; l := 1) else l := 1); (open {first} in open {second} in o{n} := !c{n});\n"
        );
    }
    format!("{text} main : unit = {main} {last}")
}

pub fn benchmarks(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("solver");
    group.sample_size(10);
    let folders = std::fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("examples"))
        .expect("the examples");
    let files =
        folders.flatten().filter_map(|folder| folder.path().read_dir().ok()).flatten().flatten();
    let texts: Vec<String> =
        files.filter_map(|file| std::fs::read_to_string(file.path()).ok()).collect();
    let expected = |text: &str| {
        text.lines()
            .find_map(|line| line.strip_prefix("-- expect: ")?.split(' ').nth(1).map(String::from))
    };
    let examples: Vec<(&String, String)> =
        texts.iter().filter_map(|text| Some((text, expected(text)?))).collect();
    let timed = |(text, expected): &(&String, String)| {
        let start = std::time::Instant::now();
        decide(text, true, expected);
        start.elapsed()
    };
    group.bench_function("all examples", |bencher| {
        bencher.iter(|| examples.iter().map(timed).max())
    });
    group.bench_function("slowest example", |bencher| {
        let slowest = examples
            .iter()
            .max_by_key(|example| timed(example).min(timed(example)))
            .expect("an example");
        bencher.iter(|| timed(slowest));
    });
    let invariants = ["square-root", "weaver-loop-tiling", "binary-search"];
    let summaries = ["length", "factorial-accumulator", "ninety-one"];
    for name in [invariants, summaries, ["sort-five", "battleships", "nearest-match"]].concat() {
        let text = example(&format!("hard/{name}.whr"));
        group.bench_function(name, |bencher| bencher.iter(|| decide(&text, false, "secure")));
    }
    for statements in [1_000, 10_000] {
        let text = same_writes(statements, "()");
        group.bench_function(BenchmarkId::new("same writes", statements), |bencher| {
            bencher.iter(|| decide(&text, false, "secure"))
        });
    }
    for (name, text, expected) in [
        ("same writes, then a leak/1000", same_writes(1_000, "l := !k"), "insecure"),
        ("many attackers", many_attackers("()"), "secure"),
        ("many attackers, then a leak", many_attackers("open s3 in o3 := !c3"), "insecure"),
    ] {
        group.bench_function(name, |bencher| bencher.iter(|| decide(&text, false, expected)));
    }

    let text = example("paper/1-postage.whr");
    group.bench_function("postage/every index", |bencher| {
        bencher.iter(|| decide(&text, true, "secure"))
    });
    let program = parse(&text).expect("a well-formed program");
    let judgment = Judgment {
        context: program.context.clone(),
        term: program.main.clone(),
        ty: program.ty.clone().expect("a stated type"),
    };
    group.bench_function("postage/literal relation, index 16", |bencher| {
        bencher.iter(|| {
            let universe = Finite::new(
                &program.signature,
                Reading::CORRECTED,
                Bounds::finite_model(3),
                &judgment.context.store,
                &[&judgment.term],
            );
            let instances = Attacker::all(&program.signature)
                .flat_map(|attacker| universe.instances(&judgment, attacker, StepIndex::new(16)));
            assert!(secure(universe.model(), &judgment, instances).holds());
        })
    });
    group.finish();
}
