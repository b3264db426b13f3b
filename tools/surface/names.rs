//! What the user calls things. The paper crates know actors, locks and locations by number.

use whr_spec::{Actor, Location, Lock, LockSet, Policy, Type};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Names {
    pub actors: Vec<String>,
    pub locks: Vec<String>,
    pub locations: im::OrdMap<Location, String>,
    /// The `policy` abbreviations, in the order declared.
    pub policies: Vec<(String, Policy)>,
    /// The `type` abbreviations, in the order declared.
    pub types: Vec<(String, Type)>,
    /// Whether the file declares a `not` of its own, which hides the predefined one.
    pub hides_not: bool,
}

impl Names {
    pub fn actor(&self, actor: Actor) -> &str {
        self.actors.get(actor.index()).map_or("?", String::as_str)
    }

    pub fn lock(&self, lock: Lock) -> &str {
        self.locks.get(lock.index()).map_or("?", String::as_str)
    }

    /// The names of these locks, sorted.
    pub fn lock_names(&self, locks: LockSet) -> Vec<&str> {
        let mut names: Vec<&str> = locks.iter().map(|lock| self.lock(lock)).collect();
        names.sort_unstable();
        names
    }

    /// A location that a run allocates has no name, and shows as `@` and its number.
    pub fn location(&self, l: Location) -> String {
        self.locations.get(&l).cloned().unwrap_or_else(|| format!("@{}", l.index()))
    }

    pub fn find_actor(&self, name: &str) -> Option<Actor> {
        self.actors.iter().position(|actor| actor == name).and_then(Actor::new)
    }

    pub fn find_lock(&self, name: &str) -> Option<Lock> {
        self.locks.iter().position(|lock| lock == name).and_then(Lock::new)
    }
}
