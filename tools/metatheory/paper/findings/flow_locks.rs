//! Findings in Section 5.

use crate::metatheory::knowledge::Verdict;
use crate::metatheory::paper::lab::{Lab, Tested, example, given, inline, state_of, term};
use crate::metatheory::paper::literal::{INDEX, decided, holding};
use crate::metatheory::paper::row::{Row, Severity, claim};
use crate::surface::Program;
use whr_relations::flow_locks::{FlowLocks, Prefixes};
use whr_relations::{Binary, Model, NoOffers, Sides, World};
use whr_semantics::State;
use whr_spec::Term;

pub const DIVERGING: &str = "fun _ -> (fun x -> x x) (fun x -> x x)";

fn first_order<'p>(lab: &Lab, program: &'p Program) -> Model<'p> {
    Model { signature: &program.signature, reading: lab.reading, universe: &NoOffers }
}

/// For the attacker without locks, on first-order state.
pub fn definition<'p>(lab: &Lab, program: &'p Program) -> Tested<FlowLocks<'p>> {
    Ok(FlowLocks::new(first_order(lab, program), holding(program, &[])?, INDEX))
}

pub const LOW_EQUIVALENCE: Row =
    claim("§5", "low-equivalence", "a well-typed state is low-equivalent to itself", |lab| {
        let source = example!("findings/low-equivalence");
        let program = lab.load(&source)?;
        let state = state_of(&program);
        let (truth, world) = match lab.is_as_printed {
            true => (definition(lab, &program)?.low_equivalent(&state, &state), "its low cells"),
            false => {
                let relation = Binary::new(first_order(lab, &program), holding(&program, &[])?);
                let low = definition(lab, &program)?.low(&state);
                let is_reached = |l| low.cells().any(|(own, cell)| own == l || cell.value.descendants().any(|part| *part == Term::loc(l)));
                let kept = State::from_iter(state.cells().filter(|(l, _)| is_reached(*l)).map(|(l, cell)| (l, cell.clone())));
                let world = World::identity(&kept.typing());
                (relation.states(Sides::new(&state, &kept), &world, INDEX), "its low cells and those they refer to")
            }
        };
        let answer = decided(truth)?;
        let is = if answer { "is" } else { "is not" };
        lab.note(format!("In the world of {world}, this state {is} related to its low part."));
        if lab.is_as_printed {
            given(answer == lab.knowledge_differs(&source, Prefixes::Irrelevant)?, "only a run can leak")?;
        }
        Ok(answer)
    })
    .repaired(
        Severity::Claim,
        "The world that low equivalence uses has the low cells only, so a low cell that refers to a secret one is related to nothing. Such a state starts no run, and Definition 5.2 holds of any program there.",
        "Let the low part of a state, and so L, also keep the secret cells that its visible cells reach.",
    );

pub const LAST_VISIBLE_STEP: Row =
    claim("Def. 5.1", "last-visible-step", "Σ′ is the active lock set of the final step", |lab| {
        let source = inline(&["lock hidden : top", "loc l : nat = 0", "main = open hidden in l := 1"]);
        let (program, ran) = (lab.load(&source)?, lab.run(&source)?);
        let execution = definition(lab, &program)?.execute(lab.start(&program), ran.steps.len());
        let active = *execution.active.last().ok_or("nothing is visible")?;
        lab.note(format!("Definition 5.1 gives Σ′ = {}.", program.printer().locks(active)));
        let last = ran.steps.iter().rfind(|step| lab.is_as_printed || step.observation.is_write());
        Ok(last.is_some_and(|step| step.active == active))
    })
    .repaired(
        Severity::Slip,
        "Rule inv-red keeps the earlier lock set. The rule is right: with the prose's Σ′, the end of a secret lock's scope would make a lawful release look unlawful.",
        "Say: of the last visible step.",
    );

pub const PREFIX_SYMBOL: Row =
    claim("Def. 5.2", "prefix-symbol", "prefixes are compared by the relation lifted to traces", |lab| {
        let source = inline(&["loc h : bool^top = true", "loc out : bool = true", "main = new(0, nat); out := !h"]);
        let lifted = if lab.is_as_printed { Prefixes::Indistinguishable } else { Prefixes::Irrelevant };
        let by_symbol = lab.knowledge_differs(&source, Prefixes::Irrelevant)?;
        Ok(by_symbol && lab.knowledge_differs(&source, lifted)?)
    })
    .repaired(
        Severity::Slip,
        "The text lifts Figure 6 to traces, and Definition 5.2 and Theorem 5.1 print Figure 7's symbol. It matters: with Figure 6, one visible `new` hides every later leak.",
        "Lift Figure 7 too.",
    );

pub const FLOW_LOCK_PREFIX: Row =
    claim("Def. 5.2", "flow-lock-prefix", "it rejects a leak that is made with no lock open", |lab| {
        let source = example!("findings/flow-lock-prefix");
        if lab.is_as_printed {
            return Ok(lab.knowledge_differs(&source, Prefixes::Irrelevant)?
                || lab.knowledge_differs(&source, Prefixes::Indistinguishable)?);
        }
        let is_rejected = lab.knowledge_differs(&source, Prefixes::InSomeFuture)?;
        let masked = example!("findings/masked-by-bijection");
        lab.note("With this repair, a masked leak refutes Theorem 5.1:");
        let refutes = lab.is_secure(&masked)? && lab.knowledge_differs(&masked, Prefixes::InSomeFuture)?;
        given(refutes, "the masked leak is secure, and rejected after the repair")?;
        Ok(is_rejected)
    })
    .repaired(
        Severity::Claim,
        "Prefixes are compared in `(θ, θ, id)`, which has no fresh location. Once a fresh reference has been written in view, no two prefixes look alike, and the definition asks for nothing more.",
        "Compare prefixes in some future world, as knowledge sets do. Theorem 5.1 then needs `masked-by-bijection` repaired too.",
    );

pub const FLOW_LOCK_EXAMPLE: Row =
    claim("§5", "flow-lock-example", "there is a run that writes the diverging function", |lab| {
        if !lab.is_as_printed {
            let source = inline(&["loc l : unit -> nat = fun x -> 5", "main : unit = l := !l"]);
            let (program, report) = (lab.load(&source)?, lab.knowledge(&source, Prefixes::Irrelevant)?);
            let diverging = term(&program, DIVERGING)?;
            let has_it = |state: &State| state.cells().any(|(_, cell)| cell.value.alpha_eq(&diverging));
            return Ok(report.views.iter().any(|view| {
                view.is_violated() && has_it(&view.low) && !view.runs.iter().any(|run| has_it(&run.start))
            }));
        }
        let mut starts_a_run = false;
        for f in [DIVERGING, "fun x -> !l x"] {
            let main = format!("main : unit -> nat = {f}");
            let source = inline(&["loc l : unit -> nat = fun x -> !l x", &main]);
            starts_a_run |= lab.is_typed(&source)?
                & (lab.are_related(&source, [f, "fun x -> 5"])? && lab.are_related(&source, [f, "fun x -> 6"])?);
        }
        Ok(starts_a_run)
    })
    .repaired(
        Severity::Claim,
        "A run starts from a typed state. The function that is related to all others has no type. A typed one diverges only through the store, which Figure 5 chooses anew at each step, so it is not related to all others.",
        "Keep the diverging function in L alone, and compare runs that write two constant functions. The conclusion stands.",
    );

pub const HIGHER_ORDER_STATE: Row =
    claim("Thm. 5.1", "higher-order-state", "it is enough that the program stores no function", |lab| {
        let source = example!("findings/higher-order-state");
        given(lab.is_typed_and_secure(&source)?, "the program is secure")?;
        let report = lab.knowledge(&source, Prefixes::Irrelevant)?;
        let is_excluded = !lab.is_as_printed && report.verdict == Verdict::HigherOrder;
        if is_excluded {
            lab.note("The repaired hypothesis excludes this program.");
        }
        Ok(is_excluded || !report.views.iter().any(|view| view.is_violated()))
    })
    .repaired(
        Severity::Slip,
        "The text explains the restriction as not storing functions, and θ and L are arbitrary. `out := !f ()` stores none, and has the anomaly of `l := !l` when L holds a diverging `f`.",
        "Require that no arrow occurs in θ, in L, or in the type of a `new`.",
    );
