//! One goal as a special case of another. This is how a loop closes, and how branches join again.

use super::*;
use rustc_hash::FxHashMap;

#[derive(Clone, Debug)]
pub struct Instantiation {
    /// The lemma's number in the strategy, and what it says.
    pub lemma: usize,
    pub general: Arc<Goal>,
    /// A symbol of the lemma that is not here stands for itself.
    pub values: Vec<(Location, Term)>,
    /// For each of the lemma's facts, the place of one that says as much.
    pub places: Vec<u32>,
    /// For each of its [conditions](Self::conditions), as far as they need any.
    pub evidence: Vec<Refutation>,
}

impl Instantiation {
    /// What the lemma takes for granted of its numbers, said of those of `goal`: that each name is
    /// right, and each fact; and then the results.
    pub fn conditions(
        game: &Game<'_>,
        goal: &Goal,
        general: &Goal,
        values: &FxHashMap<Location, Term>,
    ) -> Option<(Vec<Fact>, Vec<NamedResult>)> {
        let value_of = |symbol| match values.get(&symbol) {
            Some(value) => goal.number(game, value),
            None => Some(goal.numbers.value_of(symbol)),
        };
        let (value, numbers) = (|it: &Polynomial| it.evaluate(&value_of), &general.numbers);
        let names =
            numbers.named.iter().map(|(x, it)| Some(Fact::equal(&value_of(*x)?, &value(it)?)));
        let facts = numbers.facts.iter().map(|fact| Some(fact.about(value(&fact.polynomial)?)));
        let results = numbers.results.iter().map(|result| result.map(value));
        Some((names.chain(facts).collect::<Option<_>>()?, results.collect::<Option<_>>()?))
    }
}

impl Game<'_> {
    /// ```text
    /// Φ' ⊢ c' is a lemma, for these attackers or more     c = [v/x]c'     Φ says all of [v/x]Φ'
    /// ───────────────────────────────────────────────────────────────────────────────────────── recall
    ///                                         Φ ⊢ c
    /// ```
    /// That the lemma is proved, and not from this very goal, is for [`crate::prove`] to see.
    pub(super) fn recall(&self, goal: &Goal, by: &Instantiation) -> Premises {
        let general = &by.general;
        require(goal.attackers.is_within(&general.attackers), "a lemma for all these attackers")?;
        by.values.iter().try_for_each(|(symbol, value)| self.can_stand_for(*symbol, value))?;
        let values = FxHashMap::from_iter(by.values.iter().cloned());
        let lowest = by.values.iter().map(|(symbol, _)| *symbol).min();
        let instance = |assertion: &Assertion| {
            let mut own = assertion.clone();
            lowest.inspect(|lowest| own.replace(*lowest, &|it| values.get(&it).cloned()));
            own
        };
        require(instance(&general.claim) == goal.claim, "the lemma's claim")?;
        require(by.places.len() == general.facts.len(), "a place for each of the lemma's facts")?;
        for (wanted, place) in general.facts.iter().zip(&by.places) {
            let fact = goal.fact(*place as usize)?;
            let holds = match wanted.terms().all(|term| term.highest_location() < lowest) {
                true => goal.implies(fact, wanted),
                false => goal.implies(fact, &instance(wanted)),
            };
            require(holds, "each of the lemma's facts")?;
        }
        let (facts, results) = Instantiation::conditions(self, goal, general, &values)
            .ok_or(Unmet("small numbers for the lemma's"))?;
        let evidence = by.evidence.iter().chain(std::iter::repeat(&Refutation::Unneeded));
        facts.iter().zip(evidence).try_for_each(|(fact, why)| goal.numbers.show(fact, why))?;
        axiom(results.iter().all(|it| goal.numbers.results.contains(it)), "the lemma's results")
    }

    pub(super) fn can_stand_for(&self, symbol: Location, value: &Term) -> Met {
        let kind = self.kind(symbol).ok_or(Unmet("values for symbols alone"))?;
        let fits = match (kind, value.expr()) {
            (_, Expr::Loc(own)) if self.kind(*own) == Some(kind) => true,
            (Kind::Cell, Expr::Loc(own)) => *own < self.first_part,
            (Kind::Number, Expr::Nat(_)) => true,
            (Kind::Sum, Expr::Inl(inner) | Expr::Inr(inner)) => *inner.expr() == Expr::Unit,
            _ => false,
        };
        require(fits, "a value of each symbol's kind")
    }
}
