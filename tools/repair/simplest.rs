//! Where the simplifying rewrites lead, taken from the inside out. This plans a run of rule
//! applications, so that one iteration of saturation can make them all.

use super::rewrites::{Rewrite, Role, Site};
use crate::limits::Deadline;
use crate::surface::prelude::Library;
use rustc_hash::FxHashMap;
use whr_spec::{Term, deep};

/// The simplest form of each term that has been planned for.
#[derive(Default)]
pub struct Simplest(FxHashMap<Term, Term>);

pub struct Simplification {
    pub result: Term,
    /// Each rewrite, and the term at whose root it applies. Those of earlier plans are left out.
    pub steps: Vec<(Rewrite, Term)>,
}

impl Simplest {
    /// A term that grows too much, or has no simplest form, is left as it is.
    pub fn plan(&mut self, term: &Term, deadline: Deadline) -> Simplification {
        let room = 4000 + 40 * term.size();
        let (found, steps) = Default::default();
        let mut planner = Planner { known: self, found, steps, room, fuel: 4 * room, deadline };
        let result = planner.simplest(term);
        let Planner { found, steps, .. } = planner;
        match result {
            Some(result) => {
                self.0.extend(found);
                Simplification { result, steps }
            }
            None => {
                self.0.insert(term.clone(), term.clone());
                Simplification { result: term.clone(), steps: Vec::new() }
            }
        }
    }
}

struct Planner<'s> {
    known: &'s Simplest,
    found: FxHashMap<Term, Term>,
    steps: Vec<(Rewrite, Term)>,
    /// The largest term that may arise.
    room: usize,
    /// How many more distinct terms may be looked at.
    fuel: usize,
    deadline: Deadline,
}

impl Planner<'_> {
    fn simplest(&mut self, term: &Term) -> Option<Term> {
        if let Some(known) = self.known.0.get(term).or(self.found.get(term)) {
            return Some(known.clone());
        }
        if Library::of(term).is_some() {
            return Some(term.clone());
        }
        self.fuel = self.fuel.checked_sub(1).filter(|_| !self.deadline.has_passed())?;
        let mut result = term.clone();
        for (position, (_, inner)) in term.expr().subterms().enumerate() {
            let simpler = deep(|| self.simplest(inner))?;
            if simpler.address() != inner.address() && simpler != *inner {
                result = result.with_subterm(position, simpler);
            }
        }
        let site = Some(Site::of(&result)).filter(|_| result.size() <= self.room)?;
        let mut rules = Rewrite::ALL.iter().filter(|rule| rule.role() == Role::Simplifies);
        if let Some((rule, next)) = rules.find_map(|rule| Some((*rule, rule.apply(&site).pop()?))) {
            self.steps.push((rule, result));
            result = deep(|| self.simplest(Some(&next).filter(|_| next.size() <= self.room)?))?;
        }
        self.found.insert(term.clone(), result.clone());
        Some(result)
    }
}
