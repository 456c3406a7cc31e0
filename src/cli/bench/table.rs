//! A benchmark as text, printed a program at a time.

use super::report::time_text;
use super::{Measurement, Outcome, ProgramReport, Report};

const MEAN_LABEL: &str = "geometric mean";

pub struct Table {
    program_width: usize,
    name_width: usize,
    has_peers: bool,
}

impl Table {
    pub fn new(programs: &[String], contenders: &[&str], has_peers: bool) -> Self {
        let width = |text: &str| text.chars().count();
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
        let labels = std::iter::once(report.program.as_str()).chain(std::iter::repeat(""));
        let row = |(label, result): (&str, &Measurement)| {
            let [median, spread, memory, ratio] = figures(result, report.ratios_are_upper_bounds);
            self.row(label, &result.name, [&median, &spread, &memory, &ratio])
        };
        labels.zip(&report.results).map(row).collect()
    }

    pub fn means(&self, report: &Report) -> String {
        let mut text = String::new();
        for (index, mean) in report.geometric_means.iter().enumerate() {
            let seconds = mean.seconds.map(time_text).unwrap_or_default();
            let ratio = mean.ratio.map(|ratio| format!("{ratio:.2}")).unwrap_or_default();
            let label = if index == 0 { MEAN_LABEL } else { "" };
            text += self.row(label, &mean.name, [&seconds, "", "", &ratio]).trim_end();
            if mean.programs < report.programs.len() {
                text += &format!("  ({} of {} programs)", mean.programs, report.programs.len());
            }
            text.push('\n');
        }
        text
    }

    fn row(&self, program: &str, name: &str, [median, spread, memory, ratio]: [&str; 4]) -> String {
        let Self { program_width, name_width, .. } = *self;
        let row = format!(
            "{program:program_width$}  {name:name_width$}  {median:>9}  {spread:>6}  {memory:>9}  {ratio:>6}"
        );
        format!("{}\n", row.trim_end())
    }
}

fn figures(result: &Measurement, upper_bound: bool) -> [String; 4] {
    let median = match result.outcome {
        Outcome::Ok => result.median_seconds.map(time_text),
        Outcome::TimedOut => Some("timed out".into()),
        Outcome::Wrong => Some("wrong".into()),
    };
    let below = if upper_bound { "<" } else { "" };
    [
        median,
        result.spread.map(|spread| format!("{:.1$}%", spread * 100.0, usize::from(spread < 1.0))),
        result.peak_memory_bytes.map(|bytes| format!("{:.1} MB", bytes as f64 / 1e6)),
        result.ratio.map(|ratio| format!("{below}{ratio:.2}")),
    ]
    .map(Option::unwrap_or_default)
}
