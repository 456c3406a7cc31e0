//! Loops that slide right along the tape, leaving the terms of a linear recurrence behind them:
//!
//! ```text
//! seeds [ before [ <<far >near >-step >feeds[0] >feeds[1] .. <<< ] rest > after ]
//! ```
//!
//! The inner loop empties a cell in some number of passes, and feeds multiples of that to the cells
//! ahead, which are emptied in their turn. Being linear, the counts for any seeds are a sum of two
//! sequences worked out once; and what is left behind (`near`, `far`, `rest`) does not affect them.

use std::ops::Range;

use rayon::prelude::*;
use smallvec::SmallVec;

use super::sieve::{self, Sieve};
use crate::golf::code::{Code, Tally};
use crate::golf::text::Shard;
use crate::golf::text::judge::{Filled, Judge, Pool};

/// The most cells that a loop may slide over.
const TERMS: usize = 384;
const MOST_FEEDS: usize = 5;
const MOST_SEEDS: usize = 4;
/// How many of the last cells the sieve sees.
const SIEVED: usize = 13;
/// Room for zeros ahead of the first term.
const LEAD: usize = 16;

type Amounts = SmallVec<[i8; 8]>;
type Sequence = [u8; LEAD + TERMS];

/// All that decides the recurrence.
struct Core {
    /// With a scale of two, every amount that reaches a counter is doubled. The counts then stay
    /// below 128, as the bytes of most texts do.
    scale: u8,
    step: u8,
    feeds: Amounts,
    size: usize,
}

/// What starts the recurrence, drives it and stops it.
struct Drive {
    seeds: Amounts,
    before: i8,
    after: i8,
}

#[derive(Clone, Copy)]
struct Trail {
    near: i8,
    far: i8,
}

/// Commands in the amounts, and in the moves to reach them: the size of a part is `amounts + moves`.
#[derive(Clone, Copy)]
struct Size {
    amounts: usize,
    moves: usize,
}

fn magnitude(amounts: &[i8]) -> usize {
    amounts.iter().map(|amount| usize::from(amount.unsigned_abs())).sum()
}

/// Every list of `count` amounts whose magnitudes total at most `budget`.
fn amounts(count: usize, budget: usize) -> Vec<Amounts> {
    (0..count).fold(vec![Amounts::new()], |lists, _| {
        let longer = |list: Amounts| {
            let left = (budget - magnitude(&list)) as i8;
            (-left..=left).map(move |amount| list.iter().copied().chain([amount]).collect())
        };
        lists.into_iter().flat_map(longer).collect()
    })
}

fn cores(budget: usize) -> Vec<Core> {
    let mut cores = Vec::new();
    for (scale, count) in
        [1, 2].into_iter().flat_map(|scale| (1..=MOST_FEEDS).map(move |count| (scale, count)))
    {
        let units = budget.saturating_sub(2 * count) / usize::from(scale);
        for step in (1..units).step_by(2) {
            for feeds in
                amounts(count, units - step).into_iter().filter(|feeds| feeds[count - 1] != 0)
            {
                let size = 2 * count + usize::from(scale) * (step + magnitude(&feeds));
                cores.push(Core { scale, step: step as u8, feeds, size });
            }
        }
    }
    cores
}

/// Smallest first. Without cells to the left, the way to a further seed is walked twice.
fn drives(budget: usize, leftwards: bool) -> Vec<(Size, Drive)> {
    let mut drives = Vec::new();
    for count in 1..=MOST_SEEDS {
        let moves = (count - 1) * if leftwards { 1 } else { 2 };
        for mut seeds in amounts(count + 2, budget.saturating_sub(moves)) {
            let size = Size { amounts: magnitude(&seeds), moves };
            let (before, after) = (seeds[count], seeds[count + 1]);
            seeds.truncate(count);
            if seeds[0] != 0 && seeds[count - 1] != 0 {
                drives.push((size, Drive { seeds, before, after }));
            }
        }
    }
    drives.sort_by_key(|(size, _)| size.amounts + size.moves);
    drives
}

/// `trails[size]`
fn trails(budget: usize, leftwards: bool) -> Vec<Vec<Trail>> {
    let mut trails = vec![Vec::new(); budget + 1];
    for pair in amounts(2, budget).into_iter().filter(|pair| magnitude(pair) > 0) {
        let moves = if pair[1] == 0 { 0 } else { 3 - usize::from(leftwards) };
        if let Some(alike) = trails.get_mut(magnitude(&pair) + moves) {
            alike.push(Trail { near: pair[0], far: pair[1] });
        }
    }
    trails
}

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
        let found: Vec<Pool> = mine.par_iter().map(|&job| self.run(job, pool.branch())).collect();
        pool.extend(found.into_iter().flat_map(Pool::into_openings));
        pool.trim();
    }

    fn run(&self, job: usize, pool: Pool) -> Pool {
        let mut job_state = Job { search: self, pool, bar: 40 << Job::FRACTION };
        self.cores.iter().skip(job).step_by(self.jobs()).for_each(|core| job_state.try_core(core));
        job_state.pool
    }
}

struct Job<'a> {
    search: &'a Recurrences<'a>,
    pool: Pool,
    /// The score that passes the sieve, in fixed point. It floats, so that sieving and weighing
    /// take about the same time.
    bar: usize,
}

impl Job<'_> {
    const FRACTION: u32 = 12;

    fn try_core(&mut self, core: &Core) {
        let Recurrences { sizes, drives, trails, sieve, judge, .. } = self.search;
        let responses = Responses::new(core);
        let mut counts = [0; LEAD + TERMS];
        for (Size { amounts, moves }, drive) in drives {
            if core.size + amounts + moves + 1 >= sizes.end {
                break;
            }
            let size = core.size + usize::from(core.scale) * amounts + moves;
            let fitting = sizes.start.saturating_sub(size).max(1)
                ..sizes.end.saturating_sub(size).min(trails.len());
            if fitting.is_empty() {
                continue;
            }
            let Some(terms) = responses.count(drive, &mut counts) else { continue };
            let slide = Slide { core, drive, counts: &counts[..LEAD + terms] };
            let ahead = slide.ahead();
            let fixed = sieve.nearest(&ahead[1..]);
            let last: &[u8; SIEVED] = slide.counts.last_chunk().expect("the lead is long enough");
            for (size, &trail) in
                fitting.flat_map(|extra| trails[extra].iter().map(move |t| (size + extra, t)))
            {
                self.bar += 1;
                let limit = (self.bar >> Self::FRACTION).saturating_sub(size).min(255) as u8;
                let Some(scores) = sieve.scores(&trail.left_by(last), &fixed, limit) else {
                    continue;
                };
                for index in (0..sieve::OFFSETS).filter(|&index| scores[index] < limit) {
                    self.bar = self.bar.saturating_sub(8 + judge.sample.len() / 2);
                    self.weigh(&slide, &ahead, trail, sieve::offset(index));
                }
            }
        }
    }

    fn weigh(&mut self, slide: &Slide, ahead: &[u8], trail: Trail, rest: i8) {
        let judge = self.search.judge;
        let behind = if trail.far == 0 { 1 } else { 2 };
        // One more cell at the left is a zero for `[<]` to stop at.
        let start = behind + 1;
        let mut cells = SmallVec::<[u8; TERMS + 16]>::from_elem(0, start);
        let counts = &slide.counts[LEAD..];
        cells.resize(start + counts.len(), rest as u8);
        for (distance, factor) in [(1, trail.near), (2, trail.far)] {
            for (cell, count) in cells[start - distance..].iter_mut().zip(counts) {
                *cell = cell.wrapping_add(count.wrapping_mul(factor as u8));
            }
        }
        let pointer = cells.len();
        cells.extend_from_slice(ahead);
        let lead_ins = if judge.room.leftwards || judge.sample.len() < 16 { 1..2 } else { 0..2 };
        // Negating all that reaches the counters changes only the cells ahead.
        for sign in [1, -1] {
            let length = Tally::of(|code| slide.write(trail, rest, sign, code));
            for skipped in lead_ins.clone() {
                // The code starts at its last seed.
                let start = start - skipped + slide.drive.seeds.len() - 1;
                let filled = Filled { cells: &cells[skipped..], start, pointer: pointer - skipped };
                let write = |code: &mut _| slide.write(trail, rest, sign, code);
                self.pool.extend(judge.weigh(filled, length, self.pool.limit, write));
            }
            if ahead.iter().all(|&value| value == 0) {
                break;
            }
            cells[pointer..].iter_mut().for_each(|value| *value = value.wrapping_neg());
        }
    }
}

impl Trail {
    /// The cells behind the last counts, before `rest` is added.
    #[inline]
    fn left_by(self, counts: &[u8; SIEVED]) -> [u8; SIEVED] {
        let next = |i: usize| counts.get(i + 1).copied().unwrap_or(0);
        std::array::from_fn(|i| {
            counts[i]
                .wrapping_mul(self.near as u8)
                .wrapping_add(next(i).wrapping_mul(self.far as u8))
        })
    }
}

/// A core's counts for two simple drives.
struct Responses {
    /// For a one in the first cell.
    pulse: Sequence,
    /// For a one in every cell.
    steady: Sequence,
    /// The count for a counter of one.
    unit: u8,
    mask: u8,
}

impl Responses {
    fn new(core: &Core) -> Self {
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
    fn count(&self, drive: &Drive, counts: &mut Sequence) -> Option<usize> {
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

/// A loop that ends, with its counts after [`LEAD`] zeros.
struct Slide<'a> {
    core: &'a Core,
    drive: &'a Drive,
    counts: &'a [u8],
}

impl Slide<'_> {
    /// The cell where the loop ends, and those beyond that it has fed.
    fn ahead(&self) -> SmallVec<[u8; 8]> {
        let Core { feeds, scale, .. } = self.core;
        let fed = |cell: usize| {
            let parts = feeds[cell..].iter().zip(self.counts.iter().rev());
            parts
                .fold(0_u8, |sum, (&feed, count)| sum.wrapping_add(count.wrapping_mul(feed as u8)))
                .wrapping_mul(*scale)
        };
        [0].into_iter().chain((1..feeds.len()).map(fed)).collect()
    }

    fn write(&self, trail: Trail, rest: i8, sign: i32, code: &mut impl Code) {
        let Self { core, drive, .. } = self;
        let scaled = |amount: i8| sign * i32::from(core.scale) * i32::from(amount);
        for (index, &seed) in drive.seeds.iter().enumerate().rev() {
            code.add(scaled(seed)).shift(if index > 0 { -1 } else { 0 });
        }
        code.open().add(scaled(drive.before)).open().shift(-1);
        if trail.far != 0 {
            code.shift(-1).add(trail.far.into()).shift(1);
        }
        code.add(trail.near.into()).shift(1).add(-scaled(core.step as i8));
        for &feed in &core.feeds {
            code.shift(1).add(scaled(feed));
        }
        code.shift(-(core.feeds.len() as isize)).close();
        code.add(rest.into()).shift(1).add(scaled(drive.after)).close();
    }
}
