//! Writing commands down.

use std::iter::repeat_n;

use crate::brainfuck::Command;

/// Where commands go: into a program, or only into a count of them.
pub trait Code: Sized {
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

impl Code for Vec<Command> {
    fn repeat(&mut self, command: Command, count: usize) -> &mut Self {
        self.extend(repeat_n(command, count));
        self
    }
}

/// The length of the code that was not written.
#[derive(Default)]
pub struct Tally(pub usize);

impl Tally {
    pub fn of(write: impl FnOnce(&mut Self)) -> usize {
        let mut tally = Self(0);
        write(&mut tally);
        tally.0
    }
}

impl Code for Tally {
    fn repeat(&mut self, _: Command, count: usize) -> &mut Self {
        self.0 += count;
        self
    }
}
