//! The steps of one run, and the attacker's move.

use crate::notation::{lock, locks};
use crate::steps::{MOVED, NOT_PURE, Step, UNANSWERED, step};
use whr::relations::Side::{Left, Right};
use whr_kernel::Move::*;

pub fn alone() -> Vec<Step> {
    const OLDER: &str = "facts about older cells of the same run";
    vec![
        step(Ahead(Left, locks("s")), "when s then fst (1, 2) else 3 ~ ()")
            .leaves("when s then 1 else 3 ~ ()")
            .not_on("when s then 1 else 3 ~ ()", "a step that tests no lock")
            .not_on("when s then (open t in 1) else 3 ~ ()", "a quiet step")
            .not_on("when s then !h else 3 ~ ()", NOT_PURE)
            .not_on("shuts left s ⊢ when s then fst (1, 2) else 3 ~ ()", MOVED),
        step(AloneSteps(Left, 1), "open u in () ~ ()")
            .leaves("▷ opened u in () ~ ()")
            .not_by(AloneSteps(Left, 0), "a step")
            .not_by(AloneSteps(Left, 3), NOT_PURE)
            .not_on("open s in () ~ ()", "a quiet step")
            .not_on("when s then 1 else 2 ~ ()", UNANSWERED)
            .not_on("f 1 ~ ()", NOT_PURE)
            .not_on("1 1 ~ ()", NOT_PURE)
            .not_on("m := fst (1, 2) ~ ()", "an assignment to a cell"),
        // The attacker chooses afresh after each step.
        step(AloneSteps(Left, 1), "opens left s ⊢ when s then fst (1, 2) else 3 ~ ()")
            .leaves("▷ when s then 1 else 3 ~ ()")
            .not_by(AloneSteps(Left, 2), UNANSWERED),
        step(AloneSteps(Left, 1), "open s in () at bot")
            .leaves("▷ opened s in () at bot")
            .not_on("open s in () at top", "a quiet step")
            .not_by(AloneSteps(Right, 1), "a run that plays"),
        step(AloneSteps(Left, 1), "printed progress ⊢ 1 1 ~ ()")
            .not_on("printed progress ⊢ if x then 1 else 2 ~ ()", NOT_PURE)
            .not_on("printed progress ⊢ m + 1 ~ ()", NOT_PURE)
            .not_on("printed progress ⊢ f' 1 ~ ()", NOT_PURE),
        step(AloneRead(Left), "left c : ref nat ⊢ !c ~ ()")
            .leaves("▷ n0 ~ ()")
            .not_on("right c : ref nat ⊢ !c ~ ()", "a cell of the world")
            .not_on(
                "printed state-typing & left c : ref nat ⊢ !c ~ ()",
                "a cell with well-formed contents",
            ),
        step(AloneWrite(Left), "lacks s ⊢ r := m ~ ()")
            .leaves("left m : nat")
            .leaves("▷ () ~ ()")
            .not_on("holds s ⊢ r := m ~ ()", "a quiet write")
            .not_on("r := m ~ ()", "a quiet write")
            .not_on("lacks s ⊢ l := m ~ ()", "a quiet write")
            .not_on("lacks s ⊢ c := m ~ ()", "a cell of the world")
            .not_on("lacks s ⊢ new(m, nat^top) ~ ()", "the other kind of write"),
        step(AloneWrite(Left), "h := 1 at top")
            .leaves("left 1 : nat")
            .leaves("▷ () at top")
            .not_on("r := 1 at top", "a quiet write"),
        step(AloneAllocate(Left, vec![0]), "left c : ref nat ⊢ new(m, nat^top) ~ ()")
            .leaves("left m : nat")
            .leaves("▷ c0 ≠ c & left c0 : ref nat^top ⊢ c0 ~ ()")
            .not_on("left c : ref nat ⊢ new(m, nat) ~ ()", "a quiet write")
            .not_on("right c : ref nat ⊢ new(m, nat^top) ~ ()", OLDER),
        step(AloneAllocateOutside(Left), "new((), nat^top) ~ ()")
            .leaves("▷ c0 ~ ()")
            .not_on("new((), nat) ~ ()", "a quiet write")
            .not_on("h := () ~ ()", "the other kind of write"),
    ]
}

pub fn challenge() -> Vec<Step> {
    vec![
        step(Challenge(Right, lock("s")), "!l ~ !l")
            .leaves("opens right s ⊢ !l ~ !l")
            .leaves("shuts right s ⊢ !l ~ !l")
            .not_on("!l ~ !l under s", "an undecided lock")
            .not_on("!l at bot", "a run that plays"),
        step(ChallengeBoth(lock("s")), "!l ~ !l")
            .leaves("opens left s & opens right s ⊢ !l ~ !l")
            .leaves("shuts left s & shuts right s ⊢ !l ~ !l")
            .not_by(ChallengeBoth(lock("u")), "a lock that the attacker sees")
            .not_on("opens right s ⊢ !l ~ !l", "an undecided lock"),
        step(ChallengeIgnored, "opens left s ⊢ !l ~ 1")
            .leaves("!l ~ 1")
            .not_on("opens left s ⊢ 1 ~ 1", "a run that is not over")
            .not_on("opens left s ⊢ o + 1 ~ 1", "a run that is not over")
            .not_on("opens left s ⊢ inl (f' 1) ~ 1", "a run that is not over")
            .not_on("opens left s ⊢ p (1, ()) ~ 1", "a run that is not over"),
    ]
}
