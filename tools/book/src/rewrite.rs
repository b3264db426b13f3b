//! Makes a chapter fit the site: each link leads to a page, and each example to the playground.

use crate::chapters::Chapter;
use crate::entry_page::{code, raw};
use crate::launch;
use anyhow::{Result, ensure};
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use whr::metatheory::catalogue::excerpt::cut;
use whr::metatheory::catalogue::notes::{NoteLink, anchor, code_in, from_root, replace_links};
use whr::metatheory::catalogue::{Catalogue, address};

const FINDINGS: &str = "proofs-notes/findings.md";

struct Rewriter<'r> {
    root: &'r Path,
    catalogue: &'r Catalogue,
    /// Each chapter's page, by its path.
    pages: BTreeMap<String, String>,
    linked: BTreeSet<String>,
    broken: Vec<String>,
}

/// Gives the other files and the folders that the chapters link to.
pub fn for_the_site(
    root: &Path,
    chapters: &mut [Chapter],
    catalogue: &Catalogue,
) -> Result<BTreeSet<String>> {
    let pages = chapters.iter().map(|chapter| (chapter.path.clone(), chapter.page())).collect();
    let mut rewriter =
        Rewriter { root, catalogue, pages, linked: BTreeSet::new(), broken: Vec::new() };
    for chapter in chapters {
        chapter.text = rewriter.chapter(&chapter.path, &chapter.text);
    }
    ensure!(rewriter.broken.is_empty(), "links lead nowhere:\n{}", rewriter.broken.join("\n"));
    Ok(rewriter.linked)
}

/// The way from a page to the site's root.
pub fn way_up(page: &str) -> String {
    "../".repeat(page.matches('/').count())
}

impl Rewriter<'_> {
    fn chapter(&mut self, path: &str, text: &str) -> String {
        let mut new = String::new();
        for (number, piece) in text.split("\n```").enumerate() {
            if number % 2 == 0 {
                new += &self.prose(path, piece);
                continue;
            }
            let (language, body) = piece.split_once('\n').unwrap_or((piece, ""));
            new += &match language {
                "whr" | "coq" | "latex" => format!("\n{}\n", raw(code(language, body))),
                _ => format!("\n```{piece}\n```"),
            };
            let buttons = self.buttons(language, body);
            new.extend(
                (!buttons.is_empty())
                    .then(|| self.prose(path, &format!("\n\n{}\n", buttons.join(" ")))),
            );
        }
        new
    }

    /// One for a program, and one for each program that a command names.
    fn buttons(&self, language: &str, body: &str) -> Vec<String> {
        let file = |path: &str| {
            let text = self.catalogue.archive.read(path).ok().filter(|_| path.ends_with(".whr"))?;
            Some(launch::file(path, text))
        };
        if language == "whr" {
            let named = body.lines().next().and_then(|first| file(first.strip_prefix("-- ")?));
            let opened = named.or_else(|| whr::parse(body).ok().map(|_| launch::program(body)));
            let link =
                |opened| launch::button("Open in the playground", &launch::of_call(&[], opened));
            return opened.map(link).into_iter().collect();
        }
        let mut buttons = Vec::new();
        for line in body.lines().filter(|line| language == "sh" || line.starts_with("$ ")) {
            let words = shlex::split(line).unwrap_or_default();
            let start = words.iter().position(|word| word == "whr" || word == "--");
            let call = start.map_or(&[][..], |start| &words[start + 1..]);
            for (path, opened) in call.iter().filter_map(|word| Some((word, file(word)?))) {
                let label = format!("Open `{}`", path.rsplit('/').next().unwrap_or(path));
                let target = launch::of_call(call, opened);
                let flags =
                    target.split('&').skip(1).filter(|field| !field.starts_with("program="));
                let flags = Vec::from_iter(flags.map(|field| field.trim_start_matches("do=")));
                let flags = percent_encoding::percent_decode_str(&flags.join(", "))
                    .decode_utf8_lossy()
                    .into_owned();
                let label = if flags.is_empty() { label } else { format!("{label}: {flags}") };
                let button = launch::button(&label, &target);
                buttons.extend((!buttons.contains(&button)).then_some(button));
            }
        }
        buttons
    }

    fn prose(&mut self, page: &str, text: &str) -> String {
        let text =
            Vec::from_iter(text.split('\n').map(|line| self.with_entry(page, line))).join("\n");
        replace_links(&text, |link| self.link(page, link))
    }

    /// A row or a heading of the proof notes leads to the entry that it is about, as does a condition's row.
    fn with_entry(&self, page: &str, line: &str) -> String {
        let first_cell = line.strip_prefix("| ").and_then(|row| row.split(" |").next());
        let named =
            first_cell.or_else(|| line.strip_prefix("## ").filter(|it| it.starts_with('`')));
        let Some(named) = named.filter(|_| !page.starts_with("paper/")) else { return line.into() };
        let name = named.trim_matches('`');
        // The appendix numbers its results in its own way.
        let has_entries = page.starts_with("proofs-notes/") && !page.ends_with("appendix.md");
        let target = match self.catalogue.find(name) {
            Some(it) if it.name == name && has_entries => address(name),
            Some(it) if name.starts_with(&format!("{}.", it.name)) => {
                format!("{}#{name}", address(&it.name))
            }
            _ => return line.into(),
        };
        match first_cell {
            Some(_) => line.replacen(named, &format!("[{named}]({target})"), 1),
            None => format!("{line}\n\n[The rule, with its code and its leaks]({target})"),
        }
    }

    fn link(&mut self, page: &str, NoteLink { label, target, .. }: &NoteLink<'_>) -> String {
        let rooted = from_root(page, target);
        let Some(rooted) = rooted.strip_prefix('/') else { return format!("[{label}]({target})") };
        let (path, fragment) = rooted.split_once('#').unwrap_or((rooted, ""));
        let (path, up) = (path.trim_end_matches('/'), way_up(page));
        let (mut fragment, mut more) = (fragment.to_string(), String::new());
        let chapter = self.pages.get(path).or_else(|| self.pages.get(&format!("{path}/README.md")));
        let new = if let Some(chapter) = chapter {
            if path == FINDINGS && !fragment.is_empty() {
                fragment = self.heading_of_finding(&fragment).unwrap_or(fragment);
            }
            chapter.clone()
        } else if path.starts_with("playground/") {
            path.into()
        } else if let Ok(text) = std::fs::read_to_string(self.root.join(path)) {
            let item = code_in(label).find_map(|name| cut(path, &text, name));
            fragment = item.map_or(fragment, |item| format!("L{}", item.line));
            if path.ends_with(".whr") {
                let target = launch::of_call(&[], launch::file(path, &text));
                let name = "\"Open in the playground\"";
                more = format!(
                    "<a class=\"play\" href=\"{up}{}\" title={name} aria-label={name}></a>",
                    &target[1..]
                );
            }
            self.linked.insert(path.into());
            format!("{path}.html")
        } else if self.root.join(path).is_dir() {
            self.linked.insert(path.into());
            format!("{path}/index.html")
        } else {
            self.broken.push(format!("{page}: {target}"));
            return String::new();
        };
        format!(
            "[{label}]({up}{new}{}{fragment}){more}",
            if fragment.is_empty() { "" } else { "#" }
        )
    }

    /// A small finding has no heading of its own, and is a row in the last table that names it.
    fn heading_of_finding(&self, name: &str) -> Option<String> {
        let text = self.catalogue.archive.read(FINDINGS).ok()?;
        let sections =
            Vec::from_iter(text.split("\n#").map(|it| it.split_once('\n').unwrap_or((it, ""))));
        let own = sections.iter().find(|(heading, _)| anchor(heading) == name);
        let (heading, _) =
            own.or_else(|| sections.iter().rfind(|it| it.1.contains(&format!("`{name}`"))))?;
        Some(anchor(heading))
    }
}
