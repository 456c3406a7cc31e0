//! AMA 2.0 (`.ama`): eight 32-bit registers, a flag, a stack, queues and allocated bytes.

use std::fmt;

use smallvec::{SmallVec, smallvec};

use super::Located;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct AmaProgram {
    /// What stream 2 holds at the start.
    pub meta: Vec<u8>,
    /// The first is instruction 0.
    pub instructions: Vec<Located<Instruction>>,
}

/// `r0` to `r7`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Register(pub u8);

impl Register {
    /// Reads as the current instruction's number; a write to it jumps.
    pub const PC: Self = Self(0);
}

/// 0 to 7: nothing, the console, and six queues.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Stream(pub u8);

impl Stream {
    pub const NULL: Self = Self(0);
    pub const CONSOLE: Self = Self(1);
    pub const META: Self = Self(2);
}

/// Operands are in the order of the text, so the register that is written comes last.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Instruction {
    Nop,
    /// `push`, `pushi`
    Push(Value),
    Pop(Register),
    /// `ali`, `alii`
    Compute(Operator, Register, Value, Register),
    /// `subi`: the immediate less the first register.
    SubtractFrom(u32, Register, Register),
    /// `i`
    Input(Stream, Register),
    /// `o`, `oi`
    Output(Stream, Value),
    /// `ld-ir`, `ld-im`, `ld-rr`, `ld-rm`, `ld-mr`
    Load(Transfer),
    /// The same five with `c` in front.
    LoadIfFlag(Transfer),
    /// `ld-ra`: four bytes to a fixed address.
    StoreAt(Register, u32),
    NegateFlag,
    /// `sf`, `rf`
    SetFlag(bool),
    /// `sfl`, `sfli`
    FlagLess(Register, Value),
    /// `sfe`, `sfei`
    FlagEqual(Register, Value),
    Debug,
    /// The first address and the last, which is not below it.
    Alloc(u32, u32),
    /// `sys 0`
    ReadLine(Stream),
    /// `sys 1`
    Drain(Stream),
    /// `sys` with an operation of 2 or more, and its argument: it does nothing.
    OtherSys(u8, u8),
    Exit(u8),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Value {
    Register(Register),
    Immediate(u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Transfer {
    /// `ir`, `rr`
    ToRegister(Value, Register),
    /// `im`: one byte to the address in the register.
    ByteToMemory(u8, Register),
    /// `rm`: four bytes to the address in the second register.
    ToMemory(Register, Register),
    /// `mr`: four bytes from the address in the first register.
    FromMemory(Register, Register),
}

/// In the order of their numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    ShiftLeft,
    ShiftRight,
    Or,
    And,
    Xor,
    Nand,
}

impl Operator {
    pub const ALL: [Self; 8] = {
        use Operator::*;
        [Add, Subtract, ShiftLeft, ShiftRight, Or, And, Xor, Nand]
    };
}

/// Each opcode's mnemonic, and the sigils of its operands: `r` for a register, `#` for 3 bits,
/// `$` for 8 and `!` for 32.
#[rustfmt::skip]
pub const OPCODES: [(&str, &str); 32] = [
    ("nop", ""),       ("push", "r"),     ("pop", "r"),      ("ali", "#rrr"),
    ("i", "#r"),       ("o", "#r"),       ("ld-ir", "!r"),   ("ld-im", "$r"),
    ("ld-rr", "rr"),   ("ld-rm", "rr"),   ("ld-ra", "r!"),   ("ld-mr", "rr"),
    ("cld-ir", "!r"),  ("cld-im", "$r"),  ("cld-rr", "rr"),  ("cld-rm", "rr"),
    ("cld-mr", "rr"),  ("nf", ""),        ("sfl", "rr"),     ("sfe", "rr"),
    ("sf", ""),        ("rf", ""),        ("pushi", "!"),    ("alii", "#r!r"),
    ("subi", "!rr"),   ("oi", "#!"),      ("sfli", "r!"),    ("sfei", "r!"),
    ("debug", ""),     ("alloc", "!!"),   ("sys", "$$"),     ("exit", "$"),
];

/// An instruction as numbers: an index into [`OPCODES`], and a value for each sigil there.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Encoded {
    pub opcode: u8,
    pub operands: SmallVec<[u32; 4]>,
}

impl Instruction {
    pub fn encode(self) -> Encoded {
        let r = |register: Register| u32::from(register.0);
        let s = |stream: Stream| u32::from(stream.0);
        let v = |value| match value {
            Value::Register(register) => r(register),
            Value::Immediate(value) => value,
        };
        let by = |value, with_register, with_immediate| match value {
            Value::Register(_) => with_register,
            Value::Immediate(_) => with_immediate,
        };
        let transfer = |transfer, [ir, im, rr, rm, mr]: [u8; 5]| match transfer {
            Transfer::ToRegister(a, to) => (by(a, rr, ir), smallvec![v(a), r(to)]),
            Transfer::ByteToMemory(byte, to) => (im, smallvec![byte.into(), r(to)]),
            Transfer::ToMemory(a, to) => (rm, smallvec![r(a), r(to)]),
            Transfer::FromMemory(from, to) => (mr, smallvec![r(from), r(to)]),
        };
        let (opcode, operands) = match self {
            Self::Nop => (0x00, smallvec![]),
            Self::Push(a) => (by(a, 0x01, 0x16), smallvec![v(a)]),
            Self::Pop(to) => (0x02, smallvec![r(to)]),
            Self::Compute(operator, a, b, to) => {
                (by(b, 0x03, 0x17), smallvec![operator as u32, r(a), v(b), r(to)])
            }
            Self::SubtractFrom(a, b, to) => (0x18, smallvec![a, r(b), r(to)]),
            Self::Input(stream, to) => (0x04, smallvec![s(stream), r(to)]),
            Self::Output(stream, a) => (by(a, 0x05, 0x19), smallvec![s(stream), v(a)]),
            Self::Load(what) => transfer(what, [0x06, 0x07, 0x08, 0x09, 0x0b]),
            Self::LoadIfFlag(what) => transfer(what, [0x0c, 0x0d, 0x0e, 0x0f, 0x10]),
            Self::StoreAt(a, address) => (0x0a, smallvec![r(a), address]),
            Self::NegateFlag => (0x11, smallvec![]),
            Self::SetFlag(set) => (if set { 0x14 } else { 0x15 }, smallvec![]),
            Self::FlagLess(a, b) => (by(b, 0x12, 0x1a), smallvec![r(a), v(b)]),
            Self::FlagEqual(a, b) => (by(b, 0x13, 0x1b), smallvec![r(a), v(b)]),
            Self::Debug => (0x1c, smallvec![]),
            Self::Alloc(first, last) => (0x1d, smallvec![first, last]),
            Self::ReadLine(stream) => (0x1e, smallvec![0, s(stream)]),
            Self::Drain(stream) => (0x1e, smallvec![1, s(stream)]),
            Self::OtherSys(operation, a) => (0x1e, smallvec![operation.into(), a.into()]),
            Self::Exit(status) => (0x1f, smallvec![status.into()]),
        };
        Encoded { opcode, operands }
    }
}

impl fmt::Display for Encoded {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (mnemonic, sigils) = OPCODES[usize::from(self.opcode)];
        f.write_str(mnemonic)?;
        sigils.chars().zip(&self.operands).try_for_each(|(sigil, n)| write!(f, " {sigil}{n:x}"))
    }
}

impl fmt::Display for Instruction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.encode().fmt(f)
    }
}
