//! Findings in Section 5.

use crate::metatheory::paper::experiment::{
    Decided, Experiment, example, inline, require, state_of, term,
};
use crate::metatheory::paper::literal::{INDEX, decided, holding};
use crate::metatheory::paper::row::{PaperRow, Severity, claim};
use crate::surface::Program;
use whr_relations::flow_locks::{FlowLocks, Prefixes};
use whr_relations::{Binary, Model, NoOffers, Sides, World};
use whr_semantics::State;
use whr_spec::{Location, Term};

/// It diverges in every state, and has no type.
pub const DIVERGING: &str = "fun _ -> (fun x -> x x) (fun x -> x x)";
/// It has a type, and diverges while it is stored in `l`.
const THROUGH_THE_STORE: &str = "fun x -> !l x";

fn first_order<'p>(experiment: &Experiment, program: &'p Program) -> Model<'p> {
    Model { signature: &program.signature, reading: experiment.reading, universe: &NoOffers }
}

/// For the attacker without locks, on first-order state.
pub fn definition<'p>(experiment: &Experiment, program: &'p Program) -> Decided<FlowLocks<'p>> {
    Ok(FlowLocks::new(first_order(experiment, program), holding(program, &[])?, INDEX))
}

pub const LOW_EQUIVALENCE: PaperRow =
    claim("§5", "low-equivalence", "states that agree on their low cells are low-equivalent", is_low_equivalent_to_itself)
    .repaired(
        Severity::Claim,
        "The world that low equivalence uses has the low cells only, so a low cell that refers to a secret one is related to nothing. Such a state starts no run, and Definition 5.2 holds of any program there.",
        "Let the low part of a state, and so L, also keep the secret cells that its visible cells reach.",
    )
    .reworded(is_related_to_the_cells_it_reaches);

fn is_low_equivalent_to_itself(experiment: &mut Experiment) -> Decided {
    let source = example!("findings/low-equivalence");
    let program = experiment.load(&source)?;
    let state = state_of(&program);
    let answer = decided(definition(experiment, &program)?.low_equivalent(&state, &state))?;
    let is = if answer { "is" } else { "is not" };
    experiment.remark(format!("This state {is} low-equivalent to itself."));
    let is_leak_found = experiment.knowledge_differs(&source, Prefixes::Irrelevant)?;
    require(answer == is_leak_found, "the leak is found just if the state starts a run")?;
    Ok(answer)
}

fn is_related_to_the_cells_it_reaches(experiment: &mut Experiment) -> Decided {
    let program = experiment.load(&example!("findings/low-equivalence"))?;
    let state = state_of(&program);
    let low = definition(experiment, &program)?.low(&state);
    let mentions = |value: &Term, l| value.locations_from(Location::new(0)).any(|own| own == l);
    let is_kept = |l| low.cells().any(|(own, cell)| own == l || mentions(&cell.value, l));
    let kept = state.cells().filter(|(l, _)| is_kept(*l));
    let kept = State::from_iter(kept.map(|(l, cell)| (l, cell.clone())));
    let relation = Binary::new(first_order(experiment, &program), holding(&program, &[])?);
    let world = World::identity(&kept.typing());
    let answer = decided(relation.states(Sides::new(&state, &kept), &world, INDEX))?;
    let is = if answer { "is" } else { "is not" };
    experiment.remark(format!("In the world of its low cells and those they refer to, this state {is} related to its low part."));
    Ok(answer)
}

pub const FLOW_LOCK_PREFIX: PaperRow =
    claim("Def. 5.2", "flow-lock-prefix", "with no lock open, a step teaches the attacker nothing", |experiment| {
        let source = example!("findings/flow-lock-prefix");
        Ok(experiment.knowledge_differs(&source, Prefixes::Irrelevant)?
            || experiment.knowledge_differs(&source, Prefixes::Indistinguishable)?)
    })
    .repaired(
        Severity::Claim,
        "Prefixes are compared in `(θ, θ, id)`, which has no fresh location. Once a fresh reference has been written in view, no two prefixes look alike, and the definition asks for nothing more.",
        "Compare prefixes in some future world, as knowledge sets do. Theorem 5.1 is then false: see `late-reference`.",
    )
    .reworded(|experiment| {
        experiment.knowledge_differs(&example!("findings/flow-lock-prefix"), Prefixes::InSomeFuture)
    });

pub const LATE_REFERENCE: PaperRow =
    claim("Thm. 5.1", "late-reference", "(not claimed) it survives our repair of `flow-lock-prefix`", |experiment| {
        let source = example!("findings/late-reference");
        require(experiment.is_typed(&source)?, "the program is typed, and so secure")?;
        let is_rejected_as_printed = experiment.knowledge_differs(&source, Prefixes::Irrelevant)?;
        require(!is_rejected_as_printed, "Definition 5.2 as printed accepts it")?;
        Ok(!experiment.knowledge_differs(&source, Prefixes::InSomeFuture)?)
    })
    .proved(&["late_reference_refutes"])
    .unrepaired(
        Severity::Note,
        "A typed program releases one of two fresh references, and later shows which with no lock open. The logical relation counts that as part of the release. Knowledge sets, once prefixes can match fresh locations, count it as new. Theorem 5.1 as printed is not refuted.",
    );

pub const FLOW_LOCK_EXAMPLE: PaperRow =
    claim("§5", "flow-lock-example", "one L gives a run that writes its f, and one that writes λx. 6", |experiment| {
        Ok(gives_both_runs(experiment, DIVERGING)? | gives_both_runs(experiment, THROUGH_THE_STORE)?)
    })
    .repaired(
        Severity::Slip,
        "Each run exists for some f, but no one f gives both. The run that writes f needs f to have a type. The other needs f to be related to `λx. 6`, and a typed f is not: it can diverge only through the store, which Figure 5 chooses anew at each step.",
        "Keep the untyped f in L, and compare the runs that write `λx. 5` and `λx. 6`. The conclusion stands.",
    )
    .reworded(two_constant_functions_differ);

/// A run starts from a typed state that is low-equivalent to `L`, which here maps `l` to `f`.
fn gives_both_runs(experiment: &mut Experiment, f: &str) -> Decided {
    let (cell, main) =
        (format!("loc l : unit -> nat = {THROUGH_THE_STORE}"), format!("main : unit -> nat = {f}"));
    let source = inline(&[&cell, &main]);
    let writes_f = experiment.is_typed(&source)? && experiment.are_related(&source, [f, f])?;
    let writes_six = experiment.are_related(&source, [f, "fun x -> 6"])?;
    let [first, second] = [writes_f, writes_six].map(|exists| if exists { "a" } else { "no" });
    experiment.remark(format!(
        "So with this f in L, {first} run writes f, and {second} run writes `fun x -> 6`."
    ));
    require(writes_f || writes_six, "each f gives one of the runs")?;
    Ok(writes_f && writes_six)
}

fn two_constant_functions_differ(experiment: &mut Experiment) -> Decided {
    let source = inline(&["loc l : unit -> nat = fun x -> 5", "main : unit = l := !l"]);
    let diverging = term(&experiment.load(&source)?, DIVERGING)?;
    let has_it = |state: &State| state.cells().any(|(_, cell)| cell.value.alpha_eq(&diverging));
    experiment.knowledge(&source, Prefixes::Irrelevant, |report| {
        let mut violated = report.views.iter().filter(|view| view.is_violated());
        violated.any(|view| has_it(&view.low) && !view.runs.iter().any(|run| has_it(&run.start)))
    })
}
