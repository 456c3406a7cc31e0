//! MCPC (`.mcasm`): the assembly of an 8-bit computer, written as assignments.

use std::fmt;

use super::Located;
pub use crate::micro::Relation;

/// The program counter has 8 bits.
pub const MAX_INSTRUCTIONS: usize = 256;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct McpcProgram {
    /// Whether a skip counts from the next instruction rather than from its own.
    pub literal: bool,
    /// The first is instruction 0.
    pub instructions: Vec<Located<Instruction>>,
}

/// `R0` to `R7`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Register(pub u8);

impl Register {
    pub const PC: Self = Self(0);
    pub const RC: Self = Self(7);
}

/// `if RC ... 0`, a signed comparison; `None` always holds.
pub type Guard = Option<Relation>;

/// The register that is written comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Instruction {
    /// `r = value`; also `clear` and `fill`.
    Load(Register, u8, Guard),
    /// `r += value`
    Increase(Register, u8, Guard),
    Jump(Operand, Guard),
    Skip(Operand, Guard),
    Unary(Register, Unary, Register),
    Binary(Register, Register, Binary, Register),
    /// `out = check r ... 0`
    Check(Register, Register, Relation),
    /// `out = r bit n`, for n up to 7.
    GetBit(Register, Register, u8),
    /// `out bit n = r`, for n up to 7.
    SetBit(Register, u8, Register),
    /// `out = [address]`
    Fetch(Register, Register),
    /// `[address] = r`
    Store(Register, Register),
    Read(Register),
    Poll(Register),
    Write(Register),
    Break,
    Nop,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operand {
    Value(u8),
    Register(Register),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unary {
    Copy,
    Not,
    Inc,
    Dec,
    ShiftLeft,
    ShiftRight,
    RotateLeft,
    RotateRight,
    Sqrt,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binary {
    And,
    Nand,
    Or,
    Nor,
    Xor,
    Xnor,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

impl Unary {
    pub const ALL: [Self; 9] = {
        use Unary::*;
        [Copy, Not, Inc, Dec, ShiftLeft, ShiftRight, RotateLeft, RotateRight, Sqrt]
    };

    const fn prefix(self) -> &'static str {
        match self {
            Self::Copy => "",
            Self::Not => "not ",
            Self::Inc => "inc ",
            Self::Dec => "dec ",
            Self::ShiftLeft => "shift left ",
            Self::ShiftRight => "shift right ",
            Self::RotateLeft => "rotate left ",
            Self::RotateRight => "rotate right ",
            Self::Sqrt => "sqrt ",
        }
    }
}

impl Binary {
    pub const ALL: [Self; 11] = {
        use Binary::*;
        [And, Nand, Or, Nor, Xor, Xnor, Add, Subtract, Multiply, Divide, Remainder]
    };

    const fn infix(self) -> &'static str {
        ["and", "nand", "or", "nor", "xor", "xnor", "+", "-", "*", "/", "%"][self as usize]
    }
}

impl fmt::Display for Register {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "R{}", self.0)
    }
}

impl fmt::Display for Operand {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Value(value) => value.fmt(f),
            Self::Register(register) => register.fmt(f),
        }
    }
}

const fn symbol(relation: Relation) -> &'static str {
    match relation {
        Relation::Equal => "=",
        Relation::NotEqual => "!=",
        Relation::Less => "<",
        Relation::LessOrEqual => "<=",
        Relation::Greater => ">",
        Relation::GreaterOrEqual => ">=",
    }
}

fn guarded(guard: Guard) -> String {
    guard.map(|relation| format!(" if RC {} 0", symbol(relation))).unwrap_or_default()
}

impl fmt::Display for Instruction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Load(out, value, guard) => write!(f, "{out} = {value}{}", guarded(guard)),
            Self::Increase(out, value, guard) => write!(f, "{out} += {value}{}", guarded(guard)),
            Self::Jump(target, guard) => write!(f, "jump {target}{}", guarded(guard)),
            Self::Skip(distance, guard) => write!(f, "skip {distance}{}", guarded(guard)),
            Self::Unary(out, operator, a) => write!(f, "{out} = {}{a}", operator.prefix()),
            Self::Binary(out, a, operator, b) => write!(f, "{out} = {a} {} {b}", operator.infix()),
            Self::Check(out, a, relation) => write!(f, "{out} = check {a} {} 0", symbol(relation)),
            Self::GetBit(out, a, bit) => write!(f, "{out} = {a} bit {bit}"),
            Self::SetBit(out, bit, a) => write!(f, "{out} bit {bit} = {a}"),
            Self::Fetch(out, address) => write!(f, "{out} = [{address}]"),
            Self::Store(address, a) => write!(f, "[{address}] = {a}"),
            Self::Read(out) => write!(f, "{out} = read"),
            Self::Poll(out) => write!(f, "{out} = poll"),
            Self::Write(a) => write!(f, "write {a}"),
            Self::Break => f.write_str("break"),
            Self::Nop => f.write_str("nop"),
        }
    }
}
