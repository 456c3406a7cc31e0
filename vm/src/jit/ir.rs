//! The form between flat code and machine code: a list of operations on 64-bit values.
//!
//! Values are in SSA form. The phis of one cell across a loop nest share one name, a *variable*,
//! which [`Op::Copy`] assigns on every edge. A value that stands for a cell may have anything in
//! the bits above the cell's width. The pointer and the fuel are not values; each has a register.

use std::rc::Rc;

use smallvec::SmallVec;
use tapesmith_passes::brainfuck::LoopId;
use tapesmith_passes::brainfuck::dialect::Width;
use tapesmith_passes::fold::{Offset, Reach};

use crate::context::{Exit, Exits};
use crate::round_trip::RoundTrip;
use crate::scan::{Plan, Plans};

pub struct Function {
    pub width: Width,
    pub metered: bool,
    /// No value but a variable is live across a backward branch, and none across a call.
    pub ops: Vec<Op>,
    pub values: u32,
    pub labels: u32,
    pub exits: Exits,
    /// The flat code's reach, widened by the moves that are not checked at once.
    pub reach: Reach,
    pub data: Data,
}

/// What the machine code points to.
#[derive(Default)]
pub struct Data {
    pub plans: Plans,
    pub round_trips: Vec<Rc<RoundTrip>>,
    pub tables: Vec<Rc<[u32]>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Value(pub u32);

impl Value {
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Label(pub u32);

/// `base + addend`. Most brainfuck adds numbers, which this form folds without an operation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Operand {
    pub base: Option<Value>,
    pub addend: i64,
}

impl Operand {
    pub const fn number(addend: i64) -> Self {
        Self { base: None, addend }
    }

    pub fn as_number(self) -> Option<i64> {
        self.base.is_none().then_some(self.addend)
    }

    pub fn plus(self, number: i64) -> Self {
        Self { addend: self.addend.wrapping_add(number), ..self }
    }
}

impl From<Value> for Operand {
    fn from(value: Value) -> Self {
        Self { base: Some(value), addend: 0 }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binary {
    Add,
    Subtract,
    Multiply,
    /// Of numbers that are not negative; at most `MAX_STEPS`.
    SaturatingMultiply,
    /// Of numbers that are not negative.
    Minimum,
    /// Of unsigned numbers of 32 bits, the second not zero.
    Divide,
}

/// A computation without effects.
#[derive(Clone, Copy, Debug)]
pub enum Compute {
    Load(Offset),
    Pointer,
    Fuel,
    Binary(Binary, Operand, Operand),
    ShiftRight(Operand, u32),
    /// Clears the bits above a cell's width.
    Widen(Operand),
    Select {
        tested: Operand,
        nonzero: Operand,
        zero: Operand,
    },
    /// An entry of one of [`Data::tables`].
    Lookup(*const u32, Operand),
}

/// A value in a cell's width, either computed or still on the tape.
#[derive(Clone, Copy, Debug)]
pub enum Tested {
    Operand(Operand),
    Cell(Offset),
}

#[derive(Clone, Copy, Debug)]
pub enum Test {
    Zero(Tested),
    NonZero(Tested),
    /// Signed, in 64 bits.
    AtMost(Operand, Operand),
}

/// Why to leave the code.
#[derive(Clone, Copy, Debug)]
pub enum Check {
    /// The pointer is past its bound in the direction of this move.
    Bound(Offset),
    LeftOfTape(Offset),
    /// The fuel does not cover this. If it does, this is charged.
    Fuel(Operand),
}

/// The stores that were put off, and then the way out.
#[derive(Clone, Debug)]
pub struct SideExit {
    pub stores: Vec<(Offset, Operand)>,
    pub exit: Exit,
}

#[derive(Clone, Copy, Debug)]
pub enum Call {
    /// `Context::read` or `Context::write`, on a cell.
    Transfer(*const (), Offset),
    /// Finishes a scan of this cell, or takes the pointer out of bounds.
    Scan { routine: *const (), plan: *const Plan, cell: Offset, rightward: bool },
    /// `RoundTrip::run`.
    RoundTrip(*const (), *const RoundTrip),
}

#[derive(Clone, Debug)]
pub enum Op {
    Define(Value, Compute),
    /// Assigns variables, all at once.
    Copy(Vec<(Value, Operand)>),
    /// Marks the end of the loop nest in which these variables must keep their registers.
    Keep(Vec<Value>),
    Store(Offset, Operand),
    AddToCell(Offset, Operand),
    SubtractFromCell(Offset, Operand),
    /// Clears two, four or eight bytes from this cell on.
    Clear(Offset, u8),
    /// Moves the pointer, unchecked.
    Step(Offset),
    Mark,
    Rewind,
    Charge(Operand),
    /// Adds to the rounds of a loop, for a profile.
    Count(LoopId, Operand),
    Label(Label),
    Jump(Label),
    Branch(Test, Label),
    Switch(Operand, Vec<Label>),
    LeaveIf(Check, SideExit),
    Call(Call),
    End,
}

impl Op {
    /// Visits every value that this reads.
    pub fn for_each_use(&self, mut visit: impl FnMut(Value)) {
        let operands: SmallVec<[Operand; 4]> = match *self {
            Self::Define(_, compute) => match compute {
                Compute::Load(_) | Compute::Pointer | Compute::Fuel => return,
                Compute::Binary(_, left, right) => [left, right][..].into(),
                Compute::ShiftRight(it, _) | Compute::Widen(it) | Compute::Lookup(_, it) => {
                    [it][..].into()
                }
                Compute::Select { tested, nonzero, zero } => [tested, nonzero, zero][..].into(),
            },
            Self::Copy(ref copies) => copies.iter().map(|&(_, source)| source).collect(),
            Self::Keep(ref variables) => return variables.iter().copied().for_each(visit),
            Self::Store(_, it) | Self::AddToCell(_, it) | Self::SubtractFromCell(_, it) => {
                [it][..].into()
            }
            Self::Charge(it) | Self::Count(_, it) | Self::Switch(it, _) => [it][..].into(),
            Self::Branch(
                Test::Zero(Tested::Operand(it)) | Test::NonZero(Tested::Operand(it)),
                _,
            ) => [it][..].into(),
            Self::Branch(Test::AtMost(left, right), _) => [left, right][..].into(),
            Self::LeaveIf(check, ref exit) => {
                let cost = if let Check::Fuel(cost) = check { Some(cost) } else { None };
                exit.stores.iter().map(|&(_, stored)| stored).chain(cost).collect()
            }
            Self::Branch(..) | Self::Clear(..) | Self::Step(_) | Self::Mark | Self::Rewind => {
                return;
            }
            Self::Label(_) | Self::Jump(_) | Self::Call(_) | Self::End => return,
        };
        operands.iter().filter_map(|operand| operand.base).for_each(&mut visit);
    }
}

#[cfg(test)]
impl Op {
    /// The names of its variant, and of the variants inside it that choose its instructions.
    pub fn kind(&self) -> String {
        fn name(it: impl std::fmt::Debug) -> String {
            format!("{it:?}").chars().take_while(char::is_ascii_alphabetic).collect()
        }
        match self {
            Self::Define(_, Compute::Binary(binary, ..)) => name(binary),
            Self::Define(_, compute) => name(compute),
            Self::Branch(test @ (Test::Zero(it) | Test::NonZero(it)), _) => name(test) + &name(it),
            Self::Branch(test, _) => name(test),
            Self::LeaveIf(check, _) => name(self) + &name(check),
            Self::Call(call) => name(call),
            _ => name(self),
        }
    }
}
