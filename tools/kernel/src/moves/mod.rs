//! The rules. Each shows a goal from some others, and is the `Theorem` of `Moves/` with its name.
//!
//! In the drawings, `K[e]` is a run's term with `e` where it steps, `e₁ ~ e₂` is a stand of Figure 5,
//! and `v₁ ≈ v₂ : A` is a link. A rule for one run serves Figure 9 too. `▷` marks a premise that is
//! needed only at a lower index, and `∀` one that gets new symbols. The facts `Φ` are left out where
//! they stay the same.
//!
//! The `--printed` readings have no theorems. Each is a line or two at the rule that it concerns.

mod alone;
mod bind;
mod calls;
mod challenge;
mod functions;
mod learning;
mod numbers;
mod recall;
mod releases;
mod summaries;
mod together;
mod values;

pub use alone::Writing;
pub use numbers::{calculation, ground_for};
pub use recall::Instantiation;
pub use releases::with_only_data_visible;
pub use summaries::{CallSummary, Continuation, Outcome, Resumption};

use crate::*;
use std::sync::Arc;
use whr_relations::{Side, Sides};
use whr_semantics::{Action, Locks, Observation, Redex};
use whr_spec::{Arrow, Expr, Layout, Location, Lock, LockSet, Operator, Policy, Printed, Shape};
use whr_spec::{Term, Type, deep};

/// Declares [`Move`], and [`Game::premises`], which hands each to its rule.
macro_rules! moves {
    ($goal:ident, $by:ident;
     $($(#[$doc:meta])* $name:ident $(($($field:ident: $ty:ty),+))? => $rule:ident $with:tt,)+) => {
        /// A rule, with all that it needs to be told. A `place` is that of a fact.
        #[derive(Clone, Debug, strum::IntoStaticStr, strum::VariantNames)]
        #[strum(serialize_all = "snake_case")]
        pub enum Move { $($(#[$doc])* $name $(($($ty),+))?,)+ }

        impl Game<'_> {
            /// What is left to show of a goal after a move.
            pub fn premises(&self, mut $goal: Goal, $by: &Move) -> Premises {
                $goal.introduced.clear();
                match $by { $(Move::$name $(($($field),+))? => self.$rule $with,)+ }
            }
        }
    };
}

moves! { goal, by;
    Recall(instance: Box<Instantiation>) => recall(&goal, instance),

    Have(fact: Box<Assertion>) => have(goal, fact),
    Assumed => assumed(&goal),
    EachActor => each_actor(&goal),
    SplitCapability(locks: LockSet) => split_capability(goal, *locks),
    SplitSum(side: Side, symbol: Location) => split_sum(goal, *side, *symbol),
    Unpack(place: usize) => unpack(goal, *place),
    UnpackValue(place: usize) => unpack_value(goal, *place),
    LinkedNumbers(place: usize) => linked_numbers(goal, *place),
    LinkedPlainly(place: usize) => linked_plainly(goal, *place),
    LinkedMisfit(place: usize, side: Side) => linked_misfit(&goal, *place, *side),
    LinkedClash(place: usize) => linked_clash(&goal, *place),
    LinkedMistyped(place: usize, side: Side) => linked_mistyped(&goal, *place, *side),
    TwoPartners(side: Side, pairs: Box<TwoPairs>, ty: Type) => two_partners(goal, *side, pairs, ty),

    SplitNumber(test: Fact) => split_number(goal, test),
    Impossible(why: Box<Refutation>) => impossible(&goal, why),
    Infer(it: Box<(Fact, Refutation)>) => infer(goal, &it.0, &it.1),
    NameNumber(it: Box<Shown>) => name_number(goal, it),
    SolveFor(symbol: Location, it: Box<Shown>) => solve_for(goal, *symbol, it),
    Equate(equations: Vec<(Location, Term, Refutation)>) => equate(goal, equations),
    NameResult(operation: Operation, operands: [Term; 2], why: Box<Refutation>)
        => name_result(goal, *operation, operands, why),
    SameResult(results: Box<[NamedResult; 2]>) => same_result(goal, results),
    /// The answer to the operator's test if it has one, and the result if that has been named.
    AloneArithmetic(side: Side, answer: bool, named: Option<Term>, why: Box<Refutation>)
        => alone_arithmetic(goal, *side, *answer, named.as_ref(), why),
    TakeDivision(side: Side, open: LockSet, quotient: Term, why: Box<[Refutation; 2]>)
        => take_division(goal, *side, *open, quotient, why),

    Challenge(side: Side, lock: Lock) => challenge(goal, *side, *lock),
    ChallengeBoth(lock: Lock) => challenge_both(goal, *lock),
    ChallengeIgnored => challenge_ignored(goal),

    Ahead(side: Side, open: LockSet) => ahead(goal, *side, *open),
    AloneSteps(side: Side, count: usize) => alone_steps(goal, *side, *count),
    AloneRead(side: Side) => alone_read(goal, *side),
    AloneWrite(side: Side) => alone_write(goal, *side),
    /// With the places of facts about the cells that the new one is to be told from.
    AloneAllocate(side: Side, older: Vec<usize>) => alone_allocate(goal, *side, older),
    AloneAllocateOutside(side: Side) => alone_allocate_outside(goal, *side),

    TogetherStep => together_step(goal),
    TogetherRead => together_read(goal),
    TogetherReadUnmatched => together_read_unmatched(goal),
    TogetherWrite => together_write(goal),
    TogetherAllocate(older: Vec<usize>) => together_allocate(goal, older),

    ReleaseWrite => release_write(goal),
    ReleaseAllocate(older: Vec<usize>) => release_allocate(goal, older),
    ReleaseDiffering => release_differing(goal),
    ReleaseParting => release_parting(&goal),

    AloneRun(side: Side, ty: Type, pc: Policy) => alone_run(goal, *side, (ty, pc), false),
    AloneResume(side: Side, ty: Type, pc: Policy) => alone_run(goal, *side, (ty, pc), true),
    TogetherRun(ty: Type, locks: LockSet) => together_run(goal, ty, *locks, false),
    TogetherResume(ty: Type, locks: LockSet) => together_run(goal, ty, *locks, true),
    CallFormed(arrow: Box<Arrow>) => call_formed(&goal, arrow),
    CallRelated(arrow: Box<Arrow>) => call_related(&goal, arrow),
    PartFormed => part_formed(&goal),
    PartsRelated => parts_related(&goal),

    /// How many frames down the subterms are, and their type.
    BindBoth(depths: Sides<usize>, ty: Type) => bind_both(goal, *depths, ty),
    BindAlone(side: Side, depth: usize, ty: Type) => bind_alone(goal, *side, *depth, ty),
    BindUnary(depth: usize, ty: Type) => bind_unary(goal, *depth, ty),
    SameCall(place: usize, side: Side, depth: usize) => same_call(goal, *place, *side, *depth),
    Summarise(depths: Sides<Option<usize>>, summary: Arc<CallSummary>, arguments: Vec<Term>)
        => summarise(goal, *depths, summary, arguments),
    Resume(place: usize, ending: Box<Resumption>) => resume(&goal, *place, ending),

    ReturnBoth => return_values(goal, by),
    ReturnOne => return_values(goal, by),
    ValueUnit => value(&goal, by),
    ValueNumber => value(&goal, by),
    ValuePair => value(&goal, by),
    ValueInl => value(&goal, by),
    ValueInr => value(&goal, by),
    ValueDeclared => value(&goal, by),
    ValuesLinked => by_policy(&goal, by),
    ValuesHidden => by_policy(&goal, by),
    LinkHidden => by_policy(&goal, by),
    LinkUnguarded => by_policy(&goal, by),
    LinkUnit => link(&goal, by),
    LinkNumbers(_why: Box<Refutation>) => link(&goal, by),
    LinkPair => link(&goal, by),
    LinkInl => link(&goal, by),
    LinkInr => link(&goal, by),
    LinkDeclared => link(&goal, by),
    LinkData(_side: Side) => link(&goal, by),

    ValueFunction => value_function(goal),
    LinkFunctions => link_functions(goal),
    Mirror => mirror(goal),
}

/// A polynomial, with the evidence for what a rule asks of it.
type Shown = (Polynomial, Refutation);
type TwoPairs = [Sides<Term>; 2];

/// A premise of a move.
#[derive(Debug)]
pub struct Subgoal {
    pub goal: Goal,
    /// Whether it is needed only at a lower index.
    pub is_later: bool,
}

type Premises = Met<Vec<Subgoal>>;

fn now(goal: Goal) -> Subgoal {
    Subgoal { goal, is_later: false }
}

fn later(goal: Goal) -> Subgoal {
    Subgoal { goal, is_later: true }
}

/// For a rule with no premise.
fn axiom(holds: bool, demand: &'static str) -> Premises {
    require(holds, demand).map(|()| Vec::new())
}

impl Goal {
    pub fn stand(&self) -> Met<Stand> {
        let Assertion::At(stand) = &self.claim else { return Err(Unmet("a claim about runs")) };
        Ok(Stand::clone(stand))
    }

    /// The same, before the attacker's move.
    fn unchosen(&self) -> Met<Stand> {
        let stand = self.stand()?;
        require(stand.chosen.is_none(), "an attacker who has yet to move").map(|()| stand)
    }

    fn fact(&self, place: usize) -> Met<&Assertion> {
        self.facts.get(place).ok_or(Unmet("the place of a fact"))
    }

    /// The link at this place, whose guard these attackers see.
    fn link(&self, place: usize) -> Met<(Shape, Sides<Term>)> {
        match self.fact(place)? {
            Assertion::Link(guard, shape, values)
                if guard.iter().all(|policy| self.attackers.all_see(policy)) =>
            {
                Ok((shape.clone(), values.clone()))
            }
            _ => Err(Unmet("a link that the attacker sees")),
        }
    }

    fn claiming(self, claim: impl Into<Assertion>) -> Self {
        Self { claim: claim.into(), ..self }
    }

    /// A move may speak only of symbols that the goal has. Any other may yet be handed out as new.
    pub(crate) fn has(&self, game: &Game<'_>, symbols: impl IntoIterator<Item = Location>) -> Met {
        let is_in_use = |symbol| game.serial(symbol).is_none_or(|serial| serial < self.next);
        require(symbols.into_iter().all(is_in_use), "symbols that are in use")
    }

    pub(crate) fn has_numbers(
        &self,
        game: &Game<'_>,
        mut all: impl Iterator<Item = Location>,
    ) -> Met {
        let is_a_number = |symbol| game.kind(symbol) == Some(Kind::Number);
        all.try_for_each(|it| self.has(game, [it]).and(require(is_a_number(it), "numbers")))
    }
}

impl Move {
    /// The name of its theorem.
    pub fn name(&self) -> &'static str {
        self.into()
    }
}
