//! A proof of the kernel's, as Coq: a lemma for each of its lemmas, and a tactic for each move.
//!
//! The kernel makes the moves once more, so each is written with the very goal that Coq will have.
//! Throughout, `None` means that a move does not fit the goal that the kernel accepted it on.

/// `format!`, with each argument written as a [`Word`].
macro_rules! coq {
    ($writer:ident, $text:literal $(, $word:expr)*) => {
        format!($text $(, $word.written($writer))*)
    };
}

/// Adds such a text to the proof, as a line.
macro_rules! say {
    ($writer:ident, $($text:tt)*) => {{
        let line = coq!($writer, $($text)*);
        $writer.tactic(&line)
    }};
}

mod evidence;
mod moves;
mod recall;
mod summaries;
mod terms;
mod words;

use super::derivation::Derivations;
use super::reading_name;
use super::syntax::{Syntax, render, string};
use crate::security::certificate::GameProof;
use rustc_hash::FxHashMap;
use std::slice::Iter;
use std::sync::Arc;
use whr_kernel::{
    Assertion, Attackers, CallSummary, Conjecture, Game, Goal, Move, Proved, inputs_of,
};
use whr_spec::{Term, Type, Var, deep};
use words::{AsExpr, Word};

/// Proofs within proofs are indented only this far.
const DEEPEST_INDENT: usize = 12;

/// The definition that a module's statement is an instance of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Definition {
    Secure,
    /// `related`, or `related_against` if the proof is about one attacker.
    Related,
}

/// A module that ends in `won`, a proof of what `statement` makes of the left run's term.
pub fn module(
    derivations: &mut Derivations<'_>,
    proof: &GameProof,
    name: &str,
    definition: Definition,
    statement: impl FnOnce(&str) -> String,
) -> Option<String> {
    let (syntax, proved) = (derivations.syntax, &*proof.proved);
    let Conjecture::Related { judgment, right, only } = proved.conjecture() else { return None };
    let game = Game::new(&syntax.program.signature, proved.reading(), &judgment.context.store);
    let (game, text) = (&game.with_parts(proved.parts().clone()), Text::default());
    let writer = &mut GameWriter { syntax, derivations, game, proved, text };

    let (reading, mut parts) = (reading_name(proved.reading()), String::new());
    for (number, (part, derivation)) in game.parts.iter().zip(&proof.derivations).enumerate() {
        let (inputs, ty) = (inputs(syntax, &part.inputs), syntax.ty(&derivation.ty));
        let judged =
            coq!(writer, "{} declared {}\n  {}", part.locks, part.pc, AsExpr(&derivation.term));
        let derivation = render(&writer.derivations.write_inlined(derivation));
        parts += &format!(
            "Definition part_{number}'derivation : derivation := {derivation}.\n\
             Lemma part_{number} : secure {reading} (variables {inputs}) {judged} {ty}%ty.\n\
             Proof. apply (secure_by_derivation _ [] part_{number}'derivation); \
             [constructor|by_computation]. Qed.\n\n"
        );
    }
    let lemmas = proved.order().iter().map(|number| writer.lemma(*number));
    let (goals, lemmas): (String, String) = lemmas.collect::<Option<_>>()?;
    let each = |form: fn(&usize) -> String| String::from_iter(proved.inductive().iter().map(form));
    let assumed = each(|number| format!("goal_{number} n ∧ "));
    let steps = each(|number| format!("conj (step_{number} n IH) (")) + "I" + &each(|_| ")".into());

    let only = only.map(|it| Attackers::only(game.signature, it));
    let start = match (definition, only) {
        (Definition::Secure, _) => "start_secure".into(),
        (Definition::Related, None) => "start_related".into(),
        (Definition::Related, Some(only)) => coq!(writer, "start_related_against {}", only),
    };
    writer.start(&start, &inputs_of(judgment, right)?, definition)?;
    let statement = statement(&AsExpr(&judgment.term).written(writer));
    let Text { definitions, script, .. } = &writer.text;
    Some(format!(
        "Module {name}.\nImport Whr.Moves.Tactics.\nLocal Unset Lia Cache.\n\
         Local Existing Instance {reading}.\nLocal Instance declared_cells : Declared := θ.\n\n\
         {definitions}\n{parts}{goals}\n\
         Definition by_then (n : nat) : Prop := {assumed}True.\n\n{lemmas}\
         Lemma at_every_index n : by_then n.\nProof.\n  revert n. apply by_induction.\n  \
         - unfold by_then. nothing_at_0.\n  - intros n IH. exact ({steps}).\nQed.\n\n\
         Lemma won : {statement}.\nProof.{script}\nQed.\nEnd {name}.\n"
    ))
}

/// The variables that a term mentions, with their types.
pub fn inputs(syntax: &Syntax<'_>, inputs: &[(Var, Type)]) -> String {
    let each = inputs.iter().map(|(x, ty)| format!("({}, {}%ty)", string(*x), syntax.ty(ty)));
    format!("[{}]", Vec::from_iter(each).join("; "))
}

struct GameWriter<'w, 's> {
    syntax: &'s Syntax<'s>,
    /// It has the names of the types.
    derivations: &'w mut Derivations<'s>,
    game: &'w Game<'w>,
    proved: &'w Proved,
    text: Text,
}

#[derive(Default)]
struct Text {
    /// The terms that have been defined, each as it is written where it is used.
    names: FxHashMap<Term, String>,
    attackers: FxHashMap<String, usize>,
    summaries: FxHashMap<Arc<CallSummary>, usize>,
    /// The definitions of all those.
    definitions: String,
    /// The tactics so far of the proof being written, and how deep in braces it is.
    script: String,
    depth: usize,
}

impl GameWriter<'_, '_> {
    fn new_line(&mut self) {
        let indent = "  ".repeat(DEEPEST_INDENT.min(self.text.depth + 1));
        self.text.script += &format!("\n{indent}");
    }

    fn tactic(&mut self, tactic: &str) {
        if !self.text.script.ends_with("{ ") {
            self.new_line();
        }
        self.text.script.extend([tactic, "."]);
    }

    /// A whole proof of the first goal.
    fn in_braces(&mut self, write: impl FnOnce(&mut Self) -> Option<()>) -> Option<()> {
        self.new_line();
        self.text.script += "{ ";
        self.text.depth += 1;
        deep(|| write(self))?;
        self.text.depth -= 1;
        self.text.script += " }";
        Some(())
    }

    /// Definition 4.3. For two programs Coq asks Figure 9 of each, even if they are the same.
    fn start(&mut self, tactic: &str, typed: &[(Var, Type)], definition: Definition) -> Option<()> {
        say!(self, "{tactic} constr:({} : list (var * type))", inputs(self.syntax, typed));
        self.tactic("intros n. pose proof (at_every_index (pred n)) as IH");
        let strategy = self.proved.strategy();
        let goals = self.proved.conjecture().goals(self.game, strategy.written.as_ref()).ok()?;
        let mut named = Goal::new(Attackers::default(), Assertion::Trivial);
        for (_, ty) in typed {
            named.introduced.clear();
            named.any_related(self.game, ty, &[]);
            self.introduce("related_values. ", &named);
        }
        self.tactic("figures");
        let (mut moves, mut last) = (strategy.start.iter(), strategy.start.iter());
        for at in 0..2 + usize::from(definition == Definition::Related) {
            let goal = goals.get(at).or(goals.last())?;
            moves = if at < goals.len() { moves } else { last };
            last = moves.clone();
            self.in_braces(|writer| {
                strategy.written.iter().for_each(|_| writer.restate(goal));
                writer.proof(goal.clone(), &mut moves, false)
            })?;
        }
        Some(())
    }

    /// As many of the moves as show `goal`. It `is_lower` if the index has gone down in this lemma.
    fn proof(&mut self, goal: Goal, moves: &mut Iter<'_, Move>, is_lower: bool) -> Option<()> {
        let (mut goal, mut is_lower) = (goal, is_lower);
        loop {
            let by = moves.next()?;
            let mut premises = self.game.premises(goal.clone(), by).ok()?;
            match by {
                Move::Recall(instantiation) => self.recall(&goal, instantiation, is_lower)?,
                _ => self.make(&goal, by, premises.last().map(|it| &it.goal))?,
            }
            let (Some(last), count) = (premises.pop(), premises.len()) else { return Some(()) };
            for (at, premise) in premises.into_iter().enumerate() {
                self.in_braces(|writer| {
                    writer.begin(by, at, &premise.goal);
                    writer.proof(premise.goal, moves, is_lower || premise.is_later)
                })?;
            }
            self.begin(by, count, &last.goal);
            (goal, is_lower) = (last.goal, is_lower || last.is_later);
        }
    }
}
