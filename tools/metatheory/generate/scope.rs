//! `Γ` and `θ` while a term is being made: what it may use, and what it has declared.

use super::terms::LocksAndPc;
use super::{Generator, find_any};
use std::sync::LazyLock;
use whr_spec::{Context, Location, Shape, Term, Type, Var};

/// Few enough that one binder sometimes hides another.
static BINDERS: LazyLock<[Var; 5]> = LazyLock::new(|| ["x", "y", "z", "v", "w"].map(Var::new));
static INPUTS: LazyLock<[Var; 16]> =
    LazyLock::new(|| std::array::from_fn(|index| Var::new(&format!("x{index}"))));

#[derive(Clone, Default)]
pub(super) struct VariablesInScope {
    inputs: Vec<(Var, Type)>,
    /// The innermost is last.
    bound: Vec<(Var, Type)>,
    pub cells: Vec<(Location, Type)>,
    may_declare: bool,
}

impl VariablesInScope {
    pub fn reset(&mut self, to: Option<&Context>, may_declare: bool) {
        self.inputs.clear();
        self.cells.clear();
        if let Some(context) = to {
            self.inputs.extend(context.variables.iter().map(|(x, ty)| (*x, ty.clone())));
            self.cells.extend(context.store.iter().map(|(l, ty)| (*l, ty.clone())));
        }
        self.may_declare = may_declare;
    }

    pub fn context(&mut self, LocksAndPc { locks, pc }: LocksAndPc) -> Context {
        let (variables, store) = (self.inputs.drain(..).collect(), self.cells.drain(..).collect());
        Context { variables, locks, store, pc }
    }

    pub fn declare_input(&mut self, ty: Type) -> Option<Var> {
        let x = *INPUTS.get(self.inputs.len()).filter(|_| self.may_declare)?;
        self.inputs.push((x, ty));
        Some(x)
    }

    pub fn declare_cell(&mut self, ty: Type) -> Option<Location> {
        let next = self.cells.last().map_or(Some(0), |(last, _)| last.index().checked_add(1));
        let l = Location::new(next.filter(|_| self.may_declare)?);
        self.cells.push((l, ty));
        Some(l)
    }

    fn lookup(&self, x: Var) -> Option<&Type> {
        self.bound.iter().rev().chain(&self.inputs).find(|(y, _)| *y == x).map(|(_, ty)| ty)
    }
}

impl Generator {
    /// Makes a term under a new variable. The binder is `_` if the term does not use it.
    pub(super) fn binding(
        &mut self,
        ty: &Type,
        body: impl FnOnce(&mut Self) -> Option<Term>,
    ) -> Option<(Var, Term)> {
        let x = BINDERS[(self.scope.bound.len() + self.rng.usize(..2)) % BINDERS.len()];
        self.scope.bound.push((x, ty.clone()));
        let body = body(self);
        self.scope.bound.pop();
        body.map(|body| (if body.mentions(x) { x } else { Var::wildcard() }, body))
    }

    /// A variable whose type fits `goal`, a bound one for preference; or else a new input.
    pub(super) fn variable(&mut self, goal: &Type) -> Option<Var> {
        let mut rng = self.rng.fork();
        let fits = |(x, _): &(Var, Type)| {
            self.scope.lookup(*x).is_some_and(|ty| self.fits(ty, goal)).then_some(*x)
        };
        let may_declare = self.scope.may_declare && !self.closed;
        let known = find_any(&mut rng, &self.scope.bound, fits)
            .or_else(|| find_any(&mut rng, &self.scope.inputs, fits));
        if !may_declare || known.is_some() && !self.one_in(4) {
            return known;
        }
        let ty = if self.rng.bool() { goal.clone() } else { self.subtype(goal) };
        self.scope.declare_input(ty).or(known)
    }

    /// A location that holds `cell`, old or new.
    pub(super) fn location(&mut self, cell: &Type) -> Option<Location> {
        let known =
            find_any(&mut self.rng, &self.scope.cells, |(l, ty)| (ty == cell).then_some(*l));
        if !self.is_storable(cell) || known.is_some() && !self.one_in(4) {
            return known;
        }
        self.scope.declare_cell(cell.clone()).or(known)
    }

    /// Three times in four, the shape of a variable or a cell in scope that passes `test`. If `fst e`
    /// asks for a pair of that very shape, `e` is likely to be that variable.
    pub(super) fn known_shape(&mut self, test: impl Fn(&Self, &Shape) -> bool) -> Option<Shape> {
        if self.one_in(4) {
            return None;
        }
        let mut rng = self.rng.fork();
        let passes = |ty: &Type| test(self, ty.shape()).then(|| ty.shape().clone());
        let reference = |ty: &Type| Some(Shape::Ref(ty.clone())).filter(|shape| test(self, shape));
        let VariablesInScope { bound, inputs, cells, .. } = &self.scope;
        let first = rng.u8(..3);
        (first..first + 3).find_map(|place| match place % 3 {
            0 => find_any(&mut rng, bound, |(_, ty)| passes(ty)),
            1 => find_any(&mut rng, cells, |(_, ty)| reference(ty).or_else(|| passes(ty))),
            _ => find_any(&mut rng, inputs, |(_, ty)| passes(ty)),
        })
    }
}
