//! A prefilter ahead of the estimator: tests in a few nanoseconds whether some cells come close to
//! all of a text's bytes.
//! It tries sixteen offsets, each added to every cell, at once.

use std::array::from_fn;

use crate::golf::text::arithmetic::Arithmetic;

pub const OFFSETS: usize = 16;

/// A byte for each offset.
pub type Scores = [u8; OFFSETS];

pub const fn offset(index: usize) -> i8 {
    index as i8 - OFFSETS as i8 / 2
}

const MAX_TARGETS: usize = 8;
/// A loop that empties a neighbour reaches any byte in about this many commands.
const MAX_DISTANCE: u8 = 9;
/// Of the last sixteen cells, this many are too far from the pointer to count.
const SKIPPED: usize = 3;

/// The least distance to each target.
pub type Nearest = [u8; MAX_TARGETS];

pub struct Sieve {
    /// For each value, its distance from each target.
    by_value: [Nearest; 256],
    /// For each target: at `value + index`, its distance from `value + offset(index)`.
    by_target: Vec<[u8; 256 + OFFSETS]>,
}

impl Sieve {
    pub fn new(text: &[u8]) -> Self {
        let targets = targets(text);
        let distance = |value: u8, target: &u8| {
            Arithmetic::Wrapping.distance(value, *target).min(MAX_DISTANCE)
        };
        let shifted =
            |target| from_fn(|i| distance((i as u8).wrapping_add_signed(offset(0)), target));
        Self {
            by_value: from_fn(|value| {
                from_fn(|i| targets.get(i).map_or(0, |target| distance(value as u8, target)))
            }),
            by_target: targets.iter().map(shifted).collect(),
        }
    }

    #[inline]
    fn approach(&self, mut nearest: Nearest, value: u8) -> Nearest {
        for (least, &distance) in nearest.iter_mut().zip(&self.by_value[usize::from(value)]) {
            *least = distance.min(*least);
        }
        nearest
    }

    /// How close cells come that may be negated.
    pub fn nearest(&self, cells: &[u8]) -> Nearest {
        let either_sign = |nearest, &value: &u8| {
            self.approach(self.approach(nearest, value), value.wrapping_neg())
        };
        cells.iter().fold([MAX_DISTANCE; MAX_TARGETS], either_sign)
    }

    /// For each offset added to `cells`, its size plus the distance of each target from the nearest
    /// of them or of the `fixed` ones.
    /// Gives up once none can be below `limit`.
    #[inline]
    pub fn scores(&self, cells: &[u8; 16], fixed: &Nearest, limit: u8) -> Option<Scores> {
        let mut scores: Scores = from_fn(|index| offset(index).unsigned_abs());
        for (target, (distances, &fixed)) in self.by_target.iter().zip(fixed).enumerate() {
            let mut nearest = [fixed; OFFSETS];
            for &value in &cells[SKIPPED..] {
                let distances = &distances[usize::from(value)..][..OFFSETS];
                for index in 0..OFFSETS {
                    nearest[index] = nearest[index].min(distances[index]);
                }
            }
            for index in 0..OFFSETS {
                scores[index] += nearest[index];
            }
            if target % 4 == 3
                && scores.iter().fold(u8::MAX, |least, &score| least.min(score)) >= limit
            {
                return None;
            }
        }
        Some(scores)
    }
}

/// A few bytes that stand for all in the text: the closest are merged until few are left.
fn targets(text: &[u8]) -> Vec<u8> {
    // Each group is a byte and how often its members occur.
    let mut groups: Vec<(u8, usize)> = (0..=255)
        .map(|value| (value, text.iter().filter(|&&byte| byte == value).count()))
        .filter(|&(_, count)| count > 0)
        .collect();
    loop {
        let loss = |i: usize| {
            usize::from(groups[i].0 - groups[i - 1].0) * groups[i].1.min(groups[i - 1].1).isqrt()
        };
        match (1..groups.len()).min_by_key(|&i| loss(i)) {
            Some(i) if groups.len() > MAX_TARGETS || loss(i) == 1 => {
                let ((low, low_count), (high, high_count)) = (groups[i - 1], groups.remove(i));
                let count = low_count + high_count;
                let mean =
                    (usize::from(low) * low_count + usize::from(high) * high_count + count / 2)
                        / count;
                groups[i - 1] = (mean as u8, count);
            }
            _ => break,
        }
    }
    // Targets far apart come first, since they rule out the most.
    let (even, odd) = (groups.iter().step_by(2), groups.iter().skip(1).step_by(2));
    even.chain(odd).map(|&(value, _)| value).collect()
}
