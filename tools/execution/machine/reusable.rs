//! An open term that is compiled once, and then run from many starts.

use super::code::{Code, NodeId, Op};
use super::compile::Compiler;
use super::{Fuel, Machine};
use rustc_hash::FxHashMap;
use std::rc::Rc;
use whr_semantics::State;
use whr_spec::{LockSet, Substitution, Term, Var};

pub struct Reusable {
    code: Rc<Code>,
    /// Each variable, and the constant that a `let` around the term binds it to.
    inputs: Vec<(Var, u32)>,
    /// How many instructions, functions, constants and types are the term's own.
    own: [usize; 4],
}

impl Reusable {
    /// `None` for an unknown construct, or a free variable that is not among `inputs`.
    pub fn new(term: &Term, inputs: &[Var]) -> Option<Self> {
        let bind = |body, x: &Var| Term::let_in(*x, Term::unit(), body);
        let mut compiler = Compiler::new();
        compiler.divides_at_once = true;
        let mut id = compiler.term(&inputs.iter().rev().fold(term.clone(), bind))?;
        let code = compiler.code;
        let constant_of = |x: &Var| {
            let [lambda, bound, _] = code.instruction(id).children;
            id = code.instruction(lambda).children[0];
            if let Op::Constant(index) = code.instruction(bound).op {
                Some((*x, index))
            } else {
                None
            }
        };
        let inputs = inputs.iter().map(constant_of).collect::<Option<_>>()?;
        let own =
            [code.instructions.len(), code.functions.len(), code.constants.len(), code.types.len()];
        Some(Self { code: code.into(), inputs, own })
    }

    /// The `case` that the test at this place of a log is, or is made for.
    pub fn branching_at(&self, place: NodeId) -> Option<&Term> {
        let is_a_case = |id: &NodeId| {
            self.code.instructions.get(*id as usize).is_some_and(|it| matches!(it.op, Op::Case(_)))
        };
        // A `case` comes just before its test.
        let id = [place, place.saturating_sub(1)].into_iter().find(is_a_case)?;
        Some(&self.code.origins[id as usize].term)
    }

    /// A run that first takes a silent step for each variable, and divides in one step. The last run
    /// must have been dropped. `traced` has the address of each input that a log is to follow.
    pub fn start(
        &mut self,
        gamma: &Substitution,
        state: &State,
        locks: LockSet,
        fuel: Fuel,
        traced: FxHashMap<usize, usize>,
    ) -> Option<Machine> {
        let mut code = std::mem::take(Rc::get_mut(&mut self.code)?);
        let [instructions, functions, constants, types] = self.own;
        code.instructions.truncate(instructions);
        code.origins.truncate(instructions);
        if code.functions.len() > functions {
            code.functions.truncate(functions);
            code.captured.retain(|(function, _), _| (*function as usize) < functions);
        }
        code.constants.truncate(constants);
        code.types.truncate(types);
        let mut compiler = Compiler::after(code);
        compiler.traced = traced;
        let heap = self.inputs.iter().try_for_each(|(x, constant)| {
            compiler.code.constants[*constant as usize] = compiler.value(gamma.get(x)?)?;
            Some(())
        });
        let heap = heap.and_then(|()| compiler.heap(state));
        self.code = compiler.code.into();
        Some(Machine::at_the_start(self.code.clone(), heap?, locks, fuel))
    }
}
