//! The instructions of micro assembly.

use crate::brainfuck::dialect::Width;
use crate::span::Span;

/// The accumulator and all memory start at 0. Running past the last instruction halts.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct MicroProgram {
    pub word: Width,
    pub instructions: Vec<Instruction>,
    pub tables: Vec<JumpTable>,
    /// What the source calls an address, such as a register.
    pub names: Vec<(Address, String)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Instruction {
    pub op: Op,
    /// The source instruction that this one is part of.
    pub origin: Span,
}

/// An index into the instructions. A jump to one past the last, or further, halts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Position(pub u32);

impl Position {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// An address of a word. No pointer reaches one that exceeds the word, so registers live there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Address(pub u64);

/// An index into the jump tables.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TableId(pub u32);

/// Where a computed jump goes: value `first + i` to `targets[i]`. Any other value halts.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct JumpTable {
    pub first: u32,
    pub targets: Vec<Position>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Place {
    /// `@N`
    Direct(Address),
    /// `*N`: the word at the address that is stored at N.
    Indirect(Address),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operand {
    /// It fits the word.
    Immediate(u32),
    Memory(Place),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    Nop,
    Load(Operand),
    Dump(Place),
    /// Accumulator = accumulator, operator, operand.
    Apply(Operator, Operand),
    Jump(Position),
    /// Jumps to the table's entry for the operand's value.
    JumpVia(TableId, Operand),
    /// Passes over the next instruction if the accumulator so compares with the operand.
    SkipIf(Comparison, Operand),
    /// One byte; at the end of input 0, or all ones under `Eof::MinusOne`.
    Read,
    /// The accumulator's low 8 bits.
    Write,
    /// The accumulator as an unsigned decimal number; it is kept.
    WriteDecimal,
    /// Copies the accumulator onto a stack that is apart from memory.
    Push,
    /// Moves the top of the stack into the accumulator. An empty stack is a fault.
    Pop,
}

/// All wrap at the word. Division by zero is a fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    /// Truncates toward zero.
    SignedDivide,
    /// Takes the dividend's sign.
    SignedRemainder,
    And,
    Or,
    Xor,
    /// A count of the word's width or more gives 0.
    ShiftLeft,
    /// Fills with zeros; a count of the word's width or more gives 0.
    ShiftRight,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Comparison {
    pub relation: Relation,
    pub signed: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}
