//! Which runs go round, when each is at the head of a loop.

use super::Prover;
use super::habits::Stride;
use super::line::Line;
use crate::security::prover::guesses::{Manner, Skeleton};
use crate::security::prover::study::Pace;
use whr_kernel::Goal;
use whr_relations::Sides;
use whr_spec::{Expr, Term};

/// The loop that each run is about to go round.
pub type AtHeads = Sides<Option<Skeleton>>;

impl Prover<'_> {
    /// `calls` are those of the runs that are at heads, if there are to be trials. They `are_level` if
    /// neither has more left to do.
    pub(super) fn manner(
        &self,
        goal: &Goal,
        calls: Sides<Option<&Term>>,
        are_level: bool,
    ) -> Manner {
        let unknowns = calls.map(|call| {
            let symbols = call.iter().flat_map(|it| it.locations_from(self.game.first_symbol));
            Vec::from_iter(
                symbols.flat_map(|it| Vec::from_iter(goal.numbers.value_of(it).variables())),
            )
        });
        let are_apart = !unknowns.right.is_empty()
            && unknowns.left.iter().all(|it| !unknowns.right.contains(it));
        // `x x` only makes the recursive function. And inside a guess the runs have found their places.
        let is_a_call = |it: &Term| !matches!(it.expr(), Expr::App(a, b) if a == b);
        let are_beginning = self.studies.open.is_empty()
            && calls.left.into_iter().chain(calls.right).all(is_a_call);
        let differ = are_apart || are_level && are_beginning && calls.left != calls.right;
        match self.habits.stride() {
            Stride::CatchingUp if differ && calls.left.is_some() => Manner::LeftFirst,
            Stride::CatchingUp => Manner::CatchingUp,
            Stride::InStep | Stride::Paced => Manner::InStep,
        }
    }

    /// After a lost guess.
    pub(super) fn note_pace(&mut self, terms: Sides<Skeleton>, pace: Option<Pace>) {
        if let Some(pace) = pace.filter(|_| !self.loops.paces.contains_key(&terms)) {
            self.loops.paces.insert(terms, pace);
            self.habits.note_a_pace();
        }
    }

    fn pace_of(&self, terms: Sides<Skeleton>) -> Option<Pace> {
        self.loops.paces.get(&terms).copied().filter(|_| self.habits.stride() == Stride::Paced)
    }

    /// How many rounds each run makes from one comparison to the next.
    pub(super) fn rounds_of(&self, terms: Sides<Skeleton>) -> Sides<usize> {
        self.pace_of(terms).map_or(Sides::both(1), |it| Sides::both(1).with(it.slower, it.rounds))
    }

    /// The run that must go round by itself before the two are level, and the line after that round.
    pub(super) fn behind(
        &self,
        terms: Sides<Skeleton>,
        loops: AtHeads,
        mut line: Line,
    ) -> Option<(Sides<bool>, Line)> {
        if let Some(pace) = self.pace_of(terms).filter(|it| it.lead > 0 && line.has_led != loops) {
            (line.has_led, line.owed) =
                (loops, Some((pace.slower, loops[pace.slower]?, pace.lead)));
        }
        let (side, own, rounds) = line.owed.filter(|(side, own, _)| loops[*side] == Some(*own))?;
        let owed = Some((side, own, rounds.checked_sub(1)?));
        Some((Sides::both(false).with(side, true), Line { owed, ..line }))
    }

    /// The line after both have gone round.
    pub(super) fn after_a_round(&self, terms: Sides<Skeleton>, loops: AtHeads, line: Line) -> Line {
        let owed =
            self.pace_of(terms).and_then(|it| Some((it.slower, loops[it.slower]?, it.rounds - 1)));
        Line { owed, ..line }
    }
}
