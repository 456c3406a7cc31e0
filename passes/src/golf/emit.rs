//! Writes commands either into a program or into a count, so that one function gives both a piece
//! of code and its length.

use std::iter::repeat_n;

use crate::brainfuck::Command;

/// Where commands go: into a program, or only into a count of them.
pub trait Emit: Sized {
    fn repeat(&mut self, command: Command, count: usize) -> &mut Self;

    fn put(&mut self, command: Command) -> &mut Self {
        self.repeat(command, 1)
    }

    fn add(&mut self, amount: i32) -> &mut Self {
        self.repeat(
            if amount < 0 { Command::Decrement } else { Command::Increment },
            amount.unsigned_abs() as usize,
        )
    }

    fn shift(&mut self, cells: isize) -> &mut Self {
        self.repeat(if cells < 0 { Command::Left } else { Command::Right }, cells.unsigned_abs())
    }

    fn open(&mut self) -> &mut Self {
        self.put(Command::Open)
    }

    fn close(&mut self) -> &mut Self {
        self.put(Command::Close)
    }

    fn write(&mut self) -> &mut Self {
        self.put(Command::Write)
    }

    fn zero(&mut self) -> &mut Self {
        self.open().add(-1).close()
    }
}

impl Emit for Vec<Command> {
    fn repeat(&mut self, command: Command, count: usize) -> &mut Self {
        self.extend(repeat_n(command, count));
        self
    }
}

/// Counts commands without storing them.
#[derive(Default)]
pub struct Length(pub usize);

impl Length {
    pub fn of(write: impl FnOnce(&mut Self)) -> usize {
        let mut length = Self(0);
        write(&mut length);
        length.0
    }
}

impl Emit for Length {
    fn repeat(&mut self, _: Command, count: usize) -> &mut Self {
        self.0 += count;
        self
    }
}
