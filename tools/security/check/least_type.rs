//! The type at which to check a `main` that states none, when its shapes do not match and so
//! inference gives none either.

use crate::limits::Deadline;
use crate::surface::Program;
use crate::surface::prelude::Library;
use crate::typing::{Solved, TypeError};
use rustc_hash::FxHashSet;
use whr_spec::{Checker, Clause, LockSet, Policy, Shape, Signature, Term, Type, Var};

/// The most mismatches to replace by a loop, and the most lock sets to try for one actor.
const MOST_TRIES: usize = 32;

/// Types to try in turn: the three simplest at their most secret, then what inference makes of the
/// parts of `main` that do match.
pub fn guesses(program: &Program, deadline: Deadline) -> impl Iterator<Item = Type> {
    let simple = [Shape::Unit, Shape::Nat, program.signature.boolean()];
    let of_the_rest = std::iter::once_with(move || despite_mismatches(program, deadline)).flatten();
    let is_new = |ty: &Type| {
        ty.shape().components().next().is_some() && *ty.shape() != program.signature.boolean()
    };
    let shapes = simple.into_iter().chain(of_the_rest.filter(is_new).map(|ty| ty.shape().clone()));
    shapes.map(|shape| Type::new(shape, Policy::top()))
}

/// Puts an endless loop, which has every type, in place of each subterm that does not fit.
fn despite_mismatches(program: &Program, deadline: Deadline) -> Option<Type> {
    let (f, x) = (Var::new("f"), Var::new("x"));
    let again = Term::lambda(f, Term::lambda(x, Term::app(Term::var(f), Term::var(x))));
    let endless = Term::app(Library::Fix.apply(again), Term::unit());
    let mut term = program.main.clone();
    for _ in 0..MOST_TRIES {
        let checker = Checker::new(&program.signature);
        let misfit = match Solved::new(deadline, checker, &program.context, &term, None) {
            Ok(mut solved) => return Some(solved.ty()),
            Err(TypeError::Shape(mismatch)) => mismatch.term,
            Err(TypeError::Infinite { term }) => term,
            Err(_) => return None,
        };
        term = replace(&term, &misfit, &endless).unwrap_or(term);
    }
    None
}

/// `None` if that very node is not in `term`. What is left alone keeps its nodes.
fn replace(term: &Term, node: &Term, by: &Term) -> Option<Term> {
    if term.address() == node.address() {
        return Some(by.clone());
    }
    let mut subterms =
        term.expr().subterms().enumerate().filter(|(_, (_, inner))| inner.size() >= node.size());
    subterms.find_map(|(position, (_, inner))| {
        Some(term.with_subterm(position, whr_spec::deep(|| replace(inner, node, by))?))
    })
}

/// `ty`, at which `main` is secure, with its policy lowered for as long as `proves` shows that it stays so.
pub fn lowered(signature: &Signature, ty: Type, mut proves: impl FnMut(&Type) -> bool) -> Type {
    let public = ty.with_policy(signature.bot().clone());
    if proves(&public) {
        return public;
    }
    let mut clauses = Vec::<Clause>::new();
    for actor in signature.actors() {
        let mut lets_in =
            |known: &[Clause], locks| {
                proves(&ty.with_policy(Policy::new(
                    known.iter().copied().chain([Clause { actor, locks }]),
                )))
            };
        // Find the least sets `Σ` for which the clause `Σ ⇒ actor` can be added. A set that works is shrunk
        // until it is least. Any other least set lacks one of its locks, so it is tried without each.
        let (mut pending, mut tried) = (vec![signature.locks()], FxHashSet::default());
        while let Some(locks) = pending.pop().filter(|_| tried.len() < MOST_TRIES) {
            let known = clauses.iter().find(|known| known.subsumes(Clause { actor, locks }));
            let way = match known.copied() {
                _ if !tried.insert(locks) => continue,
                Some(known) => known.locks,
                None if !lets_in(&clauses, locks) => continue,
                None => {
                    let fewer = |locks: LockSet, lock| {
                        Some(locks.without(lock))
                            .filter(|fewer| lets_in(&clauses, *fewer))
                            .unwrap_or(locks)
                    };
                    let least = locks.iter().fold(locks, fewer);
                    clauses.push(Clause { actor, locks: least });
                    least
                }
            };
            pending.extend(way.iter().map(|lock| locks.without(lock)));
        }
    }
    ty.with_policy(Policy::new(clauses))
}
