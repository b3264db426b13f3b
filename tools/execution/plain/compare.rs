//! What an attacker makes of two traces.

use crate::limits::Limit;
use whr_relations::{Attacker, PartialBijection, Sides};
use whr_semantics::{Observation, Run};
use whr_spec::{Expr, Layout, Location, LockSet, Signature, Term, Type, deep};

/// An observation other than `ε`, and its active lock set.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Event {
    pub observation: Observation,
    pub active: LockSet,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ending {
    Value(Term),
    Stuck(Term),
    Unfinished,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Trace {
    pub events: Vec<Event>,
    pub ending: Ending,
}

impl Trace {
    /// At most `fuel` steps of `run`.
    pub fn of(mut run: Run, fuel: usize) -> Self {
        let mut events = Vec::new();
        for _ in 0..fuel {
            match run.next() {
                Some(step) if Limit::Nodes.check(step.term.size()).is_err() => break,
                Some(step) if step.observation == Observation::Silent => {}
                Some(step) => {
                    events.push(Event { observation: step.observation, active: step.active })
                }
                None if run.reading.is_value(&run.term) => {
                    return Self { events, ending: Ending::Value(run.term) };
                }
                None => return Self { events, ending: Ending::Stuck(run.term) },
            }
        }
        Self { events, ending: Ending::Unfinished }
    }
}

/// The first thing that tells two runs apart.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Difference {
    /// A run that has ended has no event.
    Events(Sides<Option<Observation>>),
    Results(Sides<Term>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Leak {
    pub difference: Difference,
    /// Whether both runs wrote a function or a reference earlier, where the attacker saw it, under
    /// a lock that the attacker lacks. Definition 4.3 may take that for a relevant declassification.
    pub after_delicate_release: bool,
}

/// How two values look to the attacker, from most alike to least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Look {
    Same,
    /// They hold different functions, which one run of each cannot compare.
    Unsure,
    Different,
}

pub struct Comparison<'a> {
    pub signature: &'a Signature,
    pub attacker: Attacker,
    /// Grows as the attacker sees new locations.
    pub bijection: PartialBijection,
}

impl Comparison<'_> {
    /// The first difference, unless the runs may lawfully have parted by then.
    pub fn leak(mut self, traces: Sides<&Trace>, ty: &Type) -> Option<Leak> {
        let (signature, attacker) = (self.signature, self.attacker);
        let mut visible = traces.map(|trace| {
            trace.events.iter().filter(|event| attacker.observes(signature, &event.observation))
        });
        let mut after_delicate_release = false;
        let difference = loop {
            let (left, right) = (visible.left.next(), visible.right.next());
            let events = || {
                Difference::Events(
                    Sides::new(left, right)
                        .map(|event| event.map(|event| event.observation.clone())),
                )
            };
            match (left, right, &traces.left.ending, &traces.right.ending) {
                (Some(left), Some(right), ..) => {
                    let may_release = !attacker.holds(left.active) && !attacker.holds(right.active);
                    match self.events(&left.observation, &right.observation) {
                        (Look::Unsure | Look::Different, _) if may_release => return None,
                        (Look::Different, _) | (_, Look::Different) => break events(),
                        _ => {
                            after_delicate_release |=
                                may_release && self.is_delicate(&left.observation)
                        }
                    }
                }
                (Some(_), None, _, Ending::Value(_)) | (None, Some(_), Ending::Value(_), _) => {
                    break events();
                }
                (None, None, Ending::Value(a), Ending::Value(b))
                    if self.values(a, b, ty) == Look::Different =>
                {
                    break Difference::Results(Sides::new(a.clone(), b.clone()));
                }
                _ => return None,
            }
        };
        Some(Leak { difference, after_delicate_release })
    }

    fn is_delicate(&self, observation: &Observation) -> bool {
        let is_no_data = |part: &Term| matches!(part.expr(), Expr::Lambda(..) | Expr::Loc(_));
        matches!(observation, Observation::Write { value, .. } if value.descendants().any(is_no_data))
    }

    /// How what happened looks, and how the place where it happened looks.
    fn events(&mut self, a: &Observation, b: &Observation) -> (Look, Look) {
        match (a, b) {
            (
                Observation::Write { location: l1, ty, value: v1 },
                Observation::Write { location: l2, ty: other, value: v2 },
            ) if ty == other => (self.values(v1, v2, ty), self.locations(*l1, *l2)),
            _ if a == b => (Look::Same, Look::Same),
            _ => (Look::Different, Look::Same),
        }
    }

    fn locations(&mut self, left: Location, right: Location) -> Look {
        let Some(larger) = self.bijection.with(left, right) else { return Look::Different };
        self.bijection = larger;
        Look::Same
    }

    fn values(&mut self, a: &Term, b: &Term, ty: &Type) -> Look {
        if !self.attacker.sees(ty.policy()) {
            return Look::Same;
        }
        deep(|| match (self.signature.layout(ty.shape()), a.expr(), b.expr()) {
            (Layout::Product(t1, t2), Expr::Pair(a1, a2), Expr::Pair(b1, b2)) => {
                self.values(a1, b1, &t1).max(self.values(a2, b2, &t2))
            }
            (Layout::Sum(ty, _), Expr::Inl(a), Expr::Inl(b))
            | (Layout::Sum(_, ty), Expr::Inr(a), Expr::Inr(b)) => self.values(a, b, &ty),
            (_, Expr::Loc(left), Expr::Loc(right)) => self.locations(*left, *right),
            (_, Expr::Lambda(..), Expr::Lambda(..)) => self.functions(a, b),
            _ if a == b => Look::Same,
            _ => Look::Different,
        })
    }

    /// The same if they are one term, with locations that can be matched.
    fn functions(&mut self, a: &Term, b: &Term) -> Look {
        let first = Location::new(0);
        let without_locations =
            |term: &Term| term.replace_locations_from(first, &mut |_| Some(Term::loc(first)));
        let mut pairs = a.locations_from(first).zip(b.locations_from(first));
        let matched = pairs.try_fold(self.bijection.clone(), |bijection, (left, right)| {
            bijection.with(left, right)
        });
        if matched.is_some() && without_locations(a) == without_locations(b) {
            Look::Same
        } else {
            Look::Unsure
        }
    }
}
