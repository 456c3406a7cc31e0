//! Scans along the tape, 64 bytes at a time where the processor can.
//!
//! A scan that adds on arriving is a search for the value which that would make zero. So all scans
//! are one job: find a value among evenly spaced cells, adding a number to each that is passed.

#[cfg(target_arch = "x86_64")]
mod vector;
#[cfg(target_arch = "x86_64")]
mod x86;

use std::collections::BTreeMap;
use std::rc::Rc;

use crate::cell::Cell;

const BLOCK_BYTES: usize = 64;
/// With stops this many bytes apart, single steps are as fast as vectors.
#[cfg(any(target_arch = "x86_64", native_code))]
pub(crate) const SPARSE_SPACING: usize = 32;

/// Takes the address of the tested cell, and returns its new one: either the cell is zero there,
/// or the round just finished went past `limit`.
///
/// # Safety
/// The cell must not be past `limit`, and every cell from it to one stride past `limit` must be
/// writable. The plan must be the one that names this routine.
pub(crate) type Routine =
    unsafe extern "C" fn(cell: *mut u8, limit: *mut u8, plan: &Plan) -> *mut u8;

/// What one round of a scan does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Round {
    /// In cells.
    pub stride: i32,
    pub leaving: u32,
    pub arriving: u32,
}

impl Round {
    pub fn adds(self) -> bool {
        (self.leaving, self.arriving) != (0, 0)
    }
}

impl From<&tapesmith_passes::fold::Scan> for Round {
    fn from(scan: &tapesmith_passes::fold::Scan) -> Self {
        Self { stride: scan.stride.0, leaving: scan.leaving, arriving: scan.arriving }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum InstructionSet {
    Portable,
    #[cfg(target_arch = "x86_64")]
    X86(x86::Vectors),
}

impl InstructionSet {
    /// Those that this processor has, the best last.
    fn available() -> impl Iterator<Item = Self> {
        [Self::Portable].into_iter().chain(Self::with_vectors())
    }

    #[cfg(target_arch = "x86_64")]
    fn with_vectors() -> impl Iterator<Item = Self> {
        x86::Vectors::available().map(Self::X86)
    }

    #[cfg(not(target_arch = "x86_64"))]
    fn with_vectors() -> impl Iterator<Item = Self> {
        std::iter::empty()
    }
}

#[cfg_attr(not(target_arch = "x86_64"), expect(dead_code))]
pub(crate) struct Plan {
    pub routine: Routine,
    pub round: Round,
    /// A bit for the first byte of each cell that the scan stops on within a block.
    lanes: u64,
    /// The value that ends the scan, repeated to fill 32 bits.
    sought: u32,
    /// From one block to the next, in cells.
    advance: isize,
    /// What passing a whole block adds to its bytes.
    gains: [u8; BLOCK_BYTES],
}

impl Plan {
    /// For the best instruction set that this processor has.
    pub fn best<C: Cell>(round: Round) -> Self {
        Self::new::<C>(round, InstructionSet::available().last().expect("the portable set"))
    }

    fn new<C: Cell>(round: Round, set: InstructionSet) -> Self {
        let size = size_of::<C>();
        let spacing = round.stride.unsigned_abs() as usize * size;
        let gain = C::WIDTH.wrap(round.leaving.wrapping_add(round.arriving));
        let (mut lanes, mut gains) = (0u64, [0; BLOCK_BYTES]);
        for distance in (0..BLOCK_BYTES).step_by(spacing) {
            let start = if round.stride > 0 { distance } else { BLOCK_BYTES - size - distance };
            lanes |= 1 << start;
            gains[start..start + size].copy_from_slice(&gain.to_le_bytes()[..size]);
        }
        let routine = match set {
            #[cfg(target_arch = "x86_64")]
            InstructionSet::X86(vectors) if spacing < SPARSE_SPACING => {
                match (round.stride > 0, round.adds()) {
                    (false, false) => vectors.routine::<C, false, false>(),
                    (false, true) => vectors.routine::<C, false, true>(),
                    (true, false) => vectors.routine::<C, true, false>(),
                    (true, true) => vectors.routine::<C, true, true>(),
                }
            }
            _ if round.stride > 0 => portable::<C, true>,
            _ => portable::<C, false>,
        };
        Self {
            routine,
            round,
            sought: C::WIDTH.wrap(round.arriving.wrapping_neg()) * (u32::MAX / C::WIDTH.mask()),
            lanes,
            advance: lanes.count_ones() as isize * round.stride as isize,
            gains,
        }
    }
}

/// Makes each plan once, and keeps it at one address for as long as this lives.
#[derive(Default)]
pub(crate) struct Plans(BTreeMap<Round, Rc<Plan>>);

impl Plans {
    /// Always ask with the same cell type.
    pub fn get<C: Cell>(&mut self, round: Round) -> &Plan {
        self.0.entry(round).or_insert_with(|| Rc::new(Plan::best::<C>(round)))
    }
}

/// A [`Routine`].
unsafe extern "C" fn portable<C: Cell, const RIGHTWARD: bool>(
    cell: *mut u8,
    limit: *mut u8,
    plan: &Plan,
) -> *mut u8 {
    let Round { stride, leaving, arriving } = plan.round;
    let mut cell = cell.cast::<C>();
    let within = |cell: *mut C| if RIGHTWARD { cell <= limit.cast() } else { cell >= limit.cast() };
    // SAFETY: a round starts only within the limit, so it ends at most one stride past it.
    unsafe {
        while !plan.round.adds() && within(cell.wrapping_offset(7 * stride as isize)) {
            for _ in 0..8 {
                if *cell == C::ZERO {
                    return cell.cast();
                }
                cell = cell.offset(stride as isize);
            }
        }
        while within(cell) && *cell != C::ZERO {
            *cell = (*cell).plus(leaving);
            cell = cell.offset(stride as isize);
            *cell = (*cell).plus(arriving);
        }
    }
    cell.cast()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn matches_plain_stepping<C: Cell + std::fmt::Debug>() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..4000 {
            let longest = random.choice([4, 40]).unwrap();
            let stride = random.i32(1..=longest) * if random.bool() { 1 } else { -1 };
            let mut amount = || C::WIDTH.wrap(random.choice([0, 0, 1, u32::MAX, 0x101]).unwrap());
            let round = Round { stride, leaving: amount(), arriving: amount() };
            let rarity = random.u32(2..600);
            let mut value = |_| {
                if random.u32(..rarity) == 0 {
                    round.arriving.wrapping_neg()
                } else {
                    1 << random.u32(..C::WIDTH.bits())
                }
            };
            let tape: Vec<C> = (0..2000).map(&mut value).map(C::wrap).collect();
            let start = random.usize(40..1960);
            let limit =
                if stride > 0 { random.usize(start..1960) } else { random.usize(40..=start) };

            let (mut expected, mut end) = (tape.clone(), start);
            while (start.min(limit)..=start.max(limit)).contains(&end) && expected[end] != C::ZERO {
                expected[end] = expected[end].plus(round.leaving);
                end = end.wrapping_add_signed(stride as isize);
                expected[end] = expected[end].plus(round.arriving);
            }
            for set in InstructionSet::available() {
                let (plan, mut cells) = (Plan::new::<C>(round, set), tape.clone());
                let first = cells.as_mut_ptr();
                let address = |index| first.wrapping_add(index).cast::<u8>();
                // SAFETY: the limit is at least the longest stride from either end.
                let stop = unsafe { (plan.routine)(address(start), address(limit), &plan) };
                assert_eq!((stop, &cells), (address(end), &expected), "{round:?} with {set:?}");
            }
        }
    }

    #[test]
    fn every_routine_matches_plain_stepping() {
        matches_plain_stepping::<u8>();
        matches_plain_stepping::<u16>();
        matches_plain_stepping::<u32>();
    }
}
