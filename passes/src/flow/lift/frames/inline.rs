//! Writes out each chain of calls, so that every frame is at fixed addresses and can become
//! variables.

use std::collections::{BTreeMap, BTreeSet};

use super::{Activation, Control};
use crate::micro::{Assembler, Mark, MicroProgram, Op, Operand, Place};

/// An instruction that walks to an address costs some twenty times one on variables, so this many
/// copies still come out shorter.
const MOST_GROWTH: usize = 10;

/// Gives nothing if a pointer would be left, or the copies would be too many.
pub fn inline(program: &MicroProgram, main: &Activation) -> Option<MicroProgram> {
    let (mut reached, mut copies, mut pending) = (BTreeSet::new(), 0, vec![main]);
    while let Some(activation) = pending.pop() {
        for (&index, step) in &activation.steps {
            if let Some(Operand::Memory(_)) = program.instructions[index].op.operand() {
                step.address?;
            }
            if let Control::Call(callee) = &step.control {
                pending.push(callee);
            }
            reached.insert(index);
            copies += 1;
        }
    }
    (copies <= MOST_GROWTH * reached.len()).then(|| {
        Assembler::translate(program.word, 0, |asm| {
            asm.inherit(program);
            write(asm, program, main, asm.end());
        })
    })
}

fn write(asm: &mut Assembler, program: &MicroProgram, activation: &Activation, back: Mark) {
    let marks: BTreeMap<_, _> = activation.steps.keys().map(|&index| (index, asm.mark())).collect();
    // An instruction that is missing lies past the end, or after a call that never returns.
    let end = asm.end();
    let mark = |index: usize| marks.get(&index).copied().unwrap_or(end);
    asm.jump(mark(activation.entry));
    for (&index, step) in &activation.steps {
        let instruction = program.instructions[index];
        asm.place(mark(index));
        asm.set_origin(instruction.origin);
        let op = step.address.map_or(instruction.op, |at| instruction.op.at(Place::Direct(at)));
        match (&step.control, op) {
            (Control::Goto(target), _) => asm.jump(mark(*target)),
            (Control::Call(callee), _) => write(asm, program, callee, mark(index + 1)),
            (Control::Return, _) => asm.jump(back),
            (Control::Plain, _) => {
                match op {
                    Op::SkipIf(test, operand) => asm.jump_if(test, operand, mark(index + 2)),
                    Op::ReadOr(at_end) => asm.read_or(mark(at_end.index())),
                    _ => asm.op(op),
                }
                if !marks.contains_key(&(index + 1)) {
                    asm.jump(end);
                }
            }
        }
    }
}
