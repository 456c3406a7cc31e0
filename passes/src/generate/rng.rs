//! Seeded random choices, the same on every machine.

use std::ops::RangeInclusive;

use crate::brainfuck::dialect::Width;

/// It draws only numbers of fixed widths, so a 32-bit `usize` changes nothing.
pub struct Rng(fastrand::Rng);

impl Rng {
    pub fn new(seed: u64) -> Self {
        Self(fastrand::Rng::with_seed(seed))
    }

    /// One of a family of unrelated sequences, so that any case can be made without those before.
    pub fn numbered(seed: u64, number: u64) -> Self {
        let family = Self::new(seed).seed();
        Self::new(Self::new(family ^ number).seed())
    }

    /// Seeded bit by bit, for a source such as quickcheck's whose integers favour a few values.
    pub fn from_bits(mut bit: impl FnMut() -> bool) -> Self {
        Self::new((0..u64::BITS).fold(0, |seed, _| seed << 1 | u64::from(bit())))
    }

    pub fn seed(&mut self) -> u64 {
        self.0.u64(..)
    }

    pub fn byte(&mut self) -> u8 {
        self.0.u8(..)
    }

    pub fn below(&mut self, limit: u32) -> u32 {
        self.0.u32(..limit)
    }

    pub fn within(&mut self, range: RangeInclusive<u32>) -> u32 {
        self.0.u32(range)
    }

    /// A number from `-most` to `most` other than 0.
    pub fn step(&mut self, most: u32) -> i32 {
        self.within(1..=most) as i32 * self.pick(&[1, -1])
    }

    pub fn index(&mut self, length: usize) -> usize {
        self.0.u64(..length as u64) as usize
    }

    pub fn percent(&mut self, chance: u32) -> bool {
        self.below(100) < chance
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.index(choices.len())]
    }

    pub fn weighted<T: Copy>(&mut self, choices: &[(u32, T)]) -> T {
        let mut roll = self.below(choices.iter().map(|&(weight, _)| weight).sum());
        for &(weight, choice) in choices {
            match roll.checked_sub(weight) {
                Some(rest) => roll = rest,
                None => return choice,
            }
        }
        unreachable!("the roll is below the sum of the weights")
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in (1..items.len()).rev() {
            items.swap(last, self.index(last + 1));
        }
    }

    /// A value of the width, most often a small one or one beside a carry or a change of sign.
    pub fn value(&mut self, width: Width) -> u32 {
        let value = match self.below(10) {
            0..=2 => self.below(4),
            3 | 4 => self.below(17),
            5 => self.pick(&[10, 32, 48, 57, 65, 90, 97, 100, 122]),
            6 => self.byte().into(),
            7 => {
                let edge: u32 = self.pick(&[0, 0x80, 0x100, 0x8000, 0x1_0000, width.sign_bit()]);
                edge.wrapping_add(self.below(4)).wrapping_sub(2)
            }
            8 => (1 << self.below(width.bits())) - self.below(2),
            _ => self.0.u32(..),
        };
        width.wrap(value)
    }
}
