//! Where a game stands, and where each run steps next: `Moves/Focus.v`.

use crate::{Assertion, Attackers, Game, Kind, Met, location, require};
use whr_relations::{Side, Sides};
use whr_semantics::{Locks, Premise, Redex, Reduction, rule_for};
use whr_spec::{Expr, LockSet, Policy, Term, Type};

/// Two terms that are claimed to be in Figure 5 at `ty`, or one, on the left, in Figure 9.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Stand {
    pub ty: Type,
    pub figure: Relation,
    /// Once the attacker has moved: what is known of the lock sets that it chose. The claim is then
    /// that some clause holds for each such choice, and each world and state.
    pub chosen: Option<Sides<Known>>,
    pub terms: Sides<Term>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    /// Figure 5, with these locks open in both runs.
    Binary(LockSet),
    /// Figure 9, at this pc.
    Unary(Policy),
}

/// Locks that are known to be open, and others that are known to be shut.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Known {
    pub open: LockSet,
    pub shut: LockSet,
}

impl Known {
    pub fn all(self) -> LockSet {
        self.open.union(self.shut)
    }
}

impl From<Stand> for Assertion {
    fn from(stand: Stand) -> Self {
        Self::At(Box::new(stand))
    }
}

impl Stand {
    pub fn binary(ty: &Type, locks: LockSet, terms: Sides<Term>) -> Self {
        Self { ty: ty.clone(), figure: Relation::Binary(locks), chosen: None, terms }
    }

    pub fn unary(ty: &Type, pc: &Policy, term: Term) -> Self {
        let terms = Sides::new(term, Term::unit());
        Self { ty: ty.clone(), figure: Relation::Unary(pc.clone()), chosen: None, terms }
    }

    pub fn is_binary(&self) -> bool {
        matches!(self.figure, Relation::Binary(_))
    }

    /// Whether the two differ in their terms at most.
    pub fn asks_the_same(&self, other: &Self) -> bool {
        (&self.ty, &self.figure, self.chosen) == (&other.ty, &other.figure, other.chosen)
    }

    /// The locks that are open whatever the attacker does.
    pub fn base(&self) -> LockSet {
        if let Relation::Binary(locks) = self.figure { locks } else { LockSet::EMPTY }
    }

    pub fn known(&self, side: Side) -> Known {
        self.chosen.map_or(Known { open: self.base(), shut: LockSet::EMPTY }, |known| known[side])
    }

    /// With these terms, and the attacker to move.
    pub fn with_terms(&self, terms: Sides<Term>) -> Assertion {
        Self { ty: self.ty.clone(), figure: self.figure.clone(), chosen: None, terms }.into()
    }

    pub fn with_term(&self, side: Side, term: Term) -> Assertion {
        self.with_terms(self.terms.clone().with(side, term))
    }

    /// Whether one run may by itself make an observation with this policy: one that the attacker
    /// does not see in Figure 5, and one at or above the pc in Figure 9.
    pub fn is_quiet(&self, attackers: &Attackers, policy: &Policy) -> bool {
        match &self.figure {
            Relation::Binary(_) => attackers.none_sees(policy),
            Relation::Unary(pc) => pc.flows_to(policy),
        }
    }

    /// Where a run steps, whichever lock set the attacker has chosen or may yet choose.
    pub(crate) fn redex(&self, game: &Game<'_>, side: Side) -> Met<Redex<'_>> {
        let (known, redex) =
            (self.known(side), self.redex_under(game, side, self.known(side).open)?);
        require(redex.locks.tested.is_subset(known.all()), "an answer to each `when` on the way")?;
        Ok(redex)
    }

    pub(crate) fn redex_under(&self, game: &Game<'_>, side: Side, open: LockSet) -> Met<Redex<'_>> {
        require(side == Side::Left || self.is_binary(), "a run that plays")?;
        let redex = Redex::find(game.reading, &self.terms[side], open);
        require(!game.is_led_astray(&redex), "an assignment to a cell")?;
        Ok(redex)
    }
}

/// A redex that the game does not look into: an unknown function applied to a value, or its body.
pub struct UnknownCall<'t> {
    pub function: Term,
    pub argument: &'t Term,
    pub is_entered: bool,
}

impl Game<'_> {
    pub fn call_in<'t>(&self, term: &'t Term) -> Option<UnknownCall<'t>> {
        let Expr::App(callee, argument) = term.expr() else { return None };
        let entered = location(callee).filter(|f| self.kind(*f) == Some(Kind::Function));
        let function = Kind::Function.term(entered.or(self.as_symbol(Kind::Function, callee))?);
        Some(UnknownCall { function, argument, is_entered: entered.is_some() })
    }

    /// A symbol stands as a location, so Figure 2 goes on to `e` in `n := e`. The real term is stuck.
    pub fn is_led_astray(&self, redex: &Redex<'_>) -> bool {
        redex.congruences().any(|(rule, outer)| self.passes_a_symbol(rule, outer))
    }

    fn passes_a_symbol(&self, rule: Reduction, outer: &Term) -> bool {
        rule == Reduction::EAssignR
            && matches!(outer.expr(), Expr::Assign(target, _) if !self.is_a_cell(target))
    }
}

/// A term taken apart by the congruence rules of Figure 2, from the whole of it down to the redex.
pub struct Frames<'t> {
    /// Each subterm on the way, and the locks that it runs under.
    pub subterms: Vec<(&'t Term, Locks)>,
    /// Where each but the first is in the one before.
    positions: Vec<usize>,
}

impl<'t> Frames<'t> {
    pub fn of(game: &Game<'_>, mut term: &'t Term, base: LockSet) -> Self {
        let mut locks = Locks::new(base);
        let mut frames = Self { subterms: vec![(term, locks)], positions: Vec::new() };
        while let Some((rule, Premise::Subterm(position))) =
            rule_for(game.reading, term, &mut locks)
            && !game.passes_a_symbol(rule, term)
            && let Some((_, inner)) = term.expr().subterms().nth(position)
        {
            term = inner;
            frames.subterms.push((term, locks));
            frames.positions.push(position);
        }
        frames
    }

    /// Each frame from the outermost: a term, and the position of its hole.
    pub fn around(&self) -> impl DoubleEndedIterator<Item = (&'t Term, usize)> + ExactSizeIterator {
        self.subterms.iter().zip(&self.positions).map(|((outer, _), position)| (*outer, *position))
    }

    /// How many of the outermost `depth` frames there are, down to the last that concerns a lock.
    pub fn locked(&self, depth: usize) -> usize {
        let has_a_lock = |(it, _): (&Term, _)| {
            matches!(it.expr(), Expr::Opened(..) | Expr::Closed(..) | Expr::When(..))
        };
        self.around().take(depth).rposition(has_a_lock).map_or(0, |last| last + 1)
    }

    /// The whole term, with `inner` in place of the subterm `depth` frames down.
    pub fn plug(&self, depth: usize, inner: Term) -> Term {
        let outwards = self.around().take(depth).rev();
        outwards.fold(inner, |inner, (outer, position)| outer.with_subterm(position, inner))
    }
}
