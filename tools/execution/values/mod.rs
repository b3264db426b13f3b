//! The one source of values and states of a type.
//!
//! [`Values::forms`] says what the outermost constructor of a value can be. The rest of this folder
//! applies it again to the parts, in one of three orders:
//!
//! | order | for | in |
//! | --- | --- | --- |
//! | a hole at a time | the refuter, which asks the prover about each half-made value | `draft` |
//! | all at once, by a choice at each constructor | the starts of plain runs | `starts` |
//! | every value, the simplest first | the knowledge sets of Section 5 | `list`, `combinations` |
//!
//! Values come in pairs, one for each run, and Figure 8 relates them by construction: they have one
//! constructor wherever the attacker sees the type, and are chosen apart wherever it does not.

mod combinations;
mod draft;
mod functions;
mod list;
mod recursion;
mod starts;
pub mod types;

pub use combinations::{all_states, sample_states};
pub use draft::{Draft, Hole};
pub use functions::{Template, secure_functions, typing_is_sound};
pub use list::Lists;
pub use starts::{Start, at_random, simplest};

use crate::limits::Deadline;
use num_bigint::BigUint;
use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};
use std::rc::Rc;
use whr_relations::{Attacker, Side, Sides, World};
use whr_spec::{
    Arrow, Expr, Layout, Location, Reading, Signature, StoreTyping, Substitution, Term, Type,
};

/// Which runs a value is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Owner {
    /// Both, for two values that are in Figure 8 at their type.
    Both,
    /// One, for a value that is in Figure 9. The other run's half of the pair means nothing.
    Only(Side),
}

/// The outermost constructor of a pair of values, with the types of the parts left to choose.
#[derive(Clone)]
pub enum Form {
    /// `()`, a number, or two matched locations.
    Whole(Sides<Term>),
    /// The attacker cannot see this type, so each run gets a value of its own.
    Secret(Type),
    Inl(Type),
    Inr(Type),
    Pair(Type, Type),
    /// The location of a cell of this type, which is added to the world.
    NewCell(Type),
    Function(Rc<Template>),
}

/// Alternatives, the simplest first.
pub type Forms = Rc<[Form]>;

/// Only a function has more than two.
type FormParts<T> = SmallVec<[T; 2]>;

thread_local! {
    /// Every boolean has one inside it, so it is made once.
    static UNIT: [Form; 1] = [Form::Whole(Sides::both(Term::unit()))];
}

impl Form {
    pub fn number(n: BigUint) -> Self {
        Self::Whole(Sides::both(Term::nat(n)))
    }

    /// How many values are chosen next, to go inside it.
    pub fn arity(&self) -> usize {
        self.parts(Owner::Both).len()
    }

    fn parts(&self, owner: Owner) -> FormParts<(&Type, Owner)> {
        match self {
            Self::Whole(_) | Self::NewCell(_) => FormParts::new(),
            Self::Secret(ty) => Side::BOTH.map(|side| (ty, Owner::Only(side))).into(),
            Self::Inl(ty) | Self::Inr(ty) => smallvec![(ty, owner)],
            Self::Pair(first, second) => [(first, owner), (second, owner)].into(),
            Self::Function(template) => template.holes.iter().map(|(_, ty)| (ty, owner)).collect(),
        }
    }

    /// One run's value, from that run's half of each of [`Form::parts`]. A new cell has none yet.
    fn assemble(&self, side: Side, part: impl Fn(usize) -> Term) -> Option<Term> {
        Some(match self {
            Self::Whole(values) => values[side].clone(),
            Self::Secret(_) => part(usize::from(side == Side::Right)),
            Self::Inl(_) => Expr::Inl(part(0)).into(),
            Self::Inr(_) => Expr::Inr(part(0)).into(),
            Self::Pair(..) => Term::pair(part(0), part(1)),
            Self::NewCell(_) => return None,
            Self::Function(template) if template.holes.is_empty() => template.term.clone(),
            Self::Function(template) if let [(x, _)] = template.holes[..] => {
                template.term.substitute(x, &part(0))
            }
            Self::Function(template) => {
                let holes = template.holes.iter().enumerate();
                let filled: Substitution = holes.map(|(i, (x, _))| (*x, part(i))).collect();
                template.term.close(&filled)
            }
        })
    }
}

/// The values of every type, given the numbers and the functions to draw on.
pub struct Values<'a> {
    pub signature: &'a Signature,
    pub numbers: Forms,
    /// Each must be related to itself at the arrow. There must be at least one.
    pub functions: Box<dyn Fn(&Arrow) -> Forms + 'a>,
    /// How many of the world's cells of one type a reference may point at.
    pub most_cells: usize,
    /// After it, a value is left with holes.
    pub deadline: Deadline,
    /// Added cells are numbered from a round hundred, so that a reader tells them from the program's.
    first_added: Location,
}

impl<'a> Values<'a> {
    /// For worlds that extend `store`.
    pub fn new(
        signature: &'a Signature,
        store: &StoreTyping,
        numbers: Forms,
        functions: impl Fn(&Arrow) -> Forms + 'a,
    ) -> Self {
        let declared = store.get_max().map_or(0, |(last, _)| last.index());
        let first_added = Location::new((declared / 100 + 1) * 100);
        let (functions, deadline) = (Box::new(functions), Deadline::NEVER);
        Self { signature, numbers, functions, most_cells: 8, deadline, first_added }
    }

    /// What it takes to try `terms` out: [`secure_functions`], and numbers near their numerals.
    pub fn for_terms(
        signature: &'a Signature,
        reading: Reading,
        store: &StoreTyping,
        terms: &[&Term],
        most_numerals: usize,
    ) -> Self {
        let numbers = number_forms(numbers_near(numerals(terms).iter().take(most_numerals)));
        Self::new(signature, store, numbers, secure_functions(signature, reading, None))
    }

    /// Lends `take` what a value of `ty` can be in `world`. There is always at least one form.
    pub fn forms<T>(
        &self,
        attacker: Option<Attacker>,
        world: &World,
        ty: &Type,
        owner: Owner,
        take: impl FnOnce(&[Form]) -> T,
    ) -> T {
        if owner == Owner::Both && !attacker.is_some_and(|attacker| attacker.sees(ty.policy())) {
            return take(&[Form::Secret(ty.clone())]);
        }
        match self.signature.layout(ty.shape()) {
            Layout::Unit => UNIT.with(|unit| take(unit)),
            Layout::Nat => take(&self.numbers),
            Layout::Sum(left, right) => take(&[Form::Inl(left), Form::Inr(right)]),
            Layout::Product(first, second) => take(&[Form::Pair(first, second)]),
            Layout::Ref(cell) => {
                let known = cells_of_type(world, &cell, owner).take(self.most_cells);
                let mut forms = SmallVec::<[Form; 4]>::new();
                for Sides { left, right } in known {
                    let first = Term::loc(left);
                    let second = if left == right { first.clone() } else { Term::loc(right) };
                    forms.push(Form::Whole(Sides::new(first, second)));
                }
                forms.push(Form::NewCell(cell.clone()));
                take(&forms)
            }
            Layout::Arrow(arrow) => take(&(self.functions)(&arrow)),
        }
    }

    /// A location after all that either run has in `world`.
    pub fn unused_location(&self, world: &World) -> Location {
        let after = |side: Side| Some(Location::new(world.stores[side].get_max()?.0.index() + 1));
        Side::BOTH.into_iter().filter_map(after).fold(self.first_added, Location::max)
    }

    /// Adds a matched pair of cells, at one location in both runs.
    fn add_cell(&self, world: &mut World, ty: &Type) -> Location {
        let l = self.unused_location(world);
        let Sides { mut left, right } = std::mem::take(&mut world.stores);
        // Usually the runs share one θ. With its second handle gone, it can grow in place.
        let right = (!right.ptr_eq(&left)).then_some(right);
        left.insert(l, ty.clone());
        let right = right.map_or_else(|| left.clone(), |right| right.update(l, ty.clone()));
        world.stores = Sides::new(left, right);
        world.bijection = world.bijection.with(l, l).unwrap_or_else(|| world.bijection.clone());
        l
    }
}

fn cells_of_type(world: &World, ty: &Type, owner: Owner) -> impl Iterator<Item = Sides<Location>> {
    let side = if let Owner::Only(side) = owner { side } else { Side::Left };
    let cells = world.stores[side].iter().filter(move |(_, own)| *own == ty);
    cells.filter_map(move |(l, _)| match owner {
        Owner::Only(_) => Some(Sides::both(*l)),
        Owner::Both => world.bijection.partner(side, *l).map(|partner| Sides::new(*l, partner)),
    })
}

/// The numbers that `terms` mention, the least first.
pub fn numerals(terms: &[&Term]) -> Vec<BigUint> {
    // A `def` that is used twice is one node, and is looked at once.
    let mut seen = FxHashSet::default();
    let mut numerals = Vec::new();
    for term in terms {
        let parts = term.descendants_where(|part| part.size() < 64 || seen.insert(part.address()));
        numerals.extend(parts.filter_map(|part| match part.expr() {
            Expr::Nat(n) => Some(n),
            _ => None,
        }));
    }
    numerals.sort_unstable();
    numerals.dedup();
    numerals.into_iter().cloned().collect()
}

/// 0, 1, and each numeral with its successor. So a comparison with a numeral can go either way.
pub fn numbers_near<'n>(
    numerals: impl IntoIterator<Item = &'n BigUint>,
) -> impl Iterator<Item = BigUint> {
    let near = numerals.into_iter().flat_map(|n| [n.clone(), n + 1u8]);
    [0u8, 1].map(BigUint::from).into_iter().chain(near)
}

/// In this order, without repeats.
pub fn number_forms(numbers: impl IntoIterator<Item = BigUint>) -> Forms {
    let mut seen = FxHashSet::default();
    numbers.into_iter().filter(|n| seen.insert(n.clone())).map(Form::number).collect()
}
