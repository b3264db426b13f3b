//! An entry of the catalogue, for a terminal and as JSON.

use super::paper::wrap;
use super::style::{HEADING, columns, paint};
use crate::metatheory::catalogue::notes::replace_links;
use crate::metatheory::catalogue::{CatalogueEntry, CutItem, Drawing, DrawnForm, EntryBlock};
use serde_json::{Value, json};

pub fn text(entry: &CatalogueEntry) -> String {
    let mut paragraphs = vec![format!("{}\n{}", paint(HEADING, &entry.name), prose(&entry.about))];
    paragraphs.extend(entry.drawings.iter().map(|(_, drawing)| indented(&drawn(drawing))));
    for (heading, blocks) in &entry.parts {
        paragraphs.extend((!heading.is_empty()).then(|| paint(HEADING, heading)));
        paragraphs.extend(blocks.iter().map(block));
    }
    paragraphs.join("\n\n")
}

pub fn json(entry: &CatalogueEntry) -> Value {
    let rules = entry.drawings.iter().map(|(name, drawing)| match &drawing.form {
        DrawnForm::Inference { premises, conclusion } => {
            json!({ "name": name, "premises": premises, "conclusion": conclusion })
        }
        DrawnForm::Equation(lines) => json!({ "name": name, "statement": lines.join(" ") }),
    });
    let conditions = entry.conditions.iter();
    let conditions = conditions.map(|it| json!({ "name": it.name(), "premise": it.statement() }));
    json!({
        "name": entry.name,
        "rules": Vec::from_iter(rules),
        "conditions": Vec::from_iter(conditions),
        "text": super::style::without_colour(&text(entry)),
    })
}

fn drawn(drawing: &Drawing) -> String {
    match &drawing.form {
        DrawnForm::Equation(lines) => lines.join("\n    "),
        DrawnForm::Inference { premises, conclusion } => {
            let above = premises.join("    ");
            let width = above.chars().count().max(conclusion.chars().count());
            let bar = format!("{} {}", "─".repeat(width), drawing.label);
            let lines = [format!("{above:^width$}"), bar, format!("{conclusion:^width$}")];
            let lines = lines.iter().map(|line| line.trim_end()).filter(|line| !line.is_empty());
            Vec::from_iter(lines).join("\n")
        }
    }
}

fn block(block: &EntryBlock) -> String {
    match block {
        EntryBlock::Prose(markdown) => prose(markdown),
        EntryBlock::Topic(name) => paint(HEADING, format!("- {name}")),
        EntryBlock::Code { rust, coq } => {
            Vec::from_iter(rust.iter().chain(coq).map(excerpt)).join("\n\n")
        }
        EntryBlock::Sample { source, call } => {
            format!("{}\n{}", indented(source), indented(&format!("$ whr {} FILE", call.join(" "))))
        }
        EntryBlock::Test { command, code } => {
            indented(&format!("$ {command}    # {}:{}", code.path, code.line))
        }
    }
}

fn excerpt(excerpt: &CutItem) -> String {
    format!("{}:{}\n{}", excerpt.path, excerpt.line, indented(&excerpt.code))
}

fn prose(markdown: &str) -> String {
    let plain = replace_links(markdown, |link| link.label.into()).replace("**", "");
    if !plain.starts_with('|') {
        return wrap(&Vec::from_iter(plain.split_whitespace()).join(" "));
    }
    let cells = |row: &str| row.trim_matches('|').split('|').map(|it| it.trim().into()).collect();
    columns(&Vec::from_iter(plain.lines().filter(|row| !row.starts_with("| ---")).map(cells)))
        .join("\n")
}

fn indented(text: &str) -> String {
    Vec::from_iter(text.lines().map(|line| format!("  {line}").trim_end().to_string())).join("\n")
}
