//! The endless supply of openings for a search that goes on: ever larger recurrences and shuttles,
//! and the offspring of the stock.

use super::Shard;
use super::judge::{Judge, NO_LIMIT, Opening, Pool};
use super::openings::breed::Breeder;
use super::openings::recurrence::Recurrences;
use super::openings::shuttle::Shuttles;
use super::openings::stock;
use crate::effort::Watcher;

/// A thread's work in one batch; each kind takes about a tenth of a second.
const RECURRENCE_JOBS: usize = 2;
const SHUTTLES: u64 = 400_000;
const PARENTS: usize = 16;

pub struct Explorer<'a> {
    judge: &'a Judge,
    shard: Shard,
    recurrences: Recurrences<'a>,
    size: usize,
    next_job: usize,
    shuttles: Shuttles,
    breeder: Breeder,
}

impl<'a> Explorer<'a> {
    /// Recurrences below `size` have been tried already.
    pub fn new(judge: &'a Judge, size: usize, shard: Shard) -> Self {
        let mut breeder = Breeder::new(24, 3000);
        breeder.shard = shard;
        for outcome in stock::outcomes(usize::MAX) {
            if let Some(opening) = outcome.weigh(judge, NO_LIMIT) {
                breeder.add_parent(parent_rank(&opening), outcome);
            }
        }
        let size = size.max(12);
        let recurrences = Recurrences::new(judge, size..size + 1);
        Self {
            judge,
            shard,
            recurrences,
            size,
            next_job: 0,
            shuttles: Shuttles::new(shard),
            breeder,
        }
    }

    /// Adds the openings of some batches to `pool`.
    pub fn explore(&mut self, batches: u64, watcher: &dyn Watcher, pool: &mut Pool) {
        let (judge, threads) = (self.judge, rayon::current_num_threads());
        for _ in (0..batches).take_while(|_| !watcher.should_stop()) {
            self.try_recurrences(RECURRENCE_JOBS * threads * self.shard.count as usize, pool);
            self.shuttles.search(judge, SHUTTLES * threads as u64, pool);
            pool.extend(self.breeder.breed(PARENTS * threads, |outcome| {
                outcome.weigh(judge, NO_LIMIT).map(|opening| (parent_rank(&opening), opening))
            }));
        }
    }

    fn try_recurrences(&mut self, jobs: usize, pool: &mut Pool) {
        if self.next_job == self.recurrences.jobs() && self.size < Recurrences::LARGEST {
            (self.size, self.next_job) = (self.size + 1, 0);
            self.recurrences = Recurrences::new(self.judge, self.size..self.size + 1);
        }
        let end = self.recurrences.jobs().min(self.next_job + jobs);
        self.recurrences.search(self.next_job..end, self.shard, pool);
        self.next_job = end;
    }
}

/// Short openings make the better parents, since their neighbours are short too.
fn parent_rank(opening: &Opening) -> usize {
    opening.estimate + 2 * opening.code.len()
}
