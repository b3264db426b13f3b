//! `--call` and `--take`: what `whr run` does once `main` has ended.

use crate::cli::streams::Refusal;
use crate::execution::plain::{AtHand, Client, Pick, Use};
use crate::surface::{Diagnostic, Program, Source, Span, parse_expression};
use clap::{ArgMatches, Command, FromArgMatches};
use unicode_normalization::UnicodeNormalization;
use whr_spec::{Layout, Term, Type};

#[derive(clap::Args)]
struct Flags {
    /// Then call the result on this expression; may be repeated
    #[arg(long, value_name = "ARGUMENT")]
    call: Vec<String>,
    /// Go on with a part of the result (`fst`, `snd`, `inl`, `inr`, `!`), or with `main`, `!CELL` or `NAME`
    #[arg(long, value_name = "PART")]
    take: Vec<String>,
}

enum GivenFlag {
    Call(String),
    Take(String),
}

/// The two flags in the order in which they are given, which a derived parser forgets.
pub struct GivenFlags(Vec<GivenFlag>);

impl FromArgMatches for GivenFlags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let Flags { call, take } = Flags::from_arg_matches(matches)?;
        let positions = |flag| matches.indices_of(flag).into_iter().flatten();
        let calls = positions("call").zip(call.into_iter().map(GivenFlag::Call));
        let takes = positions("take").zip(take.into_iter().map(GivenFlag::Take));
        let mut all = Vec::from_iter(calls.chain(takes));
        all.sort_by_key(|(position, _)| *position);
        Ok(Self(all.into_iter().map(|(_, request)| request).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|new| *self = new)
    }
}

impl clap::Args for GivenFlags {
    fn augment_args(command: Command) -> Command {
        Flags::augment_args(command)
    }

    fn augment_args_for_update(command: Command) -> Command {
        Flags::augment_args_for_update(command)
    }
}

impl GivenFlags {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// `main`, whose type is `ty`, and then what is asked for.
    pub fn after_main(&self, program: &Program, ty: Option<Type>) -> Result<AtHand, Refusal> {
        let Program { signature, context, .. } = program;
        let main = AtHand { term: program.main.clone(), ty };
        // Only a stated type is held against the user: an inferred one may be one of many.
        let mut stated = AtHand { term: Term::unit(), ty: program.ty.clone() };
        let mut client = Client::default();
        for request in &self.0 {
            let next = match request {
                GivenFlag::Call(text) => Use::Call(argument(program, text, stated.ty.as_ref())?),
                GivenFlag::Take(text) => Use::Take(part(program, text, stated.ty.as_ref())?),
            };
            stated = next.on(signature, context, program.ty.as_ref(), stated);
            client = client.then(next);
        }
        Ok(client.apply(signature, context, main))
    }
}

fn argument(program: &Program, text: &str, callee: Option<&Type>) -> Result<Term, Refusal> {
    let source = Source::new("--call", text);
    let refuse = |error| Refusal::new(&source, error);
    let argument = parse_expression(program, &source.text).map_err(refuse)?;
    match callee.map(|ty| (program.signature.layout(ty.shape()), ty)) {
        Some((Layout::Arrow(arrow), _)) if argument.is_value() => {
            let whole = Span::new(0, source.text.len());
            program.value_of_type((argument, whole), &arrow.argument).map_err(refuse)
        }
        Some((Layout::Arrow(_), _)) | None => Ok(argument),
        Some((_, ty)) => {
            let ty = program.printer().brief_type(ty);
            let error = Diagnostic::new(format!("a value of type `{ty}` cannot be called"))
                .help("`--take` picks a function out of a pair, a sum or a cell");
            Err(Refusal::about("--call", error))
        }
    }
}

fn part(program: &Program, text: &str, whole: Option<&Type>) -> Result<Pick, Refusal> {
    let word = String::from_iter(text.split_whitespace().flat_map(|piece| piece.nfc()));
    let variables = program.context.variables.iter();
    let named = Vec::from_iter(
        (program.cells.iter().map(|cell| Pick::Cell(cell.id)))
            .chain(variables.map(|(x, ty)| Pick::Variable {
                name: *x,
                term: Term::var(*x),
                ty: ty.clone(),
            }))
            .chain([Pick::Main]),
    );
    let spelling = |part: &Pick| part.spelling(&program.names);
    if let Some(part) = named.iter().find(|part| spelling(part).replace(' ', "") == word) {
        return Ok(part.clone());
    }
    let error = match (Pick::OF_A_VALUE.into_iter().find(|part| spelling(part) == word), whole) {
        (Some(part), Some(ty)) if part.type_within(&program.signature, ty).is_none() => {
            let ty = program.printer().brief_type(ty);
            Diagnostic::new(format!("a value of type `{ty}` has no part `{word}`"))
        }
        (Some(part), _) => return Ok(part),
        (None, _) => {
            let known = Vec::from_iter(named.iter().chain(&Pick::OF_A_VALUE).map(spelling));
            let parts = "write `fst`, `snd`, `inl`, `inr`, `!`, `main`, `!` and a `loc`, or a `var` or `semantic` name";
            Diagnostic::new(format!("there is no `{word}` to take"))
                .suggest(&word, known.iter().map(String::as_str))
                .note(parts.to_string())
        }
    };
    Err(Refusal::about("--take", error))
}
