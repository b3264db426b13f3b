//! What a certificate is about: `main`, and each `semantic` value.

use super::{MOST_DEPTH, MOST_NODES, Missing, has_a_huge_number, type_can_be_stated};
use crate::execution::values::types::allocated_types;
use crate::security::check::Report;
use crate::security::libraries::LibraryPart;
use crate::surface::{Program, Semantic};
use std::collections::BTreeSet;
use whr_spec::{Context, Location, LockSet, Rule, Substitution, Term, Type, Var, deep};

/// What `whr check` decided about `main`, or about one `semantic` value.
#[derive(Clone, Debug)]
pub struct Obligation {
    /// `None` for `main`.
    pub name: Option<Var>,
    /// Whether the name is that of a cell, and the term its first value.
    pub is_a_first_value: bool,
    /// `Γ` has the `var`s and the `semantic` names declared so far.
    pub context: Context,
    pub term: Term,
    /// `None` if `main` has no type, and the verdict is the same at all.
    pub ty: Option<Type>,
    /// The context and the term as Coq has them, where each `semantic` name stands for its value.
    pub inlined_context: Context,
    pub inlined_term: Term,
}

impl Obligation {
    /// For a term that may mention the `semantic` names with these `values`.
    fn new(
        program: &Program,
        name: Option<Var>,
        context: &Context,
        term: &Term,
        ty: Option<Type>,
        values: &Substitution,
    ) -> Self {
        let inlined_context =
            Context { variables: program.inlined_context().variables, ..context.clone() };
        let (context, term, inlined_term) = (context.clone(), term.clone(), term.close(values));
        Self { name, is_a_first_value: false, context, term, ty, inlined_context, inlined_term }
    }

    pub(super) fn of_first_value(program: &Program, cell: Location) -> Option<Self> {
        let (name, declared) =
            (Var::new(&program.names.location(cell)), program.cells.get(cell.index() as usize)?);
        let (value, ty) = (declared.value.as_ref()?, Some(declared.ty.clone()));
        let plain =
            Self::new(program, Some(name), &program.context, value, ty, &Substitution::new());
        Some(Self { is_a_first_value: true, inlined_term: program.inline_semantic(value), ..plain })
    }

    pub(super) fn can_be_stated(&self) -> Result<(), Missing> {
        can_be_stated(&self.inlined_context, &self.inlined_term, self.ty.as_ref())
    }
}

/// The `semantic` values that the refuted term uses, and its own obligation.
pub(super) fn refuted(program: &Program, report: &Report) -> (Vec<Obligation>, Vec<Obligation>) {
    let (mut used, mut own, mut names) = (Vec::new(), Vec::new(), BTreeSet::new());
    for obligation in all(program, report).into_iter().rev() {
        let is_refuted = obligation.name == report.culprit;
        if is_refuted || obligation.name.is_some_and(|name| names.contains(&name)) {
            names.extend(obligation.term.free_variables());
            if is_refuted { &mut own } else { &mut used }.push(obligation);
        }
    }
    used.reverse();
    (used, own)
}

/// One for each `semantic` declaration, then one for `main`.
pub(super) fn all(program: &Program, report: &Report) -> Vec<Obligation> {
    let mut all = of_values(program);
    let values = all.iter().filter_map(|it| Some((it.name?, it.inlined_term.clone()))).collect();
    all.push(Obligation::new(
        program,
        None,
        &program.context,
        &program.main,
        report.ty.clone(),
        &values,
    ));
    all
}

pub(super) fn of_values(program: &Program) -> Vec<Obligation> {
    let (locks, pc) = (LockSet::EMPTY, program.signature.bot().clone());
    let mut at = Context { locks, pc, ..program.inlined_context() };
    let (mut all, mut values) = (Vec::new(), Substitution::new());
    for Semantic { name, ty, value, .. } in &program.semantic {
        let own = Obligation::new(program, Some(*name), &at, value, Some(ty.clone()), &values);
        values.insert(*name, own.inlined_term.clone());
        at = at.bind(*name, ty);
        all.push(own);
    }
    all
}

/// `grants` of `Certificates/Typed.v` allows a `semantic` value only where no `var` is hidden. The
/// parser renames a binder that hides an earlier `var`. This renames one that hides a later. It
/// is done before the verdict is reached, so that the verdict's proof is about the very same terms.
pub fn hiding_no_input(mut program: Program) -> Program {
    let inputs = program.inlined_context();
    // A term past the limit is about to be refused.
    let is_left_alone = |term: &Term| program.semantic.is_empty() || term.size() > MOST_NODES;
    let spelt = |term: &Term| {
        if is_left_alone(term) { term.clone() } else { renamed(&program, &inputs, term) }
    };
    // What is proved in another certificate must be the same term in both.
    let value = |it: &Semantic| {
        LibraryPart::proving(it).map_or_else(|| spelt(&it.value), |_| it.value.clone())
    };
    let (values, main) = (Vec::from_iter(program.semantic.iter().map(value)), spelt(&program.main));
    program.semantic.iter_mut().zip(values).for_each(|(declared, value)| declared.value = value);
    program.main = main;
    program
}

fn renamed(program: &Program, inputs: &Context, term: &Term) -> Term {
    let semantic = || program.semantic.iter().map(|declared| declared.name);
    if !semantic().any(|name| term.mentions(name)) {
        return term.clone();
    }
    let mut expr = term.expr().clone();
    for (binder, inner) in expr.subterms_mut() {
        if let Some(x) = binder.filter(|x| inputs.variables.contains_key(&**x))
            && semantic().any(|name| inner.mentions(name))
        {
            let fresh =
                x.avoiding(|y| program.context.variables.contains_key(&y) || inner.mentions(y));
            (*inner, *x) = (inner.substitute(*x, &Term::var(fresh)), fresh);
        }
        *inner = deep(|| renamed(program, inputs, inner));
    }
    expr.into()
}

pub(super) fn can_be_stated(at: &Context, term: &Term, ty: Option<&Type>) -> Result<(), Missing> {
    if term.size() > MOST_NODES || term.depth() > MOST_DEPTH || has_a_huge_number(term) {
        return Err(Missing::TooLarge);
    }
    let mut rules = term.descendants().map(|part| Rule::of(part.expr()));
    if let Some(rule) = rules.find(|rule| *rule > Rule::Arithmetic) {
        return Err(Missing::Construct(rule.name()));
    }
    let allocated = allocated_types(term);
    let mut types = at.variables.values().chain(at.store.values()).chain(ty).chain(allocated);
    types.try_for_each(type_can_be_stated)
}
