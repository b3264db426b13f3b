//! Section 5.

use super::metatheory;
use crate::metatheory::paper::findings::flow_locks::{self, DIVERGING, definition};
use crate::metatheory::paper::lab::{Lab, Tested, example, inline, state_of};
use crate::metatheory::paper::literal::decided;
use crate::metatheory::paper::row::{Row, claim};
use crate::surface::Source;
use whr_relations::flow_locks::Prefixes;

pub const ROWS: &[Row] = &[
    claim(
        "§5",
        "functions-flow-lock-secure",
        "Flow-Lock security accepts an insecure function",
        |lab| is_only_flow_lock_secure(lab, &example!("paper/1-leaky-function")),
    ),
    claim("§5", "not-equivalent", "the two definitions differ: `h := 0; l := !h`", |lab| {
        is_only_flow_lock_secure(lab, &example!("beyond/overwritten-secret"))
    }),
    flow_locks::LOW_EQUIVALENCE,
    claim(
        "§5",
        "high-cells-free",
        "low equivalence asks nothing of secret cells",
        high_cells_are_free,
    ),
    flow_locks::LAST_VISIBLE_STEP,
    claim(
        "Def. 5.1",
        "visible-traces",
        "a trace has the visible observations and no others",
        |lab| {
            let cells = "lock hidden : top\nloc l : nat = 0\nloc h : nat^top = 0";
            let program =
                lab.load(&inline(&[cells, "main = h := 1; l := 2; open hidden in l := 3"]))?;
            let execution = definition(lab, &program)?.execute(lab.start(&program), 100);
            let trace = Vec::from_iter(
                execution.observations.iter().map(|seen| program.printer().observation(seen)),
            );
            lab.note(format!("Its longest visible trace is `{}`.", trace.join(", ")));
            Ok(trace == ["l := 2", "l := 3"])
        },
    ),
    claim(
        "Def. 5.2",
        "knowledge-grows-by-release",
        "only a release teaches the attacker anything",
        |lab| {
            let leak = example!("paper/4-leak-after-declassification");
            let release = example!("paper/4-branch-on-declassified");
            Ok(lab.knowledge_differs(&leak, Prefixes::Irrelevant)?
                && lab.knowledge(&release, Prefixes::Irrelevant)?.verdict.is_secure())
        },
    ),
    flow_locks::PREFIX_SYMBOL,
    flow_locks::FLOW_LOCK_PREFIX,
    claim("§5", "copy-secure", "`l := !l` is secure, though `l` holds a function", |lab| {
        lab.is_secure(&example!("paper/5-copy-function"))
    }),
    claim(
        "§5",
        "divergence-relates-all",
        "a diverging function is related to two unrelated ones",
        |lab| {
            let (source, five, six) =
                (inline(&["main : unit -> nat = fun x -> 5"]), "fun x -> 5", "fun x -> 6");
            Ok(lab.are_related(&source, [DIVERGING, five])?
                && lab.are_related(&source, [DIVERGING, six])?
                && !lab.are_related(&source, [five, six])?)
        },
    ),
    flow_locks::FLOW_LOCK_EXAMPLE,
    claim("§5", "copy-rejected", "so knowledge-based security rejects `l := !l`", |lab| {
        lab.knowledge_differs(&example!("paper/5-copy-function"), Prefixes::Irrelevant)
    }),
    flow_locks::HIGHER_ORDER_STATE,
    claim(
        "Thm. 5.1",
        "theorem-5.1",
        "with first-order state, security implies Flow-Lock security",
        metatheory::implies_flow_lock_security,
    ),
];

fn is_only_flow_lock_secure(lab: &mut Lab, source: &Source) -> Tested {
    Ok(lab.knowledge(source, Prefixes::Irrelevant)?.verdict.is_secure()
        && !lab.is_secure(source)?)
}

fn high_cells_are_free(lab: &mut Lab) -> Tested {
    let first = lab.load(&inline(&["loc l : nat = 0", "loc h : nat^top = 1", "main = ()"]))?;
    let second = lab.load(&inline(&[
        "loc l : nat = 0",
        "loc b : bool^top = true",
        "loc c : nat^top = 2",
        "main = ()",
    ]))?;
    let answer =
        decided(definition(lab, &first)?.low_equivalent(&state_of(&first), &state_of(&second)))?;
    lab.note(format!("These two states are {}low-equivalent.", if answer { "" } else { "not " }));
    Ok(answer)
}
