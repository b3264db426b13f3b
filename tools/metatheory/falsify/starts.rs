//! Random starts for two plain runs, made quickly: inputs, cells and open locks that one attacker
//! cannot tell apart. Both runs have the same cells, each matched with itself.

use crate::metatheory::generate::Generator;
use whr_relations::{Attacker, Side, Sides};
use whr_semantics::{Cell, State};
use whr_spec::{
    Context, Expr, Layout, Location, LockSet, Shape, StoreTyping, Substitution, Term, Type,
};

/// With more cells than this, values make as few more as they can, so that the filling ends.
const ROOMY_CELLS: usize = 10;
const FUNCTION_SIZE: usize = 6;

// Made once for each thread, since threads that shared them would fight over their counts.
thread_local! {
    static UNIT: Term = Term::unit();
    static NUMBERS: [Term; 4] = [0u8, 1, 2, 3].map(Term::nat);
}

pub(super) struct Inputs {
    pub attacker: Attacker,
    pub gamma: Sides<Substitution>,
    pub states: Sides<State>,
    pub locks: Sides<LockSet>,
}

impl Inputs {
    /// How much it takes to write one side down: its cells first, then its values.
    pub fn size(&self, side: Side) -> (usize, usize) {
        let contents = || self.states[side].cells().map(|(_, cell)| &cell.value);
        (contents().count(), contents().chain(self.gamma[side].values()).map(Term::size).sum())
    }
}

/// `sound` must waive nothing, since a function is related to itself only if it is typed.
pub(super) fn random(sound: &mut Generator, context: &Context) -> Option<Inputs> {
    let actors = sound.signature().actors().count();
    let position = sound.rng.usize(..actors);
    let actor = sound.signature().actors().nth(position)?;
    let attacker = Attacker { actor, capability: sound.locks().intersection(sound.locks()) };
    let locks = lock_sets(sound, attacker, context.locks);
    let mut filler = Filler { sound, attacker, store: context.store.clone() };
    let mut gamma: Sides<Substitution> = Sides::default();
    for (x, ty) in &context.variables {
        let Sides { left, right } = filler.related(ty)?;
        gamma.left.insert(*x, left);
        gamma.right.insert(*x, right);
    }
    let mut cells: Sides<Vec<(Location, Cell)>> = Sides::default();
    // Filling a cell may add cells, which come after it.
    while cells.left.len() < filler.store.len() {
        let (l, ty) = filler.store.iter().nth(cells.left.len()).map(|(l, ty)| (*l, ty.clone()))?;
        let Sides { left, right } = filler.related(&ty)?;
        cells.left.push((l, Cell { value: left, ty: ty.clone() }));
        cells.right.push((l, Cell { value: right, ty }));
    }
    let states = Sides::new(State::from_iter(cells.left), State::from_iter(cells.right));
    Some(Inputs { attacker, gamma, states, locks })
}

/// Figure 5's `Σ₁, Σ₂ ⊇ Σ` with `Σ₁ ≈𝒜 Σ₂`. Mostly `Σ`, since an open lock excuses a leak.
fn lock_sets(sound: &mut Generator, attacker: Attacker, open: LockSet) -> Sides<LockSet> {
    if sound.rng.u8(..3) > 0 {
        return Sides::both(open);
    }
    let (shared, own) = (sound.locks().intersection(sound.locks()), sound.locks());
    let secret = own.difference(attacker.visible_locks(sound.signature(), own));
    Sides::new(open.union(shared), open.union(shared).union(secret))
}

struct Filler<'a> {
    sound: &'a mut Generator,
    attacker: Attacker,
    store: StoreTyping,
}

impl Filler<'_> {
    /// Two values that Figure 8 relates. Where they may differ, they mostly do.
    fn related(&mut self, ty: &Type) -> Option<Sides<Term>> {
        let first = self.alike(ty)?;
        if self.attacker.sees(ty.policy()) {
            return Some(first);
        }
        let mut other = self.alike(ty)?.right;
        if other == first.left && *ty.shape() != Shape::Unit {
            other = self.alike(ty)?.right;
        }
        Some(first.with(Side::Right, other))
    }

    /// Two values with the same outermost constructor and related parts.
    fn alike(&mut self, ty: &Type) -> Option<Sides<Term>> {
        let inject = |inner: Sides<Term>, constructor: fn(Term) -> Expr| match inner.left
            == inner.right
        {
            true => Sides::both(constructor(inner.left).into()),
            false => Sides::new(constructor(inner.left).into(), constructor(inner.right).into()),
        };
        let is_roomy = self.store.len() < ROOMY_CELLS;
        Some(match self.sound.signature().layout(ty.shape()) {
            Layout::Unit => Sides::both(UNIT.with(Term::clone)),
            Layout::Nat => {
                Sides::both(NUMBERS.with(|all| all[self.sound.rng.usize(..all.len())].clone()))
            }
            Layout::Sum(left, _) if self.sound.rng.bool() => {
                inject(self.related(&left)?, Expr::Inl)
            }
            Layout::Sum(_, right) => inject(self.related(&right)?, Expr::Inr),
            Layout::Product(first, second) => {
                let (a, b) = (self.related(&first)?, self.related(&second)?);
                Sides::new(Term::pair(a.left, b.left), Term::pair(a.right, b.right))
            }
            Layout::Ref(cell) => {
                let known = self.store.iter().find(|(_, ty)| **ty == cell).map(|(l, _)| *l);
                let known = known.filter(|_| !is_roomy || self.sound.rng.bool());
                Sides::both(Term::loc(known.unwrap_or_else(|| self.add_cell(cell))))
            }
            Layout::Arrow(_) => {
                let size = if is_roomy { self.sound.rng.usize(2..=FUNCTION_SIZE) } else { 1 };
                Sides::both(self.sound.function(&mut self.store, ty, size)?)
            }
        })
    }

    fn add_cell(&mut self, ty: Type) -> Location {
        let l = Location::new(self.store.get_max().map_or(0, |(last, _)| last.index() + 1));
        self.store.insert(l, ty);
        l
    }
}
