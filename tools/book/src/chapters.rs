//! The book's chapters in order, as Markdown whose links are still those of the project.

use crate::destination::files_in;
use crate::{dependencies, entry_page, picture};
use anyhow::{Result, anyhow, ensure};
use std::path::Path;
use whr::metatheory::catalogue::notes::{self, INDEX};
use whr::metatheory::catalogue::{Catalogue, address};

const FOLDERS: [&str; 4] = ["docs", "examples", "proofs-notes", "tests"];
const ENDINGS: [&str; 4] = [".md", ".whr", ".v", ".rs"];
const CONTENTS: &str = "paper/README.md";
const PICTURE: &str = "paper/dependencies.md";

pub struct Chapter {
    /// From the project's root. The catalogue's pages are as if in a folder `paper`.
    pub path: String,
    pub title: String,
    pub text: String,
    pub depth: usize,
    pub starts_part: Option<&'static str>,
}

impl Chapter {
    fn new(path: &str, text: String, depth: usize) -> Self {
        let title = text.lines().find_map(|line| line.strip_prefix("# ")).unwrap_or(path);
        Self { path: path.into(), title: title.replace('`', ""), text, depth, starts_part: None }
    }

    /// Its path in the book.
    pub fn page(&self) -> String {
        self.path.replace("README.md", "index.md")
    }
}

/// The path and the text of each file that a chapter may be cut from.
pub fn project_files(root: &Path) -> Result<Vec<(String, String)>> {
    let mut paths = vec!["README.md".to_string()];
    for folder in FOLDERS {
        paths.extend(files_in(&root.join(folder))?.iter().map(|file| format!("{folder}/{file}")));
    }
    paths.retain(|path| ENDINGS.iter().any(|end| path.ends_with(end)) && !path.contains("/."));
    let read = |path: String| match std::fs::read_to_string(root.join(&path)) {
        Ok(text) => Ok((path, text)),
        Err(error) => Err(anyhow!("{path}: {error}")),
    };
    paths.into_iter().map(read).collect()
}

pub fn gather(catalogue: &Catalogue) -> Result<Vec<Chapter>> {
    let mut home = written(catalogue, "README.md")?;
    let guide = format!(
        "\n\n> In this book: [the paper, rule by rule](/{CONTENTS}), [how its theorems depend on each \
         other](/{PICTURE}), and [the playground](/playground/index.html), which runs `whr` in the browser.\n\n"
    );
    home.text = home.text.replacen("\n\n", &guide, 1);
    let mut manual = in_order_of(catalogue, "README.md", "docs/")?;
    manual.push(written(catalogue, "examples/README.md")?);
    let mut proofs = vec![written(catalogue, INDEX)?];
    proofs.extend(in_order_of(catalogue, INDEX, "proofs-notes/")?);
    let mut all = vec![home];
    for (name, mut part) in
        [("Manual", manual), ("The paper", paper(catalogue)?), ("Proof notes", proofs)]
    {
        part.iter_mut().take(1).for_each(|first| first.starts_part = Some(name));
        all.extend(part);
    }
    Ok(all)
}

fn written(catalogue: &Catalogue, path: &str) -> Result<Chapter> {
    let text = catalogue.archive.read(path).map_err(|missing| anyhow!(missing))?;
    Ok(Chapter::new(path, text.into(), 0))
}

/// The other pages of a folder: those in the tables of `index` in their order there, and then the rest.
fn in_order_of(catalogue: &Catalogue, index: &str, folder: &str) -> Result<Vec<Chapter>> {
    let text = notes::read(&catalogue.archive, index).map_err(|missing| anyhow!(missing))?;
    let tables = String::from_iter(text.lines().filter(|line| line.starts_with('|')));
    let mut paths = Vec::from_iter(catalogue.archive.matching(folder, ".md").map(|(path, _)| path));
    paths.retain(|path| *path != index);
    paths.sort_by_key(|path| tables.find(&format!("(/{path}")).unwrap_or(usize::MAX));
    paths.into_iter().map(|path| written(catalogue, path)).collect()
}

/// It fails with all the missing pieces at once.
fn paper(catalogue: &Catalogue) -> Result<Vec<Chapter>> {
    let mut chapters = vec![
        Chapter::new(CONTENTS, entry_page::contents(catalogue, PICTURE), 0),
        Chapter::new(PICTURE, picture::page(&dependencies::of(catalogue)?), 0),
    ];
    let mut missing = Vec::new();
    for listed in &catalogue.listed {
        let (path, depth) = (address(&listed.name), usize::from(listed.figure.is_some()));
        match catalogue.entry(listed) {
            Ok(entry) => {
                let mut chapter = Chapter::new(&path[1..], entry_page::page(&entry), depth);
                chapter.title.extend(catalogue.subject(listed).map(|it| format!(": {it}")));
                chapters.push(chapter);
            }
            Err(piece) => missing.push(piece),
        }
    }
    ensure!(missing.is_empty(), "pieces are missing:\n{}", missing.join("\n"));
    Ok(chapters)
}
