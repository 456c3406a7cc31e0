//! The form in which the minifier holds a program: a list of operations, each with the position of
//! its cell, and no moves. `>>+<.` is an addition at 2 and a write at 1. The passes then change
//! operations freely, and [`emit`] writes whatever moves are needed.

use std::iter::repeat_n;

use crate::brainfuck::dialect::{Dialect, Eof, TapeShape, Width};
use crate::brainfuck::{Command, Listing};
use crate::span::Span;

/// The sum of all the moves written before an operation, whether or not they run. Two positions
/// name the same cell when they are equal and no unbalanced loop starts or ends between them.
pub type Position = i32;

/// How far from the cells in use a pass may look for a free cell to count with. Each cell further
/// costs two moves in the loop, so a more distant one seldom pays.
pub const COUNTER_REACH: Position = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// An amount of zero only touches its cell, which may be a fault; it is written `+-`.
    Add(i32),
    Read,
    Write,
    Open,
    Close,
}

#[derive(Clone, Copy, Debug)]
pub struct Op {
    pub at: Position,
    pub kind: Kind,
    pub origin: Span,
}

impl Op {
    fn length(self) -> usize {
        match self.kind {
            Kind::Add(0) => 2,
            Kind::Add(amount) => amount.unsigned_abs() as usize,
            _ => 1,
        }
    }
}

/// The commands in `ops`, with the moves from `entry`, between them, and on to `exit`.
pub fn length(entry: Position, ops: &[Op], exit: Option<Position>) -> usize {
    let (last, length) = ops.iter().fold((entry, 0_usize), |(at, sum), op| {
        (op.at, sum.saturating_add(distance(at, op.at) + op.length()))
    });
    length.saturating_add(exit.map_or(0, |exit| distance(last, exit)))
}

pub fn distance(from: Position, to: Position) -> usize {
    from.abs_diff(to) as usize
}

/// What the passes must know about the machine.
#[derive(Clone, Copy)]
pub struct Semantics {
    pub cell: Width,
    pub eof: Eof,
    pub tape: TapeShape,
    /// Whether touching a cell may be a fault, which must then stay one, after the same output.
    pub may_fault: bool,
}

impl Semantics {
    pub fn new(Dialect { cell, eof, tape }: Dialect, never_faults: bool) -> Self {
        Self { cell, eof, tape, may_fault: tape == TapeShape::Right && !never_faults }
    }

    pub fn sum(self, a: i32, b: i32) -> i32 {
        self.cell.signed(a.wrapping_add(b) as u32)
    }

    /// Whether the value ahead of a `[-]` may be changed freely. On wide cells another value could
    /// take billions of steps longer to clear.
    pub fn clearing_is_quick(self) -> bool {
        self.cell == Width::W8
    }

    /// Whether different positions are different cells, as the passes assume. They look a little
    /// beyond the program's own positions, and as far again across an unbalanced loop.
    pub fn cells_are_distinct(self, ops: &[Op]) -> bool {
        let TapeShape::Wrap(size) = self.tape else { return true };
        let (low, high) =
            ops.iter().fold((0, 0), |(low, high), op| (op.at.min(low), op.at.max(high)));
        3 * distance(low, high) + 4 * COUNTER_REACH as usize + 1 < size.get() as usize
    }

    /// The shorter way round a circular tape.
    fn shortest_move(self, cells: Position) -> Position {
        let TapeShape::Wrap(size) = self.tape else { return cells };
        let (size, forwards) =
            (i64::from(size.get()), i64::from(cells).rem_euclid(size.get().into()));
        (if 2 * forwards > size { forwards - size } else { forwards }) as Position
    }

    /// Appends an operation, merging additions to one cell.
    pub fn push(self, ops: &mut Vec<Op>, mut op: Op) {
        if let Kind::Add(amount) = op.kind
            && let Some(&mut Op { at, kind: Kind::Add(earlier), origin }) = ops.last_mut()
            && at == op.at
        {
            ops.pop();
            op = Op { at, kind: Kind::Add(self.sum(earlier, amount)), origin };
        }
        if op.kind != Kind::Add(0) || self.may_fault {
            ops.push(op);
        }
    }

    /// Reads a program, making the savings that need no analysis.
    pub fn parse(self, listing: &Listing) -> Vec<Op> {
        let mut ops: Vec<Op> = Vec::new();
        let (mut at, mut moves, mut skipping) = (0, 0, 0_usize);
        for (&command, &origin) in listing.commands.iter().zip(&listing.origins) {
            let kind = match command {
                Command::Open if skipping > 0 || moves == 0 && is_at_zero(&ops, at) => {
                    skipping += 1;
                    continue;
                }
                _ if skipping > 0 => {
                    skipping -= usize::from(command == Command::Close);
                    continue;
                }
                Command::Left | Command::Right => {
                    moves += if command == Command::Right { 1 } else { -1 };
                    continue;
                }
                Command::Increment => Kind::Add(1),
                Command::Decrement => Kind::Add(-1),
                Command::Read => Kind::Read,
                Command::Write => Kind::Write,
                Command::Open => Kind::Open,
                Command::Close => Kind::Close,
            };
            at += self.shortest_move(std::mem::take(&mut moves));
            self.push(&mut ops, Op { at, kind, origin });
        }
        while !self.may_fault
            && ops.pop_if(|op| matches!(op.kind, Kind::Add(_) | Kind::Read)).is_some()
        {}
        ops
    }
}

/// Whether nothing has happened yet, or a loop has just ended here.
fn is_at_zero(ops: &[Op], at: Position) -> bool {
    ops.last().map_or(at == 0, |last| last.kind == Kind::Close && last.at == at)
}

/// Writes the commands. Moves have the origin of the operation that they lead to.
pub fn emit(ops: &[Op]) -> Listing {
    let length = length(0, ops, None);
    let mut listing =
        Listing { commands: Vec::with_capacity(length), origins: Vec::with_capacity(length) };
    let mut at = 0;
    for op in ops {
        let commands = &mut listing.commands;
        commands.extend(repeat_n(
            if op.at < at { Command::Left } else { Command::Right },
            distance(at, op.at),
        ));
        match op.kind {
            Kind::Add(0) => commands.extend([Command::Increment, Command::Decrement]),
            Kind::Add(1..) => commands.extend(repeat_n(Command::Increment, op.length())),
            Kind::Add(_) => commands.extend(repeat_n(Command::Decrement, op.length())),
            Kind::Read => commands.push(Command::Read),
            Kind::Write => commands.push(Command::Write),
            Kind::Open => commands.push(Command::Open),
            Kind::Close => commands.push(Command::Close),
        }
        listing.origins.resize(commands.len(), op.origin);
        at = op.at;
    }
    listing
}
