//! Lowers MCPC. The program counter is not stored: it reads as a constant, and a write jumps.

use super::Options;
use super::routines::{bit, rotate_left, square_root};
use crate::brainfuck::dialect::Width;
use crate::lang::mcpc::{Binary, Guard, Instruction, McpcProgram, Operand, Register, Unary};
use crate::micro::{self, Address, Assembler, Comparison, Op, Operator, Place, Relation};

const WORD: Width = Width::W8;

pub fn lower(program: &McpcProgram, options: Options) -> micro::MicroProgram {
    Assembler::translate(WORD, program.instructions.len(), |asm| {
        super::each(asm, &program.instructions, |asm, index, instruction| {
            Lowering { asm, index, options, literal: program.literal }.instruction(instruction);
        });
    })
}

struct Lowering<'a> {
    asm: &'a mut Assembler,
    index: usize,
    options: Options,
    literal: bool,
}

impl Lowering<'_> {
    fn instruction(&mut self, instruction: Instruction) {
        match instruction {
            Instruction::Load(out, value, guard) => {
                self.guard(guard);
                self.assign(out, u32::from(value).into());
            }
            Instruction::Increase(out, value, guard) => {
                self.guard(guard);
                self.add(out, Operand::Register(out), value.into());
            }
            Instruction::Jump(target, guard) => {
                self.guard(guard);
                let target = self.operand(target);
                self.assign(Register::PC, target);
            }
            Instruction::Skip(distance, guard) => {
                self.guard(guard);
                self.add(Register::PC, distance, self.index as u32 + u32::from(self.literal));
            }
            Instruction::Unary(out, operator, a) => {
                self.load(a);
                self.unary(operator);
                self.dump(out);
            }
            Instruction::Binary(out, a, operator, b) => {
                self.load(a);
                self.binary(operator, b);
                self.dump(out);
            }
            Instruction::Check(out, a, relation) => {
                self.load(a);
                self.asm.truth(Comparison::signed(relation), 0);
                self.dump(out);
            }
            Instruction::GetBit(out, a, position) => {
                self.load(a);
                bit(self.asm, u32::from(position));
                self.dump(out);
            }
            Instruction::SetBit(out, position, a) => self.set_bit(out, 1 << position, a),
            Instruction::Fetch(out, address) => {
                let place = self.memory_at(address);
                self.assign(out, place.into());
            }
            Instruction::Store(address, a) => {
                let (place, a) = (self.memory_at(address), self.register(a));
                self.asm.copy(a, place);
            }
            Instruction::Read(out) => {
                self.asm.op(Op::Read);
                if !self.options.runner_halts_at_eof {
                    let end = self.options.end_of_input(WORD);
                    self.asm.jump_if(Relation::Equal, end, self.asm.end());
                }
                self.dump(out);
            }
            Instruction::Poll(out) => self.assign(out, 1.into()),
            Instruction::Write(a) => {
                self.load(a);
                self.asm.op(Op::Write);
            }
            Instruction::Break => self.asm.jump(self.asm.end()),
            Instruction::Nop => {}
        }
    }

    /// Leaves the instruction unless the guard holds.
    fn guard(&mut self, guard: Guard) {
        if let Some(relation) = guard {
            let next = self.asm.instruction(self.index + 1);
            self.load(Register::RC);
            self.asm.jump_unless(Comparison::signed(relation), 0, next);
        }
    }

    /// A constant sum is folded, so that a skip by a constant is not a computed jump.
    fn add(&mut self, out: Register, operand: Operand, constant: u32) {
        match self.operand(operand) {
            micro::Operand::Immediate(value) => {
                self.assign(out, WORD.wrap(value + constant).into())
            }
            operand => {
                self.asm.load(operand);
                self.asm.apply(Operator::Add, WORD.wrap(constant));
                self.dump(out);
            }
        }
    }

    fn unary(&mut self, operator: Unary) {
        match operator {
            Unary::Copy => {}
            Unary::Not => self.asm.invert(),
            Unary::Inc => self.asm.apply(Operator::Add, 1),
            Unary::Dec => self.asm.apply(Operator::Subtract, 1),
            Unary::ShiftLeft => self.asm.apply(Operator::ShiftLeft, 1),
            Unary::ShiftRight => self.asm.apply(Operator::ShiftRight, 1),
            Unary::RotateLeft => rotate_left(self.asm, 1),
            Unary::RotateRight => rotate_left(self.asm, WORD.bits() - 1),
            Unary::Sqrt => square_root(self.asm),
        }
    }

    fn binary(&mut self, binary: Binary, b: Register) {
        let operator = match binary {
            Binary::And | Binary::Nand => Operator::And,
            Binary::Or | Binary::Nor => Operator::Or,
            Binary::Xor | Binary::Xnor => Operator::Xor,
            Binary::Add => Operator::Add,
            Binary::Subtract => Operator::Subtract,
            Binary::Multiply => Operator::Multiply,
            Binary::Divide => Operator::Divide,
            Binary::Remainder => Operator::Remainder,
        };
        let b = self.register(b);
        self.asm.apply(operator, b);
        if matches!(binary, Binary::Nand | Binary::Nor | Binary::Xnor) {
            self.asm.invert();
        }
    }

    fn set_bit(&mut self, out: Register, mask: u32, a: Register) {
        let (old, new) = (self.register(out), self.asm.variable("result"));
        self.asm.load(old);
        self.asm.apply(Operator::And, WORD.wrap(!mask));
        self.asm.dump(new);
        self.load(a);
        self.asm.when(Relation::NotEqual, 0, |asm| asm.update(new, Operator::Add, mask));
        self.assign(out, new.into());
    }

    fn variable(&mut self, register: Register) -> Option<Address> {
        (register != Register::PC).then(|| self.asm.variable(&register.to_string()))
    }

    fn register(&mut self, register: Register) -> micro::Operand {
        self.variable(register).map_or((self.index as u32).into(), Into::into)
    }

    fn operand(&mut self, operand: Operand) -> micro::Operand {
        match operand {
            Operand::Value(value) => u32::from(value).into(),
            Operand::Register(register) => self.register(register),
        }
    }

    fn memory_at(&mut self, address: Register) -> Place {
        self.variable(address).map_or(Address(self.index as u64).into(), Place::Indirect)
    }

    fn load(&mut self, register: Register) {
        let operand = self.register(register);
        self.asm.load(operand);
    }

    fn assign(&mut self, out: Register, value: micro::Operand) {
        match self.variable(out) {
            Some(out) => self.asm.copy(value, out),
            None => self.asm.jump_to_number(0, value),
        }
    }

    fn dump(&mut self, out: Register) {
        match self.variable(out) {
            Some(out) => self.asm.dump(out),
            None => self.asm.jump_to_accumulator(),
        }
    }
}
