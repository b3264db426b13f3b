//! What a witness does that an attack cannot, for the `reason` why there is no certificate.
//!
//! From one visible step to the next, an attack leaves the visible cells and locks alone. Only so
//! is it the same however the defender pairs the two runs' unseen steps.

use crate::security::witness::{Row, Witness};
use whr_relations::Side;
use whr_spec::Signature;

pub fn of(signature: &Signature, witness: &Witness) -> Option<&'static str> {
    let attacker = witness.instance.attacker;
    let (mut changes_a_cell, mut changes_a_lock) = (false, false);
    let (mut at_first_read, mut at_first_test) = (None, None);
    for row in &witness.rows {
        let mut is_seen = !matches!(row, Row::Steps { .. });
        for side in Side::BOTH {
            let (Row::Steps { states, .. }, Some(one)) = (row, row.move_of(side)) else { continue };
            let step = one.step.as_ref();
            is_seen |= step.is_some_and(|step| attacker.observes(signature, &step.observation));
            if let Some(l) = one.read.as_ref().map(|read| read.0) {
                let cells =
                    states[side].get(l).zip(at_first_read.get_or_insert(states)[side].get(l));
                changes_a_cell |= cells.is_some_and(|(now, then)| {
                    attacker.sees(now.ty.policy()) && now.value != then.value
                });
            }
            if is_seen || !attacker.visible_locks(signature, one.tested).is_empty() {
                let open = attacker.visible_locks(signature, one.locks);
                changes_a_lock |= *at_first_test.get_or_insert(open) != open;
            }
        }
        if is_seen {
            (at_first_read, at_first_test) = (None, None);
        }
    }
    Some(match (changes_a_cell, changes_a_lock) {
        (true, true) => {
            "the witness changes a visible cell and a visible lock between unseen steps"
        }
        (true, false) => "the witness changes a visible cell between unseen steps",
        (false, true) => "the witness opens or shuts a visible lock between unseen steps",
        (false, false) => return None,
    })
}
