//! The numbers of cells, and a tape as text: for `--dump`, `#`, the debugger and the profiler.
//!
//! A cell's number is its distance to the right of the first cell, so the cell left of that is -1.
//! On a circle it is the distance the shorter way round.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::ops::Range;

use tapesmith_passes::brainfuck::dialect::{Dialect, TapeShape, Width};
use tapesmith_vm::Snapshot;

/// The number of the cell that `position` moves to the right lead to.
pub fn cell_number(tape: TapeShape, position: i64) -> i64 {
    circle(tape)
        .map_or(position, |Range { start, end }| start + (position - start).rem_euclid(end - start))
}

/// Where the engines keep a cell: on a circle they count from 0 all the way round.
pub fn engine_position(tape: TapeShape, number: i64) -> i64 {
    circle(tape).map_or(number, |Range { start, end }| number.rem_euclid(end - start))
}

/// The numbers of a circle's cells.
fn circle(tape: TapeShape) -> Option<Range<i64>> {
    let TapeShape::Wrap(size) = tape else { return None };
    let size = i64::from(size.get());
    Some(-(size / 2)..size - size / 2)
}

/// The rows of cells that hold the pointer or anything but zeros.
pub fn whole(tape: &Snapshot, dialect: Dialect) -> String {
    let length = row_length(dialect.cell);
    let used = (tape.first..).zip(&tape.cells).filter(|(_, value)| **value != 0).map(|(at, _)| at);
    let mut starts = BTreeSet::new();
    for position in used.chain([tape.pointer]) {
        starts.insert(cell_number(dialect.tape, position).div_euclid(length) * length);
    }
    let all = circle(dialect.tape).unwrap_or(i64::MIN..i64::MAX);
    let mut text = format!("pointer at cell {}\n", cell_number(dialect.tape, tape.pointer));
    for start in starts {
        let numbers = start.max(all.start)..(start + length).min(all.end);
        text += &row(numbers, tape.pointer, dialect, &|position| tape.cell(position));
    }
    text
}

/// One row with the pointer in its middle, as far as the tape allows. `pointer` and the argument
/// of `cell` are [`engine_position`]s.
pub fn around(pointer: i64, dialect: Dialect, cell: &dyn Fn(i64) -> u32) -> String {
    let size = circle(dialect.tape).map_or(i64::MAX, |cells| cells.end - cells.start);
    let length = row_length(dialect.cell).min(size);
    let mut first = pointer - length / 2;
    if dialect.tape == TapeShape::Right {
        first = first.max(pointer.min(0));
    }
    row(first..first + length, pointer, dialect, cell)
}

/// The first cell's number, then the values. The pointer's cell is in brackets.
fn row(numbers: Range<i64>, pointer: i64, dialect: Dialect, cell: &dyn Fn(i64) -> u32) -> String {
    let digits = dialect.cell.mask().ilog10() as usize + 1;
    let mut row = format!("{:>6}:", cell_number(dialect.tape, numbers.start));
    let mut gap = ' ';
    for position in numbers.map(|number| engine_position(dialect.tape, number)) {
        let here = position == pointer;
        let _ = write!(row, "{}{:>digits$}", if here { '[' } else { gap }, cell(position));
        gap = if here { ']' } else { ' ' };
    }
    row.push(gap);
    format!("{}\n", row.trim_end())
}

/// As many cells as fit in 80 columns.
fn row_length(width: Width) -> i64 {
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
        assert_eq!(whole(&tape, Dialect { cell: Width::W32, ..Dialect::RUNNING }), expected);
    }

    #[test]
    fn a_small_circle_shows_each_cell_once() {
        let dialect = Dialect { tape: TapeShape::Wrap(5.try_into().unwrap()), ..Dialect::RUNNING };
        let tape = Snapshot { first: 0, cells: vec![1, 2, 3, 4, 5], pointer: 4 };
        assert_eq!(
            whole(&tape, dialect),
            "pointer at cell -1\n    -2:   4[  5]\n     0:   1   2   3\n"
        );
        assert_eq!(around(4, dialect, &|at| tape.cell(at)), "     2:   3   4[  5]  1   2\n");
    }
}
