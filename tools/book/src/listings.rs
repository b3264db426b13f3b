//! A plain page for each file or folder that the book links to, so that a link can name a line.

use crate::destination::{files_in, write};
use crate::launch;
use crate::rewrite::way_up;
use anyhow::Result;
use maud::{Markup, html};
use std::collections::BTreeSet;
use std::path::Path;
use whr::output::html::page;

/// What a build leaves in a folder is not listed.
const SOURCES: [&str; 4] = [".whr", ".v", ".rs", ".ml"];

pub fn write_all(root: &Path, mut linked: BTreeSet<String>, site: &Path) -> Result<()> {
    while let Some(path) = linked.pop_first() {
        let (name, body) = if root.join(&path).is_dir() {
            let mut files = files_in(&root.join(&path))?;
            files.retain(|file| SOURCES.iter().any(|ending| file.ends_with(ending)));
            linked.extend(files.iter().map(|file| format!("{path}/{file}")));
            let list = html! { ul { @for file in &files { li { a href={ (file) ".html" } { (file) } } } } };
            (format!("{path}/index.html"), list)
        } else {
            (format!("{path}.html"), listing(&path, &std::fs::read_to_string(root.join(&path))?))
        };
        let body = html! { p { a href={ (way_up(&name)) "index.html" } { "The book" } } (body) };
        write(&site.join(name), page(&path, body))?;
    }
    Ok(())
}

fn listing(path: &str, text: &str) -> Markup {
    html! {
        @if path.ends_with(".whr") {
            @let target = launch::of_call(&[], launch::file(path, text));
            p { a href={ (way_up(path)) (&target[1..]) } { "Open in the playground" } }
        }
        div.listing.file {
            @for (number, line) in (1..).zip(text.lines()) {
                div.code id={ "L" (number) } data-line=(number) { (line) }
            }
        }
    }
}
