//! C_Par, wherever it can do more than C_L followed by C_R.

use super::alone::has_well_formed_contents;
use super::both::ParPosition;
use super::calls::call_together;
use super::deduction::{Deduction, Move, MoveKind};
use super::focus::{Next, is_seen};
use super::unary::each_well_formed;
use super::values::related;
use crate::security::prover::position::{
    Game, Goal, Link, Meaning, Split, SymbolicCell, Symbols, Task, is_data,
};
use whr_relations::{Side, Sides};
use whr_spec::{Policy, Printed, Shape, Term, Type, deep};

/// The ways in which C_Par may hold. Any one will do.
pub fn together(both: &ParPosition<'_, '_>) -> Result<Vec<Deduction>, Split> {
    let ParPosition { game, attackers, goal, .. } = *both;
    let (left, right) = (&both.foci.left.next, &both.foci.right.next);
    // Equal observations are indistinguishable, and neither state changes.
    let go_on = |action, a: &Term, b: &Term| {
        let after = both.after(goal.symbols.clone(), Sides::new(a.clone(), b.clone()));
        Some(Deduction::new(Move::Together(action)).given_later([after]))
    };
    let deduction = match (left, right, &goal.read) {
        (Next::Become(a, seen), Next::Become(b, other), _) if seen == other => {
            go_on(MoveKind::Step, a, b)
        }
        (
            Next::Read { cell: c1, .. },
            Next::Read { cell: c2, .. },
            Sides { left: Some(a), right: Some(b) },
        ) if [c1, c2].iter().all(|cell| has_well_formed_contents(game, &goal.symbols, cell)) => {
            go_on(MoveKind::Read, a, b)
        }
        (
            Next::Write { cell: c1, ty, value: v1 },
            Next::Write { cell: c2, ty: other, value: v2 },
            _,
        ) if ty == other => {
            writes(both, Sides::new(c1.as_ref(), c2.as_ref()), ty, Sides::new(v1, v2))?
        }
        (Next::Call(a), Next::Call(b), _) => return call_together(both, Sides::new(a, b)),
        // Figure 7 does not relate two such observations, and in the strict reading they are apart.
        _ => (is_seen(game, attackers, left)?
            && is_seen(game, attackers, right)?
            && both.may_release()?)
        .then(|| Deduction::new(Move::Part)),
    };
    Ok(Vec::from_iter(deduction))
}

/// Two writes at one type. They keep the states related, and look alike, if the values are related
/// and the cells are matched or hidden.
fn writes(
    both: &ParPosition<'_, '_>,
    cells: Sides<Option<&Term>>,
    ty: &Type,
    values: Sides<&Term>,
) -> Result<Option<Deduction>, Split> {
    let ParPosition { game, attackers, goal, .. } = *both;
    let (mut symbols, is_visible) = (goal.symbols.clone(), attackers.see(ty.policy())?);
    let (action, results) = match cells {
        Sides { left: None, right: None } => {
            (MoveKind::Allocate, Some(matched_cells(game, &mut symbols, ty)))
        }
        Sides { left: Some(a), right: Some(b) } => {
            let (cells, reference) = (Sides::new(a.clone(), b.clone()), Shape::Ref(ty.clone()));
            let look_alike =
                !is_visible || game.is_linked(&symbols, attackers, &cells, &reference)?;
            (MoveKind::Write, look_alike.then(|| Sides::both(Term::unit())))
        }
        _ => (MoveKind::Write, None),
    };
    // Under an open lock, first settle whether the attacker sees the written value already. Then one
    // who saw it all along and one who learns it here go on from the same goal, which is proved once.
    if is_visible && !both.foci.left.redex.locks.open.is_empty() {
        symbols.decide_guards_of(values.left, attackers)?;
    }
    if is_visible && both.may_release()? {
        // The C_Par that Section 4.1 displays lets the runs part on any two observations that differ.
        if game.reading.is_printed(Printed::ParDisplay) && are_two_declared_cells(game, cells) {
            return Ok(Some(Deduction::new(Move::Part)));
        }
        super::addresses::release(game, attackers, &mut symbols, values)?;
        return Ok(Some(release(both, symbols, ty, values, results)));
    }
    super::addresses::store(game, attackers, &mut symbols, values, Some(ty))?;
    Ok(results.map(|results| {
        Deduction::new(Move::Together(action))
            .given_later(related(game, &goal.symbols, values, ty))
            .given_later([both.after(symbols, results)])
    }))
}

/// Cells that are allocated together are matched there and then, because the attacker's next world
/// can spoil any later match. They are fresh, so neither is the partner of a cell met before.
fn matched_cells(game: &Game<'_>, symbols: &mut Symbols, ty: &Type) -> Sides<Term> {
    let may_be_an_alias = |(_, meaning): &&(_, Meaning)| matches!(meaning, Meaning::Cell(cell) if !cell.is_distinct && cell.ty == *ty);
    let older =
        Vec::from_iter(symbols.meanings.iter().filter(may_be_an_alias).map(|(older, _)| *older));
    let cells = Sides::from_fn(|_| {
        let new = symbols.add(Meaning::Cell(SymbolicCell {
            ty: ty.clone(),
            is_distinct: true,
            is_matched: true,
            is_stored: false,
        }));
        if !game.reading.is_strict() {
            symbols.never_matched.extend(older.iter().map(|older| [new, *older]));
        }
        Term::loc(new)
    });
    symbols.links.push(Link::certain(cells.clone(), Shape::Ref(ty.clone())));
    cells
}

/// Values that are not related end the game, so play goes on knowing that they are. If the cells do
/// not match there are no `results`, and that knowledge must be absurd.
///
/// In the strict reading only values that are apart end it. Two well-formed values are not apart just
/// when they are related with their functions and references hidden.
fn release(
    both: &ParPosition<'_, '_>,
    mut symbols: Symbols,
    ty: &Type,
    values: Sides<&Term>,
    results: Option<Sides<Term>>,
) -> Deduction {
    let (game, mut deduction, mut ty) = (both.game, Deduction::new(Move::Release), ty.clone());
    if game.reading.is_strict() {
        deduction = deduction.given_later(each_well_formed(game, &both.goal.symbols, values, &ty));
        ty = with_only_data_visible(&ty);
    }
    let values = values.map(|value| Term::clone(value));
    symbols.link(game.signature, values.clone(), &ty, &[], true);
    deduction.given_later([match results {
        Some(results) => both.after(symbols, results),
        None => Goal::new(Task::Absurd, values, symbols),
    }])
}

pub fn with_only_data_visible(ty: &Type) -> Type {
    let inner = |ty| deep(|| with_only_data_visible(ty));
    let shape = match ty.shape() {
        Shape::Sum(left, right) => Shape::Sum(inner(left), inner(right)),
        Shape::Product(first, second) => Shape::Product(inner(first), inner(second)),
        shape if is_data(shape) => return ty.clone(),
        _ => return ty.with_policy(Policy::top()),
    };
    Type::new(shape, ty.policy().clone())
}

fn are_two_declared_cells(game: &Game<'_>, cells: Sides<Option<&Term>>) -> bool {
    let is_declared = |side: &Side| {
        cells[*side].and_then(Term::highest_location).is_some_and(|l| game.store.contains_key(&l))
    };
    Side::BOTH.iter().all(is_declared) && cells.left != cells.right
}
