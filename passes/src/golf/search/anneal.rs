//! Simulated annealing over programs that pass their tests. The cost is the length alone: a
//! candidate that fails a test is repaired or dropped, never kept with a penalty.

use std::ops::Range;

use smallvec::SmallVec;

use super::execute::{Executor, Work};
use super::mutate::mutate;
use super::program::{FreeEnds, Position, Program};
use super::repair::repair;
use crate::generate::Rng;

/// How many repairs one candidate may get. An edit in a text upsets a few bytes, and then the tape.
const MAX_REPAIRS: usize = 4;
/// Making a candidate takes as long as running this many operations, and one for each that it has.
const CANDIDATE_WORK: Work = 30;

/// What candidates must do: a whole program's tests, or a window's examples.
pub trait Specification {
    fn executor(&self) -> Executor;
    fn free_ends(&self) -> FreeEnds;
    /// The count of the work done so far.
    fn work(&mut self) -> &mut Work;
    /// Runs the few active tests.
    fn check(&mut self, program: &Program) -> Result<(), Failure>;
    /// Runs more tests, and makes active the first that fails.
    fn confirm(&mut self, program: &Program) -> bool;
}

pub enum Failure {
    /// The write at this index printed too little by `missing`.
    WrongByte {
        write: usize,
        missing: i32,
    },
    /// The run should end at `exit`. Each cell comes with what it holds and what it should.
    WrongState {
        exit: Position,
        cells: SmallVec<[(Position, u32, u32); 6]>,
    },
    Other,
}

/// One run of annealing, from hot to cold.
pub struct Schedule {
    pub work: Work,
    /// At the start, the chance in percent that a candidate may be one command longer, and again
    /// for each further command. It falls evenly to zero.
    pub heat: u32,
    /// How many operations at the start and at the end are not the centre of any edit.
    pub margins: (usize, usize),
}

/// The latest of the shortest programs met, if it is confirmed; else `start`.
pub fn anneal(
    start: &Program,
    specification: &mut impl Specification,
    schedule: &Schedule,
    rng: &mut Rng,
) -> Program {
    let (mut confirmed, mut best) = (start.clone(), start.clone());
    let (mut current, mut candidate) = (start.clone(), start.clone());
    let end = *specification.work() + schedule.work;
    while let Some(left) = end.checked_sub(*specification.work()) {
        let heat = (u64::from(schedule.heat) * left / schedule.work.max(1)) as u32;
        let allowance = (0..).take_while(|_| rng.percent(heat)).count();
        candidate.clone_from(&current);
        mutate(&mut candidate.ops, focus(&current, schedule), specification.executor().cell, rng);
        if !is_acceptable(&mut candidate, &current, current.length + allowance, specification) {
            continue;
        }
        std::mem::swap(&mut current, &mut candidate);
        if current.length < best.length {
            if specification.confirm(&current) {
                confirmed.clone_from(&current);
            } else {
                current.clone_from(&confirmed);
            }
        }
        if current.length <= best.length {
            best.clone_from(&current);
        }
    }
    if best == confirmed || specification.confirm(&best) { best } else { confirmed }
}

fn focus(program: &Program, schedule: &Schedule) -> Range<usize> {
    let (count, (before, after)) = (program.ops.len(), schedule.margins);
    let start = before.min(count - 1);
    start..count.saturating_sub(after).max(start + 1)
}

fn is_acceptable(
    candidate: &mut Program,
    current: &Program,
    max_length: usize,
    specification: &mut impl Specification,
) -> bool {
    let (cell, free) = (specification.executor().cell, specification.free_ends());
    for _ in 0..=MAX_REPAIRS {
        *specification.work() += CANDIDATE_WORK + candidate.ops.len() as Work;
        if !candidate.link(cell, free) || candidate.length > max_length || candidate == current {
            break;
        }
        match specification.check(candidate) {
            Ok(()) => return true,
            Err(failure) => {
                if !repair(candidate, failure, cell, max_length) {
                    break;
                }
            }
        }
    }
    false
}
