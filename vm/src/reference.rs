//! The reference interpreter: one command at a time, with nothing folded.

use std::io;
use std::ops::Range;

use tapesmith_passes::brainfuck::Code;
use tapesmith_passes::brainfuck::Command;
use tapesmith_passes::brainfuck::dialect::{Eof, TapeShape};

use crate::io::Port;
use crate::{Config, Ending, Snapshot};

/// A brainfuck machine that can be stepped, and cloned to come back to.
#[derive(Clone, Debug)]
pub struct Machine<'a> {
    program: &'a Code,
    commands: &'a [Command],
    config: Config,
    allowed: Range<i64>,
    position: usize,
    pointer: i64,
    steps: u64,
    /// The cells at positions 0, 1, 2 and on, little-endian, as far as they were written.
    right: Vec<u8>,
    /// The same for positions -1, -2, -3 and on.
    left: Vec<u8>,
}

impl<'a> Machine<'a> {
    /// Takes the dialect and the limits from `config`.
    pub fn new(program: &'a Code, config: &Config) -> Self {
        Self {
            program,
            commands: program.commands(),
            config: *config,
            allowed: config.positions(),
            position: 0,
            pointer: 0,
            steps: 0,
            right: Vec::new(),
            left: Vec::new(),
        }
    }

    /// The index of the next command; the number of commands once the program has finished.
    pub fn position(&self) -> usize {
        self.position
    }

    pub fn pointer(&self) -> i64 {
        self.pointer
    }

    /// How many commands have run. A jump lands after the matching bracket.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    #[inline]
    pub fn cell(&self, position: i64) -> u32 {
        let (side, index) =
            if position < 0 { (&self.left, !position) } else { (&self.right, position) };
        let size = self.cell_bytes();
        let bytes = side.get(index as usize * size..(index as usize + 1) * size).unwrap_or(&[]);
        bytes.iter().rev().fold(0, |value, &byte| value << 8 | u32::from(byte))
    }

    pub fn snapshot(&self) -> Snapshot {
        let cells = |side: &[u8]| (side.len() / self.cell_bytes()) as i64;
        let first = -cells(&self.left);
        let cells: Vec<u32> = (first..cells(&self.right)).map(|at| self.cell(at)).collect();
        Snapshot::new(first, &cells, self.pointer)
    }

    /// Runs the next command, or says why there is none to run and changes nothing.
    #[inline]
    pub fn step(&mut self, port: &mut impl Port) -> io::Result<Option<Ending>> {
        let Some(&command) = self.commands.get(self.position) else {
            return Ok(Some(Ending::Finished));
        };
        if self.config.max_steps.or(self.config.max_rounds) == Some(self.steps) {
            return Ok(Some(Ending::StepLimit));
        }
        let touches = !matches!(command, Command::Left | Command::Right);
        if touches && !self.allowed.contains(&self.pointer) {
            return Ok(Some(self.config.fault_at(self.pointer)));
        }
        match command {
            Command::Left => self.move_by(-1),
            Command::Right => self.move_by(1),
            Command::Increment => self.store(self.load().wrapping_add(1)),
            Command::Decrement => self.store(self.load().wrapping_sub(1)),
            Command::Write => port.write(self.load() as u8)?,
            Command::Read => match (port.read()?, self.config.dialect.eof) {
                (Some(byte), _) => self.store(byte.into()),
                (None, Eof::Zero) => self.store(0),
                (None, Eof::MinusOne) => self.store(u32::MAX),
                (None, Eof::Unchanged) => {}
            },
            Command::Open if self.load() == 0 => {
                self.position = self.program.partner(self.position)
            }
            Command::Close if self.load() != 0 => {
                self.position = self.program.partner(self.position)
            }
            Command::Open | Command::Close => {}
        }
        self.position += 1;
        self.steps += 1;
        Ok(None)
    }

    pub fn run(&mut self, port: &mut impl Port) -> io::Result<Ending> {
        loop {
            if let Some(ending) = self.step(port)? {
                return Ok(ending);
            }
        }
    }

    fn cell_bytes(&self) -> usize {
        self.config.dialect.cell.bits() as usize / 8
    }

    #[inline]
    fn move_by(&mut self, distance: i64) {
        self.pointer += distance;
        if let TapeShape::Wrap(size) = self.config.dialect.tape {
            self.pointer = self.pointer.rem_euclid(size.get().into());
        }
    }

    #[inline]
    fn load(&self) -> u32 {
        self.cell(self.pointer)
    }

    /// Keeps as many low bytes of `value` as a cell has.
    #[inline]
    fn store(&mut self, value: u32) {
        let (size, at) = (self.cell_bytes(), self.pointer);
        let (side, index) = if at < 0 { (&mut self.left, !at) } else { (&mut self.right, at) };
        let start = index as usize * size;
        if side.len() <= start {
            side.resize(start + size, 0);
        }
        for byte in 0..size {
            side[start + byte] = (value >> (8 * byte)) as u8;
        }
    }
}
