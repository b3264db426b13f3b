//! Pairs of terms that may be related. Nothing here decides whether they are: the relation does.

use super::scene::to_the_right;
use super::{Claim, Relation, Scene};
use whr::relations::{Side, Sides};
use whr::security::refuter::universe::{Bounds, Finite};
use whr::spec::{
    Checker, Context, Expr, LockSet, Policy, Reading, Rule, Shape, Substitution, Term, Type, Var,
};
use whr::typing::infer;

/// What a pair is drawn for.
#[derive(Clone)]
pub struct Goal {
    pub ty: Type,
    pub locks: Sides<LockSet>,
    pub pc: Policy,
    pub bound: Option<(Var, Type)>,
    pub is_value: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Source {
    /// One typed term under related substitutions. Theorems 4.1 and 4.2 say that it is related.
    Typed,
    /// Those, ill-typed terms, two unlike terms, and each of them in disguise.
    Any,
}

impl Scene {
    pub fn goal(&self, ty: Type, is_value: bool) -> Goal {
        Goal { ty, locks: self.locks, pc: self.pc.clone(), bound: None, is_value }
    }

    /// That these terms are in Figure 8 if the goal is a value, and else in Figure 5.
    pub fn claim(&self, goal: &Goal, terms: Sides<Term>) -> Claim {
        let Goal { ty, locks, pc, bound, is_value } = goal.clone();
        let relation = if is_value { Relation::Values } else { Relation::Expressions };
        Claim {
            relation,
            terms,
            ty,
            world: self.world.clone(),
            locks,
            pc,
            index: self.index,
            bound,
        }
    }

    /// A claim about a new pair, of expressions or of values, at any type and pc.
    pub fn any_claim(&mut self, is_value: bool) -> Claim {
        self.pc = self.generator.policy();
        let ty = self.ty();
        let goal = self.goal(ty, is_value);
        let terms = self.pair(&goal, Source::Any);
        self.claim(&goal, terms)
    }

    /// Drawing may add cells, so a claim is to be made only once all its neighbours are drawn.
    pub fn pair(&mut self, goal: &Goal, source: Source) -> Sides<Term> {
        if let Shape::Ref(cell) = goal.ty.shape()
            && !self.one_in(4)
        {
            self.add_matched(cell);
        }
        let is_careless = source == Source::Any && self.one_in(5);
        let term = self.open_term(goal, is_careless);
        let mut pair = self.in_each_run(&term);
        if source == Source::Typed {
            return pair;
        }
        if self.one_in(7) {
            let other = self.open_term(goal, is_careless);
            pair.right = self.in_each_run(&other).right;
        }
        self.disguise_pair(pair, goal.is_value)
    }

    /// The context in which [`Scene::open_term`] draws.
    pub fn context_for(&self, goal: &Goal) -> Context {
        let variables = self.inputs.clone().into_iter().chain(goal.bound.clone()).collect();
        let locks = goal.locks.left.intersection(goal.locks.right);
        Context { variables, locks, pc: goal.pc.clone(), ..self.context() }
    }

    /// A term over the inputs. It is typed, unless it is careless of the side conditions.
    pub fn open_term(&mut self, goal: &Goal, is_careless: bool) -> Term {
        let fallback = self.input(goal.ty.clone());
        let secret = self.input(self.guarded_number());
        let policy = self.generator.policy();
        self.input(Type::new(self.signature.boolean(), policy));

        let at = self.context_for(goal);
        let mut generator = self.generator.clone();
        generator.rng = self.generator.rng.fork();
        if is_careless {
            generator = generator.careless();
        }
        let size = generator.rng.usize(1..=7);
        let drawn = match goal.ty.shape() {
            _ if self.one_in(5) => None,
            Shape::Arrow(arrow) if self.one_in(2) => {
                let function = generator.term_by(Rule::Lambda, &at, &goal.ty, size + 1);
                function.map(|function| match function.expr() {
                    Expr::Lambda(_, body) if self.one_in(3) => {
                        function.with_subterm(0, self.after_release(&secret, arrow.locks, body))
                    }
                    _ => function.clone(),
                })
            }
            _ => generator.term(&at, &goal.ty, size),
        };
        let mut term = drawn.unwrap_or(fallback.clone());
        if !goal.is_value && self.one_in(4) {
            term = self.after_release(&secret, at.locks, &term);
        }
        let closed = self.inputs.keys().fold(term.clone(), |e, x| e.substitute(*x, &Term::unit()));
        let is_typed = || infer(Checker::new(&self.signature), &at, &term, Some(&goal.ty)).is_ok();
        let will_do = (closed.is_value() || !goal.is_value) && (is_careless || is_typed());
        if will_do { term } else { fallback }
    }

    /// Declassification is what the relation is about, and is rare in a small random term.
    fn after_release(&self, secret: &Term, open: LockSet, rest: &Term) -> Term {
        let write = Term::from(Expr::Assign(Term::loc(self.public), secret.clone()));
        let is_open = open.contains(self.guard);
        let release = if is_open { write } else { Expr::Open(self.guard, write).into() };
        Term::sequence(release, rest.clone())
    }

    fn input(&mut self, ty: Type) -> Term {
        let x = Var::new(&format!("u{}", self.inputs.len()));
        self.inputs.insert(x, ty);
        Term::var(x)
    }

    /// `(γ₁(e), γ₂(e))` for some related `γ`, each with its own run's locations.
    fn in_each_run(&mut self, term: &Term) -> Sides<Term> {
        let (bounds, store) = (Bounds::finite_model(4), self.world.stores.left.clone());
        let universe = Finite::new(&self.signature, Reading::CORRECTED, bounds, &store, &[]);
        let mut gamma: Sides<Substitution> = Sides::default();
        for (x, ty) in self.inputs.iter().filter(|(x, _)| term.mentions(**x)) {
            let (world, values) =
                universe.random_values(self.attacker, &self.world, ty, &mut self.generator.rng);
            self.world = world;
            for side in Side::BOTH {
                gamma[side].insert(*x, values[side].clone());
            }
        }
        Sides::new(term.close(&gamma.left), to_the_right(&self.world, term).close(&gamma.right))
    }
}
