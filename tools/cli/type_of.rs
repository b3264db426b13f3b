//! `whr type`

use super::flags::Waive;
use super::output::{Exit, Output, Refusal, load};
use crate::infer::{TypeError, infer};
use crate::report::{derivation, type_error};
use serde_json::json;
use std::path::PathBuf;
use whr_spec::Checker;

#[derive(clap::Args)]
#[command(after_help = "Exit code: 0 typed, 1 not typed, 2 a bad call or file.")]
pub struct Args {
    /// A `.whr` file, or `-` for standard input
    file: PathBuf,
    /// Print the derivation, each conclusion above its premises
    #[arg(long)]
    derivation: bool,
    #[command(flatten)]
    waive: Waive,
}

impl Args {
    pub fn run(&self, out: &mut Output) -> Result<Exit, Refusal> {
        let (source, program) = load(&self.file)?;
        let checker = Checker::new(&program.signature).waiving(self.waive.waivers());
        let derived = match infer(checker, &program.context, &program.main, program.ty.as_ref()) {
            Ok(derived) => derived,
            Err(limit @ TypeError::Limit { .. }) => {
                return Err(Refusal::new(&source, type_error::explain(&program, &limit)));
            }
            Err(error) => {
                out.line(match out.json {
                    true => json!({ "typed": false, "type": null, "reason": type_error::json(&program, &error) }).to_string(),
                    false => type_error::explain(&program, &error).render(&source),
                });
                return Ok(Exit::No);
            }
        };
        let (ty, lines) = (
            program.printer().ty(&derived.ty),
            derivation::lines(checker, &program.context, &derived),
        );
        let assumed: Vec<&str> =
            program.semantic.iter().map(|declared| declared.name.name()).collect();
        if out.json {
            let steps =
                self.derivation.then(|| lines.map(|line| line.json(&program)).collect::<Vec<_>>());
            out.line(json!({ "typed": true, "type": ty, "assumed": assumed, "derivation": steps }));
            return Ok(Exit::Yes);
        }
        out.line(ty);
        for line in lines.take_while(|_| self.derivation) {
            out.line(line.text(&program));
        }
        if !assumed.is_empty() {
            out.error_line(format!(
                "note: this takes `semantic {}` on trust; `whr check` proves it",
                assumed.join("`, `")
            ));
        }
        Ok(Exit::Yes)
    }
}
