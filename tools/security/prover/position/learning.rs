//! Drawing the consequences of an answer, or of a link. Each function here narrows a goal to the
//! values that fit, and gives `None` if there are none, in which case the goal holds.

use super::alignment::Leaf;
use super::game::Game;
use super::goal::Goal;
use super::questions::Query;
use super::symbols::{Link, Meaning, SymbolicCell, is_public_data, location};
use crate::security::prover::arithmetic::{Polynomial, Test};
use rustc_hash::{FxHashMap, FxHashSet};
use whr_relations::{Side, Sides};
use whr_spec::{Expr, Layout, Location, Shape, Term, Type};

impl Goal {
    pub fn assume(&mut self, game: &Game<'_>, query: &Query, answer: bool) -> Option<()> {
        let symbol = match query {
            Query::Number(test) => return self.assume_number(test, answer),
            Query::IsLeft(symbol) => *symbol,
        };
        match self.symbols.meanings.get(&symbol).cloned() {
            Some(Meaning::Refined(value)) => match value.expr() {
                Expr::Loc(other) => return self.assume(game, &Query::IsLeft(*other), answer),
                tagged => (matches!(tagged, Expr::Inl(_)) == answer).then_some(())?,
            },
            Some(Meaning::Sum(shape)) => {
                if let Layout::Sum(left, right) = game.signature.layout(&shape) {
                    let (tag, ty): (fn(Term) -> Expr, _) =
                        if answer { (Expr::Inl, left) } else { (Expr::Inr, right) };
                    let value = Term::from(tag(self.symbols.any_value(game.signature, &ty)));
                    self.symbols.meanings.insert(symbol, Meaning::Refined(value.clone()));
                    self.replace(&FxHashMap::from_iter([(symbol, value)]));
                }
            }
            _ => {}
        }
        Some(())
    }

    pub fn assume_number(&mut self, test: &Test, answer: bool) -> Option<()> {
        let simple = self.symbols.assume_number(test, answer)?;
        self.replace(&FxHashMap::from_iter(simple));
        Some(())
    }

    /// The attacker sees the guard of these links, which then hold outright; or does not, and they
    /// say nothing.
    pub fn decide_guard(&mut self, links: &[usize], is_seen: bool) {
        let mut index = 0;
        self.symbols.links.retain_mut(|link| {
            let is_decided = links.binary_search(&index).is_ok();
            index += 1;
            if is_decided {
                link.guard.clear();
            }
            is_seen || !is_decided
        });
    }

    /// Follows up each link that has no guard.
    pub fn settle(&mut self, game: &Game<'_>) -> Option<()> {
        self.identify_equal_symbols(game);
        let mut index = 0;
        while let Some(link) = self.symbols.links.get(index) {
            if link.guard.is_empty() && !self.is_settled(game, link) {
                let link = self.symbols.links.swap_remove(index);
                // Only looking into a sum can unsettle a link that has been passed.
                let is_sum = matches!(game.signature.layout(&link.shape), Layout::Sum(..));
                self.unpack(game, link)?;
                index = if is_sum { 0 } else { index };
            } else {
                index += 1;
            }
        }
        self.drop_idle_links(game);
        Some(())
    }

    /// Data that is the same in both runs is related whoever the attacker is. Without this, an input
    /// that has been released and one that the attacker could see all along would be two goals.
    fn drop_idle_links(&mut self, game: &Game<'_>) {
        let mut links = std::mem::take(&mut self.symbols.links);
        links.retain(|link| {
            let leaf = || Leaf::of(game, &self.symbols, &link.values.left);
            link.values.left != link.values.right
                || !(link.shape == Shape::Nat && leaf() == Some(Leaf::Number)
                    || link.shape == game.signature.boolean() && leaf() == Some(Leaf::Boolean))
        });
        self.symbols.links = links;
    }

    /// Related public data is equal, so one symbol will do for both runs. This takes all the plain
    /// cases in one pass, where `unpack` would rewrite the terms once for each.
    fn identify_equal_symbols(&mut self, game: &Game<'_>) {
        let symbols = &mut self.symbols;
        let is_plain = |link: &Link| {
            let means = |side: Side| match (symbols.meaning(&link.values[side]), &link.shape) {
                (Some(Meaning::Number), Shape::Nat) => true,
                (Some(Meaning::Sum(own)), shape) => {
                    own == shape && is_public_data(game.signature, own)
                }
                _ => false,
            };
            link.guard.is_empty() && means(Side::Left) && means(Side::Right)
        };
        let plain =
            Vec::from_iter((0..symbols.links.len()).filter(|at| is_plain(&symbols.links[*at])));
        if plain.is_empty() {
            return;
        }
        let mut busy: FxHashSet<Location> =
            symbols.facts.iter().flat_map(|fact| fact.variables()).collect();
        for known in &symbols.definitions {
            busy.extend(known.inputs().chain(known.value.variables()));
        }
        for (_, meaning) in symbols.meanings.iter() {
            if let Meaning::Computed(polynomial) = meaning {
                busy.extend(polynomial.variables());
            }
        }
        let (mut values, mut done) = (FxHashMap::default(), Vec::new());
        for at in plain {
            let pair = symbols.links[at].values.map(location);
            let Sides { left: Some(left), right: Some(right) } = pair else { continue };
            let (kept, gone) = (left.min(right), left.max(right));
            if kept != gone {
                if busy.contains(&gone) || values.contains_key(&gone) || values.contains_key(&kept)
                {
                    continue;
                }
                let meaning = match symbols.links[at].shape {
                    Shape::Nat => Meaning::Computed(Polynomial::variable(kept)),
                    _ => Meaning::Refined(Term::loc(kept)),
                };
                symbols.meanings.insert(gone, meaning);
                values.insert(gone, Term::loc(kept));
                busy.insert(kept);
            }
            done.push(at);
        }
        self.decide_guard(&done, false);
        self.replace(&values);
    }

    fn is_settled(&self, game: &Game<'_>, link: &Link) -> bool {
        match game.signature.layout(&link.shape) {
            Layout::Sum(..) => Side::BOTH.iter().all(|side| {
                matches!(self.symbols.meaning(&link.values[*side]), Some(Meaning::Sum(_)))
            }),
            Layout::Ref(_) | Layout::Arrow(_) => !link.is_learned,
            Layout::Unit | Layout::Nat | Layout::Product(..) => false,
        }
    }

    /// Figure 8, read from the conclusion to what it says of the parts.
    fn unpack(&mut self, game: &Game<'_>, link: Link) -> Option<()> {
        let Sides { left, right } = &link.values;
        match (game.signature.layout(&link.shape), left.expr(), right.expr()) {
            (Layout::Unit, Expr::Unit, Expr::Unit) => {}
            (Layout::Nat, ..) => {
                let test = Test::equal(&self.symbols.number(left)?, &self.symbols.number(right)?);
                self.assume_number(&test, true)?
            }
            (Layout::Sum(ty, _), Expr::Inl(a), Expr::Inl(b))
            | (Layout::Sum(_, ty), Expr::Inr(a), Expr::Inr(b)) => {
                let contents = Sides::new(a.clone(), b.clone());
                self.symbols.link(game.signature, contents, &ty, &[], link.is_learned);
            }
            (Layout::Sum(..), Expr::Loc(symbol), known @ (Expr::Inl(_) | Expr::Inr(_)))
            | (Layout::Sum(..), known @ (Expr::Inl(_) | Expr::Inr(_)), Expr::Loc(symbol)) => {
                let query = Query::IsLeft(*symbol);
                self.leaves_open(&query).then_some(())?;
                self.symbols.links.push(link.clone());
                self.assume(game, &query, matches!(known, Expr::Inl(_)))?;
            }
            (Layout::Ref(ty), Expr::Loc(_), Expr::Loc(_)) => self.learn_matched(game, link, &ty)?,
            (Layout::Arrow(_), Expr::Lambda(..), Expr::Lambda(..)) => {
                // Any two functions are related at index 0, so this is never a contradiction.
                if game.has_symbols(left) || game.has_symbols(right) {
                    self.symbols.links.push(Link { is_learned: false, ..link });
                }
            }
            _ => return None,
        }
        Some(())
    }

    /// The attacker's world may match any two cells of one type, unless one is matched already.
    fn learn_matched(&mut self, game: &Game<'_>, link: Link, ty: &Type) -> Option<()> {
        let (symbols, values) = (&mut self.symbols, &link.values);
        let is_dangling = |side: &Side| symbols.meaning(&values[*side]) == Some(&Meaning::Dangling);
        if Side::BOTH.iter().any(is_dangling)
            || game.has_link(symbols, values, &link.shape, Link::is_certain)
        {
            return Some(());
        }
        let (left, right) = (game.cell(symbols, &values.left)?, game.cell(symbols, &values.right)?);
        let (a, b) = (location(&values.left)?, location(&values.right)?);
        let are_distinct = left.is_distinct && right.is_distinct;
        if left.ty != *ty
            || right.ty != *ty
            || are_distinct && (left.is_matched || right.is_matched)
            || symbols.never_matched.iter().any(|pair| *pair == [a, b] || *pair == [b, a])
        {
            return None;
        }
        if are_distinct {
            for symbol in [a, b] {
                symbols.meanings.insert(
                    symbol,
                    Meaning::Cell(SymbolicCell { is_matched: true, ..left.clone() }),
                );
            }
        }
        symbols.links.push(Link { is_learned: false, ..link });
        Some(())
    }
}
