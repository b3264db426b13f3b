//! Section 5: Flow-Lock security, a file for each definition.
//!
//! The paper's sets of states are infinite. Here they are cut down to the [`Execution`]s that the
//! caller lists. With first-order state, two knowledge sets that differ there differ in the paper
//! too. Two that agree there may still differ elsewhere.
//!
//! ```
//! use whr_relations::flow_locks::{FlowLocks, Prefixes, Setting};
//! use whr_relations::{Attacker, Model, NoOffers, StepIndex};
//! use whr_semantics::{Run, State};
//! use whr_spec::{Expr, Location, LockSet, Policy, Reading, Shape, Signature, Term, Type};
//!
//! let (signature, reading) = (Signature::new(1, vec![]).unwrap(), Reading::CORRECTED);
//! let attacker = Attacker::all(&signature).next().unwrap();
//! let model = Model { signature: &signature, reading, universe: &NoOffers };
//! let definition = FlowLocks::new(model, attacker, StepIndex::ZERO);
//!
//! // l := !h, from h = 0 and from h = 1.
//! let (l, h) = (Location::new(0), Location::new(1));
//! let term = Term::from(Expr::Assign(Term::loc(l), Expr::Deref(Term::loc(h)).into()));
//! let low = State::new().with(l, Term::nat(0u8), signature.public(Shape::Nat));
//! let executions = [0u8, 1].map(|n| {
//!     let state = low.with(h, Term::nat(n), Type::new(Shape::Nat, Policy::top()));
//!     definition.execute(Run { reading, term: term.clone(), locks: LockSet::EMPTY, state }, 10)
//! });
//! let setting = Setting {
//!     executions: &executions.each_ref(),
//!     low: &low,
//!     store: &executions[0].start.typing(),
//!     is_typed: &|_, _, _| true,
//! };
//! assert!(definition.secure(setting, Prefixes::Irrelevant).fails());
//! ```

mod executions;
mod knowledge;
mod low;
mod runs;
mod security;
mod traces;

pub use executions::Execution;
pub use runs::{Setting, VisibleRun};
pub use security::Prefixes;

use crate::{Attacker, Binary, Model, StepIndex};

/// The definitions of Section 5, for one attacker.
pub struct FlowLocks<'a> {
    model: Model<'a>,
    relation: Binary<'a>,
    index: StepIndex,
}

impl<'a> FlowLocks<'a> {
    /// Each `∀m` is tried at `index`, which covers all below it. Only functions look at the
    /// index, so with first-order state any one stands for all.
    pub fn new(model: Model<'a>, attacker: Attacker, index: StepIndex) -> Self {
        Self { model, relation: Binary::new(model, attacker), index }
    }

    pub fn attacker(&self) -> Attacker {
        self.relation.attacker()
    }
}
