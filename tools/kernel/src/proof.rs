//! Checking a whole strategy. Its lemmas may use each other, and themselves: that is induction on the
//! step index, and is sound if every way round passes through a step.

use crate::{Assertion, Conjecture, Game, Goal, Met, Move, Subgoal, TypedPart, Unmet, require};
use rustc_hash::FxHashMap;
use std::sync::Arc;
use whr_relations::Sides;
use whr_spec::{Reading, Term, deep};

/// A goal, and the moves that show it. Each move is on the first goal left, and its premises go first.
#[derive(Clone, Debug)]
pub struct Lemma {
    pub goal: Arc<Goal>,
    pub moves: Arc<[Move]>,
}

#[derive(Clone, Debug, Default)]
pub struct Strategy {
    /// The conjecture's terms with the game's typed parts marked, if it has any.
    pub written: Option<Sides<Term>>,
    /// The moves that show the conjecture's goals.
    pub start: Vec<Move>,
    /// By their numbers.
    pub lemmas: FxHashMap<usize, Lemma>,
}

/// A conjecture that the kernel has checked a proof of. There is no other way to make one.
#[derive(Debug)]
pub struct Proved {
    conjecture: Conjecture,
    reading: Reading,
    parts: Arc<[TypedPart]>,
    strategy: Strategy,
    order: Vec<usize>,
    inductive: Vec<usize>,
}

impl Proved {
    pub fn conjecture(&self) -> &Conjecture {
        &self.conjecture
    }

    pub fn reading(&self) -> Reading {
        self.reading
    }

    pub fn parts(&self) -> &Arc<[TypedPart]> {
        &self.parts
    }

    pub fn strategy(&self) -> &Strategy {
        &self.strategy
    }

    /// The lemmas that it rests on, each after those that it uses at its own index.
    pub fn order(&self) -> &[usize] {
        &self.order
    }

    /// Those that are used before their place in that order, at a lower index.
    pub fn inductive(&self) -> &[usize] {
        &self.inductive
    }
}

/// Locations have 32 bits, and a symbol would not be new if its number wrapped round.
const MOST_SYMBOLS: u32 = 1 << 28;

pub fn prove(game: &Game<'_>, conjecture: Conjecture, strategy: Strategy) -> Met<Proved> {
    let Game { signature, reading, store, parts, .. } = game.clone();
    let game = Game::new(signature, reading, store).with_parts(parts.clone());
    let (order, inductive) = check(&game, &conjecture, &strategy, Game::premises)?;
    Ok(Proved { conjecture, reading, parts, strategy, order, inductive })
}

/// All that [`prove`] does, by these `rules`. It gives the order of the lemmas, and the inductive ones.
pub fn check<'a>(
    game: &Game<'a>,
    conjecture: &Conjecture,
    strategy: &Strategy,
    rules: RuleBook<'a>,
) -> Met<(Vec<usize>, Vec<usize>)> {
    require(crate::knows(game.reading), "a relation that the moves are theorems of")?;
    game.parts.iter().try_for_each(|part| part.check(game))?;
    let mut induction = Induction { game, rules, strategy, found: Found::default() };
    let goals = conjecture.goals(game, strategy.written.as_ref())?;
    let used = induction.play(goals, &strategy.start)?;
    used.into_iter().try_for_each(|(lemma, _)| induction.check(lemma))?;
    for lemma in std::mem::take(&mut induction.found.finished) {
        induction.place(lemma)?;
    }
    Ok((induction.found.order, induction.found.inductive))
}

pub type RuleBook<'a> = fn(&Game<'a>, Goal, &Move) -> Met<Vec<Subgoal>>;

/// The lemmas that a proof uses, and whether it needs each only at a lower index.
type Uses = Vec<(usize, bool)>;

struct Induction<'p, 'a> {
    game: &'p Game<'a>,
    rules: RuleBook<'a>,
    strategy: &'p Strategy,
    found: Found,
}

#[derive(Default)]
struct Found {
    uses: FxHashMap<usize, Uses>,
    /// The checked lemmas, each after what it leads to if that is possible. So few need be assumed.
    finished: Vec<usize>,
    /// For each lemma that `place` has begun on, whether it has its place yet.
    is_placed: FxHashMap<usize, bool>,
    order: Vec<usize>,
    inductive: Vec<usize>,
}

impl Induction<'_, '_> {
    /// Makes the moves, which must leave no goal.
    fn play(&self, goals: Vec<Goal>, moves: &[Move]) -> Met<Uses> {
        let mut left = Vec::from_iter(goals.into_iter().rev().map(|goal| (goal, false)));
        let mut uses = Uses::new();
        for by in moves {
            let (goal, is_lower) = left.pop().ok_or(Unmet("a goal for each move"))?;
            require(goal.next.max(self.game.first_symbol.index()) < MOST_SYMBOLS, "fewer symbols")?;
            if let Move::Recall(it) = by {
                let lemma =
                    self.strategy.lemmas.get(&it.lemma).ok_or(Unmet("a lemma of that number"))?;
                require(lemma.goal == it.general, "the lemma as it is stated")?;
                uses.push((it.lemma, is_lower));
            }
            let premises = (self.rules)(self.game, goal, by)?.into_iter().rev();
            left.extend(premises.map(|Subgoal { goal, is_later }| (goal, is_lower || is_later)));
        }
        require(left.is_empty(), "a move for each goal").map(|()| uses)
    }

    /// Checks a lemma that `play` has met, and all that it leads to.
    fn check(&mut self, number: usize) -> Met {
        if self.found.uses.contains_key(&number) {
            return Ok(());
        }
        let Lemma { goal, moves } = &self.strategy.lemmas[&number];
        let terms = goal.facts.iter().chain([&goal.claim]).flat_map(Assertion::terms);
        let numbers = goal.numbers.polynomials().flat_map(|it| it.variables());
        goal.has(self.game, terms.filter_map(Term::highest_location))?;
        goal.has_numbers(self.game, numbers.chain(goal.numbers.named.keys().copied()))?;
        let uses = self.play(vec![Goal::clone(goal)], moves)?;
        self.found.uses.insert(number, uses.clone());
        uses.into_iter().try_for_each(|(other, _)| deep(|| self.check(other)))?;
        self.found.finished.push(number);
        Ok(())
    }

    /// Places a lemma after those that it needs at the same index, which must not include itself.
    fn place(&mut self, number: usize) -> Met {
        if let Some(is_placed) = self.found.is_placed.get(&number) {
            return require(*is_placed, "a step on every way round");
        }
        self.found.is_placed.insert(number, false);
        for (other, is_lower) in self.found.uses[&number].clone() {
            if !is_lower {
                deep(|| self.place(other))?;
            } else if self.found.is_placed.get(&other) != Some(&true)
                && !self.found.inductive.contains(&other)
            {
                self.found.inductive.push(other);
            }
        }
        self.found.is_placed.insert(number, true);
        self.found.order.push(number);
        Ok(())
    }
}
