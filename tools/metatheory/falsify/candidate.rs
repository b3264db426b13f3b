//! A judgment with its signature: what is shrunk, how large it is, and ways to rewrite all of it.

use crate::execution::values::types::stated_types;
use crate::typing::Constructor;
use rustc_hash::FxHashSet;
use whr_relations::Judgment;
use whr_spec::{
    Arrow, Context, Expr, Location, Lock, LockSet, Policy, Shape, Signature, Term, Type, deep,
};

#[derive(Clone, Debug)]
pub(super) struct Candidate {
    pub signature: Signature,
    pub judgment: Judgment,
}

impl Candidate {
    pub fn with(&self, judgment: Judgment) -> Self {
        Self { signature: self.signature.clone(), judgment }
    }

    /// Without the variables and cells that the term does not mention.
    pub fn trimmed(mut self) -> Self {
        let Judgment { context, term, .. } = &mut self.judgment;
        let used = Vec::from_iter(term.locations_from(Location::new(0)));
        let (variables, store) = (context.variables.clone(), context.store.clone());
        context.variables = variables.into_iter().filter(|(x, _)| term.mentions(*x)).collect();
        context.store = store.into_iter().filter(|(l, _)| used.contains(l)).collect();
        self
    }

    /// Every type that the judgment mentions, those inside others too.
    fn types(&self) -> Vec<Type> {
        let mut types = Vec::from_iter(stated_types(&self.judgment).cloned());
        let mut done = 0;
        while let Some(ty) = types.get(done).cloned() {
            types.extend(ty.shape().components().cloned());
            done += 1;
        }
        types
    }

    pub fn distinct_types(&self) -> Vec<Type> {
        let (mut types, mut seen) = (self.types(), FxHashSet::default());
        types.retain(|ty| seen.insert(ty.clone()));
        types
    }

    /// Every policy that the judgment or the signature mentions.
    pub fn policies(&self) -> Vec<Policy> {
        let of_locks = self.signature.locks().iter().map(|lock| self.signature.lock_policy(lock));
        let mut policies = Vec::from_iter(of_locks.chain([&self.judgment.context.pc]).cloned());
        for ty in self.types() {
            policies.push(ty.policy().clone());
            policies.extend(arrow(&ty).map(|arrow| arrow.pc.clone()));
        }
        policies
    }

    /// Smaller is simpler. The first difference decides.
    pub fn measure(&self) -> [usize; 5] {
        let (Judgment { context, term, .. }, types) = (&self.judgment, self.types());
        let of_policy = |policy: &Policy| match policy.clauses() {
            _ if policy == self.signature.bot() => 0,
            clauses => 1 + clauses.iter().map(|clause| 1 + clause.locks.len()).sum::<usize>(),
        };
        let of_shape = |ty: &Type| match ty.shape() {
            Shape::Unit => 2,
            Shape::Arrow(arrow) => 3 + arrow.locks.len(),
            _ => 3,
        };
        let is_positive = |part: &&Term| matches!(part.expr(), Expr::Nat(n) if n.bits() > 0);
        [
            term.size(),
            context.variables.len() + context.store.len(),
            self.signature.locks().len() + self.signature.actors().count(),
            types.iter().map(of_shape).sum::<usize>() + context.locks.len(),
            self.policies().iter().map(of_policy).sum::<usize>()
                + term.descendants().filter(is_positive).count(),
        ]
    }

    /// Applies `change` to every type of the judgment, from the outside in.
    pub fn map_types(&self, change: &mut impl FnMut(&Type) -> Type) -> Self {
        let Judgment { context, term, ty } = &self.judgment;
        let mut map = |ty: &Type| map_type(ty, change);
        let variables = context.variables.iter().map(|(x, ty)| (*x, map(ty))).collect();
        let store = context.store.iter().map(|(l, ty)| (*l, map(ty))).collect();
        let term = map_term(term, &mut |expr| {
            if let Expr::New(_, cell) = expr {
                *cell = map(cell);
            }
        });
        let context = Context { variables, store, ..context.clone() };
        self.with(Judgment { context, term, ty: map(ty) })
    }

    /// Applies `change` to every policy, in a signature of so many actors and just these locks.
    /// `None` if there is no actor.
    pub fn map_policies(
        &self,
        actors: usize,
        locks: LockSet,
        change: &mut impl FnMut(&Policy) -> Policy,
    ) -> Option<Self> {
        let mut mapped = self.map_types(&mut |ty| {
            let ty = ty.with_policy(change(ty.policy()));
            map_arrow(&ty, |arrow| arrow.pc = change(&arrow.pc))
        });
        mapped.judgment.context.pc = change(&self.judgment.context.pc);
        let policies = locks.iter().map(|lock| change(self.signature.lock_policy(lock))).collect();
        Some(Self { signature: Signature::new(actors, policies)?, ..mapped })
    }

    /// Applies `change` to the locks outside policies. `None` if the term needs one that it drops.
    pub fn map_locks(&self, change: impl Fn(Lock) -> Option<Lock>) -> Option<Self> {
        let set = |locks: LockSet| locks.iter().filter_map(&change).collect();
        let mut mapped =
            self.map_types(&mut |ty| map_arrow(ty, |arrow| arrow.locks = set(arrow.locks)));
        let Judgment { context, term, .. } = &mut mapped.judgment;
        let mut is_needed = false;
        context.locks = set(context.locks);
        *term = map_term(term, &mut |expr| {
            use Expr::{Close, Closed, Open, Opened, When};
            if let Open(lock, _)
            | Opened(lock, _)
            | Close(lock, _)
            | Closed(lock, _)
            | When(lock, ..) = expr
            {
                match change(*lock) {
                    Some(renamed) => *lock = renamed,
                    None => is_needed = true,
                }
            }
        });
        (!is_needed).then_some(mapped)
    }
}

/// Whether two types differ only in their annotations.
pub(super) fn are_alike(a: &Type, b: &Type) -> bool {
    std::mem::discriminant(a.shape()) == std::mem::discriminant(b.shape())
        && a.shape().components().zip(b.shape().components()).all(|(a, b)| are_alike(a, b))
}

pub(super) fn arrow(ty: &Type) -> Option<&Arrow> {
    if let Shape::Arrow(arrow) = ty.shape() { Some(arrow) } else { None }
}

pub(super) fn map_arrow(ty: &Type, change: impl FnOnce(&mut Arrow)) -> Type {
    let Some(mut arrow) = arrow(ty).cloned() else { return ty.clone() };
    change(&mut arrow);
    Type::new(Shape::Arrow(arrow), ty.policy().clone())
}

fn map_type(ty: &Type, change: &mut impl FnMut(&Type) -> Type) -> Type {
    let ty = change(ty);
    let parts = Vec::from_iter(ty.shape().components());
    let latent =
        || arrow(&ty).map_or((LockSet::EMPTY, Policy::top()), |it| (it.locks, it.pc.clone()));
    let shape =
        Constructor::of(ty.shape()).apply(|at| deep(|| map_type(parts[at], change)), latent);
    Type::new(shape, ty.policy().clone())
}

pub(super) fn map_term(term: &Term, change: &mut impl FnMut(&mut Expr)) -> Term {
    let mut expr = term.expr().clone();
    expr.subterms_mut().for_each(|(_, inner)| *inner = deep(|| map_term(inner, change)));
    change(&mut expr);
    expr.into()
}
