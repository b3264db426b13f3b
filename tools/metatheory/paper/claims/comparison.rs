//! Section 5.

use super::metatheory;
use crate::metatheory::paper::experiment::{Decided, Experiment, example, inline, state_of};
use crate::metatheory::paper::findings::flow_locks::{self, DIVERGING, definition};
use crate::metatheory::paper::literal::decided;
use crate::metatheory::paper::row::{PaperRow, claim};
use crate::surface::Source;
use whr_relations::flow_locks::Prefixes;

pub const ROWS: &[PaperRow] = &[
    claim(
        "§5",
        "functions-flow-lock-secure",
        "Flow-Lock security accepts an insecure function",
        |experiment| is_only_flow_lock_secure(experiment, &example!("paper/1-leaky-function")),
    ),
    claim("§5", "not-equivalent", "the two definitions are not equivalent", |experiment| {
        is_only_flow_lock_secure(experiment, &example!("beyond/overwritten-secret"))
    }),
    flow_locks::LOW_EQUIVALENCE,
    claim(
        "§5",
        "high-cells-free",
        "low equivalence asks nothing of secret cells",
        high_cells_are_free,
    ),
    claim(
        "Def. 5.1",
        "visible-traces",
        "a trace has the visible observations and no others",
        |experiment| {
            let cells = "lock hidden : top\nloc l : nat = 0\nloc h : nat^top = 0";
            let program =
                experiment.load(&inline(&[cells, "main = h := 1; l := 2; open hidden in l := 3"]))?;
            let execution = definition(experiment, &program)?.execute(experiment.start(&program), 100);
            let trace = Vec::from_iter(
                execution.observations.iter().map(|seen| program.printer().observation(seen)),
            );
            experiment.remark(format!("Its longest visible trace is `{}`.", trace.join(", ")));
            Ok(trace == ["l := 2", "l := 3"])
        },
    ),
    claim(
        "Def. 5.2",
        "knowledge-grows-by-release",
        "only a release teaches the attacker anything",
        |experiment| {
            let leak = example!("paper/4-leak-after-declassification");
            let release = example!("paper/4-branch-on-declassified");
            Ok(experiment.knowledge_differs(&leak, Prefixes::Irrelevant)?
                && experiment.is_flow_lock_secure(&release)?)
        },
    ),
    flow_locks::FLOW_LOCK_PREFIX,
    claim("§5", "copy-secure", "`l := !l` is secure, though `l` holds a function", |experiment| {
        experiment.is_secure(&example!("paper/5-copy-function"))
    }),
    claim(
        "§5",
        "divergence-relates-all",
        "a diverging function is related to two unrelated ones",
        |experiment| {
            let (source, five, six) =
                (inline(&["main : unit -> nat = fun x -> 5"]), "fun x -> 5", "fun x -> 6");
            Ok(experiment.are_related(&source, [DIVERGING, five])?
                && experiment.are_related(&source, [DIVERGING, six])?
                && !experiment.are_related(&source, [five, six])?)
        },
    ),
    flow_locks::FLOW_LOCK_EXAMPLE,
    claim("§5", "copy-rejected", "so knowledge-based security rejects `l := !l`", |experiment| {
        experiment.knowledge_differs(&example!("paper/5-copy-function"), Prefixes::Irrelevant)
    }),
    claim("§5", "higher-order-state", "the anomaly goes if no function is stored in the heap", |experiment| {
        let with_function = example!("findings/higher-order-state");
        let with_number = inline(&["loc n : nat = 5", "loc out : nat = 0", "main : unit = out := (fun _ -> !n) ()"]);
        Ok(experiment.is_typed_and_secure(&with_function)?
            && experiment.knowledge_differs(&with_function, Prefixes::Irrelevant)?
            && experiment.is_flow_lock_secure(&with_number)?)
    })
    .withdrawn("`out := !f ()` stores no function itself, and has the anomaly. But Section 1 defines first-order state as having no function in the heap, so Theorem 5.1 does not cover it."),
    claim(
        "Thm. 5.1",
        "theorem-5.1",
        "with first-order state, security implies Flow-Lock security",
        metatheory::implies_flow_lock_security,
    )
    .proved(&["theorem_5_1"]),
    flow_locks::LATE_REFERENCE,
];

fn is_only_flow_lock_secure(experiment: &mut Experiment, source: &Source) -> Decided {
    Ok(experiment.is_flow_lock_secure(source)? && !experiment.is_secure(source)?)
}

fn high_cells_are_free(experiment: &mut Experiment) -> Decided {
    let first =
        experiment.load(&inline(&["loc l : nat = 0", "loc h : nat^top = 1", "main = ()"]))?;
    let second = experiment.load(&inline(&[
        "loc l : nat = 0",
        "loc b : bool^top = true",
        "loc c : nat^top = 2",
        "main = ()",
    ]))?;
    let answer = decided(
        definition(experiment, &first)?.low_equivalent(&state_of(&first), &state_of(&second)),
    )?;
    experiment.remark(format!(
        "These two states are {}low-equivalent.",
        if answer { "" } else { "not " }
    ));
    Ok(answer)
}
