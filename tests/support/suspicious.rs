//! Random programs that are ill-typed, and often secure all the same.

use whr::metatheory::generate::Generator;
use whr_relations::Judgment;
use whr_spec::{Expr, Signature, Term, Var};

/// Most random ill-typed programs leak. A secret branch between a term and a near copy of it is
/// close to the line, on one side or the other.
fn near_the_line(generator: &mut Generator) -> Judgment {
    let Judgment { context, term, ty } = generator.judgment(9);
    let locks = Vec::from_iter(generator.signature().locks().iter());
    let mut target = generator.rng.usize(..term.size() + 2);
    let (choice, lock) = (generator.rng.u8(..6), generator.rng.choice(locks));
    let mut alter = |part: &Term| match (choice, lock, part.expr()) {
        (0, Some(lock), _) => Expr::When(lock, part.clone(), part.clone()).into(),
        (1, Some(lock), _) => Expr::Opened(lock, part.clone()).into(),
        (2, Some(lock), _) => Expr::Close(lock, part.clone()).into(),
        (3, ..) => Term::sequence(part.clone(), part.clone()),
        (4, _, Expr::Nat(n)) => Term::nat(n + 1u8),
        _ => Term::sequence(Term::unit(), part.clone()),
    };
    fn at_node(term: &Term, countdown: &mut usize, alter: &mut impl FnMut(&Term) -> Term) -> Term {
        *countdown = countdown.wrapping_sub(1);
        if *countdown == usize::MAX {
            alter(term)
        } else {
            term.map_subterms(|inner| at_node(inner, countdown, alter))
        }
    }
    let copy = at_node(&term, &mut target, &mut alter);
    let (guard, policy) = (Var::new("guard"), generator.policy());
    let context =
        context.bind(guard, &whr_spec::Type::new(generator.signature().boolean(), policy));
    match lock.filter(|_| generator.rng.u8(..4) == 0) {
        Some(lock) => Judgment { context, term: Expr::When(lock, term, copy).into(), ty },
        None => Judgment { context, term: Term::if_then_else(Term::var(guard), term, copy), ty },
    }
}

/// A program that is typed once policies are erased, and often not otherwise.
pub fn suspicious(seed: u64) -> (Signature, Judgment) {
    let (mut sound, mut careless) = (Generator::new(seed), Generator::new(seed).careless());
    let is_ill_typed = |signature: &Signature, judgment: &Judgment| {
        whr::typing::infer(
            whr_spec::Checker::new(signature),
            &judgment.context,
            &judgment.term,
            Some(&judgment.ty),
        )
        .is_err()
    };
    let mut draw = || {
        if seed.is_multiple_of(2) {
            near_the_line(&mut sound)
        } else {
            careless.judgment(6 + seed as usize % 12)
        }
    };
    let signature = Generator::new(seed).signature().clone();
    let found = (0..8).map(|_| draw()).find(|judgment| is_ill_typed(&signature, judgment));
    (signature, found.unwrap_or_else(draw))
}
