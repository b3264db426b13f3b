//! The rules of an entry of the catalogue, and their side conditions by name.

use super::{escape, flush_left, inferrule, mathpar, typewriter, with_preamble};
use crate::metatheory::catalogue::{CatalogueEntry, DrawnForm};
use crate::output::formula::{Glyphs, glyphs};

pub fn entries(entries: &[CatalogueEntry]) -> String {
    with_preamble(&String::from_iter(entries.iter().map(entry)))
}

fn entry(entry: &CatalogueEntry) -> String {
    let (mut rules, mut equations) = (Vec::new(), String::new());
    for (_, drawing) in &entry.drawings {
        match &drawing.form {
            DrawnForm::Inference { premises, conclusion } => {
                let premises = Vec::from_iter(premises.iter().map(|premise| formula(premise)));
                rules.push(inferrule(
                    &escape::text(&drawing.label),
                    &premises,
                    &formula(conclusion),
                ));
            }
            DrawnForm::Equation(lines) => {
                // The empty groups keep the space around an operator at which a line is broken.
                let lines =
                    Vec::from_iter(lines.iter().map(|line| format!("${{}}{}{{}}$", formula(line))));
                equations +=
                    &flush_left(&format!("\\hangindent=2em {}", lines.join("\\linebreak\n")));
            }
        }
    }
    let conditions = Vec::from_iter(entry.conditions.iter().map(|condition| {
        format!("{}: ${}$", typewriter(condition.name()), formula(condition.statement()))
    }));
    let mut body =
        format!("\\noindent\\textbf{{{}}}\\par\\nopagebreak\n", escape::text(&entry.name));
    body.extend((!rules.is_empty()).then(|| mathpar(&rules)));
    body += &equations;
    body.extend((!conditions.is_empty()).then(|| flush_left(&conditions.join("\\par\n"))));
    body
}

fn formula(text: &str) -> String {
    let text = text.replace("::=", "⩴").replace(":=", "≔").replace("<:", "⋖");
    set(&glyphs(&text))
}

fn set(glyphs: &[Glyphs]) -> String {
    let is_name = |it: &Glyphs| matches!(it, Glyphs::Variable(_) | Glyphs::Word(_));
    let is_one_of = |it: &Glyphs, signs: &str| matches!(it, Glyphs::Sign(c) if signs.contains(*c));
    // A letter after it would become part of its name.
    let command = |name: &str, at: usize| match glyphs.get(at + 1).is_some_and(is_name) {
        true => format!("{name} "),
        false => name.to_string(),
    };
    let piece = |(at, glyph): (usize, &Glyphs)| match glyph {
        Glyphs::Variable(name) => match name.chars().find_map(escape::symbol) {
            Some(greek) => command(greek, at),
            None => escape::name(name),
        },
        Glyphs::Word(digits) if digits.starts_with(char::is_numeric) => digits.clone(),
        Glyphs::Word(word) => format!("\\mathsf{{{word}}}"),
        Glyphs::Below(index) => format!("_{{{}}}", set(index)),
        Glyphs::Above(index) => format!("^{{{}}}", set(index)),
        Glyphs::Arrow(arrow, label) => {
            let arrow = if *arrow == '→' { r"\longrightarrow" } else { r"\Longrightarrow" };
            format!("\\stackrel{{{}}}{{{arrow}}}", set(label))
        }
        // TeX spaces the operators, and drops the space between two operands.
        Glyphs::Space => {
            let before =
                glyphs[..at].iter().rfind(|it| !matches!(it, Glyphs::Below(_) | Glyphs::Above(_)));
            let ends = before.is_some_and(|it| is_name(it) || is_one_of(it, ")]'.…Σ"));
            let starts =
                glyphs.get(at + 1).is_some_and(|it| is_name(it) || is_one_of(it, "([…ΣΩ!∀∃"));
            if ends && starts { r"\;".into() } else { " ".into() }
        }
        Glyphs::Sign(sign) => match (*sign, escape::symbol(*sign)) {
            ('⩴', _) => r"\mathrel{::=}".into(),
            ('≔', _) => r"\mathrel{:=}".into(),
            ('⋖', _) => r"\mathrel{<:}".into(),
            ('|', _) => r"\mid ".into(),
            ('!', _) => "{!}".into(),
            ('-', _) => r"\mbox{-}".into(),
            ('{' | '}', _) => format!("\\{sign}"),
            (_, Some(symbol)) => command(symbol, at),
            _ if sign.is_ascii() && !"#$%&~\\".contains(*sign) => sign.to_string(),
            _ => format!("\\mbox{{{}}}", escape::text(&sign.to_string())),
        },
    };
    glyphs.iter().enumerate().map(piece).collect()
}
