//! The result of `whr check`, with its witness as a table.

use super::escape::text;
use super::{displayed, fragment, math, prose, typewriter};
use crate::output::html::witness::{
    Line, Round, arrange, conclusion, headings, inputs, introduction, lines, new_pairs,
};
use crate::output::text::style::count;
use crate::output::text::verdict::Checked;
use crate::output::text::witness::Shown;

const ROWS_AT_EACH_END: usize = 30;
/// A table cannot break across pages, so a long witness is several.
const ROWS_PER_TABLE: usize = 12;

pub fn verdict(checked: &Checked<'_>) -> String {
    let (program, report) = (checked.program, checked.report);
    let mut body = displayed(program.printer(), &program.main);
    body += &prose(&format!("Verdict: {}{}.", report.verdict.name(), checked.summary()));
    body.extend(checked.witness().iter().map(witness));
    let warning = |masked| prose(&format!("Warning: {}", checked.masked_leak(masked)));
    body.extend(report.masked_leak.iter().map(warning));
    fragment(checked.source, &body)
}

fn witness(shown: &Shown<'_>) -> String {
    let headings = headings(shown);
    let stacked = |lines: &[String]| {
        lines.iter().map(|line| format!("${}$", math(line))).collect::<Vec<_>>().join(r"\par ")
    };
    // In a paragraph's cell `\raggedright` takes `\\` for its own.
    let row = |cells: Vec<String>| cells.join(" & ") + " \\tabularnewline\n";
    let ragged = |cell: String| format!("\\raggedright {cell}");
    let first = new_pairs(shown, &Default::default(), &shown.witness.instance.world.bijection);
    let given = inputs(shown).iter().map(|lines| ragged(stacked(lines))).collect();
    let lead = [String::new(), "start".into()];
    let mut rows = vec![row(arrange(lead, given, ragged(stacked(&first)), String::new()))];
    rows.extend(lines(shown, ROWS_AT_EACH_END).into_iter().map(|line| match line {
        Line::Gap(left_out) => {
            let (columns, left_out) = (headings.len(), count(left_out, "row"));
            row(vec![format!("\\multicolumn{{{columns}}}{{c}}{{\\emph{{{left_out} left out}}}}")])
        }
        Line::Round(Round { number, clause, runs, matched, fails }) => {
            let clause = match clause.split_once('_') {
                Some((base, subscript)) => format!("${base}_{{\\mathit{{{subscript}}}}}$"),
                None => clause.into(),
            };
            let run = |(action, _): &(String, _)| ragged(typewriter(action));
            let mark = if fails { r"\textbf{fails}" } else { "" }.into();
            let runs = runs.iter().map(run).collect();
            row(arrange([number.to_string(), clause], runs, ragged(stacked(&matched)), mark))
        }
    }));
    let columns = match shown.witness.unary {
        None => r"p{.27\linewidth}p{.16\linewidth}p{.27\linewidth}",
        Some(_) => r"p{.7\linewidth}",
    };
    let head = row(headings.iter().map(|heading| text(heading)).collect());
    let table = |rows: &[String]| {
        format!(
            "\\begin{{center}}\\footnotesize\\setlength{{\\tabcolsep}}{{4pt}}\n\\begin{{tabular}}{{rl{columns}l}}\n\
             {head}\\hline\n{}\\hline\n\\end{{tabular}}\n\\end{{center}}\n",
            rows.concat()
        )
    };
    let mut body = prose(&introduction(shown));
    body.extend(rows.chunks(ROWS_PER_TABLE).map(table));
    body += &prose(&conclusion(shown));
    body.extend(shown.interference().iter().map(|remark| prose(remark)));
    body
}
