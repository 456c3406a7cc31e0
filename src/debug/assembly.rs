//! Debugging a source language on its own interpreter.

use tapesmith_passes::brainfuck::dialect::Dialect;
use tapesmith_passes::lang::{Language, SourceProgram};
use tapesmith_vm::source::{Ending, Limits, Machine, Number};

use super::{Probe, Stopped, Streams, Target, location};

#[derive(Clone)]
pub struct AssemblyTarget<'a> {
    program: &'a SourceProgram,
    limits: Limits,
    machine: Machine<'a>,
    stopped: Option<Ending>,
    /// The instruction that ran last; a fault is shown there.
    previous: usize,
}

impl<'a> AssemblyTarget<'a> {
    pub fn new(program: &'a SourceProgram, dialect: Dialect, limits: Limits) -> Self {
        Self {
            program,
            limits,
            machine: Machine::new(program, dialect).seeing_every_byte(),
            stopped: None,
            previous: 0,
        }
    }
}

impl Target for AssemblyTarget<'_> {
    fn step(&mut self, streams: &mut Streams) {
        self.previous = self.machine.index();
        let after = self.machine.steps() + 1;
        let stop = self.limits.max_steps.map_or(after, |limit| limit.min(after));
        let limits = Limits { max_steps: Some(stop), ..self.limits };
        let ending = self.machine.run(streams, limits).expect("the streams are in memory");
        let paused = ending == Ending::StepLimit && self.limits.max_steps != Some(stop);
        self.stopped = (!paused).then_some(ending);
    }

    fn ending(&self) -> Option<Stopped> {
        Some(match self.stopped.or(self.machine.ending())? {
            Ending::Halted => Stopped::Finished,
            Ending::Exited(status) => Stopped::Exited(status),
            Ending::Fault(fault, _) => Stopped::Fault(fault.to_string()),
            Ending::StepLimit => Stopped::StepLimit,
            Ending::MemoryLimit => Stopped::TapeLimit,
            Ending::OutOfMemory => Stopped::OutOfMemory,
        })
    }

    fn position(&self) -> usize {
        if matches!(self.stopped, Some(Ending::Fault(..))) {
            self.previous
        } else {
            self.machine.index()
        }
    }

    /// Passes a whole call: a `CALL`, or a jump while the number of the following instruction is on
    /// top of the stack. Otherwise waits for any later instruction, which finishes a loop at its
    /// last jump.
    fn next_goal(&self) -> Box<dyn Fn(&Self) -> bool> {
        let (here, calls) = (self.position(), self.machine.call_depth());
        let first_number = usize::from(self.program.language() == Language::SixRegister);
        let (depth, departure) = (self.machine.stack_depth(), self.machine.steps());
        if self.machine.is_at_call() {
            Box::new(move |target| target.machine.call_depth() <= calls)
        } else if self.machine.stack_top() == Some((here + 1 + first_number).into()) {
            Box::new(move |target| {
                let never_left = target.machine.steps() == departure + 1;
                target.position() == here + 1
                    && (never_left || target.machine.stack_depth() <= depth)
            })
        } else {
            Box::new(move |target| {
                let depth = target.machine.call_depth();
                depth < calls || (depth == calls && target.position() > here)
            })
        }
    }

    fn summary(&self) -> String {
        let registers = self.machine.registers();
        let fields = registers.iter().map(|(name, value)| format!("{name}={value}"));
        format!("  {}\n", fields.collect::<Vec<_>>().join(" "))
    }

    fn dump(&self) -> String {
        self.machine.dump()
    }

    fn probe(&self, name: &str) -> Result<Probe, String> {
        let names: Vec<&str> = self.machine.registers().iter().map(|&(name, _)| name).collect();
        let register = names.iter().position(|known| known.eq_ignore_ascii_case(name));
        let address =
            location(name).filter(|&at| at >= 0 && self.machine.number_at(&at.into()).is_ok());
        register.map(Probe::Register).or(address.map(Probe::Memory)).ok_or_else(|| {
            format!("`{name}` is neither an address nor one of the registers {}", names.join(" "))
        })
    }

    fn value(&self, probe: Probe) -> Number {
        match probe {
            Probe::Register(index) => self.machine.registers().swap_remove(index).1,
            Probe::Memory(address) => self.machine.number_at(&address.into()).unwrap_or_default(),
        }
    }

    fn set(&mut self, probe: Probe, value: &Number) -> Result<(), String> {
        let result = match probe {
            Probe::Register(index) => self.machine.set_register(index, value),
            Probe::Memory(address) => self.machine.set_memory(&address.into(), value),
        };
        // A new program counter may lead back into a program that had run off its end.
        self.stopped = None;
        result.map_err(|error| error.to_string())
    }

    fn memory_bytes(&self) -> usize {
        self.machine.memory_bytes()
    }
}
