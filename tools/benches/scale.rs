//! `whr check` on families of programs, each at a size and at ten times that, and on the examples that
//! are hardest to decide.

use super::run::each;
use super::solver::{decide, example};
use criterion::{BenchmarkId, Criterion};
use std::time::Duration;

/// Each round releases a comparison of two secrets, and then acts on it.
fn releases(count: usize) -> String {
    let inputs = each(count, |i| format!("var x{i} : nat^{{s => a}}  var y{i} : nat^{{s => a}}\n"));
    let rounds = each(count, |i| {
        format!(
            "(let won = x{i} < y{i} in (open s in shown := won); if won then l := 1 else l := 2);\n"
        )
    });
    format!("actors a  lock s  loc shown : bool  loc l : nat  {inputs} main : unit = {rounds} ()")
}

fn copies(count: usize) -> String {
    let cells = each(count + 1, |i| format!("loc c{i} : nat\n"));
    let copies = each(count, |i| format!("c{} := !c{i};\n", i + 1));
    format!("loc h : nat^top  {cells} main : unit = {copies} c0 := !h")
}

fn allocations(count: usize) -> String {
    let cells = each(count, |i| format!("let r{i} = new({i}, nat) in\n"));
    format!(
        "loc h : bool^top  loc l : nat  main : unit = {cells} if !h then l := !r0 else l := !r0"
    )
}

fn secret_cells(count: usize) -> String {
    let cells = each(count, |i| format!("let r{i} = new(0, nat^top) in\n"));
    let writes = each(count, |i| format!("r{i} := 1;\n"));
    format!("var h : nat^top  loc l : nat  main : unit = {cells} {writes} l := h")
}

/// The locks are tested in the reverse of the order in which they are declared.
fn when_chain(count: usize) -> String {
    let locks = each(count, |i| format!("lock s{i}\n"));
    let tests = each(count, |i| format!("when s{} then {i} else ", count - 1 - i));
    format!("var h : nat^top  {locks} main : nat = h * 0 + ({tests} 0)")
}

fn wide_input(count: usize) -> String {
    let ty = vec!["nat"; count].join(" * ");
    format!("var coin : bool^top  type t = {ty}  var p : t  main : t = if coin then p else p")
}

fn secret_chain(count: usize) -> String {
    let tests = each(count, |i| format!("if h == {i} then l := 1 else\n"));
    format!("var h : nat^top  loc l : nat  main : unit = {tests} l := 1")
}

fn nested_opens(count: usize) -> String {
    let opens = "open s in l := 1;\n".repeat(count);
    format!("lock s  loc h : nat^top  loc l : nat  main : unit = {opens} l := !h")
}

fn def_chain(count: usize) -> String {
    let defs = each(count, |i| format!("def d{} x = d{i} x + 1\n", i + 1));
    format!("loc h : nat^top  loc l : nat  def d0 x = x  {defs} main : unit = l := d{count} !h")
}

fn wide_pattern(count: usize) -> String {
    let (names, reads) = (each(count - 1, |i| format!("x{i}, ")), "!h, ".repeat(count - 1));
    format!(
        "loc h : nat^top  loc l : nat  main : unit = let ({names} last) = ({reads} !h) in l := last"
    )
}

pub fn benchmarks(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("scale");
    group
        .sample_size(10)
        .warm_up_time(Duration::from_millis(100))
        .measurement_time(Duration::from_secs(1));
    for (name, write, size, expected) in [
        ("releases", releases as fn(usize) -> String, 20, "secure"),
        ("copies", copies, 500, "insecure"),
        ("allocations", allocations, 1000, "secure"),
        ("secret cells", secret_cells, 10, "insecure"),
        ("when chain", when_chain, 6, "secure"),
        ("wide input", wide_input, 1000, "secure"),
        ("secret chain", secret_chain, 200, "secure"),
        ("nested opens", nested_opens, 100, "insecure"),
        ("def chain", def_chain, 100, "insecure"),
        ("wide pattern", wide_pattern, 200, "insecure"),
    ] {
        for size in [size, 10 * size] {
            let text = write(size);
            group.bench_function(BenchmarkId::new(name, size), |timer| {
                timer.iter(|| decide(&text, false, expected))
            });
        }
    }
    for name in
        ["hard/election-twelve", "hard/two-round-bids", "hard/same-recursion", "everyday/retries"]
    {
        let text = example(&format!("{name}.whr"));
        group.bench_function(name, |timer| timer.iter(|| decide(&text, false, "secure")));
    }
    group.finish();
}
