//! Drawn rules as HTML. Plain text with scripts wraps on a phone and can be searched, unlike MathML.

use maud::{Markup, html};
use whr::metatheory::catalogue::{CatalogueEntry, DrawnForm, slug};
use whr::output::formula::{Glyphs, glyphs};

/// On a figure's page, each has a link to its own.
pub fn drawings(entry: &CatalogueEntry) -> Markup {
    html! {
        div.drawings {
            @for (owner, drawing) in &entry.drawings {
                @let link = (*owner != entry.name).then(|| format!("{}.html", slug(owner)));
                @match &drawing.form {
                    DrawnForm::Inference { premises, conclusion } => div.inference {
                        div.fraction {
                            div.premises { @for premise in premises { span { (formula(premise)) } " " } }
                            div.conclusion { (formula(conclusion)) }
                        }
                        @if let Some(link) = link { a.name href=(link) { (drawing.label) } }
                        @else { span.name { (drawing.label) } }
                    },
                    DrawnForm::Equation(lines) => div.equation {
                        div { @for line in lines { div { (formula(line)) } } }
                        @if let Some(link) = link { a.name href=(link) { (owner) } }
                    },
                }
            }
        }
    }
}

fn formula(text: &str) -> Markup {
    set(&glyphs(text))
}

fn set(glyphs: &[Glyphs]) -> Markup {
    // A line may break around an operator, and not within a tuple.
    let follows = |at: usize, signs: &str| matches!(glyphs[..at].last(), Some(Glyphs::Sign(sign)) if signs.contains(*sign));
    html! {
        @for (at, glyph) in glyphs.iter().enumerate() {
            @match glyph {
                Glyphs::Variable(name) => i { (name) },
                Glyphs::Word(digit) if digit.starts_with(char::is_numeric) => (digit),
                Glyphs::Word(word) => span.word { (word) },
                Glyphs::Sign('\'') => "′",
                Glyphs::Sign('∣') => "|",
                Glyphs::Sign(sign) => (sign),
                Glyphs::Space if follows(at, ",;") => "\u{a0}",
                Glyphs::Space => " ",
                Glyphs::Below(index) => sub { (set(index)) },
                Glyphs::Above(index) => sup { (set(index)) },
                Glyphs::Arrow(arrow, label) => span.arrow {
                    span.over { (set(label)) }
                    span { (if *arrow == '→' { '⟶' } else { *arrow }) }
                },
            }
        }
    }
}
