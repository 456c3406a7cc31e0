//! Masfix (`.mx`): a head on a memory of 16-bit words, and instructions built from suffixes.

use std::fmt;

use super::Located;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct MasfixProgram {
    /// Whether `lt le gt ge` test the sign of the difference, which may overflow, and shift counts
    /// are taken modulo 64 rather than 32.
    pub literal: bool,
    /// What its compile-time calls printed. It is written once, before instruction 0.
    pub preamble: Vec<u8>,
    /// The first is instruction 0.
    pub instructions: Vec<Located<Instruction>>,
}

impl MasfixProgram {
    /// Sets the preamble. A program with no instruction takes no step, so it gets `outc`s instead.
    pub fn print_first(&mut self, bytes: Vec<u8>) {
        if self.instructions.is_empty() {
            let write = |byte: u8| Instruction::OutChar(Target::Immediate(byte.into())).into();
            self.instructions = bytes.into_iter().map(write).collect();
        } else {
            self.preamble = bytes;
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Instruction {
    /// `mov`, `str`, `ld` or `jmp`, with its modifier.
    Assign(Register, Option<Operator>, Target),
    /// `b`: jumps to the target if the register so compares with 0.
    Branch(Data, Condition, Target),
    /// `l` or `s`: stores whether `left` so compares with the target.
    Compare {
        into: Data,
        left: Data,
        condition: Condition,
        right: Target,
    },
    OutChar(Target),
    OutUnsigned(Target),
    InChar(Data),
    PeekChar(Data),
    InUnsigned(Data),
    InLine,
    Swap,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Register {
    H,
    M,
    R,
    P,
}

/// The two registers that conditions and input can use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Data {
    R,
    M,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    Immediate(u16),
    Register(Register),
    Operation(Register, Operator, u16),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Times,
    And,
    Or,
    Xor,
    ShiftLeft,
    ShiftRight,
    Bit,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Condition {
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
    Ab,
    Ae,
    Bl,
    Be,
}

impl Instruction {
    pub fn target_mut(&mut self) -> Option<&mut Target> {
        match self {
            Self::Assign(.., target)
            | Self::Branch(.., target)
            | Self::Compare { right: target, .. }
            | Self::OutChar(target)
            | Self::OutUnsigned(target) => Some(target),
            _ => None,
        }
    }

    pub fn immediate_mut(&mut self) -> Option<&mut u16> {
        match self.target_mut()? {
            Target::Immediate(value) | Target::Operation(.., value) => Some(value),
            Target::Register(_) => None,
        }
    }
}

impl Register {
    pub const ALL: [Self; 4] = [Self::H, Self::M, Self::R, Self::P];

    pub const fn suffix(self) -> &'static str {
        ["h", "m", "r", "p"][self as usize]
    }
}

impl From<Data> for Register {
    fn from(data: Data) -> Self {
        match data {
            Data::R => Self::R,
            Data::M => Self::M,
        }
    }
}

impl Operator {
    pub const ALL: [Self; 9] = {
        use Operator::*;
        [Add, Subtract, Times, And, Or, Xor, ShiftLeft, ShiftRight, Bit]
    };

    pub const fn suffix(self) -> &'static str {
        ["a", "s", "t", "&", "|", "^", "<", ">", "."][self as usize]
    }
}

impl Condition {
    pub const ALL: [Self; 10] = {
        use Condition::*;
        [Eq, Ne, Lt, Le, Gt, Ge, Ab, Ae, Bl, Be]
    };

    pub const fn suffix(self) -> &'static str {
        ["eq", "ne", "lt", "le", "gt", "ge", "ab", "ae", "bl", "be"][self as usize]
    }
}

/// The preamble is printed as a compile-time call, which leaves the instructions their numbers.
impl fmt::Display for MasfixProgram {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.preamble.is_empty() {
            writeln!(f, "%macro preamble() {{")?;
            self.preamble.iter().try_for_each(|byte| writeln!(f, "outc {byte}"))?;
            writeln!(f, "}}\n%define printed (!preamble())")?;
        }
        self.instructions.iter().try_for_each(|line| writeln!(f, "{}", line.instruction))
    }
}

/// As a suffix: `r` is the default and is left out.
impl fmt::Display for Data {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if *self == Self::M { "m" } else { "" })
    }
}

/// As it follows a mnemonic.
impl fmt::Display for Target {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Immediate(value) => write!(f, " {value}"),
            Self::Register(register) => f.write_str(register.suffix()),
            Self::Operation(register, operator, value) => {
                write!(f, "{}{} {value}", register.suffix(), operator.suffix())
            }
        }
    }
}

impl fmt::Display for Instruction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Assign(register, modifier, target) => {
                let stem = ["mov", "str", "ld", "jmp"][register as usize];
                write!(f, "{stem}{}{target}", modifier.map_or("", Operator::suffix))
            }
            Self::Branch(tested, condition, target) => {
                write!(f, "b{tested}{}{target}", condition.suffix())
            }
            Self::Compare { into, left, condition, right } => {
                let stem = if into == Data::R { "l" } else { "s" };
                write!(f, "{stem}{left}{}{right}", condition.suffix())
            }
            Self::OutChar(target) => write!(f, "outc{target}"),
            Self::OutUnsigned(target) => write!(f, "outu{target}"),
            Self::InChar(into) => write!(f, "inc{into}"),
            Self::PeekChar(into) => write!(f, "ipc{into}"),
            Self::InUnsigned(into) => write!(f, "inu{into}"),
            Self::InLine => f.write_str("inl"),
            Self::Swap => f.write_str("swap"),
        }
    }
}
