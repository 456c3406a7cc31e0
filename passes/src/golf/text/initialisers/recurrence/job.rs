//! One thread's share of the search for recurrences: tries some kernels with every forcing and taps
//! that keep them within the sizes, and estimates the tapes that get through the sieve.

use super::Recurrences;
use super::counts::{LEAD, Responses, TERMS};
use super::instance::{Instance, MARGIN};
use super::parts::{Kernel, Size, Taps};
use super::sieve::{self, Nearest};
use crate::golf::emit::Length;
use crate::golf::text::estimate::{Filled, Shortlist};

pub fn run(search: &Recurrences, job: usize, shortlist: Shortlist) -> Shortlist {
    let threshold = Threshold::new(search.estimator.sample.len());
    let mut state = Job { search, shortlist, threshold, cells: Vec::new() };
    search
        .kernels
        .iter()
        .skip(job)
        .step_by(search.jobs())
        .for_each(|kernel| state.try_kernel(kernel));
    state.shortlist
}

/// With a longer sample, `[<]` is used enough to pay for a zero at the left to stop it.
const MAX_SAMPLE_WITHOUT_STOP: usize = 16;

/// The sum of size and score that gets through the sieve, in fixed point. It rises with each test
/// and falls with each estimate, so that the two take about the same time.
struct Threshold {
    level: usize,
    fall: usize,
}

impl Threshold {
    const FRACTION: u32 = 12;
    /// Any start will do, since the level adapts.
    const START: usize = 40;
    /// An estimate takes as long as this many tests, and one more for every two bytes of the
    /// sample.
    const TESTS_PER_ESTIMATE: usize = 8;

    fn new(sample: usize) -> Self {
        Self { level: Self::START << Self::FRACTION, fall: Self::TESTS_PER_ESTIMATE + sample / 2 }
    }

    /// The score to stay below.
    fn test(&mut self, size: usize) -> u8 {
        self.level += 1;
        (self.level >> Self::FRACTION).saturating_sub(size).min(255) as u8
    }

    fn passed(&mut self) {
        self.level = self.level.saturating_sub(self.fall);
    }
}

struct Job<'a> {
    search: &'a Recurrences<'a>,
    shortlist: Shortlist,
    threshold: Threshold,
    cells: Vec<u8>,
}

impl Job<'_> {
    fn try_kernel(&mut self, kernel: &Kernel) {
        let Recurrences { sizes, forcings, all_taps, sieve, .. } = self.search;
        let responses = Responses::new(kernel);
        let mut counts = [0; LEAD + TERMS];
        for (Size { amounts, moves }, forcing) in forcings {
            if kernel.size + amounts + moves + 1 >= sizes.end {
                break;
            }
            let size = kernel.size + usize::from(kernel.scale) * amounts + moves;
            let fitting = sizes.start.saturating_sub(size).max(1)
                ..sizes.end.saturating_sub(size).min(all_taps.len());
            if fitting.is_empty() {
                continue;
            }
            let Some(terms) = responses.count(forcing, &mut counts) else { continue };
            let instance = Instance { kernel, forcing, counts: &counts[..LEAD + terms] };
            let ahead = sieve.nearest(&instance.ahead()[1..]);
            for extra in fitting {
                all_taps[extra]
                    .iter()
                    .for_each(|&taps| self.try_taps(&instance, &ahead, taps, size + extra));
            }
        }
    }

    fn try_taps(&mut self, instance: &Instance, ahead: &Nearest, taps: Taps, size: usize) {
        let limit = self.threshold.test(size);
        let Some(scores) = self.search.sieve.scores(&instance.last_cells(taps), ahead, limit)
        else {
            return;
        };
        for index in (0..sieve::OFFSETS).filter(|&index| scores[index] < limit) {
            self.evaluate(instance, taps, sieve::offset(index));
        }
    }

    fn evaluate(&mut self, instance: &Instance, taps: Taps, rest: i8) {
        self.threshold.passed();
        let (estimator, cells) = (self.search.estimator, &mut self.cells);
        instance.behind(taps, rest, cells);
        let (end, first) = (cells.len(), MARGIN - if taps.far == 0 { 1 } else { 2 });
        cells.extend_from_slice(&instance.ahead());

        let spare = usize::from(
            !estimator.limits.leftwards && estimator.sample.len() > MAX_SAMPLE_WITHOUT_STOP,
        );
        for sign in [1, -1] {
            let length = Length::of(|code| instance.write(taps, rest, sign, code));
            for first in first - spare..=first {
                // The code starts at its last seed.
                let start = MARGIN + instance.forcing.seeds.len() - 1 - first;
                let filled = Filled { cells: &cells[first..], start, pointer: end - first };
                let write = |code: &mut _| instance.write(taps, rest, sign, code);
                self.shortlist.extend(estimator.evaluate(
                    filled,
                    length,
                    self.shortlist.limit,
                    write,
                ));
            }
            if cells[end..].iter().all(|&value| value == 0) {
                break;
            }
            cells[end..].iter_mut().for_each(|value| *value = value.wrapping_neg());
        }
    }
}
