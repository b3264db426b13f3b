//! The page of `whr type`.

use super::derivation::{MOST_NODES, context, derivation};
use super::{Tone, badge, note, page, source};
use crate::output::text::style::without_colour;
use crate::output::text::type_error;
use crate::output::text::typing::Typing;
use maud::html;

pub fn type_page(typing: &Typing<'_>) -> String {
    let Typing { source: file, program, .. } = *typing;
    let (head, title, tree) = match &typing.result {
        Ok(derived) => {
            let head = html! {
                p { (badge(Tone::Good, "typed")) " at " code { (program.printer().brief_type(&derived.ty)) } }
                (note(typing.trust().map(|trust| format!("This takes {trust}."))))
            };
            (head, "Derivation", Some(derived))
        }
        Err((error, attempted)) => {
            let why = without_colour(&type_error::explain(program, error).render(file));
            let head = html! { p { (badge(Tone::Bad, "not typed")) } pre { (why) } };
            (head, "Where it fails", attempted.as_ref())
        }
    };
    let body = html! {
        (head)
        @for note in typing.notes().texts() { pre { (without_colour(&note)) } }
        (source(file))
        (context(program))
        @if let Some(tree) = tree {
            h2 { (title) }
            (derivation(program, &typing.outline(tree, MOST_NODES)))
        }
    };
    page(&format!("whr type {}", file.name), body)
}
