//! A recipe for the start of a run: a rule for all its inputs, and exceptions to it.
//!
//! An input here is one choice, wherever it lies in a variable or a cell: a number, a tag, which cell a
//! reference points at, or which function of a family. It is known by its path from the variable or the
//! cell, so it stays the same input when another changes. The secret ones are chosen apart from the
//! public ones, and two plans with the same public choices make two related starts.

use crate::execution::values::{Form, Owner, Start, Values};
use fastrand::Rng;
use num_bigint::BigUint;
use num_traits::ToPrimitive;
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::collections::BTreeMap;
use std::hash::{BuildHasher, Hash};
use whr_relations::{Attacker, Side, Sides};
use whr_spec::{Context, Expr, LockSet, Shape, Term, Type};

/// A function has holes, which may be functions. After this many that are not constant, all are.
const MOST_FUNCTIONS: usize = 24;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Base {
    /// Each number is this, and each function is constant.
    Every(u64),
    /// Small numbers, or ones just above every numeral. All tags are `inl` for an even seed.
    Even { seed: u64, is_large: bool },
    /// Everything is drawn: a number is near a numeral, or has up to so many bits.
    Mixed { seed: u64, bits: u32 },
}

/// The public half of a start, or the secret half.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Choices {
    pub base: Base,
    /// By [`Input::path`].
    pub exceptions: BTreeMap<u64, BigUint>,
    pub opened: LockSet,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Plan {
    pub attacker: Attacker,
    pub steps: u64,
    /// Whether a function may be any of its family. That takes a millisecond to build.
    pub has_all_functions: bool,
    pub public: Choices,
    pub secret: Choices,
}

pub struct Input {
    pub path: u64,
    pub owner: Owner,
    /// The number, or the position of the form.
    pub value: BigUint,
    /// `None` for a number.
    pub forms: Option<usize>,
    pub is_a_function: bool,
    /// A number or a boolean, which a log can trace.
    term: Option<Term>,
}

impl Input {
    pub fn is_secret(&self) -> bool {
        self.owner != Owner::Both
    }

    /// A plan by itself is run as the left one.
    pub fn is_of_the_left_run(&self) -> bool {
        self.owner != Owner::Only(Side::Right)
    }
}

/// For the address of each input's term, its position.
pub fn addresses(inputs: &[Input]) -> FxHashMap<usize, usize> {
    let terms = inputs.iter().enumerate().filter(|(_, input)| input.is_of_the_left_run());
    terms.filter_map(|(index, input)| Some((input.term.as_ref()?.address(), index))).collect()
}

pub fn mixed(parts: impl Hash) -> u64 {
    Rng::with_seed(FxBuildHasher.hash_one(parts)).u64(..)
}

impl From<Base> for Choices {
    fn from(base: Base) -> Self {
        Self { base, exceptions: BTreeMap::new(), opened: LockSet::EMPTY }
    }
}

impl Base {
    /// One that differs from it in nearly every input.
    pub fn other(self) -> Self {
        match self {
            Self::Every(n) => Self::Every(n ^ 1),
            Self::Even { seed, is_large } => Self::Even { seed: seed + 1, is_large },
            Self::Mixed { seed, bits } => Self::Mixed { seed: mixed(seed), bits },
        }
    }

    /// `numerals` are the program's, in order.
    pub fn number(self, path: u64, numerals: &[BigUint]) -> BigUint {
        let rng = |seed: u64| Rng::with_seed(mixed((seed, path)));
        match self {
            Self::Every(n) => n.into(),
            Self::Even { seed, is_large } => {
                let least = numerals.last().filter(|_| is_large).cloned().unwrap_or_default();
                // Of the seed's parity, so that the next seed gives another.
                least + (2 * rng(seed).u64(1..8) + seed % 2)
            }
            Self::Mixed { seed, bits } => {
                let mut rng = rng(seed);
                match rng.choice(numerals).filter(|_| rng.u8(..4) == 0) {
                    Some(numeral) => (numeral + rng.u8(..3)).max(1u8.into()) - 1u8,
                    None => (rng.u64(..) >> (64 - bits)).into(),
                }
            }
        }
    }

    fn form(self, path: u64, count: usize, is_a_function: bool) -> usize {
        match self {
            Self::Every(_) if is_a_function => 0,
            Self::Every(n) => n as usize % count,
            Self::Even { seed, .. } if is_a_function => (2 - seed as usize % 2).min(count - 1),
            Self::Even { seed, .. } => seed as usize % 2,
            // The first few functions are the ones that do the most.
            Self::Mixed { seed, .. } if is_a_function && seed % 2 == 0 => {
                mixed((seed, path)) as usize % count.min(3)
            }
            Self::Mixed { seed, .. } => mixed((seed, path)) as usize % count,
        }
    }
}

impl Plan {
    pub fn new(attacker: Attacker, base: Base, steps: u64) -> Self {
        Self { attacker, steps, has_all_functions: false, public: base.into(), secret: base.into() }
    }

    pub fn half(&mut self, is_secret: bool) -> &mut Choices {
        if is_secret { &mut self.secret } else { &mut self.public }
    }

    pub fn set(&mut self, input: &Input, value: BigUint) {
        self.half(input.is_secret()).exceptions.insert(input.path, value);
    }

    /// With this plan's choices in the left run, and the secrets `right` in the other.
    pub fn start(
        &self,
        right: &Choices,
        values: &Values<'_>,
        context: &Context,
        numerals: &[BigUint],
    ) -> (Start, Vec<Input>) {
        let secrets = Sides::new(&self.secret, right);
        let (mut inputs, mut paths, mut roots) = (Vec::new(), Vec::new(), 0u64..);
        let mut functions_left = Sides::both(MOST_FUNCTIONS);
        let mut choose = |forms: &[Form], owner: Owner| {
            let path = paths.pop().unwrap_or_else(|| mixed(roots.next()));
            let (choices, side) = match owner {
                Owner::Both => (&self.public, None),
                Owner::Only(side) => (secrets[side], Some(side)),
            };
            let exception = choices.exceptions.get(&path);
            if is_number(&forms[0]) {
                let value =
                    exception.cloned().unwrap_or_else(|| choices.base.number(path, numerals));
                let term = Term::nat(value.clone());
                inputs.push(Input {
                    path,
                    owner,
                    value,
                    forms: None,
                    is_a_function: false,
                    term: Some(term.clone()),
                });
                return Form::Whole(Sides::both(term));
            }
            let is_a_function = matches!(forms[0], Form::Function(_));
            // A new cell is a last resort, since no command could reproduce the run.
            let count = forms.len() - usize::from(matches!(forms, [_, .., Form::NewCell(_)]));
            let (mut form, mut pick) = (forms[0].clone(), 0);
            if count > 1 && (!is_a_function || functions_left[side.unwrap_or(Side::Left)] > 0) {
                let by_the_base = || choices.base.form(path, count, is_a_function);
                pick = exception.and_then(BigUint::to_usize).unwrap_or_else(by_the_base) % count;
                let is_boolean =
                    matches!(forms, [Form::Inl(a), Form::Inr(b)] if is_unit(a) && is_unit(b));
                let term = is_boolean.then(|| Term::boolean(pick == 0));
                form = term.clone().map_or(forms[pick].clone(), |it| Form::Whole(Sides::both(it)));
                inputs.push(Input {
                    path,
                    owner,
                    value: pick.into(),
                    forms: Some(count),
                    is_a_function,
                    term,
                });
                for run in Side::BOTH.into_iter().filter(|run| side != Some(run.other())) {
                    let left = &mut functions_left[run];
                    *left = left.saturating_sub(usize::from(is_a_function && pick > 0));
                }
            }
            // The two parts of a secret are one input, in two runs.
            let inner =
                |part| if let Form::Secret(_) = form { path } else { mixed((path, pick, part)) };
            paths.extend((0..form.arity()).rev().map(inner));
            form
        };
        let mut start = values.start(self.attacker, context, &mut choose);
        start.locks = secrets.map(|it| context.locks.union(self.public.opened).union(it.opened));
        (start, inputs)
    }
}

fn is_unit(ty: &Type) -> bool {
    *ty.shape() == Shape::Unit
}

fn is_number(form: &Form) -> bool {
    matches!(form, Form::Whole(values) if matches!(values.left.expr(), Expr::Nat(_)))
}
