//! The file's own starting values.
//!
//! Definition 4.3 is about runs whose inputs and cells hold secure values, and `whr run` starts from
//! whatever the file says. So each such value is held to its declared type.

use super::Verdict;
use super::declared::DeclaredValue;
use super::judge::Judge;
use crate::execution::plain::{Client, Pick, Use};
use crate::surface::{Declared, Program, Span};
use whr_spec::{Expr, Location, Term, Type, Var};

/// A name that the file may declare with a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ValuedName {
    /// A `var` or a `semantic` name.
    Variable(Var),
    Cell(Location),
}

impl ValuedName {
    /// The client that goes on with what this name stands for once `main` has ended.
    pub fn taken(self, program: &Program) -> Option<Client> {
        let part = match self {
            Self::Cell(l) => Pick::Cell(l),
            Self::Variable(name) => Pick::Variable {
                name,
                term: program.inline_semantic(&Term::var(name)),
                ty: program.context.variables.get(&name)?.clone(),
            },
        };
        Some(Client::default().then(Use::Take(part)))
    }

    /// The value that the file gives this name, and its type.
    pub fn declared_in(self, program: &Program) -> Option<(&Term, &Type)> {
        let semantic = program.semantic.iter().find(|it| Self::Variable(it.name) == self);
        let start = || starting_values(program).find(|it| it.name == self);
        semantic.map(|it| (&it.value, &it.ty)).or_else(|| start().map(|it| (it.value, it.ty)))
    }

    /// The value that the file gives this name, and where.
    pub fn value_in(self, program: &Program) -> Option<(&Term, Option<Span>)> {
        let library = program.semantic.iter().find(|it| Self::Variable(it.name) == self);
        let start = || starting_values(program).find(|it| it.name == self);
        library
            .map(|it| (&it.value, Some(it.span)))
            .or_else(|| start().map(|it| (it.value, it.span)))
    }
}

/// A value that the file gives to a `var` or a `loc`.
pub struct StartingValue<'p> {
    pub name: ValuedName,
    pub value: &'p Term,
    pub ty: &'p Type,
    pub span: Option<Span>,
}

/// The `var`s and then the `loc`s, so each value mentions only `var`s that come before it.
pub fn starting_values(program: &Program) -> impl Iterator<Item = StartingValue<'_>> {
    fn of<Id>(name: ValuedName, declared: &Declared<Id>) -> Option<StartingValue<'_>> {
        let value = declared.value.as_ref()?;
        Some(StartingValue { name, value, ty: &declared.ty, span: declared.span })
    }
    let inputs =
        program.inputs.iter().filter_map(|input| of(ValuedName::Variable(input.id), input));
    inputs.chain(program.cells.iter().filter_map(|cell| of(ValuedName::Cell(cell.id), cell)))
}

/// A starting value that is not shown secure at its type.
#[derive(Clone, Debug)]
pub struct InsecureStart {
    pub name: ValuedName,
    pub ty: Type,
    pub span: Option<Span>,
    /// Insecure or unknown.
    pub verdict: Verdict,
    /// Whether that verdict is the strict reading's.
    pub is_strict: bool,
}

/// The values that fail before some judge. Each judge comes with whether it has proved the
/// `semantic` names.
pub fn insecure_starts(program: &Program, judges: &[(Judge<'_>, bool)]) -> Vec<InsecureStart> {
    // Anything else is data of the right shape, which is related to itself.
    let is_in_question = |start: &StartingValue<'_>| {
        start.value.descendants().any(|part| matches!(part.expr(), Expr::Lambda(..) | Expr::Var(_)))
    };
    let failure = |StartingValue { name, value, ty, span }| {
        judges.iter().find_map(|(judge, names_are_proved)| {
            let context = judge.context_of_values(program.context.clone());
            let verdict =
                judge.declared(&DeclaredValue { name, at: &context, value, ty }, *names_are_proved);
            let is_strict = judge.options.reading.is_strict();
            (!verdict.is_secure()).then(|| InsecureStart {
                name,
                ty: ty.clone(),
                span,
                verdict,
                is_strict,
            })
        })
    };
    starting_values(program).filter(is_in_question).filter_map(failure).collect()
}
