//! The ways in which a run can come by something that the attacker may not know.

use crate::surface::Span;
use whr_relations::Side;
use whr_spec::{Location, Lock, Var};

/// More than this would not help a reader, and a long sum may depend on thousands.
const MOST_SECRETS: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Holder {
    Cell(Location),
    Input(Var),
    Lock(Lock),
    /// What the attacker passes to a function that the program has returned or written.
    Argument,
}

/// A place at which one run learns a secret.
#[derive(Clone, Copy, Debug)]
pub struct Secret {
    pub holder: Holder,
    pub side: Side,
    pub place: Option<Span>,
    /// Whether the attacker may see the outside of the value, and only a part of it is secret.
    pub is_partial: bool,
    /// Whether the other run is known to get something else. It may never ask.
    pub differs: bool,
}

impl Secret {
    pub fn is_at(&self, other: &Self) -> bool {
        (self.holder, self.place) == (other.holder, other.place)
    }
}

/// A few secrets that something depends on, those that are known to differ first.
#[derive(Clone, Debug, Default)]
pub struct Secrets(Vec<Secret>);

impl Secrets {
    pub fn iter(&self) -> impl Iterator<Item = &Secret> {
        self.0.iter()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl<'s> Extend<&'s Secret> for Secrets {
    fn extend<I: IntoIterator<Item = &'s Secret>>(&mut self, more: I) {
        for secret in more {
            match self.0.iter_mut().find(|known| known.is_at(secret)) {
                Some(known) => known.differs |= secret.differs,
                None => self.0.push(*secret),
            }
            self.0.sort_by_key(|secret| !secret.differs);
            self.0.truncate(MOST_SECRETS);
        }
    }
}

impl<'s> FromIterator<&'s Secret> for Secrets {
    fn from_iter<I: IntoIterator<Item = &'s Secret>>(all: I) -> Self {
        let mut secrets = Self::default();
        secrets.extend(all);
        secrets
    }
}
