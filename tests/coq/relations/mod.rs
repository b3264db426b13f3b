//! `whr_relations` against the tests of `proofs-notes/coq/Extraction`, each of which is proved to be
//! its definition.

mod data;
mod draw;
mod round;
mod rounds;

use crate::extracted::{Case, ask, compare};
use crate::wire::{Wire, put};
use draw::Draw;
use std::collections::BTreeMap;
use std::fmt::Debug;
use whr_relations::{
    Attacker, Binary, Call, Cause, Challenge, Model, Offer, Position, Sample, Sides, StepIndex,
    Truth, UnaryCall, UnaryChallenge, UnaryPosition, Universe, Variation, World,
};
use whr_spec::{Arrow, Printed, Reading, Signature, StoreTyping, Term};

/// What is asked of a relation.
trait Asked: Wire + Debug + Sync {
    /// The driver's name for it.
    const NAME: &str;

    fn random(draw: &mut Draw) -> Self;
    fn answer(&self, relation: &Binary<'_>, signature: &Signature) -> String;

    /// All that the quantifiers range over.
    fn range(&self) -> (&[Challenge], &[Call]) {
        (&[], &[])
    }
}

#[derive(Debug)]
struct Question<A> {
    signature: Signature,
    attacker: Attacker,
    reading: Reading,
    /// Coq's name for the variation, which is the reading's unless Coq is to depart from it.
    in_coq: &'static str,
    asked: A,
}

/// A change to the Rust side alone.
#[derive(Clone, Copy, Debug, Default)]
enum Change {
    #[default]
    None,
    WithoutMemo,
    Printed(Printed),
    Varied(&'static str),
    /// No clause of Figure 5 ever holds.
    RelatesNothing,
}

fn varied(name: &str, reading: Reading) -> Reading {
    Variation::named(name).unwrap().apply(reading)
}

impl<A: Asked> Question<A> {
    /// In any reading that both sides have, but the one in which they are known to differ.
    fn random(seed: u64) -> Self {
        let mut draw = Draw::new(seed);
        let mut printed = |places: &[Printed]| -> Reading {
            places.iter().copied().filter(|_| draw.rng.bool()).collect()
        };
        let reading = match seed % 8 {
            0 => printed(&[Printed::StateTyping, Printed::FunctionLocks, Printed::Progress]),
            1 | 2 => printed(&[Printed::FunctionLocks, Printed::Progress]).strict(),
            3 => varied("matched-locations", Reading::CORRECTED),
            4 => varied("lockstep", Reading::CORRECTED),
            _ => Reading::CORRECTED,
        };
        Self::drawn(draw, reading)
    }

    fn drawn(mut draw: Draw, reading: Reading) -> Self {
        let (asked, in_coq) = (A::random(&mut draw), Variation::of(reading).name());
        Self { signature: draw.signature, attacker: draw.attacker, reading, in_coq, asked }
    }

    fn with_relation<T>(&self, change: Change, then: impl FnOnce(&Binary<'_>) -> T) -> T {
        let reading = match change {
            Change::Printed(place) => self.reading.with(place),
            Change::Varied(name) => varied(name, self.reading),
            _ => self.reading,
        };
        let (challenges, calls) = self.asked.range();
        let universe = &Listed { challenges, calls, change };
        let model = Model { signature: &self.signature, reading, universe };
        then(&match change {
            Change::WithoutMemo => Binary::without_memo(model, self.attacker),
            _ => Binary::new(model, self.attacker),
        })
    }
}

impl<A: Asked> Case for Question<A> {
    type Switches = Change;

    fn question(&self) -> String {
        let (mut line, printed) = (String::new(), self.reading.printed().map(Printed::name));
        put!(&mut line; A::NAME, self.signature, self.attacker, self.in_coq);
        put!(&mut line; Vec::from_iter(printed), self.asked);
        line
    }

    fn answer(&self, change: Change) -> String {
        self.with_relation(change, |relation| self.asked.answer(relation, &self.signature))
    }
}

/// Offers the same to every position, at the next index down, and calls that the whole range.
struct Listed<'a> {
    challenges: &'a [Challenge],
    calls: &'a [Call],
    change: Change,
}

fn each_below<'a, T, U: 'a>(
    all: &'a [T],
    m: StepIndex,
    at: impl Fn(&T, StepIndex) -> U + 'a,
) -> Sample<'a, U> {
    let index = m.below().next().expect("nothing is asked for at index 0");
    Box::new(all.iter().map(move |item| Offer::Item(at(item, index))))
}

impl Universe for Listed<'_> {
    fn challenges(&self, _: Attacker, at: &Position) -> Sample<'_, Challenge> {
        each_below(self.challenges, at.index, |it, index| Challenge { index, ..it.clone() })
    }

    fn unary_challenges(&self, at: &UnaryPosition) -> Sample<'_, UnaryChallenge> {
        each_below(self.challenges, at.index, |it, index| UnaryChallenge {
            state: it.states.left.clone(),
            store: it.world.stores.left.clone(),
            index,
            locks: it.locks.left,
            fresh: it.fresh.left,
        })
    }

    fn calls(
        &self,
        _: Attacker,
        _: Sides<&Term>,
        _: &Arrow,
        _: &World,
        m: StepIndex,
    ) -> Sample<'_, Call> {
        each_below(self.calls, m, |it, index| Call { index, ..it.clone() })
    }

    fn unary_calls(
        &self,
        _: &Term,
        _: &Arrow,
        _: &StoreTyping,
        m: StepIndex,
    ) -> Sample<'_, UnaryCall> {
        each_below(self.calls, m, |it, index| UnaryCall {
            store: it.world.stores.left.clone(),
            argument: it.arguments.left.clone(),
            index,
        })
    }

    fn shortcut(&self, _: &Binary<'_>, _: &Position, _: &Challenge) -> Option<Truth> {
        matches!(self.change, Change::RelatesNothing).then(|| Truth::because(Cause::Finished))
    }
}

/// With the whole range on offer, nothing may be unknown.
fn decided(truth: Truth) -> bool {
    assert!(truth.holds() || truth.fails(), "the Rust leaves it unknown");
    truth.holds()
}

/// Fails unless both sides answer alike, each part of the answers is often true and often false, and
/// each change to the Rust alters some answer.
fn compare_and_change<A: Asked>(seeds: impl Iterator<Item = u64>, changes: &[Change]) {
    let (mut all, mut held) = (0, BTreeMap::<String, usize>::new());
    let mut differences = Vec::from_iter(changes.iter().map(|change| (*change, 0)));
    compare(seeds.map(Question::<A>::random), |question, coq| {
        assert_eq!(question.answer(Change::WithoutMemo), coq, "with no table, on {question:?}");
        all += 1;
        for part in Vec::from_iter(coq.split_whitespace()).chunks(2) {
            *held.entry(part[0].into()).or_default() += usize::from(part[1] == "true");
        }
        if question.reading == Reading::CORRECTED {
            for (change, count) in &mut differences {
                *count += usize::from(question.answer(*change) != coq);
            }
        }
    });
    println!("{}: {all} cases; true: {held:?}; differing: {differences:?}", A::NAME);
    assert!(held.values().all(|count| (all / 20..all * 19 / 20).contains(count)));
    assert!(differences.iter().all(|(_, count)| *count > 0));
}

/// The cases on which the two sides differ, each with Coq's answer.
fn differing<A: Asked>(questions: Vec<Question<A>>) -> Vec<(Question<A>, String)> {
    let answers = ask(&questions);
    let both = questions.into_iter().zip(answers);
    both.filter(|(question, coq)| question.answer(Change::None) != *coq).collect()
}
