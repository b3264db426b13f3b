//! What is serialised reads back as itself, however deep, and nothing past a limit reads at all.

use serde::Serialize;
use serde::de::DeserializeOwned;
use whr_relations::{Attacker, PartialBijection, Sides, World};
use whr_semantics::{Cell, State};
use whr_spec::*;

fn read_back<T: Serialize + DeserializeOwned>(value: &T) -> T {
    let json = serde_json::to_string(value).unwrap();
    let mut reader = serde_json::Deserializer::from_str(&json);
    reader.disable_recursion_limit();
    T::deserialize(&mut reader).unwrap()
}

fn signature() -> Signature {
    Signature::new(2, vec![Policy::top()]).unwrap()
}

/// `ref (ref … ℕ)`, with a policy that has a lock.
fn references(depth: usize) -> Type {
    let clause = Clause { actor: Actor::new(1).unwrap(), locks: signature().locks() };
    let innermost = Type::new(Shape::Nat, Policy::new([clause]));
    (0..depth).fold(innermost, |inner, _| Type::new(Shape::Ref(inner), Policy::top()))
}

#[test]
fn terms_and_states() {
    let (lock, x) = (Lock::new(63).unwrap(), Var::new("x"));
    let write = Expr::Assign(Term::loc(Location::new(7)), Term::nat(u128::MAX)).into();
    let new = Expr::New(Term::var(x), references(2)).into();
    let statement = Term::from(Expr::When(lock, Expr::Open(lock, write).into(), new));
    for count in [1, 32, 20_000] {
        let body = (0..count).fold(Term::unit(), |rest, _| Term::sequence(statement.clone(), rest));
        let value = Term::lambda(x, body);
        assert!(read_back(&value) == value, "{count} statements");
        let state = State::from_iter([(Location::new(3), Cell { value, ty: references(1) })]);
        assert!(read_back(&state) == state, "{count} statements");
    }
}

#[test]
fn derivations() {
    let signature = signature();
    let five = Derivation::new(Rule::Nat, Term::nat(5u8), signature.public(Shape::Nat), vec![]);
    let secret = Type::new(Shape::Nat, Policy::top());
    let again =
        |premise, _| Derivation::new(Rule::Sub, five.term.clone(), secret.clone(), vec![premise]);
    let short = (0..3).fold(five.clone(), again);
    assert_eq!(read_back(&short), short);

    let long = read_back(&(0..50_000).fold(five.clone(), again));
    assert!(Checker::new(&signature).check(&Context::empty(&signature), &long).is_ok());
    assert_eq!(std::iter::successors(Some(&long), |step| step.premises.first()).count(), 50_001);
}

#[test]
fn worlds() {
    let (l, m) = (Location::new(0), Location::new(100));
    for depth in [0, 50_000] {
        let stores = Sides::new(l, m).map(|l| StoreTyping::unit(*l, references(depth)));
        let world = World { stores, bijection: PartialBijection::default().with(l, m).unwrap() };
        assert!(read_back(&world) == world, "a type {depth} deep");
    }
}

#[test]
fn an_actor_or_a_lock_past_the_limit_is_refused_wherever_it_stands() {
    assert_eq!(serde_json::from_str::<Actor>("63").ok(), Actor::new(63));
    assert!(serde_json::from_str::<Actor>("64").is_err());
    assert!(serde_json::from_str::<Lock>("64").is_err());
    assert!(serde_json::from_str::<Policy>(r#"[{"actor":200,"locks":[]}]"#).is_err());
    assert!(serde_json::from_str::<Attacker>(r#"{"actor":64,"capability":[]}"#).is_err());
    assert!(serde_json::from_str::<Attacker>(r#"{"actor":0,"capability":[64]}"#).is_err());
}
