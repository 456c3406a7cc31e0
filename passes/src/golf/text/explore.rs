//! The endless supply of initialisers for an open-ended search: ever larger recurrences, drifting
//! and zigzag loops, and edits of those in the table.

use super::Shard;
use super::estimate::{Estimator, Initialiser, NO_LIMIT, Shortlist};
use super::initialisers::drift::Drifts;
use super::initialisers::edits::EditSearch;
use super::initialisers::recurrence::Recurrences;
use super::initialisers::table;
use super::initialisers::zigzag::Zigzags;
use crate::effort::Watcher;

/// A thread's work in one batch; each kind takes about a tenth of a second.
const RECURRENCE_JOBS: usize = 2;
const DRIFTS: u64 = 1_000_000;
const ZIGZAGS: u64 = 400_000;
const PARENTS: usize = 16;
/// The edit search remembers 2^24 programs, in 96 MB.
const MEMORY_BITS: u32 = 24;
/// The fuel for one edited program. Most that end at all end within this.
const EDIT_FUEL: u32 = 3000;
/// Smaller recurrences are too few to make a batch.
const MIN_RECURRENCE_SIZE: usize = 12;
/// How many more times a parent's own length counts: short ones have short neighbours.
const PARENT_LENGTH_WEIGHT: usize = 2;

pub struct Explorer<'a> {
    estimator: &'a Estimator,
    shard: Shard,
    recurrences: Recurrences<'a>,
    size: usize,
    next_job: usize,
    drifts: Drifts,
    zigzags: Zigzags,
    edit_search: EditSearch,
}

impl<'a> Explorer<'a> {
    /// Recurrences below `size` have been tried already.
    pub fn new(estimator: &'a Estimator, size: usize, shard: Shard) -> Self {
        let mut edit_search = EditSearch::new(MEMORY_BITS, EDIT_FUEL);
        edit_search.shard = shard;
        for outcome in table::outcomes(usize::MAX) {
            if let Some(initialiser) = outcome.evaluate(estimator, NO_LIMIT) {
                edit_search.add_parent(parent_rank(&initialiser), outcome);
            }
        }
        let size = size.max(MIN_RECURRENCE_SIZE);
        let recurrences = Recurrences::new(estimator, size..size + 1);
        Self {
            estimator,
            shard,
            recurrences,
            size,
            next_job: 0,
            drifts: Drifts::new(shard),
            zigzags: Zigzags::new(shard),
            edit_search,
        }
    }

    /// Adds the initialisers of some batches to `shortlist`.
    pub fn explore(&mut self, batches: u64, watcher: &dyn Watcher, shortlist: &mut Shortlist) {
        let (estimator, threads) = (self.estimator, rayon::current_num_threads());
        for _ in (0..batches).take_while(|_| !watcher.should_stop()) {
            self.try_recurrences(RECURRENCE_JOBS * threads * self.shard.count as usize, shortlist);
            self.drifts.search(estimator, DRIFTS * threads as u64, shortlist);
            self.zigzags.search(estimator, ZIGZAGS * threads as u64, shortlist);
            shortlist.extend(self.edit_search.expand(PARENTS * threads, |outcome| {
                outcome
                    .evaluate(estimator, NO_LIMIT)
                    .map(|initialiser| (parent_rank(&initialiser), initialiser))
            }));
        }
    }

    fn try_recurrences(&mut self, jobs: usize, shortlist: &mut Shortlist) {
        if self.next_job == self.recurrences.jobs() && self.size < Recurrences::LARGEST {
            (self.size, self.next_job) = (self.size + 1, 0);
            self.recurrences = Recurrences::new(self.estimator, self.size..self.size + 1);
        }
        let end = self.recurrences.jobs().min(self.next_job + jobs);
        self.recurrences.search(self.next_job..end, self.shard, shortlist);
        self.next_job = end;
    }
}

/// Lower for an initialiser whose edits should be tried sooner.
fn parent_rank(initialiser: &Initialiser) -> usize {
    initialiser.estimate + PARENT_LENGTH_WEIGHT * initialiser.code.len()
}
