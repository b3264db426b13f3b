//! Derivations, for the checker of `Spec/Derivation.v`.

use super::syntax::{CoqDoc, Syntax, apply, list, parens, text};
use crate::typing::library_of;
use rustc_hash::FxHashMap;
use whr_spec::{Derivation, Expr, Rule, Type, Var, deep};

/// Writes derivations. Each type in them is defined once, and then goes by its name.
pub struct Derivations<'s> {
    pub syntax: &'s Syntax<'s>,
    names: FxHashMap<Type, String>,
    /// The definitions that have not been written out yet.
    pub pending: String,
}

impl<'s> Derivations<'s> {
    pub fn new(syntax: &'s Syntax<'s>) -> Self {
        Self { syntax, names: FxHashMap::default(), pending: String::new() }
    }

    pub fn name_of(&mut self, ty: &Type) -> String {
        if let Some(name) = self.names.get(ty) {
            return name.clone();
        }
        let definition = self.syntax.annotated(ty, &mut |part| deep(|| self.name_of(part)));
        let name = format!("t{}", self.names.len());
        self.pending += &format!("Definition {name} : type := {definition}.\n");
        self.names.insert(ty.clone(), name.clone());
        name
    }

    /// For a term in which no name is a `semantic` one.
    pub fn write_inlined(&mut self, step: &Derivation) -> CoqDoc {
        self.write(step, &mut self.syntax.program.semantic.iter().map(|it| it.name).collect())
    }

    /// `bound` has the variables that hide a `semantic` name.
    pub fn write(&mut self, step: &Derivation, bound: &mut Vec<Var>) -> CoqDoc {
        let ty = self.name_of(&step.ty);
        let mut binders = step.term.expr().subterms().map(|(binder, _)| binder);
        let mut premises = Vec::new();
        for premise in &step.premises {
            let outer = bound.len();
            bound.extend(binders.next().flatten().filter(|_| step.rule != Rule::Sub));
            premises.push(deep(|| self.write(premise, bound)));
            bound.truncate(outer);
        }
        if let (Rule::Sub, Some(pc)) = (step.rule, &step.premise_pc) {
            let head = format!("by_sub_at {} {ty}", self.syntax.policy(pc));
            return apply(head, premises.into_iter().map(parens));
        }
        let is_semantic = |x: &Var| step.rule == Rule::Var && self.syntax.is_semantic(*x, bound);
        let is_granted = library_of(step).is_some()
            || matches!(step.term.expr(), Expr::Var(x) if is_semantic(x));
        let rule = if is_granted { "Granted".into() } else { format!("{:?}", step.rule) };
        // Deep derivations are not indented, or most of the file would be spaces.
        text(format!("by_rule R{rule} {ty} ")).append(list(premises).nest(-1))
    }
}
