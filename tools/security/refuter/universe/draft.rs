//! Values under construction. Each hole is filled so that the finished values are related.

use super::Finite;
use num_bigint::BigUint;
use whr_relations::{Attacker, Side, Sides, World};
use whr_spec::{Arrow, Expr, Layout, Location, Term, Type, Var};

/// Which runs a hole stands in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Owner {
    /// Both, for two values that are in Figure 8 at the hole's type.
    Both,
    /// One, for a value that is in Figure 9.
    Only(Side),
}

/// A variable that stands for a value yet to be chosen.
#[derive(Clone, Debug)]
pub struct Hole {
    pub var: Var,
    pub ty: Type,
    pub owner: Owner,
}

#[derive(Clone)]
pub(super) struct Draft {
    pub attacker: Option<Attacker>,
    pub world: World,
    /// What was asked for. Where one run owns a slot, the other run's half means nothing.
    pub slots: Vec<Sides<Term>>,
    /// The last is filled first.
    pub holes: Vec<Hole>,
    /// The functions inside the slots.
    pub functions: Vec<(Sides<Term>, Arrow, Owner)>,
    holes_made: usize,
}

/// One way to fill a hole.
#[derive(Clone)]
pub(super) enum Filling {
    Value(Sides<Term>),
    /// A term for each run, with these variables for its own holes.
    Template(Sides<Term>, Vec<Hole>),
    NewCell(Type),
}

impl Draft {
    pub fn new(
        attacker: Option<Attacker>,
        world: &World,
        wanted: impl IntoIterator<Item = (Type, Owner)>,
    ) -> Self {
        let mut draft = Self {
            attacker,
            world: world.clone(),
            slots: Vec::new(),
            holes: Vec::new(),
            functions: Vec::new(),
            holes_made: 0,
        };
        for (ty, owner) in wanted {
            let var = draft.hole(ty, owner);
            draft.slots.push(Sides::both(Term::var(var)));
        }
        draft.holes.reverse();
        draft
    }

    fn hole(&mut self, ty: Type, owner: Owner) -> Var {
        let var = Var::new(&format!("#{}", self.holes_made));
        self.holes_made += 1;
        self.holes.push(Hole { var, ty, owner });
        var
    }
}

impl Finite<'_> {
    /// The ways to fill the draft's next hole, the simplest first. Never none, if there is a hole.
    pub(super) fn fillings(&self, draft: &Draft, hints: &[BigUint]) -> Vec<Filling> {
        let Some(Hole { ty, owner, .. }) = draft.holes.last() else { return Vec::new() };
        let (a, b) = (Var::new("?0"), Var::new("?1"));
        let hole = |var, ty: Type| Hole { var, ty, owner: *owner };
        let same = |expr: Expr, holes| Filling::Template(Sides::both(expr.into()), holes);
        if *owner == Owner::Both
            && !draft.attacker.is_some_and(|attacker| attacker.sees(ty.policy()))
        {
            let only = |var, side| Hole { var, ty: ty.clone(), owner: Owner::Only(side) };
            return vec![Filling::Template(
                Sides::new(Term::var(a), Term::var(b)),
                vec![only(a, Side::Left), only(b, Side::Right)],
            )];
        }
        match self.signature.layout(ty.shape()) {
            Layout::Unit => vec![Filling::Value(Sides::both(Term::unit()))],
            Layout::Nat => self
                .numbers(hints)
                .into_iter()
                .map(|n| Filling::Value(Sides::both(Term::nat(n))))
                .collect(),
            Layout::Sum(left, right) => {
                vec![
                    same(Expr::Inl(Term::var(a)), vec![hole(a, left)]),
                    same(Expr::Inr(Term::var(a)), vec![hole(a, right)]),
                ]
            }
            Layout::Product(first, second) => vec![same(
                Expr::Pair(Term::var(a), Term::var(b)),
                vec![hole(a, first), hole(b, second)],
            )],
            Layout::Ref(cell) => {
                let existing =
                    cells_of_type(&draft.world, &cell, *owner).into_iter().take(MOST_CELLS);
                existing
                    .map(|pair| Filling::Value(pair.map(|l| Term::loc(*l))))
                    .chain([Filling::NewCell(cell)])
                    .collect()
            }
            Layout::Arrow(arrow) => {
                let instance = |template: &super::functions::Template| {
                    let holes =
                        template.holes.iter().map(|(var, ty)| hole(*var, ty.clone())).collect();
                    Filling::Template(Sides::both(template.term.clone()), holes)
                };
                self.family(&arrow).iter().map(instance).collect()
            }
        }
    }

    fn numbers(&self, hints: &[BigUint]) -> Vec<BigUint> {
        let small = |range: std::ops::Range<u8>| range.map(BigUint::from);
        let mut numbers: Vec<BigUint> = small(0..2).collect();
        if self.guide.is_some() {
            numbers.extend(small(2..3).chain(hints.iter().cloned()));
        }
        let most_constants = if self.guide.is_some() { 16 } else { self.bounds.width / 4 };
        numbers
            .extend(self.constants.iter().take(most_constants).flat_map(|n| [n.clone(), n + 1u8]));
        if self.guide.is_some() {
            numbers.extend(small(3..17).chain(self.constants.last().map(|n| (n + 17u8) * 2u8)));
        }
        let mut seen = std::collections::BTreeSet::new();
        numbers.retain(|n| seen.insert(n.clone()));
        numbers
    }

    pub(super) fn fill(&self, mut draft: Draft, filling: Filling) -> Draft {
        let Some(hole) = draft.holes.pop() else { return draft };
        let values = match filling {
            Filling::Value(values) => values,
            Filling::NewCell(ty) => Sides::both(Term::loc(self.add_cell(&mut draft.world, &ty))),
            Filling::Template(mut terms, holes) => {
                for inner in holes.into_iter().rev() {
                    let var = Term::var(draft.hole(inner.ty, inner.owner));
                    terms = terms.map(|term| term.substitute(inner.var, &var));
                }
                terms
            }
        };
        for terms in
            draft.slots.iter_mut().chain(draft.functions.iter_mut().map(|(terms, ..)| terms))
        {
            *terms = Sides::from_fn(|side| terms[side].substitute(hole.var, &values[side]));
        }
        if let (Layout::Arrow(arrow), Expr::Lambda(..)) =
            (self.signature.layout(hole.ty.shape()), values.left.expr())
        {
            draft.functions.push((values, arrow, hole.owner));
        }
        draft
    }
}

const MOST_CELLS: usize = 8;

fn cells_of_type(world: &World, ty: &Type, owner: Owner) -> Vec<Sides<Location>> {
    let side = if let Owner::Only(side) = owner { side } else { Side::Left };
    let cells = world.stores[side].iter().filter(|(_, own)| *own == ty).map(|(l, _)| *l);
    let with_partner = |l| match owner {
        Owner::Only(_) => Some(Sides::both(l)),
        Owner::Both => world.bijection.partner(side, l).map(|partner| Sides::new(l, partner)),
    };
    cells.filter_map(with_partner).collect()
}
