//! The values that a cell of each type may start with.

use num_bigint::BigUint;
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;
use whr_spec::{
    Expr, Layout, Location, Rule, Shape, Signature, StoreTyping, Term, Type, Var, deep,
};

const MOST_NUMBERS: usize = 24;
const MOST_VALUES: usize = 256;
/// An extension's type may unfold for ever, as a list does.
const MOST_UNFOLDINGS: usize = 3;

pub fn has_function(ty: &Type) -> bool {
    ty.contains(&|part| matches!(part.shape(), Shape::Arrow(_)))
}

pub fn has_reference(ty: &Type) -> bool {
    ty.contains(&|part| matches!(part.shape(), Shape::Ref(_)))
}

/// The numbers that a cell may start with.
#[derive(Clone, Default)]
pub struct Numbers {
    listed: Vec<BigUint>,
    /// Whether any violation shows among these.
    are_enough: bool,
}

impl Numbers {
    /// 0 and 1, and each numeral in `terms` with its successor: both sides of every comparison.
    ///
    /// Figure 1 can only copy a number. So two runs that part are described by equations between
    /// starting numbers and numerals, and one inequation. The numerals and one more number meet those.
    pub fn of(terms: &[&Term]) -> Self {
        let nodes = || terms.iter().flat_map(|term| term.descendants()).map(Term::expr);
        let numerals = nodes().filter_map(|expr| match expr {
            Expr::Nat(n) => Some([n.clone(), n + 1u8]),
            _ => None,
        });
        let mut seen = FxHashSet::default();
        let all = [0u8, 1].map(BigUint::from).into_iter().chain(numerals.flatten());
        let mut distinct = all.filter(|n| seen.insert(n.clone()));
        let mut listed = Vec::from_iter(distinct.by_ref().take(MOST_NUMBERS));
        listed.sort_unstable();
        let only_copies = nodes().all(|expr| Rule::of(expr).is_in_figure_4());
        Self { listed, are_enough: only_copies && distinct.next().is_none() }
    }
}

/// `λ_. (λx. x x) (λx. x x)`, which has no type and is in the logical relation at every arrow.
fn diverging_function() -> Term {
    let x = Var::new("x");
    let half = Term::lambda(x, Term::app(Term::var(x), Term::var(x)));
    Term::lambda(Var::wildcard(), Term::app(half.clone(), half))
}

pub struct Values<'a> {
    signature: &'a Signature,
    cells: FxHashMap<Type, Vec<Location>>,
    numbers: Numbers,
    known: FxHashMap<Type, Rc<[Term]>>,
    unfolding: FxHashMap<Type, usize>,
    /// Whether every list so far has had all the values of its type that can matter.
    pub are_all: bool,
}

impl<'a> Values<'a> {
    pub fn new(signature: &'a Signature, store: &StoreTyping, mut numbers: Numbers) -> Self {
        let mut cells = FxHashMap::<Type, Vec<Location>>::default();
        store.iter().for_each(|(l, ty)| cells.entry(ty.clone()).or_default().push(*l));
        numbers.listed.resize(numbers.listed.len().max(1), BigUint::ZERO);
        let (known, unfolding) = Default::default();
        Self { signature, cells, numbers, known, unfolding, are_all: true }
    }

    pub fn first(&mut self, ty: &Type) -> Term {
        self.of(ty).first().cloned().unwrap_or_else(Term::unit)
    }

    /// The simplest first. All are typed, but for those with a [`diverging_function`] in them.
    pub fn of(&mut self, ty: &Type) -> Rc<[Term]> {
        if let Some(known) = self.known.get(ty) {
            return known.clone();
        }
        let depth = self.unfolding.entry(ty.clone()).or_default();
        *depth += 1;
        let mut values = if *depth > MOST_UNFOLDINGS { Vec::new() } else { deep(|| self.list(ty)) };
        self.are_all &= (1..=MOST_VALUES).contains(&values.len());
        values.truncate(MOST_VALUES);
        let values = Rc::<[Term]>::from(values);
        self.known.insert(ty.clone(), values.clone());
        values
    }

    fn list(&mut self, ty: &Type) -> Vec<Term> {
        let layout = self.signature.layout(ty.shape());
        self.are_all &= match layout {
            Layout::Unit | Layout::Sum(..) | Layout::Product(..) => true,
            Layout::Nat => self.numbers.are_enough,
            Layout::Ref(_) | Layout::Arrow(_) => false,
        };
        match layout {
            Layout::Unit => vec![Term::unit()],
            Layout::Nat => self.numbers.listed.iter().cloned().map(Term::nat).collect(),
            Layout::Sum(left, right) => {
                let (left, right) = (self.of(&left), self.of(&right));
                let at = |position: usize| {
                    let inl = left.get(position).cloned().map(Expr::Inl);
                    inl.into_iter().chain(right.get(position).cloned().map(Expr::Inr))
                };
                (0..left.len().max(right.len())).flat_map(at).map(Term::from).collect()
            }
            Layout::Product(first, second) => {
                let (first, second) = (self.of(&first), self.of(&second));
                // By diagonals, so that both halves vary early however many there are.
                let diagonals = (0..first.len() + second.len())
                    .flat_map(|sum| (0..=sum).map(move |position| (position, sum - position)));
                let pair = |(i, j)| {
                    Some(Term::pair(Term::clone(first.get(i)?), Term::clone(second.get(j)?)))
                };
                diagonals.filter_map(pair).take(MOST_VALUES + 1).collect()
            }
            Layout::Ref(cell) => {
                self.cells.get(&cell).into_iter().flatten().copied().map(Term::loc).collect()
            }
            Layout::Arrow(arrow) => {
                let constant = |result: &Term| Term::lambda(Var::wildcard(), result.clone());
                self.of(&arrow.result).iter().map(constant).chain([diverging_function()]).collect()
            }
        }
    }
}
