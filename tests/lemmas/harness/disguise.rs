//! Changes that make two terms differ, or take away their types, and often leave them related.

use super::Scene;
use whr::relations::{Side, Sides};
use whr::spec::{Expr, Location, Operator, Policy, Shape, Term, Type};

fn stuck() -> Term {
    Term::app(Term::unit(), Term::unit())
}

impl Scene {
    pub(super) fn disguise_pair(&mut self, mut pair: Sides<Term>, is_value: bool) -> Sides<Term> {
        for side in Side::BOTH {
            if self.one_in(3) {
                let disguised = self.disguise(&pair[side], side);
                if disguised.is_value() || !is_value {
                    pair[side] = disguised;
                }
            }
        }
        if self.one_in(12) {
            let side = self.side();
            pair[side] = self.spoil(&pair[side]);
        }
        if !is_value && self.one_in(16) { self.parting(pair.left) } else { pair }
    }

    /// Puts a value, most likely of the wrong form, for some part of the term. The relation should
    /// mostly notice, and if it does not, a lemma will.
    fn spoil(&mut self, term: &Term) -> Term {
        match self.some_part(term) {
            Some((position, part)) if !self.one_in(3) => {
                term.with_subterm(position, self.spoil(part))
            }
            _ => Term::boolean(self.generator.rng.bool()),
        }
    }

    fn some_part<'t>(&mut self, term: &'t Term) -> Option<(usize, &'t Term)> {
        self.generator.rng.choice(term.expr().subterms().map(|(_, part)| part).enumerate())
    }

    /// The runs release different numbers, and the right one is then stuck. That is related for an
    /// attacker who lacks the lock, though it is no instance of any one term.
    fn parting(&self, rest: Term) -> Sides<Term> {
        let release = |side, n: u8| {
            let write = Expr::Assign(self.location(side, self.public), Term::nat(n));
            Term::from(Expr::Open(self.guard, write.into()))
        };
        Sides::new(
            Term::sequence(release(Side::Left, 0), rest),
            Term::sequence(release(Side::Right, 1), stuck()),
        )
    }

    fn location(&self, side: Side, left: Location) -> Term {
        let partner = self.world.bijection.partner(Side::Left, left);
        Term::loc(partner.filter(|_| side == Side::Right).unwrap_or(left))
    }

    /// Wraps the term, or some part of it, in something that an attacker may not notice.
    pub fn disguise(&mut self, term: &Term, side: Side) -> Term {
        if let Some((position, part)) = self.some_part(term)
            && (term.is_value() || self.one_in(3))
        {
            return term.with_subterm(position, self.disguise(part, side));
        }
        let read = |l| Term::from(Expr::Deref(l));
        let secret = read(self.location(side, self.secret));
        let unmatched = self.world.unmatched(side).next().map(|(l, _)| Term::loc(l));
        let (e, zero) = (term.clone(), Term::nat(0u8));
        match (self.generator.rng.u8(..9), unmatched) {
            (0, _) => Term::sequence(Term::unit(), e),
            (1, _) => Expr::Fst(Term::pair(e, secret)).into(),
            (2, _) => {
                Term::sequence(Expr::New(zero, Type::new(Shape::Nat, Policy::top())).into(), e)
            }
            (3, _) => {
                let test = Expr::Arithmetic(Operator::Equal, secret, zero);
                Term::if_then_else(test.into(), e.clone(), e)
            }
            (4, _) => Expr::When(self.lock(), e.clone(), e).into(),
            (5 | 6, Some(l)) => Term::sequence(Expr::Assign(l.clone(), read(l)).into(), e),
            _ => Term::if_then_else(Term::boolean(true), e, stuck()),
        }
    }
}
