//! The brainfuck machine that a program runs on or is made for.

use std::num::NonZeroU32;

/// The size of a cell or of a word. Values of every width are held in a `u32`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Width {
    #[default]
    W8,
    W16,
    W32,
}

impl Width {
    pub const ALL: [Self; 3] = [Self::W8, Self::W16, Self::W32];

    pub const fn bits(self) -> u32 {
        match self {
            Self::W8 => 8,
            Self::W16 => 16,
            Self::W32 => 32,
        }
    }

    /// The largest value: all ones.
    pub const fn mask(self) -> u32 {
        u32::MAX >> (32 - self.bits())
    }

    /// How many values there are.
    pub const fn modulus(self) -> u64 {
        1 << self.bits()
    }

    pub const fn sign_bit(self) -> u32 {
        1 << (self.bits() - 1)
    }

    pub const fn wrap(self, value: u32) -> u32 {
        value & self.mask()
    }

    /// Reads the low bits of `value` as two's complement.
    pub const fn signed(self, value: u32) -> i32 {
        let unused = 32 - self.bits();
        ((value << unused) as i32) >> unused
    }
}

/// What `,` does at the end of input.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Eof {
    #[default]
    Zero,
    Unchanged,
    MinusOne,
}

/// Which cells there are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum TapeShape {
    /// Touching a cell left of the first is a fault.
    Right,
    Both,
    /// A circle of this many cells.
    Wrap(NonZeroU32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Dialect {
    pub cell: Width,
    pub eof: Eof,
    pub tape: TapeShape,
}

impl Dialect {
    /// The default for running: it accepts the most programs.
    pub const RUNNING: Self = Self { cell: Width::W8, eof: Eof::Zero, tape: TapeShape::Both };
    /// The default for generating: its programs run in the most places.
    pub const GENERATING: Self = Self { tape: TapeShape::Right, ..Self::RUNNING };
}
