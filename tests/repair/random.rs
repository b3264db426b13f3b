//! Saturation on generated programs. Whatever it finds has a type, and behaves as the original.

use crate::{AMPLE, DECLARATIONS, support};
use fastrand::Rng;
use whr::limits::Deadline;
use whr::metatheory::generate::Generator;
use whr::relations::Judgment;
use whr::repair::{Limits, behaviour::compare, saturate};
use whr::spec::{Checker, Signature};
use whr::typing::infer;

/// `None` if the term is typed already, and otherwise whether another was found.
fn mends(signature: &Signature, judgment: &Judgment) -> Option<bool> {
    let is_typed =
        |term| infer(Checker::new(signature), &judgment.context, term, Some(&judgment.ty)).is_ok();
    if is_typed(&judgment.term) {
        return None;
    }
    let found =
        saturate(signature, judgment, Limits { nodes: 20_000, time: AMPLE, may_copy: true });
    if let Ok(found) = &found {
        let agreement = compare(signature, judgment, &found.term, 16, Deadline::NEVER);
        assert!(is_typed(&found.term) && agreement.is_ok(), "{agreement:?}: {:?}", judgment.term);
    }
    Some(found.is_ok())
}

#[test]
fn careless_programs() {
    let mended = (0..400).filter(|seed| {
        let mut generator = Generator::new(*seed).careless();
        let judgment = generator.judgment(8 + *seed as usize % 24);
        mends(generator.signature(), &judgment) == Some(true)
    });
    assert!(mended.count() >= 20);
}

/// The `public` statements in order, with secret ones strewn among them, and secret tests around
/// runs of them that are disguised anew in each branch.
fn disguise(public: &[String], depth: usize, rng: &mut Rng) -> String {
    let (mut parts, mut rest) = (Vec::new(), public);
    loop {
        let secret =
            ["k := 1", "k2 := !k + !l", "quiet 2", "()", "(let x = !k in k2 := x)", "h := b"];
        parts.extend(rng.bool().then(|| rng.choice(secret).unwrap().to_string()));
        if rest.is_empty() {
            return format!("({})", [parts, vec!["()".into()]].concat().join("; "));
        }
        let (run, later) = rest.split_at(if depth == 0 { 1 } else { rng.usize(1..=rest.len()) });
        parts.push(match depth.checked_sub(1) {
            None => run[0].clone(),
            Some(depth) => {
                let test = rng.choice(["!h", "!h2", "b", "pin > 1", "quiet 0 == 1"]).unwrap();
                let [yes, no] = [(); 2].map(|()| disguise(run, rng.usize(..=depth), rng));
                format!("(if {test} then {yes} else {no})")
            }
        });
        rest = later;
    }
}

#[test]
fn every_disguise_of_public_statements_is_seen_through() {
    let statements = ["l := 1", "m := !l", "f 3", "(open s in l := 2)", "l := n", "new(1, nat)"];
    for seed in 0..150 {
        let mut rng = Rng::with_seed(seed);
        let count = rng.usize(1..6);
        let public =
            Vec::from_iter((0..count).map(|_| rng.choice(statements).unwrap().to_string()));
        let main = disguise(&public, 3, &mut rng);
        let program = support::program(&format!("{DECLARATIONS}main : unit = {main}"));
        let judgment =
            Judgment { context: program.context, term: program.main, ty: program.ty.unwrap() };
        assert_eq!(mends(&program.signature, &judgment), Some(true), "{main}");
    }
}
