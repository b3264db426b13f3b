//! Every value of a type, for one run and over the cells that there are.

use super::{Form, Owner, Values};
use rustc_hash::FxHashMap;
use std::rc::Rc;
use whr_relations::{Side, World};
use whr_spec::{Layout, StoreTyping, Term, Type, deep};

const MOST_VALUES: usize = 256;
/// A big type gets fewer values, so that they have about this many nodes together.
const MOST_NODES: usize = 1 << 16;
/// An extension's type may unfold for ever, as a list does.
const MOST_UNFOLDINGS: usize = 3;
const OWNER: Owner = Owner::Only(Side::Left);

pub struct Lists<'a> {
    values: Values<'a>,
    world: World,
    known: FxHashMap<Type, Rc<[Term]>>,
    unfoldings: FxHashMap<Type, usize>,
    /// Whether a list so far has had numbers in it.
    pub has_numbers: bool,
    /// Whether each list so far has had all the values of its type, but for other numbers.
    pub are_complete: bool,
}

impl<'a> Lists<'a> {
    pub fn new(mut values: Values<'a>, store: &StoreTyping) -> Self {
        values.most_cells = MOST_VALUES;
        let (world, known, unfoldings) =
            (World::identity(store), FxHashMap::default(), FxHashMap::default());
        Self { values, world, known, unfoldings, has_numbers: false, are_complete: true }
    }

    /// The simplest value, or `()` for a reference that has no cell to point at.
    pub fn first(&mut self, ty: &Type) -> Term {
        self.of(ty).first().cloned().unwrap_or_else(Term::unit)
    }

    /// The simplest first.
    pub fn of(&mut self, ty: &Type) -> Rc<[Term]> {
        if let Some(known) = self.known.get(ty) {
            return known.clone();
        }
        let depth = self.unfoldings.entry(ty.clone()).or_default();
        *depth += 1;
        let mut list = if *depth > MOST_UNFOLDINGS { Vec::new() } else { deep(|| self.list(ty)) };
        let layout = self.values.signature.layout(ty.shape());
        self.has_numbers |= layout == Layout::Nat;
        self.are_complete &= (1..=most_values(ty)).contains(&list.len())
            && !matches!(layout, Layout::Ref(_) | Layout::Arrow(_));
        list.truncate(most_values(ty));
        self.known.entry(ty.clone()).insert_entry(list.into()).get().clone()
    }

    /// The forms take turns, so that `inr` comes early however many `inl`s there are.
    fn list(&mut self, ty: &Type) -> Vec<Term> {
        let forms = self.values.forms(None, &self.world, ty, OWNER, <[Form]>::to_vec);
        let lists =
            Vec::from_iter(forms.iter().map(|form| self.of_form(form, most_values(ty) + 1)));
        let longest = lists.iter().map(Vec::len).max().unwrap_or(0);
        let turn = |i: usize| lists.iter().filter_map(move |list| list.get(i).cloned());
        (0..longest).flat_map(turn).collect()
    }

    fn of_form(&mut self, form: &Form, most: usize) -> Vec<Term> {
        let mut tuples = vec![Vec::new()];
        for (ty, _) in form.parts(OWNER) {
            let next = self.of(ty);
            // By diagonals, so that every part varies early however many values each has.
            let (m, n) = (tuples.len(), next.len());
            let diagonal = |sum: usize| {
                ((sum + 1).saturating_sub(n)..m.min(sum + 1)).map(move |i| (i, sum - i))
            };
            let diagonals = (0..m + n).flat_map(diagonal);
            let longer = |(i, j): (usize, usize)| {
                Some([tuples.get(i)?.as_slice(), std::slice::from_ref(next.get(j)?)].concat())
            };
            tuples = diagonals.filter_map(longer).take(most).collect();
        }
        tuples.iter().filter_map(|parts| form.assemble(Side::Left, |i| parts[i].clone())).collect()
    }
}

fn most_values(ty: &Type) -> usize {
    (MOST_NODES / ty.size()).clamp(2, MOST_VALUES)
}
