//! Renders the chapters with the `mdbook` program, which Cargo installs under `target/` if it must.

use crate::chapters::Chapter;
use crate::destination::write;
use anyhow::{Context, Result, ensure};
use std::path::{Path, PathBuf};
use std::process::Command;

const VERSION: &str = "0.5.4";
const SETTINGS: [(&str, &str); 3] = [
    ("book.toml", include_str!("../theme/book.toml")),
    ("whr.css", include_str!("../theme/whr.css")),
    ("whr.js", include_str!("../theme/whr.js")),
];

/// Gives the site's folder, which is inside `work`.
pub fn render(root: &Path, chapters: &[Chapter], work: &Path) -> Result<PathBuf> {
    let mut summary = String::new();
    for chapter in chapters {
        write(&work.join("src").join(chapter.page()), &chapter.text)?;
        summary.extend(chapter.starts_part.map(|part| format!("\n# {part}\n\n")));
        let (indent, title) = ("  ".repeat(chapter.depth), &chapter.title);
        summary += &format!("{indent}- [{title}]({})\n", chapter.page());
    }
    write(&work.join("src/SUMMARY.md"), summary)?;
    SETTINGS.iter().try_for_each(|(name, text)| write(&work.join(name), text))?;
    let ran =
        Command::new(program(root)?).arg("build").arg(work).env("MDBOOK_LOG", "warn").output()?;
    // It warns of text that it takes for a tag, and then drops that text.
    let complaints = String::from_utf8_lossy(&ran.stderr);
    ensure!(ran.status.success() && complaints.is_empty(), "mdbook says:\n{complaints}");
    Ok(work.join("book"))
}

fn program(root: &Path) -> Result<PathBuf> {
    let home = root.join("target/mdbook");
    let own = home.join("bin/mdbook");
    let is_right = |program: &PathBuf| {
        let said = Command::new(program).arg("--version").output();
        said.is_ok_and(|said| {
            said.stdout.trim_ascii_end().ends_with(format!("v{VERSION}").as_bytes())
        })
    };
    if let Some(program) = [own.clone(), "mdbook".into()].into_iter().find(is_right) {
        return Ok(program);
    }
    eprintln!("Installing mdBook {VERSION} into {}, once.", home.display());
    // Optimising it would take far longer than it saves.
    let installed = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()))
        .args(["install", "mdbook", "--version", VERSION, "--locked", "--debug"])
        .args(["--no-default-features", "--features", "search"])
        .args(["--config", "profile.dev.debug=false", "--root"])
        .arg(&home)
        .status()
        .context("cannot run cargo")?;
    ensure!(installed.success(), "cannot install mdBook; put `mdbook` {VERSION} on the PATH");
    Ok(own)
}
