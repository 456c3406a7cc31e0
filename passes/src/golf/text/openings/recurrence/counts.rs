//! How often the inner loop goes round at each cell. The recurrence is linear, so the counts for any
//! drive are a sum of multiples of two sequences that are worked out once for the core.

use super::parts::{Core, Drive, MOST_FEEDS, MOST_SEEDS};

/// The most cells that a loop may slide over.
pub const TERMS: usize = 384;
/// Room for zeros ahead of the first count.
pub const LEAD: usize = 16;

pub type Sequence = [u8; LEAD + TERMS];

/// A core's counts for two simple drives.
pub struct Responses {
    /// For a one in the first cell.
    pulse: Sequence,
    /// For a one in every cell.
    steady: Sequence,
    /// The count for a counter of one.
    unit: u8,
    mask: u8,
}

impl Responses {
    pub fn new(core: &Core) -> Self {
        let unit = (1..=255_u8)
            .step_by(2)
            .find(|unit| unit.wrapping_mul(core.step) == 1)
            .expect("the step is odd");
        let (mut pulse, mut steady) = ([0_u8; LEAD + TERMS], [0_u8; LEAD + TERMS]);
        let mut feeds = [0; MOST_FEEDS];
        feeds
            .iter_mut()
            .zip(&core.feeds)
            .for_each(|(scaled, &feed)| *scaled = unit.wrapping_mul(feed as u8));
        // The latest counts, the last first.
        let (mut latest, mut sum) = ([0; MOST_FEEDS], 0_u8);
        let mut count = unit;
        for i in LEAD..LEAD + TERMS {
            sum = sum.wrapping_add(count);
            (pulse[i], steady[i]) = (count, sum);
            latest = std::array::from_fn(|age| if age == 0 { count } else { latest[age - 1] });
            count = (0..MOST_FEEDS)
                .rev()
                .fold(0, |next, age| latest[age].wrapping_mul(feeds[age]).wrapping_add(next));
        }
        Self { pulse, steady, unit, mask: u8::MAX / core.scale }
    }

    /// Fills in the counts of a drive, and says how many there are if the loop ends, and not at once.
    pub fn count(&self, drive: &Drive, counts: &mut Sequence) -> Option<usize> {
        const BLOCK: usize = 64;
        let mut pulses = [0; MOST_SEEDS];
        pulses.iter_mut().zip(&drive.seeds).for_each(|(pulse, &seed)| *pulse = seed as u8);
        // The first cell alone does not get `after`.
        pulses[0] = pulses[0].wrapping_sub(drive.after as u8);
        // The loop ends at a zero: a cell whose count would have come from `before` alone.
        let stop = self.unit.wrapping_mul(drive.before as u8) & self.mask;
        for first in (LEAD..LEAD + TERMS).step_by(BLOCK) {
            let mut block = [0_u8; BLOCK];
            let mut add = |sequence: &[u8], factor: u8| {
                for (count, term) in block.iter_mut().zip(&sequence[..BLOCK]) {
                    *count = count.wrapping_add(term.wrapping_mul(factor)) & self.mask;
                }
            };
            add(&self.steady[first..], (drive.before + drive.after) as u8);
            (0..drive.seeds.len())
                .for_each(|delay| add(&self.pulse[first - delay..], pulses[delay]));
            counts[first..first + BLOCK].copy_from_slice(&block);
            if let Some(index) = memchr::memchr(stop, &block) {
                return Some(first - LEAD + index).filter(|&terms| terms >= MOST_SEEDS);
            }
        }
        None
    }
}
