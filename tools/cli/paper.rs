//! `whr paper`

use super::output::{Exit, Output, Refusal};
use crate::surface::Diagnostic;

#[derive(clap::Args)]
pub struct Args {}

impl Args {
    pub fn run(&self, _out: &mut Output) -> Result<Exit, Refusal> {
        Err(Refusal::about("whr paper", Diagnostic::new("this command is not available yet")))
    }
}
