//! `whr paper`

use super::destination::Destination;
use super::flags::seconds;
use super::output::{Exit, Output, Refusal};
use crate::metatheory::paper::{Outcome, Row, cross_check, page, report, rows};
use crate::surface::Diagnostic;
use indicatif::{ProgressBar, ProgressStyle};
use std::path::PathBuf;
use std::time::Duration;

#[derive(clap::Args)]
#[command(
    after_help = "Exit code: 0 each outcome is the recorded one, 1 some is not, 2 a bad call."
)]
pub struct Args {
    /// Tell the story of these rows, with their programs and witnesses
    #[arg(value_name = "NAME")]
    names: Vec<String>,
    /// Also write the rows and their stories as a self-contained web page
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// The time for each search, after which its row is `unknown`
    #[arg(long, value_parser = seconds, default_value = "20")]
    seconds: Duration,
}

impl Args {
    pub fn run(&self, out: &mut Output) -> Result<Exit, Refusal> {
        let rows = self.rows()?;
        let about_page = |error| Refusal::about("--html", error);
        let destination = self.html.as_ref().map(|path| Destination::new(path, &[]));
        let destination = destination.transpose().map_err(about_page)?;

        let style = ProgressStyle::with_template("{bar:40} {pos}/{len}  {msg}");
        let bar = ProgressBar::new(rows.len() as u64)
            .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
        let outcomes = cross_check(rows, self.seconds, |row| {
            bar.set_message(row.name);
            bar.inc(1);
        });
        bar.finish_and_clear();

        if let Some(destination) = destination {
            destination.write(&page::page(&outcomes)).map_err(about_page)?;
        }
        out.line(match (out.json, self.names.is_empty()) {
            (true, is_whole) => report::json(&outcomes, !is_whole).to_string(),
            (false, true) => report::table(&outcomes),
            (false, false) => Vec::from_iter(outcomes.iter().map(Outcome::story)).join("\n\n"),
        });
        Ok(if outcomes.iter().all(Outcome::is_reproduced) { Exit::Yes } else { Exit::No })
    }

    fn rows(&self) -> Result<Vec<Row>, Refusal> {
        let all = rows();
        let find = |name: &String| {
            all.iter().copied().find(|row| row.name == name).ok_or_else(|| {
                let error = Diagnostic::new(format!("no row is named `{name}`"))
                    .suggest(name, all.iter().map(|row| row.name))
                    .note("`whr paper` lists the rows".to_string());
                Refusal::about("whr paper", error)
            })
        };
        if self.names.is_empty() { Ok(all.clone()) } else { self.names.iter().map(find).collect() }
    }
}
