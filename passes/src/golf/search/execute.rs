//! Runs the search's candidates. It stands beside the plain machine because it runs millions of
//! them: it needs no translation, does a balanced loop of additions at once, and stops at the first
//! wrong byte. It only filters candidates; what it lets through is checked again by other means.

use super::program::{Kind, Op};
use crate::brainfuck::dialect::{Eof, Width};
use crate::golf::constants::trip_count;

/// About the number of operations run.
pub type Work = u64;

/// A loop that is done at once costs one more for each 2^8 iterations, so that no candidate gets
/// through that would count a wide cell all the way round.
const FREE_ITERATION_BITS: u32 = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    End,
    /// The output refused this byte.
    Refused(u8),
    OffTape,
    TooSlow,
}

pub trait Output {
    /// Takes a byte, or refuses it. It may extend the limit on the run's work.
    fn write(&mut self, byte: u8, work: Work, limit: &mut Work) -> bool;
}

impl Output for Vec<u8> {
    fn write(&mut self, byte: u8, _: Work, _: &mut Work) -> bool {
        self.push(byte);
        true
    }
}

#[derive(Clone, Copy)]
pub struct Executor {
    pub cell: Width,
    pub eof: Eof,
    /// Whether the ends of the tape are joined.
    pub is_circular: bool,
}

/// Where a run stands.
#[derive(Clone, Copy)]
pub struct Run<'a> {
    /// The index of the next operation.
    pub next: usize,
    /// The index on the tape of position zero. Unbalanced loops move it.
    pub base: isize,
    /// The least and the greatest that `base` has been.
    pub bases: (isize, isize),
    /// What is left of the input.
    pub input: &'a [u8],
    pub work: Work,
    pub limit: Work,
}

impl<'a> Run<'a> {
    pub fn new(base: isize, input: &'a [u8], limit: Work) -> Self {
        Self { next: 0, base, bases: (base, base), input, work: 0, limit }
    }

    #[inline(always)]
    fn move_base(&mut self, by: i32) {
        self.base += by as isize;
        self.bases = (self.bases.0.min(self.base), self.bases.1.max(self.base));
    }
}

impl Executor {
    /// Runs linked operations until one stops the run; `run.next` is then its index.
    #[inline]
    pub fn execute(
        self,
        ops: &[Op],
        tape: &mut [u32],
        run: &mut Run,
        output: &mut impl Output,
    ) -> Stop {
        // A copy stays in registers.
        let mut local = *run;
        let stop = self.interpret(ops, tape, &mut local, output).unwrap_or(Stop::OffTape);
        *run = local;
        stop
    }

    #[inline(always)]
    pub fn cell_at(self, tape: &mut [u32], index: isize) -> Option<&mut u32> {
        if (index as usize) < tape.len() {
            tape.get_mut(index as usize)
        } else if self.is_circular {
            tape.get_mut(index.rem_euclid(tape.len() as isize) as usize)
        } else {
            None
        }
    }

    #[inline(always)]
    fn interpret(
        self,
        ops: &[Op],
        tape: &mut [u32],
        run: &mut Run,
        output: &mut impl Output,
    ) -> Option<Stop> {
        let mask = self.cell.mask();
        loop {
            let op = ops[run.next];
            if op.kind == Kind::End {
                return Some(Stop::End);
            }
            let cell = self.cell_at(tape, run.base + op.at as isize)?;
            let partner = usize::from(op.partner);
            run.work += 1;
            match op.kind {
                Kind::Add => *cell = cell.wrapping_add_signed(op.amount) & mask,
                Kind::Open if *cell == 0 => {
                    run.move_base(op.at - ops[partner].at);
                    run.next = partner;
                }
                Kind::Open if op.amount != 0 => {
                    let trips = match op.amount {
                        -1 => Some(*cell),
                        step => trip_count(*cell, step as u32, self.cell),
                    };
                    let Some(trips) = trips else { return Some(Stop::TooSlow) };
                    for add in &ops[run.next + 1..partner] {
                        let cell = self.cell_at(tape, run.base + add.at as isize)?;
                        *cell = cell.wrapping_add(trips.wrapping_mul(add.amount as u32)) & mask;
                    }
                    run.work += Work::from(trips >> FREE_ITERATION_BITS) + 1;
                    run.next = partner;
                }
                Kind::Close if *cell != 0 => {
                    if run.work > run.limit {
                        return Some(Stop::TooSlow);
                    }
                    run.move_base(op.at - ops[partner].at);
                    run.next = partner;
                }
                Kind::Write => {
                    if !output.write(*cell as u8, run.work, &mut run.limit) {
                        return Some(Stop::Refused(*cell as u8));
                    }
                }
                Kind::Read => {
                    *cell = match (run.input.split_off_first(), self.eof) {
                        (Some(&byte), _) => byte.into(),
                        (None, Eof::Zero) => 0,
                        (None, Eof::Unchanged) => *cell,
                        (None, Eof::MinusOne) => mask,
                    }
                }
                Kind::Open | Kind::Close | Kind::End => {}
            }
            run.next += 1;
        }
    }
}
