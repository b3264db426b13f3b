//! Moves that take no step: using facts and lemmas.

use crate::notation::{assertion, goal, locks, symbol, term, ty};
use crate::steps::{NO_EVIDENCE, STALE, Step, step};
use std::sync::Arc;
use whr::relations::Side::{self, Left, Right};
use whr::relations::Sides;
use whr_kernel::Instantiation;
use whr_kernel::Move::{self, *};

fn two_partners(side: Side, pairs: [[&str; 2]; 2]) -> Move {
    TwoPartners(side, Box::new(pairs.map(|[a, b]| Sides::new(term(a), term(b)))), ty("nat"))
}

pub fn learning() -> Vec<Step> {
    const SEEN: &str = "a link that the attacker sees";
    const FACT: &str = "a fact that says as much";
    const CLASH: &str = "values that cannot be related";
    vec![
        step(Have(Box::new(assertion("m ≈ n : nat"))), "absurd")
            .leaves("m ≈ n : nat")
            .leaves("m ≈ n : nat ⊢ absurd")
            .not_by(Have(Box::new(assertion("o + 1 ~ ()"))), "a fact with no context")
            .not_by(Have(Box::new(assertion("n0 ≈ n0 : nat"))), STALE),
        step(Assumed, "holds s & m ≈ n : nat^{s => a} ⊢ m ≈ n : nat")
            .not_on("m ≈ n : nat^{s => a} ⊢ m ≈ n : nat", FACT)
            .not_on("holds s & m ≈ k : nat^{s => a} ⊢ m ≈ n : nat", FACT),
        step(Assumed, "left f : nat -> nat ⊢ left f : nat -> nat")
            .not_on("left f : nat -> nat ⊢ right f : nat -> nat", FACT)
            .not_on("left f : nat -> nat ⊢ callable f : nat -> nat", FACT)
            .not_on("left f : nat -> nat ⊢ left f : nat -[{}, top]-> nat", FACT),
        step(EachActor, "anyone ⊢ absurd")
            .leaves("actor a ⊢ absurd")
            .leaves("actor b ⊢ absurd")
            .not_on("anyone & lacks s ⊢ absurd", "a goal for anyone"),
        step(SplitCapability(locks("s,t")), "absurd")
            .leaves("lacks s,t ⊢ absurd")
            .leaves("holds s,t ⊢ absurd")
            .not_with_one_case(),
        step(SplitSum(Left, symbol("x")), "left x : nat + unit ⊢ x ~ y")
            .leaves("only & left inl n0 : nat + unit ⊢ inl n0 ~ y")
            .leaves("only & left inr () : nat + unit ⊢ inr () ~ y")
            .not_by(SplitSum(Left, symbol("y")), "an unknown sum")
            .not_by(SplitSum(Right, symbol("x")), "an unknown sum"),
        step(Unpack(0), "(m, k) ≈ (n, j) : nat^top * nat ⊢ absurd")
            .leaves("m ≈ n : nat^top & k ≈ j : nat ⊢ absurd")
            .not_by(Unpack(1), "the place of a fact"),
        step(Unpack(0), "inl m ≈ inl n : (nat + nat)^top ⊢ absurd")
            .leaves("m ≈ n : nat^top ⊢ absurd")
            .not_on("inl m ≈ inr n : (nat + nat)^top ⊢ absurd", "values of one form"),
        step(UnpackValue(0), "right inr c : nat + ref nat ⊢ absurd")
            .leaves("right c : ref nat ⊢ absurd")
            .not_on("right x : nat + ref nat ⊢ absurd", "a value with parts"),
        step(LinkedNumbers(0), "holds s & m ≈ n : nat^{s => a} ⊢ absurd")
            .leaves("m == n ⊢ absurd")
            .not_on("lacks s & m ≈ n : nat^{s => a} ⊢ absurd", SEEN)
            .not_on("holds t & m ≈ n : nat^{s => a} ⊢ absurd", SEEN)
            .not_on("c ≈ d : ref nat ⊢ absurd", "a link between numbers"),
        step(LinkedPlainly(0), "x ≈ y : nat + unit ⊢ x ~ y")
            .leaves("only & x ≈ x : nat + unit ⊢ x ~ x")
            .not_on("x ≈ y : (nat + unit)^top ⊢ x ~ y", SEEN)
            .not_on("x ≈ y : nat^top + unit ⊢ x ~ y", "data that is all seen")
            .not_on("x ≈ y : ref nat + unit ⊢ x ~ y", "data that is all seen"),
        step(LinkedMisfit(0, Right), "true ≈ m : bool ⊢ absurd")
            .not_by(LinkedMisfit(0, Left), "a value of another form")
            .not_on("true ≈ x : bool ⊢ absurd", "a value of another form")
            .not_on("true ≈ m : bool^top ⊢ absurd", SEEN),
        step(LinkedClash(0), "true ≈ false : bool ⊢ absurd")
            .not_on("true ≈ x : bool ⊢ absurd", CLASH)
            .not_on("true ≈ false : bool^top ⊢ absurd", SEEN),
        step(LinkedClash(0), "l ≈ l2 : ref nat ⊢ absurd")
            .not_on("l ≈ l : ref nat ⊢ absurd", CLASH)
            .not_on("l ≈ c : ref nat ⊢ absurd", CLASH),
        step(LinkedMistyped(0, Left), "c ≈ d : ref nat & left c : ref bool ⊢ absurd")
            .not_on("c ≈ d : ref nat & left c : ref nat ⊢ absurd", "a cell of another type")
            .not_on("c ≈ d : ref nat & right c : ref bool ⊢ absurd", "a cell of another type")
            .not_on("c ≈ d : (ref nat)^top & left c : ref bool ⊢ absurd", SEEN),
        step(
            two_partners(Left, [["c", "d"], ["c", "e"]]),
            "c ≈ d : ref nat & c ≈ e : ref nat & d ≠ e ⊢ absurd",
        )
        .not_on("c ≈ d : ref nat & c ≈ e : ref nat ⊢ absurd", "partners that differ")
        .not_on("c ≈ d : ref nat & c ≈ e : (ref nat)^top & d ≠ e ⊢ absurd", "two partners")
        .not(
            two_partners(Left, [["c", "d"], ["l", "l"]]),
            "c ≈ d : ref nat & d ≠ l ⊢ absurd",
            "two partners",
        ),
    ]
}

fn instance(general: &str, values: &[(&str, &str)], places: &[u32]) -> Move {
    Recall(Box::new(Instantiation {
        lemma: 0,
        general: Arc::new(goal(general)),
        values: values.iter().map(|(name, value)| (symbol(name), term(value))).collect(),
        places: places.to_vec(),
        evidence: Vec::new(),
    }))
}

pub fn recall() -> Vec<Step> {
    const LEMMA: &str = "lacks s & m ≈ n : nat & m >= 1 ⊢ m ~ n";
    const ATTACKERS: &str = "a lemma for all these attackers";
    const KIND: &str = "a value of each symbol's kind";
    let values = [("m", "k"), ("n", "j")];
    vec![
        step(instance(LEMMA, &values, &[0]), "lacks s & k ≈ j : nat & k >= 1 ⊢ k ~ j")
            .not_on("k ≈ j : nat & k >= 1 ⊢ k ~ j", ATTACKERS)
            .not_on("actor b & lacks s & k ≈ j : nat & k >= 1 ⊢ k ~ j", ATTACKERS)
            .not_on("lacks s & k ≈ j : nat^top & k >= 1 ⊢ k ~ j", "each of the lemma's facts")
            .not_on("lacks s & m ≈ n : nat & k >= 1 ⊢ k ~ j", "each of the lemma's facts")
            .not_on("lacks s & k ≈ j : nat & m >= 1 ⊢ k ~ j", NO_EVIDENCE)
            .not_on("lacks s & k ≈ j : nat & k >= 1 ⊢ j ~ k", "the lemma's claim")
            .not_by(instance(LEMMA, &values, &[]), "a place for each of the lemma's facts"),
        step(instance("m ~ m", &[("m", "1")], &[]), "1 ~ 1")
            .not_on("1 ~ 2", "the lemma's claim")
            .not(instance("m ~ m", &[("m", "!h")], &[]), "!h ~ !h", KIND)
            .not(instance("m ~ m", &[("m", "c")], &[]), "c ~ c", KIND)
            .not(instance("x ~ x", &[("x", "inl !h")], &[]), "inl !h ~ inl !h", KIND)
            .not(instance("!l ~ !l", &[("l", "h")], &[]), "!h ~ !h", "values for symbols alone"),
        step(instance("!l ~ !l under s", &[], &[]), "!l ~ !l under s")
            .not_on("!l ~ !l", "the lemma's claim"),
        step(instance("n names m + 1 ⊢ m ~ n", &[("m", "1"), ("n", "2")], &[]), "1 ~ 2").not(
            instance("n names m + 1 ⊢ m ~ n", &[("m", "1"), ("n", "3")], &[]),
            "1 ~ 3",
            NO_EVIDENCE,
        ),
        step(instance("k is m * n ⊢ k ~ k", &[], &[]), "k is m * n ⊢ k ~ k")
            .not_on("k is m * j ⊢ k ~ k", "the lemma's results"),
    ]
}
