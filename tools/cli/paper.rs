//! `whr paper`

use super::destination::Destination;
use super::flags::seconds;
use super::streams::{Exit, Output, Refusal};
use crate::limits::Allowance;
use crate::metatheory::catalogue::{Archive, Catalogue, CatalogueEntry};
use crate::metatheory::paper::{CrossCheck, PaperRow, SLIPS, Slip, rows};
use crate::output::text::entry;
use crate::output::{html, latex};
use crate::surface::Diagnostic;
use indicatif::{ProgressBar, ProgressStyle};
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(
    after_help = "Exit code: 0 each outcome is the recorded one, 1 some is not, 2 a bad call."
)]
pub struct Args {
    /// Show these rows with their evidence, or these rules, figures and theorems: `assign`, 'Figure 5'
    #[arg(value_name = "NAME")]
    names: Vec<String>,
    /// Also write the rows and their evidence as a self-contained web page
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// Print the named rules and their side conditions as LaTeX, for the package mathpartir
    #[arg(long, requires = "names", conflicts_with = "html")]
    latex: bool,
    /// The time for the whole call; a row that is not finished by then is `unknown`
    #[arg(long, value_parser = seconds, default_value = "120")]
    seconds: Allowance,
}

#[derive(Default)]
struct NamedParts {
    rows: Vec<PaperRow>,
    slips: Vec<Slip>,
    entries: Vec<CatalogueEntry>,
}

impl Args {
    pub fn run(&self, quoted: &[(&str, &str)], out: &mut Output) -> Result<Exit, Refusal> {
        let NamedParts { rows, slips, entries } = self.chosen(quoted)?;
        let has_rows = !rows.is_empty() || !slips.is_empty();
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
        let (is_whole, fragment) =
            (self.names.is_empty(), self.latex.then(|| latex::entries(&entries)));
        if out.json {
            let mut json = result.json(!is_whole);
            if !entries.is_empty() {
                json["entries"] = entries.iter().map(entry::json).collect();
            }
            out.line(latex::beside(json, fragment));
        } else if let Some(fragment) = fragment {
            out.write(fragment);
        } else {
            let rows = has_rows.then(|| if is_whole { result.table() } else { result.details() });
            out.line(Vec::from_iter(entries.iter().map(entry::text).chain(rows)).join("\n\n"));
        }
        Ok(if result.is_reproduced() { Exit::Yes } else { Exit::No })
    }

    fn chosen(&self, quoted: &[(&str, &str)]) -> Result<NamedParts, Refusal> {
        let (all, mut chosen) = (rows(), NamedParts::default());
        if self.names.is_empty() {
            return Ok(NamedParts { rows: all, slips: SLIPS.to_vec(), ..chosen });
        }
        let refusal = |error| Refusal::about("whr paper", error);
        let lacking = |piece: &str| refusal(Diagnostic::new(piece));
        let catalogue = Catalogue::of(Archive::of(quoted.iter().copied()));
        for name in &self.names {
            if let Some(row) = all.iter().find(|row| row.name == name && !self.latex) {
                chosen.rows.push(*row);
                continue;
            } else if let Some(slip) = SLIPS.iter().find(|slip| slip.name == name && !self.latex) {
                chosen.slips.push(*slip);
                continue;
            }
            let catalogue = catalogue.as_ref().map_err(|piece| lacking(piece))?;
            let Some(listed) = catalogue.find(name) else {
                let rules = catalogue.listed.iter().map(|listed| listed.name.as_str());
                let rows = all.iter().map(|row| row.name).chain(SLIPS.iter().map(|slip| slip.name));
                let error = match self.latex {
                    true => {
                        Diagnostic::new(format!("no rule is named `{name}`")).suggest(name, rules)
                    }
                    false => Diagnostic::new(format!("no row is named `{name}`, and no rule"))
                        .suggest(name, rows.chain(rules)),
                };
                let lists =
                    "`whr paper` lists the rows, and `whr paper 'Figure 4'` a figure's rules";
                return Err(refusal(error.note(lists.to_string())));
            };
            if self.html.is_some() {
                let error =
                    Diagnostic::new(format!("`--html` writes rows, and `{name}` is no row"));
                let book = "`cargo run --release -p whr-book -- --out DIR` writes its page";
                return Err(refusal(error.help(book)));
            }
            chosen.entries.push(catalogue.entry(listed).map_err(|piece| lacking(&piece))?);
        }
        Ok(chosen)
    }
}
