//! Stating a summary, and the moves of `Moves/Summaries.v`.

use super::GameWriter;
use super::moves::age;
use super::words::{AsExpr, Word};
use std::sync::Arc;
use whr_kernel::{
    Assertion, CallSummary, Frames, Goal, Kind, Outcome, Refutation, Resumption, Stand,
};
use whr_relations::Sides;
use whr_spec::{Location, Term};

impl GameWriter<'_, '_> {
    fn numbers_among(&self, symbols: &[Location]) -> Vec<Location> {
        symbols.iter().copied().filter(|it| self.game.kind(*it) == Some(Kind::Number)).collect()
    }

    fn formed(&mut self, outcome: &Outcome) -> String {
        let each = outcome.formed.iter();
        let each =
            each.map(|(side, shape, it)| coq!(self, "({}, {}, {})", side, shape, AsExpr(it)));
        Vec::from_iter(each).written(self)
    }

    /// That `k` holds of the results.
    fn outcome(&mut self, outcome: &Outcome) -> String {
        let binders = self.binders(&outcome.unknowns);
        let mut text = if binders.is_empty() { binders } else { format!("∀{binders}, ") };
        for number in self.numbers_among(&outcome.unknowns) {
            text += &coq!(self, "(0 <= {})%Z → ", number);
        }
        outcome.numbers.iter().for_each(|fact| text += &coq!(self, "{} → ", fact));
        let formed = self.formed(outcome);
        coq!(self, "({text}k {} {formed}) ∧\n  ", outcome.results.map(AsExpr))
    }

    /// Its name, applied to the arguments.
    pub(super) fn summary(&mut self, summary: &Arc<CallSummary>, arguments: &[Term]) -> String {
        let count = self.text.summaries.len();
        let number = *self.text.summaries.entry(summary.clone()).or_insert(count);
        if number == count {
            let outcomes = String::from_iter(summary.outcomes.iter().map(|it| self.outcome(it)));
            let binders = self.binders(&summary.parameters);
            self.text.definitions += &format!(
                "Definition summary_{number}{binders} : summary := λ k,\n  {outcomes}True.\n"
            );
        }
        let given = summary.parameters.iter().zip(arguments).map(|(x, it)| self.given_for(*x, it));
        format!("(summary_{number}{})", String::from_iter(given))
    }

    pub(super) fn summarise(
        &mut self,
        stand: &Stand,
        depths: Sides<Option<usize>>,
        summary: &Arc<CallSummary>,
        arguments: &[Term],
    ) {
        let places = Sides::from_fn(|side| {
            let kept =
                Frames::of(self.game, &stand.terms[side], stand.base()).locked(depths[side]?);
            Some((kept, depths[side]? - kept))
        });
        let named = self.summary(summary, arguments);
        let cases =
            "(conj _ ".repeat(summary.outcomes.len()) + "I" + &")".repeat(summary.outcomes.len());
        say!(self, "refine (summarise {named} {} _ _ _ _ _ _ {cases}). computed", places);
    }

    /// Each run has a variable for its frames and one for its whole term, and uses one at most.
    pub(super) fn begin_summarised(
        &mut self,
        summary: &CallSummary,
        number: usize,
        premise: &Goal,
    ) {
        let names = match number.checked_sub(1).and_then(|it| summary.outcomes.get(it)) {
            Some(outcome) => {
                let count = self.numbers_among(&outcome.unknowns).len() + outcome.numbers.len();
                self.spaced(&premise.introduced) + &" ?".repeat(count)
            }
            None => String::from_iter([0, 1].map(|side| match premise.introduced.get(side) {
                Some(it) if self.game.kind(*it) == Some(Kind::Context) => coq!(self, " {} ?", it),
                Some(it) => coq!(self, " ? {}", it),
                None => " ? ?".into(),
            })),
        };
        if !names.is_empty() {
            say!(self, "intros{names}");
        }
        self.text.script += if number == 0 { " cbv zeta." } else { "" };
        self.restate(premise);
    }

    pub(super) fn resume(&mut self, goal: &Goal, place: usize, by: &Resumption) -> Option<()> {
        let Assertion::Continues(known) = goal.facts.get(place)? else { return None };
        let given = [&known.arguments[..], &by.values];
        let outcome = known.summary.outcome((self.game, goal), by.outcome, given).ok()?;
        for (at, fact) in outcome.numbers.iter().enumerate() {
            self.help_with(fact, by.evidence.get(at).unwrap_or(&Refutation::Unneeded))?;
        }
        let (named, formed) =
            (self.summary(&known.summary, &known.arguments), self.formed(&outcome));
        let (age, results) = (age(goal, place), outcome.results.map(AsExpr));
        say!(self, "apply (resume {age} {named} {} {formed}). computed", results);
        let unknowns = &known.summary.outcomes.get(by.outcome)?.unknowns;
        let values = unknowns.iter().zip(&by.values).map(|(x, it)| self.given_for(*x, it));
        let (values, at) = (String::from_iter(values), by.outcome);
        let case = format!("proj1 {}each{}", "(proj2 ".repeat(at), ")".repeat(at));
        let holes = " _".repeat(self.numbers_among(unknowns).len() + outcome.numbers.len());
        say!(self, "intros k each; refine ({case}{values}{holes}); clear each; calculate");
        self.tactic("one_by_one");
        Some(())
    }
}
