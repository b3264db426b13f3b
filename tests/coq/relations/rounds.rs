//! Figures 5 and 9 down to index 0, and the clauses for functions, with each `∀` over one short list.

use super::{Asked, Change, Draw, Question, compare_and_change, decided};
use crate::extracted::seeds;
use crate::wire::{Wire, put};
use whr_relations::{Binary, Call, Challenge, Position, Sides, UnaryPosition, World};
use whr_spec::{Arrow, Policy, Printed, Shape, Signature, Term, Type};

#[derive(Debug)]
struct Rounds {
    at: Position,
    /// Figure 5 is then asked of the same terms here, where the table must not mislead it.
    other_world: World,
    pc: Policy,
    functions: Sides<Term>,
    arrow: Type,
    challenges: Vec<Challenge>,
    calls: Vec<Call>,
}

impl Wire for Rounds {
    fn put(&self, line: &mut String) {
        put!(line; self.at, self.other_world, self.pc, self.functions, self.arrow);
        put!(line; self.challenges, self.calls)
    }
}

impl Asked for Rounds {
    const NAME: &str = "rounds";

    fn random(draw: &mut Draw) -> Self {
        draw.slips = 8;
        let (at, argument, locks) = (draw.position(2), draw.cell_type(), draw.locks());
        let arrow = Arrow { argument, locks, pc: draw.pc(), result: draw.cell_type() };
        let functions = draw.functions(&arrow);
        let calls = Vec::from_iter((0..2).map(|_| draw.call(&arrow)));
        let challenges = Vec::from_iter((0..3).map(|_| draw.challenge(at.locks)));
        let arrow = Type::new(Shape::Arrow(arrow), draw.policy());
        Self {
            at,
            other_world: draw.later_world(),
            pc: draw.pc(),
            functions,
            arrow,
            challenges,
            calls,
        }
    }

    fn answer(&self, relation: &Binary<'_>, _: &Signature) -> String {
        let Self { at, other_world, pc, functions: Sides { left, right }, arrow, .. } = self;
        let alone = UnaryPosition {
            term: at.terms.left.clone(),
            store: at.world.stores.left.clone(),
            index: at.index,
            ty: at.ty.clone(),
            pc: pc.clone(),
        };
        let (mut line, world) = (String::new(), &at.world);
        put!(&mut line; "figure-5", decided(relation.expressions(at)));
        let again = Position { world: other_world.clone(), ..at.clone() };
        put!(&mut line; "figure-5-again", decided(relation.expressions(&again)));
        put!(&mut line; "figure-9", decided(relation.unary().expression(&alone)));
        put!(&mut line; "functions", decided(relation.values(left, right, arrow, world, at.index)));
        line
    }

    fn range(&self) -> (&[Challenge], &[Call]) {
        (&self.challenges, &self.calls)
    }
}

#[test]
#[ignore = "needs Coq: run proofs-notes/coq/check"]
fn whole_games_go_alike_with_and_without_the_table_and_each_change_shows() {
    let places = [Printed::StateTyping, Printed::FunctionLocks, Printed::Progress];
    let variations = ["strict", "lockstep"].map(Change::Varied);
    let changes = [&places.map(Change::Printed)[..], &variations, &[Change::RelatesNothing]];
    compare_and_change::<Rounds>(seeds(), &changes.concat());
}

/// Otherwise the comparison with the table on would be the one with it off.
#[test]
fn the_table_settles_rounds_in_these_games() {
    let rounds_played = |change| -> u64 {
        let each = (0..200).map(Question::<Rounds>::random).map(|question| {
            question.with_relation(change, |relation| {
                question.asked.answer(relation, &question.signature);
                relation.reached().par
            })
        });
        each.sum()
    };
    let (with, without) = (rounds_played(Change::None), rounds_played(Change::WithoutMemo));
    assert!(with * 3 < without * 2, "{with} rounds with the table, and {without} without");
}
