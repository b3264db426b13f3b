//! The last step of a derivation, with random types and with holes for its premises' terms.
//!
//! Only the form of each rule is here. Its side conditions, and its premises' contexts, are those
//! of the checker in `whr-spec`, so a lemma follows any change to its rule.

use crate::harness::Scene;
use whr::spec::{
    Condition, Derivation, Expr, Operator, Rule, Shape, SubtypingRule, Term, Type, Var,
};
use whr::typing::infer;

fn hole() -> Term {
    Term::unit()
}

fn step<const N: usize>(rule: Rule, expr: Expr, premises: [Type; N], ty: Type) -> Derivation {
    let premises = premises.map(|ty| Derivation::new(Rule::Unit, hole(), ty, Vec::new()));
    Derivation::new(rule, expr.into(), ty, premises.into())
}

/// A step by `rule`, whose side conditions may be false. `None` if its form is not given here.
pub fn typing(scene: &mut Scene, rule: Rule) -> Option<Derivation> {
    let (t, t1, t2) = (scene.ty(), scene.ty(), scene.ty());
    let (p, lock, x) = (scene.generator.policy(), scene.lock(), Var::new("b"));
    let bot = scene.signature.bot().clone();
    let public = |shape| Type::new(shape, bot.clone());
    let at_p = |shape| Type::new(shape, p.clone());
    let (sum, product) =
        (Shape::Sum(t1.clone(), t2.clone()), Shape::Product(t1.clone(), t2.clone()));
    let (reference, e) = (Shape::Ref(t.clone()), hole);
    Some(match rule {
        Rule::Var => step(rule, Expr::Var(x), [], t),
        Rule::Unit => step(rule, Expr::Unit, [], public(Shape::Unit)),
        Rule::Nat => {
            step(rule, Expr::Nat(scene.generator.rng.u64(..).into()), [], public(Shape::Nat))
        }
        Rule::Lambda => {
            let arrow = scene.arrow();
            step(rule, Expr::Lambda(x, e()), [arrow.result.clone()], public(Shape::Arrow(arrow)))
        }
        Rule::Open => step(rule, Expr::Open(lock, e()), [t.clone()], t),
        Rule::Opened => step(rule, Expr::Opened(lock, e()), [t.clone()], t),
        Rule::Close => step(rule, Expr::Close(lock, e()), [t.clone()], t),
        Rule::Closed => step(rule, Expr::Closed(lock, e()), [t.clone()], t),
        Rule::Prod => step(rule, Expr::Pair(e(), e()), [t1, t2], public(product)),
        Rule::Fst => step(rule, Expr::Fst(e()), [at_p(product)], t1),
        Rule::Snd => step(rule, Expr::Snd(e()), [at_p(product)], t2),
        Rule::Inl => step(rule, Expr::Inl(e()), [t1], public(sum)),
        Rule::Inr => step(rule, Expr::Inr(e()), [t2], public(sum)),
        Rule::Case => {
            // A branch can make more of its variable if it may return it.
            let t =
                [t, scene.relabel(&t1), scene.relabel(&t2)][scene.generator.rng.usize(..3)].clone();
            let case = Expr::Case(e(), x, e(), Var::new("c"), e());
            step(rule, case, [at_p(sum), t.clone(), t.clone()], t)
        }
        Rule::Sub => {
            let mut sub = subsumption(scene, t);
            sub.premise_pc = Some(p);
            sub
        }
        Rule::App => {
            let arrow = scene.arrow();
            let (argument, result) = (scene.relabel(&arrow.argument), arrow.result.clone());
            step(rule, Expr::App(e(), e()), [at_p(Shape::Arrow(arrow)), argument], result)
        }
        Rule::Deref => step(rule, Expr::Deref(e()), [at_p(reference)], scene.relabel(&t)),
        Rule::New => step(rule, Expr::New(e(), t.clone()), [scene.relabel(&t)], public(reference)),
        Rule::Loc => step(rule, Expr::Loc(scene.add_matched(&t)), [], public(reference)),
        Rule::Assign => {
            let premises = [at_p(reference), scene.relabel(&t)];
            step(rule, Expr::Assign(e(), e()), premises, public(Shape::Unit))
        }
        Rule::When => step(rule, Expr::When(lock, e(), e()), [t.clone(), t.clone()], t),
        Rule::Arithmetic => {
            let operator = *scene.generator.rng.choice(Operator::ALL)?;
            let operands = [(); 2].map(|()| Type::new(Shape::Nat, scene.generator.policy()));
            let result = at_p(operator.result(&scene.signature));
            step(rule, Expr::Arithmetic(operator, e(), e()), operands, result)
        }
        #[allow(unreachable_patterns, reason = "for the rules of extensions")]
        _ => return None,
    })
}

/// A step by any rule but `sub`, taken from the derivation of a generated term.
pub fn generated(scene: &mut Scene, rule: Rule, broken: Option<Condition>) -> Option<Derivation> {
    let mut generator = scene.generator.clone().waiving(broken.into_iter().collect());
    generator.rng = scene.generator.rng.fork();
    let (mut at, ty) = (scene.context(), scene.ty());
    // Inference finds the least policies, so a premise has a secret type only if an input does.
    at.variables = generator.context().variables;
    let term = generator.term_by(rule, &at, &ty, 8)?;
    let derivation = infer(generator.checker(), &at, &term, Some(&ty)).ok()?;
    let mut steps = std::iter::successors(Some(&derivation), |step| step.premises.first());
    steps.find(|step| step.rule == rule).cloned()
}

/// A `sub` step between two types that `rule` would compare. Each rule of Figure 3 but `sub-policy`
/// is about types without their outer policy, so it is tested beneath that one.
pub fn subtyping(scene: &mut Scene, rule: SubtypingRule) -> Derivation {
    let shape = match rule {
        SubtypingRule::Ref => Shape::Ref(scene.ty()),
        SubtypingRule::Prod => Shape::Product(scene.ty(), scene.ty()),
        SubtypingRule::Sum => Shape::Sum(scene.ty(), scene.ty()),
        SubtypingRule::Arrow => Shape::Arrow(scene.arrow()),
        SubtypingRule::Unit => Shape::Unit,
        SubtypingRule::Nat => Shape::Nat,
        _ => scene.ty().shape().clone(),
    };
    let ty = Type::new(shape, scene.generator.policy());
    subsumption(scene, ty)
}

fn subsumption(scene: &mut Scene, ty: Type) -> Derivation {
    step(Rule::Sub, hole().expr().clone(), [scene.relabel(&ty)], ty)
}
