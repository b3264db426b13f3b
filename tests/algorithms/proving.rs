//! One prover on one program, with nothing around it.

use crate::support::program;
use std::sync::Arc;
use whr::limits::Deadline;
use whr::security::prover::{Defender, Obstacle, Prover};
use whr::security::proving::prove;
use whr_kernel::{Conjecture, Game, Proved};
use whr_relations::Judgment;
use whr_spec::Reading;

/// What `then` makes of the proof, if there is one, and of the prover. The kernel must refuse nothing.
pub fn play_with<T>(
    source: &str,
    reading: Reading,
    (defender, most_work): (Defender, usize),
    then: impl FnOnce(Option<Arc<Proved>>, &Prover<'_>) -> T,
) -> T {
    let program = program(source);
    let (context, term, ty) = (program.context, program.main, program.ty.unwrap());
    let (right, judgment) = (term.clone(), Judgment { context, term, ty });
    let game = Game::new(&program.signature, reading, &judgment.context.store);
    let mut prover = Prover::new(game.clone(), defender, Deadline::NEVER).limited_to(most_work);
    let conjecture = Conjecture::Related { judgment: judgment.clone(), right, only: None };
    let proved = prove(&game, &conjecture, None, &mut prover).ok();
    assert!(!matches!(prover.gave_up(), Some(Obstacle::Refused(_))), "{source}");
    then(proved, &prover)
}
