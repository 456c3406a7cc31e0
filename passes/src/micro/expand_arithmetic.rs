//! Expands compound arithmetic, the stacks and decimal output into additions and subtractions.
//!
//! Doubling a word is the only shift there is, so every routine takes its operand's bits from the
//! top, and runs for as many rounds as the word has bits. Comparisons and computed jumps are left
//! as they are, and more are made.

use super::Operator::{self, Add, Subtract};
use super::Relation::{Equal, GreaterOrEqual, Less};
use super::{Address, Assembler, MicroProgram, Op, Operand, Place};

pub fn expand_arithmetic(program: &MicroProgram) -> MicroProgram {
    let kept = |op| match op {
        Op::Apply(operator, _) => matches!(operator, Add | Subtract),
        Op::WriteDecimal | Op::Push | Op::Pop | Op::PushReturn | Op::PopReturn => false,
        _ => true,
    };
    let step = 1 + u32::from(program.ops().any(|op| op == Op::PushReturn));
    let data = Stack { pointer: "stack pointer", step, offset: 0 };
    let returns = Stack { pointer: "return stack pointer", step, offset: 1 };
    Assembler::rewrite(program, kept, |asm, _, op| match op {
        Op::Apply(operator, operand) => apply(asm, operator, operand),
        Op::WriteDecimal => write_decimal(asm),
        Op::Push => data.push(asm),
        Op::Pop => data.pop(asm),
        Op::PushReturn => returns.push(asm),
        Op::PopReturn => returns.pop(asm),
        _ => unreachable!("{op:?} is kept"),
    })
}

/// The variables that the routines work in. They use up `left` and `right`.
#[derive(Clone, Copy)]
struct Work {
    left: Address,
    right: Address,
    result: Address,
    rounds: Address,
}

impl Work {
    fn new(asm: &mut Assembler) -> Self {
        let [left, right, result, rounds] =
            ["left", "right", "result", "rounds"].map(|name| asm.variable(name));
        Self { left, right, result, rounds }
    }

    /// Starts `result` at 0, and for each round doubles it, runs `body` and doubles `left`.
    fn for_top_bits(self, asm: &mut Assembler, body: impl FnOnce(&mut Assembler)) {
        asm.copy(0, self.result);
        asm.count_down(self.rounds, |asm| {
            double(asm, self.result);
            body(asm);
            double(asm, self.left);
        });
        asm.load(self.result);
    }

    fn for_all_bits(self, asm: &mut Assembler, body: impl FnOnce(&mut Assembler)) {
        asm.copy(asm.word().bits(), self.rounds);
        self.for_top_bits(asm, body);
    }
}

fn double(asm: &mut Assembler, word: Address) {
    asm.update(word, Add, word);
}

fn when_top_bit(asm: &mut Assembler, word: Address, then: impl FnOnce(&mut Assembler)) {
    asm.load(word);
    asm.when(GreaterOrEqual, asm.word().sign_bit(), then);
}

fn apply(asm: &mut Assembler, operator: Operator, operand: Operand) {
    let work = Work::new(asm);
    asm.dump(work.left);
    asm.copy(operand, work.right);
    match operator {
        Add | Subtract => unreachable!("{operator:?} is kept"),
        Operator::Multiply => multiply(asm, work),
        Operator::Divide => divide(asm, work),
        Operator::Remainder => remainder(asm, work),
        Operator::SignedDivide => by_magnitude(asm, work, true, divide),
        Operator::SignedRemainder => by_magnitude(asm, work, false, remainder),
        Operator::And => and(asm, work),
        Operator::Or => sum_less_common_bits(asm, work, 1),
        Operator::Xor => sum_less_common_bits(asm, work, 2),
        Operator::ShiftLeft => shift_left(asm, work),
        Operator::ShiftRight => shift_right(asm, work),
    }
}

fn multiply(asm: &mut Assembler, work: Work) {
    asm.routine("multiply", |asm| {
        work.for_all_bits(asm, |asm| {
            when_top_bit(asm, work.left, |asm| asm.update(work.result, Add, work.right));
        });
    });
}

/// Long division. It also leaves the remainder in its variable, which after k rounds is below 2^k,
/// so doubling it never overflows.
fn divide(asm: &mut Assembler, work: Work) {
    let remainder = asm.variable("remainder");
    asm.routine("divide", |asm| {
        asm.copy(0, remainder);
        work.for_all_bits(asm, |asm| {
            double(asm, remainder);
            when_top_bit(asm, work.left, |asm| asm.update(remainder, Add, 1));
            asm.load(remainder);
            asm.when(GreaterOrEqual, work.right, |asm| {
                asm.update(remainder, Subtract, work.right);
                asm.update(work.result, Add, 1);
            });
        });
    });
}

fn remainder(asm: &mut Assembler, work: Work) {
    divide(asm, work);
    let remainder = asm.variable("remainder");
    asm.load(remainder);
}

/// Runs `unsigned` on the operands' magnitudes. Each negative operand negates the result, but the
/// right one only if `right_counts`.
fn by_magnitude(
    asm: &mut Assembler,
    work: Work,
    right_counts: bool,
    unsigned: fn(&mut Assembler, Work),
) {
    let name = if right_counts { "signed divide" } else { "signed remainder" };
    let negatives = asm.variable("negative operands");
    asm.routine(name, |asm| {
        asm.copy(0, negatives);
        for (operand, counts) in [(work.left, true), (work.right, right_counts)] {
            when_top_bit(asm, operand, |asm| {
                asm.negate(operand);
                if counts {
                    asm.update(negatives, Add, 1);
                }
            });
        }
        unsigned(asm, work);
        asm.dump(work.result);
        asm.load(negatives);
        asm.when(Equal, 1, |asm| asm.negate(work.result));
        asm.load(work.result);
    });
}

fn and(asm: &mut Assembler, work: Work) {
    asm.routine("and", |asm| {
        work.for_all_bits(asm, |asm| {
            when_top_bit(asm, work.left, |asm| {
                when_top_bit(asm, work.right, |asm| asm.update(work.result, Add, 1));
            });
            double(asm, work.right);
        });
    });
}

/// a | b = a + b - (a & b), and a ^ b = a + b - 2 (a & b).
fn sum_less_common_bits(asm: &mut Assembler, work: Work, times: usize) {
    let sum = asm.variable("sum");
    asm.load(work.left);
    asm.apply(Add, work.right);
    asm.dump(sum);
    and(asm, work);
    asm.load(sum);
    for _ in 0..times {
        asm.apply(Subtract, work.result);
    }
}

/// Brings a larger shift count down to the word's width, which has the same effect.
fn limit_count(asm: &mut Assembler, count: Address) {
    let bits = asm.word().bits();
    asm.load(count);
    asm.when(GreaterOrEqual, bits, |asm| asm.copy(bits, count));
}

fn shift_left(asm: &mut Assembler, work: Work) {
    asm.routine("shift left", |asm| {
        limit_count(asm, work.right);
        asm.count_down(work.right, |asm| double(asm, work.left));
        asm.load(work.left);
    });
}

fn shift_right(asm: &mut Assembler, work: Work) {
    asm.routine("shift right", |asm| {
        limit_count(asm, work.right);
        asm.load(asm.word().bits());
        asm.apply(Subtract, work.right);
        asm.dump(work.rounds);
        work.for_top_bits(asm, |asm| {
            when_top_bit(asm, work.left, |asm| asm.update(work.result, Add, 1));
        });
    });
}

/// Finds each digit by subtracting its power of ten, at most nine times.
fn write_decimal(asm: &mut Assembler) {
    let [number, rest, digit] = ["number", "rest", "digit"].map(|name| asm.variable(name));
    asm.dump(number);
    asm.routine("write decimal", |asm| {
        asm.copy(number, rest);
        for power in (1..=asm.word().mask().ilog10()).rev().map(|place| 10u32.pow(place)) {
            asm.load(number);
            asm.when(GreaterOrEqual, power, |asm| {
                asm.copy(u32::from(b'0'), digit);
                asm.repeat(|asm, done| {
                    asm.load(rest);
                    asm.jump_if(Less, power, done);
                    asm.update(rest, Subtract, power);
                    asm.update(digit, Add, 1);
                });
                asm.load(digit);
                asm.op(Op::Write);
            });
        }
        asm.load(rest);
        asm.apply(Add, u32::from(b'0'));
        asm.op(Op::Write);
        asm.load(number);
    });
}

/// A stack that grows down from the highest address. Two stacks take alternate words.
#[derive(Clone, Copy)]
struct Stack {
    /// The name of the variable that has the top's address less `offset`. It starts at 0.
    pointer: &'static str,
    step: u32,
    offset: u32,
}

impl Stack {
    fn push(self, asm: &mut Assembler) {
        let [pointer, value] = [self.pointer, "stack value"].map(|name| asm.variable(name));
        asm.dump(value);
        asm.update(pointer, Subtract, self.step);
        let top = self.top(asm, pointer);
        asm.copy(value, top);
    }

    fn pop(self, asm: &mut Assembler) {
        let [pointer, value] = [self.pointer, "stack value"].map(|name| asm.variable(name));
        let top = self.top(asm, pointer);
        asm.copy(top, value);
        asm.update(pointer, Add, self.step);
        asm.load(value);
    }

    fn top(self, asm: &mut Assembler, pointer: Address) -> Place {
        if self.offset == 0 {
            return Place::Indirect(pointer);
        }
        let address = asm.variable("stack address");
        asm.load(pointer);
        asm.apply(Add, self.offset);
        asm.dump(address);
        Place::Indirect(address)
    }
}
