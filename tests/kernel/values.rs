//! Figures 8 and 9 on values and on functions.

use crate::steps::{MOVED, NO_EVIDENCE, Step, step};
use whr::relations::Side::Left;
use whr_kernel::Move::*;
use whr_kernel::Refutation::Unneeded;

const FORM: &str = "a claim of the rule's form";

pub fn values() -> Vec<Step> {
    vec![
        step(ReturnBoth, "m ~ n : nat")
            .leaves("values m ≈ n : nat")
            .not_on("opens left s ⊢ m ~ n : nat", MOVED)
            .not_on("m : nat at bot", FORM),
        step(ReturnOne, "m : nat at bot")
            .leaves("left m : nat")
            .not_on("m ~ n : nat", FORM)
            .not_on("opens left s ⊢ m : nat at bot", MOVED),
        step(ValueUnit, "left () : unit").not_on("left l := 1 : unit", "`()`"),
        step(ValueNumber, "left m : nat")
            .not_on("left c : nat", "a number")
            .not_on("left m + 1 : nat", "a number"),
        step(ValuePair, "right (m, c) : nat * ref nat")
            .leaves("right m : nat")
            .leaves("right c : ref nat")
            .not_on("right (m, c) : nat + ref nat", FORM),
        step(ValueInl, "left inl m : nat + unit")
            .leaves("left m : nat")
            .not_on("left inr m : nat + unit", FORM),
        step(ValueInr, "left inr m : nat + unit")
            .leaves("left m : unit")
            .not_on("left inr m : nat * unit", FORM),
        step(ValueDeclared, "left h : ref nat^top")
            .not_on("left l : ref nat^top", "a declared cell")
            .not_on("left c : ref nat^top", "a declared cell"),
        step(ValuesLinked, "values m ≈ n : nat^top")
            .leaves("m ≈ n : nat")
            .not_on("terms m ≈ n : nat^top", FORM),
        step(ValuesHidden, "lacks s ⊢ values m ≈ n : nat^{s => a}")
            .leaves("left m : nat")
            .leaves("right n : nat")
            .not_on("holds s ⊢ values m ≈ n : nat^{s => a}", "a hidden type")
            .not_on("values m ≈ n : nat^{s => a}", "a hidden type")
            .not_on("anyone & lacks s ⊢ values m ≈ n : nat^{b}", "a hidden type"),
        step(LinkHidden, "m ≈ n : nat^{b}")
            .not_on("actor b ⊢ m ≈ n : nat^{b}", "a hidden guard")
            .not_on("m ≈ n : nat^{s => a}", "a hidden guard")
            .not_on("m ≈ n : nat", "a hidden guard"),
        step(LinkUnguarded, "f ≈ g : (nat -> nat)^top")
            .leaves("f ≈ g : nat -> nat")
            .not_on("callable f ≈ g : (nat -> nat)^top", FORM),
        step(LinkUnit, "() ≈ () : unit")
            .not_on("() ≈ l := 1 : unit", "`()` twice")
            .not_on("l := !h ≈ l := !h : unit", "`()` twice"),
        step(LinkNumbers(Box::new(Unneeded)), "m == n ⊢ m ≈ n : nat")
            .not_on("m >= n ⊢ m ≈ n : nat", NO_EVIDENCE)
            .not_on("1 ≈ 2 : nat", NO_EVIDENCE)
            .not_on("c ≈ c : nat", FORM),
        step(LinkPair, "(m, k) ≈ (n, j) : nat * nat^top")
            .leaves("values m ≈ n : nat")
            .leaves("values k ≈ j : nat^top")
            .not_on("(m, k) ≈ inl n : nat * nat^top", FORM),
        step(LinkInl, "inl m ≈ inl n : nat + nat^top")
            .leaves("values m ≈ n : nat")
            .not_on("inl m ≈ inr n : nat + nat^top", FORM),
        step(LinkInr, "inr m ≈ inr n : nat^top + nat")
            .leaves("values m ≈ n : nat")
            .not_on("inr m ≈ inl n : nat^top + nat", FORM),
        step(LinkDeclared, "l ≈ l : ref nat")
            .not_on("l ≈ l2 : ref nat", "one declared cell")
            .not_on("h ≈ h : ref nat", "one declared cell")
            .not_on("c ≈ c : ref nat", "one declared cell"),
        step(LinkData(Left), "x ≈ x : nat + unit")
            .leaves("left x : nat + unit")
            .not_on("x ≈ y : nat + unit", "the same data")
            .not_on("x ≈ x : ref nat + unit", "the same data")
            .not_on("f ≈ f : nat -> nat", "the same data"),
    ]
}

pub fn functions() -> Vec<Step> {
    vec![
        step(LinkFunctions, "fun i -> i ≈ fun i -> !l : nat^top -[{s}, bot]-> nat")
            .leaves("▷ n0 ≈ n1 : nat^top ⊢ n0 ~ !l : nat under s")
            .leaves("left fun i -> i : nat^top -[{s}, bot]-> nat")
            .leaves("right fun i -> !l : nat^top -[{s}, bot]-> nat")
            .not_on("fun i -> i ≈ !l : nat^top -[{s}, bot]-> nat", "a function")
            .not_on(
                "printed function-locks ⊢ fun i -> i ≈ fun i -> !l : nat^top -[{s}, bot]-> nat",
                "calls under low-equivalent lock sets",
            ),
        step(ValueFunction, "left fun i -> h := i : nat -[{}, top]-> unit")
            .leaves("▷ h := n0 at top")
            .not_on("left fun i -> h := free : nat -[{}, top]-> unit", "a closed function")
            .not_on(
                "printed progress ⊢ left fun i -> h := free : nat -[{}, top]-> unit",
                "a closed function",
            )
            .not_on(
                "right fun i -> h := i : nat -[{}, top]-> unit",
                "a claim of Figure 9, on the left",
            ),
        // A link does not hold in `(θ, θ, id)`.
        step(ValueFunction, "strict & c ≈ d : ref nat ⊢ left fun i -> l := !h : unit -> unit")
            .leaves("▷ l := !h at bot")
            .leaves("▷ only ⊢ l := !h ~ l := !h"),
        step(ValueFunction, "left f : nat -[{}, top]-> nat ⊢ left f : nat -> nat")
            .leaves("▷ callable f : nat -[{}, top]-> nat ⊢ f' n0 : nat at bot"),
        step(Mirror, "left c : ref nat & right d : ref nat ⊢ right c : ref nat")
            .leaves("only & trivial & left d : ref nat ⊢ left c : ref nat")
            .not_on("right c : ref nat ⊢ left c : ref nat", "a claim of Figure 9, on the right"),
    ]
}
