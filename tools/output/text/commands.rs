//! The `whr run` commands that reproduce a leak.

use crate::security::refuter::universe::Start;
use crate::surface::{Names, Program};
use whr_relations::{Attacker, Side};
use whr_spec::{Reading, Term};

/// As `--attacker` takes it: `a`, or `a:s,t`.
pub fn attacker_flag(names: &Names, attacker: Attacker) -> String {
    let (actor, locks) = (names.actor(attacker.actor), names.lock_names(attacker.capability));
    if locks.is_empty() { actor.into() } else { format!("{actor}:{}", locks.join(",")) }
}

/// In words: "`a`, who holds no lock".
pub fn describe_attacker(names: &Names, attacker: Attacker) -> String {
    let locks: Vec<String> =
        names.lock_names(attacker.capability).iter().map(|lock| format!("`{lock}`")).collect();
    let holding = if locks.is_empty() { "no lock".into() } else { locks.join(", ") };
    format!("`{}`, who holds {holding}", names.actor(attacker.actor))
}

/// The words of the command for one side, or `None` if it needs cells that the file does not declare.
pub fn run_command(
    program: &Program,
    file: &str,
    reading: Reading,
    attacker: Option<Attacker>,
    start: &Start,
    side: Side,
) -> Option<Vec<String>> {
    let last_declared = program.cells.last().map(|cell| cell.id);
    let mut words =
        Vec::from(["whr", "run", if file == "<stdin>" { "-" } else { file }].map(String::from));
    words.extend(
        attacker
            .into_iter()
            .flat_map(|attacker| ["--attacker".into(), attacker_flag(&program.names, attacker)]),
    );
    words.extend(reading.printed().flat_map(|place| ["--printed".into(), place.name().into()]));
    let mut set = |name: &str, value: &Term, in_the_file: &Option<Term>| {
        if in_the_file.as_ref() != Some(value) {
            words.extend(["--set".into(), format!("{name}={}", program.printer().term(value))]);
        }
        (value.highest_location() <= last_declared).then_some(())
    };
    for input in &program.inputs {
        set(input.id.name(), start.gamma[side].get(&input.id)?, &input.value)?;
    }
    for cell in &program.cells {
        set(
            &program.names.location(cell.id),
            &start.states[side].get(cell.id)?.value,
            &cell.value,
        )?;
    }
    Some(words)
}

/// For a POSIX shell.
pub fn shell_line(words: &[String]) -> String {
    words.iter().map(|word| quoted(word.as_bytes())).collect::<Vec<_>>().join(" ")
}

/// One word of a command. What a terminal would act on or could not show is left to `printf`.
fn quoted(word: &[u8]) -> String {
    let by_printf = |bytes: &[u8]| {
        let escapes: String = bytes.iter().map(|byte| format!("\\{byte:03o}")).collect();
        if bytes.is_empty() { escapes } else { format!("\"$(printf '{escapes}')\"") }
    };
    // A newline stays in the quotes, because `$(…)` would drop it.
    let acts = |c: char| c.is_control() && c != '\n';
    let mut quoted = String::new();
    for chunk in word.utf8_chunks() {
        for piece in chunk.valid().split_inclusive(acts) {
            let (text, control) = piece.split_at(piece.trim_end_matches(acts).len());
            quoted += &(quoted_text(text) + &by_printf(control.as_bytes()));
        }
        quoted += &by_printf(chunk.invalid());
    }
    if quoted.is_empty() { "''".into() } else { quoted }
}

fn quoted_text(text: &str) -> String {
    // `shlex` would quote `h=0` and `a:s,t` too, which are harmless after a command's name.
    let is_plain = text.chars().all(|c| c.is_alphanumeric() || "-_=./:,".contains(c));
    // It refuses only NUL, which is a control character.
    shlex::try_quote(text).ok().filter(|_| !is_plain).unwrap_or(text.into()).into_owned()
}
