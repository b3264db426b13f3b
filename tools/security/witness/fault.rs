//! What kind of thing goes wrong at the end of a witness, and in which run.

use super::{Row, RunMove};
use crate::execution::plain::Plain;
use crate::surface::Fits;
use whr_relations::{Cause, Side, Sides};
use whr_semantics::Observation;
use whr_spec::{Term, Type};

/// Its name is the JSON key `kind`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
pub enum Fault {
    /// The attacker tells the two runs apart.
    Leak,
    Stuck,
    /// A value is not of the type that it is written or returned at.
    #[strum(serialize = "wrong-type")]
    Misfit,
    /// An observation's policy is not above the pc.
    BelowPc,
}

impl Fault {
    /// With the value that a [`Fault::Misfit`] is about.
    pub(super) fn of(plain: Plain<'_>, rows: &[Row], ending: &Cause) -> (Self, Option<Term>) {
        let misfit = match ending {
            Cause::Stuck(_) => return (Self::Stuck, None),
            Cause::BelowPc { .. } => return (Self::BelowPc, None),
            Cause::Value { value, .. } => Some(value),
            Cause::Values { values, ty } => {
                let fits = |side: Side| may_be_of(plain, rows, side, &values[side], ty);
                Side::BOTH.into_iter().find(|side| !fits(*side)).map(|side| &values[side])
            }
            _ => None,
        };
        (if misfit.is_some() { Self::Misfit } else { Self::Leak }, misfit.cloned())
    }

    /// The run that goes wrong by itself. A leak takes two.
    pub(super) fn run(self, rows: &[Row], misfit: Option<&Term>) -> Option<Side> {
        let last = Sides::from_fn(|side| rows.iter().rev().find_map(|row| row.move_of(side)));
        let is_at_fault = |side: &Side| match (self, rows.last(), last[*side]) {
            (Self::Leak, ..) => false,
            _ if !rows.iter().any(|row| row.involves(*side)) => false,
            (Self::Stuck, _, last) => last.is_some_and(|it| it.is_stuck),
            (_, Some(Row::Results), Some(RunMove { step: Some(step), .. })) => {
                has(step.term.focus(), misfit)
            }
            (_, Some(Row::Results), _) => true,
            (_, row, _) => match row.and_then(|row| row.move_of(*side)?.observation()) {
                Some(Observation::Write { value, .. }) => has(value, misfit),
                other => other.is_some() && misfit.is_none(),
            },
        };
        Side::BOTH.into_iter().find(is_at_fault)
    }
}

fn has(value: &Term, part: Option<&Term>) -> bool {
    part.is_none_or(|part| value.descendants().any(|own| own == part))
}

/// By its outermost form; for a cell, by the type that it holds.
fn may_be_of(plain: Plain<'_>, rows: &[Row], side: Side, value: &Term, ty: &Type) -> bool {
    let cell = |l, wanted: &Type| {
        let in_a_state = rows.iter().rev().find_map(|row| match row {
            Row::Steps { states, .. } => Some(&states[side].get(l)?.ty),
            _ => None,
        });
        in_a_state.or(plain.judgment.context.store.get(&l)).is_none_or(|held| held == wanted)
    };
    Fits { signature: plain.signature, cell: &cell, variable: &|_, _| false }.outermost(value, ty)
}
