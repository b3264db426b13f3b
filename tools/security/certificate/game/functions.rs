//! Figures 8 and 9 at an arrow: `Moves/Functions.v`.

use super::script::{Argument, CoqClaim, CoqPosition, Relation};
use super::state::{ASTRAY, ProofState, Shown};
use super::symbols::SymbolKind;
use super::together::both;
use crate::security::certificate::body_of;
use crate::security::prover::moves::with_public_components;
use whr_relations::{Side, Sides};
use whr_spec::{Arrow, Checker, Condition, Shape, Term};

fn arrow_arguments(arrow: &Arrow) -> Vec<Argument> {
    let Arrow { argument, locks, pc, result } = arrow.clone();
    vec![
        Argument::Type(argument),
        Argument::Locks(locks),
        Argument::Policy(pc),
        Argument::Type(result),
    ]
}

impl ProofState<'_> {
    /// A lemma about a function type, whose first arguments are the parts of that type.
    pub fn apply_at(
        &mut self,
        lemma: &'static str,
        before: &[Argument],
        arrow: &Arrow,
        after: &[Argument],
    ) {
        self.apply_computing(lemma, [before, &arrow_arguments(arrow), after].concat());
    }

    /// A fact that says the same of unknown functions at a subtype, with the lemma that uses it.
    pub fn at_a_subtype(
        &self,
        claim: &CoqClaim,
    ) -> Option<(&'static str, Vec<Argument>, CoqClaim)> {
        let (CoqClaim::Value(_, wanted @ Shape::Arrow(_), _)
        | CoqClaim::Link(_, wanted @ Shape::Arrow(_), _)) = claim
        else {
            return None;
        };
        let signature = self.strategy.game.signature;
        let is_below = |shape: &Shape| {
            let [sub, sup] = [shape, wanted].map(|it| signature.public(it.clone()));
            Checker::new(signature).subtype(Condition::SubPolicyFlow, &sub, &sup).is_ok()
        };
        self.facts.iter().find_map(|(fact, _)| {
            let (lemma, side, own, narrower) = match (fact, claim) {
                (CoqClaim::Value(_, own, _), CoqClaim::Value(side, _, value)) => (
                    "value_subtype",
                    Some(*side),
                    own,
                    CoqClaim::Value(*side, own.clone(), value.clone()),
                ),
                (CoqClaim::Link(_, own, _), CoqClaim::Link(guard, _, values))
                    if guard.is_empty() =>
                {
                    (
                        "link_subtype",
                        None,
                        own,
                        CoqClaim::Link(Vec::new(), own.clone(), values.clone()),
                    )
                }
                _ => return None,
            };
            self.find(&narrower).filter(|_| is_below(own))?;
            let shapes = [own, wanted].map(|it| Argument::Shape(it.clone()));
            let values = claim.terms().into_iter().map(|it| Argument::Expression(it.clone()));
            let arguments = side.map(Argument::Side).into_iter().chain(shapes).chain(values);
            Some((lemma, arguments.collect(), narrower))
        })
    }

    pub fn well_formed_function(
        &mut self,
        arrow: &Arrow,
        function: &Term,
        hints: &[usize],
    ) -> Shown {
        self.apply_at("value_function", &[], arrow, &[Argument::Term(function.clone())]);
        let functions = Sides::both(function.clone());
        self.first(|state| {
            let entered = state.enter(&functions).with(Side::Right, false);
            let argument = state.any_value(Side::Left, &arrow.argument);
            let called = CoqPosition::unary(
                &arrow.result,
                &arrow.pc,
                body_of(function, &argument).ok_or(ASTRAY)?,
            );
            state.claim = CoqClaim::At(CoqPosition { entered, ..called });
            state.follow(*hints.first().ok_or(ASTRAY)?)
        })?;
        if !self.strategy.game.reading.is_strict() {
            self.run("discriminate", []);
            return Ok(());
        }
        self.run("intros _", []);
        for (fact, _) in std::mem::take(&mut self.facts) {
            let CoqClaim::Value(Side::Left, shape, value) = fact else { continue };
            for side in Side::BOTH {
                self.learn(CoqClaim::Value(side, shape.clone(), value.clone()));
            }
            let shape = with_public_components(&self.strategy.game, &shape);
            self.learn(CoqClaim::Link(Vec::new(), shape, Sides::both(value)));
        }
        self.call_both(arrow, &functions, hints.get(1))
    }

    /// Leaves the goals that each is in Figure 9.
    pub fn related_functions(
        &mut self,
        arrow: &Arrow,
        functions: &Sides<Term>,
        hints: &[usize],
    ) -> Shown {
        self.apply_at("link_functions", &[], arrow, &both(functions, Argument::Term));
        self.first(|state| state.call_both(arrow, functions, hints.first()))
    }

    fn call_both(&mut self, arrow: &Arrow, functions: &Sides<Term>, hint: Option<&usize>) -> Shown {
        let entered = self.enter(functions);
        let arguments = self.any_related(&arrow.argument);
        let body = |side: Side| body_of(&functions[side], &arguments[side]).ok_or(ASTRAY);
        let bodies = Sides::new(body(Side::Left)?, body(Side::Right)?);
        let called = CoqPosition::new(&arrow.result, Relation::Binary(arrow.locks), bodies);
        self.claim = CoqClaim::At(CoqPosition { entered, ..called });
        self.follow(*hint.ok_or(ASTRAY)?)
    }

    /// Goes one index down, with the facts of `within`. Says which of the functions are unknown.
    fn enter(&mut self, functions: &Sides<Term>) -> Sides<bool> {
        let unknown = functions.map(|it| self.names.as_symbol(SymbolKind::Function, it).is_some());
        self.is_later = true;
        if unknown.left || unknown.right {
            let of_bodies = self.facts.iter().filter_map(|(fact, _)| match fact.clone() {
                CoqClaim::Value(side, shape @ Shape::Arrow(_), f) => {
                    Some(CoqClaim::Callable(side, shape, f))
                }
                CoqClaim::Link(guard, shape @ Shape::Arrow(_), fs) => {
                    Some(CoqClaim::Callables(guard, shape, fs))
                }
                _ => None,
            });
            Vec::from_iter(of_bodies).into_iter().for_each(|fact| self.learn(fact));
        }
        unknown
    }
}
