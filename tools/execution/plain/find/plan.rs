//! A recipe for a start: a rule for all its inputs, and exceptions for those that a test asked for.
//!
//! An input here is one number or one boolean, wherever it lies in a variable or a cell. A public
//! one is in both runs, and a secret one counts once for each. They are numbered as they are made.

use super::steer::Change;
use crate::execution::values::{Form, Owner, Start, Values, at_random};
use fastrand::Rng;
use num_bigint::BigUint;
use rustc_hash::{FxHashMap, FxHashSet};
use whr_relations::{Attacker, Side, Sides};
use whr_spec::{Context, Expr, LockSet, Shape, Term, Type};

#[derive(Clone, Copy)]
pub enum Base {
    /// Everything is 0 or `inl`, but that the right run's secrets may be 1 or `inr`.
    Simplest { secrets_differ: bool },
    /// No two numbers are equal, and none is a numeral of the program, so each can be recognised.
    /// A function is one that is not constant, if there is a choice.
    Distinct { sums: Sums, seed: u64, is_large: bool },
}

/// Which form the public sums and references take, and the left run's secret ones.
#[derive(Clone, Copy)]
pub enum Sums {
    First,
    Second,
    Random,
}

#[derive(Clone)]
pub struct Plan {
    pub attacker: Attacker,
    pub base: Base,
    pub steps: u64,
    /// By input. A boolean is 0 for `inl` and 1 for `inr`.
    pub exceptions: im::OrdMap<usize, BigUint>,
    pub opened: Sides<LockSet>,
}

#[derive(Clone, Copy)]
pub struct Input {
    pub index: usize,
    pub is_secret: bool,
}

/// How to recognise the inputs of a start in a run's log.
#[derive(Default)]
pub struct Inputs {
    pub count: usize,
    pub has_secret: bool,
    /// By their value. Only exceptions can share one, and then the first few are listed.
    pub numbers: Sides<FxHashMap<BigUint, Vec<Input>>>,
    /// By the address of their term.
    pub booleans: FxHashMap<usize, Input>,
}

impl Plan {
    pub fn new(attacker: Attacker, base: Base, steps: u64) -> Self {
        Self { attacker, base, steps, exceptions: im::OrdMap::new(), opened: Sides::default() }
    }

    /// With a change that the run on `side` asked for. A `visible` lock is opened in both runs.
    pub fn with(mut self, side: Side, change: &Change, visible: LockSet) -> Self {
        match change {
            Change::Set(input, value) => drop(self.exceptions.insert(input.index, value.clone())),
            Change::Open(lock) => {
                for run in
                    Side::BOTH.into_iter().filter(|run| *run == side || visible.contains(*lock))
                {
                    self.opened[run] = self.opened[run].with(*lock);
                }
            }
        }
        self
    }

    /// `numerals` are the program's, in order.
    pub fn start(
        &self,
        values: &Values<'_>,
        context: &Context,
        numerals: &[BigUint],
    ) -> (Start, Inputs) {
        let (sums, seed) = match self.base {
            Base::Simplest { .. } => (Sums::First, 0),
            Base::Distinct { sums, seed, .. } => (sums, seed),
        };
        let (mut inputs, mut rng) = (Inputs::default(), Rng::with_seed(seed));
        let mut distinct = Distinct { rng: rng.fork(), used: FxHashSet::default(), numerals };
        let mut random = at_random(&mut rng, 0);
        let mut choose = |forms: &[Form], owner: Owner| {
            let input = Input { index: inputs.count, is_secret: owner != Owner::Both };
            let differs = owner == Owner::Only(Side::Right)
                && !matches!(self.base, Base::Simplest { secrets_differ: false });
            // A new cell is a last resort, since no command could reproduce the run.
            let choices = forms.len() - usize::from(matches!(forms, [_, .., Form::NewCell(_)]));
            let form = match sums {
                Sums::Random => random(forms, owner),
                _ if choices == 1 => forms[0].clone(),
                _ if matches!(
                    (&forms[0], self.base),
                    (Form::Function(_), Base::Distinct { .. })
                ) =>
                {
                    forms[1].clone()
                }
                _ => forms[usize::from(differs != matches!(sums, Sums::Second))].clone(),
            };
            inputs.has_secret |= input.is_secret && choices > 1;
            let exception = self.exceptions.get(&input.index);
            let value = match (forms, self.base) {
                ([Form::Inl(a), Form::Inr(b)], _) if is_unit(a) && is_unit(b) => {
                    let is_left = matches!(form, Form::Inl(_));
                    let boolean = Term::boolean(exception.map_or(is_left, |n| n.bits() == 0));
                    inputs.booleans.insert(boolean.address(), input);
                    boolean
                }
                _ if !is_number(&form) => return form,
                (_, Base::Simplest { .. }) => {
                    inputs.count += 1;
                    return exception.cloned().map_or(form, Form::number);
                }
                (_, Base::Distinct { is_large, .. }) => {
                    let drawn = distinct.next(is_large);
                    let n = exception.cloned().unwrap_or(drawn);
                    for side in Side::BOTH.into_iter().filter(|it| owner != Owner::Only(it.other()))
                    {
                        let equal = inputs.numbers[side].entry(n.clone()).or_default();
                        equal.extend((exception.is_none() || equal.len() < 3).then_some(input));
                    }
                    Term::nat(n)
                }
            };
            inputs.count += 1;
            Form::Whole(Sides::both(value))
        };
        let mut start = values.start(self.attacker, context, &mut choose);
        start.locks = self.opened.map(|opened| context.locks.union(*opened));
        (start, inputs)
    }
}

/// Numbers that are new and small, since a loop may count up to one.
struct Distinct<'a> {
    rng: Rng,
    used: FxHashSet<u64>,
    numerals: &'a [BigUint],
}

impl Distinct<'_> {
    fn next(&mut self, is_large: bool) -> BigUint {
        loop {
            let small = self.rng.u64(2..16 + 3 * self.used.len() as u64);
            let n = self.numerals.last().filter(|_| is_large).map_or(small.into(), |n| n + small);
            if self.used.insert(small) && self.numerals.binary_search(&n).is_err() {
                return n;
            }
        }
    }
}

fn is_unit(ty: &Type) -> bool {
    *ty.shape() == Shape::Unit
}

fn is_number(form: &Form) -> bool {
    matches!(form, Form::Whole(values) if matches!(values.left.expr(), Expr::Nat(_)))
}
