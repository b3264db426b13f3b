//! An instance of a lemma, and how to tell a counterexample from an artefact of the finite model.

use super::{Claim, Relation, Scene, Tally};
use whr::relations::{Attacker, Reached, Side, Sides, StepIndex, Truth};
use whr::security::refuter::universe::{Bounds, Finite};
use whr::spec::{Context, Printed, Reading, Shape, Signature, Term};
use whr::surface::Program;

/// How many choices of values each quantifier gets.
const WIDTH: usize = 4;
/// The same, where a premise is under suspicion.
const WIDER: [usize; 3] = [12, 40, 160];
const MOST_OFFERS: u64 = 4_000;
/// Below this index nearly anything is related, so an instance counts towards no floor.
const TELLING_INDEX: u32 = 4;

#[derive(Clone)]
pub struct Implication {
    pub signature: Signature,
    pub reading: Reading,
    pub attacker: Attacker,
    pub premises: Vec<Claim>,
    pub conclusion: Claim,
}

enum Verdict {
    /// A premise fails.
    Vacuous,
    /// The premises and the conclusion hold in the finite model.
    Confirmed(Reached),
    /// A game has too many positions to finish.
    TooBig,
    /// The conclusion fails, but only in the finite model, or a premise fails in a wider one.
    Artefact,
    /// The conclusion fails in the paper's relation, and no model tried refutes a premise.
    Refuted,
}

impl Scene {
    pub fn implication(&self, premises: Vec<Claim>, conclusion: Claim) -> Implication {
        let (signature, reading) = (self.signature.clone(), self.reading);
        Implication { signature, reading, attacker: self.attacker, premises, conclusion }
    }
}

impl Implication {
    pub fn with_printed(self, place: Printed) -> Self {
        Self { reading: self.reading.with(place), ..self }
    }

    fn claims(&self) -> impl Iterator<Item = &Claim> {
        self.premises.iter().chain([&self.conclusion])
    }

    fn decide(&self, claim: &Claim, bounds: Bounds) -> (Truth, Reached) {
        let terms = self.claims().flat_map(|claim| [&claim.terms.left, &claim.terms.right]);
        let (store, terms) = (&claim.world.stores.left, Vec::from_iter(terms));
        let universe = Finite::new(&self.signature, self.reading, bounds, store, &terms)
            .limited_to(MOST_OFFERS * (bounds.width / WIDTH) as u64);
        claim.decide(universe.model(), self.attacker)
    }

    fn judge(&self) -> Verdict {
        let model = Bounds::finite_model(WIDTH);
        for premise in &self.premises {
            match self.decide(premise, model).0 {
                Truth::Holds => {}
                Truth::Fails(_) => return Verdict::Vacuous,
                Truth::Unknown => return Verdict::TooBig,
            }
        }
        match self.decide(&self.conclusion, model) {
            (Truth::Holds, reached) => Verdict::Confirmed(reached),
            (Truth::Unknown, _) => Verdict::TooBig,
            _ if self.survives_scrutiny() => Verdict::Refuted,
            _ => Verdict::Artefact,
        }
    }

    fn survives_scrutiny(&self) -> bool {
        // With its gaps admitted, a sample refutes only what is false.
        let sampled = Bounds { closed: false, ..Bounds::finite_model(WIDTH) };
        let holds_at = |width| {
            let wider = Bounds { every_index: false, ..Bounds::finite_model(width) };
            self.premises.iter().all(|premise| self.decide(premise, wider).0.holds())
        };
        self.decide(&self.conclusion, sampled).0.fails() && WIDER.into_iter().all(holds_at)
    }

    pub fn is_refuted(&self) -> bool {
        matches!(self.judge(), Verdict::Refuted)
    }

    /// Counts this instance, and says whether it is one that held at a telling index.
    /// A counterexample fails the test, once `shrink` has made it small.
    pub fn confirm_or(&self, tally: &mut Tally, shrink: impl FnOnce() -> Self) -> bool {
        match self.judge() {
            Verdict::Refuted => panic!("the lemma is false:\n{}", shrink()),
            Verdict::Vacuous => tally.count("a premise failed"),
            Verdict::TooBig => {
                tally.count("too big");
                let is_rare = tally.get("too big") <= 10 + tally.get("drawn") / 10;
                assert!(is_rare, "too many instances are left undecided, such as\n{self}");
            }
            Verdict::Artefact => {
                tally.count("artefact");
                let is_rare = tally.get("artefact") <= 5 + tally.get("drawn") / 50;
                assert!(is_rare, "too many instances are put down to the model, such as\n{self}");
            }
            Verdict::Confirmed(_) if self.conclusion.index.get() < TELLING_INDEX => {
                tally.count("held at a small index")
            }
            Verdict::Confirmed(reached) => {
                self.count_kinds(tally);
                tally.count_clauses(reached);
                return true;
            }
        }
        false
    }

    pub fn confirm(&self, tally: &mut Tally) -> bool {
        self.confirm_or(tally, || self.clone())
    }

    fn count_kinds(&self, tally: &mut Tally) {
        let Claim { world, locks, .. } = &self.conclusion;
        let differs = |claim: &Claim| {
            !matches!(claim.relation, Relation::Unary(_))
                && super::scene::to_the_right(&claim.world, &claim.terms.left) != claim.terms.right
        };
        let is_ill_typed = |claim: &Claim| claim.is_ill_typed(&self.signature);
        tally.count("held");
        tally.count_if(self.premises.iter().any(differs), "different terms");
        tally.count_if(self.premises.iter().any(is_ill_typed), "ill-typed");
        tally.count_if(world.bijection.pairs().any(|(left, right)| left != right), "β ≠ id");
        let has_unmatched = |side| world.unmatched(side).next().is_some();
        tally.count_if(Side::BOTH.into_iter().any(has_unmatched), "unmatched cells");
        tally.count_if(locks.left != locks.right, "Σ ≠ Σ'");
    }
}

impl std::fmt::Display for Implication {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self { signature, attacker, premises, conclusion, .. } = self;
        let (world, context) = (&conclusion.world, Context::empty(signature));
        let program = Program::from_judgment(signature.clone(), context, Term::unit(), None);
        let (printer, names) = (program.printer(), &program.names);
        for lock in signature.locks().iter() {
            let policy = printer.policy(signature.lock_policy(lock));
            writeln!(out, "  lock {} : {policy}", names.lock(lock))?;
        }
        let (actor, capability) = (&names.actors[attacker.actor.index()], attacker.capability);
        writeln!(
            out,
            "  attacker {actor}, of {:?}, with {}",
            names.actors,
            printer.locks(capability)
        )?;
        for side in Side::BOTH {
            for (l, ty) in &world.stores[side] {
                let partner =
                    world.bijection.partner(side, *l).map(|l| names.location(l).to_string());
                let (l, partner) = (names.location(*l), partner.unwrap_or("nothing".into()));
                writeln!(out, "  {side:?} {l} : {}, matched with {partner}", printer.ty(ty))?;
            }
        }
        for premise in premises {
            writeln!(out, "  given    {}", premise.describe(printer))?;
        }
        write!(out, "  but not  {}", conclusion.describe(printer))
    }
}

#[test]
fn a_premise_that_holds_only_in_a_narrow_model_refutes_nothing() {
    let file = crate::support::program("main : nat -> nat = fun x -> if x == 9 then () () else 0");
    let mut scene = Scene::new(0);
    scene.index = StepIndex::new(10);
    let unary = |term: &Term, ty| {
        let goal = scene.goal(ty, false);
        let claim = scene.claim(&goal, Sides::both(term.clone()));
        claim.in_relation(Relation::Unary(Side::Left))
    };
    let function = unary(&file.main, file.ty.unwrap());
    let call = Term::app(file.main.clone(), Term::nat(9u8));
    let conclusion = unary(&call, scene.signature.public(Shape::Nat));
    assert!(matches!(scene.implication(vec![function], conclusion).judge(), Verdict::Artefact));
}
