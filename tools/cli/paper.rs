//! `whr paper`

use super::destination::Destination;
use super::flags::seconds;
use super::streams::{Exit, Output, Refusal};
use crate::limits::Allowance;
use crate::metatheory::paper::{CrossCheck, PaperRow, SLIPS, Slip, rows};
use crate::output::html;
use crate::surface::Diagnostic;
use indicatif::{ProgressBar, ProgressStyle};
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(
    after_help = "Exit code: 0 each outcome is the recorded one, 1 some is not, 2 a bad call."
)]
pub struct Args {
    /// Show these rows, with their programs and witnesses
    #[arg(value_name = "NAME")]
    names: Vec<String>,
    /// Also write the rows and their evidence as a self-contained web page
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// The time for the whole call; a row that is not finished by then is `unknown`
    #[arg(long, value_parser = seconds, default_value = "120")]
    seconds: Allowance,
}

impl Args {
    pub fn run(&self, out: &mut Output) -> Result<Exit, Refusal> {
        let (rows, slips) = self.chosen()?;
        let about_page = |error| Refusal::about("--html", error);
        let destination = self.html.as_ref().map(|path| Destination::new(path, &[]));
        let destination = destination.transpose().map_err(about_page)?;

        let style = ProgressStyle::with_template("{bar:40} {pos}/{len}  {msg}");
        let bar = ProgressBar::new(rows.len() as u64)
            .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
        let result = CrossCheck::run(rows, slips, self.seconds, |row| {
            bar.set_message(row.name);
            bar.inc(1);
        });
        bar.finish_and_clear();

        if let Some(destination) = destination {
            destination.write(&html::cross_check(&result)).map_err(about_page)?;
        }
        out.line(match (out.json, self.names.is_empty()) {
            (true, is_whole) => result.json(!is_whole).to_string(),
            (false, true) => result.table(),
            (false, false) => result.details(),
        });
        Ok(if result.is_reproduced() { Exit::Yes } else { Exit::No })
    }

    fn chosen(&self) -> Result<(Vec<PaperRow>, Vec<Slip>), Refusal> {
        let all = rows();
        if self.names.is_empty() {
            return Ok((all, SLIPS.to_vec()));
        }
        let (mut rows, mut slips) = (Vec::new(), Vec::new());
        for name in &self.names {
            if let Some(row) = all.iter().find(|row| row.name == name) {
                rows.push(*row);
            } else if let Some(slip) = SLIPS.iter().find(|slip| slip.name == name) {
                slips.push(*slip);
            } else {
                let names =
                    all.iter().map(|row| row.name).chain(SLIPS.iter().map(|slip| slip.name));
                let error = Diagnostic::new(format!("no row is named `{name}`"))
                    .suggest(name, names)
                    .note("`whr paper` lists the rows".to_string());
                return Err(Refusal::about("whr paper", error));
            }
        }
        Ok((rows, slips))
    }
}
