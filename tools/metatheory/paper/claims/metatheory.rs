//! The lemmas and theorems, on seeded samples.

use crate::metatheory::generate::Generator;
use crate::metatheory::knowledge::{KnowledgeVerdict, Options, analyse};
use crate::metatheory::paper::experiment::{Decided, Experiment, require};
use crate::metatheory::paper::literal::{decided, position};
use crate::metatheory::paper::sampling::{Draw, any_attacker, program_of};
use crate::typing::attempt;
use whr_relations::flow_locks::Prefixes;
use whr_relations::{
    Attacker, Binary, Instance, Judgment, PartialBijection, Position, Sides, StepIndex, Truth,
    Unary, UnaryPosition,
};
use whr_spec::{Checker, Clause, Expr, Policy, Rule, Shape, Signature, Term, Type};

const INDEX: StepIndex = StepIndex::new(8);
const INSTANCES: usize = 3;
/// It is typed, and as printed it is a value that is no number.
const PROJECTION: &[&str] = &["main : nat = fst (1, 2)"];

/// Draws terms that are mostly ill-typed, and looks at each step of their would-be derivations. If
/// the step's side conditions hold and the solver proves its premises, its conclusion must be secure.
/// A term passes only if every such step of it is proved.
pub fn rules_are_admissible(experiment: &mut Experiment, only: Option<Rule>) -> Decided {
    let test = |experiment: &Experiment, signature: &Signature, Judgment { context, term, ty }| {
        let checker = Checker::new(signature);
        let whole =
            attempt(checker, &context, &term, Some(&ty)).map_err(|_| "a term has no shape")?;
        let (mut pending, mut case) = (vec![(context, &whole.derivation)], Draw::Vacuous);
        while let Some((at, derivation)) = pending.pop() {
            let judgment = |(at, claim): &(_, &whr_spec::Derivation)| Judgment {
                context: Clone::clone(at),
                term: claim.term.clone(),
                ty: claim.ty.clone(),
            };
            let step = checker.check_last_step(&at, derivation);
            let solver = experiment.solver(signature);
            if step.verdict.is_ok()
                && only.is_none_or(|rule| rule == derivation.rule)
                && !step.premises.is_empty()
                && step.premises.iter().all(|premise| solver.proves(&judgment(premise)))
            {
                let reason = format!(
                    "The premises of `{}` are secure, and this is not.",
                    derivation.rule.name()
                );
                match Draw::decided(solver, &judgment(&(at, derivation)), &reason) {
                    failed @ Draw::Failed(_) => return Ok(failed),
                    _ if matches!(case, Draw::Undecided) => {}
                    draw => case = draw,
                }
            }
            pending.extend(step.premises);
        }
        Ok(case)
    };
    Ok(experiment.holds_of(PROJECTION, test)?
        && experiment.sample(300, |experiment, generator| {
            let mut generator = generator.careless().first_order();
            let judgment = generator.judgment(10);
            test(experiment, generator.signature(), judgment)
        })?)
}

/// Typed judgments, each with a few instances of its variables.
fn fundamental(
    experiment: &mut Experiment,
    conclusion: fn(&Binary<'_>, &Judgment, Instance) -> Truth,
) -> Decided {
    let test = |experiment: &Experiment, signature: &Signature, judgment: Judgment, attacker| {
        let universe = experiment.model(signature, &judgment.context.store);
        let relation = Binary::new(universe.model(), attacker);
        let instances = universe.instances(&judgment, attacker, INDEX).take(INSTANCES);
        let mut played = 0;
        let truth = Truth::for_all(instances, |instance| {
            played += 1;
            conclusion(&relation, &judgment, instance)
        });
        if played == 0 {
            return Ok(Draw::Vacuous);
        }
        Ok(Draw::of(
            decided(truth)?,
            signature,
            &judgment,
            "This is typed, and not in the relation.",
        ))
    };
    Ok(experiment.holds_of(PROJECTION, |it, signature, judgment| {
        test(it, signature, judgment, weakest(signature)?)
    })? && experiment.sample(150, |experiment, mut generator| {
        let (judgment, attacker) = (generator.judgment(8), any_attacker(&mut generator)?);
        test(experiment, generator.signature(), judgment, attacker)
    })?)
}

fn weakest(signature: &Signature) -> Decided<Attacker> {
    Attacker::all(signature).next().ok_or_else(|| "there is no attacker".into())
}

pub fn binary_fundamental(experiment: &mut Experiment) -> Decided {
    fundamental(experiment, |relation, judgment, Instance { world, gamma, index, .. }| {
        let terms = gamma.map(|gamma| judgment.term.close(gamma));
        relation.expressions(&Position { world, ..position(judgment, terms, &judgment.ty, index) })
    })
}

pub fn unary_fundamental(experiment: &mut Experiment) -> Decided {
    fundamental(experiment, |relation, judgment, Instance { world, gamma, .. }| {
        let at = unary_position(judgment, judgment.term.close(&gamma.left));
        relation.unary().expression(&UnaryPosition { store: world.stores.left, ..at })
    })
}

fn unary_position(Judgment { context, ty, .. }: &Judgment, term: Term) -> UnaryPosition {
    let (store, ty, pc) = (context.store.clone(), ty.clone(), context.pc.clone());
    UnaryPosition { term, store, index: INDEX, ty, pc }
}

fn is_confined(experiment: &Experiment, signature: &Signature, at: &UnaryPosition) -> Decided {
    decided(Unary::new(experiment.model(signature, &at.store).model()).expression(at))
}

/// Each case that passes is proved by the solver, for all attackers and at all indices.
pub fn security(experiment: &mut Experiment) -> Decided {
    let test = |experiment: &Experiment, signature: &Signature, judgment: Judgment| {
        Ok(Draw::decided(experiment.solver(signature), &judgment, "This is typed, and insecure."))
    };
    Ok(experiment.holds_of(PROJECTION, test)?
        && experiment.sample(400, |experiment, mut generator| {
            let judgment = generator.judgment(10);
            test(experiment, generator.signature(), judgment)
        })?)
}

/// `τ'` is `τ` behind the locks that are open in both runs, so that `τ'(Σ) <: τ` for each.
pub fn new_is_compatible(experiment: &mut Experiment) -> Decided {
    experiment.sample(120, |experiment, generator| {
        let mut generator = generator.closed().first_order();
        let (context, attacker) =
            (generator.context().under(generator.locks()), any_attacker(&mut generator)?);
        let cell = generator.cell_type(1);
        let behind =
            |clause: &Clause| Clause { locks: clause.locks.union(context.locks), ..*clause };
        let ty = cell.with_policy(Policy::new(cell.policy().clauses().iter().map(behind)));
        let Some(terms) = two_terms(&mut generator, &context, &ty) else {
            return Ok(Draw::Vacuous);
        };
        let extra = generator.locks();
        let hidden = extra.difference(attacker.visible_locks(generator.signature(), extra));
        let locks = Sides::new(context.locks, context.locks.union(hidden));
        let (signature, new) =
            (generator.signature(), terms.map(|e| Term::from(Expr::New(e.clone(), cell.clone()))));
        let judgment =
            Judgment { context, term: new.left.clone(), ty: signature.public(Shape::Ref(cell)) };
        let at = |terms, ty| Position { locks, ..position(&judgment, terms, ty, INDEX) };
        if !experiment.relates(signature, attacker, &at(terms, &ty))? {
            return Ok(Draw::Vacuous);
        }
        let is_related = experiment.relates(signature, attacker, &at(new, &judgment.ty))?;
        Ok(Draw::of(is_related, signature, &judgment, "Only what this allocates is related."))
    })
}

/// Two typed terms, which are one and the same half of the time.
fn two_terms(generator: &mut Generator, at: &whr_spec::Context, ty: &Type) -> Option<Sides<Term>> {
    let left = generator.term(at, ty, 5)?;
    let right = if generator.rng.bool() { left.clone() } else { generator.term(at, ty, 5)? };
    Some(Sides::new(left, right))
}

/// The lemma is for every `β`. Here it is empty.
pub fn high_expressions(experiment: &mut Experiment) -> Decided {
    let test = |experiment: &Experiment,
                signature: &Signature,
                judgment: Judgment,
                right: Term,
                attacker| {
        let terms = Sides::new(judgment.term.clone(), right);
        for term in [&terms.left, &terms.right] {
            if !is_confined(experiment, signature, &unary_position(&judgment, term.clone()))? {
                return Ok(Draw::Vacuous);
            }
        }
        let other = program_of(signature, &judgment).printer().term(&terms.right);
        let mut at = position(&judgment, terms, &judgment.ty, INDEX);
        at.world.bijection = PartialBijection::default();
        let reason = format!("With β empty, this is not related to: {other}");
        Ok(Draw::of(experiment.relates(signature, attacker, &at)?, signature, &judgment, &reason))
    };
    // As printed, a cell outside `β` may hold anything.
    let read = ["loc l : nat", "pc top", "main : nat^top = !l"];
    Ok(experiment.holds_of(&read, |it, signature, judgment| {
        test(it, signature, judgment, Term::nat(0u8), weakest(signature)?)
    })? && experiment.sample(200, |experiment, generator| {
        let mut generator = generator.closed().first_order();
        let (pc, attacker): (_, Attacker) = (generator.policy(), any_attacker(&mut generator)?);
        let context = generator.context().at_pc(pc.clone());
        let ty = context.store.values().next().ok_or("there is no cell")?.raise(&pc);
        let terms = two_terms(&mut generator, &context, &ty).filter(|_| !attacker.sees(&pc));
        let Some(Sides { left: term, right }) = terms else { return Ok(Draw::Vacuous) };
        test(experiment, generator.signature(), Judgment { context, term, ty }, right, attacker)
    })?)
}

pub fn unary_ignores_labels(experiment: &mut Experiment) -> Decided {
    experiment.sample(100, |experiment, generator| {
        let mut generator = generator.careless().closed().first_order();
        let judgment = generator.judgment(6);
        let mut shape = judgment.ty.shape().clone();
        if let Shape::Arrow(arrow) = &mut shape {
            arrow.locks = generator.locks();
        }
        let (ty, signature) = (Type::new(shape, generator.policy()), generator.signature());
        if ty == judgment.ty {
            return Ok(Draw::Vacuous);
        }
        let at = unary_position(&judgment, judgment.term.clone());
        let agree = is_confined(experiment, signature, &at)?
            == is_confined(experiment, signature, &UnaryPosition { ty, ..at })?;
        Ok(Draw::of(agree, signature, &judgment, "Figure 9 judges this by its labels."))
    })
}

/// A case counts if the solver proves it, and runs from two states meet Definition 5.2's premises.
pub fn implies_flow_lock_security(experiment: &mut Experiment) -> Decided {
    experiment.sample(600, |experiment, generator| {
        let mut generator = generator.careless().first_order();
        let (judgment, signature) = (generator.judgment(12), generator.signature());
        if !experiment.solver(signature).proves(&judgment) {
            return Ok(Draw::Vacuous);
        }
        let options =
            Options { most_states: 32, ..experiment.knowledge_options(Prefixes::Irrelevant) };
        let report = analyse(&program_of(signature, &judgment), options)
            .map_err(|limit| limit.to_string())?;
        require(!report.out_of_time, "there is time for the search")?;
        Ok(match report.verdict {
            KnowledgeVerdict::HigherOrder => Draw::Vacuous,
            KnowledgeVerdict::Unfinished => Draw::Undecided,
            _ if report.pairs() == 0 => Draw::Vacuous,
            verdict => Draw::of(
                verdict.is_unrefuted(),
                signature,
                &judgment,
                "This is secure, and not Flow-Lock secure.",
            ),
        })
    })
}
