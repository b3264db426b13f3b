//! The one comparison of two runs: by an attacker, or by an observer who sees everything.

use super::{Ending, Event, Trace};
use whr_relations::{Attacker, PartialBijection, Sides};
use whr_semantics::Observation;
use whr_spec::{Arrow, Expr, Layout, Location, Signature, Term, Type, deep};

/// The first thing that tells two runs apart.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Difference {
    /// A run that has ended has none. Two equal ones were made under different lock sets.
    Events(Sides<Option<Observation>>),
    /// The terms that the runs end in. Only the observer who sees everything counts a stuck one.
    Results(Sides<Term>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Leak {
    pub difference: Difference,
    /// Whether both runs wrote a function or a reference earlier, where the attacker saw it, under
    /// a lock that the attacker lacks. Definition 4.3 may take that for a relevant declassification.
    pub may_be_masked: bool,
}

/// How two values look to the attacker, from most alike to least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Look {
    Same,
    /// They hold different functions, which one run of each cannot compare.
    Unsure,
    /// They hold locations that cannot be matched.
    Unmatched,
    /// They differ in a number or in the tag of a sum.
    Apart,
}

/// Two functions that differ in their text. Only calling them could tell more.
pub struct UncomparedFunctions {
    pub functions: Sides<Term>,
    pub arrow: Arrow,
    /// How many seen events come before the write, or the result, that holds them.
    pub position: usize,
}

pub struct Comparison<'a> {
    signature: &'a Signature,
    /// With none, everything is seen: each observation, its active lock set, and getting stuck.
    attacker: Option<Attacker>,
    /// Grows as new locations are seen.
    bijection: PartialBijection,
    /// How different two writes must look to count as a relevant declassification.
    least_release: Look,
    position: usize,
    pub uncompared: Vec<UncomparedFunctions>,
}

impl<'a> Comparison<'a> {
    /// For runs whose first cells are matched by `bijection`.
    pub fn new(
        signature: &'a Signature,
        attacker: Option<Attacker>,
        bijection: PartialBijection,
    ) -> Self {
        let (least_release, uncompared) = (Look::Unsure, Vec::new());
        Self { signature, attacker, bijection, least_release, position: 0, uncompared }
    }

    /// As in the strict reading, only a difference in data is a relevant declassification. The
    /// comparison goes on past a release of functions or references.
    pub fn strictly(self) -> Self {
        Self { least_release: Look::Apart, ..self }
    }

    /// The first difference, unless a relevant declassification comes first: two different writes
    /// of which each is under a lock that the attacker lacks.
    pub fn leak(&mut self, traces: Sides<&Trace>, ty: &Type) -> Option<Leak> {
        let (signature, attacker) = (self.signature, self.attacker);
        let is_seen = |event: &&Event| {
            attacker.is_none_or(|attacker| attacker.observes(signature, &event.observation))
        };
        let mut seen = traces.map(|trace| trace.events.iter().filter(is_seen));
        let last_terms = traces.map(|trace| match &trace.ending {
            Ending::Value(value) => Some(value),
            Ending::Stuck(term) if attacker.is_none() => Some(term),
            _ => None,
        });
        let mut may_be_masked = false;
        let difference = loop {
            let (left, right) = (seen.left.next(), seen.right.next());
            let events = || {
                Difference::Events(
                    Sides::new(left, right).map(|it| it.map(|it| it.observation.clone())),
                )
            };
            match (left, right, last_terms.left, last_terms.right) {
                (Some(a), Some(b), ..) if attacker.is_none() && a.active != b.active => {
                    break events();
                }
                (Some(a), Some(b), ..) => {
                    let may_release =
                        attacker.is_some_and(|it| !it.holds(a.active) && !it.holds(b.active));
                    match self.events(&a.observation, &b.observation) {
                        (what, _) if may_release && what >= self.least_release => return None,
                        (what, place)
                            if place > Look::Unsure || what > Look::Unsure && !may_release =>
                        {
                            break events();
                        }
                        _ => may_be_masked |= may_release && writes_more_than_data(a),
                    }
                }
                (Some(_), None, _, Some(_)) | (None, Some(_), Some(_), _) => break events(),
                (None, None, Some(a), Some(b))
                    if a.is_value() != b.is_value() && attacker.is_none()
                        || matches!(traces.left.ending, Ending::Value(_))
                            && self.values(a, b, ty) > Look::Unsure =>
                {
                    break Difference::Results(Sides::new(a.clone(), b.clone()));
                }
                _ => return None,
            }
            self.position += 1;
        };
        Some(Leak { difference, may_be_masked })
    }

    /// How what happened looks, and how the place where it happened looks.
    fn events(&mut self, a: &Observation, b: &Observation) -> (Look, Look) {
        match (a, b) {
            (
                Observation::Write { location: l1, ty, value: v1 },
                Observation::Write { location: l2, ty: other, value: v2 },
            ) if ty == other => (self.values(v1, v2, ty), self.locations(*l1, *l2)),
            _ if a == b => (Look::Same, Look::Same),
            _ => (Look::Apart, Look::Same),
        }
    }

    fn locations(&mut self, left: Location, right: Location) -> Look {
        let Some(larger) = self.bijection.with(left, right) else { return Look::Unmatched };
        self.bijection = larger;
        Look::Same
    }

    fn values(&mut self, a: &Term, b: &Term, ty: &Type) -> Look {
        if self.attacker.is_some_and(|attacker| !attacker.sees(ty.policy()))
            || a == b && a.highest_location().is_none()
        {
            return Look::Same;
        }
        deep(|| match (self.signature.layout(ty.shape()), a.expr(), b.expr()) {
            (Layout::Product(t1, t2), Expr::Pair(a1, a2), Expr::Pair(b1, b2)) => {
                self.values(a1, b1, &t1).max(self.values(a2, b2, &t2))
            }
            (Layout::Sum(ty, _), Expr::Inl(a), Expr::Inl(b))
            | (Layout::Sum(_, ty), Expr::Inr(a), Expr::Inr(b)) => self.values(a, b, &ty),
            (_, Expr::Loc(left), Expr::Loc(right)) => self.locations(*left, *right),
            (layout, Expr::Lambda(..), Expr::Lambda(..)) => {
                let look = self.functions(a, b);
                if let (Look::Unsure, Layout::Arrow(arrow)) = (look, layout) {
                    let (functions, position) = (Sides::new(a.clone(), b.clone()), self.position);
                    self.uncompared.push(UncomparedFunctions { functions, arrow, position });
                }
                look
            }
            _ if a == b => Look::Same,
            _ => Look::Apart,
        })
    }

    /// The same if they are one term, with locations that can be matched.
    fn functions(&mut self, a: &Term, b: &Term) -> Look {
        let first = Location::new(0);
        let without_locations =
            |term: &Term| term.replace_locations_from(first, &mut |_| Some(Term::loc(first)));
        let mut pairs = a.locations_from(first).zip(b.locations_from(first));
        let match_up = |beta: PartialBijection, (left, right)| beta.with(left, right);
        if a.size() == b.size()
            && pairs.try_fold(self.bijection.clone(), match_up).is_some()
            && (a == b || without_locations(a) == without_locations(b))
        {
            Look::Same
        } else {
            Look::Unsure
        }
    }
}

fn writes_more_than_data(event: &Event) -> bool {
    let is_no_data = |part: &Term| matches!(part.expr(), Expr::Lambda(..) | Expr::Loc(_));
    matches!(&event.observation, Observation::Write { value, .. } if value.descendants().any(is_no_data))
}
