//! A derivation, in pieces that each fit a page. What is too wide for its place gets a name.

use super::escape::{name, text};
use super::{
    displayed, flush_left, fragment, inferrule, math, mathpar, note, typewriter, with_code,
};
use crate::output::outline::{Outline, OutlineStep};
use crate::output::text::type_error;
use crate::output::text::typing::Typing;
use crate::surface::{Diagnostic, Program, Source};
use crate::typing::rule_name;
use whr_spec::Rule;

/// How many steps are printed.
const MOST_NODES: usize = 400;

/// Widths are in characters, of which so many fit a line of an article.
const PAGE_WIDTH: usize = 84;
const TERM_WIDTH: usize = 30;
const TYPE_WIDTH: usize = 20;
const POLICY_WIDTH: usize = 12;
const MOST_HEIGHT: usize = 8;
const MOST_DEFINED: usize = 400;
const MOST_DECLARED: usize = 40;

/// The result of `whr type`: the term with its derivation, or with why it has none.
pub fn typing(typing: &Typing<'_>) -> String {
    let Typing { source, program, .. } = *typing;
    match &typing.result {
        Ok(derived) => derivation(source, program, &typing.outline(derived, MOST_NODES)),
        Err((error, _)) => untyped(source, program, &type_error::explain(program, error)),
    }
}

fn derivation(source: &Source, program: &Program, outline: &Outline<'_>) -> String {
    let mut setter =
        Setter { program, judgments: &outline.judgments, names: Vec::new(), parts: Vec::new() };
    let root = setter.piece(0, r"\Gamma").latex;
    // A part is printed after the parts that it refers to, so the conclusion comes last.
    setter.parts.push(root);
    let definitions = setter.names.iter().map(|(_, name, meaning)| format!("${name} = {meaning}$"));
    let definitions: Vec<String> = declared(program).into_iter().chain(definitions).collect();
    let body = displayed(program.printer(), &program.main)
        + &mathpar(&setter.parts)
        + &flush_left(&format!("\\small\n{}", definitions.join("\\\\\n")))
        + &note(outline.cut());
    fragment(source, &body)
}

fn untyped(source: &Source, program: &Program, error: &Diagnostic) -> String {
    let mut body = displayed(program.printer(), &program.main);
    // The code in a message may be a rule's name or a flag, so it is not set as a formula.
    let sentence = |lead, words| with_code(&format!("{lead}: {words}."), typewriter);
    body += &sentence("It has no type", &error.message);
    body.extend(error.notes.iter().chain(&error.helps).map(|remark| sentence("Note", remark)));
    fragment(source, &body)
}

/// `Γ` and `θ`.
fn declared(program: &Program) -> [String; 2] {
    let (printer, context) = (program.printer(), &program.context);
    let define = |symbol, all: &mut dyn Iterator<Item = (String, &whr_spec::Type)>| {
        let typed =
            |(x, ty): (String, _)| format!("{} : {}", name(&x), math(&printer.brief_type(ty)));
        let mut items: Vec<String> = all.take(MOST_DECLARED).map(typed).collect();
        items.extend(all.next().map(|_| r"\ldots".into()));
        items.extend(items.is_empty().then(|| r"\cdot".into()));
        format!("${symbol} = {}$", items.join(r",\allowbreak\; "))
    };
    let mut variables = context.variables.iter().map(|(x, ty)| (x.name().to_string(), ty));
    let mut cells = context.store.iter().map(|(l, ty)| (program.names.location(*l), ty));
    [define(r"\Gamma", &mut variables), define(r"\theta", &mut cells)]
}

/// A subtree in LaTeX, with its width in characters and its height in rules.
struct Piece {
    latex: String,
    width: usize,
    height: usize,
}

/// Sets a derivation, and collects the names and the parts that it has to introduce.
struct Setter<'s> {
    program: &'s Program,
    judgments: &'s [OutlineStep<'s>],
    /// Each name's letter, the name, and what it stands for.
    names: Vec<(&'static str, String, String)>,
    parts: Vec<String>,
}

impl Setter<'_> {
    fn piece(&mut self, index: usize, gamma: &str) -> Piece {
        let (judgment, printer) = (&self.judgments[index], self.program.printer());
        let gamma = match &judgment.assumes {
            Some((x, ty)) => {
                let (x, ty) = (name(x.name()), math(&printer.brief_type(ty)));
                self.name(r"\Gamma", format!("{gamma},\\; {x} : {ty}"))
            }
            None => gamma.into(),
        };
        let (locks, w1) = self.fit(r"\Sigma", &printer.locks(judgment.at.locks), POLICY_WIDTH);
        let (pc, w2) = match printer.policy(&judgment.at.pc) {
            short if super::width(&short) <= POLICY_WIDTH => {
                (math::policy(&short), super::width(&short))
            }
            long => self.fit("p", &long, POLICY_WIDTH),
        };
        let (ty, w3) = self.fit(r"\tau", &printer.ty(&judgment.step.ty), TYPE_WIDTH);
        let (term, w4) =
            self.fit("e", &printer.within(&judgment.step.term, 3 * TERM_WIDTH), TERM_WIDTH);
        let conclusion = format!("{gamma}; {locks}; \\theta \\vdash_{{{pc}}} {term} : {ty}");
        let (own, label) = (10 + w1 + w2 * 3 / 4 + w3 + w4, rule_name(judgment.step).len() + 2);
        let mut premises: Vec<Piece> =
            judgment.premises.clone().map(|i| whr_spec::deep(|| self.piece(i, &gamma))).collect();
        let row = |premises: &[Piece]| premises.iter().map(|p| p.width + 4).sum::<usize>();
        while let Some(position) =
            next_to_set_apart(&premises, row(&premises) + label > PAGE_WIDTH + 4)
        {
            premises[position] = self.set_apart(&premises[position]);
        }
        let mut above: Vec<String> = premises.iter().map(|p| p.latex.clone()).collect();
        above.extend(judgment.is_cut().then(|| r"\vdots".into()));
        let rule = match judgment.step.rule {
            Rule::Lambda => r"$\lambda$".into(),
            _ => text(rule_name(judgment.step)),
        };
        Piece {
            latex: inferrule(&rule, &above, &conclusion),
            width: own.max(row(&premises).saturating_sub(4)) + label,
            height: 1 + premises.iter().map(|premise| premise.height).max().unwrap_or(0),
        }
    }

    fn set_apart(&mut self, piece: &Piece) -> Piece {
        let name = format!("\\mathcal{{D}}_{{{}}}", self.parts.len() + 1);
        self.parts.push(piece.latex.replacen('[', &format!("[left={{${name}$:}}, "), 1));
        Piece { latex: name, width: 3, height: 0 }
    }

    /// `printed` in the paper's notation, or a name for it; and its width.
    fn fit(&mut self, letter: &'static str, printed: &str, most: usize) -> (String, usize) {
        let width = super::width(printed);
        if width <= most {
            return (math(printed), width);
        }
        let mut shown: String = printed.chars().take(MOST_DEFINED).collect();
        shown.extend((shown.len() < printed.len()).then_some('…'));
        // Two terms that are cut short may look the same and differ, so they share no name.
        if shown.ends_with('…') {
            return (self.new_name(letter, math(&shown)), 3);
        }
        (self.name(letter, math(&shown)), 3)
    }

    fn name(&mut self, letter: &'static str, meaning: String) -> String {
        match self.names.iter().find(|(own, _, known)| *own == letter && *known == meaning) {
            Some((_, name, _)) => name.clone(),
            None => self.new_name(letter, meaning),
        }
    }

    fn new_name(&mut self, letter: &'static str, meaning: String) -> String {
        let number = 1 + self.names.iter().filter(|(own, ..)| *own == letter).count();
        let name = format!("{letter}_{{{number}}}");
        self.names.push((letter, name.clone(), meaning));
        name
    }
}

/// The widest premise that must become a part of its own, because it is too tall or its row too wide.
fn next_to_set_apart(premises: &[Piece], is_too_wide: bool) -> Option<usize> {
    let drawn = premises.iter().enumerate().filter(|(_, premise)| premise.height > 0);
    let offending = drawn.filter(|(_, premise)| is_too_wide || premise.height >= MOST_HEIGHT);
    offending.max_by_key(|(_, premise)| premise.width).map(|(position, _)| position)
}
