//! Which types a program mentions, and what kinds of value they hold.

pub use whr_kernel::is_data;

use rustc_hash::FxHashSet;
use whr_relations::Judgment;
use whr_spec::{Expr, Shape, Term, Type};

pub fn has_function(ty: &Type) -> bool {
    ty.contains(&|part| matches!(part.shape(), Shape::Arrow(_)))
}

pub fn has_reference(ty: &Type) -> bool {
    ty.contains(&|part| matches!(part.shape(), Shape::Ref(_)))
}

/// The `τ` of each `new(e, τ)`.
pub fn allocated_types(term: &Term) -> impl Iterator<Item = &Type> {
    term.descendants().filter_map(|part| match part.expr() {
        Expr::New(_, cell) => Some(cell),
        _ => None,
    })
}

/// Those of `Γ`, of `θ`, of the result, and of each `new`.
pub fn stated_types(Judgment { context, term, ty }: &Judgment) -> impl Iterator<Item = &Type> {
    let declared = context.variables.values().chain(context.store.values());
    declared.chain([ty]).chain(allocated_types(term))
}

/// These types and all inside them, each once.
pub fn with_components<'t>(
    types: impl Iterator<Item = &'t Type>,
) -> impl Iterator<Item = &'t Type> {
    let (mut pending, mut seen) = (Vec::from_iter(types), FxHashSet::default());
    std::iter::from_fn(move || {
        let ty = std::iter::from_fn(|| pending.pop()).find(|ty| seen.insert(*ty))?;
        pending.extend(ty.shape().components());
        Some(ty)
    })
}
