//! The rewrites. Each is an equation between terms that are not stuck: both sides make the same
//! observations, in the same order, under the same active lock sets, and give the same result.
//!
//! They add, drop or move only silent steps. No read is repeated or moved past an observation, and
//! only pure code enters or leaves an `open`, a `close` or a `when`. A construct that is not named
//! in this folder is taken to have any effect, and to evaluate its subterms in any way.

mod arithmetic;
mod branches;
mod effects;
mod hoist;
mod known;
mod simplify;
mod statements;

pub use branches::Branching;
pub use effects::is_pure;
pub use statements::{Chain, as_let};

use whr_spec::Term;

/// A term to rewrite, and what inference says of it.
#[derive(Clone, Debug)]
pub struct Site {
    pub term: Term,
    /// How many statements at the start of each arm of a `case` are typed where they stand.
    /// This is advice: the rewrites hold for any numbers.
    pub may_stay: [usize; 2],
    /// The term's type is `unit`, under some policy.
    pub is_unit: bool,
}

impl Site {
    /// With nothing known of the term.
    pub fn of(term: &Term) -> Self {
        Self { term: term.clone(), may_stay: [0; 2], is_unit: false }
    }
}

/// The part that a rewrite plays in the search.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// Brings a term closer to its simplest form.
    Simplifies,
    /// Leaves less under a test. What remains to do is then inside the result.
    Narrows,
    /// Lets another rewrite apply.
    Prepares,
}

macro_rules! rewrites {
    ($($variant:ident $name:literal $role:ident $apply:path, $summary:literal,)*) => {
        /// In the order in which extraction prefers their results.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum Rewrite { $(#[doc = $summary] $variant,)* }

        impl Rewrite {
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

            pub fn summary(self) -> &'static str {
                match self { $(Self::$variant => $summary,)* }
            }

            pub fn role(self) -> Role {
                match self { $(Self::$variant => Role::$role,)* }
            }

            /// What the site's term equals by this rewrite, applied at its root.
            pub fn apply(self, site: &Site) -> Vec<Term> {
                match self { $(Self::$variant => Vec::from_iter($apply(site)),)* }
            }
        }
    };
}

rewrites! {
    DropUnused "drop-unused" Simplifies simplify::drop_unused,
        "drop silent code whose result is not used",
    Inline "inline" Simplifies simplify::inline,
        "put a value or a pure term in place of its name",
    Reassociate "reassociate" Simplifies simplify::reassociate,
        "move a `let` or a `;` out of the operand that is evaluated first",
    NameComponent "name-component" Simplifies simplify::name_component,
        "name what goes into a pair or a sum, so that the rest can be inlined",
    Project "project" Simplifies simplify::project,
        "take a component of a pair that is written out",
    Calculate "calculate" Simplifies arithmetic::calculate,
        "do arithmetic whose outcome is the same for all numbers",
    KnownCase "known-case" Simplifies known::known_case,
        "take the branch that a known value selects",
    RepeatedTest "repeated-test" Simplifies known::repeated_test,
        "resolve a test that an enclosing one has made",
    KnownLock "known-lock" Simplifies known::known_lock,
        "resolve a `when` whose lock an enclosing scope decides",
    MergeBranches "merge-branches" Simplifies hoist::merge_branches,
        "replace two equal branches by one",
    HoistSuffix "hoist-suffix" Simplifies hoist::hoist_suffix,
        "move what both branches end with after the test",
    ReturnUnit "return-unit" Narrows simplify::return_unit,
        "return a fresh `()` in place of one that depends on a secret",
    SplitBranches "split-branches" Narrows hoist::split_branches,
        "give the statements that may stay under a test a copy of it",
    HoistPrefix "hoist-prefix" Narrows hoist::hoist_prefix,
        "move what both branches start with out of them",
    Factor "factor" Narrows branches::factor,
        "move a test into the construct that both branches share",
    Align "align" Narrows hoist::align,
        "put the first statements of both branches under a test of their own",
    NameOperand "name-operand" Prepares branches::name_operand,
        "make the first effect in a branch a statement",
    HoistRead "hoist-read" Narrows hoist::hoist_read,
        "make the read that one branch starts with in both",
    Carry "carry" Narrows hoist::carry,
        "pass a result from one part of a branch to the next in a sum",
    TestedValue "tested-value" Prepares known::tested_value,
        "replace a variable by what a test has shown it to be",
    SwapTests "swap-tests" Narrows branches::swap_tests,
        "make an inner pure test before the outer one",
    Distribute "distribute" Prepares branches::distribute,
        "copy what follows a test into both branches",
}

impl Rewrite {
    /// Whether it copies code, so that using it throughout can take exponential space.
    pub fn copies(self) -> bool {
        matches!(self, Self::SwapTests | Self::Distribute)
    }

    /// Whether it is worth trying on a term as the user wrote it, before that is simplified.
    pub fn suits_any_term(self) -> bool {
        use Rewrite::*;
        matches!(
            self,
            DropUnused
                | Inline
                | MergeBranches
                | HoistSuffix
                | ReturnUnit
                | SplitBranches
                | HoistPrefix
                | Distribute
        )
    }
}
