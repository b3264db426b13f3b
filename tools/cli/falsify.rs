//! `whr falsify`

use super::flags::{AsPrinted, RelationFlags, allowance, condition, seconds};
use super::streams::{Exit, Output, Refusal};
use crate::limits::{Allowance, DEFAULT_TIME, Deadline, with_commas};
use crate::metatheory::falsify::{Report, Search};
use crate::output::text::falsify::{table, table_json};
use crate::surface::Diagnostic;
use indicatif::{ProgressBar, ProgressStyle};
use whr_spec::{Condition, Waivers};

const BAR_LENGTH: u64 = 1000;

#[derive(clap::Args)]
#[command(after_help = "Exit code: 0 none found, 1 found, 2 a bad call.")]
pub struct Args {
    /// Decides which programs are tried, and in what order
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// Stop after this long [default: 10, or no limit with --programs]
    #[arg(long, value_parser = seconds)]
    seconds: Option<Allowance>,
    /// Stop after this many programs
    #[arg(long, value_name = "N")]
    programs: Option<u64>,
    /// Drop a side condition, such as `assign.pc`; or `each`, for a table of all in turn
    #[arg(long, value_name = "CONDITION", value_delimiter = ',', value_parser = waived)]
    waive: Vec<Waived>,
    #[command(flatten)]
    printed: AsPrinted,
    #[command(flatten)]
    relation: RelationFlags,
    /// Test by plain runs alone, without the solver
    #[arg(long, conflicts_with = "literal")]
    plain: bool,
}

#[derive(Clone, Copy)]
enum Waived {
    Each,
    One(Condition),
}

fn waived(name: &str) -> Result<Waived, String> {
    if name == "each" { Ok(Waived::Each) } else { condition(name).map(Waived::One) }
}

impl Args {
    pub fn run(&self, out: &mut Output) -> Result<Exit, Refusal> {
        let named = self.waive.iter().map(|waived| match waived {
            Waived::One(condition) => Some(*condition),
            Waived::Each => None,
        });
        let found = match named.collect::<Option<Waivers>>() {
            Some(waivers) => self.once(waivers, out),
            None if self.waive.len() == 1 => self.each(out),
            None => {
                let error = Diagnostic::new("`each` waives one condition at a time")
                    .help("give `--waive each` alone, or name the conditions");
                return Err(Refusal::about("--waive", error));
            }
        };
        Ok(if found { Exit::No } else { Exit::Yes })
    }

    /// Standard output gets a counterexample's file and nothing else, so it can be piped on.
    fn once(&self, waivers: Waivers, out: &mut Output) -> bool {
        let bar = progress_bar(BAR_LENGTH);
        let report = self.search(waivers, self.seconds, &bar, 0);
        bar.finish_and_clear();
        match report.file() {
            _ if out.json => out.line(report.json()),
            None => out.line(report.summary()),
            Some(file) => {
                out.error_line(report.summary());
                out.write(file);
            }
        }
        report.counterexample.is_some()
    }

    fn each(&self, out: &mut Output) -> bool {
        let bar = progress_bar(BAR_LENGTH * Condition::ALL.len() as u64);
        let deadline = self.seconds.map(Deadline::after);
        // One of so many searches still to come, which share the time that is left.
        let search = |index: usize, to_come: usize| {
            let (condition, start) = (Condition::ALL[index], index as u64 * BAR_LENGTH);
            bar.set_prefix(format!("{} ", condition.name()));
            let share = deadline.map(|deadline| deadline.time_left().share(1.0 / to_come as f64));
            self.search(Waivers::NONE.with(condition), share, &bar, start)
        };
        let count = Condition::ALL.len();
        let mut rows = Vec::from_iter((0..count).map(|index| search(index, count - index)));
        // Most searches end early, so those that their share cut short get what is left over.
        let is_cut_short = |row: &Report| {
            deadline.is_some()
                && row.counterexample.is_none()
                && row.tally.tried < row.search.programs
        };
        let cut_short = Vec::from_iter((0..count).filter(|index| is_cut_short(&rows[*index])));
        for (done, index) in cut_short.iter().enumerate() {
            let again = search(*index, cut_short.len() - done);
            if again.counterexample.is_some() || again.tally.tried > rows[*index].tally.tried {
                rows[*index] = again;
            }
        }
        bar.finish_and_clear();
        let found = rows.iter().any(|row| row.counterexample.is_some());
        out.line(if out.json { table_json(&rows).to_string() } else { table(&rows) });
        found
    }

    /// Moves `bar` on by up to [`BAR_LENGTH`] from `start`.
    fn search(
        &self,
        waivers: Waivers,
        seconds: Option<Allowance>,
        bar: &ProgressBar,
        start: u64,
    ) -> Report {
        let budget = seconds.or(self.programs.is_none().then(|| allowance(DEFAULT_TIME)));
        let search = Search {
            waivers,
            reading: self.relation.apply(self.printed.reading()),
            seed: self.seed,
            programs: self.programs.unwrap_or(u64::MAX),
            deadline: budget.map_or(Deadline::NEVER, Deadline::after),
            plain_only: self.plain,
            literal: self.relation.literal,
        };
        search.run_reporting(|tally| {
            let left = search.deadline.time_left().amount;
            let of_time = budget.map_or(0.0, |budget| 1.0 - left.div_duration_f64(budget.amount));
            let done = of_time.max(tally.tried as f64 / search.programs as f64).min(1.0);
            bar.set_position(start + (done * BAR_LENGTH as f64) as u64);
            bar.set_message(format!("{} programs", with_commas(tally.tried as usize)));
        })
    }
}

/// On standard error, and only if that is a terminal.
fn progress_bar(length: u64) -> ProgressBar {
    let style = ProgressStyle::with_template("{bar:40} {elapsed:>3}  {prefix}{msg}");
    ProgressBar::new(length).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
}
