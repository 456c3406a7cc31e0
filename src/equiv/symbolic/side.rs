//! One of the two programs on a symbolic path, whatever its language.

use tapesmith_passes::brainfuck::dialect::Width;

use super::machine::{Context, Ending, Stop};
use super::solver::Term;
use super::{brainfuck, micro};

pub enum Program {
    Brainfuck(brainfuck::Program),
    Micro(micro::Program),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Machine {
    Brainfuck(brainfuck::Machine),
    Micro(micro::Machine),
    Ended(Ending),
    /// It prints these bytes, of which there are some, for ever.
    Repeats(Vec<Term>),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Side {
    pub machine: Machine,
    /// What it has printed that has not been compared with the other program's output yet.
    pub output: Vec<Term>,
}

impl Program {
    pub fn start(&self) -> Side {
        let machine = match self {
            Self::Brainfuck(program) => Machine::Brainfuck(program.start()),
            Self::Micro(program) => Machine::Micro(program.start()),
        };
        Side { machine, output: Vec::new() }
    }

    /// Of a cell or a word.
    pub fn width(&self) -> Width {
        match self {
            Self::Brainfuck(program) => program.dialect().cell,
            Self::Micro(program) => program.code.word,
        }
    }
}

impl Machine {
    pub fn is_running(&self) -> bool {
        matches!(self, Self::Brainfuck(_) | Self::Micro(_))
    }

    /// Runs one instruction of a machine that is running.
    pub fn step(&mut self, program: &Program, cx: &mut Context) -> Result<(), Stop> {
        match (self, program) {
            (Self::Brainfuck(machine), Program::Brainfuck(program)) => machine.step(program, cx),
            (Self::Micro(machine), Program::Micro(program)) => machine.step(program, cx),
            _ => unreachable!("a machine runs the program that started it"),
        }
    }

    /// Drops what cannot matter to a machine that waits for input. It says whether, with `forget`,
    /// it also dropped cells that might.
    pub fn normalise(&mut self, program: &Program, forget: bool) -> bool {
        match (self, program) {
            (Self::Brainfuck(machine), Program::Brainfuck(program)) => {
                return machine.normalise(program, forget);
            }
            (Self::Micro(machine), Program::Micro(program)) => machine.normalise(program),
            _ => {}
        }
        false
    }
}

impl Side {
    /// Visits every term, in an order that depends only on the rest of the side.
    pub fn for_each_value(&mut self, mut visit: impl FnMut(&mut Term)) {
        match &mut self.machine {
            Machine::Brainfuck(machine) => machine.values().for_each(&mut visit),
            Machine::Micro(machine) => machine.values().for_each(&mut visit),
            Machine::Repeats(period) => period.iter_mut().for_each(&mut visit),
            Machine::Ended(_) => {}
        }
        self.output.iter_mut().for_each(visit);
    }
}
