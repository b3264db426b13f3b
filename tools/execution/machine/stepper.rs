//! A run taken one step at a time, for showing: each step's rules, and the beginning of its term.
//!
//! Figure 2 substitutes through the whole rest of the program at each `let`. The machine does not,
//! and only as much of its term is read back as will be shown. So a step costs the same in a long
//! program as in a short one.

use super::read_back::ValuesRead;
use super::{Engine, Figure, Fuel, Halt, Machine, StepLabel, WORK_PER_RULE};
use whr_semantics::{Redex, Reduction, Run};
use whr_spec::{LockSet, Reading, Term, Var};

const WORK_PER_NODE: usize = 8;

pub struct ShownStep {
    /// The congruence rules from the outside in, then the axiom.
    pub rules: Vec<Reduction>,
    pub active: LockSet,
    /// `None` for `ε`.
    pub label: Option<StepLabel>,
}

pub struct Stepper {
    engine: Stepped,
    term: Term,
    nodes_built: usize,
}

enum Stepped {
    Figure(Figure),
    Machine { machine: Machine, locks: LockSet, most_nodes: usize, values: ValuesRead },
}

impl Stepper {
    /// In each term, what comes after about `most_nodes` nodes may be replaced by the variable `…`.
    pub fn new(run: Run, fuel: Fuel, most_nodes: usize) -> Self {
        let term = run.term.clone();
        let engine = match Machine::new(&run, fuel) {
            Some(machine) => {
                Stepped::Machine { machine, locks: run.locks, most_nodes, values: <_>::default() }
            }
            None => Stepped::Figure(Figure::new(run, fuel)),
        };
        Self { engine, term, nodes_built: 0 }
    }

    /// The term so far. All on the way to its redex is there.
    pub fn term(&self) -> &Term {
        &self.term
    }

    /// At most how many nodes the terms so far have, beyond those that they share.
    pub fn nodes_built(&self) -> usize {
        self.nodes_built
    }

    /// Reads twice as much of this term and of the later ones, unless that is more than `limit` nodes.
    pub fn read_more(&mut self, limit: usize) -> bool {
        let Stepped::Machine { machine, most_nodes, values, .. } = &mut self.engine else {
            return false;
        };
        if *most_nodes > limit / 2 {
            return false;
        }
        *most_nodes *= 2;
        machine.abridged_term(*most_nodes, values).map(|(term, _)| self.term = term).is_ok()
    }

    pub fn engine(&mut self) -> &mut dyn Engine {
        match &mut self.engine {
            Stepped::Figure(figure) => figure,
            Stepped::Machine { machine, .. } => machine,
        }
    }

    pub fn step(&mut self) -> Result<ShownStep, Halt> {
        match &mut self.engine {
            Stepped::Figure(figure) => {
                self.nodes_built += most_substituted(figure.run());
                let step = figure.step()?;
                self.nodes_built += step.rules.len();
                let label = StepLabel::of(&step);
                self.term = step.term;
                Ok(ShownStep { rules: step.rules, active: step.active, label })
            }
            Stepped::Machine { machine, locks, most_nodes, values } => {
                let label = machine.take_one_step()?;
                let redex = Redex::find(Reading::CORRECTED, &self.term, *locks);
                let axiom = redex.axiom.as_ref().map(|(rule, _)| *rule);
                let rules = Vec::from_iter(redex.congruences().map(|(rule, _)| rule).chain(axiom));
                let active = redex.locks.open;
                let (term, built) = machine.abridged_term(*most_nodes, values)?;
                machine.meter.charge(WORK_PER_RULE * (1 + rules.len()) + WORK_PER_NODE * built);
                (self.term, self.nodes_built) = (term, self.nodes_built + built);
                Ok(ShownStep { rules, active, label })
            }
        }
    }
}

/// At most how many nodes the next step's substitution rebuilds.
fn most_substituted(run: &Run) -> usize {
    let redex = Redex::find(run.reading, &run.term, run.locks).term;
    let near = redex.expr().subterms().take(1).map(|(_, first)| first).chain([redex]);
    let scopes = near.flat_map(|term| term.expr().subterms());
    scopes.filter(|(x, _)| x.is_some_and(|x| x != Var::wildcard())).map(|(_, e)| e.size()).sum()
}

impl Machine {
    /// Afterwards the machine waits at the next redex, so its frames are the congruence rules.
    fn take_one_step(&mut self) -> Result<Option<StepLabel>, Halt> {
        let before = self.meter.steps();
        self.meter.pause_after(before + 1);
        let label = match self.run_to_label() {
            Ok(label) => {
                _ = self.run_to_label();
                Ok(Some(label))
            }
            Err(halt) if self.meter.steps() == before => Err(halt),
            Err(_) => Ok(None),
        };
        self.meter.pause_after(u64::MAX);
        label
    }
}
