//! Lowers Masfix. The register `m` is not stored: each use of it goes to memory through `h`.

use super::Options;
use super::input::Input;
use super::routines::bit;
use crate::brainfuck::dialect::Width;
use crate::lang::masfix::{
    Condition, Data, Instruction, MasfixProgram, Operator, Register, Target,
};
use crate::micro::{self, Assembler, Comparison, Op, Operand, Place, Relation};

const WORD: Width = Width::W16;

pub fn lower(program: &MasfixProgram, options: Options) -> micro::MicroProgram {
    let looks_ahead = program.instructions.iter().any(|located| {
        matches!(located.instruction, Instruction::PeekChar(_) | Instruction::InUnsigned(_))
    });
    let input = Input { looks_ahead, eof: options.eof };
    Assembler::translate(WORD, program.instructions.len(), |asm| {
        for &byte in &program.preamble {
            asm.load(u32::from(byte));
            asm.op(Op::Write);
        }
        super::each(asm, &program.instructions, |asm, index, instruction| {
            Lowering { asm, index, input, literal: program.literal }.instruction(instruction);
        });
    })
}

struct Lowering<'a> {
    asm: &'a mut Assembler,
    index: usize,
    input: Input,
    literal: bool,
}

impl Lowering<'_> {
    fn instruction(&mut self, instruction: Instruction) {
        match instruction {
            Instruction::Assign(register, modifier, target) => {
                self.assign(register, modifier, target);
            }
            Instruction::Branch(tested, condition, target) => {
                let next = self.asm.instruction(self.index + 1);
                self.load(Target::Register(tested.into()));
                self.asm.jump_unless(comparison(condition), 0, next);
                self.assign(Register::P, None, target);
            }
            Instruction::Compare { into, left, condition, right } => {
                let (test, mut right) = (comparison(condition), self.target(right));
                self.load(Target::Register(left.into()));
                if self.literal && test.signed {
                    self.asm.apply(micro::Operator::Subtract, right);
                    right = Operand::Immediate(0);
                }
                self.asm.truth(test, right);
                self.dump(into);
            }
            Instruction::OutChar(target) => {
                self.load(target);
                self.asm.op(Op::Write);
            }
            Instruction::OutUnsigned(target) => {
                self.load(target);
                self.asm.op(Op::WriteDecimal);
            }
            Instruction::InChar(into) => {
                self.input.byte(self.asm);
                self.dump(into);
            }
            Instruction::PeekChar(into) => {
                self.input.peek(self.asm);
                self.dump(into);
            }
            Instruction::InUnsigned(into) => {
                self.input.decimal(self.asm);
                self.dump(into);
            }
            Instruction::InLine => self.input.line(self.asm, |_| {}),
            Instruction::Swap => {
                let (m, r) = (self.data(Data::M), self.data(Data::R));
                let old_m = self.asm.variable("target");
                self.asm.copy(m, old_m);
                self.asm.copy(r, m);
                self.asm.copy(old_m, r);
            }
        }
    }

    fn assign(&mut self, register: Register, modifier: Option<Operator>, target: Target) {
        let target = self.target(target);
        match (self.register(register), modifier) {
            (Operand::Memory(place), None) => self.asm.copy(target, place),
            (Operand::Memory(place), Some(operator)) => {
                self.compute(place.into(), operator, target);
                self.asm.dump(place);
            }
            (p, modifier) => {
                let number = modifier.map_or(target, |operator| self.result(p, operator, target));
                self.asm.jump_to_number(0, number);
            }
        }
    }

    fn data(&mut self, data: Data) -> Place {
        match data {
            Data::R => Place::Direct(self.asm.variable("r")),
            Data::M => Place::Indirect(self.asm.variable("h")),
        }
    }

    /// `p` is a constant.
    fn register(&mut self, register: Register) -> Operand {
        match register {
            Register::H => self.asm.variable("h").into(),
            Register::M => self.data(Data::M).into(),
            Register::R => self.data(Data::R).into(),
            Register::P => WORD.wrap(self.index as u32).into(),
        }
    }

    fn target(&mut self, target: Target) -> Operand {
        match target {
            Target::Immediate(value) => u32::from(value).into(),
            Target::Register(register) => self.register(register),
            Target::Operation(register, operator, value) => {
                let left = self.register(register);
                self.result(left, operator, u32::from(value).into())
            }
        }
    }

    fn load(&mut self, target: Target) {
        let operand = self.target(target);
        self.asm.load(operand);
    }

    fn dump(&mut self, into: Data) {
        let place = self.data(into);
        self.asm.dump(place);
    }

    /// An operand that holds the result. Constants are folded, so that a jump relative to `p` is
    /// not a computed one.
    fn result(&mut self, left: Operand, operator: Operator, right: Operand) -> Operand {
        if let (Operand::Immediate(left), Operand::Immediate(right)) = (left, right) {
            return fold(left, operator, right, self.count_mask()).into();
        }
        let target = self.asm.variable("target");
        self.compute(left, operator, right);
        self.asm.dump(target);
        target.into()
    }

    /// Leaves the result in the accumulator.
    fn compute(&mut self, left: Operand, operator: Operator, right: Operand) {
        let counts = matches!(operator, Operator::ShiftLeft | Operator::ShiftRight | Operator::Bit);
        let right = if counts { self.count(right) } else { right };
        self.asm.load(left);
        let operator = match operator {
            Operator::Add => micro::Operator::Add,
            Operator::Subtract => micro::Operator::Subtract,
            Operator::Times => micro::Operator::Multiply,
            Operator::And => micro::Operator::And,
            Operator::Or => micro::Operator::Or,
            Operator::Xor => micro::Operator::Xor,
            Operator::ShiftLeft => micro::Operator::ShiftLeft,
            Operator::ShiftRight => micro::Operator::ShiftRight,
            Operator::Bit => return bit(self.asm, right),
        };
        self.asm.apply(operator, right);
    }

    /// Shift and bit counts are taken modulo 32, or modulo 64 as the specification has it.
    fn count_mask(&self) -> u32 {
        if self.literal { 63 } else { 31 }
    }

    fn count(&mut self, operand: Operand) -> Operand {
        if let Operand::Immediate(count) = operand {
            return (count & self.count_mask()).into();
        }
        let count = self.asm.variable("count");
        self.asm.load(operand);
        self.asm.apply(micro::Operator::And, self.count_mask());
        self.asm.dump(count);
        count.into()
    }
}

fn fold(left: u32, operator: Operator, right: u32, count_mask: u32) -> u32 {
    let count = right & count_mask;
    WORD.wrap(match operator {
        Operator::Add => left + right,
        Operator::Subtract => left.wrapping_sub(right),
        Operator::Times => left * right,
        Operator::And => left & right,
        Operator::Or => left | right,
        Operator::Xor => left ^ right,
        Operator::ShiftLeft => left.unbounded_shl(count),
        Operator::ShiftRight => left.unbounded_shr(count),
        Operator::Bit => left.unbounded_shr(count) & 1,
    })
}

fn comparison(condition: Condition) -> Comparison {
    match condition {
        Condition::Eq => Relation::Equal.into(),
        Condition::Ne => Relation::NotEqual.into(),
        Condition::Lt => Comparison::signed(Relation::Less),
        Condition::Le => Comparison::signed(Relation::LessOrEqual),
        Condition::Gt => Comparison::signed(Relation::Greater),
        Condition::Ge => Comparison::signed(Relation::GreaterOrEqual),
        Condition::Ab => Relation::Greater.into(),
        Condition::Ae => Relation::GreaterOrEqual.into(),
        Condition::Bl => Relation::Less.into(),
        Condition::Be => Relation::LessOrEqual.into(),
    }
}
