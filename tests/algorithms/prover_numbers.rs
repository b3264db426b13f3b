//! The prover's arithmetic against the kernel's, and both against trying every small number.

use crate::seeds;
use fastrand::Rng;
use num_bigint::BigInt;
use whr::security::prover::arithmetic::{affine_equations, refute};
use whr_kernel::{Fact, Monomial, Numbers, Polynomial, Sign};
use whr_spec::Location;

fn polynomial(rng: &mut Rng, most_degree: usize) -> Polynomial {
    let mut term = |degree: usize| {
        let monomial = Monomial::from_iter((0..degree).map(|_| Location::new(rng.u32(..3))));
        (monomial, BigInt::from(rng.i8(-3..=3)))
    };
    [0, 1, 1, most_degree].map(&mut term).into_iter().collect()
}

fn value_at(polynomial: &Polynomial, point: [u32; 3]) -> BigInt {
    let product =
        |monomial: &[Location]| monomial.iter().map(|x| point[x.index() as usize]).product::<u32>();
    polynomial.terms().map(|(monomial, coefficient)| coefficient * product(monomial)).sum()
}

#[test]
fn facts_that_some_numbers_meet_are_never_called_impossible() {
    let mut ruled_out = 0;
    for seed in seeds(1500) {
        let rng = &mut Rng::with_seed(seed);
        let facts = [1, 1, 2, 3].map(|degree| {
            let kind = if rng.u8(..3) == 0 { Fact::zero } else { Fact::natural };
            kind(polynomial(rng, degree)).answered(rng.bool())
        });
        let Some(evidence) = refute(&facts[..3], &facts[3]) else { continue };
        ruled_out += 1;
        let known = Numbers { facts: facts[..3].into(), ..Numbers::default() };
        assert_eq!(known.show(&facts[3].negated(), &evidence), Ok(()), "{facts:?}");
        for point in (0..512).map(|bits| [bits % 8, bits / 8 % 8, bits / 64]) {
            let holds = |Fact { polynomial, sign }: &Fact| match sign {
                Sign::Zero => value_at(polynomial, point) == BigInt::ZERO,
                Sign::NonZero => value_at(polynomial, point) != BigInt::ZERO,
                Sign::Natural => value_at(polynomial, point) >= BigInt::ZERO,
            };
            assert!(!facts.iter().all(holds), "{facts:?} at {point:?}");
        }
    }
    assert!(ruled_out > 300, "{ruled_out}");
}

#[test]
fn affine_equations_hold_at_both_points_and_miss_no_sum() {
    for seed in seeds(200) {
        let rng = &mut Rng::with_seed(seed);
        let [a, b] = [(); 2].map(|()| [polynomial(rng, 2), polynomial(rng, 2)]);
        let sum = [0, 1].map(|point| a[point].plus(&b[point].scaled(&2.into())));
        let variables = Vec::from_iter((0..).map(Location::new).zip([a, b, sum]));
        let equations = affine_equations(&variables);
        assert!(!equations.is_empty(), "{variables:?}");
        for (equation, point) in
            equations.iter().flat_map(|equation| [(equation, 0), (equation, 1)])
        {
            let value =
                equation.evaluate(&|x| Some(variables[x.index() as usize].1[point].clone()));
            assert!(
                !equation.is_zero() && value.unwrap().is_zero(),
                "{equation:?} of {variables:?}"
            );
        }
    }
}
