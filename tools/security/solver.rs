//! Decides Definition 4.3. `docs/solver.md` describes each part.
//!
//! The kernel checks each game that the prover wins. One that it loses shows nothing, but steers the
//! refuter, and nothing is called insecure until the literal relation fails. All the while, the [`Hunt`]
//! for a leak in plain runs gets a share of the work.

pub use super::prover::Obstacle;

use super::addresses::watched_premises;
use super::prover::{Abridged, Abridgement, Defender, Prover, Rival, Suspect, abridge};
use super::proving::prove;
use super::refuter::{Disproof, Hunt, Refuter};
use crate::execution::plain::Plain;
use crate::limits::Deadline;
use crate::typing::attempt_before;
use std::ops::ControlFlow;
use std::sync::Arc;
use whr_kernel::{Conjecture, Game, Proved};
use whr_relations::{Attacker, Failure, Judgment, Sides};
use whr_spec::{Checker, Reading, Signature, Term};

#[derive(Clone, Copy)]
pub struct Solver<'a> {
    pub signature: &'a Signature,
    pub reading: Reading,
    /// Whether to take well-typed subterms on trust, by the compatibility lemmas.
    pub step_over_typed: bool,
    pub deadline: Deadline,
}

pub enum Decision {
    Secure(Arc<Proved>),
    /// How the literal relation fails.
    Insecure(Box<Disproof>),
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

    fn prover(&self, game: &Game<'a>, defender: Defender, share_of_time: f64) -> Prover<'a> {
        Prover::new(game.clone(), defender, self.deadline.share(share_of_time))
    }

    /// With `right` as the second run's term: for every attacker, or for `only` one. The prover goes
    /// first, and the refuter follows where it lost. If the answer is that the time ran out, all of it
    /// has been used.
    pub fn decide(
        &self,
        judgment: &'a Judgment,
        right: &'a Term,
        only: Option<Attacker>,
        hunt: &Hunt<'_>,
    ) -> Decision {
        let program = Plain { signature: self.signature, reading: self.reading, judgment };
        let (rival, mut refuter) = (|| hunt.keep_pace(), Refuter::new(program, right, only, hunt));
        let (game, conjecture) = (self.game(judgment), related(judgment, right, only));
        let obstacle = match self.play(&game, &conjecture, &mut refuter, hunt, &rival) {
            ControlFlow::Break(decision) => return decision,
            ControlFlow::Continue(obstacle) => obstacle,
        };
        hunt.finish();
        refuted(hunt, None).break_value().unwrap_or_else(|| {
            Decision::Unknown(Undecided {
                obstacle,
                attackers_tried: refuter.attackers_tried,
                choices_tried: refuter.choices_tried,
                out_of_time: self.deadline.has_passed(),
            })
        })
    }

    /// A thorough defender can take exponentially longer to lose than a hasty one, so at first it gets
    /// only a few times the work.
    fn play(
        &self,
        game: &Game<'a>,
        conjecture: &Conjecture,
        refuter: &mut Refuter<'a, '_>,
        hunt: &Hunt<'_>,
        rival: Rival<'a>,
    ) -> ControlFlow<Decision, Obstacle> {
        let lost = |prover: &mut Prover<'_>| match prove(game, conjecture, None, prover) {
            Ok(proved) => ControlFlow::Break(Decision::Secure(proved)),
            Err(suspect) => refuted(hunt, None).map_continue(|()| suspect),
        };
        refuted(hunt, None)?;
        if let Some(proved) = self.by_stepping_over(game, conjecture, false, rival, proof) {
            return ControlFlow::Break(Decision::Secure(proved));
        }
        refuted(hunt, None)?;
        let mut hasty = self.prover(game, Defender::Hasty, 0.5).taking_turns_with(rival);
        let mut suspect: Option<Suspect> = lost(&mut hasty)?;
        if let Some(obstacle) = hasty.gave_up() {
            if obstacle != Obstacle::Time {
                hunt.finish();
                refuted(hunt, None)?;
            }
            let deadline = self.deadline.share(if obstacle == Obstacle::Time { 0.3 } else { 1.0 });
            refuted(hunt, suspect.and_then(|it| refuter.unguided(it, deadline)))?;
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
            let thorough = self.prover(game, Defender::Thorough, 0.3).taking_turns_with(rival);
            let (hasty, first) =
                (std::mem::replace(&mut guide, thorough.limited_to(work)), suspect);
            suspect = lost(&mut guide)?;
            if guide.gave_up().is_some() {
                refuted(
                    hunt,
                    first.and_then(|it| refuter.guided(hasty, it, self.deadline.share(0.4))),
                )?;
                guide.allow_until(self.deadline);
                suspect = lost(&mut guide)?;
            }
        }
        let obstacle = guide.obstacle();
        if guide.gave_up().is_none() {
            refuted(hunt, suspect.and_then(|it| refuter.guided(guide, it, self.deadline)))?;
        }
        ControlFlow::Continue(obstacle)
    }

    /// The proving half alone. `None` says nothing.
    pub fn proof(&self, judgment: &'a Judgment) -> Option<Arc<Proved>> {
        self.proof_before(&|| false, judgment)
    }

    /// The same, unless `rival` calls it off.
    pub fn proof_before(&self, rival: Rival<'a>, judgment: &'a Judgment) -> Option<Arc<Proved>> {
        whr_kernel::knows(self.reading).then_some(())?;
        let (game, conjecture) = (self.game(judgment), related(judgment, &judgment.term, None));
        let prover = || self.prover(&game, Defender::Thorough, 1.0).taking_turns_with(rival);
        let whole = || proof(&game, &conjecture, None, prover());
        self.by_stepping_over(&game, &conjecture, false, rival, proof).or_else(whole)
    }

    pub fn proves(&self, judgment: &'a Judgment) -> bool {
        self.proof(judgment).is_some()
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
        let (game, conjecture) = (self.game(judgment), related(judgment, right, only));
        let wins = |(defender, share)| {
            watched(&game, &conjecture, None, self.prover(&game, defender, share)).is_some()
        };
        self.by_stepping_over(&game, &conjecture, true, &|| false, watched).is_some()
            || [(Defender::Hasty, 0.5), (Defender::Thorough, 1.0)].into_iter().any(wins)
    }

    /// Tries to `win` with the different ways to step over well-typed parts, from the coarsest.
    fn by_stepping_over<T>(
        &self,
        game: &Game<'a>,
        conjecture: &Conjecture,
        only_data: bool,
        rival: Rival<'a>,
        win: impl Fn(&Game<'a>, &Conjecture, Option<&Sides<Term>>, Prover<'a>) -> Option<T>,
    ) -> Option<T> {
        let Conjecture::Related { judgment: Judgment { context, term, ty }, right, .. } =
            conjecture
        else {
            return None;
        };
        (self.step_over_typed && !whr_kernel::is_typing_edited() && term == right).then_some(())?;
        let typing =
            attempt_before(self.deadline, Checker::new(self.signature), context, term, Some(ty))
                .ok()?;
        // Stepping over the whole is one move, and it would be a pity to lose that to the clock.
        let deadline = if typing.error.is_none() { Deadline::NEVER } else { self.deadline };
        let mut tried = Vec::new();
        for mut sizes in
            Abridgement::ALL.into_iter().take_while(|_| !deadline.has_passed() && !rival())
        {
            sizes.only_data = only_data;
            let Abridged { parts, term: written } =
                abridge(game, context, &typing.derivation, sizes, deadline);
            // A finer way steps over nothing that the coarsest leaves alone.
            if parts.is_empty() && tried.is_empty() {
                break;
            } else if !parts.is_empty() && !tried.contains(&written) {
                let game = game.clone().with_parts(parts.into());
                let prover = Prover::new(game.clone(), Defender::Thorough, deadline.share(0.15));
                let prover = prover.taking_turns_with(rival).limited_to(20_000 + 20 * term.size());
                let won = win(&game, conjecture, Some(&Sides::both(written.clone())), prover);
                if won.is_some() {
                    return won;
                }
                tried.push(written);
            }
        }
        None
    }
}

/// Breaks with the hunt's leak, which has plain runs, or else with this failure.
fn refuted(hunt: &Hunt<'_>, failure: Option<Arc<Failure>>) -> ControlFlow<Decision> {
    match hunt.take_disproof().or_else(|| Disproof::of(&*failure?)) {
        Some(disproof) => ControlFlow::Break(Decision::Insecure(Box::new(disproof))),
        None => ControlFlow::Continue(()),
    }
}

fn proof(
    game: &Game<'_>,
    conjecture: &Conjecture,
    written: Option<&Sides<Term>>,
    mut prover: Prover<'_>,
) -> Option<Arc<Proved>> {
    prove(game, conjecture, written, &mut prover).ok()
}

/// The same under the watch on addresses. The strategy is checked as a proof is.
fn watched(
    game: &Game<'_>,
    conjecture: &Conjecture,
    written: Option<&Sides<Term>>,
    prover: Prover<'_>,
) -> Option<()> {
    let strategy = prover.playing_by(watched_premises).strategy(conjecture, written).ok()?;
    whr_kernel::check(game, conjecture, &strategy, watched_premises).ok().map(drop)
}

fn related(judgment: &Judgment, right: &Term, only: Option<Attacker>) -> Conjecture {
    Conjecture::Related { judgment: judgment.clone(), right: right.clone(), only }
}
