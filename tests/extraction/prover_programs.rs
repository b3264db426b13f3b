//! The prover on random loops and long programs, against every pair of plain runs on small inputs.
//! These reach the moves that small generated terms do not: `Instance`, `Bind` and `Divide`.

use crate::seeds;
use crate::support::program;
use fastrand::Rng;
use rayon::prelude::*;
use whr::limits::Deadline;
use whr::security::prover::moves::{Action, Move};
use whr::security::prover::position::Game;
use whr::security::prover::{Defender, Prover};
use whr::surface::Program;
use whr_relations::Judgment;
use whr_semantics::{Observation, Run, State};
use whr_spec::{LockSet, Reading, Substitution, Term, Var};

const DECLARATIONS: &str = "actors a  lock s  loc out : nat  loc hid : nat^top
    var h : bool^top  var k : nat^top  var r : nat^{s => a}  var n : nat";

struct Writer {
    rng: Rng,
    numbers: Vec<&'static str>,
}

impl Writer {
    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.rng.usize(..choices.len())]
    }

    /// Mostly public, or few programs would be secure.
    fn number(&mut self, depth: usize) -> String {
        match self.rng.u8(..if depth == 0 { 9 } else { 15 }) {
            0..2 => self.rng.u8(..4).to_string(),
            2..8 => self.pick(&self.numbers.clone()).into(),
            8 => self.pick(&["k", "r"]).into(),
            9 => format!(
                "({} {} {})",
                self.number(depth - 1),
                self.pick(&["/", "%"]),
                self.rng.u8(..4)
            ),
            10 => format!("({} * {})", self.number(depth - 1), self.pick(&["0", "2", "n"])),
            _ => format!(
                "({} {} {})",
                self.number(depth - 1),
                self.pick(&["+", "-"]),
                self.number(depth - 1)
            ),
        }
    }

    fn test(&mut self) -> String {
        match self.rng.u8(..6) {
            0 => "h".into(),
            1 => format!("{} < {}", self.pick(&["k", "r"]), self.number(0)),
            _ => format!("{} {} {}", self.number(1), self.pick(&["<", "=="]), self.number(0)),
        }
    }

    fn statement(&mut self) -> String {
        let (test, number) = (self.test(), self.number(1));
        match self.rng.u8(..8) {
            0 => format!("out := {number}"),
            1 => format!("(if {test} then hid := {number})"),
            2 => format!("(open s in out := r {} {})", self.pick(&["+", "%", "-"]), self.number(0)),
            3 => format!("(open s in out := (if r < {} then 0 else 1))", self.number(0)),
            4 => format!("(if {test} then out := {number} else out := {})", self.number(0)),
            _ => format!("(if {test} then out := {number} else out := {number})"),
        }
    }

    fn with_a_loop(&mut self) -> String {
        let (bound, first, before) =
            (self.pick(&["n", "n", "k", "r", "3"]), self.number(0), self.statement());
        self.numbers.extend(["i", "x"]);
        let (test, start, step) = match self.rng.bool() {
            true => (format!("i < {bound}"), "0", self.pick(&["i + 1", "i + 1", "i + 2"])),
            false => ("0 < i".into(), bound, self.pick(&["i - 1", "i - 1", "i / 2"])),
        };
        let (call, effect) = (format!("go ({step}) {}", self.number(1)), self.statement());
        let body = match self.rng.u8(..6) {
            0 => format!("{effect}; {call}"),
            1 => format!("let y = {call} in {effect}; y"),
            2 => format!("{} + {call}", self.number(0)),
            3 => format!("open s in {call}"),
            _ => call,
        };
        let last = self.number(1);
        self.numbers = vec!["n", "z"];
        let using = self.pick(&["z", "z - k", "z - n", "z * 0", "z - r"]);
        format!(
            "{before}; let rec go i x = if {test} then ({body}) else {last} in
             let z = go {start} {first} in out := {using}; {}",
            self.statement()
        )
    }

    /// Harmless tests on every input, among a few statements that may leak or release.
    fn long(&mut self) -> String {
        let mut text = String::new();
        for _ in 0..14 {
            let (test, secret) = (self.test(), self.number(1));
            text += &match self.rng.u8(..7) {
                0 => format!("{};\n", self.statement()),
                1 => {
                    let bound = format!(
                        "let x = if {test} then {} else {} in\n",
                        self.number(0),
                        self.number(0)
                    );
                    self.numbers = vec!["n", "n", "x"];
                    bound
                }
                _ => format!("(if {test} then (hid := {secret}; out := n) else out := n);\n"),
            };
        }
        text + &self.statement()
    }
}

/// What the attacker who holds no lock sees of a run, each with whether it is under the lock.
fn seen(program: &Program, inputs: [(&str, Term); 4]) -> Vec<(Observation, bool)> {
    let gamma = Substitution::from_iter(inputs.map(|(name, value)| (Var::new(name), value)));
    let cells = program.context.store.iter();
    let state =
        cells.fold(State::new(), |state, (l, ty)| state.with(*l, Term::nat(0u8), ty.clone()));
    let run = Run {
        reading: Reading::CORRECTED,
        term: program.main.close(&gamma),
        locks: LockSet::EMPTY,
        state,
    };
    let steps = run.take(1500).map(|step| (step.observation, !step.active.is_empty()));
    steps
        .filter(|(seen, _)| seen.policy(&program.signature) == Some(program.signature.bot()))
        .collect()
}

/// Whether two runs that agree on `n` first differ anywhere but under the lock in both.
fn leaks(program: &Program) -> bool {
    (0..4u8).any(|n| {
        let secrets = (0..32u8)
            .map(|bits| (Term::boolean(bits < 16), Term::nat(bits / 4 % 4), Term::nat(bits % 4)));
        let runs =
            Vec::from_iter(secrets.map(|(h, k, r)| {
                seen(program, [("h", h), ("k", k), ("r", r), ("n", Term::nat(n))])
            }));
        runs.iter().flat_map(|left| runs.iter().map(move |right| (left, right))).any(
            |(left, right)| {
                left.iter().zip(right).find(|(a, b)| a.0 != b.0).is_some_and(|(a, b)| !(a.1 && b.1))
            },
        )
    })
}

/// For each program: whether it leaks, and the moves of its proof if it has one.
fn survey(count: u64, write: fn(&mut Writer) -> String) -> Vec<(bool, Option<Vec<Move>>)> {
    let one = |seed: u64| {
        let main = write(&mut Writer { rng: Rng::with_seed(seed), numbers: vec!["n"] });
        let program = program(&format!("{DECLARATIONS} main : unit = {main}"));
        let (context, term) = (program.context.clone(), program.main.clone());
        let judgment = Judgment { context, term, ty: program.ty.clone().unwrap() };
        let reading = if seed.is_multiple_of(2) { Reading::CORRECTED } else { Reading::STRICT };
        let game = Game::new(&program.signature, reading, &judgment.context.store);
        let prover = Prover::new(game, Defender::Hasty, Deadline::NEVER).limited_to(20_000);
        let moves = prover
            .strategy(&judgment)
            .map(|won| Vec::from_iter(won.steps.into_iter().map(|step| step.by)));
        let leaks = leaks(&program);
        assert!(!(leaks && moves.is_some()), "seed {seed}: {main}");
        (leaks, moves)
    };
    seeds(count).into_par_iter().map(|seed| whr_spec::deep(|| one(seed))).collect()
}

fn assert_spread(outcomes: &[(bool, Option<Vec<Move>>)], moves_wanted: &[fn(&Move) -> bool]) {
    let leaking = outcomes.iter().filter(|(leaks, _)| *leaks).count();
    let proofs = Vec::from_iter(outcomes.iter().filter_map(|(_, moves)| moves.as_ref()));
    println!("{} programs: {leaking} leak, {} are proved", outcomes.len(), proofs.len());
    assert!(leaking * 10 > outcomes.len() && proofs.len() * 10 > outcomes.len());
    for (index, is_wanted) in moves_wanted.iter().enumerate() {
        assert!(
            proofs.iter().filter(|moves| moves.iter().any(is_wanted)).count() >= 3,
            "move {index}"
        );
    }
}

#[test]
fn no_proved_loop_leaks() {
    let is_division = |by: &Move| matches!(by, Move::Alone(_, Action::Divide));
    assert_spread(
        &survey(150, Writer::with_a_loop),
        &[|by| matches!(by, Move::Bind(_)), is_division],
    );
}

#[test]
fn no_proved_long_program_leaks() {
    assert_spread(&survey(60, Writer::long), &[|by| matches!(by, Move::Bind(_))]);
}
