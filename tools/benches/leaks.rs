//! The quick search for a leak in two plain runs: when there is one, and when there is none.

use super::run::each;
use criterion::Criterion;
use std::time::Duration;
use whr::execution::plain::{HiddenCells, Plain, attackers_to_try};
use whr::limits::Deadline;
use whr_relations::Judgment;
use whr_spec::{Reading, Shape};

pub fn benchmarks(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("leaks");
    group.sample_size(10).warm_up_time(Duration::from_millis(300));
    group.measurement_time(Duration::from_secs(1));
    let cells = each(5000, |i| format!("loc c{i} : nat\n"));
    let copies = each(4999, |i| format!("c{} := !c{i};\n", i + 1));
    let (guarded, lawful) = ("if h * 3 == 3003 then l := 1", "if h == 5 then l := 1 else l := 1");
    let count_down = "let rec go n = if n > 0 then go (n - 1) in go 10000;";
    for (name, cells, main, leaks) in [
        ("a guarded leak", "", guarded.to_string(), true),
        ("the same after 5,000 copies", &cells, format!("{copies}{guarded}"), true),
        ("the same after a loop of 10,000 rounds", "", format!("{count_down}{guarded}"), true),
        ("no leak", "", lawful.to_string(), false),
        ("none after 5,000 copies", &cells, format!("{copies}{lawful}"), false),
        ("none in an endless loop", "", "let rec go n = go (n + h) in go 0".into(), false),
    ] {
        let text = format!("var h : nat^top  loc l : nat  {cells}main = {main}");
        let program = whr::surface::parse(&text).expect("a well-formed benchmark");
        let (signature, ty) = (&program.signature, program.signature.public(Shape::Unit));
        let judgment =
            Judgment { context: program.context.clone(), term: program.main.clone(), ty };
        let plain = Plain { signature, reading: Reading::CORRECTED, judgment: &judgment };
        let attackers = attackers_to_try(signature, &judgment);
        group.bench_function(name, |timer| {
            timer.iter(|| {
                assert_eq!(
                    plain
                        .find_leaks(&attackers, HiddenCells::Numbered, Deadline::NEVER)
                        .next()
                        .is_some(),
                    leaks
                )
            });
        });
    }
    group.finish();
}
