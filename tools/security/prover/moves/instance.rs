//! One goal as a special case of another. This is how a loop closes, and how branches join again.

use super::deduction::{Deduction, Move, Valuation};
use crate::security::prover::arithmetic::{Polynomial, Test};
use crate::security::prover::position::{
    Attackers, Column, Game, Goal, Leaf, Link, Symbols, align, location,
};
use rustc_hash::{FxHashMap, FxHashSet};
use whr_relations::Sides;
use whr_spec::{Shape, Term};

/// `general` holds of all values that meet its facts. So `goal` follows, if some values turn the
/// terms of `general` into its own, and what it knows shows that they meet those facts.
pub fn instance(
    game: &Game<'_>,
    attackers: &Attackers,
    general: &Goal,
    goal: &Goal,
) -> Option<Deduction> {
    let columns = align(game, general, goal)?;
    let (known, needed) = (&goal.symbols, &general.symbols);
    let valuation = valuation(needed, known, &columns)?;
    let value =
        |polynomial: &Polynomial| polynomial.evaluate(&|x| valuation.numbers.get(&x).cloned());
    let are_equal =
        |a: &Polynomial, b: &Polynomial| a == b || known.entails(&Test::equal(a, b).answered(true));
    for column in columns.iter().filter(|column| column.leaf == Leaf::Number) {
        are_equal(&value(&needed.number(&column.earlier)?)?, &known.number(&column.later)?)
            .then_some(())?;
    }
    for fact in &needed.facts {
        known.entails(&fact.about(value(&fact.test.polynomial)?)).then_some(())?;
    }
    for definition in &needed.definitions {
        known.definitions.contains(&definition.map(value)?).then_some(())?;
    }
    for pair in &needed.never_matched {
        let [new, older] = pair.map(|symbol| valuation.others.get(&symbol).and_then(location));
        known.never_matched.contains(&[new?, older?]).then_some(())?;
    }
    keeps_partners(game, needed, known, &valuation).then_some(())?;
    let as_term = |symbol| {
        let number = || valuation.numbers.get(&symbol)?.as_term();
        valuation.others.get(&symbol).cloned().or_else(number)
    };
    for link in &needed.links {
        let holds = match link.values.map(|term| value(&needed.number(term)?)) {
            Sides { left: Some(a), right: Some(b) }
                if link.shape == Shape::Nat && are_equal(&a, &b) =>
            {
                true
            }
            _ if attackers.see_all(&link.guard).is_ok_and(|is_seen| !is_seen) => true,
            _ => {
                entails_link(game, attackers, known, &link.substitute(game.first_symbol, as_term)?)
            }
        };
        holds.then_some(())?;
    }
    Some(Deduction::new(Move::Instance(valuation)).given([general.clone()]))
}

/// Where two cells each have a partner in `β` and no link joins them, a goal takes them not to be each
/// other's. So if `known` links two such cells, `general` must too, or it assumes something false.
fn keeps_partners(
    game: &Game<'_>,
    general: &Symbols,
    known: &Symbols,
    valuation: &Valuation,
) -> bool {
    let is_matched = |cell: &Term| game.cell(known, cell).is_some_and(|cell| cell.is_matched);
    let symbol_for = FxHashMap::from_iter(valuation.others.iter().map(|(x, value)| (value, *x)));
    let mut partners = known.links.iter().filter(|link| {
        link.is_certain() && is_matched(&link.values.left) && is_matched(&link.values.right)
    });
    partners.all(|link| match link.values.map(|cell| symbol_for.get(cell).copied()) {
        Sides { left: Some(left), right: Some(right) } => {
            let cells = Sides::new(Term::loc(left), Term::loc(right));
            game.has_link(general, &cells, &link.shape, Link::is_certain)
        }
        _ => true,
    })
}

/// Whether a link says nothing that is not known.
pub fn entails_link(game: &Game<'_>, attackers: &Attackers, known: &Symbols, link: &Link) -> bool {
    let Sides { left, right } = &link.values;
    let is_no_harder = |other: &Link| other.guard.iter().all(|policy| link.guard.contains(policy));
    let is_same_number =
        || link.shape == Shape::Nat && known.are_one_number(Sides::new(left, right));
    let is_same_boolean = || {
        link.shape == game.signature.boolean()
            && left == right
            && Leaf::of(game, known, left) == Some(Leaf::Boolean)
    };
    attackers.see_all(&link.guard).is_ok_and(|is_seen| !is_seen)
        || is_same_number()
        || is_same_boolean()
        || game.has_link(known, &link.values, &link.shape, is_no_harder)
}

/// Values for the symbols of `general`, read off the columns. Each number is a natural one. No two
/// cells or functions get the same value, since `general` may count on their being distinct.
fn valuation(general: &Symbols, known: &Symbols, columns: &[Column]) -> Option<Valuation> {
    let (mut valuation, mut taken, mut computed) =
        (Valuation::default(), FxHashSet::default(), Vec::new());
    for Column { leaf, earlier, later } in columns {
        if *leaf == Leaf::Number {
            let (pattern, value) = (general.number(earlier)?, known.number(later)?);
            match pattern.as_variable() {
                Some(symbol) => drop(valuation.numbers.entry(symbol).or_insert(value)),
                None => computed.push((pattern, value)),
            }
        } else if valuation.others.insert(location(earlier)?, later.clone()).is_some()
            || *leaf != Leaf::Boolean && !taken.insert(later)
        {
            return None;
        }
    }
    // A number that no term has by itself, such as the `n` of `n + 1`.
    for (pattern, value) in computed {
        let unknown =
            Vec::from_iter(pattern.variables().filter(|x| !valuation.numbers.contains_key(x)));
        let [symbol] = unknown[..] else { continue };
        let Some(at_zero) = pattern.solve_for(symbol) else { continue };
        let at_zero = at_zero.evaluate(&|x| valuation.numbers.get(&x).cloned())?;
        let solved = at_zero.plus(&value.scaled(&pattern.coefficient(&[symbol])));
        known
            .entails(&Test::at_least(&solved, &Polynomial::default()).answered(true))
            .then_some(())?;
        valuation.numbers.insert(symbol, solved);
    }
    // Any other is taken to be the number of the same name.
    for (symbol, _) in general.meanings.iter() {
        if let Some(namesake) = known.number(&Term::loc(*symbol))
            && general.number(&Term::loc(*symbol)).and_then(|n| n.as_variable()) == Some(*symbol)
        {
            valuation.numbers.entry(*symbol).or_insert(namesake);
        }
    }
    Some(valuation)
}
