//! The format that `proofs-notes/coq/Extraction/wire.ml` reads and writes: words on a line.

use num_bigint::BigUint;
use std::fmt::Write;
use whr_relations::{Attacker, Call, Challenge, Position, Sides, StepIndex, World};
use whr_semantics::{Observation, State};
use whr_spec::{
    Actor, Clause, Context, Derivation, Expr, Location, Lock, LockSet, Policy, Rule, Shape,
    Signature, Term, Type, Var,
};

pub trait Wire {
    fn put(&self, line: &mut String);
}

/// Appends each part to a line.
macro_rules! put {
    ($line:expr; $($part:expr),*) => {{ $($crate::wire::Wire::put(&$part, $line);)* }};
}
pub(crate) use put;

macro_rules! wire {
    ($($ty:ty => |$it:ident, $line:ident| $body:expr,)*) => {
        $(impl Wire for $ty {
            fn put(&self, $line: &mut String) {
                let $it = self;
                $body
            }
        })*
    };
}

wire! {
    str => |word, line| line.extend([word, " "]),
    bool => |truth, line| write!(line, "{truth} ").unwrap(),
    usize => |n, line| write!(line, "{n} ").unwrap(),
    BigUint => |n, line| write!(line, "{n:b} ").unwrap(),
    Location => |l, line| write!(line, "{:b} ", l.index()).unwrap(),
    Var => |x, line| put!(line; x.name()),
    Actor => |actor, line| put!(line; actor.index()),
    Lock => |lock, line| put!(line; lock.index()),
    LockSet => |locks, line| put!(line; Vec::from_iter(locks.iter())),
    Clause => |clause, line| put!(line; clause.actor, clause.locks),
    Policy => |policy, line| put!(line; Vec::from_iter(policy.clauses())),
    Signature => |signature, line| {
        let policies = signature.locks().iter().map(|lock| signature.lock_policy(lock));
        put!(line; signature.actors().count(), Vec::from_iter(policies))
    },
    State => |state, line| {
        put!(line; Vec::from_iter(state.cells().map(|(l, cell)| (l, (&cell.value, &cell.ty)))))
    },
    Context => |at, line| {
        put!(line; Vec::from_iter(&at.variables), at.locks, Vec::from_iter(&at.store), at.pc)
    },
    Attacker => |attacker, line| put!(line; attacker.actor, attacker.capability),
    StepIndex => |m, line| put!(line; m.get() as usize),
    World => |world, line| {
        put!(line; world.stores.map(Vec::from_iter), Vec::from_iter(world.bijection.pairs()))
    },
    Position => |at, line| put!(line; at.terms, at.world, at.locks, at.index, at.ty),
    // The index of a challenge or a call is not part of it in Coq.
    Challenge => |it, line| put!(line; it.locks, it.world, it.states, it.fresh),
    Call => |call, line| put!(line; call.world, call.arguments, call.locks),
    Derivation => |step, line| {
        put!(line; step.rule.name(), step.term, step.ty, Vec::from_iter(&step.premise_pc), step.premises)
    },
}

impl<T: Wire + ?Sized> Wire for &T {
    fn put(&self, line: &mut String) {
        T::put(self, line)
    }
}

impl<T: Wire> Wire for Vec<T> {
    fn put(&self, line: &mut String) {
        put!(line; self.len());
        self.iter().for_each(|item| item.put(line));
    }
}

impl<A: Wire, B: Wire> Wire for (A, B) {
    fn put(&self, line: &mut String) {
        put!(line; self.0, self.1)
    }
}

impl<T: Wire> Wire for Sides<T> {
    fn put(&self, line: &mut String) {
        put!(line; self.left, self.right)
    }
}

impl Wire for Type {
    fn put(&self, line: &mut String) {
        match self.shape() {
            Shape::Unit => put!(line; "unit"),
            Shape::Nat => put!(line; "nat"),
            Shape::Sum(left, right) => put!(line; "sum", left, right),
            Shape::Product(first, second) => put!(line; "product", first, second),
            Shape::Ref(cell) => put!(line; "ref", cell),
            Shape::Arrow(to) => put!(line; "arrow", to.argument, to.locks, to.pc, to.result),
            #[allow(unreachable_patterns, reason = "an extension need not reach the Coq")]
            _ => put!(line; "extension"),
        }
        put!(line; self.policy())
    }
}

/// The name of its typing rule, what it holds besides subterms, then each binder and subterm.
impl Wire for Term {
    fn put(&self, line: &mut String) {
        put!(line; Rule::of(self.expr()).name());
        match self.expr() {
            Expr::Var(x) => put!(line; x),
            Expr::Nat(n) => put!(line; n),
            Expr::Loc(l) => put!(line; l),
            Expr::New(_, cell) => put!(line; cell),
            Expr::Open(lock, _) | Expr::Opened(lock, _) | Expr::When(lock, ..) => put!(line; lock),
            Expr::Close(lock, _) | Expr::Closed(lock, _) => put!(line; lock),
            Expr::Arithmetic(operator, ..) => write!(line, "{operator:?} ").unwrap(),
            _ => {}
        }
        for (binder, inner) in self.expr().subterms() {
            binder.iter().for_each(|x| x.put(line));
            inner.put(line);
        }
    }
}

impl Wire for Observation {
    fn put(&self, line: &mut String) {
        match self {
            Self::Silent => put!(line; "silent"),
            Self::Write { location, ty, value } => put!(line; "write", location, ty, value),
            Self::Open(lock) => put!(line; "open", lock),
            Self::Close(lock) => put!(line; "close", lock),
            Self::Unopen(lock) => put!(line; "unopen", lock),
            Self::Unclose(lock) => put!(line; "unclose", lock),
        }
    }
}
