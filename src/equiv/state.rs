//! The state of two programs at the moment they need more input.
//!
//! Two inputs that lead to the same state need only one of them continued. That is what lets a
//! finite search prove two filters equal on inputs of every length.

use tapesmith_passes::brainfuck::dialect::TapeShape;
use tapesmith_passes::brainfuck::{Code, Command};
use tapesmith_passes::lang::SourceProgram;
use tapesmith_vm::{Config, reference, source};

use super::Subject;
use super::feed::Feed;
use super::pair::Pair;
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
    /// At a `,`. The cells other than the one it overwrites are listed if they are not zero, by
    /// their distance from the pointer. Where that is matters only if the tape has an end.
    Brainfuck {
        position: usize,
        pointer: Option<i64>,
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
    pub fn after(input: &[u8], pair: &mut Pair) -> Option<Self> {
        let [first, second] = pair.sides.each_ref().map(|side| {
            let (config, mut feed) = (side.reference(TRACED_STEPS), Feed::new(side.program, input));
            let machine = match side.program.subject {
                Subject::Brainfuck(code) => brainfuck(code, &config, &mut feed, &mut pair.work),
                Subject::Source(code) => source(code, &config, &mut feed, &mut pair.work),
            };
            Some((machine?, feed.output))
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

fn brainfuck(code: &Code, config: &Config, feed: &mut Feed, work: &mut u64) -> Option<Machine> {
    // A `,` that reads a number may be in the middle of it.
    if config.numeric {
        return None;
    }
    let mut machine = reference::Machine::new(code, config);
    while !feed.would_starve() || code.commands().get(machine.position()) != Some(&Command::Read) {
        *work += 1;
        if let Some(ending) = machine.step(feed).ok()? {
            return ended(ending.into());
        }
    }
    let (tape, pointer) = (machine.snapshot(), machine.pointer());
    let cells = (tape.first - pointer..).zip(tape.cells);
    Some(Machine::Brainfuck {
        position: machine.position(),
        pointer: (config.dialect.tape == TapeShape::Right).then_some(pointer),
        cells: cells.filter(|&(distance, value)| distance != 0 && value != 0).collect(),
    })
}

fn source(
    code: &SourceProgram,
    config: &Config,
    feed: &mut Feed,
    work: &mut u64,
) -> Option<Machine> {
    // One instruction may read many bytes, so only running it shows that it needs more.
    let (mut scout, mut scout_feed) = (source::Machine::new(code, config.dialect), feed.clone());
    loop {
        *work += 2;
        match scout.step(&mut scout_feed).ok()? {
            _ if scout_feed.starved() => break,
            Some(ending) => {
                *feed = scout_feed;
                return ended(ending.into());
            }
            None if scout.steps() > TRACED_STEPS => return None,
            None => {}
        }
    }
    let mut machine = source::Machine::new(code, config.dialect);
    for _ in 1..scout.steps() {
        machine.step(feed).ok()?;
    }
    Some(Machine::Source { state: machine.state(), unread: feed.unread.to_vec() })
}

fn ended(end: End) -> Option<Machine> {
    (!end.is_limit()).then_some(Machine::Ended(end))
}
