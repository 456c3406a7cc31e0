//! Prices the loss of a cell's value to the rest of the text, beyond the bytes that the lookahead
//! sees.
//!
//! A transfer is often the shortest way to a rare byte, but empties a cell. Without this price, a
//! long text's path uses up its most useful cells one by one.

use super::lookahead::HORIZON;
use crate::golf::text::token::Token;

/// For each value, the share of the text's bytes that are near it, in 256ths.
pub struct Reuse([u16; 256]);

impl Reuse {
    /// A cell serves the bytes within this distance of its value.
    const NEAR: i8 = 6;
    /// A lost cell costs one command for this many of the bytes that it would have served
    /// (empirical).
    const USES_PER_COMMAND: usize = 5;
    /// With more tokens to go than this, a cell would be made again rather than missed for longer.
    const LONGEST_LOSS: usize = 200;

    pub fn new(tokens: &[Token]) -> Self {
        let mut counts = [0; 256];
        for byte in tokens.iter().filter_map(|token| token.byte()) {
            (-Self::NEAR..=Self::NEAR)
                .for_each(|by| counts[usize::from(byte.wrapping_add_signed(by))] += 256);
        }
        // A zero is no loss, since a transfer leaves one.
        counts[0] = 0;
        Self(counts.map(|count| (count / tokens.len()) as u16))
    }

    /// In commands, when `source` is emptied and `old` becomes `new`.
    #[inline]
    pub fn cost_of_loss(&self, source: u8, old: u8, new: u8, tokens_left: usize) -> usize {
        let share = |value: u8| usize::from(self.0[usize::from(value)]);
        (share(source) + share(old).saturating_sub(share(new)))
            * tokens_left.saturating_sub(2 * HORIZON).min(Self::LONGEST_LOSS)
            / (256 * Self::USES_PER_COMMAND)
    }
}
