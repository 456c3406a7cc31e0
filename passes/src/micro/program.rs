//! The instructions of micro assembly.

use std::sync::Arc;

use crate::brainfuck::dialect::Width;
use crate::span::Span;

/// The accumulator and all memory start at 0. Running past the last instruction halts.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct MicroProgram {
    pub word: Width,
    /// Whether the accumulator, memory, addresses and the stack hold natural numbers of any size.
    /// Then `word` is 32 bits, and says only where the addresses of variables start: a pointer of
    /// any size points into memory, never at a variable. Subtraction below zero is a fault.
    /// Immediates are below 2^31, `Read` gives 0 at the end of input, and no operation is signed or
    /// works on bits.
    pub natural: bool,
    pub instructions: Vec<Instruction>,
    pub tables: Vec<JumpTable>,
    pub texts: Vec<Arc<[u8]>>,
    /// What the source calls an address, such as a register.
    pub names: Vec<(Address, String)>,
}

impl MicroProgram {
    pub fn ops(&self) -> impl Iterator<Item = Op> {
        self.instructions.iter().map(|instruction| instruction.op)
    }

    pub fn table(&self, id: TableId) -> &JumpTable {
        &self.tables[id.0 as usize]
    }

    /// An address beyond the word from which on none is used or named.
    pub fn first_free_variable(&self) -> Address {
        let used = self.ops().filter_map(|op| match op.operand()? {
            Operand::Memory(Place::Direct(address) | Place::Indirect(address)) => Some(address),
            Operand::Immediate(_) => None,
        });
        let taken = used.chain(self.names.iter().map(|&(address, _)| address));
        Address(taken.map(|it| it.0.saturating_add(1)).fold(self.word.modulus(), u64::max))
    }

    pub fn text(&self, id: TextId) -> &Arc<[u8]> {
        &self.texts[id.0 as usize]
    }

    /// Whether any operand is indirect.
    pub fn has_pointers(&self) -> bool {
        self.ops().any(|op| matches!(op.operand(), Some(Operand::Memory(Place::Indirect(_)))))
    }

    /// Adds a first instruction. Every jump keeps its target.
    pub(super) fn prepend(&mut self, op: Op, origin: Span) {
        self.targets_mut().for_each(|target| target.0 += 1);
        self.instructions.insert(0, Instruction { op, origin });
    }

    pub(crate) fn targets_mut(&mut self) -> impl Iterator<Item = &mut Position> {
        let direct = self.instructions.iter_mut().filter_map(|it| it.op.target_mut());
        direct.chain(self.tables.iter_mut().flat_map(|table| &mut table.targets))
    }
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

/// An index into the texts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TextId(pub u32);

/// Where a computed jump goes: value `first + i` to `targets[i]`. Any other value halts.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct JumpTable {
    pub first: u32,
    pub targets: Vec<Position>,
    /// A promise that no other value occurs, as in the return from a routine.
    pub exhaustive: bool,
}

impl JumpTable {
    pub fn entry(&self, value: u32) -> Option<Position> {
        self.targets.get(value.checked_sub(self.first)? as usize).copied()
    }

    /// The values of the word that have an entry.
    pub fn keys(&self, word: Width) -> impl Iterator<Item = u32> + use<> {
        (self.first..=word.mask()).take(self.targets.len())
    }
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
    /// One byte; but at the end of input it gives 0 and jumps. Compiled, the byte that the dialect
    /// cannot tell from the end counts as the end.
    ReadOr(Position),
    /// Passes over bytes that are not digits, reads a decimal number and takes the byte after it.
    /// If the input ends before a digit, it gives 0 and jumps.
    ReadDecimal(Position),
    /// The accumulator's low 8 bits.
    Write,
    /// The accumulator as an unsigned decimal number; it is kept.
    WriteDecimal,
    /// A string. The accumulator is kept.
    WriteText(TextId),
    /// Copies the accumulator onto a stack that is apart from memory.
    Push,
    /// Moves the top of the stack into the accumulator. An empty stack is a fault.
    Pop,
    /// Jumps, and notes the next instruction for a `Return`. It leaves the accumulator unspecified.
    Call(Position),
    /// Goes back after the latest call that has not returned; without one it is a fault. It leaves
    /// the accumulator unspecified.
    Return,
    /// `Push` and `Pop` on the return stack, which holds bytes. Only the expansion of calls has them.
    PushReturn,
    PopReturn,
}

impl Op {
    /// What it reads, or the place that it writes.
    pub fn operand(self) -> Option<Operand> {
        match self {
            Self::Dump(place) => Some(Operand::Memory(place)),
            Self::Load(it) | Self::Apply(_, it) | Self::JumpVia(_, it) | Self::SkipIf(_, it) => {
                Some(it)
            }
            _ => None,
        }
    }

    /// The same operation with `place` for its operand.
    pub fn at(self, place: Place) -> Self {
        match self {
            Self::Dump(_) => Self::Dump(place),
            Self::Load(_) => Self::Load(place.into()),
            Self::Apply(operator, _) => Self::Apply(operator, place.into()),
            Self::JumpVia(table, _) => Self::JumpVia(table, place.into()),
            Self::SkipIf(test, _) => Self::SkipIf(test, place.into()),
            _ => self,
        }
    }

    pub(super) fn target_mut(&mut self) -> Option<&mut Position> {
        match self {
            Self::Jump(to) | Self::ReadOr(to) | Self::ReadDecimal(to) | Self::Call(to) => Some(to),
            _ => None,
        }
    }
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
