//! What a block does before it leaves.

use std::sync::Arc;

use smallvec::SmallVec;

use super::Var;
use super::lanes::Advance;
use super::piecewise::Piecewise;
use super::rows::RowOp;
use super::table::Table;
use crate::brainfuck::dialect::{Eof, Width};
use crate::span::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Value {
    Const(u32),
    Var(Var),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Statement {
    pub op: Op,
    pub inputs: SmallVec<[Value; 2]>,
    pub outputs: SmallVec<[Var; 2]>,
    pub origin: Span,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Op {
    Copy,
    Add,
    Subtract,
    /// Gives zero just if the operands are equal, which needs no borrows. Only tests use it.
    Differ,
    Multiply,
    /// The first operand plus this multiple of the second. Only the last passes make it.
    AddMultiple(u32),
    /// Unsigned; gives the quotient and the remainder.
    DivMod,
    /// The quotient goes toward zero, and the remainder has the sign of the dividend.
    SignedDivMod,
    /// Gives the smaller and the larger of two values that each fit a digit.
    Order,
    /// For two such values, gives what the first has over the second, or 0, and the smaller.
    Excess,
    /// The operand is a byte.
    Piecewise(Arc<Piecewise>),
    And,
    Or,
    Xor,
    /// The count of a shift is below the word's width.
    ShiftLeft,
    ShiftRight,
    /// A promise that the variable, both input and output, holds 0, so it needs no clearing.
    AssumeZero,
    /// A copy, with a promise that the value lies within these bounds. `narrow` makes it a plain one.
    AssumeWithin {
        least: u32,
        most: u32,
    },
    Read(EndMarker),
    Write,
    WriteDecimal,
    /// The same, for a value known to lie within these bounds. Only `narrow` makes it.
    WriteDecimalWithin {
        least: u32,
        most: u32,
    },
    Print(Arc<[u8]>),
    Load,
    /// Takes the address, then the value.
    Store,
    /// Adds the value to what is at the address. No pass before the last ones meets it.
    StoreSum,
    /// A promise that no address is read again before it is stored to, so memory may be cleared.
    /// Only a program that is about to get a cursor has it.
    ForgetMemory,
    /// The same for the highest address that has been stored to and not yet forgotten.
    ForgetLast,
    Push,
    Pop,
    /// A second stack, of bytes, for a program that recurses and also uses the first.
    PushReturn,
    PopReturn,
    /// Moves a cursor along memory. A program that has it has no other access to memory.
    Advance(Arc<Advance>),
    Row(RowOp),
    /// Goes to the start of a page of the program's one table.
    Seek(Arc<Table>),
    /// Passes over so many entries of the page, and gives the opcode and the operand of the next.
    Fetch(Arc<Table>),
}

/// What a read gives at the end of input. Under [`Eof::Unchanged`] the cell is preset to it; under
/// the other rules it is the rule's own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum EndMarker {
    Zero,
    AllOnes,
}

impl EndMarker {
    /// That of a plain read.
    pub fn of(eof: Eof) -> Self {
        if eof == Eof::MinusOne { Self::AllOnes } else { Self::Zero }
    }
}

impl Value {
    pub fn var(self) -> Option<Var> {
        match self {
            Self::Var(var) => Some(var),
            Self::Const(_) => None,
        }
    }

    pub fn var_mut(&mut self) -> Option<&mut Var> {
        match self {
            Self::Var(var) => Some(var),
            Self::Const(_) => None,
        }
    }

    pub fn constant(self) -> Option<u32> {
        match self {
            Self::Const(constant) => Some(constant),
            Self::Var(_) => None,
        }
    }
}

impl From<Var> for Value {
    fn from(var: Var) -> Self {
        Self::Var(var)
    }
}

impl Statement {
    pub fn new(op: Op, inputs: &[Value], outputs: &[Var], origin: Span) -> Self {
        Self { op, inputs: inputs.into(), outputs: outputs.into(), origin }
    }

    pub fn copy(to: Var, from: Value, origin: Span) -> Self {
        Self::new(Op::Copy, &[from], &[to], origin)
    }

    /// The constant that it adds to `var`, if that is all it does.
    pub fn step_of(&self, var: Var) -> Option<u32> {
        let is_step = self.op == Op::Add && self.outputs[0] == var && self.inputs[0] == var.into();
        is_step.then(|| self.inputs[1].constant())?
    }

    /// The constant that it sets `var` to, if that is all it does.
    pub fn constant_for(&self, var: Var) -> Option<u32> {
        (self.op == Op::Copy && self.outputs[0] == var).then(|| self.inputs[0].constant())?
    }

    pub fn reads(&self) -> impl Iterator<Item = Var> {
        self.inputs.iter().filter_map(|input| input.var())
    }
}

impl Op {
    /// How many inputs and outputs it has.
    pub fn arity(&self) -> (usize, usize) {
        match self {
            Self::Print(_) | Self::ForgetMemory | Self::ForgetLast => (0, 0),
            Self::Read(_) | Self::Pop | Self::PopReturn => (0, 1),
            Self::Write | Self::WriteDecimal | Self::Push | Self::PushReturn => (1, 0),
            Self::WriteDecimalWithin { .. } | Self::Seek(_) => (1, 0),
            Self::Fetch(_) => (1, 2),
            Self::Copy | Self::AssumeZero | Self::AssumeWithin { .. } | Self::Load => (1, 1),
            Self::Piecewise(_) => (1, 1),
            Self::Store | Self::StoreSum => (2, 0),
            Self::DivMod | Self::SignedDivMod | Self::Order | Self::Excess => (2, 2),
            Self::Advance(advance) => (advance.values.len(), advance.values.len()),
            Self::Row(op) => (op.takes_input().into(), op.output().is_some().into()),
            _ => (2, 1),
        }
    }

    /// Whether it must run even if nothing reads its outputs. A fault is no effect: what a
    /// compiled program does from there on is unspecified.
    pub fn has_effect(&self) -> bool {
        self.arity().1 == 0
            || matches!(self, Self::Read(_) | Self::Pop | Self::PopReturn | Self::AssumeZero)
            || matches!(self, Self::AssumeWithin { .. })
            || matches!(self, Self::Advance(_) | Self::Row(_) | Self::Fetch(_))
    }

    /// Whether its outputs follow from its inputs alone.
    pub fn is_arithmetic(&self) -> bool {
        *self == Self::AssumeZero || !(self.has_effect() || *self == Self::Load)
    }

    /// Whether what was known of memory before it may no longer hold.
    pub fn changes_memory(&self) -> bool {
        matches!(self, Self::Store | Self::StoreSum | Self::ForgetMemory | Self::ForgetLast)
    }

    pub fn is_division(&self) -> bool {
        matches!(self, Self::DivMod | Self::SignedDivMod)
    }

    pub fn is_commutative(&self) -> bool {
        matches!(self, Self::Add | Self::Multiply | Self::And | Self::Or | Self::Xor)
    }

    /// The outputs of a two-input arithmetic operation; none for another, or a division by zero.
    pub fn calculate(&self, left: u32, right: u32, word: Width) -> Option<[u32; 2]> {
        let result = match self {
            Self::Add => left.wrapping_add(right),
            Self::Subtract | Self::Differ => left.wrapping_sub(right),
            Self::Multiply => left.wrapping_mul(right),
            Self::AddMultiple(factor) => left.wrapping_add(right.wrapping_mul(*factor)),
            Self::DivMod => return Some([left.checked_div(right)?, left % right]),
            Self::SignedDivMod => {
                let (left, right) = (i64::from(word.signed(left)), i64::from(word.signed(right)));
                return Some(
                    [left.checked_div(right)?, left % right].map(|it| word.wrap(it as u32)),
                );
            }
            Self::Order => return Some([left.min(right), left.max(right)]),
            Self::Excess => return Some([left.saturating_sub(right), left.min(right)]),
            Self::And => left & right,
            Self::Or => left | right,
            Self::Xor => left ^ right,
            Self::ShiftLeft => left.unbounded_shl(right),
            Self::ShiftRight => left.unbounded_shr(right),
            _ => return None,
        };
        Some([word.wrap(result), 0])
    }
}
