//! Closed terms with no regard for types. They get stuck, loop, shadow names and use dangling cells.

use fastrand::Rng;
use whr_semantics::{Cell, Run};
use whr_spec::{Expr, Location, Lock, Operator, Policy, Reading, Shape, Term, Type, Var};

pub struct Untyped {
    rng: Rng,
    scope: Vec<Var>,
}

impl Untyped {
    /// Of the locations 0 to 4 that it mentions, the state has 0, 1 and 3.
    pub fn run(seed: u64) -> Run {
        let mut maker = Self { rng: Rng::with_seed(seed), scope: Vec::new() };
        let cell = |l| (Location::new(l), Cell { value: maker.value(8), ty: maker.ty() });
        let state = [0, 1, 3].map(cell).into_iter().collect();
        let size = maker.rng.usize(2..60);
        let locks = [maker.lock()].into_iter().collect();
        Run { reading: Reading::CORRECTED, term: maker.term(size), locks, state }
    }

    fn lock(&mut self) -> Lock {
        Lock::new(self.rng.usize(..3)).unwrap()
    }

    fn ty(&mut self) -> Type {
        Type::new(if self.rng.bool() { Shape::Nat } else { Shape::Unit }, Policy::top())
    }

    fn location(&mut self) -> Term {
        Term::loc(Location::new(self.rng.u32(..5)))
    }

    fn number(&mut self) -> Term {
        Term::nat(self.rng.choice([0, 1, 2, 3, 1 << 32, u64::MAX as u128, 1 << 64]).unwrap())
    }

    fn under_binder(&mut self, size: usize) -> (Var, Term) {
        let x = Var::new(self.rng.choice(["x", "y", "z", "f", "_"]).unwrap());
        let outer = self.scope.len();
        self.scope.extend((x != Var::wildcard()).then_some(x));
        let body = self.term(size);
        self.scope.truncate(outer);
        (x, body)
    }

    fn function(&mut self, size: usize) -> Term {
        let (x, body) = self.under_binder(size);
        Term::lambda(x, body)
    }

    fn value(&mut self, size: usize) -> Term {
        match self.rng.usize(..if size == 0 { 3 } else { 8 }) {
            0 => Term::unit(),
            1 => self.number(),
            2 => self.location(),
            3 => Term::pair(self.value(size / 2), self.value(size / 2)),
            4 => Expr::Inl(self.value(size / 2)).into(),
            _ => self.function(size - 1),
        }
    }

    /// Mostly of the form that its place needs, so that runs get somewhere.
    fn likely(&mut self, size: usize, form: impl FnOnce(&mut Self, usize) -> Term) -> Term {
        match self.rng.usize(..8) {
            0 => self.term(size),
            1..4 => {
                let x = Var::new("y");
                Term::let_in(x, form(self, size), Term::var(x))
            }
            _ => form(self, size),
        }
    }

    fn term(&mut self, size: usize) -> Term {
        if size <= 1 {
            let x = self.rng.choice(self.scope.clone()).filter(|_| self.rng.usize(..4) > 0);
            return x.map_or_else(|| self.value(size), Term::var);
        }
        let (half, rest) = (size / 2, size - 1);
        let pair = |me: &mut Self, size: usize| Term::pair(me.term(size / 2), me.term(size / 2));
        let sum = |me: &mut Self, size: usize| {
            let tag = if me.rng.bool() { Expr::Inl } else { Expr::Inr };
            Term::from(tag(me.term(size - 1)))
        };
        let (location, number) = (|me: &mut Self, _| me.location(), |me: &mut Self, _| me.number());
        Term::from(match self.rng.usize(..21) {
            0 => return self.function(rest),
            1 => return pair(self, rest),
            2 => return sum(self, size),
            3..8 => Expr::App(self.likely(half, Self::function), self.term(half)),
            8 => Expr::Fst(self.likely(rest, pair)),
            9 => Expr::Snd(self.likely(rest, pair)),
            10 | 11 => {
                let ((x, left), (y, right)) = (self.under_binder(half), self.under_binder(half));
                Expr::Case(self.likely(half, sum), x, left, y, right)
            }
            12 => Expr::New(self.term(rest), self.ty()),
            13 => Expr::Deref(self.likely(rest, location)),
            14 => Expr::Assign(self.likely(half, location), self.term(half)),
            15 | 16 => {
                let scopes = [Expr::Open, Expr::Opened, Expr::Close, Expr::Closed];
                self.rng.choice(scopes).unwrap()(self.lock(), self.term(rest))
            }
            17 => Expr::When(self.lock(), self.term(half), self.term(half)),
            18 | 19 => {
                let operator = *self.rng.choice(Operator::ALL).unwrap();
                Expr::Arithmetic(operator, self.likely(half, number), self.likely(half, number))
            }
            _ => {
                let w = Term::var(Var::new("w"));
                let body = Term::sequence(self.term(half), Term::app(w.clone(), w));
                let half_of_omega = Term::lambda(Var::new("w"), body);
                Expr::App(half_of_omega.clone(), half_of_omega)
            }
        })
    }
}
