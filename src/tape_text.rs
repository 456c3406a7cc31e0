//! A tape as text, for `--dump`, `#` and the debugger.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::ops::Range;

use tapesmith_passes::brainfuck::dialect::Width;
use tapesmith_vm::Snapshot;

/// The rows of cells that hold the pointer or anything but zeros.
pub fn whole(tape: &Snapshot, width: Width) -> String {
    let length = row_length(width);
    let used = (tape.first..).zip(&tape.cells).filter(|(_, value)| **value != 0).map(|(at, _)| at);
    let rows: BTreeSet<i64> = used.chain([tape.pointer]).map(|at| at.div_euclid(length)).collect();
    let mut text = format!("pointer at cell {}\n", tape.pointer);
    for row in rows {
        let positions = row * length..(row + 1) * length;
        text += &cells(positions, tape.pointer, width, &|position| tape.cell(position));
    }
    text
}

/// Rows that each start with their first cell's position. The pointer's cell is in brackets.
pub fn cells(
    positions: Range<i64>,
    pointer: i64,
    width: Width,
    cell: &dyn Fn(i64) -> u32,
) -> String {
    let (length, digits) = (row_length(width), width.mask().ilog10() as usize + 1);
    let mut text = String::new();
    for first in positions.clone().step_by(length as usize) {
        let mut row = format!("{first:>6}:");
        let mut gap = ' ';
        for position in first..positions.end.min(first.saturating_add(length)) {
            let here = position == pointer;
            let _ = write!(row, "{}{:>digits$}", if here { '[' } else { gap }, cell(position));
            gap = if here { ']' } else { ' ' };
        }
        row.push(gap);
        text += row.trim_end();
        text.push('\n');
    }
    text
}

/// As many cells as fit in 80 columns.
pub fn row_length(width: Width) -> i64 {
    match width {
        Width::W8 => 16,
        Width::W16 => 10,
        Width::W32 => 5,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_of_zeros_are_left_out() {
        let tape = Snapshot { first: -1, cells: vec![7], pointer: 14 };
        let expected = "pointer at cell 14
    -5:          0          0          0          0          7
    10:          0          0          0          0[         0]\n";
        assert_eq!(whole(&tape, Width::W32), expected);
    }
}
