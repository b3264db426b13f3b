//! Writes the book: the manual, the proof notes, and a page for each entry of the paper's catalogue.
//!
//! `chapters` gathers them as Markdown, `mdbook` renders that, and `listings` adds a page for each
//! file that they link to. The site replaces an earlier one only once `link_check` has passed it.

mod chapters;
mod dependencies;
mod destination;
mod entry_page;
mod launch;
mod link_check;
mod listings;
mod mdbook;
mod picture;
mod playground;
mod rewrite;
mod typeset;

use anyhow::{Result, anyhow};
use clap::Parser;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use whr::metatheory::catalogue::{Archive, Catalogue};
use whr::output::html;

/// Write the manual, the proof notes and a page for each rule of λ-WHR as a static site.
#[derive(Parser)]
#[command(name = "whr-book", version)]
struct Args {
    /// The site's folder: a new or empty one, or one that this command wrote before
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Leave out the playground
    #[arg(long)]
    book_only: bool,
}

fn main() -> ExitCode {
    match write_site(&Args::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

/// The checkout that this was built from.
fn root() -> &'static Path {
    let here = Path::new(env!("CARGO_MANIFEST_DIR"));
    here.ancestors().nth(2).unwrap_or(here)
}

fn write_site(Args { out, book_only }: &Args) -> Result<()> {
    destination::check(out)?;
    let files = chapters::project_files(root())?;
    let catalogue = catalogue_of(&files)?;
    let mut chapters = chapters::gather(&catalogue)?;
    let linked = rewrite::for_the_site(root(), &mut chapters, &catalogue)?;

    let work = tempfile::tempdir()?;
    let site = mdbook::render(root(), &chapters, work.path())?;
    listings::write_all(root(), linked, &site)?;
    let needs = match book_only {
        true => Some("a run of `whr-book` without `--book-only`".into()),
        false => playground::build(root(), &site.join("playground"))?,
    };
    if let Some(needs) = &needs {
        let sentence = format!("This site was built without the playground, which needs {needs}.");
        let body = maud::html! { p { (html::prose(&sentence)) } p { a href="../index.html" { "The book" } } };
        destination::write(&site.join("playground/index.html"), html::page("Playground", body))?;
    }
    let (pages, links) = link_check::check(&site)?;
    destination::replace(out, &site)?;
    println!("{}: {pages} pages, and {links} links checked", out.join("index.html").display());
    if let Some(needs) = needs.filter(|_| !book_only) {
        println!("The book is without its playground, which needs {needs}.");
    }
    Ok(())
}

fn catalogue_of(files: &[(String, String)]) -> Result<Catalogue> {
    let archive = Archive::of(files.iter().map(|(path, text)| (path.as_str(), text.as_str())));
    Catalogue::of(archive).map_err(|missing| anyhow!(missing))
}
