//! Runs one round of a loop that scans out and back, and all the others at once if they must be
//! the same. Both engines call this.

use smallvec::SmallVec;
use tapesmith_passes::fold::{self, MAX_LEGS, Offset, rounds_per_unit};

use crate::cell::Cell;
use crate::context::{Context, Exit, Exits};
use crate::scan::{Plan, Plans};

/// With less in its cell, a loop is likely to end before watching it could pay.
pub(crate) const MIN_COUNT: u32 = 3;

pub(crate) struct RoundTrip {
    cell: Offset,
    legs: Vec<Leg>,
}

enum Leg {
    Add(Offset, u32),
    Charge(i64),
    Move(Offset, Exit),
    Guard(Offset, Exit),
    Scan { cell: Offset, plan: *const Plan, steps: u32, exit: Exit },
}

/// The cells that one scan tested.
struct Scanned<C> {
    left: *mut C,
    right: *mut C,
    spacing: usize,
}

impl<C> Scanned<C> {
    fn has(&self, cell: *mut C) -> bool {
        (self.left..=self.right).contains(&cell)
            && (cell.addr() - self.left.addr()).is_multiple_of(self.spacing)
    }
}

/// What a round has added to each cell.
struct Gains<C>(SmallVec<[(*mut C, u32); MAX_LEGS]>);

impl<C> Gains<C> {
    #[inline]
    fn note(&mut self, cell: *mut C, amount: u32) {
        match self.0.iter_mut().find(|(noted, _)| *noted == cell) {
            Some((_, sum)) => *sum = sum.wrapping_add(amount),
            None => self.0.push((cell, amount)),
        }
    }
}

impl RoundTrip {
    /// `plans` must live as long as this does.
    pub fn new<C: Cell>(
        round_trip: &fold::RoundTrip,
        exits: &mut Exits,
        plans: &mut Plans,
    ) -> Self {
        let legs = round_trip.legs.iter().map(|leg| match leg {
            fold::Leg::Add(cell, amount) => Leg::Add(*cell, *amount),
            fold::Leg::Charge(steps) => Leg::Charge(*steps as i64),
            fold::Leg::Move(distance, resume) => Leg::Move(*distance, exits.add(*resume)),
            fold::Leg::Guard(cell, resume) => Leg::Guard(*cell, exits.add(*resume)),
            fold::Leg::Scan(scan) => {
                let (plan, exit) = (plans.get::<C>(scan.into()), exits.add(scan.resume));
                Leg::Scan { cell: scan.cell, plan, steps: scan.steps, exit }
            }
        });
        Self { cell: round_trip.cell, legs: legs.collect() }
    }

    /// Takes and leaves the pointer in the context. Returns [`Exit::END`] with the pointer in bounds
    /// for the loop to go on as usual, or else where to give up. The loop's cell must not be zero.
    ///
    /// # Safety
    /// The pointer must be in bounds, for a reach that includes this round trip's cells.
    #[inline(never)]
    pub unsafe extern "C" fn run<C: Cell>(&self, context: &mut Context) -> Exit {
        let (start, fuel) = (context.pointer, context.fuel);
        let mut gains = Gains::<C>(SmallVec::new());
        let mut scanned = SmallVec::<[Scanned<C>; 4]>::new();
        for leg in &self.legs {
            match *leg {
                Leg::Add(cell, amount) => {
                    let cell = context.address::<C>(cell);
                    // SAFETY: the cell is in reach, and the pointer is checked after each move.
                    unsafe { *cell = (*cell).plus(amount) };
                    gains.note(cell, amount);
                }
                Leg::Move(distance, exit) => {
                    context.pointer = context.address::<C>(distance).cast();
                    if !context.in_bounds() {
                        return exit;
                    }
                }
                Leg::Guard(cell, exit) if context.address::<C>(cell).cast() < context.origin => {
                    return exit;
                }
                Leg::Guard(..) => {}
                Leg::Charge(steps) => context.fuel -= steps,
                Leg::Scan { cell, plan, steps, exit } => {
                    let from = context.address::<C>(cell);
                    // SAFETY: the plan is alive, the pointer is in bounds, and the scan is in reach.
                    let round = unsafe {
                        context.pointer =
                            context.scan::<C>(context.pointer.cast(), cell, &*plan).cast();
                        (*plan).round
                    };
                    let to = context.address::<C>(cell);
                    context.charge_rounds(from, to, Offset(round.stride), steps);
                    if !context.in_bounds() {
                        return exit;
                    }
                    if round.adds() {
                        gains.note(from, round.leaving);
                        gains.note(to, round.arriving);
                    }
                    let spacing = round.stride.unsigned_abs() as usize * size_of::<C>();
                    scanned.push(Scanned { left: from.min(to), right: from.max(to), spacing });
                }
            }
        }
        let harmless = |&(cell, gain): &(*mut C, u32)| {
            C::trim(gain) == 0 || !scanned.iter().any(|cells| cells.has(cell))
        };
        let counter = context.address::<C>(self.cell);
        if context.pointer == start
            && let Some(&(_, step)) = gains.0.iter().find(|(cell, _)| *cell == counter)
            && let Some(rounds_per_unit) = rounds_per_unit(step)
            && gains.0.iter().all(harmless)
        {
            // SAFETY: the round has just written this cell.
            let rounds = C::trim(rounds_per_unit.wrapping_mul(unsafe { *counter }.into()));
            let cost = (fuel - context.fuel).saturating_mul(rounds.into());
            if cost <= context.fuel {
                context.fuel -= cost;
                for &(cell, gain) in &gains.0 {
                    // SAFETY: the round has just written all of these cells, or tested them.
                    unsafe { *cell = (*cell).plus(gain.wrapping_mul(rounds)) };
                }
            }
        }
        Exit::END
    }
}
