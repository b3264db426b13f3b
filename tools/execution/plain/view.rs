//! What an attacker sees of a run. This is `Relations/Views.v`, which `plain_runs_agree` is about.
//!
//! There, two runs are compared up to a pairing of their visible cells. Here each run numbers those
//! cells as the attacker meets them, so two things look alike just when they are shown the same.

use rustc_hash::FxHashMap;
use whr_relations::Attacker;
use whr_semantics::Observation;
use whr_spec::{Expr, Layout, Location, Signature, Term, Type, Var};

/// What is shown of a pointer to a cell that the attacker may not read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HiddenCells {
    /// Nothing: this is the attacker's view.
    Opaque,
    /// Which cell it is. Definition 4.3 compares that too, and `released-address` warns of it.
    Numbered,
}

#[derive(Clone)]
pub struct PlainView<'a> {
    signature: &'a Signature,
    attacker: Attacker,
    hidden_cells: HiddenCells,
    /// The number that each cell is shown by. The real ones would count the secret allocations.
    pairing: FxHashMap<Location, Location>,
    next_number: u32,
}

/// What a release gives away. Two are the same release just when these are equal.
#[derive(PartialEq, Eq)]
pub struct Released {
    /// As it is shown, but with no cell, and with the text of its functions.
    observation: Observation,
    /// The cells that those texts mention, from left to right.
    captured: Vec<Captured>,
}

#[derive(PartialEq, Eq)]
enum Captured {
    Paired(Location),
    /// The function's `n`th hidden cell, and its type.
    Hidden(usize, Type),
}

const NO_CELL: Location = Location::new(0);

impl<'a> PlainView<'a> {
    /// `first_cells` has each cell that both runs start with: its number, the one that it is shown
    /// by, and its type.
    pub fn new<'t>(
        signature: &'a Signature,
        attacker: Attacker,
        hidden_cells: HiddenCells,
        first_cells: impl IntoIterator<Item = (Location, Location, &'t Type)>,
    ) -> Self {
        let (pairing, next_number) = Default::default();
        let mut view = Self { signature, attacker, hidden_cells, pairing, next_number };
        for (l, shown, ty) in first_cells {
            view.next_number = view.next_number.max(shown.index() + 1);
            if hidden_cells == HiddenCells::Numbered || !view.hides(ty) {
                view.pairing.insert(l, shown);
            }
        }
        view
    }

    #[inline]
    pub fn hides(&self, ty: &Type) -> bool {
        !self.attacker.sees(ty.policy())
    }

    pub fn observes(&self, observation: &Observation) -> bool {
        self.attacker.observes(self.signature, observation)
    }

    pub fn has_met(&self, l: Location) -> bool {
        self.pairing.contains_key(&l)
    }

    /// The number of a cell that the attacker sees written.
    #[inline]
    pub fn cell(&mut self, l: Location) -> Location {
        *self.pairing.entry(l).or_insert_with(|| {
            self.next_number += 1;
            Location::new(self.next_number - 1)
        })
    }

    /// An observed step. Two are equal when `steps_look_alike` holds. The active locks are no part of it.
    pub fn step(&mut self, observation: &Observation) -> Observation {
        match observation {
            Observation::Write { location, ty, value } => {
                let location = self.cell(*location);
                Observation::Write { location, ty: ty.clone(), value: self.value(value, Some(ty)) }
            }
            other => other.clone(),
        }
    }

    /// Two are equal when `look_alike` holds. With no type a value is public.
    pub fn value(&mut self, value: &Term, ty: Option<&Type>) -> Term {
        self.seen_at(ty, value, &mut |view, part| match part.expr() {
            Expr::Loc(l) => view.reference(*l),
            _ => placeholder("<function>"),
        })
    }

    /// `same_release`: a function is released with all that it has captured. `cells` has the type of
    /// each cell that the step mentions. `None` if a visible one has no partner, so that it is the same as no other.
    pub fn released(
        &mut self,
        observation: &Observation,
        cells: &FxHashMap<Location, Type>,
    ) -> Option<Released> {
        let Observation::Write { ty, value, .. } = observation else {
            return Some(Released { observation: observation.clone(), captured: Vec::new() });
        };
        let (mut captured, mut all_are_paired) = (Vec::new(), true);
        let value = self.seen_at(Some(ty), value, &mut |view, part| {
            let mut hidden = FxHashMap::default();
            for l in part.locations_from(NO_CELL) {
                let count = hidden.len();
                match (view.number_of(l), cells.get(&l).filter(|ty| view.hides(ty))) {
                    (Some(number), _) => captured.push(Captured::Paired(number)),
                    (None, Some(_)) if matches!(part.expr(), Expr::Loc(_)) => {
                        return view.reference(l);
                    }
                    (None, Some(ty)) => {
                        let position = *hidden.entry(l).or_insert(count);
                        captured.push(Captured::Hidden(position, ty.clone()));
                    }
                    (None, None) => all_are_paired = false,
                }
            }
            part.replace_locations_from(NO_CELL, &mut |_| Some(Term::loc(NO_CELL)))
        });
        let observation = Observation::Write { location: NO_CELL, ty: ty.clone(), value };
        all_are_paired.then_some(Released { observation, captured })
    }

    /// `same_reference`. A visible cell is met when it is allocated, before any pointer to it.
    fn reference(&mut self, l: Location) -> Term {
        self.number_of(l).map_or_else(|| placeholder("<hidden>"), Term::loc)
    }

    fn number_of(&mut self, l: Location) -> Option<Location> {
        (self.hidden_cells == HiddenCells::Numbered || self.has_met(l)).then(|| self.cell(l))
    }

    /// `alike`: the data wherever the attacker may look. `show` is given each reference and function.
    fn seen_at(
        &mut self,
        ty: Option<&Type>,
        value: &Term,
        show: &mut impl FnMut(&mut Self, &Term) -> Term,
    ) -> Term {
        if ty.is_some_and(|ty| self.hides(ty)) {
            return placeholder("<secret>");
        }
        let mut types = match (value.expr(), ty.map(|ty| self.signature.layout(ty.shape()))) {
            (Expr::Lambda(..) | Expr::Loc(_), _) => return show(self, value),
            _ if value.depth() == 1 => return value.clone(),
            (Expr::Pair(..), Some(Layout::Product(first, second))) => vec![first, second],
            (Expr::Inl(_), Some(Layout::Sum(ty, _))) | (Expr::Inr(_), Some(Layout::Sum(_, ty))) => {
                vec![ty]
            }
            // A value that does not fit its type shows no part that the type may hide.
            _ if ty.is_some_and(|ty| ty.contains(&|ty| self.hides(ty))) => {
                return placeholder("<secret>");
            }
            _ => Vec::new(),
        }
        .into_iter();
        value.map_subterms(|inner| self.seen_at(types.next().as_ref(), inner, show))
    }
}

fn placeholder(name: &str) -> Term {
    Term::var(Var::new(name))
}
