//! What an experiment asked and was told, in words, with the command that would repeat it.

use crate::limits::with_commas;
use crate::metatheory::knowledge;
use crate::metatheory::paper::{Exhibit, FinishedRun, KnowledgeSearch, SecurityCheck};
use crate::output::text::commands::{describe_attacker, shell_line};
use crate::output::text::knowledge::{KnowledgeReport, PREFIXES};
use crate::output::text::style::count;
use crate::output::text::type_error;
use crate::output::text::verdict::CheckedFile;
use whr_spec::{Printed, Reading};

/// A piece of evidence, for a terminal or a page to lay out.
pub enum EvidenceBlock<'a> {
    Listing(&'a str),
    Paragraph(String),
    Output { command: String, text: String },
    Verdict { command: String, checked: CheckedFile<'a> },
}

pub fn blocks(exhibit: &Exhibit) -> Vec<EvidenceBlock<'_>> {
    let paragraph = match exhibit {
        Exhibit::Program(source) => return vec![EvidenceBlock::Listing(&source.text)],
        Exhibit::Security(check) => return vec![verdict(check)],
        Exhibit::Run(finished) => return vec![run(finished)],
        Exhibit::Knowledge(search) => return vec![knowledge(search)],
        Exhibit::Falsify(report) => {
            let command = command(&["falsify"], report.search.reading);
            let tried = with_commas(report.tally.tried as usize);
            match &report.counterexample {
                Some(found) => {
                    let text = format!("`{command}` finds one unaided, within {tried} programs:");
                    return vec![
                        EvidenceBlock::Paragraph(text),
                        EvidenceBlock::Listing(&found.source),
                    ];
                }
                None => format!("`{command}` finds none among its first {tried} programs."),
            }
        }
        Exhibit::Remark(text) => text.clone(),
        Exhibit::Undecided(why) => format!("Undecided: {why}."),
        Exhibit::Typing { program, inferred: Ok(ty) } => {
            format!("It has the type `{}`.", program.printer().ty(ty))
        }
        Exhibit::Typing { program, inferred: Err(error) } => {
            format!("It has no type: {}.", type_error::explain(program, error).message)
        }
        Exhibit::Related { terms, locks, index, is_related, is_exact } => format!(
            "At index {}, under {} and {}, Figure 5 {} `{}` to `{}`{}.",
            index.get(),
            locks.left,
            locks.right,
            if *is_related { "relates" } else { "does not relate" },
            terms.left,
            terms.right,
            in_the_model(*is_exact),
        ),
        Exhibit::Attack { names, attacker, highest, fails_from, is_exact } => {
            let (attacker, model) = (describe_attacker(names, *attacker), in_the_model(*is_exact));
            let result = match fails_from {
                Some(index) => format!("first fails at index {index}{model}"),
                None => format!("holds{model} at every index up to {highest}"),
            };
            format!("For {attacker}, the literal relation {result}.")
        }
        Exhibit::Sample { seeds, passed, undecided } => {
            let rest = match undecided {
                0 => String::new(),
                _ => format!(" Another {undecided} meet them, and are left undecided."),
            };
            format!(
                "Of {}, {passed} meet the premises and pass, and none is a counterexample.{rest} That is evidence, not a proof.",
                count(*seeds as usize, "seeded case")
            )
        }
        Exhibit::Counterexample { seed } => format!("Seed {seed} gives a counterexample."),
        Exhibit::Enumeration { what, cases, failed } => {
            format!(
                "Tried on {what}: it fails in {} of {}.",
                with_commas(*failed),
                count(*cases, "case")
            )
        }
    };
    vec![EvidenceBlock::Paragraph(paragraph)]
}

fn in_the_model(is_exact: bool) -> &'static str {
    if is_exact { "" } else { " in the finite model" }
}

fn verdict(
    SecurityCheck { source, program, options, report }: &SecurityCheck,
) -> EvidenceBlock<'_> {
    let mut words = vec!["check", "--semantic", &source.name];
    words.extend(options.reading.is_strict().then_some("--strict"));
    words.extend(report.verdict.witness().map(|_| "--rounds"));
    let command = command(&words, options.reading);
    EvidenceBlock::Verdict {
        command,
        checked: CheckedFile { source, program, options: *options, report },
    }
}

fn run(run: &FinishedRun) -> EvidenceBlock<'_> {
    let setting = run.setting.map(|(cell, value)| format!("{cell}={value}"));
    let mut words = vec!["run", &run.file];
    words.extend(setting.iter().flat_map(|setting| ["--set", setting]));
    let how = if run.is_stuck { "stuck at" } else { "value" };
    let ending = format!("{how} {}, after {}", run.last, count(run.steps.len(), "step"));
    let text = [&run.trace[..], &[ending]].concat().join("\n");
    EvidenceBlock::Output { command: command(&words, run.reading), text }
}

fn knowledge(
    KnowledgeSearch { file, program, options, report }: &KnowledgeSearch,
) -> EvidenceBlock<'_> {
    let mut words = vec!["knowledge", file, "--search"];
    if options.prefixes != knowledge::Options::default().prefixes {
        let chosen = PREFIXES.iter().filter(|(prefixes, ..)| *prefixes == options.prefixes);
        words.extend(chosen.flat_map(|(_, name, _)| ["--prefixes", name]));
    }
    let text = KnowledgeReport { file, program, report }.text();
    EvidenceBlock::Output { command: command(&words, options.reading), text }
}

/// `whr WORDS… --printed …`
fn command(words: &[&str], reading: Reading) -> String {
    let places = Vec::from_iter(reading.printed().map(Printed::name));
    let list = if places.len() == Printed::ALL.len() { "all".into() } else { places.join(",") };
    let printed = if list.is_empty() { vec![] } else { vec!["--printed", &list] };
    let words = ["whr"].iter().chain(words).chain(&printed);
    shell_line(&Vec::from_iter(words.map(|word| word.replace("<stdin>", "-"))))
}
