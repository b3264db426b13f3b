//! An entry of the catalogue as a chapter.

use crate::{launch, typeset};
use maud::{Markup, html};
use whr::metatheory::catalogue::{Catalogue, CatalogueEntry, CutItem, EntryBlock, link_to};

pub fn contents(catalogue: &Catalogue, picture: &str) -> String {
    let mut text = format!(
        "# The paper, rule by rule\n\nEach page is cut from the sources that run and the proofs that Coq checks. \
         The paper's figures are shown [as corrected](/proofs-notes/findings.md), and \
         [a picture](/{picture}) shows how its theorems depend on each other.\n\n"
    );
    for listed in catalogue.listed.iter().filter(|listed| listed.figure.is_none()) {
        let subject = catalogue.subject(listed).unwrap_or_default();
        text += &format!("- **{}**: {subject}", link_to(&listed.name));
        let members = Vec::from_iter(catalogue.members(&listed.name).map(|it| link_to(&it.name)));
        text.extend((!members.is_empty()).then(|| format!("\\\n  {}", members.join(", "))));
        text += "\n";
    }
    text
}

pub fn page(entry: &CatalogueEntry) -> String {
    let mut paragraphs = vec![format!("# {}", entry.name), entry.about.clone()];
    paragraphs.push(raw(typeset::drawings(entry)));
    for (heading, blocks) in &entry.parts {
        paragraphs.extend((!heading.is_empty()).then(|| format!("## {heading}")));
        paragraphs.extend(blocks.iter().map(block));
    }
    paragraphs.join("\n\n") + "\n"
}

/// On one line, since an empty one would end it, and with nothing that looks like Markdown's link.
pub fn raw(markup: Markup) -> String {
    markup.into_string().replace('\n', "&#10;").replace('`', "&#96;").replace("](", "&#93;(")
}

/// `whr.js` colours it.
pub fn code(language: &str, text: &str) -> Markup {
    html! { pre { code.nohighlight data-language=(language) { (text) } } }
}

fn block(block: &EntryBlock) -> String {
    match block {
        EntryBlock::Prose(text) => text.clone(),
        EntryBlock::Topic(name) => format!("### `{name}` {{#{name}}}"),
        EntryBlock::Code { rust, coq } => {
            let sides = [("rust", rust), ("coq", coq)].into_iter().filter(|it| !it.1.is_empty());
            let side = |(language, items): (&str, &Vec<CutItem>)| {
                let items = Vec::from_iter(items.iter().map(|item| excerpt(language, item)));
                format!("<div>\n\n{}\n\n</div>\n", items.join("\n\n"))
            };
            format!("<div class=\"sides\">\n{}</div>", String::from_iter(sides.map(side)))
        }
        EntryBlock::Sample { source, call } => {
            let (target, call) = (launch::of_call(call, launch::program(source)), call.join(" "));
            let link = launch::button(&format!("Try `whr {call}`"), &target);
            format!("{}\n\n{link}", raw(code("whr", source)))
        }
        EntryBlock::Test { command, code } => format!(
            "<details><summary><code>{command}</code></summary>\n\n{}\n\n</details>",
            excerpt("rust", code)
        ),
    }
}

fn excerpt(language: &str, CutItem { path, line, code: text, .. }: &CutItem) -> String {
    let place = format!("<span class=\"place\">[{path}:{line}](/{path}#L{line})</span>");
    format!("{place}\n\n{}", raw(code(language, text)))
}
