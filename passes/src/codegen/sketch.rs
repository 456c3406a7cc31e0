//! A sketch: brainfuck over named cells, which the emitter writes and placement reads.
//!
//! It has no `<` or `>`, since those follow from where the cells are placed. It records when each
//! cell is in use, so that cells that are never live together can share a position.

use std::sync::Arc;

use smallvec::{SmallVec, smallvec};

use crate::brainfuck::Command;
use crate::flow::{BlockId, Var};
use crate::span::Span;

/// Cells that keep their distances from each other, wherever and whichever way round they go.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct GroupId(pub u32);

impl GroupId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A distance along the tape, in cells.
pub type Offset = i32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Cell {
    pub group: GroupId,
    pub offset: Offset,
}

impl Cell {
    pub fn at(self, distance: Offset) -> Self {
        Self { offset: self.offset + distance, ..self }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Step {
    Add(Cell, i32),
    Clear(Cell),
    /// Clears the only cell that is not zero. Where the frame can move past it to fresh tape in
    /// fewer commands, that is done instead.
    Abandon(Cell),
    /// Moves a value to a cell whose use starts here, from one whose use ends here. If both are
    /// placed at one position, it takes no commands.
    Move {
        from: Cell,
        to: Cell,
    },
    Open(Cell),
    Close(Cell),
    Read(Cell),
    Write(Cell),
    /// Moves the pointer to `at` and calls that cell `is` from here on. Unbalanced loops end so.
    Rebase {
        at: Cell,
        is: Cell,
    },
    /// Moves the values of these cells along the tape, and all names with them.
    Slide {
        cells: SmallVec<[Cell; 4]>,
        by: Offset,
    },
    /// Finished code that starts at one cell and ends at another of the same group.
    Verbatim {
        enter: Cell,
        leave: Cell,
        code: Arc<[Command]>,
    },
}

impl Step {
    /// The cell that the pointer goes to first.
    pub fn cell(&self) -> Option<Cell> {
        match *self {
            Self::Add(cell, _)
            | Self::Clear(cell)
            | Self::Abandon(cell)
            | Self::Move { from: cell, .. }
            | Self::Open(cell)
            | Self::Close(cell)
            | Self::Read(cell)
            | Self::Write(cell) => Some(cell),
            Self::Rebase { at: cell, .. } | Self::Verbatim { enter: cell, .. } => Some(cell),
            Self::Slide { .. } => None,
        }
    }

    pub fn cells_mut(&mut self) -> SmallVec<[&mut Cell; 4]> {
        match self {
            Self::Add(cell, _)
            | Self::Clear(cell)
            | Self::Open(cell)
            | Self::Close(cell)
            | Self::Read(cell)
            | Self::Abandon(cell)
            | Self::Write(cell) => smallvec![cell],
            Self::Move { from, to }
            | Self::Rebase { at: from, is: to }
            | Self::Verbatim { enter: from, leave: to, .. } => {
                smallvec![from, to]
            }
            Self::Slide { cells, .. } => cells.iter_mut().collect(),
        }
    }
}

/// A moment in the sketch. Cells may share a position if they are never in use at the same one.
pub type Tick = u32;

/// A cell is in use from `first` to `last`, both included.
#[derive(Clone, Copy, Debug)]
pub struct LiveInterval {
    pub cell: Cell,
    pub first: Tick,
    pub last: Tick,
}

/// A group that borders on the unbounded part of the tape. It is placed at 0 and not mirrored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Anchor {
    /// The array takes all of the tape right of the group's cell 0.
    Array(GroupId),
    /// The stack takes all of the tape left of the group's cell 0.
    Stack(GroupId),
    /// A cursor's lanes take some cells of every record, on both sides of the group's cell 0.
    Lanes(GroupId, Lattice),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lattice {
    pub stride: Offset,
    /// A bit for each cell of a record that a lane takes.
    pub taken: u32,
    /// How far all other cells may slide, to the left and to the right.
    pub travel: [Offset; 2],
}

/// Names a group by the statement that made it, so that it keeps its name, and can keep its
/// position, when another part of the program is emitted differently.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct StableId {
    pub block: BlockId,
    pub statement: u32,
    pub serial: u32,
}

#[derive(Clone, Debug, Default)]
pub struct Sketch {
    pub steps: Vec<(Step, Span)>,
    pub groups: Vec<StableId>,
    /// Outside its intervals a cell is zero and is not touched.
    pub intervals: Vec<LiveInterval>,
    pub anchor: Option<Anchor>,
    /// Groups whose offsets count in the direction of the tape, in ascending order.
    pub unmirrored: Vec<GroupId>,
    /// A long group that is always in use. It is placed last, so that it parts no others.
    pub outermost: Option<GroupId>,
    /// The cells that each address or each entry of the stack takes; 0 without an anchor.
    pub record_cells: u32,
    /// The cells in which digits of variables are made, or are expected by a label.
    pub homes: Vec<(Cell, Var, usize)>,
}

impl Anchor {
    pub fn group(self) -> GroupId {
        let (Self::Array(group) | Self::Stack(group) | Self::Lanes(group, _)) = self;
        group
    }

    /// Whether a position is outside the unbounded part.
    pub fn allows(self, position: Offset) -> bool {
        match self {
            Self::Array(_) => position <= 0,
            Self::Stack(_) => position >= 0,
            Self::Lanes(_, it) => it.taken >> position.rem_euclid(it.stride) & 1 == 0,
        }
    }
}
