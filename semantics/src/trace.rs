//! Runs of several steps. Definition 5.1: the part of a run that an attacker sees.

use crate::{Observation, State, Step, step};
use whr_spec::{LockSet, Reading, Term};

/// A run: an iterator over its steps, which ends at a value or a stuck term, or never.
/// `Σ` stays the same throughout.
#[derive(Clone, Debug)]
pub struct Run {
    pub reading: Reading,
    pub term: Term,
    pub locks: LockSet,
    pub state: State,
}

impl Iterator for Run {
    type Item = Step;

    fn next(&mut self) -> Option<Step> {
        let step = step(self.reading, &self.term, self.locks, &self.state)?;
        (self.term, self.state) = (step.term.clone(), step.state.clone());
        Some(step)
    }
}

/// Definition 5.1: the right-hand side of `e, S, Σ ⟹𝒜 e', S', Σ'` with its trace `Ω`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct VisibleTrace {
    /// `Ω`
    pub observations: im::Vector<Observation>,
    /// `e'`
    pub term: Term,
    /// `S'`
    pub state: State,
    /// `Σ'`: the active lock set of the last *visible* step, or `Σ` if there was none.
    pub active: LockSet,
}

impl VisibleTrace {
    /// ```text
    /// ──────────────────── no-red
    /// e, S, Σ ⟹· e, S, Σ
    /// ```
    pub fn no_red(run: &Run) -> Self {
        let observations = im::Vector::new();
        Self { observations, term: run.term.clone(), state: run.state.clone(), active: run.locks }
    }

    /// ```text
    /// e, S, Σ ⟹Ω e'', S'', Σ'    e'', Σ, S'' → e', S', ω, Σ''    inv(ω)
    /// ────────────────────────────────────────────────────────────────── inv-red
    ///                      e, S, Σ ⟹Ω e', S', Σ'
    /// ```
    fn inv_red(&self, step: Step) -> Self {
        Self { term: step.term, state: step.state, ..self.clone() }
    }

    /// ```text
    /// e, S, Σ ⟹Ω e'', S'', Σ''    e'', Σ, S'' → e', S', ω, Σ'    ¬inv(ω)
    /// ─────────────────────────────────────────────────────────────────── vis-red
    ///                     e, S, Σ ⟹Ω,ω e', S', Σ'
    /// ```
    fn vis_red(&self, step: Step) -> Self {
        let mut observations = self.observations.clone();
        observations.push_back(step.observation);
        Self { observations, term: step.term, state: step.state, active: step.active }
    }

    /// Everything that the three rules derive of `run`, shortest first.
    /// `visible(ω)` is `¬inv(ω)`: `ω` is not `ε`, and `pol(ω) ⊑ 𝒜`.
    pub fn all(mut run: Run, visible: impl Fn(&Observation) -> bool) -> impl Iterator<Item = Self> {
        std::iter::successors(Some(Self::no_red(&run)), move |trace| {
            let step = run.next()?;
            Some(if visible(&step.observation) { trace.vis_red(step) } else { trace.inv_red(step) })
        })
    }
}
