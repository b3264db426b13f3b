//! The kernel's rules, and a watch on the addresses of hidden cells. It is behind the warning
//! `released-address`. No theorem backs it, and no `secure` rests on it.
//!
//! The defender knows the secrets when it matches new cells, so it may match one that is released with
//! another than the one that the other run releases. So a hidden cell of the program's that is released
//! without its partner loses its links, and can never again be part of related values. A cell that the
//! program has stored unseen may be what an unknown value holds, or what an unknown function releases.

use rustc_hash::FxHashMap;
use std::sync::Arc;
use whr_kernel::{Assertion, Game, Goal, Kind, Met, Move, Subgoal, Unmet, Writing, is_data};
use whr_relations::{Side, Sides};
use whr_semantics::Redex;
use whr_spec::{Location, Shape, Term, Type, deep};

/// [`Game::premises`], with cells marked and facts forgotten.
pub fn watched_premises(game: &Game<'_>, goal: Goal, by: &Move) -> Met<Vec<Subgoal>> {
    use Move::*;
    let Ok(stand) = goal.stand() else { return game.premises(goal, by) };
    let (watch, mut premises) = (AddressWatch(game), game.premises(goal.clone(), by)?);
    let redex = |side: Side| Redex::find(game.reading, &stand.terms[side], stand.known(side).open);
    let write = |side: Side| game.writing(&goal, side, &redex(side));
    let writes = || {
        let (left, right) = (write(Side::Left)?, write(Side::Right)?);
        Ok((left.ty, Sides::new(left.value, right.value)))
    };
    // Each premise in which the runs go on.
    for Subgoal { goal: rest, .. } in &mut premises {
        match by {
            _ if !matches!(rest.claim, Assertion::At(_) | Assertion::Absurd) => {}
            AloneWrite(side) | AloneAllocate(side, _) => {
                let Writing { ty, value, .. } = write(*side)?;
                watch.mark_new_cells(rest, &ty);
                watch.stored_unseen(rest, &value);
            }
            TogetherWrite | TogetherAllocate(_) => {
                let (ty, values) = writes()?;
                watch.mark_new_cells(rest, &ty);
                watch.handed_over(rest, &values, &ty);
            }
            ReleaseWrite | ReleaseAllocate(_) | ReleaseDiffering => {
                let (ty, values) = writes()?;
                watch.released(&goal, rest, &values);
                watch.mark_new_cells(rest, &ty);
            }
            AloneRun(side, ..) | AloneResume(side, ..) => {
                watch.stored_unseen(rest, redex(*side).term)
            }
            TogetherRun(..) | TogetherResume(..) => {
                watch.called(rest, &Sides::from_fn(|side| redex(side).term.clone()));
            }
            // What a subterm does with a cell would not reach the rest of the game.
            BindBoth(..) | BindAlone(..) | Summarise(..)
                if goal.facts.iter().any(|it| watch.is_about(it, |_| true)) =>
            {
                return Err(Unmet("no address to watch"));
            }
            _ => {}
        }
    }
    Ok(premises)
}

struct AddressWatch<'g>(&'g Game<'g>);

impl AddressWatch<'_> {
    fn is_watched(&self, symbol: Location) -> bool {
        matches!(self.0.kind(symbol), Some(Kind::Allocated | Kind::Stored))
    }

    fn symbols<'t>(&self, term: &'t Term) -> impl Iterator<Item = Location> + use<'t> {
        term.locations_from(self.0.first_symbol)
    }

    /// Whether the fact mentions a watched cell that passes the test.
    fn is_about(&self, fact: &Assertion, test: impl Fn(Location) -> bool) -> bool {
        fact.terms().flat_map(|it| self.symbols(it)).any(|it| self.is_watched(it) && test(it))
    }

    /// Gives each of these cells a new symbol, of this kind.
    fn mark(&self, goal: &mut Goal, cells: impl IntoIterator<Item = Location>, kind: Kind) {
        let mut marked = FxHashMap::default();
        for cell in cells {
            marked.entry(cell).or_insert_with(|| Term::loc(goal.fresh(self.0, kind)));
        }
        if let Some(lowest) = marked.keys().min() {
            goal.replace(*lowest, &|cell| marked.get(&cell).cloned());
        }
    }

    fn mark_new_cells(&self, goal: &mut Goal, ty: &Type) {
        if !goal.attackers.all_see(ty.policy()) {
            self.mark(goal, goal.introduced.clone(), Kind::Allocated);
        }
    }

    fn stored(&self, goal: &mut Goal, symbols: impl IntoIterator<Item = Location>) {
        let is_new = |symbol: &Location| self.0.kind(*symbol) == Some(Kind::Allocated);
        self.mark(goal, symbols.into_iter().filter(is_new), Kind::Stored);
    }

    /// The symbols that may be or hold a cell, but for those that are linked with the one at the same
    /// place in the other run's value.
    fn unpartnered(&self, goal: &Goal, values: &Sides<Term>) -> Vec<Location> {
        let found = Sides::from_fn(|side| {
            let is_more = |it: &Location| match self.0.kind(*it) {
                Some(Kind::Sum) => !goal.shape_of(side, &Term::loc(*it)).is_some_and(is_data),
                kind => kind != Some(Kind::Number),
            };
            Vec::from_iter(self.symbols(&values[side]).filter(is_more))
        });
        let is_linked = |pair: &Sides<Option<Location>>| {
            goal.facts.iter().any(|fact| match fact {
                Assertion::Link(guard, _, values)
                    if values.map(Term::highest_location) == *pair =>
                {
                    guard.iter().all(|policy| goal.attackers.all_see(policy))
                }
                _ => false,
            })
        };
        let places = 0..found.left.len().max(found.right.len());
        let pairs = places.map(|at| found.map(|all| all.get(at).copied()));
        pairs.filter(|pair| !is_linked(pair)).flat_map(|it| [it.left, it.right]).flatten().collect()
    }

    /// Strikes out what relates the two runs, if it is about a released cell.
    fn forget(&self, facts: &mut [Assertion], is_released: impl Fn(Location) -> bool) {
        use Assertion::{Callable, Differ, Term, Trivial, Value};
        for fact in facts {
            let is_of_one_run = matches!(fact, Value(..) | Term(..) | Callable(..) | Differ(_));
            if !is_of_one_run && self.is_about(fact, &is_released) {
                *fact = Trivial;
            }
        }
    }

    /// What the release itself has taught is kept.
    fn released(&self, before: &Goal, after: &mut Goal, values: &Sides<Term>) {
        let lone = self.unpartnered(before, values);
        let has_unknowns = lone.iter().any(|symbol| !self.is_watched(*symbol));
        self.forget(&mut Arc::make_mut(&mut after.facts)[..before.facts.len()], |cell| {
            lone.contains(&cell) || has_unknowns && self.0.kind(cell) == Some(Kind::Stored)
        });
    }

    /// After one run has written `term`, or called it.
    fn stored_unseen(&self, goal: &mut Goal, term: &Term) {
        self.stored(goal, self.symbols(term));
    }

    /// After both have written or passed these values at `ty`.
    fn handed_over(&self, goal: &mut Goal, values: &Sides<Term>, ty: &Type) {
        match shows_its_references(goal, ty) {
            true => self.stored(goal, self.unpartnered(goal, values)),
            false => {
                self.stored(goal, self.symbols(&values.left).chain(self.symbols(&values.right)))
            }
        }
    }

    /// After both have run code that the game does not look into.
    fn called(&self, goal: &mut Goal, terms: &Sides<Term>) {
        let game = self.0;
        let function = game.call_in(&terms.left).map(|call| call.function);
        let arrow = match function.and_then(|it| goal.shape_of(Side::Left, &it)) {
            Some(Shape::Arrow(arrow)) => Some(arrow.clone()),
            _ => game.part_in(&terms.left).map(|(it, _)| game.parts[it].arrow(game.signature)),
        };
        if let Some(arrow) = &arrow {
            self.handed_over(goal, terms, &arrow.argument);
        }
        if arrow.is_none_or(|arrow| !goal.attackers.none_sees(&arrow.pc)) {
            let facts: &mut Vec<_> = Arc::make_mut(&mut goal.facts);
            self.forget(facts, |cell| game.kind(cell) == Some(Kind::Stored));
        }
    }
}

fn shows_its_references(goal: &Goal, ty: &Type) -> bool {
    let mut parts = ty.shape().components();
    is_data(ty.shape())
        || goal.attackers.all_see(ty.policy())
            && (matches!(ty.shape(), Shape::Ref(_) | Shape::Arrow(_))
                || parts.all(|part| deep(|| shows_its_references(goal, part))))
}
