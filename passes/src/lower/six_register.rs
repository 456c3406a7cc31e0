//! Lowers six-register assembly. Each register is a variable, and no value stays in the accumulator
//! from one instruction to the next.

use num_bigint::BigUint;

use super::Options;
use super::routines::{natural_square_root, square_root};
use crate::brainfuck::dialect::Eof;
use crate::lang::six_register::{
    Instruction, Operand, Operator, Place, Register, SixRegisterProgram,
};
use crate::micro::{self, Address, Assembler, Comparison, Mark, Op, Relation};

/// A natural constant from this on is built by arithmetic, with this as the radix.
const IMMEDIATE_LIMIT: u32 = 1_000_000_000;

const NEGATIVE: Comparison = Comparison::signed(Relation::Less);

pub fn lower(program: &SixRegisterProgram, options: Options) -> micro::MicroProgram {
    let (signed, natural) = (program.word.signed, program.natural);
    let lowered = Assembler::translate(program.word.width, program.instructions.len(), |asm| {
        super::each(asm, &program.instructions, |asm, index, instruction| {
            Lowering { asm, index, signed, natural, eof: options.eof, constants: 0 }
                .instruction(instruction);
        });
    });
    micro::MicroProgram { natural, ..lowered }
}

struct Lowering<'a> {
    asm: &'a mut Assembler,
    index: usize,
    signed: bool,
    natural: bool,
    eof: Eof,
    /// How many constants this instruction has built in variables.
    constants: usize,
}

impl Lowering<'_> {
    fn instruction(&mut self, instruction: Instruction) {
        match instruction {
            Instruction::Arithmetic(Operator::Shr, register, count) if self.signed => {
                self.shift_keeping_sign(register, count);
            }
            Instruction::Arithmetic(operator, register, operand) => {
                let (register, operand) = (self.register(register), self.operand(operand));
                self.asm.update(register, self.operator(operator), operand);
            }
            Instruction::Abs(register) if self.signed => {
                let register = self.register(register);
                self.asm.load(register);
                self.asm.when(NEGATIVE, 0, |asm| asm.negate(register));
            }
            Instruction::Abs(_) | Instruction::Nop => {}
            Instruction::Sqr(register) => {
                self.load(Operand::Place(Place::Register(register)));
                if self.natural {
                    natural_square_root(self.asm)
                } else {
                    square_root(self.asm)
                }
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
            Instruction::WriteText(text) => self.asm.write_text(text),
            Instruction::Print(operand) => self.print(operand),
            Instruction::Read(register, None) if !(self.natural && self.eof == Eof::MinusOne) => {
                self.asm.op(Op::Read);
                self.dump(register);
            }
            Instruction::Read(register, at_end) => self.input(Assembler::read_or, register, at_end),
            Instruction::Scan(register, at_end) => {
                self.input(Assembler::read_decimal, register, at_end);
            }
            Instruction::Call(index) => self.asm.call(self.asm.instruction(index)),
            Instruction::Ret => self.asm.op(Op::Return),
            Instruction::Halt => self.asm.jump(self.asm.end()),
            Instruction::SkipIf(relation, left, right) => {
                let test = if self.signed { Comparison::signed(relation) } else { relation.into() };
                let right = self.operand(right);
                self.load(left);
                self.asm.jump_if(test, right, self.asm.instruction(self.index + 2));
            }
        }
    }

    /// `read` leaves 0 in the accumulator where it jumps, so both ways store the accumulator.
    fn input(&mut self, read: fn(&mut Assembler, Mark), into: Register, at_end: Option<usize>) {
        let ended = self.asm.mark();
        read(self.asm, ended);
        if at_end.is_some() {
            self.dump(into);
            self.asm.jump(self.asm.instruction(self.index + 1));
        }
        self.asm.place(ended);
        self.dump(into);
        if let Some(index) = at_end {
            self.asm.jump(self.asm.instruction(index));
        }
    }

    fn print(&mut self, operand: Operand) {
        self.load(operand);
        if self.signed {
            let magnitude = self.asm.variable("magnitude");
            self.asm.when(NEGATIVE, 0, |asm| {
                asm.dump(magnitude);
                asm.write_text(b"-".as_slice().into());
                asm.negate(magnitude);
            });
        }
        self.asm.op(Op::WriteDecimal);
    }

    /// A negative word is inverted before and after a shift that fills with zeros.
    fn shift_keeping_sign(&mut self, register: Register, count: Operand) {
        let (register, count) = (self.register(register), self.operand(count));
        let shifted = self.asm.variable("shifted");
        self.asm.load(register);
        self.asm.when(NEGATIVE, 0, Assembler::invert);
        self.asm.apply(micro::Operator::ShiftRight, count);
        self.asm.dump(shifted);
        self.asm.load(register);
        self.asm.when(NEGATIVE, 0, |asm| {
            asm.load(shifted);
            asm.invert();
            asm.dump(shifted);
        });
        self.asm.copy(shifted, register);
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
            Operator::And => micro::Operator::And,
            Operator::Or => micro::Operator::Or,
            Operator::Xor => micro::Operator::Xor,
            Operator::Shl => micro::Operator::ShiftLeft,
            Operator::Shr => micro::Operator::ShiftRight,
        }
    }

    fn register(&mut self, register: Register) -> Address {
        self.asm.variable(register.name())
    }

    fn place(&mut self, place: Place) -> micro::Place {
        match place {
            Place::Register(register) => micro::Place::Direct(self.register(register)),
            Place::Memory(address) => match self.immediate(&address) {
                Some(address) => micro::Place::Direct(Address(address.into())),
                None => micro::Place::Indirect(self.build(&address)),
            },
            Place::MemoryAt(register) => micro::Place::Indirect(self.register(register)),
        }
    }

    fn operand(&mut self, operand: Operand) -> micro::Operand {
        match operand {
            Operand::Constant(value) => match self.immediate(&value) {
                Some(value) => value.into(),
                None => self.build(&value).into(),
            },
            Operand::Ip => self.asm.word().wrap(self.index as u32 + 1).into(),
            Operand::Place(place) => self.place(place).into(),
        }
    }

    fn immediate(&self, constant: &BigUint) -> Option<u32> {
        u32::try_from(constant).ok().filter(|&value| !self.natural || value < IMMEDIATE_LIMIT)
    }

    /// Computes a natural constant by Horner's rule, and gives the variable that holds it.
    fn build(&mut self, constant: &BigUint) -> Address {
        self.constants += 1;
        let variable = self.asm.variable(&format!("constant {}", self.constants));
        let mut digits = Vec::new();
        let mut rest = constant.clone();
        while rest != BigUint::ZERO {
            digits.push(u32::try_from(&rest % IMMEDIATE_LIMIT).expect("a remainder is small"));
            rest /= IMMEDIATE_LIMIT;
        }
        self.asm.load(digits.pop().unwrap_or(0));
        for digit in digits.into_iter().rev() {
            self.asm.apply(micro::Operator::Multiply, IMMEDIATE_LIMIT);
            self.asm.apply(micro::Operator::Add, digit);
        }
        self.asm.dump(variable);
        variable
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
