//! Definition 5.2: termination-insensitive Flow-Lock security.

use super::{FlowLocks, Setting, VisibleRun};
use crate::{Cause, Sides, Truth, World};
use whr_semantics::Observation;

/// How Definition 5.2 compares the earlier parts of two traces.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Prefixes {
    /// By Figure 7 in `(θ, θ, id)`: the symbol that the definition prints.
    #[default]
    Irrelevant,
    /// By Figure 6 in `(θ, θ, id)`: the relation that the text lifts to traces.
    Indistinguishable,
    /// By Figure 6 in some future of `(θ, θ, id)`, as knowledge sets do. This is not the paper's,
    /// and is the only one of the three that can match fresh locations.
    InSomeFuture,
}

impl FlowLocks<'_> {
    /// Definition 5.2, for this attacker and one `L`.
    /// ```text
    /// ∀(Ω, ω; Σ'), (Ω', ω'; Σ'') ∈ Run𝒜(e, L, Σ, θ).
    ///     (∀m. Ω ≈((θ, θ, id), m) Ω') ∧ (Σ' ⊑ 𝒜 ∨ Σ'' ⊑ 𝒜) → k𝒜(e, (Ω, ω), L, Σ) = k𝒜(e, (Ω', ω'), L, Σ)
    /// ```
    pub fn secure(&self, setting: Setting<'_>, prefixes: Prefixes) -> Truth {
        let runs = self.runs(setting);
        Truth::for_all(runs.clone(), |left| {
            Truth::for_all(runs.clone(), |right| {
                self.secure_for(setting, prefixes, Sides::new(left, right))
            })
        })
    }

    /// The same for two runs, which the caller takes from `Run𝒜`.
    pub fn secure_for(
        &self,
        setting: Setting<'_>,
        prefixes: Prefixes,
        runs: Sides<VisibleRun<'_>>,
    ) -> Truth {
        let (Some((last, earlier)), Some((other_last, other_earlier))) =
            (runs.left.trace.split_last(), runs.right.trace.split_last())
        else {
            return Truth::Holds;
        };
        let attacker = self.attacker();
        Truth::given(attacker.holds(runs.left.active) || attacker.holds(runs.right.active), || {
            let world = World::identity(setting.store);
            self.alike(prefixes, Sides::new(earlier, other_earlier), &world).implies(|| {
                self.same_knowledge(setting, runs.map(|run| run.trace))
                    .after(|_| Cause::Observations(Sides::new(last.clone(), other_last.clone())))
            })
        })
    }

    /// The premise on `Ω` and `Ω'`.
    pub fn alike(&self, prefixes: Prefixes, traces: Sides<&[Observation]>, world: &World) -> Truth {
        match prefixes {
            Prefixes::Irrelevant => self.irrelevant(traces, world),
            Prefixes::Indistinguishable => self.indistinguishable(traces, world),
            Prefixes::InSomeFuture => self.indistinguishable_in_some_future(traces, world),
        }
    }

    /// `k𝒜(e, Ω, L, Σ) = k𝒜(e, Ω', L, Σ)`
    fn same_knowledge(&self, setting: Setting<'_>, traces: Sides<&[Observation]>) -> Truth {
        Truth::given(traces.left != traces.right, || {
            Truth::all(setting.executions, |execution| {
                let Sides { left, right } =
                    traces.map(|trace| self.is_possible(execution, trace, setting.low));
                match (left, right) {
                    (Truth::Unknown, _) | (_, Truth::Unknown) => Truth::Unknown,
                    (Truth::Holds, only) | (only, Truth::Holds) => only,
                    (Truth::Fails(_), Truth::Fails(_)) => Truth::Holds,
                }
            })
        })
    }
}
