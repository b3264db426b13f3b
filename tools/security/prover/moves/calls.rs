//! Calls of two unknown functions. Their own relatedness plays the bodies for the defender.

use super::both::ParPosition;
use super::deduction::{Deduction, Move, MoveKind};
use super::focus::{Stage, UnknownCall};
use super::values::related;
use crate::security::prover::position::{Link, Meaning, Split, function};
use whr_relations::{Side, Sides};
use whr_spec::{Arrow, Layout, Lock, Shape, Term};

/// By Figure 8, related functions give related results, if they are called on related arguments,
/// with their locks open, under low-equivalent lock sets. There is a move for each arrow at which
/// the two are known to be related.
pub fn call_together(
    both: &ParPosition<'_, '_>,
    calls: Sides<&UnknownCall>,
) -> Result<Vec<Deduction>, Split> {
    let (game, symbols) = (both.game, &both.goal.symbols);
    let callees = calls.map(|call| function(call.callee));
    Side::BOTH
        .iter()
        .try_for_each(|side| symbols.decide_guards_of(&callees[*side], both.attackers))?;
    let links = symbols.links.iter().filter(|link| link.guard.is_empty() && link.values == callees);
    let linked = links.filter_map(|link| match game.signature.layout(&link.shape) {
        Layout::Arrow(arrow) => Some(arrow),
        _ => None,
    });
    let typed = game.typed_parts.get(&calls.left.callee).filter(|_| callees.left == callees.right);
    let has_its_locks = |arrow: &Arrow| {
        Side::BOTH.iter().all(|side| arrow.locks.is_subset(both.foci[*side].redex.locks.open))
    };
    let arrows = Vec::from_iter(linked.chain(typed.cloned()).filter(has_its_locks));
    if arrows.is_empty() || !active_locks_agree(both)? {
        return Ok(Vec::new());
    }
    arrows.iter().map(|arrow| run_together(both, calls, arrow)).collect()
}

/// Inside a `when` the attacker can leave a body half run. The defender is then committed to this
/// pairing, so starting and finishing are two moves with a marker in between.
fn run_together(
    both: &ParPosition<'_, '_>,
    calls: Sides<&UnknownCall>,
    arrow: &Arrow,
) -> Result<Deduction, Split> {
    let mut symbols = both.goal.symbols.clone();
    let arguments = match (&calls.left.stage, &calls.right.stage) {
        (Stage::Starting { argument: a }, Stage::Starting { argument: b }) => {
            Some(Sides::new(a, b))
        }
        _ => None,
    };
    let condition =
        arguments.and_then(|values| related(both.game, &symbols, values, &arrow.argument));
    if let Some(values) = arguments {
        super::addresses::store(
            both.game,
            both.attackers,
            &mut symbols,
            values,
            Some(&arrow.argument),
        )?;
    }
    if both.game.watches_addresses && both.attackers.see(&arrow.pc)? {
        super::addresses::release_the_stored(&mut symbols);
    }
    let is_stable = Side::BOTH.iter().all(|side| both.foci[*side].is_stable(both.base));
    let (action, results) = if arguments.is_some() && !is_stable {
        let running = Sides::from_fn(|_| {
            symbols.add(Meaning::Running { arrow: arrow.clone(), together: true })
        });
        let markers = running.map(|marker| function(*marker));
        symbols.links.push(Link::certain(markers, Shape::Arrow(arrow.clone())));
        (MoveKind::Enter, running.map(|marker| Term::app(Term::loc(*marker), Term::unit())))
    } else {
        (MoveKind::Call, symbols.any_related(both.game.signature, &arrow.result))
    };
    Ok(Deduction::new(Move::Together(action))
        .given(condition)
        .given([both.after(symbols, results)]))
}

/// Whether the two bodies run under low-equivalent lock sets, whatever locks the attacker adds.
fn active_locks_agree(both: &ParPosition<'_, '_>) -> Result<bool, Split> {
    let locks = both.foci.map(|focus| focus.redex.locks);
    let is_fixed = |lock: Lock| {
        Side::BOTH
            .iter()
            .any(|side| both.chosen[*side].contains(lock) || locks[*side].tested.contains(lock))
    };
    for lock in locks.left.scoped.union(locks.right.scoped).iter() {
        let is_known =
            is_fixed(lock) || locks.left.scoped.intersection(locks.right.scoped).contains(lock);
        let agree = is_known && locks.left.open.contains(lock) == locks.right.open.contains(lock);
        if !agree && both.game.is_visible(lock, both.attackers)? {
            return Ok(false);
        }
    }
    Ok(true)
}
