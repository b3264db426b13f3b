//! From a file to a closed program. Definition 5.2 knows no variables, so each `var` becomes a
//! cell that is read once, before anything else: a secret input is then part of the initial state.

use super::search::is_typed;
use super::states::lists;
use crate::execution::values::types::{allocated_types, has_function, with_components};
use crate::limits::{self, Limit};
use crate::surface::{Names, Program};
use rustc_hash::FxHashSet;
use whr_spec::{
    Arrow, Expr, Layout, Location, Shape, Signature, StoreTyping, Substitution, Term, Type, Var,
};

/// A reference can only differ between two runs if there are two cells for it to point at.
const TARGETS_PER_TYPE: usize = 2;

pub struct ClosedProgram {
    pub term: Term,
    pub store: StoreTyping,
    /// With a name for each cell that stands for a `var`.
    pub names: Names,
    /// What the file gives each cell to start from.
    pub given: im::OrdMap<Location, Term>,
    /// The cells that are there only for references to point at.
    pub targets: Vec<Location>,
    /// Functions of `Γ` that range over the constant functions only.
    pub constant: Vec<Var>,
    /// Variables that no cell can stand for, with the one value that each is held at.
    pub fixed: Vec<(Var, Term)>,
}

impl ClosedProgram {
    pub fn new(program: &Program) -> Result<Self, Limit> {
        let mut closed = Self {
            term: program.inline_semantic(&program.main),
            store: program.context.store.clone(),
            names: program.names.clone(),
            given: im::OrdMap::new(),
            targets: Vec::new(),
            constant: Vec::new(),
            fixed: Vec::new(),
        };
        closed.add_targets(program);
        let (mut values, mut gamma) =
            (lists(&program.signature, &closed.store, [0u8.into()]), Substitution::new());
        let given = |value: &Option<Term>, gamma: &Substitution| {
            let value = value.as_ref().map(|value| program.inline_semantic(value).close(gamma));
            let within_limits = |value: &Term| Limit::Nodes.check(value.size()).is_ok();
            value.filter(|value| within_limits(value) && value.free_variables().is_empty())
        };
        let (mut inputs, mut reads) = (Substitution::new(), Vec::new());
        for input in &program.inputs {
            // The judgment speaks only of inputs that are secure at their types.
            let suits =
                |value: &Term| is_typed(&program.signature, value, &input.ty, &closed.store);
            let value = given(&input.value, &gamma)
                .filter(suits)
                .unwrap_or_else(|| values.first(&input.ty));
            gamma.insert(input.id, value.clone());
            let (arguments, result) = uncurry(&program.signature, &input.ty)?;
            if !fits_in_a_cell(&result) {
                inputs.insert(input.id, value.clone());
                closed.fixed.push((input.id, value));
                continue;
            }
            let l = closed.add_cell(result);
            closed.names.locations.insert(l, input.id.name().to_owned() + &" _".repeat(arguments));
            match arguments {
                0 => drop(closed.given.insert(l, value)),
                _ => closed.constant.push(input.id),
            }
            reads.push((input.id, l, arguments));
        }
        closed.given.extend(
            program.cells.iter().filter_map(|cell| Some((cell.id, given(&cell.value, &gamma)?))),
        );
        closed.term = closed.term.close(&inputs);
        let free = closed.term.free_variables();
        for (x, l, arguments) in reads.into_iter().rev().filter(|(x, ..)| free.contains(x)) {
            let constant =
                (0..arguments).fold(Term::var(x), |e, _| Term::lambda(Var::wildcard(), e));
            if arguments > 0 {
                closed.term = Term::let_in(x, constant, closed.term);
            }
            closed.term = Term::let_in(x, Expr::Deref(Term::loc(l)).into(), closed.term);
        }
        Limit::Nodes.check(closed.term.size())?;
        Ok(closed)
    }

    fn add_cell(&mut self, ty: Type) -> Location {
        let l = Location::new(self.store.get_max().map_or(0, |(last, _)| last.index() + 1));
        self.store.insert(l, ty);
        l
    }

    fn add_targets(&mut self, program: &Program) {
        let inputs = program.inputs.iter().map(|input| &input.ty);
        let mut referred_to = FxHashSet::default();
        for ty in with_components(program.context.store.values().chain(inputs)) {
            if let Shape::Ref(cell) = ty.shape()
                && referred_to.insert(cell)
            {
                let declared = program.context.store.values().filter(|own| *own == cell).count();
                for _ in declared..TARGETS_PER_TYPE {
                    let l = self.add_cell(cell.clone());
                    self.targets.push(l);
                }
            }
        }
    }

    /// A type at which the program keeps a function in memory, if there is one.
    pub fn higher_order_cell(&self) -> Option<&Type> {
        let allocated = allocated_types(&self.term);
        let mut seen = FxHashSet::default();
        self.store.values().chain(allocated).find(|ty| seen.insert(*ty) && has_function(ty))
    }
}

/// How many arguments a value of this type takes, and its result, as secret as the function is.
fn uncurry(signature: &Signature, ty: &Type) -> Result<(usize, Type), Limit> {
    let (mut arguments, mut ty) = (0, ty.clone());
    while let Layout::Arrow(Arrow { result, .. }) = signature.layout(ty.shape()) {
        ty = result.with_policy(limits::join(result.policy(), ty.policy())?);
        arguments += 1;
    }
    Ok((arguments, ty))
}

/// A function would make the state higher-order. A visible reference to a secret cell would leave
/// no state low-equivalent to itself.
fn fits_in_a_cell(ty: &Type) -> bool {
    !ty.contains(&|part| match part.shape() {
        Shape::Ref(cell) => !cell.policy().flows_to(ty.policy()),
        shape => matches!(shape, Shape::Arrow(_)),
    })
}
