//! What the certificate of `whr relate` is about.

use super::obligation::can_be_stated;
use super::{GameProof, Missing};
use crate::security::check::relate::Report;
use crate::security::check::{By, Verdict};
use crate::surface::Program;
use whr_relations::{Attacker, Sides};
use whr_spec::{Term, Type};

#[derive(Clone, Debug)]
pub struct RelatedPair {
    /// Each `main`, with the values of its `semantic` names.
    pub terms: Sides<Term>,
    pub ty: Type,
    /// The one attacker that was asked about, in place of all.
    pub attacker: Option<Attacker>,
    pub proof: GameProof,
}

impl RelatedPair {
    pub fn of(
        programs: Sides<&Program>,
        attacker: Option<Attacker>,
        Report { ty, verdict, .. }: &Report,
    ) -> Result<Self, Missing> {
        let Verdict::Secure(By::Semantics(proved)) = verdict else {
            return Err(Missing::NotRelated);
        };
        let terms = programs.map(|program| program.inline_semantic(&program.main));
        for term in [&terms.left, &terms.right] {
            can_be_stated(&programs.left.inlined_context(), term, Some(ty))?;
        }
        let proof = GameProof::of(&programs.left.signature, proved)?;
        Ok(Self { terms, ty: ty.clone(), attacker, proof })
    }
}
