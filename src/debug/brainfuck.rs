//! Debugging brainfuck on the reference interpreter.

use tapesmith_passes::brainfuck::Code;
use tapesmith_passes::brainfuck::Command;
use tapesmith_passes::brainfuck::dialect::{Dialect, TapeShape};
use tapesmith_vm::reference::Machine;
use tapesmith_vm::source::Number;
use tapesmith_vm::{Config, Ending};

use super::{Probe, Streams, Target, number};
use crate::tape_text;

#[derive(Clone)]
pub struct BrainfuckTarget<'a> {
    program: &'a Code,
    dialect: Dialect,
    machine: Machine<'a>,
    stopped: Option<Ending>,
}

impl<'a> BrainfuckTarget<'a> {
    pub fn new(program: &'a Code, config: &Config) -> Self {
        Self {
            program,
            dialect: config.dialect,
            machine: Machine::new(program, config),
            stopped: None,
        }
    }
}

impl Target for BrainfuckTarget<'_> {
    fn step(&mut self, streams: &mut Streams) {
        self.stopped = self.machine.step(streams).expect("the streams are in memory");
    }

    fn ending(&self) -> Option<String> {
        let finished = self.position() == self.program.commands().len();
        let words = match self.stopped.or(finished.then_some(Ending::Finished))? {
            Ending::Finished => "has finished",
            Ending::LeftOfTape => "faulted: it touched a cell left of the first",
            Ending::StepLimit => "reached --max-steps",
            Ending::TapeLimit => "reached --max-tape",
            Ending::OutOfMemory => "stopped: the system refused memory for its tape",
            Ending::Overflow { upward: true, .. } => "faulted: a cell would pass its maximum",
            Ending::Overflow { upward: false, .. } => "faulted: a cell would pass zero",
        };
        Some(words.into())
    }

    fn position(&self) -> usize {
        self.machine.position()
    }

    /// Passes a whole loop, the rest of one, or a run of one command.
    fn next_goal(&self) -> Box<dyn Fn(&Self) -> bool> {
        let here = self.position();
        let last = match &self.program.commands()[here..] {
            [Command::Open, ..] => self.program.partner(here),
            [] | [Command::Close, ..] => here,
            [first, rest @ ..] => here + rest.iter().take_while(|&next| next == first).count(),
        };
        Box::new(move |target| target.position() > last)
    }

    fn summary(&self) -> String {
        let (pointer, length) = (self.machine.pointer(), tape_text::row_length(self.dialect.cell));
        let first = pointer.div_euclid(length) * length;
        let end = match self.dialect.tape {
            TapeShape::Wrap(cells) => i64::from(cells.get()).min(first + length),
            TapeShape::Right | TapeShape::Both => first + length,
        };
        tape_text::cells(first..end, pointer, self.dialect.cell, &|at| self.machine.cell(at))
    }

    fn dump(&self) -> String {
        tape_text::whole(&self.machine.snapshot(), self.dialect.cell)
    }

    fn probe(&self, name: &str) -> Result<Probe, String> {
        match (name, number(name).and_then(|position| i32::try_from(position).ok())) {
            ("pointer", _) => Ok(Probe::Register(0)),
            (_, Some(position)) => Ok(Probe::Memory(position.into())),
            _ => Err(format!("`{name}` is neither a cell's position nor `pointer`")),
        }
    }

    fn value(&self, probe: Probe) -> Number {
        match probe {
            Probe::Register(_) => self.machine.pointer().into(),
            Probe::Memory(position) => self.machine.cell(position).into(),
        }
    }
}
