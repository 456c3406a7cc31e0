//! The loops that the baseline interpreter finishes at once: multiplications and scans.
//! They are too common to wait for the optimiser, and their steps are easy to count.

use tapesmith_passes::brainfuck::Run;
use tapesmith_passes::fold::{Offset, Pass, PassSet, Reach, rounds_per_unit};

use crate::cell::Cell;
use crate::scan::{Plan, Round};
use crate::tape::Tape;

pub(crate) struct Shortcut {
    kind: Kind,
    /// How many commands one round runs, with its `]`.
    pub steps: u64,
}

enum Kind {
    Multiply { rounds_per_unit: u32, adds: Vec<(Offset, u32)>, reach: Reach },
    Scan(Box<Plan>),
}

impl Shortcut {
    /// It must be run with the same cell type.
    pub fn new<C: Cell>(body: &[Run], passes: PassSet) -> Option<Self> {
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
            let (leaving, arriving) = (C::trim(total(Offset::ZERO)), C::trim(total(at)));
            Kind::Scan(Box::new(Plan::best::<C>(Round { stride: at.0, leaving, arriving })))
        } else {
            return None;
        };
        Some(Self { kind, steps })
    }

    /// Runs whole rounds, within `max_steps` and none near an end of the usable tape. The pointer
    /// must be on a usable cell. Returns the new pointer, and the rounds run if steps are limited.
    #[inline(always)]
    pub fn run<C: Cell>(
        &self,
        tape: &mut Tape<C>,
        mut pointer: i64,
        max_steps: Option<u64>,
    ) -> (i64, u64) {
        let affordable = |rounds: u64| match max_steps {
            Some(steps) if rounds.saturating_mul(self.steps) > steps => steps / self.steps,
            _ => rounds,
        };
        let rounds = match &self.kind {
            Kind::Multiply { rounds_per_unit, adds, reach } => {
                let Some(cells) = tape.around(pointer, *reach) else { return (pointer, 0) };
                let index = |cell: Offset| (cell.0 - reach.left.0) as usize;
                let count: u32 = cells[index(Offset::ZERO)].into();
                let rounds = affordable(C::trim(count.wrapping_mul(*rounds_per_unit)).into());
                for &(cell, amount) in adds {
                    cells[index(cell)] =
                        cells[index(cell)].plus(amount.wrapping_mul(rounds as u32));
                }
                rounds
            }
            Kind::Scan(plan) => {
                let (cells, first) = tape.usable();
                let (start, stride) = (pointer - first, i64::from(plan.round.stride));
                assert!((0..cells.len() as i64).contains(&start));
                let room = if stride > 0 { cells.len() as i64 - 1 - start } else { start };
                let room = room.min((affordable(room as u64) as i64).saturating_mul(stride.abs()));
                if room < stride.abs() {
                    return (pointer, 0);
                }
                let cell = cells.as_mut_ptr().wrapping_add(start as usize);
                let limit = cell.wrapping_offset((room * stride.signum() - stride) as isize);
                // SAFETY: one stride past the limit is `room` cells on, which is still in `cells`.
                let distance = unsafe {
                    (plan.routine)(cell.cast(), limit.cast(), plan).cast::<C>().offset_from(cell)
                };
                pointer += distance as i64;
                max_steps.map_or(0, |_| (distance as i64 / stride) as u64)
            }
        };
        (pointer, rounds)
    }
}
