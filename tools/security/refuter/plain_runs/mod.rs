//! The cheapest refutation: find two plain runs that leak, and replay them in the relation.
//!
//! The search only suggests a start. What makes it a refutation is the `replay`.

mod literal;
mod replay;
mod walk;

use crate::execution::plain::{Client, HiddenCells, Plain};
use crate::execution::values::{Owner, Start};
use crate::limits::Deadline;
use replay::Replay;
use std::sync::Arc;
use whr_relations::{Attacker, Failure, Judgment, Sides};
use whr_spec::{Policy, Term, Type, Var};

/// A leak that the relation excuses is usually excused from every start.
const MOST_REPLAYS: usize = 2;

/// Looks for a leak to one of `attackers` in plain runs, and then in calls of the functions that
/// they return. `plains` has the program of each run: one twice, or two in one context at one type.
pub fn by_plain_runs(
    plains: Sides<Plain<'_>>,
    attackers: &[Attacker],
    deadline: Deadline,
) -> Option<Arc<Failure>> {
    let (plain, replay) = (plains.left, Replay::of(plains, deadline));
    // No file can spell this name.
    let is_left = Var::new("#is_left");
    let either = either_program(plains, is_left);
    let judgment = either.as_ref().unwrap_or(plain.judgment);
    let is_seen = |policy: &Policy| *policy != Policy::top();
    let callers = Client::all(plain.signature, &judgment.context, &judgment.ty, is_seen);
    let clients = std::iter::once(Client::default()).chain(callers);
    clients.filter(|client| !client.stops_at_a_function(&judgment.term)).find_map(|client| {
        let with_client = Plain { judgment: &client.after(plain.signature, judgment)?, ..plain };
        let leaks = with_client.find_leaks(attackers, HiddenCells::Numbered, deadline);
        leaks.take(MOST_REPLAYS).find_map(|(attacker, start, _)| {
            let is_crosswise = start.gamma.left.get(&is_left) == Some(&Term::boolean(false));
            let start = if is_crosswise { mirrored(start) } else { start };
            // Two programs that differ from one start are told apart by no secret, so show none.
            let alike = either.is_some().then(|| with_the_left_values(start.clone()));
            alike
                .into_iter()
                .chain([start])
                .find_map(|it| replay.starting_at(&it, attacker, &client))
        })
    })
}

/// The failure of Definition 4.3 that the two plain runs from `start` show, if they show one.
pub fn replay(
    plain: Plain<'_>,
    attacker: Attacker,
    start: &Start,
    deadline: Deadline,
) -> Option<Arc<Failure>> {
    Replay::of(Sides::both(plain), deadline).starting_at(start, attacker, &Client::default())
}

/// Two different programs as one, `if is_left then LEFT else RIGHT`, where `is_left` is a secret.
/// Whatever tells the two apart is a leak of that secret.
fn either_program(plains: Sides<Plain<'_>>, is_left: Var) -> Option<Judgment> {
    let (Judgment { context, term, ty }, right) =
        (plains.left.judgment, &plains.right.judgment.term);
    let secret = Type::new(plains.left.signature.boolean(), Policy::top());
    (term != right).then(|| Judgment {
        context: context.bind(is_left, &secret),
        term: Term::if_then_else(Term::var(is_left), term.clone(), right.clone()),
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
