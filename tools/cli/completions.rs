//! `whr completions`

use super::output::{Exit, Output};
use crate::output::text::json;
use clap::CommandFactory;

#[derive(clap::Args)]
pub struct Args {
    shell: clap_complete::Shell,
}

impl Args {
    pub fn run(&self, out: &mut Output) -> Exit {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut super::Cli::command(), "whr", &mut script);
        let script = String::from_utf8_lossy(&script);
        match out.json {
            true => out.line(json::script(&script)),
            false => out.write(script),
        }
        Exit::Yes
    }
}
