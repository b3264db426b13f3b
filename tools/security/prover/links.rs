//! Links: what Figure 8 is known to relate, and what follows from that.

use super::arithmetic::Test;
use super::goal::{Goal, Query, Split};
use super::line::Line;
use super::search::Prover;
use super::symbols::{Cell, Meaning, location};
use whr_relations::{Side, Sides};
use whr_spec::{Expr, Layout, Policy, Shape, Term, Type};

/// `(left, right) ∈ ⟦shape⟧V`, if the attacker sees every policy in the guard.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Link {
    pub values: Sides<Term>,
    pub shape: Shape,
    pub guard: Vec<Policy>,
    /// Whether it comes from a write that was no relevant declassification, and so may be news.
    pub is_learned: bool,
}

impl Link {
    pub fn certain(values: Sides<Term>, shape: Shape) -> Self {
        Self { values, shape, guard: Vec::new(), is_learned: false }
    }

    /// Such a link is followed up at once, even if its values are used no more.
    pub fn is_urgent(&self) -> bool {
        self.is_learned && !self.guard.is_empty()
    }
}

impl Prover<'_> {
    /// Draws the consequences of each link without a guard. `None` if they are contradictory.
    pub fn settle(&mut self, goal: &mut Goal) -> Option<()> {
        let mut index = 0;
        while let Some(link) = goal.symbols.links.get(index) {
            if link.guard.is_empty() && !self.is_settled(goal, link) {
                let link = goal.symbols.links.remove(index);
                self.unpack(goal, link)?;
                index = 0;
            } else {
                index += 1;
            }
        }
        Some(())
    }

    fn is_settled(&self, goal: &Goal, link: &Link) -> bool {
        match self.signature.layout(&link.shape) {
            Layout::Sum(..) => Side::BOTH.iter().all(|side| {
                matches!(goal.symbols.meaning(&link.values[*side]), Some(Meaning::Sum(_)))
            }),
            Layout::Ref(_) | Layout::Arrow(_) => !link.is_learned,
            Layout::Unit | Layout::Nat | Layout::Product(..) => false,
        }
    }

    fn unpack(&mut self, goal: &mut Goal, link: Link) -> Option<()> {
        let Sides { left, right } = &link.values;
        match (self.signature.layout(&link.shape), left.expr(), right.expr()) {
            (Layout::Unit, Expr::Unit, Expr::Unit) => {}
            (Layout::Nat, ..) => goal.assume_number(
                &Test::equal(&goal.symbols.number(left)?, &goal.symbols.number(right)?),
                true,
            )?,
            (Layout::Sum(ty, _), Expr::Inl(a), Expr::Inl(b))
            | (Layout::Sum(_, ty), Expr::Inr(a), Expr::Inr(b)) => {
                goal.symbols.link(
                    self.signature,
                    Sides::new(a.clone(), b.clone()),
                    &ty,
                    &[],
                    link.is_learned,
                );
            }
            (Layout::Sum(..), Expr::Loc(symbol), known @ (Expr::Inl(_) | Expr::Inr(_)))
            | (Layout::Sum(..), known @ (Expr::Inl(_) | Expr::Inr(_)), Expr::Loc(symbol)) => {
                let query = Query::IsLeft(*symbol);
                goal.leaves_open(&query).then_some(())?;
                goal.symbols.links.push(link.clone());
                goal.assume(self.signature, &query, matches!(known, Expr::Inl(_)))?;
            }
            (Layout::Ref(ty), Expr::Loc(_), Expr::Loc(_)) => self.learn_matched(goal, link, &ty)?,
            (Layout::Arrow(_), Expr::Lambda(..), Expr::Lambda(..)) => {
                // Any two functions are related at index 0, so this is never a contradiction.
                self.released_delicately = true;
                if Side::BOTH
                    .iter()
                    .any(|side| link.values[*side].highest_location() >= Some(self.first_symbol))
                {
                    goal.symbols.links.push(Link { is_learned: false, ..link });
                }
            }
            _ => return None,
        }
        Some(())
    }

    /// The attacker's world may match any two cells of one type, unless one is matched already.
    fn learn_matched(&mut self, goal: &mut Goal, link: Link, ty: &Type) -> Option<()> {
        let is_dangling =
            |side: &Side| goal.symbols.meaning(&link.values[*side]) == Some(&Meaning::Dangling);
        if Side::BOTH.iter().any(is_dangling)
            || self.is_known_related(goal, &link.values, &link.shape)
        {
            return Some(());
        }
        self.released_delicately = true;
        let (left, right) =
            (self.cell(goal, &link.values.left)?, self.cell(goal, &link.values.right)?);
        let are_distinct = left.is_distinct && right.is_distinct;
        if left.ty != *ty
            || right.ty != *ty
            || are_distinct && (left.is_matched || right.is_matched)
        {
            return None;
        }
        for symbol in Side::BOTH
            .iter()
            .filter_map(|side| location(&link.values[*side]))
            .filter(|_| are_distinct)
        {
            goal.symbols
                .meanings
                .insert(symbol, Meaning::Cell(Cell { is_matched: true, ..left.clone() }));
        }
        goal.symbols.links.push(Link { is_learned: false, ..link });
        Some(())
    }

    /// The cell that `term` refers to, if it is a location of the world.
    pub fn cell(&self, goal: &Goal, term: &Term) -> Option<Cell> {
        match (self.store.get(&location(term)?), goal.symbols.meaning(term)) {
            (Some(ty), _) => Some(Cell { ty: ty.clone(), is_distinct: true, is_matched: true }),
            (_, Some(Meaning::Cell(cell))) => Some(cell.clone()),
            _ => None,
        }
    }

    fn is_known_related(&self, goal: &Goal, values: &Sides<Term>, shape: &Shape) -> bool {
        let declared = location(&values.left)
            .and_then(|l| self.store.get(&l))
            .filter(|_| values.left == values.right);
        let says_so = |link: &Link| {
            link.guard.is_empty()
                && !link.is_learned
                && link.values == *values
                && link.shape == *shape
        };
        declared.is_some_and(|ty| matches!(shape, Shape::Ref(cell) if cell == ty))
            || goal.symbols.links.iter().any(says_so)
    }

    /// Whether a link, or the identity on declared locations, relates these at `shape`.
    pub fn is_linked(
        &self,
        goal: &Goal,
        line: &Line,
        values: &Sides<Term>,
        shape: &Shape,
    ) -> Result<bool, Split> {
        Side::BOTH.iter().try_for_each(|side| goal.decide_guards_of(&values[*side], line))?;
        let is_learned_sum =
            |link: &Link| link.guard.is_empty() && link.values == *values && link.shape == *shape;
        Ok(self.is_known_related(goal, values, shape)
            || goal.symbols.links.iter().any(is_learned_sum))
    }
}

impl Goal {
    /// Before looking into a value, finds out whether the other run's must look the same.
    pub fn decide_guards_of(&self, value: &Term, line: &Line) -> Result<(), Split> {
        self.decide_guards(line, |link| link.values.left == *value || link.values.right == *value)
    }

    /// A guard is decided only when its link is needed, or goals would differ with the capability.
    pub fn decide_guards(&self, line: &Line, wanted: impl Fn(&Link) -> bool) -> Result<(), Split> {
        let Some(link) =
            self.symbols.links.iter().find(|link| !link.guard.is_empty() && wanted(link))
        else {
            return Ok(());
        };
        let is_seen =
            link.guard.iter().try_fold(true, |so_far, policy| Ok(so_far && line.sees(policy)?))?;
        Err(Split::Guard { link: Box::new(link.clone()), is_seen })
    }
}
