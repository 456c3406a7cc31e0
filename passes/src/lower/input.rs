//! How Masfix and AMA read: with a byte of look-ahead, by decimal numbers and by whole lines.

use crate::brainfuck::dialect::Eof;
use crate::micro::Operator::{Add, Multiply, Subtract};
use crate::micro::Relation::{Equal, Greater, GreaterOrEqual};
use crate::micro::{Address, Assembler, Mark, Op};

/// How one program reads. Each result is left in the accumulator.
#[derive(Clone, Copy)]
pub struct Input {
    /// Whether the program ever peeks or reads a number; if not, a read is only a read.
    pub looks_ahead: bool,
    pub eof: Eof,
}

impl Input {
    pub fn byte(self, asm: &mut Assembler) {
        if !self.looks_ahead {
            return asm.op(Op::Read);
        }
        let (held, next) = fill(asm);
        asm.copy(0, held);
        asm.load(next);
    }

    /// Jumps where a plain read would give its value for the end of input.
    pub fn byte_or(self, asm: &mut Assembler, at_end: Mark) {
        // Under `unchanged`, `ReadOr` would take 255 for the end, where these languages take 0.
        if self.looks_ahead || self.eof == Eof::Unchanged {
            self.byte(asm);
            asm.jump_if(Equal, self.end(asm), at_end);
        } else {
            asm.read_or(at_end);
        }
    }

    fn end(self, asm: &Assembler) -> u32 {
        if self.eof == Eof::MinusOne { asm.word().mask() } else { 0 }
    }

    pub fn peek(self, asm: &mut Assembler) {
        let (_, next) = fill(asm);
        asm.load(next);
    }

    /// Takes all the digits that come next. Unlike `Op::ReadDecimal` it passes over nothing, leaves
    /// the byte after the number unread, and saturates at the largest word.
    pub fn decimal(self, asm: &mut Assembler) {
        let [number, digit] = ["number read", "digit read"].map(|name| asm.variable(name));
        let largest = asm.word().mask();
        asm.routine("read decimal", |asm| {
            asm.copy(0, number);
            asm.repeat(|asm, done| {
                let (held, next) = fill(asm);
                asm.load(next);
                asm.apply(Subtract, u32::from(b'0'));
                asm.jump_if(Greater, 9, done);
                asm.dump(digit);
                asm.copy(0, held);

                let (saturate, fits) = (asm.mark(), asm.mark());
                asm.load(number);
                asm.jump_if(Greater, largest / 10, saturate);
                asm.apply(Multiply, 10);
                asm.apply(Add, digit);
                asm.jump_if(GreaterOrEqual, digit, fits);
                asm.place(saturate);
                asm.load(largest);
                asm.place(fits);
                asm.dump(number);
            });
            asm.load(number);
        });
    }

    /// Runs `each`, which must keep the accumulator, on every byte up to and with the next newline.
    pub fn line(self, asm: &mut Assembler, each: impl FnOnce(&mut Assembler)) {
        asm.repeat(|asm, done| {
            self.byte_or(asm, done);
            each(asm);
            asm.jump_if(Equal, u32::from(b'\n'), done);
        });
    }
}

/// Makes sure that a byte is held. Gives the flag that says so, and the byte.
fn fill(asm: &mut Assembler) -> (Address, Address) {
    let [held, next] = ["look-ahead held", "look-ahead"].map(|name| asm.variable(name));
    asm.load(held);
    asm.when(Equal, 0, |asm| {
        asm.op(Op::Read);
        asm.dump(next);
        asm.copy(1, held);
    });
    (held, next)
}
