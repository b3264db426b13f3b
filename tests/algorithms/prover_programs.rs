//! The prover on random loops and long programs, against every pair of plain runs on small inputs.
//! These reach the moves that small generated terms do not: induction, binds and division.

use crate::numeric;
use crate::proving::play_with;
use crate::seeds;
use crate::support::{program, whr};
use rayon::prelude::*;
use whr::security::prover::Defender;
use whr::surface::Program;
use whr_kernel::Move;
use whr_semantics::{Observation, Run, State};
use whr_spec::{LockSet, Reading, Substitution, Term, Var};

/// The public observations of a run, each with whether it is under the lock.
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

/// Whether two runs that agree on `n` first differ anywhere but under the lock in both. The attacker
/// who holds the lock excuses nothing, but is shown only runs that agree on `r` too.
fn leaks(program: &Program) -> bool {
    (0..4u8).any(|n| {
        let run = |bits: u8| {
            let (h, k, r) = (Term::boolean(bits < 16), Term::nat(bits / 4 % 4), bits % 4);
            (r, seen(program, [("h", h), ("k", k), ("r", Term::nat(r)), ("n", Term::nat(n))]))
        };
        let runs = Vec::from_iter((0..32).map(run));
        let mut pairs = runs.iter().flat_map(|left| runs.iter().map(move |right| (left, right)));
        pairs.any(|((r1, left), (r2, right))| {
            let difference = left.iter().zip(right).find(|(a, b)| a.0 != b.0);
            difference.is_some_and(|(a, b)| r1 == r2 || !(a.1 && b.1))
        })
    })
}

/// For each program: whether it leaks, and the moves of its proof if it has one.
fn survey(count: u64, write: fn(u64) -> String) -> Vec<(bool, Option<Vec<Move>>)> {
    let one = |seed: u64| {
        let source = write(seed);
        let program = program(&source);
        let reading = if seed.is_multiple_of(2) { Reading::CORRECTED } else { Reading::STRICT };
        let proved = play_with(&source, reading, (Defender::Hasty, 20_000), |proved, _| proved);
        let moves = proved.map(|it| {
            Vec::from_iter(it.strategy().lemmas.values().flat_map(|it| it.moves.iter().cloned()))
        });
        let leaks = leaks(&program);
        assert!(!(leaks && moves.is_some()), "seed {seed}: {source}");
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

fn is_a_bind(by: &Move) -> bool {
    matches!(by, Move::BindBoth(..) | Move::BindAlone(..))
}

#[test]
fn no_proved_loop_leaks() {
    let is_division = |by: &Move| matches!(by, Move::TakeDivision(..));
    assert_spread(&survey(150, numeric::with_a_loop), &[is_a_bind, is_division]);
}

#[test]
fn a_sum_is_proved_just_when_its_closed_form_is_right() {
    let outcomes = survey(40, |seed| numeric::with_a_closed_form(seed).0);
    assert_spread(&outcomes, &[|by| matches!(by, Move::Summarise(..))]);
    for (seed, (leaks, proof)) in (0..).zip(outcomes) {
        let (source, is_right) = numeric::with_a_closed_form(seed);
        assert_eq!((!leaks, proof.is_some()), (is_right, is_right), "seed {seed}: {source}");
    }
}

/// Each within the work of two seconds.
#[test]
fn every_program_of_the_folder_of_loops_is_proved() {
    let ran = whr(&["check", "--expect", "--seconds", "2", "tests/loops"]);
    assert_eq!(ran.code, 0, "{}", ran.stdout);
}

#[test]
fn no_proved_long_program_leaks() {
    assert_spread(&survey(60, numeric::long), &[is_a_bind]);
}
