//! `whr completions`

use super::output::{Exit, Output};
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
            true => out.line(serde_json::json!({ "script": script })),
            false => out.write(script),
        }
        Exit::Yes
    }
}
