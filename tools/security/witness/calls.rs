//! The client that makes a witness's calls, once `main` has ended.

use super::reproduce::{PlainRuns, blurred};
use super::{Fault, Row, Witness};
use crate::execution::plain::{Client, Ending, Pick, Trace, Use};
use crate::execution::values::Start;
use crate::execution::values::types::is_data;
use std::collections::VecDeque;
use whr_relations::{Side, Sides};
use whr_semantics::{Observation, State};
use whr_spec::{Expr, Layout, Location, Term, Type, Var};

/// How many parts of the results and of the cells are looked at in search of one function.
const MOST_PARTS: usize = 4096;
/// Each cell that the attacker makes up for an argument may point at another.
const MOST_CELLS_MADE: usize = 8;

/// A value in each of the runs that make a call, and how a client gets at it.
#[derive(Clone)]
struct InReach {
    way: Vec<Pick>,
    values: Vec<Term>,
    ty: Type,
}

/// `client`, and then each of the witness's calls. `start` gains the arguments. `None` if the runs
/// do not end with the function in reach.
pub fn making_the_calls(
    runs: &PlainRuns<'_>,
    witness: &Witness,
    mut client: Client,
    start: &mut Start,
) -> Option<Client> {
    let mut main = None;
    for (index, row) in witness.rows.iter().enumerate() {
        let Row::Call { functions, arguments } = row else { continue };
        let sides = Vec::from_iter(Side::BOTH.into_iter().filter(|side| row.involves(*side)));
        let (traces, ty) = runs.traces(&client, start)?;
        let result = |side: &Side| match &traces[*side].ending {
            Ending::Value(value) => Some(value.clone()),
            _ => None,
        };
        let values = sides.iter().map(result).collect::<Option<_>>()?;
        let result = InReach { way: Vec::new(), values, ty };
        let of_main = main.clone().map(|main| InReach { way: vec![Pick::Main], ..main });
        main = main.or(client.uses.is_empty().then(|| result.clone()));

        let states = Vec::from_iter(sides.iter().map(|it| last_state(start, *it, &traces[*it])));
        let wanted = Vec::from_iter(sides.iter().filter_map(|side| functions[*side].as_ref()));
        let search = FunctionSearch { runs, witness, states: &states };
        let InReach { way, ty, .. } = search.find(&wanted, [result].into_iter().chain(of_main))?;
        let Layout::Arrow(arrow) = runs.plains.left.signature.layout(ty.shape()) else {
            return None;
        };

        let x = Var::new(&format!("#argument{index}"));
        for side in Side::BOTH {
            let own = if row.involves(side) { side } else { side.other() };
            let cells = CellsGiven { runs, later: &witness.rows[index..], side: own };
            start.gamma[side].insert(x, cells.made_for(arguments[own].as_ref()?, MOST_CELLS_MADE)?);
        }
        client = way.into_iter().map(Use::Take).fold(client, Client::then);
        client = client.calling_on(x, arrow.argument);
    }
    Some(client)
}

fn last_state(start: &Start, side: Side, trace: &Trace) -> State {
    trace.events.iter().fold(start.states[side].clone(), |state, event| match &event.observation {
        Observation::Write { location, ty, value } => {
            state.with(*location, value.clone(), ty.clone())
        }
        _ => state,
    })
}

struct FunctionSearch<'a> {
    runs: &'a PlainRuns<'a>,
    witness: &'a Witness,
    /// One for each run that makes the call.
    states: &'a [State],
}

impl FunctionSearch<'_> {
    /// The shortest way to the `wanted` functions, from `results` or from a declared cell.
    fn find(&self, wanted: &[&Term], results: impl Iterator<Item = InReach>) -> Option<InReach> {
        let (plain, first_new) = (self.runs.plains.left, self.runs.first_new());
        let cells = plain.judgment.context.store.iter().filter_map(|(l, ty)| {
            let values = self.states.iter().map(|state| Some(state.get(*l)?.value.clone()));
            let values = values.collect::<Option<_>>()?;
            Some(InReach { way: vec![Pick::Cell(*l)], values, ty: ty.clone() })
        });
        // It is no leak to show what a secret function does.
        let is_fair = |reached: &InReach| {
            !is_data(reached.ty.shape())
                && (self.witness.fault != Fault::Leak
                    || self.witness.instance.attacker.sees(reached.ty.policy()))
        };
        let mut pending = VecDeque::from_iter(results.chain(cells).filter(is_fair));
        for _ in 0..MOST_PARTS {
            let reached = pending.pop_front()?;
            let is_wanted = |(own, wanted): (&Term, &&Term)| {
                own.size() == wanted.size() && blurred(own, first_new) == blurred(wanted, first_new)
            };
            if reached.values.iter().zip(wanted).all(is_wanted) {
                return Some(reached);
            }
            let parts = Pick::OF_A_VALUE.into_iter().filter_map(|part| self.inside(&reached, part));
            pending.extend(parts.filter(is_fair));
        }
        None
    }

    fn inside(&self, whole: &InReach, part: Pick) -> Option<InReach> {
        let ty = part.type_within(self.runs.plains.left.signature, &whole.ty)?;
        let inner = |(value, state): (&Term, &State)| match (&part, value.expr()) {
            (Pick::First, Expr::Pair(inner, _))
            | (Pick::Second, Expr::Pair(_, inner))
            | (Pick::Left, Expr::Inl(inner))
            | (Pick::Right, Expr::Inr(inner)) => Some(inner.clone()),
            (Pick::Contents, Expr::Loc(l)) => Some(state.get(*l)?.value.clone()),
            _ => None,
        };
        let values = whole.values.iter().zip(self.states).map(inner).collect::<Option<_>>()?;
        Some(InReach { way: [whole.way.as_slice(), &[part]].concat(), values, ty })
    }
}

/// The cells that the attacker supplies with an argument, as one run meets them after the call.
struct CellsGiven<'a> {
    runs: &'a PlainRuns<'a>,
    later: &'a [Row],
    side: Side,
}

impl CellsGiven<'_> {
    /// An expression for `value`, which allocates the cells in it that the file does not declare.
    fn made_for(&self, value: &Term, room: usize) -> Option<Term> {
        let Some(l) = value.locations_from(self.runs.first_new()).next() else {
            return Some(value.clone());
        };
        let room = room.checked_sub(1)?;
        let (contents, ty) = self.cell(l)?;
        let allocation = Expr::New(self.made_for(&contents, room / 2)?, ty).into();
        if *value.expr() == Expr::Loc(l) {
            return Some(allocation);
        }
        let name = Var::new(&format!("cell{}", MOST_CELLS_MADE - room));
        let named = value.replace_locations_from(l, &mut |own| (own == l).then(|| Term::var(name)));
        Some(Term::let_in(name, allocation, self.made_for(&named, room)?))
    }

    /// What the run first reads there, or else what it first could have.
    fn cell(&self, l: Location) -> Option<(Term, Type)> {
        let states = self.later.iter().filter_map(|row| match row {
            Row::Steps { states, moves, .. } => Some((states[self.side].get(l)?, moves)),
            _ => None,
        });
        let reads = |moves: &Sides<Option<super::RunMove>>| {
            moves[self.side].as_ref().and_then(|it| it.read.as_ref()).is_some_and(|it| it.0 == l)
        };
        let (cell, _) = states.clone().find(|(_, moves)| reads(moves)).or(states.clone().next())?;
        Some((cell.value.clone(), cell.ty.clone()))
    }
}
