//! Initialisers that are one multiplying loop, such as `+++++[>++>+++<<-]`, which gives each cell a
//! multiple of its trip count. The trip count, the factors and their order are found by annealing.

use fastrand::Rng;
use smallvec::SmallVec;

use crate::brainfuck::dialect::Width;
use crate::golf::constants::{BYTE_LOOPS, Counter};
use crate::golf::emit::{Emit, Length};
use crate::golf::text::arithmetic::Arithmetic;
use crate::golf::text::estimate::{Estimator, Filled, Initialiser, NO_LIMIT, Shortlist};
use crate::golf::text::window::WIDTH;

/// The temperature starts at this many commands, and one more for each `BYTES_PER_DEGREE` of text,
/// since a change moves a longer text's estimate further. These and the weights below are
/// empirical.
const BASE_TEMPERATURE: usize = 3;
const BYTES_PER_DEGREE: usize = 24;
/// The first loop has a cell within this distance of every byte, and one for each `BYTES_PER_CELL`.
const NEAR: u8 = 12;
const BYTES_PER_CELL: usize = 40;
/// With `Objective::CheapCells`, each cell that the loop lacks costs a command for this many bytes.
const BYTES_PER_MISSING_CELL: usize = 100;
/// The cells of a window that the counter, a zero to stop scans and the margins take.
const RESERVED_CELLS: usize = 4;
/// Up to this many cells, walking back to the counter is no longer than `[<]>`.
const MAX_WALKED_CELLS: usize = 4;
/// The trip counts tried without wrapping: around the root of a byte.
const SMALL_TRIP_COUNTS: std::ops::RangeInclusive<u8> = 4..=20;

#[derive(Clone)]
struct MultiplyingLoop {
    trips: u8,
    factors: SmallVec<[i8; WIDTH]>,
    /// Whether the counter comes after the cells.
    mirrored: bool,
}

/// The initialiser that does nothing.
pub fn empty(estimator: &Estimator) -> Initialiser {
    let filled = Filled { cells: &[0], start: 0, pointer: 0 };
    estimator.evaluate(filled, 0, NO_LIMIT, |_| {}).expect("every tape has a cell")
}

/// What annealing makes small.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Objective {
    Estimate,
    /// The estimate, with a penalty for large factors and few cells. The estimate alone overfits
    /// the factors to one greedy path, and a wide beam often does better with more and cheaper
    /// cells.
    CheapCells,
}

/// Tries `steps` loops, each a small change to a good one.
pub fn anneal(
    estimator: &Estimator,
    objective: Objective,
    seed: u64,
    steps: usize,
    shortlist: &mut Shortlist,
) {
    if estimator.sample.is_empty() || estimator.limits.cells < 2 {
        return;
    }
    let mut rng = Rng::with_seed(seed);
    let mut current = (MultiplyingLoop::first(estimator, &mut rng), NO_LIMIT);
    let temperature = BASE_TEMPERATURE + estimator.bytes / BYTES_PER_DEGREE;
    for step in 0..steps {
        let mut candidate = current.0.clone();
        for _ in 0..1 + below(&mut rng, 2) {
            candidate.change(estimator, &mut rng);
        }
        let tolerance = below(&mut rng, 2 + temperature * (steps - step) / steps);
        let penalty =
            if objective == Objective::CheapCells { candidate.penalty(estimator) } else { 0 };
        if let Some(initialiser) =
            candidate.evaluate(estimator, (current.1 + tolerance + 1).saturating_sub(penalty))
        {
            current = (candidate, initialiser.estimate + penalty);
            shortlist.extend([initialiser]);
        }
    }
}

/// Unlike `Rng::usize`, the same on every machine.
fn below(rng: &mut Rng, bound: usize) -> usize {
    rng.u32(..bound as u32) as usize
}

impl MultiplyingLoop {
    /// Cells for bytes from all over the sample, in the order of the text.
    fn first(estimator: &Estimator, rng: &mut Rng) -> Self {
        let mut candidate = Self {
            trips: random_trip_count(estimator, rng),
            factors: SmallVec::new(),
            mirrored: false,
        };
        for &byte in &estimator.sample {
            let is_near =
                |&factor: &i8| estimator.arithmetic.distance(candidate.value(factor), byte) < NEAR;
            if !candidate.factors.iter().any(is_near)
                && candidate.factors.len() < most_cells(estimator)
            {
                candidate.factors.push(candidate.factor_for(byte, estimator.arithmetic));
            }
        }
        // A long text repays more cells, and a piece of it has them in a likely order.
        let wanted = (estimator.bytes / BYTES_PER_CELL).min(most_cells(estimator));
        for &byte in estimator
            .sample
            .iter()
            .skip(below(rng, estimator.sample.len()))
            .take(wanted.saturating_sub(candidate.factors.len()))
        {
            candidate.factors.push(candidate.factor_for(byte, estimator.arithmetic));
        }
        candidate
    }

    fn penalty(&self, estimator: &Estimator) -> usize {
        let factors: usize =
            self.factors.iter().map(|factor| usize::from(factor.unsigned_abs())).sum();
        factors + (WIDTH - self.factors.len()) * estimator.bytes / BYTES_PER_MISSING_CELL
    }

    fn value(&self, factor: i8) -> u8 {
        self.trips.wrapping_mul(factor as u8)
    }

    fn factor_for(&self, byte: u8, arithmetic: Arithmetic) -> i8 {
        match arithmetic {
            Arithmetic::Wrapping => BYTE_LOOPS.split(byte, self.trips).0 as i8,
            Arithmetic::Exact => (byte.saturating_add(self.trips / 2) / self.trips) as i8,
        }
    }

    /// One random change: adds, drops, moves or refits a cell, reverses some, or picks a new trip
    /// count. The ranges are the odds of each, in sixteenths.
    fn change(&mut self, estimator: &Estimator, rng: &mut Rng) {
        let count = self.factors.len();
        let fitting = self
            .factor_for(estimator.sample[below(rng, estimator.sample.len())], estimator.arithmetic);
        let (cell, other) = (below(rng, count), below(rng, count));
        match below(rng, 16) {
            0..3 if count < most_cells(estimator) => {
                self.factors.insert(below(rng, count + 1), fitting)
            }
            3..5 if count > 1 => _ = self.factors.remove(cell),
            5..8 => {
                let factor = self.factors.remove(cell);
                self.factors.insert(other, factor);
            }
            8 => self.factors[cell.min(other)..=cell.max(other)].reverse(),
            9..12 => {
                let values: SmallVec<[u8; WIDTH]> =
                    self.factors.iter().map(|&factor| self.value(factor)).collect();
                self.trips = random_trip_count(estimator, rng);
                self.factors = values
                    .iter()
                    .map(|&value| self.factor_for(value, estimator.arithmetic))
                    .collect();
            }
            12 => self.trips = self.trips.saturating_add_signed(rng.i8(-2..=2)).max(3),
            13 if estimator.limits.leftwards => self.mirrored ^= true,
            _ => self.factors[cell] = fitting,
        }
    }

    fn evaluate(&self, estimator: &Estimator, limit: usize) -> Option<Initialiser> {
        let counter = match estimator.arithmetic {
            Arithmetic::Wrapping => BYTE_LOOPS.counter(self.trips),
            Arithmetic::Exact => Counter { start: self.trips.into(), step: -1 },
        };
        let is_byte =
            |&factor: &i8| i32::from(factor) * i32::from(self.trips) <= Width::W8.mask() as i32;
        if estimator.arithmetic == Arithmetic::Exact && !self.factors.iter().all(is_byte) {
            return None;
        }
        // `[<]>` leads back to the counter if no cell is zero on any iteration, and the one before
        // it is.
        let stays_nonzero = |&factor: &i8| u32::from(self.trips) < 256 >> factor.trailing_zeros();
        let scans = self.factors.len() > MAX_WALKED_CELLS && self.factors.iter().all(stays_nonzero);

        let mut cells = SmallVec::<[u8; WIDTH]>::from_elem(0, 1 + usize::from(scans));
        cells.extend(self.factors.iter().map(|&factor| self.value(factor)));
        let mut start = usize::from(scans);
        if self.mirrored {
            cells.reverse();
            start = cells.len() - 1 - start;
        }
        let length = Length::of(|code| self.write(counter, scans, code));
        estimator.evaluate(Filled { cells: &cells, start, pointer: start }, length, limit, |code| {
            self.write(counter, scans, code)
        })
    }

    fn write(&self, counter: Counter, scans: bool, code: &mut impl Emit) {
        let stride = if self.mirrored { -1 } else { 1 };
        code.add(counter.start).open();
        for &factor in &self.factors {
            code.shift(stride).add(factor.into());
        }
        if scans {
            code.open().shift(-stride).close().shift(stride);
        } else {
            code.shift(-stride * self.factors.len() as isize);
        }
        code.add(counter.step).close();
    }
}

fn most_cells(estimator: &Estimator) -> usize {
    (estimator.limits.cells - 1).min(WIDTH - RESERVED_CELLS)
}

fn random_trip_count(estimator: &Estimator, rng: &mut Rng) -> u8 {
    if estimator.arithmetic == Arithmetic::Exact || rng.u8(..4) == 0 {
        rng.u8(SMALL_TRIP_COUNTS)
    } else {
        rng.u8(*SMALL_TRIP_COUNTS.start()..)
    }
}
