//! How much of each kind of work the text search does. The figures are chosen to meet the times
//! that [`Work`] states.

use super::Work;
use super::estimate::Estimator;

pub struct Budget {
    /// How many runs of annealing, for each objective.
    pub annealing_runs: u64,
    /// How many bytes of text each of those runs may estimate in all.
    pub annealing_bytes: usize,
    /// How many initialisers from the table.
    pub table: usize,
    /// Recurrences are tried below this size.
    pub recurrences: usize,
    /// How many initialisers get a beam search.
    pub shortlist: usize,
    /// Beam width times tokens, summed over the candidates, in each round of successive halving.
    pub beam_steps: usize,
    /// The width of the last round, however long the text.
    pub least_width: usize,
    /// The longest text that is searched for repeated phrases.
    pub phrase_bytes: usize,
}

impl Budget {
    /// How many steps one run of annealing may take.
    pub fn annealing_steps(&self, estimator: &Estimator) -> usize {
        /// A step takes as long as estimating this many bytes, besides those of the sample.
        const STEP_BYTES: usize = 24;
        self.annealing_bytes / (estimator.sample.len() + STEP_BYTES)
    }

    pub fn of(work: Work) -> Self {
        match work {
            Work::Quick => Self {
                annealing_runs: 1,
                annealing_bytes: 12_000,
                table: 0,
                recurrences: 0,
                shortlist: 24,
                beam_steps: 1500,
                least_width: 2,
                phrase_bytes: 1 << 14,
            },
            Work::Moderate => Self {
                annealing_runs: 2,
                annealing_bytes: 200_000,
                table: 12_288,
                recurrences: 15,
                shortlist: 512,
                beam_steps: 60_000,
                least_width: 4,
                phrase_bytes: 1 << 16,
            },
            Work::Full => Self {
                annealing_runs: 8,
                annealing_bytes: 600_000,
                table: usize::MAX,
                recurrences: 19,
                shortlist: 4096,
                beam_steps: 600_000,
                least_width: 16,
                phrase_bytes: 1 << 18,
            },
        }
    }
}
