//! The search for a leak, as it takes turns with the prover: when there is one, and when there is none.

#[path = "../../tests/support/leaking/mod.rs"]
mod leaking;

use super::run::each;
use super::solver::decide;
use criterion::Criterion;
use std::time::Duration;

pub fn benchmarks(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("leaks");
    group.sample_size(10).warm_up_time(Duration::from_millis(300));
    group.measurement_time(Duration::from_secs(1));
    let cells = each(5000, |i| format!("loc c{i} : nat\n"));
    let copies = each(4999, |i| format!("c{} := !c{i};\n", i + 1));
    let (guarded, lawful) = ("if h * 3 == 3003 then l := 1", "if h == 5 then l := 1 else l := 1");
    let count_down = "let rec go n = if n > 0 then go (n - 1) in go 10000;";
    let spin = "let rec go n = go (n + h) in go 0;";
    for (name, cells, main, expected) in [
        ("a guarded leak", "", guarded.to_string(), "insecure"),
        ("the same after 5,000 copies", &cells, format!("{copies}{guarded}"), "insecure"),
        (
            "the same after a loop of 10,000 rounds",
            "",
            format!("{count_down}{guarded}"),
            "insecure",
        ),
        ("no leak", "", lawful.to_string(), "secure"),
        ("none after 5,000 copies", &cells, format!("{copies}{lawful}"), "secure"),
        ("none after an endless loop", "", format!("{spin}{guarded}"), "secure"),
    ] {
        let text = format!("var h : nat^top  loc l : nat  {cells}main : unit = {main}");
        group.bench_function(name, |timer| timer.iter(|| decide(&text, false, expected)));
    }
    for (name, programs) in [
        ("the tests' plain leaks", leaking::plain_leaks()),
        ("the tests' other leaks", leaking::other_leaks()),
    ] {
        let decide_all = || programs.iter().for_each(|text| decide(text, false, "insecure"));
        group.bench_function(name, |timer| timer.iter(decide_all));
    }
    group.finish();
}
