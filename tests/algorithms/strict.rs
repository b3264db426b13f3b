//! What exit code 0 guarantees, on random programs that release functions and references.
//!
//! The attacker's views of two runs must agree, whatever the two secrets are. `bit` may decide which
//! cell is released. `pin` never does, so it must make no difference even to the addresses of hidden cells.

use crate::seeds;
use crate::support::program;
use fastrand::Rng;
use rayon::prelude::*;
use whr::execution::plain::{HiddenCells, Trace, Views};
use whr::limits::Allowance;
use whr::relations::{Attacker, Sides, World};
use whr::security::check::{Options, Report, check};
use whr::semantics::{Cell, Run};
use whr::spec::{LockSet, Reading, Term};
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

    fn cell(&mut self) -> String {
        self.pick(&["one", "one", "one", "two", "two", "audit"])
    }

    /// Releases one of the cells that [`Writer::with_cells`] binds, at once or through an alias.
    fn release_of_a_cell(&mut self) -> String {
        let (cell, other) = (self.cell(), self.cell());
        match self.0.u8(..8) {
            0..3 => format!("open s in shown := {cell}"),
            3 => format!("open s in shown := (if !bit then {cell} else {other})"),
            4 => format!("open s in boxed := (1, inl {cell})"),
            5 => format!("open s in hook := fun _ -> shown := {cell}"),
            6 => format!("slot := {cell}; open s in shown := !slot"),
            _ => format!("let r = (open s in new({cell}, ref nat^top)) in shown := !r"),
        }
    }

    fn use_of_a_cell(&mut self) -> String {
        let (cell, other) = (self.cell(), self.cell());
        match self.0.u8(..8) {
            0..3 => format!("if ok then shown := {cell} else shown := {other}"),
            3 => format!("let r = if ok then {cell} else {other} in boxed := (2, inl r)"),
            4 => format!("shown := {cell}"),
            5 => format!("{cell} := !pin"),
            _ => self.statement(0),
        }
    }

    fn with_cells(&mut self) -> String {
        let (release, uses) = (self.release_of_a_cell(), [(); 2].map(|()| self.use_of_a_cell()));
        format!(
            "let ok = !pin == 1234 in let one = new(0, nat^top) in let two = new(0, nat^top) in\n\
             ({release}); ({})",
            uses[..self.0.usize(1..=2)].join("); (")
        )
    }

    fn statements(&mut self, most: usize) -> String {
        if self.0.u8(..3) == 0 {
            return format!("({})", self.with_cells());
        }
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
             loc boxed : nat * (ref nat^top + unit) = (0, inr ())\nloc slot : (ref nat^top)^{{s => a}} = audit\n\
             var first : unit -> unit = {hook}\nvar secret : (unit -> unit)^{{s => a}} = {kept}\n{library}\n\
             main : unit = hook := first; kept := secret; {call}; {}",
            self.pick(&["!hook ()", "!hook ()", "snd (!both) ()", "()"])
        )
    }
}

/// The run from the file's values and these secrets, by Figure 2.
fn trace(program: &Program, pin: u32, bit: bool) -> Trace {
    let state = program.cells.iter().map(|cell| {
        let value = match program.names.location(cell.id).as_str() {
            "pin" => Term::nat(pin),
            "bit" => Term::boolean(bit),
            _ => cell.value.clone().unwrap(),
        };
        (cell.id, Cell { value, ty: cell.ty.clone() })
    });
    let gamma = program.inputs.iter().map(|it| (it.id, it.value.clone().unwrap())).collect();
    let term = program.inline_semantic(&program.main).close(&gamma);
    let locks = program.context.locks;
    Trace::of(Run { reading: Reading::CORRECTED, term, locks, state: state.collect() }, STEPS)
}

/// Whether the attacker who lacks the lock tells some two runs apart, among those with these `bits`.
fn leaks(program: &Program, hidden_cells: HiddenCells, bits: &[bool]) -> bool {
    let Program { signature, context, ty, .. } = program;
    let attacker =
        Attacker { actor: signature.actors().next().unwrap(), capability: LockSet::EMPTY };
    let traces =
        Vec::from_iter(bits.iter().flat_map(|bit| PINS.map(|pin| trace(program, pin, *bit))));
    let world = World::identity(&context.store);
    let differ = |left, right| {
        let views = Views::new(signature, attacker, hidden_cells, &world);
        views.leak(Sides::new(left, right), ty.as_ref().unwrap()).is_some()
    };
    (0..traces.len()).any(|index| traces[..index].iter().any(|left| differ(left, &traces[index])))
}

fn decide(program: &Program, reading: Reading) -> Report {
    check(program, Options { reading, budget: Allowance::work(3.0), ..Options::default() }).unwrap()
}

#[test]
fn no_program_that_passes_leaks_in_two_plain_runs() {
    let kinds = seeds(400).into_par_iter().flat_map_iter(|seed| {
        let text = Writer(Rng::with_seed(seed)).file();
        let program = program(&text);
        let shows_an_address =
            [true, false].into_iter().any(|bit| leaks(&program, HiddenCells::Numbered, &[bit]));
        let leaks = leaks(&program, HiddenCells::Opaque, &[true, false]);
        let [report, strict] = [Reading::CORRECTED, Reading::STRICT].map(|it| decide(&program, it));
        let passes = report.passes() || strict.passes();
        assert!(!(passes && (leaks || shows_an_address)), "seed {seed}\n{text}");
        let is_strictly_secure = strict.verdict.is_secure() && strict.insecure_starts.is_empty();
        assert!(!(is_strictly_secure && leaks), "seed {seed}\n{text}");
        let address = report.released_address.as_ref();
        let is_undecided = strict.verdict.name() == "unknown";
        if is_undecided {
            println!("unknown under --strict: seed {seed}\n{text}");
        }
        let kinds = [
            ("passes without a type", report.passes() && !report.is_typed()),
            ("leaks, and the paper says secure", leaks && report.verdict.is_secure()),
            ("leaks, and the strict reading is not proved", leaks && report.not_strict().is_some()),
            ("masked-leak", report.masked_leak.is_some()),
            ("shows an address, and is strictly secure", shows_an_address && is_strictly_secure),
            ("released-address", address.is_some()),
            ("released-address, with runs", address.is_some_and(|it| it.runs.is_some())),
            ("passes, and releases a cell", report.passes() && text.contains("let one")),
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
    assert!(share("passes without a type") > 0.1);
    assert!(share("leaks, and the paper says secure") > 0.03);
    assert!(share("masked-leak") >= 0.9 * share("leaks, and the strict reading is not proved"));
    assert!(share("shows an address, and is strictly secure") > 0.01);
    assert!(share("released-address, with runs") >= 0.75 * share("released-address"));
    assert!(share("passes, and releases a cell") > 0.05);
    assert!(share("insecure-start") > 0.02);
    assert!(share("unknown under --strict") < 0.01);
}
