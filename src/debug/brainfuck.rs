//! Debugging brainfuck on the reference interpreter.

use tapesmith_passes::brainfuck::Code;
use tapesmith_passes::brainfuck::Command;
use tapesmith_passes::brainfuck::dialect::Dialect;
use tapesmith_vm::reference::Machine;
use tapesmith_vm::source::Number;
use tapesmith_vm::{Config, Ending};

use super::{Probe, Stopped, Streams, Target, location};
use crate::tape_text;

const POINTER: Probe = Probe::Register(0);
const CURRENT_CELL: Probe = Probe::Register(1);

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

    /// `None` for the pointer, which is no cell.
    fn position_of(&self, probe: Probe) -> Option<i64> {
        match probe {
            POINTER => None,
            Probe::Register(_) => Some(self.machine.pointer()),
            Probe::Memory(position) => Some(position),
        }
    }
}

impl Target for BrainfuckTarget<'_> {
    fn step(&mut self, streams: &mut Streams) {
        self.stopped = self.machine.step(streams).expect("the streams are in memory");
    }

    fn ending(&self) -> Option<Stopped> {
        let finished = self.position() == self.program.commands().len();
        self.stopped.or(finished.then_some(Ending::Finished)).map(stopped)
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
        tape_text::around(self.machine.pointer(), self.dialect, &|at| self.machine.cell(at))
    }

    fn dump(&self) -> String {
        tape_text::whole(&self.machine.snapshot(), self.dialect)
    }

    fn probe(&self, name: &str) -> Result<Probe, String> {
        match (name, location(name).and_then(|number| i32::try_from(number).ok())) {
            ("pointer", _) => Ok(POINTER),
            ("cell", _) => Ok(CURRENT_CELL),
            (_, Some(number)) => {
                Ok(Probe::Memory(tape_text::engine_position(self.dialect.tape, number.into())))
            }
            _ => Err(format!("`{name}` is not a cell's number, `cell` or `pointer`")),
        }
    }

    fn value(&self, probe: Probe) -> Number {
        match self.position_of(probe) {
            Some(position) => self.machine.cell(position).into(),
            None => tape_text::cell_number(self.dialect.tape, self.machine.pointer()).into(),
        }
    }

    fn set(&mut self, probe: Probe, value: &Number) -> Result<(), String> {
        let Some(position) = self.position_of(probe) else {
            let number = i32::try_from(value).map_err(|_| format!("there is no cell {value}"))?;
            self.machine.set_pointer(number.into());
            return Ok(());
        };
        let width = self.dialect.cell;
        let range = -i64::from(width.sign_bit())..=width.mask().into();
        let fitting = i64::try_from(value).ok().filter(|value| range.contains(value));
        let bits =
            fitting.ok_or(format!("{value} does not fit a cell of {} bits", width.bits()))?;
        self.machine.set_cell(position, bits as u32).map_err(|ending| {
            format!("that cell is out of reach: the program would have {}", stopped(ending))
        })
    }

    fn memory_bytes(&self) -> usize {
        self.machine.tape_bytes()
    }
}

fn stopped(ending: Ending) -> Stopped {
    let fault = |reason: &str| Stopped::Fault(reason.into());
    match ending {
        Ending::Finished => Stopped::Finished,
        Ending::LeftOfTape => fault("it touched a cell left of the first"),
        Ending::Overflow { upward: true, .. } => fault("a cell would pass its maximum"),
        Ending::Overflow { upward: false, .. } => fault("a cell would go below 0"),
        Ending::StepLimit => Stopped::StepLimit,
        Ending::TapeLimit => Stopped::TapeLimit,
        Ending::OutOfMemory => Stopped::OutOfMemory,
    }
}
