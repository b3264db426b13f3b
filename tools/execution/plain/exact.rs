//! Whether two runs do the very same: each observation, its active lock set, and the way they end.
//! No attacker is involved. It is for programs that should be equivalent.

use super::{Difference, Ending, Trace};
use whr_relations::{PartialBijection, Sides};
use whr_semantics::Observation;
use whr_spec::{Arrow, Expr, Layout, Location, Signature, Term, Type, deep};

/// Two functions that differ in their text. Only calling them could tell more.
pub struct UncomparedFunctions {
    pub functions: Sides<Term>,
    pub arrow: Arrow,
    /// How many events come before the write, or the result, that holds them.
    pub position: usize,
}

pub struct Comparison<'a> {
    signature: &'a Signature,
    /// Grows as new locations are met.
    bijection: PartialBijection,
    position: usize,
    pub uncompared: Vec<UncomparedFunctions>,
}

impl<'a> Comparison<'a> {
    /// For runs whose first cells are matched by `bijection`.
    pub fn new(signature: &'a Signature, bijection: PartialBijection) -> Self {
        Self { signature, bijection, position: 0, uncompared: Vec::new() }
    }

    /// The first one. Two equal observations were made under different lock sets.
    pub fn difference(&mut self, traces: Sides<&Trace>, ty: &Type) -> Option<Difference> {
        let last_terms = traces.map(|trace| match &trace.ending {
            Ending::Value(term) | Ending::Stuck(term) => Some(term),
            Ending::Unfinished => None,
        });
        loop {
            let next = traces.map(|trace| trace.events.get(self.position));
            match (next.left, next.right, last_terms.left, last_terms.right) {
                (Some(a), Some(b), ..)
                    if a.active == b.active && self.events(&a.observation, &b.observation) =>
                {
                    self.position += 1;
                }
                (Some(_), Some(_), ..)
                | (Some(_), None, _, Some(_))
                | (None, Some(_), Some(_), _) => {
                    return Some(Difference::Events(
                        next.map(|it| Some((*it)?.observation.clone())),
                    ));
                }
                (None, None, Some(a), Some(b))
                    if a.is_value() != b.is_value()
                        || matches!(traces.left.ending, Ending::Value(_))
                            && !self.values(a, b, ty) =>
                {
                    return Some(Difference::Results(Sides::new(a.clone(), b.clone())));
                }
                _ => return None,
            }
        }
    }

    fn events(&mut self, a: &Observation, b: &Observation) -> bool {
        match (a, b) {
            (
                Observation::Write { location: l1, ty, value: v1 },
                Observation::Write { location: l2, ty: other, value: v2 },
            ) => ty == other && self.values(v1, v2, ty) && self.locations(*l1, *l2),
            _ => a == b,
        }
    }

    fn locations(&mut self, left: Location, right: Location) -> bool {
        self.bijection.with(left, right).map(|larger| self.bijection = larger).is_some()
    }

    fn values(&mut self, a: &Term, b: &Term, ty: &Type) -> bool {
        if a == b && a.highest_location().is_none() {
            return true;
        }
        deep(|| match (self.signature.layout(ty.shape()), a.expr(), b.expr()) {
            (Layout::Product(t1, t2), Expr::Pair(a1, a2), Expr::Pair(b1, b2)) => {
                self.values(a1, b1, &t1) && self.values(a2, b2, &t2)
            }
            (Layout::Sum(ty, _), Expr::Inl(a), Expr::Inl(b))
            | (Layout::Sum(_, ty), Expr::Inr(a), Expr::Inr(b)) => self.values(a, b, &ty),
            (_, Expr::Loc(left), Expr::Loc(right)) => self.locations(*left, *right),
            (layout, Expr::Lambda(..), Expr::Lambda(..)) => {
                if let (false, Layout::Arrow(arrow)) = (self.is_one_function(a, b), layout) {
                    let (functions, position) = (Sides::new(a.clone(), b.clone()), self.position);
                    self.uncompared.push(UncomparedFunctions { functions, arrow, position });
                }
                true
            }
            _ => a == b,
        })
    }

    /// Whether they are one term, with locations that can be matched.
    fn is_one_function(&self, a: &Term, b: &Term) -> bool {
        let first = Location::new(0);
        let without_locations =
            |term: &Term| term.replace_locations_from(first, &mut |_| Some(Term::loc(first)));
        let mut pairs = a.locations_from(first).zip(b.locations_from(first));
        let match_up = |beta: PartialBijection, (left, right)| beta.with(left, right);
        a.size() == b.size()
            && pairs.try_fold(self.bijection.clone(), match_up).is_some()
            && (a == b || without_locations(a) == without_locations(b))
    }
}
