//! How much of each kind of work a search does.

use super::Work;

pub struct Budget {
    /// How many runs of annealing, for each aim.
    pub layouts: u64,
    /// How many bytes each of them may estimate.
    pub layout_bytes: usize,
    /// How many openings from the stock.
    pub stock: usize,
    /// Recurrences are tried below this size.
    pub recurrences: usize,
    /// How many openings may reach the finals.
    pub pool: usize,
    /// Steps of a state in each round of the finals.
    pub finals: usize,
    /// The width of the last round, however long the text.
    pub least_width: usize,
}

impl Budget {
    pub fn of(work: Work) -> Self {
        match work {
            Work::Quick => Self {
                layouts: 1,
                layout_bytes: 12_000,
                stock: 0,
                recurrences: 0,
                pool: 24,
                finals: 1500,
                least_width: 2,
            },
            Work::Moderate => Self {
                layouts: 2,
                layout_bytes: 200_000,
                stock: 12_288,
                recurrences: 15,
                pool: 512,
                finals: 60_000,
                least_width: 4,
            },
            Work::Full => Self {
                layouts: 8,
                layout_bytes: 600_000,
                stock: usize::MAX,
                recurrences: 19,
                pool: 4096,
                finals: 600_000,
                least_width: 16,
            },
        }
    }
}
