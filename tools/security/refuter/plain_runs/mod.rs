//! The cheapest refutation: find two plain runs that leak, and replay them in the relation.
//!
//! The search only suggests a start. What makes it a refutation is the `replay`.
//!
//! Whether to look for a proof or for a leak is the very question, so the two take turns. The prover calls
//! [`Hunt::keep_pace`] as it works, and is called off once that has found a leak.

mod literal;
mod replay;
mod walk;

use super::Disproof;
use crate::execution::plain::{Client, FoundLeak, HiddenCells, LeakSearch, Plain};
use crate::execution::values::{Owner, Start};
use crate::limits::{Deadline, with_work, work_done};
use replay::Replay;
use std::cell::{Cell, RefCell};
use whr_relations::{Attacker, Judgment, Sides};
use whr_spec::{Policy, Term, Type, Var};

/// A leak that the relation excuses is usually excused from every start.
const MOST_REPLAYS: usize = 3;
/// While a proof may yet be found, the hunt gets one part in so many of the prover's work: until it has had
/// the work that nearly every leak takes, and after that or once it has nothing left but to guess.
const PARTS: [u64; 2] = [3, 12];
/// The same once the prover has lost.
const PARTS_IN_THE_LEAD: [u64; 2] = [1, 4];
const WORK_OF_MOST_LEAKS: u64 = 15_000_000;
/// The others work at least this long between two turns of the hunt, so a short proof meets none.
const WORK_OF_A_TURN: u64 = 100_000;
/// Once the prover has lost, the hunt has this start on the rest of the refuter, whose witness may have
/// no plain runs.
const HEAD_START: u64 = 300_000;

/// A run that gets stuck is a failure too. The rest of the refuter shows it more briefly, so it goes first.
const WORK_BEFORE_STUCK_RUNS: u64 = 3_000_000;

/// The search for a leak in plain runs, and in calls of the functions that they return.
pub struct Hunt<'a> {
    replay: Replay<'a>,
    /// Whether the runs are of two programs.
    is_a_pair: bool,
    searches: RefCell<Vec<ClientSearch<'a>>>,
    found: RefCell<Option<Disproof>>,
    /// The work that the hunt has done, and that it may have done by now.
    work: Cell<u64>,
    allowed: Cell<u64>,
    /// When it was last allowed more.
    last_turn: Cell<u64>,
    is_proof_in_sight: Cell<bool>,
}

struct ClientSearch<'a> {
    client: Client,
    search: LeakSearch<'a>,
    replays: usize,
}

impl<'a> Hunt<'a> {
    /// `plains` has the program of each run: one twice, or two in one context at one type.
    pub fn new(plains: Sides<Plain<'a>>, attackers: &[Attacker], deadline: Deadline) -> Self {
        let (Plain { signature, reading, judgment }, replay) =
            (plains.left, Replay::of(plains, deadline));
        let either = either_program(plains);
        let judgment = either.as_ref().unwrap_or(judgment);
        let is_seen = |policy: &Policy| *policy != Policy::top();
        let callers = Client::all(signature, &judgment.context, &judgment.ty, is_seen);
        let clients = std::iter::once(Client::default()).chain(callers);
        let is_of_use = |client: &Client| {
            !attackers.is_empty()
                && replay.is_possible()
                && !client.stops_at_a_function(&judgment.term)
        };
        let searches = clients.filter(is_of_use).filter_map(|client| {
            let judgment = client.after(signature, judgment)?;
            let search = LeakSearch::new(
                signature,
                reading,
                judgment,
                attackers,
                HiddenCells::Numbered,
                deadline,
            );
            Some(ClientSearch { client, search, replays: 0 })
        });
        let (searches, is_a_pair) = (RefCell::new(searches.collect()), either.is_some());
        let (found, work, allowed) = Default::default();
        let (last_turn, is_proof_in_sight) = (Cell::new(work_done()), Cell::new(true));
        Self { replay, is_a_pair, searches, found, work, allowed, last_turn, is_proof_in_sight }
    }

    pub fn has_found_a_leak(&self) -> bool {
        self.found.borrow().is_some()
    }

    pub fn take_disproof(&self) -> Option<Disproof> {
        self.found.take()
    }

    /// Tries the few starts that show most leaks.
    pub fn glance(&self) {
        while self.advance(|searches| searches.iter().position(|it| it.search.is_glancing())) {}
        self.allowed.set(self.work.get());
        self.last_turn.set(work_done());
    }

    /// Does its share of the work that others have done since its last turn. `true` once it has found a leak.
    pub fn keep_pace(&self) -> bool {
        let others = work_done().saturating_sub(self.last_turn.get());
        if others >= WORK_OF_A_TURN {
            let is_promising = self.allowed.get() < WORK_OF_MOST_LEAKS
                && self.searches.borrow().iter().any(|it| it.search.is_promising());
            let parts = if self.is_proof_in_sight.get() { PARTS } else { PARTS_IN_THE_LEAD };
            self.go_on(others / parts[usize::from(!is_promising)]);
        }
        self.has_found_a_leak()
    }

    /// The prover has lost, so from now on the hunt gets a greater share.
    pub fn take_the_lead(&self) {
        if self.is_proof_in_sight.replace(false) {
            self.allowed.set(self.allowed.get().max(self.work.get()));
            self.go_on(HEAD_START);
        }
    }

    /// Goes on to the end of its own budget.
    pub fn finish(&self) {
        self.go_on(u64::MAX);
    }

    fn go_on(&self, work: u64) {
        self.allowed.set(self.allowed.get().saturating_add(work));
        let least_worked = |searches: &[ClientSearch<'_>]| {
            let open = searches.iter().enumerate().filter(|(_, it)| !it.search.is_over());
            open.min_by_key(|(_, it)| it.search.work()).map(|(index, _)| index)
        };
        while self.work.get() < self.allowed.get() && self.advance(least_worked) {}
        if self.allowed.get() > WORK_BEFORE_STUCK_RUNS {
            self.replay_a_stuck_run();
        }
        self.last_turn.set(work_done());
    }

    fn replay_a_stuck_run(&self) {
        for ClientSearch { client, search, .. } in self.searches.borrow_mut().iter_mut() {
            let stuck = (!self.has_found_a_leak()).then(|| search.take_stuck_start());
            if let Some((attacker, start)) = stuck.flatten() {
                self.found.replace(self.replay.starting_at(&start, attacker, client));
            }
        }
    }

    /// One task of the search that `pick` picks. `false` if there is none, or no need.
    fn advance(&self, pick: impl Fn(&[ClientSearch<'a>]) -> Option<usize>) -> bool {
        let mut searches = self.searches.borrow_mut();
        let Some(index) = pick(&searches).filter(|_| !self.has_found_a_leak()) else {
            return false;
        };
        let ClientSearch { client, search, replays } = &mut searches[index];
        let ((), work) = with_work(|| {
            if let Some(leak) = search.advance() {
                *replays += 1;
                self.found.replace(self.replayed(leak, client));
            }
        });
        self.work.set(self.work.get() + 1 + work);
        if *replays == MOST_REPLAYS {
            searches.remove(index);
        }
        true
    }

    fn replayed(
        &self,
        FoundLeak { attacker, start, .. }: FoundLeak,
        client: &Client,
    ) -> Option<Disproof> {
        let is_crosswise = start.gamma.left.get(&is_left()) == Some(&Term::boolean(false));
        let start = if is_crosswise { mirrored(start) } else { start };
        // Two programs that differ from one start are told apart by no secret, so show none.
        let alike = self.is_a_pair.then(|| with_the_left_values(start.clone()));
        alike
            .into_iter()
            .chain([start])
            .find_map(|it| self.replay.starting_at(&it, attacker, client))
    }
}

/// The failure of Definition 4.3 that the two plain runs from `start` show, if they show one.
pub fn replay(
    plain: Plain<'_>,
    attacker: Attacker,
    start: &Start,
    deadline: Deadline,
) -> Option<Disproof> {
    Replay::of(Sides::both(plain), deadline).starting_at(start, attacker, &Client::default())
}

/// No file can spell this name.
fn is_left() -> Var {
    Var::new("#is_left")
}

/// Two different programs as one, `if is_left then LEFT else RIGHT`, where `is_left` is a secret.
/// Whatever tells the two apart is a leak of that secret.
fn either_program(plains: Sides<Plain<'_>>) -> Option<Judgment> {
    let (Judgment { context, term, ty }, right) =
        (plains.left.judgment, &plains.right.judgment.term);
    let secret = Type::new(plains.left.signature.boolean(), Policy::top());
    (term != right).then(|| Judgment {
        context: context.bind(is_left(), &secret),
        term: Term::if_then_else(Term::var(is_left()), term.clone(), right.clone()),
        ty: ty.clone(),
    })
}

fn with_the_left_values(mut start: Start) -> Start {
    (start.gamma.right, start.states.right) = (start.gamma.left.clone(), start.states.left.clone());
    Start { locks: Sides::both(start.locks.left), ..start }
}

/// The same two runs, each on the other side. A start's world matches each cell with itself.
fn mirrored(mut start: Start) -> Start {
    fn swap<T>(sides: &mut Sides<T>) {
        std::mem::swap(&mut sides.left, &mut sides.right);
    }
    swap(&mut start.gamma);
    swap(&mut start.states);
    swap(&mut start.locks);
    for (functions, _, owner) in &mut start.functions {
        swap(functions);
        if let Owner::Only(side) = owner {
            *side = side.other();
        }
    }
    start
}
