//! Initialisers that zigzag over a few cells, as in the well-known short Hello Worlds:
//!
//! ```text
//! + [ first [ <<< out[3] > out[2] > out[1] > out[0] > ] back[0] < back[1] < back[2] .. ]
//! ```
//!
//! The inner loop runs right to a zero, adding behind itself; the outer then steps left, adding as
//! it goes. Where they turn depends on the values, so there is no formula and each must be run.
//! Nearly all wander off within a few iterations, which makes that quick.

use rayon::prelude::*;

use super::packed::Packed;
use super::simulate::simulate;
use crate::golf::emit::Emit;
use crate::golf::text::Shard;
use crate::golf::text::estimate::{Estimator, Shortlist};

/// The most cells that one leg, out or back, adds to.
const SPAN: usize = 16;
/// How far from its start a loop may turn.
const REACH: usize = 24;
/// A loop that ends sooner leaves only small values.
const MIN_TRIPS: usize = 12;
/// Few loops that run longer than this stay near their start.
const MAX_TRIPS: usize = 100;
const FUEL: u32 = (MAX_TRIPS * 2 * REACH) as u32;
/// How many cells an iteration may add to.
const SWEPT: usize = 2 * REACH + SPAN;

/// Amounts for the cells up to the zero where the inner loop stops, [`SPAN`] at a time from the
/// right.
type Sweep = [[u8; SPAN]; SWEPT / SPAN];
/// `+[[>]]`
const FRAME: usize = 6;

/// What is added to some cells, the rightmost last.
#[derive(Clone, Copy, Default)]
struct Leg {
    amounts: [i8; SPAN],
    /// How far left of the rightmost cell the leftmost is.
    moves: usize,
}

impl Leg {
    /// Visits every way to spend exactly `budget` commands on the cells from `first` to the
    /// leftmost, which gets something.
    fn fill(mut self, first: usize, budget: usize, visit: &mut impl FnMut(&Self)) {
        let most = budget as i8;
        if first < self.moves {
            for amount in 1 - most..most {
                self.amounts[SPAN - 1 - first] = amount;
                self.fill(first + 1, budget - usize::from(amount.unsigned_abs()), visit);
            }
        } else if budget > 0 {
            for amount in [most, -most] {
                self.amounts[SPAN - 1 - first] = amount;
                visit(&self);
            }
        }
    }
}

/// The loops that differ only in the amounts on their way back, after the first.
#[derive(Clone, Copy)]
struct Job {
    first: i8,
    out: Leg,
    back: Leg,
    back_budget: usize,
}

/// All such loops, the shorter first.
pub struct Zigzags {
    length: usize,
    /// What is left of that length.
    jobs: Vec<Job>,
    shard: Shard,
}

impl Zigzags {
    pub fn new(shard: Shard) -> Self {
        Self { length: FRAME, jobs: Vec::new(), shard }
    }

    /// Tries the next loops, at least `count` of them.
    pub fn search(&mut self, estimator: &Estimator, count: u64, shortlist: &mut Shortlist) {
        let (mut batch, mut taken) = (Vec::new(), 0);
        while taken < count {
            match self.jobs.pop() {
                Some(job) => {
                    taken += job.size();
                    batch.push(job);
                }
                None => {
                    self.length += 1;
                    let numbered = (0..).zip(jobs(self.length));
                    self.jobs = numbered
                        .filter(|&(number, _)| self.shard.owns(number))
                        .map(|(_, job)| job)
                        .collect();
                }
            }
        }
        let found: Vec<Shortlist> =
            batch.par_iter().map(|job| job.run(estimator, shortlist.branch())).collect();
        shortlist.extend(found.into_iter().flat_map(Shortlist::into_initialisers));
    }
}

fn jobs(length: usize) -> Vec<Job> {
    let mut jobs = Vec::new();
    // The way out is walked twice. Beyond half the loop, it leaves too little for the way back.
    let longest_out = (length - FRAME).div_ceil(2).min(SPAN);
    for (moves, budget) in (0..=longest_out / 2)
        .flat_map(|moves| (1..=longest_out - 2 * moves).map(move |b| (moves, b)))
    {
        let spare = length - FRAME - 2 * moves - budget;
        Leg { moves, ..Leg::default() }.fill(0, budget, &mut |&out| {
            for first in -(spare as i8)..=spare as i8 {
                let spare = spare - usize::from(first.unsigned_abs());
                for moves in 1..spare.min(SPAN) {
                    let most = (spare - moves) as i8;
                    for turn in 1 - most..most {
                        let mut back = Leg { moves, ..Leg::default() };
                        back.amounts[SPAN - 1] = turn;
                        jobs.push(Job {
                            first,
                            out,
                            back,
                            back_budget: (most - turn.abs()) as usize,
                        });
                    }
                }
            }
        });
    }
    jobs
}

impl Job {
    /// How many loops it has.
    fn size(&self) -> u64 {
        // `ways[n]`: how many ways there are to spend `n` commands on the cells so far.
        let mut ways = vec![2; self.back_budget + 1];
        ways[0] = 0;
        for _ in 1..self.back.moves {
            ways = (0..ways.len())
                .map(|spent| ways[spent] + 2 * ways[..spent].iter().sum::<u64>())
                .collect();
        }
        ways[self.back_budget]
    }

    /// `sweeps[n]`: what `n` iterations of the inner loop add.
    fn sweeps(&self) -> [Sweep; 2 * REACH + 1] {
        let mut sweeps = [Sweep::default(); 2 * REACH + 1];
        for trips in 1..sweeps.len() {
            sweeps[trips] = sweeps[trips - 1];
            for behind in 0..=self.out.moves {
                let left = trips + behind;
                let sum = &mut sweeps[trips][left / SPAN][SPAN - 1 - left % SPAN];
                *sum = sum.wrapping_add_signed(self.out.amounts[SPAN - 1 - behind]);
            }
        }
        sweeps
    }

    fn run(&self, estimator: &Estimator, mut shortlist: Shortlist) -> Shortlist {
        let sweeps = self.sweeps();
        self.back.fill(1, self.back_budget, &mut |back| {
            if self.ends(&sweeps, back) {
                let outcome = self.packed(back).and_then(|packed| simulate(packed, FUEL).0);
                shortlist.extend(
                    outcome.and_then(|outcome| outcome.evaluate(estimator, shortlist.limit)),
                );
            }
        });
        shortlist
    }

    /// Whether the loop ends near its start, and not too soon.
    #[inline]
    fn ends(&self, sweeps: &[Sweep], back: &Leg) -> bool {
        let mut tape = [0_u8; 2 * SWEPT];
        let (home, mut pointer) = (SWEPT + REACH, SWEPT + REACH);
        // Each `first` is added early, with the way back. The loop then ends on `first` and not on
        // zero.
        let mut amounts = back.amounts;
        amounts[SPAN - 1 - back.moves] += self.first;
        tape[pointer] = (1 + self.first) as u8;
        for pass in 1..MAX_TRIPS {
            let trips = first_zero(&tape[pointer..]);
            pointer += trips;
            if pointer > home + REACH {
                return false;
            }
            let mut extra = amounts;
            for (index, sweep) in
                sweeps[trips].iter().enumerate().take((trips + self.out.moves) / SPAN + 1)
            {
                let cells = &mut tape[pointer + 1 - SPAN * (index + 1)..][..SPAN];
                for i in 0..SPAN {
                    cells[i] = cells[i].wrapping_add(sweep[i]).wrapping_add_signed(extra[i]);
                }
                extra = [0; SPAN];
            }
            pointer -= back.moves;
            if tape[pointer] == self.first as u8 {
                return pass >= MIN_TRIPS;
            }
            if pointer < home - REACH {
                break;
            }
        }
        false
    }

    fn packed(&self, back: &Leg) -> Option<Packed> {
        let mut code = Vec::new();
        code.add(1).open().add(self.first.into()).open().shift(-(self.out.moves as isize));
        for &amount in &self.out.amounts[SPAN - 1 - self.out.moves..] {
            code.add(amount.into()).shift(1);
        }
        code.close().add(back.amounts[SPAN - 1].into());
        for &amount in back.amounts[SPAN - 1 - back.moves..SPAN - 1].iter().rev() {
            code.shift(-1).add(amount.into());
        }
        Packed::new(code.close())
    }
}

/// Eight cells at a time, since a branch for each would often be mispredicted.
#[inline(always)]
fn first_zero(cells: &[u8]) -> usize {
    const ONES: u64 = u64::MAX / 255;
    for (index, &word) in cells.as_chunks().0.iter().enumerate() {
        let word = u64::from_le_bytes(word);
        let zeros = word.wrapping_sub(ONES) & !word & ONES << 7;
        if zeros != 0 {
            return 8 * index + zeros.trailing_zeros() as usize / 8;
        }
    }
    cells.len()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn jobs_know_their_size_and_which_of_their_loops_end() {
        let mut ending = 0;
        for job in jobs(18) {
            let (sweeps, mut count) = (job.sweeps(), 0);
            job.back.fill(1, job.back_budget, &mut |back| {
                count += 1;
                if job.ends(&sweeps, back) {
                    let outcome = simulate(job.packed(back).unwrap(), FUEL).0;
                    assert_eq!(outcome.map(|outcome| outcome.length()), Some(18));
                    ending += 1;
                }
            });
            assert_eq!(count, job.size());
        }
        assert!(ending > 100);
    }
}
