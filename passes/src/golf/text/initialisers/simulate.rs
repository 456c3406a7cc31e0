//! Runs short initialisers on 8-bit cells. It stands beside the plain machine because a search runs
//! millions of them: it merges the commands between brackets, and does an innermost loop at once.

use smallvec::SmallVec;

use super::packed::{LONGEST, Packed, transform};
use crate::brainfuck::Command;
use crate::brainfuck::dialect::Width;
use crate::golf::constants::trip_count;
use crate::golf::text::estimate::{Estimator, Filled, Initialiser};
use crate::golf::text::window::{Lanes, Row, WIDTH, lanes};

const CELLS: usize = 1024;
const START: usize = CELLS / 2;
/// How far from the start a run may go.
const REACH: usize = 280;
/// A loop that has moved this many cells is likely to go far, and is finished by `Run::sweep`.
const ITERATIONS_BEFORE_SWEEP: u32 = 6;
/// The fuel for a block and for a sweep, in proportion to their time.
const BLOCK_FUEL: u32 = 2;
const SWEEP_FUEL: u32 = 8;
/// A value nearer to zero than this is reached as cheaply with no loop.
const MIN_USEFUL_VALUE: u8 = 10;

/// An offset and an amount.
type Add = (i8, u8);

/// The commands up to a bracket, and the blocks that may follow.
#[derive(Clone, Copy, Default)]
struct Block {
    /// A range of the program's additions.
    adds: (u8, u8),
    shift: i8,
    /// The lowest and highest offset visited.
    reach: (i8, i8),
    if_zero: u8,
    if_nonzero: u8,
}

struct Blocks {
    blocks: SmallVec<[Block; LONGEST.next_power_of_two()]>,
    adds: SmallVec<[Add; LONGEST.next_power_of_two()]>,
}

impl Blocks {
    fn new(commands: &[Command]) -> Self {
        let mut program = Self { blocks: SmallVec::new(), adds: SmallVec::new() };
        let mut open = SmallVec::<[u8; 32]>::new();
        let mut block = Block::default();
        for &command in commands {
            let next = program.blocks.len() as u8 + 1;
            match command {
                Command::Increment | Command::Decrement => {
                    let amount = if command == Command::Increment { 1 } else { u8::MAX };
                    match program.adds[block.adds.0.into()..]
                        .iter_mut()
                        .find(|add| add.0 == block.shift)
                    {
                        Some(add) => add.1 = add.1.wrapping_add(amount),
                        None => program.adds.push((block.shift, amount)),
                    }
                    continue;
                }
                Command::Left | Command::Right => {
                    block.shift += if command == Command::Right { 1 } else { -1 };
                    block.reach = (block.reach.0.min(block.shift), block.reach.1.max(block.shift));
                    continue;
                }
                Command::Open => {
                    open.push(next);
                    block.if_nonzero = next;
                }
                _ => {
                    let body = open.pop().expect("the brackets match");
                    program.blocks[usize::from(body) - 1].if_zero = next;
                    (block.if_zero, block.if_nonzero) = (next, body);
                }
            }
            block.adds.1 = program.adds.len() as u8;
            program.blocks.push(block);
            block = Block { adds: (block.adds.1, 0), ..Block::default() };
        }
        program
    }
}

/// The tape after an initialiser.
#[derive(Clone)]
pub struct Outcome {
    pub packed: Packed,
    length: usize,
    cells: Vec<u8>,
    start: usize,
    pointer: usize,
}

struct Run {
    tape: [u8; CELLS],
    /// An index into the tape.
    pointer: usize,
    fuel_used: u32,
}

impl Run {
    fn cell(&mut self, offset: isize) -> &mut u8 {
        &mut self.tape[self.pointer.wrapping_add_signed(offset) % CELLS]
    }

    fn has_strayed(&self) -> bool {
        self.pointer.wrapping_sub(START - REACH) > 2 * REACH
    }

    #[inline(always)]
    fn add(&mut self, adds: &[Add], times: u8) {
        for &(offset, amount) in adds {
            let cell = self.cell(offset.into());
            *cell = cell.wrapping_add(amount.wrapping_mul(times));
        }
    }

    /// Runs a loop that has no other within it, and moves on each iteration.
    #[inline(always)]
    fn slide(&mut self, adds: &[Add], shift: isize) {
        for trips in 1.. {
            self.add(adds, 1);
            self.pointer = self.pointer.wrapping_add_signed(shift);
            self.fuel_used += 1;
            if *self.cell(0) == 0 || self.has_strayed() {
                break;
            }
            if trips == ITERATIONS_BEFORE_SWEEP && shift.abs() == 1 {
                return self.sweep(adds, shift);
            }
        }
    }

    /// The rest of a long slide with a stride of one: finds where it stops, then adds to whole
    /// ranges.
    fn sweep(&mut self, adds: &[Add], shift: isize) {
        let ahead = |&(offset, _): &Add| isize::from(offset) * shift;
        let farthest = adds.iter().map(ahead).max().unwrap_or(0).max(1);
        // What a cell must hold now to be zero when the loop gets there.
        let stop = |distance: isize| {
            let fed = adds.iter().filter(|add| (1..=distance).contains(&ahead(add)));
            fed.fold(0_u8, |stop, add| stop.wrapping_sub(add.1))
        };
        let near = (1..farthest).find(|&distance| *self.cell(distance * shift) == stop(distance));
        let trips = near.map(isize::unsigned_abs).or_else(|| {
            let from = self.pointer.wrapping_add_signed(farthest * shift);
            let beyond = if shift > 0 {
                memchr::memchr(stop(farthest), &self.tape[from..])
            } else {
                memchr::memrchr(stop(farthest), &self.tape[..=from]).map(|index| from - index)
            };
            Some(farthest as usize + beyond?)
        });
        let first = self.pointer;
        self.pointer = first.wrapping_add_signed(trips.unwrap_or(CELLS) as isize * shift);
        let Some(trips) = trips.filter(|_| !self.has_strayed()) else { return };
        let lowest = if shift > 0 { first } else { self.pointer + 1 };
        for &(offset, amount) in adds {
            for cell in &mut self.tape[lowest.wrapping_add_signed(offset.into())..][..trips] {
                *cell = cell.wrapping_add(amount);
            }
        }
        self.fuel_used += SWEEP_FUEL;
    }
}

/// Runs an initialiser, unless it strays too far or needs more than `fuel`, of which an iteration
/// of a small loop takes one. Also says how much it used.
pub fn simulate(packed: Packed, fuel: u32) -> (Option<Outcome>, u32) {
    let commands = packed.commands();
    let program = Blocks::new(&commands);
    let (blocks, all_adds) = (&program.blocks[..], &program.adds[..]);
    let mut run = Run { tape: [0; CELLS], pointer: START, fuel_used: 0 };
    let (mut next, mut lowest, mut highest) = (0, START, START);
    while let Some(block) = blocks.get(next) {
        let adds = &all_adds[block.adds.0.into()..block.adds.1.into()];
        let (first, shift) = (run.pointer, isize::from(block.shift));
        run.fuel_used += BLOCK_FUEL;
        if usize::from(block.if_nonzero) != next {
            run.add(adds, 1);
            run.pointer = run.pointer.wrapping_add_signed(shift);
        } else if shift == 0 {
            let step = adds.iter().find(|add| add.0 == 0).map_or(0, |add| add.1);
            let Some(trips) = trip_count((*run.cell(0)).into(), step.into(), Width::W8) else {
                return (None, run.fuel_used);
            };
            run.add(adds, trips as u8);
        } else {
            run.slide(adds, shift);
        }
        if run.fuel_used > fuel || run.has_strayed() {
            return (None, run.fuel_used);
        }
        let last = run.pointer.wrapping_add_signed(-shift);
        lowest = lowest.min(first.min(last).wrapping_add_signed(block.reach.0.into()));
        highest = highest.max(first.max(last).wrapping_add_signed(block.reach.1.into()));
        next = if *run.cell(0) == 0 { block.if_zero } else { block.if_nonzero }.into();
    }
    let (cells, length) = (run.tape[lowest..=highest].to_vec(), commands.len());
    (
        Some(Outcome {
            packed,
            length,
            cells,
            start: START - lowest,
            pointer: run.pointer - lowest,
        }),
        run.fuel_used,
    )
}

impl Outcome {
    /// Whether any cell is far enough from zero to be of use.
    pub fn has_large_value(&self) -> bool {
        self.cells
            .iter()
            .any(|value| (MIN_USEFUL_VALUE..=MIN_USEFUL_VALUE.wrapping_neg()).contains(value))
    }

    /// The same for initialisers that leave the same values around the pointer, mirrored or
    /// negated.
    pub fn fingerprint(&self) -> u64 {
        let near = |i: usize| {
            self.cells.get((self.pointer + i).wrapping_sub(WIDTH / 2)).copied().unwrap_or(0)
        };
        let cells = lanes(|i| if i == 0 { 0 } else { near(i) });
        let mut reversed = cells;
        reversed[1..].reverse();
        let negated = |cells: Lanes| cells.map(u8::wrapping_neg);
        let fingerprint = |cells| Row { cells, zeros: 0, pointer: 0 }.fingerprint(0);
        [cells, reversed, negated(cells), negated(reversed)]
            .map(fingerprint)
            .into_iter()
            .fold(0, u64::wrapping_add)
    }

    pub fn length(&self) -> usize {
        self.length
    }

    pub fn filled(&self) -> Filled<'_> {
        Filled { cells: &self.cells, start: self.start, pointer: self.pointer }
    }

    /// The better of the initialiser and its negation, facing the way that needs the fewest cells
    /// to the left.
    pub fn evaluate(&self, estimator: &Estimator, mut limit: usize) -> Option<Initialiser> {
        let Filled { cells, mut start, mut pointer } = self.filled();
        let mut cells = SmallVec::<[u8; 512]>::from_slice(cells);
        let mirror = 2 * start >= cells.len();
        if mirror {
            cells.reverse();
            (start, pointer) = (cells.len() - 1 - start, cells.len() - 1 - pointer);
        }
        let mut best = None;
        for negate in [false, true] {
            let write = |code: &mut Vec<Command>| {
                code.extend(
                    self.packed
                        .commands()
                        .into_iter()
                        .map(|command| transform(command, negate, mirror)),
                );
            };
            if let Some(initialiser) = estimator.evaluate(
                Filled { cells: &cells, start, pointer },
                self.length,
                limit,
                write,
            ) {
                limit = initialiser.estimate;
                best = Some(initialiser);
            }
            cells.iter_mut().for_each(|value| *value = value.wrapping_neg());
        }
        best
    }
}
