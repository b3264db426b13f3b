//! What exit code 0 guarantees, on random programs that release functions and references.
//!
//! The programs have two secrets. `bit` may decide what is released, and is the same in both runs.
//! `pin` never does: no program reads it with the lock open, or releases anything in a branch on
//! it, and a closure that captures it only stores it in a cell that nobody sees. So any difference
//! that `pin` makes to `out` is a leak, and is not through what a released value holds.

use crate::seeds;
use crate::support::program;
use fastrand::Rng;
use rayon::prelude::*;
use whr::limits::Allowance;
use whr::security::check::{Options, Report, check};
use whr::semantics::{Cell, Observation, Run};
use whr::spec::{Reading, Term};
use whr::surface::Program;

const PINS: [u32; 4] = [0, 3, 41, 1234];
const STEPS: usize = 600;

struct Writer(Rng);

impl Writer {
    fn pick(&mut self, choices: &[&str]) -> String {
        choices[self.0.usize(..choices.len())].into()
    }

    /// A statement that releases nothing. About one in five leaks.
    fn simple(&mut self) -> String {
        let (n, pin) = (self.0.u8(..3), PINS[self.0.usize(1..PINS.len())]);
        match self.0.u8(..14) {
            0 => "out := !pin".into(),
            1 => format!("if !pin == {pin} then out := 1 else out := 0"),
            2 => format!("if !pin >= {pin} then out := 1"),
            3..6 => format!("if !pin < {pin} then out := {n} else out := {n}"),
            6 => "out := !pin * 0".into(),
            7 | 8 => "audit := !pin".into(),
            9 => "out := !out + 1".into(),
            _ => format!("out := {n}"),
        }
    }

    fn function(&mut self, depth: u8) -> String {
        match self.0.u8(..6) {
            0 => format!("(let x = !pin in fun _ -> (audit := x; {}))", self.simple()),
            _ => self.lambda(depth),
        }
    }

    fn lambda(&mut self, depth: u8) -> String {
        let body = if depth > 0 && self.0.u8(..4) == 0 { self.statement(0) } else { self.simple() };
        format!("(fun _ -> {body})")
    }

    /// The function is made before the lock is opened.
    fn statement(&mut self, depth: u8) -> String {
        let (f, g) = (self.function(depth), self.lambda(0));
        match self.0.u8(..16) {
            0..3 => format!("let f = {f} in open s in hook := f"),
            3 => format!("let f = {f} in open s in hook := (if !bit then f else {g})"),
            4 => format!("let f = {f} in open s in both := (1, f)"),
            5 => format!("let f = {f} in let c = (open s in new(f, unit -> unit)) in !c ()"),
            6 => format!("kept := {f}"),
            7 => "open s in hook := !kept".into(),
            8 => "let d = new(0, nat^top) in let r = new(0, nat^top) in (open s in new(r, ref nat^top)); ()".into(),
            9 => "let r = new(0, nat^top) in open s in shown := (if !bit then r else audit)".into(),
            10 => format!("let rec go i = if i < 3 then go (i + 1) else ({}) in go 0", self.simple()),
            11 | 12 => self.pick(&["!hook ()", "snd (!both) ()"]),
            _ => self.simple(),
        }
    }

    fn statements(&mut self, most: usize) -> String {
        let count = self.0.usize(1..=most);
        Vec::from_iter((0..count).map(|_| format!("({})", self.statement(1)))).join("; ")
    }

    fn file(&mut self) -> String {
        let mut first = || if self.0.u8(..8) == 0 { self.lambda(0) } else { "fun _ -> ()".into() };
        let (hook, kept) = (first(), first());
        let (library, call) = match self.0.u8(..4) {
            0 => (
                format!("semantic lib : unit -> unit = fun _ -> {}", self.statements(2)),
                "lib ()".into(),
            ),
            _ => (String::new(), self.statements(3)),
        };
        format!(
            "actors a\nlock s\nloc pin : nat^{{s => a}} = 0\nloc bit : bool^{{s => a}} = true\n\
             loc out : nat = 0\nloc audit : nat^top = 0\nloc shown : ref nat^top = audit\n\
             loc both : nat * (unit -> unit) = (0, fun _ -> ())\nloc hook : unit -> unit = fun _ -> ()\n\
             loc kept : (unit -> unit)^{{s => a}} = fun _ -> ()\n\
             var first : unit -> unit = {hook}\nvar secret : (unit -> unit)^{{s => a}} = {kept}\n{library}\n\
             main : unit = hook := first; kept := secret; {call}; {}",
            self.pick(&["!hook ()", "!hook ()", "snd (!both) ()", "()"])
        )
    }
}

/// What is written to `out` from the file's values, by Figure 2, and whether the run ended.
fn writes(program: &Program, pin: u32) -> (Vec<Term>, bool) {
    let is_named = |l, name| program.names.location(l) == name;
    let state = program.cells.iter().map(|cell| {
        let value =
            if is_named(cell.id, "pin") { Term::nat(pin) } else { cell.value.clone().unwrap() };
        (cell.id, Cell { value, ty: cell.ty.clone() })
    });
    let gamma = program.inputs.iter().map(|it| (it.id, it.value.clone().unwrap())).collect();
    let term = program.inline_semantic(&program.main).close(&gamma);
    let locks = program.context.locks;
    let run = Run { reading: Reading::CORRECTED, term, locks, state: state.collect() };
    let steps = Vec::from_iter(run.take(STEPS).map(|step| step.observation));
    let to_out = steps.iter().filter_map(|observation| match observation {
        Observation::Write { location, value, .. } if is_named(*location, "out") => {
            Some(value.clone())
        }
        _ => None,
    });
    (to_out.collect(), steps.len() < STEPS)
}

fn leaks(program: &Program) -> bool {
    let [(first, first_ended), others @ ..] = PINS.map(|pin| writes(program, pin));
    others.iter().any(|(other, ended)| match first_ended && *ended {
        true => first != *other,
        false => first.iter().zip(other).any(|(a, b)| a != b),
    })
}

fn decide(program: &Program, reading: Reading) -> Report {
    check(program, Options { reading, budget: Allowance::work(20.0), ..Options::default() })
        .unwrap()
}

#[test]
fn no_program_that_passes_leaks_in_two_plain_runs() {
    let kinds = seeds(400).into_par_iter().flat_map_iter(|seed| {
        let text = Writer(Rng::with_seed(seed)).file();
        let program = program(&text);
        let (leaks, report) = (leaks(&program), decide(&program, Reading::CORRECTED));
        let strict = decide(&program, Reading::STRICT);
        assert!(!(leaks && (report.passes() || strict.passes())), "seed {seed}\n{text}");
        let is_undecided = strict.verdict.name() == "unknown";
        if is_undecided {
            println!("unknown under --strict: seed {seed}\n{text}");
        }
        let kinds = [
            ("passes without a type", report.passes() && !report.is_typed()),
            ("leaks, and the paper says secure", leaks && report.verdict.is_secure()),
            ("leaks, and the strict reading is not proved", leaks && report.not_strict().is_some()),
            ("masked-leak", report.masked_leak.is_some()),
            ("insecure-start", !report.insecure_starts.is_empty()),
            ("unknown under --strict", is_undecided),
        ];
        kinds.into_iter().filter(|(_, holds)| *holds).map(|(kind, _)| kind)
    });
    let kinds: Vec<&str> = kinds.collect();
    let share = |kind: &str| {
        let share = kinds.iter().filter(|it| **it == kind).count() as f64 / seeds(400).end as f64;
        println!("{kind}: {share}");
        share
    };
    assert!(share("passes without a type") > 0.15);
    assert!(share("leaks, and the paper says secure") > 0.05);
    assert!(share("masked-leak") >= 0.9 * share("leaks, and the strict reading is not proved"));
    assert!(share("insecure-start") > 0.02);
    assert!(share("unknown under --strict") < 0.01);
}
