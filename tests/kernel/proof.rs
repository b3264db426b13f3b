//! Whole strategies: one that the kernel accepts, and then the same with one thing changed.

use crate::notation::{context, game, locks, part, policy, term, ty};
use crate::player::Player;
use std::sync::Arc;
use whr::limits::Deadline;
use whr::relations::Side::Left;
use whr::relations::{Attacker, Judgment, Sides};
use whr::security::solver::Solver;
use whr::spec::{Actor, LockSet, Printed, Reading};
use whr_kernel::Move::{self, *};
use whr_kernel::{Conjecture, Game, Goal, Lemma, Met, Strategy, TypedPart, Unmet, prove};

pub fn plain_game() -> Game<'static> {
    game(Reading::CORRECTED).with_parts(Arc::default())
}

fn judgment(text: &str) -> Judgment {
    Judgment { context: context().clone(), term: term(text), ty: ty("unit") }
}

fn related(judgment: Judgment, only: Option<Attacker>) -> Conjecture {
    Conjecture::Related { right: judgment.term.clone(), judgment, only }
}

fn attacker(capability: LockSet) -> Option<Attacker> {
    Some(Attacker { actor: Actor::new(0)?, capability })
}

/// That a program of type `unit` is secure against `a` with no capability.
pub fn conjecture(text: &str) -> Conjecture {
    related(judgment(text), attacker(LockSet::EMPTY))
}

pub fn verdict(conjecture: Conjecture, strategy: Strategy) -> Met {
    prove(&plain_game(), conjecture, strategy).map(drop)
}

const RELEASE: &str = "open s in l := !r";

fn honest(text: &str) -> Strategy {
    let strategy = Player::new(&[]).strategy(&conjecture(text), |_| None);
    assert_eq!(verdict(conjecture(text), strategy.clone()), Ok(()));
    strategy
}

#[test]
fn a_strategy_for_one_conjecture_is_refused_for_another() {
    const LACKED: &str = "open locks that the attacker lacks";
    let (strategy, only) = (honest(RELEASE), attacker(LockSet::EMPTY));
    let at_top = Judgment { context: context().at_pc(policy("top")), ..judgment(RELEASE) };
    let at_nat = Judgment { ty: ty("nat"), ..judgment(RELEASE) };
    let stranger = Attacker { actor: Actor::new(2).unwrap(), capability: LockSet::EMPTY };
    let mut elsewhere = judgment(RELEASE);
    elsewhere.context.store.clear();
    let beside =
        |text| Conjecture::Related { judgment: judgment(RELEASE), right: term(text), only };
    for (other, demand) in [
        (related(judgment(RELEASE), attacker(locks("s"))), LACKED),
        (related(judgment(RELEASE), None), LACKED),
        (related(judgment(RELEASE), Some(stranger)), "a declared actor"),
        (conjecture("close s in l := !r"), LACKED),
        (beside("open s in l2 := !r"), "partners"),
        (related(at_top, only), "a quiet step"),
        (related(at_nat, only), "a claim of the rule's form"),
        (related(elsewhere, only), "the judgment's own cells"),
        (conjecture("open s in l := m"), "no location that is not declared"),
    ] {
        assert_eq!(verdict(other, strategy.clone()), Err(Unmet(demand)));
    }
}

#[test]
fn the_search_s_strategy_for_a_secure_program_is_refused_for_its_leaking_twin() {
    let [secure, leaking] =
        [1, 2].map(|it| judgment(&format!("if !rb then l := 1 else l := {it}")));
    let (signature, reading) = (plain_game().signature, Reading::CORRECTED);
    let solver = Solver { signature, reading, step_over_typed: false, deadline: Deadline::NEVER };
    let proved = solver.proof(&secure).unwrap();
    assert_eq!(verdict(proved.conjecture().clone(), proved.strategy().clone()), Ok(()));
    let refusal = verdict(related(leaking, None), proved.strategy().clone());
    assert_eq!(refusal, Err(Unmet("the lemma's claim")));
}

#[test]
fn no_move_may_be_left_over_or_missing() {
    let with = |start| verdict(conjecture(RELEASE), Strategy { start, ..Strategy::default() });
    let moves = honest(RELEASE).start;
    assert_eq!(with([&moves[..], &[Assumed]].concat()), Err(Unmet("a goal for each move")));
    for count in 0..moves.len() {
        assert_eq!(with(moves[..count].to_vec()), Err(Unmet("a move for each goal")));
    }
}

/// The verdict on a program with one lemma, once `change` has been at that lemma and at each use of it.
fn with_lemma(change: impl Fn(&mut Lemma), change_use: impl Fn(&mut usize, &mut Goal)) -> Met {
    let conjecture = conjecture("l2 := 0; l := !l2");
    let player = Player::new(&["l := !l2 ~ l := !l2".into()]);
    let mut strategy = player.strategy(&conjecture, |_| None);
    strategy.lemmas.values_mut().for_each(change);
    for by in &mut strategy.start {
        if let Recall(it) = by {
            change_use(&mut it.lemma, Arc::make_mut(&mut it.general));
        }
    }
    verdict(conjecture, strategy)
}

/// The same change to the lemma's goal, where it is stated and where it is used.
fn with_lemma_restated(change: impl Fn(&mut Goal)) -> Met {
    with_lemma(|it| change(Arc::make_mut(&mut it.goal)), |_, goal| change(goal))
}

#[test]
fn a_lemma_is_used_as_it_is_stated_and_proved() {
    assert_eq!(with_lemma_restated(|_| {}), Ok(()));
    let for_fewer = |it: &mut Lemma| {
        Arc::make_mut(&mut it.goal).attackers.capabilities.lacked.push(locks("s"));
    };
    assert_eq!(with_lemma(for_fewer, |_, _| {}), Err(Unmet("the lemma as it is stated")));
    assert_eq!(with_lemma(|_| {}, |number, _| *number += 1), Err(Unmet("a lemma of that number")));
    let unproved = |it: &mut Lemma| it.moves = Arc::default();
    assert_eq!(with_lemma(unproved, |_, _| {}), Err(Unmet("a move for each goal")));
}

/// Or a symbol that it hands out as new would be one of which it knows something.
#[test]
fn a_lemma_counts_its_symbols_rightly() {
    let knowing = |next| {
        with_lemma_restated(|goal| {
            let first = plain_game().symbol(whr_kernel::Kind::Number, 0);
            let value = whr_kernel::Polynomial::variable(first);
            goal.numbers_mut().facts.push(whr_kernel::Fact::natural(value));
            goal.next = next;
        })
    };
    assert_eq!(knowing(1), Ok(()));
    assert_eq!(knowing(0), Err(Unmet("symbols that are in use")));
    assert_eq!(knowing(u32::MAX), Err(Unmet("fewer symbols")));
}

/// The verdict on a loop whose invariant makes the moves `before`, and then is an instance of itself.
fn going_round(before: &[Move]) -> Met {
    let forever = "(fun z -> z z) (fun z -> z z)";
    let player = Player::new(&[format!("{forever} ~ {forever}"), format!("{forever} at bot")]);
    let recall = player.instances(0, &player.invariants[0]).remove(0).1;
    let by_hand = |lemma| (lemma == 0).then(|| [before, std::slice::from_ref(&recall)].concat());
    verdict(conjecture(forever), player.strategy(&conjecture(forever), by_hand))
}

#[test]
fn only_a_step_that_costs_an_index_lets_a_lemma_use_itself() {
    assert_eq!(going_round(&[TogetherStep]), Ok(()));
    assert_eq!(going_round(&[AloneSteps(Left, 1)]), Ok(()));
    for before in [&[][..], &[Ahead(Left, LockSet::EMPTY)], &[ChallengeIgnored]] {
        assert_eq!(going_round(before), Err(Unmet("a step on every way round")));
    }
}

/// The verdict on `text`, when the whole of it is said to be this typed part.
fn as_a_part(text: &str, part: TypedPart, reading: Reading) -> Met {
    let (unit, game) = (ty("unit"), game(reading).with_parts(Arc::new([part])));
    let numbers = LinkNumbers(Box::new(whr_kernel::Refutation::Unneeded));
    let start = [
        &[TogetherRun(unit.clone(), LockSet::EMPTY), PartsRelated, ValuesLinked, LinkPair][..],
        &[ValuesLinked, numbers, ValuesLinked, LinkUnit, ReturnBoth, ValuesLinked, LinkUnit],
        &[AloneRun(Left, unit, policy("bot")), PartFormed, ValuePair, ValueNumber, ValueUnit],
        &[ReturnOne, ValueUnit],
    ];
    let written = Some(Sides::both(term("p (free, ())")));
    let strategy = Strategy { written, start: start.concat(), ..Strategy::default() };
    prove(&game, conjecture(text), strategy).map(drop)
}

#[test]
fn a_typed_part_needs_a_derivation_of_that_very_term() {
    const TYPED: &str = "l := free";
    const LEAK: &str = "l := !r + free";
    let (typed, corrected) = (|| part(TYPED, ""), Reading::CORRECTED);
    assert_eq!(as_a_part(TYPED, typed(), corrected), Ok(()));
    assert_eq!(as_a_part(LEAK, typed(), corrected), Err(Unmet("the terms themselves")));
    assert_eq!(
        as_a_part(TYPED, typed(), corrected.with(Printed::Progress)),
        Err(Unmet("a reading in which Theorem 4.3 holds"))
    );

    let (mut relabelled, mut twice) = (typed(), typed());
    relabelled.derivation.term = term(LEAK);
    twice.inputs.push((twice.inputs[0].0, ty("nat^top")));
    let secret_input = TypedPart { inputs: vec![twice.inputs[1].clone()], ..typed() };
    for (text, wrong) in [
        (LEAK, relabelled),
        (LEAK, TypedPart { locks: LockSet::EMPTY, ..part(LEAK, "s") }),
        (TYPED, TypedPart { pc: policy("top"), ..typed() }),
        // The last step of this one is right, and a leaf is wrong.
        (TYPED, secret_input),
    ] {
        assert_eq!(
            as_a_part(text, wrong, corrected),
            Err(Unmet("a derivation of each typed part"))
        );
    }
    assert_eq!(as_a_part(TYPED, twice, corrected), Err(Unmet("inputs with distinct names")));
}
