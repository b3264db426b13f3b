//! What one run does next: Figure 2's step, with the symbols that it gets stuck on looked into.

use super::deduction::MoveKind;
use crate::security::prover::arithmetic::Polynomial;
use crate::security::prover::position::{
    Attackers, Game, Meaning, Query, Split, Symbols, location,
};
use crate::surface::prelude::Library;
use whr_semantics::{Action, Observation, Redex, Reduction};
use whr_spec::{Arrow, Expr, Location, LockSet, Term, Type};

pub struct Focus<'t> {
    pub redex: Redex<'t>,
    pub next: Next,
}

#[derive(Clone, Debug)]
pub enum Next {
    Value,
    Stuck,
    /// It uses a location that the world lacks, so the state may hold anything there, or nothing.
    Undefined,
    Become(Term, Observation),
    Read {
        cell: Term,
        ty: Type,
    },
    /// An assignment to `cell`, or an allocation if that is `None`.
    Write {
        cell: Option<Term>,
        ty: Type,
        value: Term,
    },
    Call(UnknownCall),
}

/// The body of an unknown function: an unknown expression that Figures 8 and 9 say something of.
#[derive(Clone, Debug)]
pub struct UnknownCall {
    pub callee: Location,
    pub arrow: Arrow,
    pub stage: Stage,
}

#[derive(Clone, Debug)]
pub enum Stage {
    Starting { argument: Term },
    Running { together: bool },
}

impl Focus<'_> {
    /// Whether the attacker's extra locks cannot send the step elsewhere.
    pub fn is_stable(&self, locks: LockSet) -> bool {
        self.redex.locks.tested.is_subset(locks)
    }

    /// The name of a [`Next::Become`].
    pub(super) fn step(&self, game: &Game<'_>) -> MoveKind {
        if division(game, self.redex.term).is_some() { MoveKind::Divide } else { MoveKind::Step }
    }
}

/// New symbols for the results of arithmetic are added to `symbols`.
pub fn focus<'t>(
    game: &Game<'_>,
    symbols: &mut Symbols,
    attackers: &Attackers,
    term: &'t Term,
    locks: LockSet,
) -> Result<Focus<'t>, Split> {
    let redex = Redex::find(game.reading, term, locks);
    if assigns_to_data(symbols, &redex) {
        return Ok(Focus { redex, next: Next::Stuck });
    } else if let Some(result) = calculate(game, symbols, attackers, &redex)? {
        return Ok(Focus { redex, next: Next::Become(result, Observation::Silent) });
    }
    let access = |l: &Location, next: &dyn Fn(Term, Type) -> Next| match (
        game.cell(symbols, &Term::loc(*l)),
        symbols.meanings.get(l),
    ) {
        (Some(cell), _) => next(Term::loc(*l), cell.ty),
        (None, None | Some(Meaning::Dangling)) => Next::Undefined,
        (None, Some(_)) => Next::Stuck,
    };
    let next = match redex.action() {
        Some(Action::Become(result, observation)) => {
            Next::Become(result.clone(), observation.clone())
        }
        Some(Action::Read(l)) => access(l, &|cell, ty| Next::Read { cell, ty }),
        Some(Action::Write(l, value)) => {
            access(l, &|cell, ty| Next::Write { cell: Some(cell), ty, value: value.clone() })
        }
        Some(Action::Allocate(value, ty)) => {
            Next::Write { cell: None, ty: ty.clone(), value: value.clone() }
        }
        None if game.reading.is_value(term) => Next::Value,
        None => look_into(game, symbols, attackers, redex.term)?,
    };
    Ok(Focus { redex, next })
}

/// The result of an operation on numbers that Figure 2 cannot work out, or should not: one on
/// symbols, one whose result is huge, or a whole division. The library's division is silent, ends,
/// and gives the quotient or the remainder, so its steps may be taken as one.
fn calculate(
    game: &Game<'_>,
    symbols: &mut Symbols,
    attackers: &Attackers,
    redex: &Redex<'_>,
) -> Result<Option<Term>, Split> {
    let numbers = |a, b| symbols.number(a).zip(symbols.number(b));
    let is_huge = |result: &Term| matches!(result.expr(), Expr::Nat(n) if n.bits() > Polynomial::MOST_PRODUCT_BITS);
    match (redex.term.expr(), redex.action(), division(game, redex.term)) {
        (Expr::Arithmetic(..), Some(Action::Become(result, _)), _) if !is_huge(result) => Ok(None),
        (Expr::Arithmetic(operator, a, b), ..) => {
            numbers(a, b).map(|(a, b)| symbols.calculate(attackers, *operator, a, b)).transpose()
        }
        (.., Some((library, a, b))) => {
            let Some((a, b)) = numbers(a, b) else { return Ok(None) };
            let pick = |[quotient, remainder]: [Term; 2]| {
                if library == Library::Quotient { quotient } else { remainder }
            };
            Ok(symbols.divide(attackers, a, b)?.map(pick))
        }
        _ => Ok(None),
    }
}

fn division<'t>(game: &Game<'_>, redex: &'t Term) -> Option<(Library, &'t Term, &'t Term)> {
    let (library, operands) = Library::applied_in(redex)?;
    let Expr::Pair(a, b) = operands.expr() else { return None };
    (library != Library::Fix && game.reading.is_corrected()).then_some((library, a, b))
}

/// No rule applies to `redex`, perhaps only because a symbol is in the way.
fn look_into(
    game: &Game<'_>,
    symbols: &Symbols,
    attackers: &Attackers,
    redex: &Term,
) -> Result<Next, Split> {
    if let Some(call) = call(game, symbols, redex) {
        return Ok(Next::Call(call));
    }
    for (_, operand) in redex.expr().subterms() {
        if let (Some(symbol), Some(Meaning::Sum(_))) = (location(operand), symbols.meaning(operand))
        {
            symbols.decide_guards_of(operand, attackers)?;
            return Err(Split::Symbols(Query::IsLeft(symbol)));
        }
    }
    Ok(Next::Stuck)
}

fn call(game: &Game<'_>, symbols: &Symbols, redex: &Term) -> Option<UnknownCall> {
    let Expr::App(callee, argument) = redex.expr() else { return None };
    let callee = location(callee)?;
    let (arrow, stage) = match (game.typed_parts.get(&callee), symbols.meanings.get(&callee)) {
        (Some(arrow), _) | (_, Some(Meaning::Function(arrow))) => {
            (arrow, Stage::Starting { argument: argument.clone() })
        }
        (_, Some(Meaning::Running { arrow, together })) => {
            (arrow, Stage::Running { together: *together })
        }
        _ => return None,
    };
    Some(UnknownCall { callee, arrow: arrow.clone(), stage })
}

/// A symbol stands as a location, so Figure 2 would go on to `e` in `n := e` for a symbolic number
/// or sum `n`. The real term is stuck.
fn assigns_to_data(symbols: &Symbols, redex: &Redex<'_>) -> bool {
    let is_data = |target| {
        matches!(
            symbols.meaning(target),
            Some(Meaning::Number | Meaning::Computed(_) | Meaning::Sum(_))
        )
    };
    redex.congruences().any(|(rule, outer)| {
        rule == Reduction::EAssignR
            && matches!(outer.expr(), Expr::Assign(target, _) if is_data(target))
    })
}

/// Whether the attacker sees the next step. A call is no step.
pub(super) fn is_seen(game: &Game<'_>, attackers: &Attackers, next: &Next) -> Result<bool, Split> {
    match next {
        Next::Become(_, observation) => {
            observation.policy(game.signature).map_or(Ok(false), |policy| attackers.see(policy))
        }
        Next::Write { ty, .. } => attackers.see(ty.policy()),
        _ => Ok(false),
    }
}
