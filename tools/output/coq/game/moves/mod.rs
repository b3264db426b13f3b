//! Each move, as the use of its theorem. Where the kernel looks a premise up among the facts, Coq
//! has a goal for it, which is closed here. Each file passes on the moves that are not its own.

mod numbers;
mod steps;
mod values;

use super::GameWriter;
use super::words::{AsCell, AsExpr, AsNumber, Guard, Word};
use whr_kernel::Move::{self, *};
use whr_kernel::{Assertion, Goal, Kind, Known};
use whr_relations::Sides;
use whr_spec::{Layout, LockSet, Shape, Term, Type};

/// Coq counts the facts from the newest.
pub fn age(goal: &Goal, place: usize) -> usize {
    goal.facts.len().saturating_sub(place + 1)
}

/// The fact at this place, with the guard that it is to have.
pub fn wanted<'f>(goal: &Goal, place: usize, fact: &'f Assertion) -> (usize, Guard<'f>) {
    match fact {
        Assertion::Link(it, ..) | Assertion::Callables(it, ..) => (age(goal, place), Guard(it)),
        _ => (age(goal, place), Guard(&[])),
    }
}

fn partners(cells: &Sides<Term>, ty: &Type) -> Assertion {
    Assertion::related(Shape::Ref(ty.clone()), cells.clone())
}

impl GameWriter<'_, '_> {
    fn apply(&mut self, by: &Move, arguments: &[&dyn Word], then: &str) {
        let (name, arguments) = (by.name(), arguments.iter().map(|it| it.written(self)));
        let arguments = String::from_iter(arguments.map(|it| format!(" {it}")));
        say!(self, "apply ({name}{arguments}){then}");
    }

    /// The same, of a theorem whose first premise is shown by computing.
    fn compute(&mut self, by: &Move, arguments: &[&dyn Word]) {
        self.apply(by, arguments, ". computed");
    }

    /// Shows a fact that the goal has, or that `θ` gives.
    fn look_up(&mut self, goal: &Goal, fact: &Assertion) {
        match (goal.find(fact), fact) {
            (_, Assertion::Trivial) => self.tactic("refine (trivially _ _ _)"),
            (Some(at), _) => say!(self, "apply (assumed {}). computed", wanted(goal, at, fact)),
            (None, Assertion::Link(..)) => self.refine(&LinkDeclared, 6, ". computed"),
            (None, _) => self.refine(&ValueDeclared, 7, ". computed"),
        }
    }

    /// A theorem that fits once the goal is unfolded, with this many arguments left for Coq.
    fn refine(&mut self, by: &Move, holes: usize, then: &str) {
        self.tactic(&format!("refine ({}{}){then}", by.name(), " _".repeat(holes)));
    }

    /// These locks open, and all others shut.
    fn leading_to(&self, open: LockSet) -> Known {
        Known { open, shut: self.game.signature.locks().difference(open) }
    }

    pub(super) fn restate(&mut self, goal: &Goal) {
        say!(self, "apply (restate {}). computed", goal.claim);
    }

    /// Names the symbols that `goal` has just been given, once `tactics` have quantified over them.
    pub(super) fn introduce(&mut self, tactics: &str, goal: &Goal) {
        let names = String::from_iter(goal.introduced.iter().map(|it| match self.game.kind(*it) {
            Some(Kind::Number) => coq!(self, " {} ?", it),
            _ => coq!(self, " {}", it),
        }));
        match names.is_empty() {
            true => tactics.strip_suffix(". ").into_iter().for_each(|it| self.tactic(it)),
            false => say!(self, "{tactics}intros{names}"),
        }
    }

    /// What comes before the proof of a move's premise with this number.
    pub(super) fn begin(&mut self, by: &Move, number: usize, premise: &Goal) {
        let is_of_runs = matches!(premise.claim, Assertion::At(_));
        match (by, number) {
            (Summarise(_, summary, _), _) => self.begin_summarised(summary, number, premise),
            (SplitSum(..), _) => {
                self.introduce("any_values. ", premise);
                self.text.script += " intros ->.";
                // Coq's term still has the sum as one unknown, on which nothing computes.
                is_of_runs.then(|| self.restate(premise));
            }
            (SplitNumber(_) | Infer(_) | SolveFor(..) | SameResult(_) | LinkedNumbers(_), _) => {
                self.tactic("intros ?")
            }
            (AloneRead(_) | TogetherReadUnmatched | BindAlone(..), _)
            | (AloneRun(..) | BindUnary(..), 1)
            | (AloneResume(..), 2)
            | (ValueFunction, 0) => self.introduce("any_values. ", premise),
            (TogetherRead | LinkFunctions, 0)
            | (TogetherRun(..) | BindBoth(..), 1)
            | (TogetherResume(..), 2) => self.introduce("related_values. ", premise),
            (ValueFunction, _) => self.introduce("intros _. related_values. ", premise),
            (AloneAllocate(..) | AloneAllocateOutside(_), _)
            | (TogetherAllocate(_) | ReleaseAllocate(_), _)
            | (AloneResume(..) | TogetherResume(..), 1)
                if is_of_runs =>
            {
                self.introduce("", premise)
            }
            _ => {}
        }
    }

    /// `last` is the move's last premise. The moves here are those that learn something.
    pub(super) fn make(&mut self, goal: &Goal, by: &Move, last: Option<&Goal>) -> Option<()> {
        let (game, age) = (self.game, |place: &usize| age(goal, *place));
        let link = |place: &usize| match goal.facts.get(*place)? {
            Assertion::Link(_, shape, values) => Some((shape, values)),
            _ => None,
        };
        match by {
            Have(fact) => self.apply(by, &[&**fact], ""),
            Assumed => self.look_up(goal, &goal.claim),
            EachActor => self.apply(
                by,
                &[&Vec::from_iter(game.signature.actors())],
                ". computed. one_by_one",
            ),
            SplitCapability(locks) => self.apply(by, &[locks], ""),
            SplitSum(own, symbol) => {
                let sum = Term::loc(*symbol);
                let shape = goal.shape_of(*own, &sum)?;
                let Layout::Sum(left, right) = game.layout(shape) else { return None };
                self.apply(by, &[own, &left, &right, &AsExpr(&sum)], "");
                self.look_up(goal, &Assertion::Value(*own, shape.clone(), sum));
            }
            Unpack(place) | UnpackValue(place) => self.apply(by, &[&age(place)], ""),
            LinkedNumbers(place) => {
                let numbers = link(place)?.1.map(AsNumber);
                self.apply(by, &[&age(place), &numbers], ". computed. calculate. calculate");
            }
            LinkedPlainly(place) => {
                let (shape, values) = link(place)?;
                self.apply(by, &[&age(place), shape, &values.map(AsExpr)], ". computed. intros ->");
            }
            LinkedMisfit(place, own) => self.compute(by, &[&age(place), own]),
            LinkedClash(place) => self.compute(by, &[&age(place)]),
            LinkedMistyped(place, own) => {
                let cell = &link(place)?.1[*own];
                let ty = goal.contents(game, *own, cell)?;
                self.compute(by, &[&age(place), own, &ty, &AsCell(cell)]);
                self.look_up(goal, &Assertion::is_a_cell(*own, cell, &ty));
            }
            TwoPartners(own, pairs, ty) => {
                let others = Sides::new(&pairs[0], &pairs[1]).map(|it| it[own.other()].clone());
                self.apply(by, &[own, ty, &AsCell(&pairs[0][*own]), &others.map(AsCell)], "");
                pairs.iter().for_each(|pair| self.look_up(goal, &partners(pair, ty)));
                self.look_up(goal, &Assertion::Differ(others));
            }
            _ => return self.numbers(goal, by, last),
        }
        Some(())
    }
}
