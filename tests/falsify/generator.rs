//! The generator is held to Figures 3 and 4, through inference and the checker.

use std::collections::BTreeMap;
use whr::metatheory::generate::Generator;
use whr::relations::Judgment;
use whr::spec::{Checker, Condition, Expr, Rule, Shape, Type, Waivers};
use whr::surface::{Program, parse};
use whr::typing::infer;

fn is_typed(checker: Checker<'_>, Judgment { context, term, ty }: &Judgment) -> bool {
    infer(checker, context, term, Some(ty)).is_ok()
}

fn program(generator: &Generator, judgment: &Judgment) -> Program {
    let Judgment { context, term, ty } = judgment.clone();
    Program::from_judgment(generator.signature().clone(), context, term, Some(ty))
}

#[track_caller]
fn assert_typed(generator: &Generator, judgment: &Judgment) {
    let checker = generator.checker();
    let waived = Vec::from_iter(checker.waivers.iter());
    assert!(
        is_typed(checker, judgment),
        "{waived:?}\n{}",
        program(generator, judgment).to_source()
    );
}

#[test]
fn judgments_are_derivable_and_use_every_construct() {
    let mut uses: BTreeMap<Rule, usize> = BTreeMap::new();
    for seed in 0..3000 {
        let mut generator = Generator::new(seed);
        let judgment = generator.judgment(1 + seed as usize % 30);
        assert_typed(&generator, &judgment);
        for part in judgment.term.descendants() {
            *uses.entry(Rule::of(part.expr())).or_default() += 1;
        }
    }
    for rule in Rule::ALL.iter().filter(|rule| **rule != Rule::Sub) {
        assert!(uses.get(rule) > Some(&100), "{rule:?} is rare: {uses:?}");
    }
}

#[test]
fn terms_have_the_type_asked_for_in_the_context_given() {
    let mut found = 0;
    for seed in 0..2000 {
        let mut generator = Generator::new(seed);
        let (context, ty) = (generator.context(), generator.ty(2));
        if let Some(term) = generator.term(&context, &ty, 12) {
            assert_typed(&generator, &Judgment { context, term, ty });
            found += 1;
        }
    }
    assert!(found > 1800, "only {found} terms");
}

#[test]
fn each_rule_can_be_asked_for() {
    for rule in Rule::ALL {
        let made = (0..600).filter_map(|seed| {
            let mut generator = Generator::new(seed);
            let (context, ty) = (generator.context(), generator.ty(1));
            let term = generator.term_by(*rule, &context, &ty, 4)?;
            assert!(*rule == Rule::Sub || Rule::of(term.expr()) == *rule);
            assert_typed(&generator, &Judgment { context, term, ty });
            Some(())
        });
        assert!(made.take(30).count() > 0, "{rule:?} never applies");
    }
}

#[test]
fn a_waived_condition_is_used_and_no_other_is() {
    for condition in Condition::ALL {
        let mut needed = 0;
        for seed in 0..600 {
            let mut generator = Generator::new(seed).waiving(Waivers::NONE.with(*condition));
            let judgment = generator.judgment(8);
            assert_typed(&generator, &judgment);
            needed += usize::from(!is_typed(Checker::new(generator.signature()), &judgment));
        }
        assert!(needed > 1, "{needed} programs need {} waived", condition.name());
    }
}

#[test]
fn careless_programs_are_simply_typed_and_mostly_ill_typed() {
    let ill_typed = (0..500).filter(|seed| {
        let mut generator = Generator::new(*seed).careless();
        let judgment = generator.judgment(14);
        assert_typed(&generator, &judgment);
        !is_typed(Checker::new(generator.signature()), &judgment)
    });
    let ill_typed = ill_typed.count();
    assert!(ill_typed > 250, "only {ill_typed} of 500");
}

#[test]
fn subtypes_and_supertypes_are_such() {
    let mut proper = 0;
    for seed in 0..2000 {
        let mut generator = Generator::new(seed);
        let ty = generator.ty(3);
        let (sub, sup) = (generator.subtype(&ty), generator.supertype(&ty));
        assert_eq!(generator.checker().subtype(Condition::SubType, &sub, &ty), Ok(()));
        assert_eq!(generator.checker().subtype(Condition::SubType, &ty, &sup), Ok(()));
        proper += usize::from(sub != sup);
    }
    assert!(proper > 500, "only {proper} differ");
}

#[test]
fn the_options_leave_out_what_they_say() {
    let has_arrow = |ty: &Type| ty.contains(&|part| matches!(part.shape(), Shape::Arrow(_)));
    for seed in 0..1000 {
        let mut generator = Generator::new(seed).first_order().closed().without(&[Rule::Opened]);
        let Judgment { context, term, .. } = generator.judgment(20);
        for context in [context, generator.context()] {
            assert!(context.variables.is_empty() && !context.store.values().any(has_arrow));
        }
        for part in term.descendants() {
            assert!(!matches!(part.expr(), Expr::New(_, cell) if has_arrow(cell)));
            assert_ne!(Rule::of(part.expr()), Rule::Opened);
        }
    }
}

#[test]
fn a_seed_gives_one_judgment_and_a_file_can_state_it() {
    for seed in 0..300 {
        let mut generator = Generator::new(seed);
        let judgment = generator.judgment(16);
        assert_eq!(judgment, Generator::new(seed).judgment(16));
        let parsed = parse(&program(&generator, &judgment).to_source()).unwrap();
        assert_eq!(
            (&parsed.signature, &parsed.context),
            (generator.signature(), &judgment.context)
        );
        assert!(parsed.main.alpha_eq(&judgment.term));
    }
}
