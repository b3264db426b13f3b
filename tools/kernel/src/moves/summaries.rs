//! Proving calls by themselves, with a summary of their results: `Moves/Summaries.v`.
//!
//! The frames around a call give way to a symbol `c`. So a recursive call, whose frames grow, can come
//! back to one goal. All that is known of `c` is that the game is won from any result in the summary.

use super::*;
use rustc_hash::FxHashMap;

/// How a call in each run may end. Its symbols are its own, whatever a goal uses them for.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct CallSummary {
    pub parameters: Vec<Location>,
    pub outcomes: Vec<Outcome>,
}

/// These results, for any values of the unknowns that meet the facts.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Outcome {
    pub unknowns: Vec<Location>,
    pub results: Sides<Term>,
    pub numbers: Vec<Fact>,
    /// Facts of Figure 9.
    pub formed: Vec<(Side, Shape, Term)>,
}

/// `stand` holds with each outcome's results for the `()` in `c[()]`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Continuation {
    pub summary: Arc<CallSummary>,
    pub arguments: Vec<Term>,
    pub stand: Stand,
}

/// An outcome by its number, a value for each of its unknowns, and evidence for each of its facts.
#[derive(Clone, Debug)]
pub struct Resumption {
    pub outcome: usize,
    pub values: Vec<Term>,
    pub evidence: Vec<Refutation>,
}

impl CallSummary {
    /// An outcome, said of the values of `goal`.
    pub fn outcome(
        &self,
        (game, goal): (&Game<'_>, &Goal),
        number: usize,
        [arguments, values]: [&[Term]; 2],
    ) -> Met<Outcome> {
        let own = self.outcomes.get(number).ok_or(Unmet("an outcome of that number"))?;
        let given = self.parameters.iter().zip(arguments).chain(own.unknowns.iter().zip(values));
        let given = FxHashMap::from_iter(given);
        let is_whole =
            (arguments.len(), values.len()) == (self.parameters.len(), own.unknowns.len());
        let terms =
            own.formed.iter().map(|it| &it.2).chain([&own.results.left, &own.results.right]);
        let mut used = terms.flat_map(|it| it.locations_from(game.first_symbol));
        let is_bound = |it| given.contains_key(&it) && game.kind(it) != Some(Kind::Context);
        require(is_whole && used.all(is_bound), "a value for each of the summary's symbols")?;
        let value_of = |symbol: Location| given.get(&symbol).copied().cloned();
        let term = |it: &Term| it.replace_locations_from(game.first_symbol, &mut &value_of);
        let number = |symbol| goal.number(game, &value_of(symbol)?);
        let numbers = own.numbers.iter().map(|it| Some(it.about(it.polynomial.evaluate(&number)?)));
        Ok(Outcome {
            unknowns: Vec::new(),
            results: own.results.map(term),
            numbers: numbers
                .collect::<Option<_>>()
                .ok_or(Unmet("small numbers for the summary's"))?,
            formed: own.formed.iter().map(|(side, a, v)| (*side, a.clone(), term(v))).collect(),
        })
    }
}

impl Outcome {
    fn assertions(&self) -> impl DoubleEndedIterator<Item = Assertion> {
        self.formed.iter().cloned().map(|(side, shape, it)| Assertion::Value(side, shape, it))
    }
}

impl Game<'_> {
    /// `Kᵢ` are the innermost frames that have nothing to do with locks. A run with no depth waits, and
    /// its whole term becomes a symbol.
    /// ```text
    /// ∀c₁, c₂. (∀(v₁, v₂) ∈ Q. O₁[c₁[v₁]] ~ O₂[c₂[v₂]]) ⊢ O₁[c₁[e₁]] ~ O₂[c₂[e₂]]
    /// ∀(v₁, v₂) ∈ Q. O₁[K₁[v₁]] ~ O₂[K₂[v₂]], an outcome at a time
    /// ─────────────────────────────────────────────────────────────────────────── summarise
    ///                          O₁[K₁[e₁]] ~ O₂[K₂[e₂]]
    /// ```
    pub(super) fn summarise(
        &self,
        goal: Goal,
        depths: Sides<Option<usize>>,
        summary: &Arc<CallSummary>,
        arguments: &[Term],
    ) -> Premises {
        let stand = goal.unchosen()?;
        goal.has(self, arguments.iter().filter_map(Term::highest_location))?;
        summary
            .parameters
            .iter()
            .zip(arguments)
            .try_for_each(|(x, v)| self.can_stand_for(*x, v))?;
        let cut = |side: Side| depths[side].map(|it| self.cut(&stand, side, it)).transpose();
        let cuts = Sides::new(cut(Side::Left)?, cut(Side::Right)?);
        let (mut calls, mut terms, mut hollow) = (goal.clone(), stand.terms.clone(), stand.clone());
        for side in Side::BOTH.into_iter().take(1 + usize::from(stand.is_binary())) {
            if let (Some((frames, call, _)), Some(depth)) = (&cuts[side], depths[side]) {
                let context = calls.fresh(self, Kind::Context);
                let within = |it| frames.plug(frames.locked(depth), surround(context, it));
                (terms[side], hollow.terms[side]) = (within(call.clone()), within(Term::unit()));
            } else {
                terms[side] = Kind::Running.term(calls.fresh(self, Kind::Running));
                hollow.terms[side] = terms[side].clone();
            }
        }
        let (own, given) = (summary.clone(), arguments.to_vec());
        let continuation = Continuation { summary: own, arguments: given, stand: hollow };
        calls.learn(Assertion::Continues(Box::new(continuation)));
        let mut premises = vec![now(calls.claiming(stand.with_terms(terms)))];
        for (number, Outcome { unknowns, .. }) in summary.outcomes.iter().enumerate() {
            let mut rest = goal.clone();
            let fresh = |it: &Location| Some(Term::loc(rest.fresh(self, self.kind(*it)?)));
            let values = Vec::from_iter(unknowns.iter().map_while(fresh));
            let outcome = summary.outcome((self, &rest), number, [arguments, &values])?;
            outcome.assertions().rev().for_each(|fact| rest.learn(fact));
            rest.numbers_mut().facts.extend(outcome.numbers);
            let terms = Sides::from_fn(|side| match (&cuts[side], depths[side]) {
                (Some((frames, ..)), Some(it)) => frames.plug(it, outcome.results[side].clone()),
                _ => stand.terms[side].clone(),
            });
            premises.push(now(rest.claiming(stand.with_terms(terms))));
        }
        Ok(premises)
    }

    /// ```text
    /// (∀(v₁, v₂) ∈ Q. O₁[c₁[v₁]] ~ O₂[c₂[v₂]]) ∈ Φ     (v₁, v₂) ∈ Q
    /// ───────────────────────────────────────────────────────────── resume
    ///                   Φ ⊢ O₁[c₁[v₁]] ~ O₂[c₂[v₂]]
    /// ```
    pub(super) fn resume(&self, goal: &Goal, place: usize, by: &Resumption) -> Premises {
        let Assertion::Continues(known) = goal.fact(place)? else {
            return Err(Unmet("a continuation"));
        };
        let Continuation { summary, arguments, stand } = &**known;
        let outcome = summary.outcome((self, goal), by.outcome, [arguments, &by.values])?;
        goal.has(self, by.values.iter().filter_map(Term::highest_location))?;
        let mut given = summary.outcomes[by.outcome].unknowns.iter().zip(&by.values);
        given.try_for_each(|(symbol, value)| self.can_stand_for(*symbol, value))?;
        let terms = Sides::from_fn(|side| {
            let redex = Redex::find(self.reading, &stand.terms[side], stand.base());
            let resumed =
                |(context, _)| redex.plug(surround(context, outcome.results[side].clone()));
            self.surrounded(redex.term).map_or_else(|| stand.terms[side].clone(), resumed)
        });
        require(
            goal.claim == stand.with_terms(terms),
            "the outcome's results, in that continuation",
        )?;
        let evidence = by.evidence.iter().chain(std::iter::repeat(&Refutation::Unneeded));
        outcome
            .numbers
            .iter()
            .zip(evidence)
            .try_for_each(|(it, why)| goal.numbers.show(it, why))?;
        Ok(outcome.assertions().map(|fact| now(goal.then(fact))).collect())
    }
}
