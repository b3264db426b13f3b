//! Whole judgments, for the tests of Definition 4.3 and of Figure 4.

use whr::relations::{Attacker, Judgment, StepIndex, Truth, secure};
use whr::security::refuter::universe::{Bounds, Finite};
use whr::spec::{Checker, Derivation, Reading, Signature};
use whr::surface::Program;
use whr::typing::infer;

pub fn derivation(signature: &Signature, judgment: &Judgment) -> Option<Derivation> {
    infer(Checker::new(signature), &judgment.context, &judgment.term, Some(&judgment.ty)).ok()
}

/// Definition 4.3 for every attacker. If the model is not `closed`, a failure is a real one.
pub fn is_secure(
    signature: &Signature,
    reading: Reading,
    judgment: &Judgment,
    closed: bool,
) -> Truth {
    let bounds = Bounds { closed, every_index: false, ..Bounds::finite_model(4) };
    let (store, term) = (&judgment.context.store, &judgment.term);
    let universe = Finite::new(signature, reading, bounds, store, &[term]).limited_to(5_000);
    let instances = Attacker::all(signature)
        .flat_map(|attacker| universe.instances(judgment, attacker, StepIndex::new(24)));
    secure(universe.model(), judgment, instances)
}

/// The judgment as a `.whr` file.
pub fn source(signature: &Signature, judgment: &Judgment) -> String {
    let Judgment { context, term, ty } = judgment.clone();
    Program::from_judgment(signature.clone(), context, term, Some(ty)).to_source()
}
