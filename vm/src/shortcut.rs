//! The loops that the baseline interpreter finishes at once: multiplications and scans.
//! They are too common to wait for the optimiser, and their steps are easy to count.

use tapesmith_passes::fold::{Offset, Pass, PassSet, Reach, Run, rounds_per_unit};

use crate::cell::Cell;
use crate::scan::{Plans, Round};
use crate::tape::Tape;

pub(crate) struct Shortcut {
    kind: Kind,
    /// How many commands one round runs, with its `]`.
    pub steps: u64,
}

enum Kind {
    Multiply { rounds_per_unit: u32, adds: Vec<(Offset, u32)>, reach: Reach },
    Scan(Round),
}

impl Shortcut {
    pub fn new(body: &[Run], passes: PassSet) -> Option<Self> {
        let (mut at, mut adds, mut reach, mut steps) =
            (Offset::ZERO, Vec::new(), Reach::default(), 1);
        for &run in body {
            match run {
                Run::Move(distance) => at += Offset(distance),
                Run::Add(amount) => {
                    adds.push((at, amount as u32));
                    reach.include(at);
                }
                _ => return None,
            }
            steps += u64::from(run.steps());
        }
        let total = |cell| {
            adds.iter().filter(|add| add.0 == cell).fold(0, |sum, add| add.1.wrapping_add(sum))
        };
        let kind = if at == Offset::ZERO && passes.contains(Pass::Multiply) {
            Kind::Multiply { rounds_per_unit: rounds_per_unit(total(at))?, adds, reach }
        } else if at != Offset::ZERO
            && passes.contains(Pass::Scan)
            && adds.iter().all(|add| [Offset::ZERO, at].contains(&add.0))
        {
            Kind::Scan(Round { stride: at.0, leaving: total(Offset::ZERO), arriving: total(at) })
        } else {
            return None;
        };
        Some(Self { kind, steps })
    }

    /// Runs whole rounds, at most `most` of them and none near an end of the usable tape.
    /// Returns how many. The pointer must be on a usable cell.
    #[inline]
    pub fn run<C: Cell>(
        &self,
        tape: &mut Tape<C>,
        pointer: &mut i64,
        most: u64,
        plans: &mut Plans,
    ) -> u64 {
        match &self.kind {
            Kind::Multiply { rounds_per_unit, adds, reach } => {
                let Some(cells) = tape.around(*pointer, *reach) else { return 0 };
                let index = |cell: Offset| (cell - reach.left).0 as usize;
                let count: u32 = cells[index(Offset::ZERO)].into();
                let rounds = most.min(C::trim(count.wrapping_mul(*rounds_per_unit)).into());
                for &(cell, amount) in adds {
                    cells[index(cell)] =
                        cells[index(cell)].plus(amount.wrapping_mul(rounds as u32));
                }
                rounds
            }
            Kind::Scan(round) => {
                let (cells, first) = tape.usable();
                let (start, stride) = (*pointer - first, i64::from(round.stride));
                assert!((0..cells.len() as i64).contains(&start));
                let room = if stride > 0 { cells.len() as i64 - 1 - start } else { start };
                let room =
                    room.min(most.saturating_mul(stride.unsigned_abs()).try_into().unwrap_or(room));
                if room < stride.abs() {
                    return 0;
                }
                let cell = cells.as_mut_ptr().wrapping_add(start as usize);
                let limit = cell.wrapping_offset((room * stride.signum() - stride) as isize);
                let plan = plans.get::<C>(*round);
                // SAFETY: one stride past the limit is `room` cells on, which is still in `cells`.
                let distance = unsafe {
                    (plan.routine)(cell.cast(), limit.cast(), plan).cast::<C>().offset_from(cell)
                };
                *pointer += distance as i64;
                (distance as i64 / stride) as u64
            }
        }
    }
}
