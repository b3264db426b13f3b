//! Three-valued logic. `Holds` and `Fails` are both claims; `Unknown` is always safe.

use crate::{Cause, Challenge, Failure, Position, Sides};
use std::sync::Arc;

#[derive(Clone, Debug)]
#[must_use]
pub enum Truth {
    Holds,
    Fails(Arc<Failure>),
    Unknown,
}

/// One entry in what a quantifier ranges over.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Offer<T> {
    Item(T),
    /// Stands for the items that are left out.
    Gap,
}

/// What a quantifier ranges over. With no [`Offer::Gap`], it is taken to be the whole range.
pub type Sample<'a, T> = Box<dyn Iterator<Item = Offer<T>> + 'a>;

impl Truth {
    pub fn holds(&self) -> bool {
        matches!(self, Self::Holds)
    }

    pub fn fails(&self) -> bool {
        matches!(self, Self::Fails(_))
    }

    pub fn failure(&self) -> Option<&Arc<Failure>> {
        if let Self::Fails(failure) = self { Some(failure) } else { None }
    }

    pub fn because(cause: Cause) -> Self {
        Self::Fails(Arc::new(Failure::new(cause)))
    }

    pub fn require(condition: bool, otherwise: impl FnOnce() -> Cause) -> Self {
        if condition { Self::Holds } else { Self::because(otherwise()) }
    }

    pub fn and(self, other: impl FnOnce() -> Self) -> Self {
        match self {
            Self::Holds => other(),
            Self::Fails(_) => self,
            Self::Unknown => Some(other()).filter(Self::fails).unwrap_or(Self::Unknown),
        }
    }

    /// Stops at the first side that does not fail. If both do, keeps the one that lasts longer.
    pub fn or(self, other: impl FnOnce() -> Self) -> Self {
        let Self::Fails(first) = &self else { return self };
        match other() {
            Self::Fails(second) if second.index <= first.index => self,
            second => second,
        }
    }

    /// A premise that is not known to hold refutes nothing.
    pub fn implies(self, conclusion: impl FnOnce() -> Self) -> Self {
        match self {
            Self::Holds => conclusion(),
            Self::Fails(_) => Self::Holds,
            Self::Unknown => Self::Unknown,
        }
    }

    /// `premise → conclusion`, for a premise that is plainly true or false.
    pub fn given(premise: bool, conclusion: impl FnOnce() -> Self) -> Self {
        if premise { conclusion() } else { Self::Holds }
    }

    pub fn all<T>(items: impl IntoIterator<Item = T>, claim: impl FnMut(T) -> Self) -> Self {
        Self::for_all(items.into_iter().map(Offer::Item), claim)
    }

    /// `∀`. Over a sample with a gap, at best unknown.
    pub fn for_all<T>(
        sample: impl IntoIterator<Item = Offer<T>>,
        mut claim: impl FnMut(T) -> Self,
    ) -> Self {
        let mut so_far = Self::Holds;
        for offer in sample {
            so_far = so_far
                .and(|| if let Offer::Item(item) = offer { claim(item) } else { Self::Unknown });
            if so_far.fails() {
                break;
            }
        }
        so_far
    }

    /// `∃`, over a range that is never empty. Over a sample with a gap, at worst unknown.
    pub(crate) fn exists<T>(sample: Vec<Offer<T>>, mut claim: impl FnMut(T) -> Self) -> Self {
        let mut of =
            |offer| if let Offer::Item(item) = offer { claim(item) } else { Self::Unknown };
        let mut offers = sample.into_iter();
        let first = offers.next().map_or(Self::Unknown, &mut of);
        offers.fold(first, |so_far, offer| so_far.or(|| of(offer)))
    }

    /// If this fails and does not say in which round of Figure 5, says so. The paper's clauses do say,
    /// and with this an edit that keeps only C_Par has witnesses too.
    pub(crate) fn in_round(self, at: &Position, challenge: &Challenge) -> Self {
        match self {
            Self::Fails(par)
                if !matches!(par.cause, Cause::Round { .. } | Cause::Stutter { .. }) =>
            {
                let alone = Sides::both(Arc::new(Failure::new(Cause::Finished)));
                let (terms, challenge) = (at.terms.clone(), challenge.clone());
                Self::because(Cause::Round { terms, challenge, par, alone })
            }
            truth => truth,
        }
    }

    /// If this fails, says what led up to the failure.
    pub(crate) fn after(self, cause: impl FnOnce(Arc<Failure>) -> Cause) -> Self {
        if let Self::Fails(then) = self { Self::because(cause(then)) } else { self }
    }
}
