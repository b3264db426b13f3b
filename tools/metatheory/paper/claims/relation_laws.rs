//! The laws that Section 4.1 states of Figures 5 to 7.

use super::policies::pairs;
use crate::metatheory::generate::Generator;
use crate::metatheory::paper::experiment::{Decided, Experiment, example, inline, require};
use crate::metatheory::paper::literal::{decided, holding, position};
use crate::metatheory::paper::sampling::{Draw, any_attacker};
use whr_relations::{Attacker, Binary, Position, Sides, StepIndex, World};
use whr_semantics::Observation;
use whr_spec::{Location, Printed};

const INDEX: StepIndex = StepIndex::new(7);

/// Whether terms that are related, typed or not, stay so when `change` moves them.
fn monotone(
    experiment: &mut Experiment,
    change: fn(&mut Generator, Attacker, &mut Position),
) -> Decided {
    experiment.sample(80, |experiment, generator| {
        let mut generator = generator.careless().closed().first_order();
        let (judgment, attacker) = (generator.judgment(7), any_attacker(&mut generator)?);
        let mut at = position(&judgment, Sides::both(judgment.term.clone()), &judgment.ty, INDEX);
        if judgment.term.is_value() || !experiment.relates(generator.signature(), attacker, &at)? {
            return Ok(Draw::Vacuous);
        }
        change(&mut generator, attacker, &mut at);
        let signature = generator.signature();
        let stays = experiment.relates(signature, attacker, &at)?;
        Ok(Draw::of(stays, signature, &judgment, "This does not stay related to itself."))
    })
}

pub fn worlds(experiment: &mut Experiment) -> Decided {
    monotone(experiment, |generator, _, at| {
        let store = &at.world.stores.left;
        let next = Location::new(store.get_max().map_or(0, |(l, _)| l.index() + 1));
        at.world = World::identity(&store.update(next, generator.cell_type(1)));
    })
}

pub fn indices(experiment: &mut Experiment) -> Decided {
    monotone(experiment, |generator, _, at| {
        at.index = StepIndex::new(generator.rng.u32(..INDEX.get()))
    })
}

pub fn low_equivalent_locks(experiment: &mut Experiment) -> Decided {
    monotone(experiment, |generator, attacker, at| {
        let (shared, extra) = (generator.locks(), generator.locks());
        let hidden = extra.difference(attacker.visible_locks(generator.signature(), extra));
        at.locks =
            Sides::new(at.locks.left.union(shared), at.locks.right.union(shared).union(hidden));
    })
}

/// The displayed C_Par is the one that takes locations into account.
pub fn ignoring_locations(experiment: &mut Experiment) -> Decided {
    let (figure, two_places) = (experiment.reading, example!("paper/4-same-value-two-places"));
    let by_display = experiment
        .under(figure.with(Printed::ParDisplay), |experiment| experiment.is_secure(&two_places))?;
    require(by_display && !experiment.is_secure(&two_places)?, "the two ways differ")?;
    experiment.sample(200, |experiment, generator| {
        let mut generator = generator.careless().first_order();
        let (judgment, signature) = (generator.judgment(10), generator.signature());
        let under =
            |reading| crate::security::solver::Solver { reading, ..experiment.solver(signature) };
        if !under(figure).proves(&judgment) {
            return Ok(Draw::Vacuous);
        }
        Ok(Draw::decided(
            under(figure.with(Printed::ParDisplay)),
            &judgment,
            "Only Figure 5 accepts this.",
        ))
    })
}

pub struct Compared {
    pub observations: Sides<Observation>,
    pub are_visible: bool,
    pub by_figure_6: bool,
    pub by_figure_7: bool,
}

/// Each pair of a dozen observations, and which figures relate it.
pub fn observation_pairs(experiment: &mut Experiment) -> Decided<Vec<Compared>> {
    let source = inline(&[
        "lock s",
        "lock hidden : top",
        "loc l : nat = 0",
        "loc l' : nat = 0",
        "loc b : bool = true",
        "loc h : nat^top = 0",
        "main = open s in close s in open hidden in (l := 1; l := 2; l' := 1; b := true; h := 1; h := 2)",
    ]);
    let program = experiment.load(&source)?;
    let seen: Vec<Observation> = experiment.start(&program).map(|step| step.observation).collect();
    let (signature, store) = (&program.signature, &program.context.store);
    let (universe, attacker) = (experiment.model(signature, store), holding(&program, &[])?);
    let (relation, world) = (Binary::new(universe.model(), attacker), World::identity(store));
    let compare = |(a, b): (&Observation, &Observation)| {
        Ok(Compared {
            observations: Sides::new(a.clone(), b.clone()),
            are_visible: attacker.observes(signature, a) && attacker.observes(signature, b),
            by_figure_6: decided(relation.indistinguishable(a, b, &world, INDEX))?,
            by_figure_7: decided(relation.irrelevant(a, b, &world, INDEX))?,
        })
    };
    pairs(&seen).map(compare).collect()
}

const PAIRS: &str = "all pairs of this program's observations";

pub fn irrelevance_is_weaker(experiment: &mut Experiment) -> Decided {
    let pairs = observation_pairs(experiment)?;
    let is_strict =
        pairs.iter().any(|pair| pair.are_visible && !pair.by_figure_6 && pair.by_figure_7);
    Ok(experiment.each(PAIRS, pairs.iter().map(|pair| !pair.by_figure_6 || pair.by_figure_7))?
        && is_strict)
}

pub fn invisible_is_irrelevant(experiment: &mut Experiment) -> Decided {
    let pairs = observation_pairs(experiment)?;
    experiment
        .each(PAIRS, pairs.iter().filter(|pair| !pair.are_visible).map(|pair| pair.by_figure_7))
}
