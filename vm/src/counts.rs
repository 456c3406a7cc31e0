//! How often each command runs, for the profiler.
//!
//! The optimising engines lose the counts and the reference is slow, so this one keeps the source's
//! loops but takes the straight code between two brackets in one go.

use std::io::{self, Read, Write};
use std::ops::Range;

use tapesmith_passes::brainfuck::Code;
use tapesmith_passes::brainfuck::Command;
use tapesmith_passes::brainfuck::dialect::{Eof, TapeShape, Width};

use crate::io::{Buffered, Port};
use crate::{Config, Ending};

/// How many blocks run between two calls of `go_on`.
const PAUSE_INTERVAL: u32 = 1 << 22;

#[derive(Debug)]
pub struct Counts {
    /// `None` if the caller stopped the run.
    pub ending: io::Result<Option<Ending>>,
    /// One for each command. A `[` counts entries into its loop and a `]` counts rounds.
    pub executions: Vec<u64>,
}

/// Runs `program` and counts exactly. The engine and the passes in `config` make no difference.
/// Now and then `go_on` is told the steps so far, and may stop the run.
pub fn count_commands(
    program: &Code,
    config: &Config,
    input: &mut dyn Read,
    output: &mut dyn Write,
    go_on: &mut dyn FnMut(u64) -> bool,
) -> Counts {
    let port = &mut Buffered::new(input, output);
    match config.dialect.cell {
        Width::W8 => Counter::<u8>::count(program, config, port, go_on),
        Width::W16 => Counter::<u16>::count(program, config, port, go_on),
        Width::W32 => Counter::<u32>::count(program, config, port, go_on),
    }
}

/// Moves and additions, then one command of another kind, unless the program ends first.
#[derive(Default)]
struct Block {
    commands: Range<usize>,
    /// Each is an offset from the pointer and an amount.
    additions: Vec<(i32, u32)>,
    shift: i32,
    /// The lowest and the highest offset that the pointer passes.
    reach: (i32, i32),
    last: Option<Command>,
    /// The block after the matching bracket.
    jump: usize,
    /// If it is a whole loop that counts its cell down or up by one, what a round adds to that.
    step: Option<u32>,
    runs: u64,
}

fn blocks(commands: &[Command]) -> Vec<Block> {
    let (mut blocks, mut open) = (vec![Block::default()], Vec::new());
    for (index, &command) in commands.iter().enumerate() {
        let next = blocks.len();
        let block = &mut blocks[next - 1];
        block.commands.end = index + 1;
        match (command, block.additions.last_mut()) {
            (Command::Left | Command::Right, _) => {
                block.shift += direction(command);
                block.reach = (block.reach.0.min(block.shift), block.reach.1.max(block.shift));
            }
            (Command::Increment | Command::Decrement, Some((at, sum))) if *at == block.shift => {
                *sum = sum.wrapping_add_signed(direction(command));
            }
            (Command::Increment | Command::Decrement, _) => {
                block.additions.push((block.shift, direction(command).cast_unsigned()));
            }
            _ => {
                block.last = Some(command);
                open.extend((command == Command::Open).then_some(next));
                if let Some(body) = open.pop_if(|_| command == Command::Close) {
                    let own = block.additions.iter().filter(|(at, _)| *at == 0);
                    let step = own.fold(0_u32, |sum, (_, amount)| sum.wrapping_add(*amount));
                    let counts =
                        body == next - 1 && block.shift == 0 && matches!(step, 1 | u32::MAX);
                    (block.jump, block.step) = (body, counts.then_some(step));
                    blocks[body - 1].jump = next;
                }
                blocks.push(Block { commands: index + 1..index + 1, ..Block::default() });
            }
        }
    }
    blocks
}

fn direction(command: Command) -> i32 {
    if matches!(command, Command::Right | Command::Increment) { 1 } else { -1 }
}

struct Counter<'a, C> {
    config: &'a Config,
    /// A window on the allowed positions; it grows as they are touched.
    cells: Vec<C>,
    /// The position of `cells[0]`.
    first: i64,
    pointer: i64,
    steps_left: u64,
    /// Without the blocks' runs.
    executions: Vec<u64>,
}

impl<'a, C: Copy + Default + Into<u32> + TryFrom<u32>> Counter<'a, C> {
    fn count(
        program: &Code,
        config: &'a Config,
        port: &mut Buffered,
        go_on: &mut dyn FnMut(u64) -> bool,
    ) -> Counts {
        let executions = vec![0; program.commands().len()];
        let steps_left = config.max_steps.unwrap_or(u64::MAX);
        let mut counter =
            Self { config, cells: Vec::new(), first: 0, pointer: 0, steps_left, executions };
        let mut blocks = blocks(program.commands());
        let ending = counter.run(program.commands(), &mut blocks, port, go_on);
        for block in blocks {
            counter.executions[block.commands].iter_mut().for_each(|count| *count += block.runs);
        }
        Counts { ending: port.flush().and(ending), executions: counter.executions }
    }

    fn run(
        &mut self,
        commands: &[Command],
        blocks: &mut [Block],
        port: &mut Buffered,
        go_on: &mut dyn FnMut(u64) -> bool,
    ) -> io::Result<Option<Ending>> {
        let (mut index, budget) = (0, self.steps_left);
        loop {
            for _ in 0..PAUSE_INTERVAL {
                let block = &mut blocks[index];
                if !self.leap(block)
                    && let Err(ending) = self.walk(commands, block.commands.clone())
                {
                    return Ok(Some(ending));
                }
                index += 1;
                let here = self.pointer;
                match block.last {
                    None => return Ok(Some(Ending::Finished)),
                    Some(Command::Write) => port.write(self.load(here) as u8)?,
                    Some(Command::Read) => match (port.read()?, self.config.dialect.eof) {
                        (Some(byte), _) => self.store(here, byte.into()),
                        (None, Eof::Zero) => self.store(here, 0),
                        (None, Eof::MinusOne) => self.store(here, u32::MAX),
                        (None, Eof::Unchanged) => {}
                    },
                    Some(bracket) if (bracket == Command::Open) == (self.load(here) == 0) => {
                        index = block.jump;
                    }
                    Some(_) => {}
                }
            }
            if !go_on(budget - self.steps_left) {
                return Ok(None);
            }
        }
    }

    /// Does a block's moves and additions at once, for all rounds of a counted loop, unless that
    /// would leave the window or pass the step limit.
    #[inline]
    fn leap(&mut self, block: &mut Block) -> bool {
        let start = self.pointer - self.first;
        if start + i64::from(block.reach.0) < 0
            || start + i64::from(block.reach.1) >= self.cells.len() as i64
        {
            return false;
        }
        let rounds = block.step.map_or(1, |step| {
            Self::wrap(self.load(self.pointer).wrapping_mul(step).wrapping_neg())
        });
        let Some(left) =
            self.steps_left.checked_sub(u64::from(rounds) * block.commands.len() as u64)
        else {
            return false;
        };
        for &(offset, amount) in &block.additions {
            let at = self.pointer + i64::from(offset);
            self.store(at, self.load(at).wrapping_add(amount.wrapping_mul(rounds)));
        }
        self.pointer += i64::from(block.shift);
        self.steps_left = left;
        block.runs += u64::from(rounds);
        true
    }

    /// Does the same for one round, a command at a time.
    #[cold]
    fn walk(&mut self, commands: &[Command], indices: Range<usize>) -> Result<(), Ending> {
        for index in indices {
            self.steps_left = self.steps_left.checked_sub(1).ok_or(Ending::StepLimit)?;
            let (command, here) = (commands[index], self.pointer);
            if let Command::Left | Command::Right = command {
                self.pointer += i64::from(direction(command));
                if let TapeShape::Wrap(size) = self.config.dialect.tape {
                    self.pointer = self.pointer.rem_euclid(size.get().into());
                }
            } else {
                self.touch()?;
                if let Command::Increment | Command::Decrement = command {
                    self.store(here, self.load(here).wrapping_add_signed(direction(command)));
                }
            }
            self.executions[index] += 1;
        }
        Ok(())
    }

    /// Widens the window to hold the pointer's cell.
    fn touch(&mut self) -> Result<(), Ending> {
        let (allowed, length) = (self.config.positions(), self.cells.len() as i64);
        if !allowed.contains(&self.pointer) {
            return Err(self.config.fault_at(self.pointer));
        }
        let (first, end) = (self.first, self.first + length);
        let more = match self.pointer {
            at if at < first => first - (at - length).max(allowed.start),
            at if at >= end => (at + 1 + length).min(allowed.end) - end,
            _ => return Ok(()),
        };
        self.cells.try_reserve_exact(more as usize).map_err(|_| Ending::TapeLimit)?;
        self.cells.resize((length + more) as usize, C::default());
        if self.pointer < first {
            self.cells.rotate_right(more as usize);
            self.first -= more;
        }
        Ok(())
    }

    fn wrap(value: u32) -> u32 {
        value & u32::MAX >> (32 - 8 * size_of::<C>())
    }

    fn load(&self, position: i64) -> u32 {
        self.cells[(position - self.first) as usize].into()
    }

    fn store(&mut self, position: i64, value: u32) {
        self.cells[(position - self.first) as usize] =
            C::try_from(Self::wrap(value)).unwrap_or_default();
    }
}

#[cfg(test)]
mod tests {
    use tapesmith_passes::brainfuck::dialect::Dialect;

    use super::*;
    use crate::Engine;
    use crate::io::Memory;
    use crate::reference::Machine;

    #[test]
    fn counts_what_the_reference_runs() {
        let pieces =
            ["+", "+++", "-", ">", "<", ",", ".", "[", "]", "[-]", "[>++<+]", "[-<+>]", "[>]"];
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..20_000 {
            let text: String =
                (0..random.usize(..16)).filter_map(|_| random.choice(pieces)).collect();
            let Ok(program) = Code::parse(text.as_bytes()) else { continue };
            let circle = TapeShape::Wrap(random.u32(1..5).try_into().unwrap());
            let dialect = Dialect {
                cell: random.choice(Width::ALL).unwrap(),
                eof: random.choice([Eof::Zero, Eof::Unchanged, Eof::MinusOne]).unwrap(),
                tape: random.choice([TapeShape::Right, TapeShape::Both, circle]).unwrap(),
            };
            let mut config = Config::new(Engine::Reference, dialect);
            (config.max_steps, config.max_tape) = (Some(random.u64(..2000)), random.u64(4..40));

            let mut port = Memory { input: b"\x03\xfe", output: Vec::new() };
            let mut output = Vec::new();
            let counts =
                count_commands(&program, &config, &mut { port.input }, &mut output, &mut |_| true);
            let mut machine = Machine::new(&program, &config);
            let mut expected = vec![0; program.commands().len()];
            let ending = loop {
                let position = machine.position();
                match machine.step(&mut port).unwrap() {
                    Some(ending) => break ending,
                    None => expected[position] += 1,
                }
            };
            let found = (counts.ending.unwrap(), counts.executions, output);
            assert_eq!(found, (Some(ending), expected, port.output), "{text} {config:?}");
        }
    }
}
