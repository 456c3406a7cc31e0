//! One multiplying loop that gives each cell a multiple of its number of passes:
//! `+++++[>++>+++<<-]`. The passes, the factors and their order are found by annealing.

use fastrand::Rng;
use smallvec::SmallVec;

use crate::brainfuck::dialect::Width;
use crate::golf::code::{Code, Tally};
use crate::golf::constants::{BYTE_LOOPS, Counter};
use crate::golf::text::arithmetic::Arithmetic;
use crate::golf::text::judge::{Filled, Judge, NO_LIMIT, Opening, Pool};
use crate::golf::text::window::WIDTH;

#[derive(Clone)]
struct Layout {
    passes: u8,
    factors: SmallVec<[i8; WIDTH]>,
    /// Whether the counter comes after the cells.
    mirrored: bool,
}

/// The opening that does nothing.
pub fn bare(judge: &Judge) -> Opening {
    let filled = Filled { cells: &[0], start: 0, pointer: 0 };
    judge.weigh(filled, 0, NO_LIMIT, |_| {}).expect("every tape has a cell")
}

/// What annealing makes small.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Aim {
    Estimate,
    /// The estimate follows one greedy path, and will pay for factors that are lucky on it. A wide
    /// beam finds its own luck, and often does better with cheap cells and more of them.
    CheapCells,
}

/// Tries `steps` layouts, each a small change to a good one.
pub fn anneal(judge: &Judge, aim: Aim, seed: u64, steps: usize, pool: &mut Pool) {
    if judge.sample.is_empty() || judge.room.cells < 2 {
        return;
    }
    let mut rng = Rng::with_seed(seed);
    let mut current = (Layout::first(judge, &mut rng), NO_LIMIT);
    let heat = 3 + judge.bytes / 24;
    for step in 0..steps {
        let mut layout = current.0.clone();
        for _ in 0..1 + below(&mut rng, 2) {
            layout.change(judge, &mut rng);
        }
        let tolerance = below(&mut rng, 2 + heat * (steps - step) / steps);
        let penalty = if aim == Aim::CheapCells { layout.dearness(judge) } else { 0 };
        if let Some(opening) =
            layout.weigh(judge, (current.1 + tolerance + 1).saturating_sub(penalty))
        {
            current = (layout, opening.estimate + penalty);
            pool.extend([opening]);
        }
    }
}

/// Unlike `Rng::usize`, the same on every machine.
fn below(rng: &mut Rng, bound: usize) -> usize {
    rng.u32(..bound as u32) as usize
}

impl Layout {
    /// Cells for bytes from all over the sample, in the order of the text.
    fn first(judge: &Judge, rng: &mut Rng) -> Self {
        let mut layout =
            Self { passes: random_passes(judge, rng), factors: SmallVec::new(), mirrored: false };
        for &byte in &judge.sample {
            let is_near = |&factor: &i8| judge.arithmetic.distance(layout.value(factor), byte) < 12;
            if !layout.factors.iter().any(is_near) && layout.factors.len() < most_cells(judge) {
                layout.factors.push(layout.factor_for(byte, judge.arithmetic));
            }
        }
        // A long text repays more cells, and a piece of it has them in a likely order.
        let wanted = (judge.bytes / 40).min(most_cells(judge));
        for &byte in judge
            .sample
            .iter()
            .skip(below(rng, judge.sample.len()))
            .take(wanted.saturating_sub(layout.factors.len()))
        {
            layout.factors.push(layout.factor_for(byte, judge.arithmetic));
        }
        layout
    }

    fn dearness(&self, judge: &Judge) -> usize {
        let factors: usize =
            self.factors.iter().map(|factor| usize::from(factor.unsigned_abs())).sum();
        factors + (WIDTH - self.factors.len()) * judge.bytes / 100
    }

    fn value(&self, factor: i8) -> u8 {
        self.passes.wrapping_mul(factor as u8)
    }

    fn factor_for(&self, byte: u8, arithmetic: Arithmetic) -> i8 {
        match arithmetic {
            Arithmetic::Wrapping => BYTE_LOOPS.split(byte, self.passes).0 as i8,
            Arithmetic::Exact => (byte.saturating_add(self.passes / 2) / self.passes) as i8,
        }
    }

    fn change(&mut self, judge: &Judge, rng: &mut Rng) {
        let count = self.factors.len();
        let fitting =
            self.factor_for(judge.sample[below(rng, judge.sample.len())], judge.arithmetic);
        let (cell, other) = (below(rng, count), below(rng, count));
        match below(rng, 16) {
            0..3 if count < most_cells(judge) => {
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
                self.passes = random_passes(judge, rng);
                self.factors =
                    values.iter().map(|&value| self.factor_for(value, judge.arithmetic)).collect();
            }
            12 => self.passes = self.passes.saturating_add_signed(rng.i8(-2..=2)).max(3),
            13 if judge.room.leftwards => self.mirrored ^= true,
            _ => self.factors[cell] = fitting,
        }
    }

    fn weigh(&self, judge: &Judge, limit: usize) -> Option<Opening> {
        let counter = match judge.arithmetic {
            Arithmetic::Wrapping => BYTE_LOOPS.counter(self.passes),
            Arithmetic::Exact => Counter { start: self.passes.into(), step: -1 },
        };
        let is_byte =
            |&factor: &i8| i32::from(factor) * i32::from(self.passes) <= Width::W8.mask() as i32;
        if judge.arithmetic == Arithmetic::Exact && !self.factors.iter().all(is_byte) {
            return None;
        }
        // `[<]>` leads back to the counter if no cell is zero on any pass, and the one before it is.
        let stays_nonzero = |&factor: &i8| u32::from(self.passes) < 256 >> factor.trailing_zeros();
        let scans = self.factors.len() > 4 && self.factors.iter().all(stays_nonzero);

        let mut cells = SmallVec::<[u8; WIDTH]>::from_elem(0, 1 + usize::from(scans));
        cells.extend(self.factors.iter().map(|&factor| self.value(factor)));
        let mut start = usize::from(scans);
        if self.mirrored {
            cells.reverse();
            start = cells.len() - 1 - start;
        }
        let length = Tally::of(|code| self.write(counter, scans, code));
        judge.weigh(Filled { cells: &cells, start, pointer: start }, length, limit, |code| {
            self.write(counter, scans, code)
        })
    }

    fn write(&self, counter: Counter, scans: bool, code: &mut impl Code) {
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

fn most_cells(judge: &Judge) -> usize {
    (judge.room.cells - 1).min(WIDTH - 4)
}

fn random_passes(judge: &Judge, rng: &mut Rng) -> u8 {
    if judge.arithmetic == Arithmetic::Exact || rng.u8(..4) == 0 {
        rng.u8(4..=20)
    } else {
        rng.u8(4..)
    }
}
