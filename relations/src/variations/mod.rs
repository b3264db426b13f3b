//! The variations by name. Each is a file of this folder, which `build.rs` finds.

mod strict;

use crate::points::{PAPER, Points};
use whr_spec::Reading;

include!(concat!(env!("OUT_DIR"), "/variations.rs"));
the_other_files!();

/// In the order of the numbers that [`Reading::CORRECTED`] and [`Reading::STRICT`] have.
const FIRST: &[(&str, Points)] = &[("paper", PAPER), ("strict", strict::POINTS)];

/// A relation that differs from the paper's at a few named points of Figures 5 and 9, or the paper's own.
///
/// ```
/// use whr_relations::Variation;
/// use whr_spec::Reading;
///
/// let reading = Variation::named("lockstep").unwrap().apply(Reading::CORRECTED);
/// assert_eq!(Variation::of(reading).name(), "lockstep");
/// assert_eq!(Variation::of(Reading::CORRECTED).name(), "paper");
/// assert_eq!(Variation::of(Reading::STRICT).name(), "strict");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Variation(u16);

impl Variation {
    pub const PAPER: Self = Self(0);
    pub const STRICT: Self = Self(1);

    /// The paper's, the strict reading, and then the others by name.
    pub fn all() -> impl Iterator<Item = Self> {
        (0..).take(FIRST.len() + OTHERS.len()).map(Self)
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::all().find(|variation| variation.name() == name)
    }

    pub fn of(reading: Reading) -> Self {
        Self(reading.variation_number())
    }

    pub fn name(self) -> &'static str {
        self.row().0
    }

    /// The same places as printed, with this relation.
    pub fn apply(self, reading: Reading) -> Reading {
        reading.with_variation_number(self.0)
    }

    pub(crate) fn points(self) -> &'static Points {
        &self.row().1
    }

    fn row(self) -> &'static (&'static str, Points) {
        let number = usize::from(self.0);
        FIRST.get(number).unwrap_or_else(|| &OTHERS[number - FIRST.len()])
    }
}
