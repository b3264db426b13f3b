//! The machine beside Figure 2, in steps a second: as the run, the term and the heap grow.

use criterion::{BatchSize, Criterion, Throughput};
use std::time::Duration;
use whr::execution::machine::{Engine, Figure, Fuel, Halt, Machine};
use whr_semantics::Run;

const FUEL: Fuel = Fuel::Steps(u64::MAX);
const TOUCH: &str = "(fun u -> l := !l)";

fn start(main: &str) -> Run {
    let text = format!("loc l : nat = 0  def two = fun f x -> f (f x)  main = {main}");
    super::run::start(&whr::surface::parse(&text).expect("a well-formed benchmark"))
}

fn compile(run: &Run) -> Machine {
    Machine::new(run, FUEL).expect("a program that the machine knows")
}

fn steps_to_a_value(engine: &mut impl Engine) -> u64 {
    while engine.advance().is_ok() {}
    assert_eq!(engine.advance(), Err(Halt::Value));
    engine.meter().steps()
}

/// Calls `body` 65,536 times.
fn repeat(body: &str) -> String {
    format!("two two two two {body} ()")
}

/// Calls `body` 1,048,576 times.
fn repeat_more(body: &str) -> String {
    format!("two two two (two two two two {body}) ()")
}

/// Each `let` but the first looks up the first.
fn lets(count: usize, body: &str) -> String {
    let rest: String = (1..count).map(|index| format!("let x{index} = x0 in ")).collect();
    format!("let x0 = !l in {rest}{body}")
}

pub fn benchmarks(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("machine");
    group.sample_size(10).warm_up_time(Duration::from_millis(300));
    group.measurement_time(Duration::from_secs(2));
    let far_and_near = |count: usize| format!("(fun u -> l := x0 + x{})", count - 1);
    let programs = [
        ("65,536 calls", repeat(TOUCH)),
        ("1,048,576 calls", repeat_more(TOUCH)),
        ("65,536 new cells", repeat("(fun u -> !new(u, unit))")),
        ("1,048,576 new cells", repeat_more("(fun u -> !new(u, unit))")),
        ("a loop under 10 lets", lets(10, &repeat(&far_and_near(10)))),
        ("a loop under 100,000 lets", lets(100_000, &repeat(&far_and_near(100_000)))),
        ("1,000 lets", lets(1000, "x0")),
        ("100,000 lets", lets(100_000, "x0")),
    ];
    for (name, main) in &programs {
        let run = start(main);
        group.throughput(Throughput::Elements(steps_to_a_value(&mut compile(&run))));
        group.bench_function(*name, |timer| {
            timer.iter_batched_ref(|| compile(&run), steps_to_a_value, BatchSize::PerIteration);
        });
    }

    let run = start(&lets(100_000, "x0"));
    group.throughput(Throughput::Elements(run.term.size() as u64));
    group.bench_function("compiling 100,000 lets, in nodes", |timer| timer.iter(|| compile(&run)));

    let run = start(&repeat(TOUCH));
    group.throughput(Throughput::Elements(steps_to_a_value(&mut compile(&run))));
    group.bench_function("Figure 2 on 65,536 calls", |timer| {
        timer.iter(|| steps_to_a_value(&mut Figure::new(run.clone(), FUEL)));
    });
    group.finish();
}
