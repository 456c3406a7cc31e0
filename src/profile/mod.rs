//! The profiler's report: the commands and steps of each source line, and the hottest loops.

mod loops;
mod page;
mod table;

use std::collections::BTreeMap;

use serde::Serialize;
use tapesmith_passes::brainfuck::dialect::TapeShape;
use tapesmith_passes::codegen::CellUse;
use tapesmith_passes::span::Span;

pub use loops::{LoopCost, hottest_loops};
pub use page::page;
pub use table::{size_table, table};

use crate::syntax::Source;
use crate::tape_text;

/// A line of the source, counted from 1. Code that belongs to no line has `None`.
type Line = Option<usize>;

/// Brainfuck that has run, and where it came from. The slices have one item for each command.
#[derive(Clone, Copy)]
pub struct Trace<'a> {
    pub source: &'a Source,
    pub origins: &'a [Span],
    pub executions: &'a [u64],
}

/// A profile. These types are also its JSON.
#[derive(Clone, Debug, Serialize)]
pub struct Report {
    pub file: String,
    pub commands: usize,
    pub steps: u64,
    pub ending: Ending,
    /// The lines that have commands, in order.
    pub lines: Vec<LineCost>,
    /// For a brainfuck file, the hottest first.
    pub loops: Vec<LoopCost>,
    /// For an assembly file, where its variables live.
    pub cells: Vec<Cell>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Ending {
    Finished,
    Fault,
    StepLimit,
    TapeLimit,
    OutOfMemory,
    Interrupted,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct LineCost {
    pub line: Line,
    pub commands: usize,
    pub steps: u64,
}

#[derive(Clone, Debug, Serialize)]
pub struct Cell {
    pub position: i32,
    /// The variables that take turns in it, separated by commas.
    pub name: String,
}

impl Report {
    pub fn new(trace: Trace, ending: Ending, loops: Vec<LoopCost>, cells: &[CellUse]) -> Self {
        let cell = |uses: &[CellUse]| Cell {
            position: uses[0].position,
            name: uses.iter().map(|cell| cell.name.as_str()).collect::<Vec<_>>().join(", "),
        };
        Self {
            file: trace.source.name().to_owned(),
            commands: trace.origins.len(),
            steps: trace.executions.iter().sum(),
            ending,
            lines: line_costs(trace.source, trace.origins, trace.executions.iter().copied()),
            loops,
            cells: cells
                .chunk_by(|left, right| left.position == right.position)
                .map(cell)
                .collect(),
        }
    }

    /// Numbers the cells as the debugger and `--dump` do on this tape.
    pub fn on_tape(mut self, tape: TapeShape) -> Self {
        for cell in &mut self.cells {
            cell.position = tape_text::cell_number(tape, cell.position.into()) as i32;
        }
        self.cells.sort_by_key(|cell| cell.position);
        self
    }
}

fn line_costs(
    source: &Source,
    origins: &[Span],
    steps: impl Iterator<Item = u64>,
) -> Vec<LineCost> {
    let mut costs = BTreeMap::new();
    for (line, steps) in lines_of(source, origins).zip(steps) {
        let cost = costs.entry(line).or_insert(LineCost { line, commands: 0, steps: 0 });
        cost.commands += 1;
        cost.steps += steps;
    }
    costs.into_values().collect()
}

/// The source line of each command.
pub fn lines_of(source: &Source, origins: &[Span]) -> impl Iterator<Item = Line> {
    origins.chunk_by(Span::eq).flat_map(|run| {
        let line = (!run[0].is_empty()).then(|| source.line_of(run[0]));
        std::iter::repeat_n(line, run.len())
    })
}

/// At most `limit` characters of `text`, none of which can move a terminal's cursor.
pub fn shorten(text: &str, limit: usize) -> String {
    let visible = |c: char| if c.is_control() { ' ' } else { c };
    let kept = if text.chars().nth(limit).is_some() { limit - 1 } else { limit };
    text.chars().take(kept).map(visible).chain((kept < limit).then_some('…')).collect()
}
