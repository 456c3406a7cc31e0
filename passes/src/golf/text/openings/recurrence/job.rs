//! Tries a share of the cores with every drive and trail that keeps them within the sizes.

use super::Recurrences;
use super::counts::{LEAD, Responses, TERMS};
use super::parts::{Core, Size, Trail};
use super::sieve::{self, Nearest};
use super::slide::{MARGIN, Slide};
use crate::golf::code::Tally;
use crate::golf::text::judge::{Filled, Pool};

pub fn run(search: &Recurrences, job: usize, pool: Pool) -> Pool {
    let bar = Bar { level: 40 << Bar::FRACTION, fall: 8 + search.judge.sample.len() / 2 };
    let mut state = Job { search, pool, bar, cells: Vec::new() };
    search.cores.iter().skip(job).step_by(search.jobs()).for_each(|core| state.try_core(core));
    state.pool
}

/// The size and score that pass the sieve, in fixed point. It floats, so that sieving and weighing
/// take about the same time.
struct Bar {
    level: usize,
    fall: usize,
}

impl Bar {
    const FRACTION: u32 = 12;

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
    pool: Pool,
    bar: Bar,
    cells: Vec<u8>,
}

impl Job<'_> {
    fn try_core(&mut self, core: &Core) {
        let Recurrences { sizes, drives, trails, sieve, .. } = self.search;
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
            let ahead = sieve.nearest(&slide.ahead()[1..]);
            for extra in fitting {
                trails[extra]
                    .iter()
                    .for_each(|&trail| self.try_trail(&slide, &ahead, trail, size + extra));
            }
        }
    }

    fn try_trail(&mut self, slide: &Slide, ahead: &Nearest, trail: Trail, size: usize) {
        let limit = self.bar.test(size);
        let Some(scores) = self.search.sieve.scores(&slide.last_cells(trail), ahead, limit) else {
            return;
        };
        for index in (0..sieve::OFFSETS).filter(|&index| scores[index] < limit) {
            self.weigh(slide, trail, sieve::offset(index));
        }
    }

    fn weigh(&mut self, slide: &Slide, trail: Trail, rest: i8) {
        self.bar.passed();
        let (judge, cells) = (self.search.judge, &mut self.cells);
        slide.behind(trail, rest, cells);
        let (end, first) = (cells.len(), MARGIN - if trail.far == 0 { 1 } else { 2 });
        cells.extend_from_slice(&slide.ahead());
        // For a longer text, one more cell at the left may pay: it is a zero for `[<]` to stop at.
        let spare = usize::from(!judge.room.leftwards && judge.sample.len() > 16);
        for sign in [1, -1] {
            let length = Tally::of(|code| slide.write(trail, rest, sign, code));
            for first in first - spare..=first {
                // The code starts at its last seed.
                let start = MARGIN + slide.drive.seeds.len() - 1 - first;
                let filled = Filled { cells: &cells[first..], start, pointer: end - first };
                let write = |code: &mut _| slide.write(trail, rest, sign, code);
                self.pool.extend(judge.weigh(filled, length, self.pool.limit, write));
            }
            if cells[end..].iter().all(|&value| value == 0) {
                break;
            }
            cells[end..].iter_mut().for_each(|value| *value = value.wrapping_neg());
        }
    }
}
