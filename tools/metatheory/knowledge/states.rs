//! The finite universe of initial states.

use super::closing::ClosedProgram;
use crate::execution::values::types::{has_function, has_reference};
use crate::execution::values::{
    Form, Lists, Template, Values, all_states, number_forms, numbers_near, numerals, sample_states,
};
use num_bigint::BigUint;
use rustc_hash::{FxHashMap, FxHashSet};
use whr_semantics::{Cell, State};
use whr_spec::{Arrow, Expr, Location, Rule, Signature, StoreTyping, Term, Var};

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
        // Without arithmetic a program can only copy numbers. Whether two runs part then depends on which
        // starting numbers equal each other or a numeral, so the numerals and one other number are enough.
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
        let states = if is_sampled {
            sample_states(first, &varied, most)
        } else {
            all_states(first, &varied)
        };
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
