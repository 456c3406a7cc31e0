//! Initialisers whose inner loop is an `if`. The idea is from KSab's 72-command Hello World.
//!
//! ```text
//! + [ before [ taken ] after ]        cells:  payload .. 0 tested .. outer ..
//! ```
//!
//! The inner loop ends on the zero left of its tested cell, so it runs once, and the outer comes
//! back to where it began. When the tested cell is zero instead, the inner loop is skipped and all
//! drifts one cell right, with that as the new zero. The rounds between two skips are alike, so
//! each such *phase* is done at once. What is added left of the zero, the *payload*, is never
//! tested, so one run of the rest serves for every payload.

use rayon::prelude::*;

use crate::brainfuck::Command;
use crate::brainfuck::dialect::Width;
use crate::golf::constants::trip_count;
use crate::golf::emit::{Emit, Length};
use crate::golf::text::Shard;
use crate::golf::text::estimate::{Estimator, Filled, Shortlist};

/// The most cells that are added to on either side of the zero.
const SPAN: usize = 6;
/// Fewer phases leave too few different values.
const MIN_PHASES: usize = 3;
/// Few loops have more, and their values would not fit a window.
const MAX_PHASES: usize = 16;
/// The index of the first tested cell.
const START: usize = SPAN + 1;
const CELLS: usize = START + MAX_PHASES + SPAN;
/// `+[[<]>]`
const FRAME: usize = 7;

/// What is added to each cell, counted away from the zero.
type Amounts = [i8; SPAN];

/// The loop but for its payload.
#[derive(Clone, Copy, Default)]
struct Control {
    /// How far right of the tested cell the outer loop's is.
    outer: usize,
    before: Amounts,
    /// To the tested cell.
    taken: i8,
    after: Amounts,
}

#[derive(Clone, Copy)]
struct Payload {
    amounts: Amounts,
    /// Whether it is in the inner loop, or else after that.
    is_taken: bool,
}

/// The controls of one length that have the same `before`.
struct Job {
    control: Control,
    /// The commands for `taken` and `after`, but for the way to the outer loop's cell.
    budget: usize,
    payload_length: usize,
}

struct Run {
    tape: [u8; CELLS],
    /// How often the inner loop ran in each phase.
    rounds: [u8; MAX_PHASES],
    phases: usize,
}

/// Where a control's outer loop tests, and how many commands come before the inner loop.
#[derive(Clone, Copy)]
struct Shape {
    outer: usize,
    before_length: usize,
}

/// All such loops, the shorter first.
pub struct Drifts {
    length: usize,
    /// What is left of that length. All its jobs at once would take a gigabyte within minutes.
    shapes: Vec<Shape>,
    jobs: Vec<Job>,
    /// By their length.
    payloads: Vec<Vec<Payload>>,
    shard: Shard,
}

impl Drifts {
    pub fn new(shard: Shard) -> Self {
        Self {
            length: FRAME,
            shapes: Vec::new(),
            jobs: Vec::new(),
            payloads: vec![payloads(0)],
            shard,
        }
    }

    /// Tries the next loops, about `count` of them.
    pub fn search(&mut self, estimator: &Estimator, count: u64, shortlist: &mut Shortlist) {
        let (mut batch, mut taken) = (Vec::new(), 0);
        while taken < count {
            let Some(job) = self.jobs.pop() else {
                self.list_jobs();
                continue;
            };
            taken += job.size() * self.payloads[job.payload_length].len() as u64;
            batch.push(job);
        }
        let run =
            |job: &Job| job.run(&self.payloads[job.payload_length], estimator, shortlist.branch());
        let found: Vec<Shortlist> = batch.par_iter().map(run).collect();
        shortlist.extend(found.into_iter().flat_map(Shortlist::into_initialisers));
    }

    fn list_jobs(&mut self) {
        let Some(shape) = self.shapes.pop() else {
            self.length += 1;
            self.payloads.push(payloads(self.payloads.len()));
            self.shapes = shapes(self.length);
            return;
        };
        let numbered = (0..).zip(jobs(self.length, shape)).filter(|it| self.shard.owns(it.0));
        self.jobs = numbered.map(|it| it.1).collect();
        self.jobs.retain(|job| !self.payloads[job.payload_length].is_empty());
    }
}

/// Visits every way to spend exactly `budget` commands on amounts. The first `on_the_way` cells are
/// passed anyway, and each further one takes two moves.
fn spend(budget: usize, on_the_way: usize, visit: &mut impl FnMut(Amounts)) {
    fn from(
        cell: usize,
        mut amounts: Amounts,
        budget: usize,
        free: usize,
        visit: &mut impl FnMut(Amounts),
    ) {
        let moves = if cell < free { 0 } else { 2 };
        let Some(most) = budget.checked_sub(moves).filter(|_| cell < SPAN) else { return };
        for amount in -(most as i8)..=most as i8 {
            amounts[cell] = amount;
            match most - usize::from(amount.unsigned_abs()) {
                0 if amount == 0 => {}
                0 => visit(amounts),
                left => from(cell + 1, amounts, left, free, visit),
            }
        }
    }
    match budget {
        0 => visit(Amounts::default()),
        _ => from(0, Amounts::default(), budget, on_the_way, visit),
    }
}

fn payloads(length: usize) -> Vec<Payload> {
    let (mut all, places) = (Vec::new(), &[true, false][..if length == 0 { 1 } else { 2 }]);
    spend(length, 0, &mut |amounts| {
        all.extend(places.iter().map(|&is_taken| Payload { amounts, is_taken }))
    });
    all
}

fn shapes(length: usize) -> Vec<Shape> {
    let with_outer = |outer| {
        (0..=length - FRAME - 2 * outer).map(move |before_length| Shape { outer, before_length })
    };
    (0..SPAN.min((length - FRAME) / 2 + 1)).flat_map(with_outer).collect()
}

fn jobs(length: usize, Shape { outer, before_length }: Shape) -> Vec<Job> {
    let (mut jobs, spare) = (Vec::new(), length - FRAME - 2 * outer - before_length);
    spend(before_length, outer + 1, &mut |before| {
        let control = Control { outer, before, ..Control::default() };
        jobs.extend((0..=spare).map(|budget| Job {
            control,
            budget,
            payload_length: spare - budget,
        }));
    });
    jobs
}

impl Job {
    /// About how many controls it has: each command multiplies them by about this.
    fn size(&self) -> u64 {
        const GROWTH: u64 = 2;
        GROWTH.pow(self.budget as u32 + 1)
    }

    fn controls(&self, mut visit: impl FnMut(Control)) {
        let most = self.budget as i8;
        for taken in -most..=most {
            let rest = self.budget - usize::from(taken.unsigned_abs());
            spend(rest, self.control.outer + 1, &mut |after| {
                visit(Control { taken, after, ..self.control })
            });
        }
    }

    fn run(
        &self,
        payloads: &[Payload],
        estimator: &Estimator,
        mut shortlist: Shortlist,
    ) -> Shortlist {
        self.controls(|control| {
            let Some(run) = control.run().filter(|run| run.phases >= MIN_PHASES) else { return };
            let length = Length::of(|it| control.write(&payloads[0], 1, it));
            for payload in payloads {
                let mut tape = run.tape_with(payload);
                for sign in [1, -1] {
                    let write = |code: &mut Vec<Command>| control.write(payload, sign, code);
                    let filled = run.filled(&tape, &control, payload);
                    shortlist.extend(estimator.evaluate(filled, length, shortlist.limit, write));
                    tape = tape.map(u8::wrapping_neg);
                }
            }
        });
        shortlist
    }
}

/// How many cells there are up to the last that gets something.
fn reach(amounts: &[i8]) -> usize {
    amounts.iter().rposition(|&amount| amount != 0).map_or(0, |last| last + 1)
}

fn add(cells: &mut [u8], amounts: &Amounts, times: u8) {
    for (cell, &amount) in cells.iter_mut().zip(amounts) {
        *cell = cell.wrapping_add((amount as u8).wrapping_mul(times));
    }
}

impl Control {
    /// Gives nothing if the loop does not end, or drifts too far.
    fn run(&self) -> Option<Run> {
        let mut round: Amounts = std::array::from_fn(|cell| self.before[cell] + self.after[cell]);
        round[0] += self.taken;
        let until_zero =
            |value: u8, step: i8| trip_count(value.into(), (step as u8).into(), Width::W8);
        let (mut tape, mut rounds) = ([0_u8; CELLS], [0; MAX_PHASES]);
        tape[START + self.outer] = 1;
        for phase in 0..MAX_PHASES {
            let cells = &mut tape[START + phase..];
            if phase > 0 {
                add(cells, &self.after, 1);
            }
            let to_skip = until_zero(cells[0].wrapping_add_signed(self.before[0]), round[0]);
            let to_end = until_zero(cells[self.outer], round[self.outer]);
            let count = to_skip.into_iter().chain(to_end).min()?;
            rounds[phase] = count as u8;
            add(cells, &round, count as u8);
            if to_end == Some(count) {
                return Some(Run { tape, rounds, phases: phase + 1 });
            }
            add(cells, &self.before, 1);
        }
        None
    }

    /// A `sign` of -1 negates all amounts.
    fn write(&self, payload: &Payload, sign: i8, code: &mut impl Emit) {
        let [mut before, after, carried] =
            [self.before, self.after, payload.amounts].map(|it| it.map(|amount| sign * amount));
        let (in_loop, after_loop) =
            if payload.is_taken { (&carried[..], &[][..]) } else { (&[][..], &carried[..]) };
        let passed = self.outer + 1;
        before[..self.outer].reverse();

        code.add(sign.into()).open().add(before[self.outer].into());
        detour(&before[passed..], 1, code);
        sweep(&before[..self.outer], -1, code);
        code.open().add((sign * self.taken).into()).shift(-1);
        detour(in_loop, -1, code);
        detour(after_loop, -1, code.close());
        sweep(&after[..passed], 1, code);
        detour(&after[passed..], 1, code);
        code.close();
    }
}

/// Steps to each next cell and adds to it.
fn sweep(amounts: &[i8], stride: isize, code: &mut impl Emit) {
    amounts.iter().for_each(|&amount| _ = code.shift(stride).add(amount.into()));
}

/// The same as far as there is anything to add, and back.
fn detour(amounts: &[i8], stride: isize, code: &mut impl Emit) {
    sweep(&amounts[..reach(amounts)], stride, code);
    code.shift(-stride * reach(amounts) as isize);
}

impl Run {
    fn tape_with(&self, payload: &Payload) -> [u8; CELLS] {
        let (mut tape, mut amounts) = (self.tape, payload.amounts);
        amounts.reverse();
        for (phase, &rounds) in self.rounds[..self.phases].iter().enumerate() {
            // The round that skips ends in the next phase.
            let skips = u8::from(phase > 0 && !payload.is_taken);
            add(&mut tape[START - 1 - SPAN + phase..], &amounts, rounds.wrapping_add(skips));
        }
        tape
    }

    fn filled<'a>(&self, tape: &'a [u8], control: &Control, payload: &Payload) -> Filled<'a> {
        let (first, last_tested) = (START - 1 - reach(&payload.amounts), START + self.phases - 1);
        let right = reach(&control.before).max(reach(&control.after)).max(control.outer + 1);
        Filled {
            cells: &tape[first..last_tested + right],
            start: START + control.outer - first,
            pointer: last_tested + control.outer - first,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::brainfuck::dialect::{Dialect, TapeShape};
    use crate::brainfuck::machine::{Machine, Stop};

    /// The cells that are not zero, by their distance from the start.
    fn values(first: isize, cells: impl Iterator<Item = u32>) -> Vec<(isize, u32)> {
        (first..).zip(cells).filter(|it| it.1 != 0).collect()
    }

    #[test]
    fn phases_leave_the_tape_that_the_code_does() {
        const LENGTH: usize = 15;
        let (dialect, mut drifting) = (Dialect { tape: TapeShape::Both, ..Dialect::GENERATING }, 0);
        for job in shapes(LENGTH).into_iter().flat_map(|shape| jobs(LENGTH, shape)) {
            let payloads = payloads(job.payload_length);
            job.controls(|control| {
                let Some(run) = control.run() else { return };
                for payload in &payloads {
                    let mut code = Vec::new();
                    control.write(payload, 1, &mut code);
                    let mut machine = Machine::new(&code, dialect);
                    assert_eq!(machine.run(LENGTH, u64::MAX), Stop::End);
                    let (real, tape) = (machine.tape, run.tape_with(payload));
                    let Filled { cells, start, pointer } = run.filled(&tape, &control, payload);
                    let first = -(start as isize);
                    assert_eq!((code.len(), real.pointer()), (LENGTH, first + pointer as isize));
                    assert!(real.lowest >= first);
                    assert_eq!(
                        values(real.lowest, real.cells.into_iter()),
                        values(first, cells.iter().map(|&it| it.into()))
                    );
                    drifting += usize::from(run.phases >= MIN_PHASES);
                }
            });
        }
        assert!(drifting > 100);
    }
}
