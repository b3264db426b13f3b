//! The moves on a stand: challenges, steps, releases, calls, binds and returns.

use super::{AsCell, AsExpr, GameWriter, Word, age, partners};
use whr_kernel::Move::{self, *};
use whr_kernel::{Assertion, Frames, Goal, Relation, Stand, Writing};
use whr_relations::Side::{self, Left, Right};
use whr_relations::Sides;
use whr_semantics::{Action, Redex};
use whr_spec::{Shape, Term};

/// What Coq asks of the cell that is written to.
fn can_write(side: Side, Writing { cell, ty, .. }: &Writing) -> Assertion {
    cell.as_ref().map_or(Assertion::Trivial, |cell| Assertion::is_a_cell(side, cell, ty))
}

/// The ages of these facts, once so many `more` have been learnt.
fn ages(goal: &Goal, places: &[usize], more: usize) -> Vec<usize> {
    places.iter().rev().map(|place| age(goal, *place) + more).collect()
}

impl GameWriter<'_, '_> {
    pub(super) fn steps(&mut self, goal: &Goal, stand: &Stand, by: &Move) -> Option<()> {
        let (game, terms) = (self.game, &stand.terms);
        let redex = |own: Side| Redex::find(game.reading, &terms[own], stand.known(own).open);
        let read = |own: Side| match redex(own).action()? {
            Action::Read(l) => Some((Term::loc(*l), goal.contents(game, own, &Term::loc(*l))?)),
            _ => None,
        };
        let write = |own: Side| game.writing(goal, own, &redex(own)).ok();
        let open_at = |own: Side, depth: usize| {
            Some(Frames::of(game, &terms[own], stand.base()).subterms.get(depth)?.1.open)
        };
        let pc = if let Relation::Unary(pc) = &stand.figure { Some(pc) } else { None };
        match by {
            Challenge(own, lock) => self.apply(by, &[own, lock], ""),
            ChallengeBoth(lock) => self.compute(by, &[lock]),
            ChallengeIgnored | TogetherStep => self.compute(by, &[]),
            Ahead(own, open) => self.apply(by, &[own, &self.leading_to(*open)], ""),
            AloneSteps(own, count) => self.compute(by, &[own, &(count - 1)]),
            AloneRead(own) => {
                let (cell, ty) = read(*own)?;
                self.compute(by, &[own, &AsCell(&cell), &ty]);
                self.look_up(goal, &Assertion::is_a_cell(*own, &cell, &ty));
            }
            AloneWrite(own) => {
                let it = write(*own)?;
                self.compute(by, &[own, &AsCell(it.cell.as_ref()?), &it.ty, &it.value]);
                self.look_up(goal, &can_write(*own, &it));
            }
            AloneAllocate(own, older) => {
                let Writing { ty, value, .. } = write(*own)?;
                self.compute(by, &[&ages(goal, older, 0), own, &ty, &value]);
            }
            AloneAllocateOutside(own) => {
                let Writing { ty, value, .. } = write(*own)?;
                self.compute(by, &[own, &ty, &value]);
            }
            TogetherRead => {
                let ((a, ty), (b, _)) = (read(Left)?, read(Right)?);
                self.compute(by, &[&AsCell(&a), &AsCell(&b), &ty]);
                self.look_up(goal, &partners(&Sides::new(a, b), &ty));
            }
            TogetherReadUnmatched => {
                let (a, b) = (read(Left)?, read(Right)?);
                self.compute(by, &[&AsCell(&a.0), &AsCell(&b.0), &a.1, &b.1]);
                self.look_up(goal, &Assertion::is_a_cell(Left, &a.0, &a.1));
                self.look_up(goal, &Assertion::is_a_cell(Right, &b.0, &b.1));
            }
            ReleaseParting => {
                let (writes, any) = (Sides::from_fn(write), game.signature.public(Shape::Unit));
                let types = writes.map(|it| it.as_ref().map_or(&any, |it| &it.ty));
                let cell = |own: Side| writes[own].as_ref().map(|it| can_write(own, it));
                let cells = Sides::from_fn(|own| cell(own).unwrap_or(Assertion::Trivial));
                self.compute(by, &[&types, &cells]);
                Side::BOTH.into_iter().for_each(|own| self.look_up(goal, &cells[own]));
            }
            AloneRun(own, ty, pc) | AloneResume(own, ty, pc) => self.compute(by, &[own, ty, pc]),
            TogetherRun(ty, locks) | TogetherResume(ty, locks) => self.compute(by, &[ty, locks]),
            BindBoth(depths, ty) => self.compute(by, &[depths, ty, &open_at(Left, depths.left)?]),
            BindAlone(own, at, ty) => {
                self.compute(by, &[own, at, ty.shape(), &open_at(*own, *at)?])
            }
            BindUnary(depth, ty) => self.compute(by, &[depth, ty, pc?]),
            SameCall(place, own, depth) => {
                let result = goal.facts.get(*place)?.terms().nth(1)?;
                self.compute(by, &[&age(goal, *place), own, depth, result]);
            }
            Summarise(depths, summary, given) => self.summarise(stand, *depths, summary, given),
            Resume(place, ending) => self.resume(goal, *place, ending)?,
            ReturnBoth => self.compute(by, &[&stand.ty, &stand.base(), &terms.map(AsExpr)]),
            ReturnOne => self.compute(by, &[&stand.ty, pc?, &AsExpr(&terms.left)]),
            _ => self.writes(goal, by, Sides::new(write(Left)?, write(Right)?))?,
        }
        Some(())
    }

    /// Both runs write or allocate.
    fn writes(&mut self, goal: &Goal, by: &Move, writes: Sides<Writing>) -> Option<()> {
        let (ty, cells) = (&writes.left.ty, writes.map(|it| it.cell.clone()));
        let assigned = cells.left.clone().zip(cells.right.clone()).map(|(a, b)| Sides::new(a, b));
        let targets: &dyn Word = match by {
            TogetherAllocate(older) => &ages(goal, older, 0),
            // A release counts the older cells after it has learnt one more fact: what is released.
            ReleaseAllocate(older) => &ages(goal, older, 1),
            ReleaseDiffering => &cells.map(|it| it.as_ref().map(AsCell)),
            TogetherWrite | ReleaseWrite => &assigned.as_ref()?.map(AsCell),
            _ => return None,
        };
        self.compute(by, &[targets, ty, &writes.map(|it| &it.value)]);
        let linked = assigned.as_ref().filter(|it| goal.are_partners(self.game, it, ty));
        match (by, linked) {
            (TogetherWrite, Some(_)) => self.refine(&ValuesLinked, 7, ""),
            (TogetherWrite, None) => self.refine(&ValuesHidden, 9, ". computed"),
            _ => {}
        }
        match (by, linked) {
            (TogetherWrite | ReleaseWrite, Some(cells)) => self.look_up(goal, &partners(cells, ty)),
            (TogetherWrite | ReleaseDiffering, _) => {
                self.look_up(goal, &can_write(Left, &writes.left));
                self.look_up(goal, &can_write(Right, &writes.right));
            }
            _ => {}
        }
        if !matches!(by, TogetherWrite | TogetherAllocate(_)) && !self.game.reading.is_strict() {
            self.tactic("1-2: refine (trivially _ _ _)");
        }
        Some(())
    }
}
