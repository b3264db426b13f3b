//! No byte string makes the parser or the checker panic.

use crate::support::all_examples;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed, TestRunner};
use std::cell::Cell;
use whr::limits::Allowance;
use whr::output::text::{type_error, typing::notes::Notes, verdict::CheckedFile};
use whr::security::check::{Options, check};
use whr::surface::{Source, load, parse};

const TOKENS: &str = "actors lock policy type loc var def semantic pc under main fun let in open opened close closed case of if when \
    then else fst snd inl inr new true false ref nat unit bool top bot _ ( ) () { } [ ] , . ; : := = | ! ^ -> => -[ + - * == < -- \
    rec not / % && || != <= >= (* *) (x, (_, y)) match while mod and <> ;; \\ ' \
    library use assumed \"list\" \"x.whr\" \" list list[nat] [T] [p] [p,L] [{}] [top] T p L nil iter \
    0 1 a s h l x f λ ⊤ ∅ é \u{301} \u{FEFF} 漢 \n \r \t \0";

/// Goes as far as the bytes allow, and renders whatever comes of it. Gives whether they parse.
fn survive(bytes: &[u8]) -> bool {
    let Ok(source) = Source::decode("fuzz", bytes) else { return false };
    let program = match load(&source) {
        Ok(program) => program,
        Err(error) => {
            assert!(error.render(&source).contains("error") && !error.labels.is_empty());
            return false;
        }
    };
    assert!(Notes::new(&source, &program).texts().all(|note| note.contains('^')));
    let again = parse(&program.to_source()).unwrap();
    assert!(again.inline_semantic(&again.main).alpha_eq(&program.inline_semantic(&program.main)));
    let options = Options { budget: Allowance::work(0.05), ..Options::default() };
    let report = check(&program, options).unwrap();
    let checked = CheckedFile { source: &source, program: &program, options, report: &report };
    assert!(
        checked.text().contains(report.verdict.name())
            && checked.json()["typed"] == report.is_typed()
    );
    assert!(
        report
            .type_error
            .iter()
            .all(|error| type_error::explain(&program, error).render(&source).contains('^'))
    );
    true
}

/// How many of the cases parse.
fn run(cases: u32, bytes: impl Strategy<Value = Vec<u8>>) -> u32 {
    let config = Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    };
    let parsed = Cell::new(0);
    let outcome = TestRunner::new(config).run(&bytes, |bytes| {
        parsed.set(parsed.get() + u32::from(survive(&bytes)));
        Ok(())
    });
    outcome.unwrap();
    parsed.get()
}

fn token() -> impl Strategy<Value = &'static str> {
    select(TOKENS.split(' ').collect::<Vec<_>>())
}

#[test]
fn arbitrary_bytes_and_tokens() {
    let tokens = prop::collection::vec(token(), 0..12)
        .prop_map(|tokens| format!("main = {}", tokens.join(" ")).into_bytes());
    assert!(run(6000, prop_oneof![prop::collection::vec(any::<u8>(), 0..64), tokens]) > 10);
}

#[test]
fn examples_with_a_few_words_changed() {
    let texts = all_examples().into_iter().map(|example| example.text);
    assert!(run(12_000, with_a_few_words_changed(texts)) > 600);
}

#[test]
fn libraries_and_parameters_with_a_few_words_changed() {
    let texts = [
        "library use \"list\" lock s policy both [ p , q ] = p + q type job [ T , L ] = T -[ L , top ]-> list [ T ]
         semantic assumed id [ T ] : T -> T = fun x -> x loc l : job [ nat , { s } ] -> job [ nat , { s } ] = id [ job [ nat , { s } ] ]",
        "use \"list\" actors a , b lock s policy until [ L ] = { L => a } def cell [ T ] x = new ( x , T ) var h : nat ^ ( until [ { s } ] + { a } )
         semantic keep [ p ] : nat ^ p -> nat ^ p = fun x -> ! ( cell [ nat ^ p ] x ) main : nat = length ( cons ( keep [ top ] h ) nil )",
    ];
    assert!(run(2_500, with_a_few_words_changed(texts.into_iter().map(String::from))) > 100);
}

fn with_a_few_words_changed(texts: impl Iterator<Item = String>) -> impl Strategy<Value = Vec<u8>> {
    let without_comments = |text: String| {
        text.lines().filter(|line| !line.starts_with("--")).collect::<Vec<_>>().join(" \n ")
    };
    let texts = Vec::from_iter(texts.map(without_comments));
    let edits = prop::collection::vec((any::<Index>(), any::<Index>(), token(), 0..4), 1..3);
    (select(texts), edits).prop_map(|(text, edits)| {
        let mut words: Vec<&str> = text.split(' ').collect();
        for (here, there, token, kind) in edits {
            let (here, there) = (here.index(words.len()), there.index(words.len()));
            match kind {
                0 => words[here] = token,
                1 => words[here] = "",
                2 => words[here] = words[there],
                _ => words.insert(here, words[there]),
            }
        }
        words.join(" ").into_bytes()
    })
}
