//! A row of a table: a step that the kernel accepts, all that it leaves, and near misses that it refuses.

use crate::notation::{extended, game_and_goal};
use crate::proof::{conjecture, verdict};
use whr_kernel::{Goal, Move, Strategy, Unmet};

pub const STALE: &str = "symbols that are in use";
pub const MOVED: &str = "an attacker who has yet to move";
pub const UNANSWERED: &str = "an answer to each `when` on the way";
pub const NOT_PURE: &str = "a step that needs no state and no symbol";
pub const NO_EVIDENCE: &str = "evidence about the numbers";

type Text = &'static str;

pub struct Step {
    goal: Text,
    by: Move,
    premises: Vec<Text>,
    wrong: Vec<(Text, Move, Unmet)>,
    is_a_plain_split: bool,
}

/// A step with no premise, unless it [leaves](Step::leaves) some.
pub fn step(by: Move, goal: Text) -> Step {
    Step { goal, by, premises: Vec::new(), wrong: Vec::new(), is_a_plain_split: false }
}

impl Step {
    /// The next premise, with the facts that it adds. `▷` marks one at a lower index.
    pub fn leaves(mut self, premise: Text) -> Self {
        self.premises.push(premise);
        self
    }

    /// The same move is refused on this goal.
    pub fn not_on(self, goal: Text, demand: Text) -> Self {
        let by = self.by.clone();
        self.not(by, goal, demand)
    }

    /// This move is refused on the same goal.
    pub fn not_by(self, by: Move, demand: Text) -> Self {
        let goal = self.goal;
        self.not(by, goal, demand)
    }

    pub fn not(mut self, by: Move, goal: Text, demand: Text) -> Self {
        assert_eq!(by.name(), self.by.name());
        self.wrong.push((goal, by, Unmet(demand)));
        self
    }

    /// For a split that is sound on any goal. All that can be wrong is to leave out a case.
    pub fn not_with_one_case(self) -> Self {
        Self { is_a_plain_split: true, ..self }
    }

    pub fn refusing_rule(&self) -> Option<&'static str> {
        (self.is_a_plain_split || !self.wrong.is_empty()).then(|| self.by.name())
    }

    fn faults(&self) -> Vec<String> {
        let (name, mut faults) = (self.by.name(), Vec::new());
        let (game, goal) = game_and_goal(self.goal);
        let expected =
            Vec::from_iter(self.premises.iter().map(|text| {
                (text.starts_with('▷'), extended(&goal, text.trim_start_matches("▷ ")).1)
            }));
        let unnumbered = |own: Goal| Goal { next: goal.next, introduced: Vec::new(), ..own };
        let left = game.premises(goal.clone(), &self.by).map(|premises| {
            Vec::from_iter(premises.into_iter().map(|it| (it.is_later, unnumbered(it.goal))))
        });
        if left.as_ref() != Ok(&expected) {
            faults.push(format!("{name} on `{}` gives {left:?}, not {expected:?}", self.goal));
        }
        for (text, by, demand) in &self.wrong {
            let (game, goal) = game_and_goal(text);
            let refusal = game.premises(goal, by).err();
            if refusal != Some(*demand) {
                faults.push(format!("{name} on `{text}` gives {refusal:?}, not {demand:?}"));
            }
        }
        if self.is_a_plain_split
            && [2, 1].map(|cases| self.with_cases(cases))
                != [Ok(()), Err(Unmet("a move for each goal"))]
        {
            faults.push(format!("{name} does not ask for just two cases"));
        }
        faults
    }

    /// A proof of `()` that makes this move on its last goal, and goes on for this many cases.
    fn with_cases(&self, cases: usize) -> Result<(), Unmet> {
        use Move::*;
        let mut start = vec![ReturnBoth, ValuesLinked, LinkUnit, self.by.clone()];
        start.extend((0..cases).flat_map(|_| [ReturnOne, ValueUnit]));
        verdict(conjecture("()"), Strategy { start, ..Strategy::default() })
    }
}

pub fn check(steps: &[Step]) {
    let faults = Vec::from_iter(steps.iter().flat_map(Step::faults));
    assert!(faults.is_empty(), "{}", faults.join("\n\n"));
}
