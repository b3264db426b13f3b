//! What a command needs before it starts: the file's values, `--set`, `--attacker` and `--html`.

use super::destination::Destination;
use super::streams::Refusal;
use crate::limits::Limit;
use crate::surface::{Declared, Diagnostic, Program, Source, Span, parse_expression};
use std::path::{Path, PathBuf};
use unicode_normalization::UnicodeNormalization;
use whr_relations::Attacker;
use whr_semantics::{Cell, Run};
use whr_spec::{LockSet, Reading, Substitution, Term};

/// Applies one `--set NAME=VALUE` to the program.
pub fn set(program: &mut Program, setting: &str) -> Result<(), Refusal> {
    let Some((name, text)) = setting.split_once('=') else {
        return Err(Refusal::about(
            "--set",
            Diagnostic::new(format!("expected NAME=VALUE, found `{setting}`")),
        ));
    };
    let name: String = name.trim().nfc().collect();
    let input = program.inputs.iter().position(|input| input.id.name() == name);
    let cell = program.cells.iter().position(|cell| program.names.location(cell.id) == name);
    let Some(ty) =
        input.map(|index| &program.inputs[index].ty).or(cell.map(|index| &program.cells[index].ty))
    else {
        let known = program
            .inputs
            .iter()
            .map(|input| input.id.name() as &str)
            .chain(program.names.locations.values().map(String::as_str));
        return Err(Refusal::about(
            "--set",
            Diagnostic::new(format!("the file has no `var` or `loc` named `{name}`"))
                .suggest(&name, known),
        ));
    };
    let source = Source::new(format!("--set {name}"), text);
    let value = parse_expression(program, &source.text)
        .and_then(|value| program.value_of_type((value, Span::new(0, source.text.len())), ty));
    let value = Some(value.map_err(|error| Refusal::new(&source, error))?);
    match (input, cell) {
        (Some(index), _) => program.inputs[index].value = value,
        (_, Some(index)) => program.cells[index].value = value,
        _ => {}
    }
    Ok(())
}

/// The run from the program's values. Every `var` and `loc` needs one.
pub fn run(source: &Source, program: &Program, reading: Reading) -> Result<Run, Refusal> {
    fn value_of<'d, Id>(
        source: &Source,
        name: &str,
        declared: &'d Declared<Id>,
    ) -> Result<&'d Term, Refusal> {
        let error = || {
            Diagnostic::new(format!("`{name}` has no value to run with"))
                .label(declared.span, "")
                .help(format!("add `= VALUE` to the declaration, or pass `--set {name}=VALUE`"))
        };
        declared.value.as_ref().ok_or_else(|| Refusal::new(source, error()))
    }
    let mut gamma = Substitution::new();
    let close = |term: &Term, gamma: &Substitution| {
        let closed = program.inline_semantic(term).close(gamma);
        Limit::Nodes.check(closed.size()).map_err(|limit| Refusal::new(source, limit.into()))?;
        match closed.free_variables().first() {
            None => Ok(closed),
            Some(x) => Err(Refusal::about(
                "--set",
                Diagnostic::new(format!(
                    "a `var`'s value mentions `{}`, which is not declared before it",
                    x.name()
                )),
            )),
        }
    };
    for input in &program.inputs {
        gamma.insert(input.id, close(value_of(source, input.id.name(), input)?, &gamma)?);
    }
    let state = program.cells.iter().map(|cell| {
        let value = close(value_of(source, &program.names.location(cell.id), cell)?, &gamma)?;
        Ok((cell.id, Cell { value, ty: cell.ty.clone() }))
    });
    let state = state.collect::<Result<_, Refusal>>()?;
    Ok(Run { reading, term: close(&program.main, &gamma)?, locks: program.context.locks, state })
}

/// `a`, `a:s,t`, or as a clause: `{s, t => a}`.
pub fn attacker(program: &Program, text: &str) -> Result<Attacker, Refusal> {
    let text: String = text.replace('⇒', "=>").replace(['{', '}', '∅'], "").nfc().collect();
    let as_clause = text.split_once("=>").map(|(locks, actor)| (actor, locks));
    let (actor, locks) = as_clause.or(text.split_once(':')).unwrap_or((&text, ""));
    let names = &program.names;
    let unknown = |kind: &str, name: &str, known: &[String]| {
        let error = Diagnostic::new(format!("the file has no {kind} named `{name}`"))
            .suggest(name, known.iter().map(String::as_str));
        Refusal::about(
            "--attacker",
            error.note(format!(
                "write ACTOR or ACTOR:LOCK,LOCK; the actors are {}",
                names.actors.join(", ")
            )),
        )
    };
    let actor = names
        .find_actor(actor.trim())
        .ok_or_else(|| unknown("actor", actor.trim(), &names.actors))?;
    let locks = locks.split(',').map(str::trim).filter(|lock| !lock.is_empty());
    let capability: LockSet = locks
        .map(|lock| names.find_lock(lock).ok_or_else(|| unknown("lock", lock, &names.locks)))
        .collect::<Result<_, _>>()?;
    Ok(Attacker { actor, capability })
}

/// The file that `--html` names, if the flag is given.
pub fn page(path: Option<&Path>, inputs: &[PathBuf]) -> Result<Option<Destination>, Refusal> {
    path.map(|path| Destination::new(path, inputs)).transpose().map_err(bad_page)
}

pub fn bad_page(diagnostic: Diagnostic) -> Refusal {
    Refusal::about("--html", diagnostic)
}
