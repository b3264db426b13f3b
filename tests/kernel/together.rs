//! C_Par: steps that look alike, and releases.

use crate::steps::{NOT_PURE, Step, UNANSWERED, step};
use whr_kernel::Move::*;

const ONE_TYPE: &str = "writes at one type";

pub fn together() -> Vec<Step> {
    vec![
        step(TogetherStep, "open s in 1 ~ open s in 2")
            .leaves("▷ opened s in 1 ~ opened s in 2")
            .not_on("open s in 1 ~ open t in 2", "the same observation")
            .not_on("open s in 1 ~ close s in 2", "the same observation")
            .not_on("when s then 1 else 2 ~ when s then 1 else 2", UNANSWERED)
            .not_on("f 1 ~ g 1", NOT_PURE)
            .not_on("open s in 1 at top", "a run that plays"),
        step(TogetherRead, "left c : ref nat & right d : ref nat & c ≈ d : ref nat ⊢ !c ~ !d")
            .leaves("▷ n0 ~ n0")
            .not_on("left c : ref nat & right d : ref nat ⊢ !c ~ !d", "partners")
            .not_on("left c : ref nat & right c : ref nat ⊢ !c ~ !c", "partners")
            .not_on(
                "left c : ref nat & right d : ref nat & c ≈ d : (ref nat)^top ⊢ !c ~ !d",
                "partners",
            ),
        step(TogetherRead, "!h ~ !h")
            .leaves("▷ n0 ≈ n1 : nat^top ⊢ n0 ~ n1")
            .not_on("!h ~ !h2", "partners"),
        step(TogetherReadUnmatched, "right d : ref nat ⊢ !l ~ !d")
            .leaves("▷ n0 ~ n1")
            .not_on("left d : ref nat ⊢ !l ~ !d", "a cell of the world")
            .not_on(
                "printed state-typing & right d : ref nat ⊢ !l ~ !d",
                "a cell with well-formed contents",
            ),
        step(TogetherWrite, "l := m ~ l := n")
            .leaves("▷ values m ≈ n : nat")
            .leaves("▷ () ~ ()")
            .not_on("l := m ~ l2 := n", "partners, or hidden cells")
            .not_on("l := m ~ new(n, nat)", "two assignments"),
        step(TogetherWrite, "h := m ~ h2 := n")
            .leaves("▷ values m ≈ n : nat^top")
            .leaves("▷ () ~ ()")
            .not_on("h := m ~ l := n", ONE_TYPE),
        step(TogetherAllocate(vec![0]), "right c : ref nat ⊢ new(m, nat) ~ new(n, nat)")
            .leaves("▷ values m ≈ n : nat")
            .leaves(
                "▷ c1 ≠ c & left c0 : ref nat & right c1 : ref nat & c0 ≈ c1 : ref nat ⊢ c0 ~ c1",
            )
            .not_on("right c : ref nat ⊢ new(m, nat^top) ~ new(n, nat)", ONE_TYPE)
            .not_on("right c : ref nat ⊢ new(m, nat) ~ l := n", "two allocations")
            .not_on(
                "c ≈ d : (ref nat)^top ⊢ new(m, nat) ~ new(n, nat)",
                "facts about older cells of the same run",
            ),
    ]
}

pub fn releases() -> Vec<Step> {
    const LACKED: &str = "open locks that the attacker lacks";
    const SEEN: &str = "writes that the attacker sees";
    const BOTH_SEEN: &str = "steps that the attacker sees";
    vec![
        step(ReleaseWrite, "lacks s ⊢ l := m ~ l := n under s")
            .leaves("▷ m ≈ n : nat ⊢ () ~ () under s")
            .not_on("holds s ⊢ l := m ~ l := n under s", LACKED)
            .not_on("l := m ~ l := n under s", LACKED)
            .not_on("lacks s,t ⊢ l := m ~ l := n under s", LACKED)
            .not_on("lacks s ⊢ l := m ~ l := n", LACKED)
            .not_on("lacks s ⊢ l := m ~ closed s in l := n under s", LACKED)
            .not_on("lacks s ⊢ h := m ~ h := n under s", SEEN)
            .not_on("lacks s ⊢ l := m ~ l2 := n under s", "partners"),
        // In the strict reading, nothing is learnt from a released reference.
        step(ReleaseWrite, "strict & lacks s ⊢ pr := c ~ pr := d under s")
            .leaves("▷ left c : ref nat")
            .leaves("▷ right d : ref nat")
            .leaves("▷ trivial ⊢ () ~ () under s"),
        step(ReleaseAllocate(vec![]), "lacks s ⊢ new(m, nat) ~ new(n, nat) under s")
            .leaves(
                "▷ m ≈ n : nat & left c0 : ref nat & right c1 : ref nat & c0 ≈ c1 : ref nat \
                 ⊢ c0 ~ c1 under s",
            )
            .not_on("holds s ⊢ new(m, nat) ~ new(n, nat) under s", LACKED)
            .not_on("lacks s ⊢ new(m, nat^top) ~ new(n, nat^top) under s", SEEN)
            .not_on("lacks s ⊢ new(m, nat) ~ l := n under s", "two allocations"),
        step(ReleaseDiffering, "lacks s ⊢ l := 1 ~ l2 := 2 under s")
            .leaves("▷ 1 ≈ 2 : nat ⊢ absurd")
            .not_on("holds s ⊢ l := 1 ~ l2 := 2 under s", LACKED)
            .not_on("lacks s ⊢ h := 1 ~ h2 := 2 under s", SEEN)
            .not_on("lacks s ⊢ l := 1 ~ h := 2 under s", ONE_TYPE),
        step(ReleaseParting, "lacks s ⊢ l := 1 ~ open t in () under s")
            .not_on("holds s ⊢ l := 1 ~ open t in () under s", LACKED)
            .not_on("lacks s ⊢ h := 1 ~ open t in () under s", BOTH_SEEN)
            .not_on("lacks s ⊢ l := 1 ~ open u in () under s", BOTH_SEEN)
            .not_on("lacks s ⊢ l := 1 ~ fst (1, 2) under s", BOTH_SEEN)
            .not_on("lacks s ⊢ open t in 1 ~ open t in () under s", "steps of different kinds"),
        step(ReleaseParting, "printed par-display & lacks s ⊢ l := 1 ~ l2 := 1 under s")
            .not_on("lacks s ⊢ l := 1 ~ l2 := 1 under s", "steps of different kinds")
            .not_on(
                "strict & printed par-display & lacks s ⊢ l := 1 ~ l2 := 1 under s",
                "steps of different kinds",
            )
            .not_on(
                "printed par-display & lacks s & right c : ref nat ⊢ l := 1 ~ c := 1 under s",
                "steps of different kinds",
            ),
    ]
}
