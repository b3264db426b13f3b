//! The search: its limits, and the table in which it remembers goals.

use super::capability::Capabilities;
use super::goal::{Doubt, Goal, Outcome, Task};
use super::line::Line;
use super::symbols::Symbols;
use crate::limits::Deadline;
use rustc_hash::FxHashMap;
use std::rc::Rc;
use whr_relations::{Attacker, Judgment, Sides};
use whr_spec::{
    Actor, Arrow, Location, LockSet, Reading, Signature, StoreTyping, Substitution, Term, deep,
};

/// In goals, weighted by their symbols. Together these keep a search to about a gigabyte or two.
const MOST_REMEMBERED: usize = 4_000_000;
const MOST_DEPTH: usize = 1_000_000;

/// What stood in the way of a proof.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Obstacle {
    Time,
    /// The game outgrew the memory that it may use.
    Memory,
    /// A term or a number outgrew the limit on nodes.
    Growth,
    /// A function or a reference is written under a lock that the attacker lacks.
    DelicateRelease,
    /// A branch could not be ruled out by linear reasoning about numbers.
    Arithmetic,
    /// The game is lost against some unknown function or state, but against none that was tried.
    NoConcreteAttack,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Defender {
    /// Tries only the first clause that applies, and forgets a number once no term has it.
    Hasty,
    Thorough,
}

enum Known {
    /// Being played, since this many steps. `assumed` once a later position has come back to it.
    InPlay {
        capabilities: Capabilities,
        steps: usize,
        assumed: bool,
    },
    Proved(Capabilities),
    Doubted(Rc<Doubt>),
    /// Proved from an assumption that then failed.
    Withdrawn,
}

pub struct Prover<'a> {
    pub signature: &'a Signature,
    pub reading: Reading,
    /// The declared cells, which every world matches with themselves.
    pub store: &'a StoreTyping,
    /// Well-typed subterms that stand in the program as calls; see [`super::step_over`].
    pub typed_parts: FxHashMap<Location, Arrow>,
    pub first_symbol: Location,
    pub first_unpinned: Location,
    pub defender: Defender,
    /// Whether a hasty defender has left a clause untried, or a fact unused.
    pub passed_over_a_move: bool,
    pub deadline: Deadline,
    most_remembered: usize,
    /// Once set, every goal is in doubt.
    pub gave_up: Option<Obstacle>,
    pub released_delicately: bool,
    pub compared_numbers: bool,
    pub steps_taken: usize,
    pub symbols_in: FxHashMap<Term, Rc<[Location]>>,
    numbering: FxHashMap<(Option<Actor>, Rc<Goal>), usize>,
    known: Vec<Vec<Known>>,
    proofs_in_order: Vec<(usize, usize)>,
    remembered: usize,
    depth: usize,
}

/// An attacker against whom no proof was found.
#[derive(Clone, Copy, Debug)]
pub struct Suspect {
    pub attacker: Attacker,
    pub is_unary: bool,
}

impl<'a> Prover<'a> {
    pub fn new(
        signature: &'a Signature,
        reading: Reading,
        store: &'a StoreTyping,
        defender: Defender,
        deadline: Deadline,
    ) -> Self {
        let first_symbol = Location::new(store.get_max().map_or(0, |(last, _)| last.index() + 1));
        let (typed_parts, gave_up, released_delicately, compared_numbers, steps_taken, symbols_in) =
            Default::default();
        let (numbering, known, proofs_in_order, remembered, depth) = Default::default();
        Self {
            signature,
            reading,
            store,
            typed_parts,
            first_symbol,
            first_unpinned: first_symbol,
            defender,
            passed_over_a_move: false,
            most_remembered: MOST_REMEMBERED,
            deadline,
            gave_up,
            released_delicately,
            compared_numbers,
            steps_taken,
            symbols_in,
            numbering,
            known,
            proofs_in_order,
            remembered,
            depth,
        }
    }

    /// Definition 4.3. `None` is a proof.
    pub fn doubt(&mut self, Judgment { context, term, ty }: &Judgment) -> Option<Suspect> {
        let mut symbols = Symbols::starting_at(self.first_symbol);
        let is_declared = |l| self.store.contains_key(&l) || self.typed_parts.contains_key(&l);
        let is_within_store = term.locations_from(self.first_symbol).all(is_declared);
        let mut gamma = Sides::both(Substitution::new());
        for (x, ty) in &context.variables {
            let values = symbols.any_related(self.signature, ty);
            gamma = Sides::new(
                gamma.left.update(*x, values.left),
                gamma.right.update(*x, values.right),
            );
        }
        self.first_unpinned = symbols.next;
        let terms = gamma.map(|gamma| term.close(gamma));
        let unary = Goal::unary(terms.left.clone(), ty, &context.pc, &symbols);
        let binary =
            Goal::new(Task::Expressions { ty: ty.clone(), locks: context.locks }, terms, symbols);
        let suspect = |actor, capability, is_unary| Suspect {
            attacker: Attacker { actor, capability },
            is_unary,
        };
        let (signature, first) = (self.signature, self.signature.actors().next()?);
        if !is_within_store {
            return Some(suspect(first, LockSet::EMPTY, true));
        }
        let mut of_binary = |actor| {
            self.solve(binary.clone(), &Line::start(Some(actor)))
                .map(|doubt| suspect(actor, doubt.capabilities.held, false))
        };
        let doubted = signature.actors().find_map(&mut of_binary);
        doubted.or_else(|| {
            self.solve(unary, &Line::start(None)).map(|_| suspect(first, LockSet::EMPTY, true))
        })
    }

    pub fn limited_to(self, work: usize) -> Self {
        Self { most_remembered: work.min(MOST_REMEMBERED), ..self }
    }

    /// Lifts the limit on work. What has been settled so far is kept.
    pub fn allow_until(&mut self, deadline: Deadline) {
        (self.deadline, self.most_remembered, self.gave_up) = (deadline, MOST_REMEMBERED, None);
    }

    pub fn work(&self) -> usize {
        self.remembered
    }

    /// The likeliest reason for a doubt that turns out to have no refutation.
    pub fn obstacle(&self) -> Obstacle {
        match self.gave_up {
            Some(obstacle) => obstacle,
            None if self.released_delicately => Obstacle::DelicateRelease,
            None if self.compared_numbers => Obstacle::Arithmetic,
            None => Obstacle::NoConcreteAttack,
        }
    }

    pub fn note_memory(&mut self, amount: usize) {
        self.remembered += amount;
    }

    pub fn must_stop(&mut self) -> bool {
        if self.remembered > self.most_remembered || self.depth > MOST_DEPTH {
            self.gave_up.get_or_insert(Obstacle::Memory);
        } else if self.deadline.has_passed() {
            self.gave_up.get_or_insert(Obstacle::Time);
        }
        self.gave_up.is_some()
    }

    /// The outcome of a goal, from the table or by playing it.
    pub fn solve(&mut self, mut goal: Goal, line: &Line) -> Outcome {
        if self.must_stop() {
            return line.doubt();
        }
        let is_unary = matches!(goal.task, Task::Unary { .. });
        let actor = line.actor.filter(|_| !is_unary);
        let first_new = goal.symbols.next;
        self.settle(&mut goal)?;
        let (goal, old_names) = self.canonical(goal);
        self.depth += 1;
        let doubt = deep(|| self.look_up_or_play(Rc::new(goal), &Line { actor, ..line.clone() }));
        self.depth -= 1;
        let doubt = doubt?;
        let is_old = |symbol: &Location| old_names.get(symbol).is_some_and(|old| *old < first_new);
        let about_old =
            doubt.answers.iter().filter(|(query, _)| query.symbols().iter().all(is_old));
        let answers = about_old
            .map(|(query, answer)| (query.rename(&|symbol| old_names[&symbol]), *answer))
            .collect();
        let capabilities = line
            .capabilities
            .meet(&doubt.capabilities)
            .unwrap_or_else(|_| line.capabilities.clone());
        Some(Rc::new(Doubt { capabilities, answers, hints: doubt.hints.clone() }))
    }

    /// A goal is first played for all capabilities, and for fewer only once it is in doubt for some
    /// that are not in question. So what came before a goal rarely makes it be played again.
    fn look_up_or_play(&mut self, goal: Rc<Goal>, line: &Line) -> Outcome {
        let number = *self.numbering.entry((line.actor, goal.clone())).or_insert(self.known.len());
        if number == self.known.len() {
            self.known.push(Vec::with_capacity(1));
            self.note_memory(1 + goal.symbols.meanings.iter().len() / 3);
        }
        loop {
            let mut capabilities = Capabilities::default();
            for known in &mut self.known[number] {
                match known {
                    Known::Proved(proved) if line.capabilities.is_within(proved) => return None,
                    // Coming back costs the attacker an index, so the goal holds by induction on it.
                    Known::InPlay { capabilities, steps, assumed }
                        if line.capabilities.is_within(capabilities) =>
                    {
                        *assumed = true;
                        return line.unless(line.steps > *steps);
                    }
                    Known::Doubted(doubt) => match line.capabilities.meet(&doubt.capabilities) {
                        Ok(_) => return Some(doubt.clone()),
                        Err(clash) => {
                            capabilities = line.capabilities.rule_out(clash, &capabilities)
                        }
                    },
                    _ => {}
                }
            }
            let (entry, proofs_before) = (self.known[number].len(), self.proofs_in_order.len());
            self.known[number].push(Known::InPlay {
                capabilities: capabilities.clone(),
                steps: line.steps,
                assumed: false,
            });
            let outcome = self.play(
                Goal::clone(&goal),
                &Line { capabilities: capabilities.clone(), ..line.clone() },
            );
            let result = match outcome {
                _ if self.gave_up.is_some() => Known::Withdrawn,
                Some(doubt) => Known::Doubted(doubt),
                None => Known::Proved(capabilities),
            };
            match (
                std::mem::replace(&mut self.known[number][entry], result),
                &self.known[number][entry],
            ) {
                (_, Known::Proved(_)) => self.proofs_in_order.push((number, entry)),
                (Known::InPlay { assumed: true, .. }, _) => {
                    self.proofs_in_order
                        .drain(proofs_before..)
                        .for_each(|(number, entry)| self.known[number][entry] = Known::Withdrawn);
                }
                _ => {}
            }
            if self.gave_up.is_some() {
                return line.doubt();
            }
        }
    }
}
