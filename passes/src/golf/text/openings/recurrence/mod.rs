//! Loops that slide right along the tape, leaving the terms of a linear recurrence behind them:
//!
//! ```text
//! seeds [ before [ <<far >near >-step >feeds[0] >feeds[1] .. <<< ] rest > after ]
//! ```
//!
//! The inner loop empties a cell in some number of passes, and feeds multiples of that to the cells
//! ahead, which are emptied in their turn. What is left behind (`near`, `far`, `rest`) does not affect
//! the counts, so one run stands for hundreds of tapes, and a sieve looks through those.

mod counts;
mod job;
mod parts;
mod sieve;
mod slide;

use std::ops::Range;

use rayon::prelude::*;

use self::parts::{Core, Drive, Size, Trail, cores, drives, trails};
use self::sieve::Sieve;
use crate::golf::text::Shard;
use crate::golf::text::judge::{Judge, Pool};

/// The search of the loops whose core, drive and trail together have a size within a range.
pub struct Recurrences<'a> {
    judge: &'a Judge,
    sieve: Sieve,
    sizes: Range<usize>,
    cores: Vec<Core>,
    drives: Vec<(Size, Drive)>,
    trails: Vec<Vec<Trail>>,
}

impl<'a> Recurrences<'a> {
    /// Larger loops are too long to win, and too many to list.
    pub const LARGEST: usize = 28;

    /// Cores are dealt to this many jobs, whatever the number of threads.
    pub fn jobs(&self) -> usize {
        self.cores.len().div_ceil(512).next_multiple_of(8)
    }

    pub fn new(judge: &'a Judge, sizes: Range<usize>) -> Self {
        let (largest, leftwards) = (sizes.end - 1, judge.room.leftwards);
        let (drives, trails) =
            (drives((largest - 5).min(14), leftwards), trails(largest.min(10), leftwards));
        Self {
            judge,
            sieve: Sieve::new(&judge.sample),
            sizes,
            cores: cores(largest - 2),
            drives,
            trails,
        }
    }

    pub fn search(&self, jobs: Range<usize>, shard: Shard, pool: &mut Pool) {
        let mine: Vec<usize> = jobs.filter(|&job| shard.owns(job as u64)).collect();
        let found: Vec<Pool> =
            mine.par_iter().map(|&job| job::run(self, job, pool.branch())).collect();
        pool.extend(found.into_iter().flat_map(Pool::into_openings));
        pool.trim();
    }
}
