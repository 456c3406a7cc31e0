//! The types that hold a cell.

use tapesmith_passes::brainfuck::dialect::Width;

/// Only the unsigned integers implement this, so all-zero bytes are a valid cell.
pub(crate) trait Cell: Copy + Eq + Into<u32> + 'static {
    const WIDTH: Width;
    const ZERO: Self;

    /// Keeps the low bits.
    fn wrap(value: u32) -> Self;

    /// Clears the bits that a cell does not have.
    #[inline(always)]
    fn trim(value: u32) -> u32 {
        Self::wrap(value).into()
    }

    #[inline(always)]
    fn plus(self, amount: u32) -> Self {
        Self::wrap(self.into().wrapping_add(amount))
    }
}

macro_rules! cell {
    ($($integer:ty: $width:ident),*) => {$(
        impl Cell for $integer {
            const WIDTH: Width = Width::$width;
            const ZERO: Self = 0;

            #[inline(always)]
            fn wrap(value: u32) -> Self {
                value as Self
            }
        }
    )*};
}

cell!(u8: W8, u16: W16, u32: W32);
