//! The checker accepts derivations and nothing else.

use whr_spec::*;

fn signature() -> Signature {
    Signature::new(1, vec![Policy::top()]).unwrap()
}

fn leaf(term: Term, ty: Type) -> Derivation {
    Derivation::new(Rule::of(term.expr()), term, ty, Vec::new())
}

/// `l := x`, where `l` holds public numbers and `x` has this policy.
fn assignment(signature: &Signature, policy: Policy) -> (Context, Derivation) {
    let (x, l, nat) = (Var::new("x"), Location::new(0), signature.public(Shape::Nat));
    let mut at = Context::empty(signature).bind(x, &nat.with_policy(policy.clone()));
    at.store.insert(l, nat.clone());
    let target = leaf(Term::loc(l), signature.public(Shape::Ref(nat.clone())));
    let premises = vec![target, leaf(Term::var(x), nat.with_policy(policy))];
    let term = Expr::Assign(Term::loc(l), Term::var(x)).into();
    (at, Derivation::new(Rule::Assign, term, signature.public(Shape::Unit), premises))
}

#[test]
fn a_failing_side_condition_is_named_and_can_be_waived() {
    let signature = signature();
    let checker = Checker::new(&signature);
    let (at, derivation) = assignment(&signature, signature.bot().clone());
    assert_eq!(checker.check(&at, &derivation), Ok(()));

    let secretly = at.at_pc(Policy::top());
    let violation = Violation::Flow {
        condition: Condition::AssignPc,
        from: Policy::top(),
        to: signature.bot().clone(),
    };
    assert_eq!(checker.check(&secretly, &derivation), Err(violation));
    assert_eq!(
        checker.waiving(Waivers::NONE.with(Condition::AssignPc)).check(&secretly, &derivation),
        Ok(())
    );
    assert!(
        checker
            .waiving(Waivers::NONE.with(Condition::AssignFlow))
            .check(&secretly, &derivation)
            .is_err()
    );
}

#[test]
fn an_open_lock_lowers_the_written_value() {
    let (signature, lock) = (signature(), LockSet::EMPTY.with(Lock::new(0).unwrap()));
    let (at, derivation) = assignment(
        &signature,
        Policy::new([Clause { actor: Actor::new(0).unwrap(), locks: lock }]),
    );
    assert!(Checker::new(&signature).check(&at, &derivation).is_err());
    assert_eq!(Checker::new(&signature).check(&at.under(lock), &derivation), Ok(()));
}

#[test]
fn a_forged_step_is_rejected_whatever_is_waived() {
    let signature = signature();
    let (at, honest) = assignment(&signature, Policy::top());
    let lenient = Checker::new(&signature).waiving(Condition::ALL.iter().copied().collect());
    assert_eq!(lenient.check(&at, &honest), Ok(()));
    let forgeries: [fn(&mut Derivation, &Signature); 7] = [
        |step, _| step.rule = Rule::App,
        |step, _| step.rule = Rule::Sub,
        |step, _| drop(step.premises.pop()),
        |step, _| step.premises.swap(0, 1),
        |step, signature| step.ty = signature.public(Shape::Nat),
        |step, signature| step.premises[1].ty = signature.public(Shape::Nat),
        |step, signature| step.premises[1] = leaf(Term::nat(1u8), signature.public(Shape::Nat)),
    ];
    for (number, forge) in forgeries.iter().enumerate() {
        let mut forged = honest.clone();
        forge(&mut forged, &signature);
        assert!(
            matches!(lenient.check(&at, &forged), Err(Violation::NoInstance { .. })),
            "forgery {number}"
        );
    }
}

#[test]
fn a_derivation_survives_json() {
    let signature = signature();
    let (_, derivation) = assignment(&signature, Policy::top());
    let json = serde_json::to_string(&derivation).unwrap();
    assert_eq!(serde_json::from_str::<Derivation>(&json).unwrap(), derivation);
}

#[test]
fn json_cannot_break_an_invariant() {
    let policy: Policy =
        serde_json::from_str(r#"[{"actor":0,"locks":[1]},{"actor":0,"locks":[]}]"#).unwrap();
    assert_eq!(&policy, signature().bot());
    assert!(serde_json::from_str::<LockSet>("[64]").is_err());
}
