//! A run as a chain of steps, or as the derivation of each.

use super::escape::text;
use super::{
    LINE_WIDTH, displayed, flush_left, fragment, inferrule, math, mathpar, note, prose, width,
};
use crate::output::recording::{Moment, Recording};
use crate::output::text::style::count;
use crate::surface::{Printer, Source};
use whr_semantics::{Locks, Premise, Run, rule_for};
use whr_spec::Term;

/// How many steps are printed.
pub const MOST_STEPS: usize = 200;
const MOST_RULES: usize = 8;
const MOST_CELLS: usize = 40;
const LABEL_WIDTH: usize = 24;
const LEAST_TERM_WIDTH: usize = 10;

pub fn trace(source: &Source, recording: &Recording<'_>, each_derivation: bool) -> String {
    let (printer, moments) = (recording.program.printer(), &recording.moments);
    let mut body: String = recording.introduction().iter().map(|words| prose(words)).collect();
    body.extend(moments[0].run.iter().map(|run| displayed(printer, &run.term)));
    let trees = moments.windows(2).filter(|_| each_derivation).filter_map(|pair| {
        let after = pair[1].run.as_ref()?;
        Some(derivation(printer, pair[0].run.as_ref()?, &pair[1], &after.term))
    });
    let trees: Vec<String> = trees.collect();
    if !trees.is_empty() {
        body += &mathpar(&trees);
    } else if moments.len() > 1 {
        let links: String = moments[1..].iter().map(|moment| link(printer, moment)).collect();
        body += &flush_left(&format!("\\small\n{}", links.trim_end()));
    }
    body += &note(recording.cut());
    fragment(source, &(body + &ending(recording)))
}

/// The observation and the active lock set.
fn label(printer: Printer<'_>, moment: &Moment) -> String {
    let seen = moment.observation(printer);
    format!("{}, {}", shortened(&seen), shortened(&printer.locks(moment.active)))
}

fn arrow(label: &str) -> String {
    format!("\\stackrel{{{}}}{{\\longrightarrow}}", math(label))
}

fn shortened(text: &str) -> String {
    let kept: String = text.chars().take(LABEL_WIDTH).collect();
    if kept.len() < text.len() { kept + "…" } else { kept }
}

fn link(printer: Printer<'_>, moment: &Moment) -> String {
    let (Some(run), Some(axiom)) = (&moment.run, moment.rules.last()) else {
        return format!("\\quad ${}$\\par\n", math(&moment.observation(printer)));
    };
    let term = math(&printer.within(&run.term, 3 * LINE_WIDTH));
    let (arrow, rule) = (arrow(&label(printer, moment)), text(axiom.name()));
    format!(
        "\\smallskip\\hangindent=3em ${arrow} {term}$\\hspace{{1em}}\\hspace*{{0pt plus 1filll}}\\mbox{{\\textsc{{{rule}}}}}\\par\n"
    )
}

/// The congruence rules nearest the conclusion, and the axiom above them.
fn derivation(printer: Printer<'_>, run: &Run, moment: &Moment, result: &Term) -> String {
    let (mut before, mut after, mut locks) = (&run.term, result, Locks::new(run.locks));
    let mut levels = Vec::new();
    loop {
        let open = locks.open;
        let Some((rule, premise)) = rule_for(run.reading, before, &mut locks) else { break };
        levels.push((rule, before, open, after));
        let Premise::Subterm(position) = premise else { break };
        let inside = before.expr().subterms().zip(after.expr().subterms()).nth(position);
        let Some(((_, inner), (_, stepped))) = inside else { break };
        (before, after) = (inner, stepped);
    }
    let (mut above, last) = (Vec::new(), levels.len().saturating_sub(1));
    for (level, (rule, before, open, after)) in levels.into_iter().enumerate().rev() {
        if level < MOST_RULES || level == last {
            // A congruence rule passes the axiom's label on, so it is written once.
            let label = if level == last { label(printer, moment) } else { String::new() };
            let open = shortened(&printer.locks(open));
            let room = LINE_WIDTH.saturating_sub(width(&open) + width(&label)) / 2;
            let set = |term| math(&printer.within(term, room.max(LEAST_TERM_WIDTH)));
            let (open, arrow) = (math(&open), arrow(&label));
            let conclusion = format!("{},\\; {open} {arrow} {}", set(before), set(after));
            // `Right` takes no room, so the tree does not widen at each rule.
            let drawn = inferrule(&text(rule.name()), &above, &conclusion);
            above = vec![if level > 0 { drawn.replacen("[right", "[Right", 1) } else { drawn }];
        } else if level == MOST_RULES {
            above = vec![format!("\\inferrule*{{{}}}{{\\vdots}}", above.concat())];
        }
    }
    above.concat()
}

fn ending(recording: &Recording<'_>) -> String {
    let (ending, printer) = (recording.ending, recording.program.printer());
    let (before, after) = ending.words(recording.attacker.is_some());
    let term = ending.term.iter().map(|term| format!("`{}`", printer.within(term, 8 * LINE_WIDTH)));
    let mut words = prose(&format!("Outcome: {before}{}{after}.", term.collect::<String>()));
    let cells = ending.cells.iter().take(MOST_CELLS);
    let mut cells: Vec<String> = cells
        .map(|(l, value)| format!("`{} = {}`", printer.names.location(*l), printer.brief(value)))
        .collect();
    let more = ending.cells_left_out + ending.cells.len() - cells.len();
    cells.extend((more > 0).then(|| format!("and {}", count(more, "more cell"))));
    if !cells.is_empty() {
        words += &prose(&format!("Final state: {}.", cells.join(", ")));
    }
    words
}
