//! Wrong words and letters that show when one place in the paper is read beside another.
//!
//! They have no test. A run could only show that this project follows the place that it thinks right.

/// A place where the text says one thing and means another.
#[derive(Clone, Copy, Debug)]
pub struct Slip {
    pub place: &'static str,
    pub name: &'static str,
    pub says: &'static str,
    /// What is meant, and where the paper shows it.
    pub meant: &'static str,
}

const fn slip(
    place: &'static str,
    name: &'static str,
    says: &'static str,
    meant: &'static str,
) -> Slip {
    Slip { place, name, says, meant }
}

/// In the paper's order.
pub const SLIPS: &[Slip] = &[
    slip(
        "§2",
        "different-types",
        "each implementation gets a different type",
        "two types in all: Section 3 gives the last two the same",
    ),
    slip(
        "§2.1",
        "unopen-observation",
        "EopenedBeta has the observation open(σ)",
        "unopen(σ), as in Figure 2",
    ),
    slip(
        "§3",
        "pc-upper-bound",
        "the pc is an upper bound on the effects",
        "a lower bound, as the section has it earlier",
    ),
    slip(
        "§4.1",
        "second-location",
        "in extend-τ both writes go to l",
        "the second goes to l′, as in Figure 6",
    ),
    slip(
        "§4.1",
        "release-direction",
        "the example declassifies m to h",
        "h to m, as two sentences earlier",
    ),
    slip(
        "Lem. 4.1",
        "new-observation",
        "the writes in its proof are l_τ′(v) and l_τ′(v′)",
        "l_τ(v) and l′_τ(v′), by ENewBeta",
    ),
    slip(
        "Lem. 4.1",
        "new-assumptions",
        "C_Par's premise gives two assumptions",
        "one of the two, as at the proof's end",
    ),
    slip("Lem. 4.1", "new-world", "the writes are to be related in W′", "in W″, as in Figure 5"),
    slip(
        "Lem. 4.1",
        "new-symbol",
        "the premise relates the writes by Figure 6",
        "by Figure 7, as in Figure 5",
    ),
    slip("Fig. 9", "unit-clause", "the value of type unit is e()", "()"),
    slip(
        "§5",
        "state-names",
        "low equivalence of S₁ and S₂ is written S ≈ S′",
        "S₁ ≈ S₂, as in its display",
    ),
    slip(
        "Def. 5.1",
        "last-visible-step",
        "Σ′ is the active lock set of the final step",
        "of the last visible step, as rule inv-red has it",
    ),
    slip(
        "Def. 5.2",
        "prefix-symbol",
        "Figure 7's symbol compares two traces",
        "Figure 7 is lifted to traces too; the text lifts only Figure 6",
    ),
];
