//! The first test: two plain runs from a random start. It is quick, and blind to what a returned
//! function would do and to states or locks that change between steps.

use super::starts::{self, Inputs};
use crate::execution::plain::{Comparison, Ending, Trace};
use crate::metatheory::generate::Generator;
use whr_relations::{Judgment, PartialBijection, Side, Sides};
use whr_semantics::{Observation, Run, State};
use whr_spec::{Expr, Layout, Location, Reading, Signature, Term, Type, deep};

/// Nearly every program ends well within this; the rest loop through the store.
const FUEL: usize = 160;

/// How a typed program goes wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display)]
#[strum(serialize_all = "lowercase")]
pub enum Fault {
    Progress,
    Preservation,
    Pc,
    Leak,
    /// Plain runs show nothing, yet Definition 4.3 fails.
    Relation,
}

pub(super) struct Runs {
    sound: Generator,
    reading: Reading,
}

impl Runs {
    pub fn new(sound: Generator, reading: Reading) -> Self {
        Self { sound, reading }
    }

    pub fn start(&mut self, judgment: &Judgment, seed: u64) -> Option<Inputs> {
        self.sound.rng.seed(seed);
        starts::random(&mut self.sound, &judgment.context)
    }

    /// What goes wrong from the start that `seed` gives.
    pub fn fault(&mut self, judgment: &Judgment, seed: u64) -> Option<Fault> {
        let inputs = self.start(judgment, seed)?;
        self.fault_from(judgment, &inputs).map(|(fault, _)| fault)
    }

    /// What goes wrong, and a run in which it does.
    pub fn fault_from(&self, judgment: &Judgment, inputs: &Inputs) -> Option<(Fault, Side)> {
        let Inputs { attacker, gamma, states, locks } = inputs;
        let run = |side: Side| {
            let (term, state) = (judgment.term.close(&gamma[side]), states[side].clone());
            Trace::of(Run { reading: self.reading, term, locks: locks[side], state }, FUEL)
        };
        let left = run(Side::Left);
        if let Some(fault) = self.fault_of_one(judgment, &states.left, &left) {
            return Some((fault, Side::Left));
        }
        if gamma.left == gamma.right && states.left == states.right && locks.left == locks.right {
            return None;
        }
        let right = run(Side::Right);
        if let Some(fault) = self.fault_of_one(judgment, &states.right, &right) {
            return Some((fault, Side::Right));
        }
        if left == right {
            return None;
        }
        let bijection = PartialBijection::identity(states.left.cells().map(|(l, _)| l));
        let comparison =
            Comparison { signature: self.sound.signature(), attacker: *attacker, bijection };
        comparison.leak(Sides::new(&left, &right), &judgment.ty).map(|_| (Fault::Leak, Side::Left))
    }

    /// What Figure 9 asks of one run.
    fn fault_of_one(&self, judgment: &Judgment, start: &State, trace: &Trace) -> Option<Fault> {
        let forms = Forms { signature: self.sound.signature(), start, trace };
        for observation in trace.events.iter().map(|event| &event.observation) {
            if !judgment.context.pc.flows_to(observation.policy(forms.signature)?) {
                return Some(Fault::Pc);
            }
            if matches!(observation, Observation::Write { ty, value, .. } if !forms.fits(value, ty))
            {
                return Some(Fault::Preservation);
            }
        }
        match &trace.ending {
            Ending::Stuck(_) => Some(Fault::Progress),
            Ending::Value(value) if !forms.fits(value, &judgment.ty) => Some(Fault::Preservation),
            _ => None,
        }
    }
}

/// `⌈τ⌉V`, but that any `λ` passes for any function.
struct Forms<'a> {
    signature: &'a Signature,
    start: &'a State,
    trace: &'a Trace,
}

impl Forms<'_> {
    fn fits(&self, value: &Term, ty: &Type) -> bool {
        match (self.signature.layout(ty.shape()), value.expr()) {
            (Layout::Unit, Expr::Unit)
            | (Layout::Nat, Expr::Nat(_))
            | (Layout::Arrow(_), Expr::Lambda(..)) => true,
            (Layout::Ref(cell), Expr::Loc(l)) => self.type_of(*l) == Some(&cell),
            (Layout::Sum(ty, _), Expr::Inl(inner)) | (Layout::Sum(_, ty), Expr::Inr(inner)) => {
                deep(|| self.fits(inner, &ty))
            }
            (Layout::Product(t1, t2), Expr::Pair(v1, v2)) => {
                deep(|| self.fits(v1, &t1) && self.fits(v2, &t2))
            }
            _ => false,
        }
    }

    fn type_of(&self, l: Location) -> Option<&Type> {
        self.start.get(l).map(|cell| &cell.ty).or_else(|| {
            self.trace.events.iter().find_map(|event| match &event.observation {
                Observation::Write { location, ty, .. } if *location == l => Some(ty),
                _ => None,
            })
        })
    }
}
