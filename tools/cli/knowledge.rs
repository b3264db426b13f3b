//! `whr knowledge`

use super::output::{Exit, Output, Refusal};
use crate::surface::Diagnostic;

#[derive(clap::Args)]
pub struct Args {}

impl Args {
    pub fn run(&self, _out: &mut Output) -> Result<Exit, Refusal> {
        Err(Refusal::about("whr knowledge", Diagnostic::new("this command is not available yet")))
    }
}
