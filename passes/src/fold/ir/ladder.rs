//! A chain of tests as tables.

use super::flat::Label;
use super::place::Offset;
use crate::brainfuck::dialect::Width;

/// As many as a byte can count.
const MAX_RUNGS: u32 = 255;

/// A chain of tests that each step `cell` one nearer to zero. With `n` rungs, and `cell` that many
/// steps or fewer from zero, the number of steps picks the entry of each table; otherwise `n` does.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ladder {
    pub cell: Offset,
    /// Whether the steps go up.
    pub rising: bool,
    pub rungs: u32,
    /// What is added to each cell, the tested one among them.
    pub sums: Vec<(Offset, Vec<u32>)>,
    /// What is charged; empty unless steps are counted.
    pub costs: Vec<u32>,
    /// Where to go; empty if always to the next instruction.
    pub targets: Vec<Label>,
}

impl Ladder {
    /// A shorter chain costs no more than its table.
    pub const MIN_RUNGS: u32 = 3;
    /// The VM has a handler for each number of cells up to this.
    pub const MAX_CELLS: usize = 4;

    pub fn new(cell: Offset) -> Self {
        let (sums, costs, targets) = (Vec::new(), Vec::new(), Vec::new());
        Self { cell, rising: false, rungs: 0, sums, costs, targets }
    }

    /// Adds a rung with these additions, if they take one more step and the tables have room.
    pub fn push(&mut self, adds: &[(Offset, u32)], width: Width) -> bool {
        let gain = |cell: Offset| {
            let amounts = adds.iter().filter(|(added, _)| *added == cell);
            amounts.fold(0u32, |sum, (_, amount)| sum.wrapping_add(*amount))
        };
        let step = width.signed(gain(self.cell));
        self.rising |= self.rungs == 0 && step == 1;
        let is_new = |sums: &[(Offset, Vec<u32>)], cell| sums.iter().all(|it| it.0 != cell);
        let cells = self.sums.len() + adds.iter().filter(|it| is_new(&self.sums, it.0)).count();
        let has_room = cells <= Self::MAX_CELLS && self.rungs < MAX_RUNGS;
        if step != if self.rising { 1 } else { -1 } || !has_room {
            return false;
        }
        for &(cell, _) in adds {
            if is_new(&self.sums, cell) {
                self.sums.push((cell, vec![0; self.rungs as usize + 1]));
            }
        }
        for (cell, sums) in &mut self.sums {
            sums.push(width.wrap(sums[self.rungs as usize].wrapping_add(gain(*cell))));
        }
        self.rungs += 1;
        true
    }

    /// What each rung adds, if one of the tables of `sums` says the same for all.
    pub fn even_gain(sums: &[u32], width: Width) -> Option<u32> {
        let mut multiples = sums.iter().zip(0u32..);
        multiples
            .all(|(&sum, count)| sum == width.wrap(sums[1].wrapping_mul(count)))
            .then(|| sums[1])
    }
}
