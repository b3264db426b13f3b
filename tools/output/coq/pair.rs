//! The certificate that two programs are related.

use super::derivation::Derivations;
use super::game::{self, Definition};
use super::syntax::{Syntax, text};
use super::{LockList, commentable, declarations, definition, file, reading_name};
use crate::security::certificate::{Missing, RelatedPair};
use crate::surface::Program;
use whr_relations::Sides;

const RIGHT: &str = "(** in the left run, and in the right run of ";

pub fn right_source_named_in(certificate: &str) -> Option<&str> {
    certificate.lines().nth(1)?.strip_prefix(RIGHT)?.strip_suffix(" *)")
}

/// The two files declare the same things, so the `left` one gives them their names.
pub fn certificate(
    names: Sides<&str>,
    left: &Program,
    RelatedPair { terms, ty, attacker, proof }: &RelatedPair,
) -> Result<String, Missing> {
    let syntax = Syntax::new(left);
    let mut stated = format!(
        "\n{}\n(** Each [semantic] name is replaced by its value. *)\n{}\n{}",
        definition("τ", "type", text(syntax.ty(ty))),
        definition("main_left", "expr", syntax.argument(&terms.left)),
        definition("main_right", "expr", syntax.argument(&terms.right)),
    );
    let reading = reading_name(proof.proved.reading());
    let mut relation = format!("related {reading}");
    if let Some(attacker) = attacker {
        let (actor, locks) = (syntax.actor(attacker.actor), syntax.locks(attacker.capability));
        let record = format!("{{| attacker_actor := {actor}; capability := {locks} |}}");
        stated += &format!("\n{}", definition("the_attacker", "Attacker", text(record)));
        relation = format!("related_against {reading} the_attacker");
    }
    let statement = format!("{relation} Γ Σ θ pc main_left main_right τ");
    let mut writer = Derivations::new(&syntax);
    let module = game::module(&mut writer, proof, "verdict'game", Definition::Related, |_| {
        statement.clone()
    });
    let (module, types) = (module.ok_or(Missing::Unwritten)?, writer.pending);
    let proofs = format!(
        "\n{types}\n{module}Theorem verdict : {statement}.\nProof.\n  exact verdict'game.won.\nQed.\n"
    );
    let subject = format!("{} *)\n{RIGHT}{}", commentable(names.left), commentable(names.right));
    Ok(file(&subject, "", &(declarations(&syntax, LockList::InPlace) + &stated), &proofs))
}
