//! Closing loops by induction on the index.
//!
//! Without a type, a loop goes round by applying a function to something that contains it. When a
//! run does that again, the position is compared with the earlier one.
//!
//! | the position | what is tried |
//! | --- | --- |
//! | is an instance of the earlier one | induction |
//! | has other numbers | a goal that covers both, which the next round should be an instance of |
//! | has the earlier one inside a larger context | the recursive call by itself, at a guessed type |
//!
//! If a guess is lost, the loop is unrolled: it may be one that ends after a fixed number of rounds.

use super::generalise::generalise;
use super::line::{Guess, Line, Played};
use super::{Defender, Prover};
use crate::security::locks::{LockChoice, lock_choices};
use crate::security::prover::moves::{self, Frames};
use crate::security::prover::position::{
    Column, Goal, Leaf, Meaning, Split, Task, align, location,
};
use rustc_hash::FxHashMap;
use std::rc::Rc;
use whr_relations::{Side, Sides};
use whr_semantics::Redex;
use whr_spec::{Expr, LockSet, Policy, Shape, Term, Type};

/// A loop that nothing unknown steers is just run, for this many rounds, and at most for this many.
const ROUNDS_BEFORE_GUESSING: usize = 16;
const MOST_ROUNDS: usize = 50_000;
/// The rounds that the attacker's choices may steer, for a hasty defender and a thorough one.
const MOST_STEERED: [usize; 2] = [4, 40];
const MOST_BAD_GUESSES: usize = 3;
/// How many visits are looked at, from the latest.
const MOST_COMPARED: usize = 32;
/// A loop that builds ever larger functions never comes back. This many visits end it.
const MOST_UNRELATED: usize = 200;

/// Whether the redex applies a function to something that contains it, as `x x` does in a fixed-point
/// combinator.
pub fn unfolds(redex: &Term) -> bool {
    let Expr::App(function, argument) = redex.expr() else { return false };
    argument.size() >= function.size()
        && matches!(function.expr(), Expr::Lambda(..))
        && argument
            .descendants_where(|part| part.size() >= function.size())
            .take(32)
            .any(|part| part == function)
}

/// Whether a run is unary, and the skeleton of the redex of each run that is about to unfold.
type Key = (bool, Sides<Option<u64>>);

/// The visits to loops on the line being played.
#[derive(Default)]
pub struct Loops {
    visits: FxHashMap<Key, Vec<Visit>>,
    count: usize,
    /// When the runs are in different loops: whether both go round, or the one with more left to do.
    pub keeps_in_step: bool,
    pub met_different_loops: bool,
}

#[derive(Clone)]
struct Visit {
    goal: Rc<Goal>,
    skeletons: Sides<u64>,
    answers: usize,
    history: History,
}

/// What has happened to one loop so far on the line.
#[derive(Clone, Copy, Default)]
struct History {
    rounds: usize,
    steered: usize,
    bad_guesses: usize,
    /// Whether the position comes from a guess. If it is lost, so is the guess, and nothing is unrolled.
    is_guessed: bool,
}

/// How a position stands to an earlier visit.
enum Return {
    Alike,
    /// On each side that unfolds, how deep the part lies that is like the earlier one, and whether it
    /// lies deeper than before.
    Inside {
        depths: Sides<Option<(usize, bool)>>,
        is_the_whole: bool,
    },
}

impl Loops {
    pub fn is_inside_one(&self) -> bool {
        self.count > 0
    }
}

impl Prover<'_> {
    /// Plays `go_on`, unless a run is about to go round a loop that can be closed. `go_on` is told
    /// which runs should go round.
    pub(super) fn around_loops(
        &mut self,
        goal: &mut Goal,
        line: &Line,
        base: LockSet,
        go_on: impl FnOnce(&mut Self, &mut Goal, &Line, Sides<bool>) -> Result<Played, Split>,
    ) -> Result<Played, Split> {
        let terms = goal.terms.clone();
        let redexes = terms.map(|term| self.unfolding_redex(term, base));
        if redexes == Sides::both(None) {
            return go_on(self, goal, line, Sides::both(false));
        }
        // A guess keeps links only between whole values, so those on parts of a sum are decided now.
        let computed = goal.symbols.meanings.iter().filter_map(|(_, meaning)| match meaning {
            Meaning::Computed(polynomial) => Some(polynomial),
            _ => None,
        });
        goal.symbols.decide_guards_in(&Vec::from_iter(computed), &line.attackers)?;

        let is_unary = matches!(goal.task, Task::Unary { .. });
        let key = (is_unary, redexes.map(|redex| Some(self.skeletons.of(&self.game, (*redex)?))));
        let skeletons = self.skeletons.of_both(&self.game, goal);
        let visits = self.loops.visits.get(&key).map_or(&[][..], Vec::as_slice);
        let (count, recent) =
            (visits.len(), Vec::from_iter(visits.iter().rev().take(MOST_COMPARED).cloned()));
        let mut visit = Visit {
            goal: Rc::new(goal.clone()),
            skeletons,
            answers: line.answers,
            history: History::default(),
        };
        let earlier = recent.iter().enumerate().find_map(|(age, earlier)| {
            let is_alike = earlier.skeletons == skeletons && earlier.goal.task == goal.task;
            let inside = || (age < 4).then(|| self.inside(&earlier.goal, goal, key.1))?;
            Some((earlier, is_alike.then_some(Return::Alike).or_else(inside)?))
        });
        if let Some((earlier, _)) = earlier {
            visit.history = earlier.history;
            visit.history.rounds += 1;
            visit.history.steered += usize::from(line.answers > earlier.answers);
        }
        visit.history.is_guessed |= line.guess.is_some();

        let History { rounds, steered, bad_guesses, is_guessed } = visit.history;
        let is_ripe = is_guessed || steered > 0 || rounds >= ROUNDS_BEFORE_GUESSING;
        let played = match &earlier {
            _ if line.guess == Some(Guess::Invariant)
                || !is_ripe
                || bad_guesses >= MOST_BAD_GUESSES =>
            {
                None
            }
            Some((_, Return::Alike)) => self.close_by_induction(&visit, &recent, redexes, line),
            Some((earlier, Return::Inside { depths, is_the_whole })) => {
                let known =
                    (*is_the_whole && earlier.history.is_guessed).then_some(&earlier.goal.task);
                self.bind_the_call(goal, line, base, *depths, known)?
            }
            None => None,
        };
        match played {
            Some(played) if played.is_ok() || is_guessed => return Ok(played),
            Some(_) => {
                (visit.history.bad_guesses, self.notes.left_a_loop_open) = (bad_guesses + 1, true)
            }
            None => {}
        }
        let most_steered =
            MOST_STEERED[usize::from(self.defender == Defender::Thorough || is_guessed)];
        if steered > most_steered
            || rounds > if is_guessed { most_steered } else { MOST_ROUNDS }
            || earlier.is_none() && count > MOST_UNRELATED && line.answers > recent[0].answers
        {
            (self.notes.left_a_loop_open, self.notes.passed_over_a_move) = (true, true);
            return Ok(Err(line.loss()));
        }

        let unfolding = self.who_goes_round(&terms, redexes, skeletons);
        self.loops.visits.entry(key).or_default().push(visit);
        self.loops.count += 1;
        let played = go_on(self, goal, line, unfolding);
        self.loops.count -= 1;
        self.loops.visits.entry(key).or_default().pop();
        played
    }

    /// The redex with which a run goes round a loop, under any lock set that the attacker may pick.
    fn unfolding_redex<'t>(&self, term: &'t Term, base: LockSet) -> Option<&'t Term> {
        let redex = |locks| Redex::find(self.game.reading, term, locks);
        let first = redex(base);
        if first.locks.tested.is_subset(base) {
            return Some(first.term).filter(|redex| unfolds(redex));
        }
        let choices = lock_choices(self.game.reading, term, LockChoice::at_least(base));
        choices.iter().map(|choice| redex(choice.open).term).find(|redex| unfolds(redex))
    }

    /// Loops that go round in step keep their numbers equal. But a run that is still in an earlier loop
    /// should catch up first. Where the terms differ it is not clear which this is, so both are tried.
    fn who_goes_round(
        &mut self,
        terms: &Sides<Term>,
        redexes: Sides<Option<&Term>>,
        skeletons: Sides<u64>,
    ) -> Sides<bool> {
        let rest = |side: Side| Some(terms[side].size() - redexes[side]?.size());
        match (rest(Side::Left), rest(Side::Right)) {
            (Some(left), Some(right)) if skeletons.left != skeletons.right && left != right => {
                self.loops.met_different_loops = true;
                let in_step = self.loops.keeps_in_step;
                Sides::new(in_step || left > right, in_step || right > left)
            }
            _ => redexes.map(Option::is_some),
        }
    }

    fn close_by_induction(
        &mut self,
        visit: &Visit,
        recent: &[Visit],
        redexes: Sides<Option<&Term>>,
        line: &Line,
    ) -> Option<Played> {
        let (goal, alike) = (&*visit.goal, || {
            recent.iter().filter(|earlier| earlier.skeletons == visit.skeletons).take(8)
        });
        if let Some(won @ Ok(_)) =
            alike().find_map(|earlier| self.as_instance(&earlier.goal, goal, line))
        {
            return Some(won);
        }
        // A flag has only two values, so at first each gets an invariant of its own.
        let keeps_flags = |columns: &Vec<Column>| {
            let is_unknown =
                |column: &Column| location(&column.earlier).and(location(&column.later)).is_some();
            visit.history.rounds > 6
                || columns.iter().all(|column| column.leaf != Leaf::Boolean || is_unknown(column))
        };
        let (earlier, columns) = alike().find_map(|earlier| {
            Some((&*earlier.goal, align(&self.game, &earlier.goal, goal).filter(keeps_flags)?))
        })?;
        let body = redexes.left.into_iter().chain(redexes.right).flat_map(Term::descendants);
        let mut limits = Vec::from_iter(body.filter_map(|part| match part.expr() {
            Expr::Nat(n) => Some(n.clone()),
            _ => None,
        }));
        limits.sort();
        limits.dedup();
        let general =
            generalise(&self.game, &line.attackers, [earlier, goal], &columns, Some(&limits))?;
        self.as_instance(&general, goal, &Line { guess: Some(Guess::Invariant), ..line.clone() })
    }

    /// Whether `later` is `earlier` with frames put in around the unfolding part of some run.
    fn inside(
        &mut self,
        earlier: &Goal,
        later: &Goal,
        unfolding: Sides<Option<u64>>,
    ) -> Option<Return> {
        let [before, now] = [earlier, later].map(|Goal { task, terms, .. }| {
            let base =
                if let Task::Expressions { locks, .. } = task { *locks } else { LockSet::EMPTY };
            terms.map(|term| Frames::of(&self.game, term, base))
        });
        let (mut shared, mut has_grown) = (Sides::both(None), Sides::both(false));
        for side in Side::BOTH.into_iter().filter(|side| unfolding[*side].is_some()) {
            let [before, now] = [&before[side], &now[side]].map(|frames| {
                Vec::from_iter(
                    frames
                        .around()
                        .map(|(term, hole)| self.skeletons.of_frame(&self.game, term, Some(hole))),
                )
            });
            let inner =
                before.iter().rev().zip(now.iter().rev()).take_while(|(a, b)| a == b).count();
            has_grown[side] =
                now.len() > before.len() && now.starts_with(&before[..before.len() - inner]);
            shared[side] = Some(inner);
        }
        // A run that has not grown has all its frames in common. It is cut where the other is.
        let least = Side::BOTH
            .into_iter()
            .filter(|side| has_grown[*side])
            .filter_map(|side| shared[side])
            .min()?;
        let depths = Sides::from_fn(|side| {
            let inner = if has_grown[side] { shared[side]? } else { least.min(shared[side]?) };
            Some((now[side].positions.len() - inner, has_grown[side]))
        });
        let is_whole =
            |side: &Side| !has_grown[*side] || shared[*side] == Some(before[*side].positions.len());
        Some(Return::Inside { depths, is_the_whole: Side::BOTH.iter().all(is_whole) })
    }

    /// Tries the recursive call by itself: at the type of the `known` goal that it repeats, or else at
    /// each small type that its context could use.
    fn bind_the_call(
        &mut self,
        goal: &Goal,
        line: &Line,
        base: LockSet,
        depths: Sides<Option<(usize, bool)>>,
        known: Option<&Task>,
    ) -> Result<Option<Played>, Split> {
        let has_grown = |side: &Side| depths[*side].is_some_and(|(_, has_grown)| has_grown);
        let Some(grown) = Side::BOTH.into_iter().find(has_grown) else { return Ok(None) };
        let both = depths.map(|depth| Some((*depth)?.0));
        let frames = Frames::of(&self.game, &goal.terms[grown], base);
        let user = both[grown].and_then(|depth| frames.subterms.get(depth.checked_sub(1)?));
        let types = match known {
            Some(Task::Expressions { ty, .. } | Task::Unary { ty, .. }) => vec![ty.clone()],
            _ => self.result_types(user.map(|(term, _)| term.expr())),
        };
        let is_pair = both.left.is_some() && both.right.is_some();
        let of_both = types.iter().filter(|_| is_pair).map(|ty| (both, ty));
        let hidden = types.iter().filter(|ty| known.is_some() || *ty.policy() == Policy::top());
        let of_one = hidden.map(|ty| (both.with(grown.other(), None), ty));
        let (guessing, mut losses) =
            (Line { guess: Some(Guess::ResultType), ..line.clone() }, Vec::new());
        for (depths, ty) in of_both.chain(of_one) {
            match moves::bind(&self.game, goal, depths, ty).map(|bind| self.apply(bind, &guessing))
            {
                Some(Ok(win)) => return Ok(Some(Ok(win))),
                Some(Err(loss)) => losses.push(loss),
                None => {}
            }
        }
        (!losses.is_empty()).then(|| self.all_lost(goal, line, &losses)).transpose()
    }

    /// Types for a result that `user` is waiting for, the public one of each shape first.
    fn result_types(&self, user: Option<&Expr>) -> Vec<Type> {
        let signature = self.game.signature;
        let (unit, nat) = (signature.public(Shape::Unit), signature.public(Shape::Nat));
        let (secret, boolean) =
            (nat.with_policy(Policy::top()), signature.public(signature.boolean()));
        let sums = [
            signature.boolean(),
            Shape::Sum(nat.clone(), unit.clone()),
            Shape::Sum(unit, nat.clone()),
        ];
        let pairs =
            [(&nat, &nat), (&nat, &secret), (&secret, &nat), (&nat, &boolean), (&boolean, &nat)]
                .map(|(first, second)| Shape::Product(first.clone(), second.clone()));
        let shapes = match user {
            Some(Expr::Arithmetic(..)) => vec![Shape::Nat],
            Some(Expr::Case(..)) => sums.to_vec(),
            Some(Expr::Fst(_) | Expr::Snd(_)) => pairs.to_vec(),
            _ => [Shape::Unit, Shape::Nat].into_iter().chain(sums).chain(pairs).collect(),
        };
        let labelled =
            |shape: Shape| [signature.public(shape.clone()), Type::new(shape, Policy::top())];
        shapes.into_iter().flat_map(labelled).collect()
    }
}
