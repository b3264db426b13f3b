//! The proof of a game, in the tactics of `Moves/Tactics.v`.

mod claims;
mod tactics;
mod terms;

use super::derivation::Derivations;
use super::syntax::{Syntax, render, string};
use crate::security::certificate::game::script::{GameProof, Lemma, PartProof};
use rustc_hash::FxHashMap;
use whr_spec::{Term, Type, Var};

/// A module that ends in `won`, a proof of `judgment`.
pub fn module(
    derivations: &mut Derivations<'_>,
    script: &GameProof,
    name: &str,
    reading: &str,
    judgment: &str,
) -> String {
    let syntax = derivations.syntax;
    let parts = script.parts.iter().map(|part| typed_part(derivations, part, reading));
    let parts = String::from_iter(parts);
    let (names, attackers, definitions) = Default::default();
    let mut writer = GameWriter { syntax, derivations, script, names, attackers, definitions };
    let goals = String::from_iter(script.lemmas.iter().map(|lemma| writer.goal(lemma)));
    let lemmas = String::from_iter(script.lemmas.iter().map(|lemma| writer.lemma(lemma)));
    let start = writer.tactics(&script.start, 1);
    let each = |form: fn(&usize) -> String| String::from_iter(script.inductive.iter().map(form));
    let assumed = each(|number| format!("goal_{number} n ∧ "));
    let shown = each(|number| format!("conj (step_{number} n IH) ("));
    let closing = ")".repeat(script.inductive.len());
    let inputs = inputs(syntax, &script.inputs);
    format!(
        "Module {name}.\nImport Whr.Moves.Tactics.\nLocal Unset Lia Cache.\nLocal Existing Instance {reading}.\n\
         Local Instance declared_cells : Declared := θ.\n\n{parts}{}\n{goals}\n\
         Definition by_then (n : nat) : Prop := {assumed}True.\n\n{lemmas}\
         Lemma at_every_index n : by_then n.\nProof.\n  revert n. apply by_induction.\n  \
         - unfold by_then. nothing_at_0.\n  - intros n IH. exact ({shown}I{closing}).\nQed.\n\n\
         Lemma won : {judgment}.\nProof.\n  start_game constr:({inputs} : list (var * type)).\n  \
         intros n. pose proof (at_every_index (pred n)) as IH.{start}\nQed.\nEnd {name}.\n",
        writer.definitions
    )
}

/// That a well-typed part is secure by itself.
fn typed_part(derivations: &mut Derivations<'_>, part: &PartProof, reading: &str) -> String {
    let (syntax, name, arrow) =
        (derivations.syntax, format!("part_{}", part.callee.index()), &part.arrow);
    let derivation = render(&derivations.write_inlined(&part.derivation));
    let (inputs, term) = (inputs(syntax, &part.inputs), render(&syntax.argument(&part.term)));
    let (locks, pc, ty) =
        (syntax.locks(arrow.locks), syntax.policy(&arrow.pc), syntax.ty(&arrow.result));
    format!(
        "Definition {name}'derivation : derivation := {derivation}.\n\
         Lemma {name} : secure {reading} (variables {inputs}) {locks} declared {pc}\n  {term} {ty}%ty.\n\
         Proof. apply (secure_by_derivation _ [] {name}'derivation); [constructor|by_computation]. Qed.\n\n"
    )
}

/// The variables that a term mentions, with their types.
pub fn inputs(syntax: &Syntax<'_>, inputs: &[(Var, Type)]) -> String {
    list(inputs.iter().map(|(x, ty)| format!("({}, {}%ty)", string(*x), syntax.ty(ty))))
}

fn list(items: impl Iterator<Item = String>) -> String {
    format!("[{}]", Vec::from_iter(items).join("; "))
}

/// Each after a space.
fn spaced(items: impl IntoIterator<Item = String>) -> String {
    items.into_iter().flat_map(|item| [" ".into(), item]).collect()
}

struct GameWriter<'w, 's> {
    syntax: &'s Syntax<'s>,
    /// It has the names of the types.
    derivations: &'w mut Derivations<'s>,
    script: &'w GameProof,
    /// The terms that have been defined, each as it is written where it is used.
    names: FxHashMap<Term, String>,
    attackers: FxHashMap<String, usize>,
    /// The definitions of those terms, and of those sets of attackers.
    definitions: String,
}

impl GameWriter<'_, '_> {
    fn goal(&mut self, Lemma { number, goal, .. }: &Lemma) -> String {
        let binders = spaced(goal.symbols.iter().map(|symbol| self.binders(*symbol)));
        let mut premises =
            if binders.is_empty() { String::new() } else { format!("∀{binders},\n  ") };
        let conditions =
            goal.conditions.iter().map(|fact| format!("({})%Z → ", self.condition(fact)));
        premises.extend(conditions);
        for known in &goal.quotients {
            let numbers = known.operands.iter().chain([&known.value]).map(|it| self.number(it));
            premises += &format!("is_quotient{} →\n  ", spaced(numbers));
        }
        let facts = list(goal.facts.iter().map(|fact| self.claim(fact)));
        let (attackers, claim) = (self.attackers(&goal.attackers), self.claim(&goal.claim));
        format!(
            "Definition goal_{number} (n : nat) : Prop :=\n  {premises}goal {attackers} {facts}\n    {claim} n.\n"
        )
    }

    fn lemma(&mut self, Lemma { number, goal, proof }: &Lemma) -> String {
        let variables = spaced(goal.symbols.iter().map(|symbol| self.variables(*symbol)));
        let count = goal.conditions.len();
        let conditions = " ?".repeat(count);
        let quotients = spaced(goal.quotients.iter().map(|it| format!("Q{}", it.hypothesis)));
        let intros =
            if variables.is_empty() && count == 0 && quotients.is_empty() { "" } else { " intros" };
        let end = if intros.is_empty() { "" } else { "." };
        format!(
            "Lemma step_{number} n (IH : by_then (pred n)) : goal_{number} n.\nProof.\n  \
             unfold goal_{number}.{intros}{variables}{conditions}{quotients}{end}{}\nQed.\n\n",
            self.tactics(proof, 1)
        )
    }
}
