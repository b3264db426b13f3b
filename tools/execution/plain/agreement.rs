//! `views_agree`: whether an attacker tells two runs apart, before a release excuses it.

use super::{Ending, Event, HiddenCells, PlainView, Trace};
use whr_relations::{Attacker, Side, Sides, World};
use whr_semantics::Observation;
use whr_spec::{Expr, Location, Signature, Term, Type};

/// The first thing that tells two runs apart.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Difference {
    /// A run that has ended has none.
    Events(Sides<Option<Observation>>),
    /// The terms that the runs end in.
    Results(Sides<Term>),
}

/// How two views fail to agree.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Leak {
    pub difference: Difference,
    /// An earlier release of a function or a reference, at which Definition 4.3 may have stopped
    /// looking: the latest that mentions a cell of the difference, or else the latest.
    pub release: Option<Sides<Observation>>,
}

/// Two runs as one attacker sees them.
pub struct Views<'a> {
    attacker: Attacker,
    views: Sides<PlainView<'a>>,
}

impl<'a> Views<'a> {
    /// For runs whose first cells are those of `world`.
    pub fn new(
        signature: &'a Signature,
        attacker: Attacker,
        hidden_cells: HiddenCells,
        world: &World,
    ) -> Self {
        let views = Sides::from_fn(|side| {
            let first_cells = world.bijection.pairs().filter_map(|(left, right)| {
                Some((Sides::new(left, right)[side], left, world.stores.left.get(&left)?))
            });
            PlainView::new(signature, attacker, hidden_cells, first_cells)
        });
        Self { attacker, views }
    }

    /// `None` if they agree: they look alike step by step, and so do the results at `ty`, until a run
    /// is cut short, or both take a step under a lock that the attacker lacks and do not release the same.
    pub fn leak(mut self, traces: Sides<&Trace>, ty: &Type) -> Option<Leak> {
        let mut steps = Sides::from_fn(|side| {
            let view = &self.views[side];
            Vec::from_iter(traces[side].events.iter().filter(|it| view.observes(&it.observation)))
                .into_iter()
        });
        let results = traces.map(|trace| match &trace.ending {
            Ending::Value(value) => Some(value),
            _ => None,
        });
        let mut releases = Vec::new();
        let difference = loop {
            let next = Sides::new(steps.left.next(), steps.right.next());
            let events = || Difference::Events(next.map(|it| it.map(|it| it.observation.clone())));
            match (next.left, next.right, results.left, results.right) {
                (Some(left), Some(right), ..) => {
                    let both = Sides::new(left, right);
                    let is_release =
                        Side::BOTH.iter().all(|it| !self.attacker.holds(both[*it].active));
                    if is_release && !self.same_release(both, traces) {
                        return None;
                    }
                    if !self.look_alike(|side, view| view.step(&both[side].observation)) {
                        break events();
                    }
                    releases.extend((is_release && writes_more_than_data(left)).then_some(both));
                }
                (Some(_), None, _, Some(_)) | (None, Some(_), Some(_), _) => break events(),
                (None, None, Some(left), Some(right)) => {
                    let both = Sides::new(left, right);
                    if self.look_alike(|side, view| view.value(both[side], Some(ty))) {
                        return None;
                    }
                    break Difference::Results(Sides::new(left.clone(), right.clone()));
                }
                _ => return None,
            }
        };
        let is_shown_again = |release: &&Sides<&Event>| {
            Side::BOTH.into_iter().any(|side| {
                let shown = Vec::from_iter(difference.value(side).into_iter().flat_map(cells));
                written(&release[side].observation)
                    .into_iter()
                    .flat_map(cells)
                    .any(|l| shown.contains(&l))
            })
        };
        let release = releases.iter().rev().find(is_shown_again).or(releases.last());
        Some(Leak {
            release: release.map(|both| both.map(|it| it.observation.clone())),
            difference,
        })
    }

    fn same_release(&mut self, steps: Sides<&Event>, traces: Sides<&Trace>) -> bool {
        let Sides { left, right } = Sides::from_fn(|side| {
            self.views[side].released(&steps[side].observation, &traces[side].cells_mentioned)
        });
        left.is_some() && left == right
    }

    fn look_alike<T: Eq>(&mut self, mut show: impl FnMut(Side, &mut PlainView<'a>) -> T) -> bool {
        show(Side::Left, &mut self.views.left) == show(Side::Right, &mut self.views.right)
    }
}

impl Difference {
    /// What one run writes or returns here.
    fn value(&self, side: Side) -> Option<&Term> {
        match self {
            Self::Events(events) => written(events[side].as_ref()?),
            Self::Results(terms) => Some(&terms[side]),
        }
    }
}

fn written(observation: &Observation) -> Option<&Term> {
    if let Observation::Write { value, .. } = observation { Some(value) } else { None }
}

fn cells(value: &Term) -> impl Iterator<Item = Location> {
    value.locations_from(Location::new(0))
}

fn writes_more_than_data(event: &Event) -> bool {
    let is_no_data = |part: &Term| matches!(part.expr(), Expr::Lambda(..) | Expr::Loc(_));
    written(&event.observation).is_some_and(|value| value.descendants().any(is_no_data))
}
