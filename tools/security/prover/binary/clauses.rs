//! The defender's move: C_Par, C_L or C_R.

use crate::security::prover::focus::{Focus, Next};
use crate::security::prover::goal::{Goal, Outcome, Split, Task};
use crate::security::prover::line::Line;
use crate::security::prover::links::Link;
use crate::security::prover::search::{Defender, Prover};
use crate::security::prover::symbols::{Cell, Meaning};
use whr_relations::{Side, Sides};
use whr_semantics::Observation;
use whr_spec::{LockSet, Printed, Shape, Term, Type};

/// What comes of letting one run step alone.
pub enum Alone {
    Continues(Term),
    Settles(Outcome),
    Cannot,
}

/// Both runs about to step, and what must be shown of the terms that they step to.
pub struct Both<'f, 't> {
    pub foci: &'f Sides<Focus<'t>>,
    pub chosen: Sides<LockSet>,
    /// `Σ`, without the attacker's extra locks.
    pub base: LockSet,
    pub next: &'f Task,
}

impl Both<'_, '_> {
    pub fn after(&self, goal: &Goal, results: Sides<Term>) -> Goal {
        goal.then(
            self.next.clone(),
            Sides::from_fn(|side| self.foci[side].redex.plug(results[side].clone())),
        )
    }
}

impl Prover<'_> {
    pub fn round(
        &mut self,
        goal: &mut Goal,
        line: &Line,
        next: Task,
        chosen: Sides<LockSet>,
    ) -> Result<Outcome, Split> {
        let Task::Expressions { locks: base, .. } = next else { return Ok(line.doubt()) };
        let terms = goal.terms.clone();
        let foci = Sides::new(
            self.focus(goal, line, &terms.left, chosen.left)?,
            self.focus(goal, line, &terms.right, chosen.right)?,
        );
        for side in Side::BOTH {
            let (mut after, mut line) = (goal.then(next.clone(), terms.clone()), line.clone());
            if self.is_free(&line, &foci[side], base)?
                && let Alone::Continues(term) =
                    self.alone(&mut after, &mut line, &foci[side], goal.read[side].clone(), base)?
            {
                return Ok(
                    self.solve(Goal { terms: terms.clone().with(side, term), ..after }, &line)
                );
            }
        }
        let Some(par) =
            self.together(goal, line, &Both { foci: &foci, chosen, base, next: &next })?
        else {
            return Ok(None);
        };
        let mut has_moved =
            std::mem::discriminant(&foci.left.next) == std::mem::discriminant(&foci.right.next);
        let mut doubts = vec![par];
        for side in Side::BOTH {
            let (mut after, mut line) = (goal.then(next.clone(), terms.clone()), line.clone());
            let outcome = match self.alone(
                &mut after,
                &mut line,
                &foci[side],
                goal.read[side].clone(),
                base,
            )? {
                Alone::Continues(_) if has_moved && self.defender == Defender::Hasty => {
                    self.passed_over_a_move = true;
                    continue;
                }
                Alone::Continues(term) => {
                    has_moved = true;
                    self.solve(Goal { terms: terms.clone().with(side, term), ..after }, &line)
                }
                Alone::Settles(outcome) => outcome,
                Alone::Cannot => continue,
            };
            let Some(doubt) = outcome else { return Ok(None) };
            doubts.push(doubt);
        }
        self.all_doubted(goal, line, &doubts)
    }

    /// Definition 4.1 as printed says nothing of a cell outside `β`.
    pub fn reads_anything(&self) -> bool {
        self.reading.is_printed(Printed::StateTyping)
    }

    /// C_L or C_R.
    pub fn alone(
        &mut self,
        goal: &mut Goal,
        line: &mut Line,
        focus: &Focus<'_>,
        read: Option<Term>,
        base: LockSet,
    ) -> Result<Alone, Split> {
        let result = match (&focus.next, read) {
            (Next::Stuck, _) if self.reading.is_printed(Printed::Progress) => {
                return Ok(Alone::Settles(None));
            }
            (Next::Become(result, observation), _) if !self.observes(line, observation)? => {
                result.clone()
            }
            (Next::Read { cell, .. }, Some(contents)) if self.is_well_typed_inside(goal, cell) => {
                contents
            }
            (Next::Write { cell, ty, value }, _) if !line.sees(ty.policy())? => {
                match self.write_unseen(goal, line, cell.is_none(), ty, value) {
                    Ok(result) => result,
                    Err(outcome) => return Ok(Alone::Settles(outcome)),
                }
            }
            (Next::Call(call), _) => return self.call_alone(goal, line, focus, call, base),
            _ => return Ok(Alone::Cannot),
        };
        line.steps += 1;
        Ok(Alone::Continues(focus.redex.plug(result)))
    }

    fn is_well_typed_inside(&self, goal: &Goal, cell: &Term) -> bool {
        let is_linked = |link: &Link| {
            link.guard.is_empty() && (link.values.left == *cell || link.values.right == *cell)
        };
        !self.reads_anything()
            || self.cell(goal, cell).is_some_and(|cell| cell.is_matched)
            || goal.symbols.links.iter().any(is_linked)
    }

    fn observes(&self, line: &Line, observation: &Observation) -> Result<bool, Split> {
        observation.policy(self.signature).map_or(Ok(false), |policy| line.sees(policy))
    }

    fn is_visible(&self, line: &Line, next: &Next) -> Result<bool, Split> {
        match next {
            Next::Become(_, observation) => self.observes(line, observation),
            Next::Write { ty, .. } => line.sees(ty.policy()),
            _ => Ok(false),
        }
    }

    /// `Σ₁' ⋢ 𝒜 ∧ Σ₂' ⋢ 𝒜`: a difference here is a relevant declassification.
    fn may_release(line: &Line, both: &Both<'_, '_>) -> Result<bool, Split> {
        Ok(!line.holds(both.foci.left.redex.locks.open)?
            && !line.holds(both.foci.right.redex.locks.open)?)
    }

    /// C_Par, wherever it can do more than C_L followed by C_R.
    fn together(
        &mut self,
        goal: &Goal,
        line: &Line,
        both: &Both<'_, '_>,
    ) -> Result<Outcome, Split> {
        let (left, right) = (&both.foci.left.next, &both.foci.right.next);
        let go_on = |prover: &mut Self, a: &Term, b: &Term| {
            prover.solve(both.after(goal, Sides::new(a.clone(), b.clone())), &line.stepped())
        };
        Ok(match (left, right, &goal.read) {
            (Next::Become(a, seen), Next::Become(b, other), _) if seen == other => {
                go_on(self, a, b)
            }
            (
                Next::Read { cell: c1, .. },
                Next::Read { cell: c2, .. },
                Sides { left: Some(a), right: Some(b) },
            ) if self.is_well_typed_inside(goal, c1) && self.is_well_typed_inside(goal, c2) => {
                go_on(self, a, b)
            }
            (
                Next::Write { cell: c1, ty, value: v1 },
                Next::Write { cell: c2, ty: other, value: v2 },
                _,
            ) if ty == other => self.writes(
                goal,
                line,
                both,
                Sides::new(c1.as_ref(), c2.as_ref()),
                ty,
                Sides::new(v1, v2),
            )?,
            (Next::Call(a), Next::Call(b), _) => {
                self.call_together(goal, line, both, Sides::new(a, b))?
            }
            _ => line.unless(
                self.is_visible(line, left)?
                    && self.is_visible(line, right)?
                    && Self::may_release(line, both)?,
            ),
        })
    }

    /// Two writes at one type. Cells that are allocated together are matched there and then,
    /// because the attacker's next world can spoil any later match.
    fn writes(
        &mut self,
        goal: &Goal,
        line: &Line,
        both: &Both<'_, '_>,
        cells: Sides<Option<&Term>>,
        ty: &Type,
        values: Sides<&Term>,
    ) -> Result<Outcome, Split> {
        let (mut after, reference) = (goal.clone(), Shape::Ref(ty.clone()));
        let is_visible = line.sees(ty.policy())?;
        let results = match cells {
            Sides { left: None, right: None } => {
                let cell =
                    Meaning::Cell(Cell { ty: ty.clone(), is_distinct: true, is_matched: true });
                let cells = Sides::from_fn(|_| Term::loc(after.symbols.add(cell.clone())));
                after.symbols.links.push(Link::certain(cells.clone(), reference));
                Some(cells)
            }
            Sides { left: Some(a), right: Some(b) } => {
                let look_alike = !is_visible
                    || self.is_linked(goal, line, &Sides::new(a.clone(), b.clone()), &reference)?;
                look_alike.then(|| Sides::both(Term::unit()))
            }
            _ => None,
        };
        let line = &line.stepped();
        if !(is_visible && Self::may_release(line, both)?) {
            let Some(results) = results else { return Ok(line.doubt()) };
            return Ok(self
                .related(goal, line, values, ty)
                .or_else(|| self.solve(both.after(&after, results), line)));
        }
        if self.reading.is_printed(Printed::ParDisplay) && self.are_two_declared_cells(cells) {
            return Ok(None);
        }
        // Values that are not related end the game, so from here on they are.
        let values = values.map(|value| Term::clone(value));
        after.symbols.link(self.signature, values.clone(), ty, &[], true);
        let next = results.map_or_else(
            || after.then(Task::Absurd, values),
            |results| both.after(&after, results),
        );
        Ok(self.solve(next, line))
    }

    fn are_two_declared_cells(&self, cells: Sides<Option<&Term>>) -> bool {
        let is_declared = |cell: Option<&Term>| {
            cell.and_then(Term::highest_location).is_some_and(|l| self.store.contains_key(&l))
        };
        is_declared(cells.left) && is_declared(cells.right) && cells.left != cells.right
    }
}
