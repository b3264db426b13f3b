//! Two ways in which a search once proved a leaking loop secure. Each strategy is honest but for that
//! one step, and each loop has a secure twin, whose honest strategy the kernel accepts.

use crate::notation::symbol;
use crate::player::{Player, lowered};
use crate::proof::{conjecture, verdict};
use std::sync::Arc;
use whr_kernel::{Assertion, Conjecture, Fact, Goal, Move, Polynomial, Strategy, Unmet};

/// A loop that runs `statement` in a round with `i < 5`. Lemma 0 is its invariant, which splits on that
/// with no step. Lemma 2 is the case, and if `is_circular` it is taken for an instance of lemma 0.
fn splitting(statement: &str, is_circular: bool) -> (Conjecture, Strategy) {
    let round = |own: &str| {
        let w = "(fun z -> (fun _ -> ()) (z, z, z))";
        format!(
            "(fun i -> (when s then {w} {w} else (if i < 5 then {statement} else ())); \
             let z = !l2 in if z < 5 then (i; {own} {own} z) else {own} {own} (!l2))"
        )
    };
    let go = format!("(fun self -> {})", round("self"));
    let head = round(&go);
    let mut player = Player::new(&[format!("{head} m ~ {head} m"), format!("{head} m at bot")]);
    let m = Polynomial::variable(lowered(symbol("m")));
    let split = Move::SplitNumber(Fact::at_least(&m, &Polynomial::constant(5)));
    let cases = player.game.premises(Goal::clone(&player.invariants[0]), &split).unwrap();
    let (large, small) = (&cases[0].goal, &cases[1].goal);
    player.invariants.push(Arc::new(small.clone()));

    let recall = |lemma| player.instances(lemma, small).remove(0).1;
    let conjecture = conjecture(&format!("{go} {go} (!l2)"));
    let strategy = player.strategy(&conjecture, |lemma| match lemma {
        0 => Some([vec![split.clone()], player.play(large), vec![recall(2)]].concat()),
        2 if is_circular => Some(vec![recall(0)]),
        _ => None,
    });
    (conjecture, strategy)
}

#[test]
fn a_case_of_an_invariant_is_not_proved_from_that_invariant() {
    let (twin, honest) = splitting("l := !h * 0", false);
    assert_eq!(verdict(twin, honest), Ok(()));
    let (leak, circular) = splitting("l := !h", true);
    assert_eq!(verdict(leak, circular), Err(Unmet("a step on every way round")));
}

/// If `rb` differs, the first round has cells that are not partners, and releasing them ends the game.
/// The second has partners, and goes on to write `shown`, in which `#` is the value of `rb`. The invariant
/// for partners has `m` for that value on the left, and `right` on the right.
fn releasing(shown: &str, right: &str) -> (Conjecture, Strategy) {
    let round = |own: &str, bit: &str| {
        format!(
            "(fun i -> if !l2 > 5000 then (l2 := 0; let z = new(0, nat) in {own} {own} z) \
             else ((open s in pr := i); l := {}))",
            shown.replace('#', bit)
        )
    };
    let go = |bit: &str| format!("(fun self -> {})", round("self", bit));
    let head = |bit: &str| round(&go(bit), bit);
    let cells = "lacks s & left c : ref nat & right d : ref nat";
    let apart = |differ| {
        format!("{cells} & c ≈ e : ref nat & {differ} ⊢ {} c ~ {} d", head("m"), head("n"))
    };
    let player = Player::new(&[
        format!("{cells} & c ≈ d : ref nat ⊢ {} c ~ {} d", head("m"), head(right)),
        apart("e ≠ d"),
        apart("d ≠ e"),
        format!("left c : ref nat ⊢ {} c at bot", head("m")),
    ]);
    let conjecture = conjecture(&format!(
        "let secret = !rb in let one = new(0, nat) in let two = new(0, nat) in \
         let bit = if secret then 1 else 0 in let go = {} in \
         let first = if secret then one else two in go go first",
        go("bit")
    ));
    let strategy = player.strategy(&conjecture, |_| None);
    (conjecture, strategy)
}

#[test]
fn a_round_with_partners_is_no_instance_of_a_round_without() {
    let (twin, honest) = releasing("# * 0", "n");
    assert_eq!(verdict(twin, honest), Ok(()));
    let (leak, cheating) = releasing("#", "m");
    assert_eq!(verdict(leak, cheating), Err(Unmet("each of the lemma's facts")));
}

/// The search's own goals did not say that two cells differ: it read that from the lack of a link. With
/// that fact left out, each round is an instance of the invariant, but the invariant has no proof.
#[test]
fn the_lack_of_a_link_does_not_say_that_cells_are_not_partners() {
    // The last fact gives way to a copy of the one before, so that no other changes its place.
    fn blank<T: Clone>(list: &mut [T]) {
        list[list.len() - 1] = list[list.len() - 2].clone();
    }
    let silence = |goal: &mut Arc<Goal>| {
        let says_so = matches!(goal.facts.last(), Some(Assertion::Differ(_)));
        if says_so {
            blank(Arc::make_mut(&mut Arc::make_mut(goal).facts).as_mut_slice());
        }
        says_so
    };
    let restate = |moves: &mut [Move]| {
        for by in moves {
            if let Move::Recall(it) = by
                && silence(&mut it.general)
            {
                blank(&mut it.places);
            }
        }
    };
    let (leak, mut strategy) = releasing("#", "m");
    restate(&mut strategy.start);
    for lemma in strategy.lemmas.values_mut() {
        silence(&mut lemma.goal);
        restate(Arc::make_mut(&mut lemma.moves));
    }
    assert_eq!(verdict(leak, strategy), Err(Unmet("partners that differ")));
}
