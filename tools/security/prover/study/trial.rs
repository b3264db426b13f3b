//! Running a goal's two terms on small numbers, in the order in which the search takes their steps.
//! Cells and unknown functions give numbers at random.

use super::clues::constants;
use super::leaves::{is_small, kind_of};
use crate::limits::{Deadline, charge_step};
use crate::security::prover::arithmetic::{Valued, corrected, value_at};
use crate::security::prover::guesses::{Heads, Manner, who_goes_round};
use crate::security::prover::reading::{Asking, Focus, Next, focus};
use fastrand::Rng;
use num_bigint::BigUint;
use num_integer::Integer;
use rustc_hash::FxHashMap;
use std::slice::from_ref;
use whr_kernel::{Game, Goal, Kind, Library, Polynomial, Stand, location};
use whr_relations::{Side, Sides};
use whr_spec::{Expr, Layout, Policy, Shape, Term, Type, deep};

const LARGEST_SMALL: i64 = 8;
const BITS_OF_A_DIVIDEND: u8 = 24;
const MOST_RUNS: usize = 80;
const MOST_STEPS_IN_A_RUN: usize = 900;
const MOST_STEPS: usize = 10_000;

/// What the trials share with the search.
pub struct Bench<'b> {
    pub game: &'b Game<'b>,
    pub heads: &'b mut Heads,
    pub deadline: Deadline,
    pub manner: Manner,
    /// How many rounds each run makes, when both go round.
    pub rounds: Sides<usize>,
}

/// One who follows the runs.
pub trait Watcher {
    /// A run is about to begin.
    fn begin(&mut self);

    /// Some runs are at a head, and those that are `going` will go round. `false` ends the trial.
    fn at_heads(&mut self, trial: &TrialRun<'_, '_>, going: Sides<bool>) -> bool;

    fn after_a_step(&mut self, _: &TrialRun<'_, '_>, _: Side) {}

    /// Neither run can go on.
    fn end(&mut self, _: &TrialRun<'_, '_>) {}
}

pub struct TrialRun<'t, 'b> {
    pub bench: &'t mut Bench<'b>,
    /// It has the types of the cells and the functions, also of those that the trial has made.
    pub goal: Goal,
    pub stand: Stand,
    /// The watcher's other terms, with the numbers of this trial.
    pub beside: Vec<Term>,
    /// How many steps the runs have taken together.
    pub meetings: usize,
    random: Rng,
    has_drawn: bool,
    steps_left: usize,
}

/// Why a run does not go on by itself.
enum Pause {
    Head,
    Waiting,
    Over,
}

/// A number for each of the leaves' unknown ones, such that the goal's facts hold. `pick` suggests them.
fn numbers_for(
    (game, goal): (&Game<'_>, &Goal),
    leaves: &[Term],
    random: &mut Rng,
    pick: impl Fn(&mut Rng) -> i64,
) -> Option<Valued> {
    let numbers = &goal.numbers;
    let symbols = leaves.iter().filter(|it| game.is_a_number(it)).filter_map(location);
    let mut start = Valued::default();
    for symbol in symbols.chain(numbers.polynomials().flat_map(Polynomial::variables)) {
        start.entry(symbol).or_insert_with(|| pick(random));
    }
    let naturals = Vec::from_iter(numbers.named.values().cloned().map(whr_kernel::Fact::natural));
    let facts = Vec::from_iter(numbers.facts.iter().chain(&naturals));
    let mut values = corrected(start, (&facts, &numbers.results), random)?;
    for (name, own) in &numbers.named {
        values.insert(*name, value_at(own, |x| values[&x])?);
    }
    Some(values)
}

/// Some values that the leaves may have in `goal`, with 0 for each that is no number.
pub fn examples(at: (&Game<'_>, &Goal), leaves: &[Term]) -> Vec<Vec<i64>> {
    let mut random = Rng::with_seed(0);
    let example = |_| {
        let values = numbers_for(at, leaves, &mut random, |it| it.i64(0..=LARGEST_SMALL))?;
        let value = |leaf: &Term| {
            location(leaf).map_or(small(leaf), |it| Some(*values.get(&it).unwrap_or(&0)))
        };
        leaves.iter().map(value).collect()
    };
    (0..LARGEST_SMALL).filter_map(example).collect()
}

/// A numeral's value if it fits, and 0 for any other term.
pub fn small(leaf: &Term) -> Option<i64> {
    if let Expr::Nat(n) = leaf.expr() { n.try_into().ok() } else { Some(0) }
}

impl Bench<'_> {
    pub fn is_a_head(&mut self, redex: &Term) -> bool {
        self.heads.meet(redex);
        self.heads.is_one(redex)
    }

    /// Runs the goal's terms many times. They are the first two of `terms`.
    pub fn try_out(&mut self, goal: &Goal, terms: &[Term], watcher: &mut impl Watcher) {
        let leaves = &super::leaves(self.game, terms);
        let (Ok(stand), game) = (goal.stand(), self.game) else { return };
        let divides = |it: &Term| it.descendants().any(|it| Library::division_in(it).is_some());
        let (divides, mut near) = (goal.claim.terms().any(divides), constants(goal, leaves));
        near.retain(|it| (LARGEST_SMALL..1 << 40).contains(it));
        let pick = |random: &mut Rng| match (random.u8(0..8), random.choice(&near)) {
            (0 | 1, Some(constant)) => constant + random.i64(-LARGEST_SMALL..=LARGEST_SMALL),
            (2..=4, _) if divides => {
                random.i64(0..1 << BITS_OF_A_DIVIDEND) >> random.u8(0..BITS_OF_A_DIVIDEND)
            }
            (5, _) => random.i64(0..=2 * LARGEST_SMALL),
            _ => random.i64(0..=LARGEST_SMALL),
        };
        let (mut random, mut steps, mut tried) = (Rng::with_seed(0), 0, Vec::new());
        for _ in 0..MOST_RUNS {
            if steps > MOST_STEPS || self.deadline.has_passed() {
                return;
            } else if let Some(numbers) = numbers_for((game, goal), leaves, &mut random, pick)
                && !tried.contains(&numbers)
            {
                let (goal, stand, random) = (goal.clone(), stand.clone(), random.fork());
                let (beside, steps_left) = (terms[2..].to_vec(), MOST_STEPS_IN_A_RUN);
                let mut trial = TrialRun {
                    bench: self,
                    goal,
                    stand,
                    beside,
                    meetings: 0,
                    has_drawn: false,
                    random,
                    steps_left,
                };
                trial.fill_in(leaves, &numbers);
                watcher.begin();
                trial.run(watcher);
                tried.extend((!trial.has_drawn).then_some(numbers));
                steps += MOST_STEPS_IN_A_RUN - trial.steps_left;
            }
        }
    }
}

impl TrialRun<'_, '_> {
    fn fill_in(&mut self, leaves: &[Term], numbers: &Valued) {
        let game = self.bench.game;
        let mut values =
            FxHashMap::from_iter(numbers.iter().map(|(x, n)| (*x, Term::nat(n.unsigned_abs()))));
        for sum in leaves.iter().filter(|it| kind_of(game, it) == Some(Kind::Sum)) {
            let shape =
                Side::BOTH.into_iter().find_map(|side| self.goal.shape_of(side, sum)).cloned();
            let value = shape.map(|it| self.values_of(&it, true).left);
            values.extend(location(sum).zip(value));
        }
        let Sides { left, right } = &mut self.stand.terms;
        for term in [left, right].into_iter().chain(&mut self.beside) {
            *term =
                term.replace_locations_from(game.first_symbol, &mut |it| values.get(&it).cloned());
        }
        self.goal.numbers = Default::default();
    }

    /// A value for each run. If they `are_related`, they are equal where the attacker can see.
    fn values(&mut self, ty: &Type, are_related: bool) -> Sides<Term> {
        let are_related = are_related && self.goal.sees(ty.policy()).unwrap_or(true);
        self.values_of(ty.shape(), are_related)
    }

    fn values_of(&mut self, shape: &Shape, are_related: bool) -> Sides<Term> {
        self.steps_left = self.steps_left.saturating_sub(1);
        self.has_drawn |= *shape != Shape::Unit;
        match self.bench.game.layout(shape) {
            _ if self.steps_left == 0 => Sides::both(Term::unit()),
            Layout::Product(a, b) => {
                let [a, b] = [a, b].map(|ty| deep(|| self.values(&ty, are_related)));
                Sides::from_fn(|side| Term::pair(a[side].clone(), b[side].clone()))
            }
            Layout::Nat | Layout::Sum(..) if !are_related => {
                Sides::from_fn(|side| self.values_of(shape, true)[side].clone())
            }
            Layout::Nat => Sides::both(Term::nat(self.random.u64(0..=LARGEST_SMALL as u64))),
            Layout::Sum(left, right) => {
                let (tag, ty): (fn(Term) -> Expr, _) =
                    if self.random.bool() { (Expr::Inl, left) } else { (Expr::Inr, right) };
                deep(|| self.values(&ty, true)).map(|it| tag(it.clone()).into())
            }
            _ => {
                let game = self.bench.game;
                let policy = if are_related { game.signature.bot().clone() } else { Policy::top() };
                self.goal.any_related(game, &Type::new(shape.clone(), policy), &[])
            }
        }
    }

    fn focus<'t>(&self, side: Side, term: &'t Term) -> Option<Focus<'t>> {
        focus(self.bench.game, &self.goal, side, term, self.stand.base()).ok()
    }

    /// What the step gives each run. `None` if it is none.
    fn results(&mut self, at: &Focus<'_>, is_together: bool) -> Option<Sides<Term>> {
        Some(match &at.next {
            Next::Become(result, _) => Sides::both(result.clone()),
            Next::Divide(..) => Sides::both(divided(at.redex.term)?),
            Next::Read { ty, .. } | Next::Opaque(Some((ty, _))) => self.values(ty, is_together),
            Next::Write(write) if write.cell.is_some() => Sides::both(Term::unit()),
            Next::Write(write) => self.values_of(&Shape::Ref(write.ty.clone()), is_together),
            _ => return None,
        })
    }

    fn step(&mut self, side: Side, at: &Focus<'_>, result: Term, watcher: &mut impl Watcher) {
        charge_step(at.redex.congruences().count());
        self.steps_left = self.steps_left.saturating_sub(1);
        self.stand.terms[side] = at.redex.plug(result);
        match is_small([&self.stand.terms[side]]) {
            true => watcher.after_a_step(self, side),
            false => self.steps_left = 0,
        }
    }

    fn is_quiet(&self, at: &Focus<'_>) -> bool {
        at.policy(self.bench.game).is_none_or(|it| self.goal.is_quiet(it).unwrap_or(false))
    }

    fn run_ahead(&mut self, side: Side, mut may_unfold: bool, watcher: &mut impl Watcher) -> Pause {
        while self.steps_left > 0 {
            let term = self.stand.terms[side].clone();
            let Some(at) = self.focus(side, &term) else { break };
            let is_free =
                || at.is_free(self.bench.game, &self.goal, self.stand.base()).unwrap_or(false);
            let is_free = self.is_quiet(&at) && (!self.stand.is_binary() || is_free());
            if !std::mem::take(&mut may_unfold) && self.bench.is_a_head(at.redex.term) {
                return Pause::Head;
            } else if !is_free && !matches!(at.next, Next::Value | Next::Opaque(None)) {
                return Pause::Waiting;
            }
            let Some(results) = self.results(&at, false) else { break };
            self.step(side, &at, results[side].clone(), watcher);
        }
        Pause::Over
    }

    fn run(&mut self, watcher: &mut impl Watcher) {
        let mut going = Sides::both(false);
        loop {
            let mut pauses = Sides::from_fn(|side| self.run_ahead(side, going[side], watcher));
            for side in Side::BOTH.into_iter().filter(|_| going == Sides::both(true)) {
                for _ in 1..self.bench.rounds[side] {
                    pauses[side] = self.run_ahead(side, true, watcher);
                }
            }
            if self.steps_left == 0 {
                return;
            }
            let terms = self.stand.terms.clone();
            let foci = Sides::from_fn(|side| self.focus(side, &terms[side]));
            let heads = Sides::from_fn(|side| {
                foci[side]
                    .as_ref()
                    .map(|it| it.redex.term)
                    .filter(|_| matches!(pauses[side], Pause::Head))
            });
            let are_alike = || {
                super::leaves_like(self.bench.game, from_ref(&terms.left), from_ref(&terms.right))
                    .is_some()
            };
            going = who_goes_round(&terms, heads, are_alike, self.bench.manner);
            if going != Sides::both(false) && !watcher.at_heads(self, going) {
                return;
            } else if going == Sides::both(false) && self.reply(&foci, watcher).is_none() {
                return watcher.end(self);
            }
        }
    }

    /// C_Par if the steps are of one kind, and otherwise C_L or C_R.
    fn reply(&mut self, foci: &Sides<Option<Focus<'_>>>, watcher: &mut impl Watcher) -> Option<()> {
        let (left, right) = (foci.left.as_ref()?, foci.right.as_ref()?);
        let results = match (&left.next, &right.next) {
            // That is a leak, or a release that ends the game.
            (Next::Write(a), Next::Write(b))
                if self.bench.game.is_a_number(&a.value)
                    && a.value != b.value
                    && !self.is_quiet(left) =>
            {
                return None;
            }
            (Next::Become(a, _), Next::Become(b, _)) => Sides::new(a.clone(), b.clone()),
            (a, b) if std::mem::discriminant(a) == std::mem::discriminant(b) => {
                self.results(left, true)?
            }
            _ => {
                let mut runs = [(Side::Left, left), (Side::Right, right)].into_iter();
                let (side, at, results) = runs.find_map(|(side, at)| {
                    Some((side, at, self.is_quiet(at).then(|| self.results(at, false))??))
                })?;
                self.step(side, at, results[side].clone(), watcher);
                return Some(());
            }
        };
        self.meetings += 1;
        self.step(Side::Left, left, results.left, watcher);
        self.step(Side::Right, right, results.right, watcher);
        Some(())
    }
}

fn divided(redex: &Term) -> Option<Term> {
    let (library, [a, b]) = Library::division_in(redex)?;
    let (Expr::Nat(a), Expr::Nat(b)) = (a.expr(), b.expr()) else { return None };
    let (quotient, rest) = if *b == BigUint::ZERO { (b.clone(), a.clone()) } else { a.div_rem(b) };
    Some(Term::nat(if library == Library::Remainder { rest } else { quotient }))
}
