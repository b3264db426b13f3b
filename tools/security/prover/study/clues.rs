//! What the program suggests for the laws of some leaves.

use super::leaves::{name_of, with_leaves};
use super::trial::Bench;
use crate::security::prover::arithmetic::Clues;
use crate::security::prover::reading::{Next, Query, Split, focus};
use std::collections::{BTreeMap, BTreeSet, VecDeque};
use whr_kernel::{Fact, Game, Goal, Kind, Move, Polynomial, Stand};
use whr_relations::{Side, Sides};
use whr_spec::{Expr, Location, Shape, Term};

const MOST_STEPS: usize = 400;
const MOST_TESTS: usize = 12;
const MOST_CONSTANTS: usize = 24;

/// The numerals among the leaves, and those that the facts compare with.
pub fn constants(goal: &Goal, leaves: &[Term]) -> Vec<i64> {
    let numeral =
        |it: &Term| if let Expr::Nat(n) = it.expr() { i64::try_from(n).ok() } else { None };
    let known =
        goal.numbers.polynomials().filter_map(|it| it.coefficient(&[]).magnitude().try_into().ok());
    let mut all = Vec::from_iter(leaves.iter().filter_map(numeral).chain(known));
    all.sort_unstable();
    all.dedup();
    all.truncate(MOST_CONSTANTS);
    all
}

/// The goal's facts, as far as they are about the leaves at these `places`, with a polynomial for each.
pub fn known_facts(
    (game, goal): (&Game<'_>, &Goal),
    leaves: &[Term],
    places: &[usize],
    of_leaf: impl Fn(&usize) -> Option<Polynomial>,
) -> Vec<Fact> {
    let value_of = |symbol: Location| {
        places.iter().find_map(|place| {
            let offset = goal.number(game, &leaves[*place])?.minus(&Polynomial::variable(symbol));
            (offset.degree() == 0).then(|| Some(of_leaf(place)?.minus(&offset)))?
        })
    };
    let facts = &goal.numbers.facts;
    let symbols = BTreeSet::from_iter(facts.iter().flat_map(|it| it.polynomial.variables()));
    let values =
        BTreeMap::from_iter(symbols.into_iter().filter_map(|it| Some((it, value_of(it)?))));
    facts
        .iter()
        .filter_map(|it| Some(it.about(it.polynomial.evaluate(&|x| values.get(&x).cloned())?)))
        .collect()
}

/// Adds the tests that one round makes, whatever the numbers are. The first two of `terms` are the runs',
/// and `names` has the name of each leaf that is to be unknown.
pub fn add_tests(
    bench: &mut Bench<'_>,
    goal: &Goal,
    (terms, leaves): (&[Term], &[Term]),
    names: &[Option<usize>],
    clues: &mut Clues,
) {
    let (game, first) = (bench.game, goal.next);
    let unknown = |name: usize| Term::loc(game.symbol(Kind::Number, first + name as u32));
    let leaves =
        Vec::from_iter(leaves.iter().zip(names).map(|(own, it)| it.map_or(own.clone(), unknown)));
    let (terms, Ok(stand)) = (with_leaves(game, terms, &leaves), goal.stand()) else { return };
    let terms = Sides::from_fn(|side| terms[side as usize].clone());
    let mut start = goal.then(Stand { chosen: None, terms, ..stand }.into());
    (start.numbers, start.next) = (Default::default(), first + leaves.len() as u32);
    let name = |symbol| {
        let place = game.serial(symbol)?.checked_sub(first)? as usize;
        (place < leaves.len()).then(|| Polynomial::variable(name_of(place)))
    };
    for test in Side::BOTH.into_iter().flat_map(|side| tests_ahead(bench, start.clone(), side)) {
        clues.compares_products |= test.polynomial.degree() > 1;
        let test = test.polynomial.evaluate(&name).map(|own| test.about(own));
        if clues.tests.len() < MOST_TESTS {
            clues.tests.extend(test.filter(|it| !clues.tests.contains(it)));
        }
    }
}

/// The questions about numbers that a run asks before it next comes to a head.
fn tests_ahead(bench: &mut Bench<'_>, start: Goal, side: Side) -> Vec<Fact> {
    let (game, mut tests) = (bench.game, Vec::new());
    let mut pending = VecDeque::from([start]);
    for step in 0..MOST_STEPS {
        let Some((mut goal, Ok(stand))) = pending.pop_front().map(|it| (it.clone(), it.stand()))
        else {
            break;
        };
        let by = match focus(game, &goal, side, &stand.terms[side], stand.base()) {
            Err(Split::Symbols(Query::Number(test))) => {
                tests.push(test.clone());
                Move::SplitNumber(test)
            }
            Err(Split::Symbols(Query::IsLeft(sum))) => Move::SplitSum(side, sum),
            Ok(at) if step == 0 || !bench.is_a_head(at.redex.term) => {
                let mut any = |shape: &Shape| goal.any_value(game, side, shape);
                let result = match at.next {
                    Next::Calculate(answer, why, None) => {
                        Err(Move::AloneArithmetic(side, answer, None, why.into()))
                    }
                    Next::Become(result, _) => Ok(result),
                    Next::Read { ty, .. } | Next::Opaque(Some((ty, _))) => Ok(any(ty.shape())),
                    Next::Divide(..) => Ok(any(&Shape::Nat)),
                    Next::Write(it) if it.cell.is_none() => Ok(any(&Shape::Ref(it.ty))),
                    Next::Write(_) => Ok(Term::unit()),
                    _ => continue,
                };
                match result {
                    Ok(result) => {
                        pending.push_back(goal.then(stand.with_term(side, at.redex.plug(result))));
                        continue;
                    }
                    Err(by) => by,
                }
            }
            _ => continue,
        };
        pending.extend(game.premises(goal, &by).into_iter().flatten().map(|it| it.goal));
    }
    tests
}
