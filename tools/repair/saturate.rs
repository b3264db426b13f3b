//! Equality saturation: `egg` applies the rules, and extraction runs between its iterations.

use super::extract::Extractor;
use super::goal::{TypingGoal, Typist};
use super::graph::{self, Graph, UntilExtracted};
use super::rewrites::Rewrite;
use crate::limits::{Allowance, Deadline};
use egg::{Runner, StopReason};
use std::cell::Cell;
use std::rc::Rc;
use whr_relations::Judgment;
use whr_spec::{Signature, Term};

/// What an iteration costs for each node of the graph.
const WORK_OF_A_NODE: u64 = 200;

#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// How many nodes the graph may have.
    pub nodes: usize,
    pub time: Allowance,
    /// Whether to use the rewrites that copy code.
    pub may_copy: bool,
}

/// Why saturation gave no term with a type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// No rewrite is left to try.
    Saturated,
    Nodes,
    Time,
}

#[derive(Debug)]
pub struct Extracted {
    pub term: Term,
    /// Each rewrite of the explanation, and how often it is used.
    pub rewrites: Vec<(Rewrite, usize)>,
}

/// A term that the rewrites make equal to the judgment's, and that has its type.
pub fn saturate(
    signature: &Signature,
    judgment: &Judgment,
    limits: Limits,
) -> Result<Extracted, Stop> {
    let Judgment { context, term, ty } = judgment;
    let deadline = Deadline::after(limits.time);
    let typist = Typist::new(signature, context, deadline);
    let mut extractor = Extractor::new(typist, limits.may_copy, deadline);
    let (goal, root, found) =
        (TypingGoal::new(context, ty), term.clone(), Rc::new(Cell::new(None)));
    let answer = Rc::clone(&found);
    let extract = move |runner: &mut Runner<_, _>| {
        if deadline.has_passed_after(WORK_OF_A_NODE * runner.egraph.total_size() as u64) {
            return Err("the time is up".to_string());
        }
        std::mem::swap(&mut runner.egraph, &mut extractor.graph);
        let best = extractor.extract(&goal, &root);
        std::mem::swap(&mut runner.egraph, &mut extractor.graph);
        let Ok(best) = best else { return Ok(()) };
        answer.set(best.typing.fits.then_some(best.term));
        Err("extraction has ended".to_string())
    };
    let mut runner = Runner::default()
        .with_egraph(Graph::default())
        .with_explanations_enabled()
        .without_explanation_length_optimization()
        .with_scheduler(UntilExtracted)
        .with_iter_limit(usize::MAX)
        .with_node_limit(limits.nodes)
        .with_time_limit(limits.time.wall_time())
        .with_hook(extract)
        .run(&graph::rules());
    let explained = found.take().and_then(|typed| {
        let rewrites = graph::explain(&mut runner.egraph, term, &typed)?;
        Some(Extracted { term: typed, rewrites })
    });
    explained.ok_or(match runner.stop_reason {
        Some(StopReason::NodeLimit(_)) => Stop::Nodes,
        Some(StopReason::TimeLimit(_)) => Stop::Time,
        // Past the deadline no term has a type, so extraction may end as if it had tried them all.
        _ if deadline.has_passed() => Stop::Time,
        _ => Stop::Saturated,
    })
}
