//! Why Figure 8 relates two values that the attacker supplies: `Certificates/Attack/Evidence.v`.

use super::Matched;
use num_bigint::BigUint;
use whr_relations::{Attacker, Side, Sides};
use whr_spec::{
    Arrow, Derivation, Expr, Location, Shape, Signature, StoreTyping, Term, Type, Var, deep,
};

#[derive(Clone, Debug)]
pub enum Evidence {
    Unit,
    Nat(BigUint),
    Matched(Sides<Location>),
    Inl(Box<Self>),
    Inr(Box<Self>),
    Pair(Box<Self>, Box<Self>),
    /// At a hidden type each run has a value of its own.
    Secret(Box<Sides<Self>>),
    /// For the type as the attacker sees it, with `⊥` for each visible policy.
    AsSeen(Box<Self>),
    /// `λx. e`, with a derivation for `e`. Its two instances differ in what they have `captured`.
    Typed {
        x: Var,
        body: Derivation,
        captured: Vec<(Var, Type, Self)>,
    },
}

impl Evidence {
    pub fn value(&self, side: Side) -> Term {
        deep(|| match self {
            Self::Unit => Term::unit(),
            Self::Nat(n) => Term::nat(n.clone()),
            Self::Matched(cells) => Term::loc(cells[side]),
            Self::Inl(inner) => Expr::Inl(inner.value(side)).into(),
            Self::Inr(inner) => Expr::Inr(inner.value(side)).into(),
            Self::Pair(first, second) => Term::pair(first.value(side), second.value(side)),
            Self::Secret(own) => own[side].value(side),
            Self::AsSeen(inner) => inner.value(side),
            Self::Typed { x, body, captured } => {
                let values = captured.iter().map(|(y, _, given)| (*y, given.value(side)));
                Term::lambda(*x, body.term.clone()).close(&values.collect())
            }
        })
    }
}

/// Finds evidence, given the cells that are `known` to be matched.
#[derive(Clone, Copy)]
pub(super) struct EvidenceFinder<'a> {
    pub signature: &'a Signature,
    pub attacker: Attacker,
    pub store: &'a StoreTyping,
    pub known: &'a [Matched],
}

impl EvidenceFinder<'_> {
    pub fn pair(self, values: Sides<&Term>, ty: &Type) -> Option<Evidence> {
        let is_hidden = !self.attacker.sees(ty.policy());
        let secret = || {
            let own = |side: Side| self.alone(side, values[side], ty);
            Some(Evidence::Secret(Box::new(Sides::new(own(Side::Left)?, own(Side::Right)?))))
        };
        if is_hidden && values.left != values.right { secret() } else { self.alike(values, ty) }
    }

    /// Evidence whose half on this side is `value`. Unless it names an allocated cell, both are.
    pub fn alone(self, side: Side, value: &Term, ty: &Type) -> Option<Evidence> {
        let twin = value.replace_locations_from(Location::new(0), &mut |l| {
            let (cells, _) = self.known.iter().find(|(cells, _)| cells[side] == l)?;
            Some(Term::loc(cells[side.other()]))
        });
        self.alike(Sides::both(&twin).with(side, value), ty)
    }

    fn alike(self, values: Sides<&Term>, ty: &Type) -> Option<Evidence> {
        let inner = |a, b, ty| deep(|| self.pair(Sides::new(a, b), ty)).map(Box::new);
        Some(match (ty.shape(), values.left.expr(), values.right.expr()) {
            (Shape::Unit, Expr::Unit, Expr::Unit) => Evidence::Unit,
            (Shape::Nat, Expr::Nat(n), Expr::Nat(m)) if n == m => Evidence::Nat(n.clone()),
            (Shape::Ref(cell), Expr::Loc(a), Expr::Loc(b)) => {
                let cells = Sides::new(*a, *b);
                (self.type_of(cells)? == cell).then_some(Evidence::Matched(cells))?
            }
            (Shape::Sum(ty, _), Expr::Inl(a), Expr::Inl(b)) => Evidence::Inl(inner(a, b, ty)?),
            (Shape::Sum(_, ty), Expr::Inr(a), Expr::Inr(b)) => Evidence::Inr(inner(a, b, ty)?),
            (Shape::Product(t1, t2), Expr::Pair(a1, a2), Expr::Pair(b1, b2)) => {
                Evidence::Pair(inner(a1, b1, t1)?, inner(a2, b2, t2)?)
            }
            (Shape::Arrow(arrow), Expr::Lambda(x, a), Expr::Lambda(y, b)) if x == y => {
                let at = |arrow: &Arrow| self.function(*x, Sides::new(a, b), arrow);
                let seen = self.arrow_as_seen(arrow);
                at(arrow).or_else(|| Some(Evidence::AsSeen(Box::new(at(&seen)?))))?
            }
            _ => return None,
        })
    }

    /// What a reference holds is left alone, since worlds compare those types exactly.
    fn as_seen(self, ty: &Type) -> Type {
        let shape = deep(|| match ty.shape() {
            Shape::Sum(a, b) => Shape::Sum(self.as_seen(a), self.as_seen(b)),
            Shape::Product(a, b) => Shape::Product(self.as_seen(a), self.as_seen(b)),
            Shape::Arrow(arrow) => Shape::Arrow(self.arrow_as_seen(arrow)),
            other => other.clone(),
        });
        let is_visible = self.attacker.sees(ty.policy());
        Type::new(shape, if is_visible { self.signature.bot() } else { ty.policy() }.clone())
    }

    fn arrow_as_seen(self, arrow: &Arrow) -> Arrow {
        let (argument, result) = (self.as_seen(&arrow.argument), self.as_seen(&arrow.result));
        Arrow { argument, result, ..arrow.clone() }
    }

    pub fn type_of(&self, cells: Sides<Location>) -> Option<&Type> {
        self.known.iter().find(|(known, _)| *known == cells).map(|(_, ty)| ty)
    }
}
