//! The finite universe over which the literal relations are played.
//!
//! It offers only choices that can matter: lock sets that differ in a lock about to be tested, and
//! states that differ in a cell about to be read. Its functions are related by Theorem 4.1 or by a
//! proof from its [`Guide`], which may also tell it which offers are not worth making.

mod challenges;
mod guide;
mod instances;
mod known_functions;
mod order;
mod search;
mod stutter;
mod worlds;

pub use guide::{Advice, Guide, Question};
pub use instances::TargetFigure;

use crate::execution::values::{Values, number_forms, numbers_near, numerals, secure_functions};
use crate::limits::Deadline;
use num_bigint::BigUint;
use rustc_hash::FxHashMap;
use std::cell::{Cell, RefCell};
use whr_relations::{Attacker, Model, Sides, World};
use whr_semantics::State;
use whr_spec::{Reading, Signature, StoreTyping, Term};

/// How much is offered, and what is claimed for it.
#[derive(Clone, Copy, Debug)]
pub struct Bounds {
    /// How many choices of values each quantifier gets, the simplest first.
    pub width: usize,
    /// Whether a `∀m' < m` gets every index. Otherwise it gets `m − 1`, and 0 where that may help.
    pub every_index: bool,
    /// Whether samples are passed off as complete. Then "holds" means "holds in this finite model",
    /// which is evidence and no proof, and a failure may rest on a premise that held only so.
    pub closed: bool,
    /// Whether a typed function that the samples leave unknown counts as related, by Theorems 4.1
    /// and 4.2. Never where one of the theorems or lemmas is itself under test.
    pub assumes_theorems: bool,
    pub deadline: Deadline,
}

impl Bounds {
    /// For refuting: whatever fails here fails in the paper's relation.
    pub fn sampled(width: usize, deadline: Deadline) -> Self {
        Self { width, every_index: false, closed: false, assumes_theorems: true, deadline }
    }

    /// For refuting a theorem or a lemma.
    pub fn without_theorems(self) -> Self {
        Self { assumes_theorems: false, ..self }
    }

    /// For testing lemmas: two-valued, unless a world has too many futures to list.
    pub fn finite_model(width: usize) -> Self {
        Self {
            width,
            every_index: true,
            closed: true,
            assumes_theorems: false,
            deadline: Deadline::NEVER,
        }
    }
}

/// A world, and states that are related in it.
type FilledWorld = (World, Sides<State>);

pub struct Finite<'a> {
    signature: &'a Signature,
    reading: Reading,
    bounds: Bounds,
    guide: Option<(&'a dyn Guide, Attacker)>,
    values: Values<'a>,
    /// The numbers that the program mentions.
    numerals: Vec<BigUint>,
    default_states: RefCell<FxHashMap<(Option<Attacker>, World), FilledWorld>>,
    constructed: RefCell<known_functions::Constructed>,
    offered: Cell<u64>,
    has_met_the_last_index: Cell<bool>,
    has_offered_functions: Cell<bool>,
    most_offered: u64,
    allows_stuttering: bool,
}

impl<'a> Finite<'a> {
    /// A universe for playing `terms`, which start in worlds that extend `store`.
    pub fn new(
        signature: &'a Signature,
        reading: Reading,
        bounds: Bounds,
        store: &StoreTyping,
        terms: &[&Term],
    ) -> Self {
        let numerals = numerals(terms);
        let numbers = number_forms(numbers_near(numerals.iter().take(bounds.width / 4)));
        let mut values =
            Values::new(signature, store, numbers, secure_functions(signature, reading, None));
        values.deadline = bounds.deadline;
        let (default_states, constructed, offered) = Default::default();
        Self {
            signature,
            reading,
            bounds,
            guide: None,
            values,
            numerals,
            default_states,
            constructed,
            offered,
            has_met_the_last_index: Cell::new(false),
            has_offered_functions: Cell::new(false),
            most_offered: 3_000_000,
            allows_stuttering: false,
        }
    }

    /// With a guide, values are searched depth first, and the width no longer binds. The guide's
    /// proofs are about one attacker, so the universe then offers nothing to any other.
    pub fn guided_by(mut self, guide: &'a dyn Guide, attacker: Attacker) -> Self {
        let small = |range: std::ops::Range<u8>| range.map(BigUint::from);
        let near = numbers_near(self.numerals.iter().take(16));
        let large = self.numerals.last().map(|n| (n + 17u8) * 2u8);
        self.values.numbers =
            number_forms(small(0..3).chain(near).chain(small(3..17)).chain(large));
        Self { guide: Some((guide, attacker)), ..self }
    }

    /// Also offers functions that have no type, if the guide proves them secure against its attacker.
    pub fn with_untyped_functions(mut self) -> Self {
        if let Some((guide, attacker)) = self.guide {
            let proves = move |template: &_, ty: &_| guide.proves_template(attacker, template, ty);
            let family = secure_functions(self.signature, self.reading, Some(Box::new(proves)));
            self.values.functions = Box::new(family);
        }
        self
    }

    /// Where its values come from.
    pub fn values(&self) -> &Values<'a> {
        &self.values
    }

    /// Each offer may leave an entry in the relation's table, so this bounds its memory.
    pub fn limited_to(self, most_offered: u64) -> Self {
        Self { most_offered, ..self }
    }

    /// Lets the relation take unseen steps in one order only, if it is one that the rule is argued for.
    pub fn stuttering(self) -> Self {
        Self { allows_stuttering: whr_kernel::knows(self.reading), ..self }
    }

    fn count_offer(&self) {
        self.offered.set(self.offered.get() + 1);
    }

    /// Whether there is time and room for more offers.
    pub fn has_more(&self) -> bool {
        self.offered() < self.most_offered && !self.bounds.deadline.has_passed()
    }

    /// Whether some line of play has used up the step index, so that a greater one could show more.
    pub fn has_met_the_last_index(&self) -> bool {
        self.has_met_the_last_index.get()
    }

    /// Whether the attacker has had a function to choose, so that more functions could show more.
    pub fn has_offered_functions(&self) -> bool {
        self.has_offered_functions.get()
    }

    pub fn model(&self) -> Model<'_> {
        Model { signature: self.signature, reading: self.reading, universe: self }
    }

    /// How many choices have been offered so far.
    pub fn offered(&self) -> u64 {
        self.offered.get()
    }
}
