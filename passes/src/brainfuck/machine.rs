//! The plain machine for running brainfuck at compile time, one command at a time, in any dialect.
//!
//! It tells the passes what a piece of code prints and leaves on the tape. Unless it is given an
//! input, it stops at the first `,`. Searches that run millions of programs have faster, narrower
//! simulators, and are tested against this one.

use std::collections::VecDeque;

use crate::brainfuck::dialect::{Dialect, Eof, TapeShape};
use crate::brainfuck::{Command, Partners};

/// Why a run stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    End,
    /// The next command is a `,`.
    Read,
    /// The next command touches a cell left of a `Right` tape.
    Fault,
    OutOfSteps,
}

/// The cells visited so far. Positions are relative to the start.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tape {
    pub cells: VecDeque<u32>,
    /// The position of `cells[0]`.
    pub lowest: isize,
    /// An index into `cells`.
    pub index: usize,
}

impl Tape {
    pub fn pointer(&self) -> isize {
        self.lowest + self.index as isize
    }

    pub fn current(&mut self) -> &mut u32 {
        &mut self.cells[self.index]
    }

    fn is_full_circle(&self, shape: TapeShape) -> bool {
        matches!(shape, TapeShape::Wrap(size) if size.get() as usize == self.cells.len())
    }

    fn move_left(&mut self, shape: TapeShape) {
        if self.index > 0 {
            self.index -= 1;
        } else if self.is_full_circle(shape) {
            self.index = self.cells.len() - 1;
        } else {
            self.cells.push_front(0);
            self.lowest -= 1;
        }
    }

    fn move_right(&mut self, shape: TapeShape) {
        self.index += 1;
        if self.index == self.cells.len() {
            if self.is_full_circle(shape) { self.index = 0 } else { self.cells.push_back(0) }
        }
    }
}

pub struct Machine<'a> {
    commands: &'a [Command],
    partners: Partners,
    dialect: Dialect,
    /// The index of the next command.
    pub next: usize,
    pub steps: u64,
    pub tape: Tape,
    pub output: Vec<u8>,
}

impl<'a> Machine<'a> {
    /// The brackets must match.
    pub fn new(commands: &'a [Command], dialect: Dialect) -> Self {
        let tape = Tape { cells: VecDeque::from([0]), lowest: 0, index: 0 };
        Self {
            commands,
            partners: Partners::of(commands).expect("the brackets match"),
            dialect,
            next: 0,
            steps: 0,
            tape,
            output: Vec::new(),
        }
    }

    /// Runs until the command at `end` is next, or `max_steps` have been taken in all.
    pub fn run(&mut self, end: usize, max_steps: u64) -> Stop {
        let Dialect { cell: width, tape: shape, .. } = self.dialect;
        while self.next < end {
            if self.steps >= max_steps {
                return Stop::OutOfSteps;
            }
            let off_tape = shape == TapeShape::Right && self.tape.pointer() < 0;
            let cell = self.tape.current();
            match self.commands[self.next] {
                Command::Left => self.tape.move_left(shape),
                Command::Right => self.tape.move_right(shape),
                _ if off_tape => return Stop::Fault,
                Command::Increment => *cell = width.wrap(cell.wrapping_add(1)),
                Command::Decrement => *cell = width.wrap(cell.wrapping_sub(1)),
                Command::Open if *cell == 0 => self.next = self.partners.get(self.next),
                Command::Close if *cell != 0 => self.next = self.partners.get(self.next),
                Command::Open | Command::Close => {}
                Command::Write => self.output.push(*cell as u8),
                Command::Read => return Stop::Read,
            }
            self.next += 1;
            self.steps += 1;
        }
        Stop::End
    }

    /// Runs the rest of the program, reading from `input`.
    pub fn run_on(&mut self, mut input: &[u8], max_steps: u64) -> Stop {
        loop {
            let stop = self.run(self.commands.len(), max_steps);
            if stop != Stop::Read {
                return stop;
            }
            let cell = self.tape.current();
            *cell = match (input.split_off_first(), self.dialect.eof) {
                (Some(&byte), _) => byte.into(),
                (None, Eof::Zero) => 0,
                (None, Eof::Unchanged) => *cell,
                (None, Eof::MinusOne) => self.dialect.cell.mask(),
            };
            self.next += 1;
        }
    }

    /// The end of the next command, or of the whole loop that it opens.
    pub fn end_of_statement(&self) -> usize {
        self.next.max(self.partners.get(self.next)) + 1
    }
}
