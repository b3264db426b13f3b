//! All that a lemma quantifies over but its terms: the signature, `𝒜`, `W`, `Σ`, `Σ'`, `pc`, `m`.

use whr::metatheory::generate::Generator;
use whr::relations::{Attacker, Side, Sides, StepIndex, World};
use whr::spec::{
    Arrow, Clause, Context, Location, Lock, LockSet, Policy, Reading, Shape, Signature,
    StoreTyping, Term, Type, Var,
};

pub struct Scene {
    pub generator: Generator,
    pub signature: Signature,
    pub reading: Reading,
    pub attacker: Attacker,
    /// It grows as terms are drawn.
    pub world: World,
    /// `Σ ≈𝒜 Σ'`
    pub locks: Sides<LockSet>,
    pub pc: Policy,
    pub index: StepIndex,
    /// The variables that drawn terms may use. Each run puts its own value for them.
    pub(super) inputs: im::OrdMap<Var, Type>,
    /// A lock, a number that it guards, and a public number. The cells are the left run's.
    pub(super) guard: Lock,
    pub(super) secret: Location,
    pub(super) public: Location,
}

/// A term of the left run, with the right run's names for its matched locations.
pub fn to_the_right(world: &World, term: &Term) -> Term {
    let partner = &mut |l| world.bijection.partner(Side::Left, l).map(Term::loc);
    term.replace_locations_from(Location::new(0), partner)
}

impl Scene {
    pub fn new(seed: u64) -> Self {
        let mut generator = Generator::new(seed);
        let guard = loop {
            match generator.lock() {
                Some(lock) => break lock,
                None => generator = Generator::new(generator.rng.u64(..)),
            }
        };
        let signature = generator.signature().clone();
        let capability = generator.locks().intersection(generator.locks());
        let actor = generator.rng.choice(Vec::from_iter(signature.actors())).unwrap();
        let mut scene = Self {
            reading: Reading::CORRECTED,
            attacker: Attacker { actor, capability },
            world: World::default(),
            locks: Sides::default(),
            pc: signature.bot().clone(),
            index: StepIndex::new(generator.rng.u32(..=14)),
            inputs: im::OrdMap::new(),
            guard,
            secret: Location::new(0),
            public: Location::new(0),
            generator,
            signature,
        };
        scene.locks = scene.more_locks(scene.locks);
        scene.secret = scene.add_matched(&scene.guarded_number());
        scene.public = scene.add_matched(&scene.signature.public(Shape::Nat));
        for side in Side::BOTH {
            if scene.one_in(6) {
                let ty = scene.generator.ty(0);
                scene.add_cell(side, &ty);
            }
        }
        scene
    }

    pub fn in_reading(reading: Reading, seed: u64) -> Self {
        Self { reading, ..Self::new(seed) }
    }

    pub fn one_in(&mut self, n: u32) -> bool {
        self.generator.rng.u32(..n) == 0
    }

    pub fn on_the_right(&self, term: &Term) -> Term {
        to_the_right(&self.world, term)
    }

    pub fn side(&mut self) -> Side {
        if self.one_in(2) { Side::Left } else { Side::Right }
    }

    pub fn lock(&mut self) -> Lock {
        self.generator.lock().unwrap_or(self.guard)
    }

    /// Supersets that are low-equivalent if these are.
    pub fn more_locks(&mut self, locks: Sides<LockSet>) -> Sides<LockSet> {
        let visible = self.attacker.visible_locks(&self.signature, self.signature.locks());
        let shared = self.generator.locks().intersection(visible);
        locks.map(|locks| locks.union(shared).union(self.generator.locks().difference(visible)))
    }

    pub(super) fn guarded_number(&self) -> Type {
        let locks = LockSet::EMPTY.with(self.guard);
        let clauses = self.signature.actors().map(|actor| Clause { actor, locks });
        Type::new(Shape::Nat, Policy::new(clauses))
    }

    /// A cell of one run. The locations below 20 are left to programs.
    pub fn add_cell(&mut self, side: Side, ty: &Type) -> Location {
        let (store, first) = (&mut self.world.stores[side], self.generator.rng.u32(20..24));
        let l = (first..).map(Location::new).find(|l| !store.contains_key(l)).unwrap();
        store.insert(l, ty.clone());
        l
    }

    /// A cell of each run, mostly at two locations. Gives the left one.
    pub fn add_matched(&mut self, ty: &Type) -> Location {
        let cells = Sides::from_fn(|side| self.add_cell(side, ty));
        self.match_cells(cells);
        cells.left
    }

    pub fn match_cells(&mut self, cells: Sides<Location>) {
        self.world.bijection = self.world.bijection.with(cells.left, cells.right).unwrap();
    }

    /// `Γ; Σ; θ` and `pc` with `Γ` empty, `Σ` the locks of both runs, and `θ` the matched cells.
    pub fn context(&self) -> Context {
        let left = &self.world.stores.left;
        let store: StoreTyping =
            self.world.bijection.pairs().map(|(l, _)| (l, left[&l].clone())).collect();
        let locks = self.locks.left.intersection(self.locks.right);
        Context { variables: im::OrdMap::new(), locks, store, pc: self.pc.clone() }
    }

    /// Mostly a small type.
    pub fn ty(&mut self) -> Type {
        match self.generator.rng.u8(..10) {
            0..5 => self.generator.ty(0),
            5..8 => self.generator.ty(1),
            8 => self.generator.ty(2),
            _ => Type::new(Shape::Arrow(self.arrow()), self.generator.policy()),
        }
    }

    pub fn arrow(&mut self) -> Arrow {
        let argument = self.ty();
        // A function can make more of its argument if it may return it.
        let result = if self.one_in(3) { argument.clone() } else { self.ty() };
        Arrow { argument, locks: self.generator.locks(), pc: self.generator.policy(), result }
    }

    /// The same type but for some annotations. It may be a subtype, a supertype or neither.
    pub fn relabel(&mut self, ty: &Type) -> Type {
        let shape = match ty.shape() {
            Shape::Sum(left, right) => Shape::Sum(self.relabel(left), self.relabel(right)),
            Shape::Product(one, two) => Shape::Product(self.relabel(one), self.relabel(two)),
            Shape::Ref(cell) => Shape::Ref(self.relabel(cell)),
            Shape::Arrow(arrow) => Shape::Arrow(Arrow {
                argument: self.relabel(&arrow.argument),
                locks: if self.one_in(2) { self.generator.locks() } else { arrow.locks },
                pc: self.perhaps_another(&arrow.pc),
                result: self.relabel(&arrow.result),
            }),
            other => other.clone(),
        };
        Type::new(shape, self.perhaps_another(ty.policy()))
    }

    fn perhaps_another(&mut self, policy: &Policy) -> Policy {
        if self.one_in(2) { self.generator.policy() } else { policy.clone() }
    }
}
