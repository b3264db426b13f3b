//! How the paper is read: seven places as printed or as corrected, and the relation as the paper
//! has it or in a variation.

/// One place to read as printed. Each is a line or two at the rule that it concerns.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Printed {
    /// Figure 1 makes `fst(v)` and `snd(v)` values.
    ProjectionValues,
    /// Figure 2 has no rule that reduces under `!`.
    DerefCongruence,
    /// ECaser substitutes for `x`, not `y`.
    CaseRightVariable,
    /// Definition 4.1 lets cells outside `β` hold anything.
    StateTyping,
    /// Figure 8 does not ask that a call's two lock sets be low-equivalent.
    FunctionLocks,
    /// The clauses of Figures 5 and 9 hold vacuously of a stuck term.
    Progress,
    /// C_Par as Section 4.1 displays it, in place of Figure 5's.
    ParDisplay,
}

impl Printed {
    pub const ALL: &[Self] = &[
        Self::ProjectionValues,
        Self::DerefCongruence,
        Self::CaseRightVariable,
        Self::StateTyping,
        Self::FunctionLocks,
        Self::Progress,
        Self::ParDisplay,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::ProjectionValues => "projection-values",
            Self::DerefCongruence => "deref-congruence",
            Self::CaseRightVariable => "case-right-variable",
            Self::StateTyping => "state-typing",
            Self::FunctionLocks => "function-locks",
            Self::Progress => "progress",
            Self::ParDisplay => "par-display",
        }
    }
}

/// Which places are read as printed, and which variation of the relation is meant. By default no
/// place is, and the relation is the paper's.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Reading {
    printed: u16,
    variation: u16,
}

impl Reading {
    pub const CORRECTED: Self = Self { printed: 0, variation: 0 };

    /// The corrected reading with two changes to the relation, which are this project's and not the
    /// paper's: two runs part only on data that the attacker sees at once, and every function is
    /// secure in itself. Reduction and typing are the same as in the corrected reading.
    pub const STRICT: Self = Self { printed: 0, variation: 1 };

    /// The same places as printed, with the strict relation.
    pub fn strict(self) -> Self {
        self.with_variation_number(Self::STRICT.variation)
    }

    /// The variations are in `whr-relations`, whose `Variation` gives these numbers their meaning.
    #[doc(hidden)]
    pub fn with_variation_number(self, variation: u16) -> Self {
        Self { variation, ..self }
    }

    #[doc(hidden)]
    pub fn variation_number(self) -> u16 {
        self.variation
    }

    pub fn is_strict(self) -> bool {
        self.strict() == self
    }

    /// Whether no place is read as printed. [`Self::STRICT`] is corrected too.
    pub fn is_corrected(self) -> bool {
        self.printed().next().is_none()
    }

    pub fn with(self, place: Printed) -> Self {
        Self { printed: self.printed | 1 << place as u16, ..self }
    }

    pub fn is_printed(self, place: Printed) -> bool {
        self.with(place) == self
    }

    pub fn printed(self) -> impl Iterator<Item = Printed> {
        Printed::ALL.iter().copied().filter(move |place| self.is_printed(*place))
    }
}

impl FromIterator<Printed> for Reading {
    fn from_iter<I: IntoIterator<Item = Printed>>(places: I) -> Self {
        places.into_iter().fold(Self::CORRECTED, Self::with)
    }
}
