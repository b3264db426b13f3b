//! From a rule to its lemma, in the form of Lemma 4.1: each typing premise becomes a membership of
//! two terms in the relation, and each side condition is asked of both runs' lock sets.

use super::steps;
use crate::harness::{Claim, Goal, Half, Implication, Relation, Scene, Source};
use whr::relations::{Side, Sides, StepIndex};
use whr::spec::{
    Checker, Condition, Context, Derivation, Expr, LockSet, Reading, Rule, SubtypingRule, Term,
    Waivers,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subject {
    Typing(Rule),
    /// The same, with steps from the generator, which is how an extension's rule gets its lemma.
    Generated(Rule),
    Subtyping(SubtypingRule),
}

impl Subject {
    pub fn name(self) -> &'static str {
        match self {
            Self::Typing(rule) | Self::Generated(rule) => rule.name(),
            Self::Subtyping(rule) => rule.name(),
        }
    }

    pub fn conditions(self) -> impl Iterator<Item = Condition> {
        Condition::ALL.iter().copied().filter(move |condition| condition.rule_name() == self.name())
    }
}

/// The lemmas that are false without this condition. Each other lemma is stated without it, as
/// Lemma 4.1 is without `pc ⊑ τ`. `None` for an extension's condition, which both may assume.
pub fn needed_by(condition: Condition) -> Option<&'static [Half]> {
    use Condition::*;
    Some(match condition {
        OpenPc | OpenedPc | ClosePc | ClosedPc | SubPc | AppPc | NewPc | AssignPc => &[Half::Unary],
        SubPolicyFlow | SubArrowLocks | LambdaLocks | CloseRemoves | ClosedRemoves | FstResult
        | SndResult | CasePc | CaseResult | AppResult | AppCallee | AppLocks | DerefResult
        | AssignTarget | WhenPc | WhenResult | WhenElse | ArithmeticResult => &[Half::Binary],
        SubRefInvariant | SubProdFirst | SubProdSecond | SubSumLeft | SubSumRight
        | SubArrowArgument | SubArrowResult | SubArrowPc | LambdaPc | SubType | AppArgument
        | DerefContents | NewFlow | AssignFlow => &[Half::Binary, Half::Unary],
        _ => return None,
    })
}

/// Whether the binary lemma also assumes that this premise's terms are in the unary relation:
/// a function's body must be, and so must a branch that only one run may take.
fn is_confined(rule: Rule, position: usize) -> bool {
    use Rule::*;
    match rule {
        Case => position > 0,
        Var | Open | Opened | Close | Closed | Prod | Fst | Snd | Inl | Inr | Sub | App | Deref
        | New | Assign | Arithmetic => false,
        _ => true,
    }
}

#[derive(Clone, Copy)]
pub struct Lemma {
    pub subject: Subject,
    pub half: Half,
    pub reading: Reading,
    /// A condition to go against. Its instances have typed premises, which are known to be true.
    pub broken: Option<Condition>,
}

/// A step that the rule allows, and what its premises' terms are to be drawn for.
pub struct Skeleton {
    pub step: Derivation,
    pub goals: Vec<Goal>,
}

impl Lemma {
    fn waivers(self) -> Waivers {
        // In the strict reading Figure 9 has Figure 8 inside it, at every arrow.
        let concerns_arrows = |condition: &Condition| {
            use Condition::*;
            matches!(condition, LambdaLocks | SubArrowLocks | SubPolicyFlow)
        };
        let is_idle = |condition: &Condition| {
            !(self.reading.is_strict() && concerns_arrows(condition))
                && needed_by(*condition).is_some_and(|halves| !halves.contains(&self.half))
        };
        Condition::ALL.iter().copied().filter(is_idle).collect()
    }

    pub fn draw(self, seed: u64) -> Option<Instance> {
        let mut scene = Scene::in_reading(self.reading, seed);
        let Skeleton { step, mut goals } =
            skeleton(&mut scene, self.subject, self.waivers(), self.broken)?;
        let is_about_values = matches!(self.subject, Subject::Subtyping(_)) && !scene.one_in(3);
        if step.rule == Rule::Var {
            goals.push(scene.goal(step.ty.clone(), true));
        }
        goals.iter_mut().for_each(|goal| goal.is_value |= is_about_values);
        let source = if self.broken.is_some() { Source::Typed } else { Source::Any };
        let pairs = Vec::from_iter(goals.iter().map(|goal| scene.pair(goal, source)));
        let premises =
            goals.iter().zip(pairs).map(|(goal, pair)| scene.claim(goal, pair)).collect();
        let frame = Sides::new(step.term.clone(), scene.on_the_right(&step.term));
        let conclusion = scene.claim(&scene.goal(step.ty.clone(), is_about_values), frame);
        let alone = (self.half == Half::Unary).then_some(scene.side());
        Some(Instance { rule: step.rule, alone, whole: scene.implication(premises, conclusion) })
    }
}

/// Draws steps until the rule, less `waivers`, allows one; or until it does only without `broken`.
pub fn skeleton(
    scene: &mut Scene,
    subject: Subject,
    waivers: Waivers,
    broken: Option<Condition>,
) -> Option<Skeleton> {
    // A step that only the open locks allow is rare, and is where a rule most likely goes wrong.
    let seeks_locks = broken.is_none()
        && subject.conditions().next().is_some()
        && !scene.context().locks.is_empty()
        && !scene.one_in(3);
    (0..80).skip(if seeks_locks { 0 } else { 40 }).find_map(|attempt| {
        scene.pc = scene.generator.policy();
        let step = match subject {
            Subject::Typing(rule) => steps::typing(scene, rule)?,
            Subject::Generated(rule) => steps::generated(scene, rule, broken)?,
            Subject::Subtyping(rule) => steps::subtyping(scene, rule),
        };
        let weakened = broken.into_iter().fold(waivers, Waivers::with);
        let under = |locks, waivers| premise_contexts(scene, &step, locks, waivers);
        let contexts = under(scene.locks, weakened)?;
        if attempt < 40 && under(Sides::default(), weakened).is_some()
            || broken.is_some() && under(scene.locks, waivers).as_ref() == Some(&contexts)
        {
            return None;
        }
        let goal = |(premise, at): (&Derivation, &Sides<Context>)| Goal {
            ty: premise.ty.clone(),
            locks: at.map(|at| at.locks),
            pc: at.left.pc.clone(),
            bound: at.left.variables.get_min().cloned(),
            is_value: false,
        };
        Some(Skeleton { goals: step.premises.iter().zip(&contexts).map(goal).collect(), step })
    })
}

/// Each premise's context in each run, if the side conditions hold in both.
fn premise_contexts(
    scene: &Scene,
    step: &Derivation,
    locks: Sides<LockSet>,
    waivers: Waivers,
) -> Option<Vec<Sides<Context>>> {
    let at = match step.term.expr() {
        Expr::Var(x) => scene.context().bind(*x, &step.ty),
        _ => scene.context(),
    };
    let checker = Checker::new(&scene.signature).waiving(waivers);
    let runs = locks.map(|locks| checker.check_last_step(&at.under(*locks), step));
    let context = |side: Side, premise: &Derivation| {
        let mut owed = runs[side].premises.iter();
        owed.find(|(_, owed)| std::ptr::eq(*owed, premise)).map(|(at, _)| at.clone())
    };
    runs.left.verdict.as_ref().and(runs.right.verdict.as_ref()).ok()?;
    let both =
        |premise| Some(Sides::new(context(Side::Left, premise)?, context(Side::Right, premise)?));
    step.premises.iter().map(both).collect()
}

/// The construct of `frame` around these terms. `sub` and `var` add nothing to theirs.
pub fn plug<'t>(rule: Rule, frame: &Term, parts: impl Iterator<Item = &'t Term>) -> Term {
    parts.cloned().enumerate().fold(frame.clone(), |whole, (position, part)| match rule {
        Rule::Sub | Rule::Var => part,
        _ => whole.with_subterm(position, part),
    })
}

#[derive(Clone)]
pub struct Instance {
    rule: Rule,
    /// The run that the unary lemma is about.
    alone: Option<Side>,
    /// One binary premise for each of the rule's, and a conclusion whose holes are yet to be filled.
    whole: Implication,
}

impl Instance {
    pub fn implication(&self) -> Implication {
        let Implication { premises, conclusion, .. } = &self.whole;
        let terms = Sides::from_fn(|side| {
            let parts = premises.iter().map(|premise| &premise.terms[side]);
            plug(self.rule, &conclusion.terms[side], parts)
        });
        let conclusion = Claim { terms, ..conclusion.clone() };
        let unary = |claim: &Claim, side| claim.in_relation(Relation::Unary(side));
        // In the strict reading a function is in Figure 9 only if its body is related to itself.
        let is_strict_function = self.whole.reading.is_strict() && self.rule == Rule::Lambda;
        let sides = Side::BOTH.into_iter().filter(|side| self.alone != Some(side.other()));
        let in_itself =
            sides.filter(|_| is_strict_function).map(|side| premises[0].in_itself(side));
        let (premises, conclusion): (Vec<Claim>, _) = match self.alone {
            Some(side) => (
                premises.iter().map(|claim| unary(claim, side)).collect(),
                unary(&conclusion, side),
            ),
            None => {
                let confined = (premises.iter().enumerate())
                    .filter(|(position, _)| is_confined(self.rule, *position))
                    .flat_map(|(_, claim)| Side::BOTH.map(|side| unary(claim, side)));
                (premises.iter().cloned().chain(confined).collect(), conclusion)
            }
        };
        let premises = premises.into_iter().chain(in_itself).collect();
        Implication { premises, conclusion, ..self.whole.clone() }
    }

    /// A counterexample in which no term can give way to a part of it, and no smaller index will do.
    pub fn shrink(&self) -> Implication {
        let smaller = |known: &Self| known.simpler().find(|next| next.implication().is_refuted());
        std::iter::successors(Some(self.clone()), smaller).last().unwrap().implication()
    }

    fn simpler(&self) -> impl Iterator<Item = Self> {
        let mut simpler = Vec::new();
        for (position, premise) in self.whole.premises.iter().enumerate() {
            let parts = premise.terms.map(|term| Vec::from_iter(term.descendants().cloned()));
            let is_closed = |term: &&Term| {
                let bound = premise.bound.as_ref().map(|(x, _)| *x);
                term.free_variables().into_iter().all(|x| Some(x) == bound)
            };
            for left in parts.left.iter().filter(is_closed) {
                for right in parts.right.iter().filter(is_closed) {
                    let mut next = self.clone();
                    next.whole.premises[position].terms = Sides::new(left.clone(), right.clone());
                    simpler.extend(
                        (next.whole.premises[position].terms != premise.terms).then_some(next),
                    );
                }
            }
        }
        let at = |index: StepIndex| {
            let mut next = self.clone();
            let Implication { premises, conclusion, .. } = &mut next.whole;
            premises.iter_mut().chain([conclusion]).for_each(|claim| claim.index = index);
            next
        };
        simpler.into_iter().chain(self.whole.conclusion.index.below().take(1).map(at))
    }
}
