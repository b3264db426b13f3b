//! `whr run --steps` and `--html`, in steps a second, as the number of cells grows.

use criterion::{Criterion, Throughput};
use std::time::Duration;
use whr::execution::machine::Fuel;
use whr::limits::Deadline;
use whr::output::html;
use whr::output::recording::Recording;
use whr::output::run::{Format, RunView, Stream, Summary};
use whr::surface::{Program, Source};
use whr_semantics::{Cell, Run};
use whr_spec::Reading;

pub fn start(program: &Program) -> Run {
    let cells = program.cells.iter().filter_map(|cell| {
        Some((cell.id, Cell { value: cell.value.clone()?, ty: cell.ty.clone() }))
    });
    let (state, locks) = (cells.collect(), program.context.locks);
    Run { reading: Reading::CORRECTED, term: program.main.clone(), locks, state }
}

pub fn each(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(line).collect()
}

fn show(program: &Program, run: &Run, each_step: bool) -> Summary {
    let mut print = |text: &str| !std::hint::black_box(text).is_empty();
    let mut stream =
        Stream::new(&mut print, Format::Text, RunView::new(program, None, run.locks), true);
    let limits = (Fuel::Steps(u64::MAX), Deadline::NEVER);
    stream.run("", run, limits, each_step, None).expect("a run that is read to its end")
}

pub fn benchmarks(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("run");
    group.sample_size(10).warm_up_time(Duration::from_millis(300));
    group.measurement_time(Duration::from_secs(2));
    for count in [1000, 10_000] {
        let declared = each(count + 1, |i| format!("loc c{i} : nat = 0\n"));
        let copies = each(count, |i| format!("c{} := !c{i};\n", i + 1));
        let lets = each(count, |i| format!("let r{i} = new({i}, nat) in\n"));
        let writes = each(count, |i| format!("r{i} := 1;\n"));
        for (kind, text) in [
            ("declared", format!("{declared}main = {copies}()")),
            ("new", format!("main = {lets}{writes}()")),
        ] {
            let program = whr::surface::parse(&text).expect("a well-formed benchmark");
            let (source, run) = (Source::new("", &text), start(&program));
            let summary = show(&program, &run, false);
            group.throughput(Throughput::Elements(summary.steps));
            group.bench_function(format!("steps, {count} {kind} cells"), |timer| {
                timer.iter(|| show(&program, &run, true));
            });
            group.throughput(Throughput::Elements(summary.steps.min(html::MOST_STEPS as u64)));
            group.bench_function(format!("html, {count} {kind} cells"), |timer| {
                timer.iter(|| {
                    let view = RunView::new(&program, None, run.locks);
                    let recording = Recording::new(view, run.clone(), &summary, html::MOST_STEPS);
                    html::run_page(&source, &recording)
                });
            });
        }
    }
    group.finish();
}
