//! Shares equal runs of operations that end in the same jump, such as the epilogues of a library's
//! routines. It is for a program whose computed jumps may go anywhere: each instruction is a case of
//! the dispatch loop there, so no pass on flow can join them.

use std::collections::HashMap;

use crate::micro::{MicroProgram, Op, Position};

/// Leads every way into a run to its last copy, which leaves the others unreachable.
pub fn merge_tails(program: &mut MicroProgram) {
    let length = program.instructions.len();
    let mut copies: Vec<_> = (0..=length as u32 + 1).map(Position).collect();
    let mut seen = HashMap::new();
    for (index, instruction) in program.instructions.iter().enumerate().rev() {
        let (next, after_next) = (Some(copies[index + 1]), Some(copies[index + 2]));
        let successors = match instruction.op {
            Op::Jump(_) | Op::JumpVia(..) => [None, None],
            Op::SkipIf(..) => [next, after_next],
            _ => [next, None],
        };
        copies[index] = *seen.entry((instruction.op, successors)).or_insert(copies[index]);
    }
    for target in program.tables.iter().flat_map(|table| &table.targets) {
        if copies[target.index()] != *target {
            program.instructions[target.index()].op = Op::Jump(copies[target.index()]);
        }
    }
    for target in program.targets_mut() {
        *target = copies.get(target.index()).copied().unwrap_or(*target);
    }
}
