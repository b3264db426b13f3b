//! The finite universe of initial states.

use super::closing::ClosedProgram;
use crate::execution::values::{
    Form, Lists, Template, Values, number_forms, numbers_near, numerals,
};
use num_bigint::BigUint;
use rustc_hash::{FxHashMap, FxHashSet};
use whr_semantics::{Cell, State};
use whr_spec::{Arrow, Expr, Location, Rule, Shape, Signature, StoreTyping, Term, Type, Var};

const MOST_NUMBERS: usize = 24;

pub struct InitialStates {
    /// The file's own state comes first.
    pub states: Vec<State>,
    /// The cells that take more than one value, each with its values.
    pub varied: Vec<(Location, Vec<Term>)>,
    /// Whether there were too many combinations to list them all.
    pub is_sampled: bool,
    /// Whether runs from these states part if runs from any well-typed states do.
    pub is_exhaustive: bool,
}

impl InitialStates {
    pub fn new(signature: &Signature, closed: &ClosedProgram, most: usize) -> Self {
        let readable = readable(closed);
        let given = closed.given.iter().filter(|(l, _)| readable.contains(l));
        let terms = [&closed.term].into_iter().chain(given.map(|(_, value)| value));
        let terms = Vec::from_iter(terms);
        let mut numbers = Vec::from_iter(numbers_near(&numerals(&terms)));
        numbers.sort_unstable();
        numbers.dedup();
        // Figure 1 can only copy a number. So two runs that part are described by equations between
        // starting numbers and numerals, and one inequation. The numerals and one more meet those.
        let mut nodes = terms.iter().flat_map(|term| term.descendants());
        let has_enough_numbers = numbers.len() <= MOST_NUMBERS
            && nodes.all(|node| Rule::of(node.expr()).is_in_figure_4());
        numbers.truncate(MOST_NUMBERS);
        let [mut values, mut unread] =
            [(); 2].map(|()| lists(signature, &closed.store, numbers.clone()));
        let (mut first, mut varied) = (Vec::new(), Vec::new());
        for (l, ty) in &closed.store {
            let value = closed.given.get(l).cloned().unwrap_or_else(|| unread.first(ty));
            if readable.contains(l) {
                let mut choices = values.of(ty).to_vec();
                match choices.iter().position(|choice| choice.alpha_eq(&value)) {
                    Some(position) => choices[position] = value.clone(),
                    None => choices.push(value.clone()),
                }
                varied.extend((choices.len() > 1).then_some((*l, choices)));
            }
            first.push((*l, Cell { value, ty: ty.clone() }));
        }
        let first = State::from_iter(first);
        let count = varied.iter().try_fold(1usize, |n, (_, choices)| n.checked_mul(choices.len()));
        let is_sampled = count.is_none_or(|count| count > most);
        let states = if is_sampled { sample(first, &varied, most) } else { all(first, &varied) };
        Self {
            states,
            varied,
            is_sampled,
            is_exhaustive: values.are_complete
                && (has_enough_numbers || !values.has_numbers)
                && !is_sampled
                && closed.constant.is_empty()
                && closed.fixed.is_empty(),
        }
    }
}

pub(super) fn has_function(ty: &Type) -> bool {
    ty.contains(&|part| matches!(part.shape(), Shape::Arrow(_)))
}

pub(super) fn has_reference(ty: &Type) -> bool {
    ty.contains(&|part| matches!(part.shape(), Shape::Ref(_)))
}

/// What a cell may start with. A function is constant, or is `λ_. (λx. x x) (λx. x x)`, which has
/// no type and is in the logical relation at every arrow.
pub(super) fn lists<'a>(
    signature: &'a Signature,
    store: &StoreTyping,
    numbers: impl IntoIterator<Item = BigUint>,
) -> Lists<'a> {
    let functions = |arrow: &Arrow| {
        let x = Var::new("x");
        let half = Term::lambda(x, Term::app(Term::var(x), Term::var(x)));
        let term = Term::lambda(Var::wildcard(), Term::app(half.clone(), half));
        [Template::constant(arrow), Template { term, holes: Vec::new() }].map(Form::from).into()
    };
    Lists::new(Values::new(signature, store, number_forms(numbers), functions), store)
}

/// The cells whose first contents can matter. A cell that occurs only as `l := e` is never read,
/// unless some cell holds a reference or a function through which it could be.
fn readable(closed: &ClosedProgram) -> FxHashSet<Location> {
    let mut other_uses = FxHashMap::<Location, isize>::default();
    let given = closed.given.values();
    for term in [&closed.term].into_iter().chain(given).flat_map(Term::descendants) {
        match term.expr() {
            Expr::Loc(l) => *other_uses.entry(*l).or_default() += 1,
            Expr::Assign(target, _) => {
                if let Expr::Loc(l) = target.expr() {
                    *other_uses.entry(*l).or_default() -= 1;
                }
            }
            _ => {}
        }
    }
    let types: FxHashSet<_> = closed.store.values().collect();
    let any_may_be_reached = types.into_iter().any(|ty| has_reference(ty) || has_function(ty));
    let may_be_read = |l: &Location| other_uses.get(l).is_some_and(|uses| *uses > 0);
    closed.store.keys().copied().filter(|l| any_may_be_reached || may_be_read(l)).collect()
}

fn with(state: &State, l: Location, value: &Term) -> State {
    state.get(l).map_or(state.clone(), |cell| state.with(l, value.clone(), cell.ty.clone()))
}

fn all(first: State, varied: &[(Location, Vec<Term>)]) -> Vec<State> {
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
fn sample(first: State, varied: &[(Location, Vec<Term>)], most: usize) -> Vec<State> {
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
