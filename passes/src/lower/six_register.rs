//! Lowers six-register assembly.

use super::routines::square_root;
use crate::lang::six_register::{
    Instruction, Operand, Operator, Place, Register, SixRegisterProgram,
};
use crate::micro::{self, Address, Assembler, Comparison, Op, Relation};

pub fn lower(program: &SixRegisterProgram) -> micro::MicroProgram {
    Assembler::translate(program.word.width, program.instructions.len(), |asm| {
        super::each(asm, &program.instructions, |asm, index, instruction| {
            Lowering { asm, index, signed: program.word.signed }.instruction(instruction);
        });
    })
}

struct Lowering<'a> {
    asm: &'a mut Assembler,
    index: usize,
    signed: bool,
}

impl Lowering<'_> {
    fn instruction(&mut self, instruction: Instruction) {
        match instruction {
            Instruction::Arithmetic(operator, register, operand) => {
                let (register, operand) = (self.register(register), self.operand(operand));
                self.asm.update(register, self.operator(operator), operand);
            }
            Instruction::Abs(register) if self.signed => {
                let register = self.register(register);
                self.asm.load(register);
                self.asm.when(Comparison::signed(Relation::Less), 0, |asm| asm.negate(register));
            }
            Instruction::Abs(_) | Instruction::Nop => {}
            Instruction::Sqr(register) => {
                self.load(Operand::Place(Place::Register(register)));
                square_root(self.asm);
                self.dump(register);
            }
            Instruction::Mov(place, operand) => {
                let (place, operand) = (self.place(place), self.operand(operand));
                self.asm.copy(operand, place);
            }
            Instruction::Push(operand) => {
                self.load(operand);
                self.asm.op(Op::Push);
            }
            Instruction::Pop(register) => {
                self.asm.op(Op::Pop);
                self.dump(register);
            }
            Instruction::Top(register) => {
                self.asm.op(Op::Pop);
                self.dump(register);
                self.asm.op(Op::Push);
            }
            Instruction::Jmp(operand) => {
                let number = self.operand(operand);
                self.asm.jump_to_number(1, number);
            }
            Instruction::Goto(index) => self.asm.jump(self.asm.instruction(index)),
            Instruction::Write(operand) => {
                self.load(operand);
                self.asm.op(Op::Write);
            }
            Instruction::Read(register) => {
                self.asm.op(Op::Read);
                self.dump(register);
            }
            Instruction::SkipIf(relation, left, right) => {
                let test = if self.signed { Comparison::signed(relation) } else { relation.into() };
                let right = self.operand(right);
                self.load(left);
                self.asm.jump_if(test, right, self.asm.instruction(self.index + 2));
            }
        }
    }

    fn operator(&self, operator: Operator) -> micro::Operator {
        match operator {
            Operator::Add => micro::Operator::Add,
            Operator::Sub => micro::Operator::Subtract,
            Operator::Mul => micro::Operator::Multiply,
            Operator::Div if self.signed => micro::Operator::SignedDivide,
            Operator::Mod if self.signed => micro::Operator::SignedRemainder,
            Operator::Div => micro::Operator::Divide,
            Operator::Mod => micro::Operator::Remainder,
        }
    }

    fn register(&mut self, register: Register) -> Address {
        self.asm.variable(register.name())
    }

    fn place(&mut self, place: Place) -> micro::Place {
        match place {
            Place::Register(register) => micro::Place::Direct(self.register(register)),
            Place::Memory(address) => micro::Place::Direct(Address(address.into())),
            Place::MemoryAt(register) => micro::Place::Indirect(self.register(register)),
        }
    }

    fn operand(&mut self, operand: Operand) -> micro::Operand {
        match operand {
            Operand::Constant(value) => value.into(),
            Operand::Ip => self.asm.word().wrap(self.index as u32 + 1).into(),
            Operand::Place(place) => self.place(place).into(),
        }
    }

    fn load(&mut self, operand: Operand) {
        let operand = self.operand(operand);
        self.asm.load(operand);
    }

    fn dump(&mut self, register: Register) {
        let register = self.register(register);
        self.asm.dump(register);
    }
}
