//! A benchmark as text, printed a program at a time.

use super::report::{Measurement, Outcome, ProgramReport, ratio_text, time_text};
use super::summary::{Report, Summary};
use crate::cli::style::escaped;

pub const MEAN_LABEL: &str = "geometric mean";
pub const MEDIAN_LABEL: &str = "median";

pub struct Table {
    program_width: usize,
    name_width: usize,
    has_peers: bool,
}

impl Table {
    pub fn new(programs: &[String], contenders: &[&str], has_peers: bool) -> Self {
        let width = |text: &str| escaped(text).chars().count();
        Self {
            program_width: programs
                .iter()
                .map(|name| width(name))
                .fold(width(MEAN_LABEL), usize::max),
            name_width: contenders.iter().map(|name| width(name)).max().unwrap_or(0),
            has_peers,
        }
    }

    pub fn heading(&self) -> String {
        let ratio = if self.has_peers { "ratio" } else { "" };
        self.row("program", "", ["median", "spread", "memory", ratio])
    }

    pub fn program(&self, report: &ProgramReport) -> String {
        let row = |(label, result): (&str, &Measurement)| {
            let [median, spread, memory, ratio] = figures(result, report.ratios_are_upper_bounds);
            self.row(label, &result.name, [&median, &spread, &memory, &ratio])
        };
        once_then_blank(&report.program).zip(&report.results).map(row).collect()
    }

    pub fn summaries(&self, report: &Report) -> String {
        let rows = |label, figures: fn(&Summary) -> (Option<f64>, Option<f64>)| {
            let row = |(label, summary): (&str, &Summary)| {
                let (seconds, ratio) = figures(summary);
                let ratio = ratio.map(|ratio| ratio_text(ratio, false)).unwrap_or_default();
                self.row(
                    label,
                    &summary.name,
                    [&seconds.map_or("none".into(), time_text), "", "", &ratio],
                )
            };
            once_then_blank(label).zip(&report.summaries).map(row).collect::<String>()
        };
        rows(MEAN_LABEL, |summary| (summary.seconds, summary.ratio))
            + &rows(MEDIAN_LABEL, |summary| (summary.median_seconds, summary.median_ratio))
            + &report.coverage_note().map(|note| note + "\n").unwrap_or_default()
    }

    fn row(&self, program: &str, name: &str, [median, spread, memory, ratio]: [&str; 4]) -> String {
        let Self { program_width, name_width, .. } = *self;
        let (program, name) = (escaped(program), escaped(name));
        let row = format!(
            "{program:program_width$}  {name:name_width$}  {median:>9}  {spread:>6}  {memory:>9}  {ratio:>6}"
        );
        format!("{}\n", row.trim_end())
    }
}

fn once_then_blank(label: &str) -> impl Iterator<Item = &str> {
    std::iter::once(label).chain(std::iter::repeat(""))
}

fn figures(result: &Measurement, ratio_is_upper_bound: bool) -> [String; 4] {
    let median = match result.outcome {
        Outcome::Ok => result.median_seconds.map(time_text),
        Outcome::TimedOut => Some("timed out".into()),
        Outcome::Wrong => Some("wrong".into()),
        Outcome::LeftOut => Some("left out".into()),
    };
    let below = if result.peak_memory_is_upper_bound { "<" } else { "" };
    [
        median,
        result.spread.map(|spread| format!("{:.1$}%", spread * 100.0, usize::from(spread < 1.0))),
        result.peak_memory_bytes.map(|bytes| format!("{below}{:.1} MB", bytes as f64 / 1e6)),
        result.ratio.map(|ratio| ratio_text(ratio, ratio_is_upper_bound)),
    ]
    .map(Option::unwrap_or_default)
}
