//! Stating a lemma, and using one.

use super::GameWriter;
use super::moves::wanted;
use super::words::{AsCell, AsNumber, Word};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;
use whr_kernel::{Assertion, Goal, Instantiation, Kind, Lemma, Polynomial, Refutation};
use whr_spec::{Expr, Location, Term};

impl GameWriter<'_, '_> {
    /// What a lemma is quantified over, and what it takes for granted of its numbers.
    fn quantified(&mut self, goal: &Goal) -> (BTreeSet<Location>, Vec<String>) {
        let (game, numbers) = (self.game, &goal.numbers);
        let terms = goal.facts.iter().chain([&goal.claim]).flat_map(Assertion::terms);
        let mut symbols = BTreeSet::from_iter(numbers.named.keys().copied());
        symbols.extend(terms.flat_map(|term| term.locations_from(game.first_symbol)));
        symbols.extend(numbers.polynomials().flat_map(Polynomial::variables));
        let naturals = symbols.iter().filter(|it| game.kind(**it) == Some(Kind::Number));
        let mut given = Vec::from_iter(naturals.map(|it| coq!(self, "(0 <= {})%Z", it)));
        given.extend(numbers.named.iter().map(|(x, it)| coq!(self, "is_named {} {}", x, it)));
        given.extend(numbers.facts.iter().map(|it| it.written(self)));
        for it in numbers.results.iter() {
            given.push(format!("is_result O{:?}{}", it.operation, self.spaced(it.polynomials())));
        }
        (symbols, given)
    }

    /// The definition of what it says, and its proof.
    pub(super) fn lemma(&mut self, number: usize) -> Option<(String, String)> {
        let Lemma { goal, moves } = self.proved.strategy().lemmas.get(&number)?;
        let ((symbols, given), name) = (self.quantified(goal), format!("goal_{number}"));
        let binders = self.binders(&symbols);
        let quantifier = if binders.is_empty() { binders } else { format!("∀{binders},\n  ") };
        let names = self.spaced(symbols) + &" ?".repeat(given.len());
        let given = String::from_iter(given.iter().map(|it| format!("{it} → ")));
        let facts = Vec::from_iter(goal.facts.iter().rev());
        let claim = coq!(self, "goal {} {}\n    {} n", goal.attackers, facts, goal.claim);
        let intros = if names.is_empty() { "" } else { ". intros" };
        say!(self, "unfold {name}{intros}{names}");
        self.proof(Goal::clone(goal), &mut moves.iter(), false)?;
        let script = std::mem::take(&mut self.text.script);
        Some((
            format!("Definition {name} (n : nat) : Prop :=\n  {quantifier}{given}{claim}.\n"),
            format!(
                "Lemma step_{number} n (IH : by_then (pred n)) : {name} n.\nProof.{script}\nQed.\n\n"
            ),
        ))
    }

    /// The arguments that put `value` for the Coq variables of `symbol`, each after a space.
    pub(super) fn given_for(&mut self, symbol: Location, value: &Term) -> String {
        match (self.game.kind(symbol), value.expr()) {
            (Some(Kind::Number), _) => coq!(self, " {}", AsNumber(value)),
            (_, Expr::Loc(_)) => coq!(self, " {}", AsCell(value)),
            _ => coq!(self, " _ (is_closed_value {} eq_refl)", value),
        }
    }

    pub(super) fn recall(&mut self, goal: &Goal, by: &Instantiation, is_lower: bool) -> Option<()> {
        let (general, values) = (&by.general, FxHashMap::from_iter(by.values.iter().cloned()));
        let (facts, _) = Instantiation::conditions(self.game, goal, general, &values)?;
        for (at, fact) in facts.iter().enumerate() {
            self.help_with(fact, by.evidence.get(at).unwrap_or(&Refutation::Unneeded))?;
        }
        let assumed = self.proved.inductive().iter().position(|it| is_lower && *it == by.lemma);
        let mut lemma = match assumed {
            Some(place) => format!("proj1 {}IH{}", "(proj2 ".repeat(place), ")".repeat(place)),
            None => format!("step_{} n IH", by.lemma),
        };
        let (symbols, given) = self.quantified(general);
        for symbol in symbols {
            let value = &values.get(&symbol).cloned().unwrap_or_else(|| Term::loc(symbol));
            lemma += &self.given_for(symbol, value);
        }
        let places = general.facts.iter().zip(&by.places).rev();
        let places = Vec::from_iter(places.map(|(fact, at)| wanted(goal, *at as usize, fact)));
        say!(self, "refine (recall {} ({lemma}{}) _ _)", places, " _".repeat(given.len()));
        match given.len() {
            0 => self.tactic("computed. no_higher"),
            count => say!(self, "1-{count}: condition. computed. no_higher"),
        }
        Some(())
    }
}
