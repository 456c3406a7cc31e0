//! The reference interpreter: one command at a time, with nothing folded.
//!
//! It finds the commands and matches the brackets itself, so that a fault in the reader that the
//! other engines share cannot hide here too.

use std::io;
use std::ops::Range;
use std::sync::Arc;

use tapesmith_passes::brainfuck::Code;
use tapesmith_passes::brainfuck::dialect::{Eof, TapeShape};

use crate::io::{Port, numeric};
use crate::{Config, Ending, Overflow, Snapshot};

/// A brainfuck machine that can be stepped, and cloned to come back to.
#[derive(Clone, Debug)]
pub struct Machine<'a> {
    text: &'a [u8],
    commands: Arc<[Located]>,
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

#[derive(Clone, Copy, Debug)]
struct Located {
    /// Where the command stands in the text.
    offset: u32,
    /// For a bracket, the index of the matching one.
    partner: u32,
}

/// Finds the commands of a text whose brackets match. A first line that starts with `#!` has none.
fn locate_commands(text: &[u8]) -> Vec<Located> {
    let mut skipping = text.starts_with(b"#!") || text.starts_with(b"\xEF\xBB\xBF#!");
    let (mut commands, mut open) = (Vec::<Located>::new(), Vec::new());
    for (offset, byte) in (0..).zip(text) {
        skipping &= !b"\r\n".contains(byte);
        if skipping || !b"+-<>[],.".contains(byte) {
            continue;
        }
        let (index, mut partner) = (commands.len() as u32, 0);
        if *byte == b'[' {
            open.push(index);
        } else if *byte == b']' {
            partner = open.pop().expect("the brackets match");
            commands[partner as usize].partner = index;
        }
        commands.push(Located { offset, partner });
    }
    commands
}

impl<'a> Machine<'a> {
    /// Takes the dialect and the limits from `config`.
    pub fn new(program: &'a Code, config: &Config) -> Self {
        Self {
            text: program.text(),
            commands: locate_commands(program.text()).into(),
            config: *config,
            allowed: config.positions(),
            position: 0,
            pointer: 0,
            steps: 0,
            right: Vec::new(),
            left: Vec::new(),
        }
    }

    /// Goes back to the first command, on an empty tape.
    pub fn restart(&mut self) {
        (self.position, self.pointer, self.steps) = (0, 0, 0);
        self.right.clear();
        self.left.clear();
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
        let start = usize::try_from(index).unwrap_or(usize::MAX).saturating_mul(size);
        let bytes = side.get(start..start.saturating_add(size)).unwrap_or(&[]);
        bytes.iter().rev().fold(0, |value, &byte| value << 8 | u32::from(byte))
    }

    /// Keeps as many low bytes of `value` as a cell has. Fails as touching that cell would.
    #[inline]
    pub fn set_cell(&mut self, position: i64, value: u32) -> Result<(), Ending> {
        if !self.allowed.contains(&position) {
            return Err(self.config.fault_at(position));
        }
        let size = self.cell_bytes();
        let (side, index) =
            if position < 0 { (&mut self.left, !position) } else { (&mut self.right, position) };
        let start = usize::try_from(index * size as i64).map_err(|_| Ending::OutOfMemory)?;
        if side.len() <= start {
            let more = (start - side.len()).saturating_add(size);
            crate::os::fallibly(|| side.try_reserve(more)).map_err(|_| Ending::OutOfMemory)?;
            side.resize(start + size, 0);
        }
        for byte in 0..size {
            side[start + byte] = (value >> (8 * byte)) as u8;
        }
        Ok(())
    }

    /// On a circle, `position` may be any number of turns off.
    #[inline]
    pub fn set_pointer(&mut self, position: i64) {
        self.pointer = match self.config.dialect.tape {
            TapeShape::Wrap(size) => position.rem_euclid(size.get().into()),
            TapeShape::Right | TapeShape::Both => position,
        };
    }

    /// The memory that a clone of this machine takes for its cells.
    pub fn tape_bytes(&self) -> usize {
        self.left.len() + self.right.len()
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
        let Some(&Located { offset, partner }) = self.commands.get(self.position) else {
            return Ok(Some(Ending::Finished));
        };
        if self.config.max_steps.or(self.config.max_rounds) == Some(self.steps) {
            return Ok(Some(Ending::StepLimit));
        }
        let command = self.text[offset as usize];
        if !matches!(command, b'<' | b'>') && !self.allowed.contains(&self.pointer) {
            return Ok(Some(self.config.fault_at(self.pointer)));
        }
        let (value, largest) = (self.cell(self.pointer), self.config.dialect.cell.mask());
        let wraps = (command, value) == (b'+', largest) || (command, value) == (b'-', 0);
        if wraps && self.config.overflow == Overflow::Fault {
            return Ok(Some(Ending::Overflow { command: self.position, upward: command == b'+' }));
        }
        let mut stored = None;
        match command {
            b'<' => self.set_pointer(self.pointer - 1),
            b'>' => self.set_pointer(self.pointer + 1),
            b'+' => stored = Some(value.wrapping_add(1)),
            b'-' => stored = Some(value.wrapping_sub(1)),
            b'.' if self.config.numeric => numeric::write(port, value)?,
            b'.' => port.write(value as u8)?,
            b',' => stored = self.read(port)?,
            b'[' if value == 0 => self.position = partner as usize,
            b']' if value != 0 => self.position = partner as usize,
            _ => {}
        }
        if let Some(Err(ending)) = stored.map(|value| self.set_cell(self.pointer, value)) {
            return Ok(Some(ending));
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

    /// What `,` stores, if anything.
    fn read(&self, port: &mut impl Port) -> io::Result<Option<u32>> {
        let value =
            if self.config.numeric { numeric::read(port)? } else { port.read()?.map(u32::from) };
        Ok(value.or(match self.config.dialect.eof {
            Eof::Zero => Some(0),
            Eof::MinusOne => Some(u32::MAX),
            Eof::Unchanged => None,
        }))
    }
}
