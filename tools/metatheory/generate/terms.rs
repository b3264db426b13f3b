//! The search for a derivation: which rule to try next, and when to stop.

use super::Generator;
use super::rules::{RuleKind, kind};
use std::sync::LazyLock;
use whr_spec::{LockSet, Policy, Rule, Term, Type, Waivers, deep};

/// `Σ` and `pc`. The rest of the context is in the generator's scope.
#[derive(Clone)]
pub(super) struct LocksAndPc {
    pub locks: LockSet,
    pub pc: Policy,
}

impl LocksAndPc {
    pub fn under(&self, locks: LockSet) -> Self {
        Self { locks, pc: self.pc.clone() }
    }
}

/// The rules that have a waived premise. Figure 3 is reached through `sub`.
pub(super) fn weakened(waivers: Waivers) -> Vec<Rule> {
    let named = |name| Rule::ALL.iter().copied().find(|rule| rule.name() == name);
    waivers.iter().map(|condition| named(condition.rule_name()).unwrap_or(Rule::Sub)).collect()
}

/// Each rule that has premises, as often as its weight says; more often if it is weakened.
pub(super) fn deck(weakened: &[Rule]) -> Vec<Rule> {
    let copies = |rule: Rule| match kind(rule) {
        RuleKind::Leaf => 0,
        RuleKind::Value(weight) | RuleKind::Computation(weight) if weakened.contains(&rule) => {
            weight + 8
        }
        RuleKind::Value(weight) | RuleKind::Computation(weight) => weight,
    };
    Rule::ALL.iter().flat_map(|rule| std::iter::repeat_n(*rule, copies(*rule))).collect()
}

/// The orders in which to try the rules that can finish a term, one from each place in
/// [`Rule::ALL`]: constants, then other values, then `var`.
static FINISHING_ORDERS: LazyLock<Vec<Vec<Rule>>> = LazyLock::new(|| {
    let from = |place: usize| {
        let in_turn = || Rule::ALL[place..].iter().chain(&Rule::ALL[..place]).copied();
        let leaves = in_turn().filter(|rule| *rule != Rule::Var && kind(*rule) == RuleKind::Leaf);
        let values = in_turn().filter(|rule| matches!(kind(*rule), RuleKind::Value(_)));
        leaves.chain(values).chain([Rule::Var]).collect()
    };
    (0..Rule::ALL.len()).map(from).collect()
});

pub(super) fn effort(size: usize) -> usize {
    size.saturating_mul(16).saturating_add(32)
}

impl Generator {
    /// A term of type `goal`, by any rule.
    pub(super) fn premise(&mut self, at: &LocksAndPc, goal: &Type, size: usize) -> Option<Term> {
        const TRIES: usize = 8;
        for _ in 0..if size > 1 && !self.deck.is_empty() { TRIES } else { 0 } {
            let Some(left) = self.effort.checked_sub(1) else { break };
            self.effort = left;
            let rule = self.deck[self.rng.usize(..self.deck.len())];
            if let found @ Some(_) = deep(|| self.apply(rule, at, goal, size)) {
                return found;
            }
        }
        deep(|| self.smallest(at, goal))
    }

    /// A variable or a constant if one fits, and otherwise the goal's own constructor.
    fn smallest(&mut self, at: &LocksAndPc, goal: &Type) -> Option<Term> {
        let variable_first = !self.one_in(3);
        if variable_first && let found @ Some(_) = self.apply(Rule::Var, at, goal, 1) {
            return found;
        }
        let rules = &FINISHING_ORDERS[self.rng.usize(..FINISHING_ORDERS.len())];
        rules.iter().find_map(|rule| self.apply(*rule, at, goal, 1))
    }

    /// Shares out what is left of `size` after one node.
    pub(super) fn split<const N: usize>(&mut self, size: usize) -> [usize; N] {
        let mut left = size.saturating_sub(1 + N);
        let mut shares = std::array::from_fn(|index| {
            let share = if index + 1 == N { left } else { self.rng.usize(..=left) };
            left -= share;
            share + 1
        });
        self.rng.shuffle(&mut shares);
        shares
    }
}
