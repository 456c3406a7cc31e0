//! Arithmetic that the languages have and micro assembly lacks. Each works on the accumulator.

use crate::brainfuck::dialect::Width;
use crate::micro::Operator::{Add, And, Divide, ShiftLeft, ShiftRight, Subtract};
use crate::micro::Relation::{Equal, GreaterOrEqual, Less};
use crate::micro::{Address, Assembler, Operand};

/// The floor of the square root of an unsigned word.
pub fn square_root(asm: &mut Assembler) {
    let [square, root] = ["square", "root"].map(|name| asm.variable(name));
    asm.dump(square);
    asm.routine("square root", |asm| {
        asm.copy(0, root);
        match asm.word() {
            Width::W8 => root_by_odd_numbers(asm, square, root),
            Width::W16 | Width::W32 => root_by_bits(asm, square, root),
        }
        asm.load(root);
    });
}

/// The first n odd numbers add up to n². It is the shorter way, and a byte needs at most 15 rounds.
fn root_by_odd_numbers(asm: &mut Assembler, square: Address, root: Address) {
    let odd = asm.variable("odd number");
    asm.copy(1, odd);
    asm.repeat(|asm, done| {
        asm.load(square);
        asm.jump_if(Less, odd, done);
        asm.update(square, Subtract, odd);
        asm.update(odd, Add, 2);
        asm.update(root, Add, 1);
    });
}

/// The schoolbook method in base 2: one round for each bit of the root.
fn root_by_bits(asm: &mut Assembler, square: Address, root: Address) {
    let [bit, trial] = ["root bit", "trial"].map(|name| asm.variable(name));
    asm.copy(asm.word().sign_bit() >> 1, bit);
    asm.repeat(|asm, done| {
        asm.load(bit);
        asm.jump_if(Equal, 0, done);
        asm.apply(Add, root);
        asm.dump(trial);
        asm.update(root, ShiftRight, 1);
        asm.load(square);
        asm.when(GreaterOrEqual, trial, |asm| {
            asm.update(square, Subtract, trial);
            asm.update(root, Add, bit);
        });
        asm.update(bit, ShiftRight, 2);
    });
}

/// The floor of the square root of a natural number, by Newton's method. The guesses fall until
/// they reach the root, and while far from it each is about half of the last.
pub fn natural_square_root(asm: &mut Assembler) {
    let [square, root] = ["square", "root"].map(|name| asm.variable(name));
    asm.dump(square);
    asm.routine("square root", |asm| {
        asm.copy(square, root);
        asm.repeat(|asm, done| {
            asm.jump_if(Equal, 0, done);
            asm.load(square);
            asm.apply(Divide, root);
            asm.apply(Add, root);
            asm.apply(Divide, 2);
            asm.jump_if(GreaterOrEqual, root, done);
            asm.dump(root);
        });
        asm.load(root);
    });
}

/// Rotates left by a count between 1 and the word's width less 1.
pub fn rotate_left(asm: &mut Assembler, count: u32) {
    let [whole, wrapped] = ["rotated", "wrapped bits"].map(|name| asm.variable(name));
    asm.dump(whole);
    asm.apply(ShiftRight, asm.word().bits() - count);
    asm.dump(wrapped);
    asm.load(whole);
    asm.apply(ShiftLeft, count);
    asm.apply(Add, wrapped);
}

/// The bit at `position`, as 0 or 1.
pub fn bit(asm: &mut Assembler, position: impl Into<Operand>) {
    asm.apply(ShiftRight, position);
    asm.apply(And, 1);
}
