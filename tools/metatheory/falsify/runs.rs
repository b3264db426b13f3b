//! The first test: two plain runs from a random start. It is quick, and blind to what a returned
//! function would do and to states or locks that change between steps.

use crate::execution::plain::{Ending, Event, HiddenCells, Trace, Views};
use crate::execution::values::{Form, Forms, Start, Template, Values, at_random, number_forms};
use crate::metatheory::generate::Generator;
use crate::surface::Fits;
use std::cell::RefCell;
use whr_relations::{Attacker, Judgment, Side, Sides};
use whr_semantics::{Observation, State};
use whr_spec::{Arrow, Location, LockSet, Reading, Shape, Signature, StoreTyping, Term, Type, Var};

/// Nearly every program ends well within this; the rest loop through the store.
const FUEL: usize = 160;
/// A start has so many generated functions, and then constant ones, since each may ask for more.
const MOST_FUNCTIONS: usize = 8;
const FUNCTION_SIZE: usize = 6;
const SPARE_CELLS: usize = 4;

/// How a typed program goes wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display)]
#[strum(serialize_all = "lowercase")]
pub enum BrokenProperty {
    Progress,
    Preservation,
    Pc,
    Leak,
    /// Plain runs show nothing, yet Definition 4.3 fails.
    Relation,
}

pub(super) struct PlainRunTest {
    /// It must waive nothing, since a function is related to itself only if it is typed.
    sound: Generator,
    signature: Signature,
    reading: Reading,
    numbers: Forms,
}

impl PlainRunTest {
    pub fn new(sound: Generator, reading: Reading) -> Self {
        let (signature, numbers) = (sound.signature().clone(), (0u8..4).map(Into::into));
        Self { sound, signature, reading, numbers: number_forms(numbers) }
    }

    /// The attacker and the start that `seed` gives.
    pub fn start(&mut self, judgment: &Judgment, seed: u64) -> Option<(Attacker, Start)> {
        let (sound, context) = (&mut self.sound, &judgment.context);
        sound.rng.seed(seed);
        let actor =
            self.signature.actors().nth(sound.rng.usize(..self.signature.actors().count()))?;
        let attacker = Attacker { actor, capability: sound.locks().intersection(sound.locks()) };
        let (locks, mut rng) = (lock_sets(sound, attacker, context.locks), sound.rng.fork());
        let maker = RefCell::new((sound, 0..MOST_FUNCTIONS));
        let function = |arrow: &Arrow| {
            let (sound, room) = &mut *maker.borrow_mut();
            let generated = room.next().and_then(|_| function(sound, &context.store, arrow));
            [Form::from(generated.unwrap_or_else(|| Template::constant(arrow)))].into()
        };
        let values = Values::new(&self.signature, &context.store, self.numbers.clone(), function);
        let start = values.start(attacker, context, &mut at_random(&mut rng, SPARE_CELLS));
        Some((attacker, Start { locks, ..start }))
    }

    /// What goes wrong from the start that `seed` gives.
    pub fn fault(&mut self, judgment: &Judgment, seed: u64) -> Option<BrokenProperty> {
        let (attacker, start) = self.start(judgment, seed)?;
        self.fault_from(judgment, attacker, &start).map(|(fault, _)| fault)
    }

    /// What goes wrong, and a run in which it does.
    pub fn fault_from(
        &self,
        judgment: &Judgment,
        attacker: Attacker,
        start: &Start,
    ) -> Option<(BrokenProperty, Side)> {
        let Start { world, gamma, states, locks, .. } = start;
        let first = start.run(Side::Left, self.reading, &judgment.term);
        let closed = first.term.clone();
        let left = Trace::of(first, FUEL);
        if let Some(fault) = self.fault_of_one(judgment, &states.left, &left) {
            return Some((fault, Side::Left));
        }
        let inputs_are_equal = gamma.left == gamma.right;
        if inputs_are_equal && states.left == states.right && locks.left == locks.right {
            return None;
        }
        let term = if inputs_are_equal { &closed } else { &judgment.term };
        let right = Trace::of(start.run(Side::Right, self.reading, term), FUEL);
        if let Some(fault) = self.fault_of_one(judgment, &states.right, &right) {
            return Some((fault, Side::Right));
        }
        if left == right {
            return None;
        }
        Views::new(&self.signature, attacker, HiddenCells::Opaque, world)
            .leak(Sides::new(&left, &right), &judgment.ty)
            .map(|_| (BrokenProperty::Leak, Side::Left))
    }

    /// What Figure 9 asks of one run.
    fn fault_of_one(
        &self,
        judgment: &Judgment,
        start: &State,
        trace: &Trace,
    ) -> Option<BrokenProperty> {
        let cell = |l, ty: &Type| {
            let is_written = |event: &Event| match &event.observation {
                Observation::Write { location, ty: own, .. } => (*location, own) == (l, ty),
                _ => false,
            };
            start.get(l).map_or_else(|| trace.events.iter().any(is_written), |cell| cell.ty == *ty)
        };
        let fits = Fits { signature: &self.signature, cell: &cell, variable: &|_, _| false };
        for observation in trace.events.iter().map(|event| &event.observation) {
            if !judgment.context.pc.flows_to(observation.policy(&self.signature)?) {
                return Some(BrokenProperty::Pc);
            }
            if matches!(observation, Observation::Write { ty, value, .. } if !fits.value(value, ty))
            {
                return Some(BrokenProperty::Preservation);
            }
        }
        match &trace.ending {
            Ending::Stuck(_) => Some(BrokenProperty::Progress),
            Ending::Value(value) if !fits.value(value, &judgment.ty) => {
                Some(BrokenProperty::Preservation)
            }
            _ => None,
        }
    }
}

/// Figure 5's `Σ₁, Σ₂ ⊇ Σ` with `Σ₁ ≈𝒜 Σ₂`. Mostly `Σ`, since an open lock excuses a leak.
fn lock_sets(sound: &mut Generator, attacker: Attacker, open: LockSet) -> Sides<LockSet> {
    if sound.rng.u8(..3) > 0 {
        return Sides::both(open);
    }
    let (shared, own) = (sound.locks().intersection(sound.locks()), sound.locks());
    let secret = own.difference(attacker.visible_locks(sound.signature(), own));
    Sides::new(open.union(shared), open.union(shared).union(secret))
}

/// A random typed function, with a hole for each cell beyond `store` that it uses.
fn function(sound: &mut Generator, store: &StoreTyping, arrow: &Arrow) -> Option<Template> {
    let (ty, mut larger) = (sound.signature().public(Shape::Arrow(arrow.clone())), store.clone());
    let size = sound.rng.usize(2..=FUNCTION_SIZE);
    let term = sound.function(&mut larger, &ty, size)?;
    if larger.len() == store.len() {
        return Some(Template { term, holes: Vec::new() });
    }
    let hole = |(l, cell): (&Location, &Type)| {
        (Var::new(&format!("?{}", l.index())), sound.signature().public(Shape::Ref(cell.clone())))
    };
    let holes = Vec::from_iter(larger.iter().skip(store.len()).map(hole));
    // The generator numbers its cells in turn, after the last that it was given.
    let first = store.get_max().map_or(0, |(last, _)| last.index() + 1);
    let term = term.replace_locations_from(Location::new(first), &mut |l| {
        Some(Term::var(holes.get((l.index() - first) as usize)?.0))
    });
    Some(Template { term, holes })
}
