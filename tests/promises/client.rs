//! A client of release 0.1.0: it uses only what was public then, and reads what it stored then.

use serde::Serialize;
use serde::de::DeserializeOwned;
use std::time::Duration;
use whr::Verdict;
use whr::relations::{Attacker, Binary, Model, NoOffers, Sides, StepIndex, Universe, World};
use whr::semantics::{Cell, Observation, Reduction, Run, State, Step, step};
use whr::spec::*;

const RELEASE: &str = "actors a  lock s  loc h : nat^{s => a} = 4  loc l : nat = 0
    main : unit = open s in l := !h";

#[test]
fn it_checks_programs() {
    let outcome = |main: &str| {
        let text = format!("loc h : bool^top  loc l : nat  main : unit = {main}");
        whr::check(&text, Duration::MAX).unwrap()
    };
    let verdicts = ["l := 1", "if !h then l := 1 else l := 1", "if !h then l := 1 else ()"]
        .map(outcome)
        .map(|whr::Outcome { typed, verdict, warnings, .. }| (typed, verdict, warnings.len()));
    let expected =
        [(true, Verdict::Secure, 0), (false, Verdict::Secure, 0), (false, Verdict::Insecure, 0)];
    assert_eq!(verdicts, expected);
    assert!(outcome("l := 1").explanation.contains("secure"));

    let error: Box<dyn std::error::Error + Send + Sync> =
        whr::parse("main = (").unwrap_err().into();
    assert!(error.to_string().contains("1:"), "{error}");
}

#[test]
fn it_runs_a_file_by_figure_2() {
    let whr::File { context, main, ty, signature, .. } = whr::parse(RELEASE).unwrap();
    assert_eq!(ty, Some(signature.public(Shape::Unit)));
    let cell = |(l, ty): (&Location, &Type)| (*l, Cell { value: Term::nat(4u8), ty: ty.clone() });
    let state = State::from_iter(context.store.iter().map(cell));
    let run = Run { reading: Reading::CORRECTED, term: main, locks: context.locks, state };
    let axioms = Vec::from_iter(run.map(|step| step.rules.last().unwrap().name()));
    assert_eq!(axioms, ["Eopen", "EDerefBeta", "Eassign", "EopenedBeta"]);
}

/// Every method of the trait has a default, and a new one must have too.
struct Silent;

impl Universe for Silent {}

#[test]
fn it_asks_the_relation_about_values() {
    let whr::File { context, signature, .. } = whr::parse(RELEASE).unwrap();
    let (world, secret) = (World::identity(&context.store), &context.store[&Location::new(0)]);
    for universe in [&Silent as &dyn Universe, &NoOffers] {
        let model = Model { signature: &signature, reading: Reading::CORRECTED, universe };
        let is_hidden_from = |attacker| {
            let (zero, one) = (Term::nat(0u8), Term::nat(1u8));
            Binary::new(model, attacker)
                .values(&zero, &one, secret, &world, StepIndex::new(2))
                .holds()
        };
        assert_eq!(Vec::from_iter(Attacker::all(&signature).map(is_hidden_from)), [true, false]);
    }
}

/// It reads as `value`, and `value` is still written so.
fn is_stored_as<T: Serialize + DeserializeOwned + PartialEq + std::fmt::Debug>(
    value: T,
    json: &str,
) {
    assert_eq!(serde_json::from_str::<T>(json).unwrap(), value);
    assert_eq!(serde_json::to_string(&value).unwrap(), json);
}

#[test]
fn it_reads_the_json_that_it_stored() {
    const NAT: &str = r#"{"shape":"Nat","policy":[{"actor":0,"locks":[]}]}"#;
    const SECRET: &str = r#"{"shape":"Nat","policy":[{"actor":0,"locks":[0]}]}"#;
    let whr::File { context, main, signature, .. } = whr::parse(RELEASE).unwrap();
    let (nat, lock) = (signature.public(Shape::Nat), Lock::new(0).unwrap());

    is_stored_as(main, r#"{"Open":[0,{"Assign":[{"Loc":1},{"Deref":{"Loc":0}}]}]}"#);
    let x = Var::new("x");
    let sum = Expr::Arithmetic(Operator::Add, Term::var(x), Term::nat(1u64 << 32));
    is_stored_as(
        Term::lambda(x, sum.into()),
        r#"{"Lambda":["x",{"Arithmetic":["Add",{"Var":"x"},{"Nat":[0,1]}]}]}"#,
    );
    is_stored_as(
        Derivation::new(Rule::Nat, Term::nat(5u8), nat.clone(), Vec::new()),
        &format!(r#"{{"rule":"nat","term":{{"Nat":[5]}},"ty":{NAT},"premises":[]}}"#),
    );
    let store = format!(r#"{{"0":{SECRET},"1":{NAT}}}"#);
    is_stored_as(
        World::identity(&context.store),
        &format!(r#"{{"stores":{{"left":{store},"right":{store}}},"bijection":[[0,0],[1,1]]}}"#),
    );
    is_stored_as(
        context,
        &format!(
            r#"{{"variables":{{}},"locks":[],"store":{store},"pc":[{{"actor":0,"locks":[]}}]}}"#
        ),
    );
    let attacker = Attacker::all(&signature).last().unwrap();
    is_stored_as(
        Sides::new(attacker, attacker),
        r#"{"left":{"actor":0,"capability":[0]},"right":{"actor":0,"capability":[0]}}"#,
    );
    let open = Expr::Open(lock, Term::unit()).into();
    let first: Step = step(Reading::CORRECTED, &open, LockSet::EMPTY, &State::new()).unwrap();
    assert_eq!(
        (&first.observation, &first.rules[..]),
        (&Observation::Open(lock), &[Reduction::EOpen][..])
    );
    is_stored_as(
        first,
        r#"{"term":{"Opened":[0,"Unit"]},"state":{},"observation":{"Open":0},"active":[],"rules":["Eopen"]}"#,
    );
}
