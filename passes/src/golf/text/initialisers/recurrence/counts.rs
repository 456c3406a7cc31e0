//! The terms of a recurrence: the trip count of the inner loop at each cell. The recurrence is
//! linear, so the counts for any forcing are a sum of multiples of the kernel's impulse and step
//! responses, which are worked out once.

use super::parts::{Forcing, Kernel, MAX_FEEDS, MAX_SEEDS};

/// The most cells that a loop may move over.
pub const TERMS: usize = 384;
/// Room for zeros ahead of the first count.
pub const LEAD: usize = 16;

pub type Sequence = [u8; LEAD + TERMS];

/// A kernel's counts for two simple forcings.
pub struct Responses {
    /// For a one in the first cell.
    impulse: Sequence,
    /// For a one in every cell.
    step_response: Sequence,
    /// The count for a counter of one.
    unit: u8,
    mask: u8,
}

impl Responses {
    pub fn new(kernel: &Kernel) -> Self {
        let unit = (1..=255_u8)
            .step_by(2)
            .find(|unit| unit.wrapping_mul(kernel.step) == 1)
            .expect("the step is odd");
        let (mut impulse, mut step_response) = ([0_u8; LEAD + TERMS], [0_u8; LEAD + TERMS]);
        let mut feeds = [0; MAX_FEEDS];
        feeds
            .iter_mut()
            .zip(&kernel.feeds)
            .for_each(|(scaled, &feed)| *scaled = unit.wrapping_mul(feed as u8));
        // The latest counts, the last first.
        let (mut latest, mut sum) = ([0; MAX_FEEDS], 0_u8);
        let mut count = unit;
        for i in LEAD..LEAD + TERMS {
            sum = sum.wrapping_add(count);
            (impulse[i], step_response[i]) = (count, sum);
            latest = std::array::from_fn(|age| if age == 0 { count } else { latest[age - 1] });
            count = (0..MAX_FEEDS)
                .rev()
                .fold(0, |next, age| latest[age].wrapping_mul(feeds[age]).wrapping_add(next));
        }
        Self { impulse, step_response, unit, mask: u8::MAX / kernel.scale }
    }

    /// Fills in the counts of a forcing, and says how many there are if the loop ends, and not at
    /// once.
    pub fn count(&self, forcing: &Forcing, counts: &mut Sequence) -> Option<usize> {
        const BLOCK: usize = 64;
        let mut impulses = [0; MAX_SEEDS];
        impulses.iter_mut().zip(&forcing.seeds).for_each(|(impulse, &seed)| *impulse = seed as u8);
        // The first cell alone does not get `after`.
        impulses[0] = impulses[0].wrapping_sub(forcing.after as u8);
        // The loop ends at a zero: a cell whose count would have come from `before` alone.
        let stop = self.unit.wrapping_mul(forcing.before as u8) & self.mask;
        for first in (LEAD..LEAD + TERMS).step_by(BLOCK) {
            let mut block = [0_u8; BLOCK];
            let mut add = |sequence: &[u8], factor: u8| {
                for (count, term) in block.iter_mut().zip(&sequence[..BLOCK]) {
                    *count = count.wrapping_add(term.wrapping_mul(factor)) & self.mask;
                }
            };
            add(&self.step_response[first..], (forcing.before + forcing.after) as u8);
            (0..forcing.seeds.len())
                .for_each(|delay| add(&self.impulse[first - delay..], impulses[delay]));
            counts[first..first + BLOCK].copy_from_slice(&block);
            if let Some(index) = memchr::memchr(stop, &block) {
                return Some(first - LEAD + index).filter(|&terms| terms >= MAX_SEEDS);
            }
        }
        None
    }
}
