//! Random well-typed programs, by reading Figures 3 and 4 from conclusion to premises.
//!
//! ```
//! use whr::metatheory::generate::Generator;
//! use whr::{typing::infer, spec::Checker};
//!
//! let mut generator = Generator::new(7);
//! let judgment = generator.judgment(12);
//! let checker = Checker::new(generator.signature());
//! assert!(infer(checker, &judgment.context, &judgment.term, Some(&judgment.ty)).is_ok());
//! ```
//!
//! `rules` has a function for each typing rule, and is the one file that a new construct must
//! touch. A waived condition is treated like any other: its rule is chosen more often, and its
//! premise is mostly made false.

mod policies;
mod rules;
mod scope;
mod terms;
mod types;

pub use policies::signature;

use fastrand::Rng;
use scope::VariablesInScope;
use terms::LocksAndPc;
use whr_relations::Judgment;
use whr_spec::{
    Checker, Condition, Context, Policy, Rule, Signature, StoreTyping, Term, Type, Waivers,
};

/// A source of policies, types and terms over one signature. The seed decides all that it gives.
///
/// A `size` is the number of nodes to aim at; a term may have fewer, or a few more.
#[derive(Clone)]
pub struct Generator {
    pub rng: Rng,
    signature: Signature,
    waivers: Waivers,
    /// The few policies that annotations are drawn from, so that two of them often agree.
    palette: Vec<Policy>,
    /// The rules to draw from. One that should be chosen more often has more copies.
    deck: Vec<Rule>,
    /// The rules that have a waived premise.
    weakened: Vec<Rule>,
    first_order: bool,
    closed: bool,
    scope: VariablesInScope,
    /// How many more rules may be tried for this term. It bounds backtracking.
    effort: usize,
}

impl Generator {
    /// Over a random [`signature`].
    pub fn new(seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        Self::over(signature(&mut rng), rng.u64(..))
    }

    pub fn over(signature: Signature, seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        Self {
            palette: policies::palette(&signature, &mut rng),
            deck: terms::deck(&[]),
            weakened: Vec::new(),
            rng,
            signature,
            waivers: Waivers::NONE,
            first_order: false,
            closed: false,
            scope: VariablesInScope::default(),
            effort: 0,
        }
    }

    /// Terms and subtypes are then those of the weakened system. Call it before [`Self::without`].
    pub fn waiving(self, waivers: Waivers) -> Self {
        let weakened = terms::weakened(waivers);
        Self { waivers, deck: terms::deck(&weakened), weakened, ..self }
    }

    /// Waives every condition: terms keep their simple types, and most are ill-typed.
    pub fn careless(self) -> Self {
        Self { waivers: every_waiver(), ..self }
    }

    /// No arrow in `θ`, under a `ref`, or in a `new`.
    pub fn first_order(self) -> Self {
        Self { first_order: true, ..self }
    }

    /// `Γ` is empty in every context and judgment that the generator makes up.
    pub fn closed(self) -> Self {
        Self { closed: true, ..self }
    }

    /// Leaves out rules, such as `opened` and `closed`. Leaves and values are made regardless.
    pub fn without(mut self, rules: &[Rule]) -> Self {
        self.deck.retain(|rule| !rules.contains(rule));
        self.weakened.retain(|rule| !rules.contains(rule));
        self
    }

    pub fn signature(&self) -> &Signature {
        &self.signature
    }

    /// The type system whose terms this generates.
    pub fn checker(&self) -> Checker<'_> {
        Checker::new(&self.signature).waiving(self.waivers)
    }

    /// `Γ; Σ; θ` and `pc`, with up to three variables and one to three cells.
    pub fn context(&mut self) -> Context {
        self.scope.reset(None, true);
        for _ in 0..self.rng.usize(1..=3) {
            let cell = self.cell_type(1);
            self.scope.declare_cell(cell);
        }
        for _ in 0..if self.closed { 0 } else { self.rng.usize(..=3) } {
            let ty = self.ty(2);
            self.scope.declare_input(ty);
        }
        let at = self.locks_and_pc();
        self.scope.context(at)
    }

    /// A term with `at ⊢ term : ty`. There may be none: a public reference under a secret pc, say.
    pub fn term(&mut self, at: &Context, ty: &Type, size: usize) -> Option<Term> {
        let at = self.begin(at, false, size);
        self.premise(&at, ty, size)
    }

    /// Likewise, with `rule` as the last step before any `sub`. `None` if it does not apply.
    pub fn term_by(&mut self, rule: Rule, at: &Context, ty: &Type, size: usize) -> Option<Term> {
        let at = self.begin(at, false, size);
        self.apply(rule, &at, ty, size)
    }

    /// A `λ` of type `ty` whose only free names are locations. It adds those it needs to `store`.
    pub fn function(&mut self, store: &mut StoreTyping, ty: &Type, size: usize) -> Option<Term> {
        let context = Context { store: store.clone(), ..Context::empty(&self.signature) };
        let (at, closed) = (self.begin(&context, true, size), self.closed);
        self.closed = true;
        let function = self.apply(Rule::Lambda, &at, ty, size);
        self.closed = closed;
        store.extend(self.scope.cells.drain(store.len()..));
        function
    }

    /// A derivable judgment. `Γ` and `θ` grow with the term, so it uses nearly all that they have.
    pub fn judgment(&mut self, size: usize) -> Judgment {
        // Under a waiver, half of all judgments should end in the weakened rule. That rule cannot
        // conclude every type, so a dozen types are tried before any rule will do.
        let last = self.rng.choice(&self.weakened).copied().filter(|_| self.rng.bool());
        let mut tries = std::iter::repeat_n(last, 12);
        loop {
            self.scope.reset(None, true);
            self.effort = terms::effort(size);
            let (at, ty) = (self.locks_and_pc(), self.result_type());
            let term = match tries.next().flatten() {
                Some(rule) => self.apply(rule, &at, &ty, size),
                None => self.premise(&at, &ty, size),
            };
            if let Some(term) = term {
                return Judgment { context: self.scope.context(at), term, ty };
            }
        }
    }

    fn begin(&mut self, at: &Context, may_declare: bool, size: usize) -> LocksAndPc {
        self.scope.reset(Some(at), may_declare);
        self.effort = terms::effort(size);
        LocksAndPc { locks: at.locks, pc: at.pc.clone() }
    }

    fn locks_and_pc(&mut self) -> LocksAndPc {
        let locks = if self.one_in(3) { self.locks() } else { Default::default() };
        let pc = if self.one_in(4) { self.policy() } else { self.signature.bot().clone() };
        LocksAndPc { locks, pc }
    }

    fn one_in(&mut self, n: u32) -> bool {
        self.rng.u32(..n) == 0
    }

    /// Whether to make this side condition false: two times in three if it is waived, else never.
    fn breaks(&mut self, condition: Condition) -> bool {
        self.waivers.waives(condition) && !self.one_in(3)
    }
}

fn every_waiver() -> Waivers {
    Condition::ALL.iter().copied().collect()
}

/// The first answer that `find` gives, going round `items` from a random one.
fn find_any<'a, T, U>(
    rng: &mut Rng,
    items: &'a [T],
    find: impl FnMut(&'a T) -> Option<U>,
) -> Option<U> {
    let (before, after) = items.split_at(rng.usize(..items.len().max(1)));
    after.iter().chain(before).find_map(find)
}
