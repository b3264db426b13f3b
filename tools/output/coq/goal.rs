//! What a person needs beside a goal: the tactics of `Moves/Play.v`, and the first lines of a proof.

use super::game::inputs;
use super::syntax::{Syntax, identifier};
use crate::security::certificate::Obligation;
use whr_spec::{Shape, Type, deep};

/// Before a goal. They are defined before the first in a file.
pub fn tactics(syntax: &Syntax<'_>, reading: &str, is_first: bool) -> String {
    let declared = if is_first {
        "Instance declared_cells : Declared := θ"
    } else {
        "Existing Instance declared_cells"
    };
    let cells = syntax.program.cells.iter().map(|cell| format!(" {}", syntax.location(cell.id)));
    format!(
        "(** The moves of the game, as tactics. Moves/Play.v in the library explains each. *)\n\
         Import Whr.Moves.Play.\nLocal Existing Instance {reading}.\n\
         Local {declared}.\n\
         Ltac evaluate t ::= eval cbv -[Z.add Z.sub Z.mul Z.pow{}] in t.\n\n",
        String::from_iter(cells)
    )
}

pub fn opening(
    syntax: &Syntax<'_>,
    Obligation { context, inlined_term, ty, .. }: &Obligation,
) -> String {
    let mentioned = inlined_term.free_variables().into_iter();
    let typed = mentioned.filter_map(|x| Some((x, context.variables.get(&x)?.clone())));
    let mut typed = Vec::from_iter(typed);
    typed.sort_by_key(|(x, _)| x.name());
    let mut names = String::new();
    for (x, ty) in &typed {
        let is_an_identifier = x.name().chars().all(|it| it.is_ascii_alphanumeric());
        let name = if is_an_identifier { x.name().into() } else { identifier("input", x.name()) };
        (1..=2).for_each(|run| name_the_parts(&format!("{name}_{run}"), ty, &mut names));
    }
    let witness =
        if ty.is_none() { "  exists (TUnit ^ ⊥)%ty. (* Or another type. *)\n" } else { "" };
    let intros = if names.is_empty() { names } else { format!("  intros{names}.\n") };
    format!(
        "(* A proof can begin with these lines. Then [cases], [access], [skip], [finish] and [call] go on.\n\
         {witness}  play {}.\n{intros}  each_figure; run.\n*)\n",
        inputs(syntax, &typed)
    )
}

/// A pattern for the quantifiers that `any_value` gives.
fn name_the_parts(name: &str, ty: &Type, names: &mut String) {
    match ty.shape() {
        Shape::Product(first, second) => deep(|| {
            name_the_parts(&format!("{name}_fst"), first, names);
            name_the_parts(&format!("{name}_snd"), second, names);
        }),
        Shape::Nat | Shape::Sum(..) => *names += &format!(" {name} ?"),
        Shape::Ref(_) => *names += &format!(" {name}"),
        Shape::Arrow(_) => *names += &format!(" ? {name} ?"),
        _ => {}
    }
}
