//! The `whr run` commands that reproduce a leak.

use crate::execution::plain::{Client, Use};
use crate::execution::values::Start;
use crate::surface::{Names, Program, Source};
use serde_json::{Value, json};
use whr_relations::{Attacker, Side};
use whr_spec::{Reading, Term};

/// A program that came through a pipe is quoted in its commands, unless it is longer than this.
const MOST_BYTES_QUOTED: usize = 20_000;
const SAVED_AS: &str = "program.whr";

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

pub fn attacker_json(names: &Names, attacker: Attacker) -> Value {
    json!({ "actor": names.actor(attacker.actor), "capability": names.lock_names(attacker.capability) })
}

/// Two plain runs, as `whr run` is told to take them.
#[derive(Clone, Copy)]
pub struct Runs<'a> {
    pub reading: Reading,
    pub attacker: Option<Attacker>,
    pub start: &'a Start,
    pub client: &'a Client,
}

impl Runs<'_> {
    /// One run's line for a POSIX shell. `None` if it needs cells that the file does not declare.
    pub fn command(&self, source: &Source, program: &Program, side: Side) -> Option<String> {
        let flags = self.flags(program, side)?;
        let flags: String =
            flags.iter().map(|word| format!(" {}", quoted(word.as_bytes()))).collect();
        Some(match &source.path {
            Some(path) => {
                // A name that starts with a dash would be read as a flag.
                let name = path.as_os_str().as_encoded_bytes();
                let folder = if name.starts_with(b"-") { "./" } else { "" };
                format!("whr run {folder}{}{flags}", quoted(name))
            }
            None if Self::proviso(source).is_some() => format!("whr run {SAVED_AS}{flags}"),
            None => {
                let lines = shell_line(&Vec::from_iter(source.text.lines().map(String::from)));
                format!("printf '%s\\n' {lines} | whr run -{flags}")
            }
        })
    }

    /// What the user must do before a command works, as the end of a sentence.
    pub fn proviso(source: &Source) -> Option<String> {
        (source.path.is_none() && source.text.len() > MOST_BYTES_QUOTED)
            .then(|| format!("once the program is saved as `{SAVED_AS}`"))
    }

    fn flags(&self, program: &Program, side: Side) -> Option<Vec<String>> {
        let (names, start, mut words) = (&program.names, self.start, Vec::new());
        let mut flag = |name: &str, value: String| words.extend([format!("--{name}"), value]);
        self.attacker
            .into_iter()
            .for_each(|attacker| flag("attacker", attacker_flag(names, attacker)));
        self.reading.printed().for_each(|place| flag("printed", place.name().into()));
        let opened = start.locks[side].difference(program.context.locks);
        names.lock_names(opened).into_iter().for_each(|lock| flag("open", lock.into()));

        let last_declared = program.cells.last().map(|cell| cell.id);
        let mut set = |name: &str, value: &Term, in_the_file: &Option<Term>| {
            if in_the_file.as_ref() != Some(value) {
                flag("set", format!("{name}={}", program.printer().term(value)));
            }
            (value.highest_location() <= last_declared).then_some(())
        };
        for input in &program.inputs {
            set(input.id.name(), start.gamma[side].get(&input.id)?, &input.value)?;
        }
        for cell in &program.cells {
            set(&names.location(cell.id), &start.states[side].get(cell.id)?.value, &cell.value)?;
        }
        for next in &self.client.uses {
            match next {
                Use::Take(part) => flag("take", part.spelling(names)),
                Use::Call(argument) => {
                    let argument = argument.close(&start.gamma[side]);
                    (argument.highest_location() <= last_declared).then_some(())?;
                    flag("call", program.printer().term(&argument));
                }
            }
        }
        Some(words)
    }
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
    let quoted = shlex::try_quote(text).ok().filter(|_| !is_plain).unwrap_or(text.into());
    // It ends the quotes before each `^`, which bash acts on only at the start of a line.
    if text.contains(['\'', '\n']) { quoted.into_owned() } else { quoted.replace("''^", "^") }
}
