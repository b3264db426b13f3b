//! Small random inputs for the relations. The two runs get much the same, since most pairs that are
//! drawn apart are unrelated for a dull reason.

use fastrand::Rng;
use whr_relations::{Attacker, Call, Challenge, Position, Side, Sides, StepIndex, World};
use whr_semantics::{Observation, State};
use whr_spec::{
    Actor, Arrow, Clause, Expr, Location, Lock, LockSet, Policy, Shape, Signature, Term, Type, Var,
};

/// Every world starts from this many cells, each matched with itself.
const CELLS: usize = 3;

pub struct Draw {
    pub rng: Rng,
    pub signature: Signature,
    pub attacker: Attacker,
    /// How often in a hundred a part of the two runs is drawn apart, or is ill-typed.
    pub slips: u8,
    /// The type of each first cell, and last of the one that a challenge may add.
    cells: Vec<Type>,
    /// The type of `x`, within a function.
    argument: Option<Type>,
}

fn location(number: usize) -> Location {
    Location::new(number.try_into().unwrap())
}

fn wrapped(inner: &Sides<Term>, around: impl Fn(Term) -> Expr) -> Sides<Term> {
    inner.map(|term| around(term.clone()).into())
}

fn joined(a: &Sides<Term>, b: &Sides<Term>, join: impl Fn(Term, Term) -> Term) -> Sides<Term> {
    Sides::from_fn(|side| join(a[side].clone(), b[side].clone()))
}

impl Draw {
    pub fn new(seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let signature = Signature::new(2, Vec::new()).unwrap();
        let actor = Actor::new(rng.usize(..2)).unwrap();
        let attacker = Attacker { actor, capability: LockSet::EMPTY };
        let mut draw = Self { rng, signature, attacker, slips: 0, cells: vec![], argument: None };
        draw.attacker.capability = draw.locks();
        draw.signature = Signature::new(2, vec![draw.policy(), draw.policy()]).unwrap();
        let first = Type::new(Shape::Nat, draw.policy());
        draw.cells.push(first);
        while draw.cells.len() <= CELLS {
            let ty = if draw.chance(40) { draw.cell_type() } else { draw.data_type(1) };
            draw.cells.push(ty);
        }
        draw
    }

    pub fn chance(&mut self, percent: u8) -> bool {
        self.rng.u8(..100) < percent
    }

    pub fn one_of<T: Clone>(&mut self, all: &[T]) -> T {
        all[self.rng.usize(..all.len())].clone()
    }

    fn slip(&mut self) -> bool {
        self.chance(self.slips)
    }

    /// What `both` gives, or after a slip the left of one draw and the right of another.
    fn together<T>(&mut self, mut both: impl FnMut(&mut Self) -> Sides<T>) -> Sides<T> {
        let first = both(self);
        if self.slip() { Sides::new(first.left, both(self).right) } else { first }
    }

    /// The signature does not declare the third.
    fn lock(&mut self) -> Lock {
        Lock::new(self.one_of(&[0, 0, 1, 1, 2])).unwrap()
    }

    pub fn locks(&mut self) -> LockSet {
        (0..self.one_of(&[0, 0, 1, 2])).map(|_| self.lock()).collect()
    }

    pub fn lock_sets(&mut self) -> Sides<LockSet> {
        self.together(|draw| Sides::both(draw.locks()))
    }

    fn more_locks(&mut self, locks: Sides<LockSet>) -> Sides<LockSet> {
        let more = self.lock_sets();
        if self.slip() { more } else { Sides::from_fn(|side| locks[side].union(more[side])) }
    }

    pub fn policy(&mut self) -> Policy {
        if self.chance(50) {
            return self.signature.bot().clone();
        }
        Policy::new((0..self.rng.usize(..3)).map(|_| Clause {
            actor: Actor::new(self.rng.usize(..2)).unwrap(),
            locks: self.locks(),
        }))
    }

    pub fn pc(&mut self) -> Policy {
        if self.chance(50) { self.signature.bot().clone() } else { self.policy() }
    }

    pub fn cell_type(&mut self) -> Type {
        self.one_of(&self.cells.clone())
    }

    pub fn data_type(&mut self, depth: usize) -> Type {
        let shape = match self.rng.usize(..if depth == 0 { 4 } else { 7 }) {
            0 => Shape::Unit,
            1 | 2 => Shape::Nat,
            3 => Shape::Ref(self.cell_type()),
            4 | 5 => Shape::Sum(self.data_type(depth - 1), self.data_type(depth - 1)),
            _ => Shape::Product(self.data_type(depth - 1), self.data_type(depth - 1)),
        };
        Type::new(shape, self.policy())
    }

    /// A cell of this type, if there is one.
    fn cell(&mut self, ty: &Type) -> Sides<Location> {
        let fitting = Vec::from_iter((0..CELLS).filter(|l| self.cells[*l] == *ty));
        self.together(|draw| {
            let is_any = fitting.is_empty() || draw.chance(draw.slips / 4);
            let number = if is_any { draw.rng.usize(..=CELLS) } else { draw.one_of(&fitting) };
            Sides::both(location(number))
        })
    }

    pub fn values(&mut self, ty: &Type) -> Sides<Term> {
        let of_type = |draw: &mut Self| match ty.shape() {
            _ if draw.chance(draw.slips / 4) => {
                Sides::both(draw.one_of(&[Term::unit(), Term::nat(0u8), Term::boolean(true)]))
            }
            Shape::Nat => Sides::both(Term::nat(draw.rng.u8(..2))),
            Shape::Sum(left, _) if draw.rng.bool() => wrapped(&draw.values(left), Expr::Inl),
            Shape::Sum(_, right) => wrapped(&draw.values(right), Expr::Inr),
            Shape::Product(a, b) => joined(&draw.values(a), &draw.values(b), Term::pair),
            Shape::Ref(contents) => draw.cell(contents).map(|l| Term::loc(*l)),
            _ => Sides::both(Term::unit()),
        };
        if self.attacker.sees(ty.policy()) {
            self.together(of_type)
        } else {
            Sides::new(of_type(self).left, of_type(self).right)
        }
    }

    pub fn observations(&mut self) -> Sides<Observation> {
        self.together(|draw| {
            let (lock, ty) = (draw.lock(), draw.cell_type());
            if draw.chance(35) {
                use Observation::{Close, Open, Silent, Unclose, Unopen};
                let all = [Silent, Open(lock), Close(lock), Unopen(lock), Unclose(lock)];
                return Sides::both(draw.one_of(&all));
            }
            let (cells, values) = (draw.cell(&ty), draw.values(&ty));
            Sides::from_fn(|side| Observation::Write {
                location: cells[side],
                ty: ty.clone(),
                value: values[side].clone(),
            })
        })
    }

    /// An assignment or an allocation, often with a lock opened around it.
    pub fn statements(&mut self) -> Sides<Term> {
        let (ty, lock) = (self.cell_type(), self.lock());
        let writes = self.together(|draw| {
            let contents = draw.terms(&ty, 0);
            if draw.chance(30) {
                return wrapped(&contents, |value| Expr::New(value, ty.clone()));
            }
            let cells = draw.cell(&ty).map(|l| Term::loc(*l));
            joined(&cells, &contents, |cell, value| Expr::Assign(cell, value).into())
        });
        if self.chance(50) { wrapped(&writes, |write| Expr::Opened(lock, write)) } else { writes }
    }

    fn terms(&mut self, ty: &Type, depth: usize) -> Sides<Term> {
        if depth == 0 {
            return match self.rng.u8(..10) {
                0..5 if self.argument.as_ref() == Some(ty) => Sides::both(Term::var(Var::new("x"))),
                0 | 1 => self.cell(ty).map(|l| Expr::Deref(Term::loc(*l)).into()),
                _ => self.values(ty),
            };
        }
        self.together(|draw| {
            let (inner, lock) = (draw.terms(ty, depth - 1), draw.lock());
            match draw.rng.u8(..14) {
                0..4 => joined(&draw.statements(), &inner, Term::sequence),
                4 => wrapped(&inner, |term| Expr::Open(lock, term)),
                5 => wrapped(&inner, |term| Expr::Opened(lock, term)),
                6 => wrapped(&inner, |term| Expr::Close(lock, term)),
                7 => wrapped(&inner, |term| Expr::Closed(lock, term)),
                8 => joined(&inner, &draw.terms(ty, 0), |a, b| Expr::When(lock, a, b).into()),
                9 | 10 => {
                    let slower = draw.one_of(&Side::BOTH);
                    let padded = Term::sequence(Term::unit(), inner[slower].clone());
                    inner.with(slower, padded)
                }
                11 if draw.chance(40) => {
                    inner.with(draw.one_of(&Side::BOTH), Term::app(Term::unit(), Term::unit()))
                }
                _ => inner,
            }
        })
    }

    /// Now and then they have a free variable, which no run comes to.
    pub fn functions(&mut self, arrow: &Arrow) -> Sides<Term> {
        self.argument = Some(arrow.argument.clone());
        let mut bodies = self.terms(&arrow.result, 1);
        self.argument = None;
        if self.slip() {
            let open = Term::lambda(Var::new("y"), Term::var(Var::new("free")));
            let side = self.one_of(&Side::BOTH);
            bodies[side] = Term::sequence(open, bodies[side].clone());
        }
        bodies.map(|body| Term::lambda(Var::new("x"), body.clone()))
    }

    fn first_world(&self) -> World {
        World::identity(&(0..CELLS).map(|l| (location(l), self.cells[l].clone())).collect())
    }

    /// The first world, perhaps with one more cell in either run. No renaming takes one of these into
    /// another, so the table of answers can say nothing of them that the listed challenges do not.
    pub fn later_world(&mut self) -> World {
        let (mut world, added) = (self.first_world(), location(CELLS));
        let has = self.one_of(&[[false; 2], [false; 2], [true; 2], [true, false], [false, true]]);
        for (side, _) in Side::BOTH.into_iter().zip(has).filter(|(_, has)| *has) {
            world.stores[side].insert(added, self.cells[CELLS].clone());
        }
        if has == [true; 2] && self.chance(70) {
            world.bijection = world.bijection.with(added, added).unwrap();
        }
        world
    }

    /// A later world in which cells may be missing, unmatched, or matched with others. At most
    /// two are unmatched, since the search for `W''` tries every way to match them.
    pub fn untidy_world(&mut self) -> World {
        let mut world = self.later_world();
        if self.chance(40) {
            return world;
        }
        for (left, right) in Vec::from_iter(std::mem::take(&mut world.bijection).pairs()) {
            let right = if self.chance(15) { location(self.rng.usize(..CELLS)) } else { right };
            if self.chance(65) {
                world.bijection = world.bijection.with(left, right).unwrap_or(world.bijection);
            } else if self.chance(30) {
                world.stores[self.one_of(&Side::BOTH)].remove(&left);
            }
        }
        if world.bijection.pairs().count() + 2 > CELLS { world } else { self.untidy_world() }
    }

    /// States for a world, with the first cells even if it lacks them.
    fn states(&mut self, world: &World) -> Sides<State> {
        let mut states = Sides::<State>::default();
        for (number, ty) in self.cells.clone().into_iter().enumerate() {
            let (l, mut values) = (location(number), self.values(&ty));
            for side in Side::BOTH {
                if world.bijection.partner(side, l).is_none() && self.chance(15) {
                    values[side] = Term::pair(Term::unit(), Term::boolean(true));
                }
                if number < CELLS || world.stores[side].contains_key(&l) {
                    states[side] = states[side].with(l, values[side].clone(), ty.clone());
                }
            }
        }
        states
    }

    fn challenge_in(&mut self, world: World, locks: Sides<LockSet>) -> Challenge {
        let (states, index) = (self.states(&world), StepIndex::new(self.rng.u32(..3)));
        let fresh = states.map(State::fresh);
        Challenge { locks: self.more_locks(locks), world, index, states, fresh }
    }

    pub fn challenge(&mut self, locks: Sides<LockSet>) -> Challenge {
        let world = self.later_world();
        self.challenge_in(world, locks)
    }

    /// Its states may give a cell another type than its world does.
    pub fn untidy_challenge(&mut self, locks: Sides<LockSet>) -> Challenge {
        let world = self.untidy_world();
        let mut challenge = self.challenge_in(world, locks);
        let side = self.one_of(&Side::BOTH);
        if self.slip() {
            let (l, ty) = (location(self.rng.usize(..CELLS)), self.cell_type());
            challenge.states[side] = challenge.states[side].with(l, self.values(&ty).left, ty);
        }
        if self.chance(20) {
            challenge.fresh[side] = location(CELLS + 2);
        }
        challenge
    }

    pub fn call(&mut self, arrow: &Arrow) -> Call {
        let locks = self.together(|draw| draw.more_locks(Sides::both(arrow.locks)));
        let (world, arguments) = (self.later_world(), self.values(&arrow.argument));
        Call { world, index: StepIndex::ZERO, arguments, locks }
    }

    pub fn position(&mut self, depth: usize) -> Position {
        let (ty, locks) = (self.cell_type(), self.lock_sets());
        let world = if self.chance(80) { self.first_world() } else { self.later_world() };
        let index = StepIndex::new(self.one_of(&[0, 1, 2, 3, 4, 4, 5, 5]));
        Position { terms: self.terms(&ty, depth), world, locks, index, ty }
    }
}
