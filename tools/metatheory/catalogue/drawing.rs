//! The rules and equations that the paper crates draw in their comments.

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Drawing {
    /// A rule's name, or what an equation defines.
    pub label: String,
    pub form: DrawnForm,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum DrawnForm {
    Inference {
        premises: Vec<String>,
        conclusion: String,
    },
    /// Its lines. All but the first are indented.
    Equation(Vec<String>),
}

impl Drawing {
    pub fn equation(line: &str) -> Self {
        let line = Vec::from_iter(line.split_whitespace()).join(" ");
        let label = line.split_once(" ≜").map_or("", |(defined, _)| defined).into();
        Self { label, form: DrawnForm::Equation(vec![line]) }
    }
}

/// All that a fenced block draws. Rules stand side by side, or with an empty line between them.
pub fn drawn_in(block: &[&str]) -> Vec<Drawing> {
    let drawn = |lines: &[&str]| match lines.iter().position(|line| line.contains('─')) {
        Some(at) => inferences(&lines[..at], lines[at], &lines[at + 1..]),
        None => equations(lines),
    };
    block.split(|line| line.trim().is_empty()).flat_map(drawn).collect()
}

fn equations(lines: &[&str]) -> Vec<Drawing> {
    let mut all = Vec::new();
    for line in lines {
        match all.last_mut() {
            Some(Drawing { form: DrawnForm::Equation(before), .. }) if line.starts_with(' ') => {
                before.push(line.trim().into())
            }
            _ => all.push(Drawing::equation(line)),
        }
    }
    all
}

/// Each formula belongs to the bar that it has the most columns in common with.
fn inferences(above: &[&str], bars: &str, below: &[&str]) -> Vec<Drawing> {
    let bars = phrases(bars);
    let of_bar = |bar: usize, lines: &[&str]| {
        let is_its = |(from, formula): &(usize, String)| {
            let shared = |other: &usize| {
                let (start, line) = &bars[*other];
                let end = (start + line.matches('─').count()).min(from + formula.chars().count());
                end as isize - *start.max(from) as isize
            };
            (0..bars.len()).max_by_key(shared) == Some(bar)
        };
        Vec::from_iter(lines.iter().flat_map(|line| phrases(line)).filter(is_its).map(|it| it.1))
    };
    let rule = |(bar, (_, line)): (usize, &(usize, String))| {
        let (premises, conclusion) = (of_bar(bar, above), of_bar(bar, below).join(" "));
        let label = line.trim_start_matches(['─', ' ']).into();
        Drawing { label, form: DrawnForm::Inference { premises, conclusion } }
    };
    bars.iter().enumerate().map(rule).collect()
}

/// What stands between runs of two spaces or more, each with its column.
fn phrases(line: &str) -> Vec<(usize, String)> {
    let (mut column, mut all) = (0, Vec::new());
    for piece in line.split("  ") {
        if !piece.trim().is_empty() {
            all.push((column + usize::from(piece.starts_with(' ')), piece.trim().into()));
        }
        column += piece.chars().count() + 2;
    }
    all
}
