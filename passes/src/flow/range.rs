//! Sets of consecutive values that may wrap around, so that signed and unsigned are one case.

use smallvec::SmallVec;

/// The values from `start` upward to `end`, modulo a power of two. It is never empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Range {
    start: u32,
    /// One less than the number of values.
    span: u32,
    mask: u32,
}

/// All ones in the low `bits`, of which there are 1 to 32.
pub const fn mask_of(bits: u32) -> u32 {
    u32::MAX >> (32 - bits)
}

impl Range {
    pub fn full(bits: u32) -> Self {
        Self::between(0, u32::MAX, bits)
    }

    pub fn exactly(value: u32, bits: u32) -> Self {
        Self::between(value, value, bits)
    }

    pub fn between(start: u32, end: u32, bits: u32) -> Self {
        Self::spanning(start, end.wrapping_sub(start) & mask_of(bits), mask_of(bits))
    }

    /// The integers from `least` to `most`, wrapped.
    pub fn of_integers(least: i128, most: i128, bits: u32) -> Self {
        let span = u32::try_from(most - least).unwrap_or(u32::MAX);
        Self::spanning(least as u32, span, mask_of(bits))
    }

    fn spanning(start: u32, span: u32, mask: u32) -> Self {
        match span >= mask {
            true => Self { start: 0, span: mask, mask },
            false => Self { start: start & mask, span, mask },
        }
    }

    pub fn bits(self) -> u32 {
        self.mask.count_ones()
    }

    pub fn start(self) -> u32 {
        self.start
    }

    pub fn end(self) -> u32 {
        self.start.wrapping_add(self.span) & self.mask
    }

    /// How far the end is from the start.
    pub fn span(self) -> u32 {
        self.span
    }

    pub fn is_full(self) -> bool {
        self.span == self.mask
    }

    pub fn constant(self) -> Option<u32> {
        (self.span == 0).then_some(self.start)
    }

    pub fn contains(self, value: u32) -> bool {
        self.distance_to(value) <= self.span
    }

    fn distance_to(self, value: u32) -> u32 {
        value.wrapping_sub(self.start) & self.mask
    }

    pub fn covers(self, other: Self) -> bool {
        let reach = u64::from(self.distance_to(other.start)) + u64::from(other.span);
        self.is_full() || reach <= u64::from(self.span)
    }

    pub fn complement(self) -> Option<Self> {
        let (start, end) = (self.end().wrapping_add(1), self.start.wrapping_sub(1));
        (!self.is_full()).then(|| Self::between(start, end, self.bits()))
    }

    pub fn shifted(self, by: u32) -> Self {
        Self::spanning(self.start.wrapping_add(by), self.span, self.mask)
    }

    /// The low `bits` of the values.
    pub fn truncated(self, bits: u32) -> Self {
        Self::spanning(self.start, self.span, mask_of(bits))
    }

    /// The values that the top `count` bits have.
    pub fn top_bits(self, count: u32) -> Self {
        let low_bits = self.bits() - count;
        let start = u64::from(self.start);
        let [least, most] = [start, start + u64::from(self.span)].map(|it| it >> low_bits);
        Self::of_integers(least.into(), most.into(), count)
    }

    /// The range of the top `count` bits, if those alone tell which `known` values are in this one.
    pub fn by_top_bits(self, count: u32, known: Self) -> Option<Self> {
        let (top, low_bits) = (self.top_bits(count), self.bits() - count);
        let last = top.end() << low_bits | mask_of(low_bits);
        let rounded = Self::between(top.start << low_bits, last, self.bits());
        (!top.is_full() && rounded.overlap(known) == self.overlap(known)).then_some(top)
    }

    /// The least and the greatest value, read as unsigned.
    pub fn bounds(self) -> (u32, u32) {
        if self.start <= self.end() { (self.start, self.end()) } else { (0, self.mask) }
    }

    /// The least and the greatest value, read as signed.
    pub fn signed_bounds(self) -> (i128, i128) {
        let half = self.mask / 2 + 1;
        let (least, most) = self.shifted(half).bounds();
        (i128::from(least) - i128::from(half), i128::from(most) - i128::from(half))
    }

    /// The ends as integers, the start being as near to zero as it can.
    pub fn integers(self) -> (i128, i128) {
        let negative = self.start > self.mask / 2;
        let start = i128::from(self.start) - if negative { i128::from(self.mask) + 1 } else { 0 };
        (start, start + i128::from(self.span))
    }

    /// The smallest range that covers both.
    pub fn hull(self, other: Self) -> Self {
        let from = |first: Self, second: Self| {
            let reach = first.distance_to(second.start).saturating_add(second.span);
            Self::spanning(first.start, first.span.max(reach), first.mask)
        };
        let (one, another) = (from(self, other), from(other, self));
        if (one.span, one.start) <= (another.span, another.start) { one } else { another }
    }

    /// The common values, exactly: none, one or two pieces.
    pub fn overlap(self, other: Self) -> SmallVec<[Self; 2]> {
        if self.covers(other) {
            return [other].into_iter().collect();
        }
        if other.covers(self) {
            return [self].into_iter().collect();
        }
        let from = |first: Self, second: Self| {
            second
                .contains(first.start)
                .then(|| Self::between(first.start, second.end(), self.bits()))
        };
        from(self, other).into_iter().chain(from(other, self)).collect()
    }

    /// A part of this range that covers the common values.
    pub fn restrict(self, other: Self) -> Option<Self> {
        match self.overlap(other)[..] {
            [] => None,
            [only] => Some(only),
            _ => Some(self),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const BITS: u32 = 3;

    fn all_ranges() -> impl Iterator<Item = Range> + Clone {
        (0..8).flat_map(|start| (0..8).map(move |end| Range::between(start, end, BITS)))
    }

    fn members(range: Range) -> u8 {
        (0..8).filter(|&value| range.contains(value)).map(|value| 1 << value).sum()
    }

    #[test]
    fn top_bits_decide_as_the_whole_value_does() {
        for (range, count) in all_ranges().flat_map(|range| [(range, 1), (range, 2)]) {
            for known in all_ranges() {
                for value in (0..8).filter(|&value| known.contains(value)) {
                    let top = value >> (BITS - count);
                    assert!(known.top_bits(count).contains(top));
                    let verdict = range.by_top_bits(count, known).map(|it| it.contains(top));
                    assert!(verdict.is_none_or(|it| it == range.contains(value)));
                }
            }
        }
    }

    #[test]
    fn operations_agree_with_sets() {
        for left in all_ranges() {
            assert_eq!(left.complement().map_or(0, members), !members(left));
            for right in all_ranges() {
                let (both, either) =
                    (members(left) & members(right), members(left) | members(right));
                assert_eq!(left.covers(right), both == members(right));
                assert_eq!(left.overlap(right).into_iter().map(members).sum::<u8>(), both);
                let smallest = all_ranges().filter(|&hull| members(hull) & either == either);
                assert_eq!(members(left.hull(right)) & either, either);
                assert_eq!(Some(left.hull(right).span()), smallest.map(Range::span).min());
            }
        }
    }
}
