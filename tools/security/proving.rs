//! Putting the search's strategy to the kernel. The search has no say in what is proved.

use super::prover::{Prover, Suspect};
use std::sync::Arc;
use whr_kernel::{Conjecture, Game, Proved};
use whr_relations::Sides;
use whr_spec::Term;

/// `written` are the conjecture's terms with the game's typed parts marked, if it has any. An error
/// with no suspect is for a signature with no actor.
pub fn prove(
    game: &Game<'_>,
    conjecture: &Conjecture,
    written: Option<&Sides<Term>>,
    prover: &mut Prover<'_>,
) -> Result<Arc<Proved>, Option<Suspect>> {
    let strategy = prover.strategy(conjecture, written)?;
    let proved = whr_kernel::prove(game, conjecture.clone(), strategy);
    proved.map(Arc::new).map_err(|unmet| prover.refused(unmet))
}
