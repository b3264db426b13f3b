//! A derivation as a tree that folds.

use super::outline::{Node, Outline};
use super::{Html, Tone};
use crate::surface::Program;

/// How many steps a page has.
pub const MOST_NODES: usize = 3000;
/// A deeper tree would run off the page, so it goes on as another below.
const MOST_LEVELS: usize = 24;
/// A tree with more steps starts out folded past [`LEVELS_UNFOLDED`].
const MOST_UNFOLDED: usize = 80;
const LEVELS_UNFOLDED: usize = 4;
const TERM_WIDTH: usize = 70;

pub fn derivation(program: &Program, outline: &Outline<'_>) -> Html {
    let mut leads_to_failure = vec![false; outline.nodes.len()];
    for (index, node) in outline.nodes.iter().enumerate().rev() {
        leads_to_failure[index] = node.fails || node.premises.clone().any(|i| leads_to_failure[i]);
    }
    let mut tree = Tree { program, nodes: &outline.nodes, leads_to_failure, parts: vec![0] };
    let button = |fold, label| Html::text(label).element("button", &[("data-fold", fold)]);
    let mut html = (button("open", "Unfold all") + button("shut", "Fold all"))
        .element("div", &[("class", "controls"), ("hidden", "")]);
    let mut part = 0;
    while let Some(root) = tree.parts.get(part).copied() {
        if part > 0 {
            html += Html::text(format!("Part {}", part + 1))
                .element("h3", &[("id", &format!("part-{}", part + 1))]);
        }
        html += tree.node(root, 0);
        part += 1;
    }
    let form =
        (Html::text("Σ ⊢") + Html::text("pc").within("sub") + Html::text(" e : τ")).within("code");
    let legend = Html::text("Each line is a rule and its conclusion ")
        + form
        + Html::text(", after what it adds to Γ. Its premises are below it.");
    legend.classed("p", "quiet")
        + outline.cut().iter().map(Html::note).collect()
        + html.classed("div", "tree")
}

struct Tree<'t> {
    program: &'t Program,
    nodes: &'t [Node<'t>],
    leads_to_failure: Vec<bool>,
    /// The root of each tree on the page.
    parts: Vec<usize>,
}

impl Tree<'_> {
    fn node(&mut self, index: usize, level: usize) -> Html {
        let node = &self.nodes[index];
        let line = self.conclusion(node);
        if node.is_cut() {
            return (line + Html::text(" ") + Html::badge(Tone::Unsure, "cut"))
                .classed("div", "leaf");
        }
        if node.premises.is_empty() {
            return line.classed("div", "leaf");
        }
        if level == MOST_LEVELS {
            self.parts.push(index);
            let part = self.parts.len();
            let link = Html::text(format!("see part {part}"))
                .element("a", &[("href", &format!("#part-{part}"))]);
            return (line + Html::text(" ") + link).classed("div", "leaf");
        }
        let is_open = self.nodes.len() <= MOST_UNFOLDED
            || level < LEVELS_UNFOLDED
            || self.leads_to_failure[index];
        let premises: Html = node.premises.clone().map(|i| self.node(i, level + 1)).collect();
        Html::fold(line, premises.classed("div", "premises"), is_open)
    }

    fn conclusion(&self, Node { at, step, assumes, fails, .. }: &Node<'_>) -> Html {
        let printer = self.program.printer();
        let assumed = assumes
            .iter()
            .map(|(x, ty)| Html::text(format!("…, {} : {}; ", x.name(), printer.brief_type(ty))));
        let context = assumed.collect::<Html>()
            + Html::text(format!("{} ⊢", printer.locks(at.locks)))
            + Html::text(printer.policy(&at.pc)).within("sub");
        let judgment = context.classed("span", "quiet")
            + Html::text(format!(" {} : ", printer.within(&step.term, TERM_WIDTH)))
            + Html::text(printer.brief_type(&step.ty)).classed("span", "type");
        let line = Html::text(step.rule.name()).classed("span", "rule")
            + Html::text(" ")
            + judgment.within("code");
        match fails {
            true => {
                (line + Html::text(" ") + Html::badge(Tone::Bad, "fails")).classed("span", "fails")
            }
            false => line,
        }
    }
}

/// The declarations that make `Γ` and `θ`, folded away.
pub fn context(program: &Program) -> Html {
    let printer = program.printer();
    let variables = program.context.variables.iter().map(|(x, ty)| ("Γ", x.name().to_string(), ty));
    let cells = program.context.store.iter().map(|(l, ty)| ("θ", program.names.location(*l), ty));
    let mut all = variables.chain(cells);
    let row =
        |(part, name, ty)| [Html::text(part), Html::code(name), Html::code(printer.brief_type(ty))];
    let rows: Vec<_> = all.by_ref().take(MOST_NODES).map(row).collect();
    if rows.is_empty() {
        return Html::default();
    }
    let cut = all.next().map(|_| Html::note("The rest are left out."));
    let body = Html::table(&["in", "name", "type"], rows) + cut.into_iter().collect();
    Html::fold(Html::text("Context"), body, false)
}
