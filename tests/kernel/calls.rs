//! Subterms that are proved by themselves: unknown functions, typed parts, and binding.

use crate::notation::{locks, policy, ty};
use crate::steps::{MOVED, Step, UNANSWERED, step};
use whr::relations::Side::Left;
use whr::relations::Sides;
use whr::spec::{Arrow, Shape};
use whr_kernel::Move::*;

fn arrow(text: &str) -> Box<Arrow> {
    let Shape::Arrow(arrow) = ty(text).shape().clone() else { panic!("no arrow: {text}") };
    Box::new(arrow)
}

pub fn calls() -> Vec<Step> {
    const ALIKE: &str = "redexes that run alike";
    const IN_A_WHEN: &str = "a redex in a `when`";
    vec![
        step(AloneRun(Left, ty("nat"), policy("top")), "f 1 ~ ()")
            .leaves("left f 1 : nat at top")
            .leaves("n0 ~ ()")
            .not_by(AloneRun(Left, ty("nat"), policy("{s => a}")), "a quiet pc")
            .not_on("when s then f 1 else 2 ~ ()", UNANSWERED)
            .not_on("opens left s ⊢ when s then f 1 else 2 ~ ()", MOVED)
            .not_on("printed state-typing ⊢ f 1 ~ ()", "a well-formed state"),
        step(AloneResume(Left, ty("nat"), policy("top")), "opens left s ⊢ when s then f 1 ~ ()")
            .leaves("left f 1 : nat at top")
            .leaves("▷ left w0 : nat at top ⊢ when s then w0 ~ ()")
            .leaves("when s then n0 ~ ()")
            .not_by(AloneResume(Left, ty("nat"), policy("bot")), "a quiet pc")
            .not_on("opens right s ⊢ when s then f 1 ~ ()", UNANSWERED)
            .not_on("opens left s ⊢ f 1 ~ ()", IN_A_WHEN),
        step(TogetherRun(ty("nat"), locks("s")), "opened u in f 1 ~ g 1 under s")
            .leaves("terms f 1 ≈ g 1 : nat under s")
            .leaves("opened u in n0 ~ n0 under s")
            .not_on("opened t in f 1 ~ g 1 under s", ALIKE)
            .not_on("opened t in f 1 ~ closed t in g 1 under s", ALIKE)
            .not_on("opened u in f 1 ~ g 1", ALIKE)
            .not_on("opens left t ⊢ opened u in f 1 ~ g 1 under s", MOVED),
        step(TogetherResume(ty("nat"), locks("")), "opens left s ⊢ when s then f 1 ~ g 1")
            .leaves("terms f 1 ≈ g 1 : nat")
            .leaves("▷ terms w0 ≈ w1 : nat ⊢ when s then w0 ~ w1")
            .leaves("when s then n0 ~ n0")
            .not_by(TogetherResume(ty("nat"), locks("s")), ALIKE)
            .not_on("opens left s ⊢ when s then f 1 ~ opened t in g 1", ALIKE)
            .not_on("opens left s ⊢ f 1 ~ g 1", IN_A_WHEN),
        step(CallFormed(arrow("nat -[{}, top]-> nat")), "left f m : nat at top")
            .leaves("left f : nat -[{}, top]-> nat")
            .leaves("left m : nat")
            .not_by(CallFormed(arrow("nat -> nat")), "the function's result and pc")
            .not_on("left f m : unit at top", "the function's result and pc")
            .not_on("left c m : nat at top", "a call of an unknown function"),
        step(CallFormed(arrow("nat -> nat")), "left f' m : nat at bot")
            .leaves("callable f : nat -> nat")
            .leaves("left m : nat"),
        step(CallRelated(arrow("nat -[{s}, bot]-> nat")), "terms f m ≈ g n : nat under s")
            .leaves("f ≈ g : nat -[{s}, bot]-> nat")
            .leaves("values m ≈ n : nat")
            .not_on("terms f m ≈ g n : nat", "the functions' result and locks")
            .not_by(
                CallRelated(arrow("nat -[{s}, bot]-> nat^top")),
                "the functions' result and locks",
            )
            .not_on("terms f m ≈ p n : nat under s", "calls of unknown functions"),
        step(CallRelated(arrow("nat -> nat")), "terms f m ≈ g' n : nat")
            .leaves("callable f ≈ g : nat -> nat")
            .leaves("values m ≈ n : nat"),
        step(PartFormed, "left p (m, ()) at bot")
            .leaves("left (m, ()) : nat * unit")
            .not_on("left p (m, ()) at top", "the part's type and pc")
            .not_on("left p (m, ()) : nat at bot", "the part's type and pc")
            .not_on("left pr (m, ()) at bot", "a typed part"),
        step(PartsRelated, "terms q (m, ()) ≈ q (n, ()) under s")
            .leaves("values (m, ()) ≈ (n, ()) : nat * unit")
            .not_on("terms q (m, ()) ≈ q (n, ())", "the part's type and locks")
            .not_on("terms q (m, ()) ≈ p (n, ()) under s", "one typed part"),
    ]
}

pub fn bind() -> Vec<Step> {
    const SURE: &str = "a subterm that is sure to run";
    const ALIKE: &str = "contexts that are alike";
    vec![
        step(BindBoth(Sides::both(1), ty("nat")), "opened s in !l ~ opened s in !h")
            .leaves("!l ~ !h : nat under s")
            .leaves("opened s in n0 ~ opened s in n0")
            .not_on("opened s in !l ~ opened t in !h", ALIKE)
            .not_on("opened s in !l ~ closed s in !h", ALIKE)
            .not_on("closed s in !l ~ inl !h", ALIKE)
            .not_on("when s then () else !l ~ when s then () else !h", SURE)
            .not_on("opens left t ⊢ opened s in !l ~ opened s in !h", MOVED)
            .not_on(
                "printed progress ⊢ opened s in !l ~ opened s in !h",
                "a reading in which no stuck term is related",
            ),
        step(BindAlone(Left, 1, ty("nat")), "l := !h ~ ()")
            .leaves("!h ~ n0 : nat^top")
            .leaves("l := n0 ~ ()")
            .not_by(BindAlone(Left, 1, ty("ref nat")), "Figure 5, and a type of data")
            .not_on("l := !h at top", "Figure 5, and a type of data")
            .not_on("when s then () else !h ~ ()", SURE)
            .not_on("m := !h ~ ()", "a subterm that deep"),
        step(BindAlone(Left, 1, ty("nat")), "l := (fun z -> z + m) 1 ~ ()")
            .leaves("(fun z -> z + m) 1 ~ n0 : nat^top")
            .leaves("(fun z -> z + m) 1 yields n0 ⊢ l := n0 ~ ()")
            .not_on("l := m ~ ()", "a subterm that deep"),
        // An unknown function may read a cell, and an unknown sum may hold one that does.
        step(BindAlone(Left, 1, ty("nat")), "l := fst (f 1, 2) ~ ()")
            .leaves("fst (f 1, 2) ~ n0 : nat^top")
            .leaves("l := n0 ~ ()"),
        step(BindAlone(Left, 1, ty("nat")), "l := fst (x, 2) ~ ()")
            .leaves("fst (x, 2) ~ n0 : nat^top")
            .leaves("l := n0 ~ ()"),
        step(SameCall(0, Left, 1), "m * m yields k ⊢ l := m * m ~ ()")
            .leaves("l := k ~ ()")
            .not_on("m * n yields k ⊢ l := m * m ~ ()", "the result of that very call")
            .not_on("m * m yields k ⊢ when s then () else m * m ~ ()", SURE)
            .not_on("m * m yields k & opens left s ⊢ l := m * m ~ ()", MOVED),
        step(BindUnary(1, ty("nat")), "h := !l at top")
            .leaves("!l : nat at top")
            .leaves("h := n0 at top")
            .not_on("when s then () else !l at top", SURE)
            .not_on("h := !l ~ ()", "a claim of Figure 9"),
    ]
}
