//! The *head* of a program: its first whole statements, as far as they read nothing and end.
//!
//! It runs once and always alike. So other code that prints the same and leaves the same tape can
//! take its place in any program, even one that never ends, and one run of each is the proof.

use tapesmith_passes::brainfuck::Command;
use tapesmith_passes::brainfuck::dialect::{Dialect, TapeShape};
use tapesmith_passes::brainfuck::machine::{Machine, Stop};

/// How many steps a head may take, and code in its place: some 30 ms, and a second.
const STEPS: u64 = 10_000_000;
const REPLACEMENT_STEPS: u64 = 300_000_000;

/// All that the rest of the program can see of its head.
#[derive(PartialEq, Eq)]
pub struct Effect {
    pub output: Vec<u8>,
    /// The cells that are not zero, by their distance from the pointer.
    cells: Vec<(isize, u32)>,
    /// Only on a tape with an edge.
    pointer: Option<isize>,
}

/// How many commands the head has.
pub fn length(commands: &[Command], dialect: Dialect) -> usize {
    let mut machine = Machine::new(commands, dialect);
    let mut length = 0;
    while length < commands.len() && machine.run(machine.end_of_statement(), STEPS) == Stop::End {
        length = machine.next;
    }
    length
}

pub fn effect(head: &[Command], dialect: Dialect) -> Option<Effect> {
    let mut machine = Machine::new(head, dialect);
    (machine.run(head.len(), REPLACEMENT_STEPS) == Stop::End).then_some(())?;
    let tape = machine.tape;
    let cells = (-(tape.index as isize)..).zip(tape.cells.iter().copied());
    Some(Effect {
        output: machine.output,
        cells: cells.filter(|&(_, value)| value != 0).collect(),
        pointer: (dialect.tape == TapeShape::Right).then(|| tape.pointer()),
    })
}
