//! Six-register assembly (`.asm`).

use std::fmt;

use fxhash::FxHashSet;

use super::{Located, Word};
pub use crate::micro::Relation;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SixRegisterProgram {
    pub word: Word,
    /// The first is instruction 1.
    pub instructions: Vec<Located<Instruction>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Instruction {
    Arithmetic(Operator, Register, Operand),
    Abs(Register),
    Sqr(Register),
    Mov(Place, Operand),
    Push(Operand),
    Pop(Register),
    Top(Register),
    Jmp(Operand),
    /// To the instruction of this index, from 0; one past the last halts.
    Goto(usize),
    Write(Operand),
    Read(Register),
    SkipIf(Relation, Operand, Operand),
    Nop,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Sub,
    Mul,
    Div,
    Mod,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Register {
    A,
    B,
    C,
    D,
    E,
    F,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    Register(Register),
    /// `$5`; the address fits the word.
    Memory(u32),
    /// `$A`
    MemoryAt(Register),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operand {
    /// The bits of a word.
    Constant(u32),
    /// The number of the current instruction, which fits the word.
    Ip,
    Place(Place),
}

impl Operator {
    pub const ALL: [Self; 5] = [Self::Add, Self::Sub, Self::Mul, Self::Div, Self::Mod];
}

impl Register {
    pub const ALL: [Self; 6] = [Self::A, Self::B, Self::C, Self::D, Self::E, Self::F];

    pub const fn name(self) -> &'static str {
        ["A", "B", "C", "D", "E", "F"][self as usize]
    }
}

impl fmt::Display for Register {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Register(register) => write!(f, "{register}"),
            Self::Memory(address) => write!(f, "${address}"),
            Self::MemoryAt(register) => write!(f, "${register}"),
        }
    }
}

impl fmt::Display for Operand {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Constant(value) => write!(f, "#{value}"),
            Self::Ip => f.write_str("IP"),
            Self::Place(place) => place.fmt(f),
        }
    }
}

impl fmt::Display for Instruction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Arithmetic(operator, register, operand) => {
                let mnemonic = ["ADD", "SUB", "MUL", "DIV", "MOD"][operator as usize];
                write!(f, "{mnemonic} {register} {operand}")
            }
            Self::Abs(register) => write!(f, "ABS {register}"),
            Self::Sqr(register) => write!(f, "SQR {register}"),
            Self::Mov(place, operand) => write!(f, "MOV {place} {operand}"),
            Self::Push(operand) => write!(f, "PUSH {operand}"),
            Self::Pop(register) => write!(f, "POP {register}"),
            Self::Top(register) => write!(f, "TOP {register}"),
            Self::Jmp(operand) => write!(f, "JMP {operand}"),
            Self::Goto(index) => write!(f, "GOTO at{}", index + 1),
            Self::Write(operand) => write!(f, "WRITE {operand}"),
            Self::Read(register) => write!(f, "READ {register}"),
            Self::SkipIf(relation, left, right) => {
                let mnemonic = match relation {
                    Relation::Equal => "EQ",
                    Relation::NotEqual => "NEQ",
                    Relation::Less => "LT",
                    Relation::LessOrEqual => "LTE",
                    Relation::Greater => "GT",
                    Relation::GreaterOrEqual => "GTE",
                };
                write!(f, "{mnemonic} {left} {right}")
            }
            Self::Nop => f.write_str("NOP"),
        }
    }
}

impl fmt::Display for SixRegisterProgram {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut targets: FxHashSet<usize> = FxHashSet::default();
        for located in &self.instructions {
            if let Instruction::Goto(index) = located.instruction {
                targets.insert(index);
            }
        }
        writeln!(f, "; word: {}", self.word)?;
        for (index, located) in self.instructions.iter().enumerate() {
            if targets.remove(&index) {
                writeln!(f, "at{}:", index + 1)?;
            }
            writeln!(f, "    {}", located.instruction)?;
        }
        let mut past_the_end = Vec::from_iter(targets);
        past_the_end.sort_unstable();
        past_the_end.iter().try_for_each(|index| writeln!(f, "at{}:", index + 1))
    }
}
