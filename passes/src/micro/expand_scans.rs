//! Expands decimal input into a loop over bytes.

use super::Operator::{Add, Multiply, Subtract};
use super::Relation::{Equal, Greater, Less};
use super::{Assembler, Mark, MicroProgram, Op};

pub fn expand_scans(program: &MicroProgram) -> MicroProgram {
    let kept = |op| !matches!(op, Op::ReadDecimal(_));
    Assembler::rewrite(program, kept, |asm, index, op| match op {
        Op::ReadDecimal(target) => {
            // With no digit the number is 0, which is all that the next instruction needs.
            let at_end = (target.index() != index + 1).then(|| asm.instruction(target.index()));
            scan(asm, program.natural, at_end);
        }
        _ => unreachable!("{op:?} is kept"),
    })
}

/// One loop both passes over what precedes the number and takes its digits, so that there is one
/// read and one test for a digit.
fn scan(asm: &mut Assembler, natural: bool, at_end: Option<Mark>) {
    let [number, digit, found] =
        ["number read", "digit read", "digit found"].map(|name| asm.variable(name));
    asm.routine("read decimal", |asm| {
        asm.copy(0, number);
        asm.dump(found);
        asm.repeat(|asm, done| {
            let (again, no_digit) = (asm.here(), asm.mark());
            asm.read_or(done);
            // A word wraps to a value above 9, but a natural must not go below zero.
            if natural {
                asm.jump_if(Less, u32::from(b'0'), no_digit);
                asm.jump_if(Greater, u32::from(b'9'), no_digit);
                asm.apply(Subtract, u32::from(b'0'));
            } else {
                asm.apply(Subtract, u32::from(b'0'));
                asm.jump_if(Greater, 9, no_digit);
            }
            asm.dump(digit);
            asm.update(number, Multiply, 10);
            asm.update(number, Add, digit);
            asm.copy(1, found);
            asm.jump(again);

            asm.place(no_digit);
            asm.load(found);
            asm.jump_unless(Equal, 0, done);
        });
    });
    if let Some(at_end) = at_end {
        asm.load(found);
        asm.jump_if(Equal, 0, at_end);
    }
    asm.load(number);
}
