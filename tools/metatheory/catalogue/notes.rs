//! The Markdown of the proof notes: links, tables, sections and their labelled paragraphs.

use super::{Archive, OrMissing};
use std::collections::BTreeMap;
use std::ops::Range;

pub const INDEX: &str = "proofs-notes/README.md";

/// `[label](target)`
pub struct NoteLink<'t> {
    pub label: &'t str,
    pub target: &'t str,
    pub span: Range<usize>,
}

/// What stands between backticks.
pub fn code_in(text: &str) -> impl Iterator<Item = &str> {
    text.split('`').skip(1).step_by(2)
}

/// The links outside code, in order.
pub fn links(text: &str) -> Vec<NoteLink<'_>> {
    let (mut all, mut opened, mut at) = (Vec::new(), Vec::new(), 0);
    while let Some(ahead) = text[at..].find(['`', '[', ']']) {
        let (here, rest) = (at + ahead, &text[at + ahead..]);
        at = here + 1;
        if rest.starts_with('`') {
            let (fence, inside) = rest.split_at(rest.len() - rest.trim_start_matches('`').len());
            at = here + fence.len() + inside.find(fence).map_or(0, |end| end + fence.len());
        } else if rest.starts_with('[') {
            opened.push(here);
        } else if let Some(start) = opened.pop()
            && let Some((target, _)) = rest.strip_prefix("](").and_then(|it| it.split_once(')'))
        {
            at = here + "]()".len() + target.len();
            all.push(NoteLink { label: &text[start + 1..here], target, span: start..at });
            opened.clear();
        }
    }
    all
}

/// `text` with `new(link)` in place of each link.
pub fn replace_links(text: &str, mut new: impl FnMut(&NoteLink<'_>) -> String) -> String {
    let (mut replaced, mut done) = (String::new(), 0);
    for link in links(text) {
        replaced += &(text[done..link.span.start].to_string() + &new(&link));
        done = link.span.end;
    }
    replaced + &text[done..]
}

/// The target of a link in the file `page`, from the project's root and with a `/` before it.
pub fn from_root(page: &str, target: &str) -> String {
    if target.starts_with('/') || target.contains("://") {
        return target.into();
    } else if target.starts_with('#') {
        return format!("/{page}{target}");
    }
    let mut path = Vec::from_iter(page.split('/'));
    path.pop();
    for step in target.split('/') {
        match step {
            ".." => drop(path.pop()),
            "." => {}
            _ => path.push(step),
        }
    }
    format!("/{}", path.join("/"))
}

/// A note, with each link made to start at the project's root.
pub fn read(archive: &Archive, path: &str) -> OrMissing<String> {
    let rooted =
        |link: &NoteLink<'_>| format!("[{}]({})", link.label, from_root(path, link.target));
    Ok(replace_links(archive.read(path)?, rooted))
}

/// The cells of a row, by the headings of their columns.
#[derive(Clone)]
pub struct NoteRow(BTreeMap<String, String>);

impl NoteRow {
    /// Empty if there is no such column.
    pub fn cell(&self, heading: &str) -> &str {
        self.0.get(heading).map_or("", String::as_str)
    }
}

/// The rows of all tables.
pub fn table_rows(text: &str) -> Vec<NoteRow> {
    let cells = |line: &str| Vec::from_iter(line.split('|').map(|cell| cell.trim().to_string()));
    let lines = Vec::from_iter(text.lines());
    let tables = lines.split(|line| !line.starts_with('|')).filter(|table| table.len() > 2);
    let rows = tables.flat_map(|table| table[2..].iter().map(|row| (table[0], *row)));
    rows.map(|(top, row)| NoteRow(cells(top).into_iter().zip(cells(row)).collect())).collect()
}

/// The name that a link to this heading uses.
pub fn anchor(heading: &str) -> String {
    let words = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
    words.replace(|c: char| !c.is_alphanumeric() && !"-_".contains(c), "")
}

/// What stands under one heading of a note, up to the next.
pub struct NoteSection {
    /// As a link's target.
    pub address: String,
    pub heading: String,
    pub text: String,
}

impl NoteSection {
    /// The paragraphs and tables, each with the word of the last `**Label.**` before it.
    pub fn paragraphs(&self) -> Vec<(&str, &str)> {
        let (mut label, mut all) = ("", Vec::new());
        for mut paragraph in self.text.split("\n\n").map(str::trim).filter(|it| !it.is_empty()) {
            if let Some(labelled) = paragraph.strip_prefix("**").and_then(|it| it.split_once(".**"))
            {
                (label, paragraph) = (labelled.0, labelled.1.trim_start());
            }
            all.push((label, paragraph));
        }
        all
    }

    /// The first paragraph with this label.
    pub fn labelled(&self, label: &str) -> OrMissing<&str> {
        let first = self.paragraphs().into_iter().find(|it| it.0 == label).map(|it| it.1);
        first.ok_or_else(|| format!("{} has no **{label}.**", &self.address[1..]))
    }
}

/// The sections of each note that the index links to, but for the lists of findings and results.
pub fn sections(archive: &Archive) -> OrMissing<Vec<NoteSection>> {
    let (index, mut paths, mut all) = (read(archive, INDEX)?, Vec::new(), Vec::new());
    for link in table_rows(&index).iter().flat_map(|row| ["note", "notes"].map(|it| row.cell(it))) {
        for NoteLink { target, .. } in links(link) {
            let path = target.split('#').next().unwrap_or(target).to_string();
            paths.extend((!paths.contains(&path)).then_some(path));
        }
    }
    for path in paths {
        for (number, section) in read(archive, &path[1..])?.split("\n## ").enumerate() {
            let (heading, text) = section.split_once('\n').unwrap_or((section, ""));
            let address =
                if number == 0 { path.clone() } else { format!("{path}#{}", anchor(heading)) };
            let heading = heading.trim_start_matches("# ").into();
            all.push(NoteSection { address, heading, text: text.into() });
        }
    }
    Ok(all)
}
