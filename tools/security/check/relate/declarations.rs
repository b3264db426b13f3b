//! Whether two files state their terms in one context and at one type.

use crate::surface::{Program, Span};
use rustc_hash::FxHashMap;
use whr_relations::{Side, Sides};
use whr_spec::{LockSet, Policy, Type};

/// What a file says of one name, or of `main`. Starting values play no part in the relation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Specification {
    Actor,
    Lock(Policy),
    Cell(Type),
    Input(Type),
    Pc(Policy),
    OpenLocks(LockSet),
    Main(Type),
}

#[derive(Clone, Debug)]
pub struct Declaration {
    /// Empty for the pc and the open locks.
    pub name: String,
    pub statement: Specification,
    pub span: Option<Span>,
}

/// The first place where two files disagree.
#[derive(Clone, Debug)]
pub enum Disagreement {
    OnlyIn(Side, Declaration),
    /// One name, declared in two ways.
    Differs(Sides<Declaration>),
    /// Actors, locks and cells are known by their number, so their order counts.
    Order(Sides<Declaration>),
}

/// `types` are those of the two `main`s.
pub fn first_disagreement(programs: Sides<&Program>, types: Sides<&Type>) -> Option<Disagreement> {
    let lists = Sides::from_fn(|side| declarations(programs[side], types[side]));
    let mut kinds = lists.left.iter().zip(&lists.right);
    kinds.find_map(|(left, right)| disagreement_in_one_kind(Sides::new(left, right)))
}

fn disagreement_in_one_kind(lists: Sides<&Vec<Declaration>>) -> Option<Disagreement> {
    let by_name: Sides<FxHashMap<&str, &Declaration>> =
        lists.map(|list| list.iter().map(|each| (each.name.as_str(), each)).collect());
    for side in [Side::Right, Side::Left] {
        let is_extra = |each: &&Declaration| !by_name[side.other()].contains_key(&*each.name);
        if let Some(extra) = lists[side].iter().find(is_extra) {
            return Some(Disagreement::OnlyIn(side, extra.clone()));
        }
    }
    let pairs = || lists.left.iter().zip(lists.right);
    let both =
        |(left, right): (&Declaration, &Declaration)| Sides::new(left.clone(), right.clone());
    let out_of_order = pairs().find(|(left, right)| left.name != right.name);
    let differing = || pairs().find(|(left, right)| left.statement != right.statement);
    out_of_order
        .map(both)
        .map(Disagreement::Order)
        .or_else(|| differing().map(both).map(Disagreement::Differs))
}

/// A list for each kind. A kind mentions only those before it, so their numbers agree by then.
fn declarations(program: &Program, ty: &Type) -> [Vec<Declaration>; 5] {
    let Program { signature, names, context, spans, .. } = program;
    let declare = |name: &str, statement, span| Declaration { name: name.into(), statement, span };
    let actors = names.actors.iter().map(|name| declare(name, Specification::Actor, None));
    let locks = signature.locks().iter().map(|lock| {
        let policy = signature.lock_policy(lock).clone();
        declare(names.lock(lock), Specification::Lock(policy), spans.of_lock(lock))
    });
    let cells = program.cells.iter().map(|cell| {
        declare(&names.location(cell.id), Specification::Cell(cell.ty.clone()), cell.span)
    });
    let mut inputs =
        Vec::from_iter(program.inputs.iter().map(|input| {
            declare(input.id.name(), Specification::Input(input.ty.clone()), input.span)
        }));
    inputs.sort_by(|a, b| a.name.cmp(&b.name));
    let rest = vec![
        declare("", Specification::Pc(context.pc.clone()), spans.pc),
        declare("", Specification::OpenLocks(context.locks), spans.under),
        declare("main", Specification::Main(ty.clone()), spans.main_type.or(spans.main)),
    ];
    [actors.collect(), locks.collect(), cells.collect(), inputs, rest]
}
