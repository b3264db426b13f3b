//! Where a witness goes wrong, and which secrets that depends on.

use super::retrace::Retracer;
use super::secrets::{Secret, Secrets};
use super::{Act, Deed};
use crate::security::witness::{Fault, Witness};
use crate::surface::Span;
use whr_relations::{Cause, Side, Sides};
use whr_spec::{Expr, Term, deep};

type Rows = [Sides<Option<Deed>>];

pub fn blame(
    witness: &Witness,
    rows: &Rows,
    runs: &Sides<Retracer<'_>>,
    is_one_program: bool,
) -> (Vec<Secret>, Sides<Option<Span>>) {
    let at_fault = Sides::from_fn(|side| {
        rows.last()?[side].as_ref().filter(|deed| is_at_fault(witness, side, deed))
    });
    let mut fails_at = at_fault.map(|deed| deed.and_then(|deed| deed.place));
    let mut in_the_values = Secrets::default();
    if let Cause::Values { values, .. } = &witness.ending.cause {
        let wholes = runs.map(|run| match witness.ends_in_results() {
            true => run.term.focus(),
            false => run.last_written.as_ref().unwrap_or(run.term.focus()),
        });
        for parts in path_to(wholes, values).unwrap_or(vec![wholes]).iter().rev() {
            for side in Side::BOTH {
                let origin = runs[side].origins.of(parts[side]);
                in_the_values.extend(origin.secrets.iter());
                if witness.ends_in_results() {
                    fails_at[side] = origin.place.or(fails_at[side]);
                }
            }
        }
    }
    if witness.fault != Fault::Leak {
        return (Vec::new(), fails_at);
    }
    let last = || Side::BOTH.into_iter().filter_map(|side| at_fault[side]);
    // Two runs of one program part only because of some secret. Two programs need none to differ.
    let rows = if is_one_program { rows } else { &[] };
    let earlier = || rows.iter().rev().flat_map(|row| row.left.iter().chain(&row.right));
    let is_a_choice = |deed: &&Deed| matches!(deed.act, Act::Branch(_));
    let is_observed =
        |deed: &&Deed| matches!(deed.act, Act::Write(..) | Act::Allocate(..) | Act::Lock(_));
    // From the closest link to the loosest. In `(if !h then l := 1 else ()); l := 1` the write that
    // is one too many is the last, which depends on nothing: it is the one before that does.
    let suspects: [Secrets; 4] = [
        in_the_values,
        last().flat_map(|deed| deed.control.iter().chain(deed.data.iter())).collect(),
        earlier().filter(is_observed).flat_map(|deed| deed.control.iter()).collect(),
        (earlier().filter(is_a_choice).flat_map(|deed| deed.data.iter()))
            .chain(earlier().flat_map(|deed| deed.control.iter()))
            .collect(),
    ];
    let first = |test: fn(&&Secret) -> bool| {
        let mut each = suspects.iter().map(|all| Vec::from_iter(all.iter().filter(test).copied()));
        each.find(|secrets| !secrets.is_empty())
    };
    (first(|secret| secret.differs).or_else(|| first(|_| true)).unwrap_or_default(), fails_at)
}

/// Whether a deed in the last row is part of what goes wrong. The other run may only stand by.
fn is_at_fault(witness: &Witness, side: Side, deed: &Deed) -> bool {
    let observation = witness.last_observation(side);
    match &witness.ending.cause {
        Cause::Stuck(_) => matches!(deed.act, Act::Stuck(_)),
        Cause::Visible(seen) | Cause::BelowPc { observation: seen, .. } => {
            observation == Some(seen)
        }
        _ => witness.ends_in_results() || observation.is_some(),
    }
}

/// The parts of two values from the `wanted` ones outwards, if those are at one position in both.
fn path_to<'t>(values: Sides<&'t Term>, wanted: &Sides<Term>) -> Option<Vec<Sides<&'t Term>>> {
    if *values.left == wanted.left && *values.right == wanted.right {
        return Some(vec![values]);
    }
    if matches!(values.left.expr(), Expr::Lambda(..)) {
        return None;
    }
    let mut parts = values.left.expr().subterms().zip(values.right.expr().subterms());
    let mut path = parts
        .find_map(|((_, left), (_, right))| deep(|| path_to(Sides::new(left, right), wanted)))?;
    path.push(values);
    Some(path)
}
