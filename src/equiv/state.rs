//! The state of two programs at the moment they need more input.
//!
//! Two inputs that lead to the same state need only one of them continued. That is what lets a
//! finite search prove two filters equal on inputs of every length.

use tapesmith_passes::brainfuck::Code;
use tapesmith_passes::brainfuck::Command;
use tapesmith_passes::brainfuck::dialect::Dialect;
use tapesmith_passes::lang;
use tapesmith_vm::{Config, Engine, reference, source};

use super::Comparand;
use super::feed::Feed;
use super::trace::TRACED_STEPS;
use crate::behaviour::End;

#[derive(PartialEq, Eq, Hash)]
pub struct State {
    /// Each program's machine, and what it has printed that the other has not yet.
    sides: [(Machine, Vec<u8>); 2],
}

#[derive(PartialEq, Eq, Hash)]
enum Machine {
    Ended(End),
    /// At a `,`. The cells other than the one it overwrites are listed if they are not zero.
    Brainfuck {
        position: usize,
        pointer: i64,
        cells: Vec<(i64, u32)>,
    },
    /// At an instruction that will read `unread` and then more.
    Source {
        state: Vec<u32>,
        unread: Vec<u8>,
    },
}

impl State {
    /// `None` if it takes too long to get there.
    pub fn after(input: &[u8], programs: [Comparand; 2], dialect: Dialect) -> Option<Self> {
        let [first, second] = programs.map(|program| match program {
            Comparand::Brainfuck(program) => brainfuck_after(input, program, dialect),
            Comparand::Source(program) => source_after(input, program, dialect),
        });
        let mut sides = [first?, second?];
        let common =
            sides[0].1.iter().zip(&sides[1].1).take_while(|(left, right)| left == right).count();
        for (_, output) in &mut sides {
            output.drain(..common);
        }
        Some(Self { sides })
    }

    /// Whether nothing that follows counts, because a program has faulted and the other has printed
    /// as much.
    pub fn is_settled(&self) -> bool {
        self.sides
            .iter()
            .any(|(machine, ahead)| *machine == Machine::Ended(End::Fault) && ahead.is_empty())
    }

    /// Roughly how much memory it takes.
    pub fn bytes(&self) -> usize {
        let heap = |(machine, ahead): &(Machine, Vec<u8>)| {
            ahead.capacity()
                + match machine {
                    Machine::Ended(_) => 0,
                    Machine::Brainfuck { cells, .. } => size_of_val(cells.as_slice()),
                    Machine::Source { state, unread } => {
                        size_of_val(state.as_slice()) + unread.len()
                    }
                }
        };
        2 * (size_of::<Self>() + self.sides.iter().map(heap).sum::<usize>())
    }
}

fn brainfuck_after(input: &[u8], program: &Code, dialect: Dialect) -> Option<(Machine, Vec<u8>)> {
    let config =
        Config { max_steps: Some(TRACED_STEPS), ..Config::new(Engine::Reference, dialect) };
    let mut machine = reference::Machine::new(program, &config);
    let mut feed = Feed::new(input);
    while !feed.unread.is_empty()
        || program.commands().get(machine.position()) != Some(&Command::Read)
    {
        if let Some(ending) = machine.step(&mut feed).ok()? {
            return ended(ending.into(), feed);
        }
    }
    let (tape, position, pointer) = (machine.snapshot(), machine.position(), machine.pointer());
    let cells =
        (tape.first..).zip(tape.cells).filter(|&(at, value)| at != pointer && value != 0).collect();
    Some((Machine::Brainfuck { position, pointer, cells }, feed.output))
}

fn source_after(
    input: &[u8],
    program: &lang::SourceProgram,
    dialect: Dialect,
) -> Option<(Machine, Vec<u8>)> {
    // One instruction may read many bytes, so only running it shows that it needs more.
    let start = || (source::Machine::new(program, dialect), Feed::new(input));
    let (mut machine, mut feed) = start();
    let mut steps = 0;
    loop {
        let ending = machine.step(&mut feed).ok()?;
        match ending {
            _ if feed.starved => break,
            Some(ending) => return ended(ending.into(), feed),
            None if steps == TRACED_STEPS => return None,
            None => steps += 1,
        }
    }
    let (mut machine, mut feed) = start();
    for _ in 0..steps {
        machine.step(&mut feed).ok()?;
    }
    Some((Machine::Source { state: machine.state(), unread: feed.unread.to_vec() }, feed.output))
}

fn ended(end: End, feed: Feed) -> Option<(Machine, Vec<u8>)> {
    (!end.is_limit()).then_some((Machine::Ended(end), feed.output))
}
