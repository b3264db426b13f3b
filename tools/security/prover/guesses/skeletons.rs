//! Terms with their numbers, booleans and symbols left out, so that alike goals can be found at once.

use super::alignment::{hollow, is_truth_value};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use whr_kernel::Game;
use whr_spec::{Expr, Term, deep};

/// Two terms have the same one just when they are alike. It is no hash, so none meet by chance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Skeleton(u32);

const LEAF: Skeleton = Skeleton(0);
const HOLE: Skeleton = Skeleton(1);

pub struct Skeletons {
    filler: Term,
    of_constructs: FxHashMap<(Expr, SmallVec<[Skeleton; 4]>), Skeleton>,
    /// By address, which the term keeps in use.
    of_large_terms: FxHashMap<usize, (Term, Skeleton)>,
}

impl Default for Skeletons {
    fn default() -> Self {
        let (of_constructs, of_large_terms) = Default::default();
        Self { filler: Term::unit(), of_constructs, of_large_terms }
    }
}

impl Skeletons {
    pub fn of(&mut self, game: &Game<'_>, term: &Term) -> Skeleton {
        let is_large = term.size() > 12;
        match term.expr() {
            Expr::Nat(_) => return LEAF,
            Expr::Loc(_) if game.has_symbols(term) => return LEAF,
            _ if is_truth_value(term) => return LEAF,
            _ if is_large && let Some((_, known)) = self.of_large_terms.get(&term.address()) => {
                return *known;
            }
            _ => {}
        }
        let skeleton = self.of_frame(game, term, None);
        if is_large {
            self.of_large_terms.insert(term.address(), (term.clone(), skeleton));
        }
        skeleton
    }

    /// The skeleton of all of `term` but the subterm at the position `hole`.
    pub fn of_frame(&mut self, game: &Game<'_>, term: &Term, hole: Option<usize>) -> Skeleton {
        let part =
            |(at, (_, inner))| if Some(at) == hole { HOLE } else { deep(|| self.of(game, inner)) };
        let parts = term.expr().subterms().enumerate().map(part).collect();
        let new = Skeleton(2 + self.of_constructs.len() as u32);
        *self.of_constructs.entry((hollow(term, &self.filler), parts)).or_insert(new)
    }
}
