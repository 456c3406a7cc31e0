//! The size and signedness of a program's values.

use std::fmt;

use crate::brainfuck::dialect::Width;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Word {
    pub width: Width,
    pub signed: bool,
}

impl Word {
    pub const U8: Self = Self::unsigned(Width::W8);
    pub const U16: Self = Self::unsigned(Width::W16);
    pub const U32: Self = Self::unsigned(Width::W32);
    pub const I8: Self = Self { signed: true, ..Self::U8 };
    pub const I16: Self = Self { signed: true, ..Self::U16 };
    pub const I32: Self = Self { signed: true, ..Self::U32 };
    pub const ALL: [Self; 6] = [Self::U8, Self::I8, Self::U16, Self::I16, Self::U32, Self::I32];

    pub const fn unsigned(width: Width) -> Self {
        Self { width, signed: false }
    }

    /// Reads `u8`, `i16` and so on, in either case.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|word| word.to_string().eq_ignore_ascii_case(name))
    }

    /// The number that these bits stand for.
    pub const fn number(self, bits: u32) -> i64 {
        if self.signed { self.width.signed(bits) as i64 } else { bits as i64 }
    }
}

impl fmt::Display for Word {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", if self.signed { 'i' } else { 'u' }, self.width.bits())
    }
}
