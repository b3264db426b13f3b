//! `whr completions`

use super::streams::{Exit, Output};
use crate::output::text::json;
use clap::builder::PossibleValuesParser;
use clap::{Arg, Command, CommandFactory};
use whr_spec::Condition;

#[derive(clap::Args)]
pub struct Args {
    shell: clap_complete::Shell,
}

impl Args {
    pub fn run(&self, out: &mut Output) -> Exit {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut with_conditions(), "whr", &mut script);
        let script = String::from_utf8_lossy(&script);
        match out.json {
            true => out.line(json::script(&script)),
            false => out.write(script),
        }
        Exit::Yes
    }
}

/// The command line, with the names that `--waive` takes. The flag's own parser does not list them,
/// so that `--help` stays short and a misspelt name gets a hint of ours.
fn with_conditions() -> Command {
    super::Cli::command().mut_subcommands(|command| {
        let each = (command.get_name() == "falsify").then_some("each");
        let names = Condition::ALL.iter().map(|condition| condition.name()).chain(each);
        let offering = |flag: Arg| match flag.get_long() {
            Some("waive") => flag.value_parser(PossibleValuesParser::new(names.clone())),
            _ => flag,
        };
        command.mut_args(offering)
    })
}
