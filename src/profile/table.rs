//! A profile as text.

use std::cmp::Reverse;
use std::iter;

use tapesmith_passes::brainfuck::Listing;

use super::{Ending, LineCost, LoopCost, Report, line_costs, shorten};
use crate::syntax::Source;

const SOURCE_SHOWN: usize = 56;
const COSTLIEST_SHOWN: usize = 10;

/// For assembly, the cost of each line, or of the `top` lines with the most steps.
pub fn table(report: &Report, source: &Source, top: Option<usize>) -> String {
    let until = match report.ending {
        Ending::Finished => "",
        Ending::Fault => ", until it faulted",
        Ending::StepLimit => ", until the step limit",
        Ending::TapeLimit => ", until the tape limit",
        Ending::OutOfMemory => ", until the system refused memory",
        Ending::Interrupted => ", until it was interrupted",
    };
    let Report { file, commands, steps, .. } = report;
    let body = if report.loops.is_empty() { lines(report, source, top) } else { loops(report) };
    format!("{file}: {commands} commands, {steps} steps{until}\n{body}")
}

/// The size, and the lines that cost most.
pub fn size_table(listing: &Listing, source: &Source) -> String {
    let mut costs = line_costs(source, &listing.origins, iter::repeat(0));
    costs.sort_by_key(|cost| Reverse(cost.commands));
    let text: Vec<&str> = source.text().lines().collect();
    let row = |cost: &LineCost| {
        let (line, text) = place(cost, &text);
        vec![
            line,
            cost.commands.to_string(),
            share(cost.commands as u64, listing.len() as u64),
            text,
        ]
    };
    let rows = costs.iter().take(COSTLIEST_SHOWN).map(row).collect();
    let table = align(&["line", "commands", "share", "source"], 3, rows);
    format!("{}: {} commands\n{table}", source.name(), listing.len())
}

fn lines(report: &Report, source: &Source, top: Option<usize>) -> String {
    let mut costs = report.lines.clone();
    if let Some(top) = top {
        costs.sort_by_key(|cost| Reverse((cost.steps, cost.commands)));
        costs.truncate(top);
    }
    let text: Vec<&str> = source.text().lines().collect();
    let row = |cost: &LineCost| {
        let (line, text) = place(cost, &text);
        let (size, steps) =
            (share(cost.commands as u64, report.commands as u64), share(cost.steps, report.steps));
        vec![line, cost.commands.to_string(), size, cost.steps.to_string(), steps, text]
    };
    align(
        &["line", "commands", "share", "steps", "share", "source"],
        5,
        costs.iter().map(row).collect(),
    )
}

fn loops(report: &Report) -> String {
    let row = |cost: &LoopCost| {
        vec![
            format!("{}:{}", cost.line, cost.column),
            cost.steps.to_string(),
            share(cost.steps, report.steps),
            cost.entries.to_string(),
            cost.rounds.to_string(),
            cost.becomes.clone(),
            shorten(&cost.code, 32),
        ]
    };
    let headings = ["loop at", "own steps", "share", "entries", "rounds", "becomes", "code"];
    align(&headings, 5, report.loops.iter().map(row).collect())
}

fn place(cost: &LineCost, text: &[&str]) -> (String, String) {
    match cost.line {
        Some(line) => (line.to_string(), shorten(text[line - 1].trim(), SOURCE_SHOWN)),
        None => ("-".into(), "(shared code)".into()),
    }
}

fn share(part: u64, whole: u64) -> String {
    format!("{:.1}%", 100.0 * part as f64 / whole.max(1) as f64)
}

/// Lays out columns: the first `numeric` to the right, the others to the left.
fn align(headings: &[&str], numeric: usize, mut rows: Vec<Vec<String>>) -> String {
    if rows.is_empty() {
        return String::new();
    }
    rows.insert(0, headings.iter().map(ToString::to_string).collect());
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max();
    let widths: Vec<usize> = (0..headings.len()).filter_map(width).collect();
    let field = |(column, (text, &width)): (usize, (&String, &usize))| {
        if column < numeric { format!("{text:>width$}  ") } else { format!("{text:width$}  ") }
    };
    let line =
        |row: &Vec<String>| row.iter().zip(&widths).enumerate().map(field).collect::<String>();
    rows.iter().map(|row| format!("{}\n", line(row).trim_end())).collect()
}
