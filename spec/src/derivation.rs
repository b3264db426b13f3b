//! Typing derivations, and the walk that holds each step to its rule.

use crate::{Checked, Checker, Context, Policy, Term, Type, Violation, deep};
use serde::{Deserialize, Serialize};

macro_rules! rules {
    ($($variant:ident $name:literal,)*) => {
        /// The 21 rules of Figure 4 in its order, then those of extensions.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
        pub enum Rule { $(#[serde(rename = $name)] $variant,)* }

        impl Rule {
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            /// The paper's name; its `λ` is `lambda`.
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }
        }
    };
}

rules! {
    Var "var", Unit "unit", Nat "nat", Lambda "lambda",
    Open "open", Opened "opened", Close "close", Closed "closed",
    Prod "prod", Fst "fst", Snd "snd", Inl "inl", Inr "inr", Case "case",
    Sub "sub", App "app",
    Deref "deref", New "new", Loc "loc", Assign "assign", When "when",
    Arithmetic "arithmetic",
}

impl Rule {
    /// Whether it is the paper's, and not an extension's.
    pub fn is_in_figure_4(self) -> bool {
        self <= Self::When
    }
}

/// A claimed derivation of `term : ty`. It holds no contexts: each rule gives its premises' own.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Derivation {
    pub rule: Rule,
    pub term: Term,
    pub ty: Type,
    /// The `pc'` of a `sub` step that changes the pc.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub premise_pc: Option<Policy>,
    /// One for each subterm, from left to right; for `sub`, one for the term itself.
    #[serde(with = "on_enough_stack")]
    pub premises: Vec<Derivation>,
}

mod on_enough_stack {
    use super::{Derivation, deep};
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    pub fn serialize<S: Serializer>(all: &[Derivation], to: S) -> Result<S::Ok, S::Error> {
        deep(|| all.serialize(to))
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<Vec<Derivation>, D::Error> {
        deep(|| Vec::deserialize(from))
    }
}

impl Derivation {
    pub fn new(rule: Rule, term: Term, ty: Type, premises: Vec<Self>) -> Self {
        Self { rule, term, ty, premise_pc: None, premises }
    }

    /// This derivation followed by a `sub` step to `ty`, unless that is its type already.
    pub fn subsume(self, ty: Type) -> Self {
        if self.ty == ty { self } else { Self::new(Rule::Sub, self.term.clone(), ty, vec![self]) }
    }

    /// Whether the premises are about the terms that the rule needs them to be about.
    fn premises_match(&self) -> bool {
        let about = self.premises.iter().map(|premise| &premise.term);
        match self.rule {
            Rule::Sub => about.eq([&self.term]),
            _ => about.eq(self.term.expr().subterms().map(|(_, inner)| inner)),
        }
    }
}

impl Drop for Derivation {
    fn drop(&mut self) {
        if !self.premises.is_empty() {
            deep(|| self.premises.clear());
        }
    }
}

/// One step of a derivation, held to its rule.
#[derive(Debug)]
pub struct Inference<'d> {
    /// Whether the side conditions hold and the conclusion follows, if the premises are granted.
    pub verdict: Checked<()>,
    /// The premises, each in the context where the rule needs it. Some may be missing if the step
    /// is no instance of its rule.
    pub premises: Vec<(Context, &'d Derivation)>,
}

/// A rule being applied. It takes each premise's type on trust, and lists the premise as owed.
pub(crate) struct Step<'s, 'd> {
    pub(crate) checker: Checker<'s>,
    pub(crate) claim: &'d Derivation,
    owed: Vec<(Context, &'d Derivation)>,
}

impl<'d> Step<'_, 'd> {
    pub(crate) fn premise(&mut self, at: Context, premise: &'d Derivation) -> &'d Type {
        self.owed.push((at, premise));
        &premise.ty
    }

    pub(crate) fn no_instance<T>(&self) -> Checked<T> {
        Err(Violation::NoInstance { rule: self.claim.rule, term: self.claim.term.clone() })
    }

    /// For a type that the rule mentions twice.
    pub(crate) fn same(&self, a: &Type, b: &Type) -> Checked<()> {
        if a == b { Ok(()) } else { self.no_instance() }
    }
}

impl Checker<'_> {
    /// Whether `derivation` derives `Γ; Σ; θ ⊢pc term : ty` in the context `at`.
    pub fn check(&self, at: &Context, derivation: &Derivation) -> Checked<()> {
        let mut owed = vec![(at.clone(), derivation)];
        while let Some((at, derivation)) = owed.pop() {
            let Inference { verdict, premises } = self.check_last_step(&at, derivation);
            verdict?;
            owed.extend(premises);
        }
        Ok(())
    }

    /// Checks the last step alone, and says what is left to check.
    pub fn check_last_step<'d>(&self, at: &Context, claim: &'d Derivation) -> Inference<'d> {
        let mut step =
            Step { checker: *self, claim, owed: Vec::with_capacity(claim.premises.len()) };
        let concluded = if claim.premises_match() { step.conclude(at) } else { step.no_instance() };
        Inference {
            verdict: concluded.and_then(|ty| step.same(&ty, &claim.ty)),
            premises: step.owed,
        }
    }
}
