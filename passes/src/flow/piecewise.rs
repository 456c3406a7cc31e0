//! A function from bytes to bytes that is linear on each of a few ranges, with one slope for all.

use std::fmt::{self, Display, Formatter};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Piecewise {
    pub slope: i8,
    /// They go once round the bytes, from any start. Neighbours differ in their offsets, and so do
    /// the last and the first.
    pub pieces: Vec<Piece>,
}

/// From `start` up to the next piece, the function is `slope * x + offset`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Piece {
    pub start: u8,
    pub offset: u8,
}

impl Piecewise {
    /// The function of fewest pieces that goes through these points, which are in ascending order.
    pub fn through(points: &[(u8, u8)]) -> Self {
        let with_slope = |slope: i8| {
            let piece = |&(x, y): &(u8, u8)| Piece {
                start: x,
                offset: y.wrapping_sub(x.wrapping_mul(slope.cast_unsigned())),
            };
            let mut pieces: Vec<_> = points.iter().map(piece).collect();
            pieces.dedup_by_key(|piece| piece.offset);
            match &mut pieces[..] {
                [first, .., last] if first.offset == last.offset => _ = pieces.remove(0),
                [first, ..] => first.start = 0,
                [] => {}
            }
            Self { slope, pieces }
        };
        let [constant, rising, falling] = [0, 1, -1].map(with_slope);
        let simpler =
            |one: Self, other: Self| std::cmp::min_by_key(one, other, |it| it.pieces.len());
        simpler(simpler(constant, rising), falling)
    }

    pub fn at(&self, x: u8) -> u8 {
        let piece = self.pieces.iter().min_by_key(|piece| x.wrapping_sub(piece.start));
        x.wrapping_mul(self.slope.cast_unsigned()).wrapping_add(piece.map_or(0, |it| it.offset))
    }
}

impl Display for Piecewise {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        write!(out, "with slope {}", self.slope)?;
        self.pieces.iter().try_for_each(|it| write!(out, ", {:+} from {}", it.offset, it.start))
    }
}
