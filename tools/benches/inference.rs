//! Parsing, inference and the checker's replay, on long programs.

use criterion::{BenchmarkId, Criterion, Throughput};
use whr::surface::parse;
use whr::typing::infer;
use whr_spec::Checker;

fn program(statements: usize) -> String {
    let statement = |n: usize| match n % 4 {
        0 => format!("let x{n} = !l + 1 in\n"),
        1 => format!("(if !h then k := x{} else k := !l);\n", n - 1),
        2 => "(open s in l := !embargoed);\n".to_string(),
        _ => "l := !l;\n".to_string(),
    };
    let declarations =
        "lock s  loc h : bool^top  loc k : nat^top  loc l : nat  loc embargoed : nat^{s => public}";
    format!(
        "{declarations} main : unit =\n{} ()",
        (0..statements).map(statement).collect::<String>()
    )
}

fn allocations(cells: usize) -> String {
    let lets: String = (0..cells).map(|n| format!("let r{n} = new({n}, nat) in\n")).collect();
    format!("main = {lets} !r0")
}

/// Takes a product of numbers apart with one pattern.
fn product(numbers: usize) -> String {
    let names = Vec::from_iter((0..numbers).map(|n| format!("x{n}"))).join(", ");
    format!("var p : {}  main = let ({names}) = p in x0", vec!["nat"; numbers].join(" * "))
}

pub fn benchmarks(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("inference");
    group.sample_size(10);
    let families = [
        ("statements", program as fn(usize) -> String, [10_000, 100_000]),
        ("allocations", allocations, [1_000, 10_000]),
        ("product", product, [6_554, 65_536]),
    ];
    for (name, write, sizes) in families {
        for (size, text) in sizes.map(|size| (size, write(size))) {
            group.throughput(Throughput::Elements(size as u64));
            group.bench_function(BenchmarkId::new(name, size), |bencher| {
                bencher.iter(|| {
                    let file = parse(&text).expect("a well-formed program");
                    infer(
                        Checker::new(&file.signature),
                        &file.context,
                        &file.main,
                        file.ty.as_ref(),
                    )
                    .expect("a typed program")
                })
            });
        }
    }
    group.finish();
}
