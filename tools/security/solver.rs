//! Decides Definition 4.3. `docs/solver.md` has the argument behind each part.
//!
//! A game that the prover wins is a proof. One that it loses shows nothing, but steers the refuter,
//! and nothing is called insecure until the literal relation fails.

pub use super::prover::Obstacle;

use super::prover::position::Game;
use super::prover::{
    Abridged, Abridgement, Defender, Prover, Strategy, Suspect, TypedPart, abridge,
};
use super::refuter::Refuter;
use crate::execution::plain::Plain;
use crate::limits::Deadline;
use crate::typing::{Attempt, attempt_before};
use std::ops::ControlFlow;
use std::sync::Arc;
use whr_relations::{Attacker, Failure, Judgment};
use whr_spec::{Checker, Reading, Signature, Term};

#[derive(Clone, Copy)]
pub struct Solver<'a> {
    pub signature: &'a Signature,
    pub reading: Reading,
    /// Whether to take well-typed subterms on trust, by the compatibility lemmas.
    pub step_over_typed: bool,
    pub deadline: Deadline,
}

#[derive(Clone, Debug)]
pub enum Decision {
    Secure,
    /// How the literal relation fails.
    Insecure(Arc<Failure>),
    Unknown(Undecided),
}

/// Up to this much work, the guide is always thorough. Concrete functions can give the defender
/// choices that unknown ones do not, and a hasty guide would misjudge them.
const SMALL_GAME: usize = 500;

/// What stood in the way of a proof, and what was tried in search of a refutation.
#[derive(Clone, Debug)]
pub struct Undecided {
    pub obstacle: Obstacle,
    pub attackers_tried: Vec<Attacker>,
    pub choices_tried: u64,
    pub out_of_time: bool,
}

impl<'a> Solver<'a> {
    fn game(&self, judgment: &'a Judgment) -> Game<'a> {
        Game::new(self.signature, self.reading, &judgment.context.store)
    }

    pub(super) fn prover(
        &self,
        judgment: &'a Judgment,
        defender: Defender,
        share_of_time: f64,
    ) -> Prover<'a> {
        Prover::new(self.game(judgment), defender, self.deadline.share(share_of_time))
    }

    /// The prover goes first, and the refuter follows where it lost. If the answer is that the time
    /// ran out, all of it has been used.
    pub fn decide(&self, judgment: &'a Judgment) -> Decision {
        self.decide_pair(judgment, &judgment.term, None)
    }

    /// The same with `right` as the second run's term: for every attacker, or for `only` one.
    pub fn decide_pair(
        &self,
        judgment: &'a Judgment,
        right: &'a Term,
        only: Option<Attacker>,
    ) -> Decision {
        if *right == judgment.term && self.proves_by_stepping_over(judgment) {
            return Decision::Secure;
        }
        let program = Plain { signature: self.signature, reading: self.reading, judgment };
        let mut refuter = Refuter::new(program, right, only);
        let suspect = |prover: &mut Prover<'_>| prover.suspect_of_pair(judgment, right, only);
        match self.play(judgment, suspect, &mut refuter) {
            ControlFlow::Break(decision) => decision,
            ControlFlow::Continue(obstacle) => Decision::Unknown(Undecided {
                obstacle,
                attackers_tried: refuter.attackers_tried,
                choices_tried: refuter.choices_tried,
                out_of_time: self.deadline.has_passed(),
            }),
        }
    }

    /// A thorough defender can take exponentially longer to lose than a hasty one, so at first it gets
    /// only a few times the work.
    fn play(
        &self,
        judgment: &'a Judgment,
        suspect: impl Fn(&mut Prover<'_>) -> Option<Suspect>,
        refuter: &mut Refuter<'_>,
    ) -> ControlFlow<Decision, Obstacle> {
        let lost = |prover: &mut Prover<'_>| {
            suspect(prover).map_or(ControlFlow::Break(Decision::Secure), ControlFlow::Continue)
        };
        let unrefuted = |failure: Option<Arc<Failure>>| {
            failure.map(Decision::Insecure).map_or(ControlFlow::Continue(()), ControlFlow::Break)
        };
        let mut hasty = self.prover(judgment, Defender::Hasty, 0.5);
        let mut suspect = lost(&mut hasty)?;
        if let Some(obstacle) = hasty.gave_up() {
            let deadline = self.deadline.share(if obstacle == Obstacle::Time { 0.3 } else { 1.0 });
            unrefuted(refuter.unguided(suspect, deadline))?;
            if obstacle == Obstacle::Time {
                hasty.allow_until(self.deadline);
                suspect = lost(&mut hasty)?;
            }
            if let Some(obstacle) = hasty.gave_up() {
                return ControlFlow::Continue(obstacle);
            }
        }
        let mut guide = hasty;
        if guide.was_hasty() || guide.work() <= SMALL_GAME {
            let work = 20_000 + 4 * guide.work();
            let thorough = self.prover(judgment, Defender::Thorough, 0.3).limited_to(work);
            let (hasty, first) = (std::mem::replace(&mut guide, thorough), suspect);
            suspect = lost(&mut guide)?;
            if guide.gave_up().is_some() {
                unrefuted(refuter.guided(hasty, first, self.deadline.share(0.4)))?;
                guide.allow_until(self.deadline);
                suspect = lost(&mut guide)?;
            }
        }
        let obstacle = guide.obstacle();
        if guide.gave_up().is_none() {
            unrefuted(refuter.guided(guide, suspect, self.deadline))?;
        }
        ControlFlow::Continue(obstacle)
    }

    /// The proving half alone. `false` says nothing.
    pub fn proves(&self, judgment: &'a Judgment) -> bool {
        self.proves_by_stepping_over(judgment)
            || self.prover(judgment, Defender::Thorough, 1.0).suspect(judgment).is_none()
    }

    /// Whether there is a proof, with `right` as the second run's term, in which the hidden cells that
    /// the program allocates and releases are partners in `β`, or are never shown again. The reading
    /// must be strict. `false` says nothing.
    pub fn proves_watching_addresses(
        &self,
        judgment: &'a Judgment,
        right: &Term,
        only: Option<Attacker>,
    ) -> bool {
        let game = Game { watches_addresses: true, ..self.game(judgment) };
        [(Defender::Hasty, 0.5), (Defender::Thorough, 1.0)].into_iter().any(|(defender, share)| {
            let mut prover = Prover::new(game.clone(), defender, self.deadline.share(share));
            prover.suspect_of_pair(judgment, right, only).is_none()
        })
    }

    /// A proof with a record of its moves, and the well-typed parts that it steps over. It steps over
    /// none if the game is small without that.
    pub fn strategy(&self, judgment: &'a Judgment) -> Option<(Strategy<'a>, Vec<TypedPart>)> {
        let whole = |prover: Prover<'a>| Some((prover.strategy(judgment)?, Vec::new()));
        let abridged = |Abridged { game, term, parts }| {
            let strategy = self
                .prover_of_abridged(game, judgment)
                .strategy(&Judgment { term, ..judgment.clone() });
            Some((strategy?, parts))
        };
        whole(self.prover(judgment, Defender::Thorough, 0.2).limited_to(SMALL_GAME))
            .or_else(|| self.abridgements(judgment, self.typing(judgment)?).find_map(abridged))
            .or_else(|| whole(self.prover(judgment, Defender::Hasty, 0.5)))
            .or_else(|| whole(self.prover(judgment, Defender::Thorough, 1.0)))
    }

    fn proves_by_stepping_over(&self, judgment: &'a Judgment) -> bool {
        let Some(typing) = self.typing(judgment) else { return false };
        typing.error.is_none()
            || self.abridgements(judgment, typing).any(|Abridged { game, term, .. }| {
                let abridged = Judgment { term, ..judgment.clone() };
                self.prover_of_abridged(game, judgment).suspect(&abridged).is_none()
            })
    }

    fn prover_of_abridged(&self, game: Game<'a>, judgment: &Judgment) -> Prover<'a> {
        let work = 20_000 + 20 * judgment.term.size();
        Prover::new(game, Defender::Thorough, self.deadline.share(0.15)).limited_to(work)
    }

    /// As much of a derivation as there is, if typing may be relied on.
    fn typing(&self, Judgment { context, term, ty }: &Judgment) -> Option<Attempt> {
        self.step_over_typed.then(|| {
            attempt_before(self.deadline, Checker::new(self.signature), context, term, Some(ty))
                .ok()
        })?
    }

    /// The different ways to step over well-typed parts, from the coarsest.
    fn abridgements(
        &self,
        judgment: &'a Judgment,
        typing: Attempt,
    ) -> impl Iterator<Item = Abridged<'a>> {
        let mut already_tried = vec![judgment.term.clone()];
        let mut is_worth_it = true;
        let in_time = Abridgement::ALL.into_iter().take_while(|_| !self.deadline.has_passed());
        in_time.filter_map(move |sizes| {
            is_worth_it.then_some(())?;
            let abridged = abridge(
                self.game(judgment),
                &judgment.context,
                &typing.derivation,
                sizes,
                self.deadline,
            );
            // A finer way steps over nothing that the coarsest leaves alone.
            is_worth_it = already_tried.len() > 1 || !abridged.parts.is_empty();
            let is_new = !already_tried.contains(&abridged.term);
            already_tried.push(abridged.term.clone());
            is_new.then_some(abridged)
        })
    }
}
