//! Calls of unknown functions. The defender lets their own relatedness play the body for it.

use super::clauses::{Alone, Both};
use crate::security::prover::focus::{Call, Focus, Stage};
use crate::security::prover::goal::{Goal, Outcome, Split};
use crate::security::prover::line::Line;
use crate::security::prover::links::Link;
use crate::security::prover::search::Prover;
use crate::security::prover::symbols::{Meaning, function};
use whr_relations::{Side, Sides};
use whr_spec::{Arrow, Layout, Lock, LockSet, Shape, Term};

impl Prover<'_> {
    /// Figure 9 and Lemma 4.2: a body whose pc the attacker cannot see may run on one side alone.
    pub fn call_alone(
        &mut self,
        goal: &mut Goal,
        line: &Line,
        focus: &Focus<'_>,
        call: &Call,
        base: LockSet,
    ) -> Result<Alone, Split> {
        if line.sees(&call.arrow.pc)? || self.reads_anything() {
            return Ok(Alone::Cannot);
        }
        match &call.stage {
            Stage::Running { together: true } => return Ok(Alone::Cannot),
            Stage::Running { together: false } => {}
            Stage::Starting { argument } => {
                if let doubt @ Some(_) =
                    self.well_formed(goal, line, argument, &call.arrow.argument)
                {
                    return Ok(Alone::Settles(doubt));
                }
                if !focus.is_stable(base) {
                    let running = goal
                        .symbols
                        .add(Meaning::Running { arrow: call.arrow.clone(), together: false });
                    return Ok(Alone::Continues(
                        focus.redex.plug(Term::app(Term::loc(running), Term::unit())),
                    ));
                }
            }
        }
        Ok(Alone::Continues(
            focus.redex.plug(goal.symbols.any_value(self.signature, &call.arrow.result)),
        ))
    }

    /// Figure 8: related functions, on related arguments and with their locks open, give related results.
    pub fn call_together(
        &mut self,
        goal: &Goal,
        line: &Line,
        both: &Both<'_, '_>,
        calls: Sides<&Call>,
    ) -> Result<Outcome, Split> {
        let callees = calls.map(|call| function(call.callee));
        Side::BOTH.iter().try_for_each(|side| goal.decide_guards_of(&callees[*side], line))?;
        let linked = goal
            .symbols
            .links
            .iter()
            .filter(|link| link.guard.is_empty() && link.values == callees);
        let mut arrows: Vec<Arrow> = linked
            .filter_map(|link| match self.signature.layout(&link.shape) {
                Layout::Arrow(arrow) => Some(arrow),
                _ => None,
            })
            .collect();
        arrows.extend(
            self.typed_parts
                .get(&calls.left.callee)
                .filter(|_| callees.left == callees.right)
                .cloned(),
        );
        arrows.retain(|arrow| {
            Side::BOTH.iter().all(|side| arrow.locks.is_subset(both.foci[*side].redex.locks.open))
        });
        let mut outcome = line.doubt();
        if !arrows.is_empty() && self.active_locks_agree(line, both)? {
            for arrow in arrows {
                outcome = outcome.and_then(|_| self.run_together(goal, line, both, calls, &arrow));
            }
        }
        Ok(outcome)
    }

    /// Inside a `when` the attacker can leave a body half run. The defender is then committed to
    /// this pairing, so starting and finishing are two moves with a marker in between.
    fn run_together(
        &mut self,
        goal: &Goal,
        line: &Line,
        both: &Both<'_, '_>,
        calls: Sides<&Call>,
        arrow: &Arrow,
    ) -> Outcome {
        let mut after = goal.clone();
        if let (Stage::Starting { argument: a }, Stage::Starting { argument: b }) =
            (&calls.left.stage, &calls.right.stage)
        {
            if let doubt @ Some(_) = self.related(goal, line, Sides::new(a, b), &arrow.argument) {
                return doubt;
            }
            if !Side::BOTH.iter().all(|side| both.foci[*side].is_stable(both.base)) {
                let running = Sides::from_fn(|_| {
                    after.symbols.add(Meaning::Running { arrow: arrow.clone(), together: true })
                });
                after.symbols.links.push(Link::certain(
                    running.map(|marker| function(*marker)),
                    Shape::Arrow(arrow.clone()),
                ));
                return self.solve(
                    both.after(
                        &after,
                        running.map(|marker| Term::app(Term::loc(*marker), Term::unit())),
                    ),
                    line,
                );
            }
        }
        let results = after.symbols.any_related(self.signature, &arrow.result);
        self.solve(both.after(&after, results), line)
    }

    /// Whether the two bodies run under low-equivalent lock sets, whatever locks the attacker adds.
    fn active_locks_agree(&self, line: &Line, both: &Both<'_, '_>) -> Result<bool, Split> {
        let locks = both.foci.map(|focus| focus.redex.locks);
        let is_fixed = |lock: Lock| {
            Side::BOTH
                .iter()
                .any(|side| both.chosen[*side].contains(lock) || locks[*side].tested.contains(lock))
        };
        for lock in locks.left.scoped.union(locks.right.scoped).iter() {
            let is_known =
                is_fixed(lock) || locks.left.scoped.intersection(locks.right.scoped).contains(lock);
            let agree =
                is_known && locks.left.open.contains(lock) == locks.right.open.contains(lock);
            if !agree && line.sees(self.signature.lock_policy(lock))? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
