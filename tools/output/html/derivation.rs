//! A derivation as a tree that folds.

use super::{Tone, badge, note, table};
use crate::output::outline::{Outline, OutlineStep};
use crate::surface::Program;
use crate::typing::rule_name;
use maud::{Markup, html};

/// How many steps a page has.
pub const MOST_NODES: usize = 3000;
/// A deeper tree would run off the page, so it goes on as another below.
const MOST_LEVELS: usize = 24;
/// A tree with more steps starts out folded past [`LEVELS_UNFOLDED`].
const MOST_UNFOLDED: usize = 80;
const LEVELS_UNFOLDED: usize = 4;
const TERM_WIDTH: usize = 70;

pub fn derivation(program: &Program, outline: &Outline<'_>) -> Markup {
    let judgments = &outline.judgments;
    let mut leads_to_failure = vec![false; judgments.len()];
    for (index, judgment) in judgments.iter().enumerate().rev() {
        leads_to_failure[index] =
            judgment.fails || judgment.premises.clone().any(|premise| leads_to_failure[premise]);
    }
    let mut tree = Tree { program, judgments, leads_to_failure, roots: vec![0] };
    let mut parts = Vec::new();
    while let Some(root) = tree.roots.get(parts.len()).copied() {
        parts.push(tree.branch(root, 0));
    }
    html! {
        p.quiet {
            "Each line is a rule and its conclusion " code { "Σ ⊢" sub { "pc" } " e : τ" }
            ", after what it adds to Γ. Its premises are below it."
        }
        (note(outline.cut()))
        div.tree {
            div.controls hidden {
                button data-fold="open" { "Unfold all" }
                button data-fold="shut" { "Fold all" }
            }
            @for (number, part) in (1..).zip(parts) {
                @if number > 1 { h3 id={ "part-" (number) } { "Part " (number) } }
                (part)
            }
        }
    }
}

struct Tree<'t> {
    program: &'t Program,
    judgments: &'t [OutlineStep<'t>],
    leads_to_failure: Vec<bool>,
    /// The conclusion of each part of the tree. Drawing one part may add more.
    roots: Vec<usize>,
}

impl Tree<'_> {
    fn branch(&mut self, index: usize, level: usize) -> Markup {
        let judgment = &self.judgments[index];
        let line = self.conclusion(judgment);
        if judgment.premises.is_empty() {
            let cut = judgment.is_cut();
            return html! { div.leaf { (line) @if cut { " " (badge(Tone::Unsure, "cut")) } } };
        }
        if level == MOST_LEVELS {
            self.roots.push(index);
            let part = self.roots.len();
            return html! { div.leaf { (line) " " a href={ "#part-" (part) } { "see part " (part) } } };
        }
        let is_open = self.judgments.len() <= MOST_UNFOLDED
            || level < LEVELS_UNFOLDED
            || self.leads_to_failure[index];
        html! {
            details open[is_open] {
                summary { (line) }
                div.premises {
                    @for premise in judgment.premises.clone() { (self.branch(premise, level + 1)) }
                }
            }
        }
    }

    fn conclusion(&self, OutlineStep { at, step, assumes, fails, .. }: &OutlineStep<'_>) -> Markup {
        let printer = self.program.printer();
        let line = html! {
            span.rule { (rule_name(step)) } " "
            code {
                span.quiet {
                    @if let Some((x, ty)) = assumes {
                        "…, " (x.name()) " : " (printer.brief_type(ty)) "; "
                    }
                    (printer.locks(at.locks)) " ⊢" sub { (printer.policy(&at.pc)) }
                }
                " " (printer.within(&step.term, TERM_WIDTH)) " : "
                span.type { (printer.brief_type(&step.ty)) }
            }
        };
        html! { @if *fails { span.fails { (line) " " (badge(Tone::Bad, "fails")) } } @else { (line) } }
    }
}

/// The declarations that make `Γ` and `θ`, folded away.
pub fn context(program: &Program) -> Markup {
    let variables = program.context.variables.iter().map(|(x, ty)| ("Γ", x.name().to_string(), ty));
    let cells = program.context.store.iter().map(|(l, ty)| ("θ", program.names.location(*l), ty));
    let declared = program.context.variables.len() + program.context.store.len();
    let rows = html! {
        @for (part, name, ty) in variables.chain(cells).take(MOST_NODES) {
            tr { td { (part) } td { code { (name) } } td { code { (program.printer().brief_type(ty)) } } }
        }
    };
    html! {
        @if declared > 0 {
            details {
                summary { "Context" }
                (table(&["in", "name", "type"], rows))
                (note((declared > MOST_NODES).then(|| "The rest are left out.".to_string())))
            }
        }
    }
}
