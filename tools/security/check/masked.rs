//! Leaks that Definition 4.3 misses. Releasing a function or a reference can count as a relevant
//! declassification in every pair of runs, after which the relation asks for nothing more.

use crate::execution::plain::{Leak, Plain, attackers_to_try};
use crate::limits::Deadline;
use crate::security::refuter::universe::Start;
use crate::surface::Program;
use whr_relations::{Attacker, Judgment};
use whr_spec::{Expr, Layout, Reading, Shape, Term, Type, Var};

const TRIES_PER_ATTACKER: usize = 48;
/// Tries times the program's size. Every attacker gets one try regardless.
const MOST_WORK: usize = 200_000;
const MOST_CALLS: usize = 4;

/// Two plain runs that leak.
#[derive(Clone, Debug)]
pub struct MaskedLeak {
    pub attacker: Attacker,
    pub start: Start,
    pub leak: Leak,
    /// How many arguments `main` is applied to first.
    pub calls: usize,
}

pub fn search(
    program: &Program,
    ty: &Type,
    reading: Reading,
    is_proved: bool,
    deadline: Deadline,
) -> Option<MaskedLeak> {
    let signature = &program.signature;
    let mut judgment = Judgment {
        context: program.inlined_context(),
        term: program.inline_semantic(&program.main),
        ty: ty.clone(),
    };
    if signature.locks().is_empty() || !may_write_more_than_data(&judgment) {
        return None;
    }
    let attackers = attackers_to_try(signature, &judgment);
    let tries = (MOST_WORK / judgment.term.size())
        .clamp(attackers.len(), TRIES_PER_ATTACKER * attackers.len());
    for calls in 0..=MOST_CALLS {
        let plain = Plain { signature, reading, judgment: &judgment };
        let found = plain
            .search(&attackers, tries, deadline)
            .find(|(.., leak)| is_proved || leak.after_delicate_release);
        if let Some((attacker, start, leak)) = found {
            return Some(MaskedLeak { attacker, start, leak, calls });
        }
        // Calling a secret function is no fair test: which one it is may show.
        let Layout::Arrow(arrow) = signature.layout(judgment.ty.shape()) else { break };
        if judgment.ty.policy() != signature.bot() || !arrow.locks.is_subset(judgment.context.locks)
        {
            break;
        }
        let argument =
            Var::new("argument").avoiding(|x| judgment.context.variables.contains_key(&x));
        let (context, term) = (
            judgment.context.bind(argument, &arrow.argument),
            Term::app(judgment.term, Term::var(argument)),
        );
        judgment = Judgment { context, term, ty: arrow.result };
    }
    None
}

fn may_write_more_than_data(Judgment { context, term, ty }: &Judgment) -> bool {
    let is_no_data =
        |ty: &Type| ty.contains(&|part| matches!(part.shape(), Shape::Ref(_) | Shape::Arrow(_)));
    let refers_to_such = |ty: &Type| {
        ty.contains(&|part| matches!(part.shape(), Shape::Ref(cell) if is_no_data(cell)))
    };
    context.store.values().any(is_no_data)
        || context.variables.values().chain([ty]).any(refers_to_such)
        || term
            .descendants()
            .any(|part| matches!(part.expr(), Expr::New(_, cell) if is_no_data(cell)))
}
