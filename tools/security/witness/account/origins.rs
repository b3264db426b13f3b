//! What is known of each node of a running term, and how that passes to the node's copies.

use super::secrets::{Secret, Secrets};
use crate::surface::operators::{conditional, truth};
use crate::surface::{Span, Spans};
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use whr_spec::{Expr, Term, deep};

/// A row shows only the outside of a term, so names are put back only so far down.
const MOST_DEPTH_NAMED: usize = 8;
/// The secrets within a value of this size are remembered. It may be a tree of millions of nodes.
const WORTH_REMEMBERING: usize = 32;

#[derive(Clone, Debug, Default)]
pub struct TermOrigin {
    /// Where the node was written; for a result, where the redex that made it was.
    pub place: Option<Span>,
    pub is_written: bool,
    /// Whether it is a `case` that the user wrote as an operator: `>=`, `not` or `&&`, say.
    pub is_operator: bool,
    /// What the user calls a function: `publish`, or `iter publish` if it has had an argument.
    pub name: Option<Term>,
    /// The `a / b` or `a % b` that this term has come from, and is still working out.
    pub division: Option<Term>,
    /// The secrets that decide that this node stands here, and not another.
    pub secrets: Secrets,
}

/// By address. Each node is kept alive, so that its address is not used again.
#[derive(Clone)]
pub struct TermOrigins {
    known: FxHashMap<usize, (Term, TermOrigin)>,
    secrets_within: RefCell<FxHashMap<usize, (Term, Secrets)>>,
}

impl TermOrigins {
    pub fn new(spans: &Spans) -> Self {
        let mut origins = Self { known: FxHashMap::default(), secrets_within: RefCell::default() };
        for (term, span) in spans.iter() {
            origins.set(
                term,
                TermOrigin { place: Some(*span), is_written: true, ..TermOrigin::default() },
            );
        }
        for (term, _) in spans.iter() {
            let is_made_up = |arm: &Term| truth(arm).is_some() && origins.get(arm).is_none();
            if conditional(term).is_some_and(|(_, yes, no)| is_made_up(yes) || is_made_up(no)) {
                origins.set(term, TermOrigin { is_operator: true, ..origins.of(term) });
            }
        }
        origins
    }

    pub fn get(&self, term: &Term) -> Option<&TermOrigin> {
        self.known.get(&term.address()).map(|(_, origin)| origin)
    }

    pub fn of(&self, term: &Term) -> TermOrigin {
        self.get(term).cloned().unwrap_or_default()
    }

    pub fn set(&mut self, term: &Term, origin: TermOrigin) {
        self.known.insert(term.address(), (term.clone(), origin));
    }

    /// A node of its own, since `term` may also stand in places of which the change is not true.
    pub fn changed(&mut self, term: &Term, change: impl FnOnce(&mut TermOrigin)) -> Term {
        let (copy, mut origin) = (Term::from(term.expr().clone()), self.of(term));
        change(&mut origin);
        self.set(&copy, origin);
        copy
    }

    /// `new` is `old` with some variables or one redex replaced. Each node that was rebuilt on the way
    /// gets the origin of the one in its position.
    pub fn hand_down(&mut self, old: &Term, new: &Term) {
        let is_replaced = matches!(old.expr(), Expr::Var(_)) || self.get(new).is_some();
        if is_replaced || old.address() == new.address() {
            return;
        }
        self.set(new, self.of(old));
        for ((_, old), (_, new)) in old.expr().subterms().zip(new.expr().subterms()) {
            deep(|| self.hand_down(old, new));
        }
    }

    /// `value`, with `secret` on each part in which it differs from the `other` run's.
    pub fn differing(&mut self, value: &Term, other: &Term, secret: &Secret) -> Term {
        match (value.expr(), other.expr()) {
            _ if value == other => value.clone(),
            (Expr::Pair(..), Expr::Pair(..))
            | (Expr::Inl(_), Expr::Inl(_))
            | (Expr::Inr(_), Expr::Inr(_)) => {
                let mut others = other.expr().subterms().map(|(_, part)| part);
                value.map_subterms(|part| {
                    self.differing(part, others.next().unwrap_or(part), secret)
                })
            }
            _ => self.changed(value, |origin| origin.secrets.extend([secret])),
        }
    }

    pub fn secrets_on<'t>(&self, nodes: impl IntoIterator<Item = &'t Term>) -> Secrets {
        let origins = nodes.into_iter().filter_map(|node| self.get(node));
        origins.flat_map(|origin| origin.secrets.iter()).collect()
    }

    pub fn secrets_within(&self, value: &Term) -> Secrets {
        if value.size() < WORTH_REMEMBERING {
            return self.secrets_on(value.descendants());
        } else if let Some((_, known)) = self.secrets_within.borrow().get(&value.address()) {
            return known.clone();
        }
        let mut secrets = self.secrets_on([value]);
        for (_, part) in value.expr().subterms() {
            secrets.extend(deep(|| self.secrets_within(part)).iter());
        }
        self.secrets_within.borrow_mut().insert(value.address(), (value.clone(), secrets.clone()));
        secrets
    }

    /// `term` with its functions' names in place of their text.
    pub fn with_names(&self, term: &Term) -> Term {
        self.named_down_to(MOST_DEPTH_NAMED, term)
    }

    fn named_down_to(&self, depth: usize, term: &Term) -> Term {
        match self.get(term).and_then(|origin| origin.name.clone()) {
            Some(name) => name,
            None if depth == 0 || term.depth() == 1 => term.clone(),
            None => term.map_subterms(|part| self.named_down_to(depth - 1, part)),
        }
    }
}
