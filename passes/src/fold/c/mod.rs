//! A whole program, folded, as one C99 file.
//!
//! The file has no interpreter to fall back on, so it is folded with exact guards, and its tape has
//! a fixed size with a margin of zeros at each end. A scan, or a walk that does not write its own
//! lane ahead, stops in that margin at the latest. Its pointer is checked once, after the loop.

mod expressions;
mod frame;
mod statements;

use self::statements::Writer;
use super::ir::{Purpose, Reach, with_stack_for};
use super::{Folder, Pass, PassSet, Piece};
use crate::brainfuck::dialect::{Dialect, TapeShape};
use crate::brainfuck::{Code, Run};

/// With `input`, the program reads that instead of its standard input.
pub fn c_text(program: &Code, dialect: Dialect, input: Option<&[u8]>) -> String {
    // A round trip is watched at run time, which only the engines do.
    let mut passes = PassSet::ALL.without(Pass::RoundTrip);
    if let TapeShape::Wrap(_) = dialect.tape {
        // A walk may go all the way round, and overwrite the cells that it has passed.
        passes = passes.without(Pass::Retrace);
    }
    let mut writer = write(program, dialect, passes);
    if let TapeShape::Wrap(size) = dialect.tape
        && may_alias(program, writer.reach, size.get())
    {
        let literal = [Pass::Runs, Pass::Offsets, Pass::Clear];
        writer = write(program, dialect, literal.into_iter().collect());
    }
    frame::file(&writer, input)
}

fn write(program: &Code, dialect: Dialect, passes: PassSet) -> Writer {
    let folder = Folder { purpose: Purpose::Standalone, ..Folder::new(program, dialect, passes) };
    let mut writer = Writer::new(dialect);
    let mut pieces = folder.pieces().peekable();
    while let Some(piece) = pieces.next() {
        match piece {
            Piece::Folded(tree) => {
                with_stack_for(tree.height, || writer.tree(&tree, pieces.peek().is_none()));
            }
            Piece::Open => writer.open_unfolded(),
            Piece::Close => writer.close_unfolded(),
        }
    }
    writer
}

/// Whether two offsets that the passes take for different cells could be one cell of the circle.
/// What a pass knows about a cell lasts for no more than one round of each loop.
fn may_alias(program: &Code, reach: Reach, circle: u32) -> bool {
    let runs = program.runs(true);
    let (mut drift, mut at, mut starts) = (0, 0i64, Vec::new());
    for run in &runs.runs {
        match run {
            Run::Move(distance) => at += i64::from(*distance),
            Run::Open(_) => starts.push(at),
            Run::Close(_) => {
                let start = starts.pop().expect("the brackets match");
                drift += at.abs_diff(start);
                at = start;
            }
            _ => {}
        }
    }
    u64::from(reach.right.0.abs_diff(reach.left.0)) + drift >= circle.into()
}
