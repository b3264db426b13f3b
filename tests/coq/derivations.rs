//! `Checker::check` against the checker of `Spec/Derivation.v`.

use crate::extracted::{Case, compare, seeds};
use crate::support::{examples, program};
use crate::wire::put;
use std::collections::BTreeMap;
use whr::metatheory::generate::Generator;
use whr::typing::attempt;
use whr_spec::{
    Arrow, Checker, Condition, Context, Derivation, Rule, Shape, Signature, Type, Waivers,
};

#[derive(Clone, Debug)]
struct DerivationCase {
    signature: Signature,
    at: Context,
    derivation: Derivation,
}

impl DerivationCase {
    /// In turn: right, right but for one side condition, and right but for one slip.
    fn random(seed: u64) -> Option<Self> {
        let waived = Condition::ALL[(seed / 3) as usize % Condition::ALL.len()];
        let waivers = if seed % 3 == 1 { Waivers::NONE.with(waived) } else { Waivers::NONE };
        let mut generator = Generator::new(seed).waiving(waivers);
        let size = generator.rng.usize(3..25);
        let judgment = generator.judgment(size);
        let inferred =
            attempt(generator.checker(), &judgment.context, &judgment.term, Some(&judgment.ty));
        let (signature, derivation) = (generator.signature().clone(), inferred.ok()?.derivation);
        let claim = Self { signature, at: judgment.context, derivation };
        Some(if seed % 3 == 2 { claim.with_a_slip(&mut generator) } else { claim })
    }

    /// One small change, to the context or to some step. The result may still be right.
    fn with_a_slip(mut self, generator: &mut Generator) -> Self {
        let mut step = &mut self.derivation;
        while !step.premises.is_empty() && generator.rng.u8(..4) > 0 {
            let premise = generator.rng.usize(..step.premises.len());
            step = &mut step.premises[premise];
        }
        match generator.rng.u8(..14) {
            0 => self.at.pc = generator.policy(),
            1 => self.at.locks = generator.locks(),
            2 => self.at.variables = self.at.variables.into_iter().skip(1).collect(),
            3 => self.at.store = self.at.store.into_iter().skip(1).collect(),
            4 => step.rule = *generator.rng.choice(Rule::ALL).unwrap(),
            5 => step.premises.reverse(),
            6 => step.premises.truncate(step.premises.len().saturating_sub(1)),
            7 => step.term = generator.judgment(2).term,
            8 => step.ty = generator.ty(1),
            9 => {
                let premises = vec![step.clone()];
                *step = Derivation::new(Rule::Sub, step.term.clone(), step.ty.clone(), premises);
                step.premise_pc = Some(generator.policy());
            }
            10 => *step = step.clone().subsume(reannotated(&step.ty, generator)),
            _ => step.ty = reannotated(&step.ty, generator),
        }
        self
    }
}

/// `ty` with one policy or lock set drawn afresh.
fn reannotated(ty: &Type, generator: &mut Generator) -> Type {
    let shape = match (ty.shape().clone(), generator.rng.u8(..5)) {
        (Shape::Sum(a, b), 0 | 1) => Shape::Sum(reannotated(&a, generator), b),
        (Shape::Sum(a, b), 2 | 3) => Shape::Sum(a, reannotated(&b, generator)),
        (Shape::Product(a, b), 0 | 1) => Shape::Product(reannotated(&a, generator), b),
        (Shape::Product(a, b), 2 | 3) => Shape::Product(a, reannotated(&b, generator)),
        (Shape::Ref(cell), 0..3) => Shape::Ref(reannotated(&cell, generator)),
        (Shape::Arrow(arrow), part @ 0..4) => Shape::Arrow(match part {
            0 => Arrow { argument: reannotated(&arrow.argument, generator), ..arrow },
            1 => Arrow { result: reannotated(&arrow.result, generator), ..arrow },
            2 => Arrow { locks: generator.locks(), ..arrow },
            _ => Arrow { pc: generator.policy(), ..arrow },
        }),
        _ => return ty.with_policy(generator.policy()),
    };
    Type::new(shape, ty.policy().clone())
}

impl Case for DerivationCase {
    type Switches = Waivers;

    fn question(&self) -> String {
        let mut line = String::new();
        put!(&mut line; "derivation", self.signature, self.at, self.derivation.term, self.derivation);
        line
    }

    fn answer(&self, waivers: Waivers) -> String {
        let checker = Checker::new(&self.signature).waiving(waivers);
        format!("{} ", checker.check(&self.at, &self.derivation).is_ok())
    }
}

#[test]
#[ignore = "needs Coq: run proofs-notes/coq/check"]
fn the_derivations_of_the_examples_are_judged_alike() {
    let mut claims = Vec::new();
    for example in examples() {
        let program = program(&example.text);
        let checker = Checker::new(&program.signature);
        // An example whose shapes do not fit has not even a wrong derivation.
        let Ok(inferred) = attempt(checker, &program.context, &program.main, program.ty.as_ref())
        else {
            continue;
        };
        let mut generator = Generator::over(program.signature.clone(), 0);
        let claim = DerivationCase {
            signature: program.signature,
            at: program.context,
            derivation: inferred.derivation,
        };
        claims.extend((0..10).map(|_| claim.clone().with_a_slip(&mut generator)));
        claims.push(claim);
    }
    let (all, mut right) = (claims.len(), 0);
    compare(claims.into_iter(), |_, answer| right += usize::from(answer == "true "));
    println!("{all} derivations of examples, {right} right");
    assert!(right > 30 && all - right > 30);
}

#[test]
#[ignore = "needs Coq: run proofs-notes/coq/check"]
fn random_derivations_are_judged_alike_and_each_waiver_shows() {
    let in_coq = Condition::ALL.iter().filter(|premise| **premise <= Condition::ArithmeticResult);
    let mut differences: BTreeMap<Condition, usize> = in_coq.map(|premise| (*premise, 0)).collect();
    let (mut all, mut right) = (0, 0);
    compare(seeds().filter_map(DerivationCase::random), |claim, coq| {
        all += 1;
        if coq == "true " {
            return right += 1;
        }
        for (waived, count) in &mut differences {
            *count += usize::from(claim.answer(Waivers::NONE.with(*waived)) != coq);
        }
    });
    let (rarest, count) = differences.iter().min_by_key(|(_, count)| **count).unwrap();
    println!(
        "{all} derivations, {right} right; each of {} waivers shows, {} least often: {count} times",
        differences.len(),
        rarest.name()
    );
    assert!(*count > 0, "waiving {} made no difference", rarest.name());
    assert!(right > all / 4 && all - right > all / 4);
}
