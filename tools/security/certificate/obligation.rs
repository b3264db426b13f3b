//! What a certificate is about: `main`, and each `semantic` value.

use super::{MOST_DEPTH, MOST_NODES, Missing, has_a_huge_number, type_can_be_stated};
use crate::execution::values::types::allocated_types;
use crate::security::check::Report;
use crate::surface::Program;
use std::collections::BTreeSet;
use whr_spec::{Context, LockSet, Rule, Substitution, Term, Type, Var, deep};

/// What `whr check` decided about `main`, or about one `semantic` value.
#[derive(Clone, Debug)]
pub struct Obligation {
    /// `None` for `main`.
    pub name: Option<Var>,
    /// `Γ` has the `var`s and the `semantic` names declared so far.
    pub context: Context,
    pub term: Term,
    /// `None` if `main` has no type, and the verdict is the same at all.
    pub ty: Option<Type>,
    /// The context and the term as Coq has them, where each `semantic` name stands for its value.
    pub inlined_context: Context,
    pub inlined_term: Term,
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
    let inputs = program.inlined_context();
    let obligation = |name, context: &Context, term: &Term, ty, values: &Substitution| {
        let term = term.clone();
        let inlined_context = Context { variables: inputs.variables.clone(), ..context.clone() };
        let (context, inlined_term) = (context.clone(), term.close(values));
        Obligation { name, context, term, ty, inlined_context, inlined_term }
    };
    let (locks, pc) = (LockSet::EMPTY, program.signature.bot().clone());
    let mut at = Context { locks, pc, ..inputs.clone() };
    let (mut all, mut values) = (Vec::new(), Substitution::new());
    for declared in &program.semantic {
        let (name, ty) = (declared.name, &declared.ty);
        let own = obligation(Some(name), &at, &declared.value, Some(ty.clone()), &values);
        values.insert(name, own.inlined_term.clone());
        at = at.bind(name, ty);
        all.push(own);
    }
    all.push(obligation(None, &program.context, &program.main, report.ty.clone(), &values));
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
    let (values, main) =
        (Vec::from_iter(program.semantic.iter().map(|it| spelt(&it.value))), spelt(&program.main));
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
