//! The pieces that several pages have. `maud` escapes whatever text is put into them.

use crate::output::text::style::{count, printable};
use crate::surface::Source;
use maud::{DOCTYPE, Markup, PreEscaped, html};

const MOST_SOURCE_BYTES: usize = 50_000;
const FETCH_NOTHING: &str =
    "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'";

/// The colour of a badge. Its name is a class in `page.css`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr)]
#[strum(serialize_all = "lowercase")]
pub enum Tone {
    Good,
    Bad,
    Unsure,
    Neutral,
}

/// A whole document, headed by its title. It needs no other file, and may fetch none.
pub fn page(title: &str, body: Markup) -> String {
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                meta http-equiv="Content-Security-Policy" content=(FETCH_NOTHING);
                title { (title) }
                style { (PreEscaped(include_str!("page.css"))) }
            }
            body {
                h1 { (title) }
                (body)
                script { (PreEscaped(include_str!("page.js"))) }
            }
        }
    };
    // A browser drops some control characters and draws the rest as nothing or as a box.
    format!("{}\n", printable(&page.into_string()))
}

/// A sentence in which backticks enclose code, as in the command's messages.
pub fn prose(text: &str) -> Markup {
    html! {
        @if text.matches('`').count() % 2 == 1 {
            (text)
        } @else {
            @for (index, piece) in text.split('`').enumerate() {
                @if index % 2 == 0 { (piece) } @else { code { (piece) } }
            }
        }
    }
}

/// A word in colour, such as a verdict.
pub fn badge(tone: Tone, text: &str) -> Markup {
    html! { span.badge.(<&str>::from(tone)) { (text) } }
}

/// A paragraph that stands out, to say that something is cut. Nothing for `None`.
pub fn note(text: impl Into<Option<String>>) -> Markup {
    html! { @if let Some(text) = text.into() { p.note { (prose(&text)) } } }
}

/// `rows` is a series of `tr`s.
pub fn table(headings: &[&str], rows: Markup) -> Markup {
    html! {
        div.wide {
            table {
                thead { tr { @for heading in headings { th { (heading) } } } }
                tbody { (rows) }
            }
        }
    }
}

/// For more columns than a phone has room for. There each row is a card, with a heading for each cell.
pub fn cards(headings: &[&str], rows: impl Iterator<Item = Vec<Markup>>) -> Markup {
    let row = |cells: Vec<Markup>| {
        html! { tr.card { @for (heading, cell) in headings.iter().zip(cells) { td data-heading=(heading) { (cell) } } } }
    };
    table(headings, html! { @for cells in rows { (row(cells)) } })
}

/// A file's text, and that of each of its libraries, folded away.
pub fn source(source: &Source) -> Markup {
    html! {
        (folded("Source", source))
        @for library in source.used() { (folded(&format!("Library {}", library.source.name), &library.source)) }
    }
}

fn folded(title: &str, source: &Source) -> Markup {
    let (shown, rest) = source.text.split_at(source.text.floor_char_boundary(MOST_SOURCE_BYTES));
    let cut = (!rest.is_empty())
        .then(|| format!("The source is cut here: it has {}.", count(rest.len(), "more byte")));
    html! { details { summary { (title) } pre { (shown.trim_end()) } (note(cut)) } }
}
