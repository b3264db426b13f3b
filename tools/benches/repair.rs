//! Benchmarks: repair, from the text of a file to the text of its repair.

use criterion::Criterion;
use whr::repair::{Options, RepairOutcome, repair};
use whr::surface::{Source, parse};

const CELLS: &str = "loc h : bool^top loc k : nat^top loc l : nat main : unit =";

fn statements(count: usize, statement: impl Fn(usize) -> String) -> String {
    format!("({} ())", String::from_iter((0..count).map(statement)))
}

pub fn benchmarks(criterion: &mut Criterion) {
    let left = statements(50, |i| format!("k := {i}; l := {i};"));
    let right = statements(50, |i| format!("l := {i}; k := 0;"));
    let typed = statements(5000, |i| format!("l := {i};"));
    let programs = [
        ("postage", include_str!("../../examples/paper/1-postage.whr").to_string()),
        ("branches of 100 statements", format!("{CELLS} if !h then {left} else {right}")),
        (
            "one test in 10,000 statements",
            format!("{CELLS} {typed}; (if !h then (k := 1; l := 1) else l := 1); {typed}"),
        ),
    ];
    let mut group = criterion.benchmark_group("repair");
    group.sample_size(10);
    for (name, text) in programs {
        group.bench_function(name, |bencher| {
            bencher.iter(|| {
                let outcome = parse(&text).map(|program| {
                    repair(&Source::new("<input>", &text), &program, Options::default())
                });
                assert!(matches!(outcome, Ok(Ok((_, RepairOutcome::Repaired(_))))));
            })
        });
    }
    group.finish();
}
