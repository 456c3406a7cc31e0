//! Initialisers that move right along the tape, leaving the terms of a linear recurrence behind
//! them. The family is the one that primo's BF-Crunch searches:
//!
//! ```text
//! seeds [ before [ <<far >near >-step >feeds[0] >feeds[1] .. <<< ] rest > after ]
//! ```
//!
//! The inner loop empties a cell in some number of iterations, and feeds multiples of that to the
//! cells ahead, which are emptied in their turn. What is left behind (`near`, `far`, `rest`) does
//! not affect the counts, so one run stands for hundreds of tapes, and a sieve looks through those.

mod counts;
mod instance;
mod job;
mod parts;
mod sieve;

use std::ops::Range;

use rayon::prelude::*;

use self::parts::{Forcing, Kernel, Size, Taps, all_taps, forcings, kernels};
use self::sieve::Sieve;
use crate::golf::text::Shard;
use crate::golf::text::estimate::{Estimator, Shortlist};

/// Bounds the sizes of a forcing and of the taps: larger ones are too many, and rarely win.
const MAX_FORCING_SIZE: usize = 14;
const MAX_TAPS_SIZE: usize = 10;
/// The least that a kernel and taps take together, and a forcing and taps.
const MIN_KERNEL_AND_TAPS: usize = 5;
const MIN_FORCING_AND_TAPS: usize = 2;
/// A job has about this many kernels, and the jobs come in multiples that keep eight threads busy.
const KERNELS_PER_JOB: usize = 512;
const JOB_MULTIPLE: usize = 8;

/// The search of the loops whose kernel, forcing and taps together have a size within a range.
pub struct Recurrences<'a> {
    estimator: &'a Estimator,
    sieve: Sieve,
    sizes: Range<usize>,
    kernels: Vec<Kernel>,
    forcings: Vec<(Size, Forcing)>,
    all_taps: Vec<Vec<Taps>>,
}

impl<'a> Recurrences<'a> {
    /// Larger loops are too long to win, and too many to list.
    pub const LARGEST: usize = 28;

    /// Kernels are dealt to this many jobs, whatever the number of threads.
    pub fn jobs(&self) -> usize {
        self.kernels.len().div_ceil(KERNELS_PER_JOB).next_multiple_of(JOB_MULTIPLE)
    }

    pub fn new(estimator: &'a Estimator, sizes: Range<usize>) -> Self {
        let (largest, leftwards) = (sizes.end - 1, estimator.limits.leftwards);
        let (forcings, all_taps) = (
            forcings((largest - MIN_KERNEL_AND_TAPS).min(MAX_FORCING_SIZE), leftwards),
            all_taps(largest.min(MAX_TAPS_SIZE), leftwards),
        );
        Self {
            estimator,
            sieve: Sieve::new(&estimator.sample),
            sizes,
            kernels: kernels(largest - MIN_FORCING_AND_TAPS),
            forcings,
            all_taps,
        }
    }

    pub fn search(&self, jobs: Range<usize>, shard: Shard, shortlist: &mut Shortlist) {
        let mine: Vec<usize> = jobs.filter(|&job| shard.owns(job as u64)).collect();
        let found: Vec<Shortlist> =
            mine.par_iter().map(|&job| job::run(self, job, shortlist.branch())).collect();
        shortlist.extend(found.into_iter().flat_map(Shortlist::into_initialisers));
        shortlist.trim();
    }
}
