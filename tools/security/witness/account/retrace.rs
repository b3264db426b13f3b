//! One run of a witness, taken again on terms that have [`TermOrigins`].

use super::origins::{TermOrigin, TermOrigins};
use super::secrets::{Holder, Secret, Secrets};
use super::{Act, Deed, Subject};
use crate::execution::cursor::{Cursor, Shift};
use crate::security::witness::{Row, RunMove, Witness};
use crate::surface::operators::negated;
use crate::surface::prelude::{Library, is_generated, unrolled};
use crate::surface::{Program, Span};
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::collections::VecDeque;
use std::hash::BuildHasher;
use whr_relations::Side;
use whr_semantics::{Action, Observation, Redex, Reduction, State};
use whr_spec::{Expr, Location, LockSet, Reading, Term, Type, Var};

#[derive(Clone)]
pub struct Retracer<'a> {
    witness: &'a Witness,
    program: &'a Program,
    side: Side,
    reading: Reading,
    pub origins: TermOrigins,
    /// Equal to the witness's term at this point.
    pub term: Cursor,
    /// What the constructs that the cursor has set aside amount to, for the first so many of them.
    surroundings: Vec<Surroundings>,
    /// The subject's name, until the attacker calls something and the term is no longer the subject's.
    name: Option<Term>,
    /// What this run last wrote to each cell.
    written: FxHashMap<Location, Term>,
    /// The latest write's value, which the attacker may go on to call.
    pub last_written: Option<Term>,
    /// What the other run reads from each cell, from the read that matches this run's next.
    other_reads: FxHashMap<Location, VecDeque<Term>>,
    /// The locks that a `when` finds open at one point of the witness and shut at another.
    changing_locks: LockSet,
    /// The `a >= b` whose `a < b` the latest step has worked out. The next negates that.
    comparison: Option<Term>,
}

/// What a step inherits from the constructs on the way to its redex.
#[derive(Clone, Default)]
struct Surroundings {
    /// That of the innermost to have one.
    place: Option<Span>,
    control: Secrets,
    /// The secret locks that the `when`s among them test.
    locks: Secrets,
    /// That of the outermost to have one.
    division: Option<Term>,
}

impl<'a> Retracer<'a> {
    pub fn new(witness: &'a Witness, subject: &Subject<'a>, side: Side, reading: Reading) -> Self {
        let (mut open, mut shut) = (LockSet::EMPTY, LockSet::EMPTY);
        for one in Side::BOTH.into_iter().flat_map(|side| witness.moves(side)) {
            open = open.union(one.tested.intersection(one.locks));
            shut = shut.union(one.tested.difference(one.locks));
        }
        let mut run = Self {
            witness,
            program: subject.program,
            side,
            reading,
            origins: TermOrigins::new(&subject.program.spans),
            term: Term::unit().into(),
            surroundings: Vec::new(),
            name: Some(subject.name.clone()),
            written: FxHashMap::default(),
            last_written: None,
            other_reads: reads(witness, side.other()),
            changing_locks: open.intersection(shut),
            comparison: None,
        };
        run.start(subject.term);
        run
    }

    /// Names the file's functions, and puts in the `semantic` values and this run's inputs.
    fn start(&mut self, term: &Term) {
        let program = self.program;
        let semantic = program.semantic.iter().map(|declared| (declared.name, &declared.value));
        for (name, body) in program.defs.iter().map(|(name, body)| (*name, body)).chain(semantic) {
            let origin = self.origins.of(body);
            if is_function(body) && origin.name.is_none() {
                self.origins.set(body, TermOrigin { name: Some(Term::var(name)), ..origin });
            }
        }
        self.term = self.closed(term, &[], &mut FxHashMap::default()).into();
    }

    /// A binder may have the name of a `var` or a `semantic` value that its file cannot see, and `hidden`
    /// has those. A `def` is one node wherever it is used, and `done` keeps it so.
    fn closed(
        &mut self,
        term: &Term,
        hidden: &[Var],
        done: &mut FxHashMap<(usize, Vec<Var>), Term>,
    ) -> Term {
        let key =
            (term.address(), Vec::from_iter(hidden.iter().copied().filter(|x| term.mentions(*x))));
        if let Some(closed) = done.get(&key) {
            return closed.clone();
        }
        let closed = match term.expr() {
            Expr::Var(x) if !hidden.contains(x) => {
                match self.program.semantic.iter().find(|value| value.name == *x) {
                    Some(declared) => self.closed(&declared.value, &[], done),
                    None => self.input(*x, self.origins.of(term).place).unwrap_or(term.clone()),
                }
            }
            _ => {
                let mut binders = term.expr().subterms().map(|(binder, _)| binder);
                let closed = term.map_subterms(|part| {
                    let hides = |x: &Var| self.program.context.variables.contains_key(x);
                    let hidden = Vec::from_iter(
                        key.1.iter().copied().chain(binders.next().flatten().filter(hides)),
                    );
                    self.closed(part, &hidden, done)
                });
                self.origins.set(&closed, self.origins.of(term));
                closed
            }
        };
        done.insert(key, closed.clone());
        closed
    }

    fn input(&mut self, x: Var, place: Option<Span>) -> Option<Term> {
        let gamma = &self.witness.instance.gamma;
        let (value, other) = (gamma[self.side].get(&x)?, gamma[self.side.other()].get(&x)?);
        let secret = self.secret(Holder::Input(x), place, self.program.context.variables.get(&x));
        let value = self.origins.differing(value, other, &secret);
        let name = is_function(&value).then(|| Term::var(x));
        Some(self.origins.changed(&value, |origin| (origin.place, origin.name) = (place, name)))
    }

    fn secret(&self, holder: Holder, place: Option<Span>, ty: Option<&Type>) -> Secret {
        let is_partial = ty.is_some_and(|ty| self.witness.instance.attacker.sees(ty.policy()));
        Secret { holder, side: self.side, place, is_partial, differs: true }
    }

    /// This run as the other side's too. The strict reading calls one run's function in two runs.
    pub fn mirrored(&self) -> Self {
        let (side, other_reads) = (self.side.other(), reads(self.witness, self.side));
        Self { side, other_reads, ..self.clone() }
    }

    /// Takes this run's part in `row`, if it has one.
    pub fn follow(&mut self, row: &Row) -> Option<Deed> {
        match row {
            Row::Steps { moves, states, .. } => {
                Some(self.step(moves[self.side].as_ref()?, &states[self.side]))
            }
            Row::Call { functions, arguments } => {
                let argument = arguments[self.side].as_ref()?;
                let other = arguments[self.side.other()].as_ref().unwrap_or(argument);
                Some(self.called(functions[self.side].as_ref()?, argument, other))
            }
            Row::Results => {
                let has_ended = self.reading.is_value(self.term.focus());
                (has_ended && self.witness.sides().contains(&self.side)).then(|| self.returned())
            }
        }
    }

    fn returned(&self) -> Deed {
        let value = self.term.focus();
        let TermOrigin { place, is_written, secrets: control, .. } = self.origins.of(value);
        let act = Act::Return(self.origins.with_names(value));
        Deed { act, place, is_written, data: self.origins.secrets_within(value), control }
    }

    /// Figure 8 or 9 calls a function that is part of the result, or of what was last written.
    fn called(&mut self, function: &Term, argument: &Term, other: &Term) -> Deed {
        let values = self.last_written.iter().chain([self.term.focus()]);
        let own = values.flat_map(Term::descendants).find(|part| is_same(part, function));
        let mut function = own.unwrap_or(function).clone();
        let is_it = |value: &Term| value.address() == function.address();
        let as_result = self.name.take().filter(|_| is_it(self.term.focus()));
        let holder = self.written.iter().filter(|(_, value)| is_it(value)).map(|(l, _)| *l).min();
        if let Some(name) = as_result.or(holder.map(|l| Expr::Deref(Term::loc(l)).into())) {
            function =
                self.origins.changed(&function, |it| it.name = it.name.take().or(Some(name)));
        }
        let TermOrigin { place, secrets: control, .. } = self.origins.of(&function);
        let secret = self.secret(Holder::Argument, place, None);
        let argument = self.origins.differing(argument, other, &secret);
        let data = self.origins.secrets_within(&argument);
        let act = self.call(&function, &argument, true);
        let result = self.applied(&function, &argument).unwrap_or(argument);
        let body = self.origins.changed(&result, |origin| {
            origin.secrets.extend(control.iter());
            origin.place = origin.place.or(place);
        });
        (self.term, self.surroundings) = (body.into(), Vec::new());
        Deed { act, place, is_written: true, data, control }
    }

    fn step(&mut self, one: &RunMove, state: &State) -> Deed {
        let mut cursor = self.term.clone();
        cursor.make_ready_for(one.locks, |shift| self.note(shift, one.tested));
        let (mut redex, witnessed) = (cursor.redex(self.reading, one.locks), one.term.clone());
        self.term = cursor.clone();
        if !is_same(redex.term, &one.redex) {
            // The witness has gone where this run cannot follow, so its rows lose their lines.
            (redex, self.surroundings) = (witnessed.redex(self.reading, one.locks), Vec::new());
            self.term = witnessed.clone();
        }
        if self.reading.is_value(self.term.focus()) {
            return self.returned();
        }
        let path = Vec::from_iter(redex.congruences().map(|(_, outer)| outer).chain([redex.term]));
        let own = self.origins.of(redex.term);
        let Surroundings { place, mut control, locks: lock_secrets, division } =
            self.surroundings_within(&path, one.tested);
        control.extend(lock_secrets.iter());
        let mut inspected = self.origins.secrets_on(inspected_operands(redex.term));
        let Some((act, result)) = self.contract(&redex, one, state, place) else {
            let act = Act::Stuck(self.origins.with_names(redex.term));
            return Deed { act, place, is_written: own.is_written, data: inspected, control };
        };
        let act = division.or(self.operator_at(&path)).map_or(act, Act::WorkOut);
        let starts_dividing =
            Library::applied_in(redex.term).is_some_and(|(it, _)| it != Library::Fix);
        let division = own.division.or(starts_dividing.then(|| redex.term.clone()));
        let mut data = inspected.clone();
        let handled = match redex.term.expr() {
            Expr::App(_, value) | Expr::Assign(_, value) | Expr::New(value, _) => value,
            Expr::Deref(_) => &result,
            _ => &Term::unit(),
        };
        data.extend(self.origins.secrets_within(handled).iter());
        if let Act::Write(l, _) | Act::Allocate(l, ..) = act {
            let stored = self.origins.changed(handled, |origin| {
                origin.secrets.extend(control.iter().chain(inspected.iter()));
            });
            self.last_written = Some(stored.clone());
            self.written.insert(l, stored);
        }
        inspected.extend(own.secrets.iter().chain(lock_secrets.iter()));
        let result = self.origins.changed(&result, |origin| {
            origin.secrets.extend(inspected.iter());
            origin.division = division.filter(|_| !result.is_value());
            origin.place = origin.place.or(place);
        });
        let (mut next, focus) = (self.term.clone(), redex.plug(result));
        self.origins.hand_down(next.focus(), &focus);
        let moved = (focus, path.len() - 1);
        next.move_on(self.reading, one.locks, moved, |shift| self.note(shift, one.tested));
        self.term = next;
        Deed { act, place, is_written: own.is_written, data, control }
    }

    fn note(&mut self, shift: Shift<'_>, tested: LockSet) {
        match shift {
            Shift::Into(outer) => {
                self.surroundings.push(self.surroundings_within(&[outer], tested))
            }
            Shift::OutOf(old, new) => {
                self.surroundings.pop();
                self.origins.hand_down(old, new);
            }
        }
    }

    /// At the end of a `path` that starts at the focus.
    fn surroundings_within(&self, path: &[&Term], tested: LockSet) -> Surroundings {
        let mut all = self.surroundings.last().cloned().unwrap_or_default();
        all.locks.extend(self.lock_secrets(path, tested).iter());
        for origin in path.iter().filter_map(|node| self.origins.get(node)) {
            all.place = origin.place.or(all.place);
            all.control.extend(origin.secrets.iter());
            all.division = all.division.or_else(|| origin.division.clone());
        }
        all
    }

    /// The operator that the redex at the end of `path` is a part of. Its `case` is no branch that
    /// the user wrote, unless it decides whether something happens, as in `a && f ()`.
    fn operator_at(&mut self, path: &[&Term]) -> Option<Term> {
        let is_operator = |node: &Term| self.origins.get(node).is_some_and(|it| it.is_operator);
        let begun = self.comparison.take();
        match path {
            [.., outer, redex]
                if matches!(redex.expr(), Expr::Arithmetic(..))
                    && is_operator(outer)
                    && negated(outer).is_some() =>
            {
                self.comparison = Some(self.origins.with_names(outer));
                self.comparison.clone()
            }
            [.., redex] if is_operator(redex) && !may_have_an_effect(redex) => {
                begun.or_else(|| Some(self.origins.with_names(redex)))
            }
            _ => None,
        }
    }

    /// The secret locks that the `when`s on the way to the redex test.
    fn lock_secrets(&self, path: &[&Term], tested: LockSet) -> Secrets {
        let visible = self.witness.instance.attacker.visible_locks(&self.program.signature, tested);
        let secret = |node: &&Term| match node.expr() {
            Expr::When(lock, ..) if tested.difference(visible).contains(*lock) => Some(Secret {
                differs: self.changing_locks.contains(*lock),
                ..self.secret(Holder::Lock(*lock), self.origins.of(node).place, None)
            }),
            _ => None,
        };
        Vec::from_iter(path.iter().filter_map(secret)).iter().collect()
    }

    /// What the redex does, and what takes its place. `None` if it is stuck.
    fn contract(
        &mut self,
        redex: &Redex<'_>,
        one: &RunMove,
        state: &State,
        place: Option<Span>,
    ) -> Option<(Act, Term)> {
        let ((rule, action), observation) =
            (redex.axiom.as_ref()?, &one.step.as_ref()?.observation);
        Some(match (action, observation) {
            (Action::Read(l), _) => {
                let value = self.read(*l, state, place)?;
                (Act::Read(*l, self.origins.with_names(&value)), value)
            }
            (Action::Write(l, value), _) => {
                (Act::Write(*l, self.origins.with_names(value)), Term::unit())
            }
            (Action::Allocate(value, _), Observation::Write { location, ty, .. }) => {
                let value = self.origins.with_names(value);
                (Act::Allocate(*location, ty.clone(), value), Term::loc(*location))
            }
            (Action::Allocate(..), _) => return None,
            (Action::Become(result, Observation::Silent), _) => self.silent(redex, *rule, result),
            (Action::Become(result, _), _) => (Act::Lock(observation.clone()), result.clone()),
        })
    }

    fn silent(&mut self, redex: &Redex<'_>, rule: Reduction, result: &Term) -> (Act, Term) {
        let act = match redex.term.expr() {
            Expr::App(function, argument) if let Expr::Lambda(x, _) = function.expr() => {
                let result = self.applied(function, argument).unwrap_or(result.clone());
                let origin = self.origins.of(function);
                let is_curried = is_function(&result)
                    && matches!(redex.congruences().last(), Some((Reduction::EAppL, _)));
                let act = if self.is_unfolding(function, argument) {
                    Act::Unfold(*x)
                } else if origin.is_written || origin.name.is_some() {
                    self.call(function, argument, !is_curried)
                } else if is_users(*x) || *x == Var::wildcard() {
                    Act::Bind(*x, self.origins.with_names(argument))
                } else {
                    Act::Reduce(self.origins.with_names(redex.term))
                };
                return (act, result);
            }
            Expr::Case(tested, _, left, _, right) => {
                self.origins
                    .hand_down(if rule == Reduction::ECaseL { left } else { right }, result);
                Act::Branch(self.origins.with_names(tested))
            }
            Expr::When(lock, ..) => {
                Act::Leave { lock: *lock, is_open: rule == Reduction::EWhenOpenBeta }
            }
            _ => Act::Reduce(self.origins.with_names(redex.term)),
        };
        (act, result.clone())
    }

    fn call(&self, function: &Term, argument: &Term, is_whole: bool) -> Act {
        let [function, argument] = [function, argument].map(|term| self.origins.with_names(term));
        Act::Call { function, argument, is_whole }
    }

    /// Whether this is `(fun f -> …) f`, where `let rec f` gives the function its own name.
    fn is_unfolding(&self, function: &Term, argument: &Term) -> bool {
        matches!(function.expr(), Expr::Lambda(f, body) if is_users(*f) && is_function(body))
            && unrolled(argument).is_some_and(|functional| is_same(functional, function))
            && self.origins.of(function).name.is_none()
    }

    /// EAppBeta. A function takes the first name that it is bound to; and one that a named function
    /// returns is named after that call, until it gets a name of its own.
    fn applied(&mut self, function: &Term, argument: &Term) -> Option<Term> {
        let Expr::Lambda(x, body) = function.expr() else { return None };
        let has_own_name = self.origins.of(argument).name.is_some_and(|name| name.depth() == 1);
        let bound = match is_function(argument) && is_users(*x) && !has_own_name {
            true => self.origins.changed(argument, |origin| origin.name = Some(Term::var(*x))),
            false => argument.clone(),
        };
        let result = body.substitute(*x, &bound);
        self.origins.hand_down(body, &result);
        if !is_function(body) {
            return Some(result);
        }
        let TermOrigin { name, is_written, .. } = self.origins.of(function);
        let name = match self.is_unfolding(function, argument) {
            true => Some(Term::var(*x)),
            false => name.map(|name| Term::app(name, self.origins.with_names(argument))),
        };
        Some(self.origins.changed(&result, |origin| {
            origin.name = origin.name.take().or(name);
            // `fun x y -> e` is two functions, and only the outer one has a span.
            origin.is_written |= is_written;
        }))
    }

    /// A cell hands on the secrets of what this run put there. Otherwise it is itself the secret.
    fn read(&mut self, l: Location, state: &State, place: Option<Span>) -> Option<Term> {
        let (cell, attacker) = (state.get(l)?, self.witness.instance.attacker);
        let other = self.other_reads.get_mut(&l).and_then(VecDeque::pop_front);
        let own = self.written.get(&l).filter(|value| is_same(value, &cell.value));
        let mut value = own.unwrap_or(&cell.value).clone();
        let hides_something = cell.ty.contains(&|part| !attacker.sees(part.policy()));
        if hides_something && self.origins.secrets_within(&value).is_empty() {
            let secret = self.secret(Holder::Cell(l), place, Some(&cell.ty));
            let perhaps = Secret { differs: false, ..secret };
            value = match other {
                Some(other) if other != value => self.origins.differing(&value, &other, &secret),
                _ => self.origins.changed(&value, |origin| origin.secrets.extend([&perhaps])),
            };
        }
        // A number is best shown where it was read, and a function where it was written.
        let home = self.origins.of(&value).place.filter(|_| is_function(&value));
        Some(self.origins.changed(&value, |origin| origin.place = home))
    }
}

/// What a run reads from each cell, in order.
fn reads(witness: &Witness, side: Side) -> FxHashMap<Location, VecDeque<Term>> {
    let mut reads: FxHashMap<Location, VecDeque<Term>> = FxHashMap::default();
    for (l, value) in witness.moves(side).filter_map(|one| one.read.clone()) {
        reads.entry(l).or_default().push_back(value);
    }
    reads
}

/// The values whose form decides what a redex does. A function does not look at its argument.
fn inspected_operands(redex: &Term) -> impl Iterator<Item = &Term> {
    let most = match redex.expr() {
        Expr::App(..) | Expr::Case(..) | Expr::Assign(..) => 1,
        Expr::New(..) | Expr::When(..) | Expr::Open(..) | Expr::Close(..) => 0,
        _ => usize::MAX,
    };
    redex.expr().subterms().map(|(_, operand)| operand).take(most)
}

fn may_have_an_effect(term: &Term) -> bool {
    let is_division =
        |part: &Term| Library::applied_in(part).is_some_and(|it| it.0 != Library::Fix);
    term.descendants_where(|part| !part.is_value()).any(|part| match part.expr() {
        Expr::App(..) => !is_division(part),
        other => {
            matches!(other, Expr::Assign(..) | Expr::New(..) | Expr::Open(..) | Expr::Close(..))
        }
    })
}

fn is_function(term: &Term) -> bool {
    matches!(term.expr(), Expr::Lambda(..))
}

/// Whether the user could have written the binder, which is not so of those that sugar makes.
fn is_users(x: Var) -> bool {
    x != Var::wildcard() && !is_generated(x)
}

/// By fingerprint. Two copies share no nodes, so `==` would walk the whole program at every step.
fn is_same(a: &Term, b: &Term) -> bool {
    FxBuildHasher.hash_one(a) == FxBuildHasher.hash_one(b)
}
