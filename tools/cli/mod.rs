//! The command line. Each command has a file with its flags and its `run`.

mod certify;
mod check;
mod completions;
mod destination;
mod falsify;
mod flags;
mod folders;
mod interrupts;
mod knowledge;
mod paper;
mod relate;
mod repair;
mod run;
mod start;
mod streams;
mod type_of;
mod watchdog;
mod writer;

use crate::output::text::definitions;
use crate::output::text::style::{UNSURE, paint, printable};
use crate::surface::Diagnostic;
use clap::{Parser, Subcommand};
use std::process::ExitCode;
use streams::{Output, Refusal};

/// The executable reference for λ-WHR: prove a program secure, or show the leak.
#[derive(Parser)]
#[command(name = "whr", version)]
struct Cli {
    /// Print the result as JSON
    #[arg(long, global = true)]
    json: bool,
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Decide whether programs are secure (Definition 4.3)
    Check(check::Args),
    /// Decide whether two programs are related (Figure 5)
    Relate(relate::Args),
    /// Infer a program's type, or explain why it has none (Figure 4)
    Type(type_of::Args),
    /// Evaluate a program (Figure 2)
    Run(run::Args),
    /// Search for a counterexample to the lemmas and theorems
    Falsify(falsify::Args),
    /// Show an attacker's knowledge, and decide Flow-Lock security (Section 5)
    Knowledge(knowledge::Args),
    /// Cross-check the whole paper, or show one of its rules
    Paper(paper::Args),
    /// Rewrite a secure program into one that has a type
    Repair(repair::Args),
    /// Write a proof of each verdict for Coq to check
    Certify(certify::Args),
    /// Print a completion script for a shell
    Completions(completions::Args),
}

/// `quoted` has the path and the text of each file that `whr paper` quotes.
pub fn main(quoted: &[(&str, &str)]) -> ExitCode {
    let Cli { json, command } = Cli::try_parse().unwrap_or_else(|error| bad_call(error).exit());
    interrupts::route();
    let mut out = Output::new(json);
    if let Some(edit) = definitions::edit().filter(|_| !matches!(command, Command::Completions(_)))
    {
        let warning = paint(UNSURE, "warning");
        out.error_line(format!("{warning}: {edit}\nhelp: {}", definitions::HOW_TO_ACCEPT));
    }
    // A thread that the watchdog has left behind may read its flags until the process ends.
    let exit = match &*Box::leak(Box::new(command)) {
        _ if let Err(why) = flags::clock() => {
            Err(Refusal::about(flags::CLOCK, Diagnostic::new(why)))
        }
        Command::Check(args) => args.run(&mut out),
        Command::Relate(args) => args.run(&mut out),
        Command::Type(args) => args.run(&mut out),
        Command::Run(args) => args.run(&mut out),
        Command::Falsify(args) => args.run(&mut out),
        Command::Knowledge(args) => args.run(&mut out),
        Command::Paper(args) => args.run(quoted, &mut out),
        Command::Repair(args) => args.run(&mut out),
        Command::Certify(args) => args.run(&mut out),
        Command::Completions(args) => Ok(args.run(&mut out)),
    };
    let exit = exit.unwrap_or_else(|refusal| out.refuse(&refusal));
    out.finish(exit)
}

/// `clap` quotes an argument as it is, so its message is made anew from arguments that are safe to show.
fn bad_call(error: clap::Error) -> clap::Error {
    let shown = std::env::args_os().map(|word| printable(&word.to_string_lossy()).into_owned());
    Cli::try_parse_from(shown).err().unwrap_or(error)
}
