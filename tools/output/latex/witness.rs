//! The result of `whr check`, with its witness as a table.

use super::escape::text;
use super::{displayed, fragment, math, prose, typewriter, with_code};
use crate::output::text::style::count;
use crate::output::text::verdict::CheckedFile;
use crate::output::witness::{Detail, TableLine, TableRow, WitnessReport};
use whr_relations::Side;

const ROUNDS_AT_EACH_END: usize = 30;
/// A table cannot break across pages, so a long witness is several.
const ROWS_PER_TABLE: usize = 12;
const TERM_WIDTH: usize = 44;

pub fn verdict(checked: &CheckedFile<'_>, detail: Detail) -> String {
    let (program, report) = (checked.program, checked.report);
    let mut body = displayed(program.printer(), &program.main);
    body += &prose(&format!("Verdict: {}{}.", report.verdict.name(), checked.summary()));
    body.extend(checked.why_unknown().iter().map(|why| with_code(why, typewriter)));
    body.extend(checked.witness().map(|report| witness(&report, detail)));
    for warning in checked.warnings() {
        body += &prose(&format!("Warning ({}): {}", warning.kind.name(), warning.message));
        body.extend(warning.witness.map(|(lead, report)| prose(&lead) + &witness(&report, detail)));
    }
    fragment(checked.source, &body)
}

fn witness(report: &WitnessReport<'_>, detail: Detail) -> String {
    let (sides, has_rounds) = (report.witness.sides(), detail == Detail::Rounds);
    // The cells of one row: the round, the runs with the bijection between them, and the mark.
    let cells = |lead: [&str; 2], run: &dyn Fn(Side) -> String, pairs: String, mark: &str| {
        let mut runs = Vec::from_iter(sides.iter().map(|side| run(*side)));
        if has_rounds && runs.len() == 2 {
            runs.insert(1, pairs);
        }
        let lead = lead.into_iter().filter(|_| has_rounds).map(String::from);
        Vec::from_iter(lead.chain(runs).chain([mark.into()]))
    };
    let width = match (sides.len(), has_rounds) {
        (1, _) => ".7",
        (_, true) => ".27",
        (_, false) => ".42",
    };
    let paragraph = |width| format!("p{{{width}\\linewidth}}");
    let columns = cells(["r", "l"], &|_| paragraph(width), paragraph(".16"), "l");
    let head =
        row(cells(["", "clause"], &|side| report.run_heading(side), text("bijection β"), ""));

    let mut rows = Vec::new();
    if has_rounds || !report.inputs().is_empty() {
        let given = |side| stacked(&report.given(side, TERM_WIDTH));
        rows.push(row(cells(["", "start"], &given, stacked(&report.first_pairs()), "")));
    }
    let entries = match detail {
        Detail::Folded => report.folded_table(TERM_WIDTH).0,
        Detail::Rounds => report.table_of_rounds(ROUNDS_AT_EACH_END, TERM_WIDTH),
    };
    rows.extend(entries.iter().map(|entry| match entry {
        TableLine::Gap(left_out) => {
            let (span, left_out) = (columns.len(), count(*left_out, "row"));
            row(vec![format!("\\multicolumn{{{span}}}{{c}}{{\\emph{{{left_out} left out}}}}")])
        }
        TableLine::Row(TableRow { number, clause, actions, matched, fails }) => {
            let number = number.map(|number| number.to_string()).unwrap_or_default();
            let run =
                |side: Side| ragged(&typewriter(actions[side].as_ref().map_or("", |it| &it.words)));
            let mark = if *fails { r"\textbf{fails}" } else { "" };
            row(cells([&number, &clause_name(clause)], &run, stacked(matched), mark))
        }
    }));
    let table = |rows: &[String]| {
        format!(
            "\\begin{{center}}\\footnotesize\\setlength{{\\tabcolsep}}{{4pt}}\n\\begin{{tabular}}{{{}}}\n\
             {head}\\hline\n{}\\hline\n\\end{{tabular}}\n\\end{{center}}\n",
            columns.concat(),
            rows.concat()
        )
    };
    let mut body = prose(&report.summary());
    body.extend(rows.chunks(ROWS_PER_TABLE).map(table));
    body.extend(has_rounds.then(|| prose(&report.conclusion())));
    body.extend(report.changes_between_steps().map(|remark| prose(&remark)));
    body
}

/// In a paragraph's cell `\raggedright` takes `\\` for its own, so a row ends in the long form.
fn row(cells: Vec<String>) -> String {
    cells.join(" & ") + " \\tabularnewline\n"
}

fn ragged(cell: &str) -> String {
    format!("\\raggedright {cell}")
}

/// Formulas, one below the other.
fn stacked(lines: &[String]) -> String {
    ragged(&Vec::from_iter(lines.iter().map(|line| format!("${}$", math(line)))).join(r"\par "))
}

fn clause_name(name: &str) -> String {
    match name.split_once('_') {
        Some((base, subscript)) => format!("${base}_{{\\mathit{{{subscript}}}}}$"),
        None => name.into(),
    }
}
