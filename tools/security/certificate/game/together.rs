//! C_Par: `Moves/Together.v` and `Moves/Calls.v`.

use super::cells::is_a_cell;
use super::script::{Argument, CoqClaim, CoqPosition, Tactic};
use super::state::{ASTRAY, ProofState, Shown, require};
use super::symbols::{SymbolKind, running};
use crate::security::prover::moves::{MoveKind, with_only_data_visible};
use whr_relations::{Side, Sides};
use whr_semantics::{Action, Redex};
use whr_spec::{Location, LockSet, Shape, Term, Type};

/// A write to a cell, or to a new one.
struct Write {
    cell: Option<Location>,
    ty: Type,
    value: Term,
}

pub fn both<T: Clone>(sides: &Sides<T>, argument: fn(T) -> Argument) -> [Argument; 2] {
    Side::BOTH.map(|side| argument(sides[side].clone()))
}

pub fn cells_link(cells: Sides<Location>, ty: &Type) -> CoqClaim {
    CoqClaim::Link(Vec::new(), Shape::Ref(ty.clone()), cells.map(|cell| Term::loc(*cell)))
}

impl ProofState<'_> {
    fn redexes<'t>(&self, position: &'t CoqPosition) -> Sides<Redex<'t>> {
        Sides::from_fn(|side| self.redex(position, side))
    }

    fn go_on_both(&mut self, redexes: &Sides<Redex<'_>>, results: Sides<Term>) -> Shown {
        Side::BOTH
            .into_iter()
            .try_for_each(|side| self.go_on(side, redexes[side].plug(results[side].clone())))
    }

    fn write_in(&self, side: Side, redex: &Redex<'_>) -> Shown<Write> {
        let (cell, ty, value) = match redex.action() {
            Some(Action::Write(cell, value)) => (Some(*cell), self.contents(side, *cell)?, value),
            Some(Action::Allocate(value, ty)) => (None, ty.clone(), value),
            _ => return Err(ASTRAY),
        };
        Ok(Write { cell, ty, value: value.clone() })
    }

    /// Two writes at one type: the cells, the type and the values.
    fn writes(
        &self,
        redexes: &Sides<Redex<'_>>,
    ) -> Shown<(Sides<Option<Location>>, Type, Sides<Term>)> {
        let left = self.write_in(Side::Left, &redexes.left)?;
        let right = self.write_in(Side::Right, &redexes.right)?;
        require(left.ty == right.ty)?;
        Ok((Sides::new(left.cell, right.cell), left.ty, Sides::new(left.value, right.value)))
    }

    pub fn together(&mut self, action: MoveKind, hints: &[usize]) -> Shown {
        let position = self.position()?;
        let redexes = self.redexes(&position);
        let results = match (action, redexes.left.action(), redexes.right.action()) {
            (MoveKind::Step, Some(Action::Become(a, seen)), Some(Action::Become(b, other)))
                if seen == other =>
            {
                let is_special = |side: &Side| {
                    let redex = redexes[*side].term;
                    self.only_starts_a_call(redex) || self.division(redex).is_some()
                };
                require(!Side::BOTH.iter().any(is_special))?;
                self.apply_computing("together_step", []);
                Sides::new(a.clone(), b.clone())
            }
            (MoveKind::Read, Some(Action::Read(a)), Some(Action::Read(b))) => {
                self.read_both(Sides::new(*a, *b))?
            }
            (MoveKind::Write | MoveKind::Allocate, ..) => self.write_both(&redexes, hints)?,
            (MoveKind::Call | MoveKind::Enter, ..) => {
                let calls = redexes.map(|redex| self.call_in(redex.term));
                let parts = redexes.map(|redex| self.part_in(redex.term));
                let results = match (calls.left.zip(calls.right), parts.left.zip(parts.right)) {
                    (Some((a, b)), _) => self.call_together(Sides::new(a, b), action, hints)?,
                    (_, Some((a, b))) => self.parts_together(Sides::new(a, b), action, hints)?,
                    _ => self.resume_together(&redexes)?,
                };
                return self.go_on_both(&redexes, results);
            }
            _ => return Err(ASTRAY),
        };
        self.is_later = true;
        self.go_on_both(&redexes, results)
    }

    fn read_both(&mut self, cells: Sides<Location>) -> Shown<Sides<Term>> {
        let types = Sides::new(
            self.contents(Side::Left, cells.left)?,
            self.contents(Side::Right, cells.right)?,
        );
        let (link, targets) = (cells_link(cells, &types.left), both(&cells, Argument::Cell));
        if let Ok(proof) = self.branch(|state| state.show(link, &[])) {
            self.apply_computing(
                "together_read",
                [&targets[..], &[Argument::Type(types.left.clone())]].concat(),
            );
            self.proof.extend(proof);
            return Ok(self.any_related(&types.left));
        }
        self.apply_computing(
            "together_read_unmatched",
            [targets, both(&types, Argument::Type)].concat(),
        );
        Side::BOTH
            .into_iter()
            .try_for_each(|side| self.show_cell(side, cells[side], &types[side]))?;
        let [left, right] = self.any_values(Side::BOTH.map(|side| (side, types[side].shape())));
        Ok(Sides::new(left, right))
    }

    fn write_both(&mut self, redexes: &Sides<Redex<'_>>, hints: &[usize]) -> Shown<Sides<Term>> {
        let (cells, ty, values) = self.writes(redexes)?;
        let written = [&[Argument::Type(ty.clone())][..], &both(&values, Argument::Term)].concat();
        let related = CoqClaim::Values(ty.clone(), values);
        let Sides { left: Some(a), right: Some(b) } = cells else {
            require(cells == Sides::both(None))?;
            let older = self.older_cells(&Side::BOTH, &ty)?;
            self.apply_computing(
                "together_allocate",
                [vec![self.ages(&older, 0)], written].concat(),
            );
            self.show_later(related, hints)?;
            return Ok(self.matched_cells(&older, &ty));
        };
        self.apply_computing(
            "together_write",
            [vec![Argument::Cell(a), Argument::Cell(b)], written].concat(),
        );
        let reference = Type::new(Shape::Ref(ty.clone()), ty.policy().clone());
        self.show(CoqClaim::Values(reference, Sides::new(Term::loc(a), Term::loc(b))), &[])?;
        self.show_later(related, hints).map(|()| Sides::both(Term::unit()))
    }

    fn matched_cells(&mut self, older: &[usize], ty: &Type) -> Sides<Term> {
        let cells = Sides::from_fn(|_| self.fresh(SymbolKind::Cell));
        self.proof.push(Tactic::Introduce(vec![cells.left, cells.right]));
        self.learn_differences(older, cells);
        for side in Side::BOTH {
            self.learn(is_a_cell(side, cells[side], ty));
        }
        self.learn(cells_link(cells, ty));
        cells.map(|cell| Term::loc(*cell))
    }

    /// The locks that are sure to be open at each redex: `surely_active` of `Moves/Together.v`.
    fn surely_open(&self, position: &CoqPosition) -> Sides<LockSet> {
        let (known, game) = (position.known(), &self.strategy.game);
        Sides::from_fn(|side| {
            let theirs = known[side.other()].open.iter();
            let seen = theirs.filter(|lock| self.sees(game.signature.lock_policy(*lock)));
            let open = known[side].open.union(seen.collect());
            Redex::find(game.reading, &position.terms[side], open).locks.open
        })
    }

    fn may_release(&self, position: &CoqPosition) -> Shown {
        let is_lacked = |locks: LockSet| self.attackers.hold(locks).is_ok_and(|are_held| !are_held);
        let open = self.surely_open(position);
        require(is_lacked(open.left) && is_lacked(open.right))
    }

    /// If it `is_the_end`, the cells need not match, and the values must be shown to differ.
    pub fn release(&mut self, is_the_end: bool, hints: &[usize]) -> Shown {
        let position = self.position()?;
        let redexes = self.redexes(&position);
        let (cells, ty, values) = self.writes(&redexes)?;
        self.may_release(&position).and(require(self.sees(ty.policy())))?;
        let written = [&[Argument::Type(ty.clone())][..], &both(&values, Argument::Term)].concat();
        let mut older = Vec::new();
        match cells {
            _ if is_the_end => {
                self.apply_computing(
                    "release_differing",
                    [&both(&cells, Argument::Target), &written[..]].concat(),
                );
                for side in Side::BOTH {
                    let cell = cells[side].map(|cell| is_a_cell(side, cell, &ty));
                    self.show(cell.unwrap_or(CoqClaim::Trivial), &[])?;
                }
            }
            Sides { left: Some(a), right: Some(b) } => {
                self.apply_computing(
                    "release_write",
                    [vec![Argument::Cell(a), Argument::Cell(b)], written].concat(),
                );
                self.show(cells_link(Sides::new(a, b), &ty), &[])?;
            }
            Sides { left: None, right: None } => {
                older = self.older_cells(&Side::BOTH, &ty)?;
                // Coq counts the older cells after it has learnt one more fact: what is released.
                self.apply_computing(
                    "release_allocate",
                    [vec![self.ages(&older, 1)], written].concat(),
                );
            }
            _ => return Err(ASTRAY),
        }
        let is_strict = self.strategy.game.reading.is_strict();
        self.is_later = true;
        for side in Side::BOTH {
            let formed = CoqClaim::Value(side, ty.shape().clone(), values[side].clone());
            self.show(if is_strict { formed } else { CoqClaim::Trivial }, hints)?;
        }
        self.learn(match ty.shape() {
            Shape::Ref(_) | Shape::Arrow(_) if is_strict => CoqClaim::Trivial,
            _ if is_strict => {
                CoqClaim::Link(Vec::new(), with_only_data_visible(&ty).shape().clone(), values)
            }
            shape => CoqClaim::Link(Vec::new(), shape.clone(), values),
        });
        if is_the_end {
            self.claim = CoqClaim::Absurd;
            return Ok(());
        }
        let results = if cells.left.is_some() {
            Sides::both(Term::unit())
        } else {
            self.matched_cells(&older, &ty)
        };
        self.go_on_both(&redexes, results)
    }

    /// The runs part ways at a release, and nothing more is asked of them.
    pub fn part_ways(&mut self) -> Shown {
        let position = self.position()?;
        let (redexes, any) =
            (self.redexes(&position), self.strategy.game.signature.public(Shape::Unit));
        self.may_release(&position)?;
        let signals = Sides::from_fn(|side| match self.write_in(side, &redexes[side]) {
            Ok(Write { cell: Some(cell), ty, .. }) => (ty.clone(), is_a_cell(side, cell, &ty)),
            _ => (any.clone(), CoqClaim::Trivial),
        });
        let (types, cells) = (signals.map(|it| it.0.clone()), signals.map(|it| it.1.clone()));
        self.apply_computing(
            "release_parting",
            [both(&types, Argument::Type), both(&cells, Argument::Claim)].concat(),
        );
        Side::BOTH.into_iter().try_for_each(|side| self.show(cells[side].clone(), &[]))
    }

    fn call_together(
        &mut self,
        calls: Sides<(Term, Term)>,
        action: MoveKind,
        hints: &[usize],
    ) -> Shown<Sides<Term>> {
        let (callees, arguments) = (calls.map(|it| it.0.clone()), calls.map(|it| it.1.clone()));
        let position = self.position()?;
        let open = self.surely_open(&position);
        let known = self.facts.iter().find_map(|(fact, _)| {
            let CoqClaim::Link(_, shape @ Shape::Arrow(arrow), _) = fact else { return None };
            let link = CoqClaim::Link(Vec::new(), shape.clone(), callees.clone());
            self.find(&link)
                .filter(|_| arrow.locks.is_subset(open.left.intersection(open.right)))?;
            Some((link, arrow.clone()))
        });
        let (link, arrow) = known.ok_or(ASTRAY)?;
        self.prepare_to_call(&Side::BOTH, action)?;
        if position.entered != Sides::both(false) {
            return self.bodies_together(calls, &arrow, action, hints);
        }
        let lemma = if action == MoveKind::Call { "together_call" } else { "together_enter" };
        let terms = [both(&callees, Argument::Term), both(&arguments, Argument::Term)].concat();
        self.apply_at(lemma, &[], &arrow, &terms);
        self.show(link, &[])?;
        self.show(CoqClaim::Values(arrow.argument.clone(), arguments), hints)?;
        Ok(match action {
            MoveKind::Call => self.any_related(&arrow.result),
            _ => {
                self.is_later = true;
                self.any_bodies(&arrow.result, arrow.locks)
            }
        })
    }

    pub fn any_bodies(&mut self, ty: &Type, locks: LockSet) -> Sides<Term> {
        let symbols = Sides::from_fn(|_| self.fresh(SymbolKind::Running));
        self.proof.push(Tactic::Introduce(vec![symbols.left, symbols.right]));
        let bodies = symbols.map(|symbol| running(*symbol));
        self.learn(CoqClaim::Terms(ty.clone(), locks, bodies.clone()));
        bodies
    }

    fn resume_together(&mut self, redexes: &Sides<Redex<'_>>) -> Shown<Sides<Term>> {
        let bodies = redexes.map(|redex| redex.term.clone());
        let known = self.facts.iter().find_map(|(fact, _)| match fact {
            CoqClaim::Terms(ty, locks, own) if *own == bodies => Some((ty.clone(), *locks)),
            _ => None,
        });
        let (ty, locks) = known.ok_or(ASTRAY)?;
        let arguments = [
            [Argument::Type(ty.clone()), Argument::Locks(locks)],
            both(&bodies, Argument::Expression),
        ];
        self.apply_computing("together_resume", arguments.concat());
        self.show(CoqClaim::Terms(ty.clone(), locks, bodies), &[])?;
        self.first(|state| {
            state.is_later = true;
            let bodies = state.any_bodies(&ty, locks);
            state.go_on_both(redexes, bodies)?;
            state.return_home()
        })?;
        Ok(self.any_related(&ty))
    }
}
