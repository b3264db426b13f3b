//! The test for a relevant declassification that Section 4.1 displays, beside Figure 5's.

use crate::metatheory::paper::claims::relation_laws::observation_pairs;
use crate::metatheory::paper::experiment::{Decided, Experiment};
use whr_semantics::Observation::{self, Write};

/// How the first disjunct sets writes aside.
#[derive(Clone, Copy)]
pub enum Display {
    Printed,
    QuantifiedApart,
    Repaired,
}

impl Display {
    /// For two visible observations of numbers and booleans, where related means equal.
    fn lets_runs_part(self, a: &Observation, b: &Observation) -> bool {
        let values_differ = match (a, b) {
            (Write { ty, value, .. }, Write { ty: other, value: its, .. }) if ty == other => {
                Some(value != its)
            }
            _ => None,
        };
        let is_set_aside = match self {
            Self::Printed => a.is_write() && a == b,
            Self::QuantifiedApart => a.is_write() && b.is_write(),
            Self::Repaired => values_differ.is_some(),
        };
        a != b && !is_set_aside || values_differ == Some(true)
    }
}

/// Whether it lets the runs part exactly where Figure 7 does not relate their observations.
pub fn display_agrees(experiment: &mut Experiment, display: Display) -> Decided {
    let pairs = observation_pairs(experiment)?;
    let agrees = pairs.iter().filter(|pair| pair.are_visible).map(|pair| {
        display.lets_runs_part(&pair.observations.left, &pair.observations.right)
            != pair.by_figure_7
    });
    let what = match display {
        Display::Printed => "its visible observations, with the display as printed",
        Display::QuantifiedApart => "its visible observations, with the two sides quantified apart",
        Display::Repaired => "its visible observations, with the display repaired",
    };
    experiment.each(what, agrees)
}
