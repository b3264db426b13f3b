//! Plays a script against Figures 5 and 8, by the rules of `Certificates/Attack/TwoRuns.v`.

use super::script::{Call, Cue, Scene};
use super::{Action, Evidence, Game, Matched, Move, Stretch, take_one};
use std::ops::ControlFlow::{self, Break, Continue};
use whr_relations::{Side, Sides};
use whr_semantics::{Observation, State, Step};
use whr_spec::{Arrow, Expr, Location, LockSet, Shape, Term, Type, deep};

/// How a play ends.
#[derive(PartialEq, Eq)]
enum End {
    Refuted,
    /// The script has run out, or asks for a move that the rules do not allow.
    Failed,
}

type Going<T = ()> = ControlFlow<End, T>;

fn or_fail<T>(found: Option<T>) -> Going<T> {
    found.map_or(Break(End::Failed), Continue)
}

struct Play<'a> {
    game: Game<'a>,
    known: Vec<Matched>,
    states: Sides<State>,
    moves: Vec<Move>,
}

/// The two terms, the `Σ` and `Σ'` of their relation, and its type if there is one.
struct Runs {
    terms: Sides<Term>,
    locks: Sides<LockSet>,
    ty: Option<Type>,
}

/// Two values that the relation must hold of.
type Values = (Sides<Term>, Type);

pub(super) fn from_terms(
    game: Game<'_>,
    scenes: &[Scene],
    states: Sides<State>,
    terms: Sides<Term>,
    locks: LockSet,
    ty: Option<&Type>,
) -> Option<Vec<Move>> {
    let mut play = Play { game, known: game.declared(), states, moves: Vec::new() };
    let runs = Runs { terms, locks: Sides::both(locks), ty: ty.cloned() };
    (play.scenes(runs, scenes) == Break(End::Refuted)).then_some(play.moves)
}

/// From a function and itself, which `call` is about. The `scenes` are those after the call.
pub(super) fn from_function(
    game: Game<'_>,
    call: &Call,
    scenes: &[Scene],
    state: &State,
    function: &Term,
    arrow: &Arrow,
) -> Option<Vec<Move>> {
    let states = Sides::both(state.clone());
    let mut play = Play { game, known: game.declared(), states, moves: Vec::new() };
    let runs = play.call(Sides::both(function), arrow, call)?;
    (play.scenes(runs, scenes) == Break(End::Refuted)).then_some(play.moves)
}

impl Play<'_> {
    fn scenes(&mut self, mut runs: Runs, scenes: &[Scene]) -> Going {
        for scene in scenes {
            runs = self.scene(runs, scene)?;
        }
        Break(End::Failed)
    }

    /// Plays until the scene's call can be made, and makes it.
    fn scene(&mut self, mut runs: Runs, scene: &Scene) -> Going<Runs> {
        let (mut cues, mut locks) = (scene.cues.map(Vec::as_slice), scene.locks);
        loop {
            or_fail(self.game.has_room_for_a_move().then_some(()))?;
            let now = Sides::from_fn(|side| {
                let seen = cues[side].iter().position(|cue| cue.is_seen);
                let (now, later) = cues[side].split_at(seen.map_or(cues[side].len(), |at| at + 1));
                cues[side] = later;
                now
            });
            self.store_what_is_read(now);
            let results = self.run(&mut runs, now, &mut locks)?;
            let is_over = results.is_some();
            if is_over || cues.left.is_empty() && cues.right.is_empty() {
                match scene.call.as_ref().and_then(|call| Some((call, self.find(call, results)?))) {
                    Some((call, (cell, path))) => return self.follow(cell, path, call),
                    None if is_over => return Break(End::Failed),
                    None => {}
                }
            }
        }
    }

    /// Gives each visible cell what the runs are about to find there first.
    fn store_what_is_read(&mut self, cues: Sides<&[Cue]>) {
        for (cells, ty) in self.known.clone() {
            let first_read = |side: Side| {
                let mut reads = cues[side].iter().filter_map(|cue| cue.read.as_ref());
                reads.find(|(l, _)| *l == cells[side]).map(|(_, contents)| contents)
            };
            let (left, right) = (first_read(Side::Left), first_read(Side::Right));
            let choices = [left.zip(right), left.zip(left), right.zip(right)].into_iter().flatten();
            let mut choices = choices.filter(|_| self.game.attacker.sees(ty.policy()));
            let Some(given) = choices.find_map(|(left, right)| {
                let values = Sides::new(left.left.as_ref()?, right.right.as_ref()?);
                self.game.judge(&self.known).pair(values, &ty)
            }) else {
                continue;
            };
            let holds = |side| self.contents(side, cells) == Some(&given.value(side));
            if !Side::BOTH.into_iter().all(holds) {
                self.put(&(cells, ty.clone()), &given);
                self.moves.push(Move::Store((cells, ty), given));
            }
        }
    }

    fn contents(&self, side: Side, cells: Sides<Location>) -> Option<&Term> {
        self.states[side].get(cells[side]).map(|cell| &cell.value)
    }

    fn put(&mut self, (cells, ty): &Matched, given: &Evidence) {
        let put = |side: Side| self.states[side].with(cells[side], given.value(side), ty.clone());
        self.states = Sides::from_fn(put);
    }

    /// The visible locks cannot change before the next visible step. Each is as it is first tested.
    fn shown_locks(&self, runs: &Runs, cues: Sides<&[Cue]>, last: Sides<LockSet>) -> LockSet {
        let untested = cues.left.last().or(cues.right.last()).map_or(last.left, |cue| cue.locks);
        let decide = |open: LockSet, cue: &Cue| {
            open.difference(cue.tested).union(cue.locks.intersection(cue.tested))
        };
        let open = cues.left.iter().chain(cues.right).rev().fold(untested, decide);
        self.game.attacker.visible_locks(self.game.signature, open.union(runs.locks.left))
    }

    /// One `Run` move. Gives the results if both runs have ended.
    fn run(
        &mut self,
        runs: &mut Runs,
        cues: Sides<&[Cue]>,
        locks: &mut Sides<LockSet>,
    ) -> Going<Option<Values>> {
        let shown = self.shown_locks(runs, cues, *locks);
        let mut stretch = |side| or_fail(self.stretch(side, runs, cues[side], shown, locks[side]));
        let ((left, first), (right, second)) = (stretch(Side::Left)?, stretch(Side::Right)?);
        *locks = Sides::new(left.locks, right.locks);
        let (mut stretches, mut release) = (Box::new(Sides::new(left, right)), None);
        if let (Some(first), Some(second)) = (&first, &second) {
            self.match_released_cells(Sides::new(first, second), &mut stretches);
        }
        let outcome = match (first, second) {
            (Some(first), Some(second)) => {
                runs.terms = Sides::new(first.term.clone(), second.term.clone());
                self.meet(Sides::new(first, second), &mut release).map_continue(|()| None)
            }
            (None, None) => {
                let results = (runs.terms.clone(), or_fail(runs.ty.clone())?);
                self.learn(results.0.map(|value| value), &results.1)
                    .map_continue(|()| Some(results))
            }
            _ => Break(End::Refuted),
        };
        self.moves.push(Move::Run(stretches, release));
        outcome
    }

    /// Brings one run to its end, or to the visible step that is returned.
    fn stretch(
        &mut self,
        side: Side,
        runs: &mut Runs,
        cues: &[Cue],
        shown: LockSet,
        mut locks: LockSet,
    ) -> Option<(Stretch, Option<Step>)> {
        let Game { signature, attacker, .. } = self.game;
        let (mut unseen, mut cues) = (Vec::new(), cues.iter());
        loop {
            let cue = cues.next().cloned().unwrap_or(Cue { locks, ..Cue::default() });
            let hidden = cue.locks.difference(attacker.visible_locks(signature, cue.locks));
            locks = hidden.union(shown).union(runs.locks[side]);
            if runs.terms[side].is_value() {
                return Some((Stretch { unseen, locks, fresh: None }, None));
            }
            unseen.extend(self.change(side, &cue));
            let fresh = cue.fresh_in(&self.states[side]);
            let step = self.game.step(&runs.terms[side], locks, &self.states[side], fresh)??;
            if attacker.observes(signature, &step.observation) {
                return Some((Stretch { unseen, locks, fresh }, Some(step)));
            }
            if let Some(action) = take_one(unseen.last_mut(), locks, fresh) {
                unseen.push(self.game.has_room_for_a_move().then_some(action)?);
            }
            (runs.terms[side], self.states[side]) = (step.term, step.state);
        }
    }

    /// Gives a hidden cell what the run is about to find there.
    fn change(&mut self, side: Side, cue: &Cue) -> Option<Action> {
        let (l, contents) = cue.read.as_ref()?;
        let (value, cell) = (contents[side].as_ref()?, self.states[side].get(*l)?);
        if cell.value == *value || self.game.attacker.sees(cell.ty.policy()) {
            return None;
        }
        let given = self.game.judge(&self.known).alone(side, value, &cell.ty)?;
        self.states[side] = self.states[side].with(*l, value.clone(), cell.ty.clone());
        Some(Action::Change(*l, given))
    }

    /// A release of two references would let the runs part, unless their cells are matched first.
    fn match_released_cells(&mut self, steps: Sides<&Step>, stretches: &mut Sides<Stretch>) {
        let (
            Observation::Write { ty, value: left, .. },
            Observation::Write { value: right, .. },
            true,
        ) = (&steps.left.observation, &steps.right.observation, self.is_excused(steps))
        else {
            return;
        };
        let mut has_approached = false;
        for (cells, ty) in self.must_match(Sides::new(left, right), ty).unwrap_or_default() {
            let is_last = |side: Side| {
                let alike = self.states[side].cells().filter(|(_, cell)| cell.ty == ty);
                let is_unmatched =
                    |l: &Location| self.known.iter().all(|(known, _)| known[side] != *l);
                alike.map(|(l, _)| l).filter(is_unmatched).eq([cells[side]])
            };
            let contents = self.contents(Side::Left, cells).zip(self.contents(Side::Right, cells));
            let contents = contents.filter(|_| Side::BOTH.into_iter().all(is_last));
            let judge = self.game.judge(&self.known);
            let Some(given) = contents.and_then(|(a, b)| judge.pair(Sides::new(a, b), &ty)) else {
                continue;
            };
            if !std::mem::replace(&mut has_approached, true) {
                self.moves.push(Move::Approach(Box::new(stretches.clone())));
                Side::BOTH.into_iter().for_each(|side| stretches[side].unseen.clear());
            }
            self.known.push((cells, ty.clone()));
            self.moves.push(Move::Match((cells, ty), given));
        }
    }

    /// Whether each step is under a lock that the attacker lacks.
    fn is_excused(&self, steps: Sides<&Step>) -> bool {
        Side::BOTH.into_iter().all(|side| !self.game.attacker.holds(steps[side].active))
    }

    /// C_Par on two visible steps.
    fn meet(&mut self, steps: Sides<Step>, release: &mut Option<Evidence>) -> Going {
        let is_excused = self.is_excused(steps.map(|step| step));
        self.states = steps.map(|step| step.state.clone());
        let (written, values) = match (&steps.left.observation, &steps.right.observation) {
            (
                Observation::Write { location: l1, ty, value: v1 },
                Observation::Write { location: l2, ty: other, value: v2 },
            ) if ty == other => ((Sides::new(*l1, *l2), ty.clone()), Sides::new(v1, v2)),
            (left, right) if left == right => return Continue(()),
            _ => return Break(if is_excused { End::Failed } else { End::Refuted }),
        };
        let (judge, (cells, ty)) = (self.game.judge(&self.known), &written);
        *release = is_excused.then(|| judge.pair(values, ty)).flatten();
        if is_excused && release.is_none() {
            let goes_on = self.game.reading.is_strict() && self.must_match(values, ty).is_some();
            let mut own = Side::BOTH.into_iter().filter(|_| goes_on);
            let given = or_fail(own.find_map(|side| judge.alone(side, values[side], ty)))?;
            self.put(&written, release.insert(given));
        } else {
            self.learn(values, ty)?;
        }
        let reference = self.game.signature.public(Shape::Ref(ty.clone()));
        self.learn(cells.map(|l| Term::loc(*l)).map(|it| it), &reference)
    }

    /// The cells that must be matched for the values to be related. `None` if nothing would do.
    fn must_match(&self, values: Sides<&Term>, ty: &Type) -> Option<Vec<Matched>> {
        let inner = |a, b, ty| deep(|| self.must_match(Sides::new(a, b), ty));
        match (ty.shape(), values.left.expr(), values.right.expr()) {
            _ if !self.game.attacker.sees(ty.policy()) => Some(Vec::new()),
            (Shape::Unit, Expr::Unit, Expr::Unit)
            | (Shape::Arrow(_), Expr::Lambda(..), Expr::Lambda(..)) => Some(Vec::new()),
            (Shape::Nat, Expr::Nat(n), Expr::Nat(m)) => (n == m).then(Vec::new),
            (Shape::Ref(cell), Expr::Loc(a), Expr::Loc(b)) => {
                Some(vec![(Sides::new(*a, *b), cell.clone())])
            }
            (Shape::Sum(ty, _), Expr::Inl(a), Expr::Inl(b))
            | (Shape::Sum(_, ty), Expr::Inr(a), Expr::Inr(b)) => inner(a, b, ty),
            (Shape::Product(t1, t2), Expr::Pair(a1, a2), Expr::Pair(b1, b2)) => {
                Some([inner(a1, b1, t1)?, inner(a2, b2, t2)?].concat())
            }
            _ => None,
        }
    }

    /// Takes it that the values are related.
    fn learn(&mut self, values: Sides<&Term>, ty: &Type) -> Going {
        let Some(needed) = self.must_match(values, ty) else { return Break(End::Refuted) };
        self.game.charge(needed.len() * self.known.len());
        for (cells, ty) in needed {
            let has_type =
                |side: Side| self.states[side].get(cells[side]).is_some_and(|it| it.ty == ty);
            let clashes =
                |(other, _): &Matched| (other.left == cells.left) != (other.right == cells.right);
            if !Side::BOTH.into_iter().all(has_type) || self.known.iter().any(clashes) {
                return Break(End::Refuted);
            }
            if self.known.iter().all(|(other, _)| *other != cells) {
                self.known.push((cells, ty));
            }
        }
        Continue(())
    }

    /// Where the functions of `call` are: in the results, or else in a cell.
    fn find(
        &self,
        call: &Call,
        results: Option<Values>,
    ) -> Option<(Option<(Matched, Values)>, Path)> {
        let functions = Sides::new(call.functions.left.as_ref()?, call.functions.right.as_ref()?);
        let within = |(values, ty): &Values| self.path(values.map(|value| value), ty, functions);
        let in_a_cell = |(cells, ty): &Matched| {
            let contents = Sides::from_fn(|side| self.contents(side, *cells).cloned());
            let values = (Sides::new(contents.left?, contents.right?), ty.clone());
            within(&values).map(|path| (Some(((*cells, ty.clone()), values)), path))
        };
        let in_results = results.as_ref().and_then(within).map(|path| (None, path));
        in_results.or_else(|| self.known.iter().rev().find_map(in_a_cell))
    }

    fn path(&self, values: Sides<&Term>, ty: &Type, functions: Sides<&Term>) -> Option<Path> {
        let inner = |side, a, b, ty| {
            let mut path = deep(|| self.path(Sides::new(a, b), ty, functions))?;
            path.turns.insert(0, side);
            Some(path)
        };
        match (ty.shape(), values.left.expr(), values.right.expr()) {
            _ if !self.game.attacker.sees(ty.policy()) => None,
            (Shape::Arrow(arrow), ..) if values == functions => {
                let (functions, arrow) = (functions.map(|it| (*it).clone()), arrow.clone());
                Some(Path { turns: Vec::new(), functions, arrow })
            }
            (Shape::Sum(ty, _), Expr::Inl(a), Expr::Inl(b))
            | (Shape::Sum(_, ty), Expr::Inr(a), Expr::Inr(b)) => inner(Side::Left, a, b, ty),
            (Shape::Product(t1, t2), Expr::Pair(a1, a2), Expr::Pair(b1, b2)) => {
                inner(Side::Left, a1, b1, t1).or_else(|| inner(Side::Right, a2, b2, t2))
            }
            _ => None,
        }
    }

    fn follow(&mut self, cell: Option<(Matched, Values)>, path: Path, call: &Call) -> Going<Runs> {
        if let Some((cells, (contents, ty))) = cell {
            self.moves.push(Move::Inspect(cells));
            self.learn(contents.map(|value| value), &ty)?;
        }
        self.moves.extend(path.turns.into_iter().map(Move::Enter));
        or_fail(self.call(path.functions.map(|function| function), &path.arrow, call))
    }

    /// Under the arrow's own locks. The runs can be given more at each step.
    fn call(&mut self, functions: Sides<&Term>, arrow: &Arrow, call: &Call) -> Option<Runs> {
        let arguments = Sides::new(call.arguments.left.as_ref()?, call.arguments.right.as_ref()?);
        let given = self.game.judge(&self.known).pair(arguments, &arrow.argument)?;
        let body = |side: Side| match functions[side].expr() {
            Expr::Lambda(x, body) => Some(body.substitute(*x, arguments[side])),
            _ => None,
        };
        let (terms, locks) =
            (Sides::new(body(Side::Left)?, body(Side::Right)?), Sides::both(arrow.locks));
        self.moves.push(Move::Call(given, locks));
        Some(Runs { terms, locks, ty: Some(arrow.result.clone()) })
    }
}

/// The way to two functions inside two values: which half of each pair. A sum has one way in.
struct Path {
    turns: Vec<Side>,
    functions: Sides<Term>,
    arrow: Arrow,
}
