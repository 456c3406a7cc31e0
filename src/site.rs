//! The golf sites: the dialect of each one's interpreter, and how it hands a program its input.

use std::num::NonZeroU32;

use tapesmith_passes::brainfuck::dialect::{Eof, TapeShape, Width};

/// The tape of code.golf, TIO and Attempt This Online.
const CIRCLE: TapeShape = TapeShape::Wrap(NonZeroU32::new(65536).unwrap());

/// A golf site. None of them skips a first line that starts with `#!`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Site {
    pub cell: Width,
    pub eof: Eof,
    pub tape: TapeShape,
}

impl Site {
    pub const TIO: Self = Self { cell: Width::W8, eof: Eof::Zero, tape: CIRCLE };
    pub const CODE_GOLF: Self = Self { cell: Width::W8, eof: Eof::Unchanged, tape: CIRCLE };
    /// The program's own text lies left of the first cell, so no program may go there.
    pub const ANARCHY_GOLF: Self =
        Self { cell: Width::W32, eof: Eof::MinusOne, tape: TapeShape::Right };
}

/// Arguments as code.golf hands them to brainfuck.
pub fn nul_ended<'a>(arguments: impl IntoIterator<Item = &'a [u8]>) -> Vec<u8> {
    arguments.into_iter().flat_map(|text| text.iter().copied().chain([0])).collect()
}
