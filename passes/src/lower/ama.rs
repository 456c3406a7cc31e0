//! Lowers AMA. The register r0 is not stored: it reads as a constant, and a write to it jumps.

use super::Options;
use super::ama_layout::{Layout, Stack};
use super::input::Input;
use crate::brainfuck::dialect::Width;
use crate::lang::ama::{AmaProgram, Instruction, Operator, Register, Stream, Transfer, Value};
use crate::micro::{self, Address, Assembler, Op, Operand, Relation};

const WORD: Width = Width::W32;

pub fn lower(program: &AmaProgram, options: Options, stack: Stack) -> micro::MicroProgram {
    let layout = &Layout::of(program, stack);
    let input = Input { looks_ahead: false, eof: options.eof };
    Assembler::translate(WORD, program.instructions.len(), |asm| {
        layout.initialise(asm, &program.meta);
        super::each(asm, &program.instructions, |asm, index, instruction| {
            Lowering { asm, index, layout, input }.instruction(instruction);
        });
    })
}

struct Lowering<'a> {
    asm: &'a mut Assembler,
    index: usize,
    layout: &'a Layout,
    input: Input,
}

impl Lowering<'_> {
    fn instruction(&mut self, instruction: Instruction) {
        match instruction {
            Instruction::Nop
            | Instruction::Debug
            | Instruction::Alloc(..)
            | Instruction::OtherSys(..) => {}
            Instruction::Push(value) => {
                self.load(value);
                self.layout.push(self.asm);
            }
            Instruction::Pop(to) => {
                self.layout.pop(self.asm);
                self.dump(to);
            }
            Instruction::Compute(operator, a, b, to) => {
                self.compute(operator, Value::Register(a), b, to);
            }
            Instruction::SubtractFrom(a, b, to) => {
                self.compute(Operator::Subtract, Value::Immediate(a), Value::Register(b), to);
            }
            Instruction::Input(stream, to) => {
                self.layout.receive(self.asm, stream);
                self.dump(to);
            }
            Instruction::Output(stream, value) => {
                self.load(value);
                self.layout.send(self.asm, stream);
            }
            Instruction::Load(transfer) => self.transfer(transfer),
            Instruction::LoadIfFlag(transfer) => {
                let flag = self.flag();
                self.asm.load(flag);
                self.asm.jump_if(Relation::Equal, 0, self.asm.instruction(self.index + 1));
                self.transfer(transfer);
            }
            Instruction::StoreAt(value, address) => {
                let value = self.register(value);
                self.layout.store_word(self.asm, value, address.into());
            }
            Instruction::NegateFlag => {
                let flag = self.flag();
                self.asm.load(flag);
                self.asm.truth(Relation::Equal, 0);
                self.asm.dump(flag);
            }
            Instruction::SetFlag(set) => {
                let flag = self.flag();
                self.asm.copy(u32::from(set), flag);
            }
            Instruction::FlagLess(a, b) => self.compare(a, Relation::Less, b),
            Instruction::FlagEqual(a, b) => self.compare(a, Relation::Equal, b),
            Instruction::ReadLine(stream) => {
                self.input.line(self.asm, |asm| self.layout.send(asm, stream));
            }
            Instruction::Drain(Stream::CONSOLE) => self.asm.repeat(|asm, done| {
                self.input.byte_or(asm, done);
                asm.op(Op::Write);
            }),
            Instruction::Drain(stream) => self.layout.drain(self.asm, stream),
            Instruction::Exit(_) => self.asm.jump(self.asm.end()),
        }
    }

    fn transfer(&mut self, transfer: Transfer) {
        match transfer {
            Transfer::ToRegister(value, to) => {
                let value = self.value(value);
                self.assign(value, to);
            }
            Transfer::ByteToMemory(byte, address) => {
                let address = self.register(address);
                self.layout.store_byte(self.asm, byte, address);
            }
            Transfer::ToMemory(value, address) => {
                let (value, address) = (self.register(value), self.register(address));
                self.layout.store_word(self.asm, value, address);
            }
            Transfer::FromMemory(address, to) => {
                let address = self.register(address);
                self.layout.load_word(self.asm, address);
                self.dump(to);
            }
        }
    }

    /// Constant sums and differences are folded, so that a relative jump is not a computed one.
    fn compute(&mut self, operator: Operator, a: Value, b: Value, to: Register) {
        let (a, b) = (self.value(a), self.value(b));
        if let (Operand::Immediate(a), Operand::Immediate(b)) = (a, b) {
            match operator {
                Operator::Add => return self.assign(a.wrapping_add(b).into(), to),
                Operator::Subtract => return self.assign(a.wrapping_sub(b).into(), to),
                _ => {}
            }
        }
        let applied = match operator {
            Operator::Add => micro::Operator::Add,
            Operator::Subtract => micro::Operator::Subtract,
            Operator::ShiftLeft => micro::Operator::ShiftLeft,
            Operator::ShiftRight => micro::Operator::ShiftRight,
            Operator::Or => micro::Operator::Or,
            Operator::And | Operator::Nand => micro::Operator::And,
            Operator::Xor => micro::Operator::Xor,
        };
        self.asm.load(a);
        self.asm.apply(applied, b);
        if operator == Operator::Nand {
            self.asm.invert();
        }
        self.dump(to);
    }

    fn compare(&mut self, a: Register, relation: Relation, b: Value) {
        let (b, flag) = (self.value(b), self.flag());
        self.load(Value::Register(a));
        self.asm.truth(relation, b);
        self.asm.dump(flag);
    }

    fn flag(&mut self) -> Address {
        self.asm.variable("flag")
    }

    fn variable(&mut self, register: Register) -> Option<Address> {
        (register != Register::PC).then(|| self.asm.variable(&format!("r{}", register.0)))
    }

    fn register(&mut self, register: Register) -> Operand {
        self.variable(register).map_or((self.index as u32).into(), Into::into)
    }

    fn value(&mut self, value: Value) -> Operand {
        match value {
            Value::Register(register) => self.register(register),
            Value::Immediate(value) => value.into(),
        }
    }

    fn load(&mut self, value: Value) {
        let operand = self.value(value);
        self.asm.load(operand);
    }

    fn assign(&mut self, value: Operand, to: Register) {
        match self.variable(to) {
            Some(to) => self.asm.copy(value, to),
            None => self.asm.jump_to_number(0, value),
        }
    }

    fn dump(&mut self, to: Register) {
        match self.variable(to) {
            Some(to) => self.asm.dump(to),
            None => self.asm.jump_to_accumulator(),
        }
    }
}
