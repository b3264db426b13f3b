//! The proof of a game, in the tactics of `Moves/Tactics.v`.

mod claims;
mod tactics;
mod terms;

use super::syntax::{Syntax, string};
use crate::security::certificate::game::script::{GameProof, Lemma};
use rustc_hash::FxHashMap;
use whr_spec::Term;

/// A module that ends in `won`, a proof of `judgment`.
pub fn module(
    syntax: &Syntax<'_>,
    script: &GameProof,
    name: &str,
    reading: &str,
    judgment: &str,
) -> String {
    let mut writer =
        GameWriter { syntax, script, names: FxHashMap::default(), terms: String::new() };
    let goals = String::from_iter(script.lemmas.iter().map(|lemma| writer.goal(lemma)));
    let lemmas = String::from_iter(script.lemmas.iter().map(|lemma| writer.lemma(lemma)));
    let start = writer.tactics(&script.start, 1);
    let each = |form: fn(&usize) -> String| String::from_iter(script.inductive.iter().map(form));
    let assumed = each(|number| format!("goal_{number} n ∧ "));
    let shown = each(|number| format!("conj (step_{number} n IH) ("));
    let closing = ")".repeat(script.inductive.len());
    let inputs =
        list(script.inputs.iter().map(|(x, ty)| format!("({}, {})", string(*x), writer.ty(ty))));
    format!(
        "Module {name}.\nImport Whr.Moves.Tactics.\nLocal Unset Lia Cache.\nLocal Existing Instance {reading}.\n\
         Local Instance declared_cells : Declared := θ.\n\n{}\n{goals}\n\
         Definition by_then (n : nat) : Prop := {assumed}True.\n\n{lemmas}\
         Lemma at_every_index n : by_then n.\nProof.\n  revert n. apply by_induction.\n  \
         - unfold by_then. nothing_at_0.\n  - intros n IH. exact ({shown}I{closing}).\nQed.\n\n\
         Lemma won : {judgment}.\nProof.\n  start_game constr:({inputs} : list (var * type)).\n  \
         intros n. pose proof (at_every_index (pred n)) as IH.{start}\nQed.\nEnd {name}.\n",
        writer.terms
    )
}

fn list(items: impl Iterator<Item = String>) -> String {
    format!("[{}]", Vec::from_iter(items).join("; "))
}

/// Each after a space.
fn spaced(items: impl IntoIterator<Item = String>) -> String {
    items.into_iter().flat_map(|item| [" ".into(), item]).collect()
}

struct GameWriter<'w> {
    syntax: &'w Syntax<'w>,
    script: &'w GameProof,
    /// The terms that have been defined, each as it is written where it is used.
    names: FxHashMap<Term, String>,
    terms: String,
}

impl GameWriter<'_> {
    fn goal(&mut self, Lemma { number, goal, .. }: &Lemma) -> String {
        let binders = spaced(goal.symbols.iter().map(|symbol| self.binders(*symbol)));
        let mut premises =
            if binders.is_empty() { String::new() } else { format!("∀{binders},\n  ") };
        let conditions = Vec::from_iter(goal.conditions.iter().map(|fact| self.condition(fact)));
        if !conditions.is_empty() {
            premises += &format!("({})%Z →\n  ", conditions.join(" ∧ "));
        }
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
        let conditions = match count {
            0 | 1 => " ?".repeat(count),
            _ => format!(" ({})", vec!["?"; count].join(" & ")),
        };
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
