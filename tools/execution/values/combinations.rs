//! The states that listed values make: each cell that is `varied` takes one of its own.

use rustc_hash::FxHashSet;
use whr_semantics::State;
use whr_spec::{Location, Term};

fn with(state: &State, l: Location, value: &Term) -> State {
    state.get(l).map_or(state.clone(), |cell| state.with(l, value.clone(), cell.ty.clone()))
}

/// `first`, and then every other combination.
pub fn all_states(first: State, varied: &[(Location, Vec<Term>)]) -> Vec<State> {
    let mut states = varied.iter().fold(vec![first.clone()], |states, (l, choices)| {
        let each = |state| choices.iter().map(move |value| with(state, *l, value));
        states.iter().flat_map(each).collect()
    });
    states.retain(|state| *state != first);
    states.insert(0, first);
    states
}

/// States drawn independently would hardly ever be low-equivalent. So each state that is drawn
/// comes with neighbours that differ from it in one cell. Always the same ones.
pub fn sample_states(first: State, varied: &[(Location, Vec<Term>)], most: usize) -> Vec<State> {
    let mut rng = fastrand::Rng::with_seed(0);
    let widest = varied.iter().map(|(_, choices)| choices.len()).max().unwrap_or(0);
    let at = |position: usize| {
        varied.iter().filter_map(move |(l, choices)| Some((*l, choices.get(position)?)))
    };
    let changes = (0..widest)
        .flat_map(at)
        .filter(|(l, value)| first.get(*l).is_some_and(|cell| cell.value != **value));
    let mut states = vec![first.clone()];
    states.extend(changes.take(most / 2).map(|(l, value)| with(&first, l, value)));
    let mut any = |state: &State, (l, choices): &(Location, Vec<Term>)| {
        with(state, *l, &choices[rng.usize(..choices.len())])
    };
    while states.len() < most {
        let centre = varied.iter().fold(first.clone(), |state, cell| any(&state, cell));
        states.push(centre.clone());
        states.extend(varied.iter().take(most - states.len()).map(|cell| any(&centre, cell)));
    }
    let mut seen = FxHashSet::default();
    states.retain(|state| {
        seen.insert(Vec::from_iter(
            varied.iter().map(|(l, _)| state.get(*l).map(|cell| cell.value.clone())),
        ))
    });
    states
}
