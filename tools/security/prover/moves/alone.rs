//! The steps of one run: C_L and C_R of Figure 5, and Figure 9 on terms. Both ask that a step not
//! show, and leave the state well-formed. They differ in what counts as showing.

use super::deduction::MoveKind;
use super::focus::{Focus, Next, Stage, UnknownCall, is_seen};
use super::unary::well_formed;
use crate::security::locks::{LockChoice, lock_choices};
use crate::security::prover::position::{
    Attackers, Game, Goal, Link, Meaning, Split, SymbolicCell, Symbols,
};
use whr_semantics::{Action, Redex};
use whr_spec::{Location, LockSet, Policy, Printed, Shape, Term, Type};

pub enum Alone {
    Moves(OneRunMove),
    /// The clause holds vacuously.
    Sticks,
    Cannot,
}

/// A move of one run. The symbols that it brings in have been added to the goal's.
pub struct OneRunMove {
    pub action: MoveKind,
    /// That a value which it writes or passes is well-formed.
    pub condition: Option<Box<Goal>>,
    /// The run's whole term afterwards.
    pub term: Term,
    new_cell: Option<Location>,
}

impl OneRunMove {
    fn new(action: MoveKind, focus: &Focus<'_>, result: Term) -> Self {
        Self { action, condition: None, term: focus.redex.plug(result), new_cell: None }
    }

    /// Whether it is sure to lower the index. The body of a function may be a value already.
    pub fn is_a_step(&self) -> bool {
        !matches!(self.action, MoveKind::Call | MoveKind::Enter)
    }

    /// Another move, for when the condition fails. The next world need not take in a new cell, which
    /// does no harm as long as the program never uses it.
    pub fn without_its_condition(self, symbols: &mut Symbols) -> Option<Self> {
        symbols.meanings.insert(self.new_cell?, Meaning::Dangling);
        Some(Self { action: MoveKind::AllocateOutside, condition: None, ..self })
    }
}

/// Definition 4.1 as printed says nothing of a cell outside `β`.
fn cells_may_hold_anything(game: &Game<'_>) -> bool {
    game.reading.is_printed(Printed::StateTyping)
}

pub fn has_well_formed_contents(game: &Game<'_>, symbols: &Symbols, cell: &Term) -> bool {
    let is_linked = |link: &Link| {
        link.guard.is_empty() && (link.values.left == *cell || link.values.right == *cell)
    };
    !cells_may_hold_anything(game)
        || game.cell(symbols, cell).is_some_and(|cell| cell.is_matched)
        || symbols.links.iter().any(is_linked)
}

/// C_L or C_R, where `read` is what the attacker has put in the cell that the run reads.
///
/// An unseen write keeps the states related if its value is well-formed, since Figure 8 asks no more
/// at a hidden type. The body of a function whose pc the attacker cannot see takes only such steps,
/// by Figure 9 (as in Lemma 4.2).
pub fn alone(
    game: &Game<'_>,
    symbols: &mut Symbols,
    attackers: &Attackers,
    focus: &Focus<'_>,
    read: Option<Term>,
    base: LockSet,
) -> Result<Alone, Split> {
    let handed_over = match &focus.next {
        Next::Write { ty, value, .. } => Some((ty.policy(), value)),
        Next::Call(UnknownCall { arrow, stage: Stage::Starting { argument }, .. }) => {
            Some((&arrow.pc, argument))
        }
        _ => None,
    };
    if let Some((policy, value)) = handed_over
        && !attackers.see(policy)?
    {
        super::addresses::store(game, attackers, symbols, whr_relations::Sides::both(value), None)?;
    }
    Ok(match (&focus.next, read) {
        (next, _) if is_seen(game, attackers, next)? => Alone::Cannot,
        (Next::Read { cell, .. }, Some(contents))
            if has_well_formed_contents(game, symbols, cell) =>
        {
            Alone::Moves(OneRunMove::new(MoveKind::Read, focus, contents))
        }
        (Next::Read { .. }, _) => Alone::Cannot,
        (Next::Call(UnknownCall { arrow, stage, .. }), _) => match stage {
            _ if attackers.see(&arrow.pc)? || cells_may_hold_anything(game) => Alone::Cannot,
            Stage::Running { together: true } => Alone::Cannot,
            _ => carry_out(game, symbols, focus, base),
        },
        _ => carry_out(game, symbols, focus, base),
    })
}

/// Figure 9 on one step: its observation is at or above the pc, and so is that of an unknown body.
pub fn confined(game: &Game<'_>, symbols: &mut Symbols, focus: &Focus<'_>, pc: &Policy) -> Alone {
    let bound = match &focus.next {
        Next::Become(_, observation) => observation.policy(game.signature),
        Next::Write { ty, .. } => Some(ty.policy()),
        Next::Call(call) => Some(&call.arrow.pc),
        _ => None,
    };
    if bound.is_none_or(|policy| pc.flows_to(policy)) {
        carry_out(game, symbols, focus, LockSet::EMPTY)
    } else {
        Alone::Cannot
    }
}

/// The step, with any well-formed value for what it reads or what an unknown function returns.
fn carry_out(game: &Game<'_>, symbols: &mut Symbols, focus: &Focus<'_>, base: LockSet) -> Alone {
    Alone::Moves(match &focus.next {
        Next::Stuck if game.reading.is_printed(Printed::Progress) => return Alone::Sticks,
        Next::Value | Next::Stuck | Next::Undefined => return Alone::Cannot,
        Next::Become(result, _) => OneRunMove::new(focus.step(game), focus, result.clone()),
        Next::Read { ty, .. } => {
            OneRunMove::new(MoveKind::Read, focus, symbols.any_value(game.signature, ty))
        }
        Next::Write { cell: Some(_), ty, value } => {
            let condition = well_formed(game, symbols, value, ty).map(Box::new);
            OneRunMove { condition, ..OneRunMove::new(MoveKind::Write, focus, Term::unit()) }
        }
        Next::Write { cell: None, ty, value } => {
            let condition = well_formed(game, symbols, value, ty).map(Box::new);
            let cell = SymbolicCell {
                ty: ty.clone(),
                is_distinct: true,
                is_matched: false,
                is_stored: false,
            };
            let cell = symbols.add(Meaning::Cell(cell));
            OneRunMove {
                condition,
                new_cell: Some(cell),
                ..OneRunMove::new(MoveKind::Allocate, focus, Term::loc(cell))
            }
        }
        // The attacker can leave the body half run, so the term must record that it runs alone.
        Next::Call(UnknownCall { arrow, stage: Stage::Starting { argument }, .. })
            if !focus.is_stable(base) =>
        {
            let condition = well_formed(game, symbols, argument, &arrow.argument).map(Box::new);
            let running = symbols.add(Meaning::Running { arrow: arrow.clone(), together: false });
            let marker = Term::app(Term::loc(running), Term::unit());
            OneRunMove { condition, ..OneRunMove::new(MoveKind::Enter, focus, marker) }
        }
        Next::Call(UnknownCall { arrow, stage, .. }) => {
            let condition = match stage {
                Stage::Starting { argument } => {
                    well_formed(game, symbols, argument, &arrow.argument).map(Box::new)
                }
                Stage::Running { .. } => None,
            };
            let result = symbols.any_value(game.signature, &arrow.result);
            OneRunMove { condition, ..OneRunMove::new(MoveKind::Call, focus, result) }
        }
    })
}

/// The term after an unseen step that needs no state, in some branch of a `when`.
///
/// The defender will take that step by C_L or C_R whenever the attacker goes there, so the game may
/// count it as taken. Not so a read: that would tell the defender the value early. The attacker need
/// never go there, so the step costs no index. It must shrink the term, so that it cannot loop.
pub fn step_in_a_branch(
    game: &Game<'_>,
    attackers: &Attackers,
    term: &Term,
    base: LockSet,
    mut focus_under: impl FnMut(LockSet) -> Result<Next, Split>,
) -> Result<Option<Term>, Split> {
    for choice in lock_choices(game.reading, term, LockChoice::at_least(base)) {
        let redex = Redex::find(game.reading, term, choice.open);
        if matches!(redex.action(), Some(Action::Become(..)))
            && !redex.axiom_tests_a_lock(game.reading)
        {
            let next = focus_under(choice.open)?;
            if let (false, Next::Become(result, _)) = (is_seen(game, attackers, &next)?, next)
                && result.size() < redex.term.size()
            {
                return Ok(Some(redex.plug(result)));
            }
        }
    }
    Ok(None)
}

/// Whether the defender can gain nothing by waiting to take this step by C_Par. This is no move: a
/// wrong answer could only lose a proof.
pub fn is_free(
    game: &Game<'_>,
    attackers: &Attackers,
    focus: &Focus<'_>,
    base: LockSet,
) -> Result<bool, Split> {
    // Whether being related at `ty` says more of two values than Figure 9 says of each.
    let says_something = |ty: &Type| Ok(*ty.shape() != Shape::Unit && attackers.see(ty.policy())?);
    Ok(match &focus.next {
        Next::Value => false,
        Next::Become(..) if focus.redex.axiom_tests_a_lock(game.reading) => {
            let mut extra = focus.redex.locks.tested.difference(base).iter();
            !extra.try_fold(false, |seen, lock| Ok(seen || game.is_visible(lock, attackers)?))?
        }
        Next::Stuck | Next::Undefined | Next::Become(..) => true,
        Next::Read { ty, .. } => !says_something(ty)? && !cells_may_hold_anything(game),
        Next::Write { cell, .. } => cell.is_some(),
        Next::Call(call) => !attackers.see(&call.arrow.pc)? && !says_something(&call.arrow.result)?,
    })
}
