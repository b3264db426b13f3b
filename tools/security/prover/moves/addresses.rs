//! Addresses of hidden cells. A game that watches them asks more than the strict reading does.
//!
//! The defender knows the secrets when it matches new cells, so it may match one that is released with
//! another than the one that the other run releases. So a cell of the program's that is released
//! without its partner loses its links, and can never again be part of related values.

use crate::security::prover::position::{
    Attackers, Game, Meaning, Split, Symbols, is_data, location,
};
use whr_relations::{Side, Sides};
use whr_spec::{Location, Shape, Term, Type, deep};

/// The symbols in the values that may be or hold a hidden cell, but for pairs that are linked.
fn unpartnered(
    game: &Game<'_>,
    attackers: &Attackers,
    symbols: &Symbols,
    values: Sides<&Term>,
) -> Result<Vec<Location>, Split> {
    let mut found: Sides<Vec<Location>> = Sides::default();
    for side in Side::BOTH {
        for symbol in values[side].locations_from(game.first_symbol) {
            let counts = match symbols.meanings.get(&symbol) {
                Some(Meaning::Cell(cell)) => !attackers.see(cell.ty.policy())?,
                Some(Meaning::Sum(shape)) => !is_data(shape),
                meaning => matches!(meaning, Some(Meaning::Function(_))),
            };
            found[side].extend(counts.then_some(symbol));
        }
    }
    let are_linked = |at: usize| {
        let pair = found.map(|all| all.get(at).copied());
        let joins = |values: &Sides<Term>| values.map(Term::highest_location) == pair;
        symbols.links.iter().any(|link| link.guard.is_empty() && joins(&link.values))
    };
    let places = (0..found.left.len().max(found.right.len())).filter(|at| !are_linked(*at));
    Ok(places.flat_map(|at| [found.left.get(at), found.right.get(at)]).flatten().copied().collect())
}

fn is_allocated(symbols: &Symbols, symbol: Location) -> bool {
    matches!(symbols.meanings.get(&symbol), Some(Meaning::Cell(cell)) if cell.is_distinct)
}

fn forget_links(symbols: &mut Symbols, cells: &[Location]) {
    let is_one = |value: &Term| location(value).is_some_and(|cell| cells.contains(&cell));
    symbols.links.retain(|link| !is_one(&link.values.left) && !is_one(&link.values.right));
}

/// What unknown code may find in the state, it may release.
pub fn release_the_stored(symbols: &mut Symbols) {
    let stored = symbols.meanings.iter().filter_map(|(symbol, meaning)| {
        matches!(meaning, Meaning::Cell(cell) if cell.is_stored).then_some(*symbol)
    });
    let stored = Vec::from_iter(stored);
    forget_links(symbols, &stored);
}

pub fn release(
    game: &Game<'_>,
    attackers: &Attackers,
    symbols: &mut Symbols,
    values: Sides<&Term>,
) -> Result<(), Split> {
    if game.watches_addresses {
        let (own, unknown): (Vec<_>, Vec<_>) = unpartnered(game, attackers, symbols, values)?
            .into_iter()
            .partition(|symbol| is_allocated(symbols, *symbol));
        forget_links(symbols, &own);
        if !unknown.is_empty() {
            release_the_stored(symbols);
        }
    }
    Ok(())
}

/// Notes the cells that a write or a call hands over out of the attacker's sight.
pub fn store(
    game: &Game<'_>,
    attackers: &Attackers,
    symbols: &mut Symbols,
    values: Sides<&Term>,
    seen_at: Option<&Type>,
) -> Result<(), Split> {
    if !game.watches_addresses {
        return Ok(());
    }
    let mut cells = unpartnered(game, attackers, symbols, values)?;
    if !seen_at.map_or(Ok(false), |ty| shows_its_references(attackers, ty))? {
        cells.extend(
            [values.left, values.right].iter().flat_map(|it| it.locations_from(game.first_symbol)),
        );
    }
    for symbol in cells {
        if let Some(Meaning::Cell(mut cell)) = symbols.meanings.get(&symbol).cloned()
            && cell.is_distinct
            && !attackers.see(cell.ty.policy())?
        {
            cell.is_stored = true;
            symbols.meanings.insert(symbol, Meaning::Cell(cell));
        }
    }
    Ok(())
}

fn shows_its_references(attackers: &Attackers, ty: &Type) -> Result<bool, Split> {
    Ok(match ty.shape() {
        shape if is_data(shape) => true,
        _ if !attackers.see(ty.policy())? => false,
        Shape::Ref(_) | Shape::Arrow(_) => true,
        shape => shape.components().try_fold(true, |so_far, part| {
            Ok(so_far && deep(|| shows_its_references(attackers, part))?)
        })?,
    })
}
