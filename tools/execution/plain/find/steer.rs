//! From a run's log to a start from which one of its tests, or what it shows, comes out otherwise.
//!
//! A leak takes two runs that agree on the public inputs and on what they release. So that is what is
//! asked for first: two that go the logged run's way up to the entry, and part there.

use super::plan::Plan;
use super::runner::Ran;
use crate::execution::equations::{Demand, Formula, FormulaId, Problem, Unsolved};
use crate::execution::machine::LogSubject;
use num_bigint::BigUint;
use rustc_hash::{FxHashMap, FxHashSet};
use std::cmp::Ordering;
use whr_relations::{Attacker, Side, Sides};
use whr_spec::{Expr, Signature, StoreTyping, Term, deep};

/// What may change. The left run is the new one, and the right one starts as the logged run.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Freedom {
    LeftSecrets,
    /// Every input of both.
    TwoRuns,
    /// Every input of the left run, and there is no other.
    OneRun,
}

/// What must stay as it is.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Kept {
    Nothing,
    Earlier,
    LaterReleases,
    /// Also the tests before those, which may decide what they release.
    LaterTests,
}

/// `plan`, and a run to hold it against if that is not the logged one.
pub struct Steered {
    pub plan: Plan,
    pub against: Option<Plan>,
}

/// Whether the entry turns on a secret.
pub fn is_secret(signature: &Signature, ran: &Ran, at: usize) -> bool {
    match ran.log.entries[at].subject {
        LogSubject::Test(Demand { operands: [a, b], .. }) => ran.is_secret[a] || ran.is_secret[b],
        LogSubject::When(lock) => !ran.plan.attacker.sees(signature.lock_policy(lock)),
        LogSubject::Shown(formula) => ran.is_secret[formula],
        LogSubject::Released(_) => false,
    }
}

/// The best start that was found, and whether more `work` for each question might find a better.
pub fn steer(signature: &Signature, ran: &Ran, at: usize, work: u64) -> (Option<Steered>, bool) {
    let (is_secret, mut gave_up) = (is_secret(signature, ran, at), false);
    let mut ask = |freedom, kept| {
        let solved = Steering::new(ran, freedom).solve(at, kept, work);
        gave_up |= matches!(solved, Err(Unsolved::GaveUp));
        solved.ok().map(|changes| applied(ran, changes))
    };
    let reached = match ran.log.entries[at].subject {
        LogSubject::When(_) => {
            let mut plan = ran.plan.clone();
            toggle(&mut plan, ran, at, is_secret);
            return (Some(Steered { plan, against: None }), false);
        }
        LogSubject::Test(_) => match ask(Freedom::OneRun, Kept::Earlier) {
            // Another way may lead there, as when a loop goes round more often.
            None => return (ask(Freedom::OneRun, Kept::Nothing), gave_up),
            reached => reached,
        },
        _ => None,
    };
    let is_last = last_release(ran).is_none_or(|last| last < at);
    let ways = [Kept::LaterTests, Kept::LaterReleases, Kept::Earlier].into_iter();
    let ways = ways.filter(|kept| is_secret && (!is_last || *kept == Kept::Earlier));
    let mut parting =
        ways.flat_map(|kept| [(Freedom::LeftSecrets, kept), (Freedom::TwoRuns, kept)]);
    (parting.find_map(|(freedom, kept)| ask(freedom, kept)).or(reached), gave_up)
}

/// One start for many tests, in a program too big for a run each. An earlier one has the say over an input.
pub fn steer_all(
    signature: &Signature,
    ran: &Ran,
    tests: impl Iterator<Item = usize>,
    work: u64,
) -> Plan {
    let (mut plan, mut changed) = (ran.plan.clone(), FxHashSet::default());
    for at in tests {
        let is_secret = is_secret(signature, ran, at);
        let freedom = if is_secret { Freedom::LeftSecrets } else { Freedom::OneRun };
        toggle(&mut plan, ran, at, is_secret);
        let changes =
            Steering::new(ran, freedom).solve(at, Kept::Nothing, work).unwrap_or_default();
        for (_, input, value) in changes.into_iter().filter(|it| changed.insert(it.1)) {
            plan.set(&ran.inputs[input], value);
        }
    }
    plan
}

/// If the entry is a `when`, opens or shuts its lock.
fn toggle(plan: &mut Plan, ran: &Ran, at: usize, is_secret: bool) {
    let logged = &ran.log.entries[at];
    if let LogSubject::When(lock) = logged.subject {
        let opened = &mut plan.half(is_secret).opened;
        *opened = if logged.outcome { opened.without(lock) } else { opened.with(lock) };
    }
}

fn last_release(ran: &Ran) -> Option<usize> {
    ran.log.entries.iter().rposition(|it| matches!(it.subject, LogSubject::Released(_)))
}

/// A run, an input's position, and its new value. A public input is the left run's.
type InputChange = (Side, usize, BigUint);

fn applied(ran: &Ran, changes: Vec<InputChange>) -> Steered {
    let mut plans = Sides::both(ran.plan.clone());
    for (side, input, value) in changes {
        let input = &ran.inputs[input];
        let runs = Side::BOTH.into_iter().filter(|run| *run == side || !input.is_secret());
        runs.for_each(|run| plans[run].set(input, value.clone()));
    }
    Steered { plan: plans.left, against: Some(plans.right).filter(|it| *it != ran.plan) }
}

/// The log's formulas, copied into a problem once for each run.
struct Steering<'r> {
    ran: &'r Ran,
    freedom: Freedom,
    problem: Problem,
    copies: FxHashMap<(Side, FormulaId), FormulaId>,
    unknowns: Vec<(Side, usize)>,
}

impl<'r> Steering<'r> {
    fn new(ran: &'r Ran, freedom: Freedom) -> Self {
        let (problem, copies, unknowns) = Default::default();
        Self { ran, freedom, problem, copies, unknowns }
    }

    fn solve(mut self, at: usize, kept: Kept, work: u64) -> Result<Vec<InputChange>, Unsolved> {
        let (ran, entries) = (self.ran, &self.ran.log.entries);
        let end = match kept {
            Kept::Nothing => 0,
            Kept::Earlier => at,
            Kept::LaterReleases | Kept::LaterTests => last_release(ran).map_or(at, |last| last + 1),
        };
        for (position, logged) in entries[..end].iter().enumerate() {
            let is_kept =
                position < at || kept == Kept::LaterTests && logged.place != entries[at].place;
            match logged.subject {
                LogSubject::Test(test) if is_kept => self.test(Sides::both(test)),
                LogSubject::Released(Some(formula)) if self.freedom != Freedom::OneRun => {
                    self.compare(formula, true)
                }
                _ => {}
            }
        }
        match entries[at].subject {
            LogSubject::Test(test) => self.test(Sides::new(test.negated(), test)),
            LogSubject::Shown(formula) => self.compare(formula, false),
            LogSubject::When(_) | LogSubject::Released(_) => {}
        }
        let values = self.unknowns.into_iter().zip(self.problem.solve(work)?);
        let changes = values.map(|((side, input), value)| (side, input, value));
        Ok(changes.filter(|(_, input, value)| ran.inputs[*input].value != *value).collect())
    }

    fn test(&mut self, tests: Sides<Demand>) {
        let runs = if self.freedom == Freedom::TwoRuns { &Side::BOTH[..] } else { &[Side::Left] };
        for &side in runs {
            let operands = tests[side].operands.map(|it| self.copy(side, it));
            self.problem.demand(Demand { operands, ..tests[side] });
        }
    }

    fn compare(&mut self, formula: FormulaId, holds: bool) {
        let both = Side::BOTH.map(|side| self.copy(side, formula));
        self.problem.demand(Demand { holds, ..Demand::equal(both) });
    }

    fn copy(&mut self, side: Side, id: FormulaId) -> FormulaId {
        let side = if self.ran.is_secret[id] { side } else { Side::Left };
        if let Some(copy) = self.copies.get(&(side, id)) {
            return *copy;
        }
        let copy = match &self.ran.log.formulas[id] {
            Formula::Unknown(input) => self.input(side, *input),
            Formula::Number(n) => self.problem.number(n.clone()),
            Formula::Of(calculation, operands) => {
                let operands = operands.map(|operand| deep(|| self.copy(side, operand)));
                self.problem.calculate(*calculation, operands)
            }
        };
        self.copies.insert((side, id), copy);
        copy
    }

    fn input(&mut self, side: Side, position: usize) -> FormulaId {
        let input = &self.ran.inputs[position];
        if self.freedom == Freedom::LeftSecrets && !(input.is_secret() && side == Side::Left) {
            return self.problem.number(input.value.clone());
        }
        self.unknowns.push((side, position));
        let unknown = self.problem.unknown(input.value.clone());
        if let Some(forms) = input.forms {
            let operands = [unknown, self.problem.number(forms)];
            self.problem.demand(Demand { operands, order: Ordering::Less, holds: true });
        }
        unknown
    }
}

/// Whether `branching` is small, assigns to cells that the attacker does not see, and has no other
/// effect. Such a test is less likely to lead to a leak than one whose result is used.
pub fn only_writes_unseen(attacker: Attacker, store: &StoreTyping, branching: &Term) -> bool {
    let is_unseen = |target: &Term| match target.expr() {
        Expr::Loc(l) => store.get(l).is_some_and(|ty| !attacker.sees(ty.policy())),
        _ => false,
    };
    let may_be_seen = |part: &Term| match part.expr() {
        Expr::Assign(target, _) => !is_unseen(target),
        Expr::App(function, _) => !matches!(function.expr(), Expr::Lambda(..)),
        expr => matches!(expr, Expr::New(..) | Expr::Open(..) | Expr::Close(..)),
    };
    branching.size() <= 64
        && branching.descendants().any(|part| matches!(part.expr(), Expr::Assign(..)))
        && !branching.descendants().any(may_be_seen)
}
