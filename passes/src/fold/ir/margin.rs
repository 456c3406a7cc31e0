//! How many steps flat code can take without checking that they are left.
//!
//! Only some charges check. Counted code therefore runs on the steps left less a margin, and the
//! baseline interpreter runs the last stretch, one command at a time.

use super::cost::MAX_STEPS;
use super::flat::{Flat, Inst};
use super::loops::{Leg, Scan};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Margin {
    fixed: u64,
    /// For scans, which may cross all the cells that the code is given.
    per_cell: u64,
}

impl Margin {
    /// The longest path from the start or a check to the next check. Every round of a loop starts
    /// with a check, so no such path repeats an instruction.
    pub fn of(flat: &Flat) -> Self {
        let mut at_labels = vec![Self::default(); flat.labels as usize];
        let (mut here, mut longest) = (Self::default(), Self::default());
        for inst in &flat.insts {
            match inst {
                Inst::Charge(charge) if charge.check.is_some() => here = Self::default(),
                Inst::Charge(charge) => here.add(charge.cost.bound()),
                Inst::Scan(scan) | Inst::Rewind(scan) => here.add_scan(scan),
                Inst::RoundTrip(trip) => trip.legs.iter().for_each(|leg| match leg {
                    Leg::Charge(steps) => here.add(*steps),
                    Leg::Scan(scan) => here.add_scan(scan),
                    Leg::Add(..) | Leg::Move(..) | Leg::Guard(..) => {}
                }),
                Inst::Ladder(ladder) => {
                    here.add(ladder.costs.last().map_or(0, |&steps| steps.into()));
                    ladder.targets.iter().for_each(|target| at_labels[target.index()].cover(here));
                }
                Inst::JumpIfZero(_, target) => at_labels[target.index()].cover(here),
                Inst::Label(label) => here.cover(at_labels[label.index()]),
                _ => {}
            }
            longest.cover(here);
        }
        longest
    }

    pub fn steps(self, cells: usize) -> u64 {
        self.per_cell.saturating_mul(cells as u64).saturating_add(self.fixed)
    }

    fn add(&mut self, steps: u64) {
        self.fixed = (self.fixed + steps).min(MAX_STEPS);
    }

    fn add_scan(&mut self, scan: &Scan) {
        self.per_cell += u64::from(scan.steps.div_ceil(scan.stride.0.unsigned_abs()));
    }

    fn cover(&mut self, other: Self) {
        self.fixed = self.fixed.max(other.fixed);
        self.per_cell = self.per_cell.max(other.per_cell);
    }
}
