//! One steppable machine for every source language.

use std::fmt::Write;
use std::io;

use tapesmith_passes::brainfuck::dialect::Dialect;
use tapesmith_passes::lang::ama::Stream;
use tapesmith_passes::lang::{Located, SourceProgram, Word};
use tapesmith_passes::micro::{self, Address};
use tapesmith_passes::span::Span;

use super::state::{Failure, Flow, State, Step};
use super::{Buffers, Console, Ending, Limits, ama, lowered, masfix, masm, mcpc, six_register};

/// How many steps pass between looks at the memory in use.
const MEMORY_CHECK_INTERVAL: u64 = 1024;

/// A program part-way through its run. A clone goes on by itself.
#[derive(Clone, Debug)]
pub struct Machine<'p> {
    code: Code<'p>,
    state: State,
    steps: u64,
    /// Set by an instruction that ends the run.
    ended: Option<Ending>,
}

#[derive(Clone, Copy, Debug)]
enum Code<'p> {
    Source(&'p SourceProgram),
    Lowered(&'p micro::MicroProgram),
}

impl<'p> Machine<'p> {
    /// The dialect matters only for what a read gives at the end of input.
    pub fn new(program: &'p SourceProgram, dialect: Dialect) -> Self {
        let mut state = State::new(program.word(), dialect);
        if let SourceProgram::Ama(program) = program {
            state.queues[usize::from(Stream::META.0)] =
                program.meta.iter().map(|&byte| u32::from(byte)).collect();
        }
        Self { code: Code::Source(program), state, steps: 0, ended: None }
    }

    /// A machine for micro assembly with its compound operations.
    pub fn lowered(program: &'p micro::MicroProgram, dialect: Dialect) -> Self {
        let state = State::new(Word::unsigned(program.word), dialect);
        Self { code: Code::Lowered(program), state, steps: 0, ended: None }
    }

    /// Runs one instruction, unless the run has ended. Gives the ending once there is one.
    pub fn step(&mut self, console: &mut dyn Console) -> io::Result<Option<Ending>> {
        let Some(span) = self.span().filter(|_| self.ended.is_none()) else {
            return Ok(self.ending());
        };
        self.state.compared = None;
        match self.execute(console) {
            Ok(Flow::Next) => self.state.index += 1,
            Ok(Flow::Skip) => self.state.index += 2,
            Ok(Flow::Jump(index)) => self.state.index = index,
            Ok(Flow::Halt) => self.ended = Some(Ending::Halted),
            Ok(Flow::Exit(status)) => self.ended = Some(Ending::Exited(status)),
            Err(Failure::Fault(fault)) => self.ended = Some(Ending::Fault(fault, span)),
            Err(Failure::Io(error)) => return Err(error),
        }
        self.steps += 1;
        Ok(self.ending())
    }

    fn execute(&mut self, console: &mut dyn Console) -> Step {
        let state = &mut self.state;
        match self.code {
            Code::Source(SourceProgram::SixRegister(code)) => {
                six_register::execute(code, state, console)
            }
            Code::Source(SourceProgram::Micro(code)) => masm::execute(code, state, console),
            Code::Source(SourceProgram::Masfix(code)) => masfix::execute(code, state, console),
            Code::Source(SourceProgram::Ama(code)) => ama::execute(code, state, console),
            Code::Source(SourceProgram::Mcpc(code)) => mcpc::execute(code, state, console),
            Code::Lowered(code) => lowered::execute(code, state, console),
        }
    }

    /// Steps until the run ends or reaches a limit.
    pub fn run(&mut self, console: &mut dyn Console, limits: Limits) -> io::Result<Ending> {
        let mut ending = self.ending();
        loop {
            if let Some(ending) = ending {
                return Ok(ending);
            }
            if limits.max_steps.is_some_and(|most| self.steps >= most) {
                return Ok(Ending::StepLimit);
            }
            if self.steps.is_multiple_of(MEMORY_CHECK_INTERVAL)
                && self.state.size() > limits.max_memory
            {
                return Ok(Ending::MemoryLimit);
            }
            ending = self.step(console)?;
        }
    }

    /// [`Self::run`] on an input that is in memory; it also gives the output.
    pub fn run_on(&mut self, input: &[u8], limits: Limits) -> (Ending, Vec<u8>) {
        let mut buffers = Buffers::new(input);
        let ending = self.run(&mut buffers, limits).expect("buffers do not fail");
        (ending, buffers.output)
    }

    /// `None` while there is more to run.
    pub fn ending(&self) -> Option<Ending> {
        self.ended.or_else(|| self.span().is_none().then_some(Ending::Halted))
    }

    /// The next instruction to run, counting from 0 in every language.
    pub fn index(&self) -> usize {
        self.state.index
    }

    /// Where that instruction was written; `None` outside the program.
    pub fn span(&self) -> Option<Span> {
        fn at<I>(instructions: &[Located<I>], index: usize) -> Option<Span> {
            instructions.get(index).map(|located| located.span)
        }
        let index = self.state.index;
        match self.code {
            Code::Source(SourceProgram::SixRegister(code)) => at(&code.instructions, index),
            Code::Source(SourceProgram::Micro(code)) => at(&code.instructions, index),
            Code::Source(SourceProgram::Masfix(code)) => at(&code.instructions, index),
            Code::Source(SourceProgram::Ama(code)) => at(&code.instructions, index),
            Code::Source(SourceProgram::Mcpc(code)) => at(&code.instructions, index),
            Code::Lowered(code) => code.instructions.get(index).map(|it| it.origin),
        }
    }

    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// The registers by the language's names for them, as the numbers that they stand for.
    pub fn registers(&self) -> Vec<(&'static str, i64)> {
        match self.code {
            Code::Source(SourceProgram::SixRegister(_)) => six_register::registers(&self.state),
            Code::Source(SourceProgram::Micro(_)) => masm::registers(&self.state),
            Code::Source(SourceProgram::Masfix(_)) => masfix::registers(&self.state),
            Code::Source(SourceProgram::Ama(_)) => ama::registers(&self.state),
            Code::Source(SourceProgram::Mcpc(_)) => mcpc::registers(&self.state),
            Code::Lowered(_) => lowered::registers(&self.state),
        }
    }

    pub fn load(&self, address: Address) -> u32 {
        self.state.load(address.0)
    }

    /// Every word of memory that is not 0, in order.
    pub fn memory(&self) -> Vec<(Address, u32)> {
        let words = self.state.memory.iter().map(|(&address, &value)| (address, value));
        let mut words: Vec<_> = words.filter(|&(_, value)| value != 0).collect();
        words.sort_unstable();
        words
    }

    /// The top is last.
    pub fn stack(&self) -> &[u32] {
        &self.state.stack
    }

    /// The two words that the last step compared, if it compared any.
    pub fn compared(&self) -> Option<(u32, u32)> {
        self.state.compared
    }

    /// All that the rest of the run depends on: two running machines of one program with equal
    /// states behave alike from here on.
    pub fn state(&self) -> Vec<u32> {
        let State { index, registers, stack, peeked, flag, queues, allocated, .. } = &self.state;
        let mut words = vec![*index as u32, u32::from(*flag)];
        let mut list = |items: Vec<u32>| {
            words.push(items.len() as u32);
            words.extend(items);
        };
        list(registers.into());
        list(stack.clone());
        list(Vec::from_iter(*peeked));
        queues.iter().for_each(|queue| list(queue.clone().into()));
        list(allocated.iter().flat_map(|&(first, last)| [first, last]).collect());
        let cell = |(Address(address), value)| [(address >> 32) as u32, address as u32, value];
        list(self.memory().into_iter().flat_map(cell).collect());
        words
    }

    /// A line of registers, then one for each of the memory, the stack and the queues that is in
    /// use. Numbers are decimal.
    pub fn dump(&self) -> String {
        let number = |&bits: &u32| self.state.word.number(bits).to_string();
        let mut text = String::new();
        let mut line = |title: &str, items: Vec<String>| {
            if !items.is_empty() {
                writeln!(text, "{title}: {}", items.join(" ")).expect("a string takes any text");
            }
        };
        line("registers", self.registers().iter().map(|(name, n)| format!("{name}={n}")).collect());
        let cell = |(address, value): &(Address, u32)| format!("[{}]={}", address.0, number(value));
        line("memory", self.memory().iter().map(cell).collect());
        line("stack", self.stack().iter().map(number).collect());
        for (stream, queue) in self.state.queues.iter().enumerate() {
            line(&format!("stream {stream}"), queue.iter().map(number).collect());
        }
        text
    }
}
