//! The tape at one moment.

/// Equal tapes give equal snapshots, whichever engine ran.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Snapshot {
    /// The position of `cells[0]`. The pointer starts at position 0.
    pub first: i64,
    /// From the first cell that is not zero to the last.
    pub cells: Vec<u32>,
    pub pointer: i64,
}

impl Snapshot {
    pub(crate) fn new<C: Copy + Into<u32>>(first: i64, cells: &[C], pointer: i64) -> Self {
        let used = |&cell: &C| cell.into() != 0;
        // Most of a tape is zero, and whole blocks are much quicker to test than single cells.
        let blank = |block: &&[C]| block.iter().fold(0, |bits, &cell| bits | cell.into()) == 0;
        let before: usize = cells.chunks(256).take_while(blank).map(<[C]>::len).sum();
        let after: usize = cells[before..].rchunks(256).take_while(blank).map(<[C]>::len).sum();
        let (first, cells) = (first + before as i64, &cells[before..cells.len() - after]);
        let (Some(start), Some(last)) = (cells.iter().position(used), cells.iter().rposition(used))
        else {
            return Self { pointer, ..Self::default() };
        };
        let cells = cells[start..=last].iter().map(|&cell| cell.into()).collect();
        Self { first: first + start as i64, cells, pointer }
    }

    /// This and `later`, whose cells are all further right.
    pub(crate) fn joined(mut self, later: Self) -> Self {
        if self.cells.is_empty() {
            return later;
        }
        if !later.cells.is_empty() {
            self.cells.resize((later.first - self.first) as usize, 0);
            self.cells.extend(later.cells);
        }
        self
    }

    pub fn cell(&self, position: i64) -> u32 {
        let index = usize::try_from(position - self.first).ok();
        index.and_then(|index| self.cells.get(index)).copied().unwrap_or(0)
    }
}
