//! Why the definition fails on two pointers that the attacker cannot tell apart.

use super::WitnessReport;
use crate::security::witness::Row;
use whr_relations::{Side, Sides};
use whr_semantics::Observation;
use whr_spec::Location;

impl WitnessReport<'_> {
    /// Sentences, if the witness ends in pointers to two hidden cells.
    pub(super) fn why_cells_are_no_partners(&self) -> Option<String> {
        let cells = self.witness.hidden_cells()?;
        let Sides { left, right } = Sides::from_fn(|side| self.names[side].location(cells[side]));
        let ages = Sides::from_fn(|side| self.steps_seen_before_allocating(side, cells[side]));
        let has_a_partner = |side: &Side| {
            let last_world = self.witness.rows.iter().rev().find_map(|row| match row {
                Row::Steps { world, .. } => Some(world),
                _ => None,
            });
            let world = last_world.unwrap_or(&self.witness.instance.world);
            world.bijection.partner(*side, cells[*side]).is_some()
        };
        let why = match (ages.left, ages.right, Side::BOTH.into_iter().find(has_a_partner)) {
            (Some(first), Some(second), _) if first != second => {
                ": a step that the attacker sees lies between their allocations, and by then the \
                 earlier cell may have been given another partner"
                    .into()
            }
            (.., Some(side)) => format!(
                ": `{}` already has another partner",
                self.names[side].location(cells[side])
            ),
            _ => String::new(),
        };
        Some(format!(
            "These point at hidden cells, so they look alike in the attacker's view. But the definition \
             asks that the left run's `{left}` and the right run's `{right}` be partners in β, and they cannot be{why}."
        ))
    }

    /// `None` if this run does not allocate the cell.
    fn steps_seen_before_allocating(&self, side: Side, cell: Location) -> Option<usize> {
        let (signature, attacker) = (&self.program().signature, self.witness.instance.attacker);
        let mut seen = 0;
        for row in &self.witness.rows {
            let (Row::Steps { states, .. }, Some(one)) = (row, row.move_of(side)) else { continue };
            match one.observation() {
                Some(Observation::Write { location, .. }) if *location == cell => {
                    return states[side].get(cell).is_none().then_some(seen);
                }
                other => {
                    seen += usize::from(other.is_some_and(|it| attacker.observes(signature, it)))
                }
            }
        }
        None
    }
}
